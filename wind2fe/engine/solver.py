"""Static solutions and modes about the state in which a model stands, all on one factorisation."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

import numpy as np
from scipy import sparse

from wind2fe.arrays import Array, rigid_motion
from wind2fe.engine import isolation, patterns, transient
from wind2fe.engine.domain import LARGE, Domain
from wind2fe.engine.eigen import find_modes
from wind2fe.engine.isolation import Progress, silent
from wind2fe.engine.mechanism import mechanism
from wind2fe.engine.superposition import Superposition
from wind2fe.errors import AnalysisError, InputError, listed
from wind2fe.loads import Excitation, Simulation
from wind2fe.model import Model
from wind2fe.modes import Modes
from wind2fe.response import Response

T = TypeVar("T")
SOFTEST = 0.1
"""Metres per newton. A structure that yields more than this is a mechanism."""
UNBALANCED = 1e-3
"""The share of a load that may be out of balance before a solution is refused."""


class Solver:
    """Responses are changes from the state that the model was in, which includes its own gravity load.

    `in_place` says that the domain is the analyst's own, and `rebuild` makes it anew where a fork cannot copy it.
    """

    def __init__(
        self,
        model: Model,
        *,
        in_place: bool = False,
        rebuild: Callable[[], object] | None = None,
        progress: Progress = silent,
    ) -> None:
        self.model, self.in_place, self.rebuild, self.progress = model, in_place, rebuild, progress
        self.is_linear = model.behaviour == "linear"
        self.can_copy = isolation.can_fork() and not in_place
        self._weights = model.load_weights
        sizes = model.dofs.size, sum(map(math.prod, Response.shapes(model)))
        # Apart, because gravity loads every node, and would make each later wind load as slow to apply.
        self._wind_sums, self._gravity_sums = (Superposition(*sizes, self._tangents) for _ in range(2))
        self._equations: sparse.csr_array | None = None

    def start(self) -> None:
        self._settle()
        load = (
            np.random.default_rng(0).standard_normal((1, *self.model.dofs.shape)) * self.model.dofs * ~self.model.fixed
        )
        load /= np.linalg.norm(load)
        self._softness = SOFTEST
        motion, unknowns = self._aside(
            lambda: (self._deflect(load)[0], self.domain.factors.last if self.domain.factors else None)
        )
        self._softness = float(np.abs(motion).max())
        if not self._softness < SOFTEST:
            raise mechanism(self.domain, self.in_place)
        self.model = self.domain.model = _with_tie_kinds(self.model, motion)
        if unknowns is not None and not self.domain.uses_penalties:
            equations = self.domain.equations()
            mapped = equations @ unknowns
            if np.allclose(mapped / np.abs(mapped).max(), motion.ravel() / self._softness, rtol=0, atol=1e-6):
                self._equations = equations

    @property
    def remarks(self) -> list[str]:
        remarks = []
        if self.domain.uses_penalties:
            remarks.append(
                "The model has chained or doubled constraints, which OpenSees holds by penalties, to about 1e-4."
            )
        return remarks

    def _settle(self) -> None:
        """Bring the model to rest under the loads that it has, and factorise its stiffness there."""
        model = self.model
        self.domain = domain = Domain(model)
        if model.held_gravity:
            held = next(tag for tag in patterns.spare_patterns() if tag != domain.pattern)
            patterns.add_pattern(model, model.gravity_load(model.held_gravity), held, domain.series)
        domain.set_up()
        found = domain.displacements()

        def moves() -> bool:
            return not domain.step() or np.abs(domain.displacements() - found).max() > 1e-8 * np.abs(found).max()

        # Even a step that changes nothing can flip the tangent of concrete, so one is taken only if it is needed.
        if not self.is_linear and (not self.can_copy or isolation.forked(lambda _: moves())):
            domain.iterate_by("Newton", tolerance=1e-11)
            if not domain.step():
                domain.iterate_by("Linear")
                if not domain.step():
                    raise mechanism(domain, self.in_place)
                raise AnalysisError(
                    "The model finds no balance under its gravity load: it buckles or collapses. Stiffen it."
                )
            domain.iterate_by("Linear", "-factorOnce")
        if not domain.step():
            raise mechanism(domain, self.in_place)
        self.rest, self._rest_unbalance = domain.read()

    def finish(self) -> None:
        """Take wind2fe's loads and analysis out of the domain."""
        if self.is_linear:
            for _ in range(2):  # the second step removes the first one's round-off
                self.domain.step(np.zeros(self.model.dofs.shape))
        self.domain.clear()

    def _aside(self, work: Callable[[], T]) -> T:
        """Do work that moves a nonlinear model, and return it to rest."""
        if self.is_linear:
            return work()
        if self.can_copy:
            return isolation.forked(lambda _: work())
        try:
            return work()
        finally:
            if self.rebuild and self.model.behaviour == "inelastic":
                self.rebuild()
                self._settle()
            else:
                self._newton(np.zeros(self.model.dofs.shape))
                self.domain.iterate_by("Linear", "-factorOnce")
                self.domain.step()
                self.rest, self._rest_unbalance = self.domain.read()

    def _gain(self, load: Array) -> float:
        """Scales a load: well clear of round-off on a linear model, and too small to change a nonlinear one."""
        size = float(np.linalg.norm(load.ravel() * self._weights))
        if self.is_linear:
            return max(float(np.abs(self._rest_unbalance).max()), 1e3) / size
        return 1e-7 * self.model.size / self._softness / size

    def _deflect(self, loads: Array) -> Array:
        """Displacements under each load, by the stiffness at rest."""
        if self._equations is not None and self.domain.factors:
            work = self.model.units.force * self.model.units.length
            unknowns = self.domain.factors.divide(self._equations.T @ loads.reshape(len(loads), -1).T / work)
            return np.asarray((self._equations @ unknowns).T.reshape(loads.shape))
        domain, motions = self.domain, []
        for load in loads:
            before, carried = Response(self.model, self.rest).displacements, 0 * load
            if not self.is_linear:  # cancel what the last step left unbalanced, so that this one is exactly linear
                before, carried = domain.displacements(), (domain.unbalance() + domain.loads) * ~self.model.fixed
            gain = self._gain(load)
            solved = domain.step(gain * load + carried)
            motions.append((domain.displacements() - before) / gain if solved else np.full(load.shape, np.inf))
        return np.array(motions)

    def modes(self, count: int) -> Modes | None:
        modes = self._aside(lambda: find_modes(self.model, self._deflect, self.domain.inertia, count))
        return modes and replace(modes, model=self.model)

    def linear(self, loads: Array, *, gravity: bool = False) -> Response:
        """Responses to several loads by superposition."""
        model, superposed = self.model, self._gravity_sums if gravity else self._wind_sums
        loads = (loads.reshape(len(loads), -1) @ model.onto_diaphragms.T).reshape(loads.shape)  # so that few differ
        scaled = (loads * (model.dofs & ~model.fixed)).reshape(len(loads), -1) * self._weights
        response = Response(model, superposed(scaled))
        response.reactions[:] -= (loads * model.fixed)[:, model.supports]  # a load on a support needs no solving
        return response

    def _tangents(self, scaled: Array) -> Array:
        """Reading a large model takes longer than solving it, so a copy of the process takes half of the loads."""

        def each(rows: Array) -> Array:
            return np.array([self._tangent((row / self._weights).reshape(-1, 6)) for row in rows])

        if len(scaled) < 4 or self.model.dofs.sum() < LARGE or not self.can_copy:
            return each(scaled)
        first, second = np.array_split(scaled, 2)
        return np.vstack(isolation.together(lambda: each(first), lambda: each(second)))

    def _tangent(self, load: Array) -> Array:
        gain = self._gain(load)

        def solve() -> tuple[Array, float]:
            self.domain.step(gain * load)
            values, error = self._read(gain * load)
            if self.is_linear and error > 1e-9:  # very stiff members cost digits; a second step wins them back
                self.domain.step()
                values, error = self._read(gain * load)
            return values / gain, error

        values, error = self._aside(solve)
        if self.is_linear:
            self._require_balance(error)
        return values

    def solve(self, loads: Array, *, gravity: bool = False) -> Response:
        """Responses to several loads: superposed on a linear model, else each by Newton iteration from rest."""
        if self.is_linear:
            return self.linear(loads, gravity=gravity)
        solved = [self._aside(lambda load=load: self._push(load)) for load in loads]  # type: ignore[misc]
        return Response(self.model, np.array(solved))

    def _push(self, load: Array) -> Array:
        if not self._newton(load):
            raise AnalysisError(
                "Newton iteration finds no balance under the wind: the model buckles or yields. "
                "Check its strength and its units, or try a lower speed."
            )
        values, error = self._read(load)
        self._require_balance(error)
        return values

    def _newton(self, target: Array) -> bool:
        domain = self.domain
        start, elastic = domain.loads, self.model.behaviour != "inelastic"
        if elastic and domain.factors:  # the factors at rest are usually near enough
            domain.iterate_by("KrylovNewton")
            domain.factors.frozen = True
            converged = domain.step(target)
            domain.factors.frozen = False
            if converged:
                return True
        done, stride = 0.0, 1.0 if elastic else 0.2
        while done < 1 and stride > 1e-3:
            share = min(done + stride, 1.0)
            for algorithm, tolerance in (("Newton", 1e-13), ("KrylovNewton", 1e-10)):
                domain.iterate_by(algorithm, tolerance=tolerance)
                if domain.step(start + share * (target - start)):
                    done = share
                    break
            else:
                stride /= 4
        return done == 1

    def _read(self, load: Array) -> tuple[Array, float]:
        """The response, and the share of the load that is out of balance at a free node or in total."""
        model = self.model
        values, unbalance = self.domain.read()
        self._residual = (unbalance - self._rest_unbalance) * ~(model.held | model.tied) * self._weights.reshape(-1, 6)
        total = Response(model, values - self.rest).reaction + model.resultant(load * model.dofs)
        size = float(np.abs(load.ravel() * self._weights).sum())
        return values - self.rest, max(np.abs(self._residual).max(), np.abs(total[:3]).max()) / size if size else 0.0

    def _require_balance(self, error: float) -> None:
        if not error < UNBALANCED:
            worst = self.model.tags[np.argsort(-np.abs(self._residual).max(axis=1))[:4]]
            raise AnalysisError(
                f"The solution is out of balance by {error:.2%} of the load, most at nodes {listed(worst)}. "
                "The model is a mechanism or nearly one, or some members are far too stiff for the rest."
            )

    def simulate(self, excitation: Excitation) -> Simulation:
        """A transient analysis from rest."""
        if self.can_copy:
            return isolation.forked(lambda progress: transient.run(self.domain, excitation, progress), self.progress)
        if not self.rebuild:
            raise InputError(
                "time-history: a transient analysis cannot be undone in place. "
                'Point a project file at your script (type = "script"), or use the spectral method.'
            )
        try:
            return transient.run(self.domain, excitation, self.progress)
        finally:
            self.rebuild()
            self._settle()


def _with_tie_kinds(model: Model, motion: Array) -> Model:
    """OpenSees does not tell a rigid tie from an equalDOF, but a random deflection does."""
    ties = model.ties
    arms = rigid_motion(model.xyz[ties.slaves] - model.xyz[ties.masters])
    swung = np.einsum("tij,tj->ti", arms, motion[ties.masters] * ties.dofs)
    misfits = [np.abs((motion[ties.slaves] - guess) * ties.dofs).max(axis=1) for guess in (swung, motion[ties.masters])]
    rigid = misfits[0] <= 1e-3 * misfits[1] + 1e-12 * np.abs(motion).max()
    return replace(model, ties=replace(ties, rigid=rigid))
