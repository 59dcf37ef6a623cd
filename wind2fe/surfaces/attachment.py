"""Small fittings, such as luminaires, signals and cameras, known by their effective projected area."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, Literal

import numpy as np

from wind2fe.arrays import Array, Indices
from wind2fe.errors import InputError
from wind2fe.model import Model
from wind2fe.schema import ON_ANY_MAP, Area, Coordinate, Factor, Usual, Whole
from wind2fe.surfaces.link import link
from wind2fe.surfaces.patches import Patches, Surface, SurfaceSpec
from wind2fe.surfaces.shares import LineShares, NodeShares
from wind2fe.worksheet.findings import Finding

FAR = 0.2
"""Of the height. An arm may reach far to the side of its node, but seldom this far up or down."""


@dataclass(frozen=True, eq=False)
class Fitting(Surface):
    centre: Array
    effective_area: float
    on_beam: tuple[int, float] | None = None
    """Where it stands between two nodes: the tag of the beam, and the place as a share of its length."""

    @property
    def area(self) -> float:
        return 0.0  # never the main surface while there is another

    def cut(self, model: Model, count: int, marks: Sequence[float]) -> Patches:
        first = np.zeros(len(self.nodes), dtype=int)
        on_nodes, on_lines = NodeShares(first, np.full(len(first), 1 / len(first)), self.nodes), LineShares()
        if self.on_beam:
            tag, place = self.on_beam
            line = np.searchsorted(model.lines.tags, [tag])
            on_nodes, on_lines = NodeShares(), LineShares(first[:1], np.ones(1), line, np.full((1, 2), place))
        shape = self.centre[None], np.zeros((1, 2, 3)), np.array([self.effective_area])
        return Patches(*shape, first[:1], np.array(["fitting"]), *link(model, self.centre[None], on_nodes, on_lines))

    def projected(self, patches: Patches, direction: Array) -> Array:
        return np.outer(patches.areas, direction)


class Attachment(SurfaceSpec):
    """A fitting with the same drag from every side."""

    type: Literal["attachment"] = "attachment"
    area: Annotated[Area, Usual(0.002, 300)]
    """The maker's effective projected area; or the projected area, with `drag`."""
    drag: Annotated[Factor, Usual(0.2, 3)] = 1.0
    node: Whole | None = None
    """Default: the nearest point of the structure to `at`, be it a node or a place along a beam."""
    at: Annotated[tuple[Coordinate, ...], ON_ANY_MAP] = ()
    """Its centre, in the model's axes. Default: at the node."""

    def bind(self, model: Model) -> Fitting:
        if not self.area:
            raise InputError("area: must be greater than zero.")
        if len(self.at) != model.ndm and (self.at or self.node is None):
            raise InputError(f"at: give the {model.ndm} coordinates of the attachment, or its node.")
        centre = np.array([*self.at, 0.0, 0.0, 0.0][:3])
        on_beam = None
        if self.node is None:
            distances = np.where(model.framed, np.linalg.norm(model.xyz - centre, axis=1), np.inf)
            distances[self.ignored(model)] = np.inf
            nodes: Indices = np.flatnonzero(distances <= distances.min() + 1e-9)
            line, place, gap = _nearest_beam(model, centre, self.ignored(model))
            if gap < distances.min() - 1e-6:
                nodes, on_beam = model.lines.ends[line], (int(model.lines.tags[line]), place)
        else:
            nodes = model.rows_of([self.node], "node")
            if self.node in self.ignore:
                raise InputError("ignore: holds the node that carries the attachment. Take it out.")
        centre = centre if self.at else model.xyz[nodes[0]]
        if model.frame.height(centre) < -1e-6:
            raise InputError(f"{'at' if self.at else 'node'}: lies below the ground. Check it, and the ground level.")
        rise = float(model.frame.up @ (centre - model.xyz[nodes[0]]))
        findings = []
        if self.node is not None and abs(rise) > max(FAR * model.height, 2.0):
            fact = f'"{self.title}" stands {abs(rise):.3g} m {"above" if rise > 0 else "below"} its node.'
            findings.append(Finding.warning(fact, "Check at and node.", code="far-from-node", subject=self.title))
        return Fitting(self.title, nodes, centre, self.area * self.drag, on_beam, findings=tuple(findings))


def _nearest_beam(model: Model, point: Array, ignored: Indices) -> tuple[int, float, float]:
    """The beam that passes nearest to a point, the place on it as a share of its length, and the gap in metres."""
    beams = np.flatnonzero(model.lines.is_beam & ~np.isin(model.lines.ends, ignored).any(axis=1))
    if not len(beams):
        return 0, 0.0, np.inf
    offsets = point - model.xyz[model.lines.ends[beams, 0]]
    places = np.clip(np.vecdot(offsets, model.spans[beams]) / model.lengths[beams] ** 2, 0, 1)
    gaps = np.linalg.norm(offsets - places[:, None] * model.spans[beams], axis=1)
    nearest = int(np.argmin(gaps))
    return int(beams[nearest]), float(places[nearest]), float(gaps[nearest])
