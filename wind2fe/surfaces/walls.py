"""A building's walls, and the floors, columns, girts and shells that carry each."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from wind2fe.arrays import Array, Indices, Mask, cluster, unit
from wind2fe.surfaces import plans
from wind2fe.surfaces.blocks import Block, Tier
from wind2fe.surfaces.decks import Deck, has_slab
from wind2fe.surfaces.faces import BareNodes
from wind2fe.surfaces.framing import FLOORS, GROUND, SQUARE, Framing, Supports, with_shells
from wind2fe.surfaces.skeleton import Skeleton

WallSpan = Literal["floors", "columns", "girts"]
GIRTS = "girts and beams"
IN_LINE = 2e-3
"""Of a wall's length. Nodes this close across or along it are in line."""


@dataclass(frozen=True, eq=False)
class Wall:
    """One straight wall of one tier, in the building's plan axes. Its face's axes run along it and up."""

    ends: Array
    """Anticlockwise around the plan."""
    floors: BareNodes
    """The nodes of the decks that it touches."""
    roof_edge: BareNodes
    """Those of the decks above it alone, for a parapet."""
    framing: Framing | None
    """The members and shells behind it, if there are any."""
    spans_to_floors: bool

    @property
    def along(self) -> Array:
        return unit(self.ends[1] - self.ends[0])

    @property
    def carriers(self) -> Framing | BareNodes:
        return self.framing if self.framing and not self.spans_to_floors else self.floors


@dataclass(frozen=True, eq=False)
class WallFinder:
    skeleton: Skeleton
    landings: Sequence[Deck]
    """All decks that may touch a wall, whether or not they end a storey."""
    span: WallSpan | None

    def walls_of(self, block: Block, index: int) -> list[Wall]:
        """Those of one tier. A 2D model has none along the sides of its tributary strip."""
        sides = plans.sides(block.tiers[index].plan)
        is_real = (self.skeleton.model.ndm == 3) | (np.abs(sides[:, 1, 1] - sides[:, 0, 1]) >= plans.SLIVER)
        return [self._wall(block, index, ends) for ends in sides[is_real]]

    def _wall(self, block: Block, index: int, ends: Array) -> Wall:
        """It spans to the nearest decks above and below that reach it, and to any landing between those."""
        skeleton = self.skeleton
        samples = ends[0] + np.linspace(0.1, 0.9, 5)[:, None] * (ends[1] - ends[0])
        decks = [block.base, *(tier.deck for tier in block.tiers)]
        below, above = self._reaching(decks[index::-1], samples), self._reaching(decks[index + 1 :], samples)
        known = np.array([deck.height for deck in decks])
        between = [
            deck
            for deck in self.landings
            if below[-1].height < deck.height < above[-1].height
            and np.abs(known - deck.height).min() > plans.SLIVER
            and self._touches(deck, samples).any()
        ]
        along = unit(ends[1] - ends[0])
        places = np.c_[skeleton.places @ along, skeleton.heights, (skeleton.places - ends[0]) @ [along[1], -along[0]]]
        rows = {
            deck: _joints_among(skeleton, _facade(skeleton, deck.nodes, ends)) for deck in (*below, *between, *above)
        }

        def on(carrying: Sequence[Deck]) -> BareNodes:
            # The base may lie in the ground, or on a slope.
            levels = [skeleton.heights[rows[deck]].mean() if deck is block.base else deck.height for deck in carrying]
            nodes = np.concatenate([rows[deck] for deck in carrying])
            heights = np.repeat(levels, [len(rows[deck]) for deck in carrying])
            return BareNodes(nodes, np.c_[places[nodes, 0], heights], FLOORS)

        # A roof without a slab is no floor: it cannot take a wall's load between its frames.
        light_roofs = [
            tier.deck
            for tier in block.tiers
            if tier.deck in rows
            and plans.within(tier.roof, samples, skeleton.joint).any()
            and not has_slab(skeleton, tier.deck)
        ]
        floors = [deck for deck in rows if deck not in light_roofs and (deck is not block.base or deck.plan.area)]
        edges = Supports()
        for deck in [*floors, *([block.base] if block.base in rows and block.base not in floors else [])]:
            edges += _edge(rows[deck], on([deck]).places, ends @ along, FLOORS if deck in floors else GROUND)
        tier = block.tiers[index]
        top = max(above[-1].height, tier.summit)
        framing = self._framing(places, ends @ along, (below[-1].height, top), np.concatenate(list(rows.values())))
        if framing is None:
            return Wall(ends, on(list(rows)), on(above), None, spans_to_floors=True)

        has_floor = any(self._touches(deck, samples).all() for deck in floors)
        is_plain = has_floor and not len(framing.shell_nodes) and not self._has_girts(framing.supports, list(rows))
        is_rafter = self._are_rafters(framing.supports, tier)
        supports = replace(framing.supports, is_bracing=framing.supports.is_bracing & ~is_rafter) + edges
        span_axis = 0 if self.span == "columns" or skeleton.model.ndm == 2 else 1 if self.span else None
        framing = replace(framing, supports=supports, span_axis=span_axis)
        return Wall(ends, on(list(rows)), on(above), framing, self.span == "floors" if self.span else is_plain)

    def _are_rafters(self, supports: Supports, tier: Tier) -> Mask:
        """Whether each is a beam along the top of a gable. It carries the wall, however steep it is."""
        skeleton = self.skeleton
        ends = np.c_[skeleton.places, skeleton.heights][supports.nodes]
        points = np.concatenate([ends, ends.mean(axis=1, keepdims=True)], axis=1)
        in_roofs = [
            np.abs(points[..., 2] - roof.height_at(points)).max(axis=1) < skeleton.joint for roof in tier.pitched
        ]
        return np.asarray(np.any(in_roofs, axis=0) & skeleton.model.lines.is_beam[supports.lines])

    def _touches(self, deck: Deck, samples: Array) -> Mask:
        return np.asarray(plans.within(deck.plan, samples, self.skeleton.joint) | deck.plan.is_empty)

    def _reaching(self, decks: Sequence[Deck], samples: Array) -> list[Deck]:
        """The decks that touch a wall, up to the first that runs all along it. The last deck always does."""
        found = []
        for deck in decks[:-1]:
            touches = self._touches(deck, samples)
            if touches.any():
                found.append(deck)
            if touches.all():
                return found
        return [*found, decks[-1]]

    def _framing(self, places: Array, stations: Array, heights: tuple[float, float], facade: Indices) -> Framing | None:
        """The members and shells in the layer of the facade's nodes. `places` are along the wall, up, and out of it."""
        skeleton = self.skeleton
        model = skeleton.model
        joint = skeleton.joint
        front = places[facade, 2].max()
        in_layer = skeleton.inside & (places[:, 2] <= front + joint) & (places[:, 2] >= front - joint / 2)
        low, high = (
            np.array([stations[0] - joint, heights[0] - 1e-6]),
            np.array([stations[1] + joint, heights[1] + 1e-6]),
        )

        def behind(elements: Indices) -> Indices:
            rows = np.flatnonzero(in_layer[elements].all(axis=1))
            corners = places[elements[rows]]
            is_beside = ((corners[..., :2].max(axis=1) > low) & (corners[..., :2].min(axis=1) < high)).all(axis=1)
            sizes = np.ptp(corners, axis=1)
            extent = np.linalg.norm(sizes, axis=1) if elements.shape[1] == 2 else sizes[:, :2].min(axis=1)
            return np.asarray(rows[is_beside & (sizes[:, 2] < SQUARE * extent)])

        lines = behind(model.lines.ends)
        lines = lines[model.is_member[lines]]
        shells = behind(model.shells.corners)
        if not len(lines) and not len(shells):
            return None
        supports = Supports.of_lines(model, lines, places, (GIRTS, "columns"))
        return with_shells(Framing(supports, has_edge_members=True), model.shells.corners[shells], places)

    def _has_girts(self, supports: Supports, decks: Sequence[Deck]) -> bool:
        """Whether level beams run between the decks."""
        heights = supports.ends[(supports.kinds == GIRTS) & ~supports.is_bracing, 0, 1]
        gaps = np.abs(heights[:, None] - [deck.height for deck in decks]).min(axis=1, initial=np.inf)
        return bool((gaps > self.skeleton.joint).any())


def _joints_among(skeleton: Skeleton, nodes: Indices) -> Indices:
    """A floor passes its load to the joints of the frame, however its beams are divided."""
    is_joint = skeleton.model.is_joint[nodes]
    return np.asarray(nodes[is_joint]) if is_joint.any() else nodes


def _edge(nodes: Indices, places: Array, stations: Array, kind: str) -> Supports:
    """The edge of a floor or of the ground, through a row of nodes. A lone node stands for the whole wall."""
    order = np.argsort(places[:, 0])
    if np.ptp(places[:, 0]) < plans.SLIVER:
        return Supports.between(nodes[order[[0, -1]]][None], np.c_[stations, places[[0, 0], 1]][None], kind)
    pairs = np.c_[order[:-1], order[1:]]
    return Supports.between(nodes[pairs], places[pairs], kind)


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
