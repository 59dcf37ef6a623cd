"""report.html, and the tables that a notebook shows."""

import base64
import platform
from collections.abc import Mapping, Sequence
from importlib.metadata import version
from typing import TYPE_CHECKING

from jinja2 import Environment, PackageLoader, StrictUndefined

from wind2fe.output import tables
from wind2fe.results import Result
from wind2fe.schema.units import Display
from wind2fe.version import __version__

if TYPE_CHECKING:
    from wind2fe.output.plots import Plot

_PAGES = Environment(
    loader=PackageLoader("wind2fe.output", "."), autoescape=True, undefined=StrictUndefined, trim_blocks=True
)
_PAGES.filters["base64"] = lambda image: base64.b64encode(image).decode()


def notebook_html(result: Result) -> str:
    return _PAGES.get_template("notebook.html").render(result=result, tables=tables.overview(result))


def report_html(result: Result, plots: Sequence["Plot"], wind_plots: Mapping[str, Sequence["Plot"]]) -> str:
    display = Display(result.units)
    check = result.check
    winds = [
        {
            "wind": wind,
            "summary": tables.summary_table(wind, display),
            "steps": tables.steps_tables(wind, display),
            "tables": [
                *(tables.buffeting_table(buffeting, display) for buffeting in wind.buffeting),
                tables.cases_table(wind, display),
                *tables.storeys_tables(wind, display),
                tables.envelope_table(result, wind, display),
            ],
            "plots": wind_plots[name],
        }
        for name, wind in result.winds.items()
    ]
    return _PAGES.get_template("report.html").render(
        result=result,
        plots={plot.name: plot for plot in plots},
        inputs=tables.settings_table("", result.settings, display),
        modes=[
            tables.modes_table(check, display),
            tables.steps_table("Frequency check", check.steps, display, check.remarks),
        ]
        if check
        else [],
        winds=winds,
        comparison=tables.comparison_tables(result, display) if len(winds) > 1 else [],
        versions={
            "wind2fe": __version__,
            "OpenSees": result.engine,
            "Python": platform.python_version(),
            "NumPy": version("numpy"),
            "SciPy": version("scipy"),
        },
    )
