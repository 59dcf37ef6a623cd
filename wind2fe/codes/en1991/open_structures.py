"""The load cases of signs, poles and towers; and the forces on those that a building carries."""

from dataclasses import dataclass

import numpy as np

from wind2fe.arrays import Array
from wind2fe.codes.en1991.conditions import Conditions
from wind2fe.codes.en1991.dynamics import Body, Drag, Sway, find_structural_factor
from wind2fe.codes.en1991.members import MemberLoads
from wind2fe.codes.en1991.pressure_coefficients import WALL_ZONES
from wind2fe.codes.en1991.signs import CENTRE, SignLoads
from wind2fe.loads import Forces, LoadCase
from wind2fe.loads.site import Site
from wind2fe.surfaces.attachment import Fitting
from wind2fe.surfaces.members import MemberSet
from wind2fe.surfaces.panel import Sign
from wind2fe.surfaces.patches import Patches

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
        others = [one for one in site.surfaces if isinstance(one, MemberSet | Fitting)]
        return cls(
            {sign.name: SignLoads(conditions, sign, patches[sign.name], direction) for sign in site.signs},
            {one.name: MemberLoads.of(conditions, one, patches[one.name], direction) for one in others},
        )

    @property
    def drags(self) -> dict[str, Drag]:
        return {name: loads.drag for name, loads in (self.signs | self.members).items()}

    def forces(self, cscd: float) -> dict[int, Forces]:
        """By the edge that the signs' forces are moved to."""
        signs = {name: loads.forces(cscd) for name, loads in self.signs.items()}
        members = {name: loads.forces(cscd) for name, loads in self.members.items()}
        edges = dict.fromkeys([CENTRE, *(edge for forces in signs.values() for edge in forces)])
        return {edge: {name: own.get(edge, own[CENTRE]) for name, own in signs.items()} | members for edge in edges}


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
        main = drags.pop(site.main.name)
        sway = Sway(direction, _body(site, direction), [main, *drags.values()], np.tensordot(direction, site.top, 1))
        sways.append((scope, sway))
        cscd = find_structural_factor(own, sway)
        for edge, forces in parts.forces(cscd).items():
            kind = "B" if edge else site.kind_of(direction)
            side = f", edge {frame.label(edge * frame.across(direction))}" if edge else ""
            name = f"{kind} {frame.label(direction)}{side}"
            cases.append(LoadCase(name, kind, direction, patches, forces, {"structural_factor": cscd}))
    return cases, sways


def _body(site: Site, direction: Array) -> Body:
    """Fig. 6.1: a panel or a beam in the air, or else a shaft from the ground."""
    frame = site.model.frame
    main = site.main
    if isinstance(main, Sign):
        plate = main.plates[0]
        width = plate.width if main.faces(direction) or not main.is_flat else plate.depth
        return Body(width, plate.height, plate.top - plate.height / 2, is_point_like=True)
    if isinstance(main, Fitting):
        size = main.effective_area**0.5
        return Body(size, size, float(frame.height(main.centre)), is_point_like=True)
    assert isinstance(main, MemberSet)
    heights = frame.height(main.points)
    lengths = np.linalg.norm(main.spans, axis=1)
    is_beam = np.ptp(heights, axis=1) < LEVEL * lengths
    span = float(np.ptp(main.points @ frame.across(direction)))
    if not main.tower and span > heights.max() and (lengths * main.widths)[is_beam].sum() > 0:
        depth = float(np.ptp(heights[is_beam]) + main.widths[is_beam].max())
        return Body(span, depth, float(heights[is_beam].mean()), is_point_like=True)
    height = max(float(heights.max()), 1e-3)
    if main.shaft.any():  # an arm does not widen a pole
        width = float(np.average(main.widths_across(direction)[main.shaft], weights=lengths[main.shaft]))
    else:
        width = main.outline(np.array([frame.across(direction), frame.up])) / height
    return Body(width, height, 0.6 * height)
