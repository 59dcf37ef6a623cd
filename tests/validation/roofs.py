"""Published pressures on pitched roofs."""

import math

from shapes import Draft
from sheds import roof_line, shed
from support import solve, step

import wind2fe as w2
from validation.compare import Check
from wind2fe.codes.asce7.coefficients import leeward_slope_cp, windward_slope_cp

TABLE = "ASCE 7-16 Table 27.5-2"
CALCPAD = "Calcpad's printout"


def pitched_roofs():
    """The table's first case is that of h/L = 1 with the area factor 0.8, and its second that of h/L = 0.25."""
    qh = 98.51
    for rise, printed in ((3, (-102.5, -69.6, 14.8, -20.8)), (6, (-54.3, -68.0, 42.9, -32.5))):
        pitch = math.degrees(math.atan(rise / 12))
        cases = {
            "windward, first case": (windward_slope_cp(pitch, 1, 0.8)[0], 0.18),
            "leeward, first case": (leeward_slope_cp(pitch, 1), 0.18),
            "windward, second case": (windward_slope_cp(pitch, 0.25)[1], -0.18),
            "leeward, second case": (leeward_slope_cp(pitch, 0.25), -0.18),
        }
        for theirs, (name, (cp, internal)) in zip(printed, cases.items(), strict=True):
            yield Check(f"Gable of {rise}:12, {name} (psf)", theirs, qh * (0.85 * cp - internal), TABLE, 1)

    shed(draft := Draft(), roof_line("gable", 12, 8, math.degrees(math.atan(1 / 6))), frames=6)
    wind = solve(draft.attach(), w2.Building(), w2.En1991(speed="26 m/s", terrain="IV", directions="+x"))
    yield Check("Duopitch roof of 9.5°: qp (Pa)", 497, step(wind, "qp", "roof"), CALCPAD, 0.1)
    for zone, cpe in zip("FGHIJ", (-1.343, -1.022, -0.466, -0.511, -0.778), strict=True):
        yield Check(
            f"Duopitch roof of 9.5°: cpe of zone {zone}", cpe, step(wind, f"cpe,{zone}"), "Recomputed only", 0.2
        )
