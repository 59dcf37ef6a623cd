"""One upright rectangle of a sign, and what it hides from the wind."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from wind2fe.arrays import Array, Indices

CORNERS = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]])


@dataclass(frozen=True, eq=False)
class Plate:
    centre: Array
    normal: Array
    up: Array
    width: float
    height: float
    depth: float
    """The sign's size along the plate's normal."""
    top: float
    """Above the ground."""
    nodes: Indices
    is_end: bool = False
    """Whether it closes the narrow end of a sign."""
    beams: tuple[int, ...] = ()
    """The tags of the beams that it bears on. Without any, it bears on its nodes."""

    @property
    def area(self) -> float:
        return self.width * self.height

    @property
    def axes(self) -> Array:
        return np.array([np.cross(self.up, self.normal), self.up])

    def shadow_on(self, centres: Array, strips: Array, direction: Array) -> Array:
        """The share of each strip's length that lies within the plate's outline, as the wind sees it, and near it."""
        facing = self.normal @ direction
        if abs(facing) < 1e-6:
            return np.zeros(len(centres))
        onto_plate = (np.eye(3) - np.outer(self.normal, direction) / facing) @ self.axes.T
        middles = (centres - self.centre) @ onto_plate
        lengths = strips @ onto_plate
        half = np.array([self.width, self.height]) / 2 + 1e-6
        lengths = np.where(np.abs(lengths) > 1e-12, lengths, 1e-12)
        limits = np.sort([(-half - middles) / lengths, (half - middles) / lengths], axis=0)
        shares = np.minimum(limits[1].min(axis=1), 0.5) - np.maximum(limits[0].max(axis=1), -0.5)
        is_near = np.abs((centres - self.centre) @ self.normal) <= max(self.width, self.height, self.depth)
        return np.asarray(np.round(np.maximum(shares, 0), 4) * is_near)  # the rounding takes the margin off again

    @property
    def edges(self) -> Array:
        """The middles of its two upright edges."""
        return np.asarray(self.centre + np.outer([-0.5, 0.5], self.width * self.axes[0]))

    @property
    def corners(self) -> Array:
        return np.asarray(self.centre + CORNERS * [self.width, self.height] / 2 @ self.axes)

    def is_parallel_to(self, other: "Plate") -> bool:
        return bool(abs(self.normal @ other.normal) > 1 - 1e-9)

    def is_close_to(self, other: "Plate") -> bool:
        """Whether the two make one head: side by side they do not, but back to back or in a V they do."""
        gaps = np.linalg.norm(self.edges[:, None] - other.edges, axis=2)
        behind = np.abs((other.edges - self.centre) @ self.normal)
        reach = min(self.width, self.height, other.width, other.height)
        overlap = np.abs(self.axes @ (other.centre - self.centre)) < [
            self.width + other.width,
            self.height + other.height,
        ]
        is_level = abs(self.up @ (other.centre - self.centre)) < (self.height + other.height) / 2
        is_near = behind.max() <= reach and overlap[0] if self.is_parallel_to(other) else gaps.min() <= reach
        return bool(is_level and is_near and behind.max() > 1e-6)

    def closed_towards(self, others: Sequence["Plate"]) -> "Plate":
        """Widened over the gap that the frames leave where it meets another face of the same sign."""
        edges = np.array([other.edges for other in others if not other.is_parallel_to(self)]).reshape(-1, 3)
        gaps = np.linalg.norm(self.edges[:, None] - edges, axis=2).min(axis=1, initial=np.inf)
        first, second = 2 * self.depth * (gaps < 3 * self.depth)
        return replace(
            self, width=self.width + first + second, centre=self.centre + (second - first) / 2 * self.axes[0]
        )

    def hidden_share(self, centres: Array, sides: Array, direction: Array) -> Array:
        """Of upright rectangles with their two sides (row, 2, 3): the share that lies downwind of this plate."""
        facing = self.normal @ direction
        if abs(facing) < 1e-6:
            return np.zeros(len(centres))
        behind = (centres - self.centre) @ self.normal / facing
        onto_plate = (np.eye(3) - np.outer(self.normal, direction) / facing) @ self.axes.T
        middles = (centres - self.centre) @ onto_plate
        halves = np.maximum(np.abs(sides @ onto_plate).sum(axis=1) / 2, 1e-9)
        limits = np.array([self.width, self.height]) / 2
        covered = (np.minimum(middles + halves, limits) - np.maximum(middles - halves, -limits)) / (2 * halves)
        return np.asarray(np.round(covered.clip(0, 1).prod(axis=1), 6) * (behind > 1e-9))

    def ends(self, middle: Array) -> list["Plate"]:
        """The plates that close a sign of which this is a face, and `middle` the centre."""
        shape = (self.up, self.depth, self.height, self.width, self.top, self.nodes, True)
        outward = [self.axes[0], -self.axes[0]] if self.depth else []
        return [Plate(middle + side * self.width / 2, side, *shape) for side in outward]
