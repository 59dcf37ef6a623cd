"""ASCE 7 load cases for signs, and for structures of members alone."""

import math
from collections import defaultdict

import numpy as np

from wind2fe.arrays import Array
from wind2fe.codes.asce7 import coefficients
from wind2fe.codes.asce7.conditions import Conditions
from wind2fe.codes.asce7.gust_steps import Body, Gust, find_gust
from wind2fe.codes.asce7.members import member_forces
from wind2fe.loads import Forces, LoadCase
from wind2fe.surfaces.members import MemberSet
from wind2fe.surfaces.panel import Plate, Sign
from wind2fe.surfaces.patches import Patches
from wind2fe.worksheet.formulas import Operand
from wind2fe.worksheet.steps import Column, Sheet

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
        areas = {surface.name: site.silhouette(surface, patches[surface.name], direction) for surface in site.surfaces}
        if not site.is_exposed(areas, direction, conditions.sheet):
            continue
        gust = _gust(conditions, direction)
        label = frame.label(direction)
        figures = {"gust_factor": gust.factor}
        members = member_forces(conditions, patches, direction, gust)
        signs = {sign.name: sign_forces(conditions, sign, patches[sign.name], direction, gust) for sign in site.signs}
        variants = dict.fromkeys([CENTRED, *(variant for found in signs.values() for variant in found)])
        for kind, edge in variants:
            forces = {name: found.get((kind, edge), found[CENTRED]) for name, found in signs.items()} | members
            kind = site.kind_of(direction) if kind == "A" else kind
            name = f"{kind} {label}" + (f", edge {frame.label(edge * frame.across(direction))}" if edge else "")
            cases.append(LoadCase(name, kind, direction, patches, forces, figures))
        least = {name: area * conditions.minimum_pressure() for name, area in areas.items()}
        conditions.record_minimum(direction, areas)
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
        return find_gust(conditions, direction, Body(height, width, depth, (plate.top, plate.height)), sheet)
    height = max(float(model.heights[main.nodes].max()), 1e-3)
    sizes = [0.0, 0.0]
    if isinstance(main, MemberSet) and main.shaft.all():
        sizes = [main.mean_width(axis, height) for axis in (direction, across)]
    elif isinstance(main, MemberSet):
        sizes = [main.outline(np.array([axis, model.frame.up])) / height for axis in (across, direction)]
    return find_gust(conditions, direction, Body(height, sizes[0], sizes[1]), sheet)


def sign_forces(
    conditions: Conditions, sign: Sign, patches: Patches, direction: Array, gust: Gust
) -> dict[Variant, Array]:
    """F = qh G Cf As on each plate that the wind reaches, for each case that applies."""
    site = conditions.site
    clause = conditions.edition.clause("sign")
    areas = sign.projected(patches, direction)
    left = site.model.frame.across(direction)
    by_plate: dict[Variant, dict[int, Array]] = defaultdict(dict, {CENTRED: {}})  # even if no plate is reached
    reached = sign.windward(direction)
    forces_and_cosines = []
    own_sheet = conditions.sheet.about(site.scope(direction)).about(sign.name)
    for index, plate in reached.items():
        sheet = own_sheet
        own = areas * (patches.part == index)[:, None]
        area = float(np.linalg.norm(own.sum(axis=0)))
        if len(reached) > 1:
            sheet = sheet.about(f"{'end' if plate.is_end else 'face'} with {area / plate.area:.0%} of the wind")
        pressure = conditions.record_q(sheet, "qh", plate.top) * gust.factor
        sizes = Operand("B", plate.width, "m"), Operand("s", plate.height, "m")
        aspect = sheet.add("B/s", plate.width / plate.height, "", "geometry", "aspect ratio", "B / s", *sizes)
        clearance = sheet.add("s/h", plate.height / plate.top, "", "geometry", "clearance ratio", "s / h", *sizes)
        factors = _centred(conditions, sign, plate, sheet)
        cf = math.prod(factors.values())
        if math.isclose(area, plate.area):
            sheet.add("As", area, "m^2", "geometry", "gross area", "B * s", *sizes)
        else:
            meaning = "gross area, times the share k of it that the wind reaches"
            sheet.add("As", area, "m^2", "geometry", meaning, "k * B * s", Operand("k", area / plate.area), *sizes)
        formula = " * ".join([conditions.in_load("qh"), gust.operand.symbol, *factors, "As"])
        sheet.add("F", pressure * cf * area, "N", clause, "force of cases A and B", formula, gust.operand)
        forces_and_cosines.append((pressure * cf * area, float(abs(plate.normal @ direction))))
        raised = 0.0
        if clearance > ON_THE_GROUND:
            meaning = "rise of the resultant of a sign on the ground"
            raised = sheet.add("ez", 0.05 * plate.top, "m", clause, meaning, "0.05 * h")
        uniform = patches.shifted(own * pressure, plate.up, raised)
        by_plate[CENTRED][index] = cf * uniform
        if index not in sign.faces(direction) or sign.is_open:
            continue
        offset = _offset(conditions, sign, plate, sheet)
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
        force = np.linalg.norm(by_plate["C", 1][index].sum(axis=0))
        sheet.add("FC", force, "N", clause, "force of case C: the sum of its regions")
        _tabulate_regions(sheet, plate, regions, Operand("q", pressure / gust.factor, "Pa"), gust, area / plate.area)
    if not sign.is_flat and reached:
        _record_sum(own_sheet, forces_and_cosines)
    centred = by_plate[CENTRED]
    return {variant: sum((centred | plates).values(), 0 * areas) for variant, plates in by_plate.items()}


def _record_sum(sheet: Sheet, plates: list[tuple[float, float]]) -> None:
    """Each plate has its force, and the cosine of that force's angle to the wind."""
    terms = []
    operands = []
    for number, (force, cosine) in enumerate(plates, start=1):
        terms.append(f"F{number} * c{number}")
        operands += [Operand(f"F{number}", force, "N"), Operand(f"c{number}", cosine)]
    total = sum(force * cosine for force, cosine in plates)
    meaning = "all faces together, along the wind; c is the cosine of the angle between a face's force and the wind"
    sheet.add("Fw", total, "N", "statics", meaning, " + ".join(terms), *operands)


def _centred(conditions: Conditions, sign: Sign, plate: Plate, sheet: Sheet) -> dict[str, float]:
    """Cf of cases A and B on the gross area, and its reductions, by symbol."""
    edition = conditions.edition
    clause = edition.clause("sign")
    solidity = sign.cladding.solidity
    if sign.is_open:
        sheet.add("ε", solidity, "", "input", "solidity: an open sign, loaded on its solid area")
        cf = sheet.add(
            "Cf", coefficients.lattice_cf(solidity), "", edition.clause("lattice"), "force coefficient, by ε"
        )
        return {"Cf": cf, "ε": solidity}
    cf = coefficients.sign_cf(plate.width / plate.height, plate.height / plate.top)
    factors = {"Cf": sheet.add("Cf", cf, "", clause, "force coefficient of cases A and B, by B/s and s/h")}
    if solidity < 1:
        working = "1 - (1 - ε)^1.5", Operand("ε", solidity)
        factors["Kε"] = sheet.add(
            "Kε", coefficients.porosity_factor(solidity), "", clause, "reduction for openings", *working
        )
    if _is_reduced_as_closed(conditions, sign, plate):
        ratio = plate.depth / min(plate.width, plate.height)
        if plate.depth:
            sheet.use("closed", "depth", of=sign.name)
        meaning = "reduction for a closed double-faced sign (key: closed)"
        factor = coefficients.closed_factor(ratio)
        working = "1 - 0.133 * Rmin" if factor < 1 else "", Operand("Rmin", ratio)
        factors["Kt"] = sheet.add("Kt", factor, "", clause, meaning, *working, unconfirmed=edition.name == "7-16")
    return factors


def _is_reduced_as_closed(conditions: Conditions, sign: Sign, plate: Plate) -> bool:
    return sign.cladding.closed and conditions.edition.reduces_closed_signs and not plate.is_end and sign.is_flat


def _offset(conditions: Conditions, sign: Sign, plate: Plate, sheet: Sheet) -> float:
    ratio = plate.depth / max(plate.width, plate.height) if _is_reduced_as_closed(conditions, sign, plate) else 0.0
    share = coefficients.case_b_offset(ratio)
    formula = "(0.2 - 0.25 * Rmax) * B" if share < coefficients.case_b_offset() else "0.2 * B"
    given = Operand("B", plate.width, "m"), Operand("Rmax", ratio)
    return sheet.add(
        "e", share * plate.width, "m", conditions.edition.clause("sign"), "offset of case B", formula, *given
    )


def _tabulate_regions(
    sheet: Sheet, plate: Plate, regions: list[tuple[float, float, float]], q: Operand, gust: Gust, share: float
) -> None:
    starts, ends, cf = np.transpose(regions)
    areas = share * (ends - starts) * plate.height**2
    pressures = q.value * gust.factor * cf
    arms = plate.width / 2 - (starts + ends) / 2 * plate.height
    columns = [
        Column.of("q", "Pa", np.full(len(cf), q.value)),
        Column.of(gust.operand.symbol, "", np.full(len(cf), gust.factor)),
        Column.of("Cf", "", cf),
        Column.of("p", "Pa", pressures, f"q * {gust.operand.symbol} * Cf"),
        Column.of("A", "m^2", areas, summed=True),
        Column.of("F", "N", pressures * areas, "p * A", summed=True),
        Column.of("e", "m", np.round(arms, 9)),
        Column.of("T", "N*m", pressures * areas * np.round(arms, 9), "F * e", summed=True),
    ]
    labels = [f"{start:g} s to {end:.3g} s" for start, end, _ in regions]
    note = "q is qh with Kd, and Cf has its reductions. e is from the sign's centre towards the windward edge."
    sheet.tabulate("Regions of case C", labels, columns, note)


def _regions(
    sign: Sign, plate: Plate, sheet: Sheet, clause: str, aspect: float, clearance: float
) -> list[tuple[float, float, float]]:
    regions = coefficients.sign_regions(aspect, clearance, sign.cladding.return_corner / plate.height)
    if regions != coefficients.sign_regions(aspect, clearance):
        sheet.use("return_corner", of=sign.name)
    if 10 < aspect < 13:
        sheet.note(
            f"Case C has no table for B/s = {aspect:.3g}; it is interpolated between the columns for 10 and 13.",
            "No action is needed.",
            code="beyond-table",
            subject=sign.name,
        )
    for number, (start, end, cf) in enumerate(regions, start=1):
        sheet.add(f"Cf,C{number}", cf, "", clause, f"case C, {start:g} s to {end:.3g} s from the windward edge")
    return [(start, end, cf * coefficients.porosity_factor(sign.cladding.solidity)) for start, end, cf in regions]


def centred_forces(conditions: Conditions, patches: dict[str, Patches], direction: Array, gust: Gust) -> Forces:
    """The forces on the signs and members that a building carries."""
    signs = {
        sign.name: sign_forces(conditions, sign, patches[sign.name], direction, gust)[CENTRED]
        for sign in conditions.site.signs
    }
    return signs | member_forces(conditions, patches, direction, gust)
