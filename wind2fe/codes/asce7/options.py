"""The keys of the ASCE 7 wind method."""

from collections.abc import Mapping
from typing import Annotated, ClassVar, Literal, Self

from pydantic import model_validator

from wind2fe.codes.asce7.editions import EDITIONS, Edition, Exposure
from wind2fe.codes.asce7.pressure import LOWEST_HEIGHT, Feature
from wind2fe.loads.wind import SERVICE_GUSTS, Wind
from wind2fe.schema import (
    Coordinate,
    Distance,
    Factor,
    Fraction,
    Frequency,
    Length,
    Pressure,
    Spec,
    Speed,
    Usual,
)


class Topography(Spec):
    feature: Feature
    height: Annotated[Length, Usual(2, 5000)]
    """H: above the upwind ground."""
    half_length: Annotated[Length, Usual(2, 5000)]
    """Lh: from the crest upwind to half the height."""
    distance: Annotated[Coordinate, Usual(-2e4, 2e4)] = 0.0
    """From the crest to the site; positive downwind."""


class Asce7Options(Wind):
    conditional_keys: ClassVar = (
        "risk_category", "hurricane", "frequency", "gust_height", "roof_reduction", "shear_centre_offset",
        "service_speed",
    )  # fmt: skip

    labels: ClassVar = {
        "kzt": "topographic factor Kzt",
        "kd": "directionality factor Kd",
        "hurricane": "hurricane-prone region",
        "lowest_height": "lowest height for Kz",
        "gust_height": "height in the gust factor",
        "roof_reduction": "roof suction reduced for area",
    }

    method: Literal["asce7-05", "asce7-10", "asce7-16", "asce7-22"]
    exposure: Exposure
    risk_category: Literal["I", "II", "III", "IV"] = "II"
    hurricane: bool = False
    """7-05 only: a hurricane-prone region."""
    elevation: Annotated[Coordinate, Usual(-450, 5500)] | None = None
    """7-16 and 7-22: of the ground above sea level, for Ke."""
    topography: Topography | None = None
    kzt: Annotated[Factor, Usual(1, 3.5)] | None = None
    kd: Annotated[Fraction, Usual(0.5, 1)] | None = None
    """Default: by the type of each surface."""
    lowest_height: Annotated[Length, Usual(0.5, 12)] = LOWEST_HEIGHT
    """Below it, Kz stays constant."""
    frequency: Annotated[Frequency, Usual(0.03, 50)] | None = None
    """Default: from the mode that governs each direction."""
    gust_factor: Annotated[Factor, Usual(0.5, 3)] | None = None
    """Default: calculated."""
    gust_height: Literal["panel", "overall"] = "panel"
    """Signs: the h of the gust factor."""
    minimum_pressure: Annotated[Pressure, Usual(100, 3000)] | None = None
    """Default: the edition's."""
    roof_reduction: bool = False
    """Whether to reduce the roof's Cp of -1.3 for its area."""
    shear_centre_offset: Annotated[Distance, Usual(0.01, 100)] | None = None
    """eR of a flexible building. Default: from the modes."""
    service_speed: Annotated[Speed, SERVICE_GUSTS] | None = None
    """For drift, deflection and acceleration. Default: the speed at which the edition's service combinations act."""

    @classmethod
    def positional(cls) -> tuple[str, ...]:
        return ("method",)

    @model_validator(mode="before")
    @classmethod
    def _short_method(cls, table: object) -> object:
        if isinstance(table, Mapping) and str(table.get("method")) in EDITIONS:
            return {**table, "method": f"asce{table['method']}"}
        return table

    @model_validator(mode="after")
    def _fits_edition(self) -> Self:
        if self.elevation is not None and not self.edition.has_ke:
            raise ValueError(f"elevation: ASCE {self.edition.name} has no elevation factor. Remove it, or use asce7-16")
        if self.kzt is not None and (self.topography or self.kzt < 1):
            raise ValueError("kzt: give either a value of at least 1, or topography")
        return self

    @property
    def edition(self) -> Edition:
        return EDITIONS[self.method.removeprefix("asce")]
