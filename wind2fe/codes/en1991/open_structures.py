"""The load cases of signs, poles and towers; and the forces on those that a building carries."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from wind2fe.arrays import Array
from wind2fe.codes.en1991.conditions import Conditions
from wind2fe.codes.en1991.dynamics import Body, Drag, Sway, find_structural_factor
from wind2fe.codes.en1991.members import MemberLoads
from wind2fe.codes.en1991.pressure_coefficients import WALL_ZONES
from wind2fe.codes.en1991.signs import SignLoads
from wind2fe.codes.en1991.terrain import WindProfile
from wind2fe.loads import Forces, LoadCase
from wind2fe.loads.signs import CENTRED, Variant, case_of, of_all_signs
from wind2fe.loads.site import Site
from wind2fe.loads.towers import partial_gust_cases
from wind2fe.surfaces.attachment import Fitting
from wind2fe.surfaces.members import MemberSet
from wind2fe.surfaces.patches import Patches, Surface
from wind2fe.surfaces.sign import Sign

LEVEL = 0.5
"""Rise over length. A flatter member counts as a beam."""


@dataclass(frozen=True, eq=False)
class OpenParts:
    """All signs, members and attachments under one wind, by name."""

    signs: dict[str, SignLoads]
    members: dict[str, MemberLoads]

    @classmethod
    def of(cls, conditions: Conditions, patches: dict[str, Patches], direction: Array) -> "OpenParts":
        site = conditions.site
        others = site.members_and_fittings
        return cls(
            {sign.name: SignLoads(conditions, sign, patches[sign.name], direction) for sign in site.signs},
            {one.name: MemberLoads.of(conditions, one, patches[one.name], direction) for one in others},
        )

    @property
    def drags(self) -> dict[str, Drag]:
        return {name: loads.drag for name, loads in (self.signs | self.members).items()}

    def forces(self, cscd: float) -> dict[Variant, Forces]:
        """In each case of the signs."""
        signs = {name: loads.forces(cscd) for name, loads in self.signs.items()}
        members = {name: loads.forces(cscd) for name, loads in self.members.items()}
        return of_all_signs(signs, members)


def open_cases(conditions: Conditions) -> tuple[list[LoadCase], list[tuple[str, Sway]]]:
    """Also returns how the structure sways under each wind, with the scope of its steps."""
    site = conditions.site
    frame = site.model.frame
    patches = site.cut(marks=WALL_ZONES)
    cases = []
    sways = []
    for direction in site.directions(conditions.wind.directions):
        is_alike_both_ways = all(sign.is_flat for sign in site.signs)
        scope = site.scope(direction) if is_alike_both_ways else f"wind {frame.label(direction)}"
        own = conditions.about(scope)
        parts = OpenParts.of(own, patches, direction)
        drags = parts.drags
        if not site.is_exposed({name: drag.areas for name, drag in drags.items()}, direction, conditions.sheet):
            continue
        main = _main_surface(site, drags, direction)
        ordered = [drags.pop(main.name), *drags.values()]
        sway = Sway(direction, _body(site, main, direction), ordered, np.tensordot(direction, site.top, 1))
        sways.append((scope, sway))
        cscd = find_structural_factor(own, sway)
        by_variant = parts.forces(cscd)
        kind = site.kind_of(direction)
        name = f"{kind} {frame.label(direction)}"
        centred = LoadCase(name, kind, direction, patches, by_variant.pop(CENTRED), {"structural_factor": cscd})
        cases += [centred, *(case_of(site, variant, centred, forces) for variant, forces in by_variant.items())]
        cases += partial_gust_cases(site, centred, partial(_mean_share, conditions.profile, cscd), conditions.sheet)
    return cases, sways


def _mean_share(profile: WindProfile, cscd: float, heights: Array) -> Array:
    """The load of the mean wind over the design load."""
    return np.asarray(
        profile.air_density / 2 * profile.mean_speed(heights) ** 2 / profile.peak_pressure(heights) / cscd
    )


def _main_surface(site: Site, drags: dict[str, Drag], direction: Array) -> Surface:
    """A head that takes most of the mode's wind makes a pole a point-like structure."""
    index = site.mode(direction)
    if site.modes is None or index is None or isinstance(site.main, Sign):
        return site.main
    shape = site.modes.shapes[index]
    shares = {name: float(areas @ motions**2) for name, drag in drags.items() for areas, motions in [drag.under(shape)]}
    heads = [*site.signs, *site.fittings]
    return next((one for one in heads if shares[one.name] > sum(shares.values()) / 2), site.main)


def _body(site: Site, main: Surface, direction: Array) -> Body:
    """Fig. 6.1: a panel or a beam in the air, or else a shaft from the ground."""
    frame = site.model.frame
    if isinstance(main, Sign):
        plate = main.plates[0]
        width = plate.width if main.faces(direction) else plate.depth if main.is_flat else main.outline_width(direction)
        return Body(width, plate.height, plate.top - plate.height / 2, is_point_like=True)
    if isinstance(main, Fitting):
        size = main.effective_area**0.5
        return Body(size, size, float(frame.height(main.centre)), is_point_like=True)
    assert isinstance(main, MemberSet)
    heights = frame.height(main.points)
    lengths = np.linalg.norm(main.spans, axis=1)
    is_beam = np.ptp(heights, axis=1) < LEVEL * lengths
    ends = main.points[is_beam] @ frame.across(direction)
    if not main.tower and is_beam.any() and np.ptp(ends) > heights.max():
        depth = float(np.ptp(heights[is_beam]) + main.widths[is_beam].max())
        return Body(float(np.ptp(ends)), depth, float(heights[is_beam].mean()), is_point_like=True)
    height = max(float(frame.height(one.points).max()) for one in site.member_sets)
    return Body(main.mean_width(direction, float(heights.max())), height, 0.6 * height)
