"""Estimates how much a finer mesh would change the frequencies, from the motion and the mass between the nodes."""

import numpy as np

from wind2fe.arrays import Array, Indices
from wind2fe.errors import listed
from wind2fe.model.bending import cubic_shape
from wind2fe.model.modes import Modes
from wind2fe.worksheet.findings import Finding

NOTED, WARNED_OF = 0.01, 0.03
"""Changes of a frequency."""
MEAN_SAG = np.array([1 / 720, 1 / 320, 1 / 120])
"""Times q L⁴ / EI: the mean deflection of a uniformly loaded span with no, one or two hinged ends."""
NEAR_RESONANCE = 0.9
"""Of a span's own frequency, squared. Beyond it the estimate would have no bound, and the mesh is coarse anyway."""


def findings_on_mesh(modes: Modes) -> list[Finding]:
    """Of the first mode, and of those that govern each direction."""
    model = modes.model
    beams = np.flatnonzero(model.lines.is_beam & (model.lines.mass > 0))
    governing = (modes.governing(model.frame.direction(angle)) for angle in model.directions)
    gains = {mode: _modal_mass_gained(modes, mode, beams) for mode in {0, *governing} if mode is not None}
    changes = {mode: max(1 + gain.sum(), 1e-2) ** -0.5 - 1 for mode, gain in gains.items()}
    mode = max(changes, key=lambda mode: round(abs(changes[mode]), 6))
    change = changes[mode]
    if abs(change) < NOTED:
        return []
    fact = (
        f"The mesh is coarse for the mass along its members. A finer one would {'raise' if change > 0 else 'lower'} "
        f"the frequency of mode {mode + 1}, {modes.frequencies[mode]:.3g} Hz, by about {abs(change):.0%}."
    )
    shares = gains[mode] / gains[mode].sum()
    tags = model.lines.tags[beams[shares > shares.max() / 4]]
    advice = "Raise pole.elements." if model.is_generated else f"Divide elements {listed(tags, 4)}."
    make = Finding.warning if abs(change) > WARNED_OF else Finding.note
    return [make(fact, advice, code="coarse-mesh", subject="frequencies")]


def _modal_mass_gained(modes: Modes, mode: int, beams: Indices) -> Array:
    """By beam: what a fine mesh would add to the unit modal mass in Rayleigh's quotient."""
    model = modes.model
    shape = modes.shapes[mode]
    ends = model.lines.ends[beams]
    lengths = model.lengths[beams]
    masses = model.lines.mass[beams] * lengths

    # Lumped mass moves with the nodes, and real mass with the cubic between them. Consistent mass has turning inertia.
    points, weights = np.polynomial.legendre.leggauss(4)
    between = cubic_shape(model, beams, shape, (points + 1) / 2)
    as_spread = np.vecdot(between, between) @ weights / 2
    as_lumped = np.square(shape[ends, :3]).sum(axis=2).mean(axis=1)
    turning_inertia = np.abs(modes.inertia[..., 3:] - model.nodal_mass[:, 3:] * modes.shapes[..., 3:]).max(axis=(0, 2))
    is_lumped = (turning_inertia[ends] <= 1e-9 * np.abs(modes.inertia).max()).all(axis=1)

    # Each span also sags under its own inertia forces.
    across = np.einsum("ekj,epj,p->ek", model.lines.axes[beams][:, [2, 1]], between, weights / 2)
    flexibility = MEAN_SAG[model.lines.released[beams].sum(axis=1)] / model.lines.stiffness[beams, 1:]
    tuning = np.nan_to_num(modes.circular[mode] ** 2 * (masses * lengths**3)[:, None] * flexibility)
    tuning = np.minimum(tuning, NEAR_RESONANCE)
    sagging = (across**2 * tuning / (1 - tuning)).sum(axis=1)
    return np.asarray(masses * ((as_spread - as_lumped) * is_lumped + sagging))
