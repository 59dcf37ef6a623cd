"""Results as tables of text, for the terminal, the report and the notebook."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from wind2fe.checks.frequency import FrequencyCheck
from wind2fe.checks.storeys import Storeys
from wind2fe.loads.statistics import KINDS, Buffeting, strongest
from wind2fe.loads.steps import Step
from wind2fe.model.response import MEMBER_FORCES
from wind2fe.results import SUMMARY_KINDS, Result, WindResult
from wind2fe.schema import Setting
from wind2fe.schema.units import Display

FORCE_KINDS = ("N",) * 3 + ("N*m",) * 3
NAMES = {
    "base_shear": "Shear",
    "overturning_moment": "Moment",
    "torsion": "Torsion",
    "top_displacement": "Top",
    "pole_stress": "Pole stress",
}


@dataclass(frozen=True)
class Table:
    title: str
    headings: Sequence[str]
    rows: Sequence[Sequence[str]]
    numeric: range = range(0)
    """The columns that hold numbers."""
    notes: Sequence[str] = ()


def _numbers(display: Display, values: Iterable[float], kind: str, scale: float) -> list[str]:
    """Round-off, far below `scale`, is shown as zero."""
    return [display.number(0.0 if abs(value) <= 1e-7 * scale else value, kind) for value in values]


def _figures(display: Display, figures: dict[str, float], factor: float = 1.0) -> list[str]:
    scales = {"torsion": figures["overturning_moment"]}
    return [
        _numbers(display, [factor * figures[name]], kind, scales.get(name, 0))[0]
        for name, kind in SUMMARY_KINDS.items()
    ]


def _figure_headings(display: Display) -> list[str]:
    return [display.heading(NAMES[name], kind) for name, kind in SUMMARY_KINDS.items()]


def modes_table(check: FrequencyCheck, display: Display, most: int | None = None) -> Table:
    modes = check.modes
    ratios = {name: values for name, values in modes.mass_ratios.items() if values.sum() > 1e-6}
    rows = []
    for index, frequency in enumerate(modes.frequencies):
        governs = [
            f"{axis}: {'flexible' if check.is_flexible(axis) else 'rigid'}"
            for axis, mode in check.governing.items()
            if mode == index
        ]
        if most is None or index < most or governs:
            shares = (f"{100 * values[index]:.1f}" for values in ratios.values())
            rows.append([str(index + 1), f"{frequency:.4g}", f"{1 / frequency:.4g}", *shares, ", ".join(governs)])
    rows.append([f"all {len(modes)}", "", "", *(f"{100 * values.sum():.1f}" for values in ratios.values()), ""])
    sources = ", ".join(f"{name} {display.text(mass, 'kg')}" for name, mass in check.masses.items())
    total = f"Total mass {display.text(sum(check.masses.values()), 'kg')}: {sources}."
    headings = ["Mode", "f (Hz)", "T (s)", *(f"Mass {name} (%)" for name in ratios), "Governs"]
    return Table("Modes", headings, rows, range(len(headings) - 1), [total])


def steps_table(title: str, steps: Sequence[Step], display: Display, notes: Sequence[str] = ()) -> Table:
    rows = [
        [s.symbol, display.number(s.value, s.kind), display.unit(s.kind), s.meaning, s.clause + " †" * s.unconfirmed]
        for s in steps
    ]
    flag = ["† From memory: no source at hand confirms it. Check it against the standard; the named key overrides it."]
    return Table(
        title,
        ["Symbol", "Value", "Unit", "Meaning", "Source"],
        rows,
        range(1, 2),
        [*notes, *flag * any(s.unconfirmed for s in steps)],
    )


def steps_tables(wind: WindResult, display: Display) -> list[Table]:
    scopes = dict.fromkeys(step.scope for step in wind.steps)
    titles = {scope: scope[:1].upper() + scope[1:] or "Site" for scope in scopes}
    return [
        steps_table(titles[scope], [step for step in wind.steps if step.scope == scope], display) for scope in scopes
    ]


def settings_table(title: str, settings: Iterable[Setting], display: Display) -> Table:
    def text(value: object, unit: str) -> str:
        if isinstance(value, tuple):
            parts = [text(item, unit) if not isinstance(item, tuple) else f"({text(item, unit)})" for item in value]
            if len(parts) > 3 and len(set(parts)) == 1:
                return f"{len(parts)} × {parts[0]}"
            return ", ".join(parts[:12]) + (f" and {len(parts) - 12} more" if len(parts) > 12 else "")
        if isinstance(value, float):
            return f"{value * display.scale(unit):.6g} {display.unit(unit)}".strip()
        return str(value).lower() if isinstance(value, bool) else str(value)

    rows = [[setting.key, text(setting.value, setting.unit), "default" * setting.is_default] for setting in settings]
    return Table(title, ["Key", "Value", ""], rows)


def cases_table(wind: WindResult, display: Display) -> Table:
    rows = [
        [
            case.name,
            *_figures(display, case.figures),
            *("missing" if case.failure else f"{e:.0e}" for e in case.imbalance),
        ]
        for case in wind.cases
    ]
    note = "Unfactored wind alone, at the base. ΣF and ΣM are applied load plus reactions, as a share of the load."
    return Table("Cases and equilibrium", ["Case", *_figure_headings(display), "ΣF", "ΣM"], rows, range(1, 7), [note])


def summary_table(wind: WindResult, display: Display) -> Table:
    figures = zip(_figure_headings(display), _figures(display, wind.summary), SUMMARY_KINDS, strict=True)
    rows = [[heading, value, wind.worst(name).name * (value != "0")] for heading, value, name in figures]
    governing = wind.worst("base_shear")
    if factor := wind.summary.get("gust_factor"):
        rows.append(["Gust factor", f"{factor:.3f}", governing.name])
    if factor := wind.summary.get("gust_loading_factor"):
        label = governing.response.model.frame.label(governing.load.direction)
        rows.append(["Gust loading factor", f"{factor:.3f}", f"of the top displacement, wind {label}"])
    for kind, envelope in wind.envelopes.items():
        if envelope.stresses and np.isfinite(envelope.stresses.high).all():
            worst = np.unravel_index(np.argmax(envelope.stresses.high[..., 0]), envelope.stresses.high.shape[:2])
            stress = envelope.stresses.high[worst][0]
            by = envelope.names[envelope.stresses.high_by[worst][0]]
            rows.append([display.heading(f"Normal stress, {kind}", "MPa"), display.number(stress, "MPa"), by])
    if drift := wind.drift:
        verdict = f"{drift.place}, {drift.case}: {'within' if drift.passed else 'EXCEEDS'} 1/{1 / drift.limit:.0f}"
        rows.append(["Drift at service wind", f"1/{1 / max(drift.ratio, 1e-9):.0f}", verdict])
    if wind.acceleration is not None:
        rows.append(
            [
                display.heading("Peak top acceleration", "m/s^2"),
                display.number(wind.acceleration, "m/s^2"),
                "along the wind",
            ]
        )
    title = f"Wind {wind.name}: {wind.method}, {len(wind.cases)} cases at {wind.basis.level} level"
    return Table(title, ["Largest", "Value", "Case"], rows, range(1, 2), wind.notes)


def buffeting_table(buffeting: Buffeting, display: Display) -> Table:
    rows = []
    quantities = buffeting.quantities
    for name, one in quantities.items():
        scale = float(quantities["overturning_moment" if name == "torsion" else name].rms)
        values = _numbers(
            display, map(float, (one.mean, one.background, one.resonant, one.rms, one.peak)), KINDS[name], scale
        )
        rows.append(
            [
                display.heading(NAMES[name], KINDS[name]),
                *values,
                f"{one.factor:.3f}" if one.has_mean and values[0] != "0" else "no mean",
            ]
        )
    rms, peak = (display.number(value, "m/s^2") for value in (buffeting.rms_acceleration, buffeting.peak_acceleration))
    rows.append([display.heading("Acceleration", "m/s^2"), "", "", "", rms, peak, ""])
    return Table(
        f"Buffeting, wind {buffeting.label}",
        ["", "Mean", "Background", "Resonant", "RMS", "Peak", "GLF"],
        rows,
        range(1, 7),
    )


def envelope_table(result: Result, wind: WindResult, display: Display) -> Table:
    model = result.model
    rows = []
    for kind, envelope in wind.envelopes.items() if len(model.lines.tags) else ():
        forces = envelope.member_forces
        sizes = np.nan_to_num(np.maximum(forces.high, -forces.low))
        by = np.where(forces.high >= -forces.low, forces.high_by, forces.low_by)
        for column, (name, unit) in enumerate(zip(MEMBER_FORCES, FORCE_KINDS, strict=True)):
            line, end = np.unravel_index(np.argmax(sizes[..., column]), sizes.shape[:2])
            if (size := sizes[line, end, column]) > 1e-7 * sizes.max():
                rows.append(
                    [
                        kind,
                        display.heading(name, unit),
                        display.number(size, unit),
                        str(model.lines.tags[line]),
                        envelope.names[by[line, end, column]],
                    ]
                )
    return Table("Largest member forces", ["Envelope", "Force", "Size", "Element", "Governed by"], rows, range(2, 4))


def storeys_tables(wind: WindResult, display: Display) -> list[Table]:
    case = wind.worst("base_shear")
    named = {"Storeys": case.storeys} | {f"Storeys of {name}": storeys for name, storeys in case.blocks.items()}
    return [_storeys_table(f"{name}, case {case.name}", storeys, display) for name, storeys in named.items() if storeys]


def _storeys_table(title: str, storeys: Storeys, display: Display) -> Table:
    columns = [
        _numbers(display, getattr(storeys, name), kind, float(storeys.moment[0]) * (name == "torque"))
        for name, kind in STOREY_KINDS.items()
    ]
    rows = [[str(floor), *row] for floor, row in enumerate(zip(*columns, strict=True))][::-1]
    headings = [display.heading(name.capitalize(), kind) for name, kind in STOREY_KINDS.items()]
    return Table(title, ["Floor", *headings], rows, range(9))


STOREY_KINDS = {
    "height": "m",
    "pressure": "Pa",
    "force": "N",
    "shear": "N",
    "moment": "N*m",
    "torque": "N*m",
    "displacement": "mm",
    "drift": "",
}


def comparison_tables(result: Result, display: Display) -> list[Table]:
    winds = list(result.winds.values())
    first = winds[0]
    plain = []
    factored = []
    for wind in winds:
        basis = wind.basis
        pressure = wind.pressure / (first.pressure or np.inf)
        shear = wind.summary["base_shear"] / first.summary["base_shear"]
        plain.append(
            [
                wind.name,
                basis.level,
                basis.averaging,
                display.number(wind.pressure, "Pa"),
                *_figures(display, wind.summary),
                f"{pressure:.3f}",
                f"{shear:.3f}",
            ]
        )
        gain = basis.load_factor / first.basis.load_factor
        figures = _figures(display, wind.summary, basis.load_factor)[:3]
        factored.append(
            [
                wind.name,
                f"{basis.load_factor:g}",
                display.number(basis.load_factor * wind.pressure, "Pa"),
                *figures,
                f"{pressure * gain:.3f}",
                f"{shear * gain:.3f}",
            ]
        )
    headings = [display.heading("Pressure", "Pa"), *_figure_headings(display)]
    ratios = ["Pressure ratio", "Shear ratio"]
    notes = ["Pressure is the mean on the main surface. Ratios are to the first wind."]
    if len({wind.basis.level for wind in winds}) > 1:
        notes.append("The levels differ, so compare the factored values.")
    note = "A method with no strength factor of its own takes its load_factor, by default ASCE 7-05's 1.6."
    return [
        Table(
            "Comparison, unfactored", ["Wind", "Level", "Speed over", *headings, *ratios], plain, range(3, 10), notes
        ),
        Table(
            "Comparison, factored to strength level",
            ["Wind", "Factor", *headings[:4], *ratios],
            factored,
            range(1, 8),
            [note],
        ),
    ]


def overview(result: Result) -> list[Table]:
    """What the terminal and the notebook show."""
    display = Display(result.units)
    tables = []
    if check := result.check:
        tables.append(modes_table(check, display, most=6 if result.winds else None))
        if check.steps:
            tables.append(steps_table("Frequency check", check.steps, display, check.remarks))
        elif check.remarks:
            tables.append(Table("Frequency check", [], [], notes=check.remarks))
    for wind in result.winds.values():
        tables.append(summary_table(wind, display))
        if wind.buffeting:
            tables.append(buffeting_table(strongest(wind.buffeting), display))
    return tables + (comparison_tables(result, display) if len(result.winds) > 1 else [])
