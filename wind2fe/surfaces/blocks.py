"""Stacks decks into blocks: a plain building is one block, and a podium and each tower on it are one each."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import islice

import numpy as np
import shapely
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from wind2fe.arrays import Array, Indices, cluster
from wind2fe.surfaces import plans
from wind2fe.surfaces.decks import Deck, has_slab
from wind2fe.surfaces.roof import PitchedRoof
from wind2fe.surfaces.skeleton import Skeleton, commonest_angles

FLOOR_SHARE = 0.3
"""Of the plan above it. A smaller deck is a landing or a gallery, and ends no storey."""
GALLERY = 0.1
"""The same, for a deck with a slab or a diaphragm, such as the wing of a split-level building."""
LEAST_SETBACK = 0.2
"""Metres. Columns move this much as they get thinner or stand out of plumb."""
LONGEST_CANTILEVER = 3.0
"""Metres. A first floor that reaches further beyond its columns is an overhang, not the slab behind a facade."""
WALL_SHARE = 0.1
"""Of the walls' area. Walls at an angle of their own that have this much take wind square on."""
MOST_GRIDS = 3
"""A plan with walls at more angles than this is round enough for one set of winds."""


@dataclass(frozen=True, eq=False)
class Tier:
    """A stretch of a block's height with one plan. Heights are above the ground."""

    bottom: float
    plan: Polygon
    deck: Deck
    """At its top."""
    roof: BaseGeometry
    """The part of that deck under the open sky."""
    ends_storey: bool = True
    pitched: tuple[PitchedRoof, ...] = ()
    """The pitched roofs that rise from its deck."""

    @property
    def top(self) -> float:
        return self.deck.height

    @property
    def summit(self) -> float:
        return max([self.top, *(roof.summit for roof in self.pitched)])


@dataclass(frozen=True, eq=False)
class Block:
    name: str
    base: Deck
    tiers: tuple[Tier, ...]
    """From the bottom up."""
    carries: tuple["Block", ...] = ()
    """The blocks that stand on it."""
    is_stated: bool = False
    """Whether its plan is the analyst's."""

    @property
    def top(self) -> float:
        return self.tiers[-1].top

    @cached_property
    def with_those_above(self) -> list["Block"]:
        return list(dict.fromkeys([self, *(block for upper in self.carries for block in upper.with_those_above)]))

    @cached_property
    def height(self) -> float:
        """To the highest point of any roof that it has or carries."""
        return max(tier.summit for block in self.with_those_above for tier in block.tiers)

    def under(self, roofs: Sequence[PitchedRoof], carries: tuple["Block", ...]) -> "Block":
        """With each roof on the tier that ends at its eaves."""

        def roofed(tier: Tier) -> Tier:
            at_eaves = [roof for roof in roofs if abs(roof.eaves - tier.top) <= 2 * plans.SLIVER]
            return replace(
                tier, pitched=tuple(roof for roof in at_eaves if roof.walls.intersection(tier.roof).area > 0)
            )

        return replace(self, tiers=tuple(map(roofed, self.tiers)), carries=carries)

    @cached_property
    def sides(self) -> int | None:
        """The number of walls, where every storey's plan is a circle or a regular polygon of five sides or more."""
        counts = {plans.regular_sides(tier.plan) for tier in self.tiers}
        return None if 0 in counts else min(counts)

    @cached_property
    def floors(self) -> list[Deck]:
        """The base first."""
        return [self.base, *(tier.deck for tier in self.tiers if tier.ends_storey)]

    @property
    def levels(self) -> Array:
        return np.array([floor.height for floor in self.floors])

    @cached_property
    def tier_heights(self) -> Array:
        return np.array([tier.top - tier.bottom for tier in self.tiers])

    def sizes(self, direction: Array) -> Array:
        """Each tier's extent along a unit vector in plan."""
        by_plan = {plan: plans.extent(plan, direction) for plan in {tier.plan for tier in self.tiers}}
        return np.array([by_plan[tier.plan] for tier in self.tiers])

    def mean_size(self, direction: Array) -> float:
        return float(np.average(self.sizes(direction), weights=self.tier_heights))

    @cached_property
    def grids(self) -> list[float]:
        """The angles of its walls to the building's first axis, to a quarter turn; the main one first."""
        spans = [np.diff(plans.sides(tier.plan), axis=1)[:, 0] * (tier.top - tier.bottom) for tier in self.tiers]
        found = commonest_angles(np.concatenate(spans), tolerance=1.0)
        large = [angle for angle, share in found if share >= WALL_SHARE]
        return large if 0 < len(large) <= MOST_GRIDS else [found[0][0]]


def by_height(decks: Sequence[Deck]) -> list[Deck]:
    """Decks at one height as one, lowest first."""
    if not decks:
        return []
    labels = cluster(np.array([deck.height for deck in decks]), plans.SLIVER)[1]
    merged = []
    for label in range(labels.max() + 1):
        own = [deck for deck, found in zip(decks, labels, strict=True) if found == label]
        nodes = np.unique(np.concatenate([deck.nodes for deck in own]))
        plan = plans.joined(deck.plan for deck in own) if len(own) > 1 else own[0].plan
        merged.append(Deck(max(deck.height for deck in own), nodes, plan))
    return merged


def prism(plan: Polygon, base: Deck, floors: Sequence[Deck]) -> Block:
    """A block with one plan from its base to its roof."""
    bottoms = [base.height, *(floor.height for floor in floors[:-1])]
    tiers = [
        Tier(bottom, plan, replace(floor, plan=plan), plan if floor is floors[-1] else Polygon())
        for bottom, floor in zip(bottoms, floors, strict=True)
    ]
    return Block("", base, tuple(tiers), is_stated=True)


@dataclass(eq=False)
class _Shaft:
    """A block while it is traced from its roof down."""

    carries: list["_Shaft"]
    tiers: list[Tier] = field(default_factory=list)
    """From the top down."""
    base: Deck | None = None


def stack(skeleton: Skeleton, base: Deck, decks: Sequence[Deck], *, are_floors: bool = False) -> list[Block]:
    """The blocks under decks that are sorted by height. `are_floors` says that each of them ends a storey."""
    shafts: list[_Shaft] = []
    open_shafts: list[_Shaft] = []
    for index in reversed(range(len(decks))):
        deck = decks[index]
        above = shapely.MultiPolygon([shaft.tiers[-1].plan for shaft in open_shafts])
        roofs = plans.beyond(deck.plan, above, LEAST_SETBACK)
        whole = plans.pieces(plans.joined([above, deck.plan]) if roofs else above)
        standing = [part for plan in whole for part in _without_overhangs(skeleton, plan, deck, decks[:index])]
        bottom = decks[index - 1].height if index else base.height
        continued = []
        for plan in standing:
            shaft = _shaft_for(plan, standing, open_shafts)
            own_roofs = [roof for roof in roofs if plan is min(standing, key=roof.distance)]
            continued.append((shaft, _tier(skeleton, shaft, plan, deck, own_roofs, bottom, are_floors)))
        for shaft in open_shafts:
            shaft.base = _part(skeleton, deck, shaft.tiers[-1].plan)  # final for those that end here
        for shaft, tier in continued:
            if tier is None:
                shaft.tiers[-1] = replace(shaft.tiers[-1], bottom=bottom)
            else:
                shaft.tiers.append(tier)
        open_shafts = [shaft for shaft, _ in continued]
        shafts += [shaft for shaft in open_shafts if shaft not in shafts]
    _share_base(skeleton, base, open_shafts)
    return _finished(shafts)


def _without_overhangs(skeleton: Skeleton, plan: Polygon, deck: Deck, lower: Sequence[Deck]) -> list[Polygon]:
    """Under a bridge, a canopy or an overhang there is air: no column of its own, and no floor for two storeys."""
    if lower and lower[-1].plan.covers(plan):
        return [plan]
    low, high = skeleton.heights[skeleton.uprights].T
    under_deck = deck.height - skeleton.joint
    columns = skeleton.places[skeleton.uprights[(low <= under_deck) & (high >= under_deck), 1]]
    floors = (one.plan for one in reversed(lower) if one.plan.intersection(plan).area > FLOOR_SHARE * plan.area)
    if nearest := list(islice(floors, 2)):
        support = plans.joined(nearest)
        extras = plans.beyond(plan, support, skeleton.joint)
    else:
        support = _footprint(skeleton, plan, under_deck)
        extras = plans.beyond(plan, support, LONGEST_CANTILEVER) if support.area > FLOOR_SHARE * plan.area else []
    columns = columns[~plans.within(support, columns, skeleton.joint)]
    air = [extra for extra in extras if not plans.within(extra, columns, skeleton.joint).any()]
    return plans.pieces(plans.joined(plans.beyond(plan, shapely.union_all(air)))) if air else [plan]


def _footprint(skeleton: Skeleton, plan: Polygon, height: float) -> BaseGeometry:
    """The part of a plan that lies among the columns, walls and struts which pass a height."""
    ends = skeleton.heights[skeleton.bars]
    passing = skeleton.bars[(ends.min(axis=1) <= height) & (ends.max(axis=1) >= height)]
    hull = shapely.MultiPoint(skeleton.places[passing.ravel()]).convex_hull
    if skeleton.model.ndm == 2 and not hull.is_empty:
        hull = shapely.box(hull.bounds[0], plan.bounds[1], hull.bounds[2], plan.bounds[3])
    return plan.intersection(hull)


def _shaft_for(plan: Polygon, standing: Sequence[Polygon], open_shafts: Sequence[_Shaft]) -> _Shaft:
    """The shaft that a plan continues; or a new one, where shafts start, join or part."""

    def overlaps(shaft: _Shaft, other: Polygon) -> bool:
        return bool(shaft.tiers[-1].plan.intersection(other).area > plans.SLIVER)

    above = [shaft for shaft in open_shafts if overlaps(shaft, plan)]
    if len(above) == 1 and sum(overlaps(above[0], other) for other in standing) == 1:
        return above[0]
    return _Shaft(above)


def _tier(
    skeleton: Skeleton, shaft: _Shaft, plan: Polygon, deck: Deck, roofs: list[Polygon], bottom: float, is_floor: bool
) -> Tier | None:
    """None where the deck changes nothing in this shaft: it is a landing, or a floor of another tower."""
    roof = shapely.MultiPolygon(roofs)
    if shaft.tiers:
        above = shaft.tiers[-1].plan
        has_nodes = plans.within(plan, skeleton.places[deck.nodes], skeleton.joint).any()
        is_floor = is_floor or (
            has_slab(skeleton, _part(skeleton, deck, plan))
            and deck.plan.intersection(above).area > GALLERY * above.area
        )
        ends_storey = bool(is_floor and has_nodes) or deck.plan.intersection(above).area > FLOOR_SHARE * above.area
        if not ends_storey and not roofs and plan.equals(above):
            return None
    else:
        ends_storey = True
    return Tier(bottom, plan, _part(skeleton, deck, plan.union(roof) if roofs else plan), roof, ends_storey)


def _part(skeleton: Skeleton, deck: Deck, plan: BaseGeometry) -> Deck:
    """A deck with only its nodes that lie in a plan, or else the nearest."""
    gaps = shapely.distance(plan, shapely.points(skeleton.places[deck.nodes]))
    return replace(deck, nodes=deck.nodes[gaps <= gaps.min() + skeleton.joint])


def _share_base(skeleton: Skeleton, base: Deck, shafts: Sequence[_Shaft]) -> None:
    """Each node of the base goes to the nearest shaft: raking columns land outside the plan that they carry."""
    points = shapely.points(skeleton.places[base.nodes])
    gaps = np.array([shapely.distance(shaft.tiers[-1].plan, points) for shaft in shafts])
    for shaft, own in zip(shafts, gaps, strict=True):
        nodes: Indices = base.nodes[(own <= gaps.min(axis=0)) | (own <= own.min())]
        shaft.base = replace(base, nodes=nodes)


def _finished(shafts: Sequence[_Shaft]) -> list[Block]:
    """Named where there are several: towers from the tallest down, and then what they stand on."""

    def order(shaft: _Shaft) -> tuple[float, ...]:
        return -round(shaft.tiers[0].top, 6), *shaft.tiers[0].plan.bounds

    blocks: dict[_Shaft, Block] = {}
    for shaft in sorted(shafts, key=order):
        assert shaft.base
        kind = "podium" if shaft.carries else "tower"
        alike = [other for other in sorted(shafts, key=order) if bool(other.carries) == bool(shaft.carries)]
        name = "" if len(shafts) == 1 else kind if len(alike) == 1 else f"{kind} {alike.index(shaft) + 1}"
        carried = tuple(blocks[upper] for upper in shaft.carries)
        blocks[shaft] = Block(name, shaft.base, tuple(reversed(shaft.tiers)), carried)
    return list(blocks.values())
