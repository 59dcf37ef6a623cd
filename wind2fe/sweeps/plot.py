"""A sweep's plot: each figure against one input, with a line for each value of the others."""

import contextlib
import math
from collections.abc import Callable, Mapping, Sequence
from statistics import correlation

from matplotlib import colormaps
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.typing import LineStyleType

from wind2fe.output.drawing import new_figure
from wind2fe.results import SUMMARY_KINDS
from wind2fe.schema.units import Display
from wind2fe.sweeps.keys import Row, is_key
from wind2fe.sweeps.rows import leading_number

PLOTTED = (
    "frequency",
    *SUMMARY_KINDS,
    "max_displacement",
    "roof_uplift",
    "gust_factor",
    "gust_loading_factor",
    "drift",
)
MOST_LINES = 12
WIND_STYLES: tuple[tuple[str, LineStyleType], ...] = (("o", "-"), ("x", "--"), ("s", ":"), ("^", "-."))
Figures = Mapping[str, float]


def draw(inputs: Sequence[Row], results: Sequence[Figures], display: Display, kind_of: Callable[[str], str]) -> Figure:
    keys = [key for key in dict.fromkeys(key for row in inputs for key in row) if is_key(key)]
    along, label, places = _abscissa(inputs, results, keys)
    groups = _groups(inputs, [key for key in keys if key != along], places) if along else {"": list(range(len(places)))}
    columns = list(dict.fromkeys(column for figures in results for column in figures))
    panels = {name: own for name in PLOTTED if (own := [one for one in columns if one.rpartition(".")[2] == name])}
    winds = list(dict.fromkeys(column.rpartition(".")[0] for column in columns if "." in column))
    styles = {wind: WIND_STYLES[index % len(WIND_STYLES)] for index, wind in enumerate(winds)}
    palette = colormaps["tab10" if len(groups) <= 10 else "tab20"]

    legend = [Line2D([], [], color=palette(index), label=name) for index, name in enumerate(groups) if name]
    if len(winds) > 1:
        legend += [
            Line2D([], [], color="k", marker=marker, linestyle=dashes, label=f"wind {wind[:30]}")
            for wind, (marker, dashes) in styles.items()
        ]
    count = -(-len(panels) // 3)
    figure, axes = new_figure(count, 3, 2.7 * count + 0.1 * len(legend))
    for one, (name, own) in zip(axes, panels.items(), strict=False):
        for column in own:
            marker, dashes = styles.get(column.rpartition(".")[0], WIND_STYLES[0])
            for index, members in enumerate(groups.values()):
                members = sorted(members, key=places.__getitem__)
                x = [places[row] for row in members]
                y = [round(results[row].get(column, math.nan) * display.scale(kind_of(name)), 6) for row in members]
                is_curve = bool(along) and len(set(x)) == len(x)  # else a third input varies among these points
                one.plot(
                    x, y, marker=marker, linestyle=dashes if is_curve else "", color=palette(index), markersize=3.5
                )
        one.set(xlabel=label, ylabel=display.heading(name.replace("_", " ").capitalize(), kind_of(name)))
    for one in axes[len(panels) :]:
        one.set_axis_off()
    if legend:
        figure.legend(handles=legend, loc="outside lower center", ncols=2, frameon=False)
    return figure


def _abscissa(inputs: Sequence[Row], results: Sequence[Figures], keys: Sequence[str]) -> tuple[str, str, list[float]]:
    """The numeric input with the most values, in one unit throughout; of equals, the one that the moment follows."""
    name = next((name for name in results[0] if name.endswith("overturning_moment")), next(iter(results[0])))
    best: tuple[int, float, str, str, list[float]] = (1, 2.0, "", "row", list(range(1, len(inputs) + 1)))
    for key in keys:
        try:
            values, units = zip(*(leading_number(row.get(key, "")) for row in inputs), strict=True)
        except ValueError:
            continue
        strength = 0.0
        with contextlib.suppress(ValueError):  # either is constant
            strength = abs(correlation(values, [figures.get(name, 0.0) for figures in results]))
        if len(set(units)) == 1:
            best = max(
                best, (len(set(values)), strength, key, f"{key} ({units[0]})" if units[0] else key, list(values))
            )
    return best[2:]


def _groups(inputs: Sequence[Row], keys: Sequence[str], places: Sequence[float]) -> dict[str, list[int]]:
    """The rows of each line, by its label. An input that merely follows the abscissa makes no lines."""
    cells = {key: [str(row.get(key, "as in the project")) for row in inputs] for key in keys}
    free = [key for key in keys if len(set(zip(places, cells[key], strict=True))) > len(set(places))]
    for chosen in (free, *([key] for key in free), []):
        groups: dict[str, list[int]] = {}
        for row in range(len(inputs)):
            label = ", ".join(f"{key.partition('.')[2]} = {cells[key][row][:30]}" for key in chosen)
            groups.setdefault(label.replace("*.", ""), []).append(row)
        if len(groups) <= MOST_LINES:
            break
    return groups
