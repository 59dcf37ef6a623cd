"""A transient analysis under nodal force histories. It leaves the domain moved, so it runs on a copy."""

import numpy as np

from wind2fe.engine import patterns
from wind2fe.engine.domain import Domain
from wind2fe.engine.isolation import Progress
from wind2fe.errors import AnalysisError
from wind2fe.loads import Excitation, Simulation
from wind2fe.response import Response

SAMPLES = 1500
"""Whole responses read from one record: enough for their variance, and far cheaper than every step."""


def run(domain: Domain, excitation: Excitation, progress: Progress) -> Simulation:
    ops, model, history = domain.ops, domain.model, excitation.history
    domain.step(np.zeros(model.dofs.shape))
    rest = Response(model, domain.read()[0])
    ops.loadConst("-time", 0.0)
    for node, dofs in zip(domain.nodes, model.dofs.sum(axis=1).tolist(), strict=True):
        for dof in range(1, dofs + 1):  # an earlier dynamic run may have left the model moving
            ops.setNodeVel(node, dof, 0.0, "-commit")
            ops.setNodeAccel(node, dof, 0.0, "-commit")
    series = domain.series
    for load, factors, pattern in zip(history.loads, history.factors, patterns.spare_patterns(), strict=False):
        series = patterns.add_series(
            "Path", "-dt", history.time_step, "-values", *factors.tolist(), "-useLast", start=series + 1
        )
        patterns.add_pattern(model, load, pattern, series)
    ops.rayleigh(excitation.mass_damping, 0.0, excitation.stiffness_damping, 0.0)
    domain.set_up("Newmark", 0.5, 0.25)
    if model.behaviour != "linear":
        domain.iterate_by("KrylovNewton", tolerance=1e-10)

    steps, first = history.factors.shape[1], history.lead_in
    stride = max((steps - first) // SAMPLES, 1) | 1
    watched = np.flatnonzero(excitation.gauge.any(axis=1))
    gauge = (excitation.gauge * model.units.motions)[watched][model.dofs[watched]]
    held = model.held[model.supports]
    top_nodes, supports = model.tags[watched].tolist(), model.tags[model.supports].tolist()
    tops, reactions, frames = np.zeros(steps), np.zeros((steps, 6)), []
    total, squares, samples = np.zeros(len(rest.values)), np.zeros(len(rest.values)), 0
    forces = np.zeros(held.shape)
    for step in range(1, steps):
        if ops.analyze(1, history.time_step) != 0:
            raise AnalysisError(f"The transient analysis stops at {ops.getTime():.1f} s: the model buckles or yields.")
        if step % max(steps // 200, 1) == 0:
            progress(excitation.name, step / steps)
        if step < first:
            continue
        ops.reactions()
        forces[model.dofs[model.supports]] = [value for node in supports for value in ops.nodeReaction(node)]
        reactions[step] = model.resultant(forces * held * model.units.loads, model.supports)
        tops[step] = gauge @ [value for node in top_nodes for value in ops.nodeDisp(node)]
        if step in excitation.frames or (step - first) % stride == 0:
            values = domain.read()[0] - rest.values
            if step in excitation.frames:
                frames.append(values)
            if (step - first) % stride == 0:
                total, squares, samples = total + values, squares + values**2, samples + 1
    progress(excitation.name, 1.0)
    mean = total / samples
    return Simulation(
        top=tops[first:] - np.sum(excitation.gauge * rest.displacements),
        reaction=reactions[first:] - rest.reaction,
        mean=mean,
        variance=np.maximum(squares / samples - mean**2, 0),
        frames=np.reshape(frames, (-1, len(mean))),
    )
