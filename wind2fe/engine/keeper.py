"""Keeps a model at rest between pieces of work that move it: on copies, or by taking their loads off again."""

from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

import numpy as np

from wind2fe.arrays import Array
from wind2fe.engine import isolation, newton
from wind2fe.engine.domain import Domain
from wind2fe.engine.isolation import Progress
from wind2fe.engine.readings import Reading, read
from wind2fe.engine.rest import Rest, settle_again
from wind2fe.errors import InputError
from wind2fe.model import Model

T = TypeVar("T")


class Keeper:
    """`Solver.start` explains the arguments."""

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

    def read_change(self) -> Reading:
        """Of the domain as it stands, from its state at rest."""
        return read(self.domain, self.rest.sources) - self.rest.reading

    def size_of(self, load: Array) -> float:
        """In newtons, with each moment as a force over the model's size."""
        return float(np.linalg.norm(load.ravel() * self.model.load_weights))

    def and_back_to_rest(self, work: Callable[[], T]) -> T:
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

    def run_transient(self, job: Callable[[Progress], T]) -> T:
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
