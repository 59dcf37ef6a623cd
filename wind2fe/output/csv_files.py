"""Tables as CSV, in the engineering units that their headings name."""

import csv
import io
from collections.abc import Iterable, Iterator, Sequence
from itertools import compress
from pathlib import Path
from typing import Any

import numpy as np

from wind2fe.arrays import Array, Mask
from wind2fe.checks.storeys import Storeys
from wind2fe.model.response import MEMBER_FORCES, Extremes, Response
from wind2fe.output.folder import file_names
from wind2fe.output.table import FORCE_KINDS, REACTIONS
from wind2fe.output.tables import STOREY_KINDS
from wind2fe.results import SUMMARY_KINDS, BaseReaction, Result, WindResult
from wind2fe.schema.units import Display

Columns = dict[str, Sequence[Any] | Array]
ROUND_OFF = 1e-20
"""Of the largest value in an envelope. A smaller one is what the probes left behind, and is written as zero."""


def as_text(value: object) -> object:
    """Keeps a spreadsheet from running a user's text as a formula."""
    return f"'{value}" if isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@")) else value


def write_csv(path: Path, headings: Iterable[str], rows: Iterable[Iterable[object]]) -> None:
    """Users' text must have been through `as_text`."""
    _save(path, headings, _lines(rows))


def _lines(rows: Iterable[Iterable[object]]) -> str:
    buffer = io.StringIO()
    csv.writer(buffer).writerows(rows)
    return buffer.getvalue()


def _save(path: Path, headings: Iterable[str], body: str) -> None:
    text = _lines([[as_text(heading.replace("·", "*").replace("²", "^2")) for heading in headings]]) + body
    path.write_text(text, encoding="ascii" if text.isascii() else "utf-8-sig", newline="")  # the mark is for Excel


def _write_columns(path: Path, columns: Columns) -> None:
    rows = map(",".join, zip(*map(_cells, columns.values()), strict=True))
    _save(path, columns, "\r\n".join([*rows, ""]))


def _cells(column: Sequence[Any] | Array) -> list[str]:
    """Most values repeat, so each is formatted once. That is several times quicker than the csv module."""
    if isinstance(column, np.ndarray):
        distinct, places = np.unique(column + 0.0, return_inverse=True)
        texts = np.array([f"{value:.7g}" for value in distinct.tolist()], dtype=object)
        texts[np.isnan(distinct)] = ""
        cells: list[str] = texts[places].tolist()
        return cells
    if column and isinstance(column[0], str):
        quoted = {text: _lines([[text, ""]]).removesuffix(",\r\n") for text in set(column)}
        return list(map(quoted.__getitem__, column))
    return list(map(str, column))


def _scaled(display: Display, names: Iterable[str], kinds: Iterable[str], values: Array) -> Columns:
    table = values.reshape(-1, values.shape[-1]).T
    return {
        display.heading(name, kind): column * display.scale(kind)
        for name, kind, column in zip(names, kinds, table, strict=True)
    }


def _extremes(
    display: Display, names: Sequence[str], kinds: Sequence[str], extremes: Extremes, loads: Sequence[str]
) -> Columns:
    columns: Columns = {}
    names_of_loads = np.array(loads, dtype=object)
    least = ROUND_OFF * np.abs(np.nan_to_num([extremes.high, extremes.low])).max(initial=0)
    for index, (name, kind) in enumerate(zip(names, kinds, strict=True)):
        for side, values, by in (("max", extremes.high, extremes.high_by), ("min", extremes.low, extremes.low_by)):
            column = values[..., index].ravel()
            columns[display.heading(f"{name} {side}", kind)] = column * (abs(column) > least) * display.scale(kind)
            columns[f"{name} {side} by"] = np.where(
                np.isnan(column), "", names_of_loads[by[..., index].ravel()]
            ).tolist()
    return columns


def _storeys(display: Display, cases: Sequence[str], tables: Sequence[Storeys]) -> Columns:
    values = np.array([np.transpose([getattr(table, name) for name in STOREY_KINDS]) for table in tables])
    count = values.shape[1]
    labels: Columns = {"case": np.repeat(cases, count).tolist(), "floor": list(range(count)) * len(cases)}
    return labels | _scaled(display, STOREY_KINDS, STOREY_KINDS.values(), values)


def _only(columns: Columns, rows: Mask) -> Columns:
    return {
        name: column[rows] if isinstance(column, np.ndarray) else list(compress(column, rows))
        for name, column in columns.items()
    }


def _wind_tables(result: Result, wind: WindResult) -> Iterator[tuple[str, Columns]]:
    model = result.model
    display = Display(result.units)
    names = [case.name for case in wind.cases]
    supports: Columns = {"node": model.tags[model.supports].tolist()}
    members: Columns = {"element": np.repeat(model.lines.tags, 2).tolist(), "end": ["i", "j"] * len(model.lines.tags)}

    def by_case(count: int) -> Columns:
        return {"case": np.repeat(names, count).tolist()}

    kinds = SUMMARY_KINDS | {"max_displacement": "mm", "roof_uplift": "N"}
    figures = np.array([[*case.figures.values(), case.max_displacement, case.roof_uplift] for case in wind.cases])
    yield "cases", by_case(1) | _scaled(display, kinds, kinds.values(), figures)
    checks: Columns = {"check": [as_text(one.name) for one in wind.checks]}
    checks["ratio"] = np.array([one.ratio for one in wind.checks], dtype=float)
    for key in ("passed", "case", "element", "clause", "reason", "structure"):
        checks[key] = ["" if getattr(one, key) is None else str(getattr(one, key)) for one in wind.checks]
    checks["structure"] = [as_text(name) for name in checks["structure"]]
    yield "checks", checks
    if wind.utilisation is not None:
        yield "utilisation", {"element": model.lines.tags.tolist(), "utilisation": wind.utilisation}
    if totals := wind.base_reactions:
        labels: Columns = {key: [getattr(one, key) for one in totals] for key in ("combination", "limit", "case")}
        kinds = BaseReaction.KINDS | dict(zip(REACTIONS, FORCE_KINDS, strict=True))
        figures = np.array([[*one.figures(model), *one.reaction] for one in totals])
        yield "base_reactions", labels | _scaled(display, kinds, kinds.values(), figures)
    reactions = _scaled(display, REACTIONS, FORCE_KINDS, np.array([case.response.reactions for case in wind.cases]))
    yield "reactions", by_case(len(model.supports)) | {"node": list(supports["node"]) * len(names)} | reactions
    if result.site.building:
        yield "storeys", _storeys(display, names, [case.storeys for case in wind.cases if case.storeys])
    for block, stem in zip(wind.cases[0].blocks, file_names(wind.cases[0].blocks, "storeys_"), strict=True):
        yield stem, _storeys(display, names, [case.blocks[block] for case in wind.cases])
    for kind, envelope in wind.envelopes.items():
        forces = _extremes(display, MEMBER_FORCES, FORCE_KINDS, envelope.member_forces, envelope.names)
        in_spans = _extremes(
            display, ["My in span", "Mz in span"], FORCE_KINDS[4:], envelope.span_forces[4:], envelope.names
        )
        if envelope.stresses and envelope.shear_stress and envelope.von_mises:
            stresses = _extremes(
                display, ("stress", "torsional stress"), ("MPa", "MPa"), envelope.stresses, envelope.names
            )
            for name, more in (("shear stress", envelope.shear_stress), ("von Mises", envelope.von_mises)):
                stresses |= _extremes(display, [name], ["MPa"], more[None], envelope.names)
            forces |= {name: column for name, column in stresses.items() if " max" in name}
        yield f"envelope_{kind}_members", members | forces | in_spans
        yield (
            f"envelope_{kind}_reactions",
            supports | _extremes(display, REACTIONS, FORCE_KINDS, envelope.reactions, envelope.names),
        )
    moved = wind.envelopes["wind"]
    is_own = np.asarray(model.dofs.any(axis=1))  # unlike the nodes of other structures
    columns = {"node": model.tags.tolist()} | _extremes(
        display, ("ux", "uy", "uz"), ("mm",) * 3, moved.displacements, moved.names
    )
    yield "envelope_wind_displacements", _only(columns, is_own)
    for buffeting in wind.buffeting:
        columns = dict(members)
        for figure in ("mean", "background", "resonant", "rms", "peak"):
            columns |= _scaled(
                display,
                (f"{name} {figure}" for name in MEMBER_FORCES),
                FORCE_KINDS,
                buffeting.response(figure).member_forces,
            )
        factors = Response(model, buffeting.field.factor).member_forces.reshape(-1, 6).T.tolist()
        columns |= {
            f"{name} GLF": [f"{value:.4g}" if abs(value) > 0 else "" for value in column]
            for name, column in zip(MEMBER_FORCES, factors, strict=True)
        }
        yield f"statistics_{buffeting.label.replace(' ', '_')}", columns


def write_wind_tables(result: Result, wind: WindResult, folder: Path) -> None:
    for name, columns in _wind_tables(result, wind):
        _write_columns(folder / f"{name}.csv", columns)


def write_comparison(result: Result, path: Path) -> None:
    winds = list(result.winds.values())
    kinds = {"pressure": "Pa"} | SUMMARY_KINDS
    values = np.array([[wind.pressure, *(wind.summary[name] for name in SUMMARY_KINDS)] for wind in winds])
    factors = np.array([wind.basis.load_factor for wind in winds])
    display = Display(result.units)
    columns: Columns = {
        "wind": [as_text(wind.name) for wind in winds],
        "method": [wind.method for wind in winds],
        "level": [wind.basis.level for wind in winds],
        "averaging": [wind.basis.averaging for wind in winds],
        **_scaled(display, kinds, kinds.values(), values),
        "shear ratio": values[:, 1] / (values[0, 1] or np.inf),
        "load factor": factors,
        **_scaled(
            display,
            (f"factored {name}" for name in list(kinds)[:4]),
            list(kinds.values())[:4],
            values[:, :4] * factors[:, None],
        ),
        "factored shear ratio": values[:, 1] * factors / (values[0, 1] * factors[0] or np.inf),
    }
    _write_columns(path, columns)
