"""The outline of one level of framing, from its beams, slabs, columns and diaphragms."""

from itertools import pairwise

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from wind2fe.arrays import Array, Indices, cluster
from wind2fe.surfaces import plans
from wind2fe.surfaces.skeleton import FLAT, Skeleton

LONG_BAY = 1.5
"""Of the usual bay. A longer gap between columns may be a courtyard."""


class Outliner:
    """Finds outlines in one skeleton. Typical floors repeat, so each layout is worked out once."""

    def __init__(self, skeleton: Skeleton, strip: float | None) -> None:
        self.skeleton = skeleton
        self.strip = strip
        """The tributary width of a 2D model."""
        self.bridging: set[BaseGeometry] = set()
        """The outlines in which a diaphragm alone spans a wide gap between frames."""
        self._known: dict[tuple[bytes, ...], BaseGeometry] = {}

    def around(self, nodes: Indices) -> BaseGeometry:
        """The area that a level covers; empty if its framing lies on a line or hangs from one column."""
        skeleton = self.skeleton
        own = np.isin(np.arange(len(skeleton.places)), nodes)
        columns = _distinct(skeleton.places[skeleton.uprights[own[skeleton.uprights].any(axis=1)]][:, 1])
        if self.strip:
            return self._along_frame(nodes, columns, self.strip)
        bars = skeleton.bars[own[skeleton.bars].all(axis=1)]
        bars = bars[skeleton.slopes(bars) < FLAT]
        ties = skeleton.ties[own[skeleton.ties].all(axis=1)]
        segments = _distinct(skeleton.places[bars])
        tied = _distinct(skeleton.places[np.intersect1d(ties, skeleton.nodes)])
        key = segments.tobytes(), columns.tobytes(), tied.tobytes()
        if key not in self._known:
            framed = plans.enclosed(segments)
            self._known[key] = whole = _grown(framed, segments, columns, tied, skeleton.joint)
            if len(plans.pieces(whole)) < len(plans.pieces(framed)) and whole.area > 1.5 * framed.area:
                self.bridging.add(whole)
        return self._known[key]

    def _along_frame(self, nodes: Indices, columns: Array, strip: float) -> BaseGeometry:
        skeleton = self.skeleton
        reach = skeleton.places[np.intersect1d(nodes, skeleton.nodes), 0]
        lines = self._column_axes(nodes)
        if not len(reach) or (len(columns) and np.ptp(columns[:, 0]) <= skeleton.joint):
            return shapely.Polygon()
        low, high = reach.min(), reach.max()
        if len(lines):  # half of a panel zone is no cantilever
            low = lines.min() if lines.min() - low <= skeleton.joint else low
            high = lines.max() if high - lines.max() <= skeleton.joint else high
        return shapely.box(low, -strip / 2, high, strip / 2) if high > low else shapely.Polygon()

    def _column_axes(self, nodes: Indices) -> Array:
        """Where columns leave the level, which the sides of a panel zone do not."""
        skeleton = self.skeleton
        own = np.isin(skeleton.uprights, nodes)
        return np.asarray(skeleton.places[skeleton.uprights[own & ~own[:, ::-1]], 0])


def _distinct(points: Array) -> Array:
    return np.unique(np.round(points, 7) + 0.0, axis=0)


def _grown(framed: BaseGeometry, segments: Array, columns: Array, tied: Array, joint: float) -> BaseGeometry:
    """What the beams enclose; grown, where they do not enclose them, around the columns and a diaphragm's nodes."""
    under_slab = np.concatenate([columns, tied])
    strays = under_slab[~plans.within(framed, under_slab, joint)]
    is_split = len(tied) > 0 and len(plans.pieces(framed)) > 1
    if not len(strays) and not is_split:
        return framed
    joints = _distinct(np.concatenate([columns, strays]))
    gridded = plans.enclosed(np.concatenate([segments, _grid_lines(joints, joint)]))
    strays = strays[~plans.within(gridded, strays, joint)]
    if not gridded.is_empty:  # the tip of a lone arm is no corner of the building
        strays = strays[plans.within(shapely.MultiPoint(columns), strays, joint)]
    if not len(strays):
        return gridded
    triangles = shapely.get_parts(shapely.delaunay_triangles(shapely.MultiPoint(joints)))
    return plans.joined([gridded, *triangles[shapely.dwithin(triangles, shapely.MultiPoint(strays), plans.SLIVER)]])


def _grid_lines(joints: Array, joint: float) -> Array:
    """Lines between neighbours on each line of the grid, but not across a courtyard."""
    found = []
    for axis in (0, 1):
        rows = cluster(joints[:, 1 - axis], joint / 2)[1]
        stations = cluster(joints[:, axis], joint / 2)[1]
        for row in range(rows.max() + 1):
            members = np.flatnonzero(rows == row)
            for first, second in pairwise(members[np.argsort(joints[members, axis])]):
                found.append((first, second, stations[second] - stations[first] > 1))
    if not found:
        return np.zeros((0, 2, 2))
    table = np.array(found)
    lines = joints[table[:, :2]]
    skips_a_line = table[:, 2].astype(bool)
    lengths = np.linalg.norm(lines[:, 1] - lines[:, 0], axis=1)
    is_long = lengths > LONG_BAY * np.median(lengths)
    return np.asarray(lines[~(is_long & skips_a_line)])
