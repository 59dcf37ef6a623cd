"""ASCE 7 load cases for signs, and for structures of members alone."""

import math
from functools import partial

import numpy as np

from wind2fe.arrays import Array
from wind2fe.codes.asce7 import coefficients
from wind2fe.codes.asce7.conditions import Conditions
from wind2fe.codes.asce7.gust import mean_speed
from wind2fe.codes.asce7.gust_steps import Body, Gust, find_gust
from wind2fe.codes.asce7.members import member_forces
from wind2fe.loads import Forces, LoadCase
from wind2fe.loads.signs import CENTRED, MetPlate, Variant, case_of, met_plates, of_all_signs, of_whole_sign, roof_under
from wind2fe.loads.towers import partial_gust_cases
from wind2fe.surfaces.members import MemberSet
from wind2fe.surfaces.patches import Patches
from wind2fe.surfaces.plate import Plate
from wind2fe.surfaces.sign import Sign
from wind2fe.worksheet.formulas import Operand
from wind2fe.worksheet.steps import Column, Sheet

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
        by_variant = open_forces(conditions, patches, direction, gust)
        kind = site.kind_of(direction)
        centred = LoadCase(f"{kind} {label}", kind, direction, patches, by_variant.pop(CENTRED), figures)
        cases += [centred, *(case_of(site, variant, centred, forces) for variant, forces in by_variant.items())]
        cases += partial_gust_cases(site, centred, partial(_mean_share, conditions, gust), conditions.sheet)
        least = {name: area * conditions.minimum_pressure() for name, area in areas.items()}
        conditions.record_minimum(direction, areas)
        minima.append(LoadCase(f"minimum {label}", "minimum", direction, patches, least, figures))
    return cases + minima if conditions.minimum_pressure() else cases


def open_forces(
    conditions: Conditions, patches: dict[str, Patches], direction: Array, gust: Gust
) -> dict[Variant, Forces]:
    """The forces on all but buildings, in each case of the signs."""
    site = conditions.site
    members = member_forces(conditions, patches, direction, gust)
    signs = {sign.name: sign_forces(conditions, sign, patches[sign.name], direction, gust) for sign in site.signs}
    return of_all_signs(signs, members)


def _mean_share(conditions: Conditions, gust: Gust, heights: Array) -> Array:
    """The load of the hourly mean wind over the design load."""
    wind = conditions.wind
    levels = np.maximum(heights, wind.lowest_height)
    means = np.vectorize(mean_speed, otypes=[float])(levels, 1.0, wind.exposure, wind.edition.name)
    return np.asarray(means**2 / conditions.kz(levels) / gust.factor)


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
    sheet = conditions.sheet.about(site.scope(direction)).about(sign.name)
    plates = met_plates(site, sign, patches, direction)
    forces = [_on_plate(conditions, met, gust, sheet.about(met.scope) if met.scope else sheet) for met in plates]
    if not sign.is_flat and plates:
        sizes = [float(np.linalg.norm(own[CENTRED].sum(axis=0))) for own in forces]
        _record_sum(sheet, [(size, met.cosine) for size, met in zip(sizes, plates, strict=True)])
    return of_whole_sign(forces, np.zeros((len(patches), 3)))


def _on_plate(conditions: Conditions, met: MetPlate, gust: Gust, sheet: Sheet) -> dict[Variant, Array]:
    sign = met.sign
    clause = conditions.edition.clause("sign")
    pressure = conditions.record_q(sheet, "qh", met.plate.top) * gust.factor
    plate = max(
        met.shapes, key=lambda shape: coefficients.sign_cf(shape.width / shape.height, shape.height / shape.top)
    )
    sizes = Operand("B", plate.width, "m"), Operand("s", plate.height, "m")
    meaning = "aspect ratio" if plate is met.plate else "aspect ratio of the head's outline"
    sheet.add("B/s", plate.width / plate.height, "", "geometry", meaning, "B / s", *sizes)
    clearance = sheet.add("s/h", plate.height / plate.top, "", "geometry", "clearance ratio", "s / h", *sizes)
    if met.given_coefficient:
        factors = {
            "Cf": sheet.add("Cf", met.given_coefficient, "", "input", "force coefficient (key: force_coefficient)")
        }
    else:
        factors = _centred(conditions, sign, plate, sheet)
    sizes = Operand("B", met.plate.width, "m"), sizes[1]
    if math.isclose(met.share, 1):
        sheet.add("As", met.area, "m^2", "geometry", "gross area", "B * s", *sizes)
    else:
        meaning = "gross area, times the share k of it that the wind reaches"
        sheet.add("As", met.area, "m^2", "geometry", meaning, "k * B * s", Operand("k", met.share), *sizes)
    formula = " * ".join([conditions.in_load("qh"), gust.operand.symbol, *factors, "As"])
    cf = math.prod(factors.values())
    force = sheet.add("F", pressure * cf * met.area, "N", clause, "force of cases A and B", formula, gust.operand)
    cf *= _rooftop_increase(conditions, met, force, sheet)
    raised = 0.0
    if clearance > ON_THE_GROUND:
        raised = sheet.add(
            "ez", 0.05 * plate.top, "m", clause, "rise of the resultant of a sign on the ground", "0.05 * h"
        )
    uniform = met.patches.shifted(met.areas * pressure, plate.up, raised)
    forces = {CENTRED: cf * uniform}
    if met.is_square_on and not sign.is_open:
        offset = _offset(conditions, met, sheet)
        forces |= {("B", edge): met.moved(cf * uniform, edge, offset) for edge in met.edges}
        forces |= {} if met.given_coefficient else _case_c(met, uniform, pressure, gust, clause, sheet)
    return forces


def _case_c(
    met: MetPlate, uniform: Array, pressure: float, gust: Gust, clause: str, sheet: Sheet
) -> dict[Variant, Array]:
    """`uniform` are the forces of `pressure` with a coefficient of one. In 2D, either edge gives the same case."""
    plate = met.plate
    regions = _regions(met.sign, plate, sheet, clause, plate.width / plate.height, plate.height / plate.top)
    if not regions:
        return {}
    starts, values = [start * plate.height for start, _, _ in regions], [cf for _, _, cf in regions]
    forces = {("C", edge): met.zoned(edge, starts, values) * uniform for edge in met.edges or (1,)}
    sheet.add("FC", np.linalg.norm(forces["C", 1].sum(axis=0)), "N", clause, "force of case C: the sum of its regions")
    if met.width_in_the_wind > 0.999 * plate.width:
        _tabulate_regions(sheet, plate, regions, Operand("q", pressure / gust.factor, "Pa"), gust, met.share)
    return forces


def _rooftop_increase(conditions: Conditions, met: MetPlate, force: float, sheet: Sheet) -> float:
    """The factor on cases A and B of a solid sign on a roof. No clause names one, so the larger of two rules holds."""
    roof = roof_under(conditions.site, met.sign, met.direction)
    if roof is None or met.sign.is_open:
        return 1.0
    height, width = roof
    clause = conditions.edition.clause("rooftop")
    pressure = conditions.record_q(sheet, "qr", height)
    meaning = "gust factor and force coefficient on a roof, by Af / (B h) of the building"
    if math.isinf(width):
        meaning = "the largest gust factor and force coefficient on a roof, as the building is not modelled"
    is_unconfirmed = conditions.edition.name in ("7-05", "7-10")
    gcr = sheet.add(
        "GCr",
        coefficients.rooftop_gcr(met.plate.area / (width * height)),
        "",
        clause,
        meaning,
        unconfirmed=is_unconfirmed,
    )
    formula = f"{conditions.in_load('qr')} * GCr * As"
    on_roof = sheet.add("Fr", pressure * gcr * met.area, "N", clause, "force as a structure on a roof", formula)
    return sheet.add("Kr", max(on_roof / force, 1), "", clause, "rooftop increase of cases A and B", "max(Fr / F, 1)")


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


def _offset(conditions: Conditions, met: MetPlate, sheet: Sheet) -> float:
    plate = met.plate
    ratio = plate.depth / max(plate.width, plate.height) if _is_reduced_as_closed(conditions, met.sign, plate) else 0.0
    share = coefficients.case_b_offset(ratio)
    formula = "(0.2 - 0.25 * Rmax) * B" if share < coefficients.case_b_offset() else "0.2 * B"
    given = Operand("B", met.width_in_the_wind, "m"), Operand("Rmax", ratio)
    clause = conditions.edition.clause("sign")
    return sheet.add("e", share * met.width_in_the_wind, "m", clause, "offset of case B", formula, *given)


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
