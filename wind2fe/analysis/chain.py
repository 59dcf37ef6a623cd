"""What an analyst calls: attach, inspect, analyze and run. Each chooses a process for the work of `stage`."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from wind2fe.analysis.own_gravity import require_patterns
from wind2fe.analysis.own_sections import lines_of
from wind2fe.analysis.project import OutputOptions, Project, load_project
from wind2fe.analysis.stage import Stage as Stage  # the first release had it here
from wind2fe.analysis.stage import as_it_stands, likely_slips, model_of, prepared, structure_settings, with_stated
from wind2fe.checks.fatigue_options import FatigueOptions
from wind2fe.checks.options import CheckOptions, ModeOptions
from wind2fe.engine import isolation
from wind2fe.engine.isolation import Progress, silent
from wind2fe.errors import AnalysisError, InputError
from wind2fe.loads.site import Site
from wind2fe.loads.wind import Wind
from wind2fe.model import Model, diagnoses
from wind2fe.results import Result
from wind2fe.results.seen import Seen, audit_site
from wind2fe.schema.title_block import TitleBlock
from wind2fe.structures.base import Structure
from wind2fe.structures.script import Attachable
from wind2fe.surfaces.binding import bind_surfaces
from wind2fe.surfaces.patches import SurfaceSpec
from wind2fe.surfaces.separation import find_separate, note_on
from wind2fe.worksheet.findings import Finding

Item = SurfaceSpec | Wind
IN_PLACE = Finding.warning(
    "The model was analysed in place. Its analysis settings are gone, its recorders have extra rows, and no pattern is "
    "current.",
    "Define the analysis again, and start a new pattern before any load.",
    code="in-place",
    subject="model",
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
    model = with_stated(spec.read_domain("not examined"), spec)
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
    model, built = model_of(project.structure, "not examined")
    slips = likely_slips(project, structure_settings(project, model, built))
    findings = [*project.findings, *slips, *model.findings]
    try:
        findings += diagnoses.check_model(model)
    except AnalysisError as error:  # a model that cannot be solved is the more worth looking at
        findings.append(Finding.warning(str(error), "It cannot be run until then.", code="unsolvable", subject="model"))
    if isinstance(model.described, Attachable):
        lines_of(model, model.described.sections)
        if model.described.gravity:
            require_patterns(model.described.gravity)
    model, surfaces = bind_surfaces(model, built.surfaces if built else (), project.surfaces)
    if not surfaces:
        fact = "There is no surface, so the wind has nothing to act on."
        findings.append(Finding.warning(fact, "Add a building, panel or members.", code="no-surface", subject="model"))
    findings += note_on(find_separate(model, surfaces))
    site = Site(model, None, surfaces)
    seen = Seen.of(site, audit_site(site), findings)
    return replace(seen, title=project.title, units=project.output.units, source=project.source)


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

    require_consent(as_it_stands(project.structure))
    with prepared(project, progress, before_damage=require_consent) as stage:
        result = stage.result(project)
    finding = IN_PLACE
    if result.model.behaviour == "inelastic":
        finding = replace(finding, fact=f"{finding.fact} Its materials may have cracked or yielded.")
    return replace(result, findings=(finding, *result.findings))
