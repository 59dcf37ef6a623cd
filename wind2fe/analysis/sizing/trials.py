"""A whole analysis of one set of sizes: modes, gust factors, every wind and every check."""

import math
from dataclasses import dataclass, field, replace

import numpy as np

from wind2fe.analysis.chain import solve_project
from wind2fe.analysis.project import Project
from wind2fe.analysis.sizing.parts import Design, Part, board_with
from wind2fe.checks.check import Check
from wind2fe.checks.frequency import TargetCheck
from wind2fe.engine.isolation import Progress
from wind2fe.errors import AnalysisError
from wind2fe.results import Result
from wind2fe.schema.units import Display

UNKNOWN = 2.0
"""The ratio of a part that buckles under its weight or cannot be checked: it must grow."""
USUAL_COUNT = 12
"""Analyses for each part, for the progress bar."""


def criterion_of(check: Check) -> str:
    """The name of a check among a sizing's ratios."""
    return check.name if isinstance(check, TargetCheck) else check.title


@dataclass(frozen=True, eq=False)
class Trial:
    design: Design
    result: Result | None
    mass: float
    strength: tuple[float, ...]
    """The ratio of each part."""
    ratios: dict[str, float]
    """By the name of each part and of each other criterion."""
    softness: float = 0.0
    """How many times as stiff the structure must be, for the checks that stiffness cures."""

    @property
    def passes(self) -> bool:
        """All that sizes can mend."""
        return max(*self.strength, self.softness) <= 1


@dataclass(frozen=True, eq=False)
class Trials:
    project: Project
    parts: list[Part]
    stress: float | None
    """The limit that stands in place of the checks."""
    progress: Progress
    done: dict[Design, Trial] = field(default_factory=dict)

    def project_with(self, design: Design) -> Project:
        return replace(self.project, structure=board_with(self.parts, design))

    def of(self, design: Design) -> Trial:
        if design not in self.done:
            lightest = min((one.mass for one in self.done.values() if one.passes), default=None)
            so_far = f", {Display(self.project.output.units).text(lightest, 'kg')} so far" if lightest else ""
            share = 1 - math.exp(-2 * len(self.done) / (USUAL_COUNT * len(self.parts)))
            self.progress(f"Sizing: analysis {len(self.done) + 1}{so_far}", share)
            self.done[design] = self._analyse(design)
        return self.done[design]

    def _analyse(self, design: Design) -> Trial:
        try:
            result: Result | None = solve_project(self.project_with(design))
        except AnalysisError:
            result = None
        if result is None or result.failures:
            strength = tuple(UNKNOWN if part.check == "pole" else 1.0 for part in self.parts)
            return Trial(design, result, math.inf, strength, {"pole": UNKNOWN})
        strength = tuple(self._ratio(result, part) for part in self.parts)
        ratios = {part.name: ratio for part, ratio in zip(self.parts, strength, strict=True)}
        of_parts = {part.check for part in self.parts}
        # A limit on the stress stands in place of every check but the frequency target.
        checks = [check for check in result.checks if not self.stress or isinstance(check, TargetCheck)]
        for check in checks:
            if check.ratio is not None and check.name not in of_parts:
                ratios[criterion_of(check)] = max(check.ratio, ratios.get(criterion_of(check), 0))
        softness = max((check.stiffening for check in checks if check.stiffening is not None), default=0.0)
        masses = result.model.masses
        return Trial(design, result, masses["pole"] + masses.get("truss", 0), strength, ratios, softness)

    def _ratio(self, result: Result, part: Part) -> float:
        model = result.model
        assert model.sections
        lines = model.sections.lines_of(part.check)
        heights = model.heights[model.lines.ends[lines]].mean(axis=1)
        lines = lines[(heights > part.heights[0]) & (heights < part.heights[1])]
        ratios: list[float] = []
        for wind in result.winds.values():
            stresses = wind.envelopes["wind"].stresses
            assert stresses
            assert wind.utilisation is not None
            ratios.append((stresses.high[lines, :, 0] / self.stress if self.stress else wind.utilisation[lines]).max())
        if result.fatigue and not self.stress and result.fatigue[0].element in model.lines.tags[lines]:
            ratios.append(result.fatigue[0].ratio or 0.0)  # of the base weld
        return float(np.nan_to_num(np.max(ratios), nan=UNKNOWN))
