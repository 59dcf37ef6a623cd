"""EN 1991-1-4's load cases for buildings, which all take each case together."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import product

import numpy as np

from wind2fe.arrays import Array
from wind2fe.codes.en1991.blocks import Box
from wind2fe.codes.en1991.conditions import Conditions
from wind2fe.codes.en1991.dynamics import Sway
from wind2fe.codes.en1991.open_structures import OpenParts
from wind2fe.codes.en1991.signs import CENTRE
from wind2fe.codes.en1991.walls import BlockForces, BlockLoads
from wind2fe.errors import InputError
from wind2fe.loads import Forces, LoadCase
from wind2fe.loads.site import CODE_PATCHES, Site
from wind2fe.surfaces.cladding import WallCuts
from wind2fe.surfaces.patches import Patches

FLAT_ROOF = 5.0
"""Degrees, 7.2.3(1)."""
SIGNS = {-1: "-", 1: "+"}


@dataclass(frozen=True, eq=False)
class _Share:
    """A block that the wind meets at a slant takes the two winds square to its walls, resolved."""

    building: str
    share: float
    forces: BlockForces


def building_cases(conditions: Conditions) -> tuple[list[LoadCase], list[tuple[str, Sway]]]:
    """Also returns how each tall block sways under each wind, with the scope of its steps."""
    site = conditions.site
    _check_scope(conditions)
    directions = site.directions(conditions.wind.directions)
    boxes = [
        [
            (Box(building, block, axis), share)
            for building in site.buildings
            for block in building.blocks
            for axis, share in building.resolved(block, direction)
        ]
        for direction in directions
    ]
    patches = _cut(site, [box for own in boxes for box, _ in own])
    cases = []
    sways = []
    for direction, own in zip(directions, boxes, strict=True):
        shares = []
        for box, share in own:
            name = " ".join(filter(None, [box.building.name if len(site.buildings) > 1 else "", box.block.name]))
            scoped = conditions.about(name).about(site.scope(box.direction))
            loads = BlockLoads(scoped, box, patches[box.building.name])
            shares.append(_Share(box.building.name, share, loads.forces()))
            if box.block.top - box.block.base.height >= box.height / 2:  # unlike a podium or a penthouse
                sways.append((scoped.sheet.scope, loads.sway))
        cases += _cases(conditions, patches, direction, shares)
    return cases, sways


def _check_scope(conditions: Conditions) -> None:
    site = conditions.site
    sheet = conditions.sheet
    for building in site.buildings:
        sheet.use("whole_width", of=building.name)
        if building.pitch > FLAT_ROOF + 0.01:
            raise InputError(
                f'method: the roof of "{building.name}" slopes by {building.pitch:.2g} degrees. Under EN 1991-1-4, '
                "only flat roofs, up to 5 degrees, are covered; pitched roofs are not. Load it by hand."
            )
        if site.model.ndm == 2 and not building.whole_width:
            sheet.note(
                f'"{building.name}" has no whole_width, so the safe side is taken: ze = h, e = 2 h, and cs·cd of a '
                "building as narrow as the tributary width.",
                "Give whole_width for lower loads.",
                code="no-whole-width",
                subject=building.name,
            )
    if site.model.ndm == 2:
        sheet.note(
            "A 2D model has no torsion case, side walls or roof corners (zone F).",
            "Check them in 3D.",
            code="plane-model",
            subject="load cases",
        )
    if len(site.surfaces) > len(site.buildings):
        sheet.warn(
            "Signs and members on a building take its cs·cd and no rooftop increase.",
            "Check them apart.",
            code="on-a-building",
            subject="EN 1991-1-4",
        )


def _cut(site: Site, boxes: list[Box]) -> dict[str, Patches]:
    """Wherever a zone changes, so that each patch lies in one."""
    patches = {one.name: one.cut(site.model, CODE_PATCHES, ()) for one in site.surfaces if one not in site.buildings}
    for building in site.buildings:
        own = [box for box in boxes if box.building is building]
        marks = sorted({mark / box.height for box in own for mark in box.roof_marks})
        along = sorted({mark for box in own for mark in box.wall_marks})
        levels = sorted({level for box in own for level in box.levels})
        patches[building.name] = building.cut(site.model, CODE_PATCHES, marks, WallCuts(along, levels))
    return patches


def _cases(
    conditions: Conditions, patches: dict[str, Patches], direction: Array, shares: list[_Share]
) -> list[LoadCase]:
    site = conditions.site
    label = site.model.frame.label(direction)
    cscd = max(one.forces.cscd for one in shares)
    carried = OpenParts.of(conditions.about(site.scope(direction)), patches, direction).forces(cscd)[CENTRE]

    def case(kind: str, detail: str, parts: Callable[[BlockForces], tuple[Array, Array]]) -> LoadCase:
        """Suction does not reverse with the wind, so its shares are the squares, which add up to one."""
        forces: Forces = {building.name: np.zeros((len(patches[building.name]), 3)) for building in site.buildings}
        for one in shares:
            drag, suction = parts(one.forces)
            forces[one.building] += one.share * drag + one.share**2 * suction
        name = f"{kind} {label}, {detail}"
        return LoadCase(name, kind, direction, patches, forces | carried, {"structural_factor": cscd})

    def full(number: int, sign: int) -> Callable[[BlockForces], tuple[Array, Array]]:
        return lambda own: (own.along, own.sides + own.roofs[sign] + own.inside[min(number, len(own.inside) - 1)][1])

    def twisted(sign: int) -> Callable[[BlockForces], tuple[Array, Array]]:
        return lambda own: (own.twisting[sign], own.sides)

    inside = max((one.forces.inside for one in shares), key=len)
    has_zone_i = any((one.forces.roofs[1] != one.forces.roofs[-1]).any() for one in shares)
    cases = []
    for number, sign in product(range(len(inside)), SIGNS if has_zone_i else [-1]):
        detail = f"cpi {inside[number][0]:+.2g}" + (f", zone I {SIGNS[sign]}" if has_zone_i else "")
        cases.append(case("full", detail, full(number, sign)))
    if site.model.ndm == 3:
        cases += [case("torsion", f"{SIGNS[sign]}e", twisted(sign)) for sign in (1, -1)]
    return cases
