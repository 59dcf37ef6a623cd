"""Mean drag coefficients for the spectral method."""

import math

import numpy as np

from wind2fe.arrays import Array
from wind2fe.codes.asce7 import coefficients as asce
from wind2fe.loads.signs import met_plates
from wind2fe.loads.site import Site
from wind2fe.loads.strips import Strips
from wind2fe.spectral.atmosphere import Atmosphere
from wind2fe.surfaces.envelope import BuildingEnvelope
from wind2fe.surfaces.members import MemberSet
from wind2fe.surfaces.patches import Patches, Surface
from wind2fe.surfaces.sign import Sign
from wind2fe.worksheet.formulas import Operand
from wind2fe.worksheet.steps import Column, Sheet

_MEMBERS = {"flat": 2.0, "square": 2.0}
_POLYGON = 1.4
_DIAGONAL = 1.5
"""Of a square tube, on the width that it then shows: ASCE 7's value for a slender one."""
_SUBCRITICAL = 1.2
_ROUND = {"smooth": 0.65, "rough": 0.9, "very-rough": 1.2}
"""Smooth is the billboard study's value; the others are ASCE 7's for a slender shaft."""


def letchford(width: float, height: float, top: float) -> float:
    """Cd of a panel above the ground. Proportions outside 1/5 to 5 are held at those limits."""
    aspect, clearance = _proportions(width, height, top)
    return 1.45 + 0.5 * (0.7 + math.log10(aspect)) * (0.5 - clearance)


def _proportions(width: float, height: float, top: float) -> tuple[float, float]:
    return min(max(width / height, 0.2), 5), max(height / top, 0.2)


def drag_areas(
    site: Site,
    surface: Surface,
    patches: Patches,
    direction: Array,
    air: Atmosphere,
    given: tuple[float | None, float | None],
    sheet: Sheet,
) -> Array:
    """Cd times area for each patch, as a vector along its force. `given` is for signs or buildings, and for members."""
    areas = site.exposed(surface, patches, direction)
    shown = np.linalg.norm(site.in_view(surface, patches, direction), axis=1)
    if not shown.any():
        return areas
    drag = areas
    source = "input"
    if isinstance(surface, MemberSet):
        sheet.use("member_drag")
        cd, source = (given[1], source) if given[1] else _members(site, surface, patches, direction, air, sheet)
        drag = areas * np.reshape(cd, (-1, 1))
    elif isinstance(surface, BuildingEnvelope):
        sheet.use("drag")
        sheet.use("whole_width", of=surface.name)
        stated = surface.given.along(direction) or given[0]
        drag = _walls(site, surface, patches, direction, stated)
        source = source if stated else "ASCE 7 wall coefficients"
    elif isinstance(surface, Sign):
        sheet.use("drag")
        stated = surface.given.along(direction) or given[0]
        cd, source = (stated, source) if stated else (_plates(site, surface, patches, direction, sheet), "Letchford")
        drag = areas * np.reshape(cd, (-1, 1))
        if given[0] and surface.cladding.solidity < 1:
            sheet.warn(
                f'The given drag acts on the gross area of "{surface.name}", so its solidity has no effect on it.',
                "Allow for the openings in drag, or remove drag.",
                code="idle-key",
                subject=surface.name,
            )
    if _is_at_a_slant(surface, patches, direction, shown):
        sheet.note(
            f'Wind at a slant loads "{surface.name}" square to its faces, by their projected area. That is an '
            f"estimate.",
            "If such a wind governs, compare with a code's cases.",
            code="slanted-wind",
            subject=surface.name,
        )
    if not sheet.is_scrap:
        _record(
            sheet,
            surface,
            Strips.of(surface, patches, site.model.frame.height(patches.centres), shown),
            drag,
            air,
            source,
        )
    return np.asarray(drag)


def _record(sheet: Sheet, surface: Surface, strips: Strips, drag: Array, air: Atmosphere, source: str) -> None:
    """A strip's Cd includes what lies behind the area in view: a leeward wall, or a second face."""
    sizes = np.linalg.norm(drag, axis=1)
    cd = sizes.sum() / strips.areas.sum()
    formula = ""
    given = []
    if isinstance(surface, Sign) and source == "Letchford":
        for plate in surface.plates:
            if math.isclose(cd, letchford(plate.width, plate.height, plate.top)):
                formula = "1.45 + 0.5 * (0.7 + log10(`b/c`)) * (0.5 - `c/h`)"
                given = list(map(Operand, ("b/c", "c/h"), _proportions(plate.width, plate.height, plate.top)))
    sheet.add("Cd", cd, "", source, "drag coefficient, mean by area", formula, *given)
    sheet.add("A", strips.areas.sum(), "m^2", "geometry", "exposed projected area")
    speeds = air.speed(strips.heights)
    pressures = air.density / 2 * speeds**2
    columns = [
        Column.of("U", "m/s", strips.mean(speeds**2, sizes) ** 0.5),
        Column.of("q", "Pa", strips.mean(pressures, sizes), f"[{air.density / 2!r} kg/m^3] * U^2"),
        Column.of("Cd", "", strips.sums(sizes) / strips.sums(strips.areas)),
        Column.of("A", "m^2", strips.sums(strips.areas), summed=True),
    ]
    note = "The mean load. U and q are means over the strip, and z is the height of its force."
    strips.finish(sheet, columns, sizes * pressures, "q * Cd * A", note)


def _is_at_a_slant(surface: Surface, patches: Patches, direction: Array, shown: Array) -> bool:
    if isinstance(surface, BuildingEnvelope):
        return any(len(surface.resolved(block, direction)) > 1 for block in surface.blocks)
    return isinstance(surface, Sign) and bool((np.abs(patches.normals @ direction)[shown > 0] < 0.999).any())


def _plates(site: Site, sign: Sign, patches: Patches, direction: Array, sheet: Sheet) -> Array:
    """Cd of each patch."""
    face = sign.plates[0]
    solidity = sign.cladding.solidity
    if sign.is_open:
        return np.full(len(patches), solidity * asce.lattice_cf(solidity))
    if not 0.2 <= face.width / face.height <= 5:
        sheet.note(
            f'Letchford\'s drag formula holds for proportions from 1/5 to 5, but "{sign.name}" has '
            f"{face.width / face.height:.3g}. Its value at the limit is used.",
            "Give drag to use your own.",
            code="beyond-table",
            subject=sign.name,
        )
    drag = np.zeros(len(patches))
    for met in met_plates(site, sign, patches, direction):
        drag[met.areas.any(axis=1)] = max(letchford(shape.width, shape.height, shape.top) for shape in met.shapes)
    return asce.porosity_factor(solidity) * drag


def _walls(site: Site, building: BuildingEnvelope, patches: Patches, direction: Array, given: float | None) -> Array:
    """A given Cd is shared between the windward and the leeward walls as ASCE 7's coefficients are."""
    across = site.model.frame.across(direction)
    windward, leeward = building.windward_and_leeward(patches, direction)
    drag = np.zeros(windward.shape)
    for block in building.blocks:
        width = building.mean_size(block, across) if site.model.ndm == 3 else building.whole_width or np.inf
        suction = -asce.leeward_cp(building.mean_size(block, direction) / width)
        overall = given or (asce.plan_cf(block.sides, block.height / width) if block.sides else None)
        scale = overall / (asce.WINDWARD_CP + suction) if overall else 1.0
        own = building.on_block(patches, block)[0]
        drag[own] = scale * (asce.WINDWARD_CP * windward[own] + suction * leeward[own])
    return drag


def _members(
    site: Site, members: MemberSet, patches: Patches, direction: Array, air: Atmosphere, sheet: Sheet
) -> tuple[Array, str]:
    tower = members.tower
    sheet.use("shape", of=members.name)
    pressures = air.density / 2 * air.speed(site.model.frame.height(patches.centres)) ** 2
    of_tower = tower.solidity(direction) if tower else np.zeros(0)
    oblique = tower is not None and tower.is_oblique(direction)
    turns = members.turn_to(direction)
    found = []
    for member, pressure in zip(patches.part, pressures, strict=True):
        shape = members.shapes[member]
        if tower and not tower.is_fitting[member]:
            found.append(asce.tower_cf(of_tower[member], tower.sides, shape == "round", oblique))
        elif shape != "round":
            on_face = _MEMBERS.get(shape, _POLYGON)
            found.append(on_face + (_DIAGONAL - on_face) * turns[member])
        elif asce.is_supercritical(members.widths[member], pressure):
            sheet.use("roughness", of=members.name)
            found.append(_ROUND[members.roughness])
        else:
            found.append(_SUBCRITICAL)
    rules = (
        f"round {_ROUND[members.roughness]:g}, or 1.2 if subcritical; polygon 1.4; flat 2.0; square on its diagonal 1.5"
    )
    return np.array(found), "ASCE 7 trussed towers" if tower else rules
