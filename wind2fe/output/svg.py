"""A dimensioned drawing as SVG, which is quick to make and sharp in print."""

from xml.etree import ElementTree

import numpy as np
from markupsafe import Markup
from numpy.typing import ArrayLike

from wind2fe.arrays import Array

INK = "#303030"
FONT = 11
"""Pixels."""


class Sketch:
    """Points are in metres, with the second coordinate upward. Offsets, margins and sizes are in pixels."""

    def __init__(self, extent: Array, room: tuple[float, float], margins: tuple[float, float, float, float]) -> None:
        """`extent` are points that must fit in `room`. `margins` are added at the left, right, top and bottom."""
        self.low = extent.min(axis=0)
        self.high = extent.max(axis=0)
        self.scale = float(np.min(np.array(room) / np.maximum(self.high - self.low, 1e-3)))
        left, right, top, bottom = margins
        width, height = (self.high - self.low) * self.scale
        self._origin = np.array([left, top])
        size = {"width": f"{left + width + right:.0f}", "height": f"{top + height + bottom:.0f}"}
        self._root = ElementTree.Element("svg", size | {"viewBox": "0 0 {width} {height}".format(**size)})
        self._root.set("font-size", str(FONT))

    def pixels(self, points: ArrayLike) -> Array:
        corner = np.array([self.low[0], self.high[1]])
        return np.asarray(self._origin + (np.asarray(points) - corner) * self.scale * [1, -1])

    def metres(self, pixels: float) -> float:
        return pixels / self.scale

    def lines(self, segments: ArrayLike, colour: str = INK, width: float = 1.0, dashes: str = "none") -> None:
        ends = np.unique(np.round(self.pixels(segments), 1).reshape(-1, 4), axis=0)
        path = "".join("M{:g} {:g}L{:g} {:g}".format(*row) for row in ends.tolist())
        self._add("path", d=path, stroke=colour, fill="none", stroke_width=width, stroke_dasharray=dashes)

    def polygon(self, corners: ArrayLike, fill: str, stroke: str = "none") -> None:
        points = " ".join(f"{x:.1f},{y:.1f}" for x, y in self.pixels(corners))
        self._add("polygon", points=points, fill=fill, stroke=stroke, stroke_width=0.6)

    def text(
        self, point: ArrayLike, words: str, offset: ArrayLike = (0, 0), anchor: str = "middle", colour: str = INK,
        upright: bool = True,
    ) -> None:  # fmt: skip
        x, y = self.pixels(point) + np.asarray(offset) * [1, -1]
        place = f"translate({x:.1f} {y:.1f})" + ("" if upright else " rotate(-90)")
        halo = {"stroke": "white", "stroke_width": 3, "stroke_linejoin": "round", "paint_order": "stroke"}
        self._add("text", transform=place, dy="0.35em", text_anchor=anchor, fill=colour, **halo).text = words

    def arrow(self, tail: ArrayLike, tip: ArrayLike, colour: str) -> None:
        along = np.subtract(tip, tail) / np.linalg.norm(np.subtract(tip, tail)) * self.metres(10)
        neck = np.subtract(tip, along)
        across = np.array([-along[1], along[0]]) * 0.4
        self.lines(np.array([tail, neck]), colour, 2.2)
        self.polygon(np.array([tip, neck + across, neck - across]), colour)

    def dimension(self, axis: int, start: float, end: float, at: float, words: str, colour: str = INK) -> None:
        """Along one axis, standing at a place on the other."""
        ends = np.array([[start, at], [end, at]])[:, :: 1 if axis == 0 else -1]
        slash = self.metres(3)
        self.lines(np.array([ends, *([point - slash, point + slash] for point in ends)]), colour, 0.7)
        self.text(ends.mean(axis=0), words, (0, 8) if axis == 0 else (-8, 0), colour=colour, upright=axis == 0)

    def title(self, words: str) -> None:
        self._add("text", x=4, y=FONT + 2, font_weight=600, fill=INK).text = words

    def svg(self) -> Markup:
        self._root[:] = sorted(self._root, key=lambda part: part.tag == "text")  # or a line could hide a minus sign
        return Markup(ElementTree.tostring(self._root, encoding="unicode"))

    def _add(self, tag: str, **attributes: object) -> ElementTree.Element:
        named = {name.replace("_", "-"): str(value) for name, value in attributes.items()}
        return ElementTree.SubElement(self._root, tag, named)
