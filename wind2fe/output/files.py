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
        homes = _homes(result, folder)
        figures = _figure_tasks(homes, {wind.name: name for name, wind in winds.items()})
        longest_first = sorted(winds, key=lambda name: -len(winds[name].buffeting))
        tables = [
            partial(_write_tables, part, part.winds[winds[name].name], home / name)
            for name in longest_first
            for part, home in homes.values()
            if winds[name].name in part.winds
        ]
        others: list[Callable[[], None]] = [
            *tables,
            partial(_write_summaries, result, folder),
            *_vtk_tasks(result, winds, folder, target),
        ]
        tasks: list[Callable[[], Any]] = [*figures.values(), *others]
        drawn = dict(zip(figures, share(tasks), strict=False))
        by_structure = {
            name: Pictures(drawn[name, None], {wind: drawn[name, wind] for wind in part.winds})
            for name, part in result.by_structure.items()
        }
        page = report_html(result, drawn["", None], by_structure)
        (folder / "report.html").write_text(page, encoding="utf-8", errors="replace")
    return target


def _homes(result: Result, folder: Path) -> dict[str, tuple[Result, Path]]:
    """The whole model's result and folder, under an empty name; and those of each separate structure."""
    stems = file_names(result.structures, "structure-")
    own = {name: (part, folder / stem) for (name, part), stem in zip(result.structures.items(), stems, strict=True)}
    return {"": (result, folder)} | own


def _figure_tasks(
    homes: dict[str, tuple[Result, Path]], wind_folders: dict[str, str]
) -> dict[tuple[str, str | None], Callable[[], list[plots.Plot]]]:
    """By structure and wind."""
    tasks: dict[tuple[str, str | None], Callable[[], list[plots.Plot]]] = {}
    for name, (part, home) in homes.items():
        tasks[name, None] = partial(_saved, partial(plots.model_plots, part), home)
        for wind in part.winds.values():
            tasks[name, wind.name] = partial(
                _saved, partial(plots.wind_plots, part, wind), home / wind_folders[wind.name]
            )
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
    folder.mkdir(parents=True, exist_ok=True)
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
