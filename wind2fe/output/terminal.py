"""The summary and the progress bar of the command line."""

import contextlib
import math
import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from rich import box
from rich.console import Console, JustifyMethod
from rich.progress import BarColumn, TaskProgressColumn, TextColumn, TimeElapsedColumn
from rich.progress import Progress as Bar
from rich.table import Table as Grid
from rich.text import Text

from wind2fe.analysis.sizing import Sizing
from wind2fe.engine.domain import is_large
from wind2fe.engine.isolation import Progress
from wind2fe.errors import printable, quoted
from wind2fe.output import answer, tables
from wind2fe.output.dynamics import fatigue_tables
from wind2fe.output.inputs import setting_text
from wind2fe.output.table import Table
from wind2fe.output.verdict import overall_table
from wind2fe.results import Result
from wind2fe.results.seen import Seen
from wind2fe.schema.units import Display
from wind2fe.structures.billboard import POLE_TOO_WIDE

PIPED_WIDTH = 120


@contextlib.contextmanager
def progress_bar(*, in_lines: bool = False) -> Iterator[Progress]:
    """It has no thread of its own, so that the process can still fork. `in_lines` keeps a log informed too."""
    console = Console(stderr=True)
    if in_lines and not console.is_terminal:
        yield lambda name, _: console.print(printable(name), markup=False, highlight=False)
        return
    columns = TextColumn("{task.description}", markup=False), BarColumn(), TaskProgressColumn(), TimeElapsedColumn()
    with Bar(*columns, console=console, transient=True, auto_refresh=False, disable=not console.is_terminal) as bar:
        task = bar.add_task("", total=1)
        yield lambda name, done: bar.update(task, description=printable(name), completed=done, refresh=True)


class Terminal:
    """Prints text as text: no markup, and no control character of a user's."""

    def __init__(self) -> None:
        self.console = Console(markup=False, highlight=False, emoji=False)
        if not self.console.is_terminal:
            self.console.width = PIPED_WIDTH

    def say(self, line: str = "", style: str | None = None) -> None:
        self.console.print(printable(line), style=style, soft_wrap=True)

    def warn(self, warnings: Sequence[str]) -> None:
        for warning in warnings:
            self.say(f"Warning: {warning}", "yellow")

    def note(self, notes: Sequence[str]) -> None:
        for note in notes:
            self.say(f"Note: {note}")

    def table(self, table: Table) -> None:
        self.say()
        if table.title:
            self.say(table.title, "bold")
        grid = Grid(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
        for index, heading in enumerate(table.headings):
            justify: JustifyMethod = "right" if index in table.numeric else "left"
            grid.add_column(Text(printable(heading)), justify=justify, overflow="fold")
        for row in table.rows:
            grid.add_row(*(Text(printable(cell)) for cell in row))
        if table.rows:
            self.console.print(grid)
        for note in table.notes:
            self.say(note)


def show_seen(seen: Seen, folder: Path) -> None:
    terminal = Terminal()
    model = seen.model
    terminal.say(seen.title, "bold")
    terminal.say(f"{len(model.tags)} nodes, {model.element_count} elements, in {model.units.name}.")
    if model.taken:
        terminal.say(f"The model was taken {model.taken}.")
    for line in [*seen.summary(), "", *seen.details(), ""]:
        terminal.say(line)
    terminal.warn(seen.warnings)
    terminal.note(seen.notes)
    terminal.say(f"Drew it in {folder / 'inspect.png'}.")


def show(result: Result, folder: Path | None, *, verbose: bool = False) -> None:
    """The verdict first, and then what it rests on: on one screen, unless `verbose`."""
    terminal = Terminal()
    terminal.say(result.title, "bold")
    if result.winds:
        terminal.say(str(result.verdict), _colour_of(result))
    for line in answer.structures_in_words(result):
        terminal.say(line)
    if verbose or not result.winds:
        _show_in_full(result, terminal)
    else:
        _show_in_brief(result, terminal)
    if folder:
        terminal.say(f"Wrote {folder}. Open report.html. For the scene, run: wind2fe view {quoted(folder)}")
        terminal.say(f"or: paraview --script={quoted(folder / 'view.py')}")


def _colour_of(result: Result) -> str:
    if not result.passed:
        return "bold red"
    return "bold green" if result.verdict.covers_strength else "bold"


def _show_in_brief(result: Result, terminal: Terminal) -> None:
    display = Display(result.units)
    terminal.table(replace(overall_table(result, in_full=False), title=""))
    for name, part in result.by_structure.items():
        terminal.table(replace(answer.brief_table(part, display), title=name))
    terminal.say()
    for wind in result.winds.values():
        terminal.say(f"Wind {wind.name}: {answer.wind_in_words(wind, display)}.")
    terminal.warn(result.warnings)
    count = len(result.notes)
    notes = f"{count} {'note' if count == 1 else 'notes'}, " if count else ""
    terminal.say(f"The report, or --verbose, gives {notes}the clauses, and all that is not checked.", "dim")


def _show_in_full(result: Result, terminal: Terminal) -> None:
    model = result.model
    for table in tables.overview(result):
        terminal.table(table)
    if result.findings:
        terminal.say()
        terminal.warn(result.warnings)
        terminal.note(result.notes)
    for table in tables.background(result):
        terminal.table(table)
    terminal.say()
    terminal.say(f"{len(model.tags)} nodes, {model.element_count} elements, {model.behaviour}.")
    if model.taken:
        terminal.say(f"The model was taken {model.taken}.")
    if result.engine.startswith("3.7") and is_large(model):
        terminal.say("A model this large solves faster on Python 3.12 or later, with OpenSeesPy 3.8.", "dim")
    if model.masses:
        terminal.say(_defaults(result, terminal.console.width), "dim")


def show_sizing(sizing: Sizing, *, by_stress: bool) -> None:
    terminal = Terminal()
    result = sizing.result
    display = Display(result.units)
    stock = Display(sizing.system)
    terminal.say(result.title, "bold")
    rows = []
    for name, ratio in sizing.ratios.items():
        size = " × ".join(f"{one * stock.scale('mm'):.5g}" for one in sizing.sizes.get(name, ()))
        rows.append([name, size, f"{ratio:.3f}", "FAILS" if ratio > 1 else ""])
    aim = "meet the stress limit" if by_stress else "pass"
    title = f"The lightest stock sizes that {aim}" if sizing.passed else "The nearest stock sizes"
    headings = ["", stock.heading("Size", "mm"), "Stress over its limit" if by_stress else "Ratio", ""]
    before = f" (was {display.text(sizing.given_mass, 'kg')})" if sizing.given_mass else ""
    steel = f"Steel: {display.text(sizing.mass, 'kg')}{before}."
    note = f"{steel} Governed by: {sizing.governed_by}. {sizing.analyses} analyses."
    terminal.table(Table(title, headings, rows, range(2, 3), [note] * math.isfinite(sizing.mass)))
    for table in [overall_table(result), *fatigue_tables(result)]:
        terminal.table(table)
    if by_stress:
        terminal.say("The sizes meet the stress limit alone. These checks did not choose them.")
    terminal.say()
    terminal.warn(result.warnings)
    if any(finding.code == POLE_TOO_WIDE for finding in result.findings):
        terminal.say("To keep the pole inside the panel, add --fit.")
    if sizing.file:
        terminal.say(f"Wrote {sizing.file}. Next: wind2fe run {quoted(sizing.file)}")
    else:
        failing = [name for name, ratio in sizing.ratios.items() if ratio > 1]
        cure = (
            "Give more or larger anchors"
            if all("anchors" in one for one in failing)
            else "Change the structure, or the limit"
        )
        terminal.say(f"Nothing passes: {', '.join(failing)} still over the limit. {cure}. No file was written.", "red")


def _defaults(result: Result, width: int) -> str:
    display = Display(result.units)
    items = [
        f"{one.key.removeprefix('structure.')} {setting_text(one, display)}".replace(" ", "\0")  # kept on one line
        for one in result.settings
        if one.is_default and one.key.startswith("structure.")
    ]
    return textwrap.fill(f"Defaults used: {'; '.join(items)}.", width).replace("\0", " ")
