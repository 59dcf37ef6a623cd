"""Prepares each of a model's separate structures as if it had a model of its own."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from wind2fe.analysis.own_gravity import OwnGravity
from wind2fe.analysis.project import Project
from wind2fe.checks.plausible import out_of_proportion
from wind2fe.engine.interface import StructureSolver
from wind2fe.engine.portion_solver import PortionSolver
from wind2fe.engine.solver import Solver
from wind2fe.errors import Wind2feError
from wind2fe.loads.site import Site
from wind2fe.model import Model, diagnoses
from wind2fe.model.coarse_mesh import findings_on_mesh
from wind2fe.model.ground import GUESSED, SPREAD
from wind2fe.model.portion import Portion
from wind2fe.results.seen import Seen, audit_site
from wind2fe.schema.units import Display
from wind2fe.surfaces.binding import bind_surfaces
from wind2fe.surfaces.separation import Separate
from wind2fe.worksheet.findings import Finding


@dataclass(frozen=True, eq=False)
class SeparateStructure:
    name: str
    piece_names: dict[str, str]
    """By surface: what this structure's piece of it is called in the whole model."""
    portion: Portion
    site: Site
    solver: StructureSolver
    seen: Seen


def prepare_separately(
    found: Sequence[Separate], solver: Solver, project: Project, gravity: OwnGravity | None
) -> tuple[SeparateStructure, ...]:
    structures = []
    for separate in found:
        try:
            structures.append(_prepare(separate, solver, project, gravity))
        except Wind2feError as error:
            raise type(error)(f'{error} That is in the structure "{separate.name}".') from None
    return tuple(structures)


def _prepare(separate: Separate, whole: Solver, project: Project, gravity: OwnGravity | None) -> SeparateStructure:
    portion = Portion(whole.model, separate.nodes)
    specs = [spec for spec in project.surfaces if spec.title in separate.surfaces]
    model, surfaces = bind_surfaces(portion.model, (), specs)
    solver = PortionSolver(whole, portion, model)
    site = Site(model, solver.modes(project.modes.count), surfaces)
    findings = [*model.findings, *_above_the_others(model, whole.model), *findings_on(site, solver, project, gravity)]
    seen = Seen.of(site, audit_site(site), findings)
    return SeparateStructure(separate.name, separate.surfaces, portion, site, solver, seen)


def findings_on(site: Site, solver: StructureSolver, project: Project, gravity: OwnGravity | None) -> list[Finding]:
    """What shows of one structure once it stands at rest and has its modes."""
    return [
        *(gravity.findings(solver.at_rest, site.modes) if gravity else []),
        *diagnoses.check_solved(site.model, site.modes, solver.at_rest),
        *(findings_on_mesh(site.modes) if site.modes else []),
        *out_of_proportion(site, Display(project.output.units)),
    ]


def _above_the_others(model: Model, whole: Model) -> list[Finding]:
    rise = float(whole.frame.height(model.frame.origin))
    if rise <= SPREAD * model.height:
        return []
    fact = f"Its supports lie {rise:.3g} m above those of another structure, and its ground is taken at its own."
    return [Finding.warning(fact, "If it stands on a roof, give ground.", code=GUESSED, subject="ground")]


def seen_together(seen: Seen, structures: Sequence[SeparateStructure], on_whole: Sequence[Finding]) -> Seen:
    """The whole model's `seen`, with each structure's own findings in place of those that take it as one."""
    findings = [finding for finding in on_whole if finding.code != GUESSED]
    for structure in structures:
        own = structure.seen.on_model if seen.findings else structure.seen.warnings_and_notes
        findings += [of_structure(finding, structure, structures) for finding in own]
    return replace(seen, on_model=tuple(findings))


def of_structure(finding: Finding, structure: SeparateStructure, every: Sequence[SeparateStructure]) -> Finding:
    return replace(finding, structures=(structure.name,)) if len(every) > 1 else finding
