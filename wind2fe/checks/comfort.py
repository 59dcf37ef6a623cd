"""The acceleration of a building's roof in the one-year wind, against ISO 10137."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Literal

from wind2fe.checks import limit_states
from wind2fe.checks.check import Check, Scope
from wind2fe.checks.options import Comfort
from wind2fe.checks.solved import SolvedWind
from wind2fe.loads.site import Engine, Site
from wind2fe.spectral.across import OutsideRange, Tower, crosswind
from wind2fe.spectral.buffet import solve_buffeting
from wind2fe.spectral.responses import top_acceleration
from wind2fe.spectral.wind import Spectral
from wind2fe.worksheet.formulas import Operand
from wind2fe.worksheet.steps import Sheet, Steps

SOURCE = "ISO 10137 Annex D"
FREQUENCIES = (0.06, 5.0)
"""Hertz: the range of its curves."""


def comfort_limit(frequency: float, occupancy: Literal["office", "home"]) -> float:
    """The peak acceleration in m/s², at a frequency in Hz."""
    office = 0.06 * frequency**-0.445 if frequency < 1 else max(0.06, 0.03 * frequency)
    return float(office if occupancy == "office" else 2 / 3 * office)


def under_wind(solved: SolvedWind) -> Iterator[Check]:
    comfort = solved.criteria.checks.comfort
    if comfort and solved.site.building and isinstance(solved.wind, Spectral):
        check = comfort_check(solved.wind, solved.site, solved.solver, comfort)
        yield replace(check, covers=(Scope(limit_states.COMFORT),))


def comfort_check(wind: Spectral, site: Site, engine: Engine, comfort: Comfort) -> Check:
    """At a corner of the roof. Each motion is held against the limit at its own frequency."""
    if not wind.across_wind:
        return Check.left_out("comfort", "it needs the motion across the wind (key: across_wind)")
    gentle = wind.model_copy(update={"speed": comfort.speed})
    checks = []
    for direction in site.directions(wind.directions, oblique=True):
        scrap = Sheet(is_scrap=True)
        try:
            tower = Tower.of(site, direction)
            found = crosswind(tower, gentle.mean_speed(tower.height), wind.air_density, scrap)
        except OutsideRange as reason:
            return Check.left_out("comfort", f"AIJ 2004 does not apply, as {reason}")
        _, along, frequency = top_acceleration(solve_buffeting(gentle.aerodynamics, site, direction, engine, scrap))
        motions = [(along, frequency), *found.corner_accelerations]
        if not all(FREQUENCIES[0] <= own <= FREQUENCIES[1] for _, own in motions):
            return Check.left_out("comfort", "ISO 10137 covers frequencies from 0.06 to 5 Hz only")
        checks.append(_check(motions, comfort, f"one-year wind {site.model.frame.label(direction)}"))
    return max(checks, key=lambda check: round(check.ratio or 0, 6))


def _check(motions: list[tuple[float, float]], comfort: Comfort, case: str) -> Check:
    sheet = Sheet()
    sheet.add("V1", comfort.speed, "m/s", "input", "one-year speed, stated as the wind's own is")
    shares = []
    words = {"D": "along the wind", "L": "across the wind", "T": "of a corner, by torsion"}
    for (letter, meaning), (peak, frequency) in zip(words.items(), motions, strict=True):
        sheet.add(
            f"a{letter}", peak, "m/s^2", "buffeting" if letter == "D" else "AIJ 2004", f"peak acceleration {meaning}"
        )
        formula = "[0.06 m/s^2] * (f / [1 Hz])^-0.445" + " * 2 / 3" * (comfort.occupancy == "home")
        limit = comfort_limit(frequency, comfort.occupancy)
        working = formula if frequency < 1 else "", Operand("f", frequency, "Hz")
        meaning = f"its limit in the {comfort.occupancy}, at {frequency:.3g} Hz"
        shares.append(
            peak / sheet.add(f"l{letter}", limit, "m/s^2", SOURCE, meaning, *working, unconfirmed=frequency > 1)
        )
    corner = math.hypot(*(peak for peak, _ in motions))
    sheet.add("a", corner, "m/s^2", "sum of squares", "peak acceleration at a corner", "sqrt(aD^2 + aL^2 + aT^2)")
    formula = "sqrt((aD / lD)^2 + (aL / lL)^2 + (aT / lT)^2)"
    ratio = sheet.add("ratio", math.hypot(*shares), "", SOURCE, "share of the limit", formula)
    return Check("comfort", ratio, SOURCE, case, place="a corner of the roof", steps=Steps(sheet.steps))
