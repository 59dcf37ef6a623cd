"""Draws what the wind sees, in plan and elevation, and writes it for `wind2fe inspect`."""

import base64
import html
import json
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.collections import PolyCollection
from matplotlib.patches import Patch

from wind2fe.arrays import Array
from wind2fe.model.ground import anchors
from wind2fe.output.drawing import BLUE, GREY, RED, new_figure, plot_style, png
from wind2fe.output.folder import staged
from wind2fe.results.seen import Seen
from wind2fe.schema.units import Display
from wind2fe.surfaces.attachment import Fitting
from wind2fe.surfaces.binding import hidden_nodes
from wind2fe.surfaces.envelope import BuildingEnvelope
from wind2fe.surfaces.members import MemberSet

CAPTION = "What the wind sees, in plan and elevation."
DARK, SOIL, ORANGE, PALE = "#404040", "#8a6d3b", "#e08e0b", "#dbe6f1"
MOST_LABELS = 16


def write_seen(seen: Seen, target: Path) -> Path:
    with staged(target, ".wind2fe-inspect.json", seen.source or seen.title) as folder:
        (folder / "inspect.png").write_bytes(seen_picture(seen))
        content = seen.figures() | {"warnings": seen.warnings}
        (folder / "inspect.json").write_text(json.dumps(content, indent=1), encoding="utf-8")
    return target


def seen_html(seen: Seen) -> str:
    image = base64.b64encode(seen_picture(seen)).decode()
    lines = "".join(f"<p>{html.escape(line)}</p>" for line in str(seen).splitlines())
    return f'{lines}<img alt="{CAPTION}" src="data:image/png;base64,{image}">'


def seen_picture(seen: Seen) -> bytes:
    model = seen.model
    up = "xyz".index(model.up)
    first, second = np.flatnonzero(model.in_plan[:3]).tolist()
    views = [(first, second), (first, up), (second, up)] if model.ndm == 3 else [(first, up)]
    with plot_style():
        figure, panels = new_figure(1, len(views), 4.4)
        keys: dict[str, Any] = {}
        for axes, view in zip(panels, views, strict=True):
            keys |= _View(seen, axes, view).draw()
        figure.legend(keys.values(), keys, loc="outside lower center", ncols=4)
        return png(figure)


class _View:
    """One parallel view, along one of the model's axes and in its coordinates."""

    def __init__(self, seen: Seen, axes: Any, view: tuple[int, int]) -> None:
        self.seen = seen
        self.model = seen.model
        self.axes = axes
        self.view = view
        self.display = Display(seen.units)
        self.is_plan = "xyz"[view[1]] != seen.up
        self.keys: dict[str, Any] = {}

    def draw(self) -> dict[str, Any]:
        """Returns the entries for the legend."""
        self._structure()
        self._surfaces()
        for finding in self.seen.findings:
            if finding.kind == "empty":
                self._sheets(finding.shapes, ORANGE, "No structure behind it", order=1.5)
            else:
                label = "Indoors, yet loaded" if finding.kind == "enclosed" else "Unloaded"
                self._lines(finding.shapes, RED, 2.0, label)
        self._ground()
        horizontal, vertical = (self.display.heading("xyz"[axis], "m") for axis in self.view)
        self.axes.set(title="Plan" if self.is_plan else "Elevation", xlabel=horizontal, ylabel=vertical)
        self.axes.set_aspect("equal", adjustable="datalim")
        self.axes.grid(False)
        if self.is_plan and self.seen.up == "y":  # seen from above, z points down the page
            self.axes.invert_yaxis()
        return self.keys

    def _flat(self, points: Array) -> Array:
        return np.asarray(points[..., list(self.view)] * self.display.scale("m"))

    def _lines(self, segments: Array, colour: str, width: float, label: str, style: str = "-") -> None:
        if len(segments):
            flat = np.unique(np.round(self._flat(segments), 4), axis=0)
            broken = np.concatenate([flat, np.full((len(flat), 1, 2), np.nan)], axis=1).reshape(-1, 2)
            # One broken line draws far faster than many.
            (self.keys[label],) = self.axes.plot(*broken.T, style, color=colour, linewidth=width)

    def _sheets(self, quads: Array, colour: str, label: str, order: float = 1) -> None:
        flat: Any = np.unique(np.round(self._flat(quads), 4), axis=0)
        sheets = PolyCollection(flat, facecolor=colour, edgecolor=colour, linewidth=0.6, zorder=order)
        self.axes.add_collection(sheets)
        self.keys[label] = Patch(color=colour)

    def _structure(self) -> None:
        model = self.model
        pairs = self.model.edges[0]
        is_hidden = np.isin(pairs, hidden_nodes(self.seen.site.surfaces)).any(axis=1)
        is_buried = model.heights[pairs].max(axis=1) <= 1e-6
        width = float(np.clip(20 / np.sqrt(len(pairs) + 1), 0.25, 0.9))
        self._lines(model.xyz[pairs[is_buried & ~is_hidden]], GREY, width, "Below the ground")
        self._lines(model.xyz[pairs[~is_buried & ~is_hidden]], DARK, width, "Structure")
        self._lines(model.xyz[pairs[is_hidden]], GREY, 1.0, "Left out", "--")

    def _surfaces(self) -> None:
        site = self.seen.site
        for surface in site.surfaces:
            if isinstance(surface, MemberSet):
                is_fitting = surface.tower.is_fitting if surface.tower else np.zeros(len(surface.lines), dtype=bool)
                width = float(np.clip(20 / np.sqrt(len(surface.lines)), 0.6, 2.0))
                self._lines(surface.points[~is_fitting], BLUE, width, "Loaded members")
                self._lines(surface.points[is_fitting], "#2e9e6b", width, "Fittings of a tower")
            elif isinstance(surface, Fitting):
                (self.keys["Attachment"],) = self.axes.plot(*self._flat(surface.centre), "s", color=BLUE)
            else:
                self._sheets(site.outline[surface.name].corners, PALE, "Loaded surface")
                if isinstance(surface, BuildingEnvelope):
                    self._floors(surface)
                else:
                    self._lines(_rims(site.cut(1)[surface.name].corners), BLUE, 1.2, "Outline and floors")

    def _floors(self, building: BuildingEnvelope) -> None:
        tiers = [tier for tier in building.tiers if tier.ends_storey or self.is_plan]
        rims = [_rims(building.corners(tier.plan, tier.top)[None]) for tier in tiers]
        slopes = building.slope_corners()
        self._lines(
            np.concatenate([*rims, *(_rims(corners[None]) for corners in slopes)]),
            BLUE,
            1.3 if len(tiers) < 30 else 0.7,
            "Outline and floors",
        )
        if self.is_plan:
            return
        if self.model.ndm == 2:  # its walls are seen edge on
            spans = [(tier.plan.bounds[::2], (tier.bottom, tier.top)) for tier in building.tiers]
            quads = np.array([[(x[i], 0, z[k]) for i, k in ((0, 0), (1, 0), (1, 1), (0, 1))] for x, z in spans])
            self._sheets(building.frame.world(quads), PALE, "Loaded surface")
            for roof in building.pitched_roofs:
                stations = np.array([roof.walls.bounds[0], roof.ridge, roof.walls.bounds[2]])
                tops = np.c_[stations, 0 * stations, roof.height_at(stations[:, None])]
                gable = np.array([[(stations[0], 0, roof.eaves), *tops, (stations[2], 0, roof.eaves)]])
                self._sheets(building.frame.world(gable), PALE, "Loaded surface")
        levels = building.levels[1:]
        shown = levels[::-1][:: -(-len(levels) // MOST_LABELS)]
        beside = self.axes.secondary_yaxis("right")
        beside.set_ticks(
            (shown + self.seen.ground) * self.display.scale("m"), [self.display.number(level, "m") for level in shown]
        )
        beside.tick_params(colors=BLUE, labelsize=7)

    def _ground(self) -> None:
        model = self.model
        feet = np.unique(self._flat(model.xyz[anchors(model)]), axis=0)
        size = 6 if len(feet) < 30 else 3
        (self.keys["Support"],) = self.axes.plot(*feet.T, "^", color=DARK, markersize=size, linestyle="none")
        (self.keys["Centre of the base"],) = self.axes.plot(
            *self._flat(model.frame.origin), "+", color=RED, markersize=11
        )
        if not self.is_plan:
            self.keys["Ground"] = self.axes.axhline(
                self.seen.ground * self.display.scale("m"), color=SOIL, linewidth=1.2
            )


def _rims(polygons: Array) -> Array:
    return np.stack([polygons, np.roll(polygons, -1, axis=1)], axis=2).reshape(-1, 2, 3)
