"""Gives a transient analysis the damping that is asked for, and measures it by free vibration.

OpenSees' `rayleigh` does not reach trusses, springs or bearings unless they were built with a flag, and a script may
have left modal damping or dampers of its own. So the ratio is measured rather than worked out.
"""

import contextlib
from dataclasses import replace

import numpy as np

from wind2fe.engine import newton, patterns
from wind2fe.engine.domain import LARGE, Domain
from wind2fe.loads import Damping, FreeSway

CYCLES = 4
STEPS_PER_CYCLE = 25
NONE = 1e-4
"""A damping ratio below this is the error of its measurement."""
CLOSE = 0.01
"""Of the wanted ratio: near enough to leave the constants as they are."""
REACHED = 0.7
"""If Rayleigh damping gives less than this share of what it should, too many elements ignore it."""
TRACE = 1e-6
"""Of a node's mass. This much is put on it as nodal mass, which OpenSees damps whatever its elements do."""


def calibrate(domain: Domain, sway: FreeSway, wanted: Damping) -> Damping:
    """The constants that make up what the model's own dampers lack of the wanted ratio. It moves the domain."""
    none = replace(wanted, mass=0.0, stiffness=0.0)
    own = _measure(domain, sway, none)
    if not abs(own) < NONE:
        none = replace(none, clears_modal=True)
        own = _measure(domain, sway, none)
    own = own if own > NONE else 0.0
    lacking = wanted.ratio - own
    if lacking <= CLOSE * wanted.ratio:
        return replace(none, ratio=own, own=own)

    share = lacking / wanted.ratio
    trial = replace(none, mass=share * wanted.mass, stiffness=share * wanted.stiffness)
    found = _measure(domain, sway, trial)
    if found - own < REACHED * lacking:
        trial = replace(none, mass=2 * lacking * sway.circular, at_nodes=sway)
        found = _measure(domain, sway, trial)
    if abs(found / wanted.ratio - 1) > CLOSE and found > own:
        scale = lacking / (found - own)
        trial = replace(trial, mass=scale * trial.mass, stiffness=scale * trial.stiffness)
        found = _measure(domain, sway, trial)
    return replace(trial, ratio=found, own=own)


def start(domain: Domain, damping: Damping) -> None:
    """Stop the model, give it a damping in place of the script's, and set up a transient analysis from time zero."""
    ops = domain.ops
    model = domain.model
    still = np.zeros(model.dofs.shape)
    domain.impose(ops.setNodeVel, still)
    domain.impose(ops.setNodeAccel, still)
    ops.loadConst("-time", 0.0)
    if damping.clears_modal:
        _clear_modal_damping(domain)
    ops.rayleigh(0.0 if damping.at_nodes else damping.mass, 0.0, damping.stiffness, 0.0)
    if damping.at_nodes:
        _damp_nodes(domain, damping.at_nodes, damping.mass)
    domain.set_up("Newmark", 0.5, 0.25)
    if model.behaviour != "linear" or damping.clears_modal:  # a script's dampers may be missing from the tangent
        newton.iterate_in_time(domain)


def _clear_modal_damping(domain: Domain) -> None:
    """It can only be set to zero, and only straight after an eigen analysis, whose result does not matter."""
    ops = domain.ops
    solvers: list[tuple[str, ...]] = [()]
    if domain.model.dofs.sum() < LARGE:
        solvers.append(("-fullGenLapack",))  # for few masses, on which the usual one fails
    for solver in solvers:
        ops.wipeAnalysis()
        ops.constraints(*domain.handler)
        with contextlib.suppress(ops.OpenSeesError):
            ops.eigen(*solver, 1)
            ops.modalDampingQ(0.0)
            return


def _damp_nodes(domain: Domain, sway: FreeSway, constant: float) -> None:
    """Damping in proportion to all of the mass, put on the nodal mass alone, so that the mode feels the same."""
    ops = domain.ops
    model = domain.model
    nodal = model.nodal_mass + TRACE * sway.masses
    weights = sway.shape**2 + 1e-12 * np.max(sway.shape**2)
    units = model.units.mass * np.repeat([1, model.units.length**2], 3)
    for row in np.flatnonzero(sway.masses.any(axis=1)).tolist():
        masses = [*(nodal[row] / units)[model.dofs[row]].tolist(), *[0.0] * model.inner_dofs[row]]
        ops.model("basic", "-ndm", model.ndm, "-ndf", len(masses))  # `mass` takes its length from here
        ops.mass(domain.nodes[row], *masses)
        whole = np.maximum(sway.masses[row], model.nodal_mass[row])
        own = constant * float(whole @ weights[row] / (nodal[row] @ weights[row]))
        # A region sets its damping as it is made, so a tag that is in use does no harm.
        with contextlib.suppress(ops.OpenSeesError):
            ops.region(patterns.FIRST_SPARE_TAG + row, "-nodeOnly", domain.nodes[row], "-rayleigh", own, 0.0, 0.0, 0.0)


def _measure(domain: Domain, sway: FreeSway, damping: Damping) -> float:
    """The mode's damping ratio, from how its free vibration dies away. NaN if the analysis fails."""
    model = domain.model
    step = 2 * np.pi / sway.circular / STEPS_PER_CYCLE
    rest = domain.displacements()
    start(domain, damping)
    coordinates = []
    for number in range(CYCLES * STEPS_PER_CYCLE):
        if number < 2:  # a knock that lasts one step
            domain.replace_loads(sway.inertia * sway.amplitude * sway.circular / step * (number == 0))
        if not newton.advance(domain, step):
            break
        coordinates.append(np.sum(sway.inertia * (domain.displacements() - rest)))
    domain.impose(domain.ops.setNodeVel, np.zeros(model.dofs.shape))
    domain.impose(domain.ops.setNodeAccel, np.zeros(model.dofs.shape))
    domain.set_up()
    domain.step(np.zeros(model.dofs.shape))
    if len(coordinates) < CYCLES * STEPS_PER_CYCLE or not np.isfinite(coordinates).all():
        return np.nan

    # Each value of a free vibration follows from the two before it, and an offset.
    free = np.array(coordinates[STEPS_PER_CYCLE // 2 :]) / sway.amplitude
    first, second, _ = np.linalg.lstsq(np.c_[free[1:-1], free[:-2], np.ones(len(free) - 2)], free[2:])[0]
    root = complex(max(np.roots([1, -first, -second]), key=abs))
    pole = (root - 1) / (root + 1)  # undoes Newmark's average acceleration, up to a positive factor
    return -pole.real / abs(pole)
