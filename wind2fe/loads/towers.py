"""The cases of gusts on part of a tower, which all methods with a static wind share.

Where a tower's legs, extended, meet below its top, the wind above that point and the wind below it shear the bracing
further down in opposite senses. Under one full pattern they all but cancel, which gusts do not.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from wind2fe.arrays import Array, cluster
from wind2fe.loads.cases import LoadCase
from wind2fe.loads.site import Site
from wind2fe.worksheet.steps import Sheet

SOURCE = "EN 1993-3-1 B.3.2.2.2"
NOTABLE = 0.03
"""Of the wind's force. With less than this above the point where the legs meet, one pattern will do."""
CASE_MEANINGS = {
    "gusts-above": "the full wind above the named height, where the legs would meet, and the mean wind below it",
    "gusts-below": "the full wind below that height, and the mean wind above it",
}


def partial_gust_cases(
    site: Site, full: LoadCase, mean_share: Callable[[Array], Array], sheet: Sheet
) -> list[LoadCase]:
    """`mean_share` gives the load of the mean wind over the full one, at some heights."""
    apexes = np.array([apex for members in site.member_sets if members.tower for apex in members.tower.apexes])
    if not len(apexes):
        return []
    heights = {name: site.model.frame.height(full.patches[name].centres) for name in full.forces}
    sizes = {name: np.linalg.norm(forces, axis=1) for name, forces in full.forces.items()}
    cases = []
    for apex in cluster(apexes, 0.03 * site.model.height)[0].tolist():
        if sum(sizes[name][heights[name] > apex].sum() for name in sizes) < NOTABLE * sum(map(np.sum, sizes.values())):
            continue
        sheet.add("zi", apex, "m", "geometry", "height at which the tower's legs, extended, meet")
        meaning = "mean over full wind there, for the cases with gusts on one side of it"
        sheet.add("km", mean_share(np.array(apex)), "", SOURCE, meaning, unconfirmed=True)
        for side, sense in (("above", 1), ("below", -1)):
            forces = {
                name: own
                * np.where(sense * (heights[name] - apex) > 0, 1, np.minimum(mean_share(heights[name]), 1))[:, None]
                for name, own in full.forces.items()
            }
            name = f"gusts {side} {apex:.3g} m {site.model.frame.label(full.direction)}"
            cases.append(replace(full, name=name, kind=f"gusts-{side}", forces=forces))
    return cases
