"""How the force on each patch is shared among nodes and along beams, and the loads that this puts on their ends."""

from collections.abc import Sequence
from dataclasses import dataclass, field, fields, replace
from typing import Self

import numpy as np
from scipy import sparse

from wind2fe.arrays import Array, Indices, Mask, skew
from wind2fe.model import Model
from wind2fe.model.response import Response
from wind2fe.model.span_loads import DIGITS

GAUSS_POINTS = 0.5 + np.array([-0.5, 0.5]) / 3**0.5
"""Along a strip. Their mean is exact for a beam's cubic shape functions."""


def _none() -> Indices:
    return np.zeros(0, dtype=int)


@dataclass(frozen=True, eq=False)
class _Table:
    """A row for each share of a patch's force. A share is negative where an overhang levers a support the other way."""

    patches: Indices = field(default_factory=_none)
    shares: Array = field(default_factory=lambda: np.zeros(0))

    @classmethod
    def joined(cls, tables: Sequence[Self], first_patches: Sequence[int] | None = None) -> Self:
        """`first_patches` are added to the patch numbers of each table."""
        starts = first_patches or [0] * len(tables)
        parts = [
            cls(),
            *(replace(table, patches=table.patches + start) for table, start in zip(tables, starts, strict=False)),
        ]
        return cls(**{each.name: np.concatenate([getattr(part, each.name) for part in parts]) for each in fields(cls)})

    def where(self, rows: Indices | Mask) -> Self:
        return replace(self, **{each.name: getattr(self, each.name)[rows] for each in fields(self)})


@dataclass(frozen=True, eq=False)
class NodeShares(_Table):
    nodes: Indices = field(default_factory=_none)


@dataclass(frozen=True, eq=False)
class LineShares(_Table):
    """Each is spread evenly over a strip of a line."""

    lines: Indices = field(default_factory=_none)
    places: Array = field(default_factory=lambda: np.zeros((0, 2)))
    """(row, start or end): as shares of the line's length. They are the same for a point load."""

    def centres(self, model: Model) -> Array:
        first, second = (model.xyz[model.lines.ends[self.lines]] + model.lines.offsets[self.lines]).swapaxes(0, 1)
        return np.asarray(first + self.places.mean(axis=1, keepdims=True) * (second - first))

    def on_their_nodes(self, model: Model) -> NodeShares:
        """By the lever rule, as a truss element passes them on."""
        middles = self.places.mean(axis=1)
        shares = self.shares[:, None] * np.c_[1 - middles, middles]
        return NodeShares(np.repeat(self.patches, 2), shares.ravel(), model.lines.ends[self.lines].ravel())


@dataclass(frozen=True, eq=False)
class BeamLoads:
    """The part of some patches' forces that lies along beams."""

    patch_count: int
    strips: LineShares
    tags: Indices
    """Of each strip's element. They hold in a whole model and in each of its separate structures."""
    forces: Array
    """(strip, 3, 3): its force in the beam's own axes, from the force on its patch."""
    on_ends: Array
    """(strip, end, 6, 3): the same for the loads on the ends, which do the same work as the strip's load."""
    _maps: dict[int, sparse.csr_array] = field(default_factory=dict, init=False, repr=False)

    @classmethod
    def of(cls, model: Model, patch_count: int, strips: LineShares, arms: Array) -> "BeamLoads":
        """`arms` give each strip a moment too: that of its patch's whole force on that arm."""
        to_local = model.lines.axes[strips.lines] * (np.arange(3) < model.ndm)
        forces = strips.shares[:, None, None] * to_local
        moments = model.lines.axes[strips.lines] @ skew(arms) * (np.arange(3) < model.ndm)
        on_ends = _end_loads(model, strips) @ np.concatenate([forces, moments], axis=1)[:, None]
        return cls(patch_count, strips, model.lines.tags[strips.lines], forces, on_ends)

    def on_nodes(self, model: Model) -> tuple[Indices, Indices, Array]:
        """Nodes, patches, and the blocks (row, 6, 3) that give each node's load from its patch's force."""
        lines = self.strips.lines
        to_global = model.lines.axes[lines].swapaxes(1, 2)[:, None]
        forces, moments = to_global @ self.on_ends[:, :, :3], to_global @ self.on_ends[:, :, 3:]
        moments += skew(model.lines.offsets[lines]) @ forces
        blocks = np.concatenate([forces, moments], axis=2).reshape(-1, 6, 3)
        return model.lines.ends[lines].ravel(), np.repeat(self.strips.patches, 2), blocks

    def to_spans(self, model: Model) -> sparse.csr_array:
        """From patch forces to the values of a response: the fixed-end forces, and the loads on the segments."""
        size = Response.size(model)
        if size not in self._maps:
            lines = np.searchsorted(model.lines.tags, self.tags)
            start_of_forces, start_of_segments = Response.starts_of_member_loads(model)
            fixed_end = (self.on_ends * np.array([1, -1])[:, None, None]).reshape(-1, 12, 3)
            segments, strips, triangles = self._on_segments(model, lines)
            on_segments = (triangles[:, :, None, None] * self.forces[strips, None]).reshape(-1, 6, 3)
            patches = self.strips.patches
            shape = size, 3 * self.patch_count
            self._maps[size] = sparse.csr_array(
                in_blocks(start_of_forces + 12 * lines, 3 * patches, fixed_end, shape)
                + in_blocks(start_of_segments + 6 * segments, 3 * patches[strips], on_segments, shape)
            )
        return self._maps[size]

    def _on_segments(self, model: Model, lines: Indices) -> tuple[Indices, Indices, Array]:
        """Each pair of a segment and a strip that overlap, and the strip's share in the segment's two triangles."""
        wind = model.wind_spans
        on_line = sparse.eye_array(len(model.lines.tags), format="csr")
        segments, strips = (on_line[wind.lines] @ on_line[lines].T).nonzero()
        start, end = with_some_length(self.strips.places[strips]).T
        low, high = wind.places[segments].T
        first, last = np.maximum(start, low), np.minimum(end, high)
        share = np.maximum(last - first, 0) / (end - start)
        middle = ((first + last) / 2 - low) / (high - low)
        triangles = share[:, None] * np.c_[2 - 3 * middle, 3 * middle - 1]
        return segments[share > 0], strips[share > 0], triangles[share > 0]


def with_some_length(places: Array) -> Array:
    """The rounded extents of strips. A point load gets the least length there is, so that it has two sides."""
    starts = np.minimum(places[:, 0].round(DIGITS), 1 - 10**-DIGITS)
    return np.asarray(np.c_[starts, np.maximum(places[:, 1], starts + 10**-DIGITS)].round(DIGITS))


def in_blocks(first_rows: Indices, first_columns: Indices, blocks: Array, shape: tuple[int, int]) -> sparse.csr_array:
    """A matrix that is the sum of small blocks, each at its own place."""
    block, row, column = np.nonzero(blocks)
    places = first_rows[block] + row, first_columns[block] + column
    return sparse.csr_array((blocks[block, row, column], places), shape=shape)


def _end_loads(model: Model, strips: LineShares) -> Array:
    """(strip, end, 6, 6): the work-equivalent loads of a unit force or moment spread over a strip, in local axes."""
    lengths = model.clear_lengths[strips.lines, None]
    place = strips.places[:, :1] + GAUSS_POINTS * np.diff(strips.places, axis=1)
    straight = np.c_[1 - place.mean(axis=1), place.mean(axis=1)]
    # The bow of a beam whose first or second end is turned by one radian, and its slope.
    bows = lengths * np.c_[np.mean(place * (1 - place) ** 2, axis=1), np.mean(place**2 * (place - 1), axis=1)]
    slopes = np.c_[np.mean((1 - place) * (1 - 3 * place), axis=1), np.mean(place * (3 * place - 2), axis=1)]
    loads = np.zeros((len(place), 2, 6, 6))
    loads[:, :, 0, 0] = loads[:, :, 3, 3] = straight
    couple = np.array([1, -1]) / lengths
    for shear, moment, sense in ((1, 5, 1), (2, 4, -1)):
        is_free = model.lines.released[strips.lines, :, moment - 4]
        # A released end passes half of its moment on to the other end.
        of_force, of_moment = (
            (values - values[:, ::-1] / 2 * is_free[:, ::-1]) * ~is_free for values in (bows, slopes)
        )
        loads[:, :, moment, shear] = sense * of_force
        loads[:, :, moment, moment] = of_moment
        loads[:, :, shear, shear] = straight + couple * of_force.sum(axis=1, keepdims=True)
        loads[:, :, shear, moment] = sense * couple * (of_moment.sum(axis=1, keepdims=True) - 1)
    return loads
