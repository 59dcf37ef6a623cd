"""Solves one of a model's separate structures. The whole domain is solved, with the others left at rest."""

from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

import numpy as np

from wind2fe.arrays import Array
from wind2fe.engine.eigen import find_modes
from wind2fe.engine.isolation import Progress
from wind2fe.engine.nonlinear import Solution
from wind2fe.engine.solver import Solver
from wind2fe.loads import Damping, Excitation, FreeSway, Simulation
from wind2fe.model import Model
from wind2fe.model.modes import Modes
from wind2fe.model.portion import Portion
from wind2fe.model.response import Response

T = TypeVar("T")


class PortionSolver:
    """`Solver` explains each method. `model` is that of the portion, centred on its own supports."""

    def __init__(self, whole: Solver, portion: Portion, model: Model) -> None:
        self._whole = whole
        self._portion = portion
        self._model = model
        self._own_rows = portion.nodes[:, None]

    @property
    def model(self) -> Model:
        if self._model.behaviour != self._whole.model.behaviour:  # a wind has shown the domain not to be linear
            self._model = replace(self._model, behaviour=self._whole.model.behaviour)
        return self._model

    @property
    def progress(self) -> Progress:
        return self._whole.progress

    @property
    def is_linear(self) -> bool:
        return self._whole.is_linear

    @property
    def at_rest(self) -> Response:
        return self._own(self._whole.at_rest)

    def modes(self, count: int) -> Modes | None:
        def inertia(accelerations: Array) -> Array:
            return self._whole.domain.inertia(accelerations) * self._own_rows

        modes = self.with_flexibility(lambda deflections: find_modes(self.model, deflections, inertia, count))
        return modes and replace(modes, model=self.model)

    def measure_linearity(self, loads: list[Array]) -> None:
        self._whole.measure_linearity(loads)

    def linear(self, loads: Array, *, gravity: bool = False) -> Response:
        return self._own(self._whole.linear(loads, gravity=gravity))

    def solve(self, loads: Array, *, gravity: bool = False) -> list[Solution]:
        solutions = self._whole.solve(loads, gravity=gravity)
        return [replace(solution, response=self._own(solution.response)) for solution in solutions]

    def with_flexibility(self, work: Callable[[Callable[[Array], Array]], T]) -> T:
        own_rows = self._own_rows
        return self._whole.with_flexibility(
            lambda deflections: work(lambda loads: deflections(loads * own_rows) * own_rows)
        )

    def calibrate(self, sway: FreeSway, wanted: Damping) -> Damping:
        return self._whole.calibrate(sway, wanted)

    def simulate(self, excitation: Excitation) -> Simulation:
        history = excitation.history
        history = replace(history, between_nodes=self._portion.whole_values(history.between_nodes))
        record = self._whole.simulate(replace(excitation, history=history))
        forces, moments = record.reaction[:, :3], record.reaction[:, 3:]
        arm = self._whole.model.frame.origin - self.model.frame.origin
        return Simulation(
            top=record.top,
            reaction=np.c_[forces, moments + np.cross(arm, forces)],
            mean=self._portion.own_values(record.mean),
            variance=self._portion.own_values(record.variance),
            frames=self._portion.own_values(record.frames),
            covariance=record.covariance[self._portion.cuts],
        )

    def _own(self, response: Response) -> Response:
        return Response(self.model, self._portion.own_values(response.values))
