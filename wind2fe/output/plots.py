"""The figures of the report."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator, NullLocator

from wind2fe.loads.site import Site
from wind2fe.loads.statistics import Buffeting, strongest
from wind2fe.model.modes import Modes
from wind2fe.output.answer import NAMES
from wind2fe.output.drawing import BLUE, GREY, RED, View, new_figure, new_sheet, plot_style, png
from wind2fe.output.dynamic_plots import damage_figure, shedding_figure
from wind2fe.output.mesh import Mesh
from wind2fe.output.seen_files import CAPTION, seen_picture
from wind2fe.output.tables import STOREY_KINDS
from wind2fe.output.vtk import unit_shape
from wind2fe.results import SUMMARY_KINDS, Case, Result, WindResult
from wind2fe.schema.units import Display

NOTEBOOK_DPI = 90


@dataclass(frozen=True)
class Plot:
    name: str
    caption: str
    image: bytes


def model_plots(result: Result) -> list[Plot]:
    with plot_style():
        mesh = Mesh(result.site, result.site.outline)
        plots = [Plot("model", "The model, with its supports and wind surfaces.", png(_model(mesh)))]
        plots.append(Plot("seen", CAPTION, seen_picture(result.seen)))
        if result.modes:
            plots.append(Plot("modes", "The lowest modes.", png(_modes(mesh, result.modes))))
        if lasting := [one for one in result.fatigue if one.damage]:
            figure = damage_figure(lasting, Display(result.units))
            plots.append(Plot("damage", "Fatigue damage by wind speed, at the worst point.", png(figure)))
        if len(result.winds) > 1:
            plots.append(Plot("comparison", "The largest value of each wind.", png(_comparison(result))))
    return plots


def one_picture(result: Result) -> Plot:
    """For a notebook: the governing case of the first wind; or else the modes, or the model."""
    site = result.site
    with plot_style():
        for wind in result.winds.values():
            figure = _loads(site, [wind.worst("overturning_moment")], Display(result.units))
            return Plot("loads", f"Wind {wind.name}: the case of largest moment.", png(figure, NOTEBOOK_DPI))
        mesh = Mesh(site, site.outline)
        figure = _modes(mesh, result.modes) if result.modes else _model(mesh)
        return Plot("modes", "The lowest modes." if result.modes else "The model.", png(figure, NOTEBOOK_DPI))


def wind_plots(result: Result, wind: WindResult) -> list[Plot]:
    with plot_style():
        return [Plot(name, caption, png(figure)) for name, caption, figure in _wind_figures(result, wind)]


def _wind_figures(result: Result, wind: WindResult) -> Iterator[tuple[str, str, Figure]]:
    site, display = result.site, Display(result.units)
    cases = [case for case, governs in wind.governing.items() if governs != ["shear"]]
    caption = "Pressure seen from upwind, nodal forces and deflected shape, in the cases of largest moment and torsion."
    yield "loads", caption, _loads(site, cases, display)
    if site.building:
        yield "storeys", "Storey values in the cases of largest moment and torsion.", _storeys(cases, display)
    if result.structures:  # each has its own pictures of its dynamics
        return
    if wind.lock_ins:
        caption = "The amplitude of vortex shedding, against the wind's speed and against the damping."
        yield "shedding", caption, shedding_figure(wind.lock_ins, site.model.damping, display)
    if wind.buffeting:
        buffeting = strongest(wind.buffeting)
        yield (
            "spectra",
            f"Spectra for wind {buffeting.label}, as frequency times density over variance.",
            _spectra(buffeting),
        )
        caption = f"Mean and peak shapes for wind {buffeting.label}, and the gust loading factor at other sites."
        yield "gust_loading", caption, _gust_loading(site, wind, buffeting, display)
        if buffeting.frames:
            yield (
                "history",
                f"The top displacement in the first record of wind {buffeting.label}.",
                _history(buffeting, display),
            )


def _model(mesh: Mesh) -> Figure:
    figure, (axes,) = new_sheet(1, 1, 4.5, top=0.99)
    view = View(mesh, axes)
    model = mesh.model
    view.surfaces(mesh.points, facecolor=BLUE, alpha=0.12, linewidth=0)
    view.frame(mesh.points, "#303030")
    feet = model.xyz[model.supports][model.held[model.supports, :3].all(axis=1) | (model.ndm == 2)]
    axes.plot(*(feet @ view.plane).T, "^", color=RED, markersize=6 if len(feet) < 20 else 3)
    view.triad()
    return figure


def _modes(mesh: Mesh, modes: Modes) -> Figure:
    count = min(len(modes), 6)
    figure, axes = new_sheet(-(-count // 3), 3, 2.9 * -(-count // 3))
    for index, one in enumerate(axes):
        view = View(mesh, one)
        if index < count:
            view.deflected(unit_shape(mesh, modes.shapes[index]), 1.5 * mesh.scale_for(1))
            one.set_title(f"Mode {index + 1}: {modes.frequencies[index]:.3g} Hz, {modes.nature(index)}")
    return figure


def _loads(site: Site, cases: list[Case], display: Display) -> Figure:
    figure, axes = new_sheet(len(cases), 3, 3.3 * len(cases))
    for case, row in zip(cases, axes.reshape(-1, 3), strict=True):
        mesh = Mesh(site, case.load.patches)
        load = case.load
        pressed, pushed, moved = (View(mesh, one, -load.direction) for one in row)
        pressed.frame(mesh.points, GREY, order=0)
        pressures = mesh.pressures(load) * display.scale("Pa")
        if limit := np.abs(pressures).max(initial=0):
            sheets = pressed.surfaces(
                mesh.points, pressures, cmap="coolwarm", clim=(-limit, limit), edgecolor="face", linewidth=0.2
            )
            label = display.heading("Pressure", "Pa")
            figure.colorbar(sheets, ax=row[0], label=label, location="bottom", shrink=0.8, pad=0.01, fraction=0.18)
        row[0].set_title(f"Case {case.name}")
        pushed.frame(mesh.points, GREY)
        pushed.arrows(site.model.xyz, load.nodal[:, :3])
        row[1].set_title(f"Nodal forces, up to {display.text(np.linalg.norm(load.nodal[:, :3], axis=1).max(), 'N')}")
        if case.failure:
            row[2].set_title("No balance, so no deflection")
            continue
        scale = mesh.scale_for(float(np.abs(mesh.motion(case.response.displacements)[:, :3]).max()))
        moved.deflected(case.response.displacements, scale)
        row[2].set_title(f"Deflection × {scale:g}")
    return figure


def _storeys(cases: list[Case], display: Display) -> Figure:
    margins = {"left": 0.075, "right": 0.97, "bottom": 0.16, "wspace": 0.25}
    figure, axes = new_sheet(1, len(STOREY_KINDS) - 1, 4.2, True, **margins)
    for case, colour in zip(cases, (BLUE, RED), strict=False):
        assert case.storeys
        heights = case.storeys.height * display.scale("m")
        for one, (name, kind) in zip(axes, list(STOREY_KINDS.items())[1:], strict=True):
            values = np.round(getattr(case.storeys, name) * (100 if name == "drift" else display.scale(kind)), 5)
            if name in ("pressure", "shear", "torque", "drift"):  # these hold over a storey
                one.plot(np.repeat(values[1:], 2), np.repeat(heights, 2)[1:-1], color=colour)
            else:
                one.plot(values, heights, color=colour, label=case.name)
            one.set_xlabel(f"{name.capitalize()}\n({display.unit(kind) or '%'})")
            one.axvline(0, color=GREY, linewidth=0.8)
            one.xaxis.set_major_locator(MaxNLocator(2))
    axes[0].set_ylabel(display.heading("Height", "m"))
    figure.legend(*axes[1].get_legend_handles_labels(), loc="upper center", ncols=2)
    return figure


def _spectra(buffeting: Buffeting) -> Figure:
    figure, axes = new_figure(1, 3, 2.9, sharey=True)
    spectra = buffeting.spectra
    titles = ("Wind at the top", "Total force", "Top displacement")
    for one, values, title in zip(axes, (spectra.wind, spectra.force, spectra.displacement), titles, strict=True):
        one.loglog(
            spectra.frequencies,
            np.maximum(spectra.frequencies * values / np.trapezoid(values, spectra.frequencies), 1e-9),
            color=BLUE,
        )
        one.set(title=title, xlabel="Frequency (Hz)", xlim=(1e-3, 20), ylim=(1e-4, 50))
        for axis in (one.xaxis, one.yaxis):
            axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
            axis.set_minor_locator(NullLocator())
    axes[0].set_ylabel("n S(n) / σ²")
    return figure


def _gust_loading(site: Site, wind: WindResult, buffeting: Buffeting, display: Display) -> Figure:
    figure, (shapes, trend) = new_figure(1, 2, 3.8)
    mean, peak = (
        next(case for case in wind.cases if case.name == f"{name} {buffeting.label}")
        for name in ("mean", "peak displacement")
    )
    mesh = Mesh(site, peak.load.patches)
    view = View(mesh, shapes, site.model.frame.across(peak.load.direction))
    scale = 2 * mesh.scale_for(float(np.abs(peak.response.displacements[:, :3]).max()))
    for case, colour, name in ((mean, BLUE, "mean"), (peak, RED, "peak")):
        view.deflected(case.response.displacements, scale, colour)
        shapes.plot([], [], color=colour, label=f"{name}, {display.text(case.top_displacement, 'mm')}")
    shapes.legend(title=f"Deflection × {scale:g}", loc="lower left")
    for terrain, (speeds, factors) in buffeting.trend().items():
        trend.plot(speeds * display.scale("m/s"), factors, marker="o", markersize=3, label=terrain)
    trend.set(xlabel=display.heading("Hourly speed at 10 m over open terrain", "m/s"), ylabel="Gust loading factor")
    trend.legend(loc="upper left", bbox_to_anchor=(1, 1))
    return figure


def _history(buffeting: Buffeting, display: Display) -> Figure:
    figure, (axes,) = new_figure(1, 1, 2.6)
    record, top = buffeting.records[0], buffeting.gauges[0]
    assert record.top is not None
    axes.plot(
        np.arange(len(record.top)) * record.history.time_step,
        record.top * display.scale("mm"),
        color=BLUE,
        linewidth=0.4,
    )
    for value, name, colour in ((top.mean, "mean", "black"), (top.peak, "expected peak in an hour", RED)):
        axes.axhline(float(value) * display.scale("mm"), color=colour, linewidth=0.9, label=name)
    axes.set(xlabel="Time (s)", ylabel=display.heading("Top displacement", "mm"))
    figure.legend(loc="outside upper center", ncols=2)
    return figure


def _comparison(result: Result) -> Figure:
    display = Display(result.units)
    winds = list(result.winds.values())
    figure, axes = new_figure(1, 5, 1.4 + 0.5 * len(winds), sharey=True)
    rows = np.arange(len(winds))
    factors = np.array([wind.basis.load_factor for wind in winds])
    for one, (name, kind) in zip(axes, ({"pressure": "Pa"} | SUMMARY_KINDS).items(), strict=True):
        values = np.round([wind.summary.get(name, wind.pressure) * display.scale(kind) for wind in winds], 5)
        one.barh(rows - 0.19, values, 0.38, color=BLUE, label="unfactored")
        if name != "top_displacement":
            one.barh(rows + 0.19, values * factors, 0.38, color=RED, label="factored to strength level")
        one.set_xlabel(display.heading(NAMES.get(name, "Pressure"), kind))
        one.xaxis.set_major_locator(MaxNLocator(3))
    axes[0].set_yticks(rows, [f"{wind.name[:30]}\n{wind.basis.level}, {wind.basis.averaging}" for wind in winds])
    axes[0].invert_yaxis()
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=2)
    return figure
