"""Small loads that show what a model is like, without changing it."""

from dataclasses import dataclass

import numpy as np

from wind2fe.arrays import Array, Mask
from wind2fe.engine.domain import Domain
from wind2fe.engine.elements import Reports
from wind2fe.model import Model

GENTLE = 1e-7
"""Of the model's size. A deflection this small changes no material's state."""
SETTLING_STEPS = 6
"""After this many steps under one load, what still moves is round-off."""
CREEP_STEPS = 3
ALIKE = 5
"""A factor. Joint offsets change a P-Delta moment by less; round-off is far smaller, and a spring's far larger."""


def deflect(domain: Domain, load: Array, tie_forces: Array | float = 0.0) -> Array:
    """The motion under a load by the factorised stiffness alone, from wherever the domain stands.

    `tie_forces` are the constraint forces at rest, which are not out of balance and must not be cancelled.
    """
    if domain.loads.any() and domain.model.inner_dofs.any():  # what is unbalanced there cannot be read or loaded
        for _ in range(SETTLING_STEPS):
            domain.step(0 * load)
    before = domain.displacements()
    # Cancel what the last step left unbalanced, so that this one is exactly linear.
    left = (domain.unbalance() + domain.loads - tie_forces) * ~domain.model.fixed if domain.loads.any() else 0.0
    return domain.displacements() - before if domain.step(load + left) else np.full(load.shape, np.inf)


def second_correction(domain: Domain, load: Array) -> Array:
    """The translations that a second iteration adds to a load's deflection."""
    deflect(domain, load)
    found = domain.displacements()
    domain.step()
    return (domain.displacements() - found)[:, :3]


def translations_after(domain: Domain, load: Array, seconds: float) -> Array:
    """Under a load that stays for a few steps of some length. It freezes all patterns, so use a copy."""
    before = domain.displacements()
    deflect(domain, load)
    domain.ops.loadConst()
    domain.ops.integrator("LoadControl", seconds)
    domain.step_linearly()  # a new integrator empties the matrix
    for _ in range(CREEP_STEPS):
        domain.step()
    return (domain.displacements() - before)[:, :3]


@dataclass(frozen=True, eq=False)
class Probe:
    """The changes under a small random load."""

    motion: Array
    unbalance: Array
    reports: Reports | None
    reports_at_rest: Reports | None
    unknowns: Array | None
    correction: float
    """What a second iteration adds, as a share of the motion."""


def probe_under(domain: Domain, load: Array) -> Probe:
    model = domain.model
    unbalance = domain.unbalance()
    before = None if model.is_generated else Reports.read(model)
    motion = deflect(domain, load)
    unbalance = domain.unbalance() - unbalance
    reports = before and Reports.read(model) - before
    unknowns = domain.factors.last if domain.factors else None
    correction = 0.0 if model.is_generated else domain.correction(motion)
    return Probe(motion, unbalance, reports, before, unknowns, correction)


def lines_with_p_delta(model: Model, at_rest: Array, probe: Probe) -> Mask:
    """The end forces of such a line balance only on its moved shape. `at_rest` are the nodes' displacements."""
    if not probe.reports or not probe.reports_at_rest or model.behaviour == "linear":  # a generator sets all or none
        return np.full(len(model.lines.tags), model.behaviour != "linear")
    along = model.spans / np.maximum(model.lengths, 1e-9)[:, None]
    still, added = probe.reports_at_rest.on_lines, probe.reports.on_lines

    def couple(forces: Array, motion: Array) -> Array:
        axial = np.vecdot(forces[:, 1, :3] - forces[:, 0, :3], along) / 2
        slips = np.diff(motion[model.lines.ends, :3], axis=1)[:, 0]
        return np.asarray(np.cross(slips, along) * axial[:, None])

    expected = np.linalg.norm(couple(still, probe.motion) + couple(added, at_rest), axis=1)
    found = np.linalg.norm(added[..., 3:].sum(axis=1) + np.cross(model.spans, added[:, 1, :3]), axis=1)
    return np.asarray((expected < ALIKE * found) & (found < ALIKE * expected))
