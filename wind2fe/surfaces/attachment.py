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
from wind2fe.worksheet.findings import Finding

FAR = 0.2
"""Of the height. An arm may reach far to the side of its node, but seldom this far up or down."""


@dataclass(frozen=True, eq=False)
class Fitting(Surface):
    centre: Array
    effective_area: float

    @property
    def area(self) -> float:
        return 0.0  # never the main surface while there is another

    def cut(self, model: Model, count: int, marks: Sequence[float]) -> Patches:
        first = np.zeros(len(self.nodes), dtype=int)
        to_nodes = link(model, self.centre[None], self.nodes, first, np.full(len(first), 1 / len(first)))
        return Patches(self.centre[None], np.zeros((1, 2, 3)), np.array([self.effective_area]), first[:1], to_nodes)

    def projected(self, patches: Patches, direction: Array) -> Array:
        return np.outer(patches.areas, direction)


class Attachment(SurfaceSpec):
    """A fitting with the same drag from every side."""

    type: Literal["attachment"] = "attachment"
    area: Annotated[Area, Usual(0.002, 300)]
    """The maker's effective projected area; or the projected area, with `drag`."""
    drag: Annotated[Factor, Usual(0.2, 3)] = 1.0
    node: Whole | None = None
    """Default: the node nearest to `at`."""
    at: Annotated[tuple[Coordinate, ...], ON_ANY_MAP] = ()
    """Its centre, in the model's axes. Default: at the node."""

    def bind(self, model: Model) -> Fitting:
        if not self.area:
            raise InputError("area: must be greater than zero.")
        if len(self.at) != model.ndm and (self.at or self.node is None):
            raise InputError(f"at: give the {model.ndm} coordinates of the attachment, or its node.")
        centre = np.array([*self.at, 0.0, 0.0, 0.0][:3])
        if self.node is None:
            distances = np.where(model.framed, np.linalg.norm(model.xyz - centre, axis=1), np.inf)
            distances[self.ignored(model)] = np.inf
            nodes: Indices = np.flatnonzero(distances <= distances.min() + 1e-9)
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
        return Fitting(self.title, nodes, centre, self.area * self.drag, findings=tuple(findings))
