"""The answer: what opens the report, the terminal's summary and a notebook's."""

import numpy as np

from wind2fe.checks.frequency import FrequencyCheck
from wind2fe.output.table import Table, numbers
from wind2fe.results import SUMMARY_KINDS, Result, WindResult
from wind2fe.schema.units import Display

NAMES = {
    "base_shear": "Shear",
    "overturning_moment": "Moment",
    "torsion": "Torsion",
    "top_displacement": "Top",
    "pole_stress": "Pole stress",
}
LONG_ARM = 100.0
"""Metres. A torque on this arm is the force by which the round-off of a shear is judged."""
_AVERAGING = {"3 s": "3-second gust", "10 min": "10-minute mean", "1 h": "hourly mean"}


def figure_cells(display: Display, figures: dict[str, float], factor: float = 1.0, sway: float = 0.0) -> list[str]:
    """Round-off is shown as zero. That of the top's displacement is judged by `sway`, the largest of any node."""
    couple = max(figures["overturning_moment"], figures["torsion"])
    scales = {"N": figures["torsion"] / LONG_ARM, "N*m": couple, "mm": sway}
    return [numbers(display, [factor * figures[name]], kind, scales[kind])[0] for name, kind in SUMMARY_KINDS.items()]


def figure_headings(display: Display) -> list[str]:
    return [display.heading(NAMES[name], kind) for name, kind in SUMMARY_KINDS.items()]


def speed_in_words(wind: WindResult, display: Display) -> str:
    return f"{display.text(wind.speed, 'm/s')}, {_AVERAGING.get(wind.basis.averaging, wind.basis.averaging)}"


def wind_in_words(wind: WindResult, display: Display) -> str:
    parts = [wind.code, speed_in_words(wind, display), wind.site_in_words, f"{wind.basis.level} level"]
    return "; ".join(part for part in parts if part)


def frequencies_in_words(check: FrequencyCheck | None) -> str:
    if check is None:
        return "The model has no mass, and so no frequencies."
    frequencies = check.modes.frequencies
    parts = [
        f"along {axis} {frequencies[mode]:.4g} Hz, {'flexible' if check.is_flexible(axis) else 'rigid'}"
        for axis, mode in check.governing.items()
    ]
    twist = int(np.argmax(check.modes.mass_ratios["torsion"]))
    if check.modes.nature(twist) == "torsion":
        parts.append(f"torsion {frequencies[twist]:.4g} Hz")
    return f"Frequencies: {'; '.join(parts) or f'the first is {frequencies[0]:.4g} Hz'}."


def structures_in_words(result: Result) -> list[str]:
    """The site, the surfaces and the frequencies of each structure."""
    lines = []
    for name, part in result.by_structure.items():
        site, *surfaces = part.seen.summary()
        lines += [f"Structure {name}: {site}" if name else site, *surfaces, frequencies_in_words(part.check)]
    return lines


def summary_table(wind: WindResult, display: Display) -> Table:
    figures = zip(figure_headings(display), figure_cells(display, wind.summary), SUMMARY_KINDS, strict=True)
    *rows, top = ([heading, value, wind.worst(name).name * (value != "0")] for heading, value, name in figures)

    def add(name: str, value: float, kind: str, where: str) -> None:
        rows.append([display.heading(name, kind), display.number(value, kind), where])

    if wind.summary.get("roof_uplift"):
        add("Roof uplift", wind.summary["roof_uplift"], "N", wind.worst("roof_uplift").name)
    furthest = wind.furthest
    add("Displacement", furthest.size, "mm", f"{furthest.case}: {furthest.place}")
    if wind.furthest_corner and wind.furthest_corner.size > 1.01 * furthest.size:
        add(
            "Displacement",
            wind.furthest_corner.size,
            "mm",
            f"{wind.furthest_corner.case}: {wind.furthest_corner.place}",
        )
    model = wind.cases[0].response.model
    rows.append([top[0], top[1], f"{top[2]}: {'the pole head' if model.head is not None else 'the centre of the top'}"])
    rows += _gust_rows(wind)
    for kind, envelope in wind.envelopes.items():
        for name, stresses in (
            ("Normal", envelope.stresses and envelope.stresses[0]),
            ("Von Mises", envelope.von_mises),
        ):
            if stresses and np.isfinite(stresses.high).any():
                line, end = np.unravel_index(np.nanargmax(stresses.high), stresses.high.shape)
                title = f"{name} stress" if kind == "wind" else f"{name} stress, combined for {kind}"
                where = f"{envelope.names[stresses.high_by[line, end]]}: element {model.lines.tags[line]}"
                add(title, stresses.high[line, end], "MPa", where)
    if drift := wind.drift:
        verdict = f"{drift.place}, {drift.case}: {'within' if drift.passed else 'EXCEEDS'} 1/{1 / drift.limit:.0f}"
        rows.append(
            [
                "Drift at service wind" + ", second-order" * drift.is_amplified,
                f"1/{1 / max(drift.ratio, 1e-9):.0f}",
                verdict,
            ]
        )
    if wind.acceleration is not None:
        add("Peak top acceleration", wind.acceleration, "m/s^2", "along the wind")
    if wind.corner_acceleration is not None:
        add("Peak corner acceleration", wind.corner_acceleration, "m/s^2", "along, across and in torsion")
    no_roof = (
        ["This method puts no load on the roof."] if wind.cases[0].storeys and "roof_uplift" not in wind.summary else []
    )
    title = f"Wind {wind.name}: {wind_in_words(wind, display)}"
    return Table(title, ["Largest, under unfactored wind", "Value", "Case"], rows, range(1, 2), no_roof)


def _gust_rows(wind: WindResult) -> list[list[str]]:
    """Each value once, with the winds that take it."""
    frame = wind.cases[0].response.model.frame
    found: dict[tuple[str, str], dict[str, None]] = {}
    for case in wind.cases:
        for name, factor in case.load.figures.items():
            if name.endswith("factor") and case.kind not in ("3", "4"):  # those have two winds, and two factors
                key = name.replace("_", " ").capitalize(), f"{factor:.3f}"
                found.setdefault(key, {})[frame.label(case.load.direction)] = None
    return [
        [name, value, ("of the top displacement, " if "loading" in name else "") + f"wind {', '.join(labels)}"]
        for (name, value), labels in found.items()
    ]


def brief_table(result: Result, display: Display) -> Table:
    """The governing figures, with a column for each wind. A figure that no wind has is left out."""
    by_wind = [_brief_figures(wind, display) for wind in result.winds.values()]
    names = dict.fromkeys(name for figures in by_wind for name in figures)
    rows = [[name, *(figures.get(name, ("", ""))[0] for figures in by_wind)] for name in names]
    headings = ["Largest, under unfactored wind", *result.winds]
    if len(by_wind) == 1:
        headings.append("Case")
        rows = [[*row, by_wind[0][name][1]] for row, name in zip(rows, names, strict=True)]
    return Table("", headings, rows, range(1, len(by_wind) + 1))


def _brief_figures(wind: WindResult, display: Display) -> dict[str, tuple[str, str]]:
    """By heading: a value, and the case that gives it."""
    at_base = zip(figure_headings(display)[:3], figure_cells(display, wind.summary), SUMMARY_KINDS, strict=False)
    figures = {heading: (value, wind.worst(name).name * (value != "0")) for heading, value, name in at_base}

    def add(name: str, value: float, kind: str, case: str) -> None:
        figures[display.heading(name, kind)] = display.number(value, kind), case

    if wind.summary.get("roof_uplift"):
        add("Roof uplift", wind.summary["roof_uplift"], "N", wind.worst("roof_uplift").name)
    furthest = max((point for point in (wind.furthest, wind.furthest_corner) if point), key=lambda point: point.size)
    add("Displacement", furthest.size, "mm", f"{furthest.case}: {furthest.place}")
    if wind.drift:
        figures["Drift at service wind"] = f"1/{1 / max(wind.drift.ratio, 1e-9):.0f}", wind.drift.case
    if wind.corner_acceleration is not None:
        add("Peak corner acceleration", wind.corner_acceleration, "m/s^2", "along, across and in torsion")
    elif wind.acceleration is not None:
        add("Peak top acceleration", wind.acceleration, "m/s^2", "along the wind")
    governing = wind.worst("base_shear")
    for name, factor in governing.load.figures.items():
        if name.endswith("factor"):
            figures[name.replace("_", " ").capitalize()] = f"{factor:.3f}", governing.name
    return figures


def winds_table(result: Result, display: Display) -> Table:
    """Several winds in a row each."""
    rows = [
        [
            wind.name,
            wind_in_words(wind, display),
            *figure_cells(display, wind.summary)[:3],
            display.number(max(one.size for one in (wind.furthest, wind.furthest_corner) if one), "mm"),
        ]
        for wind in result.winds.values()
    ]
    headings = ["Wind", "Basis", *figure_headings(display)[:3], display.heading("Displacement", "mm")]
    return Table("The largest of each wind, unfactored", headings, rows, range(2, 6))
