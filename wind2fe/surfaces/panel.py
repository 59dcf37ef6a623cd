"""A sign panel as the analyst describes it, and the nodes and members that carry it."""

from typing import Annotated, Literal

import numpy as np

from wind2fe.arrays import Array, Indices, unit
from wind2fe.errors import InputError
from wind2fe.model import Model
from wind2fe.schema import ON_ANY_MAP, Angle, Coordinate, Distance, Length, Tags, Usual
from wind2fe.surfaces.coefficients import GivenCoefficients
from wind2fe.surfaces.framing import SQUARE
from wind2fe.surfaces.patches import SurfaceSpec
from wind2fe.surfaces.plate import Plate
from wind2fe.surfaces.sign import Cladding, Sign
from wind2fe.worksheet.findings import Finding

MOST_LEAN = 0.02
"""Of a panel's height, about one degree: more than rounded coordinates give, and too little to change its load."""
SAME_LAYER = 0.02
"""Of a panel's height. What lies no further than this behind the nearest member carries the panel too."""


class Panel(Cladding, SurfaceSpec):
    """An upright rectangular sign, given by its corners, by the nodes behind it, or by both."""

    type: Literal["panel"] = "panel"
    corners: Annotated[tuple[tuple[Coordinate, ...], ...], ON_ANY_MAP] = ()
    """Two opposite corners, or all four, in the model's axes."""
    nodes: Tags = ()
    """The nodes that carry it. Default: those nearest behind it."""
    width: Annotated[Length, Usual(0.05, 300)] | None = None
    """Needed where the corners or nodes lie on one vertical line, as in a 2D model."""
    facing: Annotated[Angle, Usual(-360, 360)] = 0.0
    """With `width`: the plan angle of its normal."""
    depth: Annotated[Distance, Usual(0.002, 30)] = 0.0

    def bind(self, model: Model) -> Sign:
        frame = model.frame
        nodes = model.rows_of(self.nodes, "nodes")
        if any(len(corner) != model.ndm for corner in self.corners):
            raise InputError(f'corners: each needs {model.ndm} coordinates, such as "2 m".')
        points = np.array([(*corner, 0.0)[:3] for corner in self.corners]) if self.corners else model.xyz[nodes]
        if len(points) < 2:
            raise InputError("corners: give two opposite corners or all four, or the nodes that span the panel.")
        normal = self._normal(model, points)
        axes = np.array([frame.across(normal), frame.up, normal])
        low, high = (points @ axes.T).min(axis=0), (points @ axes.T).max(axis=0)
        (width, height, lean) = high - low
        centre = (low + high) / 2 @ axes
        key = "corners" if self.corners else "nodes"
        top = float(frame.height(points).max())
        if height < 1e-6 or lean > MOST_LEAN * height:
            raise InputError(f"{key}: they do not span an upright plane. The codes cover upright signs only.")
        if top - height < -1e-6:
            raise InputError(f"{key}: the panel reaches below the ground. Check the coordinates and the ground level.")
        width = self.width or float(width)
        places = (model.xyz - centre) @ axes.T
        if not self.nodes:
            nodes = _nodes_behind(model, self.ignored(model), places, width, height)
        elif not len(nodes := np.setdiff1d(nodes, self.ignored(model), assume_unique=True)):
            raise InputError("ignore: leaves the panel no nodes to carry it. Take them out of one list.")
        lines = _lines_among(
            model, nodes, places, np.array([width, height]), self.ignored(model), is_stated=bool(self.nodes)
        )
        nodes = np.union1d(nodes, model.lines.ends[lines])
        beams = tuple(model.lines.tags[lines].tolist())
        plate = Plate(centre, normal, frame.up, width, float(height), self.depth, top, nodes, beams=beams)
        given = GivenCoefficients.of(self.force_coefficient, model)
        findings = (*self._findings(model), *given.findings(self.title))
        return Sign(self.title, nodes, (plate, *plate.ends(centre)), self, findings=findings, given=given)

    def _findings(self, model: Model) -> tuple[Finding, ...]:
        findings = []
        if model.ndm == 2:
            findings.append(
                Finding.note(
                    f'A 2D model cannot twist: the torsion of "{self.title}" and wind along its plane are left out.',
                    "Check them in 3D.",
                    code="plane-model",
                    subject=self.title,
                )
            )
        if self.facing and (model.ndm == 2 or not self.width):
            findings.append(
                Finding.warning(
                    f"surface.{self.title}.facing has no effect: the panel's plane is already given.",
                    "Remove it.",
                    code="idle-key",
                    subject=f"surface.{self.title}.facing",
                )
            )
        return tuple(findings)

    def _normal(self, model: Model, points: Array) -> Array:
        plan = (points - points.mean(axis=0)) * model.in_plan[:3]
        if np.abs(plan).max() > 1e-6 and model.ndm == 3:
            if self.width:
                raise InputError("width: the corners or nodes already give the width. Remove it.")
            along = np.linalg.svd(plan, full_matrices=False)[2][0]
            return model.frame.direction(model.frame.angle(unit(model.frame.across(along))) % 180)
        if not self.width:
            raise InputError('width: is needed where the panel is given by one vertical line. Write width = "7 m".')
        return model.frame.direction(self.facing if model.ndm == 3 else 0.0)


def _passing_behind(places: Array, pairs: Indices, size: Array) -> Array:
    """By pair of nodes: how far from a panel's plane their element passes within its outline, or else infinity."""
    start, reach = places[pairs[:, 0]], np.diff(places[pairs], axis=1)[:, 0]
    half = size / 2 + 1e-3 * size[1]
    steps = np.where(np.abs(reach[:, :2]) > 1e-12, reach[:, :2], 1e-12)
    limits = np.sort([(-half - start[:, :2]) / steps, (half - start[:, :2]) / steps], axis=0)
    first, last = np.maximum(limits[0].max(axis=1), 0), np.minimum(limits[1].min(axis=1), 1)
    gaps = start[:, 2:] + np.c_[first, last] * reach[:, 2:]
    return np.where(first <= last, np.abs(gaps).min(axis=1) * (gaps.prod(axis=1) > 0), np.inf)


def _nodes_behind(model: Model, ignored: Indices, places: Array, width: float, height: float) -> Indices:
    """The nearest nodes within a panel's outline; on a coarse mesh, the ends of the elements that pass behind it."""
    size = np.array([width, height])
    pairs = model.edges[0][~np.isin(model.edges[0], ignored).any(axis=1)]
    nodes = np.setdiff1d(np.flatnonzero(model.framed), ignored)
    of_nodes = _passing_behind(places, np.c_[nodes, nodes], size)
    of_elements = _passing_behind(places, pairs, size)
    nearest = of_elements.min(initial=np.inf)
    if nearest > max(width, height):
        keys = "its corners and ignore" if len(ignored) else "its corners"
        raise InputError(f"nodes: no node lies behind the panel. List those that carry it, or check {keys}.")
    near_nodes = nodes[of_nodes <= nearest + SAME_LAYER * height]
    return near_nodes if len(near_nodes) else np.unique(pairs[of_elements <= nearest + SAME_LAYER * height])


def _lines_among(
    model: Model, nodes: Indices, places: Array, size: Array, ignored: Indices, *, is_stated: bool
) -> Indices:
    """The members that run behind a panel, in the layer of its nodes. None if some node is a mere bracket."""
    ends = model.lines.ends
    reach = np.diff(places[ends], axis=1)[:, 0]
    is_flat_to_it = np.abs(reach[:, 2]) < SQUARE * np.linalg.norm(reach, axis=1)
    if is_stated:
        is_behind = np.isin(ends, nodes).all(axis=1)
    else:
        layer = np.abs(places[nodes, 2]).min() + SAME_LAYER * size[1]
        is_behind = (_passing_behind(places, ends, size) <= layer) & ~np.isin(ends, ignored).any(axis=1)
    lines = np.flatnonzero(is_behind & is_flat_to_it & model.is_member)
    has_brackets = not np.isin(nodes, ends[lines]).all()
    return lines[:0] if has_brackets or not model.lines.is_beam[lines].any() else lines
