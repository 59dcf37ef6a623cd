"""Writes a result's whole output folder."""

from collections.abc import Iterable
from pathlib import Path

from wind2fe.output import csv_files, exports, plots, vtk
from wind2fe.output.folder import file_names, staged
from wind2fe.output.json_file import write_json
from wind2fe.output.paraview import write_views
from wind2fe.output.report import report_html
from wind2fe.results import Result


def write_all(result: Result, target: Path) -> Path:
    with staged(target) as folder:
        write_json(result, folder / "results.json")
        series: list[vtk.Series] = []
        wind_plots = {}
        for wind, name in zip(result.winds.values(), file_names(result.winds, "wind-"), strict=True):
            series += vtk.write_wind(result.site, wind, folder, name)
            csv_files.write_wind_tables(result, wind, folder / name)
            exports.write_loads(result.model, wind, folder / name)
            wind_plots[wind.name] = _saved(plots.wind_plots(result, wind), folder / name)
        if result.modes:
            series.append(vtk.write_modes(result.site, result.modes, folder))
        if len(result.winds) > 1:
            csv_files.write_comparison(result, folder / "comparison.csv")
        if series:
            write_views(result, series, folder)
        page = report_html(result, _saved(plots.model_plots(result), folder), wind_plots)
        (folder / "report.html").write_text(page, encoding="utf-8", errors="replace")
    return target


def _saved(figures: Iterable[plots.Plot], folder: Path) -> list[plots.Plot]:
    for plot in (kept := list(figures)):
        (folder / f"{plot.name}.png").write_bytes(plot.image)
    return kept
