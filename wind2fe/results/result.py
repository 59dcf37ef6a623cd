"""What an analysis returns. All values are in SI units and the model's own axes."""

from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import ClassVar

import numpy as np

from wind2fe.arrays import Array, first_largest
from wind2fe.checks.check import Check
from wind2fe.checks.drift import DriftCheck
from wind2fe.checks.fatigue import Fatigue
from wind2fe.checks.frequency import FrequencyCheck
from wind2fe.checks.movement import Movement
from wind2fe.checks.storeys import Drift, Storeys
from wind2fe.checks.verdict import Verdict
from wind2fe.engine import patterns
from wind2fe.errors import InputError
from wind2fe.loads import Basis, Combination, LoadCase
from wind2fe.loads.shedding import LockIn
from wind2fe.loads.site import Site
from wind2fe.loads.statistics import Buffeting
from wind2fe.model import Model
from wind2fe.model.modes import Modes
from wind2fe.model.response import Envelope, Response
from wind2fe.results.seen import Seen
from wind2fe.schema import Setting
from wind2fe.schema.title_block import TitleBlock
from wind2fe.schema.units import System
from wind2fe.worksheet.findings import Finding, texts
from wind2fe.worksheet.steps import Steps, Tally

SUMMARY_KINDS = {"base_shear": "N", "overturning_moment": "N*m", "torsion": "N*m", "top_displacement": "mm"}
NO_TORSION = 1e-6
"""Of the overturning moment. A smaller torsion is round-off."""


def _at_base(reaction: Array, model: Model) -> Array:
    """A reaction's upward force, and the sizes of its shear, overturning moment and torsion."""
    force, moment = reaction.reshape(2, 3) @ model.frame.axes.T
    return np.array([force[2], np.hypot(*force[:2]), np.hypot(*moment[:2]), abs(moment[2])])


@dataclass(frozen=True, eq=False)
class Case:
    """One load case of unfactored wind, and the response to it alone."""

    load: LoadCase
    response: Response
    applied: dict[str, Array]
    """By surface: force and moment about the centre of the base."""
    top_motion: Array
    storeys: Storeys | None
    blocks: dict[str, Storeys]
    """Where a building has towers, or there are several: the storeys of each block, with its own loads."""
    failure: str = ""
    """Why it has no response, if it has none. The response is then NaN, and the base figures are those of the load."""

    def __repr__(self) -> str:
        return f"<Case {self.name!r}>"

    @property
    def name(self) -> str:
        return self.load.name

    @property
    def kind(self) -> str:
        return self.load.kind

    @property
    def reaction(self) -> Array:
        return -np.sum(list(self.applied.values()), axis=0) if self.failure else self.response.reaction

    @property
    def top_displacement(self) -> float:
        return float(np.linalg.norm(self.top_motion))

    @cached_property
    def max_displacement(self) -> float:
        """Of any node."""
        return float(np.linalg.norm(self.response.displacements[:, :3], axis=1).max())

    @property
    def roof_uplift(self) -> float:
        """The net upward force of the pressures, the internal one included."""
        up = self.response.model.frame.up
        total = sum(float(forces.sum(axis=0) @ up) for forces in self.load.forces.values())
        return round(total, 6) + 0.0

    @cached_property
    def figures(self) -> dict[str, float]:
        """Magnitudes at the base, and the top displacement."""
        _, *sizes = _at_base(self.reaction, self.response.model)
        return dict(zip(SUMMARY_KINDS, map(float, (*sizes, self.top_displacement)), strict=True))

    @cached_property
    def imbalance(self) -> tuple[float, float]:
        """Applied plus reaction, as shares of the load: force, and moment. P-Delta adds a true moment to the latter."""
        error = np.sum(list(self.applied.values()), axis=0) + self.reaction
        model = self.response.model
        forces, moments = np.linalg.norm(self.load.nodal.reshape(-1, 2, 3), axis=2).sum(axis=0)
        size = max(float(forces), float(moments) / model.size) or 1.0  # a stick takes a torque as moments alone
        return float(np.abs(error[:3]).max() / size), float(np.abs(error[3:]).max() / (size * model.size))

    def apply(self, pattern: int, factor: float = 1.0) -> None:
        """Add the nodal forces to the live OpenSees model, as a Plain pattern on a Constant series.

        Args:
            pattern: A free tag, for both the pattern and its series.
            factor: On the forces, which are unfactored.
        """
        patterns.hand_over(self.response.model, factor * self.load.nodal[None], pattern, [("Constant",)])


@dataclass(frozen=True, eq=False)
class BaseReaction:
    """What all supports together give the structure, under one combination with one wind case."""

    KINDS: ClassVar = {"vertical": "N", "shear": "N", "moment": "N*m", "torsion": "N*m"}

    limit: str
    combination: str
    case: str
    reaction: Array
    """Force and moment, about the centre of the base."""

    def figures(self, model: Model) -> Array:
        """In the order of KINDS. Only the vertical force has a sign: positive if it presses on the ground."""
        return _at_base(self.reaction, model)


@dataclass(frozen=True, eq=False, kw_only=True)
class WindResult:
    name: str
    method: str
    code: str
    speed: float
    site_in_words: str
    basis: Basis
    steps: Steps
    tallies: tuple[Tally, ...]
    cases: tuple[Case, ...]
    case_meanings: dict[str, str]
    """By kind."""
    combinations: dict[tuple[str, str], Combination]
    """By limit and name."""
    base_reactions: tuple[BaseReaction, ...]
    furthest: Movement
    """The node that moves most, under unfactored wind."""
    furthest_corner: Movement | None
    pressure: float
    """The mean design pressure on the main surface, for the comparison."""
    envelopes: dict[str, Envelope]
    """Of "wind" alone; where there are gravity loads also of the "strength" and "service" combinations."""
    buffeting: tuple[Buffeting, ...]
    plain_cases: tuple[Case, ...] = ()
    """Those of the full wind from one side, with no offset."""
    lock_ins: tuple[LockIn, ...] = ()
    corner_acceleration: float | None = None
    """The peak at a building's roof: along the wind, across it and in torsion together."""
    checks: tuple[Check, ...] = ()
    findings: tuple[Finding, ...] = ()
    """The warnings and notes that arise under this wind."""
    failures: tuple[str, ...] = ()
    """The cases and combinations under which the model finds no balance."""

    def __repr__(self) -> str:
        return f"<WindResult {self.name!r}: {len(self.cases)} cases>"

    def _repr_html_(self) -> str:
        from wind2fe.output.report import wind_html

        return wind_html(self)

    @property
    def drift(self) -> Drift | None:
        """Of a building: the largest at the service wind."""
        return next((check.drift for check in self.checks if isinstance(check, DriftCheck)), None)

    @cached_property
    def utilisation(self) -> Array | None:
        """By line: the largest ratio of its check; NaN where it has none. None without sections."""
        ratios = [check.line_ratios for check in self.checks if check.line_ratios is not None]
        return np.asarray(np.fmax.reduce(ratios)) if ratios else None

    @property
    def notes(self) -> tuple[str, ...]:
        return texts(self.findings, "note")

    def worst(self, figure: str) -> Case:
        """The first of the cases that give the largest value of a figure of the summary; or that have none.

        Args:
            figure: "base_shear", "overturning_moment", "torsion", "top_displacement", "max_displacement" or
                "roof_uplift".
        """
        values = [case.figures[figure] if figure in SUMMARY_KINDS else getattr(case, figure) for case in self.cases]
        return self.cases[first_largest(values)]

    @cached_property
    def governing(self) -> dict[Case, list[str]]:
        """The cases of largest moment, shear and torsion, with what each governs."""
        found: dict[Case, list[str]] = {}
        for figure, name in (("overturning_moment", "moment"), ("base_shear", "shear"), ("torsion", "torsion")):
            if figure != "torsion" or self.summary["torsion"] > NO_TORSION * self.summary["overturning_moment"]:
                ties = [case for case in found if case.figures[figure] >= self.summary[figure] * (1 - 1e-9)]
                found.setdefault(ties[0] if ties else self.worst(figure), []).append(name)
        return found

    @property
    def acceleration(self) -> float | None:
        """The largest peak along-wind acceleration of the top, where the method gives one."""
        by_code = (step.value for step in self.steps if step.symbol == "amax")
        return max([*by_code, *(one.peak_acceleration for one in self.buffeting)], default=None)

    @cached_property
    def summary(self) -> dict[str, float]:
        largest = {figure: self.worst(figure).figures[figure] for figure in SUMMARY_KINDS}
        largest["max_displacement"] = self.furthest.size
        if self.cases[0].storeys and any(case.roof_uplift for case in self.cases):  # some methods load no roof
            largest["roof_uplift"] = self.worst("roof_uplift").roof_uplift
        if self.lock_ins:  # a higher mode can have the larger shear, yet a small amplitude and few cycles
            return largest | max((case.load.figures for case in self.cases), key=lambda own: own["amplitude"])
        return largest | self.worst("base_shear").load.figures

    def apply_history(self, pattern: int, record: int = 0) -> list[int]:
        """Add a simulated record to the live model, starting at time zero. Returns the tags of its patterns.

        Args:
            pattern: The first of a run of free tags.
            record: Counted from 0, through all directions.
        """
        histories = [each.history for buffeting in self.buffeting for each in buffeting.records]
        if not 0 <= record < len(histories):
            raise InputError(
                f'record: "{self.name}" has {len(histories)} records, counted from 0. Use the time-history method.'
            )
        history = histories[record]
        series = [("Path", "-dt", history.time_step, "-values", *factors) for factors in history.factors.tolist()]
        return patterns.hand_over(self.buffeting[0].model, history.loads, pattern, series)


@dataclass(frozen=True, eq=False)
class Result:
    """All that an analysis found: the modes, what the wind sees, and each wind's cases."""

    title: str
    site: Site
    check: FrequencyCheck | None
    """None if the model has no mass."""
    winds: dict[str, WindResult]
    verdict: Verdict
    findings: tuple[Finding, ...]
    """The warnings, which call for action, and the notes, which do not."""
    settings: tuple[Setting, ...]
    units: System
    engine: str
    seen: Seen
    """What was read, and what the wind sees."""
    description: str = ""
    """Of the structure, in a sentence."""
    title_block: TitleBlock = field(default_factory=TitleBlock)
    source: Path | None = None
    """The project file, if there is one."""
    structures: dict[str, "Result"] = field(default_factory=dict)
    """Where the model holds separate structures: the result of each, by its name."""

    def __repr__(self) -> str:
        count = sum(check.passed is False for check in self.checks)
        failed = f"{count} FAILED checks, " if count else ""
        return f"<Result {self.title!r}: winds {list(self.winds)}, {failed}{len(self.warnings)} warnings>"

    @property
    def by_structure(self) -> dict[str, "Result"]:
        """`structures`; or, where the model is one structure, this result under an empty name."""
        return self.structures or {"": self}

    @property
    def checks(self) -> tuple[Check, ...]:
        """All of them: those under each wind, and those that are made once, such as fatigue."""
        return self.verdict.checks

    @property
    def failed_checks(self) -> list[tuple[str, Check]]:
        """Of those that are made under a wind, each with the name of its wind."""
        return [(check.wind, check) for check in self.checks if check.wind and check.passed is False]

    @property
    def fatigue(self) -> tuple[Fatigue, ...]:
        return tuple(check for check in self.checks if isinstance(check, Fatigue))

    @property
    def passed(self) -> bool:
        """Whether every case was solved and no check fails. `not_checked` says what that leaves open."""
        return self.verdict.passed

    @property
    def not_checked(self) -> str:
        """All that this structure has and that no check covers."""
        return self.verdict.not_checked

    @property
    def warnings(self) -> tuple[str, ...]:
        return texts(self.findings, "warning")

    @property
    def notes(self) -> tuple[str, ...]:
        return texts(self.findings, "note")

    @property
    def model(self) -> Model:
        return self.site.model

    @property
    def modes(self) -> Modes | None:
        return self.site.modes

    @property
    def cases(self) -> list[Case]:
        """Of all winds, in order."""
        return [case for wind in self.winds.values() for case in wind.cases]

    @property
    def failures(self) -> list[str]:
        return [f"{name}: {failure}" for name, wind in self.winds.items() for failure in wind.failures]

    def write(self, folder: str | Path) -> Path:
        """Write every output file. It replaces earlier output there; what was edited or is another's is kept aside.

        Args:
            folder: Is made if need be.
        """
        from wind2fe.output.files import write_all  # plotting is slow to import

        return write_all(self, Path(folder))

    def _repr_html_(self) -> str:
        from wind2fe.output.report import notebook_html

        return notebook_html(self)
