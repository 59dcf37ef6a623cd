"""results.json: base SI units, in the model's own axes."""

import json
import math
from dataclasses import asdict
from pathlib import Path
from typing import Any

from wind2fe.arrays import Array
from wind2fe.checks.check import Check
from wind2fe.checks.coverage import Gap
from wind2fe.checks.fatigue import Fatigue
from wind2fe.checks.frequency import FrequencyCheck
from wind2fe.loads.shedding import LockIn
from wind2fe.results import Case, Result, WindResult
from wind2fe.schema.units import si_unit
from wind2fe.version import __version__
from wind2fe.worksheet.findings import Finding
from wind2fe.worksheet.steps import Step

FORMAT = 1


def _vectors(six: Array) -> dict[str, list[float]]:
    return {"force": six[:3].tolist(), "moment": six[3:].tolist()}


def _step(step: Step) -> dict[str, Any]:
    keys = ("symbol", "value", "unit", "clause", "meaning", "scope", "unconfirmed", "formula", "working")
    return {key: getattr(step, key) for key in keys}


def _case(case: Case) -> dict[str, Any]:
    return {
        "name": case.name,
        "kind": case.kind,
        "direction": case.load.direction.tolist(),
        "applied": {name: _vectors(six) for name, six in case.applied.items()},
        "reaction": _vectors(case.reaction),
        "top_displacement": case.top_displacement,
        "max_displacement": case.max_displacement,
        "roof_uplift": case.roof_uplift,
        "failure": case.failure,
        "top_motion": case.top_motion.tolist(),
    }


def _check(check: Check) -> dict[str, Any]:
    keys = ("name", "ratio", "passed", "case", "element", "clause", "place", "reason", "kind", "wind", "structure")
    return {key: getattr(check, key) for key in keys} | {"steps": [_step(step) for step in check.steps]}


def _gap(gap: Gap) -> dict[str, Any]:
    parts = sorted(gap.scope.parts)
    return {"title": gap.title, "parts": parts, "reason": gap.reason, "weight": gap.weight, "structure": gap.structure}


def _finding(finding: Finding) -> dict[str, Any]:
    return {key: getattr(finding, key) for key in ("code", "level", "subject", "text")}


def _lock_in(lock_in: LockIn) -> dict[str, Any]:
    keys = ("approach", "frequency", "speed", "scruton", "width", "amplitude", "cycles", "is_used")
    return {"mode": lock_in.mode + 1} | {key: getattr(lock_in, key) for key in keys}


def _fatigue(fatigue: Fatigue) -> dict[str, Any]:
    return _check(fatigue) | {key: getattr(fatigue, key) for key in ("stress_range", "threshold", "life")}


def _wind(wind: WindResult) -> dict[str, Any]:
    buffeting = [
        {
            "direction": one.label,
            **{name: statistic.figures() for name, statistic in one.quantities.items()},
            "acceleration": {"rms": one.rms_acceleration, "peak": one.peak_acceleration},
        }
        for one in wind.buffeting
    ]
    return {
        "method": wind.method,
        **asdict(wind.basis),
        "pressure": wind.pressure,
        "summary": wind.summary,
        "checks": [_check(check) for check in wind.checks],
        "drift": wind.drift and asdict(wind.drift) | {"passed": wind.drift.passed},
        "acceleration": wind.acceleration,
        "corner_acceleration": wind.corner_acceleration,
        "lock_ins": [_lock_in(one) for one in wind.lock_ins],
        "notes": wind.notes,
        "steps": [_step(step) for step in wind.steps],
        "cases": [_case(case) for case in wind.cases],
        "buffeting": buffeting,
    }


def _modes(check: FrequencyCheck | None) -> list[dict[str, Any]]:
    if check is None:
        return []
    ratios = check.modes.mass_ratios
    return [
        {
            "frequency": frequency,
            "period": 1 / frequency,
            "mass_ratio": {name: float(values[index]) for name, values in ratios.items()},
        }
        for index, frequency in enumerate(check.modes.frequencies.tolist())
    ]


def _frequency_check(check: FrequencyCheck) -> dict[str, Any]:
    return {
        "mass": check.masses,
        "directions": {
            axis: {"mode": mode + 1, "flexible": check.is_flexible(axis)} for axis, mode in check.governing.items()
        },
        "steps": [_step(step) for step in check.steps],
        "remarks": check.remarks,
        "target": check.target,
        "passed": check.passed,
    }


def _outcome(result: Result) -> dict[str, Any]:
    """What the whole model has, and each of its separate structures too."""
    return {
        "seen": result.seen.figures(),
        "modes": _modes(result.check),
        "frequency_check": result.check and _frequency_check(result.check),
        "winds": {name: _wind(wind) for name, wind in result.winds.items()},
        "fatigue": [_fatigue(fatigue) for fatigue in result.fatigue],
        "verdict": str(result.verdict),
        "passed": result.passed,
        "checks": [{key: value for key, value in _check(check).items() if key != "steps"} for check in result.checks],
        "not_checked": result.not_checked,
        "gaps": [_gap(gap) for gap in result.verdict.gaps],
        "warnings": result.warnings,
        "findings": [_finding(finding) for finding in result.findings],
    }


def write_json(result: Result, path: Path) -> None:
    model = result.model
    content = {
        "format": FORMAT,
        "title": result.title,
        "versions": {"wind2fe": __version__, "opensees": result.engine},
        "model": {
            "nodes": len(model.tags),
            "units": model.units.name,
            "up": model.up,
            "base_centre": model.frame.origin.tolist(),
            "behaviour": model.behaviour,
            "taken": model.taken,
        },
        "inputs": [
            {
                "key": one.key,
                "value": one.value,
                "unit": si_unit(one.unit),
                "default": one.is_default,
            }
            for one in result.settings
        ],
        **_outcome(result),
        "structures": {
            name: {"base_centre": part.model.frame.origin.tolist(), **_outcome(part)}
            for name, part in result.structures.items()
        },
    }
    path.write_text(json.dumps(_with_nulls(content), indent=1, allow_nan=False, default=str), encoding="utf-8")


def _with_nulls(value: Any) -> Any:
    """What is missing is NaN in the results, and null in JSON."""
    if isinstance(value, dict):
        return {key: _with_nulls(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_with_nulls(item) for item in value]
    return None if isinstance(value, float) and math.isnan(value) else value
