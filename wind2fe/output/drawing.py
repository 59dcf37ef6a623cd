"""Figures that leave the caller's matplotlib state alone, and parallel projections of a model."""

import contextlib
import io
import warnings
from collections.abc import Iterator
from typing import Any

import matplotlib.style
import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from PIL import Image

from wind2fe.arrays import Array, unit
from wind2fe.output.mesh import PARTS, Mesh

BLUE, RED, GREY = "#1f5c99", "#c0392b", "#b0b0b0"
WIDTH = 9
"""Inches."""
_STYLE = {
    "font.size": 9,
    "axes.titlesize": 9,
    "axes.grid": True,
    "grid.alpha": 0.3,
    "axes.axisbelow": True,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "legend.frameon": False,
    "text.parse_math": False,  # a name with dollar signs stays text
    "agg.path.chunksize": 5000,
}


@contextlib.contextmanager
def plot_style() -> Iterator[None]:
    with matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        yield


def new_figure(rows: int, columns: int, height: float, **options: Any) -> tuple[Figure, Any]:
    figure = Figure(figsize=(WIDTH, height), layout="constrained")
    return figure, figure.subplots(rows, columns, squeeze=False, **options).ravel()


def new_sheet(rows: int, columns: int, height: float, sharey: bool = False, **margins: float) -> tuple[Figure, Any]:
    """With fixed margins, which draw in half the time. By default they leave room for titles, but none for ticks."""
    figure = Figure(figsize=(WIDTH, height))
    title = 0.3 / height
    usual = {
        "left": 0.01,
        "right": 0.99,
        "bottom": 0.01,
        "top": 1 - title,
        "wspace": 0.03,
        "hspace": 1.3 * rows * title,
    }
    return figure, figure.subplots(rows, columns, squeeze=False, sharey=sharey, gridspec_kw=usual | margins).ravel()


def png(figure: Figure, dpi: int = 130) -> bytes:
    figure.set_dpi(dpi)
    canvas: Any = FigureCanvasAgg(figure)
    canvas.draw()
    buffer = io.BytesIO()
    opaque = Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")
    opaque.save(buffer, "png", compress_level=3, dpi=(dpi, dpi))
    return buffer.getvalue()


class View:
    """A model seen from above one corner, or a 2D model seen nearly square on."""

    def __init__(self, mesh: Mesh, axes: Any, upwind: Array | None = None) -> None:
        frame = mesh.model.frame
        eye = (
            np.array([0.55, -0.78, 0.3]) @ frame.axes
            if mesh.model.ndm == 3
            else np.array([-0.25, -0.96, 0.1]) @ frame.axes
        )
        if upwind is not None and mesh.model.ndm == 3:
            eye = 0.75 * upwind + 0.6 * frame.across(upwind) + 0.3 * frame.up
        self.eye = unit(eye)
        right = unit(frame.across(eye))
        self.mesh = mesh
        self.axes = axes
        self.plane = np.array([right, np.cross(self.eye, right)]).T
        axes.set_aspect("equal", adjustable="datalim")
        axes.set_axis_off()
        axes.set(xticks=[], yticks=[])  # even hidden ones take time

    def frame(self, points: Array, colour: str, order: int = 2) -> None:
        mesh = self.mesh
        seen = points @ self.plane
        shells = mesh.quads[mesh.quad_parts == PARTS["shell"]][:, [0, 1, 2, 3, 0]]
        width = float(np.clip(12 / np.sqrt(mesh.outer.sum() + len(shells)), 0.15, 1.6))
        for chains in (mesh.chains[mesh.outer], shells):  # one broken line draws far faster than many
            line = np.concatenate([seen[chains], np.full((len(chains), 1, 2), np.nan)], axis=1).reshape(-1, 2)
            self.axes.plot(*line.T, color=colour, linewidth=width, zorder=order, in_layout=False)

    def surfaces(self, points: Array, values: Array | None = None, **style: Any) -> PolyCollection:
        """Far ones first, so that near ones hide them."""
        rows = np.flatnonzero(self.mesh.quad_parts == PARTS["surface"])
        rows = rows[np.argsort(points[self.mesh.quads[rows]].mean(axis=1) @ self.eye)]
        sheets = PolyCollection(
            points[self.mesh.quads[rows]] @ self.plane, array=None if values is None else values[rows], **style
        )
        sheets.set_in_layout(False)  # measuring thousands of them is slow, and they stay within the axes
        self.axes.add_collection(sheets)
        self.axes.autoscale_view()
        return sheets

    def deflected(self, displacements: Array, scale: float, colour: str = BLUE) -> None:
        moved = self.mesh.points + scale * self.mesh.motion(displacements)[:, :3]
        self.frame(self.mesh.points, GREY, order=1)
        self.frame(moved, colour)
        self.surfaces(moved, facecolor=colour, alpha=0.1, linewidth=0)

    def arrows(self, points: Array, forces: Array) -> None:
        sizes = np.linalg.norm(forces, axis=1)
        shown = sizes > 0.02 * sizes.max()
        starts = points[shown] @ self.plane
        lengths = forces[shown] @ self.plane * self.mesh.model.size / 5 / sizes.max()
        self.axes.quiver(
            *starts.T, *lengths.T, angles="xy", scale_units="xy", scale=1, width=0.004, color=RED, zorder=4
        )
        self.axes.update_datalim(starts + lengths)

    def triad(self) -> None:
        model = self.mesh.model
        seen = self.mesh.points @ self.plane
        origin = seen.min(axis=0) - [0.15 * model.size, 0]
        for name, tip in zip("xyz"[: model.ndm], 0.08 * model.size * self.plane, strict=False):
            self.axes.plot(*np.array([origin, origin + tip]).T, color="black", linewidth=0.8)
            self.axes.text(*(origin + 1.3 * tip), name, ha="center", va="center")
