"""Plane geometry of floor plans. A plan is a shapely polygon, in metres."""

from collections.abc import Iterable

import numpy as np
import shapely
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from wind2fe.arrays import Array, Mask
from wind2fe.surfaces.patches import Tiles

SNAP = 1e-7
"""Metres. Coordinates are rounded to this, so that lines which should meet do."""
SLIVER = 0.05
"""Metres. A step in a wall that is smaller than this is out-of-plumb or rounding, not shape."""
RECTANGULAR = 0.99
"""Of the rectangle around a plan. Chamfers and column offsets take less than the rest."""


def pieces(shape: BaseGeometry) -> list[Polygon]:
    """The separate polygons of a shape."""
    return [part for part in shapely.get_parts(shape) if isinstance(part, Polygon) and not part.is_empty]


def joined(shapes: Iterable[BaseGeometry]) -> BaseGeometry:
    """The union of shapes, with its holes filled: a stair well cannot be told from a bay."""
    union = shapely.union_all([part for shape in shapes for part in pieces(shape)], grid_size=SNAP)
    filled = shapely.union_all([Polygon(part.exterior) for part in pieces(union)], grid_size=SNAP)
    return shapely.set_precision(shapely.simplify(filled, SLIVER), 0)


def enclosed(segments: Array) -> BaseGeometry:
    """The area that lines (line, end, 2) close around. Loose ends add nothing."""
    segments = segments[np.linalg.norm(segments[:, 1] - segments[:, 0], axis=1) > SNAP]
    if len(segments) < 3:
        return Polygon()
    network = shapely.union_all(shapely.linestrings(segments), grid_size=SNAP)
    return joined([shapely.polygonize(list(shapely.get_parts(network)))])


def beyond(shape: BaseGeometry, other: BaseGeometry, least: float = SLIVER) -> list[Polygon]:
    """The parts of a shape outside another that are wider than `least`."""
    return [part for part in pieces(shape.difference(other)) if not part.buffer(-least / 2).is_empty]


def corners(plan: Polygon) -> Array:
    """Anticlockwise, without the points that lie on a straight wall."""
    points = shapely.get_coordinates(plan.exterior)[:-1]
    points = points if plan.exterior.is_ccw else points[::-1]
    before = points - np.roll(points, 1, axis=0)
    after = np.roll(points, -1, axis=0) - points
    offsets = (before[:, 0] * after[:, 1] - before[:, 1] * after[:, 0]) / np.linalg.norm(before + after, axis=1)
    return np.asarray(points[np.abs(offsets) > 100 * SNAP])


def sides(plan: Polygon) -> Array:
    """(wall, end, 2), anticlockwise."""
    points = corners(plan)
    return np.stack([points, np.roll(points, -1, axis=0)], axis=1)


def extent(shape: BaseGeometry, direction: Array) -> float:
    """The size along a unit vector."""
    return float(np.ptp(shapely.get_coordinates(shape) @ direction))


def girth(plan: Polygon) -> float:
    """A measure of width that is the side of a square and the diameter of a circle."""
    return 4 * plan.area / plan.length


def is_rectangle(plan: Polygon) -> bool:
    return bool(plan.area > RECTANGULAR * plan.minimum_rotated_rectangle.area)


def regular_sides(plan: Polygon) -> int:
    """The number of sides of a circle or a regular polygon that has five or more; zero for any other plan."""
    lengths = np.linalg.norm(np.diff(sides(plan), axis=1)[:, 0], axis=1)
    count = len(lengths)
    of_regular = count / 2 * np.sin(2 * np.pi / count) * float(shapely.minimum_bounding_radius(plan)) ** 2
    is_even = count >= 12 or lengths.max() < 1.3 * lengths.mean()
    return count if count >= 5 and is_even and plan.area > 0.95 * of_regular else 0


def within(shape: BaseGeometry, places: Array, margin: float) -> Mask:
    """Whether each point (x, y) lies in a shape or within a margin of it."""
    return np.asarray(shapely.dwithin(shape, shapely.points(places), margin))


def windward_edge(plan: Polygon, direction: Array, across: Array) -> Array:
    """How far downwind the plan begins on each line of the wind. `across` gives the lines, to the wind's left."""
    walls = sides(plan) @ np.array([direction, [-direction[1], direction[0]]]).T
    walls = walls[np.abs(walls[:, 1, 1] - walls[:, 0, 1]) > 100 * SNAP]
    across = np.clip(across, walls[..., 1].min(), walls[..., 1].max())
    shares = (across[:, None] - walls[:, 0, 1]) / (walls[:, 1, 1] - walls[:, 0, 1])
    along = walls[:, 0, 0] + shares * (walls[:, 1, 0] - walls[:, 0, 0])
    return np.asarray(np.where((shares > -1e-9) & (shares < 1 + 1e-9), along, np.inf).min(axis=1))


def width_in_view(plan: Polygon, strips: Array, direction: Array) -> Array:
    """The width that each strip of wall (strip, end, 2) shows to a wind, less what other walls hide."""
    axes = np.array([direction, [-direction[1], direction[0]]])
    along, across = np.moveaxis(strips @ axes.T, 2, 0)
    # Between two corners, one wall is in front all the way.
    cuts = np.unique(np.round(corners(plan) @ axes[1], 9))
    low = np.maximum(across.min(axis=1, keepdims=True), cuts[:-1])
    high = np.minimum(across.max(axis=1, keepdims=True), cuts[1:])
    strip, band = np.nonzero(high - low > 100 * SNAP)
    middle = (low + high)[strip, band] / 2
    shares = (middle - across[strip, 0]) / (across[strip, 1] - across[strip, 0])
    own = along[strip, 0] + shares * (along[strip, 1] - along[strip, 0])
    in_front = own < windward_edge(plan, direction, middle) + 1e-3
    return np.bincount(strip, (high - low)[strip, band] * in_front, len(strips)).astype(float)


def tiles(shape: BaseGeometry, cells: Array) -> tuple[Array, Tiles]:
    """Cuts a shape by rectangular cells (cell, axis, low or high). Returns those that hold some of it, and what."""
    boxes = shapely.box(cells[:, 0, 0], cells[:, 1, 0], cells[:, 0, 1], cells[:, 1, 1])
    parts = shapely.intersection(boxes, shape)
    areas = shapely.area(parts)
    kept = areas > 1e-6 * shapely.area(boxes)
    cells, parts = cells[kept], parts[kept]
    box_corners = np.stack([cells[:, 0, [0, 1, 1, 0]], cells[:, 1, [0, 0, 1, 1]]], axis=2)
    nearest = shapely.shortest_line(parts[:, None], shapely.points(box_corners))
    drawn = shapely.get_coordinates(nearest.ravel())[::2].reshape(-1, 4, 2)
    return cells, Tiles(areas[kept], shapely.get_coordinates(shapely.centroid(parts)), drawn)
