"""The one road: structure → model → modes → surfaces → winds → results."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np

from wind2fe.analysis.own_gravity import OwnGravity
from wind2fe.analysis.own_sections import bind_sections
from wind2fe.analysis.own_spans import doubts_about_spans
from wind2fe.analysis.project import Project
from wind2fe.analysis.solution import solve_wind
from wind2fe.checks.check import CheckOptions
from wind2fe.checks.fatigue import Fatigue, assess_fatigue
from wind2fe.checks.frequency import check_frequencies
from wind2fe.checks.idle_keys import doubts_about_checks, settings_of
from wind2fe.checks.plausible import doubts_about, doubts_about_mass, doubts_about_speeds
from wind2fe.engine import isolation, opensees, reader
from wind2fe.engine.domain import is_large
from wind2fe.engine.isolation import Progress, silent
from wind2fe.engine.solver import Solver
from wind2fe.engine.span_loads import clear_lengths
from wind2fe.errors import AnalysisError, InputError, Wind2feError
from wind2fe.loads.site import Site
from wind2fe.loads.steps import Sheet
from wind2fe.model import Behaviour, Gravity, Model, diagnoses
from wind2fe.results import Result
from wind2fe.results.seen import Seen, audit_site
from wind2fe.schema import Setting, Spec, settings
from wind2fe.schema.units import Display
from wind2fe.structures.base import Built, Structure
from wind2fe.structures.script import Attachable
from wind2fe.surfaces.binding import bind_surfaces

LIVE_MODEL = "The analyst's own OpenSeesPy model."


@dataclass(frozen=True, eq=False)
class Stage:
    """A model with its modes and surfaces, ready for any number of winds."""

    site: Site
    solver: Solver
    seen: Seen
    settings: tuple[Setting, ...]
    sources: tuple[Path, ...]
    structure: Structure | None
    """With every default filled in; None for an attached model."""

    def result(self, project: Project, winds: bool = True) -> Result:
        seen = replace(self.seen, title=project.title, units=project.output.units)
        site = self.site
        solved = {}
        options = project.checks or CheckOptions()
        used = [*self.settings, *settings(options, options, "checks")]
        if project.fatigue:
            used += settings(project.fatigue, project.fatigue, "fatigue")
        warnings = [*project.warnings, *likely_slips(project, used), *seen.warnings]
        warnings += doubts_about_checks(site, options, project.winds) if winds else []
        for wind in project.winds if winds else ():
            if wind.name in solved:
                raise InputError(f'name: two winds are called "{wind.name}". Give each its own name.')
            if not site.surfaces:
                raise InputError(
                    "surface: the wind needs something to act on. Add a building, panel or members surface."
                )
            self.solver.progress(f"Wind {wind.name}", 0)
            sheet = Sheet()
            with _blaming(f"wind.{wind.name}"):
                solved[wind.name] = solve_wind(wind, site, self.solver, sheet, options)
            warnings += [f"{wind.name}: {warning}" for warning in sheet.warnings]
            used += settings_of(wind, sheet)
        if site.model.behaviour != self.solver.model.behaviour:  # the wind has shown it not to be linear
            site = replace(site, model=self.solver.model)
        check = check_frequencies(site, site.modes, project.modes, project.winds, self.solver) if site.modes else None
        if check and solved:
            warnings += check.doubts
        fatigue: list[Fatigue] = []
        if project.fatigue and winds:
            self.solver.progress("Fatigue", 0)
            fatigue, doubts = assess_fatigue(site, self.solver, project.fatigue, project.winds)
            warnings += doubts
        return Result(
            title=project.title,
            site=site,
            check=check,
            winds=solved,
            warnings=tuple(warnings),
            settings=tuple(used),
            units=project.output.units,
            engine=opensees.version(),
            seen=seen,
            description=self.structure.describe(Display(project.output.units)) if self.structure else LIVE_MODEL,
            title_block=project.report,
            fatigue=tuple(fatigue),
            source=project.source,
        )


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
    doubts = diagnoses.check_model(model)
    model, surfaces = bind_surfaces(model, built.surfaces if built else (), project.surfaces)
    progress("Modes", 0)
    solver = None
    try:
        described = model.described if isinstance(model.described, Attachable) else None
        gravity = OwnGravity.read(model, described.gravity, rebuild) if described and described.gravity else None
        model = gravity.before_solving(model) if gravity else model
        solver, findings = isolation.together(
            partial(Solver.start, model, before_damage=before_damage, rebuild=rebuild, progress=progress),
            partial(audit_site, Site(model, None, surfaces)),
            is_worth_it=is_large(model),
        )
        if gravity:
            solver.adopt(gravity.after_solving(solver))
        doubts += _add_sections(solver, described)
        doubts += doubts_about_spans(solver.model) if described else []
        modes = solver.modes(project.modes.count)
        model = solver.model
        doubts += gravity.doubts(solver.at_rest, modes) if gravity else []
        doubts += [*solver.rest.remarks, *diagnoses.check_solved(model, modes, solver.at_rest)]
        site = Site(model, modes, surfaces)
        doubts += doubts_about_mass(site)
        seen = Seen.of(site, findings, [*model.warnings, *doubts])
        yield Stage(site, solver, seen, tuple(used), built.sources if built else (), built.used if built else None)
    except AnalysisError as error:  # a doubt about the model may be the cause
        slips = doubts_about(used, Display(project.output.units))
        if slips and model.is_generated and "buckles" not in str(error):  # a generator makes no mechanism
            raise InputError("\n".join([*slips, f"As given, it cannot be solved. {error}"])) from None
        raise AnalysisError("\n".join([" ".join([str(error), *slips]), *model.warnings, *doubts])) from None
    finally:
        if solver and before_damage:
            solver.finish()


def _add_sections(solver: Solver, described: Attachable | None) -> list[str]:
    """Gives the solver's model its sections, cut wherever a span is loaded. Returns the doubts about them."""
    model = solver.model
    sections, doubts = model.sections, list[str]()
    lengths = model.lengths
    if described and described.sections:
        lengths = clear_lengths(model)
        sections, doubts = bind_sections(solver, described.sections, described.anchors, lengths)
    if sections:
        loads = [*model.gravity.values(), Gravity(model.held_loads, np.nan_to_num(solver.at_rest.member_forces))]
        rails = model.rails.lines if model.rails else np.zeros(0, dtype=int)
        solver.adopt(replace(model, sections=sections.with_cuts(lengths, model.lines.is_beam, loads, rails)))
    return doubts


def structure_settings(project: Project, model: Model, built: Built | None) -> list[Setting]:
    """Of the structure and its surfaces."""
    if built and isinstance(project.structure, Structure):
        used = list(settings(built.used, project.structure, "structure"))
    else:
        given = {"units": model.units.name, "up": model.up, "damping": model.damping}
        defaults = {"up", "damping"} - model.stated
        used = [Setting(f"structure.{key}", value, "", key in defaults) for key, value in given.items()]
        if model.described:
            listed = settings(model.described, model.described, "structure")
            used += [one for one in listed if one.key.removeprefix("structure.") not in given]
    return used + [one for spec in project.surfaces for one in settings(spec, spec, f"surface.{spec.title}")]


def likely_slips(project: Project, used: list[Setting]) -> list[str]:
    display = Display(project.output.units)
    doubts = doubts_about(used, display)
    for wind in project.winds:
        doubts += doubts_about_speeds(wind, display)
        doubts += doubts_about(settings(wind, wind, f"wind.{wind.name}"), display, wind)
    return doubts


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


@contextmanager
def _blaming(table: str) -> Iterator[None]:
    """Puts a table's name before the key that an error blames."""
    try:
        yield
    except Wind2feError as error:
        raise type(error)(f"{table}{'.' if isinstance(error, InputError) else ': '}{error}") from None
