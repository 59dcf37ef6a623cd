"""Patches of a surface, and the bases of all surfaces."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import ClassVar, Literal

import numpy as np
from scipy import sparse

from wind2fe.arrays import Array, Indices, Mask, Names, divide
from wind2fe.model import Model
from wind2fe.schema import Spec, Tags
from wind2fe.surfaces.coefficients import GivenCoefficients
from wind2fe.surfaces.shares import BeamLoads
from wind2fe.worksheet.findings import Finding

Role = Literal["wall", "roof", "overhang", "parapet", "sign face", "sign end", "member", "fitting"]


@dataclass(frozen=True, eq=False)
class Tiles:
    """The parts of rectangular cells that a surface of any shape fills, in the cells' plane."""

    areas: Array
    centres: Array
    corners: Array


@dataclass(frozen=True, eq=False)
class Patches:
    centres: Array
    edges: Array
    """Each patch's two sides, as vectors. A strip of a member has only the first."""
    areas: Array
    part: Indices
    """The plate, storey or member that each patch lies on."""
    roles: Names
    """What each patch is: one of `Role`."""
    to_nodes: sparse.csr_array
    """Nodal loads from patch forces, with force and moment kept. Its transpose gives the patches' motion."""
    on_beams: BeamLoads
    """The part of those nodal loads that stands for loads along beams."""
    drawn: Array | None = None
    """Four corners for each, where they are not all rectangles."""
    borne_by: dict[tuple[str, str], float] = field(default_factory=dict)
    """By role and by kind of carrier, such as "columns": the area of cladding that bears on it, in m²."""

    def __len__(self) -> int:
        return len(self.areas)

    @cached_property
    def normals(self) -> Array:
        """Outward; zero on members."""
        crossed = np.cross(self.edges[:, 0], self.edges[:, 1])
        return np.asarray(crossed / np.maximum(np.linalg.norm(crossed, axis=1, keepdims=True), 1e-300))

    @property
    def corners(self) -> Array:
        if self.drawn is not None:
            return self.drawn
        return np.asarray(self.centres[:, None] + np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]]) / 2 @ self.edges)

    @property
    def is_member(self) -> Mask:
        return np.asarray(self.roles == "member")

    @cached_property
    def is_wall(self) -> Mask:
        return np.asarray(self.roles == "wall")

    @cached_property
    def is_parapet(self) -> Mask:
        return np.asarray(self.roles == "parapet")

    @cached_property
    def is_roof(self) -> Mask:
        """With the overhangs."""
        return np.asarray((self.roles == "roof") | (self.roles == "overhang"))

    def to_spans(self, model: Model) -> sparse.csr_array:
        """From patch forces to what their part along the beams adds to the values of a response."""
        return self.on_beams.to_spans(model)

    def towards(self, pressures: Array) -> Array:
        """The forces of pressures that are positive towards the outer face."""
        return np.asarray(-(pressures * self.areas)[:, None] * self.normals)

    def nodal(self, forces: Array) -> Array:
        return np.asarray(self.to_nodes @ forces.ravel()).reshape(-1, 6)

    def shifted(self, forces: Array, axis: Array, distance: Array | float) -> Array:
        """The same force on each part, moved along an axis by a pressure that varies linearly."""
        weights = np.linalg.norm(forces, axis=1)
        places = self.centres @ axis
        totals = np.maximum(np.bincount(self.part, weights), 1e-300)
        arms = places - (np.bincount(self.part, weights * places) / totals)[self.part]
        spread = (np.bincount(self.part, weights * arms**2) / totals)[self.part]
        return forces * (1 + distance * arms / np.where(spread > 1e-12, spread, np.inf))[:, None]


@dataclass(frozen=True, eq=False)
class Surface(ABC):
    """A surface bound to the nodes of a model."""

    method_keys: ClassVar[tuple[str, ...]] = ()
    """The keys that act only under a wind method that reads them, as against those that give the surface its shape."""

    name: str
    nodes: Indices
    findings: tuple[Finding, ...] = field(default=(), kw_only=True)
    keys: frozenset[str] = field(default=frozenset(), kw_only=True)
    """The keys that the analyst has changed from their defaults."""
    ignored: Indices = field(default_factory=lambda: np.zeros(0, dtype=int), kw_only=True)
    """The nodes that the analyst has kept out of the wind."""
    leaning: Indices = field(default_factory=lambda: np.zeros(0, dtype=int), kw_only=True)
    """The nodes that were left out as those of a leaning column."""
    given: GivenCoefficients = field(default_factory=GivenCoefficients, kw_only=True)

    @property
    @abstractmethod
    def area(self) -> float:
        """A measure of size, to tell the main surface from the lesser ones."""

    @abstractmethod
    def cut(self, model: Model, count: int, marks: Sequence[float]) -> Patches:
        """About `count` patches each way. `marks` asks for cuts at multiples of the height from each edge."""

    @abstractmethod
    def projected(self, patches: Patches, direction: Array) -> Array:
        """The area that each patch shows to a wind, as a vector along the force on it."""

    def shown(self, patches: Patches, direction: Array) -> Array:
        """The part of `projected` that is seen from upwind."""
        return self.projected(patches, direction)

    def silhouette(self, patches: Patches, direction: Array) -> Array:
        """Each patch's part of the outline that a wind sees, as a vector downwind."""
        return self.shown(patches, direction)

    def pressures(self, patches: Patches, forces: Array, direction: Array) -> Array:
        """Positive towards the outer face."""
        return np.asarray(-np.sum(forces * patches.normals, axis=1) / patches.areas)

    def angles(self, model: Model) -> list[float]:
        """Plan angles of the winds that can govern it; none if it is alike from every side."""
        return []


class SurfaceSpec(Spec):
    """A surface as the analyst describes it. Errors of `bind` start with the key that they blame."""

    type: str
    name: str = ""
    """In a project file, the name of the table. Default: the type."""
    ignore: Tags = ()
    """Nodes that the wind does not see. They take no load from this surface, and are not reported as unloaded."""

    def bind(self, model: Model) -> Surface:
        raise NotImplementedError

    def ignored(self, model: Model) -> Indices:
        return model.rows_in_ranges(self.ignore, "ignore")

    @property
    def title(self) -> str:
        return self.name or self.type


def marked(low: float, high: float, distances: Sequence[float], count: int) -> Array:
    """Edges from low to high, with one at each distance from either end."""
    wanted = np.array([*(low + d for d in distances), *(high - d for d in distances)])
    margin = 1e-6 * (high - low)
    return divide([low, high, *wanted[(wanted > low + margin) & (wanted < high - margin)]], (high - low) / count)


def grid(first: Array, second: Array) -> Array:
    """The cells between two sets of edges: (cell, axis, low or high)."""
    one, other = np.c_[first[:-1], first[1:]], np.c_[second[:-1], second[1:]]
    return np.stack([np.tile(one, (len(other), 1)), np.repeat(other, len(one), axis=0)], axis=1)
