"""The rows of a sweep: from a grid, from a CSV file as spreadsheets save it, or from both."""

import copy
import csv
import difflib
import io
import math
import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from pathlib import Path
from typing import Any

from wind2fe.errors import InputError
from wind2fe.schema import Spec, key_of
from wind2fe.schema.text import NUMBER, plain, read_text

Row = dict[str, Any]
"""Values by key path, such as "structure.plan[1]". A key with no dot is a label, and is only copied to the table."""
MOST_ROWS = 100_000
_TABLES = ("structure", "wind", "surface", "modes")
_KEY = re.compile(rf"({'|'.join(_TABLES)})\.", re.IGNORECASE)


class SweepOptions(Spec):
    rows: str | None = None
    """A CSV file whose headings are key paths, each with its unit in brackets if the cells have none."""
    grid: dict[str, Any] = {}  # noqa: RUF012 - pydantic copies it
    """Lists of values by key path. Every combination is run, for every row of the file."""


def all_rows(rows: Sequence[Row], grid: Mapping[str, Any]) -> list[Row]:
    axes = dict(_flattened(grid))
    for key, values in axes.items():
        if not _KEY.match(key) or not isinstance(values, list | tuple | range) or not values:
            raise InputError(
                f'sweep.grid.{key}: needs a key path and a list, as in "wind.asce.speed" = ["40 m/s", "45 m/s"].'
            )
    if not rows and not axes:
        raise InputError("sweep: there is nothing to vary. Add a [sweep] table with rows or grid.")
    if (count := max(len(rows), 1) * math.prod(map(len, axes.values()))) > MOST_ROWS:
        raise InputError(f"sweep.grid: {count:,} rows are more than the limit of {MOST_ROWS:,}. Split the sweep.")
    return [row | dict(zip(axes, values, strict=True)) for row in rows or [{}] for values in product(*axes.values())]


def _flattened(table: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in table.items():
        yield from _flattened(value, f"{prefix}{key}.") if isinstance(value, Mapping) else [(prefix + key, value)]


def read_rows(path: Path) -> tuple[list[Row], list[str]]:
    """The header is the first line that names a key; lines above it are a title.

    An empty cell keeps the project's value.
    """
    text, warnings = read_text(path)
    lines = text.split("\n")
    start = next(
        (
            index
            for index, line in enumerate(lines)
            if re.search(rf'(^|[,;\t|])[\s"]*{_KEY.pattern}\w', line, re.IGNORECASE)
        ),
        None,
    )
    if start is None:
        raise InputError(f'sweep.rows: {path.name} has no header of key paths, such as "structure.height (m)".')
    bare = re.sub(r'"[^"]*"', "", lines[start])
    delimiter = max(";\t,|", key=bare.count)
    try:
        header, *records = csv.reader(io.StringIO("\n".join(lines[start:])), delimiter=delimiter, skipinitialspace=True)
    except csv.Error as error:
        raise InputError(f"sweep.rows: {path.name} cannot be read as CSV ({error}).") from None
    header = [" ".join(name.split()) for name in header]
    columns = [re.fullmatch(r"(.*?) ?\((.*)\)", plain(name)) if _KEY.match(name) else None for name in header]
    keys = [column[1] if column else name for name, column in zip(header, columns, strict=True)]
    if twice := [key for key in keys if key and list(map(key_of, keys)).count(key_of(key)) > 1]:
        raise InputError(f'sweep.rows: {path.name} has the column "{twice[0]}" twice. Remove one.')
    rows = []
    for number, record in enumerate(records, start=start + 2):
        cells = [cell.strip() for cell in record]
        if any(cell for index, cell in enumerate(cells) if index >= len(keys) or not keys[index]) and (
            len(cells) > len(keys) or keys[0]
        ):
            raise InputError(
                f"sweep.rows: line {number} of {path.name} has a cell with no heading. Quote any decimal commas."
            )
        if any(cells) and [" ".join(cell.split()) for cell in cells] != header:
            units = (
                f" {column[2]}" if column and re.fullmatch(NUMBER, plain(cell)) else ""
                for column, cell in zip(columns, cells, strict=False)
            )
            rows.append({key: cell + unit for key, cell, unit in zip(keys, cells, units, strict=False) if key and cell})
    if not rows:
        raise InputError(f"sweep.rows: {path.name} has no rows under its header.")
    return rows, warnings


def varied(project: Mapping[str, Any], row: Row) -> dict[str, Any]:
    """A project's table with a row's values in it. `wind.*.speed` sets every wind."""
    table = copy.deepcopy({key: value for key, value in project.items() if key_of(key) != "sweep"})
    for path, value in row.items():
        if _KEY.match(path):
            _put(
                table,
                [int(index) if index else name for name, index in re.findall(r"([^.\[\]]+)|\[(\d+)\]", path)],
                value,
                path,
            )
        elif "." in path and (meant := difflib.get_close_matches(path.lower().partition(".")[0], _TABLES, 1, 0.7)):
            raise InputError(
                f'{path}: would be a mere label, and vary nothing. Did you mean to start with "{meant[0]}."?'
            )
    return table


def _put(node: Any, parts: list[str | int], value: Any, path: str) -> None:
    part, *rest = parts
    if isinstance(part, int) and isinstance(node, list) and 1 <= part <= len(node):
        places: list[Any] = [part - 1]
    elif isinstance(part, str) and isinstance(node, dict):
        places = [key for key in node if part == "*" or key_of(key) == key_of(part)] or [part]
    else:
        raise InputError(f"{path}: the project has no such place. Lists count from 1, and must be in the project file.")
    for place in places:
        if rest:
            _put(node.setdefault(place, {}) if isinstance(node, dict) else node[place], rest, value, path)
        else:
            node[place] = value
