"""The floors that a model's framing does not show: its base, those of a stick, and those that the analyst states."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely
from scipy import sparse
from scipy.sparse.csgraph import dijkstra

from wind2fe.arrays import Array, Indices, cluster
from wind2fe.errors import InputError
from wind2fe.surfaces import plans
from wind2fe.surfaces.blocks import by_height
from wind2fe.surfaces.decks import Deck, carriers
from wind2fe.surfaces.outline import Outliner
from wind2fe.surfaces.roof import PitchedRoof
from wind2fe.surfaces.skeleton import Skeleton

TALLEST_STOREY = 15.0
"""Metres. Framing that is further apart is the arms of a stick, not its floors."""
USUAL_STOREY = 6.0
"""Metres. Masses on a stick that are no further apart than this stand for its floors."""
HEAVY = 0.1
"""Of the nodal mass. What weighs more than this above the top deck is more building, not a mast."""
OFF_DECKS = 0.3
"""Of the nodal mass. Where more lies between the decks, the decks are not the floors."""


def find_base(skeleton: Skeleton, decks: Sequence[Deck]) -> Deck:
    """Where the lowest storey stands: at the ground, or at the foot of a part that starts above it."""
    heights = skeleton.heights
    joint = skeleton.joint
    lowest = float(heights[skeleton.nodes].min())
    level = lowest if lowest > joint else 0.0
    slabs = [deck for deck in decks if abs(deck.height - level) <= joint]
    above = [deck for deck in decks if deck.height > level + joint]

    bars = np.take_along_axis(skeleton.bars, np.argsort(heights[skeleton.bars], axis=1), axis=1)
    crossing = bars[(heights[bars[:, 0]] < level + 1e-6) & (heights[bars[:, 1]] > level + 1e-6), 0]
    found = [crossing, _stepped_feet(skeleton, above, level), *(deck.nodes for deck in slabs)]
    nodes = carriers(skeleton, np.concatenate(found), max([level, *(deck.height for deck in slabs)]))
    if not len(nodes):
        nodes = skeleton.nodes[heights[skeleton.nodes] < lowest + 1e-6]
    return Deck(level, nodes, shapely.Polygon())


def _stepped_feet(skeleton: Skeleton, decks: Sequence[Deck], level: float) -> Indices:
    """The feet of the columns that start between the base and the first deck, and rest on nothing else."""
    heights = skeleton.heights
    lines = skeleton.column_lines
    feet = np.full(len(heights), np.inf)
    np.minimum.at(feet, lines, heights)
    nodes = skeleton.uprights[:, 0]
    nodes = nodes[(heights[nodes] <= feet[lines[nodes]] + 1e-6) & (heights[nodes] > level)]
    first = min((deck.height for deck in decks), default=0.0)
    return np.asarray(nodes[heights[nodes] < first - skeleton.joint])


def continues_as_stick(skeleton: Skeleton, roof: Deck) -> bool:
    """Whether much of the mass stands above the highest deck."""
    masses = skeleton.masses
    return bool(
        masses[skeleton.heights > skeleton.heights[roof.nodes].max() + 2 * skeleton.joint].sum() > HEAVY * masses.sum()
    )


def is_stick(skeleton: Skeleton, decks: Sequence[Deck], base: float) -> bool:
    """Whether the decks, if any, are arms on a stick rather than the building's floors."""
    if not decks:
        return True
    if np.diff([base, *(deck.height for deck in decks)]).max() > TALLEST_STOREY:
        return True
    gaps = np.abs(skeleton.heights[:, None] - [base, *(deck.height for deck in decks)]).min(axis=1)
    gaps[np.concatenate([deck.nodes for deck in decks])] = 0  # a roof may slope
    if skeleton.masses[gaps > skeleton.joint].sum() > OFF_DECKS * skeleton.masses.sum():
        return True
    roof = decks[-1]
    if skeleton.heights[skeleton.nodes].max() <= skeleton.heights[roof.nodes].max() + skeleton.joint:
        return False
    return not roof.plan.area or continues_as_stick(skeleton, roof)


def spine(skeleton: Skeleton) -> Indices:
    """The nodes of a stick without its arms: of the shortest ways from its top to its foot, the heaviest."""
    heights = skeleton.heights
    nodes = skeleton.nodes
    links = skeleton.links
    tops = nodes[heights[nodes] > heights[nodes].max() - 1e-6]
    heads = np.intersect1d(tops, skeleton.uprights)
    heads = heads if len(heads) else tops
    feet = nodes[heights[nodes] <= max(heights[nodes].min(), 0) + 1e-6]
    links = np.unique(np.sort(links, axis=1), axis=0)
    graph = sparse.csr_array((skeleton.lengths(links) + 1e-9, links.T), shape=(len(heights),) * 2)
    previous = dijkstra(graph.astype(np.float64), False, feet, return_predecessors=True, min_only=True)[1]
    ways = []
    for head in heads.tolist():
        ways.append([head])
        while previous[ways[-1][-1]] >= 0:
            ways[-1].append(int(previous[ways[-1][-1]]))
    weights = np.array([skeleton.masses[way].sum() for way in ways])
    gaps = np.linalg.norm(skeleton.places[heads] - _middle(skeleton.places[heads]), axis=1)
    gaps[weights < weights.max() / 2] = np.inf  # among the heavy ones, those nearest to the middle
    return np.intersect1d(np.concatenate([ways[way] for way in np.flatnonzero(gaps <= gaps.min() + 1e-6)]), nodes)


def _middle(places: Array) -> Array:
    return np.asarray((places.min(axis=0) + places.max(axis=0)) / 2)


def stick_floors(skeleton: Skeleton, nodes: Indices, base: float) -> list[Deck]:
    """The nodes of a spine that have mass, where those are storeys apart; otherwise all of them."""
    heights = skeleton.heights
    nodes = nodes[heights[nodes] > base + 1e-6]
    if not len(nodes):
        return []
    levels, labels = cluster(heights[nodes], 1e-6)
    has_mass = skeleton.masses > 0
    chosen = np.abs(levels[:, None] - heights[has_mass]).min(axis=1, initial=np.inf) < 1e-6
    chosen[-1] = True
    if np.diff([base, *levels[chosen]]).max() > USUAL_STOREY:
        chosen[:] = True
    return [Deck(float(levels[label]), nodes[labels == label], shapely.Polygon()) for label in np.flatnonzero(chosen)]


def stated_floors(
    skeleton: Skeleton, levels: Sequence[float], decks: Sequence[Deck], candidates: Indices, strip: float | None
) -> list[Deck]:
    """At each level, the decks that lie there, or else the nearest of the candidate nodes."""
    outliner = Outliner(skeleton, strip)
    floors = []
    nearest_level = {deck: min(levels, key=lambda level: abs(level - deck.height)) for deck in decks}
    for level in levels:
        own = [deck for deck in decks if nearest_level[deck] == level and abs(deck.height - level) <= skeleton.joint]
        if own:
            floors += [replace(deck, height=level) for deck in own]
            continue
        misses = np.abs(skeleton.heights[candidates] - level)
        if misses.min() > skeleton.joint:
            nearest = skeleton.heights[candidates[np.argmin(misses)]]
            raise InputError(
                f"levels: no node lies {level:g} m above the ground; the nearest is at {nearest:.4g} m. "
                "Levels are measured from the ground, and each needs a node to take its wind."
            )
        nodes = candidates[misses <= misses.min() + 1e-3]
        floors.append(Deck(level, nodes, outliner.around(nodes)))
    return floors


def under_roofs(skeleton: Skeleton, decks: Sequence[Deck], roofs: Sequence[PitchedRoof], base: Deck) -> list[Deck]:
    """The decks, with one at the eaves of each roof in place of its purlins, ties and bottom chords."""
    kept = list(decks)
    for roof in roofs:
        own = [deck for deck in kept if deck.plan.intersection(roof.plan).area > deck.plan.area / 2]
        kept = [deck for deck in kept if deck not in own or deck.height < roof.eaves - skeleton.joint]
        lower = max((deck.height for deck in own if deck in kept), default=base.height)
        # Rafters that spring from the ground still get a storey, so that they have eaves.
        kept.append(Deck(max(roof.eaves, base.height + plans.SLIVER), _column_heads(skeleton, roof, lower), roof.walls))
    return by_height(kept)


def _column_heads(skeleton: Skeleton, roof: PitchedRoof, lower_floor: float) -> Indices:
    """The highest node under a roof on each line of columns; failing those, the nodes nearest to its eaves."""
    heights, places = skeleton.heights, skeleton.places
    is_under = plans.within(roof.walls, places, skeleton.joint) & (heights <= roof.height_at(places) + skeleton.joint)
    columns = skeleton.uprights[is_under[skeleton.uprights].all(axis=1)]
    reaching_down = np.unique(skeleton.column_lines[columns[heights[columns[:, 0]] < lower_floor + skeleton.joint, 0]])
    heads = columns[np.isin(skeleton.column_lines[columns[:, 1]], reaching_down), 1]
    heads = heads[heights[heads] > lower_floor + 1e-6]
    if len(heads):
        return carriers(skeleton, heads, roof.summit + skeleton.joint)
    nodes = skeleton.nodes[is_under[skeleton.nodes] & (heights[skeleton.nodes] > lower_floor + 1e-6)]
    gaps = np.abs(heights[nodes] - roof.eaves)
    return np.asarray(nodes[gaps <= gaps.min(initial=np.inf) + plans.SLIVER])
