"""The checks, which lead every summary."""

from wind2fe.checks.check import NOT_CHECKED, Check
from wind2fe.output.dynamics import VERDICTS
from wind2fe.output.table import Table
from wind2fe.results import Result, WindResult


def place_of(check: Check) -> str:
    return check.place if check.element is None else f"element {check.element}"


def verdict_in_words(result: Result) -> str:
    made = [(name, one) for name, wind in result.winds.items() for one in wind.checks if one.ratio is not None]
    left_out = dict.fromkeys(one.name for wind in result.winds.values() for one in wind.checks if one.ratio is None)
    failed = list(dict.fromkeys(one.name for _, one in result.failed_checks))
    failed += [f"fatigue of the {one.name}" for one in result.fatigue if one.passed is False]
    left_out |= dict.fromkeys("fatigue" for one in result.fatigue if one.passed is None)
    if result.check and not result.check.passed:
        failed.append("the frequency target")
    if result.failures:
        failed.append("equilibrium")
    words = f"FAILS: {', '.join(failed)}." if failed else "Passes the checks that were made." if made else ""
    made += [("", Check(f"fatigue of the {one.name}", one.ratio)) for one in result.fatigue if one.ratio is not None]
    if made:
        wind, worst = max(made, key=lambda pair: pair[1].ratio or 0)
        under = f" under {wind}" if wind and len(result.winds) > 1 else ""
        words += f" The largest ratio is {ratio_text(worst)}: {worst.name}{under}."
    return words + (f" Not checked: {', '.join(left_out)}." if left_out else "")


def ratio_text(check: Check) -> str:
    """Never rounded down to a pass."""
    if check.ratio is None:
        return ""
    return f"{max(check.ratio, 1.001) if check.ratio > 1 else check.ratio:.3f}"


def _row(check: Check) -> list[str]:
    verdict = VERDICTS[check.passed]
    return [check.name, ratio_text(check), verdict, check.reason or f"{place_of(check)}, {check.case}", check.clause]


def checks_table(wind: WindResult) -> Table:
    headings = ["Check", "Ratio", "Verdict", "Governed by", "Clause"]
    return Table(f"Checks, wind {wind.name}", headings, list(map(_row, wind.checks)), range(1, 2), _notes([wind]))


def overall_table(result: Result) -> Table:
    """Each check under the wind that is worst for it; one that some wind could not make is not called passed."""
    winds = list(result.winds.values())
    if len(winds) == 1:
        return checks_table(winds[0])
    worst: dict[str, tuple[str, Check]] = {}
    every = [(wind.name, check) for wind in winds for check in wind.checks]
    for _, check in every:
        own = [pair for pair in every if pair[1].name == check.name]
        worst[check.name] = max(own, key=lambda pair: 1.0 if pair[1].ratio is None else pair[1].ratio)
    rows = [[*_row(check), name] for name, check in worst.values()]
    headings = ["Check", "Ratio", "Verdict", "Governed by", "Clause", "Wind"]
    return Table("Checks, each under its worst wind", headings, rows, range(1, 2), _notes(winds))


def _notes(winds: list[WindResult]) -> list[str]:
    notes = [
        f"Wind {wind.name} is at strength level but has only service combinations, so ASD overstates its ratios. "
        "Give it combinations."
        for wind in winds
        if wind.basis.level == "strength" and any(check.clause.endswith("ASD") for check in wind.checks)
    ]
    return [*notes, NOT_CHECKED]
