"""The [checks] and [modes] tables, and all that a project asks of its structure."""

from dataclasses import dataclass, field
from typing import Annotated, Literal

from pydantic import Field

from wind2fe.checks.fatigue_options import FatigueOptions
from wind2fe.loads.wind import SwayLimit
from wind2fe.schema import Count, Factor, Frequency, Spec, Speed, Usual


class Comfort(Spec):
    speed: Annotated[Speed, Usual(8, 45)]
    """The one-year wind, stated as the spectral wind's speed is."""
    occupancy: Literal["office", "home"]


class CheckOptions(Spec):
    """With this table, even empty, a failed check makes `run` exit with 3."""

    deflection: Annotated[SwayLimit, Usual(5e-4, 0.1)] | None = None
    """Of the height, for any point of a sign, pole or tower. Default: a stated drift_limit, or else 2.5 %."""
    comfort: Comfort | None = None
    """Of a building, under a spectral wind with across_wind."""


class ModeOptions(Spec):
    count: Annotated[Count, Field(le=200)] = 12
    """More are found if a higher one might govern a direction."""
    target: Annotated[Frequency, Usual(0.03, 100)] | None = None
    """The least first frequency that passes."""
    strouhal: Annotated[Factor, Usual(0.05, 0.3)] = 0.18
    """Of a round pole."""


@dataclass(frozen=True)
class Criteria:
    """The tables of a project that say what is checked, and against which limits."""

    checks: CheckOptions = field(default_factory=CheckOptions)
    modes: ModeOptions = field(default_factory=ModeOptions)
    fatigue: FatigueOptions | None = None
