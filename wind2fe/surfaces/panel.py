"""Sign panels: upright rectangular plates."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from wind2fe.arrays import Array, Indices, Mask, unit
from wind2fe.errors import InputError
from wind2fe.model import Model
from wind2fe.schema import Angle, Coordinate, Distance, Fraction, Length, Spec, Tags
from wind2fe.surfaces.link import Face, on_faces
from wind2fe.surfaces.patches import Patches, Surface, SurfaceSpec, grid, marked


@dataclass(frozen=True, eq=False)
class Plate:
    centre: Array
    normal: Array
    up: Array
    width: float
    height: float
    depth: float
    """The sign's size along the plate's normal."""
    top: float
    """Above the ground."""
    nodes: Indices
    is_end: bool = False
    """Whether it closes the narrow end of a sign."""

    @property
    def axes(self) -> Array:
        return np.array([np.cross(self.up, self.normal), self.up])

    def covers(self, points: Array, direction: Array, margin: float = 0.0) -> Mask:
        """Whether the wind's line through each point meets the plate, widened by a margin at each end."""
        facing = self.normal @ direction
        if abs(facing) < 1e-6:
            return np.zeros(len(points), dtype=bool)
        behind = (points - self.centre) @ self.normal / facing
        hits = (points - self.centre - behind[:, None] * direction) @ self.axes.T
        return np.asarray((np.abs(hits) <= np.array([self.width / 2 + margin, self.height / 2]) + 1e-6).all(axis=1))

    def hides(self, other: "Plate", direction: Array) -> bool:
        """The margin closes the gaps that the frames leave between the faces of one sign."""
        downwind = (other.centre - self.centre) @ self.normal * (self.normal @ direction) > 1e-9
        return bool(
            downwind and self.is_end == other.is_end and self.covers(other.centre[None], direction, 2 * self.depth)[0]
        )

    def ends(self, middle: Array) -> list["Plate"]:
        """The plates that close a sign of which this is a face, and `middle` the centre."""
        shape = (self.up, self.depth, self.height, self.width, self.top, self.nodes, True)
        outward = [self.axes[0], -self.axes[0]] if self.depth else []
        return [Plate(middle + side * self.width / 2, side, *shape) for side in outward]


class Cladding(Spec):
    """What the codes ask about a sign besides its size."""

    depth: Distance = 1.0
    solidity: Fraction = 1.0
    """Solid over gross area."""
    closed: bool = False
    """A box with two faces and all sides closed."""
    return_corner: Distance = 0.0
    """The length of a wall that turns the corner at each end."""


@dataclass(frozen=True, eq=False)
class Sign(Surface):
    plates: tuple[Plate, ...]
    cladding: Cladding

    @property
    def area(self) -> float:
        return self.plates[0].width * self.plates[0].height

    @property
    def is_flat(self) -> bool:
        """Whether its faces are parallel, as the codes assume."""
        return all(abs(plate.normal @ self.plates[0].normal) > 1 - 1e-9 for plate in self.plates if not plate.is_end)

    def angles(self, model: Model) -> list[float]:
        faces = [plate for plate in self.plates if not plate.is_end]
        if self.is_flat:
            return [model.frame.angle(faces[0].normal) % 180 + turn for turn in (0, 180, -90, 90)]
        return [*(model.frame.angle(-plate.normal) for plate in faces), *super().angles(model)]

    def pressures(self, patches: Patches, forces: Array, direction: Array) -> Array:
        """Net of both sides, and positive downwind."""
        return super().pressures(patches, forces, direction) * np.where(patches.normals @ direction > 0, -1, 1)

    def windward(self, direction: Array) -> dict[int, Plate]:
        """The plates that a wind reaches: those whose centre no other plate hides."""
        return {
            index: plate
            for index, plate in enumerate(self.plates)
            if abs(plate.normal @ direction) > 1e-6 and not any(other.hides(plate, direction) for other in self.plates)
        }

    def faces(self, direction: Array) -> dict[int, Plate]:
        """Of those, the faces that it meets squarely."""
        reached = self.windward(direction).items()
        return {
            index: plate for index, plate in reached if not plate.is_end and abs(plate.normal @ direction) > 1 - 1e-8
        }

    def cut(self, model: Model, count: int, marks: Sequence[float]) -> Patches:
        faces = []
        for index, plate in enumerate(self.plates):
            distances, strips = ([], 2) if plate.is_end else ([mark * plate.height for mark in marks], count)
            across = marked(-plate.width / 2, plate.width / 2, distances, strips)
            cells = grid(across, np.linspace(-plate.height / 2, plate.height / 2, count + 1))
            places = (model.xyz[plate.nodes] - plate.centre) @ plate.axes.T
            faces.append(Face(plate.centre, plate.axes, cells, index, plate.nodes, places))
        return on_faces(model, faces)

    def projected(self, patches: Patches, direction: Array) -> Array:
        reached = np.isin(patches.part, list(self.windward(direction)))
        return np.asarray((patches.areas * reached * (patches.normals @ direction))[:, None] * patches.normals)


class Panel(Cladding, SurfaceSpec):
    """An upright rectangular sign, given by its corners, by the nodes behind it, or by both."""

    type: Literal["panel"] = "panel"
    corners: tuple[tuple[Coordinate, ...], ...] = ()
    """Two opposite corners, or all four, in the model's axes."""
    nodes: Tags = ()
    """The nodes that carry it. Default: those nearest behind it."""
    width: Length | None = None
    """Needed where the corners or nodes lie on one vertical line, as in a 2D model."""
    facing: Angle = 0.0
    """With `width`: the plan angle of its normal."""
    depth: Distance = 0.0

    def bind(self, model: Model) -> Sign:
        frame, nodes = model.frame, model.rows_of(self.nodes, "nodes")
        if any(len(corner) != model.ndm for corner in self.corners):
            raise InputError(f'corners: each needs {model.ndm} coordinates, such as "2 m".')
        points = np.array([(*corner, 0.0)[:3] for corner in self.corners]) if self.corners else model.xyz[nodes]
        if len(points) < 2:
            raise InputError("corners: give two opposite corners or all four, or the nodes that span the panel.")
        normal = self._normal(model, points)
        axes = np.array([frame.across(normal), frame.up, normal])
        low, high = (points @ axes.T).min(axis=0), (points @ axes.T).max(axis=0)
        (width, height, lean), centre = high - low, (low + high) / 2 @ axes
        key, top = "corners" if self.corners else "nodes", float(frame.height(points).max())
        if height < 1e-6 or lean > 0.02 * height:
            raise InputError(f"{key}: they do not span an upright plane. The codes cover upright signs only.")
        if top - height < -1e-6:
            raise InputError(f"{key}: the panel reaches below the ground. Check the coordinates and the ground level.")
        width = self.width or float(width)
        nodes = nodes if self.nodes else _nodes_behind(model, (model.xyz - centre) @ axes.T, width, height)
        plate = Plate(centre, normal, frame.up, width, float(height), self.depth, top, nodes)
        return Sign(self.title, nodes, (plate, *plate.ends(centre)), self, warnings=_doubts(self.title, model, plate))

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


def _nodes_behind(model: Model, places: Array, width: float, height: float) -> Indices:
    within = model.framed & (np.abs(places[:, :2]) <= np.array([width, height]) / 2 + 1e-3 * height).all(axis=1)
    gaps = np.abs(places[:, 2])
    if not within.any() or gaps[within].min() > max(width, height):
        raise InputError("nodes: no node lies behind the panel. List those that carry it, or check its corners.")
    return np.flatnonzero(within & (gaps <= gaps[within].min() + 0.02 * height))


def _doubts(name: str, model: Model, plate: Plate) -> tuple[str, ...]:
    if model.ndm == 2:
        return (f'A 2D model cannot twist: the torsion of "{name}" and wind along its plane are left out.',)
    return ()
