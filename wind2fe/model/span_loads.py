"""Element loads as an analyst wrote them, and their statics."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from wind2fe.arrays import Array, Indices, Mask

DIGITS = 9
"""Of a place on a span. A point load is one unit of the last of them long, so that it has two sides."""


@dataclass(frozen=True, eq=False)
class SpanLoads:
    """Each varies linearly between two places, and so is two triangles: one that falls, and one that rises."""

    lines: Indices
    places: Array
    """(load, start or end): as shares of the length."""
    forces: Array
    """(load, triangle, 3): in the line's own axes."""

    @classmethod
    def joined(cls, parts: Sequence["SpanLoads"]) -> "SpanLoads":
        parts = [cls(np.zeros(0, dtype=int), np.zeros((0, 2)), np.zeros((0, 2, 3))), *parts]
        return cls(*map(np.concatenate, zip(*((one.lines, one.places, one.forces) for one in parts), strict=True)))

    def __getitem__(self, rows: Indices | Mask) -> "SpanLoads":
        return SpanLoads(self.lines[rows], self.places[rows], self.forces[rows])

    def scaled(self, factor: float) -> "SpanLoads":
        return replace(self, forces=factor * self.forces)

    @property
    def uneven(self) -> "SpanLoads":
        """All but those that are uniform over a whole span."""
        return self[(self.places != [0, 1]).any(axis=1) | (self.forces[:, 0] != self.forces[:, 1]).any(axis=1)]

    def before(self, places: Array | float) -> tuple[Array, Array]:
        """(load, 3): the force of each before a place, and its moment about that place over the line's length."""
        shares, arms = triangle_statics(self.places, places)
        return np.einsum("tl,ltj->lj", shares, self.forces), np.einsum("tl,ltj->lj", arms, self.forces)


def triangle_statics(extents: Array, places: Array | float) -> tuple[Array, Array]:
    """(triangle, load): the share of each triangle that lies before a place, and its moment about that place.

    `extents` are the start and the end of each load. All places are shares of the line's length.
    """
    start, end = extents.T
    part = np.clip((places - start) / (end - start), 0, 1)
    shares = np.stack([2 * part - part**2, part**2])
    moments = np.stack([part**2 - 2 * part**3 / 3, 2 * part**3 / 3])
    return shares, shares * (places - start) - moments * (end - start)
