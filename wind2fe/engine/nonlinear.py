"""Solves the loads of a nonlinear model one by one, in two processes where it can be copied."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise

import numpy as np

from wind2fe.arrays import Array
from wind2fe.engine import isolation, newton
from wind2fe.engine.domain import ONE_STIFFNESS
from wind2fe.engine.keeper import Keeper
from wind2fe.engine.newton import Strategy
from wind2fe.engine.readings import UNBALANCED, imbalance
from wind2fe.model.response import Response

STEP_ERROR = 0.005
"""Of a deflection: its change when the load steps are halved. Twice that may be left of their error."""
MOST_HALVINGS = 7
"""From 5 steps to 640."""
SETTLED = 1e-7
"""Of the largest translation: the last correction of a load in a row."""


@dataclass(frozen=True, eq=False)
class Solution:
    response: Response
    """NaN throughout if the load was not reached."""
    reached: float = 1.0
    """The share of the load at which the model was last in balance."""
    is_settled: bool = True
    """False if finer load steps could not confirm it."""


def solve_each(keeper: Keeper, loads: Array) -> list[Solution]:
    if keeper.model.behaviour != "inelastic":
        return _in_two_processes(keeper, loads, newton.ELASTIC_STRATEGIES)
    largest = int(np.argmax([keeper.size_of(load * keeper.model.in_plan) for load in loads]))
    strategies, known = _fine_enough(keeper, loads[largest])
    others = _in_two_processes(keeper, np.delete(loads, largest, axis=0), strategies)
    return [*others[:largest], known, *others[largest:]]


def _in_two_processes(keeper: Keeper, loads: Array, strategies: Sequence[Strategy]) -> list[Solution]:
    # Elements other than a generator's P-Delta beams can snap through, and then the path matters.
    forgets_path = keeper.model.is_generated and keeper.model.behaviour != "inelastic"

    def solve(some: Array) -> list[tuple[Array, float]]:
        can_follow = forgets_path and keeper.can_copy and len(some) > 1
        quick = isolation.forked(lambda _: _in_a_row(keeper, some)) if can_follow else []
        others = (_from_rest(keeper, load, strategies) for load in some[len(quick) :])
        return [(values, 1.0) for values in quick] + [(one.response.values, one.reached) for one in others]

    if len(loads) < 4 or not keeper.can_copy:
        found = solve(loads)
    else:
        first, second = isolation.together(*(partial(solve, half) for half in np.array_split(loads, 2)))
        found = first + second
    return [Solution(Response(keeper.model, values), reached) for values, reached in found]


def _in_a_row(keeper: Keeper, loads: Array) -> list[Array]:
    """Goes from each load to the next. Returns the responses up to the first that does not balance.

    The loads share their gravity, so the stiffness under the first serves for all the others.
    """
    domain = keeper.domain
    first = _iterate(keeper, loads[0], newton.ELASTIC_STRATEGIES[0])[1] if loads.any(axis=(1, 2)).all() else None
    if first is None:
        return []
    found = [first]
    domain.ops.algorithm(*ONE_STIFFNESS)
    for before, load in pairwise(loads):
        # Not on the work: a change of roof load alone leaves a sideways force, which does none in its first correction.
        reach = np.abs(Response(keeper.model, found[-1]).displacements[:, :3]).max()
        domain.stop_at_correction(SETTLED * reach * keeper.size_of(load) / keeper.size_of(before))
        values = _if_balanced(keeper, load) if domain.step(load) else None
        if values is None or newton.has_run_away(keeper.model, Response(keeper.model, values).displacements):
            break
        found.append(values)
    return found


def _fine_enough(keeper: Keeper, load: Array) -> tuple[Sequence[Strategy], Solution]:
    """Halves the load steps until that changes nothing, as smooth hysteresis needs. Also returns the solution."""
    strategies: Sequence[Strategy] = newton.STRATEGIES
    solution = _from_rest(keeper, load, strategies)
    for _ in range(MOST_HALVINGS):
        finer = [replace(strategy, stride=strategy.stride / 2) for strategy in strategies]
        if solution.reached < 1:
            return strategies, solution
        if (better := _from_rest(keeper, load, finer)).reached < 1:
            break
        before, after = solution.response.displacements[:, :3], better.response.displacements[:, :3]
        if np.abs(after - before).max() <= STEP_ERROR * np.abs(after).max():
            return strategies, solution
        strategies = finer
        solution = better
    return strategies, replace(solution, is_settled=False)


def _from_rest(keeper: Keeper, load: Array, strategies: Sequence[Strategy]) -> Solution:
    """Tries each strategy of iteration in turn."""
    nothing = np.zeros(len(keeper.rest.reading.values))
    if not load[~keeper.model.fixed].any():  # it moves nothing, so there is no work by which to judge an iteration
        response = Response(keeper.model, nothing)
        response.reactions[:] -= load[keeper.model.supports]
        return Solution(response)
    reached = 0.0
    is_elastic = keeper.model.behaviour != "inelastic"
    for strategy in strategies:
        if strategy.advances_time and not keeper.can_copy and (is_elastic or not keeper.rebuild):
            continue
        try:
            share, values = keeper.and_back_to_rest(partial(_iterate, keeper, load, strategy))
        except isolation.Crash:  # some elements end the process when a step fails
            continue
        if values is not None:
            return Solution(Response(keeper.model, values))
        reached = max(reached, share)
    return Solution(Response(keeper.model, nothing * np.nan), reached)


def _iterate(keeper: Keeper, load: Array, strategy: Strategy) -> tuple[float, Array | None]:
    """The share of the load that is reached; and the response, if that is all of it and it balances."""
    share = newton.push(keeper.domain, load, strategy)
    if share < 1:
        return share, None
    values = _if_balanced(keeper, load)
    return (0.0, None) if values is None else (1.0, values)


def _if_balanced(keeper: Keeper, load: Array) -> Array | None:
    change = keeper.read_change()
    return change.values if imbalance(keeper.model, change, load)[0] < UNBALANCED else None
