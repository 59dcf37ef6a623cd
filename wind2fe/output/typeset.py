"""Formulas as HTML that needs no script and no font, with their numbers in consistent units."""

import ast
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from markupsafe import Markup, escape

from wind2fe.schema.units import FOOT, INCH, MPH, POUND, Display, si_unit
from wind2fe.worksheet import formulas
from wind2fe.worksheet.formulas import Operand
from wind2fe.worksheet.steps import Step

_POWERS = {
    "m": (0, 1), "mm": (0, 1), "m^2": (0, 2), "m^3": (0, 3), "m^4": (0, 4), "1/m": (0, -1), "m/s": (0, 1),
    "m/s^2": (0, 1), "m^2/s": (0, 2), "N": (1, 0), "N*m": (1, 1), "N/m": (1, -1), "Pa": (1, -2), "MPa": (1, -2),
    "kg": (1, -1), "kg/m": (1, -2), "kg/m^3": (1, -4), "kg*m^2": (1, 1),
    "mm^2": (0, 2), "mm^3": (0, 3), "mm^4": (0, 4),
}  # fmt: skip
"""Of force and of length. Time is always in seconds."""
_NAMES = {
    "N/m²": "Pa", "kN/m²": "kPa", "N/mm²": "MPa", "lb/ft²": "psf", "kip/in²": "ksi",
}  # fmt: skip
_HEAD = re.compile(r"(ratio|cscd|GC|GLF|St|Sc|Re|Δ.|.\u0304?),?(.*)")
_RAISED = str.maketrans("234", "²³⁴")


@dataclass(frozen=True)
class Units:
    """A consistent set, in which a formula can be worked on a calculator with no conversion."""

    force: tuple[str, float]
    length: tuple[str, float]
    mass: str
    in_mph: bool = False
    """For US velocity pressures, whose constant is then in psf/mph²."""

    @classmethod
    def suited_to(cls, kinds: Iterable[str], display: Display) -> "Units":
        used = set(kinds)
        is_us = display.system == "US"
        if used & {"MPa", "mm^2", "mm^3", "mm^4"}:  # those of a section
            return cls(("kip", 1e3 * POUND), ("in", INCH), "kip·s²/in") if is_us else cls(("N", 1), ("mm", 1e-3), "t")
        if is_us and used <= {"N", "N*m", "m", ""}:
            return cls(("kip", 1e3 * POUND), ("ft", FOOT), "kip·s²/ft")
        if is_us:
            return cls(("lb", POUND), ("ft", FOOT), "slug", in_mph=used <= {"Pa", "kg/m^3", "m/s", ""})
        has_mass = any(kind.startswith("kg") for kind in used)
        return cls(("N", 1), ("m", 1), "kg") if has_mass else cls(("kN", 1e3), ("m", 1), "t")

    def of(self, kind: str) -> tuple[str, float]:
        """A kind's unit, and its size in SI."""
        if self.in_mph and kind in ("m/s", "kg/m^3"):
            return ("mph", MPH) if kind == "m/s" else ("psf/mph²", POUND / FOOT**2 / MPH**2)
        if kind not in _POWERS:
            return kind, 1.0
        names = {"N": self.force[0], "m": self.length[0], "kg": self.mass}
        plain = si_unit(kind).replace("Pa", "N/m^2")
        name = re.sub(r"kg|N|m", lambda unit: names[unit[0]], plain).replace("^", "").replace("*", "·")
        name = name.translate(_RAISED)
        force, length = _POWERS[kind]
        return _NAMES.get(name, name), self.force[1] ** force * self.length[1] ** length

    def quantity(self, value: float, kind: str) -> Markup:
        name, size = self.of(kind)
        figure = number(value / size)
        return Markup('{}<span class="unit">\u202f{}</span>').format(figure, name) if name else figure


def number(value: float) -> Markup:
    """Four significant figures. Very large and very small numbers get a power of ten."""
    value = float(f"{value:.4g}") + 0.0
    if value and not 1e-5 <= abs(value) < 1e7:
        digits, _, power = f"{value:.3e}".partition("e")
        return Markup("({:g}×10<sup>{}</sup>)").format(float(digits), int(power)).replace("-", "−")
    return Markup(f"{value:.9f}".rstrip("0").rstrip(".").replace("-", "−"))


def symbol(text: str) -> Markup:
    if text.endswith("²"):
        return symbol(text[:-1]) + "²"
    parts = _HEAD.fullmatch(text)
    if not parts or not parts[2] or "/" in text or "*" in text:
        return Markup("<var>{}</var>").format(text)
    return Markup("<var>{}<sub>{}</sub></var>").format(parts[1], parts[2])


def in_symbols(formula: str, units: Units) -> Markup:
    def term(text: str) -> Markup:
        if not text.startswith("["):
            return symbol(text)
        constant = formulas.constant(text)
        return units.quantity(constant.value, constant.kind)

    tree, terms = formulas.parse(formula)
    return _Writer(lambda index: (term(terms[index]), not terms[index].startswith("[")), " ").write(tree)


def working(step: Step, display: Display) -> Markup:
    """Symbol, formula, and the numbers put in; and their result, where its unit is not the one displayed."""
    if not step.formula:
        return symbol(step.symbol)
    units = Units.suited_to([step.kind, *(one.kind for one in step.operands)], display)

    def put_in(index: int) -> tuple[Markup, bool]:
        operand: Operand = step.operands[index]
        figure = units.quantity(operand.value, operand.kind)
        if operand.value < 0:
            return Markup("({})").format(figure), True
        return figure, not operand.kind

    numbers = _Writer(put_in, " × ").write(formulas.parse(step.formula)[0])
    line = symbol(step.symbol)
    if step.formula.replace(" ", "") != step.symbol:  # as a ratio such as B/s is
        line += " = " + in_symbols(step.formula, units)
    line += Markup(' <span class="numbers">= {}</span>').format(numbers)
    if units.of(step.kind)[0] != display.unit(step.kind):
        line += Markup(' <span class="result">= {}</span>').format(units.quantity(step.value, step.kind))
    return line


def _bracketed(inside: Markup) -> Markup:
    is_tall = "fraction" in inside
    return Markup('<span class="tall">(</span>{}<span class="tall">)</span>' if is_tall else "({})").format(inside)


@dataclass(frozen=True)
class _Writer:
    term: Callable[[int], tuple[Markup, bool]]
    """A term's HTML, and whether it can take a power without brackets."""
    times: str

    def write(self, node: ast.expr, inline: bool = False) -> Markup:
        """`inline` is for an exponent, which has no room for a built-up fraction."""
        if isinstance(node, ast.Name):
            return Markup("π") if node.id == "π" else self.term(int(node.id[1:]))[0]
        if isinstance(node, ast.UnaryOp):
            return "−" + self._factor(node.operand, inline)
        if isinstance(node, ast.Call):
            name = ast.unparse(node.func)
            inside = Markup(", ").join(self.write(one, inline) for one in node.args)
            shapes = {
                "sqrt": '<span class="root">√<span>{1}</span></span>',
                "abs": "|{1}|",
                "log10": "log<sub>10</sub>({1})",
            }
            return Markup(shapes.get(name, "{0}({1})")).format(name, inside)
        if isinstance(node, ast.BinOp):
            return self._operation(node, inline)
        return escape(ast.unparse(node))

    def _operation(self, node: ast.BinOp, inline: bool) -> Markup:
        left = node.left
        right = node.right
        if isinstance(node.op, ast.Pow):
            is_plain = isinstance(left, ast.Constant) or (
                isinstance(left, ast.Name) and (left.id == "π" or self.term(int(left.id[1:]))[1])
            )
            base = self.write(left, inline)
            return (base if is_plain else _bracketed(base)) + Markup("<sup>{}</sup>").format(self.write(right, True))
        if isinstance(node.op, ast.Div) and inline:
            below = self.write(right, True)
            return Markup("{}/({})" if isinstance(right, ast.BinOp) else "{}/{}").format(
                self._factor(left, True), below
            )
        if isinstance(node.op, ast.Div):
            return Markup('<span class="fraction"><span>{}</span><span>{}</span></span>').format(
                self.write(left), self.write(right)
            )
        if isinstance(node.op, ast.Mult):
            after = self._factor(right, inline)
            return self._factor(left, inline) + (" × " if after[0].isdigit() else self.times) + after
        if isinstance(node.op, ast.Sub):
            return self.write(left, inline) + " − " + self._factor(right, inline)
        return self.write(left, inline) + " + " + self.write(right, inline)

    def _factor(self, node: ast.expr, inline: bool) -> Markup:
        is_sum = isinstance(node, ast.BinOp) and isinstance(node.op, ast.Add | ast.Sub)
        return _bracketed(self.write(node, inline)) if is_sum else self.write(node, inline)
