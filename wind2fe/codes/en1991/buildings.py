"""EN 1991-1-4's load cases for buildings, which all take each case together."""

from itertools import product

from wind2fe.arrays import Array
from wind2fe.codes.en1991.blocks import Box
from wind2fe.codes.en1991.conditions import Conditions
from wind2fe.codes.en1991.dynamics import Sway
from wind2fe.codes.en1991.open_structures import OpenParts
from wind2fe.codes.en1991.pressure_coefficients import WALL_ZONES
from wind2fe.codes.en1991.roof_coefficients import FLAT_ROOF
from wind2fe.codes.en1991.walls import BlockLoads
from wind2fe.errors import InputError
from wind2fe.loads import LoadCase
from wind2fe.loads.signs import CENTRED, case_of
from wind2fe.loads.site import CODE_PATCHES, Site
from wind2fe.loads.walls import BlockFaces, BuildingForces, Buildings, scope_of
from wind2fe.surfaces.cladding import WallCuts
from wind2fe.surfaces.patches import Patches

SIGNS = {-1: "-", 1: "+"}


def building_cases(conditions: Conditions) -> tuple[list[LoadCase], list[tuple[str, Sway]]]:
    """Also returns how each tall block sways under each wind, with the scope of its steps."""
    site = conditions.site
    _check_scope(conditions)
    directions = site.directions(conditions.wind.directions)
    buildings = Buildings(site, _cut(site, directions))
    sways = []

    def square_on(faces: BlockFaces) -> BuildingForces:
        scoped = conditions.about(scope_of(site, faces.building, faces.block)).about(site.scope(faces.direction))
        loads = BlockLoads(scoped, faces)
        forces = loads.forces()
        if (
            faces.block.tiers[-1].summit - faces.block.base.height >= faces.block.height / 2
        ):  # unlike a podium or a penthouse
            sways.append((scoped.sheet.scope, loads.sway))
        return forces

    cases = [
        case for each in directions for case in _cases(conditions, buildings, each, buildings.under(each, square_on))
    ]
    return cases, sways


def _check_scope(conditions: Conditions) -> None:
    site = conditions.site
    sheet = conditions.sheet
    for building in site.buildings:
        sheet.use("whole_width", of=building.name)
        if building.low_pitch > FLAT_ROOF + 0.01:
            raise InputError(
                f'method: the roof of "{building.name}" slopes by {building.low_pitch:.2g} degrees, and is neither a '
                "gable nor a monopitch roof. Under EN 1991-1-4, hipped and multi-span roofs are covered only up to 5 "
                "degrees, as flat ones. Load it by hand, or state roof."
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
        sheet.note(
            "Signs and members on a building take its cs·cd. The code has no increase for the flow over a roof.",
            "If one of them is flexible, check it in a model of its own.",
            code="on-a-building",
            subject="EN 1991-1-4",
        )


def _cut(site: Site, directions: list[Array]) -> dict[str, Patches]:
    """Wherever a zone changes, so that each patch lies in one."""
    others = [surface for surface in site.surfaces if surface not in site.buildings]
    patches = {surface.name: surface.cut(site.model, CODE_PATCHES, WALL_ZONES) for surface in others}
    for building in site.buildings:
        boxes = [
            Box(building, block, axis)
            for direction in directions
            for block in building.blocks
            for axis, _ in building.resolved(block, direction)
        ]
        on_roofs = sorted({mark for box in boxes for mark in box.roof_marks})
        along = sorted({mark for box in boxes for mark in box.wall_marks})
        levels = sorted({level for box in boxes for level in box.levels})
        patches[building.name] = building.cut_at(site.model, CODE_PATCHES, on_roofs, WallCuts(along, levels))
    return patches


def _cases(conditions: Conditions, buildings: Buildings, direction: Array, own: BuildingForces) -> list[LoadCase]:
    """The full and the torsion cases; and, with the first of those on the buildings, each offset of their signs."""
    site = conditions.site
    patches = buildings.patches
    carried = OpenParts.of(conditions.about(site.scope(direction)), patches, direction).forces(own.factor)
    centred = carried.pop(CENTRED)

    def case(kind: str, details: list[str], forces: Array) -> LoadCase:
        name = ", ".join(filter(None, [f"{kind} {site.model.frame.label(direction)}", *details]))
        figures = {"structural_factor": own.factor}
        return LoadCase(name, kind, direction, patches, buildings.by_name(forces) | centred, figures)

    cases = [
        case("full", [inside, roof], own.along + own.sides + own.roofs[roof] + own.inside[inside])
        for inside, roof in product(own.inside, own.roofs)
    ]
    cases += [case_of(site, variant, cases[0], forces) for variant, forces in carried.items()]
    if site.model.ndm == 3:
        cases += [case("torsion", [f"{SIGNS[sign]}e"], own.twisting[sign] + own.sides) for sign in (1, -1)]
    return cases
