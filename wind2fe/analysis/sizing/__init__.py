"""Finds the lightest steel of a billboard that passes."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

from pydantic import Field

from wind2fe.analysis.chain import solve_project
from wind2fe.analysis.project import load_project
from wind2fe.analysis.sizing.parts import Part, parts_of
from wind2fe.analysis.sizing.rewrite import require_free, stock_system, write_sizes
from wind2fe.analysis.sizing.search import Search
from wind2fe.analysis.sizing.stock import Size
from wind2fe.analysis.sizing.trials import Trials, criterion_of
from wind2fe.engine.isolation import Progress, silent
from wind2fe.errors import InputError
from wind2fe.results import Result
from wind2fe.schema import Factor, Spec, Stress
from wind2fe.schema.units import System
from wind2fe.structures.billboard import Billboard


class SizeOptions(Spec):
    stress: Stress | None = None
    slenderness: Annotated[Factor, Field(ge=12, le=250)] = 100.0


@dataclass(frozen=True, eq=False)
class Sizing:
    sizes: dict[str, Size]
    """By part: its diameter or leg, and its thickness, in metres."""
    ratios: dict[str, float]
    """Of each part, and of each other criterion."""
    mass: float
    """Of the steel, in kilograms."""
    given_mass: float | None
    """With the file's own sizes; None if those cannot be solved."""
    result: Result
    """The analysis with these sizes."""
    system: System
    """Of the stock."""
    analyses: int
    file: Path | None = None
    """The project file that was written, if any."""

    @property
    def passed(self) -> bool:
        """If not, no stock sizes pass, and these are the nearest that were found."""
        return max(self.ratios.values()) <= 1

    @property
    def governed_by(self) -> str:
        """The part or the criterion that is nearest to failing."""
        idle = {criterion_of(check) for check in self.result.checks}
        idle -= {criterion_of(check) for check in self.result.checks if check.can_headline}
        return max((name for name in self.ratios if name not in idle), key=self.ratios.__getitem__)


def size(
    path: str | Path,
    out: str | Path | None = None,
    stress: Any = None,
    slenderness: float = 100,
    fit: bool = False,
    progress: Progress = silent,
) -> Sizing:
    """The lightest pole, tube and angles of a billboard, from stock, that pass under all of a project's winds.

    Args:
        path: Of the project file.
        out: A new file, for the project with those sizes. It is written only if they pass.
        stress: A limit on the normal stress under unfactored wind, such as "200 MPa", in place of the checks.
        slenderness: The largest D/t of a tube.
        fit: Whether the pole must fit inside the panel.
        progress: Is called with the name of each stage and the share of it that is done.
    """
    options = SizeOptions.read({"stress": stress, "slenderness": slenderness})
    project = load_project(Path(path))
    if not isinstance(project.structure, Billboard):
        raise InputError(
            'structure.type: only a "billboard" is sized. For another structure, use `run` and its checks.'
        )
    if not project.winds:
        raise InputError("wind: is missing. Add a [wind.NAME] table to size for.")
    if out is not None:
        require_free(Path(out))
    system = stock_system(Path(path))
    parts: list[Part] = parts_of(project.structure, system, options.slenderness, fit)
    trials = Trials(project, parts, options.stress, progress)
    given = trials.of(tuple(part.given for part in parts))
    best = Search(parts, trials).run(given)
    result = best.result or solve_project(trials.project_with(best.design))  # which says why it cannot be solved
    is_written = out is not None and max(best.ratios.values()) <= 1
    if out is not None and is_written:
        write_sizes(Path(path), Path(out), parts, best.design, system)
    return Sizing(
        sizes={part.name: own for part, own in zip(parts, best.design, strict=True)},
        ratios=best.ratios,
        mass=best.mass,
        given_mass=given.mass if given.result else None,
        result=result,
        system=system,
        analyses=len(trials.done),
        file=Path(out) if out is not None and is_written else None,
    )
