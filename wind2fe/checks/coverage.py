"""What is not checked: all that a structure needs, less what its checks cover."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Literal

from wind2fe.checks.check import Check, Scope
from wind2fe.errors import in_ranges

Weight = Literal["major", "named", "listed"]
"""How a gap is told. A major one keeps the verdict from saying "Passes". It and a named one stand in the first line."""


@dataclass(frozen=True)
class Gap:
    """Something that a structure needs to have checked. It is a gap for as long as no check covers it."""

    title: str
    scope: Scope
    weight: Weight = "listed"
    noun: str = ""
    """What the parts of its scope are, such as "elements". Without it, they are not told."""
    reason: str = ""
    """Why it is not checked, or the key that would have it checked."""
    structure: str = ""
    """The name of the structure, where the model holds several."""

    @property
    def text(self) -> str:
        """Its title, its parts and its reason."""
        parts = f"{self.noun} {in_ranges(self.scope.parts)}" if self.noun and self.scope.parts else ""
        details = "; ".join(detail for detail in (parts, self.reason) if detail)
        return f"{self.title} ({details})" if details else self.title


def find_gaps(needs: Iterable[Gap], checks: Sequence[Check]) -> tuple[Gap, ...]:
    """What one wind has checked and another could not, counts as not checked."""
    made = [scope for check in checks if check.ratio is not None and not check.reason for scope in check.covers]
    unfinished = [check for check in checks if check.reason]
    needs = list(needs)
    gaps = []
    for need in needs:
        left_out = [(check, scope) for check in unfinished for scope in check.covers if _overlap(scope, need.scope)]
        covering = [scope for scope in made if scope.limit_state == need.scope.limit_state]
        parts = need.scope.parts.difference(*(scope.parts for scope in covering))
        for _, scope in left_out:
            parts |= scope.parts & need.scope.parts if scope.parts else need.scope.parts
        if parts or left_out or not covering:
            reasons = (check.reason for check, scope in left_out if bool(scope.parts) == bool(need.scope.parts))
            reason = need.reason or next(reasons, "")
            gaps.append(replace(need, scope=replace(need.scope, parts=parts), reason=reason))

    # A check that was left out is told even if nothing in the inventory has asked for it.
    for check in unfinished:
        if not any(_overlap(scope, need.scope) for scope in check.covers for need in needs):
            gaps.append(Gap(check.title, Scope(check.title), "named", reason=check.reason))
    return tuple(dict.fromkeys(gaps))


def _overlap(first: Scope, second: Scope) -> bool:
    is_whole = not (first.parts and second.parts)
    return first.limit_state == second.limit_state and (is_whole or bool(first.parts & second.parts))
