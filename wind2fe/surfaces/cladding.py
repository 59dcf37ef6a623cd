"""Cuts a block's walls and roofs into cells, and finds the nodes that carry them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from wind2fe.arrays import Array, Indices, cluster, divide, unit
from wind2fe.surfaces import plans
from wind2fe.surfaces.blocks import Block, Tier
from wind2fe.surfaces.decks import Deck
from wind2fe.surfaces.link import Face
from wind2fe.surfaces.patches import grid
from wind2fe.surfaces.skeleton import Skeleton

IN_LINE = 2e-3
"""Of a wall's length. Nodes this close across or along it are in line."""


@dataclass(frozen=True)
class WallCuts:
    """Where a code's pressures on the walls change, in m."""

    from_ends: Sequence[float] = ()
    """Of the plan, along each wall."""
    levels: Sequence[float] = ()


@dataclass(frozen=True, eq=False)
class Wall:
    """One straight wall of one tier, in the building's plan axes."""

    ends: Array
    """Anticlockwise around the plan."""
    nodes: Indices
    """Those that carry it."""
    levels: Array
    """The height of each of those nodes' decks."""

    @property
    def along(self) -> Array:
        return unit(self.ends[1] - self.ends[0])


def walls_of(skeleton: Skeleton, block: Block, index: int, *, is_parapet: bool = False) -> list[Wall]:
    """The walls of a tier. Each spans to the nearest decks above and below that reach it; a parapet has its roof."""
    decks = [block.base, *(tier.deck for tier in block.tiers)]
    walls = []
    for ends in plans.sides(block.tiers[index].plan):
        if skeleton.model.ndm == 2 and abs(ends[1, 1] - ends[0, 1]) < plans.SLIVER:
            continue  # the sides of the tributary strip
        carrying = _reaching(decks[index + 1 :], ends, skeleton.joint)
        if not is_parapet:
            carrying = _reaching(decks[index::-1], ends, skeleton.joint) + carrying
        rows = [_facade(skeleton, deck.nodes, ends) for deck in carrying]
        # The base may lie in the ground, or on a slope.
        levels = [
            skeleton.heights[row].mean() if deck is block.base else deck.height
            for deck, row in zip(carrying, rows, strict=True)
        ]
        walls.append(Wall(ends, np.concatenate(rows), np.repeat(levels, [len(row) for row in rows])))
    return walls


def _reaching(decks: Sequence[Deck], ends: Array, margin: float) -> list[Deck]:
    """The decks that touch a wall, up to the first that runs all along it. The last deck always does."""
    samples = ends[0] + np.linspace(0.1, 0.9, 5)[:, None] * (ends[1] - ends[0])
    found = []
    for deck in decks[:-1]:
        touches = plans.within(deck.plan, samples, margin) | deck.plan.is_empty
        if touches.any():
            found.append(deck)
        if touches.all():
            return found
    return [*found, decks[-1]]


def _facade(skeleton: Skeleton, nodes: Indices, ends: Array) -> Indices:
    """A deck's nodes that lie first behind a wall."""
    along = unit(ends[1] - ends[0])
    length = float(np.linalg.norm(ends[1] - ends[0]))
    stations, depths = ((skeleton.places[nodes] - ends[0]) @ np.array([along, [-along[1], along[0]]]).T).T
    slack = IN_LINE * length
    misses = np.maximum(np.abs(stations - length / 2) - length / 2, 0)
    behind = depths >= min(-skeleton.joint, depths.max())
    chosen = behind & (misses <= misses[behind].min() + slack)
    nodes = nodes[chosen]
    stations = stations[chosen]
    depths = depths[chosen]
    in_front = depths <= depths.min() + slack
    if np.ptp(stations[in_front]) >= np.ptp(stations) - slack:
        return np.asarray(nodes[in_front])
    lines = cluster(stations, slack)[1]  # the frame steps back: take the first node on each line of the wind
    first = np.full(lines.max() + 1, np.inf)
    np.minimum.at(first, lines, depths)
    return np.asarray(nodes[depths <= first[lines] + slack])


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
    places = np.c_[skeleton.places[wall.nodes] @ along, wall.levels]
    return Face(origin, axes, grid(across, heights), part, wall.nodes, places)


def parapet_faces(
    skeleton: Skeleton, block: Block, index: int, heights: Array, count: int, part: int
) -> Iterator[Face]:
    """On a tier's walls, wherever they end under the open sky."""
    tier = block.tiers[index]
    for wall in walls_of(skeleton, block, index, is_parapet=True):
        both = shapely.GeometryCollection([tier.plan, *plans.pieces(tier.roof)])
        face = wall_face(skeleton, wall, both, heights, count, part)
        places = wall.ends[0] + (face.cells[:, 0].mean(axis=1) - wall.ends[0] @ wall.along)[:, None] * wall.along
        if (is_free := plans.within(tier.roof, places, plans.SLIVER)).any():
            yield replace(face, cells=face.cells[is_free])


def roof_faces(skeleton: Skeleton, tier: Tier, count: int, distances: Sequence[float], part: int) -> Iterator[Face]:
    """Cut at each corner, and at the given distances from each wall, where a code's roof zones change."""
    frame = skeleton.frame
    roofs = plans.pieces(tier.roof)
    if not roofs:
        return
    walls = plans.sides(tier.plan)
    points = np.concatenate([walls[:, 0], shapely.get_coordinates(tier.roof)])
    is_square_to = np.abs(walls[:, 1] - walls[:, 0]) < plans.SLIVER
    # Zones that follow slanting walls cannot be cut exactly, so those roofs get smaller cells.
    cells_each_way = count // 2 if is_square_to.any(axis=1).all() else 2 * count
    edges = []
    for axis in (0, 1):
        low, high = points[:, axis].min(), points[:, axis].max()
        square = walls[is_square_to[:, axis]]
        inward = np.sign(square[:, 1, 1 - axis] - square[:, 0, 1 - axis]) * (-1 if axis == 0 else 1)
        zones = (square[:, 0, axis, None] + inward[:, None] * np.array(distances)).ravel()
        cuts = np.round([*points[:, axis], *zones[(zones > low + 1e-5) & (zones < high - 1e-5)]], 7)
        is_strip = axis == 1 and skeleton.model.ndm == 2
        edges.append(np.array([low, high]) if is_strip else divide(cuts, (high - low) / cells_each_way))
    cells, tiles = plans.tiles(tier.roof, grid(*edges))
    nodes = tier.deck.nodes
    origin = frame.origin + frame.up * tier.top
    yield Face(origin, frame.axes[:2], cells, part, nodes, skeleton.places[nodes], tiles)
