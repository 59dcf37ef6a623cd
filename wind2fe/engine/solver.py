"""Static solutions and modes about the state in which a model stands, all on one factorisation."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property, partial
from typing import TypeVar

import numpy as np

from wind2fe.arrays import Array
from wind2fe.engine import damping, isolation, nonlinear, transient
from wind2fe.engine.domain import LARGE
from wind2fe.engine.eigen import find_modes
from wind2fe.engine.isolation import Progress, silent
from wind2fe.engine.keeper import Keeper
from wind2fe.engine.linearity import measured
from wind2fe.engine.nonlinear import Solution
from wind2fe.engine.probes import GENTLE, deflect
from wind2fe.engine.readings import UNBALANCED, imbalance
from wind2fe.engine.rest import settle
from wind2fe.engine.superposition import Superposition
from wind2fe.errors import AnalysisError, Buckles, listed
from wind2fe.loads import Damping, Excitation, FreeSway, Simulation
from wind2fe.model import Model
from wind2fe.model.modes import Modes
from wind2fe.model.response import Response

T = TypeVar("T")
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
MOST_CORRECTIONS = 200
"""Each gains as much as gravity is short of the buckling load, so these reach to 94 % of it."""


class Solver(Keeper):
    """Responses are changes from the state at rest, which includes the model's own gravity load. See `start`."""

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
    def at_rest(self) -> Response:
        return Response(self.model, self.rest.reading.values)

    @cached_property
    def _sums(self) -> dict[bool, Superposition]:
        """By whether the loads are gravity, which loads every node, and would make each later wind load as slow."""
        sizes = self.model.dofs.size, Response.size(self.model)
        return {is_gravity: Superposition(*sizes, self._solve_patterns) for is_gravity in (False, True)}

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
        loads = [load for load in loads if load.any()]
        if not loads or not self.is_linear or self.model.is_generated:
            return
        if not self.can_copy:
            self.domain.step(0 * loads[0])
        self.domain.model = measured(self.domain, loads, can_copy=self.can_copy)
        self.rest = replace(self.rest, linear_up_to=max(self.rest.linear_up_to, *map(self.size_of, loads)))

    def linear(self, loads: Array, *, gravity: bool = False) -> Response:
        """Responses to several nodal loads by the stiffness at rest, as sums of the few that have to be solved."""
        model = self.model
        loads = (loads.reshape(len(loads), -1) @ model.onto_diaphragms.T).reshape(loads.shape)  # so that few differ
        weighted = (loads * (model.dofs & ~model.fixed)).reshape(len(loads), -1) * model.load_weights
        response = Response(model, self._sums[gravity](weighted))
        response.reactions[:] -= (loads * model.fixed)[:, model.supports]  # a load on a support needs no solving
        return response

    def with_flexibility(self, work: Callable[[Callable[[Array], Array]], T]) -> T:
        """Do work that needs displacements only. It is given the function that finds them, by the stiffness at rest."""
        if self.is_linear and self.rest.equations is not None:  # nothing is moved
            return work(self._deflections)
        return self.and_back_to_rest(lambda: work(self._deflections))

    def solve(self, loads: Array, *, gravity: bool = False) -> list[Solution]:
        """Responses to several nodal loads: superposed on a linear model, else each by iteration from rest."""
        if self.is_linear:
            return [Solution(Response(self.model, values)) for values in self.linear(loads, gravity=gravity).values]
        return nonlinear.solve_each(self, loads)

    def calibrate(self, sway: FreeSway, wanted: Damping) -> Damping:
        """The damping that gives a mode the wanted ratio in this model, as free vibration measures it."""
        return self.run_transient(lambda _: damping.calibrate(self.domain, sway, wanted))

    def simulate(self, excitation: Excitation) -> Simulation:
        """A transient analysis from rest."""
        return self.run_transient(lambda progress: transient.run(self.domain, self.rest.sources, excitation, progress))

    def _scale_for(self, load: Array) -> float:
        """Scales a load: well clear of round-off on a linear model, and too small to change a nonlinear one."""
        if not self.is_linear:
            share = CLEAR_OF_ITERATION * GENTLE if self.rest.lacks_tangent else GENTLE
            return share * self.model.size / self.rest.softness / self.size_of(load)
        clear = max(float(np.abs(self.rest.reading.unbalance).max()), LEAST_PROBE)
        return min(clear, WELL_WITHIN * self.rest.linear_up_to) / self.size_of(load)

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
        if not self.is_linear and (self.rest.is_kinked or not self.rest.lacks_tangent):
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
        raise Buckles(
            "A small push finds no balance. Either the model buckles under its gravity load, or nearly, and must be "
            "stiffened; or the tangent of some element is far from its true stiffness, and plain OpenSees fails too."
        )

    def _solve_patterns(self, weighted: Array) -> Array:
        """Responses by the stiffness at rest to flat loads that have been multiplied by the model's load weights."""
        loads = (weighted / self.model.load_weights).reshape(len(weighted), -1, 6)
        if (recovered := self._recover(loads)) is not None:
            return recovered

        def solve_each(some: Array) -> Array:
            if self.is_linear:
                return self.and_back_to_rest(lambda: np.array([self._solve_linear(load) for load in some]))
            return np.array([self.and_back_to_rest(partial(self._solve_linear, load)) for load in some])

        if len(loads) < 4 or self.model.dofs.sum() < LARGE or not self.can_copy:
            return solve_each(loads)
        # Reading a large model takes longer than solving it, so a copy of the process takes half of the loads.
        first, second = np.array_split(loads, 2)
        return np.vstack(isolation.together(lambda: solve_each(first), lambda: solve_each(second)))

    def _recover(self, loads: Array) -> Array | None:
        """The responses with no step in OpenSees. None if the model does not allow that, or if one does not balance."""
        model = self.model
        recovery = self.rest.recovery
        if recovery is None or not self.is_linear:
            return None
        values = np.zeros((len(loads), len(self.rest.reading.values)))
        for row, (load, motion) in enumerate(zip(loads, self._deflections(loads), strict=True)):
            change = recovery.reading(model, motion, load)
            if not imbalance(model, change, load)[0] <= ROUND_OFF:
                return None
            values[row] = change.values
        return values

    def _solve_linear(self, load: Array) -> Array:
        """The values of one response. The load is scaled for the solve, and the response scaled back."""
        domain = self.domain
        scale, _ = self._move_gently(load, self._step_to)
        change = self.read_change()
        if self.is_linear and not imbalance(self.model, change, scale * load)[0] <= ROUND_OFF:  # also if it is NaN
            domain.step()  # very stiff members cost digits; a second step wins them back
            change = self.read_change()
            error, residual = imbalance(self.model, change, scale * load)
            if not error < UNBALANCED:
                raise AnalysisError(
                    f"The solution is out of balance by {error:.2%} of the load, most at nodes "
                    f"{listed(self.model.tags[np.argsort(-residual)[:4]])}. The model is a mechanism or nearly one, "
                    "or some members are far too stiff for the rest."
                )
        return change.values / scale
