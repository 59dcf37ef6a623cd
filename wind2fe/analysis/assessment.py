"""Takes one structure through all of a project's winds and checks, to its verdict."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace

from wind2fe.analysis.project import Project
from wind2fe.analysis.solution import WindSolution, solve_wind
from wind2fe.checks.catalogue import checks_of
from wind2fe.checks.coverage import find_gaps
from wind2fe.checks.frequency import FrequencyCheck, check_frequencies
from wind2fe.checks.inventory import inventory
from wind2fe.checks.solved import PreparedStructure
from wind2fe.checks.verdict import Verdict
from wind2fe.engine.interface import StructureSolver
from wind2fe.errors import InputError, Wind2feError
from wind2fe.loads.site import Site
from wind2fe.results.seen import Seen
from wind2fe.schema.units import Display
from wind2fe.worksheet.findings import Finding
from wind2fe.worksheet.steps import Sheet

UsedKeys = Mapping[str, set[tuple[str, str]]]
"""By the name of each wind that is to be solved: the keys that have acted under it, on any structure."""


@dataclass(frozen=True, eq=False)
class Assessment:
    site: Site
    frequency_check: FrequencyCheck | None
    solutions: dict[str, WindSolution]
    """By the name of the wind."""
    verdict: Verdict
    findings_of_checks: tuple[Finding, ...]
    """Of those that are made once, and so belong to no wind."""

    @property
    def findings(self) -> list[Finding]:
        by_wind = [(name, finding) for name, solved in self.solutions.items() for finding in solved.sheet.findings]
        return [*(finding.under(name) for name, finding in by_wind), *self.findings_of_checks]


def assess(seen: Seen, solver: StructureSolver, project: Project, used_keys: UsedKeys | None) -> Assessment:
    """Without `used_keys`, this is the frequency check before design, which takes only the winds' speeds."""
    site = seen.site
    display = Display(project.output.units)
    structure = PreparedStructure(
        site=site,
        solver=solver,
        criteria=project.criteria,
        winds=project.winds,
        are_winds_solved=used_keys is not None,
        unloaded=[tag for mismatch in seen.findings if mismatch.kind == "unloaded" for tag in mismatch.elements],
        display=display,
    )
    solutions = {}
    for wind in project.winds:
        if used_keys and wind.name in used_keys:
            solver.progress(f"Wind {wind.name}", 0)
            with _blaming(f"wind.{wind.name}"):
                solutions[wind.name] = solve_wind(wind, structure, Sheet(used=used_keys[wind.name]))
    if site.model.behaviour != solver.model.behaviour:  # the wind has shown it not to be linear
        structure = replace(structure, site=replace(site, model=solver.model))

    checks = (*(check for solved in solutions.values() for check in solved.checks), *checks_of(structure))
    is_in_balance = not any(solved.envelopes.failures for solved in solutions.values())
    verdict = Verdict(checks, find_gaps(inventory(structure), checks), is_in_balance)
    frequency_check = check_frequencies(structure)
    return Assessment(structure.site, frequency_check, solutions, verdict, tuple(structure.sheet.findings))


@contextmanager
def _blaming(table: str) -> Iterator[None]:
    """Puts a table's name before the key that an error blames."""
    try:
        yield
    except Wind2feError as error:
        raise type(error)(f"{table}{'.' if isinstance(error, InputError) else ': '}{error}") from None
