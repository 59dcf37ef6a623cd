"""EN 1991-1-4, section 4 and Annex A.3: the wind at a site."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from wind2fe.arrays import Array

Category = Literal["0", "I", "II", "III", "IV"]
Feature = Literal["hill", "ridge", "cliff", "escarpment"]
CATEGORIES = {"0": (0.003, 1.0), "I": (0.01, 1.0), "II": (0.05, 2.0), "III": (0.3, 5.0), "IV": (1.0, 10.0)}
"""Table 4.1: z0 and zmin, in m."""
HIGHEST = 200.0
"""Metres: where the standard ends."""
AIR_DENSITY = 1.25
VISCOSITY = 15e-6
"""Kinematic, in m²/s."""


def probability_factor(return_period: float, shape: float = 0.2, exponent: float = 0.5) -> float:
    """cprob, Eq. 4.2.

    Args:
        return_period: In years: one over the annual probability p.
        shape: K.
        exponent: n.
    """

    def variate(probability: float) -> float:
        return 1 - shape * math.log(-math.log(1 - probability))

    return float((variate(1 / return_period) / variate(0.02)) ** exponent)


def terrain_factor(z0: float) -> float:
    """kr, Eq. 4.5, from the roughness length in m."""
    return float(0.19 * (z0 / 0.05) ** 0.07)


def orography_factor(
    z: ArrayLike, feature: Feature, height: float, upwind: float, downwind: float | None, distance: float
) -> Array:
    """co, Annex A.3. All lengths are in m.

    Args:
        z: Above the local ground.
        feature: A ridge counts as a hill, and an escarpment as a cliff.
        height: H.
        upwind: Lu, the length of the upwind slope.
        downwind: Ld, of a hill or a ridge.
        distance: x, from the crest; positive downwind.
    """
    slope = height / upwind
    effective = upwind if slope <= 0.3 else height / 0.3
    t = np.asarray(z, dtype=float) / effective
    at_crest = np.polyval([0.1552, -0.8575, 1.8133, -1.9115, 1.0124], t)
    if distance <= 0:
        s = at_crest * np.exp(np.polyval([0.3542, -1.0577, 2.6456], np.minimum(t, 2)) * distance / upwind)
        is_near = distance >= -1.5 * upwind
    elif feature in ("hill", "ridge"):
        if not downwind:
            raise ValueError("A hill or a ridge needs the length of its downwind slope.")
        s = at_crest * np.exp(np.polyval([-0.3056, 1.0212, -1.7637], np.minimum(t, 2)) * distance / downwind)
        is_near = distance <= 2 * downwind
    else:
        x = distance / effective
        s = at_crest + (_behind_cliff(t, max(x, 0.1)) - at_crest) * min(x / 0.1, 1)
        is_near = x <= 3.5
    s = np.where((t <= 2) & is_near & (slope >= 0.05), np.maximum(s, 0), 0)
    return np.asarray(1 + 2 * s * min(slope, 0.3))


def _behind_cliff(t: Array, x: float) -> Array:
    """s by Eqs. A.7 to A.10, with t = z/Le and x in units of Le."""
    w = np.log10(np.maximum(t, 0.1))
    a = np.polyval([-1.3420, -0.8222, 0.4609, -0.0791], w)
    b = np.polyval([-1.0196, -0.8910, 0.5343, -0.1156], w)
    c = np.polyval([0.8030, 0.4236, -0.5738, 0.1606], w)
    return np.asarray(a * math.log10(x) ** 2 + b * math.log10(x) + c)


@dataclass(frozen=True)
class WindProfile:
    """The wind by height above the ground, in SI units. Below zmin, it is that at zmin."""

    speed: float
    """vb, with its direction, season and probability factors."""
    z0: float
    z_min: float
    kr: float
    orography: Callable[[Array], Array] = np.ones_like
    """co, by height."""
    turbulence_factor: float = 1.0
    air_density: float = AIR_DENSITY
    gust_multiplier: float = 7.0
    """The 7 of 1 + 7 Iv."""

    @classmethod
    def of(cls, speed: float, category: Category) -> "WindProfile":
        """On flat ground, with the recommended values."""
        z0, z_min = CATEGORIES[category]
        return cls(speed, z0, z_min, terrain_factor(z0))

    def _raised(self, z: ArrayLike) -> Array:
        return np.asarray(np.maximum(z, self.z_min), dtype=float)

    def co(self, z: ArrayLike) -> Array:
        return self.orography(self._raised(z))

    def roughness_factor(self, z: ArrayLike) -> Array:
        """cr, Eq. 4.4."""
        return np.asarray(self.kr * np.log(self._raised(z) / self.z0))

    def mean_speed(self, z: ArrayLike) -> Array:
        """vm, Eq. 4.3: a 10-minute mean."""
        return self.roughness_factor(z) * self.co(z) * self.speed

    def turbulence(self, z: ArrayLike) -> Array:
        """Iv, Eq. 4.7."""
        return np.asarray(self.turbulence_factor / (self.co(z) * np.log(self._raised(z) / self.z0)))

    def peak_pressure(self, z: ArrayLike) -> Array:
        """qp, Eq. 4.8."""
        return (1 + self.gust_multiplier * self.turbulence(z)) * self.air_density / 2 * self.mean_speed(z) ** 2

    def peak_speed(self, z: ArrayLike) -> Array:
        """Of a cylinder's Reynolds number, 7.9.1."""
        return np.asarray(np.sqrt(2 * self.peak_pressure(z) / self.air_density))

    def length_scale(self, z: ArrayLike) -> Array:
        """L, Eq. B.1."""
        return np.asarray(300 * (self._raised(z) / 200) ** (0.67 + 0.05 * math.log(self.z0)))


def peak_pressure(speed: float, category: Category, z: ArrayLike) -> Array:
    """qp in Pa on flat ground, with the recommended values.

    Args:
        speed: vb, in m/s.
        category: Of the terrain.
        z: In m.
    """
    return WindProfile.of(speed, category).peak_pressure(z)
