"""Chooses OpenSees' constraint handler, and holds a solution against the ties that it should obey."""

from dataclasses import replace
from itertools import chain

import numpy as np

from wind2fe.arrays import Array, Mask, rigid_motion
from wind2fe.engine import opensees
from wind2fe.engine.domain import EXACT, LAGRANGE, Handler
from wind2fe.model import Model

HELD = 1e-3
"""Of the largest motion. A tie that slips by more than this does not hold."""
TIGHT = 1e-5
"""A handler whose error is below this is as good as exact, and no other is tried."""
ROUND_OFF_WEIGHT = 100
"""Round-off counts this many times as much as slip: it also keeps Newton iteration from converging."""


def handlers(model: Model, *, may_crash: bool) -> list[Handler]:
    """Those worth trying, in order. `may_crash` allows Lagrange's, which ends OpenSeesPy 3.7 on a diaphragm.

    A penalty must be stiff enough to hold, yet not so stiff that round-off swamps the answer. OpenSees takes one value
    for translations and rotations, so the best depends on the model's units, and has to be found by trial.
    """
    if model.equation_count:  # no other handler knows them, and their coefficients cannot be read
        return [LAGRANGE]
    if not len(model.ties.slaves):
        return [EXACT]
    stiffness = _stiffest_at_ties(model) if _has_bare_ties(model) else 0.0

    def penalties(*orders: float) -> list[Handler]:
        """Each is a power of ten stiffer than the elements at the ties."""
        return [
            ("Auto", "-userPenalty", stiffness * 10**n) if stiffness else ("Auto", "-autoPenalty", n) for n in orders
        ]

    exact = [] if is_tangled(model) else [EXACT]
    lagrange = [LAGRANGE] if may_crash else []
    return [*exact, *penalties(4.0, 2.0, 0.0), *lagrange, *penalties(-2.0, 6.0, 8.0)]


def is_tangled(model: Model) -> bool:
    """Whether the ties are of a kind that the exact handler gets wrong, often without a word."""
    ties = model.ties
    is_chained = np.isin(ties.slaves, ties.masters).any()
    is_doubled = len(set(ties.slaves)) < len(ties.slaves)
    has_fixed_slave = (model.fixed[ties.slaves] & ties.dofs).any()
    on_master = model.fixed[ties.masters] & ties.dofs
    is_partly_fixed = (on_master.any(axis=1) & (on_master != ties.dofs).any(axis=1)).any()
    return bool(is_chained or is_doubled or has_fixed_slave or is_partly_fixed)


def _has_bare_ties(model: Model) -> bool:
    """OpenSeesPy 3.7 takes each penalty from the elements at the tie, so a tie without any would hold nothing."""
    ties = model.ties
    is_bare = ~model.connected[ties.slaves] & ~model.connected[ties.masters]
    return bool(is_bare.any()) and not opensees.has_sparse_interface()  # that interface marks 3.8


def _stiffest_at_ties(model: Model) -> float:
    """In the model's units, from the elements that tell their stiffness; failing them, that of a steel member."""
    tied = np.asarray(model.tied.any(axis=1))
    tags = model.lines.tags[tied[model.lines.ends].any(axis=1)].tolist()
    told = chain.from_iterable(opensees.load().eleResponse(tag, "basicStiffness") for tag in tags)
    return max(map(abs, told), default=0.0) or 2e8 * model.units.length / model.units.force


def with_tie_kinds(model: Model, motion: Array) -> Model:
    """OpenSees does not tell a rigid tie from an equalDOF, but a random deflection does."""
    as_rigid, as_equal = (_slips(model, motion, is_rigid) for is_rigid in (True, False))
    rigid = as_rigid <= np.maximum(0.1 * as_equal, 1e-12 * _largest(model, motion))
    return replace(model, ties=replace(model.ties, rigid=rigid))


def slip(model: Model, motion: Array) -> Array:
    """By tie: how far its slave is from where the tie puts it, as a share of the largest motion."""
    slips = _slips(model, motion, model.ties.rigid) / _largest(model, motion)
    return np.where(model.inner_dofs[model.ties.masters] > 0, 0.0, slips)  # a joint element ties as it likes


def _slips(model: Model, motion: Array, rigid: Mask | bool) -> Array:
    ties = model.ties
    arms = (model.xyz[ties.slaves] - model.xyz[ties.masters]) * np.reshape(rigid, (-1, 1))
    followed = np.einsum("tij,tj->ti", rigid_motion(arms), motion[ties.masters] * ties.dofs)
    return np.asarray(np.abs((motion[ties.slaves] - followed) * ties.dofs * _reach(model)).max(axis=1, initial=0))


def _reach(model: Model) -> Array:
    """Factors that make rotations comparable with translations: a tenth of the model is about one member."""
    return np.repeat([1, model.size / 10], 3)


def _largest(model: Model, motion: Array) -> float:
    return max(float(np.abs(motion[:, :3]).max()), float(np.abs(motion * model.tied * _reach(model)).max()), 1e-300)
