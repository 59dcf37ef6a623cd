"""Reads a sweep's rows from a CSV file or an Excel workbook, as people save them."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from wind2fe.analysis.project import encoding_warnings
from wind2fe.errors import InputError
from wind2fe.schema.text import NUMBER, plain, read_text
from wind2fe.sweeps.keys import Keys, Row, is_key, refuse_repeats, split_unit
from wind2fe.worksheet.findings import Finding

Sheet = list[list[str]]
DELIMITERS = ";\t,|"


def read_rows(path: Path, keys: Keys) -> tuple[list[Row], list[Finding]]:
    """The header is the first line that names a key; lines above it are a title.

    An empty cell keeps the project's value.
    """
    sheet, start, findings = _workbook(path, keys) if zipfile.is_zipfile(path) else _csv(path, keys)
    header = [" ".join(name.split()) for name in sheet[0]]
    names, units = zip(*(_column(heading, keys) for heading in header), strict=True)
    headed = [name for name in names if name]
    refuse_repeats(headed)
    keys.refuse_false_labels(headed)
    findings += keys.warnings_on_labels(headed)
    rows = []
    for number, record in enumerate(sheet[1:], start=start + 2):
        cells = [cell.strip() for cell in record]
        has_stray = any(cell for index, cell in enumerate(cells) if index >= len(names) or not names[index])
        if has_stray and (len(cells) > len(names) or names[0]):  # a first column with no heading only counts the rows
            raise InputError(
                f"sweep.rows: line {number} of {path.name} has a cell with no heading. "
                "Head its column, or quote any decimal commas."
            )
        if any(cells) and [" ".join(cell.split()) for cell in cells] != header:
            rows.append(
                {
                    name: f"{cell} {unit}" if unit and re.fullmatch(NUMBER, plain(cell)) else cell
                    for name, unit, cell in zip(names, units, cells, strict=False)
                    if name and cell
                }
            )
    if not rows:
        raise InputError(f"sweep.rows: {path.name} has no rows under its header.")
    return rows, findings


def _column(heading: str, keys: Keys) -> tuple[str, str]:
    """A key's whole path and its unit; or a label as it stands."""
    name, unit = split_unit(heading)
    return (keys.full(name), unit) if is_key(keys.full(name)) else (heading, "")


def _header_line(sheet: Sheet, keys: Keys) -> int | None:
    def is_path(cell: str) -> bool:
        return is_key(_column(cell.strip(' "'), keys)[0]) and bool(re.search(r"\.[\w*]", cell))

    return next((index for index, cells in enumerate(sheet) if any(map(is_path, cells))), None)


def _no_header(path: Path, first_lines: Sequence[Sequence[str]], keys: Keys) -> InputError:
    meant = (key for cells in first_lines for cell in cells for key in keys.resembling(cell.strip(' "')))
    return InputError(
        f'sweep.rows: {path.name} has no header of key paths, such as "{next(meant, "structure.height (m)")}".'
    )


def _csv(path: Path, keys: Keys) -> tuple[Sheet, int, list[Finding]]:
    text, guesses = read_text(path)
    findings = encoding_warnings(guesses, path)
    lines = text.split("\n")
    rough = [re.split(f"[{DELIMITERS}]", line) for line in lines]
    if (start := _header_line(rough, keys)) is None:
        raise _no_header(path, rough[:5], keys)
    delimiter = max(DELIMITERS, key=re.sub(r'"[^"]*"', "", lines[start]).count)
    try:
        sheet = list(csv.reader(io.StringIO("\n".join(lines[start:])), delimiter=delimiter, skipinitialspace=True))
    except csv.Error as error:
        raise InputError(f"sweep.rows: {path.name} cannot be read as CSV ({error}).") from None
    cells = [cell.strip() for record in sheet[1:] for cell in record]
    dotted = next((cell for cell in cells if re.fullmatch(r"[1-9]\d{0,2}\.\d{3}( ?\D.*)?", cell)), None)
    if dotted and delimiter != "," and any(re.fullmatch(r"\d+,\d+( ?\D.*)?", cell) for cell in cells):
        raise InputError(
            f'sweep.rows: "{dotted}" is ambiguous, as {path.name} has decimal commas. '
            f"Write it without the point, or with a decimal comma."
        )
    if dotted and delimiter == ";":
        findings.append(
            Finding.warning(
                f'In {path.name}, the point of "{dotted}" is read as a decimal point, not as marking thousands.',
                "If it marks thousands, remove it.",
                code="decimal-point",
                subject=path.name,
            )
        )
    return sheet, start, findings


def _workbook(path: Path, keys: Keys) -> tuple[Sheet, int, list[Finding]]:
    import openpyxl

    try:
        with warnings.catch_warnings(action="ignore"):  # of styles and extensions, which do not matter here
            values, formulas = (
                openpyxl.load_workbook(io.BytesIO(path.read_bytes()), data_only=is_value) for is_value in (True, False)
            )
    except Exception:  # a damaged or foreign archive raises many kinds
        raise InputError(f"sweep.rows: {path.name} cannot be read as a workbook. Save it as .xlsx or CSV.") from None
    visible = [page for page in values.worksheets if page.sheet_state == "visible"]
    sheets = {page.title: _cells(page) for page in visible}
    starts = {title: start for title, sheet in sheets.items() if (start := _header_line(sheet, keys)) is not None}
    if not starts:
        raise _no_header(path, [cells for sheet in sheets.values() for cells in sheet[:5]], keys)
    title, *others = starts
    start, page = starts[title], values[title]
    for cell in (cell for line in formulas[title].iter_rows(min_row=start + 1) for cell in line):
        saved = page[cell.coordinate]
        if cell.data_type == "f" and saved.value is None and saved.data_type == "n":
            raise InputError(
                f"sweep.rows: cell {cell.coordinate} of {path.name} is a formula with no saved value. "
                "Open the workbook in a spreadsheet program, and save it."
            )
    findings = [
        Finding.warning(
            f'Only the sheet "{title}" of {path.name} was read, not "{other}".',
            "To run that one, move it to the front.",
            code="sheet-unread",
            subject=path.name,
        )
        for other in others
    ]
    if any(line.hidden for line in page.row_dimensions.values()):
        findings.append(
            Finding.warning(
                f"{path.name} has hidden rows. They are run with the rest.",
                "Delete those that are not meant.",
                code="hidden-rows",
                subject=path.name,
            )
        )
    return sheets[title][start:], start, findings


def _cells(page: Any) -> Sheet:
    sheet = [[_text(cell) for cell in line] for line in page.iter_rows(min_row=1, min_col=1)]
    for merged in page.merged_cells.ranges:  # a value that spans rows is meant for each of them
        for line in sheet[merged.min_row : merged.max_row]:
            line[merged.min_col - 1] = sheet[merged.min_row - 1][merged.min_col - 1]
    return sheet


def _text(cell: Any) -> str:
    if isinstance(cell.value, bool) or not isinstance(cell.value, int | float):
        return "" if cell.value is None else str(cell.value)
    is_percentage = "%" in re.sub(r'"[^"]*"|\\.', "", cell.number_format)  # 2 % is stored as 0.02
    return f"{cell.value * 100:.15g} %" if is_percentage else f"{cell.value:.15g}"
