"""The types of the values in an input table."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field
from pydantic_core import core_schema

from wind2fe.schema.text import parse_number, plain
from wind2fe.schema.units import to_si

MOST_DAMPING = 0.3
"""A bare number above this is more likely a percentage than a ratio."""


@dataclass(frozen=True)
class Dimension:
    """Marks a field as a quantity: read with its unit, held in `si`, displayed as `shown`."""

    si: str
    example: str
    sign: Literal["positive", "not negative", "any"] = "positive"
    shown: str = ""
    least: float = 1e-12
    most: float = 1e20
    """No structure lies outside these, in `si`. Beyond them lie overflow, and meshes that fill the memory."""

    def parse(self, value: object) -> float:
        number = to_si(value, self.si, self.example)
        if self.sign != "any" and (number < 0 or (number == 0 and self.sign == "positive")):
            allowed = "greater than zero" if self.sign == "positive" else "zero or greater than zero"
            raise ValueError(f'must be {allowed}, not "{value}"')
        if abs(number) > self.most:
            raise ValueError(f'"{value}" is too large: the limit is {self.most:g} {self.si}. Check its unit')
        if self.sign == "positive" and number < self.least:
            raise ValueError(f'"{value}" is too small: the limit is {self.least:g} {self.si}. Check its unit')
        return number

    def __get_pydantic_core_schema__(self, source: object, handler: object) -> core_schema.CoreSchema:
        return core_schema.no_info_plain_validator_function(self.parse)

    def __get_pydantic_json_schema__(self, schema: object, handler: object) -> dict[str, Any]:
        return {"type": "string", "examples": [f"1 {self.example}"]}


@dataclass(frozen=True)
class Usual:
    """Marks the values of a field that are met in practice, in SI units. Any other gets a warning, unless it is zero.

    Most values outside it are slips in a unit or a decimal. It must be wide, as a sound project gets no warning.
    """

    low: float
    high: float

    def __contains__(self, value: float) -> bool:
        return self.low <= value <= self.high


ON_ANY_MAP = Usual(-2e7, 2e7)
"""For a point in the model's axes, which may be a map's. The audit of the surfaces holds it against the model."""


def number(value: object) -> float:
    """A pure number, also as text, a fraction or a percentage."""
    if isinstance(value, str):
        text = plain(value)
        value = parse_number(text.strip("% ")) / (100 if "%" in text else 1)
    if isinstance(value, int) and abs(value) > 1e300:
        raise ValueError("is too large")
    if isinstance(value, bool) or not hasattr(value, "__float__") or not math.isfinite(value):
        raise ValueError("needs a plain number")
    return float(value)


def damping_ratio(value: object) -> float:
    ratio = number(value)
    if ratio > MOST_DAMPING and "%" not in plain(str(value)):
        raise ValueError(
            f'{ratio:g} is ambiguous: as a ratio it is {ratio:.0%} of critical. Write {{key}} = "{ratio:g} %"'
        )
    if not 0 < ratio < 1:
        raise ValueError(
            'must lie above zero, where resonance has no bound, and below 100 %. Write, for example, "1 %"'
        )
    return ratio


def _listed(value: object) -> object:
    return value if isinstance(value, list | tuple) else [value]


def _tags(value: object) -> object:
    """One tag or many, where "5-8" stands for a range."""
    tags: list[object] = []
    for item in value if isinstance(value, Iterable) and not isinstance(value, str) else [value]:
        span = re.fullmatch(r"(\d+) ?- ?(\d+)", plain(str(item)))
        if span and not 0 <= int(span[2]) - int(span[1]) < 10**7:
            raise ValueError(f'"{item}" is not a range of tags, such as "1-40"')
        tags += range(int(span[1]), int(span[2]) + 1) if span else [item]
    return tags


AS_NUMBER = BeforeValidator(number, json_schema_input_type=float | str)
OneOrMore = BeforeValidator(_listed, json_schema_input_type=Any)
Factor = Annotated[float, Field(gt=0, le=1000), AS_NUMBER]
Number = Annotated[float, Field(ge=0, le=1e6), AS_NUMBER]
Share = Annotated[float, Field(ge=0, le=1), AS_NUMBER]
Fraction = Annotated[float, Field(gt=0, le=1), AS_NUMBER]
Count = Annotated[int, Field(ge=1), AS_NUMBER]
Whole = Annotated[int, Field(ge=0), AS_NUMBER]
Tags = Annotated[tuple[Whole, ...], BeforeValidator(_tags, json_schema_input_type=Any)]
Damping = Annotated[float, BeforeValidator(damping_ratio, json_schema_input_type=float | str), Usual(0.001, 0.1)]
Length = Annotated[float, Dimension("m", "m", least=1e-6, most=5e4)]
Distance = Annotated[float, Dimension("m", "m", "not negative", most=5e3)]
Coordinate = Annotated[float, Dimension("m", "m", "any", most=1e8)]
Size = Annotated[float, Dimension("m", "mm", shown="mm", least=1e-4, most=200)]
Area = Annotated[float, Dimension("m^2", "m^2", "not negative", most=1e6)]
Speed = Annotated[float, Dimension("m/s", "m/s", least=1e-3, most=340)]
Frequency = Annotated[float, Dimension("Hz", "Hz", least=1e-3, most=1e9)]
Duration = Annotated[float, Dimension("s", "s", least=1e-6, most=1e6)]
Angle = Annotated[float, Dimension("deg", "deg", "any", most=3600)]
Pressure = Annotated[float, Dimension("Pa", "kPa", "not negative", most=1e7)]
Stress = Annotated[float, Dimension("Pa", "MPa", shown="MPa", least=1e5)]
Density = Annotated[float, Dimension("kg/m^3", "kg/m^3", most=1e6)]
