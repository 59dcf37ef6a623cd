"""Finds where a lattice tower divides into two shafts, as one under a power line does."""

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from wind2fe.arrays import Array, Indices, cluster
from wind2fe.model import Model

SAME_LEVEL = 1e-3
"""Metres."""


def find_fork(model: Model, points: Array, ends: Indices) -> tuple[float, Array] | None:
    """The height at which the tower divides, and the place in plan of each shaft; None if it never does.

    `points` are the nodes' places in plan and their heights, and `ends` the members' nodes, the lower one first.
    """
    nodes = np.unique(ends)
    levels = cluster(points[nodes[model.is_joint[nodes]], 2], SAME_LEVEL)[0]
    for number, level in enumerate(levels[1:-1], start=1):
        is_above = points[ends[:, 0], 2] > level - SAME_LEVEL
        for top in levels[number + 1 :]:
            shafts = _shafts(model, points, ends[is_above & (points[ends[:, 1], 2] < top + SAME_LEVEL)], level)
            if len(shafts) == 1:  # all is joined by here, so nothing higher can part it
                break
            widths = [2 * shapely.minimum_bounding_radius(shaft) for shaft in shafts]
            if len(shafts) == 2 and (top - level >= min(widths) or top == levels[-1]):
                return float(level), np.array([shaft.centroid.coords[0] for shaft in shafts])
    return None


def _shafts(model: Model, points: Array, ends: Indices, level: float) -> list[BaseGeometry]:
    """The plan of each piece that holds together above a level, and stands on three feet or more there."""
    is_on_level = points[ends, 2] < level + SAME_LEVEL
    pieces = model.groups(ends[~is_on_level[:, 0]])
    rising = ends[is_on_level[:, 0] & ~is_on_level[:, 1]]
    shafts = []
    for piece in np.unique(pieces[rising[:, 1]]):
        feet = shapely.MultiPoint(points[rising[pieces[rising[:, 1]] == piece, 0], :2]).convex_hull
        if feet.area > 0.01 * feet.length**2:
            shafts.append(shapely.MultiPoint(points[pieces == piece, :2]).convex_hull.union(feet).convex_hull)
    return shafts
