"""A transient analysis under nodal force histories. It leaves the domain moved, so it runs on a copy."""

import numpy as np

from wind2fe.arrays import Array
from wind2fe.engine import damping, newton, patterns
from wind2fe.engine.domain import Domain
from wind2fe.engine.elements import Sources
from wind2fe.engine.isolation import Progress
from wind2fe.engine.readings import read
from wind2fe.errors import AnalysisError
from wind2fe.loads import Excitation, History, Simulation
from wind2fe.model.response import Response

SAMPLES = 1500
"""Whole responses read from one record: enough for their variance, and far cheaper than every step."""


def run(domain: Domain, sources: Sources, excitation: Excitation, progress: Progress) -> Simulation:
    ops = domain.ops
    model = domain.model
    history = excitation.history
    domain.step(np.zeros(model.dofs.shape))
    rest = Response(model, read(domain, sources).values)
    damping.start(domain, excitation.damping)
    _add_patterns(domain, history)
    gauges = _Gauges(domain, sources, excitation.gauge)

    steps = history.factors.shape[1]
    first = history.lead_in
    stride = max((steps - first) // SAMPLES, 1) | 1
    tops = np.zeros(steps)
    reactions = np.zeros((steps, 6))
    total, squares = np.zeros((2, len(rest.values)))
    frames, samples = [], 0
    cuts = model.sections.cuts if model.sections else None
    products = np.zeros((len(cuts.lines) if cuts else 0, 6, 6))
    between_nodes = history.between_nodes
    for step in range(1, steps):
        if not newton.advance(domain, history.time_step):
            raise AnalysisError(
                f"The transient analysis finds no balance at {ops.getTime():.1f} s. Unless the model buckles or "
                "collapses there, a shorter time_step may help."
            )
        if step % max(steps // 200, 1) == 0:
            progress(excitation.name, step / steps)
        if step < first:
            continue
        tops[step], reactions[step] = gauges.top(), gauges.reaction()
        if not abs(tops[step]) < model.size:
            raise AnalysisError(f"The transient analysis diverges at {ops.getTime():.1f} s. Use the spectral method.")
        is_sample = (step - first) % stride == 0
        if is_sample or step in excitation.frames:
            values = read(domain, sources).values - rest.values + history.factors[:, step] @ between_nodes
            response = Response(model, values)
            if step in excitation.frames:
                frames.append(values)
            if is_sample:
                total += values
                squares += values**2
                samples += 1
            if is_sample and cuts:
                products += _outer(response.forces_at(cuts))
    progress(excitation.name, 1.0)
    mean = total / samples
    return Simulation(
        top=tops[first:] - np.sum(excitation.gauge * rest.displacements),
        reaction=reactions[first:] - rest.reaction,
        mean=mean,
        variance=np.maximum(squares / samples - mean**2, 0),
        frames=np.reshape(frames, (-1, len(mean))),
        covariance=products / samples - (_outer(Response(model, mean).forces_at(cuts)) if cuts else 0.0),
    )


def _outer(forces: Array) -> Array:
    return forces[:, :, None] * forces[:, None, :]


def _add_patterns(domain: Domain, history: History) -> None:
    series = domain.series
    for load, factors, pattern in zip(history.loads, history.factors, patterns.spare_patterns(), strict=False):
        series = patterns.add_series(
            "Path", "-dt", history.time_step, "-values", *factors.tolist(), "-useLast", start=series + 1
        )
        patterns.add_pattern(domain.model, load, pattern, series)


class _Gauges:
    """What is read at every step, from as few nodes as will do."""

    def __init__(self, domain: Domain, sources: Sources, gauge: Array) -> None:
        model = domain.model
        self.domain = domain
        self.sources = sources
        self.watched = np.flatnonzero(gauge.any(axis=1))
        self.weights = (gauge * model.units.motions)[self.watched]
        self.needs_everything = model.has_unseen_ties or sources.is_spring.any()

    def top(self) -> float:
        return float(np.sum(self.weights * self.domain.nodal(self.domain.ops.nodeDisp, self.watched)))

    def reaction(self) -> Array:
        domain = self.domain
        model = self.domain.model
        if self.needs_everything:
            return Response(model, read(domain, self.sources).values).reaction
        domain.ops.reactions()
        forces = domain.nodal(domain.ops.nodeReaction, model.supports) * model.units.loads
        return model.resultant(forces * model.held[model.supports], model.supports)
