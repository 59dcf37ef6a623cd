"""Finds leaning columns and frames: they stand in a model for gravity load, and are no part of the building's shape."""

import numpy as np
import shapely

from wind2fe.arrays import Indices
from wind2fe.surfaces.skeleton import FLAT, UPRIGHT, Skeleton

LESSER = 0.8
"""Of the main frame's bars. A frame beside it that has more is its equal, and cannot be told from it."""


def frames_beside(skeleton: Skeleton) -> tuple[Indices, Indices]:
    """In 2D: the nodes of the frames that only level bars or ties join to the main one; the lesser, and its equals."""
    none = np.zeros(0, dtype=int)
    if skeleton.model.ndm == 3:
        return none, none
    bars = skeleton.bars
    is_level = skeleton.slopes(bars) < FLAT
    is_link = is_level & ~skeleton.is_beam & ~skeleton.is_wall & (skeleton.lengths(bars) > 2 * skeleton.joint)
    labels = skeleton.model.groups(bars[~is_link])
    frames = np.unique(labels[bars[is_level & skeleton.is_beam & (skeleton.lengths(bars) > skeleton.joint)]])
    frames = np.intersect1d(frames, labels[skeleton.uprights])
    if len(frames) < 2:
        return none, none
    sizes = np.bincount(labels[bars[~is_link, 0]])[frames]
    whole = skeleton.model.groups(skeleton.links)
    is_main = labels == frames[np.argmax(sizes)]
    beside = ~is_main & np.isin(whole, whole[is_main])
    is_lesser = np.isin(labels, frames[sizes < LESSER * sizes.max()])
    return np.flatnonzero(beside & is_lesser), np.flatnonzero(beside & np.isin(labels, frames) & ~is_lesser)


def leaning_nodes(skeleton: Skeleton) -> Indices:
    """The nodes of the bare columns that stand beside the frame, or pinned and alone within it."""
    bare = _bare_columns(skeleton)
    hinged = [column for column in bare if _is_hinged(skeleton, column)]
    flat_beams = (skeleton.slopes(skeleton.bars) < FLAT) & (skeleton.is_beam | skeleton.is_wall)
    if flat_beams.any():
        suspects = bare
    elif len(hinged) < len(bare):  # sticks, or columns under diaphragms: those with a fixed foot are the structure
        suspects = hinged
    else:  # a pin-jointed frame, in which a leaning column looks like any other
        suspects = []
    if not suspects:
        return np.zeros(0, dtype=int)

    frame = shapely.MultiPoint(skeleton.places[np.setdiff1d(skeleton.nodes, np.concatenate(suspects))]).convex_hull
    gaps = [frame.distance(shapely.MultiPoint(skeleton.places[column])) for column in suspects]
    leaning = [column for column, gap in zip(suspects, gaps, strict=True) if gap > skeleton.joint]
    if skeleton.model.ndm == 3 and len(leaning) != 1:  # several are gravity columns under a slab
        leaning = hinged if len(hinged) == 1 else []
    return np.concatenate([np.zeros(0, dtype=int), *leaning])


def _bare_columns(skeleton: Skeleton) -> list[Indices]:
    """Columns that meet no beam, brace or wall, and lean on the rest through level bars or ties alone."""
    bars = skeleton.bars
    slopes = skeleton.slopes(bars)
    labels = skeleton.model.groups(bars[(slopes > UPRIGHT) | (skeleton.lengths(bars) <= skeleton.joint)])
    is_brace = (slopes >= FLAT) & (slopes <= UPRIGHT)
    framing = bars[skeleton.is_wall | is_brace | (skeleton.is_beam & (slopes < FLAT))]
    ends = labels[skeleton.links]
    linked = ends[ends[:, 0] != ends[:, 1]]
    chosen = np.setdiff1d(np.intersect1d(labels[skeleton.uprights], linked), labels[framing])
    return [np.flatnonzero(labels == label) for label in chosen]


def _is_hinged(skeleton: Skeleton, column: Indices) -> bool:
    model = skeleton.model
    foot = column[skeleton.heights[column] <= skeleton.heights[column].min() + 1e-6]
    tilts = ~model.in_plan[3:]
    is_clamped = model.fixed[foot, 3:][:, tilts].any()
    return not (is_clamped and model.bending[column].any())
