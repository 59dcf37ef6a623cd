"""A part of a model as bars between points: all that the search for floors needs to know of it."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.spatial import KDTree

from wind2fe.arrays import Array, Indices, Mask, cluster
from wind2fe.model import Frame, Model

FLAT = np.sin(np.radians(10))
"""The codes' flat roof slopes by less than ten degrees."""
UPRIGHT = np.sin(np.radians(80))
JOINT = 0.75
"""Metres. Panel zones, offsets and gussets lie within this of their joint; the next floor does not."""
SHEET = 0.01
"""A ratio of variances. Nodes that spread a tenth as far across their plane as within it make a sheet, not a solid."""


@dataclass(frozen=True, eq=False)
class Skeleton:
    """Elements of every kind and short ties are bars. Longer ties, such as a diaphragm's, are `ties`."""

    model: Model
    frame: Frame
    inside: Mask
    """The nodes of the part."""
    bars: Indices
    is_beam: Mask
    """Of each bar: whether it is a beam or an edge of a slab, as against a truss, a spring or a tie."""
    is_wall: Mask
    """Of each bar: whether it is an edge of a wall or a solid."""
    ties: Indices
    joint: float
    """JOINT, or less on a model too small for it."""

    @classmethod
    def of(cls, model: Model, inside: Mask) -> "Skeleton":
        joint = min(JOINT, model.height / 5)
        ties = np.c_[model.ties.slaves, model.ties.masters]
        is_short = np.linalg.norm(np.diff(model.xyz[ties], axis=1)[:, 0], axis=1) <= joint
        edges, owners = model.face_edges
        in_slab = face_slopes(model)[owners] < FLAT
        no_tie = np.zeros(is_short.sum(), dtype=bool)
        bars = np.concatenate([model.lines.ends, edges, ties[is_short]])
        is_beam = np.concatenate([model.lines.is_beam, in_slab, no_tie])
        is_wall = np.concatenate([np.zeros_like(model.lines.is_beam), ~in_slab, no_tie])
        # A diaphragm's master belongs to no element, and so to every part.
        everything = cls(model, model.frame, inside | ~model.connected, bars, is_beam, is_wall, ties[~is_short], joint)
        return everything.without(np.zeros(0, dtype=int))

    def without(self, nodes: Indices) -> "Skeleton":
        inside = self.inside.copy()
        inside[nodes] = False
        kept = inside[self.bars].all(axis=1)
        return replace(
            self,
            inside=inside,
            bars=self.bars[kept],
            is_beam=self.is_beam[kept],
            is_wall=self.is_wall[kept],
            ties=self.ties[inside[self.ties].all(axis=1)],
        )

    def turned(self, degrees: float) -> "Skeleton":
        """With its first plan axis at a plan angle of the model."""
        frame = self.model.frame
        first = frame.direction(degrees)
        return replace(self, frame=Frame(np.array([first, frame.across(first), frame.up]), frame.origin))

    @cached_property
    def places(self) -> Array:
        """Of every node of the model, in plan."""
        return np.round(self.frame.local(self.model.xyz)[:, :2], 9)

    @property
    def heights(self) -> Array:
        return self.model.heights

    @cached_property
    def masses(self) -> Array:
        """The nodal masses of the part above the ground."""
        return np.asarray(self.model.nodal_mass[:, :3].max(axis=1) * (self.inside & (self.heights > 1e-6)))

    @cached_property
    def nodes(self) -> Indices:
        """Those of the part that belong to a member, a shell or a solid."""
        return np.flatnonzero(self.inside & self.model.framed)

    @cached_property
    def is_in_slab(self) -> Mask:
        """By node: whether it belongs to a rigid diaphragm or to a level shell."""
        model = self.model
        is_level = face_slopes(model)[: len(model.shells.tags)] < FLAT
        held = np.r_[model.ties.slaves[model.diaphragm_ties], model.shells.corners[is_level].ravel()]
        return np.isin(np.arange(len(model.tags)), held)

    @cached_property
    def links(self) -> Indices:
        """Bars and ties together."""
        return np.concatenate([self.bars, self.ties])

    def lengths(self, pairs: Indices) -> Array:
        return np.asarray(np.linalg.norm(np.diff(self.model.xyz[pairs], axis=1)[:, 0], axis=1))

    def slopes(self, pairs: Indices) -> Array:
        """The sine of each pair's slope; NaN where it has no length, so that it is neither flat nor upright."""
        lengths = self.lengths(pairs)
        return np.asarray(np.ptp(self.heights[pairs], axis=1) / np.where(lengths > 1e-9, lengths, np.nan))

    @cached_property
    def uprights(self) -> Indices:
        """The columns and the upright edges of walls, each from its lower node to its upper."""
        bars = self.bars[self.slopes(self.bars) > UPRIGHT]
        return np.take_along_axis(bars, np.argsort(self.heights[bars], axis=1), axis=1)

    @cached_property
    def column_lines(self) -> Indices:
        """A label for each node, shared along a column and through its hinges."""
        return self.model.groups(np.concatenate([self.uprights, self.bars[self.lengths(self.bars) <= 1e-9]]))

    def grid_angle(self) -> float:
        """The plan angle at which most beams run; with no beams, that between neighbouring columns."""
        pairs = self.bars[(self.slopes(self.bars) < FLAT) & (self.is_beam | self.is_wall)]
        spans = np.diff(self.places[pairs], axis=1)[:, 0]
        if not len(spans):
            columns = np.unique(np.round(self.places[self.uprights[:, 1]], 6), axis=0)
            if len(columns) > 1:
                spans = columns - columns[np.asarray(KDTree(columns).query(columns, k=2)[1])[:, 1]]
        return commonest_angles(spans)[0][0] if len(spans) else 0.0


def commonest_angles(spans: Array, tolerance: float = 0.01) -> list[tuple[float, float]]:
    """The directions of plan vectors, to a quarter turn, in degrees, with their shares of the length; largest first."""
    lengths = np.linalg.norm(spans, axis=1)
    angles = (np.degrees(np.arctan2(spans[:, 1], spans[:, 0])) + 44.9) % 90 - 44.9
    labels = cluster(angles, tolerance)[1]
    shares = np.bincount(labels, lengths) / lengths.sum()
    # The longest of each group speaks for it: a mean would turn a square plan for one crooked beam.
    found = [round(float(angles[np.argmax(lengths * (labels == label))]), 7) + 0.0 for label in range(len(shares))]
    return sorted(zip(found, shares.tolist(), strict=True), key=lambda one: (-round(one[1], 6), abs(one[0])))


def face_slopes(model: Model) -> Array:
    """The sine of the slope of each shell and other face; 1 for a solid."""
    slopes = np.ones(len(model.faces))
    sizes = np.array([len(nodes) for nodes in model.faces])
    for size in np.unique(sizes):
        rows = np.flatnonzero(sizes == size)
        points = model.xyz[np.array([model.faces[row] for row in rows])]
        arms = points - points.mean(axis=1, keepdims=True)
        spreads, axes = np.linalg.eigh(arms.swapaxes(1, 2) @ arms)
        is_sheet = spreads[:, 0] < SHEET * spreads[:, 1]
        slopes[rows[is_sheet]] = np.linalg.norm(np.cross(axes[is_sheet, :, 0], model.frame.up), axis=1)
    return slopes
