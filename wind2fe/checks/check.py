"""What every check gives, and the table of a project that sets their limits."""

from dataclasses import dataclass, field
from typing import Literal

from wind2fe.loads.steps import Steps
from wind2fe.loads.wind import SwayLimit
from wind2fe.schema import Spec, Speed

NOT_CHECKED = (
    "Not checked: the strength of welds, bolts and net sections, base plates, concrete, foundations, cladding."
)


class Comfort(Spec):
    speed: Speed
    """The one-year wind, stated as the spectral wind's speed is."""
    occupancy: Literal["office", "home"]


class CheckOptions(Spec):
    """With this table, even empty, a failed check makes `run` exit with 3."""

    deflection: SwayLimit | None = None
    """Of the height, for any point of a sign, pole or tower. Default: a stated drift_limit, or else 2.5 %."""
    comfort: Comfort | None = None
    """Of a building, under a spectral wind with across_wind."""


@dataclass(frozen=True)
class Check:
    """Demand over capacity. Where there is no ratio, nothing was checked, and `reason` says why."""

    name: str
    ratio: float | None
    clause: str = ""
    case: str = ""
    element: int | None = None
    place: str = ""
    """What governs, where that is no element."""
    reason: str = ""
    steps: Steps = field(default_factory=Steps)

    @classmethod
    def left_out(cls, name: str, reason: str) -> "Check":
        return cls(name, None, reason=reason)

    @property
    def passed(self) -> bool | None:
        return None if self.ratio is None else self.ratio <= 1
