"""The keys of the Eurocode wind methods."""

from collections.abc import Mapping
from typing import Annotated, Any, ClassVar, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from wind2fe.arrays import Array
from wind2fe.codes.en1991 import terrain as formulas
from wind2fe.codes.en1991.response import Annex
from wind2fe.codes.en1991.terrain import CATEGORIES, Category, Feature, WindProfile
from wind2fe.loads.wind import SERVICE_GUSTS, Wind
from wind2fe.schema import (
    Coordinate,
    Density,
    Factor,
    Fraction,
    Length,
    OneOrMore,
    Share,
    Spec,
    Speed,
    Usual,
)
from wind2fe.schema.fields import AS_NUMBER

GUST_OVER_MEAN = 1.43
"""A 3-second gust over a 10-minute mean, in open country."""
Coefficient = Annotated[float, Field(ge=-4, le=4), AS_NUMBER]
Suction = Annotated[float, Field(ge=-4, le=0), AS_NUMBER]
Years = Annotated[float, Field(ge=2, le=1e6), AS_NUMBER]


class Orography(Spec):
    feature: Feature
    height: Annotated[Length, Usual(2, 1e4)]
    """H."""
    upwind: Annotated[Length, Usual(2, 1e4)]
    """Lu: the length of the upwind slope."""
    downwind: Annotated[Length, Usual(2, 1e4)] | None = None
    """Ld, for a site behind the crest of a hill or a ridge."""
    distance: Annotated[Coordinate, Usual(-2e4, 2e4)] = 0.0
    """From the crest to the site; positive downwind."""

    @model_validator(mode="after")
    def _fits_feature(self) -> Self:
        if self.downwind and self.feature in ("cliff", "escarpment"):
            raise ValueError(f"downwind: a {self.feature} has no downwind slope. Remove it")
        if not self.downwind and self.distance > 0 and self.feature in ("hill", "ridge"):
            raise ValueError("downwind: is missing. A site behind the crest needs the length of that slope")
        return self


class Zones(Spec):
    """cpe,10 of the zones that it names."""

    a: Suction | None = None
    b: Suction | None = None
    c: Suction | None = None
    d: Factor | None = None
    e: Suction | None = None
    f: Suction | None = None
    g: Suction | None = None
    h: Suction | None = None
    i: Coefficient | None = None
    """On a flat roof it is taken with both signs."""
    j: Suction | None = None


class EurocodeSite(Wind):
    """The keys of section 4. Each default is the recommended value."""

    labels: ClassVar = {
        "z0": "roughness length",
        "lowest_height": "lowest height zmin",
        "gust_multiplier": "multiplier of Iv in qp",
        "cf": "force coefficient",
        "member_cf": "force coefficient of members",
        "cpi": "internal pressure coefficient",
        "cp_net": "net pressure coefficients of a wall",
    }

    terrain: Category
    return_period: Years = 50.0
    """In years."""
    probability_shape: Fraction = 0.2
    """K of cprob."""
    probability_exponent: Annotated[Factor, Usual(0.4, 1)] = 0.5
    """n of cprob."""
    direction_factor: Annotated[Factor, Usual(0.6, 1.2)] = 1.0
    season_factor: Annotated[Factor, Usual(0.6, 1.2)] = 1.0
    orography: Orography | None = None
    orography_factor: Annotated[Factor, Usual(1, 2)] | None = None
    """co at every height, in place of `orography`."""
    z0: Annotated[Length, Usual(0.001, 3)] | None = None
    """Default: the category's."""
    lowest_height: Annotated[Length, Usual(0.5, 20)] | None = None
    """zmin. Default: the category's."""
    terrain_factor: Annotated[Factor, Usual(0.12, 0.3)] | None = None
    """kr. Default: from z0."""
    turbulence_factor: Annotated[Factor, Usual(0.5, 1.5)] = 1.0
    """kI."""
    gust_multiplier: Annotated[Factor, Usual(5, 8)] = 7.0
    """The 7 of 1 + 7 Iv, in qp and in cs·cd."""
    air_density: Annotated[Density, Usual(0.7, 1.6)] = formulas.AIR_DENSITY

    @model_validator(mode="before")
    @classmethod
    def _category_as_text(cls, table: Any) -> Any:
        """Category 0 may be typed as a number. Other numbers are refused: national annexes count differently."""
        if isinstance(table, Mapping) and type(table.get("terrain")) is int and table["terrain"] == 0:
            return {**table, "terrain": "0"}
        return table

    @model_validator(mode="after")
    def _is_one_site(self) -> Self:
        if self.orography and self.orography_factor:
            raise ValueError("orography_factor: give either it or orography. Remove one")
        profile = self.profile
        if profile.z_min < 2 * profile.z0:
            raise ValueError("z0: must be under half of lowest_height. Check its unit, or raise lowest_height")
        return self

    @property
    def probability_factor(self) -> float:
        return formulas.probability_factor(self.return_period, self.probability_shape, self.probability_exponent)

    def _orography_at(self, z: Array) -> Array:
        if hill := self.orography:
            return formulas.orography_factor(z, hill.feature, hill.height, hill.upwind, hill.downwind, hill.distance)
        return np.full_like(z, self.orography_factor or 1.0)

    @property
    def profile(self) -> WindProfile:
        z0, z_min = CATEGORIES[self.terrain]
        z0 = self.z0 or z0
        return WindProfile(
            self.direction_factor * self.season_factor * self.probability_factor * self.speed,
            z0,
            self.lowest_height or z_min,
            self.terrain_factor or formulas.terrain_factor(z0),
            self._orography_at,
            self.turbulence_factor,
            self.air_density,
            self.gust_multiplier,
        )

    @property
    def site_in_words(self) -> str:
        words = f"terrain category {self.terrain}, {self.return_period:g} years"
        return f"{words}, on a {self.orography.feature}" if self.orography else words

    @property
    def gust_speed(self) -> float:
        return GUST_OVER_MEAN * self.speed

    def mean_speed(self, height: float) -> float:
        return float(self.profile.mean_speed(height))


class En1991Options(EurocodeSite):
    conditional_keys: ClassVar = (
        "probability_shape", "probability_exponent", "annex", "aerodynamic_damping", "reference_height", "cf",
        "member_cf", "eccentricity", "cp_net", "cpe", "cpi", "lack_of_correlation", "friction", "roughness_height",
        "end_effect",
    )  # fmt: skip

    method: Literal["en1991"] = "en1991"
    structural_factor: Annotated[Factor, Usual(0.6, 2.5)] | None = None
    """cs·cd. Default: calculated."""
    annex: Annex = "B"
    """The procedure for cs·cd and the acceleration."""
    aerodynamic_damping: bool = True
    service_speed: Annotated[Speed, SERVICE_GUSTS] | None = None
    """vb for drift, deflection and acceleration, with its factors. Default: that of the loads."""
    reference_height: Literal["strips", "top"] = "strips"
    """Of members and windward walls: ze by strips, or the top for all."""
    cf: Annotated[Factor, Usual(0.2, 4)] | None = None
    """Of a sign, in place of 1.8; or of a building, in place of its walls' pressures or its rectangle's value."""
    member_cf: Annotated[Factor, Usual(0.2, 4)] | None = None
    """Of all members, with its end effect."""
    eccentricity: Annotated[Share, Usual(0.05, 0.5)] = 0.25
    """Of the force on a sign, as a share of its width."""
    cp_net: Annotated[tuple[Factor, Factor, Factor, Factor], Usual(0.2, 4)] | None = None
    """Zones A to D of a low sign or a parapet."""
    cpe: Zones | None = None
    cpi: Annotated[tuple[Coefficient, ...], OneOrMore, Usual(-1.2, 0.8)] = ()
    """One value or more, each for a case. Default: from `openings`, or else +0.2 and -0.3."""
    lack_of_correlation: bool = True
    """Whether to reduce the sum of a building's windward and leeward forces."""
    friction: Annotated[Share, Usual(0.005, 0.1)] = 0.01
    """cfr: 0.01 smooth, 0.02 rough, 0.04 ribbed."""
    roughness_height: Annotated[Length, Usual(1e-6, 0.05)] | None = None
    """k of round members. Default: by their `roughness`."""
    end_effect: Annotated[Fraction, Usual(0.6, 1)] | None = None
    """ψλ of single members and slender buildings. Default: by their slenderness."""
