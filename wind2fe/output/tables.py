"""The tables of modes, cases, storeys, combinations and the comparison."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from wind2fe.checks.frequency import FrequencyCheck
from wind2fe.checks.storeys import Storeys
from wind2fe.loads.site import Site
from wind2fe.loads.statistics import KINDS, Buffeting, strongest
from wind2fe.model.response import MEMBER_FORCES
from wind2fe.output.answer import NAMES, figure_cells, figure_headings, summary_table
from wind2fe.output.dynamics import fatigue_tables, shedding_tables
from wind2fe.output.table import FORCE_KINDS, Table, headed, numbers
from wind2fe.output.verdict import overall_table
from wind2fe.results import BaseReaction, Case, Result, WindResult
from wind2fe.schema.units import Display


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


def cases_table(wind: WindResult, display: Display) -> Table:
    """Cases of one kind that print the same figures are mirror images, and share a row."""
    has_roof = "roof_uplift" in wind.summary
    alike: dict[tuple[str, ...], list[Case]] = defaultdict(list)
    for case in wind.cases:
        sway = case.max_displacement
        cells = [*figure_cells(display, case.figures, sway=sway), display.number(sway, "mm")]
        if has_roof:
            cells += numbers(display, [case.roof_uplift], "N", case.figures["base_shear"])
        alike[case.kind, *cells].append(case)
    rows = [["; ".join(case.name for case in cases), *cells] for (_, *cells), cases in alike.items()]
    headings = ["Case, and its mirror images", *figure_headings(display), display.heading("Any node", "mm")]
    if has_roof:
        headings.append(display.heading("Uplift", "N"))
    notes = ["Unfactored wind alone. Forces are at the base; Top and Any node are displacements."]
    if solved := [case.imbalance for case in wind.cases if not case.failure]:
        force, moment = np.max(solved, axis=0)
        second_order = (
            "" if wind.cases[0].response.model.behaviour == "linear" else " Second-order moments add to that."
        )
        notes.append(
            f"Equilibrium: in all {len(solved)} cases, loads and reactions balance to {force:.0e} of the load in force "
            f"and {moment:.0e} in moment.{second_order}"
        )
    return Table("", headings, rows, range(1, len(headings)), notes)


def legend_table(wind: WindResult) -> Table:
    note = "A name gives the kind, then the direction that the wind blows to."
    if wind.lock_ins:
        note = "A name gives the kind, then the mode, and one of its two senses."
    return Table("", ["Kind", "Is"], list(wind.case_meanings.items()), notes=[note], style="legend")


def buffeting_tables(wind: WindResult, display: Display) -> list[Table]:
    """Directions that print the same share a table."""
    alike: dict[str, list[Buffeting]] = defaultdict(list)
    for buffeting in wind.buffeting:
        alike[repr(buffeting_table([buffeting], display).rows)].append(buffeting)
    return [buffeting_table(group, display) for group in alike.values()]


def buffeting_table(alike: list[Buffeting], display: Display) -> Table:
    buffeting = alike[0]
    rows = []
    quantities = buffeting.quantities
    for name, one in quantities.items():
        scale = float(quantities["overturning_moment" if name == "torsion" else name].rms)
        values = numbers(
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
        f"Buffeting, wind {', '.join(one.label for one in alike)}",
        ["", "Mean", "Background", "Resonant", "RMS", "Peak", "GLF"],
        rows,
        range(1, 7),
    )


def envelope_table(result: Result, wind: WindResult, display: Display) -> Table:
    model = result.model
    rows = []
    for kind, envelope in wind.envelopes.items() if len(model.lines.tags) else ():
        forces = envelope.span_forces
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


def stresses_table(result: Result, wind: WindResult, display: Display) -> Table:
    """The largest of each section."""
    sections = result.model.sections
    rows = []
    for name in sections.names if sections else ():
        for kind, envelope in wind.envelopes.items():
            assert sections and envelope.stresses and envelope.shear_stress and envelope.von_mises
            lines = sections.lines_of(name)
            every = envelope.stresses.high[..., 0], envelope.shear_stress.high, envelope.von_mises.high
            cells = [display.number(np.fmax.reduce(stresses[lines], axis=None), "MPa") for stresses in every]
            line, end = divmod(int(np.argmax(np.nan_to_num(envelope.von_mises.high[lines]))), 2)
            by = envelope.names[envelope.von_mises.high_by[lines[line], end]]
            rows.append([name, kind, *cells, str(result.model.lines.tags[lines[line]]), by])
    headings = [display.heading(f"{name} stress", "MPa") for name in ("Normal", "Shear", "Von Mises")]
    note = "Element and load are those of the von Mises stress. A stress says nothing of buckling: the checks do."
    headings = ["Section", "Envelope", *headings, "Element", "Governed by"]
    return Table("Largest stresses", headings, rows, range(2, 6), [note] * bool(rows))


def storeys_tables(site: Site, wind: WindResult, display: Display) -> list[Table]:
    """For the case of largest shear along each line of the wind."""
    lines = {site.scope(direction) for direction in site.directions()}
    by_line: dict[str, list[Case]] = defaultdict(list)
    for case in wind.cases:
        by_line[site.scope(case.load.direction)].append(case)
    found = []
    for line in [line for line in by_line if line in lines] or by_line:
        case = max(by_line[line], key=lambda case: float(f"{case.figures['base_shear']:.8g}"))
        named = {"Storeys": case.storeys} | {f"Storeys of {name}": storeys for name, storeys in case.blocks.items()}
        found += [
            _storeys_table(f"{name}, {line}: case {case.name}", one, display) for name, one in named.items() if one
        ]
    return found


def combination_tables(result: Result, wind: WindResult, display: Display) -> list[Table]:
    """The load factors, and what the whole foundation takes under each combination."""
    factors = [
        [name, one.limit, *(f"{factor:g}" if factor else "" for factor in (*one.gravity.values(), one.wind))]
        for (_, name), one in wind.combinations.items()
    ]
    by_combination: dict[tuple[str, str], list[BaseReaction]] = defaultdict(list)
    for one in wind.base_reactions:
        by_combination[one.limit, one.combination].append(one)
    rows = []
    for reactions in by_combination.values():
        figures = np.array([one.figures(result.model) for one in reactions])
        scales = np.abs(figures).max(axis=0) + (np.abs(figures).max() or 1.0) * 1e-3
        extremes = np.round(np.c_[figures[:, 1:], -figures[:, 0]] / scales[[1, 2, 3, 0]], 6).argmax(axis=0)
        has_uplift = np.ptp(figures[:, 0]) > 1e-6 * scales[0]
        for index in dict.fromkeys(extremes[: 3 + has_uplift].tolist()):
            one = reactions[index]
            values = zip(figures[index], BaseReaction.KINDS.values(), scales, strict=True)
            cells = [numbers(display, [value], kind, scale)[0] for value, kind, scale in values]
            rows.append([one.combination, one.limit, one.case, *cells])
    headings = [display.heading(name.capitalize(), kind) for name, kind in BaseReaction.KINDS.items()]
    note = (
        "The forces of a row act together, on the whole foundation, about the centre of the base. Vertical is positive "
        "downward. Each combination has its cases of largest shear, moment and torsion, and of least vertical force. "
        "base_reactions.csv has them all, and envelope_*_reactions.csv each support's."
    )
    if not wind.combinations:
        note += " With no gravity loads named (key: gravity) there are no combinations: these are of wind alone."
    return [
        Table("Combinations", ["Name", "Limit", "Dead", "Live", "Roof live", "Wind"], factors, range(2, 6)),
        Table("Base reactions", ["Combination", "Limit", "Wind case", *headings], rows, range(3, 7), [note]),
    ]


def _storeys_table(title: str, storeys: Storeys, display: Display) -> Table:
    columns = [
        numbers(display, getattr(storeys, name), kind, float(storeys.moment[0]) * (name == "torque"))
        for name, kind in STOREY_KINDS.items()
    ]
    rows = [[str(floor), *row] for floor, row in enumerate(zip(*columns, strict=True))][::-1]
    headings = [display.heading(name.capitalize(), kind) for name, kind in STOREY_KINDS.items()]
    return Table(
        title, ["Floor", *headings], rows, range(9), ["Forces and moments are of the loads alone, with no P-Delta."]
    )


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
        shear = wind.summary["base_shear"] / (first.summary["base_shear"] or np.inf)
        plain.append(
            [
                wind.name,
                basis.level,
                basis.averaging,
                display.number(wind.pressure, "Pa"),
                *figure_cells(display, wind.summary),
                f"{pressure:.3f}",
                f"{shear:.3f}",
            ]
        )
        gain = basis.load_factor / first.basis.load_factor
        figures = figure_cells(display, wind.summary, basis.load_factor)[:3]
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
    headings = [display.heading("Pressure", "Pa"), *figure_headings(display)]
    ratios = ["Pressure ratio", "Shear ratio"]
    notes = ["Pressure is the mean on the main surface. Ratios are to the first wind."]
    if len({wind.basis.level for wind in winds}) > 1:
        notes.append("The levels differ, so compare the factored values.")
    if len({wind.basis.averaging for wind in winds}) > 1:
        notes.append(
            "The speeds are of different kinds. In open country, one storm's 3-second gust is about 1.43 times its "
            "10-minute mean, and 1.52 times its hourly mean."
        )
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
    """The answer, for a notebook and for the terminal's full summary."""
    display = Display(result.units)
    if not result.winds:
        parts = result.by_structure.items()
        return [table for name, part in parts for table in headed(name, frequency_tables(part, display, most=None))]
    tables = [overall_table(result), *fatigue_tables(result)]
    for name, part in result.by_structure.items():
        of_part = []
        for wind in part.winds.values():
            of_part += [summary_table(wind, display), *shedding_tables(wind, display)]
        tables += headed(name, of_part + (comparison_tables(part, display) if len(part.winds) > 1 else []))
    return tables


def background(result: Result) -> list[Table]:
    """What the terminal shows after the answer, when it is asked for all."""
    display = Display(result.units)
    if not result.winds:
        return []
    tables = []
    for name, part in result.by_structure.items():
        for wind in part.winds.values():
            if wind.buffeting:
                table = buffeting_table([strongest(wind.buffeting)], display)
                tables += headed(name, [replace(table, title=f"Wind {wind.name}. {table.title}")])
        tables += headed(name, frequency_tables(part, display, most=6))
    return tables


def frequency_tables(result: Result, display: Display, most: int | None) -> list[Table]:
    if (check := result.check) is None:
        return []
    rows = [
        [step.symbol, display.number(step.value, step.kind), display.unit(step.kind), step.meaning, step.clause]
        for step in check.steps
    ]
    steps = Table("Frequency check", ["Symbol", "Value", "Unit", "Meaning", "Source"], rows, range(1, 2), check.remarks)
    return [modes_table(check, display, most), *([steps] if rows or check.remarks else [])]
