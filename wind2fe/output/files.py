"""Writes a result's whole output folder."""

from collections.abc import Callable
from functools import cache, partial
from pathlib import Path
from typing import Any

from wind2fe.engine.isolation import share
from wind2fe.output import csv_files, exports, plots, vtk
from wind2fe.output.drawing import new_figure, plot_style, png
from wind2fe.output.folder import file_names, staged
from wind2fe.output.json_file import write_json
from wind2fe.output.paraview import write_views
from wind2fe.output.report import report_html, report_template
from wind2fe.results import Result, WindResult

Winds = dict[str, WindResult]
"""By the name of each one's folder."""


@cache
def warm_up() -> None:
    """Loads the fonts and the page. A process that only waits for an analysis can do that meanwhile."""
    with plot_style():
        png(new_figure(1, 1, 1.0)[0])
    report_template()


def write_all(result: Result, target: Path) -> Path:
    with staged(target, ".wind2fe-files.json", result.source or result.title, has_winds=bool(result.winds)) as folder:
        winds = dict(zip(file_names(result.winds, "wind-"), result.winds.values(), strict=True))
        for name in winds:
            (folder / name).mkdir()
        figures = [partial(_saved, partial(plots.model_plots, result), folder)]
        figures += [
            partial(_saved, partial(plots.wind_plots, result, wind), folder / name) for name, wind in winds.items()
        ]
        longest_first = sorted(winds, key=lambda name: -len(winds[name].buffeting))
        tables = [partial(_write_tables, result, winds[name], folder / name) for name in longest_first]
        others: list[Callable[[], None]] = [
            *tables,
            partial(_write_summaries, result, folder),
            *_vtk_tasks(result, winds, folder, target),
        ]
        tasks: list[Callable[[], Any]] = [*figures, *others]
        done = share(tasks)
        page = report_html(result, done[0], dict(zip(result.winds, done[1:], strict=False)))
        (folder / "report.html").write_text(page, encoding="utf-8", errors="replace")
    return target


def _vtk_tasks(result: Result, winds: Winds, folder: Path, target: Path) -> list[Callable[[], None]]:
    series = []
    tasks: list[Callable[[], None]] = []
    for name, wind in winds.items():
        cases, *animations = vtk.wind_series(result.site, wind, name)
        series += [cases, *animations]
        for kind, envelope in wind.envelopes.items():
            path = folder / name / f"envelope_{kind}.vtu"
            tasks.append(partial(vtk.write_envelope, cases.meshes[0], wind, envelope, path))
    if result.modes:
        series.append(vtk.modes_series(result.site, result.modes))
    if series:
        tasks.insert(0, partial(write_views, result, series, folder, target))
    return tasks + [task for one in series for task in one.tasks(folder)]


def _write_tables(result: Result, wind: WindResult, folder: Path) -> None:
    exports.write_loads(result.model, wind, folder)
    csv_files.write_wind_tables(result, wind, folder)


def _saved(draw: Callable[[], list[plots.Plot]], folder: Path) -> list[plots.Plot]:
    figures = draw()
    for plot in figures:
        (folder / f"{plot.name}.png").write_bytes(plot.image)
    return figures


def _write_summaries(result: Result, folder: Path) -> None:
    write_json(result, folder / "results.json")
    if len(result.winds) > 1:
        csv_files.write_comparison(result, folder / "comparison.csv")
