"""The search among stock sizes. Estimates only choose what to try: every answer has had a whole analysis.

The sizes first grow until they pass. Then each shrinks as far as it can. Last, each part in turn is made stiffer, to
see whether the others can then lose more than it gains.
"""

import functools
from dataclasses import dataclass

from wind2fe.analysis.sizing.parts import Design, Part
from wind2fe.analysis.sizing.stock import Size
from wind2fe.analysis.sizing.trials import Trial, Trials

WORTH_TRYING = 1.1
"""An estimated ratio up to this may prove to pass."""
STIFFER = 1.3
"""Times a part's inertia: the least step in stiffening it."""
LARGEST_STEP = 3.0
"""Of a part's strength or inertia, as a ratio far above 1 is not in proportion to the load."""
FIRST_GUESSES = 2
"""Rounds in which every part takes the size that its ratio suggests, smaller or larger."""


@dataclass(frozen=True, eq=False)
class Search:
    parts: list[Part]
    trials: Trials

    def run(self, start: Trial) -> Trial:
        """The lightest that passes; or else the last that was tried."""
        trial = start
        for _ in range(FIRST_GUESSES):
            trial = self.trials.of(tuple(self._suggested(trial, index) for index in range(len(self.parts))))
        trial = self._grown(trial)
        if not trial.passes:
            return trial
        best = self._shrunk(trial)
        for index in range(len(self.parts)) if len(self.parts) > 1 else ():
            while (other := self._exchanged(best, index)) and other.mass < best.mass:
                best = other
        return self._shrunk(best)

    @functools.cache  # noqa: B019 - a search is short-lived
    def _strength(self, index: int, size: Size) -> float:
        return self.parts[index].strength(size, by_code=not self.trials.stress)

    def _inertia(self, index: int, size: Size) -> float:
        return self.parts[index].profile(size).inertia

    def _lightest(self, index: int, strength: float, inertia: float = 0.0) -> Size:
        """Or the stoutest, if none will do."""
        stock = self.parts[index].stock
        enough = (
            one for one in stock if self._strength(index, one) >= strength and self._inertia(index, one) >= inertia
        )
        return next(enough, stock[-1])

    def _suggested(self, trial: Trial, index: int) -> Size:
        ratio = min(trial.strength[index], LARGEST_STEP)
        return self._lightest(index, ratio * self._strength(index, trial.design[index]))

    def _stiffened(self, trial: Trial, index: int, factor: float) -> Trial:
        size = trial.design[index]
        needed = trial.strength[index] * self._strength(index, size)
        stiffer = self._lightest(index, needed, factor * self._inertia(index, size))
        return self.trials.of(_with(trial.design, index, stiffer))

    def _grown(self, trial: Trial) -> Trial:
        """Weak parts grow. If none is weak, the part that gives most stiffness for its mass does."""
        tried = set()
        while not trial.passes and trial.design not in tried:
            tried.add(trial.design)
            weak = [index for index, ratio in enumerate(trial.strength) if ratio > 1]
            design = tuple(self._suggested(trial, i) if i in weak else size for i, size in enumerate(trial.design))
            if design != trial.design:
                trial = self.trials.of(design)
                continue
            factor = min(max(trial.softness, STIFFER), LARGEST_STEP)
            options = [self._stiffened(trial, index, factor) for index in range(len(self.parts))]
            gains = [(_shortfall(trial) - _shortfall(one)) / max(one.mass - trial.mass, 1.0) for one in options]
            if max(gains) > 0:
                trial = options[gains.index(max(gains))]
        return trial

    def _shrunk(self, trial: Trial, kept: int | None = None) -> Trial:
        while True:
            before = trial
            for index in reversed(range(len(self.parts))):  # from the top down, as each part carries those after it
                if index != kept:
                    trial = self._shrunk_part(trial, index)
            if trial is before:
                return trial

    def _shrunk_part(self, trial: Trial, index: int) -> Trial:
        """Bisects the lighter sizes that may pass. A failure rules out all that are no stronger or no stiffer."""
        stock = self.parts[index].stock
        needed = trial.strength[index] * self._strength(index, trial.design[index]) / WORTH_TRYING
        left = [one for one in stock[: stock.index(trial.design[index])] if self._strength(index, one) >= needed]
        while left:
            lighter_half = left[: (len(left) + 1) // 2]
            size = max(lighter_half, key=lambda one: self._strength(index, one))
            other = self.trials.of(_with(trial.design, index, size))
            if other.passes:
                trial = other
                left = left[: left.index(size)]
            else:
                measure = self._strength if other.strength[index] > 1 else self._inertia
                left = [one for one in left if measure(index, one) > measure(index, size)]
        return trial

    def _exchanged(self, trial: Trial, index: int) -> Trial | None:
        stiffer = self._stiffened(trial, index, STIFFER)
        return self._shrunk(stiffer, kept=index) if stiffer.passes else None


def _with(design: Design, index: int, size: Size) -> Design:
    return (*design[:index], size, *design[index + 1 :])


def _shortfall(trial: Trial) -> float:
    return max(*trial.strength, trial.softness)
