"""Puts the results of separate structures together again, so that loads, tables and pictures cover the whole model."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property

import numpy as np

from wind2fe.analysis.assessment import Assessment
from wind2fe.analysis.responses import find_envelopes, solve_cases
from wind2fe.analysis.separate import SeparateStructure, of_structure
from wind2fe.analysis.solution import WindSolution
from wind2fe.analysis.unloaded import NAME, UnloadedPart
from wind2fe.arrays import Array
from wind2fe.checks import limit_states
from wind2fe.checks.check import Check, Scope
from wind2fe.checks.coverage import Gap
from wind2fe.checks.frequency import FrequencyCheck, frequencies_of
from wind2fe.checks.storeys import StoreyGauge
from wind2fe.checks.verdict import Verdict
from wind2fe.engine.solver import Solver
from wind2fe.loads import LoadCase, WindLoads
from wind2fe.loads.site import Site
from wind2fe.loads.statistics import Buffeting, CutStatistic, Statistic
from wind2fe.model.modes import Modes
from wind2fe.model.portion import Portion
from wind2fe.model.response import Response
from wind2fe.model.state import Random, State
from wind2fe.results import Case
from wind2fe.surfaces.members import MemberSet
from wind2fe.surfaces.patches import Patches, Surface
from wind2fe.worksheet.steps import Sheet

Solved = Sequence[tuple[SeparateStructure, WindSolution]]


@dataclass(frozen=True, eq=False)
class Together:
    solver: Solver
    modes: Modes | None
    """Of the whole model."""
    assessments: dict[SeparateStructure, Assessment]

    @cached_property
    def site(self) -> Site:
        surfaces = [
            _in_whole(surface, structure) for structure in self.assessments for surface in structure.site.surfaces
        ]
        return Site(self.solver.model, self.modes, tuple(surfaces))

    def assessment(self, winds: Sequence[str]) -> Assessment:
        solutions = {}
        under_gravity: list[Check] = []
        for name in winds:
            solved = [
                (structure, own.solutions[name]) for structure, own in self.assessments.items() if name in own.solutions
            ]
            of_unloaded = self._checks_of_unloaded(solved[0][1])
            under_gravity += of_unloaded
            solutions[name] = self._solution(solved, of_unloaded)
        checks, gaps, findings = [], [], []
        for structure, own in self.assessments.items():
            checks += [self._check(check, structure) for check in own.verdict.checks]
            gaps += [replace(gap, structure=self._name(structure)) for gap in own.verdict.gaps]
            findings += [of_structure(finding, structure, list(self.assessments)) for finding in own.findings_of_checks]
        is_in_balance = all(own.verdict.is_in_balance for own in self.assessments.values())
        verdict = Verdict((*checks, *under_gravity), (*gaps, *self._unloaded()), is_in_balance)
        return Assessment(self.site, self._frequency_check(), solutions, verdict, tuple(findings))

    def _name(self, structure: SeparateStructure) -> str:
        return structure.name if len(self.assessments) > 1 else ""

    def _check(self, check: Check, structure: SeparateStructure) -> Check:
        return self._on_whole(check, self._name(structure), structure.portion)

    def _on_whole(self, check: Check, name: str, portion: Portion) -> Check:
        line_ratios = None
        if check.line_ratios is not None:
            line_ratios = np.full(len(self.site.model.lines.tags), np.nan)
            line_ratios[portion.lines] = check.line_ratios
        return replace(check, structure=name, line_ratios=line_ratios)

    def _checks_of_unloaded(self, solution: WindSolution) -> list[Check]:
        part = UnloadedPart.beside([structure.portion for structure in self.assessments], self.solver)
        return [self._on_whole(check, NAME, part.portion) for check in part.checks_under(solution)]

    def _unloaded(self) -> list[Gap]:
        def tags_of(site: Site) -> set[int]:
            return {*site.model.lines.tags.tolist(), *site.model.face_tags.tolist()}

        rest = tags_of(self.site).difference(*(tags_of(structure.site) for structure in self.assessments))
        return [Gap(NAME, Scope.of(limit_states.STRENGTH, rest), "named", "elements")] if rest else []

    def _frequency_check(self) -> FrequencyCheck | None:
        own = [assessment.frequency_check for assessment in self.assessments.values() if assessment.frequency_check]
        whole = frequencies_of(self.site)
        if whole is None or not own:
            return whole
        targets = [check.against_target for check in own if check.against_target]
        return replace(
            whole,
            target=own[0].target,
            onsets=tuple(onset for check in own for onset in check.onsets),
            against_target=max(targets, key=lambda check: check.severity, default=None),
        )

    def _solution(self, solved: Solved, of_unloaded: Sequence[Check]) -> WindSolution:
        """Cases of one name act together. The whole model is solved under them, for its envelopes and its pictures."""
        _, main = max(solved, key=lambda pair: max(case.figures["base_shear"] for case in pair[1].cases))
        accelerations = [
            own.loads.corner_acceleration for _, own in solved if own.loads.corner_acceleration is not None
        ]
        loads = WindLoads(
            self._load_cases(solved),
            main.loads.basis,
            main.loads.combinations,
            buffeting=tuple(
                self._buffeting(each, structure) for structure, own in solved for each in own.loads.buffeting
            ),
            lock_ins=tuple(lock_in for _, own in solved for lock_in in own.loads.lock_ins),
            corner_acceleration=max(accelerations, default=None),
        )
        gauge = StoreyGauge(self.site) if self.site.building else None
        cases = [
            self._by_stated_surface(case) for case in solve_cases(loads.cases, self.site, self.solver, gauge, Sheet())
        ]
        peaks = [self._state(peak, structure) for structure, own in solved for peak in own.peaks]
        envelopes = find_envelopes(cases, peaks, main.wind.combinations or loads.combinations, self.solver)
        of_loaded = [self._check(check, structure) for structure, own in solved for check in own.checks]
        checks = _worst_and_each([*of_loaded, *of_unloaded])
        return WindSolution(
            main.wind, self.site, loads, cases, peaks, envelopes, checks, self._sheet(solved), main.pressure
        )

    def _load_cases(self, solved: Solved) -> list[LoadCase]:
        patches: dict[str, Patches] = {}
        for structure in self.assessments:
            patches |= {structure.piece_names[name]: cut for name, cut in structure.site.outline.items()}
        by_name: dict[str, list[tuple[SeparateStructure, LoadCase]]] = {}
        for structure, own in solved:
            patches |= {structure.piece_names[name]: cut for name, cut in own.loads.cases[0].patches.items()}
            for case in own.loads.cases:
                by_name.setdefault(case.name, []).append((structure, case))

        cases = []
        shared_patches = {tuple(map(id, patches.values())): patches}  # the pictures draw one mesh for each
        for versions in by_name.values():
            cuts = patches | {
                part.piece_names[name]: cut for part, case in versions for name, cut in case.patches.items()
            }
            cuts = shared_patches.setdefault(tuple(map(id, cuts.values())), cuts)
            forces = {name: np.zeros((len(cut), 3)) for name, cut in cuts.items()}
            forces |= {part.piece_names[name]: force for part, case in versions for name, force in case.forces.items()}
            inertias = [case.inertia for _, case in versions if case.inertia is not None]
            strongest = max((case for _, case in versions), key=lambda case: np.abs(case.nodal[:, :3]).sum())
            cases.append(
                replace(strongest, patches=cuts, forces=forces, inertia=np.sum(inertias, axis=0) if inertias else None)
            )
        return cases

    def _by_stated_surface(self, case: Case) -> Case:
        """With the resultants on the pieces of each surface added up again."""
        stated = {piece: name for structure in self.assessments for name, piece in structure.piece_names.items()}
        applied: dict[str, Array] = {}
        for piece, resultant in case.applied.items():
            name = stated.get(piece, piece)
            applied[name] = applied.get(name, 0.0) + resultant
        return replace(case, applied=applied)

    def _sheet(self, solved: Solved) -> Sheet:
        sheet = Sheet(used=solved[0][1].sheet.used)
        for structure, own in solved:
            name = self._name(structure)
            sheet.steps.extend(replace(step, scope=_within(name, step.scope)) for step in own.sheet.steps)
            sheet.tallies.extend(replace(tally, scope=_within(name, tally.scope)) for tally in own.sheet.tallies)
            sheet.findings.extend(of_structure(each, structure, list(self.assessments)) for each in own.sheet.findings)
        return sheet

    def _response(self, response: Response, structure: SeparateStructure) -> Response:
        return Response(self.site.model, structure.portion.whole_values(response.values))

    def _state(self, peak: State, structure: SeparateStructure) -> State:
        assert peak.wind
        random = None
        if peak.random:
            swings = peak.random.swings
            # Every cut of the whole model needs a row, so those of the other structures get one of no swing.
            others = np.setdiff1d(np.arange(self._cut_count), structure.portion.cuts)
            cuts = np.r_[structure.portion.cuts[swings.cuts], others]
            forces = np.r_[swings.forces, np.zeros((len(others), 6))]
            order = np.argsort(cuts, kind="stable")
            random = Random(
                self._response(peak.random.mean, structure), replace(swings, cuts=cuts[order], forces=forces[order])
            )
        return replace(peak, wind=self._response(peak.wind, structure), random=random)

    @property
    def _cut_count(self) -> int:
        sections = self.site.model.sections
        return len(sections.cuts.lines) if sections and sections.cuts else 0

    def _buffeting(self, buffeting: Buffeting, structure: SeparateStructure) -> Buffeting:
        """The statistics stay those of one structure. Its number goes into the label, which files are named by."""
        portion = structure.portion
        field = {each.name: portion.whole_values(getattr(buffeting.field, each.name)) for each in fields(Statistic)}
        at_cuts = None
        if buffeting.at_cuts:
            at_cuts = CutStatistic(np.zeros((self._cut_count, 6, 6)), np.zeros((self._cut_count, 6)))
            at_cuts.covariance[portion.cuts] = buffeting.at_cuts.covariance
            at_cuts.peak_factors[portion.cuts] = buffeting.at_cuts.peak_factors
        number = list(self.assessments).index(structure) + 1
        return replace(
            buffeting,
            model=self.site.model,
            label=f"{buffeting.label} structure {number}" if self._name(structure) else buffeting.label,
            field=Statistic(**field),
            at_cuts=at_cuts,
            frames=buffeting.frames and self._response(buffeting.frames, structure),
        )


def _in_whole(surface: Surface, structure: SeparateStructure) -> Surface:
    if isinstance(surface, MemberSet):
        surface = replace(surface, lines=structure.portion.lines[surface.lines])
    return replace(surface, name=structure.piece_names[surface.name])


def _within(structure: str, scope: str) -> str:
    return ", ".join(name for name in (structure, scope) if name)


def _worst_and_each(checks: Sequence[Check]) -> tuple[Check, ...]:
    """Under each plain name, the worst structure's check. Then, where several have it, each under a name of its own."""
    alike: dict[str, list[Check]] = {}
    for check in checks:
        alike.setdefault(check.name, []).append(check)
    worst = [max(versions, key=lambda check: check.severity) for versions in alike.values()]
    each = [replace(check, name=check.label) for check in checks if len(alike[check.name]) > 1]
    return (*worst, *each)
