"""Velocity pressure and its factors. Heights may be numbers or arrays."""

import math
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from wind2fe.arrays import Array
from wind2fe.codes.asce7.editions import edition_of
from wind2fe.errors import require_one_of
from wind2fe.schema.units import FOOT, MPH

Feature = Literal["ridge", "escarpment", "hill"]
LOWEST_HEIGHT = 15 * FOOT
# K1/(H/Lh) by exposure, γ, and μ downwind. Upwind, μ is 1.5.
_FEATURES = {
    "ridge": ({"B": 1.30, "C": 1.45, "D": 1.55}, 3.0, 1.5),
    "escarpment": ({"B": 0.75, "C": 0.85, "D": 0.95}, 2.5, 4.0),
    "hill": ({"B": 0.95, "C": 1.05, "D": 1.15}, 4.0, 1.5),
}


def kz(z: ArrayLike, exposure: str, edition: str = "7-05", lowest: float = LOWEST_HEIGHT) -> Array:
    """The exposure coefficient (7-05 Table 6-3, Case 2; 7-22 Table 26.10-1).

    Args:
        z: Height above the ground, in m.
        exposure: "B", "C" or "D".
        edition: "7-05", "7-10", "7-16" or "7-22".
        lowest: The height below which Kz stays constant, in m.
    """
    rules = edition_of(edition)
    terrain = rules.exposure(exposure)
    factor: Array = rules.kz_at_gradient * (np.clip(z, lowest, terrain.zg) / terrain.zg) ** (2 / terrain.alpha)
    return factor


def kzt(z: ArrayLike, exposure: str, feature: Feature, height: float, half_length: float, distance: float = 0) -> Array:
    """The topographic factor, (1 + K1 K2 K3)² (7-05 Fig. 6-4), whether or not the feature is steep enough to count.

    Args:
        z: Height above the local ground, in m.
        exposure: "B", "C" or "D".
        feature: "ridge", "escarpment" or "hill".
        height: H, of the feature above the upwind ground, in m.
        half_length: Lh, from the crest upwind to half that height, in m.
        distance: x, from the crest to the site, positive downwind, in m.
    """
    shape, mu, gamma = hill_constants(exposure, feature, distance)
    length = max(half_length, 2 * height)
    k1 = shape * height / length
    k2 = max(1 - abs(distance) / (mu * length), 0)
    return np.asarray((1 + k1 * k2 * np.exp(-gamma * np.asarray(z) / length)) ** 2)


def hill_constants(exposure: str, feature: Feature, distance: float) -> tuple[float, float, float]:
    """K1/(H/Lh), μ and γ."""
    require_one_of("feature", feature, _FEATURES)
    shapes, gamma, mu_downwind = _FEATURES[feature]
    require_one_of("exposure", exposure, shapes)
    return shapes[exposure], mu_downwind if distance > 0 else 1.5, gamma


def speeds_up(exposure: str, height: float, half_length: float) -> bool:
    """Whether a feature is steep and high enough for Kzt to apply (7-05 6.5.7.1, conditions 4 and 5)."""
    return height / half_length >= 0.2 and height >= (60 if exposure == "B" else 15) * FOOT


def ke(elevation: float) -> float:
    """The ground elevation factor (7-16 Table 26.9-1).

    Args:
        elevation: Of the ground above sea level, in m.
    """
    return math.exp(-0.000119 * elevation)


def importance(category: str, speed: float = 0.0, hurricane: bool = False) -> float:
    """The importance factor (7-05 Table 6-1).

    Args:
        category: The occupancy category, "I" to "IV".
        speed: V, the basic wind speed, in m/s.
        hurricane: Whether the region is hurricane-prone, which counts above 100 mph.
    """
    lowest = 0.77 if hurricane and speed > 100 * MPH else 0.87
    factors = {"I": lowest, "II": 1.0, "III": 1.15, "IV": 1.15}
    require_one_of("category", category, factors)
    return factors[category]


def velocity_pressure(
    speed: float, kz: ArrayLike, kzt: ArrayLike = 1.0, kd: float = 1.0, ke: float = 1.0, importance: float = 1.0
) -> Array:
    """qz = 0.613 Kz Kzt Kd Ke I V², in Pa (7-05 Eq. 6-15; 7-16 Eq. 26.10-1).

    Args:
        speed: V, the basic wind speed, in m/s.
        kz: The exposure coefficient.
        kzt: The topographic factor.
        kd: The directionality factor. 7-22 leaves it out here and puts it in each load.
        ke: The ground elevation factor, from 7-16 on.
        importance: The importance factor, of 7-05 only.
    """
    return np.asarray(0.613 * np.multiply(kz, kzt) * kd * ke * importance * speed**2)
