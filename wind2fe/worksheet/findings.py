"""What the engineer is told besides the figures: warnings, which call for action, and notes, which do not."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Literal

Level = Literal["warning", "note"]


@dataclass(frozen=True)
class Finding:
    """One fact about a project, and what to do about it."""

    code: str
    """The kind of fact, such as "default-damping". Programs should test this, since the wording may change."""
    level: Level
    subject: str
    """What it is about: a key, a surface, some elements, or the whole "model"."""
    fact: str
    advice: str
    severity: float | None = None
    """Ranks the versions of one fact that differ only in their figures, from direction to direction or wind to wind.

    Only the most severe is told. Findings that have none are told one by one, unless their words are the same.
    """
    winds: tuple[str, ...] = ()
    """The names of the winds that it arises under, the most severe first; none if it holds for the project."""
    structures: tuple[str, ...] = ()
    """The names of the structures that it concerns, where the model holds several."""

    def __post_init__(self) -> None:
        if self.severity is not None:  # NumPy's own numbers cannot all be stored as JSON
            object.__setattr__(self, "severity", float(self.severity))

    @classmethod
    def warning(cls, fact: str, advice: str, *, code: str, subject: str, severity: float | None = None) -> "Finding":
        """Something that the engineer must act on."""
        return cls(code, "warning", subject, fact, advice, severity)

    @classmethod
    def note(cls, fact: str, advice: str, *, code: str, subject: str, severity: float | None = None) -> "Finding":
        """An assumption or a limit that a checker should know of. It goes in the report."""
        return cls(code, "note", subject, fact, advice, severity)

    @property
    def text(self) -> str:
        """The structures and the wind that it concerns, the fact, and what to do."""
        winds, further_winds = self.winds, ""
        if self.severity is not None and len(winds) > 1:  # the figures are those of the first wind alone
            winds, further_winds = winds[:1], f"So it is under {' and '.join(winds[1:])} too."
        heading = "".join(f"{', '.join(names)}: " for names in (self.structures, winds) if names)
        return heading + " ".join(sentence for sentence in (self.fact, further_winds, self.advice) if sentence)

    def under(self, wind: str) -> "Finding":
        return replace(self, winds=(wind,))


def said_once(findings: Iterable[Finding]) -> tuple[Finding, ...]:
    """The findings with each fact told once, whatever the number of directions, winds and structures."""
    versions: dict[object, list[Finding]] = {}
    for finding in findings:
        words = (finding.fact, finding.advice) if finding.severity is None else None
        versions.setdefault((finding.code, finding.subject, finding.structures, words), []).append(finding)

    # Structures share a finding only where it has the same words for each, figures included.
    structures_by_finding: dict[Finding, list[str]] = {}
    for finding in map(_most_severe, versions.values()):
        structures_by_finding.setdefault(replace(finding, structures=()), []).extend(finding.structures)
    return tuple(replace(finding, structures=tuple(names)) for finding, names in structures_by_finding.items())


def _most_severe(versions: list[Finding]) -> Finding:
    """One version of a fact that stands for all. A warning names only the winds under which it is a warning."""
    versions = [version for version in versions if version.level == "warning"] or versions
    ranked = sorted(versions, key=lambda version: -float(f"{version.severity or 0:.6g}"))
    winds = dict.fromkeys(wind for version in ranked for wind in version.winds)
    return replace(ranked[0], winds=tuple(winds))


def texts(findings: Iterable[Finding], level: Level) -> tuple[str, ...]:
    """The texts of the warnings, or of the notes."""
    return tuple(finding.text for finding in findings if finding.level == level)
