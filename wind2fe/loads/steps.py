"""The record of a calculation. The report is printed from it, so the two cannot disagree."""

from dataclasses import dataclass, field, replace
from typing import SupportsFloat


@dataclass(frozen=True)
class Step:
    """A value in base SI, with the clause or formula that it comes from."""

    symbol: str
    value: float
    kind: str
    """The SI unit; or "mm" and "MPa" for a length or stress that is shown in small units."""
    clause: str
    meaning: str
    scope: str = ""
    """The direction or surface that it belongs to."""
    unconfirmed: bool = False
    """Whether it rests on a value that no source at hand confirms."""

    @property
    def unit(self) -> str:
        return {"mm": "m", "MPa": "Pa"}.get(self.kind, self.kind)


@dataclass(frozen=True)
class Sheet:
    """Collects steps and warnings, each once."""

    steps: list[Step] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    scope: str = ""
    used: set[tuple[str, str]] = field(default_factory=set)
    """The keys that have acted, each with its surface's name; a wind's own and the structure's have none."""

    def use(self, *keys: str, of: str = "") -> None:
        self.used.update((of, key) for key in keys)

    def about(self, scope: str) -> "Sheet":
        """The same sheet, for steps of a narrower scope."""
        return replace(self, scope=f"{self.scope}, {scope}" if self.scope else scope)

    def add(
        self, symbol: str, value: SupportsFloat, kind: str, clause: str, meaning: str, *, unconfirmed: bool = False
    ) -> float:
        # Opposite directions repeat a calculation, to within round-off.
        step = Step(symbol, float(f"{float(value):.12g}"), kind, clause, meaning, self.scope, unconfirmed)
        if step not in self.steps:
            self.steps.append(step)
        return float(value)

    def warn(self, text: str) -> None:
        if text not in self.warnings:
            self.warnings.append(text)
