"""The deflection of a sign, pole or tower at the service wind, on the ground or on a roof."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from wind2fe.checks.check import Check
from wind2fe.checks.exposure import actions_of
from wind2fe.checks.movement import Movement, furthest_corner, furthest_node, furthest_on_span, standing_height
from wind2fe.checks.rooftop import roof_frames
from wind2fe.checks.solved import SolvedWind
from wind2fe.checks.stability import second_order_effects
from wind2fe.surfaces.binding import hidden_nodes
from wind2fe.worksheet.formulas import Operand
from wind2fe.worksheet.steps import Sheet, Steps

USUAL_LIMIT = 0.025
"""Of the height: AASHTO's for the vertical supports of signs. ASCE 7 and AISC 360 have none."""


def under_wind(solved: SolvedWind) -> Iterator[Check]:
    site, model = solved.site, solved.model
    frames = roof_frames(site)
    if site.building and not frames:
        return
    covers = () if site.building else actions_of(solved)
    if any(case.failure for case in solved.service_cases):
        yield Check.left_out("deflection", "the model finds no balance at the service wind", covers=covers)
        return

    responses = [(case.name, case.response) for case in solved.service_cases]
    bounds = [(peak.name, peak.response) for peak in solved.peaks]
    if frames:
        measured = [(frame.furthest(responses, bounds), frame.height) for frame in frames]
    else:
        bearing = np.flatnonzero((model.held[:, :3] @ np.abs(model.frame.up) > 0) & model.connected)
        nodes = np.setdiff1d(np.flatnonzero(model.connected), hidden_nodes(site.surfaces))
        height = standing_height(site, nodes, bearing if len(bearing) else model.supports)
        movements = furthest_node(responses, bounds), furthest_corner(site, responses), furthest_on_span(responses)
        measured = [(movement, height) for movement in movements if movement]
    movement, height = max(measured, key=lambda pair: float(f"{pair[0].size / pair[1]:.9g}"))
    yield replace(_check(solved, movement, height), covers=covers)


def _limit(solved: SolvedWind) -> tuple[float, str]:
    """As a share of the height, with its source. On a building, drift_limit is that of the storeys."""
    if stated := solved.criteria.checks.deflection:
        return stated, "checks.deflection"
    if "drift_limit" in solved.wind.model_fields_set and not solved.site.building:
        solved.sheet.use("drift_limit")
        return solved.wind.drift_limit, "drift_limit"
    return USUAL_LIMIT, "AASHTO LTS 10.4.2.1"


def _check(solved: SolvedWind, movement: Movement, height: float) -> Check:
    limit, source = _limit(solved)
    stability = solved.shared(second_order_effects)
    amplification = stability.remaining(solved.service_weight) if stability and stability.is_left_out else 1.0

    sheet = Sheet()
    meaning = f"displacement of {movement.place}, at the service wind"
    sheet.add("δ", movement.size, "mm", f"case {movement.case}", meaning)
    if amplification > 1:
        sheet.add("B2", amplification, "", "P-Delta iteration", "amplification by the weight in service")
    meaning = "its limit, on the height above the supports or the ground (key: checks.deflection)"
    formula = f"H / {1 / limit:.9g}"
    allowed = sheet.add("δlim", limit * height, "mm", source, meaning, formula, Operand("H", height, "mm"))
    formula = "B2 * δ / δlim" if amplification > 1 else "δ / δlim"
    ratio = sheet.add("ratio", amplification * movement.size / allowed, "", source, "share of the limit", formula)
    if ratio > 1:
        solved.sheet.warn(
            f"At the service wind, {movement.place} moves by 1/{1 / (ratio * limit):.3g} of the height, which exceeds "
            f"1/{1 / limit:.3g} ({source}).",
            "Stiffen the structure.",
            code="deflection-exceeded",
            subject="deflection",
            severity=ratio,
        )
    steps = Steps(sheet.steps)
    return Check("deflection", ratio, source, movement.case, place=movement.place, steps=steps, stiffening=ratio)
