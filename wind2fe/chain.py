"""The one road: structure → model → modes → surfaces → winds → results."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from wind2fe import diagnoses
from wind2fe.engine import isolation, opensees, reader
from wind2fe.engine.isolation import Progress, silent
from wind2fe.engine.solver import Solver
from wind2fe.errors import AnalysisError, InputError, Wind2feError
from wind2fe.frequency_check import ModeOptions, check_frequencies
from wind2fe.model import Model
from wind2fe.project import OutputOptions, Project, load_project
from wind2fe.response import Response
from wind2fe.results import Result
from wind2fe.schema import Setting, settings
from wind2fe.site import Site
from wind2fe.solution import solve_wind
from wind2fe.steps import Sheet
from wind2fe.structures.base import Built, Structure
from wind2fe.structures.script import Attachable
from wind2fe.surfaces.building import BuildingEnvelope
from wind2fe.surfaces.patches import Surface, SurfaceSpec
from wind2fe.wind import Wind

Item = SurfaceSpec | Wind
IN_PLACE = (
    "The model was analysed in place. Its analysis settings are gone, its recorders have extra rows, and no pattern is "
    "current: define the analysis again, and start a new pattern before any load."
)


def attach(units: str, up: str | None = None, damping: float | str = 0.02, ground: Any = None) -> Model:
    """A snapshot of the live OpenSeesPy model. `units` is a force and a length, such as "kN-m"."""
    model = Attachable.read({"units": units, "up": up, "damping": damping, "ground": ground}).read_domain(
        "not examined"
    )
    diagnoses.check_model(model)
    return model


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
) -> Result:
    """Modes, and the response to each wind. `items` are surfaces and winds, in any order; with no wind, modes only.

    An attached model is copied by a fork and stays as it was. Where there is no fork, or with `in_place`, it is solved
    itself, and an inelastic one only with `allow_damage`.
    """
    flat = [one for item in items for one in ([item] if isinstance(item, Item | str) else item)]
    if not isinstance(structure, Model | Structure) or not all(isinstance(item, Item) for item in flat):
        raise InputError("analyze: give a model from attach() or a structure first, then surfaces and winds.")
    winds = tuple(item.model_copy(update={"name": item.name or item.method}) for item in flat if isinstance(item, Wind))
    options = ModeOptions.read({"count": modes, "target": target}, "modes"), OutputOptions.read({"units": units})
    project = Project(title, structure, tuple(item for item in flat if isinstance(item, SurfaceSpec)), winds, *options)
    if isinstance(structure, Model) and (in_place or not isolation.can_fork()):
        return _in_place(project, allow_damage, progress)
    return solve_project(project, progress)


def run(path: str | Path, progress: Progress = silent) -> Result:
    """Analyse a project file. `Result.write` then writes the output."""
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
    inelastic = _as_it_stands(project.structure).behaviour == "inelastic"
    if inelastic and not allow_damage:
        raise InputError(
            "allow_damage: this model may be inelastic, and wind solved in place could crack or yield it for good. "
            'Point a project file at your script (type = "script"), or pass allow_damage=True.'
        )
    notes = (IN_PLACE + " Its materials may have cracked or yielded." * inelastic,)
    with prepared(project, progress, in_place=True) as stage:
        return stage.result(replace(project, warnings=notes))


@dataclass(frozen=True, eq=False)
class Stage:
    """A model with its modes and surfaces, ready for any number of winds."""

    site: Site
    solver: Solver
    warnings: tuple[str, ...]
    settings: tuple[Setting, ...]
    sources: tuple[Path, ...]

    def result(self, project: Project, winds: bool = True) -> Result:
        site, solved, warnings, used = self.site, {}, [*project.warnings, *self.warnings], list(self.settings)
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
                solved[wind.name] = solve_wind(wind, site, self.solver, sheet)
            warnings += [f"{wind.name}: {warning}" for warning in sheet.warnings]
            used += settings(wind, wind, f"wind.{wind.name}")
        check = check_frequencies(site, site.modes, project.modes, project.winds) if site.modes else None
        if check and solved:
            warnings += [remark for remark in check.remarks if remark.startswith("FAIL") or "can lock in" in remark]
        return Result(
            project.title, site, check, solved, tuple(warnings), tuple(used), project.output.units, opensees.version()
        )


@contextmanager
def prepared(project: Project, progress: Progress = silent, *, in_place: bool = False) -> Iterator[Stage]:
    """Works on this process's own domain."""
    progress("Model", 0)
    structure, used = project.structure, list[Setting]()
    built: Built | None = None
    rebuild: Callable[[], object] | None = None
    if isinstance(structure, Structure):
        built, rebuild = structure.build(), structure.build
        model, used = built.model, list(settings(built.used, structure, "structure"))
    else:
        model = _as_it_stands(structure)
        given = {"units": model.units.name, "up": model.up, "damping": model.damping}
        used = [Setting(f"structure.{key}", value, "", False) for key, value in given.items()]
    warnings = [*model.warnings, *diagnoses.check_model(model)]
    surfaces = _surfaces(model, built.surfaces if built else (), project.surfaces)
    used += [setting for spec in project.surfaces for setting in settings(spec, spec, f"surface.{spec.title}")]
    progress("Modes", 0)
    solver = Solver(model, in_place=in_place, rebuild=rebuild, progress=progress)
    try:
        solver.start()
        modes = solver.modes(project.modes.count)
        warnings += [*solver.remarks, *diagnoses.check_solved(solver.model, modes, Response(model, solver.rest))]
        warnings += [warning for surface in surfaces for warning in surface.warnings]
        yield Stage(
            Site(solver.model, modes, surfaces), solver, tuple(warnings), tuple(used), built.sources if built else ()
        )
    except AnalysisError as error:  # a doubt about the model may be the cause
        raise AnalysisError("\n".join([str(error), *warnings])) from None
    finally:
        if in_place:
            solver.finish()


def _as_it_stands(snapshot: Model) -> Model:
    """The live model, which may have gained mass or gravity since it was attached, but must be the same structure."""
    model = reader.read_model(
        snapshot.units, snapshot.up, snapshot.damping, float(snapshot.frame.origin @ snapshot.frame.up)
    )
    if not (np.array_equal(model.tags, snapshot.tags) and np.allclose(model.xyz, snapshot.xyz)):
        raise AnalysisError("The live OpenSees model has changed its nodes since it was attached. Call attach() again.")
    return model


def _surfaces(model: Model, own: Iterable[Surface], specs: Iterable[SurfaceSpec]) -> tuple[Surface, ...]:
    surfaces, errors = list(own), []
    for spec in specs:
        try:
            with _blaming(f"surface.{spec.title}"):
                if spec.title in [surface.name for surface in surfaces] or spec.title == "inertia":
                    raise InputError(f'name: "{spec.title}" is in use. Give this surface another name.')
                surfaces.append(spec.bind(model))
        except InputError as error:
            errors.append(str(error))
    if sum(isinstance(surface, BuildingEnvelope) for surface in surfaces) > 1:
        errors.append("surface: the model would have two building envelopes, and twice the wind. Remove one.")
    if errors:
        raise InputError("\n".join(errors))
    return tuple(surfaces)


@contextmanager
def _blaming(table: str) -> Iterator[None]:
    """Puts a table's name before the key that an error blames."""
    try:
        yield
    except Wind2feError as error:
        raise type(error)(f"{table}{'.' if isinstance(error, InputError) else ': '}{error}") from None
