"""Where a model meets the ground: the level of the ground, and the centre of the base."""

from dataclasses import dataclass, replace

import numpy as np

from wind2fe.arrays import Array, Indices, Mask, cluster
from wind2fe.model.frame import Frame
from wind2fe.model.snapshot import Model
from wind2fe.worksheet.findings import Finding

SAME_PLACE = 1e-3
"""Metres. Supports closer than this are one support."""
SPREAD = 0.01
"""Of the height. Supports within this of each other move the wind by too little to ask about."""
SOIL_SPACING = 2.5
"""Metres. Supports this close above each other are soil; the ties of a mast to a wall are a storey apart."""
SOIL_WIDTH = 2.0
"""Of the structure's least width. A solid mesh under it that is wider than this is soil, not a wall or a plinth."""
GUESSED = "ground-guessed"
"""The code of the finding that doubts the level of the ground."""


@dataclass(frozen=True)
class _Guess:
    level: float
    source: str
    doubt: str = ""
    """Why the level may be wrong, if it may."""
    advice: str = "If it is elsewhere, give ground."


def on_ground(model: Model, ground: float | None) -> Model:
    """The model with its origin at ground level. `ground` is a coordinate on the up axis, or None to guess it."""
    guess = _guess(model) if ground is None else _Guess(ground, "as given")
    frame = Frame(model.frame.axes, model.frame.up * guess.level)
    findings = [finding for finding in model.findings if finding.code != GUESSED]
    if guess.doubt:
        findings.append(Finding.warning(guess.doubt, guess.advice, code=GUESSED, subject="ground"))
    placed = replace(model, frame=frame, ground_source=guess.source, findings=tuple(findings))
    return centred(placed, np.ones(len(model.tags), dtype=bool))


def centred(model: Model, loaded: Mask) -> Model:
    """The model with its origin at the centroid in plan of the supports among the `loaded` nodes."""
    # A mass on springs is often held against falling, but it slides, and it carries no structure.
    is_sprung_mass = ~model.framed & (model.dofs & ~model.held)[:, :3].any(axis=1)
    bearing = (model.held[:, :3] @ model.frame.up > 0) & model.connected & ~is_sprung_mass
    supports = bearing & loaded
    if not supports.any():
        supports = np.isin(np.arange(len(model.tags)), anchors(model))
    places = model.frame.local(model.xyz[supports])[:, :2]
    once = np.unique(plan_labels(places), return_index=True)[1]  # a pile counts once, however many springs it has
    centre = model.frame.world(np.append(places[once].mean(axis=0), 0.0))
    return replace(model, frame=Frame(model.frame.axes, np.round(centre, 12) + 0.0))


def anchors(model: Model) -> Indices:
    """The nodes that hold the model in every direction; failing those, the nearest thing to them."""
    fixed = model.fixed[:, : model.ndm]
    choices = fixed.all(axis=1) & model.connected, fixed.all(axis=1), fixed.any(axis=1) & model.connected
    return np.flatnonzero(next((nodes for nodes in choices if nodes.any()), model.connected))


def plan_labels(places: Array, tolerance: float = SAME_PLACE) -> Indices:
    """A label for each point (x, y), shared by the points on one vertical line."""
    across, along = (cluster(coordinates, tolerance)[1] for coordinates in places.T)
    return np.asarray(np.unique(across * len(places) + along, return_inverse=True)[1])


def _guess(model: Model) -> _Guess:
    levels = model.xyz @ model.frame.up
    sideways = model.in_plan[: model.ndm]
    restrained = model.fixed[:, : model.ndm][:, sideways].all(axis=1) & (model.connected | model.tied.any(axis=1))
    supports = np.union1d(anchors(model), np.flatnonzero(restrained))
    lowest = float(levels[anchors(model)].min())
    highest = float(levels[supports].max())
    top = float(levels[model.connected].max())
    span = f"from {model.up} = {lowest:.4g} m to {highest:.4g} m"

    if (surface := _top_of_soil_mesh(model, levels)) is not None:
        doubt = f"The solid elements up to {model.up} = {surface:.4g} m are taken as soil, and their top as the ground."
        return _Guess(surface, "the top of the soil mesh", doubt)
    soil = _top_of_piles(levels[supports], plan_labels(model.frame.local(model.xyz[supports])[:, :2]))
    if soil is not None and soil < top:
        doubt = f"Supports stand above each other {span}, as in soil. The ground is taken at {soil:.4g} m."
        return _Guess(soil, "the top of the soil supports", doubt)
    if highest - lowest > SPREAD * (top - lowest):
        doubt = f"The supports are spread in height, {span}. The ground is taken at the lowest."
        return _Guess(lowest, "the lowest support", doubt)
    if -lowest > SPREAD * (top - lowest) and top > 0 and (np.abs(levels[model.framed]) < SAME_PLACE).any():
        doubt = (
            f"The ground is taken at the supports, {model.up} = {lowest:.4g} m, but the model has nodes at "
            f"{model.up} = 0."
        )
        return _Guess(lowest, "the lowest support", doubt, 'If what lies below them is buried, write ground = "0 m".')
    return _Guess(lowest, "the lowest support" if highest - lowest < SAME_PLACE else f"the lowest of supports {span}")


def _top_of_soil_mesh(model: Model, levels: Array) -> float | None:
    """The top of the solid elements, where they hold the supports and are far wider than what stands on them."""
    solids = [nodes for nodes in model.others.values() if not model.dofs[nodes, 3:].any()]
    if not solids or not np.isin(anchors(model), mesh := np.concatenate(solids)).any():
        return None
    surface = float(levels[mesh].max())
    places = model.frame.local(model.xyz)[:, :2]
    standing = model.framed & (levels > surface + SAME_PLACE)
    if not standing.any():
        return None
    soil_width, own_width = (np.ptp(places[nodes, : model.ndm - 1], axis=0).min() for nodes in (mesh, standing))
    # A wall of solid elements under a mast is wider than the mast too, but it is not wider than it is deep.
    return surface if soil_width > SOIL_WIDTH * own_width and soil_width > np.ptp(levels[mesh]) else None


def _top_of_piles(levels: Array, lines: Indices) -> float | None:
    """The top of the piles, where three or more supports stand closely on one vertical line."""
    tops = []
    for line in np.flatnonzero(np.bincount(lines) >= 3):
        stack = cluster(levels[lines == line], SAME_PLACE)[0]
        spacing = float(np.diff(stack)[-1]) if len(stack) >= 3 else np.inf
        if spacing <= SOIL_SPACING:
            # The top spring often stands for the soil above it, up to the model's own zero.
            reaches_zero = stack[-1] <= 0 <= stack[-1] + spacing + SAME_PLACE
            tops.append(0.0 if reaches_zero else float(stack[-1]))
    return min(tops, default=None)
