"""What a worker does: one structure, and the winds of one or more rows on its modes."""

import hashlib
from collections.abc import Iterable
from functools import partial
from pathlib import Path
from typing import Any

from threadpoolctl import threadpool_limits

from wind2fe.analysis.project import Project
from wind2fe.analysis.stage import prepared
from wind2fe.engine import isolation
from wind2fe.errors import AnalysisError, Wind2feError
from wind2fe.results import Result

Outcome = dict[str, Any]
"""As JSON: `figures` and `warnings`, with the digests of the files that a script read as `sources`; or `error`."""


def run_job(projects: list[Project]) -> list[Outcome]:
    """In a process of its own, so that threads never share OpenSees and a crash spoils no other row."""
    try:
        return isolation.apart(partial(_solve, projects))
    except Wind2feError as error:
        if len(projects) > 1 and "ended its process" in str(error):  # find the row that crashed it
            return [outcome for project in projects for outcome in run_job([project])]
        return [{"error": str(error)}] * len(projects)


def _solve(projects: list[Project], progress: isolation.Progress) -> list[Outcome]:
    outcomes: list[Outcome] = []
    with threadpool_limits(1), prepared(projects[0]) as stage:
        for project in projects:
            try:
                result = stage.result(project)
                if result.failures:
                    raise AnalysisError(result.failures[0])
                outcomes.append(
                    {"figures": _figures(result), "warnings": result.warnings, "sources": digests(stage.sources)}
                )
            except Wind2feError as error:
                outcomes.append({"error": str(error)})
    return outcomes


def digests(paths: Iterable[Path]) -> dict[str, str]:
    return {str(path): hashlib.sha256(path.read_bytes()).hexdigest() if path.is_file() else "" for path in paths}


def _figures(result: Result) -> dict[str, float]:
    figures = {}
    if check := result.check:
        figures["frequency"] = float(check.modes.frequencies[0])
        figures |= {f"frequency_{axis}": float(check.modes.frequencies[mode]) for axis, mode in check.governing.items()}
        figures["mass"] = sum(check.masses.values())
    for one in result.fatigue:
        found = {"ratio": one.ratio, "life": one.life}
        figures |= {f"fatigue.{one.name.split()[-1]}_{key}": value for key, value in found.items() if value is not None}
    for name, wind in result.winds.items():
        own = dict(wind.summary)
        for case in wind.plain_cases:
            if result.site.building:
                key = f"shear_{result.model.frame.label(abs(case.load.direction)).lstrip('+')}"
                own[key] = max(own.get(key, 0), case.figures["base_shear"])
        if wind.drift:
            own["drift"] = wind.drift.ratio
        quantities = [one.quantities for one in wind.buffeting]
        if stresses := [float(one["pole_stress"].peak) for one in quantities if "pole_stress" in one]:
            own["pole_stress"] = max(stresses)
        ratios = {f"{check.name}_ratio": check.ratio for check in wind.checks if check.ratio is not None}
        own |= ratios | ({"utilisation": max(ratios.values())} if ratios else {})
        figures |= {f"{name}.{key}": value for key, value in own.items()}
    return figures
