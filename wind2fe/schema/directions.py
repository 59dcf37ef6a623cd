"""Horizontal directions as a project file gives them, and force coefficients by direction."""

import re
from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import BeforeValidator, PlainValidator

from wind2fe.schema import Factor, Usual
from wind2fe.schema.text import plain
from wind2fe.schema.units import to_si

EVERY_DIRECTION = "all"


def _direction(value: object) -> str | float:
    if axis := re.fullmatch(r"([+-]?) ?([xyz])", plain(str(value)).lower()):
        return (axis[1] or "+") + axis[2]
    return to_si(value, "deg", "deg")


def _direction_or_all(value: object) -> str | float:
    return EVERY_DIRECTION if value == EVERY_DIRECTION else _direction(value)


def _as_rows(value: object) -> object:
    if isinstance(value, Mapping):
        return list(value.items())
    return value if isinstance(value, list | tuple) else [(EVERY_DIRECTION, value)]


Direction = Annotated[str | float, PlainValidator(_direction, json_schema_input_type=str)]
"""An axis such as "+x", or a plan angle in degrees."""
_Row = tuple[Annotated[str | float, PlainValidator(_direction_or_all, json_schema_input_type=str)], Factor]
CoefficientByDirection = Annotated[tuple[_Row, ...], BeforeValidator(_as_rows, json_schema_input_type=Any)]
"""One number, or a table such as { "+x" = 0.9, "45 deg" = 1.4 }."""
USUAL_COEFFICIENT = Usual(0.2, 4)
