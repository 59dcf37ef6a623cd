"""Finds the buildings that are slender enough for their sway across the wind to govern."""

import math
from collections.abc import Iterator

import numpy as np

from wind2fe.checks import limit_states
from wind2fe.checks.check import Check, Scope
from wind2fe.checks.solved import PreparedStructure
from wind2fe.loads.site import Site
from wind2fe.spectral.across import is_within_range
from wind2fe.spectral.wind import Spectral
from wind2fe.surfaces.blocks import Block
from wind2fe.surfaces.envelope import BuildingEnvelope

SLENDER = 3.0
"""H/√(BD). From here on, AIJ 2004 6.1.3 asks for the loads across the wind and in torsion."""
LEAST_SHARE = 1 / 3
"""Of the height of its roof. A block that is shorter is a plant room or a crown, and no tower."""


def slenderness(site: Site) -> float:
    """The largest H/√(BD) of any tower; zero where there is no building, or its width is not known."""
    found = [0.0]
    for building in site.buildings:
        if site.model.ndm == 3 or building.whole_width:
            towers = [block for block in building.blocks if block.tier_heights.sum() >= LEAST_SHARE * block.top]
            found += [tower.top / math.sqrt(_upper_area(site, building, tower)) for tower in towers]
    return max(found)


def _upper_area(site: Site, building: BuildingEnvelope, tower: Block) -> float:
    """The mean area in plan of the upper half, where the wind does its work. A podium below that does not count."""
    heights = [max(tier.top - max(tier.bottom, tower.top / 2), 0) for tier in tower.tiers]
    areas = np.array([tier.plan.area for tier in tower.tiers])
    if site.model.ndm == 2:  # the plan is only the strip that this frame carries
        assert building.whole_width
        areas = tower.sizes(np.array([1.0, 0.0])) * building.whole_width
    return float(np.average(areas, weights=heights))


def of_structure(structure: PreparedStructure) -> Iterator[Check]:
    """A check that is left out, if the building is slender and no wind loads it across."""
    ratio = slenderness(structure.site)
    if ratio < SLENDER or not (structure.winds and structure.are_winds_solved):
        return
    is_asked_for = any(isinstance(wind, Spectral) and wind.across_wind for wind in structure.winds)
    if is_within_range(structure.site):
        if is_asked_for:
            return
        reason, advice = "no wind has across_wind = true", "Add a spectral wind with across_wind = true."
    else:
        reason = "the building lies outside the range of AIJ 2004"
        advice = "It lies outside the range of AIJ 2004, so get those loads from a wind tunnel."
    fact = (
        f"The building is slender (H/√(BD) = {ratio:.3g}), so its sway across the wind and in torsion can govern. "
        "These loads leave that out."
    )
    structure.sheet.warn(fact, advice, code="across-wind", subject="building")
    yield Check.left_out("sway across the wind", reason, covers=(Scope(limit_states.ACROSS_THE_WIND),))
