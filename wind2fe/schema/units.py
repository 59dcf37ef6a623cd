"""Units at the edges: reading quantities, a model's unit system, and engineering units for display."""

import functools
import math
import re
from dataclasses import dataclass
from typing import Any, Literal

from wind2fe.errors import InputError
from wind2fe.schema.text import NUMBER, parse_number, plain

GRAVITY = 9.80665
FOOT = 0.3048
INCH = 0.0254
POUND = 4.4482216152605
MPH = 0.44704
PSF = POUND / FOOT**2

# Looked up in lower case, so that MPA is not refused and Mm is not a megametre.
_SPELLINGS = {name.lower(): name for name in ("N", "kN", "MN", "GN", "daN", "Pa", "kPa", "MPa", "GPa", "Hz")} | {
    "kph": "(km/h)", "kmh": "(km/h)", "kmph": "(km/h)", "mps": "(m/s)", "fps": "(ft/s)", "kt": "knot", "kts": "knot",
    "nm": "(N*m)", "knm": "(kN*m)", "mnm": "(MN*m)", "lbs": "lb", "k": "kip", "tf": "(1000*kgf)", "hrs": "h",
    "متر": "m", "م": "m", "ثانیه": "s", "ثا": "s",
}  # fmt: skip
_INCHES = r"(?:in|inch|inches|\"|'')\.?"
_FEET_AND_INCHES = re.compile(rf"([+-]?)(\d+) ?(?:ft\.?|feet|foot|')[ ,-]*({NUMBER}) ?(?:{_INCHES})?", re.IGNORECASE)
_HYPHENED_FRACTION = re.compile(rf"(?<=\d)-(?=\d+/\d+ ?(?:{_INCHES})?$)", re.IGNORECASE)  # as in 2-1/2"


# Loading all of pint's units takes 25 times as long as these, in every process and sweep worker, so they are tried
# first. A test holds the two sets together.
_USUAL = """
    kilo- = 1e3 = k-; mega- = 1e6 = M-; giga- = 1e9 = G-; centi- = 1e-2 = c-; milli- = 1e-3 = m-
    meter = [length] = m = metre; second = [time] = s = sec; gram = [mass] = g; radian = [] = rad
    minute = 60 s = min; hour = 60 min = h = hr; hertz = 1 / s = Hz; degree = 0.017453292519943295 rad = deg
    newton = kg * m / s**2 = N; pascal = N / m**2 = Pa; inch = 0.0254 m = in; foot = 12 inch = ft = feet
    pound = 0.45359237 kg = lb; lbf = 9.80665 lb * m / s**2; kip = 1000 lbf; psi = lbf / inch**2; ksi = 1000 psi
    mph = 5280 ft / hour
"""
_OWN = "psf = lbf/ft**2; plf = lbf/ft; pcf = lbf/ft**3; ksf = kip/ft**2; klf = kip/ft"


@functools.cache
def _registry(whole: bool) -> Any:
    import pint

    registry: Any = pint.UnitRegistry() if whole else pint.UnitRegistry(None)
    registry.load_definitions([line.strip() for line in re.split("[;\n]", _OWN if whole else _USUAL + _OWN)])
    return registry


def _one(unit: str) -> Any:
    try:
        return _registry(False).Quantity(f"1.0 * {unit}")
    except Exception:
        return _registry(True).Quantity(f"1.0 * {unit}")


def to_si(value: object, si_unit: str, example: str) -> float:
    """A text such as "12 ft 6 in", or a pint quantity, as a number of `si_unit`."""
    if hasattr(value, "magnitude") and hasattr(value, "units"):
        value = f"{float(value.magnitude)!r} {value.units:D}"
    if isinstance(value, bool) or not isinstance(value, str | int | float):
        raise ValueError(f'needs a number with its unit, such as "1 {example}"')
    text = _as_inches(plain(str(value)))
    parts = re.fullmatch(rf"({NUMBER}) ?(.*)", text)
    if not parts:
        raise ValueError(f'"{text}" is not a number with a unit, such as "1 {example}"')
    if not parts[2]:
        raise ValueError(f'needs a unit. Write, for example, {{key}} = "{text} {example}"')
    number = parse_number(parts[1]) * _factor(parts[2], si_unit, example)
    if not math.isfinite(number):
        raise ValueError(f'"{text}" is too large')
    return number


def _as_inches(text: str) -> str:
    """Feet and inches as drawings write them, such as 49'-2-1/2", as inches. Any other text stays."""
    text = _HYPHENED_FRACTION.sub(" ", text)
    both = _FEET_AND_INCHES.fullmatch(text)
    if not both or re.fullmatch(NUMBER, text):  # 1'000 is a thousand in Switzerland
        return text
    sign, feet, inches = both.groups()
    return f"{sign}{12 * int(feet) + parse_number(inches)!r} in"


@functools.cache
def _factor(unit: str, si_unit: str, example: str) -> float:
    if unit == si_unit:  # spares the import of pint
        return 1.0
    words = {"'": "ft", '"': "in", "''": "in", "°": "deg"}.get(unit, unit).lower().rstrip(".")
    words = re.sub(r"^(m|km|ft)(s|h)\^?-1$", r"\1/\2", words)  # ms-1 is not one per millisecond
    if si_unit == "m/s" and re.fullmatch(r"m ?(/|per) ?(h|hrs?|hours?)|m[ .·*](h|hr)\^?-1|m\.p\.h", words):
        raise ValueError(f'"{unit}" is ambiguous: it reads as metres per hour. Write mph, km/h or m/s')
    if re.search(r"(?<![a-z])tons?(?![a-z])", words):
        raise ValueError('"ton" is ambiguous: it may be 1000 kg, 2000 lb or 2240 lb. Write tonne, kg, lb or kip')
    words = re.sub(r"(?<=[a-z])[-.·⋅×](?=[a-z])", "*", words)
    words = re.sub(r"(?<=[a-z])(-?\d)", r"^\1", words).replace("**", "^")
    wrong = ValueError(f'"{unit}" is not a unit of the same kind as {example}')
    # pint takes angles as pure numbers, so it would read 1 rad/s as 1 Hz.
    if re.search(r"\d", re.sub(r"\^-?\d(?![\d^])|^1/", "", words)) or (
        si_unit == "Hz" and re.search("rad|rp|deg", words)
    ):
        raise wrong
    if si_unit == "deg" and not re.fullmatch(r"deg(rees?)?|rad(ians?)?", words):
        raise wrong
    try:
        one = _one(re.sub(r"[^\W\d]+", lambda w: _SPELLINGS.get(w[0], w[0]), words))
    except Exception:  # pint's parser raises many kinds
        raise ValueError(f'"{unit}" is not a known unit. Use, for example, {example}') from None
    readings = [one]
    if re.search(r"\b(lbs?|pounds?|psf|pcf|plf)\b", words):  # US practice: a pound is a mass or its weight
        gravity = type(one)(GRAVITY, "m/s^2")
        readings += [one * gravity, one / gravity]
    for reading in readings:
        if reading.is_compatible_with(si_unit):
            return float(reading.to(si_unit).magnitude)
    raise wrong


@dataclass(frozen=True)
class ModelUnits:
    """The consistent units of an OpenSees model, in newtons and metres. Time is in seconds."""

    name: str
    force: float
    length: float

    @classmethod
    def parse(cls, name: str) -> "ModelUnits":
        words = [word for word in re.split(r"[-_,*·/ ]+", plain(name)) if word.lower() not in ("s", "sec", "")]
        problem = ""
        for force, length in (words, words[::-1]) if len(words) == 2 else ():
            try:
                return cls(f"{force}-{length}", _factor(force, "N", "kN"), _factor(length, "m", "m"))
            except ValueError as error:
                problem = problem or f" ({error})"
        raise InputError(f'units: "{name}" is not a force and a length{problem}. Write "kN-m", "N-mm" or "kip-in".')

    @property
    def mass(self) -> float:
        return self.force / self.length

    @property
    def loads(self) -> tuple[float, ...]:
        """The units of a node's three forces and three moments."""
        return (self.force,) * 3 + (self.force * self.length,) * 3

    @property
    def motions(self) -> tuple[float, ...]:
        return (self.length,) * 3 + (1.0,) * 3


YEAR = 365.25 * 86400
System = Literal["SI", "US"]
_ENGINEERING: dict[str, tuple[tuple[str, float], tuple[str, float]]] = {
    "m": (("m", 1), ("ft", FOOT)),
    "mm": (("mm", 1e-3), ("in", INCH)),
    "m^2": (("m²", 1), ("ft²", FOOT**2)),
    "mm^2": (("mm²", 1e-6), ("in²", INCH**2)),
    "mm^3": (("mm³", 1e-9), ("in³", INCH**3)),
    "mm^4": (("mm⁴", 1e-12), ("in⁴", INCH**4)),
    "m/s": (("m/s", 1), ("mph", MPH)),
    "m/s^2": (("m/s²", 1), ("ft/s²", FOOT)),
    "N": (("kN", 1e3), ("kip", 1e3 * POUND)),
    "N*m": (("kN·m", 1e3), ("kip·ft", 1e3 * POUND * FOOT)),
    "N/m": (("kN/m", 1e3), ("kip/in", 1e3 * POUND / INCH)),
    "N/m,wind": (("kN/m", 1e3), ("lb/ft", POUND / FOOT)),
    "N*m/rad": (("kN·m/rad", 1e3), ("kip·ft/rad", 1e3 * POUND * FOOT)),
    "Pa": (("kPa", 1e3), ("psf", PSF)),
    "MPa": (("MPa", 1e6), ("ksi", 1e3 * POUND / INCH**2)),
    "kg": (("t", 1e3), ("kip", 1e3 * POUND / GRAVITY)),
    "kg*m^2": (("t·m²", 1e3), ("kip·ft²", 1e3 * POUND / GRAVITY * FOOT**2)),
    "years": (("years", YEAR),) * 2,
    "1/s^2": (("rad/s²", 1), ("rad/s²", 1)),
    "kg/m": (("kg/m", 1), ("lb/ft", POUND / GRAVITY / FOOT)),
    "kg/m^2": (("kg/m²", 1), ("lb/ft²", PSF / GRAVITY)),
    "kg/m^3": (("kg/m³", 1), ("lb/ft³", PSF / GRAVITY / FOOT)),
}


def si_unit(kind: str) -> str:
    """The unit in which a value of some kind is held."""
    return "Pa" if kind == "MPa" else kind.replace("mm", "m")


@dataclass(frozen=True)
class Display:
    """SI values in engineering units. The kinds "mm" and "MPa" stand for small lengths and stresses."""

    system: System = "SI"

    def unit(self, kind: str) -> str:
        return self._entry(kind)[0]

    def scale(self, kind: str) -> float:
        return 1 / self._entry(kind)[1]

    def number(self, value: float, kind: str = "") -> str:
        """Four significant figures, without an exponent in the usual range."""
        if math.isnan(value):
            return "missing"
        value *= self.scale(kind)
        return f"{value:.0f}" if 1e4 <= abs(value) < 1e10 else f"{value + 0.0:.4g}"

    def text(self, value: float, kind: str) -> str:
        return f"{self.number(value, kind)} {self.unit(kind)}".strip()

    def heading(self, name: str, kind: str) -> str:
        return f"{name} ({self.unit(kind)})" if self.unit(kind) else name

    def _entry(self, kind: str) -> tuple[str, float]:
        return _ENGINEERING[kind][self.system == "US"] if kind in _ENGINEERING else (kind, 1.0)
