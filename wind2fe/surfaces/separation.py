"""Finds the separate structures in a model: those that share no element, no tie and no wall or sign."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from wind2fe.arrays import Indices, Mask
from wind2fe.errors import joined
from wind2fe.model import Model
from wind2fe.model.ground import anchors
from wind2fe.surfaces.envelope import BuildingEnvelope
from wind2fe.surfaces.members import MemberSet
from wind2fe.surfaces.patches import Surface
from wind2fe.worksheet.findings import Finding


@dataclass(frozen=True, eq=False)
class Separate:
    """One structure that takes wind."""

    name: str
    nodes: Mask
    surfaces: dict[str, str]
    """The names of its surfaces. Each gives the name of this structure's piece of it, if others have pieces too."""


def find_separate(model: Model, surfaces: Sequence[Surface]) -> list[Separate]:
    """Nothing where the model is one structure. What no surface loads belongs to none of them."""
    if model.is_generated or model.equation_count or not surfaces:  # OpenSees does not tell what its equations tie
        return []
    can_move = np.asarray((model.dofs & ~model.immobile).any(axis=1))
    labels = _labels(model, surfaces, can_move)
    moving = np.unique(labels[can_move & model.connected])
    loaded = {surface.name: np.intersect1d(labels[_loaded_nodes(surface)], moving) for surface in surfaces}
    if len(moving) < 2 or not all(len(touched) for touched in loaded.values()):
        return []

    structures = []
    for label in dict.fromkeys(np.concatenate(list(loaded.values())).tolist()):
        nodes = labels == label
        own = [surface for surface in surfaces if label in loaded[surface.name]]
        pieces = {
            surface.name: _piece_name(model, surfaces, surface, nodes)
            if len(loaded[surface.name]) > 1
            else surface.name
            for surface in own
        }
        main = max(own, key=lambda surface: (isinstance(surface, BuildingEnvelope), surface.area))
        structures.append(Separate(pieces[main.name], nodes, pieces))
    return structures


def note_on(structures: Sequence[Separate]) -> list[Finding]:
    if len(structures) < 2:
        return []
    fact = (
        f"The model holds {len(structures)} separate structures: {joined(structure.name for structure in structures)}. "
        "Each takes its own wind and its own checks, as if it stood alone, with no shelter and no interference."
    )
    advice = "Where they stand close together and wind governs, consider a wind-tunnel study."
    return [Finding.note(fact, advice, code="separate-structures", subject="model")]


def _loaded_nodes(surface: Surface) -> Indices:
    """A building's base is left out, since buildings that stand apart share it."""
    if isinstance(surface, BuildingEnvelope):
        return np.concatenate([tier.deck.nodes for tier in surface.tiers])
    return surface.nodes


def _labels(model: Model, surfaces: Sequence[Surface], can_move: Mask) -> Indices:
    """A label for each node, shared by the nodes of one structure."""
    pairs = [model.links[can_move[model.links].any(axis=1)]]  # a beam between two fixed feet passes nothing on
    clad_together: list[Indices] = []
    for surface in surfaces:
        if isinstance(surface, BuildingEnvelope):
            for block in surface.blocks:  # with whatever stands inside it, such as a stair
                decks = [tier.deck.nodes for tier in block.tiers]
                clad_together.append(
                    np.concatenate([*decks, np.flatnonzero(surface.nodes_in(block) & model.connected)])
                )
        elif not isinstance(surface, MemberSet):
            clad_together.append(surface.nodes)
    pairs += [np.c_[nodes[:-1], nodes[1:]] for nodes in clad_together]
    return model.groups(np.concatenate(pairs))


def _piece_name(model: Model, surfaces: Sequence[Surface], surface: Surface, nodes: Mask) -> str:
    """A building goes by the name of its lowest block, and anything else by the node that it stands on."""
    if isinstance(surface, BuildingEnvelope):
        block = min(
            (each for each in surface.blocks if nodes[each.tiers[0].deck.nodes].any()),
            key=lambda each: each.base.height,
        )
        is_only_building = sum(isinstance(other, BuildingEnvelope) for other in surfaces) == 1
        return block.name if is_only_building else f"{surface.name} {block.name}"
    feet = anchors(model)[nodes[anchors(model)]]
    foot = feet[0] if len(feet) else np.flatnonzero(nodes)[np.argmin(model.heights[nodes])]
    return f"{surface.name} on node {model.tags[foot]}"
