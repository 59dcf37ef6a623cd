"""What the analysis and the checks may ask of the engine, for a whole model or for one structure in it."""

from collections.abc import Callable
from typing import Protocol, TypeVar

from wind2fe.arrays import Array
from wind2fe.engine.nonlinear import Solution
from wind2fe.loads.site import Engine
from wind2fe.model import Model
from wind2fe.model.modes import Modes
from wind2fe.model.response import Response

T = TypeVar("T")


class StructureSolver(Engine, Protocol):
    """`Solver` explains each member."""

    @property
    def model(self) -> Model: ...

    @property
    def is_linear(self) -> bool: ...

    @property
    def at_rest(self) -> Response: ...

    def modes(self, count: int) -> Modes | None: ...

    def measure_linearity(self, loads: list[Array]) -> None: ...

    def linear(self, loads: Array, *, gravity: bool = False) -> Response: ...

    def solve(self, loads: Array, *, gravity: bool = False) -> list[Solution]: ...

    def with_flexibility(self, work: Callable[[Callable[[Array], Array]], T]) -> T: ...
