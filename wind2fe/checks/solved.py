"""What a check is given: a structure with its modes, or that structure under one wind."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, Protocol, Self, TypeVar

import numpy as np

from wind2fe.arrays import Array
from wind2fe.checks.options import Criteria
from wind2fe.checks.storeys import StoreyGauge, Storeys
from wind2fe.engine.interface import StructureSolver
from wind2fe.loads import Combination, LoadCase, WindLoads
from wind2fe.loads.site import Site
from wind2fe.loads.wind import Wind
from wind2fe.model import Model
from wind2fe.model.response import Response
from wind2fe.model.state import State
from wind2fe.schema.units import GRAVITY, Display
from wind2fe.worksheet.steps import Sheet

T = TypeVar("T")
GRAVITY_WITH_WIND = Combination(dead=1.2, live=1, roof_live=0.5, wind=1)
"""ASCE 7's gravity at strength level, for a wind that has no strength combinations."""


class SolvedCase(Protocol):
    """A load case and the response to it. `results.Case` explains each attribute."""

    @property
    def name(self) -> str: ...
    @property
    def load(self) -> LoadCase: ...
    @property
    def response(self) -> Response: ...
    @property
    def failure(self) -> str: ...
    @property
    def figures(self) -> dict[str, float]: ...
    @property
    def storeys(self) -> Storeys | None: ...
    @property
    def blocks(self) -> dict[str, Storeys]: ...
    @property
    def max_displacement(self) -> float: ...
    @property
    def roof_uplift(self) -> float: ...


@dataclass(frozen=True, eq=False, kw_only=True)
class PreparedStructure:
    """One structure, with its modes and surfaces, and what the project asks of it."""

    site: Site
    solver: StructureSolver
    criteria: Criteria
    winds: Sequence[Wind]
    """All of the project's."""
    are_winds_solved: bool = True
    """False in the frequency check before design, which takes only the winds' speeds."""
    unloaded: Sequence[int] = ()
    """The tags of the elements that stand in the wind, and that no surface covers."""
    display: Display = field(default_factory=Display)
    sheet: Sheet = field(default_factory=Sheet)
    """Takes the findings of the checks. Each check keeps its steps on a sheet of its own."""
    _shared: dict[object, Any] = field(default_factory=dict, init=False, repr=False)

    @property
    def model(self) -> Model:
        return self.solver.model

    def shared(self, calculate: Callable[[Self], T]) -> T:
        """The result of a calculation that several checks need. It is made once."""
        if calculate not in self._shared:
            self._shared[calculate] = calculate(self)
        result: T = self._shared[calculate]
        return result

    def nodal_weights(self, factors: dict[str, float]) -> Array:
        """The factored gravity load on each node, in newtons. Without gravity loads, the mass stands for dead load."""
        model = self.model
        if model.gravity:
            return np.asarray(-model.gravity_load(factors)[:, :3] @ model.frame.up)
        masses = [self.site.modes.nodal_masses(axis) for axis in np.eye(3)] if self.site.modes else []
        return factors.get("D", 0) * GRAVITY * max(masses, key=np.sum, default=np.zeros(len(model.tags)))

    def weight(self, factors: dict[str, float]) -> float:
        return float(self.nodal_weights(factors).sum())

    @property
    def service_weight(self) -> float:
        return self.weight({"D": 1.0, "L": self.model.lasting_live})


def design_limit(combinations: Sequence[Combination]) -> str:
    """The combinations that the members are checked under: those for strength in LRFD, or else the others in ASD."""
    limits = {combination.limit for combination in combinations if combination.wind}
    limits = limits or {combination.limit for combination in combinations}
    return "strength" if "strength" in limits else "service"


@dataclass(frozen=True, eq=False, kw_only=True)
class SolvedWind(PreparedStructure):
    """One structure's responses to one wind."""

    wind: Wind
    loads: WindLoads
    gauge: StoreyGauge | None
    """None unless the structure is a building."""
    cases: Sequence[SolvedCase]
    """Those that have a response."""
    service_cases: Sequence[SolvedCase]
    """At the wind for drift and deflection. Some may have no response."""
    peaks: Sequence[State]
    """Of a spectral wind: pairs of states, between which every response swings."""
    combinations: Sequence[Combination]
    design_states: Sequence[State]
    """Of the combinations of the design limit; none where the model has no gravity loads."""
    failures: Sequence[str]
    """The cases and combinations under which the model finds no balance."""

    @property
    def is_along_wind(self) -> bool:
        """Whether the wind's loads push along it, as all do but those of vortices."""
        return any(forces.any() for case in self.loads.cases for forces in case.forces.values())

    @property
    def heaviest_combination(self) -> Combination:
        """Of those for strength that have wind."""
        with_wind = [each for each in self.combinations if each.limit == "strength" and each.wind]
        return max(with_wind or [GRAVITY_WITH_WIND], key=lambda each: (self.weight(each.gravity), each.wind))
