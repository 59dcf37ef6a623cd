"""A sweep's table, as CSV and as a plot."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from wind2fe.notebook import html_table
from wind2fe.output.csv_files import as_text, write_csv
from wind2fe.output.drawing import plot_style, png
from wind2fe.output.folder import staged
from wind2fe.results import SUMMARY_KINDS
from wind2fe.schema.units import Display, System
from wind2fe.sweeps import plot
from wind2fe.sweeps.jobs import Outcome
from wind2fe.sweeps.keys import Row
from wind2fe.worksheet.findings import Finding, texts

_KINDS = SUMMARY_KINDS | {
    "frequency": "Hz",
    "mass": "kg",
    "shear": "N",
    "roof_uplift": "N",
    "max_displacement": "mm",
    "mean_displacement": "mm",
    "pole_stress": "MPa",
    "weld_life": "years",
    "anchors_life": "years",
    "amplitude": "mm",
    "critical_speed": "m/s",
}
_IN_SHORT = ("frequency", "base_shear", "overturning_moment", "max_displacement", "utilisation", "largest_ratio")


@dataclass(frozen=True)
class SweepRow:
    inputs: Row
    figures: dict[str, float]
    """In base SI units, such as "frequency" and "asce.base_shear". Empty if the row failed."""
    error: str
    findings: tuple[Finding, ...]
    reused: bool
    """Whether an earlier run had already finished it."""
    verdict: str = ""
    passed: bool | None = None
    """Whether no check fails. None if the row could not be analysed."""

    @classmethod
    def of(cls, inputs: Row, outcome: Outcome, on_input: Sequence[Finding]) -> "SweepRow":
        stored = [
            Finding(**fields | {"winds": tuple(fields["winds"]), "structures": tuple(fields["structures"])})
            for fields in outcome.get("findings", ())
        ]
        return cls(
            inputs,
            outcome.get("figures", {}),
            outcome.get("error", ""),
            (*on_input, *stored),
            "reused" in outcome,
            outcome.get("verdict", ""),
            outcome.get("passed"),
        )

    @property
    def warnings(self) -> tuple[str, ...]:
        return texts(self.findings, "warning")


class Sweep(list[SweepRow]):
    """The rows of a sweep. In Jupyter it shows as a short table."""

    units: System = "SI"

    @property
    def input_names(self) -> list[str]:
        return list(dict.fromkeys(key for row in self for key in row.inputs))

    @property
    def figure_names(self) -> list[str]:
        return list(dict.fromkeys(figure for row in self for figure in row.figures))

    def _repr_html_(self) -> str:
        display, keys = Display(self.units), self.input_names
        figures = [name for name in self.figure_names if name.rpartition(".")[2] in _IN_SHORT]
        lines = [
            [
                *(str(row.inputs.get(key, "")) for key in keys),
                *(display.number(row.figures[name], _kind(name)) if name in row.figures else "" for name in figures),
                row.error or (f"warnings: {len(row.warnings)}" if row.warnings else "ok"),
            ]
            for row in self
        ]
        return html_table([*keys, *(display.heading(name, _kind(name)) for name in figures), "status"], lines)


def _kind(figure: str) -> str:
    name = figure.rpartition(".")[2]
    if name.endswith("_ratio"):  # of a check, whose name may begin like another figure's
        return ""
    return _KINDS.get(name) or _KINDS.get(name.partition("_")[0], "")


def write_table(rows: Sweep, target: Path, source: Path) -> None:
    display, keys, figures = Display(rows.units), rows.input_names, rows.figure_names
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
            as_text(row.verdict),
        ]
        for number, row in enumerate(rows, start=1)
    ]
    with staged(target, ".wind2fe-sweep.json", source) as folder:
        headings = [
            "row",
            *keys,
            "status",
            *(display.heading(name, _kind(name)) for name in figures),
            "error",
            "warnings",
            "verdict",
        ]
        write_csv(folder / "sweep.csv", headings, lines)
        if solved := [row for row in rows if row.figures]:
            with plot_style():
                figure = plot.draw([row.inputs for row in solved], [row.figures for row in solved], display, _kind)
                (folder / "sweep.png").write_bytes(png(figure))
