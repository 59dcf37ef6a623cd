"""The scene for ParaView: the scripts that open it, and in `scene/` what is drawn beside the results."""

import zlib
from collections.abc import Sequence
from importlib import resources
from pathlib import Path
from typing import Any

import numpy as np

from wind2fe.arrays import Array, unit
from wind2fe.checks.check import ratio_text
from wind2fe.model import Model
from wind2fe.model.ground import anchors
from wind2fe.model.response import Response
from wind2fe.output.answer import figure_cells
from wind2fe.output.arrows import Arrows, arrows_of
from wind2fe.output.mesh import Mesh
from wind2fe.output.vtk import Series, write_collection
from wind2fe.output.vtu import write_vtu
from wind2fe.results import Case, Result, WindResult
from wind2fe.schema.units import Display

SIDEWAYS, VERTICAL, WIND = range(3)
"""The kinds of arrow."""
Setup = dict[str, Any]
"""Plain values, for the script."""


def write_views(result: Result, series: Sequence[Series], folder: Path, target: Path) -> None:
    """`target` is where `folder` will end up."""
    model = result.model
    display = Display(result.units)
    corners = (patches.corners.reshape(-1, 3) for patches in result.site.outline.values())
    points = np.vstack([model.xyz[model.connected], *corners])
    low, high = points.min(axis=0), points.max(axis=0)
    size = float(np.linalg.norm(high - low))
    (folder / "scene").mkdir()
    _write_ground(model, points, size, folder / "scene" / "ground.vtu")
    scene = {
        "title": result.title,
        "centre": ((low + high) / 2).tolist(),
        "size": size,
        "plan_size": float(np.linalg.norm(np.ptp(model.frame.local(points)[:, :2], axis=0))) + size / 6,
        "support_size": max(size / 60, 1.5 * float(series[0].meshes[0].widths.max(initial=0))),
        "is_3d": model.ndm == 3,
        "axes": model.frame.axes.tolist(),
        "length_unit": [display.unit("mm"), display.scale("mm")],
        "pressure_unit": [display.unit("Pa"), display.scale("Pa")],
        "is_building": result.site.building is not None,
        "has_shells": bool(len(model.shells.tags)),
        "series": [_setup(result, one, number, folder, size) for number, one in enumerate(series, start=1)],
    }
    scene["stamp"] = f"scene/{zlib.crc32(ascii(scene).encode()):08x}.txt"
    (folder / str(scene["stamp"])).write_text("By this file, view.py knows its own results.\n", encoding="ascii")
    scene["written_to"] = str(target.resolve())
    template = resources.files(__package__).joinpath("view.py.template").read_text(encoding="utf-8")
    for name, mode in {"view.py": None, **({"animate.py": 1} if result.modes else {})}.items():
        # ascii() makes every name a plain literal, whatever it holds.
        script = template.replace("$MODE", repr(mode)).replace("$SCENE", ascii(scene))
        (folder / name).write_text(script, encoding="ascii")


def _setup(result: Result, series: Series, number: int, folder: Path, size: float) -> Setup:
    model = result.model
    setup: Setup = {
        "title": series.title,
        "file": series.file,
        "labels": series.labels,
        "order": list(range(len(series.labels))),
        "largest": series.largest,
        "scale": series.meshes[0].scale_for(series.largest),
        "eye": _eye(model, model.frame.axes[0]),
    }
    if (wind := series.wind) is None:
        return setup
    # The time controls are shared, so each wind's governing case comes first in its own collection.
    first = wind.cases.index(next(iter(wind.governing)))
    order = [first, *(index for index in range(len(wind.cases)) if index != first)]
    write_collection(folder / f"scene/cases-{number}.pvd", [f"../{series.files[index]}" for index in order])
    drawn = list(zip(wind.cases, series.meshes, strict=True))
    display = Display(result.units)
    note = _write_arrows(result, [drawn[index] for index in order], folder / f"scene/arrows-{number}.pvd", size)
    return setup | {
        "file": f"scene/cases-{number}.pvd",
        "arrows": f"scene/arrows-{number}.pvd",
        "arrow_note": note,
        "order": order,
        "labels": [_caption(wind, wind.cases[index], display) for index in order],
        "pressure": max(float(np.abs(mesh.pressures(case.load)).max(initial=0)) for case, mesh in drawn),
        "eye": _eye(model, wind.cases[first].load.direction),
        **_stresses([case.response for case in wind.cases], display),
        **_checks(wind),
    }


def _checks(wind: WindResult) -> Setup:
    if wind.utilisation is None or np.isnan(wind.utilisation).all():
        return {}
    lines = [f"{one.name} {ratio_text(one.ratio)}{'' if one.passed else ' FAILS'}" for one in wind.checks if one.ratio]
    return {"checks": f"{wind.name}: checks\n{'; '.join(lines)}\nRed fails; grey is not checked"}


def _eye(model: Model, wind: Array) -> list[float]:
    """From upwind and to one side, so that both the loaded face and the sway show."""
    if model.ndm == 2:
        return list((np.array([-0.25, -0.96, 0.1]) @ model.frame.axes).tolist())
    return list(unit(-0.62 * wind - 0.72 * model.frame.across(wind) + 0.3 * model.frame.up).tolist())


def _caption(wind: WindResult, case: Case, display: Display) -> str:
    governs = " and ".join(wind.governing.get(case, ()))
    note = ", not solved" if case.failure else f", which governs {governs}" if governs else ""
    shear, moment, torsion, _ = figure_cells(display, case.figures)
    force, couple = display.unit("N"), display.unit("N*m")
    figures = f"Base shear {shear} {force}, moment {moment} {couple}, torsion {torsion} {couple}, unfactored"
    return f"{wind.name}: case {case.name}{note}\n{figures}"


def _stresses(responses: Sequence[Response], display: Display) -> Setup:
    """What colours the members and the shells in the view of stress: a title, a formula, and its largest value."""

    def colouring(name: str, formula: str, kind: str, values: list[Any]) -> list[Any]:
        largest = max(float(np.nan_to_num(one).max(initial=0)) for one in values)
        return [display.heading(name, kind), f"{formula} * {display.scale(kind)!r}", largest * display.scale(kind)]

    forces = [one.member_forces for one in responses]
    lines = responses[0].model.lines
    if stresses := [one.stresses[..., 0] for one in responses if one.stresses is not None]:
        members = colouring("Normal stress", "stress", "MPa", stresses)
    elif 2 * lines.is_beam.sum() > len(lines.tags):
        moments = [np.hypot(one[..., 4], one[..., 5]) for one in forces]
        members = colouring("Bending moment", "sqrt(My^2 + Mz^2)", "N*m", moments)
    else:
        members = colouring("Axial force", "abs(N)", "N", [np.abs(one[..., 0]) for one in forces])
    membranes = (one.shell_forces[:, :3].T for one in responses)
    von_mises = [np.sqrt(xx**2 - xx * yy + yy**2 + 3 * xy**2) for xx, yy, xy in membranes]
    shells = colouring("Membrane force, von Mises", "sqrt(Nxx^2 - Nxx * Nyy + Nyy^2 + 3 * Nxy^2)", "N/m", von_mises)
    return {"members": members, "shells": shells, "view": "stress" if stresses else "forces"}


def _write_arrows(result: Result, drawn: Sequence[tuple[Case, Mesh]], path: Path, size: float) -> str:
    """All cases share a scale, but roof uplift is kept from dwarfing the rest. Returns a note that says so."""
    frame = result.model.frame
    by_case = [arrows_of(result.site, mesh, case.load) for case, mesh in drawn]
    largest = [max(one.largest for own in by_case for one in own if one.is_vertical == kind) for kind in (False, True)]
    sideways_scale = size / 5 / (largest[0] or 1)
    vertical_scale = min(sideways_scale, size / 14 / largest[1]) if largest[1] else sideways_scale

    def rows(arrows: Arrows, case: Case) -> Array:
        scale = vertical_scale if arrows.is_vertical else sideways_scale
        moved = np.nan_to_num(case.response.displacements[arrows.nodes, :3])
        kinds = np.full(len(moved), VERTICAL if arrows.is_vertical else SIDEWAYS)
        return np.column_stack([arrows.tails(scale, frame.up), arrows.forces * scale, moved, kinds])

    path.with_suffix("").mkdir()
    files = [f"{path.stem}/{number:02d}.vtu" for number in range(1, len(drawn) + 1)]
    for (case, mesh), own, file in zip(drawn, by_case, files, strict=True):
        along = case.load.direction
        upwind = ((mesh.points - frame.origin) @ along).min() - 0.3 * size
        wind = [*(frame.origin + upwind * along + size / 40 * frame.up), *(along * size / 5), 0, 0, 0, WIND]
        table = np.vstack([*(rows(arrows, case) for arrows in own), wind])
        lengths = np.linalg.norm(table[:, 3:6], axis=1)
        girths = np.minimum(4 * lengths, size / 7)  # nearly alike, so that a short arrow is still seen
        data = {
            "arrow": table[:, 3:6],
            "size": np.c_[lengths, girths, girths],
            "displacement": table[:, 6:9],
            "kind": table[:, 9],
        }
        cells = [("vertex", np.arange(len(table))[:, None])]
        write_vtu(path.parent / file, table[:, :3], cells, data, {})
    write_collection(path, files)
    ratio = sideways_scale / vertical_scale
    return f"; vertical forces, in orange, at 1/{ratio:.2g} of the arrows' scale" if ratio > 1.05 else ""


def _write_ground(model: Model, points: Array, size: float, path: Path) -> None:
    """A sheet at ground level, and a point at each support."""
    plan = model.frame.local(points)[:, :2]
    low, high = plan.min(axis=0) - size / 8, plan.max(axis=0) + size / 8
    sheet = model.frame.world(np.array([[*low, 0], [high[0], low[1], 0], [*high, 0], [low[0], high[1], 0]]))
    supports = model.xyz[anchors(model)]
    cells = [("quad", np.arange(4)[None]), ("vertex", 4 + np.arange(len(supports))[:, None])]
    is_support = np.r_[np.zeros(4), np.ones(len(supports))]
    data = {"displacement": np.zeros((len(is_support), 3)), "is_support": is_support}
    write_vtu(path, np.vstack([sheet, supports]), cells, data, {})
