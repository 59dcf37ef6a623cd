"""The one road: structure → model → modes → surfaces → winds → results."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from wind2fe.analysis.assessment import Assessment, UsedKeys, assess
from wind2fe.analysis.own_gravity import OwnGravity
from wind2fe.analysis.own_sections import bind_sections
from wind2fe.analysis.own_spans import findings_on_spans
from wind2fe.analysis.project import Project
from wind2fe.analysis.separate import SeparateStructure, findings_on, prepare_separately, seen_together
from wind2fe.analysis.together import Together
from wind2fe.checks.idle_keys import idle_checks, idle_keys_of, settings_of
from wind2fe.checks.plausible import outside_usual_ranges
from wind2fe.engine import isolation, opensees, reader
from wind2fe.engine.domain import is_large
from wind2fe.engine.isolation import Progress, silent
from wind2fe.engine.solver import Solver
from wind2fe.engine.stiffness import with_properties
from wind2fe.errors import AnalysisError, Buckles, InputError, Wind2feError
from wind2fe.loads.site import Site
from wind2fe.model import Behaviour, Gravity, Model, diagnoses
from wind2fe.results import Result
from wind2fe.results.seen import Seen, audit_site
from wind2fe.schema import Setting, Spec, Usual, settings
from wind2fe.schema.spec import marker_of
from wind2fe.schema.units import Display
from wind2fe.structures.base import Built, Structure
from wind2fe.structures.script import Attachable
from wind2fe.surfaces.binding import bind_surfaces
from wind2fe.surfaces.separation import find_separate, note_on
from wind2fe.surfaces.wind_spans import find_wind_spans
from wind2fe.worksheet.findings import Finding, said_once, texts

LIVE_MODEL = "The analyst's own OpenSeesPy model."


@dataclass(frozen=True, eq=False)
class Stage:
    """A model with its modes and surfaces, ready for any number of winds."""

    site: Site
    solver: Solver
    seen: Seen
    settings: tuple[Setting, ...]
    built: Built | None
    """None for an attached model."""
    separate: tuple[SeparateStructure, ...] = ()
    """Empty where the model is one structure."""

    def result(self, project: Project, winds: bool = True) -> Result:
        names = _names_of_winds(project, self.site) if winds else []
        used_keys: UsedKeys | None = {name: set() for name in names} if winds else None
        sites = [structure.site for structure in self.separate] or [self.site]
        idle = idle_checks(sites, project.criteria.checks, project.winds) if names else []
        if not self.separate:
            assessment = assess(self.seen, self.solver, project, used_keys)
            _find_idle_keys([assessment])
            return self._result(project, assessment, self.seen, idle)

        assessments = {structure: self._assess(structure, project, used_keys) for structure in self.separate}
        _find_idle_keys(assessments.values())
        whole = Together(self.solver, self.site.modes, assessments).assessment(names)
        own = {each.name: self._result(project, found, each.seen, []) for each, found in assessments.items()}
        return replace(self._result(project, whole, self.seen, idle), structures=own)

    def _assess(self, structure: SeparateStructure, project: Project, used_keys: UsedKeys | None) -> Assessment:
        """Under the winds that apply to it. One that applies to no structure is tried, so that it says why."""
        for wind in project.winds:
            applies = {each: wind.applies_to(each.site) for each in self.separate}
            if used_keys and not applies[structure] and any(applies.values()):
                used_keys = {name: keys for name, keys in used_keys.items() if name != wind.name}
        try:
            return assess(structure.seen, structure.solver, project, used_keys)
        except Wind2feError as error:
            raise type(error)(f'{error} That is in the structure "{structure.name}".') from None

    def _result(self, project: Project, assessment: Assessment, seen: Seen, idle: list[Finding]) -> Result:
        options = project.criteria.checks
        used = [*self.settings, *settings(options, options, "checks")]
        if project.fatigue:
            used += settings(project.fatigue, project.fatigue, "fatigue")
        seen = replace(seen, title=project.title, units=project.output.units)
        findings = [*project.findings, *likely_slips(project, used), *seen.warnings_and_notes, *idle]
        for solved in assessment.solutions.values():
            used += settings_of(solved.wind, solved.sheet)
        return Result(
            title=project.title,
            site=assessment.site,
            check=assessment.frequency_check,
            winds={name: solved.result() for name, solved in assessment.solutions.items()},
            verdict=assessment.verdict,
            findings=said_once([*findings, *assessment.findings]),
            settings=tuple(used),
            units=project.output.units,
            engine=opensees.version(),
            seen=seen,
            description=self.built.used.describe(Display(project.output.units)) if self.built else LIVE_MODEL,
            title_block=project.report,
            source=project.source,
        )


def _find_idle_keys(assessments: Iterable[Assessment]) -> None:
    """Once every structure is solved, since a wind's key may act on one and not on another."""
    for assessment in assessments:
        for solved in assessment.solutions.values():
            solved.sheet.findings.extend(idle_keys_of(solved.wind, solved.site, solved.loads.cases, solved.sheet))


def _names_of_winds(project: Project, site: Site) -> list[str]:
    names = [wind.name for wind in project.winds]
    if twice := [name for name in names if names.count(name) > 1]:
        raise InputError(f'name: two winds are called "{twice[0]}". Give each its own name.')
    if names and not site.surfaces:
        raise InputError("surface: the wind needs something to act on. Add a building, panel or members surface.")
    return names


@contextmanager
def prepared(
    project: Project, progress: Progress = silent, *, before_damage: Callable[[Model], None] | None = None
) -> Iterator[Stage]:
    """Works on this process's own domain. `before_damage` says that it is the analyst's: see `Solver.start`."""
    progress("Model", 0)
    structure = project.structure
    model, built = model_of(structure)
    rebuild = structure.build if isinstance(structure, Structure) else None
    used = structure_settings(project, model, built)
    findings = diagnoses.check_model(model)
    model, surfaces = bind_surfaces(model, built.surfaces if built else (), project.surfaces)
    model = replace(model, wind_spans=find_wind_spans(model, surfaces))
    progress("Modes", 0)
    solver = None
    try:
        described = model.described if isinstance(model.described, Attachable) else None
        gravity = OwnGravity.read(model, described.gravity, rebuild) if described and described.gravity else None
        model = gravity.before_solving(model) if gravity else model
        solver, mismatches = isolation.together(
            partial(Solver.start, model, before_damage=before_damage, rebuild=rebuild, progress=progress),
            partial(audit_site, Site(model, None, surfaces)),
            is_worth_it=is_large(model),
        )
        if gravity:
            solver.adopt(gravity.after_solving(solver))
        findings += _add_sections(solver, described)
        findings += findings_on_spans(solver.model) if described else []
        findings += solver.rest.findings
        site = Site(solver.model, solver.modes(project.modes.count), surfaces)
        found = find_separate(solver.model, surfaces)
        separate = prepare_separately(found, solver, project, gravity)
        findings += note_on(found) if separate else findings_on(site, solver, project, gravity)
        seen = Seen.of(site, mismatches, [*solver.model.findings, *findings])
        if separate:
            seen = seen_together(seen, separate, [*solver.model.findings, *findings])
        yield Stage(site, solver, seen, tuple(used), built, separate)
    except AnalysisError as error:  # a slip in the input or a warning about the model may be the cause
        slips = texts(outside_usual_ranges(used, Display(project.output.units)), "warning")
        if slips and model.is_generated and not isinstance(error, Buckles):  # a generator makes no mechanism
            raise InputError("\n".join([*slips, f"As given, it cannot be solved. {error}"])) from None
        warnings = texts([*model.findings, *findings], "warning")
        raise type(error)("\n".join([" ".join([str(error), *slips]), *warnings])) from None
    finally:
        if solver and before_damage:
            solver.finish()


def _add_sections(solver: Solver, described: Attachable | None) -> list[Finding]:
    """Gives the solver's model its sections, cut wherever a span is loaded. Returns the findings about them."""
    model = solver.model
    if not model.is_generated and (model.lines.is_beam.any() or (described and described.sections)):
        model = replace(model, lines=with_properties(solver))
    sections, findings = model.sections, list[Finding]()
    if described and described.sections:
        sections, findings = bind_sections(model, described.sections, described.anchors)
    if sections:
        loads = [*model.gravity.values(), Gravity(model.held_loads, np.nan_to_num(solver.at_rest.member_forces))]
        sections = sections.with_cuts(model.clear_lengths, model.lines.is_beam, loads, model.wind_spans)
    solver.adopt(replace(model, sections=sections))
    return findings


def structure_settings(project: Project, model: Model, built: Built | None) -> list[Setting]:
    """Of the structure and its surfaces."""
    if built and isinstance(project.structure, Structure):
        used = list(settings(built.used, project.structure, "structure"))
    else:
        given = {"units": model.units.name, "up": model.up, "damping": model.damping}
        defaults = {"up", "damping"} - model.stated
        used = [
            Setting(f"structure.{key}", value, "", key in defaults, usual=marker_of(Attachable, key, Usual))
            for key, value in given.items()
        ]
        if model.described:
            listed = settings(model.described, model.described, "structure")
            used += [one for one in listed if one.key.removeprefix("structure.") not in given]
    return used + [one for spec in project.surfaces for one in settings(spec, spec, f"surface.{spec.title}")]


def likely_slips(project: Project, used: list[Setting]) -> list[Finding]:
    """The values outside their usual ranges: among those `used`, and in the tables of the modes and the winds."""
    of_winds = [setting for wind in project.winds for setting in settings(wind, wind, f"wind.{wind.name}")]
    every = [*used, *settings(project.modes, project.modes, "modes"), *of_winds]
    return outside_usual_ranges(every, Display(project.output.units))


def model_of(structure: Model | Structure, behaviour: Behaviour | None = None) -> tuple[Model, Built | None]:
    """Builds a structure in this process's domain, or reads the live model again."""
    if isinstance(structure, Model):
        return as_it_stands(structure, behaviour), None
    built = structure.build()
    return with_stated(built.model, structure), built


def with_stated(model: Model, spec: Spec) -> Model:
    stated = model.stated | ({"damping"} & spec.model_fields_set)
    return replace(model, stated=stated, described=spec if isinstance(spec, Attachable) else None)


def as_it_stands(snapshot: Model, behaviour: Behaviour | None = None) -> Model:
    """The live model, which may have gained mass or gravity since it was attached, but must be the same structure."""
    ground = float(snapshot.frame.origin @ snapshot.frame.up) if "ground" in snapshot.stated else None
    model = reader.read_model(snapshot.units, snapshot.up, snapshot.damping, ground, behaviour)
    if not (np.array_equal(model.tags, snapshot.tags) and np.allclose(model.xyz, snapshot.xyz)):
        raise AnalysisError("The live OpenSees model has changed its nodes since it was attached. Call attach() again.")
    return replace(model, stated=snapshot.stated, described=snapshot.described)
