"""Sign panels: upright rectangular plates."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, ClassVar, Literal

import numpy as np

from wind2fe.arrays import Array, Indices, Mask, unit
from wind2fe.errors import InputError
from wind2fe.model import Model
from wind2fe.schema import ON_ANY_MAP, Angle, Coordinate, Distance, Fraction, Length, Spec, Tags, Usual
from wind2fe.surfaces.link import Face, on_faces
from wind2fe.surfaces.patches import Patches, Surface, SurfaceSpec, grid, marked
from wind2fe.worksheet.findings import Finding

OPEN_UP_TO = 0.7
"""The solidity at and below which the codes call a sign open."""
MOST_LEAN = 0.02
"""Of a panel's height, about one degree: more than rounded coordinates give, and too little to change its load."""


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
    def area(self) -> float:
        return self.width * self.height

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

    def shadow_on(self, centres: Array, strips: Array, direction: Array) -> Array:
        """The share of each strip's length that lies within the plate's outline, as the wind sees it, and near it."""
        facing = self.normal @ direction
        if abs(facing) < 1e-6:
            return np.zeros(len(centres))
        onto_plate = (np.eye(3) - np.outer(self.normal, direction) / facing) @ self.axes.T
        middles = (centres - self.centre) @ onto_plate
        lengths = strips @ onto_plate
        half = np.array([self.width, self.height]) / 2 + 1e-6
        lengths = np.where(np.abs(lengths) > 1e-12, lengths, 1e-12)
        limits = np.sort([(-half - middles) / lengths, (half - middles) / lengths], axis=0)
        shares = np.minimum(limits[1].min(axis=1), 0.5) - np.maximum(limits[0].max(axis=1), -0.5)
        is_near = np.abs((centres - self.centre) @ self.normal) <= max(self.width, self.height, self.depth)
        return np.asarray(np.round(np.maximum(shares, 0), 4) * is_near)  # the rounding takes the margin off again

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
    solidity: Annotated[Fraction, Usual(0.05, 1)] = 1.0
    """Solid over gross area."""
    closed: bool = False
    """A box with two faces and all sides closed."""
    return_corner: Annotated[Distance, Usual(0.05, 30)] = 0.0
    """The length of a wall that turns the corner at each end."""


@dataclass(frozen=True, eq=False)
class Sign(Surface):
    method_keys: ClassVar = ("depth", "closed", "return_corner")

    plates: tuple[Plate, ...]
    cladding: Cladding
    end_key: str = "depth"
    """The key that gave it plates at its ends."""

    @property
    def is_open(self) -> bool:
        return self.cladding.solidity <= OPEN_UP_TO

    @property
    def opacity(self) -> float:
        """The share of the wind that it keeps from what lies in its outline. The codes let an open sign keep none."""
        return 0.0 if self.is_open else self.cladding.solidity

    @property
    def area(self) -> float:
        return self.plates[0].area

    @property
    def is_flat(self) -> bool:
        """Whether its faces are parallel, as the codes assume."""
        return all(abs(plate.normal @ self.plates[0].normal) > 1 - 1e-9 for plate in self.plates if not plate.is_end)

    def angles(self, model: Model) -> list[float]:
        faces = [plate for plate in self.plates if not plate.is_end]
        if self.is_flat:
            return [model.frame.angle(faces[0].normal) % 180 + turn for turn in (0, 180, -90, 90)]
        return [*(model.frame.angle(-plate.normal) for plate in faces), *model.axis_winds]

    def pressures(self, patches: Patches, forces: Array, direction: Array) -> Array:
        """Net of both sides, and positive downwind."""
        return super().pressures(patches, forces, direction) * np.where(patches.normals @ direction > 0, -1, 1)

    def _exposure(self, direction: Array) -> Array:
        """By plate: the share of the wind that reaches it. Openings let some through to a face, but not to an end."""
        is_met = np.array([abs(plate.normal @ direction) > 1e-6 for plate in self.plates])
        opacity = np.array([1.0 if plate.is_end else self.opacity for plate in self.plates])
        return np.asarray(is_met * (1 - opacity * self._hidden(direction)))

    def _hidden(self, direction: Array) -> Mask:
        """By plate: whether another stands upwind of its centre."""
        return np.array([any(other.hides(plate, direction) for other in self.plates) for plate in self.plates])

    def windward(self, direction: Array) -> dict[int, Plate]:
        """The plates that a wind reaches."""
        return {index: self.plates[index] for index in np.flatnonzero(self._exposure(direction)).tolist()}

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
        reached = self._exposure(direction)[patches.part]
        return np.asarray((patches.areas * reached * (patches.normals @ direction))[:, None] * patches.normals)

    def shown(self, patches: Patches, direction: Array) -> Array:
        return np.asarray(self.projected(patches, direction) * ~self._hidden(direction)[patches.part, None])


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
        if not self.nodes:
            nodes = _nodes_behind(model, self.ignored(model), (model.xyz - centre) @ axes.T, width, height)
        elif not len(nodes := np.setdiff1d(nodes, self.ignored(model), assume_unique=True)):
            raise InputError("ignore: leaves the panel no nodes to carry it. Take them out of one list.")
        plate = Plate(centre, normal, frame.up, width, float(height), self.depth, top, nodes)
        return Sign(self.title, nodes, (plate, *plate.ends(centre)), self, findings=self._findings(model))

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


def _nodes_behind(model: Model, ignored: Indices, places: Array, width: float, height: float) -> Indices:
    """The nearest nodes within a panel's outline; on a coarse mesh, the ends of the elements that pass behind it."""
    pairs = model.edges[0][~np.isin(model.edges[0], ignored).any(axis=1)]
    nodes = np.setdiff1d(np.flatnonzero(model.framed), ignored)
    shares = np.linspace(0, 1, 101)[:, None]
    along_elements = places[pairs[:, :1]] * (1 - shares) + places[pairs[:, 1:]] * shares
    for owners, points in ((nodes, places[nodes, None]), (pairs, along_elements)):
        within = (np.abs(points[..., :2]) <= np.array([width, height]) / 2 + 1e-3 * height).all(axis=2)
        gaps = np.where(within, np.abs(points[..., 2]), np.inf).min(axis=1)
        if gaps.min(initial=np.inf) <= max(width, height):
            return np.unique(owners[gaps <= gaps.min() + 0.02 * height])
    raise InputError("nodes: no node lies behind the panel. List those that carry it, or check its corners.")
