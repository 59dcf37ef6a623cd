"""Finds leaning columns and frames: they stand in a model for gravity load, and are no part of the building's shape."""

import numpy as np
import shapely

from wind2fe.arrays import Indices
from wind2fe.surfaces.skeleton import FLAT, UPRIGHT, Skeleton

FEEBLE = 0.01
"""Of the usual column's bending stiffness: a stand-in for a pin."""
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
    """The nodes of the bare, hinged columns that stand beside the frame, or within it and hold nothing together."""
    bare = _bare_columns(skeleton)
    hinged = [column for column in bare if _is_hinged(skeleton, column)]
    has_beams = ((skeleton.slopes(skeleton.bars) < FLAT) & (skeleton.is_beam | skeleton.is_wall)).any()
    if not hinged or not (has_beams or len(hinged) < len(bare)):  # in a pin-jointed frame they look like any other
        return np.zeros(0, dtype=int)

    frame = shapely.MultiPoint(skeleton.places[np.setdiff1d(skeleton.nodes, np.concatenate(hinged))]).convex_hull
    gaps = [frame.distance(shapely.MultiPoint(skeleton.places[column])) for column in hinged]
    outside = [column for column, gap in zip(hinged, gaps, strict=True) if gap > skeleton.joint]
    if skeleton.model.ndm == 3:  # several are the gravity columns of a slab
        leaning = outside if len(outside) == 1 else hinged if len(hinged) == 1 else []
    else:
        leaning = [*outside, *(column for column in hinged if _parts(skeleton.without(column)) <= _parts(skeleton))]
    return np.unique(np.concatenate([np.zeros(0, dtype=int), *leaning]))


def _parts(skeleton: Skeleton) -> int:
    return len(np.unique(skeleton.model.groups(skeleton.links)[skeleton.nodes]))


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
    """Unlike a shear wall: its foot turns freely, or on a spring or a beam that is nothing beside the other columns."""
    model = skeleton.model
    lines = skeleton.model.lines
    foot = column[skeleton.heights[column] <= skeleton.heights[column].min() + 1e-6]
    clamped = foot[model.fixed[foot, 3:][:, ~model.in_plan[3:]].any(axis=1)]
    at_clamp = np.isin(lines.ends, clamped).any(axis=1) & (lines.is_beam | (np.linalg.norm(model.spans, axis=1) < 1e-9))
    is_tied_down = (np.isin(model.ties.masters, clamped) & model.ties.dofs[:, 3:].all(axis=1)).any()
    told = lines.turning_stiffness[lines.is_beam & np.isfinite(lines.turning_stiffness)]
    least = FEEBLE * np.median(told) if len(told) else 1.0
    is_stiff = is_tied_down or (~(lines.turning_stiffness[at_clamp] < least)).any()
    return not (is_stiff and model.bending[column].any())
