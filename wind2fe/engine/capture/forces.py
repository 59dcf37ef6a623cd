"""Which way a script's load commands push, in global axes."""

from dataclasses import dataclass
from itertools import takewhile
from typing import Any, NamedTuple

import numpy as np

from wind2fe.arrays import Array

NOTIONAL = 0.01
"""The horizontal share that still counts as gravity. Notional loads are 0.2 to 0.5 % of the weight; wind is more."""


class Command(NamedTuple):
    name: str
    arguments: tuple[Any, ...]


@dataclass(frozen=True, eq=False)
class Force:
    point: Array
    vector: Array
    upright: Command
    """The command that applies its vertical part alone."""


class _Layout(NamedTuple):
    """Where things stand among the values of an eleLoad."""

    vectors: list[list[int]]
    """Local x, y and, in 3D, z: of the load, and of its far end if that is given."""
    span: list[int]
    """The start and the end of a distributed load, as shares of the length."""


_LAYOUTS = {
    ("beamUniform", 2): _Layout([[1, 0], [5, 4]], [2, 3]),
    ("beamUniform", 3): _Layout([[2, 0, 1], [7, 5, 6]], [3, 4]),
    ("beamPoint", 2): _Layout([[2, 0]], []),
    ("beamPoint", 3): _Layout([[3, 0, 1]], []),
}


def forces_of(ops: Any, command: Command, up: int) -> list[Force] | None:
    """The forces of a `load` or an `eleLoad`. None if only the element knows them, as for self-weight or pressure."""
    if command.name == "load":
        return [_nodal_force(ops, command.arguments, up)]
    elements, kind, values = split_element_load(command.arguments)
    ends = {element: nodes for element in elements if (nodes := ops.eleNodes(element))}
    forces = [_beam_force(ops, element, nodes, kind, values, up) for element, nodes in ends.items()]
    known = [force for force in forces if force]
    return known if len(known) == len(forces) else None


def split_element_load(arguments: tuple[Any, ...]) -> tuple[list[int], str, list[Any]]:
    """The elements of an `eleLoad`, its type without the dash, and its values."""
    elements: list[int] = []
    for position, word in enumerate(arguments):
        if word == "-ele":
            elements += takewhile(lambda tag: not isinstance(tag, str), arguments[position + 1 :])
        elif word == "-range":
            elements += range(arguments[position + 1], arguments[position + 2] + 1)
    kind, *rest = arguments[arguments.index("-type") + 1 :]
    values = list(takewhile(lambda value: value not in ("-ele", "-range"), rest))
    return elements, kind.lstrip("-"), values


def _nodal_force(ops: Any, arguments: tuple[Any, ...], up: int) -> Force:
    node, *values = arguments
    point = np.array(ops.nodeCoord(node))
    vector = np.zeros(len(point))
    vector[: len(values)] = values[: len(point)]
    upright = [value if dof == up else 0.0 for dof, value in enumerate(values)]
    if vector[up]:  # then its moments are taken as those of an eccentric weight
        upright[len(point) :] = values[len(point) :]
    return Force(point, vector, Command("load", (node, *upright)))


def _beam_force(ops: Any, element: int, nodes: list[int], kind: str, given: list[Any], up: int) -> Force | None:
    start = np.array(ops.nodeCoord(nodes[0]))
    chord = np.array(ops.nodeCoord(nodes[-1])) - start
    layout = _LAYOUTS.get((kind, len(start)))
    axes = _local_axes(ops, element, chord) if layout else None
    if layout is None or axes is None:
        return None
    values = np.zeros(max(len(given), max(layout.vectors[-1]) + 1))
    values[: len(given)] = given
    places = [place for place in layout.vectors if min(place) < len(given)]
    vector = np.mean([values[place] for place in places], axis=0) @ axes
    if layout.span:
        begins, ends = layout.span
        share = (values[ends] if ends < len(given) else 1.0) - values[begins]
        vector *= share * np.linalg.norm(chord)
    vertical = axes[:, up]
    for place in places:
        values[place] = (values[place] @ vertical) * vertical
    count = max(len(given), max(places[-1]) + 1)
    upright = ("-ele", element, "-type", f"-{kind}", *values[:count].tolist())
    return Force(start + chord / 2, vector, Command("eleLoad", upright))


def _local_axes(ops: Any, element: int, chord: Array) -> Array | None:
    """One row for each axis."""
    if not chord.any():
        return None
    x = chord / np.linalg.norm(chord)
    if len(x) == 2:
        return np.array([x, [-x[1], x[0]]])
    y = ops.eleResponse(element, "ylocal")
    return np.array([x, y, np.cross(x, y)]) if y else None


def are_lateral(forces: list[Force], up: int) -> bool:
    """Whether they push or twist the structure sideways. The thrusts of a pitched roof cancel, and do not."""
    vectors = np.array([force.vector for force in forces])
    weight = np.abs(vectors[:, up]).sum()
    sideways = np.delete(vectors, up, axis=1)
    if np.abs(sideways).sum() > weight:
        return True
    push = np.linalg.norm(sideways.sum(axis=0))
    twist = 0.0
    if sideways.shape[1] == 2:
        plan = np.delete([force.point for force in forces], up, axis=1)
        arms = plan - plan.mean(axis=0)
        torque = (arms[:, 0] * sideways[:, 1] - arms[:, 1] * sideways[:, 0]).sum()
        twist = abs(torque) / np.linalg.norm(arms, axis=1).max() if torque else 0.0
    return bool(push + twist > NOTIONAL * weight)


def carries_lateral_load(ops: Any, up: int) -> bool:
    """Measured, whatever the commands said: the reactions at all nodes, free or not, add up to minus the load."""
    nodes = ops.getNodeTags()
    ndm = len(ops.nodeCoord(nodes[0]))
    ops.reactions()
    reactions = np.array([(ops.nodeReaction(node) + [0.0] * ndm)[:ndm] for node in nodes])
    push = np.linalg.norm(np.delete(reactions.sum(axis=0), up))
    # Twice the share, so that a load which passed as notional is not caught here by round-off.
    return bool(push > 2 * NOTIONAL * np.abs(reactions).sum())
