"""Sway at the service wind: of any point of a sign, pole or tower, and of a building's storeys."""

from wind2fe.checks.check import Check
from wind2fe.checks.movement import Movement
from wind2fe.checks.storeys import Drift
from wind2fe.loads.formulas import Operand
from wind2fe.loads.site import Site
from wind2fe.loads.steps import Sheet, Steps
from wind2fe.loads.wind import Wind

USUAL_LIMIT = 0.025
"""Of the height: AASHTO's for the vertical supports of signs. ASCE 7 and AISC 360 have none."""


def deflection_check(
    site: Site, wind: Wind, stated: float | None, furthest: Movement, amplification: float, sheet: Sheet
) -> Check:
    """`amplification` is the second order that the displacement lacks."""
    if stated:
        limit, source = stated, "checks.deflection"
    elif "drift_limit" in wind.model_fields_set:
        sheet.use("drift_limit")
        limit, source = wind.drift_limit, "drift_limit"
    else:
        limit, source = USUAL_LIMIT, "AASHTO LTS 10.4.2.1"
    own = Sheet()
    height = max([site.model.height, *(plate.top for sign in site.signs for plate in sign.plates)])
    own.add("δ", furthest.size, "mm", f"case {furthest.case}", f"displacement of {furthest.place}, at the service wind")
    if amplification > 1:
        own.add("B2", amplification, "", "P-Delta iteration", "amplification by the weight in service")
    meaning = "its limit (key: checks.deflection)"
    allowed = own.add("δlim", limit * height, "mm", source, meaning, f"H / {1 / limit:.9g}", Operand("H", height, "mm"))
    formula = "B2 * δ / δlim" if amplification > 1 else "δ / δlim"
    ratio = own.add("ratio", amplification * furthest.size / allowed, "", source, "share of the limit", formula)
    if ratio > 1:
        sheet.warn(
            f"At the service wind, {furthest.place} moves by 1/{1 / (ratio * limit):.3g} of the height, which exceeds "
            f"1/{1 / limit:.3g} ({source})."
        )
    return Check("deflection", ratio, source, furthest.case, place=furthest.place, steps=Steps(own.steps))


def drift_check(drift: Drift, sheet: Sheet) -> Check:
    own = Sheet()
    order = ", with the second order" if drift.is_amplified else ""
    own.add("Δ/h", drift.ratio, "", f"case {drift.case}", f"drift ratio of {drift.place}, at the service wind{order}")
    formula = f"{1 / drift.limit:.9g} * `Δ/h`"
    ratio = own.add("ratio", drift.ratio / drift.limit, "", "drift_limit", "share of the limit", formula)
    if not drift.passed:
        sheet.warn(
            f"At the service wind{order}, {drift.place} drifts by 1/{1 / drift.ratio:.0f}, "
            f"which exceeds 1/{1 / drift.limit:.0f}."
        )
    return Check("drift", ratio, "drift_limit", drift.case, place=drift.place, steps=Steps(own.steps))
