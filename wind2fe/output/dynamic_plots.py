"""The figures of vortex shedding and of fatigue."""

from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, NullFormatter

from wind2fe.checks.fatigue import Fatigue
from wind2fe.loads.shedding import LockIn
from wind2fe.output.drawing import BLUE, GREY, RED, new_figure
from wind2fe.schema.units import YEAR, Display

COLOURS = {"approach-1": BLUE, "approach-2": RED, "vickery-basu": "#1a7a3c"}
LINES = ("-", "--", ":")
"""For the lowest frequencies, in turn."""


def _plain_ticks(axes: Axes) -> None:
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
        axis.set_minor_formatter(NullFormatter())


def shedding_figure(lock_ins: Sequence[LockIn], damping: float, display: Display) -> Figure:
    """A round shaft's twin modes are drawn once."""
    figure, (by_speed, by_damping) = new_figure(1, 2, 3.8, sharey=True)
    scale = display.scale("mm")
    frequencies = list(dict.fromkeys(f"{one.frequency:.3g}" for one in lock_ins))
    for frequency, line in zip(frequencies, LINES, strict=False):
        own = sorted((one for one in lock_ins if f"{one.frequency:.3g}" == frequency), key=lambda one: one.amplitude)
        for approach, one in sorted({one.approach: one for one in own}.items()):
            colour = COLOURS[approach]
            speeds, amplitudes = one.by_speed or ([one.speed] * 2, [0, one.amplitude])
            speeds = [speed * display.scale("m/s") for speed in speeds]
            by_speed.plot(speeds, [amplitude * scale for amplitude in amplitudes], line, color=colour)
            by_speed.plot(one.speed * display.scale("m/s"), one.amplitude * scale, "o", color=colour)
            dampings, amplitudes = one.by_damping
            by_damping.loglog(
                100 * dampings, amplitudes * scale, line, color=colour, label=f"{approach}, {frequency} Hz"
            )
    by_damping.axvline(100 * damping, color=GREY, linewidth=0.9)
    by_damping.set_xlabel(f"Structural damping (%); given {100 * damping:.3g}")
    by_speed.set(xlabel=display.heading("Mean speed where the mode is largest", "m/s"))
    by_speed.set_xlim(0, 1.15 * by_speed.get_xlim()[1])
    by_speed.set_ylabel(display.heading("Amplitude", "mm"))
    largest = scale * max(one.by_damping[1].max() for one in lock_ins)
    by_speed.set_ylim(min(largest / 100, scale * min(one.amplitude for one in lock_ins) / 2), 1.5 * largest)
    _plain_ticks(by_damping)
    figure.legend(loc="outside upper center", ncols=3)
    return figure


def damage_figure(details: Sequence[Fatigue], display: Display) -> Figure:
    figure, axes = new_figure(1, len(details), 3.0)
    scale = display.scale("m/s")
    for one, detail in zip(axes, details, strict=True):
        damage = detail.damage
        assert damage
        total = max(damage.gusts + damage.vortices, 1e-300)
        one.fill_between(damage.speeds * scale, 100 * damage.of_gusts / total / scale, color=BLUE, label="gusts")
        speeds, shares = zip((0, 0), *damage.of_vortices, strict=True)
        if damage.vortices > 1e-3 * total:  # each is spread over one unit of speed
            one.bar(
                [speed * scale for speed in speeds],
                [100 * share / total for share in shares],
                1.0,
                color=RED,
                label="vortices",
            )
        yearly = float(f"{total * YEAR:.1g}")
        one.set(title=f"{detail.name.capitalize()}: a damage of {yearly:g} in a year", xlim=(0, None), ylim=(0, None))
        one.set(
            xlabel=display.heading("Hourly speed at 10 m", "m/s"),
            ylabel=f"% of the damage for each {display.unit('m/s')}",
        )
        one.legend()
    return figure
