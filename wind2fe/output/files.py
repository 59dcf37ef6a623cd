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
from wind2fe.output.report import Pictures, report_html, report_template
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
        figures = _figure_tasks(result, list(winds), folder)
        longest_first = sorted(winds, key=lambda name: -len(winds[name].buffeting))
        tables = [partial(_write_tables, result, winds[name], folder / name) for name in longest_first]
        others: list[Callable[[], None]] = [
            *tables,
            partial(_write_summaries, result, folder),
            *_vtk_tasks(result, winds, folder, target),
        ]
        tasks: list[Callable[[], Any]] = [*figures.values(), *others]
        drawn = dict(zip(figures, share(tasks), strict=False))
        by_structure = {
            name: Pictures(drawn[name, None], {wind: drawn[name, wind] for wind in result.winds})
            for name in result.by_structure
        }
        page = report_html(result, drawn["", None], by_structure)
        (folder / "report.html").write_text(page, encoding="utf-8", errors="replace")
    return target


def _figure_tasks(
    result: Result, wind_folders: list[str], folder: Path
) -> dict[tuple[str, str | None], Callable[[], list[plots.Plot]]]:
    """By structure and wind. Those of a separate structure go in a folder of its own."""
    tasks: dict[tuple[str, str | None], Callable[[], list[plots.Plot]]] = {}
    homes = {"": folder} | {
        name: folder / stem
        for name, stem in zip(result.structures, file_names(result.structures, "structure-"), strict=True)
    }
    for name, part in ({"": result} | result.structures).items():
        tasks[name, None] = partial(_saved, partial(plots.model_plots, part), homes[name])
        for wind_folder, wind in zip(wind_folders, part.winds.values(), strict=True):
            tasks[name, wind.name] = partial(_saved, partial(plots.wind_plots, part, wind), homes[name] / wind_folder)
    return tasks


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
    folder.mkdir(parents=True, exist_ok=True)
    for plot in figures:
        (folder / f"{plot.name}.png").write_bytes(plot.image)
    return figures


def _write_summaries(result: Result, folder: Path) -> None:
    write_json(result, folder / "results.json")
    if len(result.winds) > 1:
        csv_files.write_comparison(result, folder / "comparison.csv")
