"""What a wind method returns: load cases and combinations."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Annotated, Literal

import numpy as np

from wind2fe.arrays import Array
from wind2fe.loads.shedding import LockIn
from wind2fe.loads.statistics import Buffeting
from wind2fe.model import Model
from wind2fe.model.response import Response
from wind2fe.schema import Number, Spec, Usual
from wind2fe.surfaces.patches import Patches

Forces = dict[str, Array]
"""By surface: the force on each of its patches."""
GRAVITY_NAMES = {"dead": "D", "live": "L", "roof_live": "Lr"}


@dataclass(frozen=True, eq=False)
class LoadCase:
    name: str
    kind: str
    direction: Array
    """Where the wind blows to."""
    patches: dict[str, Patches]
    forces: Forces
    figures: dict[str, float] = field(default_factory=dict)
    """What the summary adds if this case governs, such as its gust factor."""
    inertia: Array | None = None
    """Nodal forces that stand for resonance, in an equivalent static case."""
    axis: Array | None = None
    """The level line that it pushes along, where that is not the wind's."""

    @property
    def push(self) -> Array:
        return self.direction if self.axis is None else self.axis

    def parts(self) -> dict[str, Array]:
        """Nodal loads by surface."""
        parts = {name: self.patches[name].nodal(forces) for name, forces in self.forces.items()}
        return parts if self.inertia is None else parts | {"inertia": self.inertia}

    def between_nodes(self, model: Model) -> Array:
        """What the loads along the members add to the values of the response to the nodal loads."""
        parts = (self.patches[name].to_spans(model) @ forces.ravel() for name, forces in self.forces.items())
        return np.asarray(sum(parts, np.zeros(Response.size(model))))

    @cached_property
    def nodal(self) -> Array:
        first, *others = self.parts().values()
        return sum(others, first)


class Combination(Spec):
    """Load factors. One with wind is formed with every wind case."""

    limit: Literal["strength", "service"] = "strength"
    dead: Annotated[Number, Usual(0.25, 2.5)] = 0.0
    live: Annotated[Number, Usual(0.1, 2.5)] = 0.0
    roof_live: Annotated[Number, Usual(0.1, 2.5)] = 0.0
    wind: Annotated[Number, Usual(0.25, 2.5)] = 0.0

    @property
    def gravity(self) -> dict[str, float]:
        return {name: getattr(self, key) for key, name in GRAVITY_NAMES.items()}


UNFACTORED = (Combination(limit="service", dead=1, wind=1), Combination(limit="service", dead=1, live=1, wind=1))


@dataclass(frozen=True)
class Basis:
    """What must be known of a wind before it is compared with another."""

    level: Literal["service", "strength"]
    averaging: str
    load_factor: float
    """From this wind's loads to strength level."""


@dataclass(frozen=True, eq=False)
class WindLoads:
    cases: list[LoadCase]
    basis: Basis
    combinations: tuple[Combination, ...] = UNFACTORED
    service_cases: list[LoadCase] | None = None
    """The cases for the drift or deflection check, where they are not the design cases."""
    buffeting: tuple[Buffeting, ...] = ()
    lock_ins: tuple[LockIn, ...] = ()
    corner_acceleration: float | None = None
    notes: tuple[str, ...] = ()
    """Remarks of the method, which become notes of the result. `sheet.note` also gives each a code."""
