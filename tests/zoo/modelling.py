"""The choices that an analyst is free to make in modelling a structure. None of them should change a result."""

import math
from dataclasses import dataclass

import numpy as np

UNITS = {"N-m": (1.0, 1.0), "kN-m": (1000.0, 1.0), "N-mm": (1.0, 0.001), "kip-in": (4448.2216152605, 0.0254)}
"""The unit of force in newtons and the unit of length in metres, by the name that wind2fe knows them by."""


@dataclass(frozen=True)
class Modelling:
    refinement: int = 1
    """The factor on the number of elements. At 0, a member has one element between two joints."""
    is_renumbered: bool = False
    """Whether the tags are shuffled, and every other element runs backwards."""
    turn: float = 0.0
    """The angle in degrees by which the model and its winds are turned in plan."""
    units: str = "kN-m"
    offset: tuple = (0.0, 0.0, 0.0)
    """Where the structure's origin lies in the model, in metres."""

    def turned(self, vector):
        cosine, sine = math.cos(math.radians(self.turn)), math.sin(math.radians(self.turn))
        x, y, z = vector
        return np.array([x * cosine - y * sine, x * sine + y * cosine, z])

    def placed(self, point):
        """Where a point of the structure lies in the model, in metres and with z up."""
        return self.turned(point) + self.offset

    def tags(self, count):
        """The tags of that many nodes or elements."""
        if self.is_renumbered:
            return (np.random.default_rng(count).permutation(5 * count)[:count] + 1).tolist()
        return list(range(1, count + 1))
