"""The tables of checks, which lead every summary."""

from collections.abc import Sequence

from wind2fe.checks.check import Check, ratio_text
from wind2fe.output.dynamics import VERDICTS
from wind2fe.output.table import Table
from wind2fe.results import Result, WindResult

HEADINGS = ("Check", "Ratio", "Verdict", "Governed by", "Clause")


def governed_by(check: Check) -> str:
    return ", ".join(words for words in (check.where, check.case) if words)


def _row(check: Check, name: str) -> list[str]:
    return [name, ratio_text(check.ratio), VERDICTS[check.passed], check.reason or governed_by(check), check.clause]


def checks_table(wind: WindResult) -> Table:
    rows = [_row(check, check.name) for check in wind.checks]
    return Table(f"Checks, wind {wind.name}", HEADINGS, rows, range(1, 2))


def worst_of_each(checks: Sequence[Check]) -> list[Check]:
    """Each check where it is worst. One that could not be made somewhere is not called passed."""
    alike: dict[str, list[Check]] = {}
    for check in checks:
        alike.setdefault(check.label, []).append(check)
    return [max(versions, key=lambda check: check.severity) for versions in alike.values()]


def overall_table(result: Result, *, in_full: bool = True) -> Table:
    """Every check, under the wind that is worst for it. `in_full` adds the clauses, and all that is not checked."""
    checks = worst_of_each(result.checks)
    columns = len(HEADINGS) if in_full else HEADINGS.index("Clause")
    headings = list(HEADINGS[:columns])
    rows = [_row(check, check.label)[:columns] for check in checks]
    if len(result.winds) > 1:
        headings.append("Wind")
        rows = [[*row, check.wind] for row, check in zip(rows, checks, strict=True)]
    title = "Checks, each under its worst wind" if len(result.winds) > 1 else "Checks"
    return Table(title, headings, rows, range(1, 2), [result.not_checked] if in_full and result.not_checked else [])
