"""What a worker does: one structure, and the winds of one or more rows on its modes."""

import math
from dataclasses import asdict
from functools import partial
from typing import Any

from threadpoolctl import threadpool_limits

from wind2fe.analysis.project import Project
from wind2fe.analysis.stage import prepared
from wind2fe.checks.fatigue import Fatigue
from wind2fe.engine import isolation
from wind2fe.errors import AnalysisError, Wind2feError
from wind2fe.results import Result
from wind2fe.sweeps.identity import identity_of_script

Outcome = dict[str, Any]
"""As JSON: `figures`, `verdict`, `passed`, `findings` and the identity of its `script`; or `error`."""


def run_job(projects: list[Project]) -> list[Outcome]:
    """In a process of its own, so that threads never share OpenSees and a crash spoils no other row."""
    try:
        return isolation.apart(partial(_solve, projects))
    except Wind2feError as error:
        if len(projects) > 1 and isinstance(error, isolation.Crash):  # find the row that crashed it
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
                    {
                        "figures": _figures(result),
                        "verdict": str(result.verdict),
                        "passed": result.passed,
                        "findings": [asdict(finding) for finding in result.findings],
                        "script": identity_of_script(stage.built),
                    }
                )
            except Wind2feError as error:
                outcomes.append({"error": str(error)})
    return outcomes


def _figures(result: Result) -> dict[str, float]:
    figures = {}
    if check := result.check:
        figures["frequency"] = float(check.modes.frequencies[0])
        figures |= {f"frequency_{axis}": float(check.modes.frequencies[mode]) for axis, mode in check.governing.items()}
        figures["mass"] = sum(check.masses.values())
    if largest := result.verdict.largest:
        figures["largest_ratio"] = largest.ratio or 0.0
    for check_once in (check for check in result.checks if not check.wind and check.ratio is not None):
        is_fatigue = isinstance(check_once, Fatigue)
        stem = f"fatigue.{check_once.name.split()[-1]}" if is_fatigue else check_once.name
        figures[f"{stem}_ratio"] = max(check_once.ratio or 0.0, figures.get(f"{stem}_ratio", 0.0))
        if isinstance(check_once, Fatigue) and check_once.life is not None:
            figures[f"{stem}_life"] = min(check_once.life, figures.get(f"{stem}_life", math.inf))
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
