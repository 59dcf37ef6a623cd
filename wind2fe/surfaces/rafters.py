"""Finds a model's pitched roofs: the planes of its sloping members and shells that are seen from above."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NoReturn

import numpy as np
import shapely
from shapely import Polygon

from wind2fe.arrays import Array, Indices, Mask
from wind2fe.errors import InputError, listed
from wind2fe.surfaces import plans
from wind2fe.surfaces.decks import LEVEL, Deck
from wind2fe.surfaces.roof import PitchedRoof, Slope
from wind2fe.surfaces.skeleton import UPRIGHT, Skeleton

FLAT_PITCH = 10.0
"""Degrees. Below this, a roof of a form that no table covers is taken as flat."""
STEEPEST_UNKNOWN = 60.0
"""Degrees. Steeper members that lie in no plane of a roof are raking columns or braces."""
IN_PLANE = 0.1
"""Metres. Nodes this close to a plane lie in it, so that rounded coordinates and a camber make no new slope."""
ROOF_SHARE = 0.25
"""Of the top floor's plan. Sloping members that cover more than this are a roof, not the props of a sign."""
NOTABLE_SHARE = 0.04
"""Of a roof. A plane that covers less is a gutter, a vent or a brace."""
COVERED = 0.85
"""Of the top floor's plan: what its planes must cover to be the whole roof."""
SAMPLES = 40


@dataclass(frozen=True, eq=False)
class FoundRoofs:
    pitched: tuple[PitchedRoof, ...] = ()
    low_pitch: float = 0.0
    """In degrees: of the steepest roof that is taken as flat."""


@dataclass(frozen=True, eq=False)
class _Sloping:
    """Sloping members and shells, each by the lowest and the highest point of its steepest line."""

    tags: Indices
    points: Array
    """(element, end, 3): in plan, and the height."""
    bounds: Array
    """(element, low or high, 2): of all of its nodes in plan."""

    def where(self, rows: Mask) -> "_Sloping":
        return _Sloping(self.tags[rows], self.points[rows], self.bounds[rows])

    @property
    def runs(self) -> Array:
        return np.asarray(self.points[:, 1, :2] - self.points[:, 0, :2])

    @property
    def pitches(self) -> Array:
        rises = self.points[:, 1, 2] - self.points[:, 0, 2]
        return np.asarray(np.degrees(np.arctan2(rises, np.linalg.norm(self.runs, axis=1))))


def find_roofs(skeleton: Skeleton, decks: Sequence[Deck], strip: float | None) -> FoundRoofs:
    """`decks` are those with an area. `strip` is the tributary width of a 2D model. Other forms of roof are refused."""
    sloping = _under_the_sky(skeleton, decks, strip)
    if not len(sloping.tags):
        return FoundRoofs()
    planes = _seen_from_above(_planes(sloping))
    whole = shapely.union_all([plane.plan for plane in planes])
    roofs, low_pitch = [], 0.0
    for part in plans.pieces(whole.buffer(IN_PLANE, join_style="mitre")):
        own = [plane for plane in planes if part.intersects(plane.plan)]
        covered = shapely.envelope(shapely.union_all([plane.plan for plane in own]))
        assert isinstance(covered, Polygon)
        under = _top_floor(decks, covered, max(_heights(plane).max() for plane in own))
        if covered.area < ROOF_SHARE * under.area:
            continue
        pitch = max(plane.pitch for plane in own)
        form = _uncovered_form(own, covered, under)
        if form and pitch < FLAT_PITCH:
            low_pitch = max(low_pitch, pitch)
        elif form:
            _refuse(form, sloping.where(plans.within(covered, sloping.points[..., :2].mean(axis=1), IN_PLANE)))
        else:
            roofs.append(PitchedRoof.over(own, _walls_under(skeleton, own, covered, strip, sloping), covered))
    return FoundRoofs(tuple(roofs), max(low_pitch, _pitch_of_the_rest(skeleton, sloping, roofs, decks)))


def _under_the_sky(skeleton: Skeleton, decks: Sequence[Deck], strip: float | None) -> _Sloping:
    """All that slopes and has no deck above it, unlike the braces of a wall or the flights of a stair."""
    model = skeleton.model
    points = np.c_[skeleton.places, skeleton.heights]
    members = np.flatnonzero(model.is_member & skeleton.inside[model.lines.ends].all(axis=1))
    shells = np.flatnonzero(skeleton.inside[model.shells.corners].all(axis=1))
    ends, corners = points[model.lines.ends[members]], points[model.shells.corners[shells]]
    ends = np.take_along_axis(ends, np.argsort(ends[..., 2], axis=1)[..., None], axis=1)
    every = _Sloping(
        np.r_[model.lines.tags[members], model.shells.tags[shells]],
        np.concatenate([ends, _steepest_lines(corners)]),
        np.concatenate(
            [np.stack([each[..., :2].min(axis=1), each[..., :2].max(axis=1)], axis=1) for each in (ends, corners)]
        ),
    )
    if strip:
        every.bounds[..., 1] = [-strip / 2, strip / 2]
    sines = np.sin(np.radians(every.pitches))
    sloping = every.where((sines >= LEVEL) & (sines < UPRIGHT) & (every.points[:, 1, 2] > 0))
    for deck in reversed(decks):
        rises = sloping.points[..., 2] - skeleton.heights[deck.nodes].min()
        is_lower = (rises[:, 1] <= IN_PLANE / 10) & (rises.mean(axis=1) < 0)
        middles = sloping.points[..., :2].mean(axis=1)
        sloping = sloping.where(~(is_lower & plans.within(deck.plan, middles, IN_PLANE)))
    if decks:
        return sloping
    is_level = sines < LEVEL  # a frame that is too small for floors still has its beams
    return sloping.where(~_is_under_a_beam(sloping, every.points[: len(members)][is_level[: len(members)]]))


def _is_under_a_beam(sloping: _Sloping, beams: Array) -> Mask:
    """Whether level beams (beam, end, 3) run above each element, as they do above a brace in a wall."""
    shares = np.array([0.25, 0.75])[:, None]
    points = (sloping.points[:, None, 0] + shares * np.diff(sloping.points, axis=1)).reshape(-1, 3)
    tree = shapely.STRtree(np.asarray(shapely.linestrings(beams[..., :2])))
    point, beam = tree.query(shapely.points(points[:, :2]), "dwithin", IN_PLANE / 100)
    is_above = beams[beam, 0, 2] > points[point, 2] + IN_PLANE / 100
    return np.asarray(np.isin(np.arange(len(points)), point[is_above]).reshape(-1, 2).all(axis=1))


def _steepest_lines(corners: Array) -> Array:
    """Of shells (shell, 4, 3): the line through the centre of each, from its lowest height to its highest."""
    centres = corners.mean(axis=1)
    normals = np.cross(corners[:, 2] - corners[:, 0], corners[:, 3] - corners[:, 1])
    # The run in plan for each metre of rise. A level shell has no rise, and any run will do for it.
    runs = -normals[:, :2] * normals[:, 2:] / np.maximum(np.vecdot(normals[:, :2], normals[:, :2]), 1e-18)[:, None]
    rises = np.stack([corners[..., 2].min(axis=1), corners[..., 2].max(axis=1)], axis=1) - centres[:, 2:]
    return np.asarray(centres[:, None] + rises[..., None] * np.c_[runs, np.ones(len(runs))][:, None])


def _planes(sloping: _Sloping) -> list[Slope]:
    """Those that fall along a plan axis. Each grows from the longest element that lies in none yet."""
    planes = []
    runs = sloping.runs
    for axis in (0, 1):
        left = sloping.where(np.abs(runs[:, 1 - axis]) < np.tan(np.radians(3)) * np.abs(runs[:, axis]))
        while len(left.tags):
            stations, heights = left.points[..., axis], left.points[..., 2]
            gradients = np.diff(heights)[:, 0] / np.diff(stations)[:, 0]
            seed = np.arange(len(gradients)) == np.argmax(np.abs(np.diff(stations)[:, 0]))
            is_alike = np.abs(np.arctan(gradients) - np.arctan(gradients[seed])) < np.radians(3)
            own = seed
            for _ in range(3):
                gradient, intercept = np.polyfit(stations[own].ravel(), heights[own].ravel(), 1)
                own = seed | is_alike & (np.abs(intercept + gradient * stations - heights) < IN_PLANE).all(axis=1)
            plan = shapely.box(*left.bounds[own, 0].min(axis=0), *left.bounds[own, 1].max(axis=0))
            if plan.area > IN_PLANE:
                planes.append(Slope(axis, round(float(gradient), 9), round(float(intercept), 9), plan))
            left = left.where(~own)
    return planes


def _heights(plane: Slope) -> Array:
    return plane.height_at(shapely.get_coordinates(plane.plan))


def _seen_from_above(planes: list[Slope]) -> list[Slope]:
    """Without those under others, such as the webs and bottom chords of trusses."""
    seen = []
    shares = (np.indices((SAMPLES, SAMPLES)).reshape(2, -1).T + 0.5) / SAMPLES
    for plane in planes:
        low, high = np.reshape(plane.plan.bounds, (2, 2))
        points = low + shares * (high - low)
        is_top = np.ones(len(points), dtype=bool)
        touching = [other for other in planes if other.plan.intersects(plane.plan.buffer(IN_PLANE))]
        for other in touching:
            is_over = shapely.contains_xy(other.plan.buffer(IN_PLANE), *points.T)
            is_top &= ~(is_over & (other.height_at(points) > plane.height_at(points) + 1e-6))
        largest = max(other.plan.area for other in touching)
        if is_top.mean() > 0.5 and is_top.mean() * plane.plan.area > 2 * NOTABLE_SHARE * largest:
            seen.append(plane)
    return seen


def _top_floor(decks: Sequence[Deck], covered: Polygon, summit: float) -> Polygon:
    """The plan of the highest deck under a roof, without what rises beside the roof. Empty if there is none."""
    under = [deck for deck in decks if deck.height < summit and deck.plan.intersection(covered).area > 0]
    if not under:
        return Polygon()
    plan = max(under, key=lambda deck: deck.height).plan
    higher = shapely.union_all([deck.plan for deck in decks if deck.height >= summit])
    return max(plans.beyond(plan, higher), key=lambda part: part.intersection(covered).area, default=Polygon())


def _uncovered_form(planes: list[Slope], covered: Polygon, top_floor: Polygon) -> str:
    """The name of a roof's form, if it is no gable and no monopitch roof."""
    if len({plane.axis for plane in planes}) > 1:
        return "a hipped roof, or a roof with several wings"
    if len(planes) > 2 or (len(planes) == 2 and planes[0].gradient * planes[1].gradient > 0):
        return "a multi-span, mansard or curved roof"
    if len(planes) == 2:
        first, second = sorted(planes, key=lambda plane: plane.plan.bounds[plane.axis])
        if first.gradient < 0:
            return "a troughed roof"
        meeting = np.full(2, first.plan.bounds[2 + first.axis])
        if abs(first.height_at(meeting) - second.height_at(meeting)) > 3 * IN_PLANE:
            return "a roof with a step or a flat top between its slopes"
    return "a hipped or partly pitched roof" if covered.intersection(top_floor).area < COVERED * top_floor.area else ""


def _walls_under(
    skeleton: Skeleton, planes: list[Slope], covered: Polygon, strip: float | None, sloping: _Sloping
) -> Polygon:
    """The plan within the outermost columns. Rafters that spring from the ground need none."""
    places = skeleton.places[skeleton.uprights[skeleton.heights[skeleton.uprights[:, 1]] > 0].ravel()]
    eaves = min(_heights(plane).min() for plane in planes)
    columns = places[plans.within(covered, places, IN_PLANE)]
    if not len(columns) or eaves < skeleton.joint:
        return covered
    low, high = columns.min(axis=0), columns.max(axis=0)
    if strip:
        low[1], high[1] = -strip / 2, strip / 2
    walls: Polygon = shapely.box(*low, *high)
    if walls.area < ROOF_SHARE * covered.area:
        _refuse("an open canopy", sloping)
    return walls


def _pitch_of_the_rest(skeleton: Skeleton, sloping: _Sloping, roofs: list[PitchedRoof], decks: Sequence[Deck]) -> float:
    """Of the sloping members that cover much of the building and belong to no roof found. Steep ones are refused."""
    middles = sloping.points[..., :2].mean(axis=1)
    is_rest = sloping.pitches < STEEPEST_UNKNOWN
    for roof in roofs:
        is_rest &= ~plans.within(roof.plan, middles, IN_PLANE)
    rest = sloping.where(is_rest)
    if not len(rest.tags):
        return 0.0
    outlines = shapely.union_all(shapely.buffer(shapely.box(*rest.bounds[:, 0].T, *rest.bounds[:, 1].T), IN_PLANE / 10))
    areas = [shapely.convex_hull(part).area for part in plans.pieces(outlines)]
    largest_floor = max([deck.plan.area for deck in decks] + [roof.plan.area for roof in roofs], default=0.0)
    if max(areas, default=0.0) <= max((1 - COVERED if roofs else ROOF_SHARE) * largest_floor, skeleton.joint**2):
        return 0.0
    pitch = float(np.average(rest.pitches, weights=np.linalg.norm(rest.runs, axis=1)))
    if pitch >= FLAT_PITCH:
        _refuse("a hipped roof, a pyramid or a dome", rest)
    return pitch


def _refuse(form: str, elements: _Sloping) -> NoReturn:
    raise InputError(
        f"roof: elements {listed(elements.tags)} make {form}. Only flat, gable and monopitch roofs are covered, so "
        "load this one by hand. If they are no roof, list their nodes in ignore; if the form is misread, state roof; "
        "and if it is several buildings, give each a surface with its own nodes."
    )
