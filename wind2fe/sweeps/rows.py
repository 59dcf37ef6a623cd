"""The rows of a sweep: from a grid, from a file, or from both."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from typing import Any

from wind2fe.analysis.project import Project, read_project
from wind2fe.errors import InputError
from wind2fe.schema import Spec, key_of
from wind2fe.schema.text import NUMBER, parse_number, plain, user_path
from wind2fe.sweeps.keys import Keys, Row, is_key, refuse_repeats
from wind2fe.sweeps.sheets import read_rows
from wind2fe.worksheet.findings import Finding

MOST_ROWS = 100_000
_TOTAL = re.compile(
    r"\W*(?:(?:grand|sub)[- ]?)?(?:totals?|sum|average|mean|gesamt|summe|(?:ال)?(?:مجموع|[إا]جمالي)|جمع)\b"
)


class SweepOptions(Spec):
    rows: str | None = None
    """A CSV or .xlsx file whose headings are key paths, each with its unit in brackets if the cells have none."""
    grid: dict[str, Any] = {}  # noqa: RUF012 - pydantic copies it
    """Lists of values by key path. Every combination is run, for every row of the file."""


@dataclass(frozen=True)
class Plan:
    """A sweep that is ready to run."""

    path: Path
    table: dict[str, Any]
    base: Project
    rows: list[Row]
    row_findings: list[list[Finding]]
    """About each row as it was given."""
    findings: list[Finding]
    """About the files."""

    def in_words(self) -> list[str]:
        names = list(dict.fromkeys(name for row in self.rows for name in row))
        labels = [name for name in names if not is_key(name)]
        lines = [f"Varies: {', '.join(filter(is_key, names)) or 'nothing'}."]
        return lines + [f"Labels, which vary nothing: {', '.join(labels)}."] * bool(labels)


def plan_sweep(path: Path, grid: Mapping[str, Any] | None = None, rows: Sequence[Row] | None = None) -> Plan:
    table, base = read_project(path)
    keys, findings = Keys(base), list(base.findings)
    if grid is None and rows is None:
        given: object = next((value for key, value in table.items() if key_of(key) == "sweep"), {})
        options = SweepOptions.read(given, "sweep")
        rows, on_file = read_rows(user_path(options.rows, path.parent), keys) if options.rows else ([], [])
        grid, findings = options.grid, findings + on_file
    axes = [(keys.full(key), values) for key, values in _flattened(grid or {})]
    _check_grid(axes, len(rows or ()))
    full: dict[str, str] = {}
    for names in dict.fromkeys(map(tuple, rows or [{}])):
        full |= {name: keys.full(name) for name in names}
        refuse_repeats([full[name] for name in names] + [key for key, _ in axes])
    keys.refuse_false_labels([*full.values(), *(key for key, _ in axes)])
    listed = [{full[name]: value for name, value in row.items()} for row in rows or ()]
    points = [dict(zip(dict(axes), values, strict=True)) for values in product(*dict(axes).values())]
    every = [row | point for row in listed or [{}] for point in points]
    about_each = [_findings_on_row(listed, index) for index in range(len(listed))] or [[]]
    return Plan(path, table, base, every, [on_row for on_row in about_each for _ in points], findings)


def _flattened(table: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in table.items():
        yield from _flattened(value, f"{prefix}{key}.") if isinstance(value, Mapping) else [(prefix + key, value)]


def _check_grid(axes: list[tuple[str, Any]], rows: int) -> None:
    for key, values in axes:
        if not is_key(key) or not isinstance(values, list | tuple | range) or not values:
            raise InputError(
                f'sweep.grid.{key}: needs a key path and a list, as in "wind.asce.speed" = ["40 m/s", "45 m/s"].'
            )
    if not rows and not axes:
        raise InputError("sweep: there is nothing to vary. Add a [sweep] table with rows or grid.")
    if (count := max(rows, 1) * math.prod(len(values) for _, values in axes)) > MOST_ROWS:
        raise InputError(f"sweep.grid: {count:,} rows are more than the limit of {MOST_ROWS:,}. Split the sweep.")


def _findings_on_row(rows: Sequence[Row], index: int) -> list[Finding]:
    """Spreadsheets end in totals and footers, which would be solved like any other row."""
    row = rows[index]
    labels = [str(value) for name, value in row.items() if not is_key(name)]
    named = f'The row "{labels[0]}"' if labels else "The row"
    if len(labels) == len(row) and any(is_key(name) for other in rows for name in other):
        return [
            Finding.warning(
                f"{named} sets no key, so it runs the project as it stands.",
                "Remove it, unless it is a baseline.",
                code="empty-row",
                subject="sweep.rows",
            )
        ]
    if any(_TOTAL.match(label.lower()) for label in labels) or (index == len(rows) - 1 and _ends_in_sums(rows)):
        return [
            Finding.warning(
                f"{named} looks like a total, not a structure.",
                "If it is one, remove it.",
                code="total-row",
                subject="sweep.rows",
            )
        ]
    return []


def _ends_in_sums(rows: Sequence[Row]) -> bool:
    *others, last = rows
    lacks_label = any(not is_key(name) and name not in last for name in rows[0])
    if len(others) < (2 if lacks_label else 3):  # 10, 20, 30 is a plain series
        return False
    try:
        return all(
            math.isclose(sum(leading_number(row.get(key, 0))[0] for row in others), leading_number(last[key])[0])
            for key in filter(is_key, last)
        )
    except ValueError:
        return False


def leading_number(value: object) -> tuple[float, str]:
    """A cell's number, and its unit."""
    found = re.fullmatch(rf"({NUMBER}) ?(.*)", plain(str(value)))
    if not found:
        raise ValueError(f"{value} has no number")
    return parse_number(found[1]), found[2]
