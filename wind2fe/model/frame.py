"""The site's axes."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from wind2fe.arrays import Array

Up = Literal["y", "z"]


@dataclass(frozen=True, eq=False)
class Frame:
    """The site's axes: two in plan and one up, right-handed, from the centre of the base at ground level.

    Plan angles run from the first axis, anticlockwise seen from above.
    """

    axes: Array
    origin: Array

    @classmethod
    def upright(cls, up: Up) -> "Frame":
        return cls(np.eye(3) if up == "z" else np.array([[1.0, 0, 0], [0, 0, -1], [0, 1, 0]]), np.zeros(3))

    @property
    def up(self) -> Array:
        return np.asarray(self.axes[2])

    def local(self, points: Array) -> Array:
        return (points - self.origin) @ self.axes.T

    def world(self, points: Array) -> Array:
        return points @ self.axes + self.origin

    def height(self, points: Array) -> Array:
        return (points - self.origin) @ self.up

    def direction(self, degrees: float) -> Array:
        turn = np.radians(degrees)
        return np.asarray(np.round([np.cos(turn), np.sin(turn), 0], 15) @ self.axes)

    def vector(self, choice: str | float) -> Array:
        """The unit vector of an axis such as "+x", or of a plan angle."""
        if isinstance(choice, str):
            return np.asarray(np.eye(3)["xyz".index(choice[1])] * float(f"{choice[0]}1") + 0.0)
        return self.direction(choice)

    def angle(self, direction: Array) -> float:
        x, y, _ = self.axes @ direction
        return round(float(np.degrees(np.arctan2(y, x))), 9) % 360

    def across(self, direction: Array) -> Array:
        """To the left of a plan direction, seen from above."""
        return np.cross(self.up, direction)

    def label(self, direction: Array) -> str:
        """ "+x" or "-z" along the model's axes, else the plan angle."""
        axis = int(np.argmax(np.abs(direction)))
        if abs(direction[axis]) > 1 - 1e-9:
            return ("+" if direction[axis] > 0 else "-") + "xyz"[axis]
        return f"{self.angle(direction):.4g} deg"
