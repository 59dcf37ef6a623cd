"""A sweep's table, as CSV and as a plot."""

import contextlib
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import cycle
from pathlib import Path
from statistics import correlation

from wind2fe.output.csv_files import as_text, write_csv
from wind2fe.output.drawing import new_figure, plot_style, png
from wind2fe.output.folder import staged
from wind2fe.results import SUMMARY_KINDS
from wind2fe.schema.text import NUMBER, parse_number, plain
from wind2fe.schema.units import Display, System
from wind2fe.sweeps.jobs import Outcome
from wind2fe.sweeps.rows import Row

_KINDS = SUMMARY_KINDS | {
    "frequency": "Hz",
    "mass": "kg",
    "shear": "N",
    "mean_displacement": "mm",
    "pole_stress": "MPa",
}
_PLOTTED = ("frequency", *SUMMARY_KINDS, "gust_factor", "gust_loading_factor", "drift")


@dataclass(frozen=True)
class SweepRow:
    inputs: Row
    figures: dict[str, float]
    """In base SI units, such as "frequency" and "asce.base_shear". Empty if the row failed."""
    error: str
    warnings: tuple[str, ...]
    reused: bool
    """Whether an earlier run had already finished it."""

    @classmethod
    def of(cls, inputs: Row, outcome: Outcome) -> "SweepRow":
        return cls(
            inputs,
            outcome.get("figures", {}),
            outcome.get("error", ""),
            tuple(outcome.get("warnings", ())),
            "reused" in outcome,
        )


def _kind(figure: str) -> str:
    name = figure.rpartition(".")[2]
    return _KINDS.get(name) or _KINDS.get(name.partition("_")[0], "")


def write_table(rows: Sequence[SweepRow], units: System, target: Path) -> None:
    display = Display(units)
    keys = list(dict.fromkeys(key for row in rows for key in row.inputs))
    figures = list(dict.fromkeys(figure for row in rows for figure in row.figures))
    lines = [
        [
            number,
            *(as_text(row.inputs.get(key, "")) for key in keys),
            "failed" if row.error else "ok",
            *(
                f"{row.figures[name] * display.scale(_kind(name)):.7g}" if name in row.figures else ""
                for name in figures
            ),
            as_text(" ".join(row.error.split())),
            as_text(" | ".join(row.warnings)),
        ]
        for number, row in enumerate(rows, start=1)
    ]
    with staged(target, ".wind2fe-sweep.json") as folder:
        headings = [
            "row",
            *keys,
            "status",
            *(display.heading(name, _kind(name)) for name in figures),
            "error",
            "warnings",
        ]
        write_csv(folder / "sweep.csv", headings, lines)
        if figures:
            with plot_style():
                (folder / "sweep.png").write_bytes(
                    _plot([row for row in rows if not row.error], keys, figures, display)
                )


def _abscissa(rows: Sequence[SweepRow], keys: Sequence[str]) -> tuple[str, list[float]]:
    """The numeric input, in one unit throughout, that the overturning moment follows most closely."""
    best: tuple[float, str, list[float]] = (0.0, "row", list(range(1, len(rows) + 1)))
    for key in keys:
        cells = [re.fullmatch(rf"({NUMBER}) ?(.*)", plain(str(row.inputs.get(key, "")))) for row in rows]
        found = [(cell[1], cell[2]) for cell in cells if cell]
        if "." not in key or len(found) < len(rows) or len({unit for _, unit in found}) > 1:
            continue
        with contextlib.suppress(ValueError):  # also statistics' error for a constant input
            values = [parse_number(number) for number, _ in found]
            name = next(
                (name for name in rows[0].figures if name.endswith("overturning_moment")), next(iter(rows[0].figures))
            )
            strength = abs(correlation(values, [row.figures.get(name, 0.0) for row in rows]))
            unit = found[0][1]
            best = max(best, (strength, f"{key} ({unit})" if unit else key, values))
    return best[1], best[2]


def _plot(rows: Sequence[SweepRow], keys: Sequence[str], figures: Sequence[str], display: Display) -> bytes:
    label, places = _abscissa(rows, keys)
    panels = {name: [figure for figure in figures if figure.rpartition(".")[2] == name] for name in _PLOTTED}
    panels = {name: series for name, series in panels.items() if series}
    count = -(-len(panels) // 3)
    figure, axes = new_figure(count, 3, 2.7 * count)
    for one, (name, series) in zip(axes, panels.items(), strict=False):
        for column, marker in zip(series, cycle("ox+s^"), strict=False):
            values = [round(row.figures.get(column, math.nan) * display.scale(_kind(name)), 6) for row in rows]
            one.plot(places, values, marker, markersize=3.5, label=column.rpartition(".")[0][:30] or " ")
        one.set(xlabel=label, ylabel=display.heading(name.replace("_", " ").capitalize(), _kind(name)))
        if len(series) > 1:
            one.legend()
    for one in axes[len(panels) :]:
        one.set_axis_off()
    return png(figure)
