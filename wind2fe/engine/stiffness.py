"""Finds the stiffness and the mass of each line, which most elements do not tell when asked."""

import re
from dataclasses import replace

import numpy as np

from wind2fe.arrays import Array
from wind2fe.engine import opensees
from wind2fe.engine.linearity import printed_model
from wind2fe.engine.solver import Solver
from wind2fe.model import Model
from wind2fe.model.bending import end_slopes
from wind2fe.model.parts import Lines

STIRRED = 1e-5
"""Of the largest force of its kind. A smaller one tells nothing of the stiffness."""
STRETCH_BY_TURNING = 0.025
"""Of a line's stretch. If more of it comes from the line's turn at rest, its EA cannot be told."""


def with_properties(solver: Solver) -> Lines:
    """The lines of a solver's model, with their stiffness and their mass."""
    model = solver.model
    listed_stiffness, mass = _listed(model)
    measured = _measure_stiffness(solver)
    return replace(model.lines, stiffness=np.where(np.isnan(measured), listed_stiffness, measured), mass=mass)


def _measure_stiffness(solver: Solver) -> Array:
    """(line, 3): EA, EIy and EIz, as force over strain and mean moment over curvature under a random load; or NaN."""
    model = solver.model
    lines = model.lines
    load = np.zeros(model.dofs.shape)
    load[:, :3] = np.random.default_rng(0).standard_normal((len(load), 3)) * (model.dofs & ~model.fixed)[:, :3]
    response = solver.linear(load[None], gravity=True)
    motions = response.displacements[0]
    forces = response.member_forces[0].mean(axis=1)[:, [0, 4, 5]]
    slips = np.diff(motions[lines.ends, :3], axis=1)[:, 0]
    strains = np.zeros(forces.shape)
    strains[:, 0] = np.vecdot(slips, lines.axes[:, 0])
    beams = np.flatnonzero(lines.is_beam)
    bends = np.diff(end_slopes(model, beams, motions), axis=1)[:, 0] / model.lengths[beams, None]
    strains[beams, 1:] = np.einsum("ekj,ej->ek", lines.axes[beams][:, [2, 1]], bends)

    tells = (np.abs(forces) > STIRRED * np.nanmax(np.abs(forces), axis=0, initial=0)) & (strains != 0)
    if model.behaviour != "linear":  # a line that has turned under its load also stretches by its slip sideways
        leans = np.diff(solver.at_rest.displacements[lines.ends, :3], axis=1)[:, 0]
        by_turning = np.abs(np.vecdot(leans, slips)) / np.maximum(model.lengths, 1e-9)
        tells[:, 0] &= by_turning < STRETCH_BY_TURNING * np.abs(strains[:, 0])
    tells[:, 1:] &= ~lines.released.all(axis=1)
    return np.asarray(np.abs(forces) * model.clear_lengths[:, None] / np.where(tells, np.abs(strains), np.nan))


def _listed(model: Model) -> tuple[Array, Array]:
    """From OpenSees' listing: the bending stiffness of elastic beams, and the mass along all beams.

    A beam with two hinges shows its stiffness to no load on the nodes.
    """
    values = {key: np.full(len(model.lines.tags), np.nan) for key in ("E", "Iy", "Iz", "massperlength")}
    rows = {tag: row for row, tag in enumerate(model.lines.tags.tolist()) if model.lines.is_beam[row]}
    elements = printed_model(opensees.load(), "-JSON").partition('"elements"')[2]
    for tag, entry in re.findall(r'"name": (\d+), "type"(.*)', elements):
        if int(tag) in rows:
            for key, value in re.findall(r'"(E|Iy|Iz|massperlength)": ([-+.\de]+)', entry):
                values[key][rows[int(tag)]] = float(value)
    units = model.units
    bending = values["E"][:, None] * np.c_[values["Iy"], values["Iz"]] * units.force * units.length**2
    stiffness = np.c_[np.full(len(bending), np.nan), bending]
    return stiffness, np.nan_to_num(values["massperlength"]) * units.mass / units.length
