"""The one road: structure → model → modes → surfaces → winds → results."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from wind2fe.analysis.own_gravity import OwnGravity, require_patterns
from wind2fe.analysis.own_sections import bind_sections, lines_of
from wind2fe.analysis.project import OutputOptions, Project, load_project
from wind2fe.analysis.solution import solve_wind
from wind2fe.checks.check import CheckOptions
from wind2fe.checks.fatigue import Fatigue, FatigueOptions, assess_fatigue
from wind2fe.checks.frequency import ModeOptions, check_frequencies
from wind2fe.checks.idle_keys import doubts_about_checks, settings_of
from wind2fe.checks.plausible import doubts_about, doubts_about_mass, doubts_about_speeds
from wind2fe.engine import isolation, opensees, reader
from wind2fe.engine.isolation import Progress, silent
from wind2fe.engine.solver import Solver
from wind2fe.errors import AnalysisError, InputError, Wind2feError
from wind2fe.loads.site import Site
from wind2fe.loads.steps import Sheet
from wind2fe.loads.wind import Wind
from wind2fe.model import Behaviour, Gravity, Model, diagnoses
from wind2fe.results import Result
from wind2fe.results.seen import Seen
from wind2fe.schema import Setting, Spec, settings
from wind2fe.schema.title_block import TitleBlock
from wind2fe.schema.units import Display
from wind2fe.structures.base import Built, Structure
from wind2fe.structures.script import Attachable
from wind2fe.surfaces.binding import bind_surfaces
from wind2fe.surfaces.patches import SurfaceSpec

Item = SurfaceSpec | Wind
LIVE_MODEL = "The analyst's own OpenSeesPy model."
IN_PLACE = (
    "The model was analysed in place. Its analysis settings are gone, its recorders have extra rows, and no pattern is "
    "current: define the analysis again, and start a new pattern before any load."
)


def attach(
    units: str,
    up: str | None = None,
    damping: float | str | None = None,
    ground: Any = None,
    gravity: Mapping[str, Any] | None = None,
    sections: Sequence[Mapping[str, Any]] | None = None,
    anchors: Mapping[str, Any] | None = None,
) -> Model:
    """A snapshot of the live OpenSeesPy model.

    Args:
        units: Its force and length, such as "kN-m". Time is in seconds.
        up: "y" or "z". Default: y in 2D, z in 3D.
        damping: A ratio, or a text such as "1 %". Default: 2 %.
        ground: Its coordinate on the up axis, with a unit, such as "3 m". Default: from the supports.
        gravity: The tags of its gravity patterns, such as {"dead": [1], "live": [2]}, for the combinations.
        sections: One table for each section, with the keys of a project file, for stresses and checks.
        anchors: The rods under its poles: count, diameter, circle and tensile_strength.
    """
    given = {"units": units, "up": up, "damping": damping, "ground": ground}
    given |= {"gravity": gravity, "sections": sections, "anchors": anchors}
    spec = Attachable.read({key: value for key, value in given.items() if value is not None})
    model = _with_stated(spec.read_domain("not examined"), spec)
    diagnoses.check_model(model)
    lines_of(model, spec.sections)
    return model


def inspect(structure: Model | Structure | str | Path, *items: Item | Iterable[Item], units: str | None = None) -> Seen:
    """What is read from a structure, and what the wind will see of it. Nothing is solved.

    Args:
        structure: A model from `attach`, a structure, or the path of a project file.
        items: Its surfaces, unless it is a project file.
        units: "SI" or "US", for what is shown.
    """
    if isinstance(structure, str | Path) and not items:
        project = load_project(Path(structure), units=units)
    else:
        project = _project_of("inspect", structure, items)
        project = replace(project, output=OutputOptions.read({"units": units or "SI"}))
    if isinstance(project.structure, Model):
        return _inspect(project, silent)
    return isolation.apart(partial(_inspect, project))


def _inspect(project: Project, progress: Progress) -> Seen:
    model, built = _model_of(project.structure, "not examined")
    doubts = [*project.warnings, *_slips(project, _settings(project, model, built)), *model.warnings]
    try:
        doubts += diagnoses.check_model(model)
    except AnalysisError as error:  # a model that cannot be solved is the more worth looking at
        doubts.append(str(error))
    if isinstance(model.described, Attachable):
        lines_of(model, model.described.sections)
        if model.described.gravity:
            require_patterns(model.described.gravity)
    model, surfaces = bind_surfaces(model, built.surfaces if built else (), project.surfaces)
    if not surfaces:
        doubts.append("There is no surface, so the wind has nothing to act on. Add a building, panel or members.")
    seen = Seen.of(Site(model, None, surfaces), doubts, project.title, project.output.units)
    return replace(seen, source=project.source)


def _project_of(caller: str, structure: object, items: Iterable[Item | Iterable[Item]]) -> Project:
    flat = [one for item in items for one in ([item] if isinstance(item, Item | str) else item)]
    if not isinstance(structure, Model | Structure) or not all(isinstance(item, Item) for item in flat):
        raise InputError(f"{caller}: give a model from attach() or a structure first, then surfaces and winds.")
    winds = tuple(item.model_copy(update={"name": item.name or item.method}) for item in flat if isinstance(item, Wind))
    return Project("", structure, tuple(item for item in flat if isinstance(item, SurfaceSpec)), winds)


def analyze(
    structure: Model | Structure,
    *items: Item | Iterable[Item],
    title: str = "Wind analysis",
    modes: int = 12,
    target: Any = None,
    units: str = "SI",
    in_place: bool = False,
    allow_damage: bool = False,
    progress: Progress = silent,
    report: Mapping[str, Any] | None = None,
    checks: Mapping[str, Any] | None = None,
    fatigue: Mapping[str, Any] | None = None,
) -> Result:
    """Modes, and the response to each wind. An attached model is copied by a fork, and stays as it was.

    Args:
        structure: A model from `attach`, or a structure.
        items: Surfaces and winds, in any order. With no wind, only the modes are found.
        title: Of the report.
        modes: The least number of modes.
        target: The least first frequency that passes, such as "1 Hz".
        units: "SI" or "US", for the report and the tables. Results in Python are always SI.
        in_place: Whether to solve an attached model itself, as happens anyway where there is no fork.
        allow_damage: Whether to do that even to a model that may be inelastic.
        progress: Is called with the name of each stage and the share of it that is done.
        report: The title block: any of job, prepared, checked and date.
        checks: Their limits, such as {"deflection": "1/100"}.
        fatigue: The keys of that table, such as {"detail": "socket"}. Default: not checked.
    """
    project = replace(
        _project_of("analyze", structure, items),
        title=title,
        modes=ModeOptions.read({"count": modes, "target": target}, "modes"),
        output=OutputOptions.read({"units": units}),
        report=TitleBlock.read(report or {}, "report"),
        checks=CheckOptions.read(checks or {}, "checks"),
        fatigue=None if fatigue is None else FatigueOptions.read(fatigue, "fatigue"),
    )
    if isinstance(structure, Model) and (in_place or not isolation.can_fork()):
        return _in_place(project, allow_damage, progress)
    return solve_project(project, progress)


def run(path: str | Path, progress: Progress = silent) -> Result:
    """Analyse a project file. `Result.write` then writes the output.

    Args:
        path: Of the TOML file.
        progress: Is called with the name of each stage and the share of it that is done.
    """
    return solve_project(load_project(Path(path)), progress)


def solve_project(project: Project, progress: Progress = silent, *, winds: bool = True) -> Result:
    """In a child process, so that a crash is a message and the caller's domain is untouched."""
    isolate = isolation.forked if isinstance(project.structure, Model) else isolation.apart
    return isolate(partial(_solve, project, winds), progress)


def _solve(project: Project, winds: bool, progress: Progress) -> Result:
    with prepared(project, progress) as stage:
        return stage.result(project, winds)


def _in_place(project: Project, allow_damage: bool, progress: Progress) -> Result:
    assert isinstance(project.structure, Model)

    def require_consent(model: Model) -> None:
        if model.behaviour == "inelastic" and not allow_damage:
            raise InputError(
                "allow_damage: this model may be inelastic, and wind solved in place could crack or yield it for good. "
                'Point a project file at your script (type = "script"), or pass allow_damage=True.'
            )

    require_consent(_as_it_stands(project.structure))
    with prepared(project, progress, before_damage=require_consent) as stage:
        result = stage.result(project)
    note = IN_PLACE
    if result.model.behaviour == "inelastic":
        note += " Its materials may have cracked or yielded."
    return replace(result, warnings=(note, *result.warnings))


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
        warnings = [*project.warnings, *_slips(project, used), *seen.warnings]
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
    model, built = _model_of(structure)
    rebuild = structure.build if isinstance(structure, Structure) else None
    used = _settings(project, model, built)
    doubts = diagnoses.check_model(model)
    model, surfaces = bind_surfaces(model, built.surfaces if built else (), project.surfaces)
    progress("Modes", 0)
    solver = None
    try:
        described = model.described if isinstance(model.described, Attachable) else None
        gravity = OwnGravity.read(model, described.gravity, rebuild) if described and described.gravity else None
        model = gravity.before_solving(model) if gravity else model
        solver = Solver.start(model, before_damage=before_damage, rebuild=rebuild, progress=progress)
        if gravity:
            solver.adopt(gravity.after_solving(solver))
        doubts += _add_sections(solver, described)
        modes = solver.modes(project.modes.count)
        model = solver.model
        doubts += gravity.doubts(solver.at_rest, modes) if gravity else []
        doubts += [*solver.rest.remarks, *diagnoses.check_solved(model, modes, solver.at_rest)]
        site = Site(model, modes, surfaces)
        doubts += doubts_about_mass(site)
        seen = Seen.of(site, [*model.warnings, *doubts])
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
    if described and described.sections:
        sections, doubts = bind_sections(solver, described.sections, described.anchors)
    if sections:
        loads = [*model.gravity.values(), Gravity(model.held_loads, np.nan_to_num(solver.at_rest.member_forces))]
        rails = model.rails.lines if model.rails else np.zeros(0, dtype=int)
        solver.adopt(replace(model, sections=sections.with_cuts(model.lengths, model.lines.is_beam, loads, rails)))
    return doubts


def _settings(project: Project, model: Model, built: Built | None) -> list[Setting]:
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


def _slips(project: Project, used: list[Setting]) -> list[str]:
    display = Display(project.output.units)
    doubts = doubts_about(used, display)
    for wind in project.winds:
        doubts += doubts_about_speeds(wind, display)
        doubts += doubts_about(settings(wind, wind, f"wind.{wind.name}"), display, wind)
    return doubts


def _model_of(structure: Model | Structure, behaviour: Behaviour | None = None) -> tuple[Model, Built | None]:
    """Builds a structure in this process's domain, or reads the live model again."""
    if isinstance(structure, Model):
        return _as_it_stands(structure, behaviour), None
    built = structure.build()
    return _with_stated(built.model, structure), built


def _with_stated(model: Model, spec: Spec) -> Model:
    stated = model.stated | ({"damping"} & spec.model_fields_set)
    return replace(model, stated=stated, described=spec if isinstance(spec, Attachable) else None)


def _as_it_stands(snapshot: Model, behaviour: Behaviour | None = None) -> Model:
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
