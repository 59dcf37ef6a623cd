"""report.html, and what a notebook shows."""

import base64
import platform
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from importlib.metadata import version
from typing import TYPE_CHECKING, Any

from jinja2 import Environment, PackageLoader, StrictUndefined, Template
from markupsafe import Markup

from wind2fe.checks.aeroelastic import Onset
from wind2fe.checks.check import Check
from wind2fe.checks.fatigue import Fatigue
from wind2fe.checks.frequency import TargetCheck
from wind2fe.output import answer, diagrams, dynamics, tables, verdict, working
from wind2fe.output.inputs import inputs_tables
from wind2fe.output.table import Table, headed
from wind2fe.results import Result, WindResult
from wind2fe.schema.units import Display
from wind2fe.version import __version__

if TYPE_CHECKING:
    from wind2fe.output.plots import Plot

HEADER_LETTERS = 70


@dataclass(frozen=True)
class Pictures:
    """Those of one structure."""

    of_model: Sequence["Plot"]
    by_wind: Mapping[str, Sequence["Plot"]]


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
        structures=answer.structures_in_words(result),
        tables=tables.overview(result),
        picture=plots.one_picture(result),
    )


def wind_html(wind: WindResult) -> str:
    """For a notebook."""
    parts: Any = _PAGES.get_template("parts.html").module
    return str(parts.table(verdict.checks_table(wind)) + parts.table(answer.summary_table(wind, Display())))


def report_template() -> Template:
    return _PAGES.get_template("report.html")


def report_html(result: Result, plots: Sequence["Plot"], by_structure: Mapping[str, Pictures]) -> str:
    """`plots` are those of the whole model."""
    display = Display(result.units)
    parts = [_structure_section(name, part, by_structure[name], display) for name, part in result.by_structure.items()]
    title = result.title if len(result.title) <= HEADER_LETTERS else f"{result.title[:HEADER_LETTERS]}…"
    return report_template().render(
        result=result,
        block=result.title_block,
        header=" · ".join(filter(None, [result.title_block.job[:HEADER_LETTERS], title])),
        structures=answer.structures_in_words(result),
        checks=([verdict.overall_table(result)] if result.winds else []) + dynamics.fatigue_tables(result),
        plots={plot.name: plot for plot in plots},
        inputs=inputs_tables(result.settings, display),
        sections=parts,
        diagram_caption=diagrams.caption(display),
        versions={
            "wind2fe": __version__,
            "OpenSees": result.engine,
            "Python": platform.python_version(),
            "NumPy": version("numpy"),
            "SciPy": version("scipy"),
        },
    )


def _structure_section(name: str, result: Result, pictures: Pictures, display: Display) -> dict[str, Any]:
    check = result.check
    winds = [_wind_section(result, wind, pictures.by_wind[name], display) for name, wind in result.winds.items()]
    answers = [answer.winds_table(result, display)] if len(winds) > 1 else [wind["summary"] for wind in winds]
    modes = []
    if check:
        remarks = [*check.on_estimates, *([check.against_target.conclusion] if check.against_target else [])]
        modes = [
            tables.modes_table(check, display),
            working.steps_table("Frequency check", check.estimates, display, remarks),
        ]
    # The onsets without a ratio have working too. The frequency target and fatigue have their own sections.
    onsets = check.onsets if check else ()
    others = [each for each in result.checks if not (each.wind or isinstance(each, Onset | Fatigue | TargetCheck))]
    return {
        "name": name,
        "result": result,
        "answers": headed(name, answers),
        "plots": {plot.name: plot for plot in pictures.of_model},
        "modes": modes,
        "winds": winds,
        "onsets": [_working_of(onset, display) for onset in onsets],
        "fatigue": [working.steps_table(f"Fatigue of the {each.name}", each.steps, display) for each in result.fatigue],
        "others": [_working_of(each, display) for each in others if each.steps],
        "comparison": tables.comparison_tables(result, display) if len(winds) > 1 else [],
    }


def _working_of(check: Check, display: Display) -> Table:
    title = f"Check of {check.name}: {verdict.governed_by(check)}"
    return working.steps_table(title, check.steps, display, [check.conclusion] if check.conclusion else [])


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
        "roof_cases": diagrams.roof_diagrams(site, wind.cases, display),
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
        "checks": [verdict.checks_table(wind), *(_working_of(check, display) for check in wind.checks)],
        "plots": plots,
    }
