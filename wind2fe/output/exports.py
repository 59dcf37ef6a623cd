"""The wind loads as OpenSeesPy, Tcl and CSV files in the model's own units, for use without wind2fe."""

from collections.abc import Iterable
from pathlib import Path

import numpy as np

from wind2fe.arrays import Array
from wind2fe.model import Model
from wind2fe.output.csv_files import write_csv
from wind2fe.output.table import REACTIONS
from wind2fe.results import WindResult

_PYTHON = '''"""Unfactored wind loads in {units}. Build the model, then call apply("{first}", pattern=100)."""

import openseespy.opensees as ops


def apply(case, pattern, factor=1.0):
    """Add a case as a Plain pattern on a Constant series. Both take the tag `pattern`."""
    ops.timeSeries("Constant", pattern)
    ops.pattern("Plain", pattern, pattern)
    for node, *load in CASES[case]:
        ops.load(node, *[factor * component for component in load])


CASES = {{
{cases}}}
'''
_TCL = """# Unfactored wind loads in {units}. Build the model, source this file, then call: applyWind {{{first}}} 100

proc applyWind {{name tag {{factor 1.0}}}} {{
    global windCases
    timeSeries Constant $tag -factor $factor
    pattern Plain $tag $tag $windCases($name)
}}

{cases}"""
_HISTORY = '''"""Simulated wind in {units}.

Build the model, call apply(pattern=100), and run a transient analysis from time zero.
"""

import csv
from pathlib import Path

import openseespy.opensees as ops

TIME_STEP = {step!r}
LEAD_IN = {lead_in!r}  # seconds in which the wind rises and the response settles


def apply(pattern, record=1):
    """Add a record as patterns and series with the tags from `pattern` on. Returns its number of steps."""
    with Path(__file__).with_name(f"{{Path(__file__).stem}}_{{record}}.csv").open() as file:
        _, *series = zip(*list(csv.reader(file))[1:])
    for tag, (factors, loads) in enumerate(zip(series, LOADS), start=pattern):
        ops.timeSeries("Path", tag, "-dt", TIME_STEP, "-values", *map(float, factors))
        ops.pattern("Plain", tag, tag)
        for node, *load in loads:
            ops.load(node, *load)
    return len(series[0]) - 1


LOADS = [
{loads}]
'''


def _tuples(rows: Iterable[tuple[int, list[float]]]) -> str:
    return "[\n" + "".join(f"        {(tag, *load)!r},\n" for tag, load in rows) + "    ],\n"


def write_loads(model: Model, wind: WindResult, folder: Path) -> None:
    """Only names that wind2fe makes go into these scripts; no text of the user's does."""
    cases = {case.name: model.load_rows(case.load.nodal) for case in wind.cases}
    about = {"units": ascii(model.units.name)[1:-1], "first": next(iter(cases))}
    python = "".join(f"    {name!r}: {_tuples(rows)}" for name, rows in cases.items())
    (folder / "loads.py").write_text(_PYTHON.format(cases=python, **about), encoding="ascii")
    commands = {
        name: "".join(f"    load {tag} {' '.join(map(repr, load))}\n" for tag, load in rows)
        for name, rows in cases.items()
    }
    tcl = "".join(f"set {{windCases({name})}} {{\n{lines}}}\n" for name, lines in commands.items())
    (folder / "loads.tcl").write_text(_TCL.format(cases=tcl, **about), encoding="ascii")

    force, length = model.units.name.split("-")
    columns = np.flatnonzero(model.dofs.any(axis=0))
    headings = [f"{REACTIONS[column]} ({force if column < 3 else f'{force}*{length}'})" for column in columns]
    table = []
    for case in wind.cases:
        loads: Array = (case.load.nodal / model.units.loads)[:, columns]
        table += [[case.name, model.tags[row], *loads[row].tolist()] for row in np.flatnonzero(loads.any(axis=1))]
    write_csv(folder / "loads.csv", ["case", "node", *headings], table)

    for buffeting in (buffeting for buffeting in wind.buffeting if buffeting.records):
        stem = "history_" + buffeting.label.replace(" ", "_").replace("+", "plus_").replace("-", "minus_").replace(
            ".", "_"
        )
        first = buffeting.records[0].history
        patterns = "".join(f"    {_tuples(model.load_rows(load))}" for load in first.loads)
        script = _HISTORY.format(
            units=about["units"], step=first.time_step, lead_in=first.lead_in * first.time_step, loads=patterns
        )
        (folder / f"{stem}.py").write_text(script, encoding="ascii")
        for number, record in enumerate(buffeting.records, start=1):
            factors = record.history.factors
            header = ",".join(["time (s)", "mean", *(f"gust {index}" for index in range(1, len(factors)))])
            series = np.c_[np.arange(factors.shape[1]) * first.time_step, factors.T]
            np.savetxt(folder / f"{stem}_{number}.csv", series, fmt="%.8g", delimiter=",", header=header, comments="")
