"""What every check gives, and the table of a project that sets their limits."""

from dataclasses import dataclass, field

from wind2fe.loads.steps import Steps
from wind2fe.loads.wind import SwayLimit
from wind2fe.schema import Spec

NOT_CHECKED = "Not checked: welds, bolts and net sections, base plates, concrete, foundations, cladding."


class CheckOptions(Spec):
    """With this table, even empty, a failed check makes `run` exit with 3."""

    deflection: SwayLimit | None = None
    """Of the height, for any point of a sign, pole or tower. Default: a stated drift_limit, or else 2.5 %."""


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
