"""The [fatigue] table."""

from typing import Annotated, Any, get_args

from pydantic import Field, PlainValidator

from wind2fe.codes.fatigue import Category
from wind2fe.schema import Factor, Fraction, Spec, Speed, Usual, choose, number
from wind2fe.schema.text import plain
from wind2fe.spectral.atmosphere import Terrain

CATEGORIES: dict[str, Category] = {"socket": "E'", "groove": "E", **{name: name for name in get_args(Category)}}
EUROCODE_CATEGORIES = (36, 160)


def _detail(value: object) -> str | float:
    names = tuple(CATEGORIES)
    if (chosen := choose(plain(str(value)).replace("′", "'").replace("’", "'"), names)) in names:
        return str(chosen)
    try:
        strength = number(value)
    except ValueError:
        strength = 0.0
    if not EUROCODE_CATEGORIES[0] <= strength <= EUROCODE_CATEGORIES[1]:
        raise ValueError(f"must be one of {', '.join(names)}, or a category of EN 1993-1-9 from 36 to 160")
    return strength


class Climate(Spec):
    """The everyday wind: a Weibull law of hourly means, alike from every direction."""

    mean: Annotated[Speed, Usual(1.5, 12)]
    """Over the year, at 10 m over open terrain."""
    shape: Annotated[Factor, Field(ge=1, le=4)] = 2.0
    terrain: Terrain | None = None
    """The site's. Default: that of a spectral wind, or else open."""


class FatigueOptions(Spec):
    detail: Annotated[str | float, PlainValidator(_detail, json_schema_input_type=Any)] = "socket"
    """Of the base weld: "socket", "groove", one of AASHTO's categories, or the number of one of EN 1993-1-9's."""
    importance: Annotated[Fraction, Usual(0.4, 1)] = 1.0
    """AASHTO's IF, on the natural gust."""
    climate: Climate | None = None
    """Without it, only the natural gust is checked."""
    life: Annotated[Factor, Usual(1, 200)] = 50.0
    """In years: the least that passes."""
