"""Takes a nonlinear model to a load by iteration, in the ways that an analyst would try one after another."""

from dataclasses import dataclass
from itertools import product

import numpy as np

from wind2fe.arrays import Array
from wind2fe.engine.domain import Domain
from wind2fe.model import Model

SHORTEST = 0.01
"""Of a strategy's usual step. If a step this small finds no balance, none will."""
EXACT = 1e-9
"""Of a first correction: a second that is only round-off."""


@dataclass(frozen=True)
class Strategy:
    stride: float
    """The share of the load in each step."""
    attempts: tuple[tuple[str, float], ...]
    """For each step in turn: an algorithm, and its tolerance on the work."""
    cuts_back: bool = False
    """Whether a step that fails is tried again shorter."""
    keeps_factors: bool = False
    advances_time: bool = False
    """Some bearings divide by the time step. This freezes the analyst's patterns, so it is for a copy only."""


_CAREFUL = (("Newton", 1e-14), ("KrylovNewton", 1e-11), ("Newton", 1e-8))
STRATEGIES = (
    Strategy(0.2, _CAREFUL, cuts_back=True),
    # Some elements lose their state in a step that fails, or balance only roughly; each of these starts afresh.
    Strategy(0.2, _CAREFUL, advances_time=True),
    Strategy(1.0, (("Newton", 1e-9), ("Newton", 1e-6))),
    Strategy(0.05, (("NewtonLineSearch", 1e-9), ("ModifiedNewton", 1e-9), ("KrylovNewton", 1e-7)), cuts_back=True),
)
ELASTIC_STRATEGIES = (
    Strategy(1.0, (("KrylovNewton", 1e-14),), keeps_factors=True),  # the stiffness at rest is usually near enough
    Strategy(1.0, _CAREFUL, cuts_back=True),
    *STRATEGIES[1:],
)


def push(domain: Domain, target: Array, strategy: Strategy) -> float:
    """Go from the domain's present loads towards others. Returns the share of the way at which it was last balanced."""
    start = domain.loads
    done = 0.0
    stride = strategy.stride
    if not domain.factors and not strategy.keeps_factors:
        domain.set_up(refactorises=True)
    if strategy.advances_time:
        domain.ops.loadConst()
        domain.ops.integrator("LoadControl", 1.0)
    if domain.factors:
        domain.factors.frozen = strategy.keeps_factors
    while done < 1 and stride > SHORTEST * strategy.stride:
        share = 1.0 if done + stride > 1 - 1e-9 else done + stride
        if _balances(domain, start + share * (target - start), strategy):
            if has_run_away(domain.model, domain.displacements()):
                break
            done = share
        elif strategy.cuts_back:
            stride /= 4
        else:
            break
    if domain.factors:
        domain.factors.frozen = False
    return done


def has_run_away(model: Model, motion: Array) -> bool:
    """Whether a mechanism has formed. Its first correction is so large that any later one passes."""
    return not np.abs(motion[:, :3]).max() < model.size


def _balances(domain: Domain, loads: Array, strategy: Strategy) -> bool:
    for algorithm, tolerance in strategy.attempts:
        domain.iterate_on_work(algorithm, tolerance=tolerance)
        if domain.try_step(loads):
            return True
    # A first correction that is exact, as in a straight column, leaves only round-off for the work to be judged by.
    domain.ops.test("RelativeNormDispIncr", EXACT, 2)
    return domain.try_step(loads)


def advance(domain: Domain, seconds: float) -> bool:
    """One step of a transient analysis. Where it fails, as on nonlinear dampers, other ways are tried."""
    if domain.ops.analyze(1, seconds) == 0:
        return True
    succeeded = False
    for algorithm, tolerance in product(("NewtonLineSearch", "KrylovNewton"), (1e-9, 1e-7)):
        domain.iterate_by(algorithm, tolerance=tolerance)
        if succeeded := domain.ops.analyze(1, seconds) == 0:
            break
    iterate_in_time(domain)
    return succeeded


def iterate_in_time(domain: Domain) -> None:
    domain.iterate_by("KrylovNewton", tolerance=1e-10)


def come_to_rest(domain: Domain) -> bool:
    """Balance the loads that the domain has, from wherever it stands. There may be next to nothing to correct."""
    for algorithm, tolerance in (("Newton", 1e-11), ("KrylovNewton", 1e-9), ("NewtonLineSearch", 1e-7)):
        domain.iterate_by(algorithm, tolerance=tolerance)
        if domain.step():
            return True
    return False
