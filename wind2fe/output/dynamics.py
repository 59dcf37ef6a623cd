"""The tables of vortex shedding and of fatigue."""

import numpy as np

from wind2fe.checks.check import ratio_text
from wind2fe.checks.fatigue import Fatigue
from wind2fe.output.table import Table
from wind2fe.results import Result, WindResult
from wind2fe.schema.units import YEAR, Display

VERDICTS = {True: "passes", False: "FAILS", None: "not checked"}
LONG_LIFE = 1e4
"""Years. Beyond it the figure means nothing more."""


def shedding_tables(wind: WindResult, display: Display) -> list[Table]:
    if not wind.lock_ins:
        return []
    rows = []
    for one in wind.lock_ins:
        case = next((case for case in wind.cases if case.name == f"{one.name} +"), None)
        stresses = case.response.stresses if case else None
        stress = "" if stresses is None else display.number(float(np.nanmax(stresses[..., 0], initial=0)), "MPa")
        rows.append(
            [
                one.approach + ("" if one.is_used else " (not used)"),
                str(one.mode + 1),
                f"{one.frequency:.4g}",
                display.number(one.speed, "m/s"),
                f"{one.scruton:.3g}",
                display.number(one.amplitude, "mm"),
                f"{one.amplitude / one.width:.3g}",
                stress,
                f"{one.cycles:.1e}",
            ]
        )
    headings = ["Approach", "Mode", "f (Hz)", display.heading("Speed", "m/s"), "Sc", display.heading("Amplitude", "mm")]
    headings += ["y/b", display.heading("Stress", "MPa"), "Cycles"]
    note = "The speed is the critical one, where the mode is largest. The stress is an amplitude: half of the range."
    return [Table(f"Vortex shedding, wind {wind.name}", headings, rows, range(1, 9), [note])]


def life_in_words(fatigue: Fatigue) -> str:
    if fatigue.life is None:
        return ""
    years = fatigue.life / YEAR
    if years > LONG_LIFE:
        return "over 10,000 years"
    amount, unit = (years, "year") if years >= 1 else (years * 365.25, "day")
    rounded = float(f"{amount:.1g}")
    return f"about {rounded:,g} {unit}{'s' * (rounded != 1)}" if amount >= 1 else "under a day"


def fatigue_tables(result: Result) -> list[Table]:
    if not result.fatigue:
        return []
    display = Display(result.units)
    rows = []
    for one in result.fatigue:
        stresses = [
            display.number(value, "MPa") if value is not None else "" for value in (one.stress_range, one.threshold)
        ]
        name = f"{one.name} of {one.structure}" if one.structure else one.name
        place = one.reason or f"element {one.element}, {one.case}"
        if (damage := one.damage) and one.life and one.life < one.least_life:
            place += f"; the life is spent by {'vortices' if damage.vortices > damage.gusts else 'gusts'}"
        rows.append([name, *stresses, life_in_words(one), ratio_text(one.ratio), VERDICTS[one.passed], place])
    headings = [
        "Detail",
        display.heading("Range", "MPa"),
        display.heading("Threshold", "MPa"),
        "Life",
        "Ratio",
        "Verdict",
        "Where",
    ]
    notes = ["The range is that of AASHTO's natural gust. A thin base plate can be worse than the detail's category."]
    if lives := [one.least_life for one in result.fatigue if one.life]:
        notes.append(
            f"A life must reach {lives[0] / YEAR:g} years. It is an order of magnitude: 10 % more wind halves it."
        )
    return [Table("Fatigue", headings, rows, range(1, 3), notes)]
