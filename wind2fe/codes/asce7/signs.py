"""ASCE 7 load cases for signs, and for structures of members alone."""

from collections import defaultdict

import numpy as np

from wind2fe.arrays import Array
from wind2fe.codes.asce7 import coefficients
from wind2fe.codes.asce7.conditions import Conditions, Gust
from wind2fe.codes.asce7.members import member_forces
from wind2fe.loads import Forces, LoadCase
from wind2fe.loads.steps import Sheet
from wind2fe.surfaces.members import MemberSet
from wind2fe.surfaces.panel import Plate, Sign
from wind2fe.surfaces.patches import Patches

Variant = tuple[str, int]
"""A case, and its windward edge: 1 to the left of the wind, -1 to the right."""
CENTRED: Variant = ("A", 0)
MARKS = tuple(coefficients.REGIONS)
ON_THE_GROUND = 0.99
"""s/h. The standard's rule is for 1, which a model's coordinates may miss by a little."""
FACE_ON = 0.5
"""The cosine of 60 degrees. A wind nearer than that to a plate's normal meets its width, not its depth."""


def sign_cases(conditions: Conditions) -> list[LoadCase]:
    site = conditions.site
    frame = conditions.site.model.frame
    patches = site.cut(marks=MARKS)
    cases = []
    minima = []
    for direction in site.directions(conditions.wind.directions):
        areas = {surface.name: site.in_view(surface, patches[surface.name], direction) for surface in site.surfaces}
        if not site.is_exposed(areas, direction, conditions.sheet):
            continue
        factor = _gust(conditions, direction).factor
        label = frame.label(direction)
        figures = {"gust_factor": factor}
        members = member_forces(conditions, patches, direction, factor)
        signs = {sign.name: sign_forces(conditions, sign, patches[sign.name], direction, factor) for sign in site.signs}
        variants = dict.fromkeys([CENTRED, *(variant for found in signs.values() for variant in found)])
        for kind, edge in variants:
            forces = {name: found.get((kind, edge), found[CENTRED]) for name, found in signs.items()} | members
            kind = site.kind_of(direction) if kind == "A" else kind
            name = f"{kind} {label}" + (f", edge {frame.label(edge * frame.across(direction))}" if edge else "")
            cases.append(LoadCase(name, kind, direction, patches, forces, figures))
        least = {name: area * conditions.minimum_pressure() for name, area in areas.items()}
        minima.append(LoadCase(f"minimum {label}", "minimum", direction, patches, least, figures))
    return cases + minima if conditions.minimum_pressure() else cases


def _gust(conditions: Conditions, direction: Array) -> Gust:
    model = conditions.site.model
    main = conditions.site.main
    across = model.frame.across(direction)
    sheet = conditions.sheet.about(conditions.site.scope(direction))
    if isinstance(main, Sign):
        if not conditions.wind.gust_factor:
            sheet.use("gust_height")
            sheet.use("depth", of=main.name)
        plate = main.plates[0]
        facing = abs(main.plates[0].normal @ direction)
        width, depth = (
            (plate.width, plate.depth) if facing > FACE_ON or main.faces(direction) else (plate.depth, plate.width)
        )
        height = plate.height if conditions.wind.gust_height == "panel" else plate.top
        z_bar = max(plate.top - plate.height / 2, 0.6 * plate.top)
        return conditions.gust(direction, height, width, depth, z_bar, sheet=sheet)
    height = max(float(model.heights[main.nodes].max()), 1e-3)
    sizes = [0.0, 0.0]
    if isinstance(main, MemberSet):
        sizes = [main.outline(np.array([axis, model.frame.up])) / height for axis in (across, direction)]
    return conditions.gust(direction, height, sizes[0], sizes[1], sheet=sheet)


def sign_forces(
    conditions: Conditions, sign: Sign, patches: Patches, direction: Array, gust_factor: float
) -> dict[Variant, Array]:
    """F = qh G Cf As on each plate that the wind reaches, for each case that applies."""
    site = conditions.site
    clause = conditions.edition.clause("sign")
    sheet = conditions.sheet.about(site.scope(direction)).about(sign.name)
    areas = sign.projected(patches, direction)
    left = site.model.frame.across(direction)
    by_plate: dict[Variant, dict[int, Array]] = defaultdict(dict, {CENTRED: {}})  # even if no plate is reached
    for index, plate in sign.windward(direction).items():
        pressure = conditions.record_q(sheet, "qh", plate.top) * gust_factor
        uniform = areas * (patches.part == index)[:, None] * pressure
        raised = 0.0
        aspect = sheet.add("B/s", plate.width / plate.height, "", "geometry", "aspect ratio")
        clearance = sheet.add("s/h", plate.height / plate.top, "", "geometry", "clearance ratio")
        cf, offset = _centred(conditions, sign, plate, sheet)
        if clearance > ON_THE_GROUND:
            raised = sheet.add("ez", 0.05 * plate.top, "m", clause, "rise of the resultant of a sign on the ground")
        uniform = patches.shifted(uniform, plate.up, raised)
        by_plate[CENTRED][index] = cf * uniform
        sheet.add("F", np.linalg.norm(cf * uniform.sum(axis=0)), "N", clause, "force of cases A and B")
        if index not in sign.faces(direction) or sign.is_open:
            continue
        sheet.add("e", offset, "m", clause, "offset of case B")
        regions = _regions(sign, plate, sheet, clause, aspect, clearance)
        if site.model.ndm == 3:
            edges = [1, -1]
            for edge in edges:
                by_plate["B", edge][index] = patches.shifted(cf * uniform, edge * left, offset)
        else:  # a plane model cannot twist, so case B is case A, and either edge gives the same case C
            edges = [1]
        if not regions:
            continue
        for edge in edges:
            from_edge = (plate.width / 2 - (patches.centres - plate.centre) @ (edge * left)) / plate.height
            region = np.searchsorted([start for start, _, _ in regions[1:]], from_edge)
            by_plate["C", edge][index] = np.array([value for *_, value in regions])[region, None] * uniform
            sheet.add("FC", np.linalg.norm(by_plate["C", edge][index].sum(axis=0)), "N", clause, "force of case C")
    centred = by_plate[CENTRED]
    return {variant: sum((centred | plates).values(), 0 * areas) for variant, plates in by_plate.items()}


def _centred(conditions: Conditions, sign: Sign, plate: Plate, sheet: Sheet) -> tuple[float, float]:
    """Cf of cases A and B on the gross area, with its reductions, and the offset of case B."""
    edition = conditions.edition
    cladding = sign.cladding
    clause = edition.clause("sign")
    solidity = cladding.solidity
    share = coefficients.case_b_offset()
    if sign.is_open:
        sheet.add("ε", solidity, "", "input", "solidity: an open sign, loaded on its solid area")
        return solidity * sheet.add(
            "Cf", coefficients.lattice_cf(solidity), "", edition.clause("lattice"), "force coefficient"
        ), 0.0
    cf = coefficients.sign_cf(plate.width / plate.height, plate.height / plate.top)
    sheet.add("Cf", cf, "", clause, "force coefficient of cases A and B")
    if solidity < 1:
        cf *= sheet.add("Kε", coefficients.porosity_factor(solidity), "", clause, "reduction for openings")
    if cladding.closed and edition.reduces_closed_signs and not plate.is_end and sign.is_flat:
        thin, thick = plate.depth / max(plate.width, plate.height), plate.depth / min(plate.width, plate.height)
        if plate.depth:
            sheet.use("closed", "depth", of=sign.name)
        meaning = "reduction for a closed double-faced sign (key: closed)"
        cf *= sheet.add(
            "Kt", coefficients.closed_factor(thick), "", clause, meaning, unconfirmed=edition.name == "7-16"
        )
        share = coefficients.case_b_offset(thin)
    return cf, share * plate.width


def _regions(
    sign: Sign, plate: Plate, sheet: Sheet, clause: str, aspect: float, clearance: float
) -> list[tuple[float, float, float]]:
    regions = coefficients.sign_regions(aspect, clearance, sign.cladding.return_corner / plate.height)
    if regions != coefficients.sign_regions(aspect, clearance):
        sheet.use("return_corner", of=sign.name)
    if 10 < aspect < 13:
        sheet.warn(f"Case C has no table for B/s = {aspect:.3g}; it is interpolated between the columns for 10 and 13.")
    for number, (start, end, cf) in enumerate(regions, start=1):
        sheet.add(f"Cf,C{number}", cf, "", clause, f"case C, {start:g} s to {end:.3g} s from the windward edge")
    return [(start, end, cf * coefficients.porosity_factor(sign.cladding.solidity)) for start, end, cf in regions]


def centred_forces(conditions: Conditions, patches: dict[str, Patches], direction: Array, gust_factor: float) -> Forces:
    """The forces on the signs and members that a building carries."""
    signs = {
        sign.name: sign_forces(conditions, sign, patches[sign.name], direction, gust_factor)[CENTRED]
        for sign in conditions.site.signs
    }
    return signs | member_forces(conditions, patches, direction, gust_factor)
