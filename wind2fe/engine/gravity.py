"""Measures what an analyst's load patterns put on the nodes and the spans. It removes them, so use a copy."""

from collections.abc import Sequence
from dataclasses import dataclass

from wind2fe.arrays import Array
from wind2fe.engine.domain import Domain
from wind2fe.engine.elements import Reports
from wind2fe.engine.patterns import add_series, spare_patterns
from wind2fe.engine.span_loads import LAYOUTS, loaded_elements
from wind2fe.model import Model


@dataclass(frozen=True, eq=False)
class Pattern:
    """The loads of a pattern, at some factor on those that are written."""

    nodal: Array
    """Element loads included."""
    reports: Reports
    """The forces that its element loads put in elements whose ends are held."""
    factor: float
    acts: bool
    """Whether it is on the model, at that factor. If not, the factor is what its series would give it."""
    held_nodes: list[int]
    """Those that it holds or moves by `sp`. Such a motion is not among its loads."""


def weigh(model: Model, tags: Sequence[int]) -> tuple[dict[int, Pattern], Reports]:
    """Each pattern is taken off with every node held still, and the change of the forces is its load.

    So any kind of element load is read as OpenSees itself applies it. Also returns the forces of the loaded beams
    under a uniform load of one unit along y and z, which show their lengths and their released ends.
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

    loaded = {element for tag in tags for element in loaded_elements(tag, LAYOUTS)}
    found = {}
    for acts in (True, False):
        unbalance, reports = forces()
        for tag in [tag for tag in tags if tag not in found and (not acts or ops.getLoadFactor(tag))]:
            factor = ops.getLoadFactor(tag)
            held_before = held()
            ops.remove("loadPattern", tag)
            held_nodes = sorted({node for node, _ in held_before - held()})
            after, remaining = forces()
            found[tag] = Pattern(after - unbalance, reports - remaining, factor, acts, held_nodes)
            unbalance, reports = after, remaining
        ops.setTime(ops.getTime() + 1.0)  # by when a rising series has put on the rest
    _, reports = forces()
    ops.pattern("Plain", next(spare_patterns()), add_series("Constant"))
    for beam in sorted(loaded & set(model.lines.tags[model.lines.is_beam].tolist())):
        ops.eleLoad("-ele", beam, "-type", "-beamUniform", *[1.0] * (model.ndm - 1))
    return found, forces()[1] - reports
