"""Brings the model of a stopped script to the state that is wanted: under gravity, at rest, with nothing lateral."""

from typing import Any

import numpy as np

from wind2fe.engine.capture.forces import Command
from wind2fe.engine.capture.history import LOAD_CONTROL, TRANSIENT, History, Pattern, series_position
from wind2fe.engine.patterns import FIRST_SPARE_TAG, add_series
from wind2fe.errors import AnalysisError, listed

GRAVITY_STEPS = 10
ATTEMPTS = (("Newton", 1e-11), ("KrylovNewton", 1e-8))
"""Algorithms, with tolerances as shares of the model's size. Very stiff members can put the first out of reach."""


def leave_out_lateral(history: History) -> list[str]:
    """Take the lateral loads that no analysis has applied out of the domain. Returns what was done, in sentences."""
    lateral = [pattern for pattern in history.unsolved if history.is_lateral(pattern)]
    if not lateral:
        return []
    # Once gravity is on, the vertical part of a lateral pattern is not weight, but something like wind on a roof.
    has_gravity = any(pattern.solved_by and _has_weight(history, pattern) for pattern in history.patterns.values())
    return [sentence for pattern in lateral for sentence in _leave_out(history, pattern, wholly=has_gravity)]


def _leave_out(history: History, pattern: Pattern, *, wholly: bool) -> list[str]:
    ops = history.ops
    forces, unknown = history.forces(pattern)
    settlements = [one for one in pattern.imposed if not history.moves_sideways(one)]
    moved = [one.arguments[:2] for one in pattern.imposed if history.moves_sideways(one)]
    keeps_weight = not wholly and sum(force.vector[history.up] for force in forces) < 0
    supports = [one.arguments[:2] for one in settlements if not one.arguments[2]]
    if not keeps_weight:
        moved += [one.arguments[:2] for one in settlements if one.arguments[2]]
    supports += [(node, dof) for node, dof in moved if _is_support(history, node, dof)]
    ops.remove("loadPattern", pattern.tag)
    if keeps_weight:
        pattern.loads = [force.upright for force in forces] + unknown
        pattern.imposed = settlements
        pattern.is_lateral = False
        _define(ops, pattern, pattern.arguments)
        done = [f"The lateral loads of pattern {pattern.tag} are left out"]
    else:
        del history.patterns[pattern.tag]
        done = [f"Pattern {pattern.tag} is left out"]
    for node, dof in supports:
        if dof not in ops.getFixedDOFs(node):
            ops.fix(node, *[int(other == dof) for other in range(1, ops.getNDF(node)[0] + 1)])
    if held := sorted({node for node, _ in supports}):
        done.append(f"Its supports at nodes {listed(held)} stay, and stand still")
    if pushed := sorted({node for node, dof in moved if (node, dof) not in supports}):
        done.append(f"Nodes {listed(pushed)}, which it pushes, are free")
    return done


def _is_support(history: History, node: int, dof: int) -> bool:
    """A motion is imposed either on a support, which must stay, or by a jack, which must not hold the structure."""
    if (node, dof) in history.released | history.held_when_solved:
        return True
    if history.methods:  # the structure has stood without it
        return False
    ops = history.ops
    up = history.up
    bearing = [tag for tag in set(ops.getFixedNodes()) if up + 1 in ops.getFixedDOFs(tag)] or ops.getNodeTags()
    if ops.nodeCoord(node)[up] <= min(ops.nodeCoord(tag)[up] for tag in bearing):
        return True
    # Higher up, a floor's master node and the storeys of a shear building are held vertically too.
    has_elements = any(node in ops.eleNodes(element) for element in ops.getEleTags())
    return node in bearing and has_elements and not any(ops.nodeMass(node))


def _define(ops: Any, pattern: Pattern, arguments: tuple[Any, ...]) -> None:
    commands: list[Command] = pattern.loads + pattern.imposed
    ops.pattern(*arguments)
    for name, values in commands:
        getattr(ops, name)(*values)


def solve_gravity(history: History, time: float) -> list[str]:
    """Apply the gravity that the script would have solved together with a lateral load, as it stands at `time`."""
    ops = history.ops
    waiting = [pattern for pattern in history.unsolved if not pattern.is_frozen and _has_weight(history, pattern)]
    levels = {pattern: pattern.series.level for pattern in waiting if pattern.series.level}
    if not levels:
        return []
    ops.loadConst("-time", 0.0)
    series = FIRST_SPARE_TAG
    factors = []
    for pattern, level in levels.items():
        factors.append(level * time if pattern.series.grows else level)
        series = add_series("Linear", "-factor", float(factors[-1]), start=series + 1)
        arguments = list(pattern.arguments)
        arguments[series_position(pattern.arguments) or 2] = series
        ops.remove("loadPattern", pattern.tag)
        _define(ops, pattern, tuple(arguments))
        pattern.solved_by = LOAD_CONTROL
    tags = listed(pattern.tag for pattern in levels)
    _set_up(history, 1 / GRAVITY_STEPS)
    for step in range(GRAVITY_STEPS):
        if not _step(ops):
            raise AnalysisError(
                f"The model finds no balance beyond {step / GRAVITY_STEPS:.0%} of the gravity load of patterns {tags}: "
                'it buckles, or is a mechanism. Solve gravity first in the script, or set stop = "analysis".'
            )
    ops.loadConst("-time", 0.0)
    scaled = "" if np.allclose(factors, 1) else f", times {listed(f'{factor:g}' for factor in factors)}"
    return [f"wind2fe solved the gravity load of pattern{'s' * (len(levels) > 1)} {tags}{scaled}"]


def _has_weight(history: History, pattern: Pattern) -> bool:
    forces, unknown = history.forces(pattern)
    is_downward = sum(force.vector[history.up] for force in forces) < 0
    return bool(pattern.kind == "UniformExcitation" or is_downward or unknown)


def come_to_rest(history: History) -> list[str]:
    """After gravity by another method than load control: freeze it, and end the vibration that a transient leaves."""
    ops = history.ops
    if set(history.methods) <= {LOAD_CONTROL}:
        if all(pattern.is_frozen for pattern in history.patterns.values() if pattern.solved_by):
            ops.setTime(0.0)  # a time that was set for the next load would pass for a sign of damage
        return []
    ops.loadConst("-time", 0.0)
    if TRANSIENT not in history.methods:
        return []
    for node in ops.getNodeTags():
        for dof in range(1, ops.getNDF(node)[0] + 1):
            ops.setNodeVel(node, dof, 0.0, "-commit")
            ops.setNodeAccel(node, dof, 0.0, "-commit")
    _set_up(history, 0.0)
    if not _step(ops):
        raise AnalysisError(
            "The model finds no static balance after its transient gravity analysis. "
            'Apply gravity more slowly or with more damping, or set stop = "analysis".'
        )
    return ["Its transient analysis is taken as gravity, and was brought to rest"]


def _set_up(history: History, increment: float) -> None:
    ops = history.ops
    ops.wipeAnalysis()
    # The script's own handler is the one that its constraints were written for. Plain would drop a diaphragm.
    ops.constraints(*(history.handler if history.handler not in ((), ("Plain",)) else ("Transformation",)))
    ops.numberer("RCM")
    ops.system("UmfPack")
    ops.integrator(LOAD_CONTROL, increment)
    ops.analysis("Static", "-noWarnings")


def _step(ops: Any) -> bool:
    lowest, highest = np.reshape(ops.nodeBounds(), (2, 3))
    size = float(np.linalg.norm(highest - lowest)) or 1.0
    for algorithm, tolerance in ATTEMPTS:
        ops.test("NormDispIncr", tolerance * size, 50)
        ops.algorithm(algorithm)
        if ops.analyze(1) == 0:
            return True
    return False
