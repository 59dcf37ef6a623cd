"""A project: a structure, its surfaces and its winds, and the TOML file that holds them."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, TypeVar

from wind2fe.analysis.methods import wind_classes
from wind2fe.checks.fatigue_options import FatigueOptions
from wind2fe.checks.options import CheckOptions, Criteria, ModeOptions
from wind2fe.errors import InputError
from wind2fe.loads.wind import Wind
from wind2fe.model import Model
from wind2fe.schema import Spec, key_of, nearest, read_one_of
from wind2fe.schema.text import user_path
from wind2fe.schema.title_block import TitleBlock
from wind2fe.schema.toml import UnquotedValues, read_toml
from wind2fe.schema.units import System
from wind2fe.structures.base import Structure
from wind2fe.structures.billboard import Billboard
from wind2fe.structures.building import RcBuilding
from wind2fe.structures.script import Script
from wind2fe.surfaces.attachment import Attachment
from wind2fe.surfaces.building import Building
from wind2fe.surfaces.members import Members
from wind2fe.surfaces.panel import Panel
from wind2fe.surfaces.patches import SurfaceSpec
from wind2fe.worksheet.findings import Finding

T = TypeVar("T")
STRUCTURES: tuple[type[Structure], ...] = (Billboard, RcBuilding, Script)
SURFACES: tuple[type[SurfaceSpec], ...] = (Building, Panel, Members, Attachment)
TABLES = ("title", "structure", "surface", "wind", "modes", "checks", "fatigue", "output", "report", "sweep")


class OutputOptions(Spec):
    units: System = "SI"
    """Of the terminal summary, the report, the plots and the CSV tables."""


@dataclass(frozen=True, eq=False)
class Project:
    title: str
    structure: Structure | Model
    surfaces: tuple[SurfaceSpec, ...] = ()
    winds: tuple[Wind, ...] = ()
    modes: ModeOptions = field(default_factory=ModeOptions)
    output: OutputOptions = field(default_factory=OutputOptions)
    findings: tuple[Finding, ...] = ()
    """What reading its file has shown."""
    report: TitleBlock = field(default_factory=TitleBlock)
    source: Path | None = None
    has_sweep: bool = False
    checks: CheckOptions | None = None
    """None without the table."""
    fatigue: FatigueOptions | None = None

    @property
    def criteria(self) -> Criteria:
        return Criteria(self.checks or CheckOptions(), self.modes, self.fatigue)


def encoding_warnings(guesses: Sequence[str], path: Path) -> list[Finding]:
    """`guesses` are what `read_text` says of a file."""
    advice = "Save it as UTF-8 to be sure."
    return [Finding.warning(guess, advice, code="encoding", subject=path.name) for guess in guesses]


def read_project(path: Path) -> tuple[dict[str, Any], Project]:
    """The file's table, and the project in it."""
    try:
        table, guesses = read_toml(path)
    except UnquotedValues as slips:  # with their quotes put in, the file's other errors can be told as well
        try:
            parse_project(slips.table, path, [])
        except InputError as others:
            raise InputError(f"{slips}\n{others}") from None
        raise
    return table, parse_project(table, path, encoding_warnings(guesses, path))


def load_project(path: Path, units: str | None = None, target: str | None = None) -> Project:
    """`units` and `target` replace the file's own."""
    _, project = read_project(path)
    if units:
        project = replace(project, output=OutputOptions.read({"units": units}))
    if target:
        frequency = ModeOptions.read({"target": target}).target
        project = replace(project, modes=project.modes.model_copy(update={"target": frequency}))
    return project


def parse_project(table: Mapping[str, Any], path: Path, findings: Sequence[Finding]) -> Project:
    """All of a file's errors are reported together."""
    errors = []
    tables = {key_of(key): value for key, value in table.items()}

    def attempt(read: Callable[..., T], *arguments: Any) -> list[T]:
        try:
            return [read(*arguments)]
        except InputError as error:
            errors.append(str(error))
            return []

    def named(key: str, read: Callable[[Any, str], T]) -> tuple[T, ...]:
        entries = tables.get(key, {})
        if not isinstance(entries, Mapping) or not all(isinstance(entry, Mapping) for entry in entries.values()):
            errors.append(f"{key}: each needs a name. Head its table [{key}.NAME].")
            return ()
        return tuple(
            spec for name, entry in entries.items() for spec in attempt(read, {**entry, "name": name}, f"{key}.{name}")
        )

    errors += [
        f"{key}: unknown key. {nearest(key, TABLES)}" for key in tables if key not in TABLES and key != "$schema"
    ]
    if len(tables) < len(table):
        errors.append("A table is given twice, in different letter case. Spell its name one way.")
    if not isinstance(title := tables.get("title", path.stem), str | int | float):
        errors.append('title: must be text, such as title = "North sign".')
    if "structure" not in tables:
        errors.append("structure: is missing. Add a [structure] table; `wind2fe new billboard` writes an example.")
    structures = (
        attempt(read_one_of, STRUCTURES, "type", tables["structure"], "structure") if "structure" in tables else []
    )
    surfaces = named("surface", lambda entry, where: read_one_of(SURFACES, "type", entry, where))
    winds = named("wind", lambda entry, where: read_one_of(wind_classes(), "method", entry, where))
    modes = attempt(ModeOptions.read, tables.get("modes", {}), "modes")
    checks = attempt(CheckOptions.read, tables.get("checks", {}), "checks")
    fatigue = attempt(FatigueOptions.read, tables.get("fatigue", {}), "fatigue")
    output = attempt(OutputOptions.read, tables.get("output", {}), "output")
    report = attempt(TitleBlock.read, tables.get("report", {}), "report")
    if errors:
        raise InputError("\n".join(errors))
    structure = structures[0]
    if isinstance(structure, Script):
        structure = structure.model_copy(update={"path": user_path(str(structure.path), path.resolve().parent)})
    return Project(
        str(title),
        structure,
        surfaces,
        winds,
        modes[0],
        output[0],
        tuple(findings),
        report[0],
        path.resolve(),
        "sweep" in tables,
        checks[0] if "checks" in tables else None,
        fatigue[0] if "fatigue" in tables else None,
    )
