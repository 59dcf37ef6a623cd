"""What is wrong with a model, or doubtful in it, in plain words."""

import numpy as np

from wind2fe.arrays import Indices
from wind2fe.errors import AnalysisError, InputError, listed
from wind2fe.model.modes import Modes
from wind2fe.model.response import Response
from wind2fe.model.snapshot import Model
from wind2fe.worksheet.findings import Finding

# How far the supports reach along an axis, as shares of the model's size that way.
AT_THE_TOP = 0.9
SHORT_OF_THE_TOP = 0.7
"""Even long piles leave this much of a model above them."""
STEEP_SLOPE = 0.3
"""Footings on a slope seldom climb further."""
AT_THE_FOOT = 0.15
OUT_OF_PLUMB = 1 / 200
"""Of the height: the usual allowance for imperfection. Gravity alone should not sway a structure further."""


def check_model(model: Model) -> list[Finding]:
    """Refuses what cannot be solved, before OpenSees answers it with nonsense. Returns the lesser faults."""
    held = model.held[:, : model.ndm] & model.connected[:, None]
    if not held.any():
        raise AnalysisError("The model has no supports. Fix its base nodes.")
    joined = model.connected | model.tied.any(axis=1) | bool(model.equation_count)
    if (loose := ~joined & (model.dofs & ~model.fixed).any(axis=1)).any():
        raise AnalysisError(
            f"Nodes {listed(model.tags[loose])} are connected to nothing. Remove them, or fix or join them."
        )
    _check_up_axis(model, np.flatnonzero(held.all(axis=1)))
    if not 1 <= model.size <= 1000:
        advice = f'Check that its units are "{model.units.name}".'
        return [Finding.warning(f"The model measures {model.size:.4g} m.", advice, code="units", subject="size")]
    return []


def _check_up_axis(model: Model, anchored: Indices) -> None:
    """Supports lie towards the foot of the true up axis, even on a slope or on piles, and spread along the others."""
    up = int(np.argmax(model.frame.up))
    other = 3 - up
    points = model.xyz[model.connected]
    if not len(anchored) or model.heights[model.connected].min() > 1e-6:  # the analyst has set the ground below it
        return
    extent = np.ptp(points, axis=0)
    # How far up each axis the supports reach. A model with no size along an axis does not stand on it.
    reach = np.where(
        extent > 1e-9, (model.xyz[anchored].max(axis=0) - points.min(axis=0)) / np.maximum(extent, 1e-9), 1
    )
    reaches_the_top = reach[up] > AT_THE_TOP and reach[other] < SHORT_OF_THE_TOP
    is_likelier = reach[up] > STEEP_SLOPE and reach[other] < AT_THE_FOOT and not {"up", "ground"} <= model.stated
    if reaches_the_top or is_likelier:
        raise InputError(
            f"up: the supports lie at the foot of the {'xyz'[other]} axis, not of {'xyz'[up]}. "
            f'Write up = "{"xyz"[other]}"; or, if the model hangs from a wall, give up and the ground level below it.'
        )
    if model.height <= 1e-9:
        raise InputError(f"up: no part of the model rises above the ground along {'xyz'[up]}. Check up and ground.")


def off_plane(model: Model, ties: Indices) -> tuple[Indices, float]:
    """Of some diaphragm ties: the slaves that are not level with their master, and the largest step."""
    slaves = model.ties.slaves[ties]
    arms = model.frame.local(model.xyz[slaves]) - model.frame.local(model.xyz[model.ties.masters[ties]])
    off = (np.abs(arms[:, 2]) > 1e-6 * model.size) & (np.abs(arms[:, :2]).max(axis=1, initial=0) > 1e-6)
    off &= model.ndm == 3
    return slaves[off], float(np.abs(arms[off, 2]).max(initial=0))


def _check_diaphragms(model: Model) -> None:
    """A diaphragm that reaches off its plane takes a moment that nothing carries. An equalDOF may do as it likes."""
    nodes, step = off_plane(model, model.diaphragm_ties[model.ties.rigid[model.diaphragm_ties]])
    if len(nodes):
        raise AnalysisError(
            f"Nodes {listed(model.tags[nodes])} lie off the plane of their diaphragm's master, by up to "
            f"{step:.3g} m, so OpenSees does not tie them properly. Give them its exact height."
        )


def check_solved(model: Model, modes: Modes | None, rest: Response) -> list[Finding]:
    """The faults that show once the model has been solved."""
    _check_diaphragms(model)
    findings = []
    if (sway := np.abs(rest.displacements[:, :3] * model.in_plan[:3]).max()) > OUT_OF_PLUMB * model.height:
        advice = "Check that no lateral load or damage is left in it."
        if model.is_generated:
            advice = "Its weight is off centre: camber the pole by that much, or stiffen it."
        fact = f"The model already stands {sway:.3g} m out of plumb."
        findings.append(Finding.warning(fact, advice, code="out-of-plumb", subject="model"))
    give_mass = "Give its nodes or elements mass, if the wind needs a frequency."
    if modes is None:
        fact = "The model has no mass that can move, so it has no frequencies."
        return [*findings, Finding.warning(fact, give_mass, code="no-mass", subject="model")]

    sway_periods = []
    for direction in map(model.frame.direction, model.directions):
        if (mode := modes.governing(direction)) is not None:
            sway_periods.append(float(modes.periods[mode]))
            continue
        axis = model.frame.label(direction)[1:]
        fact = f"The model has no mass along {axis}, so it has no frequency that way."
        findings.append(Finding.warning(fact, give_mass, code="no-mass", subject=axis))
    # Real structures sway well within a factor of 20 of a period of one second for each 30 m.
    if sway_periods and not 1 / 20 < max(sway_periods) / max(model.size / 30, 0.2) < 20:
        findings.append(
            Finding.warning(
                f"A period of {max(sway_periods):.3g} s is odd for the sway of a structure of {model.size:.3g} m.",
                f'Check that its units are "{model.units.name}" throughout, and that its masses are not weights.',
                code="units",
                subject="period",
            )
        )
    return findings
