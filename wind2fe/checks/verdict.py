"""The verdict: the list of all checks, what they leave out, and the sentence that sums both up."""

from collections.abc import Iterable
from dataclasses import dataclass

from wind2fe.checks import limit_states
from wind2fe.checks.check import Check, ratio_text
from wind2fe.checks.coverage import Gap
from wind2fe.errors import joined


@dataclass(frozen=True, eq=False)
class Verdict:
    """What passed, what failed and what was not checked. `str` gives the first line of a summary."""

    checks: tuple[Check, ...]
    gaps: tuple[Gap, ...]
    is_in_balance: bool = True
    """Whether the model found equilibrium under every case and combination."""

    @property
    def passed(self) -> bool:
        """Whether nothing fails. Much may be unchecked all the same: see `covers_strength` and `gaps`."""
        return self.is_in_balance and all(check.passed is not False for check in self.checks)

    @property
    def covers_strength(self) -> bool:
        """Whether the strength of every member was checked, under all the loads that may govern it."""
        return self._has_strength and all(gap.weight != "major" for gap in self.gaps)

    @property
    def largest(self) -> Check | None:
        """The check that is nearest to failing, or furthest beyond it."""
        telling = [check for check in self.checks if check.ratio is not None and check.can_headline]
        return max(telling, key=lambda check: round(check.ratio or 0, 9), default=None)

    @property
    def not_checked(self) -> str:
        """Every gap, with its elements or nodes and its reason."""
        return f"Not checked: {'; '.join(_with_structures(self.gaps, in_full=True))}." if self.gaps else ""

    def __str__(self) -> str:
        sentences = self._outcome(), self._chief_gaps(), self._largest_in_words()
        return " ".join(sentence for sentence in sentences if sentence)

    @property
    def _has_strength(self) -> bool:
        scopes = (scope for check in self.checks if check.ratio is not None for scope in check.covers)
        return any(scope.limit_state == limit_states.STRENGTH for scope in scopes)

    def _outcome(self) -> str:
        if not self.passed:
            failed = [check.label for check in self.checks if check.passed is False]
            return f"FAILS: {', '.join(dict.fromkeys(failed + ['equilibrium'] * (not self.is_in_balance)))}."
        kinds = [check.kind for check in self.checks if check.passed]
        unfinished = {check.kind for check in self.checks if check.reason} | {"strength"}
        passing = [kind for kind in dict.fromkeys(kinds) if kind not in unfinished]
        if "fatigue" in passing:  # it is checked at named details only
            details = [check.title.removeprefix("fatigue of ") for check in self.checks if check.kind == "fatigue"]
            passing[passing.index("fatigue")] = f"fatigue (of {joined(dict.fromkeys(details))})"
        if self.covers_strength:
            return f"Passes: {joined(['strength', *passing])}."
        strength = [check for check in self.checks if check.kind == "strength" and (check.covers or check.reason)]
        unsure = {check.label for check in strength if not check.passed}
        if members := dict.fromkeys(check.label for check in strength if check.label not in unsure):
            passing.append(f"the strength of {joined(members)}")
        if not passing:
            return "No check could be made."
        sentence = f"{joined(passing)} {'pass' if len(passing) > 1 else 'passes'}."
        return sentence[0].upper() + sentence[1:]

    def _chief_gaps(self) -> str:
        gaps = [gap for gap in self.gaps if gap.weight != "listed"]
        sentences = []
        if not any(check.kind == "strength" and check.ratio is not None for check in self.checks):
            sentences.append("Strength is not checked.")
            gaps = [gap for gap in gaps if gap.scope.limit_state not in limit_states.OF_STRENGTH]
        if gaps:
            start = "Also not checked" if sentences else "Not checked"
            sentences.append(f"{start}: {'; '.join(_with_structures(gaps, in_full=False))}.")
        return " ".join(sentences)

    def _largest_in_words(self) -> str:
        if (largest := self.largest) is None:
            return ""
        has_several_winds = len({check.wind for check in self.checks if check.wind}) > 1
        under = f" under {largest.wind}" if largest.wind and has_several_winds else ""
        return f"The largest ratio is {ratio_text(largest.ratio)}: {largest.label}{under}."


def _with_structures(gaps: Iterable[Gap], *, in_full: bool) -> list[str]:
    """The words of each gap once, with the names of the structures that have it."""
    structures: dict[str, dict[str, None]] = {}
    for gap in gaps:
        names = structures.setdefault(gap.text if in_full else gap.title, {})
        if gap.structure:
            names[gap.structure] = None
    return [f"{words} of {joined(names)}" if names else words for words, names in structures.items()]
