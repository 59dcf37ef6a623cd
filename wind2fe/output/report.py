"""report.html, and what a notebook shows."""

import base64
import platform
from collections.abc import Mapping, Sequence
from importlib.metadata import version
from typing import TYPE_CHECKING, Any

from jinja2 import Environment, PackageLoader, StrictUndefined, Template
from markupsafe import Markup

from wind2fe.output import answer, diagrams, dynamics, tables, verdict, working
from wind2fe.output.inputs import inputs_tables
from wind2fe.results import Result, WindResult
from wind2fe.schema.units import Display
from wind2fe.version import __version__

if TYPE_CHECKING:
    from wind2fe.output.plots import Plot

HEADER_LETTERS = 70


def _css_text(text: str) -> Markup:
    """For a CSS string, in which an analyst's text must stay text."""
    return Markup("".join(char if char.isalnum() or char == " " else f"\\{ord(char):06x} " for char in text))


_PAGES = Environment(
    loader=PackageLoader("wind2fe.output", "."), autoescape=True, undefined=StrictUndefined, trim_blocks=True
)
_PAGES.filters["base64"] = lambda image: base64.b64encode(image).decode()
_PAGES.filters["css"] = _css_text


def notebook_html(result: Result) -> str:
    from wind2fe.output import plots  # slow to import

    return _PAGES.get_template("notebook.html").render(
        result=result,
        frequencies=answer.frequencies_in_words(result.check),
        verdict=verdict.verdict_in_words(result),
        tables=tables.overview(result),
        picture=plots.one_picture(result),
    )


def wind_html(wind: WindResult) -> str:
    """For a notebook."""
    parts: Any = _PAGES.get_template("parts.html").module
    return str(parts.table(verdict.checks_table(wind)) + parts.table(answer.summary_table(wind, Display())))


def report_template() -> Template:
    return _PAGES.get_template("report.html")


def report_html(result: Result, plots: Sequence["Plot"], wind_plots: Mapping[str, Sequence["Plot"]]) -> str:
    display = Display(result.units)
    check = result.check
    winds = [_wind_section(result, wind, wind_plots[name], display) for name, wind in result.winds.items()]
    modes = []
    if check:
        modes = [
            tables.modes_table(check, display),
            working.steps_table("Frequency check", check.steps, display, check.remarks),
        ]
    title = result.title if len(result.title) <= HEADER_LETTERS else f"{result.title[:HEADER_LETTERS]}…"
    return report_template().render(
        result=result,
        block=result.title_block,
        header=" · ".join(filter(None, [result.title_block.job[:HEADER_LETTERS], title])),
        frequencies=answer.frequencies_in_words(check),
        answers=[answer.winds_table(result, display)] if len(winds) > 1 else [one["summary"] for one in winds],
        verdict=verdict.verdict_in_words(result),
        checks=([verdict.overall_table(result)] if winds else []) + dynamics.fatigue_tables(result),
        fatigue=[working.steps_table(f"Fatigue of the {one.name}", one.steps, display) for one in result.fatigue],
        plots={plot.name: plot for plot in plots},
        inputs=inputs_tables(result.settings, display),
        modes=modes,
        winds=winds,
        diagram_caption=diagrams.caption(display),
        comparison=tables.comparison_tables(result, display) if len(winds) > 1 else [],
        versions={
            "wind2fe": __version__,
            "OpenSees": result.engine,
            "Python": platform.python_version(),
            "NumPy": version("numpy"),
            "SciPy": version("scipy"),
        },
    )


def _wind_section(result: Result, wind: WindResult, plots: Sequence["Plot"], display: Display) -> dict[str, Any]:
    site = result.site
    governing = [
        {
            "case": case,
            "governs": ", ".join(names),
            "diagrams": diagrams.load_diagrams(site, case, display),
            "tables": working.resultant_tables(site, case, display),
        }
        for case, names in wind.governing.items()
    ]
    return {
        "wind": wind,
        "summary": answer.summary_table(wind, display),
        "working": working.working_tables(wind.steps, wind.tallies, display),
        "cases": [tables.cases_table(wind, display), tables.legend_table(wind)],
        "governing": governing,
        "response": [
            *dynamics.shedding_tables(wind, display),
            *tables.buffeting_tables(wind, display),
            *tables.storeys_tables(site, wind, display),
        ],
        "combinations": [
            *tables.combination_tables(result, wind, display),
            tables.envelope_table(result, wind, display),
            tables.stresses_table(result, wind, display),
        ],
        "checks": [
            verdict.checks_table(wind),
            *(
                working.steps_table(f"Check of {one.name}: {verdict.place_of(one)}, {one.case}", one.steps, display)
                for one in wind.checks
            ),
        ],
        "plots": plots,
    }
