"""Cuts a block's walls and roofs into cells, and finds the rafters, purlins, beams and shells under a roof."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from wind2fe.arrays import Array, Indices, Mask, cluster, divide
from wind2fe.surfaces import plans
from wind2fe.surfaces.blocks import Tier
from wind2fe.surfaces.faces import BareNodes, Face
from wind2fe.surfaces.framing import SQUARE, Framing, Supports, with_shells
from wind2fe.surfaces.patches import Role, grid
from wind2fe.surfaces.roof import PitchedRoof, Slope
from wind2fe.surfaces.skeleton import Skeleton
from wind2fe.surfaces.walls import Wall

SKEW_OF_PURLINS = np.sin(np.radians(3))
"""A diagonal between two close purlins runs nearly as they do, and is still bracing."""


@dataclass(frozen=True)
class WallCuts:
    """Where a code's pressures on the walls change, in m."""

    from_ends: Sequence[float] = ()
    """Of the plan, along each wall."""
    levels: Sequence[float] = ()


def wall_face(
    skeleton: Skeleton,
    wall: Wall,
    plan: BaseGeometry,
    heights: Array,
    count: int,
    part: int,
    from_ends: Sequence[float] = (),
) -> Face:
    """`heights` are the edges of its rows of cells. It is also cut opposite each corner, where shelter begins."""
    frame = skeleton.frame
    along = wall.along
    outward = np.array([along[1], -along[0]])
    start, end = wall.ends @ along
    stations = np.concatenate([plans.corners(piece) for piece in plans.pieces(plan)]) @ along
    wanted = np.r_[stations, stations.min() + np.array(from_ends), stations.max() - np.array(from_ends)]
    cuts = [start, end, *wanted[(wanted > start + plans.SLIVER) & (wanted < end - plans.SLIVER)]]
    across = divide(cuts, np.ptp(stations) / count) if skeleton.model.ndm == 3 else np.array([start, end])
    origin = frame.world(np.append(outward * (wall.ends[0] @ outward), 0.0))
    axes = np.array([along @ frame.axes[:2], frame.up])
    return Face(origin, axes, grid(across, heights), part, "wall", wall.carriers)


def gable_outline(wall: Wall, roof: PitchedRoof, eaves: float) -> BaseGeometry:
    """The part of a wall between the eaves and a pitched roof, along the wall's axes. It may be empty."""
    edge = shapely.LineString(wall.ends).intersection(roof.walls.buffer(plans.SLIVER, join_style="mitre"))
    if edge.length <= 4 * plans.SLIVER:
        return shapely.Polygon()
    ends = shapely.get_coordinates(edge)[[0, -1]]
    ends = ends[np.argsort(ends @ wall.along)]
    run = ends[1, roof.axis] - ends[0, roof.axis]
    to_ridge = np.clip((roof.ridge - ends[0, roof.axis]) / run, 0, 1) if abs(run) > plans.SLIVER else 0.0
    points = ends[0] + np.outer([1, to_ridge, 0], ends[1] - ends[0])
    tops = np.c_[points @ wall.along, np.maximum(roof.height_at(points), eaves)]
    outline = shapely.Polygon([*np.c_[ends @ wall.along, [eaves, eaves]], *tops]).buffer(0)
    return outline if tops[:, 1].max() > eaves + 1e-3 else shapely.Polygon()


def parapet_faces(
    skeleton: Skeleton, tier: Tier, walls: Sequence[Wall], heights: Array, count: int, part: int
) -> Iterator[Face]:
    """On a tier's walls, wherever they end under the open sky."""
    both = shapely.GeometryCollection([tier.plan, *plans.pieces(tier.roof)])
    for wall in walls:
        face = wall_face(skeleton, wall, both, heights, count, part)
        places = wall.ends[0] + (face.cells[:, 0].mean(axis=1) - wall.ends[0] @ wall.along)[:, None] * wall.along
        if (is_free := plans.within(tier.roof, places, plans.SLIVER)).any():
            carriers = wall.roof_edge if wall.spans_to_floors else face.carriers
            yield replace(face, cells=face.cells[is_free], role="parapet", carriers=carriers)


@dataclass(frozen=True, eq=False)
class RoofPlane:
    """A flat roof or one slope of a pitched roof, with what carries it."""

    slope: Slope
    carriers: Framing | BareNodes
    walls: BaseGeometry
    """The plan within the walls. The rest of the slope overhangs them."""


def roof_planes(skeleton: Skeleton, tier: Tier, span_axis: int | None, *, is_stick: bool) -> list[RoofPlane]:
    """`span_axis` is the plan axis along which the roofing is stated to span."""
    planes = [(slope, roof.walls) for roof in tier.pitched for slope in roof.slopes]
    flat = tier.roof
    if tier.pitched:
        flat = shapely.MultiPolygon(plans.beyond(flat, shapely.union_all([roof.plan for roof in tier.pitched])))
    if flat.area:
        planes.append((Slope(0, 0.0, tier.top, flat), flat))  # type: ignore[arg-type]
    found = []
    for slope, walls in planes:
        places = skeleton.places * slope.stretch
        framing = None if is_stick else _framing_under(skeleton, tier, slope)
        carriers = framing and replace(framing, span_axis=span_axis)
        found.append(RoofPlane(slope, carriers or BareNodes(tier.deck.nodes, places[tier.deck.nodes]), walls))
    return found


def _framing_under(skeleton: Skeleton, tier: Tier, slope: Slope) -> Framing | None:
    """The members and shells in a roof's plane; or, under a roof that the model leaves out, those of the deck."""
    model = skeleton.model
    deck_heights = skeleton.heights[tier.deck.nodes]
    in_deck = (skeleton.heights >= deck_heights.min() - skeleton.joint) & (
        skeleton.heights <= deck_heights.max() + skeleton.joint
    )
    above = skeleton.heights - slope.height_at(skeleton.places)
    layers = [(np.abs(above) <= skeleton.joint, above)] if slope.gradient else []
    for in_layer, outward in [*layers, (in_deck, skeleton.heights)]:
        places = np.c_[skeleton.places * slope.stretch, outward]
        in_layer = in_layer & skeleton.inside
        lines = _under(skeleton, slope, model.lines.ends, in_layer, places)
        lines = lines[model.is_member[lines]]
        shells = _under(skeleton, slope, model.shells.corners, in_layer, places)
        if outward is above:
            kinds = ("purlins", "rafters") if slope.axis else ("rafters", "purlins")
            supports = Supports.of_lines(model, lines, places, kinds, SKEW_OF_PURLINS)
        else:
            supports = Supports.of_lines(model, lines, places, ("beams", "beams"))
        runs_down_the_slope = np.ptp(supports.ends[..., slope.axis], axis=1) > plans.SLIVER
        if len(shells) or (runs_down_the_slope.any() if slope.gradient else len(lines)):
            framing = with_shells(Framing(supports, has_edge_members=True), model.shells.corners[shells], places)
            return replace(framing, supports=framing.supports + _between_lone_columns(skeleton, tier, framing, places))
    return None


def _under(skeleton: Skeleton, slope: Slope, elements: Indices, in_layer: Mask, places: Array) -> Indices:
    """The rows of the elements that lie flat in a layer, under a roof's plan or at its edge."""
    rows = np.flatnonzero(in_layer[elements].all(axis=1))
    sizes = np.ptp(places[elements[rows]], axis=1)
    extent = np.linalg.norm(sizes, axis=1) if elements.shape[1] == 2 else sizes[:, :2].min(axis=1)
    rows = rows[sizes[:, 2] < SQUARE * extent]
    shapes = shapely.convex_hull(shapely.multipoints(skeleton.places[elements[rows]]))
    return np.asarray(rows[shapely.dwithin(slope.plan, shapes, skeleton.joint)]) if len(rows) else rows


def _between_lone_columns(skeleton: Skeleton, tier: Tier, framing: Framing, places: Array) -> Supports:
    """The strips of a flat slab that is not modelled, between the columns that carry no beam and their neighbours."""
    heads = np.intersect1d(tier.deck.nodes, skeleton.uprights)
    is_framed = np.isin(skeleton.column_lines[heads], skeleton.column_lines[framing.nodes])
    if is_framed.all() or tier.pitched:
        return Supports()
    pairs = []
    for axis in (0, 1):
        rows = cluster(places[heads, 1 - axis], skeleton.joint / 2)[1]
        for first, second in pairwise(np.lexsort([places[heads, axis], rows])):
            if rows[first] == rows[second] and not is_framed[[first, second]].all():
                pairs.append(heads[[first, second]])
    nodes = np.array(pairs, dtype=int).reshape(-1, 2)
    return Supports.between(nodes, places[nodes, :2], "column heads")


def roof_faces(
    skeleton: Skeleton, tier: Tier, plane: RoofPlane, count: int, distances: Sequence[float], part: int
) -> Iterator[Face]:
    """Cut at each corner, and at the given distances from each wall and from a ridge, where a code's zones change."""
    frame = skeleton.frame
    slope = plane.slope
    walls = plans.sides(tier.plan)
    points = np.concatenate([walls[:, 0], shapely.get_coordinates(slope.plan), shapely.get_coordinates(plane.walls)])
    is_square_to = np.abs(walls[:, 1] - walls[:, 0]) < plans.SLIVER
    # Zones that follow slanting walls cannot be cut exactly, so those roofs get smaller cells.
    cells_each_way = max(count // 2, 1) if is_square_to.any(axis=1).all() else 2 * count
    edges = []
    for axis in (0, 1):
        low, high = points[:, axis].min(), points[:, axis].max()
        square = walls[is_square_to[:, axis]]
        inward = np.sign(square[:, 1, 1 - axis] - square[:, 0, 1 - axis]) * (-1 if axis == 0 else 1)
        zones = (square[:, 0, axis, None] + inward[:, None] * np.array(distances)).ravel()
        if slope.gradient and axis == slope.axis:
            ridge = slope.plan.bounds[axis + 2 * (slope.gradient > 0)]
            zones = np.r_[zones, ridge - np.sign(slope.gradient) * np.array(distances)]
        cuts = np.round([*points[:, axis], *zones[(zones > low + 1e-5) & (zones < high - 1e-5)]], 7)
        is_strip = axis == 1 and skeleton.model.ndm == 2
        in_plan = np.array([low, high]) if is_strip else divide(cuts, (high - low) / cells_each_way)
        edges.append(in_plan * slope.stretch[axis])
    axes = frame.axes[:2].copy()
    axes[slope.axis] = (axes[slope.axis] + slope.gradient * frame.up) / slope.stretch[slope.axis]
    origin = frame.origin + frame.up * slope.intercept
    parts: list[tuple[Role, BaseGeometry]] = [("roof", slope.plan.intersection(plane.walls))]
    parts += [("overhang", piece) for piece in plans.beyond(slope.plan, plane.walls)]
    for role, plan in parts:
        outline = shapely.transform(plan, lambda corners: corners * slope.stretch)
        yield Face(origin, axes, grid(*edges), part, role, plane.carriers, outline)
