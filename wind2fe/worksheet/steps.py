"""The record of a calculation. The report is printed from it, so the two cannot disagree."""

import math
import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import SupportsFloat

from wind2fe.notebook import html_table
from wind2fe.schema.units import si_unit
from wind2fe.worksheet import formulas
from wind2fe.worksheet.findings import Finding, said_once, texts
from wind2fe.worksheet.formulas import Operand

AGREES = 1e-6
"""Of a step's value. Its formula repeats the calculation, so the two differ by round-off only."""


@dataclass(frozen=True)
class Step:
    """A value in base SI, with the clause that it comes from and, if it is calculated, its working."""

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
    formula: str = ""
    operands: tuple[Operand, ...] = ()
    """One for each of the formula's terms."""

    @property
    def unit(self) -> str:
        return si_unit(self.kind)

    @property
    def working(self) -> str:
        """The formula with the numbers put in, in base SI units."""
        return formulas.with_numbers(self.formula, self.operands) if self.formula else ""


class Steps(tuple[Step, ...]):
    def _repr_html_(self) -> str:
        rows = [(one.scope, one.symbol, one.formula, one.value, one.unit, one.meaning, one.clause) for one in self]
        return html_table(("Of", "Symbol", "Formula", "Value", "Unit", "Meaning", "Source"), rows)


@dataclass(frozen=True)
class Column:
    symbol: str
    kind: str
    values: tuple[float, ...]
    formula: str = ""
    """In the symbols of the other columns."""
    is_summed: bool = False

    @classmethod
    def of(cls, symbol: str, kind: str, values: Iterable[float], formula: str = "", summed: bool = False) -> "Column":
        return cls(symbol, kind, tuple(map(_rounded, values)), formula, summed)


@dataclass(frozen=True)
class Tally:
    """A sum over strips, storeys or zones, with a row for each."""

    title: str
    labels: tuple[str, ...]
    columns: tuple[Column, ...]
    note: str
    scope: str


@dataclass(frozen=True)
class Sheet:
    """Collects steps, tallies and findings, each once."""

    steps: list[Step] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    scope: str = ""
    used: set[tuple[str, str]] = field(default_factory=set)
    """The keys that have acted, each with its surface's name; a wind's own and the structure's have none."""
    tallies: list[Tally] = field(default_factory=list)
    is_scrap: bool = False
    """Whether it is for a calculation that is not shown, and so keeps no steps."""
    _latest: dict[tuple[str, str], Operand] = field(default_factory=dict)
    _outer_scopes: tuple[str, ...] = ()

    def use(self, *keys: str, of: str = "") -> None:
        self.used.update((of, key) for key in keys)

    def about(self, scope: str) -> "Sheet":
        """The same sheet, for steps of a narrower scope."""
        narrower = f"{self.scope}, {scope}" if self.scope else scope
        return replace(self, scope=narrower, _outer_scopes=(self.scope, *self._outer_scopes))

    def add(
        self,
        symbol: str,
        value: SupportsFloat,
        kind: str,
        clause: str,
        meaning: str,
        formula: str = "",
        *given: Operand,
        unconfirmed: bool = False,
    ) -> float:
        """Records a value, and returns it.

        The symbols of `formula` are those of `given`, or else of the latest steps in this scope or one around it.
        """
        if self.is_scrap:
            return float(value)
        step = Step(symbol, _rounded(value), kind, clause, meaning, self.scope, unconfirmed)
        if formula:
            step = self._with_working(step, formula, given)
        self._latest[self.scope, symbol] = Operand(symbol, step.value, kind)
        if step not in self.steps:
            self.steps.append(step)
        return float(value)

    def tabulate(self, title: str, labels: Iterable[str], columns: Iterable[Column], note: str = "") -> None:
        self.tallies.append(Tally(title, tuple(labels), tuple(columns), note, self.scope))

    def warn(
        self, text: str, advice: str = "", *, code: str = "method", subject: str = "", severity: float | None = None
    ) -> None:
        """Records something that the engineer must act on. `Finding` explains the arguments."""
        self.findings.append(Finding.warning(text, advice, code=code, subject=subject, severity=severity))

    def note(self, text: str, advice: str, *, code: str, subject: str, severity: float | None = None) -> None:
        """Records an assumption or a limit, for the report."""
        self.findings.append(Finding.note(text, advice, code=code, subject=subject, severity=severity))

    @property
    def warnings(self) -> list[str]:
        return list(texts(said_once(self.findings), "warning"))

    def _with_working(self, step: Step, formula: str, given: Sequence[Operand]) -> Step:
        """A formula that does not give the step's value is never printed."""
        try:
            operands = tuple(self._operand(term, given) for term in formulas.parse(formula)[1])
            found: float | str = formulas.evaluate(formula, operands)
        except (ArithmeticError, LookupError, ValueError) as error:
            found = repr(error)
        if isinstance(found, float) and math.isclose(found, step.value, rel_tol=AGREES, abs_tol=1e-9):
            return replace(step, formula=formula, operands=operands)
        disagreement = f"The formula of {step.symbol}, {formula}, gives {found}, not {step.value:.6g}."
        if os.environ.get("WIND2FE_DEBUG"):
            raise AssertionError(disagreement)
        self.warn(disagreement, "Check that step by hand.", code="formula-disagrees", subject=step.symbol)
        return step

    def _operand(self, term: str, given: Sequence[Operand]) -> Operand:
        if term.startswith("["):
            return formulas.constant(term)
        for operand in given:
            if operand.symbol == term:
                return replace(operand, value=_rounded(operand.value))
        for scope in (self.scope, *self._outer_scopes):
            if (scope, term) in self._latest:
                return self._latest[scope, term]
        raise LookupError(term)


def _rounded(value: SupportsFloat) -> float:
    """Opposite directions repeat a calculation, to within round-off."""
    return float(f"{float(value):.12g}")
