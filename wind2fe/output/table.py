"""A table of text, for the terminal, the report and the notebook."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from wind2fe.schema.units import Display

FORCE_KINDS = ("N",) * 3 + ("N*m",) * 3
REACTIONS = ("Fx", "Fy", "Fz", "Mx", "My", "Mz")
ROUND_OFF = 1e-7


@dataclass(frozen=True)
class Table:
    title: str
    headings: Sequence[str]
    rows: Sequence[Sequence[str]]
    numeric: range = range(0)
    """The columns that hold numbers."""
    notes: Sequence[str] = ()
    style: str = ""
    """Its class in the report: "steps", or "summed" if the last row is a total."""


def headed(structure: str, tables: Iterable[Table]) -> list[Table]:
    """With the name of a structure before each title, if it has one."""
    return [replace(table, title=f"{structure}. {table.title}") if structure else table for table in tables]


def numbers(display: Display, values: Iterable[float], kind: str, scale: float) -> list[str]:
    """Round-off, far below `scale`, is shown as zero."""
    return [display.number(0.0 if abs(value) <= ROUND_OFF * scale else value, kind) for value in values]


def capital(text: str) -> str:
    return text[:1].upper() + text[1:]
