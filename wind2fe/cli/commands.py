"""The command line. Each command imports what it needs, so that `--help` is quick."""

import gc
import importlib
import os
import signal
import sys
import warnings
from importlib import resources
from pathlib import Path
from typing import Annotated, Any

import typer

from wind2fe.cli import launch
from wind2fe.errors import AnalysisError, InputError, KeptFiles, Wind2feError, in_ranges, printable, quoted
from wind2fe.version import __version__

app = typer.Typer(
    help="Wind loads on OpenSeesPy frame models. Exit status: 0 done, 1 not analysed, 2 bad input, 3 check failed.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
File = Annotated[Path, typer.Argument(help="A project file (TOML).", show_default=False)]
Out = Annotated[Path | None, typer.Option(help="The output folder.", show_default="vtk_out/<name of FILE>")]
Units = Annotated[str | None, typer.Option(help="SI or US, for what is shown.", show_default="the file's")]


def _print_version(is_asked: bool) -> None:
    if is_asked:
        typer.echo(f"wind2fe {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[bool, typer.Option("--version", callback=_print_version, help="Print the version.")] = False,
) -> None:
    """Those that come before any command."""


def _say(text: object, err: bool = False) -> None:
    typer.echo(printable(text), err=err)


@app.command()
def run(
    file: File,
    out: Out = None,
    units: Units = None,
    open_report: Annotated[bool, typer.Option("--open", help="Then show the report in a browser.")] = False,
    verbose: Annotated[bool, typer.Option("--verbose", "-v", help="Print every table and note.")] = False,
) -> None:
    """Modes, wind loads, responses and every output file."""
    from wind2fe.analysis.chain import solve_project
    from wind2fe.analysis.project import load_project
    from wind2fe.output import terminal

    project = load_project(file, units=units)
    if not project.winds:
        raise InputError("wind: is missing. Add a [wind.NAME] table, or use `wind2fe modes`.")
    with terminal.progress_bar() as progress:

        def meanwhile(task: str, done: float) -> None:
            progress(task, done)
            importlib.import_module("wind2fe.output.files").warm_up()  # slow, and this process only waits

        result = solve_project(project, meanwhile)
        progress("Writing", 0)
        folder = result.write(out or Path("vtk_out") / file.stem)
    terminal.show(result, folder, verbose=verbose)
    if project.has_sweep:
        _say(f"The [sweep] table was not run. For that: wind2fe sweep {quoted(file)}")
    if open_report and not launch.browser(folder / "report.html"):
        _say(f"No browser was found. Open {folder / 'report.html'} by hand.", err=True)
    if result.failures:
        raise AnalysisError(f"{result.failures[0]}. In all, {len(result.failures)} could not be solved.")
    raise typer.Exit(3 if project.checks and not result.passed else 0)


@app.command()
def view(folder: Annotated[Path, typer.Argument(metavar="DIR", help="The output folder of a run.")]) -> None:
    """Open a run's scene in ParaView."""
    raise typer.Exit(launch.paraview(folder))


@app.command()
def inspect(file: File, out: Out = None, units: Units = None) -> None:
    """Say and draw what was read, and what the wind will see. Solves nothing."""
    from wind2fe.analysis import chain
    from wind2fe.output import terminal

    seen = chain.inspect(file, units=units)
    terminal.show_seen(seen, seen.write(out or Path("vtk_out") / file.stem))


@app.command()
def modes(
    file: File,
    target: Annotated[str | None, typer.Option(help='The least first frequency that passes, such as "1 Hz".')] = None,
    out: Annotated[Path | None, typer.Option(help="Also write the mode shapes and a report to this folder.")] = None,
    units: Units = None,
) -> None:
    """The frequency check alone; needs no wind."""
    from wind2fe.analysis.chain import solve_project
    from wind2fe.analysis.project import load_project
    from wind2fe.output import terminal

    with terminal.progress_bar() as progress:
        result = solve_project(load_project(file, units=units, target=target), progress, winds=False)
    if not result.check:
        raise AnalysisError(
            "The model has no mass that can move, so it has no frequencies. Give its nodes or elements mass."
        )
    terminal.show(result, result.write(out) if out else None)
    raise typer.Exit(0 if result.passed else 3)


@app.command()
def size(
    file: File,
    out: Annotated[Path | None, typer.Option(help="The file to write.", show_default="FILE-sized.toml")] = None,
    stress: Annotated[
        str | None, typer.Option(help='In place of the checks, a limit such as "200 MPa" under unfactored wind.')
    ] = None,
    slenderness: Annotated[float, typer.Option(help="The largest D/t of a tube.")] = 100,
    fit: Annotated[bool, typer.Option("--fit", help="Keep the pole inside the panel's depth.")] = False,
) -> None:
    """Write a billboard's project again, with the lightest stock steel that passes."""
    from wind2fe.analysis import sizing
    from wind2fe.output import terminal

    with terminal.progress_bar(in_lines=True) as progress:
        found = sizing.size(file, out or file.with_stem(f"{file.stem}-sized"), stress, slenderness, fit, progress)
    terminal.show_sizing(found, by_stress=stress is not None)
    raise typer.Exit(0 if found.passed else 3)


@app.command()
def new(
    kind: Annotated[str, typer.Argument(help="billboard, building, eurocode, script or sweep.", show_default=False)],
    file: Annotated[Path | None, typer.Argument(help="The file to write.", show_default="KIND.toml")] = None,
) -> None:
    """Write a commented starter file."""
    starters = {entry.name: entry for entry in resources.files(__package__).joinpath("starters").iterdir()}
    kinds = sorted(name.removesuffix(".toml") for name in starters if name.endswith(".toml"))
    if (kind := kind.lower()) not in kinds:
        raise InputError(f'KIND: "{kind}" is not known. Use one of: {", ".join(kinds)}.')
    file = file or Path(f"{kind}.toml")
    files = {file: starters[f"{kind}.toml"]} | (
        {file.with_name("frame.py"): starters["frame.py.txt"]} if kind == "script" else {}
    )
    if taken := [str(path) for path in files if path.exists()]:
        raise InputError(f"FILE: {taken[0]} exists already. Move it, or give another name or folder.")
    try:
        for path, starter in files.items():
            path.write_bytes(starter.read_bytes())
    except OSError as error:
        raise InputError(f"FILE: cannot write {error.filename} ({error.strerror}).") from None
    command = f"wind2fe {'sweep' if kind == 'sweep' else 'run'} {quoted(file)}"
    _say(f"Wrote {' and '.join(map(str, files))}. Next: {command}")


@app.command()
def sweep(
    file: File,
    out: Out = None,
    workers: Annotated[
        int | None, typer.Option(min=1, help="Local processes.", show_default="one for each core")
    ] = None,
    scheduler: Annotated[str | None, typer.Option(help="The address of a Dask scheduler to run on instead.")] = None,
) -> None:
    """Run the variations of the file's [sweep] table into one table. Run it again to resume."""
    from wind2fe.checks.plausible import IMPLAUSIBLE
    from wind2fe.output import terminal
    from wind2fe.sweeps.rows import plan_sweep
    from wind2fe.sweeps.runner import run_plan
    from wind2fe.worksheet.findings import texts

    folder = out or Path("vtk_out") / file.stem
    plan = plan_sweep(file)
    for line in plan.in_words():
        _say(line)
    on_rows = [finding for findings in plan.row_findings for finding in findings]
    for warning in dict.fromkeys(texts([*plan.findings, *on_rows], "warning")):
        _say(f"Warning: {warning}")
    with terminal.progress_bar() as progress:
        rows = run_plan(plan, folder, workers, scheduler, progress)
    failed = [(number, row.error) for number, row in enumerate(rows, start=1) if row.error]
    for number, error in failed[:10]:
        _say(f"Row {number} failed: {error}", err=True)
    slips = {finding.text: None for row in rows for finding in row.findings if finding.code == IMPLAUSIBLE}
    for warning in list(slips)[:10]:  # the others are in the table
        _say(f"Warning: {warning}")
    reused = sum(row.reused for row in rows)
    warned = sum(bool(row.warnings) for row in rows)
    typer.echo(f"{len(rows)} rows: {len(failed)} failed, {warned} with warnings, {reused} kept from before.")
    if failing := [number for number, row in enumerate(rows, start=1) if row.passed is False]:
        _say(f"Some check fails in {'row' if len(failing) == 1 else 'rows'} {in_ranges(failing)}.")
    _say(f"Wrote {folder / 'sweep.csv'}")
    raise typer.Exit(1 if failed else 0)


@app.command()
def schema() -> None:
    """Print the JSON Schema of project files, for an editor."""
    from wind2fe.cli.json_schema import project_schema

    typer.echo(project_schema())


def _tell_of_kept_files() -> None:
    """As a plain line, where Python would show its own source."""
    usual = warnings.showwarning

    def show(message: Any, category: type[Warning], *place: Any) -> None:
        return _say(message) if category is KeptFiles else usual(message, category, *place)

    warnings.simplefilter("always", KeptFiles)
    warnings.showwarning = show  # type: ignore[assignment]


def main() -> None:
    _tell_of_kept_files()
    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))  # so that half-written output is removed
    gc.set_threshold(100_000)  # imports and plots make many small objects, and little garbage
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):  # a console that lacks a letter must not end the run
            stream.reconfigure(errors="replace")
    try:
        app()
    except Wind2feError as error:
        _say(error, err=True)
        sys.exit(2 if isinstance(error, InputError) else 1)
    except Exception as error:
        if os.environ.get("WIND2FE_DEBUG"):
            raise
        _say(f"wind2fe failed: {type(error).__name__}: {error}\nSet WIND2FE_DEBUG=1 to see where.", err=True)
        sys.exit(1)
    finally:
        gc.freeze()  # or Python would sweep them all as it exits
