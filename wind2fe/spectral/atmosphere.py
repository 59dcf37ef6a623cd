"""The mean wind and its turbulence."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from wind2fe.arrays import Array

Terrain = Literal["sea", "open", "suburban", "urban", "city-centre"]
Spectrum = Literal["von-karman", "kaimal", "davenport"]
AVERAGING = {"1 h": 1.0, "10 min": 1.06, "3 s": 1.52}
"""Over the hourly mean, at 10 m in open terrain."""


@dataclass(frozen=True)
class Roughness:
    z0: float
    friction_ratio: float
    """u* over that of open terrain."""
    beta: float
    """σu² over u*²."""
    usual: tuple[float, float]


TERRAINS: dict[Terrain, Roughness] = {
    "sea": Roughness(0.0075, 0.85, 6.5, (0.005, 0.01)),
    "open": Roughness(0.065, 1.00, 6.0, (0.03, 0.1)),
    "suburban": Roughness(0.3, 1.15, 5.25, (0.2, 0.4)),
    "urban": Roughness(1.0, 1.33, 4.85, (0.8, 1.2)),
    "city-centre": Roughness(2.5, 1.45, 4.0, (2.0, 3.0)),
}


def open_roughness(terrain: Terrain | None, z0: float | None) -> float:
    """That of the open terrain over which the basic speed is given."""
    return z0 if terrain == "open" and z0 else TERRAINS["open"].z0


def roughness(terrain: Terrain | None, z0: float | None) -> tuple[float, float, float]:
    """z0, β, and u* for each m/s of hourly basic speed. A z0 with no terrain is interpolated between the terrains."""
    reference = open_roughness(terrain, z0)
    if terrain is None and z0:
        known = np.array([(math.log(row.z0), row.friction_ratio, row.beta) for row in TERRAINS.values()])
        ratio, beta = (float(np.interp(math.log(z0), known[:, 0], column)) for column in known.T[1:])
    else:
        row = TERRAINS[terrain or "open"]
        z0 = z0 or row.z0
        ratio = row.friction_ratio
        beta = row.beta
    return z0, beta, ratio / (2.5 * math.log(10 / reference))


@dataclass(frozen=True)
class Atmosphere:
    """Below 10 m the wind is taken as at 10 m."""

    z0: float
    beta: float
    friction_speed: float
    density: float = 1.25
    shape: Spectrum = "von-karman"
    decay: tuple[float, float] = (16.0, 10.0)
    """Of coherence, across the wind and with height."""

    @property
    def deviation(self) -> float:
        return math.sqrt(self.beta) * self.friction_speed

    def speed(self, z: Array | float) -> Array:
        return np.asarray(2.5 * self.friction_speed * np.log(np.maximum(z, 10) / self.z0))

    def length_scale(self, z: Array | float) -> Array:
        return np.asarray(300 * (np.maximum(z, 10) / 300) ** (0.46 + 0.074 * math.log(self.z0)))

    def spectrum(self, z: Array | float, frequency: Array | float) -> Array:
        """One-sided, per hertz. Each shape is scaled to the same variance."""
        if self.shape == "von-karman":
            time = self.length_scale(z) / self.speed(z)
            shape = 4 * time / (1 + 70.8 * (frequency * time) ** 2) ** (5 / 6)
        elif self.shape == "kaimal":
            time = np.maximum(z, 10) / self.speed(z)
            shape = 100 / 3 * time / (1 + 50 * frequency * time) ** (5 / 3)
        else:
            time = 1200 / self.speed(10 + 0 * np.asarray(z))
            shape = 2 / 3 * frequency * time**2 / (1 + (frequency * time) ** 2) ** (4 / 3)
        return np.asarray(self.deviation**2 * shape)
