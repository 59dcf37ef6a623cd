"""Measures what an analyst's load patterns put on the nodes and the spans. It removes them, so use a copy."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from wind2fe.arrays import Array, Mask
from wind2fe.engine.domain import Domain
from wind2fe.engine.elements import Reports
from wind2fe.model import Model

UNIFORM_LOADS = (3, 5)
"""OpenSees' class tags of beamUniform over a whole element, in 2D and 3D."""


@dataclass(frozen=True, eq=False)
class Pattern:
    """The loads of a pattern, at some factor on those that are written."""

    nodal: Array
    """Element loads included."""
    reports: Reports
    """The forces that its element loads put in elements whose ends are held."""
    is_uneven: Mask
    factor: float
    acts: bool
    """Whether it is on the model, at that factor. If not, the factor is what its series would give it."""
    held_nodes: list[int]
    """Those that it holds or moves by `sp`. Such a motion is not among its loads."""


def weigh(model: Model, tags: Sequence[int]) -> dict[int, Pattern]:
    """Each pattern is taken off with every node held still, and the change of the forces is its load.

    So any kind of element load is read as OpenSees itself applies it.
    """
    domain = Domain(model)
    ops = domain.ops
    ops.wipeAnalysis()
    ops.constraints("Plain")
    ops.numberer("Plain")
    ops.system("Diagonal")
    ops.algorithm("Linear")
    ops.integrator("Newmark", 0.5, 0.25)
    ops.analysis("Transient")

    def forces() -> tuple[Array, Reports]:
        ops.analyze(1, 0.0)  # a step of no time fails before it solves, and OpenSees then applies the loads afresh
        return domain.unbalance(), Reports.read(model)

    def held() -> set[tuple[int, int]]:
        return {(node, dof) for node in set(ops.getFixedNodes()) for dof in ops.getFixedDOFs(node)}

    found = {}
    for acts in (True, False):
        unbalance, reports = forces()
        for tag in [tag for tag in tags if tag not in found and (not acts or ops.getLoadFactor(tag))]:
            factor = ops.getLoadFactor(tag)
            loads = zip(ops.getEleLoadTags(tag) or [], ops.getEleLoadClassTags(tag) or [], strict=True)
            is_uneven = np.isin(model.lines.tags, [element for element, kind in loads if kind not in UNIFORM_LOADS])
            held_before = held()
            ops.remove("loadPattern", tag)
            held_nodes = sorted({node for node, _ in held_before - held()})
            after, remaining = forces()
            found[tag] = Pattern(after - unbalance, reports - remaining, is_uneven, factor, acts, held_nodes)
            unbalance, reports = after, remaining
        ops.setTime(ops.getTime() + 1.0)  # by when a rising series has put on the rest
    return found
