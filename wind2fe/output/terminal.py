"""The summary and the progress bar of the command line."""

import contextlib
import textwrap
from collections.abc import Iterator
from pathlib import Path

from rich import box
from rich.console import Console
from rich.progress import BarColumn, TaskProgressColumn, TextColumn, TimeElapsedColumn
from rich.progress import Progress as Bar
from rich.table import Table as Grid
from rich.text import Text

from wind2fe.engine.domain import LARGE
from wind2fe.engine.isolation import Progress
from wind2fe.output.tables import Table, overview, settings_table
from wind2fe.results import Result
from wind2fe.results.seen import Seen
from wind2fe.schema.units import Display


@contextlib.contextmanager
def progress_bar() -> Iterator[Progress]:
    """It has no thread of its own, so that the process can still fork."""
    console = Console(stderr=True)
    columns = TextColumn("{task.description}", markup=False), BarColumn(), TaskProgressColumn(), TimeElapsedColumn()
    with Bar(*columns, console=console, transient=True, auto_refresh=False, disable=not console.is_terminal) as bar:
        task = bar.add_task("", total=1)
        yield lambda name, done: bar.update(task, description=name, completed=done, refresh=True)


def _console() -> Console:
    console = Console(markup=False, highlight=False, emoji=False)
    return console if console.is_terminal else Console(markup=False, highlight=False, emoji=False, width=120)


def show_seen(seen: Seen, folder: Path) -> None:
    console = _console()
    model = seen.model
    console.print(seen.title, style="bold")
    console.print(f"{len(model.tags)} nodes, {model.element_count} elements, in {model.units.name}.")
    if model.taken:
        console.print(f"The model was taken {model.taken}.")
    for line in [*seen.summary(), "", *seen.details(), ""]:
        console.print(line, soft_wrap=True)
    for warning in seen.warnings:
        console.print(f"Warning: {warning}", style="yellow", soft_wrap=True)
    console.print(f"Drew it in {folder / 'inspect.png'}.", soft_wrap=True)


def show(result: Result, folder: Path | None) -> None:
    console = _console()
    model = result.model
    console.print(result.title, style="bold")
    for line in result.seen.summary():
        console.print(line, soft_wrap=True)
    console.print(f"{len(model.tags)} nodes, {model.element_count} elements, {model.behaviour}.")
    if model.taken:
        console.print(f"The model was taken {model.taken}.")
    if model.masses:
        defaults = [one for one in result.settings if one.is_default and one.key.startswith("structure.")]
        rows = settings_table("", defaults, Display(result.units)).rows
        text = "; ".join(f"{key.removeprefix('structure.')}\0{value.replace(' ', chr(0))}" for key, value, _ in rows)
        console.print(textwrap.fill(f"Defaults used: {text}.", console.width).replace("\0", " "), style="dim")
    for table in overview(result):
        _print(console, table)
    console.print()
    for warning in result.warnings:
        console.print(f"Warning: {warning}", style="yellow", soft_wrap=True)
    if result.engine.startswith("3.7") and model.dofs.sum() > LARGE:
        console.print("A model this large solves faster on Python 3.12 or later, with OpenSeesPy 3.8.", style="dim")
    if folder:
        console.print(
            f"Wrote {folder}. Open report.html, or run: paraview --script={folder / 'view.py'}", soft_wrap=True
        )


def _print(console: Console, table: Table) -> None:
    console.print(f"\n{table.title}", style="bold")
    grid = Grid(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for index, heading in enumerate(table.headings):
        grid.add_column(Text(heading), justify="right" if index in table.numeric else "left", overflow="fold")
    for row in table.rows:
        grid.add_row(*map(Text, row))
    if table.rows:
        console.print(grid)
    for note in table.notes:
        console.print(note, soft_wrap=True)
