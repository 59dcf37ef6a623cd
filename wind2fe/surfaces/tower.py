"""The body of a trussed tower: its legs, the bracing in its faces, and the solidity of each segment.

The codes load the body as a whole, on the solid area of one face. Cross-arms, platforms, ladders and antennas are
fittings, which take wind one by one.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely

from wind2fe.arrays import Array, Indices, Mask, cluster, unit
from wind2fe.errors import InputError
from wind2fe.model import Model
from wind2fe.surfaces import plans
from wind2fe.surfaces.forks import find_fork

LEAST_RISE = np.sin(np.radians(40))
"""A leg is steeper than this."""
LIKE_A_LEG = np.radians(15)
"""A foot whose member is this much flatter than the steepest is that of a guy or a stay."""
IN_FACE = 0.05
"""Of a face's width. Bracing across a bend of the legs lies this far from the face."""
SAME_HEIGHT = 1e-3
"""Metres. Coordinates are seldom typed more finely."""
FOOT_ZONE = 0.25
"""Of the height. On a slope, legs start at different heights, but within this."""
MOST_INSIDE = 0.25
"""Of the area of a segment's rising members. More than this inside is no mere bracing, and takes wind of its own."""
UPRIGHT = 0.05
"""Run over rise. Bracing is never this steep."""


@dataclass(frozen=True, eq=False)
class Tower:
    normals: Array
    """Of the three or four faces, in order around the tower, in the model's axes."""
    in_faces: Indices
    """By member: 2 for a leg, 1 for the bracing of a face, 0 for inner bracing and fittings."""
    is_fitting: Mask
    segment: Indices
    """By member."""
    solid: Array
    """(segment, face): the members' area."""
    gross: Array
    """(segment, face): the area within the legs' outer edges."""
    apexes: tuple[float, ...] = ()
    """The heights at which the legs of some segment would meet, if they went straight on."""

    @property
    def sides(self) -> int:
        return len(self.normals)

    def angles(self, model: Model) -> list[float]:
        """Onto each face and onto each leg."""
        faces = sorted(round(model.frame.angle(normal), 6) % 360 for normal in self.normals)
        return [angle + turn for turn in (0, 180 / self.sides) for angle in faces]

    def is_oblique(self, direction: Array) -> bool:
        return bool(np.abs(self.normals @ direction).max() < np.cos(np.radians(0.01)))

    def shares(self, direction: Array) -> Array:
        """By member: the share of its area that counts, so that a segment's shares add up to one face."""
        solid = self._facing(direction)[0]
        scale = solid / np.maximum(self.solid.sum(axis=1), 1e-300)
        return np.asarray(self.in_faces * scale[self.segment])

    def solidity(self, direction: Array) -> Array:
        """By member: that of its segment."""
        solid, gross = self._facing(direction)
        return np.asarray(np.minimum(solid / gross, 1)[self.segment])

    def _facing(self, direction: Array) -> tuple[Array, Array]:
        """By segment: the solid and gross area of the face that a wind meets; at a slant, of the most solid face."""
        solid = self.solid
        gross = self.gross
        if self.sides == 4:  # opposite faces act together
            solid, gross = (solid + np.roll(solid, 2, axis=1)) / 2, (gross + np.roll(gross, 2, axis=1)) / 2
        face = np.argmax(solid, axis=1)
        if self.sides == 4 and not self.is_oblique(direction):
            face[:] = np.argmax(self.normals @ direction)
        segments = np.arange(len(solid))
        return solid[segments, face], gross[segments, face]


@dataclass(frozen=True, eq=False)
class _Body:
    """A stretch of tower over which all of its legs run."""

    legs: list[Array]
    """Anticlockwise: the points (x, y, height) of each, from its foot up."""
    members: Indices
    """Those of the legs."""

    @property
    def bottom(self) -> float:
        return min(float(leg[0, 2]) for leg in self.legs)

    @property
    def top(self) -> float:
        return min(float(leg[-1, 2]) for leg in self.legs)

    def faces_at(self, heights: Array) -> tuple[Array, Array]:
        """(..., face, 2): where each face starts in plan, and the vector along it."""
        starts = np.stack(
            [np.stack([np.interp(heights, leg[:, 2], leg[:, axis]) for axis in (0, 1)], -1) for leg in self.legs], -2
        )
        return starts, np.roll(starts, -1, axis=-2) - starts


def find_tower(model: Model, ends: Indices, widths: Array) -> Tower:
    """`ends` are the members' nodes, and `widths` their widths in metres."""
    points = model.frame.local(model.xyz)
    ends = np.take_along_axis(ends, np.argsort(points[ends, 2], axis=1), axis=1)
    axes = _shaft_axes(model, points, ends)
    if len(axes) < 2:
        return _with_forks(model, points, ends, widths)
    shaft_of = _nearest(points, ends, axes)
    towers = [_with_forks(model, points, ends[shaft_of == n], widths[shaft_of == n]) for n in range(len(axes))]
    first = towers[0].normals
    if not all(one.normals.shape == first.shape and np.allclose(one.normals, first, atol=1e-3) for one in towers):
        raise InputError(
            f"elements: they make {len(towers)} towers that face different ways. Give each its own surface."
        )
    return _joined(towers, shaft_of)


def _nearest(points: Array, ends: Indices, axes: Array) -> Indices:
    return np.asarray(np.argmin(np.linalg.norm(points[ends, :2].mean(axis=1)[:, None] - axes, axis=2), axis=1))


def _joined(towers: list[Tower], tower_of: Indices) -> Tower:
    """`tower_of` says which of them each member belongs to. Their faces count with the nearest of the first's."""
    back = np.argsort(np.argsort(tower_of, kind="stable"))
    offsets = np.cumsum([0, *(len(tower.solid) for tower in towers)])
    faces = [np.argmax(towers[0].normals @ tower.normals.T, axis=1) for tower in towers]
    return Tower(
        towers[0].normals,
        np.concatenate([tower.in_faces for tower in towers])[back],
        np.concatenate([tower.is_fitting for tower in towers])[back],
        np.concatenate([tower.segment + offset for tower, offset in zip(towers, offsets, strict=False)])[back],
        np.concatenate([tower.solid[:, order] for tower, order in zip(towers, faces, strict=True)]),
        np.concatenate([tower.gross[:, order] for tower, order in zip(towers, faces, strict=True)]),
        tuple(apex for tower in towers for apex in tower.apexes),
    )


def _with_forks(model: Model, points: Array, ends: Indices, widths: Array) -> Tower:
    """A shaft that may divide into two. Each fork is a tower of its own, or else takes wind member by member."""
    whole = _one_tower(model, points, ends, widths)
    is_rising = np.ptp(points[ends, 2], axis=1) > SAME_HEIGHT
    fork = find_fork(model, points, ends) if (is_rising & (whole.in_faces == 0)).any() else None
    if fork is None:
        return whole
    level, axes = fork
    shaft_of = np.where(points[ends[:, 1], 2] > level + SAME_HEIGHT, 1 + _nearest(points, ends, axes), 0)
    towers = [_one_tower(model, points, ends[shaft_of == 0], widths[shaft_of == 0])]
    for own in (shaft_of == 1, shaft_of == 2):
        try:
            shaft = _with_forks(model, points, ends[own], widths[own])
        except InputError:
            shaft = None
        if shaft is None or shaft.sides != whole.sides:
            nothing = np.zeros(own.sum(), dtype=int)
            shaft = Tower(whole.normals, nothing, nothing == 0, nothing, *np.ones((2, 1, whole.sides)))
        towers.append(shaft)
    return _joined(towers, shaft_of)


def _shaft_axes(model: Model, points: Array, ends: Indices) -> Array:
    """The place in plan of each shaft that stands on three feet or more, as those of a gantry do."""
    heights = points[ends, 2]
    low = ends[heights[:, 0] <= heights.min() + FOOT_ZONE * np.ptp(heights)]
    feet = np.setdiff1d(low[:, 0], ends[np.ptp(heights, axis=1) > SAME_HEIGHT, 1])
    shafts = model.groups(low)[feet]
    return np.array(
        [points[feet[shafts == shaft], :2].mean(axis=0) for shaft in np.flatnonzero(np.bincount(shafts) >= 3)]
    )


def _one_tower(model: Model, points: Array, ends: Indices, widths: Array) -> Tower:
    """Finds the legs, then the faces that each member lies in, then the segments and their areas."""
    bodies = _bodies(points, ends)
    if not bodies:
        raise InputError('form: a "tower" stands on three or four legs in a 3D model. Use "lattice" for other frames.')

    on_face, is_inner = _faces_of_members(bodies, points[ends])
    in_faces = on_face.sum(axis=1)
    if not (in_faces == 1).any():
        raise InputError('form: no legs and bracing were found. List all of the tower\'s members, or use "lattice".')

    bounds = _segment_bounds(bodies, points[:, 2], ends, in_faces)
    middles = points[ends, 2].mean(axis=1)
    segment = np.clip(np.searchsorted(bounds, middles - SAME_HEIGHT) - 1, 0, len(bounds) - 2)

    lengths = np.linalg.norm(points[ends[:, 1]] - points[ends[:, 0]], axis=1)
    areas = widths * lengths
    solid = np.stack([np.bincount(segment, areas * own, len(bounds) - 1) for own in on_face.T], axis=1)
    is_rising = np.ptp(points[ends, 2], axis=1) > SAME_HEIGHT
    is_brace = is_inner & (in_faces == 0) & is_rising
    is_crowded = np.bincount(segment, areas * is_brace) > MOST_INSIDE * np.bincount(segment, areas * is_rising)
    is_inner &= ~(is_brace & is_crowded[segment])
    leg_width = np.average(widths[in_faces == 2], weights=lengths[in_faces == 2])
    gross = np.array([_between_legs(bodies, low, high) + (high - low) * leg_width for low, high in pairwise(bounds)])

    along = bodies[0].faces_at(np.array(max(leg[0, 2] for leg in bodies[0].legs)))[1]
    normals = unit(np.c_[along[:, 1], -along[:, 0]]) @ model.frame.axes[:2]
    return Tower(
        normals, in_faces, (in_faces == 0) & ~is_inner, segment, solid.astype(float), gross, _apexes(bodies, bounds)
    )


def _bodies(points: Array, ends: Indices) -> list[_Body]:
    """Traces legs up from the feet; and again above them, where a narrower shaft stands on a platform."""
    courses = unit(points[ends[:, 1]] - points[ends[:, 0]])
    rising = np.flatnonzero(courses[:, 2] > LEAST_RISE)
    bodies: list[_Body] = []
    while len(rising):
        starts = _first_members(points, ends, courses, rising)
        if len(starts) not in (3, 4) or (bodies and len(starts) != len(bodies[0].legs)):
            break
        chains = [_trace(start, ends, courses, rising) for start in starts]
        uses = np.bincount(np.concatenate(chains))
        chains = [chain[uses[chain] == 1] for chain in chains]  # above a peak they would all follow one spike
        legs = [points[np.append(ends[chain, 0], ends[chain[-1], 1])] for chain in chains]
        top = min(leg[-1, 2] for leg in legs)
        members = np.concatenate(chains)
        bodies.append(_Body(legs, members[points[ends[members, 0], 2] < top - SAME_HEIGHT]))
        rising = rising[points[ends[rising, 0], 2] >= top - SAME_HEIGHT]
    return bodies


def _first_members(points: Array, ends: Indices, courses: Array, rising: Indices) -> Indices:
    """The lowest member of each leg, anticlockwise: the steepest from each corner of the feet."""
    heights = points[ends[rising], 2]
    is_low = heights[:, 0] <= heights.min() + FOOT_ZONE * np.ptp(heights)
    feet = np.setdiff1d(ends[rising[is_low], 0], ends[rising, 1])
    choices = [rising[ends[rising, 0] == foot] for foot in feet]
    starts = np.array([members[np.argmax(courses[members, 2])] for members in choices])
    slopes = np.arcsin(np.minimum(courses[starts, 2], 1))
    if (steep := slopes >= slopes.max() - LIKE_A_LEG).sum() >= 3:
        starts = starts[steep]
    places = points[ends[starts, 0], :2]
    hull = shapely.MultiPoint(places).convex_hull.simplify(IN_FACE * np.ptp(places, axis=0).max())
    if not isinstance(hull, shapely.Polygon):
        return starts[:0]
    found = starts[[np.argmin(np.linalg.norm(places - corner, axis=1)) for corner in plans.corners(hull)]]
    offsets = points[ends[found, 0], :2] - places.mean(axis=0)
    return np.asarray(found[np.argsort(np.arctan2(offsets[:, 1], offsets[:, 0]))])


def _trace(start: int, ends: Indices, courses: Array, rising: Indices) -> Indices:
    """A leg's members: at each joint, the one that carries straightest on."""
    chain = [start]
    while len(onward := rising[ends[rising, 0] == ends[chain[-1], 1]]):
        chain.append(onward[np.argmax(courses[onward] @ courses[chain[-1]])])
    return np.array(chain)


def _faces_of_members(bodies: list[_Body], points: Array) -> tuple[Mask, Mask]:
    """`_sort_members` over all bodies. A member where two meet belongs to the lower."""
    on_face = np.zeros((len(points), len(bodies[0].legs)), dtype=bool)
    is_inner = np.zeros(len(points), dtype=bool)
    for body in bodies:
        bracing, inner = _sort_members(body, points)
        is_new = ~on_face.any(axis=1)
        on_face[is_new] = bracing[is_new]
        is_inner |= inner
    return on_face, is_inner


def _sort_members(body: _Body, points: Array) -> tuple[Mask, Mask]:
    """Which faces each member (member, end, 3) lies in, and whether it is bracing inside the body."""
    heights = points[..., 2]
    starts, along = body.faces_at(heights)
    widths = np.maximum(np.linalg.norm(along, axis=-1), 1e-9)
    offsets = points[..., None, :2] - starts
    stations = np.clip(np.sum(offsets * along, axis=-1) / widths**2, 0, 1)
    gaps = np.linalg.norm(offsets - stations[..., None] * along, axis=-1)
    is_near = gaps <= IN_FACE * widths + SAME_HEIGHT
    is_behind = along[..., 0] * offsets[..., 1] - along[..., 1] * offsets[..., 0] > 0
    is_beside = ((heights > body.bottom - SAME_HEIGHT) & (heights < body.top + SAME_HEIGHT)).all(axis=1)

    nearest = np.argsort(gaps.sum(axis=1), axis=1)
    members = np.arange(len(points))
    on_face = np.zeros(nearest.shape, dtype=bool)
    on_face[members, nearest[:, 0]] = is_beside & is_near.all(axis=1)[members, nearest[:, 0]]
    on_face[body.members[:, None], nearest[body.members, :2]] = True
    is_within = is_beside & (is_behind.all(axis=2) | is_near.any(axis=2)).all(axis=1)
    is_upright = np.linalg.norm(np.diff(points[..., :2], axis=1)[:, 0], axis=1) < UPRIGHT * np.ptp(heights, axis=1)
    return on_face, is_within & ~is_upright  # what stands upright inside is a pipe or a ladder


def _segment_bounds(bodies: list[_Body], heights: Array, ends: Indices, in_faces: Indices) -> Array:
    """Segments run between the joints of legs and bracing."""
    joints = np.intersect1d(ends[in_faces == 2], ends[in_faces == 1])
    limits = [height for body in bodies for height in (body.bottom, body.top)]
    return cluster(np.append(heights[joints], limits), SAME_HEIGHT)[0]


def _between_legs(bodies: list[_Body], low: float, high: float) -> Array:
    """By face: the area between the legs' axes."""
    body = next((body for body in bodies if body.top > (low + high) / 2), bodies[-1])
    bends = np.concatenate([leg[:, 2] for leg in body.legs])
    heights = np.unique(np.append(bends[(bends > low) & (bends < high)], [low, high]))
    return np.asarray(np.trapezoid(np.linalg.norm(body.faces_at(heights)[1], axis=-1), heights, axis=0))


def _apexes(bodies: list[_Body], bounds: Array) -> tuple[float, ...]:
    """Of each face of each segment that narrows upward."""
    found = set()
    for low, high in pairwise(bounds):
        body = next((body for body in bodies if body.top > (low + high) / 2), bodies[-1])
        lower, upper = np.linalg.norm(body.faces_at(np.array([low, high]))[1], axis=-1)
        narrows = lower - upper > IN_FACE / 10 * lower
        found |= set((low + (high - low) * lower[narrows] / (lower - upper)[narrows]).round(2).tolist())
    return tuple(sorted(found))
