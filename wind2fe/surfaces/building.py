"""A building's envelope: one rectangle for each storey, a flat roof and a parapet."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np

from wind2fe.arrays import Array, Indices, cluster, divide
from wind2fe.errors import InputError
from wind2fe.model import Frame, Model
from wind2fe.schema import Area, Distance, Length, Spec
from wind2fe.surfaces.floors import SAME_LEVEL, find_floors, refuse_sloped_roof, wall_axes
from wind2fe.surfaces.link import Face, on_faces
from wind2fe.surfaces.patches import Patches, Surface, SurfaceSpec, grid, marked

Enclosure = Literal["enclosed", "partially-enclosed", "partially-open", "open"]
SIDES = np.array([[-1.0, 0], [1, 0], [0, -1], [0, 1]])
"""The walls' outward normals, in the building's own plan axes."""


class Walls(Spec):
    """What the codes ask about a building besides its size."""

    parapet: Distance = 0.0
    enclosure: Enclosure | None = None
    """Default: from `openings`, or else enclosed."""
    openings: tuple[Area, Area, Area, Area] | None = None
    """The open area of the walls at plan angles 180, 0, 270 and 90 degrees: with z up, at -x, +x, -y and +y."""


@dataclass(frozen=True, eq=False)
class BuildingEnvelope(Surface):
    frame: Frame
    """Along the walls."""
    levels: Array
    """Heights of the floors, from the last one at or below the ground."""
    floors: tuple[Indices, ...]
    plans: Array
    """(storey, plan axis, low or high). The first storey lies between the first two levels."""
    walls: Walls
    whole_width: float | None = None
    """In a 2D model: the building's width, of which the plans hold a strip."""

    @property
    def height(self) -> float:
        return float(self.levels[-1])

    @property
    def storey_heights(self) -> Array:
        """Above the ground."""
        return np.diff(np.maximum(self.levels, 0))

    @property
    def area(self) -> float:
        return self.height * self.mean_size(self.frame.axes[0])

    @property
    def slenderness(self) -> float:
        """Height over least width. A rule of thumb calls a building rigid below 4."""
        return self.height / min(
            self.mean_size(self.frame.axes[0]), self.whole_width or self.mean_size(self.frame.axes[1])
        )

    def sizes(self, direction: Array) -> Array:
        """Each storey's extent along a plan direction."""
        return np.asarray(np.diff(self.plans)[..., 0] @ np.abs(self.frame.axes[:2] @ direction))

    def mean_size(self, direction: Array) -> float:
        return float(np.average(self.sizes(direction), weights=self.storey_heights))

    def corners(self, storey: int) -> Array:
        (x0, x1), (y0, y1) = self.plans[storey]
        return self.frame.world(np.c_[[x0, x1, x1, x0], [y0, y0, y1, y1], np.full(4, self.levels[1:][storey])])

    def outer_nodes(self, model: Model) -> Indices:
        """Those of the walls and the roof."""
        plans = [self.plans[0], *self.plans]
        walls = (
            self._facade(model, floor, plan, side)
            for floor, plan in zip(self.floors, plans, strict=True)
            for side in SIDES
        )
        return np.concatenate([self.floors[-1], *walls])

    def storey_of(self, patches: Patches) -> Indices:
        """The parapet counts with the top storey."""
        return np.minimum(patches.part, len(self.plans) - 1)

    def angles(self, model: Model) -> list[float]:
        return [model.frame.angle(self.frame.axes[0]) + turn for turn in (0, 180, 90, 270)]

    def projected(self, patches: Patches, direction: Array) -> Array:
        """Both the windward and the leeward walls."""
        facing = np.round(patches.normals @ direction, 12)
        return np.asarray((patches.areas * facing)[:, None] * patches.normals)

    def cut(self, model: Model, count: int, marks: Sequence[float]) -> Patches:
        """`part` is the storey; the parapet is one more."""
        patches = on_faces(model, [*self._wall_faces(model, count), *self._roof_faces(model, count, marks)])
        return replace(patches, to_nodes=model.onto_diaphragms @ patches.to_nodes)

    def _wall_faces(self, model: Model, count: int) -> Iterator[Face]:
        top = len(self.plans)
        for side in SIDES[: 2 * model.ndm - 2]:
            normal, along = side @ self.frame.axes[:2], np.array([-side[1], side[0]])
            axes = np.array([along @ self.frame.axes[:2], self.frame.up])
            for part in range(top + bool(self.walls.parapet)):
                plan = self.plans[min(part, top - 1)]
                carriers = [part, part + 1] if part < top else [top]
                rows = [self._facade(model, self.floors[level], plan, side) for level in carriers]
                nodes = np.concatenate(rows)
                places = np.c_[
                    (model.xyz[nodes] - self.frame.origin) @ axes[0],
                    np.repeat(self.levels[carriers], list(map(len, rows))),
                ]
                span = (
                    np.maximum(self.levels[carriers], 0)
                    if part < top
                    else self.height + np.array([0, self.walls.parapet])
                )
                low, high = np.sort(along @ plan)
                across = np.linspace(low, high, (count if model.ndm == 3 else 1) + 1)
                cells = grid(across, divide(span, self.height / count))
                yield Face(self.frame.origin + normal * (side @ plan).max(), axes, cells, part, nodes, places)

    def _facade(self, model: Model, floor: Indices, plan: Array, side: Array) -> Indices:
        """A floor's outermost nodes on one side of a plan."""
        places, slack = self.frame.local(model.xyz[floor])[:, :2], 2e-3 * np.ptp(plan, axis=1).max()
        within = ((places >= plan[:, 0] - slack) & (places <= plan[:, 1] + slack)).all(axis=1)
        floor, places = (floor[within], places[within]) if within.any() else (floor, places)
        outward, along = places @ side, places @ side[::-1]
        on_edge = outward >= outward.max() - slack
        if np.ptp(along[on_edge]) >= np.ptp(along) - slack:
            return np.asarray(floor[on_edge])
        labels = cluster(along, slack)[1]  # the wall steps back: take the first node on each line of the wind
        first = np.full(labels.max() + 1, -np.inf)
        np.maximum.at(first, labels, outward)
        return np.asarray(floor[outward >= first[labels] - slack])

    def _roof_faces(self, model: Model, count: int, marks: Sequence[float]) -> Iterator[Face]:
        distances = [mark * self.height for mark in marks]
        for storey, plan in enumerate(self.plans):
            above = self.plans[storey + 1] if storey + 1 < len(self.plans) else np.zeros((2, 2))
            if np.allclose(plan, above):
                continue
            edges = [marked(plan[axis, 0], plan[axis, 1], distances, count // 2, above[axis]) for axis in (0, 1)]
            cells = grid(edges[0], edges[1] if model.ndm == 3 else plan[1])
            cells = cells[~((cells.mean(axis=2) > above[:, 0]) & (cells.mean(axis=2) < above[:, 1])).all(axis=1)]
            nodes, origin = self.floors[storey + 1], self.frame.origin + self.frame.up * self.levels[storey + 1]
            if len(cells):
                yield Face(origin, self.frame.axes[:2], cells, storey, nodes, self.frame.local(model.xyz[nodes])[:, :2])


class Building(Walls, SurfaceSpec):
    """The walls and flat roof around a model, found from its floors."""

    type: Literal["building"] = "building"
    width: Length | None = None
    """2D models only: the tributary width."""
    whole_width: Length | None = None
    """2D models only: the building's width across the wind, for the leeward pressure and the gust factor."""
    plan: tuple[Length, Length] | None = None
    """The size of every storey, for a stick model or where the walls stand outside the nodes."""

    @classmethod
    def around(cls, model: Model, **keys: Any) -> "Building":
        """The envelope of a model, checked against it at once."""
        building = cls(**keys)
        building.bind(model)
        return building

    def bind(self, model: Model) -> BuildingEnvelope:
        if model.ndm == 2 and not self.width:
            raise InputError('width: a 2D model needs its tributary width. Write, for example, width = "6 m".')
        if model.ndm == 3 and (self.width or self.whole_width):
            raise InputError("width: is for 2D models only. Remove it.")
        frame, floors = wall_axes(model), find_floors(model)
        levels = np.array([model.heights[floor].mean() for floor in floors])
        first = max(int(np.searchsorted(levels, SAME_LEVEL)) - 1, 0)
        floors, levels = floors[first:], levels[first:]
        own = np.array([_bounds(frame.local(model.xyz[floor])[:, :2]) for floor in floors])
        areas = np.diff(own)[:, : model.ndm - 1, 0].prod(axis=1)
        plans = np.stack(
            [np.minimum.accumulate(own[::-1, :, 0])[::-1], np.maximum.accumulate(own[::-1, :, 1])[::-1]], 2
        )
        # A landing or a ridge beam is not a floor.
        whole = np.diff(plans)[:, : model.ndm - 1, 0].prod(axis=1)
        kept = np.flatnonzero(((areas > 0.3 * whole) & (areas > 1e-6)) | (np.arange(len(floors)) == 0))
        if len(kept) < 2 and self.plan:
            kept = np.arange(len(floors))
        refuse_sloped_roof(model, floors[kept[-1]])
        if len(kept) < 2:
            raise InputError(
                'plan: no floors were found above the ground. For a stick model, write plan = ["30 m", "20 m"]; '
                "otherwise check the up axis and the ground level."
            )
        floors, levels, plans = [floors[level] for level in kept], levels[kept], plans[kept[1:]]
        warnings = _doubts(self.title, model, frame, floors, plans) if self.plan is None else []
        if self.plan:
            plans[:] = plans[0].mean(axis=1, keepdims=True) + np.outer(self.plan, [-0.5, 0.5])
        if self.width:
            plans[:, 1] = -self.width / 2, self.width / 2
        if levels[0] > SAME_LEVEL:
            warnings.append(f'"{self.title}" starts {levels[0]:.3g} m above the ground. No wind is put below that.')
        nodes = np.concatenate(floors)
        return BuildingEnvelope(
            self.title, nodes, frame, levels, tuple(floors), plans, self, self.whole_width, warnings=tuple(warnings)
        )


def _bounds(places: Array) -> Array:
    return np.column_stack([places.min(axis=0), places.max(axis=0)])


def _doubts(name: str, model: Model, frame: Frame, floors: list[Indices], plans: Array) -> list[str]:
    warnings = []
    for floor, plan in zip(floors[1:], plans, strict=True):
        corners = np.stack(np.meshgrid(*plan), axis=-1).reshape(-1, 1, 2)
        gaps = np.linalg.norm(corners - frame.local(model.xyz[floor])[:, :2], axis=2).min(axis=1)
        if gaps.max() > 0.08 * np.linalg.norm(np.diff(plan)):
            warnings = [
                f'The plan of "{name}" is not a rectangle at every floor. It is loaded as the rectangle around it.'
            ]
    if np.ptp(plans, axis=0).max() > 0.02 * np.ptp(plans):
        warnings.append(
            f'"{name}" has setbacks. Each storey and terrace takes the coefficients of a plain box of its own plan, '
            "which the codes do not confirm."
        )
    if (rest := model.height - model.heights[floors[-1]].max()) > SAME_LEVEL:
        warnings.append(
            f'The model rises {rest:.3g} m above the roof of "{name}". Give that part a surface, or a parapet.'
        )
    return warnings
