"""The drift of a building's storeys at the service wind."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from wind2fe.checks.check import Check
from wind2fe.checks.exposure import actions_of
from wind2fe.checks.p_delta import BUCKLED, second_order
from wind2fe.checks.solved import SolvedWind
from wind2fe.checks.stability import leading_cases, second_order_effects
from wind2fe.checks.storeys import Drift, StoreyGauge
from wind2fe.worksheet.steps import Sheet, Steps


@dataclass(frozen=True)
class DriftCheck(Check):
    drift: Drift | None = None


def under_wind(solved: SolvedWind) -> Iterator[Check]:
    if solved.gauge is None:
        return
    solved.sheet.use("drift_limit")
    if failures := [case.failure for case in solved.service_cases if case.failure]:
        solved.sheet.warn(
            f"Drift is not checked. At the service wind: {failures[0]}.",
            "Stiffen or strengthen the model.",
            code="no-balance",
            subject="drift",
        )
        yield Check.left_out("drift", "the model finds no balance at the service wind", covers=actions_of(solved))
    else:
        yield _check(solved, _largest_drift(solved, solved.gauge))


def _largest_drift(solved: SolvedWind, gauge: StoreyGauge) -> Drift:
    """With the second order added, where the model's own solutions lack it."""
    by_case = {
        case: {block: table.drift for block, table in case.blocks.items() or [("", case.storeys)] if table}
        for case in solved.service_cases
    }
    stability = solved.shared(second_order_effects)
    is_amplified = bool(stability and stability.is_left_out)
    if stability and is_amplified:
        cases = leading_cases(solved, solved.service_cases)
        starts = np.array([case.response.displacements for case in cases])
        amplified = second_order(solved.solver, starts, [stability.push(solved.service_weight)] * len(cases))
        for case, start, displacements in zip(cases, starts, amplified, strict=True):
            by_case[case] = gauge.drifts(BUCKLED * start if displacements is None else displacements)
    drifts = [
        Drift(float(ratio), solved.wind.drift_limit, storey, case.name, block, is_amplified)
        for case, by_block in by_case.items()
        for block, ratios in by_block.items()
        for storey, ratio in enumerate(ratios)
    ]
    largest = max(drift.ratio for drift in drifts)
    return next(drift for drift in drifts if drift.ratio >= largest * (1 - 1e-9))


def _check(solved: SolvedWind, drift: Drift) -> DriftCheck:
    sheet = Sheet()
    order = ", with the second order" if drift.is_amplified else ""
    meaning = f"drift ratio of {drift.place}, at the service wind{order}"
    sheet.add("Δ/h", drift.ratio, "", f"case {drift.case}", meaning)
    formula = f"{1 / drift.limit:.9g} * `Δ/h`"
    ratio = sheet.add("ratio", drift.ratio / drift.limit, "", "drift_limit", "share of the limit", formula)
    if not drift.passed:
        solved.sheet.warn(
            f"At the service wind{order}, {drift.place} drifts by 1/{1 / drift.ratio:.0f}, which exceeds "
            f"1/{1 / drift.limit:.0f}.",
            "Stiffen the building.",
            code="drift-exceeded",
            subject="drift",
            severity=ratio,
        )
    return DriftCheck(
        "drift",
        ratio,
        "drift_limit",
        drift.case,
        place=drift.place,
        steps=Steps(sheet.steps),
        covers=actions_of(solved),
        stiffening=ratio,
        drift=drift,
    )
