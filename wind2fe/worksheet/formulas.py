"""The working of a step, written as text: `0.925 * (1 + 1.7 * gQ * Iz * Q) / (1 + 1.7 * gv * Iz)`.

A symbol that is no plain name stands in backticks, as `B/s` does. A constant with a unit stands in square brackets and
in SI units, as [10 m] does, so that the formula holds in any consistent units. The calculation itself is in Python:
a formula only shows it, and is held against it.
"""

import ast
import functools
import math
import operator
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

FUNCTIONS: dict[str, Callable[..., float]] = {
    "sqrt": math.sqrt, "exp": math.exp, "ln": math.log, "log10": math.log10, "min": min, "max": max, "abs": abs,
}  # fmt: skip
_OPERATORS: dict[type, Callable[[Any, Any], Any]] = {
    ast.Add: operator.add, ast.Sub: operator.sub, ast.Mult: operator.mul, ast.Div: operator.truediv, ast.Pow: math.pow,
}  # fmt: skip
_TERM = re.compile(r"\[[^\]]+\]|`[^`]+`|(?<![\w.])[^\W\d][\w\u0304]*(?:,\w+)*")


@dataclass(frozen=True)
class Operand:
    """A number that is put into a formula. A constant has no symbol."""

    symbol: str
    value: float
    kind: str = ""

    def __float__(self) -> float:
        return float(self.value)


@functools.cache
def parse(formula: str) -> tuple[ast.expr, tuple[str, ...]]:
    """The tree, and its symbols and constants. In the tree they are called _0, _1 and so on."""
    terms: list[str] = []

    def numbered(match: re.Match[str]) -> str:
        term = match[0].strip("`")
        if term in FUNCTIONS or term == "π":
            return term
        if term not in terms:
            terms.append(term)
        return f"_{terms.index(term)}"

    return ast.parse(_TERM.sub(numbered, formula).replace("^", "**"), mode="eval").body, tuple(terms)


def constant(term: str) -> Operand:
    value, _, kind = term.strip("[]").partition(" ")
    return Operand("", float(value), kind)


def evaluate(formula: str, operands: Sequence[Operand]) -> float:
    def value_of(node: ast.expr) -> float:
        if isinstance(node, ast.BinOp):
            return float(_OPERATORS[type(node.op)](value_of(node.left), value_of(node.right)))
        if isinstance(node, ast.UnaryOp):
            return -value_of(node.operand)
        if isinstance(node, ast.Call):
            return FUNCTIONS[ast.unparse(node.func)](*map(value_of, node.args))
        if isinstance(node, ast.Name):
            return math.pi if node.id == "π" else float(operands[int(node.id[1:])])
        return float(ast.literal_eval(node))

    return value_of(parse(formula)[0])


def with_numbers(formula: str, operands: Sequence[Operand]) -> str:
    """The same text, with each symbol's value in SI units."""
    values = dict(zip(parse(formula)[1], operands, strict=True))

    def number(match: re.Match[str]) -> str:
        operand = values.get(match[0].strip("`"))
        if operand is None:
            return match[0]
        return f"({operand.value:.7g})" if operand.value < 0 else f"{operand.value:.7g}"

    return _TERM.sub(number, formula)
