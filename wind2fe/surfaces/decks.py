"""Finds the decks of a model: each connected level of framing, be it a floor, a roof, a mezzanine or a landing."""

from dataclasses import dataclass, replace

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from wind2fe.arrays import Indices, Mask
from wind2fe.model.ground import plan_labels
from wind2fe.surfaces import plans
from wind2fe.surfaces.outline import Outliner
from wind2fe.surfaces.skeleton import FLAT, Skeleton

NARROWEST = 2.5
"""Metres. Framing narrower than this is a joint, a landing or a mast, unless the whole building is that small."""
LEVEL = np.sin(np.radians(0.5))
WIDEST_MAST, MAST_SLENDERNESS = 4.0, 3.0
"""A shaft on a roof is a mast if it has no slab, is at most so many metres wide, and is over so many widths tall."""
LIGHTEST_FLOOR = 100.0
"""kg/m². A level with this much mass on its nodes has a slab, whether the model shows one or not."""
HEADROOM = 2.0
"""Metres. Framing that passes this far above itself is a ramp between floors."""


@dataclass(frozen=True, eq=False)
class Deck:
    height: float
    nodes: Indices
    """Those that can take wind: one at each place in plan, or all that coincide there."""
    plan: BaseGeometry
    """Empty where the framing encloses nothing."""
    bridges_frames: bool = False
    """Whether a diaphragm alone spans a wide gap between separate frames."""


def find_decks(skeleton: Skeleton, strip: float | None) -> list[Deck]:
    """Lowest first. `strip` is the tributary width of a 2D model, in metres."""
    outliner = Outliner(skeleton, strip)
    beams_and_ties = np.concatenate([skeleton.bars[~skeleton.is_wall], skeleton.ties])
    decks = _grown_from(beams_and_ties, skeleton, outliner)
    if not any(deck.plan.area and deck.height > skeleton.joint for deck in decks):
        decks = _grown_from(skeleton.links, skeleton, outliner)  # walls alone: the rows of their mesh stand for floors
    decks += _tops_of_walls(skeleton, decks, outliner)
    return sorted(_without_narrow_parts(decks, strip), key=lambda deck: deck.height)


def without_masts(skeleton: Skeleton, decks: list[Deck]) -> list[Deck]:
    """Of decks with an area, sorted by height: without the rings of a small, slender shaft that stands on the roof."""
    top = skeleton.heights[skeleton.nodes].max()
    for count, roof in enumerate(decks[:-1], start=1):
        largest = max(deck.plan.area for deck in decks[count:])
        is_narrow = largest**0.5 < min(WIDEST_MAST, roof.plan.area**0.5 / 3)
        is_tall = top - roof.height > MAST_SLENDERNESS * largest**0.5
        if is_narrow and is_tall and not any(has_slab(skeleton, deck) for deck in decks[count:]):
            return decks[:count]
    return decks


def has_slab(skeleton: Skeleton, deck: Deck) -> bool:
    """Whether a rigid diaphragm or level shells hold a deck's nodes together."""
    return bool(skeleton.is_in_slab[deck.nodes].any())


def without_girts(skeleton: Skeleton, decks: list[Deck], base: float) -> list[Deck]:
    """Of decks with an area, sorted by height: without the rings of girts and the bottom chords of roof trusses.

    Those have no slab and little mass. They leave no headroom, or no beam runs inward from the columns in their walls.
    """

    def is_ring(deck: Deck) -> bool:
        stacked = [other.height for other in decks if other is not deck and other.plan.intersection(deck.plan).area > 0]
        is_heavy = skeleton.masses[deck.nodes].sum() > LIGHTEST_FLOOR * deck.plan.area
        if max(stacked, default=0) < deck.height or is_heavy or has_slab(skeleton, deck):
            return False
        lines = skeleton.model.lines.ends[np.isin(skeleton.model.lines.ends, deck.nodes).any(axis=1)]
        level = lines[skeleton.slopes(lines) < FLAT]
        if not len(level):  # a row of a wall's mesh
            return False
        if np.abs(np.array([base, *stacked]) - deck.height).min() < HEADROOM:
            return True
        inner = deck.plan.buffer(-skeleton.joint)
        columns = skeleton.places[np.intersect1d(skeleton.uprights, deck.nodes)]
        corners = shapely.MultiPoint(shapely.get_coordinates(deck.plan))
        has_inner_beams = plans.within(inner, skeleton.places[level].mean(axis=1), 0.0).any()
        has_inner_columns = not plans.within(corners, columns, skeleton.joint).all()
        return skeleton.model.ndm == 3 and has_inner_columns and not has_inner_beams

    return [deck for deck in decks if not is_ring(deck)]


def carriers(skeleton: Skeleton, nodes: Indices, height: float) -> Indices:
    """Of the nodes on each vertical line, those nearest to a height."""
    nodes = np.intersect1d(nodes, skeleton.nodes)
    if not len(nodes):
        return nodes
    lines = plan_labels(skeleton.places[nodes])
    gaps = np.abs(skeleton.heights[nodes] - height)
    least = np.full(lines.max() + 1, np.inf)
    np.minimum.at(least, lines, gaps)
    return np.asarray(nodes[gaps <= least[lines] + 1e-6])


def _grown_from(pairs: Indices, skeleton: Skeleton, outliner: Outliner) -> list[Deck]:
    """Each stretch of flat framing, longest first, takes in all that is joined to it within a joint's depth."""
    heights = skeleton.heights
    links = skeleton.links
    on_frame = np.union1d(links[skeleton.slopes(links) < FLAT], skeleton.uprights)  # unlike a brace's inner nodes
    taken = np.zeros(len(heights), dtype=bool)
    decks = []
    for framing in _stretches(pairs, skeleton):
        if taken[framing].any():
            continue
        near = (heights >= heights[framing].min() - skeleton.joint) & (
            heights <= heights[framing].max() + skeleton.joint
        )
        near &= ~taken
        labels = skeleton.model.groups(links[near[links].all(axis=1)])
        own = labels == labels[framing[0, 0]]
        taken |= own
        height = _height(skeleton, framing, own)
        nodes = carriers(skeleton, np.intersect1d(np.flatnonzero(own), on_frame), height)
        if len(nodes):
            plan = outliner.around(np.flatnonzero(own))
            decks.append(Deck(height, nodes, plan, plan in outliner.bridging))
    return decks


def _stretches(pairs: Indices, skeleton: Skeleton, steepest: float = FLAT) -> list[Indices]:
    """The flat pairs in connected sets that reach beyond a joint, the longest first and then the highest."""
    pairs = pairs[skeleton.slopes(pairs) < steepest]
    labels = skeleton.model.groups(pairs)[pairs[:, 0]]
    order = np.argsort(labels, kind="stable")
    found = []
    for stretch in np.split(pairs[order], np.flatnonzero(np.diff(labels[order])) + 1) if len(pairs) else []:
        nodes = np.unique(stretch)
        if steepest > LEVEL and _passes_over_itself(skeleton, nodes):
            found += _stretches(stretch, skeleton, LEVEL)
        elif np.linalg.norm(np.ptp(skeleton.places[nodes], axis=0)) > 2 * skeleton.joint:
            found.append(stretch)
    return sorted(found, key=lambda one: (-round(skeleton.lengths(one).sum(), 6), -skeleton.heights[one].mean()))


def _passes_over_itself(skeleton: Skeleton, nodes: Indices) -> bool:
    heights = skeleton.heights[nodes]
    if np.ptp(heights) < HEADROOM:
        return False
    lines = plan_labels(skeleton.places[nodes])
    return any(np.ptp(heights[lines == line]) >= HEADROOM for line in np.flatnonzero(np.bincount(lines) > 1))


def _height(skeleton: Skeleton, framing: Indices, own: Mask) -> float:
    """The mean height of the framing; or that of the column joints, where the beams hang below them on offsets."""
    mean = float(np.average(skeleton.heights[framing].mean(axis=1), weights=skeleton.lengths(framing)))
    ends = own[skeleton.uprights]
    joints = skeleton.heights[skeleton.uprights[ends & ~ends[:, ::-1]]]
    if len(joints) and np.ptp(joints) < 1e-6 and joints[0] > mean:
        mean = float(joints[0])
    return round(mean, 9)


def _tops_of_walls(skeleton: Skeleton, decks: list[Deck], outliner: Outliner) -> list[Deck]:
    """Walls that close around a space above the highest deck have a roof, even if it is not modelled."""
    walls = skeleton.bars[skeleton.is_wall]
    highest = max((deck.height for deck in decks), default=0.0)
    top = skeleton.heights[walls].max(initial=0)
    if top < highest + HEADROOM:
        return []
    rim = walls[(skeleton.heights[walls] > top - 1e-6).all(axis=1)]
    return [deck for deck in _grown_from(rim, skeleton, outliner) if deck.plan.area]


def _without_narrow_parts(decks: list[Deck], strip: float | None) -> list[Deck]:
    def width(plan: shapely.Polygon) -> float:
        return plan.area / strip if strip else plans.girth(plan)

    widest = max((width(plan) for deck in decks for plan in plans.pieces(deck.plan)), default=0.0)
    least = np.clip(widest / 2, plans.SLIVER, NARROWEST)
    kept = [[plan for plan in plans.pieces(deck.plan) if width(plan) >= least] for deck in decks]
    return [replace(deck, plan=shapely.MultiPolygon(own)) for deck, own in zip(decks, kept, strict=True)]
