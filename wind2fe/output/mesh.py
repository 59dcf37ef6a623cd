"""The geometry that is drawn: members divided so that they bend, shells, wind surfaces and floors."""

from collections.abc import Callable, Mapping
from functools import cached_property
from itertools import pairwise

import numpy as np
from scipy.spatial import KDTree

from wind2fe.arrays import Array, Indices, Mask
from wind2fe.loads import LoadCase
from wind2fe.loads.site import Site
from wind2fe.model import Model
from wind2fe.model.bending import cubic_shape, deflected_shape
from wind2fe.model.modes import Modes
from wind2fe.model.response import Response
from wind2fe.model.spans import Cuts
from wind2fe.surfaces.patches import Patches

PARTS = {"member": 0, "shell": 1, "surface": 2, "floor": 3}
VANE = 1 / 12
"""The reach of a vane, over the model's size."""
MOST_VANES = 10


def _vanes(model: Model) -> list[tuple[Array, Indices]]:
    """Narrow level strips, each with the node that carries it."""
    nodes = np.flatnonzero(model.framed)
    nodes = nodes[np.argsort(-model.heights[nodes])][:: -(-len(nodes) // MOST_VANES)]
    strip = VANE * model.size * np.array([[-1, -0.1], [1, -0.1], [1, 0.1], [-1, 0.1]]) @ model.frame.axes[:2]
    return [((model.xyz[node] + strip)[None], np.array([node])) for node in nodes]


def _larger(first: Array, second: Array) -> Array:
    return np.where(np.abs(second) > np.abs(first), second, first)


class Mesh:
    """The first points are the model's nodes. The quads are the shells, then the surfaces, then the floors."""

    def __init__(self, site: Site, patches: Mapping[str, Patches], *, with_vanes: bool = False) -> None:
        self.site = site
        self.model = model = site.model
        self.lines: Indices = np.flatnonzero(np.linalg.norm(model.spans, axis=1) > 1e-9)
        self.ends = model.lines.ends[self.lines]
        self.spans = model.spans[self.lines]
        self.segments = 8 if len(self.lines) < 200 else 4 if len(self.lines) < 5000 else 1  # too small to see bend
        self.stations = np.linspace(0, 1, self.segments + 1)
        inner = model.xyz[self.ends[:, :1]] + self.stations[1:-1, None] * self.spans[:, None]
        numbers = len(model.tags) + np.arange(inner.size // 3).reshape(inner.shape[:2])
        self.chains: Indices = np.c_[self.ends[:, 0], numbers, self.ends[:, 1]]

        self.surfaces = [surface for surface in site.surfaces if patches[surface.name].normals.any()]
        outer = {building.name: building.outer_nodes() for building in site.buildings}
        sheets = [(patches[each.name].corners, outer.get(each.name, each.nodes)) for each in self.surfaces]
        floors = [floor for building in site.buildings for floor in building.floor_sheets]
        if with_vanes:
            floors += _vanes(site.model)
        floor_quads = sum(len(quads) for quads, _ in floors)
        sheets += floors
        corners = np.concatenate([np.zeros((0, 3)), *(quads.reshape(-1, 3) for quads, _ in sheets)])
        nearest = [nodes[KDTree(model.xyz[nodes]).query(quads.reshape(-1, 3))[1]] for quads, nodes in sheets]
        self.carriers: Indices = np.concatenate([np.zeros(0, dtype=int), *nearest])
        self.arms = corners - model.xyz[self.carriers]
        self.points: Array = np.concatenate([model.xyz, inner.reshape(-1, 3), corners])
        own = len(self.points) - len(corners) + np.arange(len(corners)).reshape(-1, 4)
        self.quads: Indices = np.concatenate([model.shells.corners, own])
        counts = len(model.shells.tags), len(own) - floor_quads, floor_quads
        self.quad_parts: Indices = np.repeat([PARTS["shell"], PARTS["surface"], PARTS["floor"]], counts)
        self.normals = np.zeros(self.points.shape, dtype=np.float32)
        """Outward, at the corners of the wind surfaces."""
        normals = np.concatenate([np.zeros((0, 3)), *(patches[surface.name].normals for surface in self.surfaces)])
        self.normals[own[: len(normals)]] = normals[:, None]

        widths = np.full(len(model.lines.tags), model.size / 250)
        for members in site.member_sets:
            widths[members.lines] = members.widths
        self.widths = widths

        self.outer: Mask = np.ones(len(self.lines), dtype=bool)
        """The members worth drawing in a small picture: of a large building, those that can be seen from outside."""
        if site.building and len(self.lines) > 1000:
            is_outer = np.isin(self.ends, np.concatenate(list(outer.values()))).all(axis=1)
            exposed = [members.lines for members in site.member_sets]
            self.outer[:] = is_outer | np.isin(self.lines, np.concatenate([[], *exposed]))

    @classmethod
    def for_modes(cls, site: Site, modes: Modes) -> "Mesh":
        """A bare stick gets vanes, without which its twist would not show."""
        mesh = cls(site, site.outline)
        plan = site.model.frame.local(site.model.xyz)[:, :2]
        is_bare_stick = not len(mesh.quads) and np.ptp(plan, axis=0).max() < VANE * site.model.size
        twists = any(modes.nature(mode) == "torsion" for mode in range(len(modes)))
        return cls(site, site.outline, with_vanes=True) if is_bare_stick and twists else mesh

    def motion(self, nodal: Array, response: Response | None = None) -> Array:
        """Six motions at each point. Surfaces follow the nearest node.

        Beams bend in cubics between their nodes, and further under the loads on their spans if the `response` is given.
        """
        corners = nodal[self.carriers]
        corners[:, :3] += np.cross(corners[:, 3:], self.arms)
        first, last = nodal[self.ends.T][:, :, None]
        inner = first + self.stations[1:-1, None] * (last - first)
        if response is not None and self.segments > 1:
            inner[..., :3] = np.nan_to_num(deflected_shape(response, self.lines)[:, :: 8 // self.segments][:, 1:-1])
        elif self.segments > 1:
            inner[..., :3] = cubic_shape(self.model, self.lines, nodal, self.stations[1:-1])
        return np.concatenate([nodal, inner.reshape(-1, 6), corners])

    @cached_property
    def _cuts(self) -> Cuts:
        lines = np.repeat(self.lines, len(self.stations))
        return Cuts.through(lines, np.tile(self.stations, len(self.lines)), self.model.clear_lengths)

    def forces_along(self, response: Response) -> Array:
        """(line, station, 6): the member forces at the ends of the segments."""
        return response.forces_at(self._cuts).reshape(len(self.lines), len(self.stations), 6)

    def on_segments(self, at_stations: Array) -> Array:
        """From values (line, station, k) to the larger of the two at the ends of each segment."""
        return _larger(at_stations[:, :-1], at_stations[:, 1:]).reshape(-1, at_stations.shape[2])

    def along_members(self, at_ends: Array, pick: Callable[[Array, Array], Array] = _larger) -> Array:
        """From values (line, end, k) to one of the two at the ends of each segment, so that no peak is lost."""
        first, last = at_ends[self.lines, 0], at_ends[self.lines, 1]
        values = [first, *(first * (1 - t) + last * t for t in self.stations[1:-1]), last]
        return np.stack([pick(*pair) for pair in pairwise(values)], axis=1).reshape(-1, at_ends.shape[2])

    def pressures(self, load: LoadCase) -> Array:
        """On each quad."""
        found = np.zeros(len(self.quads))
        parts = (one.pressures(load.patches[one.name], load.forces[one.name], load.direction) for one in self.surfaces)
        found[self.quad_parts == PARTS["surface"]] = np.concatenate([[], *parts])
        return found

    def scale_for(self, largest: float) -> float:
        """A round factor that shows a displacement at about a twelfth of the model's size."""
        return float(f"{self.model.size / 12 / largest:.1g}") if largest > 0 else 1.0
