"""A sign as the wind sees it: its plates, and the shelter that they give each other."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Annotated, ClassVar

import numpy as np

from wind2fe.arrays import Array, Indices
from wind2fe.model import Model
from wind2fe.schema import Distance, Fraction, Spec, Usual
from wind2fe.schema.directions import CoefficientByDirection
from wind2fe.surfaces.faces import BareNodes, Face, on_faces
from wind2fe.surfaces.framing import Framing, Supports
from wind2fe.surfaces.patches import Patches, Role, Surface, grid, marked
from wind2fe.surfaces.plate import Plate

OPEN_UP_TO = 0.7
"""The solidity at and below which the codes call a sign open."""
STRIPS = 24
"""Across a plate, to see whether the others together hide all of it."""


class Cladding(Spec):
    """What the codes ask about a sign besides its size."""

    depth: Distance = 1.0
    solidity: Annotated[Fraction, Usual(0.05, 1)] = 1.0
    """Solid over gross area."""
    closed: bool = False
    """A box with two faces and all sides closed."""
    return_corner: Annotated[Distance, Usual(0.05, 30)] = 0.0
    """The length of a wall that turns the corner at each end."""
    force_coefficient: CoefficientByDirection = ()
    """On the outline that the wind sees. One number, or one for each direction. Default: the wind method's."""


@dataclass(frozen=True, eq=False)
class Sign(Surface):
    method_keys: ClassVar = ("depth", "closed", "return_corner")

    plates: tuple[Plate, ...]
    cladding: Cladding
    end_key: str = "depth"
    """The key that gave it plates at its ends."""
    neighbours: tuple["Sign", ...] = ()
    """The other signs of the same head, which can shelter it."""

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

    @cached_property
    def head(self) -> list[Plate]:
        """Its own faces and those of its neighbours."""
        return [plate for sign in (self, *self.neighbours) for plate in sign.plates if not plate.is_end]

    @property
    def is_flat(self) -> bool:
        """Whether all faces of the head are parallel, as the codes assume."""
        return all(plate.is_parallel_to(self.plates[0]) for plate in self.head)

    def angles(self, model: Model) -> list[float]:
        """Square onto each face from outside and from inside, along the head, and all that have a given coefficient."""
        frame = model.frame
        given = [frame.angle(direction) for direction in self.given.directions]
        if self.is_flat:
            return [*(frame.angle(self.plates[0].normal) % 180 + turn for turn in (0, 180, -90, 90)), *given]
        middle = np.mean([plate.centre for plate in self.head], axis=0)
        outward = [plate.normal * np.sign((plate.centre - middle) @ plate.normal + 1e-9) for plate in self.head]
        axis = frame.angle(outward[0] - outward[1]) % 90 if self.neighbours else 0.0
        along_axes = [axis + angle for angle in model.axis_winds]
        inside = [frame.angle(normal) for normal in outward if self._is_seen_from_inside(normal)]
        return [*(frame.angle(-normal) for normal in outward), *along_axes, *inside, *given]

    def _is_seen_from_inside(self, direction: Array) -> bool:
        signs = [replace(self, neighbours=()), *self.neighbours]
        among_the_others = (replace(sign, neighbours=tuple(one for one in signs if one is not sign)) for sign in signs)
        return any(sign.faces(direction) for sign in among_the_others)

    def pressures(self, patches: Patches, forces: Array, direction: Array) -> Array:
        """Net of both sides, and positive downwind."""
        return super().pressures(patches, forces, direction) * np.where(patches.normals @ direction > 0, -1, 1)

    def _in_the_wind(self, parts: Indices, centres: Array, sides: Array, direction: Array) -> tuple[Array, Array]:
        """Of rectangles on the plates: the share that is seen from upwind, and the share of the wind that arrives.

        Openings let some wind through to a face, but not to an end.
        """
        seen, reached = np.zeros((2, len(parts)))
        for index, plate in enumerate(self.plates):
            rows = parts == index
            facing = plate.normal @ direction
            if plate.is_end:
                seen[rows] = reached[rows] = facing < -1e-6
            elif abs(facing) > 1e-6:
                seen[rows] = reached[rows] = 1.0
                for hidden, opacity in self._shadows(plate, centres[rows], sides[rows], direction):
                    seen[rows] = np.minimum(seen[rows], 1 - hidden)
                    reached[rows] = np.minimum(reached[rows], 1 - opacity * hidden)
        return seen, reached

    def _shadows(self, plate: Plate, centres: Array, sides: Array, direction: Array) -> Iterator[tuple[Array, float]]:
        """For each other face of the head: the share of each rectangle that it hides, and its opacity."""
        own_faces = [face for face in self.plates if not face.is_end]
        for face in own_faces:
            if face.is_parallel_to(plate):  # the back of a box is wholly behind its front
                is_behind = (plate.centre - face.centre) @ face.normal * (face.normal @ direction) > 1e-9
                yield np.full(len(centres), float(is_behind)), self.opacity
            else:
                yield face.closed_towards(own_faces).hidden_share(centres, sides, direction), self.opacity
        for neighbour in self.neighbours:
            yield neighbour.plates[0].hidden_share(centres, sides, direction), neighbour.opacity

    def windward(self, direction: Array) -> dict[int, Plate]:
        """The plates that a wind reaches."""
        stations = (np.arange(STRIPS) + 0.5) / STRIPS - 0.5
        parts = np.repeat(np.arange(len(self.plates)), STRIPS)
        centres = np.concatenate(
            [plate.centre + np.outer(stations * plate.width, plate.axes[0]) for plate in self.plates]
        )
        sides = np.array([plate.axes * [[plate.width / STRIPS], [plate.height]] for plate in self.plates])[parts]
        is_reached = self._in_the_wind(parts, centres, sides, direction)[1] > 0
        return {index: self.plates[index] for index in np.unique(parts[is_reached]).tolist()}

    def faces(self, direction: Array) -> dict[int, Plate]:
        """Of those, the faces that it meets squarely."""
        reached = self.windward(direction).items()
        return {
            index: plate for index, plate in reached if not plate.is_end and abs(plate.normal @ direction) > 1 - 1e-8
        }

    def outline_width(self, direction: Array) -> float:
        """Of the whole head, as a wind sees it."""
        return float(np.ptp([plate.edges @ np.cross(plate.up, direction) for plate in self.head]))

    def cut(self, model: Model, count: int, marks: Sequence[float]) -> Patches:
        faces = []
        for index, plate in enumerate(self.plates):
            distances, strips = ([], 2) if plate.is_end else ([mark * plate.height for mark in marks], count)
            across = marked(-plate.width / 2, plate.width / 2, distances, strips)
            cells = grid(across, np.linspace(-plate.height / 2, plate.height / 2, count + 1))
            role: Role = "sign end" if plate.is_end else "sign face"
            faces.append(Face(plate.centre, plate.axes, cells, index, role, _carriers(model, plate)))
        return on_faces(model, faces)

    def _forces(self, patches: Patches, shares: Array, direction: Array) -> Array:
        """Under unit pressure, square to each plate. A head of several plates drags as a flat sign of its outline."""
        cosines = patches.normals @ direction
        forces = (patches.areas * shares * cosines)[:, None] * patches.normals
        if not self.is_flat or self.given.along(direction):
            forces += np.outer(patches.areas * shares * (np.abs(cosines) - cosines**2), direction)
        return np.asarray(forces)

    def projected(self, patches: Patches, direction: Array) -> Array:
        _, reached = self._in_the_wind(patches.part, patches.centres, patches.edges, direction)
        return self._forces(patches, reached, direction)

    def shown(self, patches: Patches, direction: Array) -> Array:
        seen, _ = self._in_the_wind(patches.part, patches.centres, patches.edges, direction)
        return self._forces(patches, seen, direction)

    def silhouette(self, patches: Patches, direction: Array) -> Array:
        seen, _ = self._in_the_wind(patches.part, patches.centres, patches.edges, direction)
        return np.outer(patches.areas * seen * np.abs(patches.normals @ direction), direction)


def _carriers(model: Model, plate: Plate) -> Framing | BareNodes:
    places = (model.xyz - plate.centre) @ np.vstack([plate.axes, plate.normal]).T
    if not plate.beams:
        return BareNodes(plate.nodes, places[plate.nodes, :2])
    places[:, 2] = -np.abs(places[:, 2])
    supports = Supports.of_lines(model, np.searchsorted(model.lines.tags, plate.beams), places, ("rails", "posts"))
    return Framing(supports)
