"""Static solutions and modes about the state in which a model stands, all on one factorisation."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import TypeVar

import numpy as np

from wind2fe.arrays import Array
from wind2fe.engine import damping, isolation, newton, transient
from wind2fe.engine.domain import LARGE, Domain
from wind2fe.engine.eigen import find_modes
from wind2fe.engine.isolation import Progress, silent
from wind2fe.engine.linearity import measured
from wind2fe.engine.probes import GENTLE, deflect
from wind2fe.engine.readings import imbalance, read
from wind2fe.engine.rest import Rest, settle, settle_again
from wind2fe.engine.superposition import Superposition
from wind2fe.errors import AnalysisError, InputError, listed
from wind2fe.loads import Damping, Excitation, FreeSway, Simulation
from wind2fe.model import Model
from wind2fe.model.modes import Modes
from wind2fe.model.response import Response

T = TypeVar("T")
UNBALANCED = 1e-3
"""The share of a load that may be out of balance before a solution is refused."""
WELL_WITHIN = 0.02
"""Of a load that was measured to be linear. Probes this large stay linear in any pattern, and clear of round-off."""
CORRECTED = 1e-5
"""Of a deflection: the last correction of a small load's iteration."""
CLEAR_OF_ITERATION = 100
"""Times the usual gentle load, so that those corrections stand clear of round-off."""
ROUND_OFF = 1e-9
"""Of a load. A linear solution that is less out of balance needs no second step."""
LEAST_PROBE = 1e3
"""Newtons. A linear model is solved under this, or under its largest reaction at rest, so that the change shows."""
WELL_ABOVE = 30
"""Times the least motion that can be trusted. A load that gives less than that is raised to give this."""
RESCALINGS = 3
"""The first ones are judged by a motion that may itself be noise."""
STEP_ERROR = 0.005
"""Of a deflection: its change when the load steps are halved. Twice that may be left of their error."""
MOST_HALVINGS = 7
"""From 5 steps to 640."""
MOST_CORRECTIONS = 200
"""Each gains as much as gravity is short of the buckling load, so these reach to 94 % of it."""


@dataclass(frozen=True, eq=False)
class Solution:
    response: Response
    """NaN throughout if the load was not reached."""
    reached: float = 1.0
    """The share of the load at which the model was last in balance."""
    is_settled: bool = True
    """False if finer load steps could not confirm it."""


class Solver:
    """Responses are changes from the state at rest, which includes the model's own gravity load. See `start`."""

    def __init__(
        self,
        rest: Rest,
        before_damage: Callable[[Model], None] | None,
        rebuild: Callable[[], object] | None,
        progress: Progress,
    ) -> None:
        self.rest = rest
        self.before_damage = before_damage
        self.rebuild = rebuild
        self.progress = progress
        self.can_copy = isolation.can_fork() and before_damage is None
        model = rest.domain.model
        sizes = model.dofs.size, sum(map(math.prod, Response.shapes(model)))
        # Apart, because gravity loads every node, and would make each later wind load as slow to apply.
        self._wind_sums = Superposition(*sizes, self._solve_patterns)
        self._gravity_sums = Superposition(*sizes, self._solve_patterns)

    @classmethod
    def start(
        cls,
        model: Model,
        *,
        before_damage: Callable[[Model], None] | None = None,
        rebuild: Callable[[], object] | None = None,
        progress: Progress = silent,
    ) -> "Solver":
        """Brings the live domain to rest. Modes, static solutions and time histories may then be asked in any order.

        Args:
            model: The snapshot of the domain.
            before_damage: Says that the domain is the analyst's own. It is called before the model is moved, and may
                refuse to go on.
            rebuild: Makes the domain anew, where a fork cannot copy it.
            progress: Is told how far a time history has come.
        """
        in_place = before_damage is not None
        rest = settle(model, can_copy=isolation.can_fork() and not in_place, in_place=in_place)
        return cls(rest, before_damage, rebuild, progress)

    @property
    def domain(self) -> Domain:
        return self.rest.domain

    @property
    def model(self) -> Model:
        """With what the probes have found: the kinds of its ties, its elements' axes, and its behaviour."""
        return self.domain.model

    @property
    def is_linear(self) -> bool:
        return self.model.behaviour == "linear"

    @property
    def at_rest(self) -> Response:
        return Response(self.model, self.rest.reading.values)

    def adopt(self, model: Model) -> None:
        """Take the same model, with more known of it."""
        self.domain.model = model

    def finish(self) -> None:
        """Take wind2fe's loads and analysis out of the domain."""
        if self.is_linear:
            for _ in range(2):  # the second step removes the first one's round-off
                self.domain.step(np.zeros(self.model.dofs.shape))
        self.domain.clear()

    def modes(self, count: int) -> Modes | None:
        modes = self.with_flexibility(
            lambda deflections: find_modes(self.model, deflections, self.domain.inertia, count)
        )
        return modes and replace(modes, model=self.model)

    def measure_linearity(self, loads: list[Array]) -> None:
        """Check that a model which has been linear so far is linear under these loads, in both senses."""
        if not self.is_linear or self.model.is_generated:
            return
        if not self.can_copy:
            self.domain.step(0 * loads[0])
        self.domain.model = measured(self.domain, loads, can_copy=self.can_copy)
        self.rest = replace(self.rest, linear_up_to=max(self.rest.linear_up_to, *map(self._size, loads)))

    def linear(self, loads: Array, *, gravity: bool = False) -> Response:
        """Responses to several nodal loads by the stiffness at rest, as sums of the few that have to be solved."""
        model = self.model
        superposed = self._gravity_sums if gravity else self._wind_sums
        loads = model.rails.with_moments(loads) if model.rails else loads
        loads = (loads.reshape(len(loads), -1) @ model.onto_diaphragms.T).reshape(loads.shape)  # so that few differ
        weighted = (loads * (model.dofs & ~model.fixed)).reshape(len(loads), -1) * model.load_weights
        response = Response(model, superposed(weighted))
        response.reactions[:] -= (loads * model.fixed)[:, model.supports]  # a load on a support needs no solving
        if model.rails:
            response.add_member_forces(model.rails.fixed_end(loads), model.rails.lines)
        return response

    def with_flexibility(self, work: Callable[[Callable[[Array], Array]], T]) -> T:
        """Do work that needs displacements only. It is given the function that finds them, by the stiffness at rest."""
        return self._and_back_to_rest(lambda: work(self._deflections))

    def solve(self, loads: Array, *, gravity: bool = False) -> list[Solution]:
        """Responses to several nodal loads: superposed on a linear model, else each by iteration from rest."""
        if self.is_linear:
            return [Solution(Response(self.model, values)) for values in self.linear(loads, gravity=gravity).values]
        if (rails := self.model.rails) is None:
            return self._iterate_each(loads)
        solutions = self._iterate_each(rails.with_moments(loads))
        for solution, fixed_end in zip(solutions, rails.fixed_end(loads), strict=True):
            solution.response.add_member_forces(fixed_end, rails.lines)
        return solutions

    def _iterate_each(self, loads: Array) -> list[Solution]:
        if self.model.behaviour != "inelastic":
            return self._iterate_together(loads, newton.ELASTIC_STRATEGIES)
        largest = int(np.argmax([self._size(load * self.model.in_plan) for load in loads]))
        strategies, known = self._fine_enough(loads[largest])
        others = self._iterate_together(np.delete(loads, largest, axis=0), strategies)
        return [*others[:largest], known, *others[largest:]]

    def _iterate_together(self, loads: Array, strategies: Sequence[newton.Strategy]) -> list[Solution]:
        """They are solved on copies, so a second process can take half of them."""

        def solve_each(some: Array) -> list[tuple[Array, float]]:
            quick = self._in_a_row(some)
            others = (self._solve_nonlinear(load, strategies) for load in some[len(quick) :])
            return [(values, 1.0) for values in quick] + [(one.response.values, one.reached) for one in others]

        if len(loads) < 4 or not self.can_copy:
            found = solve_each(loads)
        else:
            first, second = isolation.together(*(partial(solve_each, half) for half in np.array_split(loads, 2)))
            found = first + second
        return [Solution(Response(self.model, values), reached) for values, reached in found]

    def _in_a_row(self, loads: Array) -> list[Array]:
        """A model that is only geometrically nonlinear forgets its path, so one copy goes from each load to the next.

        Returns the responses up to the first that does not balance.
        """

        def work(_: Progress) -> list[Array]:
            found = []
            for load in loads:
                values = self._iterate(load, newton.ELASTIC_STRATEGIES[0])[1] if load.any() else None
                if values is None:
                    break
                found.append(values)
            return found

        # Elements other than P-Delta beams can snap through, and then the path does matter.
        if len(loads) < 2 or not self.can_copy or not self.model.is_generated or self.model.behaviour == "inelastic":
            return []
        return isolation.forked(work)

    def _fine_enough(self, load: Array) -> tuple[Sequence[newton.Strategy], Solution]:
        """Halves the load steps until that changes nothing, as smooth hysteresis needs. Also returns the solution."""
        strategies: Sequence[newton.Strategy] = newton.STRATEGIES
        solution = self._solve_nonlinear(load, strategies)
        for _ in range(MOST_HALVINGS):
            finer = [replace(strategy, stride=strategy.stride / 2) for strategy in strategies]
            if solution.reached < 1:
                return strategies, solution
            if (better := self._solve_nonlinear(load, finer)).reached < 1:
                break
            before, after = solution.response.displacements[:, :3], better.response.displacements[:, :3]
            if np.abs(after - before).max() <= STEP_ERROR * np.abs(after).max():
                return strategies, solution
            strategies = finer
            solution = better
        return strategies, replace(solution, is_settled=False)

    def calibrate(self, sway: FreeSway, wanted: Damping) -> Damping:
        """The damping that gives a mode the wanted ratio in this model, as free vibration measures it."""
        return self._run_transient(lambda _: damping.calibrate(self.domain, sway, wanted))

    def simulate(self, excitation: Excitation) -> Simulation:
        """A transient analysis from rest."""
        return self._run_transient(lambda progress: transient.run(self.domain, self.rest.sources, excitation, progress))

    def _run_transient(self, job: Callable[[Progress], T]) -> T:
        """A transient analysis changes the time and the damping, so it runs on a copy, or the domain is rebuilt."""
        if self.can_copy:
            return isolation.forked(job, self.progress)
        if not self.rebuild:
            raise InputError(
                "time-history: a transient analysis cannot be undone in place. "
                'Point a project file at your script (type = "script"), or use the spectral method.'
            )
        try:
            return job(self.progress)
        finally:
            self.rebuild()
            self.rest = settle_again(self.rest)

    def _and_back_to_rest(self, work: Callable[[], T]) -> T:
        """Do work that moves the model, and leave the model at rest, or at least unharmed if it is linear."""
        if self.before_damage:
            self.before_damage(self.model)
        if self.is_linear and (self.model.is_generated or not self.can_copy):
            return work()
        if self.can_copy:
            return isolation.forked(lambda _: work())
        try:
            return work()
        finally:
            self._return_to_rest()

    def _return_to_rest(self) -> None:
        if self.rebuild and self.model.behaviour == "inelastic":
            self.rebuild()
            self.rest = settle_again(self.rest)
            return
        domain = self.domain
        newton.push(domain, np.zeros(self.model.dofs.shape), newton.STRATEGIES[0])
        domain.replace_loads(np.zeros(self.model.dofs.shape))
        newton.come_to_rest(domain)
        domain.set_up()
        domain.step()
        self.rest = replace(self.rest, reading=read(domain, self.rest.sources))

    def _size(self, load: Array) -> float:
        """In newtons, with each moment as a force over the model's size."""
        return float(np.linalg.norm(load.ravel() * self.model.load_weights))

    def _scale_for(self, load: Array) -> float:
        """Scales a load: well clear of round-off on a linear model, and too small to change a nonlinear one."""
        if not self.is_linear:
            share = CLEAR_OF_ITERATION * GENTLE if self.rest.lacks_tangent else GENTLE
            return share * self.model.size / self.rest.softness / self._size(load)
        clear = max(float(np.abs(self.rest.reading.unbalance).max()), LEAST_PROBE)
        return min(clear, WELL_WITHIN * self.rest.linear_up_to) / self._size(load)

    def _deflections(self, loads: Array) -> Array:
        """Displacements under each load, by the stiffness at rest."""
        model = self.model
        domain = self.domain
        equations = self.rest.equations
        if equations is not None and domain.factors:
            work = model.units.force * model.units.length
            unknowns = domain.factors.divide(equations.T @ loads.reshape(len(loads), -1).T / work)
            return np.asarray((equations @ unknowns).T.reshape(loads.shape))
        move: Callable[[Array], Array] = self._step_to
        if not self.is_linear and not self.rest.lacks_tangent:
            move = partial(deflect, domain, tie_forces=self.rest.reading.unbalance * model.tied)
        scaled = [self._move_gently(load, move) for load in loads]
        return np.array([motion / scale for scale, motion in scaled])

    def _move_gently(self, load: Array, move: Callable[[Array], Array]) -> tuple[float, Array]:
        """The scale at which a load was applied by `move`, and the motion under it.

        One soft spot makes a nonlinear model's first scale so small that noise drowns the rest; it is then raised.
        """
        scale = self._scale_for(load)
        motion = move(scale * load)
        for _ in range(0 if self.is_linear else RESCALINGS):
            reach = float(np.abs(motion[:, :3]).max())
            if not 0 < reach < self.rest.least_motion:
                break
            scale *= WELL_ABOVE * self.rest.least_motion / reach
            motion = move(scale * load)
        return scale, motion

    def _step_to(self, load: Array) -> Array:
        """The motion under a small load: in one step, or in several where the tangent is not the true one."""
        domain = self.domain
        domain.step(load)
        for _ in range(MOST_CORRECTIONS):
            motion = domain.displacements() - self.at_rest.displacements
            if not self.rest.lacks_tangent or domain.correction(motion) <= CORRECTED:
                return motion
        raise AnalysisError(
            "A small push finds no balance. Either the model buckles under its gravity load, or nearly, and must be "
            "stiffened; or the tangent of some element is far from its true stiffness, and plain OpenSees fails too."
        )

    def _solve_patterns(self, weighted: Array) -> Array:
        """Responses by the stiffness at rest to flat loads that have been multiplied by the model's load weights."""
        loads = (weighted / self.model.load_weights).reshape(len(weighted), -1, 6)

        def solve_each(some: Array) -> Array:
            if self.is_linear:
                return self._and_back_to_rest(lambda: np.array([self._solve_linear(load) for load in some]))
            return np.array([self._and_back_to_rest(partial(self._solve_linear, load)) for load in some])

        if len(loads) < 4 or self.model.dofs.sum() < LARGE or not self.can_copy:
            return solve_each(loads)
        # Reading a large model takes longer than solving it, so a copy of the process takes half of the loads.
        first, second = np.array_split(loads, 2)
        return np.vstack(isolation.together(lambda: solve_each(first), lambda: solve_each(second)))

    def _solve_linear(self, load: Array) -> Array:
        """The values of one response. The load is scaled for the solve, and the response scaled back."""
        domain = self.domain
        scale, _ = self._move_gently(load, self._step_to)
        change = read(domain, self.rest.sources) - self.rest.reading
        if self.is_linear and not imbalance(domain, change, scale * load)[0] <= ROUND_OFF:  # also if it is NaN
            domain.step()  # very stiff members cost digits; a second step wins them back
            change = read(domain, self.rest.sources) - self.rest.reading
            error, residual = imbalance(domain, change, scale * load)
            if not error < UNBALANCED:
                raise AnalysisError(
                    f"The solution is out of balance by {error:.2%} of the load, most at nodes "
                    f"{listed(self.model.tags[np.argsort(-residual)[:4]])}. The model is a mechanism or nearly one, "
                    "or some members are far too stiff for the rest."
                )
        return change.values / scale

    def _solve_nonlinear(self, load: Array, strategies: Sequence[newton.Strategy]) -> Solution:
        """Tries each strategy of iteration in turn, from rest."""
        nothing = np.zeros(len(self.rest.reading.values))
        if not load.any():
            return Solution(Response(self.model, nothing))
        reached = 0.0
        is_elastic = self.model.behaviour != "inelastic"
        for strategy in strategies:
            if strategy.advances_time and not self.can_copy and (is_elastic or not self.rebuild):
                continue
            try:
                share, values = self._and_back_to_rest(partial(self._iterate, load, strategy))
            except isolation.Crash:  # some elements end the process when a step fails
                continue
            if values is not None:
                return Solution(Response(self.model, values))
            reached = max(reached, share)
        return Solution(Response(self.model, nothing * np.nan), reached)

    def _iterate(self, load: Array, strategy: newton.Strategy) -> tuple[float, Array | None]:
        """The share of the load that is reached; and the response, if that is all of it and it balances."""
        share = newton.push(self.domain, load, strategy)
        if share < 1:
            return share, None
        change = read(self.domain, self.rest.sources) - self.rest.reading
        return (1.0, change.values) if imbalance(self.domain, change, load)[0] < UNBALANCED else (0.0, None)
