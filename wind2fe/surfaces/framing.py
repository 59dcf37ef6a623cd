"""The members and shells behind a face, and the share of its pressure that each takes.

Shells take the pressure that lies on them. Elsewhere the cladding spans one way, as simply supported strips, between
the two nearest members. Which way is a guess, unless it is stated:

1. between floors, where there are any;
2. else across the members that stand between the face's edges, such as girts, purlins or inner frames;
3. else the shorter way, and both ways in a bay that is nearly square.
"""

from collections import defaultdict
from dataclasses import dataclass, field, fields, replace

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from wind2fe.arrays import Array, Indices, Mask, Names, cluster
from wind2fe.model import Model
from wind2fe.surfaces.shares import LineShares, NodeShares

SQUARE = np.sin(np.radians(15))
"""A member further than this from both axes of a face is bracing. Cladding bears on it only for want of others."""
ONE_WAY = 1.5
"""Long over short span. From here on, the whole load goes the short way."""
SAME_LINE = 0.02
"""Metres. Members this close lie behind each other, as the chords of a truss do, and the outer one takes the load."""
MOST_STRIPS = 150
"""Each way, besides the edges of the cells. An irregular mesh would otherwise ask for one at each of its nodes."""
FLOORS, GROUND, SHELLS, TRUSSES = "floors", "the ground", "shells", "truss elements"
NONE, ONE_SIDE, BETWEEN, ACROSS_INNER, BETWEEN_FLOORS, STATED = range(6)
"""How well the cladding can span one way, from worst to best."""


@dataclass(frozen=True, eq=False)
class Bearing:
    """How the cells of a face bear on the model."""

    on_nodes: NodeShares
    on_lines: LineShares
    kinds: dict[str, float]
    """By kind of carrier: its share of the face."""


@dataclass(frozen=True, eq=False)
class Supports:
    """Straight supports of cladding: elements, and the edges of floors, shells and the ground."""

    ends: Array = field(default_factory=lambda: np.zeros((0, 2, 2)))
    """(support, end, axis): along the face's axes."""
    nodes: Indices = field(default_factory=lambda: np.zeros((0, 2), dtype=int))
    lines: Indices = field(default_factory=lambda: np.zeros(0, dtype=int))
    """The element that each is, or -1. One that is no element passes its load to its two nodes by the lever rule."""
    outward: Array = field(default_factory=lambda: np.zeros(0))
    """How far each stands towards the cladding, in metres."""
    kinds: Names = field(default_factory=lambda: np.zeros(0, dtype=str))
    """Such as "columns"."""
    is_bracing: Mask = field(default_factory=lambda: np.zeros(0, dtype=bool))

    @classmethod
    def of_lines(
        cls, model: Model, lines: Indices, places: Array, kinds: tuple[str, str], most_skew: float = SQUARE
    ) -> "Supports":
        """`places` (node, 3) are along the face's axes and out of it. `kinds` name the beams along each axis.

        A truss element cannot bend, so it counts as bracing wherever it runs.
        """
        nodes = model.lines.ends[lines]
        ends = places[nodes, :2]
        reach = np.abs(ends[:, 1] - ends[:, 0])
        names = np.where(model.lines.is_beam[lines], np.array(kinds)[np.argmax(reach, axis=1)], TRUSSES)
        is_bracing = (reach.min(axis=1) > most_skew * np.linalg.norm(reach, axis=1)) | ~model.lines.is_beam[lines]
        outward = places[nodes, 2].mean(axis=1) + 1e-6 * model.lines.is_beam[lines]
        return cls(ends, nodes, lines, outward, names, is_bracing)

    @classmethod
    def between(cls, nodes: Indices, ends: Array, kind: str) -> "Supports":
        """Edges between pairs of nodes. That of a floor takes the load from a beam in the same place; others do not."""
        count = len(nodes)
        outward = np.full(count, np.inf if kind == FLOORS else -np.inf)
        return cls(ends, nodes, np.full(count, -1), outward, np.full(count, kind), np.zeros(count, dtype=bool))

    def __add__(self, other: "Supports") -> "Supports":
        return Supports(
            *(np.concatenate([getattr(self, each.name), getattr(other, each.name)]) for each in fields(self))
        )

    def where(self, rows: Mask) -> "Supports":
        return Supports(*(getattr(self, each.name)[rows] for each in fields(self)))


@dataclass(frozen=True, eq=False)
class _Spans:
    """For each piece of a face: how the cladding would span one way."""

    quality: Indices
    length: Array
    supports: Indices
    """(piece, 2)."""
    shares: Array
    """(piece, 2)."""

    def or_better(self, other: "_Spans", may_change: Mask) -> "_Spans":
        rows = may_change & (other.quality > self.quality)
        parts = {each.name: getattr(self, each.name).copy() for each in fields(self)}
        for name, part in parts.items():
            part[rows] = getattr(other, name)[rows]
        return _Spans(**parts)


@dataclass(frozen=True, eq=False)
class Framing:
    """All that lies behind one face, along its two axes."""

    supports: Supports
    shell_nodes: Indices = field(default_factory=lambda: np.zeros((0, 4), dtype=int))
    shell_corners: Array = field(default_factory=lambda: np.zeros((0, 4, 2)))
    span_axis: int | None = None
    """The axis along which the cladding is stated to span."""
    has_edge_members: bool = False
    """Whether its outermost members may be mere edges, as eaves struts are. Those of a sign carry it like any other."""

    @property
    def nodes(self) -> Indices:
        return np.union1d(self.supports.nodes, self.shell_nodes)

    def bear(self, cells: Array, outline: BaseGeometry | None = None) -> Bearing:
        """The shares of cells (cell, axis, low or high), or of their parts within an outline."""
        pieces, cell_of, weights = self._pieces(cells, outline)
        centres = pieces.mean(axis=2)
        on_shells, is_open = self._on_shells(centres)
        support, piece, share, extents = self._on_supports(pieces[is_open])
        piece = np.flatnonzero(is_open)[piece]

        areas = np.diff(pieces)[..., 0].prod(axis=1)
        kinds = defaultdict(float, {SHELLS: float(areas[~is_open].sum())})
        for kind in np.unique(self.supports.kinds[support]).tolist():
            kinds[kind] += float((share * areas[piece]) @ (self.supports.kinds[support] == kind))
        strips = _merged(LineShares(cell_of[piece], share * weights[piece], support, extents))
        is_element = self.supports.lines[strips.lines] >= 0
        on_lines, on_edges = strips.where(is_element), strips.where(~is_element)
        middles = on_edges.places.mean(axis=1)
        edge_shares = (on_edges.shares[:, None] * np.c_[1 - middles, middles]).ravel()
        on_nodes = [
            NodeShares(np.repeat(on_edges.patches, 2), edge_shares, self.supports.nodes[on_edges.lines].ravel()),
            NodeShares(cell_of[on_shells.patches], on_shells.shares * weights[on_shells.patches], on_shells.nodes),
        ]
        return Bearing(
            NodeShares.joined(on_nodes),
            replace(on_lines, lines=self.supports.lines[on_lines.lines]),
            {kind: area / areas.sum() for kind, area in kinds.items() if area > 0},
        )

    def _pieces(self, cells: Array, outline: BaseGeometry | None) -> tuple[Array, Indices, Array]:
        """The cells, cut opposite every node. Returns the pieces, the cell of each, and its share of that cell."""
        points = np.concatenate([self.supports.ends.reshape(-1, 2), self.shell_corners.reshape(-1, 2)])
        cell_edges = [cluster(cells[:, axis].ravel(), 1e-9)[0] for axis in (0, 1)]
        first, second = (_strip_edges(cell_edges[axis], points[:, axis]) for axis in (0, 1))
        table = np.full([len(edges) for edges in cell_edges], -1)
        table[tuple(np.searchsorted(cell_edges[axis], cells[:, axis].mean(axis=1)) for axis in (0, 1))] = range(
            len(cells)
        )
        across, along = (numbers.ravel() for numbers in np.indices((len(first) - 1, len(second) - 1)))
        pieces = np.stack([np.c_[first[across], first[across + 1]], np.c_[second[along], second[along + 1]]], axis=1)
        cell_of = table[tuple(np.searchsorted(cell_edges[axis], pieces[:, axis].mean(axis=1)) for axis in (0, 1))]
        areas = np.diff(pieces)[..., 0].prod(axis=1) * (cell_of >= 0)
        if outline is not None:
            boxes = shapely.box(pieces[:, 0, 0], pieces[:, 1, 0], pieces[:, 0, 1], pieces[:, 1, 1])
            shapely.prepare(outline)
            is_cut = (areas > 0) & ~shapely.covers(outline, boxes)
            areas[is_cut] = shapely.area(shapely.intersection(boxes[is_cut], outline))
        kept = areas > 0
        return pieces[kept], cell_of[kept], areas[kept] / np.bincount(cell_of[kept], areas[kept])[cell_of[kept]]

    def _on_shells(self, centres: Array) -> tuple[NodeShares, Mask]:
        """The shares of the pieces that lie on a shell, and which pieces lie on none."""
        is_open = np.ones(len(centres), dtype=bool)
        if not len(self.shell_nodes):
            return NodeShares(), is_open
        tree = shapely.STRtree(np.asarray(shapely.polygons(self.shell_corners)))
        pieces, shells = tree.query(shapely.points(centres), "intersects")
        pieces, first = np.unique(pieces, return_index=True)
        shells = shells[first]
        is_open[pieces] = False
        shares = _corner_shares(self.shell_corners[shells], centres[pieces])
        return NodeShares(np.repeat(pieces, 4), shares.ravel(), self.shell_nodes[shells].ravel()), is_open

    def _on_supports(self, pieces: Array) -> tuple[Indices, Indices, Array, Array]:
        """Rows of a support, a piece, its share, and the strip of the support that takes it."""
        centres = pieces.mean(axis=2)
        ways = [self._spans(centres, axis, ~self.supports.is_bracing) for axis in (0, 1)]
        is_unheld = np.maximum(ways[0].quality, ways[1].quality) < BETWEEN
        if self.supports.is_bracing.any() and is_unheld.any():
            every = np.ones(len(self.supports.lines), dtype=bool)
            ways = [way.or_better(self._spans(centres, axis, every), is_unheld) for axis, way in enumerate(ways)]
        aspect = np.log(np.maximum(ways[1].length, 1e-9) / np.maximum(ways[0].length, 1e-9))
        first_way = np.clip(0.5 + aspect / np.log(ONE_WAY) / 2, 0, 1)
        first_way = np.where(ways[0].quality == ways[1].quality, first_way, ways[0].quality > ways[1].quality)

        rows: list[tuple[Indices, Indices, Array, Array]] = []
        for axis, (way, weight) in enumerate(zip(ways, (first_way, 1 - first_way), strict=True)):
            shares = way.shares * (weight * (way.quality > NONE))[:, None]
            piece, side = np.nonzero(np.abs(shares) > 1e-12)
            support = way.supports[piece, side]
            start, end = self.supports.ends[support, :, 1 - axis].T
            extents = np.sort(
                np.clip((pieces[piece, 1 - axis] - start[:, None]) / (end - start)[:, None], 0, 1), axis=1
            )
            rows.append((support, piece, shares[piece, side], extents))
        rows.append(self._on_nearest(centres, np.flatnonzero(np.maximum(ways[0].quality, ways[1].quality) == NONE)))
        support, piece, share, extents = map(np.concatenate, zip(*rows, strict=True))
        return support, piece, share, extents

    def _on_nearest(self, centres: Array, pieces: Indices) -> tuple[Indices, Indices, Array, Array]:
        """A corner that overhangs both ways hangs on the nearest point of any support."""
        start, reach = self.supports.ends[:, 0], np.diff(self.supports.ends, axis=1)[:, 0]
        offsets = centres[pieces, None] - start
        places = np.clip(np.vecdot(offsets, reach) / np.maximum(np.vecdot(reach, reach), 1e-18), 0, 1)
        gaps = np.linalg.norm(offsets - places[..., None] * reach, axis=2)
        is_nearest = gaps <= gaps.min(axis=1, keepdims=True, initial=np.inf) + 1e-9
        row, support = np.nonzero(is_nearest)
        return support, pieces[row], 1 / is_nearest.sum(axis=1)[row], np.repeat(places[row, support, None], 2, axis=1)

    def _spans(self, centres: Array, axis: int, is_usable: Mask) -> _Spans:
        """Follows each strip that runs along an axis, from support to support."""
        supports = self.supports
        reach = supports.ends[:, 1] - supports.ends[:, 0]
        crossing = np.flatnonzero(is_usable & (np.abs(reach[:, 1 - axis]) > 0.999 * np.abs(reach[:, axis])))
        start, reach = supports.ends[crossing, 0], reach[crossing]
        count = len(centres)
        spans = _Spans(np.full(count, NONE), np.ones(count), np.zeros((count, 2), dtype=int), np.zeros((count, 2)))
        strips, strip_of = np.unique(centres[:, 1 - axis], return_inverse=True)
        by_strip = np.split(np.argsort(strip_of, kind="stable"), np.cumsum(np.bincount(strip_of))[:-1])
        for strip, pieces in zip(strips, by_strip, strict=False):
            along = (strip - start[:, 1 - axis]) / reach[:, 1 - axis]
            is_met = (along >= 0) & (along <= 1)
            if not is_met.any():
                continue
            met, stations = self._outermost(crossing[is_met], (start[:, axis] + along * reach[:, axis])[is_met])
            places = centres[pieces, axis]
            after = np.clip(np.searchsorted(stations, places), min(1, len(met) - 1), len(met) - 1)
            before = np.maximum(after - 1, 0)
            gaps = stations[after] - stations[before]
            # An overhang levers on its last two supports. What is longer than their span hangs on brackets.
            lever = np.clip((places - stations[before]) / np.where(gaps > 0, gaps, np.inf), -1, 2)
            overhang = np.maximum(stations[0] - places, places - stations[-1])
            quality = np.full(len(pieces), ACROSS_INNER if self.has_edge_members and len(met) > 2 else BETWEEN)
            quality[(supports.kinds[met[before]] == FLOORS) | (supports.kinds[met[after]] == FLOORS)] = BETWEEN_FLOORS
            quality[(overhang > 0) | (gaps == 0)] = ONE_SIDE
            spans.quality[pieces] = STATED if axis == self.span_axis else quality
            spans.length[pieces] = np.where(quality == ONE_SIDE, 2 * np.abs(overhang), gaps)
            spans.supports[pieces] = np.c_[met[before], met[after]]
            spans.shares[pieces] = np.c_[1 - lever, lever]
        return spans

    def _outermost(self, met: Indices, stations: Array) -> tuple[Indices, Array]:
        """The supports that a strip meets, in order. Of those at one place, only the one nearest to the cladding."""
        labels = cluster(stations, SAME_LINE)[1]
        order = np.lexsort([-self.supports.outward[met], labels])
        chosen = order[np.unique(labels[order], return_index=True)[1]]
        return met[chosen], stations[chosen]


def with_shells(framing: Framing, corners: Indices, places: Array) -> Framing:
    """With the shells that have these corners. The cladding beside them spans to their free edges."""
    edges = np.sort(np.stack([corners, np.roll(corners, -1, axis=1)], axis=2).reshape(-1, 2), axis=1)
    distinct, counts = np.unique(edges[edges[:, 0] != edges[:, 1]], axis=0, return_counts=True)
    rim = distinct[counts == 1]
    supports = framing.supports + Supports.between(rim, places[rim, :2], SHELLS)
    return replace(framing, supports=supports, shell_nodes=corners, shell_corners=places[corners, :2])


def _strip_edges(cell_edges: Array, nodes: Array) -> Array:
    """Along one axis: the edges of the cells, and the places of the nodes between them."""
    inner = np.unique(nodes[(nodes > cell_edges[0]) & (nodes < cell_edges[-1])].round(6))
    if len(inner) > MOST_STRIPS:
        inner = np.linspace(cell_edges[0], cell_edges[-1], MOST_STRIPS)
    # Halving the strips lets the load follow the lever rule within each bay.
    edges = np.union1d(cell_edges, inner[np.abs(inner[:, None] - cell_edges).min(axis=1) > 1e-5])
    return np.union1d(edges, (edges[1:] + edges[:-1]) / 2)


def _merged(strips: LineShares) -> LineShares:
    """With one row for each patch on each strip."""
    keys = np.c_[strips.patches, strips.lines, strips.places]
    order = np.lexsort(keys.T)
    is_new = np.diff(keys[order], axis=0, prepend=np.nan).any(axis=1)
    totals = np.bincount(np.cumsum(is_new) - 1, strips.shares[order])
    return replace(strips.where(order[is_new]), shares=totals.astype(float))


def _corner_shares(corners: Array, points: Array) -> Array:
    """(row, 4): the shares of the corners of convex shells in a load at a point. A triangle repeats its last corner.

    They are Wachspress's coordinates, which are the bilinear ones on a rectangle and the linear ones on a triangle.
    """

    def area(first: Array, second: Array, third: Array) -> Array:
        one, other = second - first, third - first
        return np.asarray(np.abs(one[..., 0] * other[..., 1] - one[..., 1] * other[..., 0]))

    following = np.roll(corners, -1, axis=1)
    to_sides = area(points[:, None], corners, following)
    at_corners = area(np.roll(corners, 1, axis=1), corners, following)
    weights = at_corners * np.roll(to_sides, -1, axis=1) * np.roll(to_sides, -2, axis=1)
    is_triangle = (corners[:, 2] == corners[:, 3]).all(axis=1)
    weights[is_triangle] = to_sides[is_triangle][:, [1, 3, 0, 2]]
    return np.asarray(weights / weights.sum(axis=1, keepdims=True))
