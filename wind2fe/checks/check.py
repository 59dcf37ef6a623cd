"""What every check gives: demand over capacity, and exactly what that ratio covers."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, Self

from wind2fe.arrays import Array
from wind2fe.worksheet.steps import Steps


@dataclass(frozen=True)
class Scope:
    """A limit state of some parts of a structure."""

    limit_state: str
    parts: frozenset[int] = frozenset()
    """The tags of elements or of supported nodes, or the plan angles of winds; none for the structure as a whole."""

    @classmethod
    def of(cls, limit_state: str, parts: Iterable[Any]) -> "Scope":
        return cls(limit_state, frozenset(map(int, parts)))


@dataclass(frozen=True)
class Check:
    """Demand over capacity. Where nothing was checked there is no ratio, and `reason` says why."""

    name: str
    ratio: float | None
    clause: str = ""
    case: str = ""
    element: int | None = None
    place: str = ""
    """What governs, where that is no element; or which part of the structure that element is."""
    reason: str = ""
    """Why it was not made, or was made only in part. A check that was made in part can fail, but not pass."""
    steps: Steps = field(default_factory=Steps)
    kind: str = ""
    """What the verdict calls it and its like, such as "strength". Default: its name."""
    covers: tuple[Scope, ...] = ()
    """What it answers for. That counts as checked only if the check was made."""
    wind: str = ""
    """The name of the wind that it was made under; none for a check that is made once, such as fatigue."""
    structure: str = ""
    """The name of the structure, where the model holds several."""
    conclusion: str = ""
    """The outcome in a sentence, for a check whose ratio does not explain itself."""
    can_headline: bool = True
    """Whether its ratio tells how near the structure is to failing, so that it may be quoted as the largest."""
    stiffening: float | None = None
    """How many times as stiff the structure must be to just pass; None where stiffness is not the cure."""
    line_ratios: Array | None = field(default=None, compare=False, repr=False)
    """For a check of members: the largest ratio of each line of the model, and NaN for those that it does not cover."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "kind", self.kind or self.name)

    @classmethod
    def left_out(cls, name: str, reason: str, **fields: Any) -> Self:
        """A check that could not be made."""
        return cls(name, None, reason=reason, **fields)

    @property
    def passed(self) -> bool | None:
        """None if it was not made, or if the part of it that was made passes."""
        if self.ratio is None or (self.reason and self.ratio <= 1):
            return None
        return bool(self.ratio <= 1)

    @property
    def severity(self) -> float:
        """Ranks checks. One that is unfinished comes after any that fails, and before any that passes."""
        return 1.0 if self.passed is None or self.ratio is None else round(self.ratio, 9)

    @property
    def title(self) -> str:
        """Its name in a list of all kinds of check."""
        return self.name

    @property
    def label(self) -> str:
        """Its title, with its structure's name where there are several."""
        suffix = f" of {self.structure}" if self.structure else ""
        return self.title.removesuffix(suffix) + suffix

    @property
    def where(self) -> str:
        """The element or the place that governs."""
        if self.element is None:
            return self.place
        return f"element {self.element} ({self.place})" if self.place else f"element {self.element}"


def ratio_text(ratio: float | None) -> str:
    """To three decimals, but never rounded down to a pass."""
    if ratio is None:
        return ""
    return f"{max(ratio, 1.001) if ratio > 1 else ratio:.3f}"
