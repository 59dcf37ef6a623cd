"""From a buffeting solution to the statistics of every displacement, reaction and member force."""

from dataclasses import replace
from functools import partial

import numpy as np
from scipy import sparse

from wind2fe.arrays import Array
from wind2fe.codes.asce7.gust import peak_factor
from wind2fe.loads.site import Engine
from wind2fe.loads.statistics import Buffeting, CutStatistic, Statistic
from wind2fe.model.response import Response
from wind2fe.spectral.atmosphere import TERRAINS, roughness
from wind2fe.spectral.buffet import Buffet
from wind2fe.spectral.gusts import principal_gusts, principal_gusts_of
from wind2fe.spectral.loading import Aerodynamics
from wind2fe.spectral.vibration import Vibration
from wind2fe.worksheet.steps import Sheet

FIRST_PATTERNS = 64
"""A pattern with a thousandth of the load can give a tenth of a small member force, so most models take them all."""
MOST_PATTERNS = 768
"""Several times as many as any model has needed. Finding all of a fine grid's would take most of a run."""
TOLERANCE = 0.003
"""On the change of a member force when the patterns are doubled."""
SMALL_FORCE = 0.1
"""Of the largest member force. The change of a smaller one is judged against this, as it sizes no member."""
TREND_SPEEDS = np.array([0.5, 0.75, 1.0, 1.25])
"""Times the wind's own speed, for the report's plot."""


def find_responses(buffet: Buffet, engine: Engine, sheet: Sheet) -> Buffeting:
    rms_acceleration, peak_acceleration, _ = top_acceleration(buffet)
    field, at_cuts = _every_response(buffet, engine, sheet)
    return Buffeting(
        model=buffet.model,
        label=buffet.label,
        gauges=buffet.gauges,
        field=field,
        at_cuts=at_cuts,
        rms_acceleration=rms_acceleration,
        peak_acceleration=peak_acceleration,
        spectra=buffet.covariance.spectra,
        trend=partial(_trend, buffet.coarsest, buffet.wind),
    )


def top_acceleration(buffet: Buffet) -> tuple[float, float, float]:
    """Its RMS and its peak, and the frequency of the mode that gives most of it."""
    modes = buffet.sway.modes
    accelerations = buffet.covariance.accelerations
    at_top = np.einsum("mnk,nk->m", modes.shapes, buffet.sway.top)
    rms = float(np.sqrt(at_top @ accelerations @ at_top))
    frequency = float(modes.frequencies[np.argmax(at_top**2 * np.diag(accelerations))])
    return rms, rms * peak_factor(frequency), frequency


def principal_loads(buffet: Buffet, *, less_modes: bool) -> tuple[Array, Array, Array]:
    """The `principal_gusts` of the whole gust load B, or of what the modes leave of it: B − M Φ Φᵀ B.

    The loads along the members count too. No mode holds them, as the modes know only the nodes.
    """
    model = buffet.model
    weights = model.load_weights * ~model.fixed.ravel()
    on_nodes = sparse.diags_array(weights) @ buffet.loading.gust_loads
    on_spans = sparse.csr_array(sparse.diags_array(Response.weights_of_member_loads(model)) @ buffet.loading.gust_spans)
    on_spans = on_spans[np.flatnonzero(np.diff(on_spans.indptr))]
    loads = sparse.csr_array(sparse.vstack([on_nodes, on_spans]))
    modal_loads = buffet.covariance.modal_loads
    inertia = buffet.sway.modes.inertia.reshape(len(modal_loads), -1) * weights
    inertia = np.pad(inertia, [(0, 0), (0, on_spans.shape[0])])
    rows = np.flatnonzero(np.r_[weights, np.ones(on_spans.shape[0])])
    if min(len(rows), MOST_PATTERNS) < loads.shape[1]:  # more gusts than patterns
        mixing = _mixing(len(rows))
        left = (mixing @ loads[rows]).toarray() - less_modes * (mixing @ inertia[:, rows].T) @ modal_loads
        return principal_gusts_of(buffet.covariance.gusts, left)
    gram = (loads.T @ loads).toarray()
    if less_modes:  # expanded, so that B stays sparse
        mixed = modal_loads.T @ (inertia @ loads)
        gram = gram - mixed - mixed.T + modal_loads.T @ (inertia @ inertia.T) @ modal_loads
    return principal_gusts(buffet.covariance.gusts, gram)


def _mixing(count: int) -> sparse.csr_array:
    """Random signed sums of so many loads, `MOST_PATTERNS` at most. Such sums keep the loads' largest patterns."""
    if count <= MOST_PATTERNS:
        return sparse.eye_array(count, format="csr")
    random = np.random.default_rng(0)
    loads = np.repeat(np.arange(count), 4)
    places = random.integers(MOST_PATTERNS, size=len(loads)), loads
    return sparse.csr_array((random.choice([-0.5, 0.5], len(loads)), places), shape=(MOST_PATTERNS, count))


def _every_response(buffet: Buffet, engine: Engine, sheet: Sheet) -> tuple[Statistic, CutStatistic | None]:
    """The modes, plus patterns of the remaining load until more of them change no member force."""
    _, patterns, picks = principal_loads(buffet, less_modes=True)
    count = min(len(picks), FIRST_PATTERNS)
    field, parts = _with_patterns(buffet, engine, patterns[:, :count], picks[:count])
    while count < len(picks):
        before = _member_forces(buffet, field)
        count = min(2 * count, len(picks))
        field, parts = _with_patterns(buffet, engine, patterns[:, :count], picks[:count])
        after = _member_forces(buffet, field)
        sizes = np.maximum(after, SMALL_FORCE * after.max(axis=(0, 2), keepdims=True, initial=0))
        if (np.abs(after - before) <= TOLERANCE * sizes).all():
            break
    sheet.add("Np", count, "", "refined to convergence", "load patterns for the background beyond the modes")
    sections = buffet.model.sections
    if not sections or not sections.cuts:
        return field, None
    forces = np.nan_to_num(Response(buffet.model, parts).forces_at(sections.cuts))
    return field, CutStatistic(*buffet.covariance.together(forces, picks[:count]))


def _with_patterns(buffet: Buffet, engine: Engine, patterns: Array, picks: Array) -> tuple[Statistic, Array]:
    """Also returns the response to each mode and each pattern."""
    modes = buffet.sway.modes
    inertia = modes.inertia.reshape(len(modes), -1)
    modal = inertia * modes.circular[:, None] ** 2
    remaining = buffet.loading.gust_loads @ patterns - inertia.T @ (buffet.covariance.modal_loads @ patterns)
    loads = np.vstack([buffet.loading.mean_load.ravel(), modal, remaining.T])
    solved = engine.linear(loads.reshape(len(loads), -1, 6)).values
    solved[0] += buffet.loading.to_spans @ buffet.loading.mean_pressure
    solved[1 + len(modes) :] += (buffet.loading.gust_spans @ patterns).T
    return buffet.covariance.statistic(solved[0], solved[1:], picks), solved[1:]


def _member_forces(buffet: Buffet, field: Statistic) -> Array:
    """Their RMS, as (member end, force or moment, axis)."""
    return np.nan_to_num(Response(buffet.model, field.rms).member_forces).reshape(-1, 2, 3)


def _trend(vibration: Vibration, wind: Aerodynamics) -> dict[str, tuple[Array, Array]]:
    """By terrain: speeds, and the top's gust loading factor at each."""
    speeds = wind.hourly_speed * TREND_SPEEDS
    trend = {}
    for terrain in TERRAINS:
        z0, beta, friction = roughness(terrain, None)
        airs = [replace(wind.air, z0=z0, beta=beta, friction_speed=friction * speed) for speed in speeds]
        trend[str(terrain)] = speeds, np.array([vibration.solve(air, 0).gauge_statistic().factor[0] for air in airs])
    return trend
