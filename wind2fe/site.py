"""What a wind method is given: the model, its modes and its surfaces."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Protocol

import numpy as np

from wind2fe.arrays import Array
from wind2fe.errors import AnalysisError, InputError
from wind2fe.loads import Excitation, Simulation
from wind2fe.model import Model
from wind2fe.modes import Modes
from wind2fe.response import Response
from wind2fe.steps import Sheet
from wind2fe.surfaces.building import BuildingEnvelope
from wind2fe.surfaces.members import MemberSet
from wind2fe.surfaces.panel import Sign
from wind2fe.surfaces.patches import Patches, Surface

CODE_PATCHES = 12
"""Patches across a surface for a code's static pressures."""


class Engine(Protocol):
    """The solutions that a dynamic method needs."""

    def linear(self, loads: Array) -> Response: ...

    def simulate(self, excitation: Excitation) -> Simulation: ...


@dataclass(frozen=True, eq=False)
class Site:
    model: Model
    modes: Modes | None
    surfaces: tuple[Surface, ...]
    _cuts: dict[tuple[float, ...], dict[str, Patches]] = field(default_factory=dict, init=False, repr=False)

    @cached_property
    def signs(self) -> list[Sign]:
        return [surface for surface in self.surfaces if isinstance(surface, Sign)]

    @cached_property
    def building(self) -> BuildingEnvelope | None:
        return next((surface for surface in self.surfaces if isinstance(surface, BuildingEnvelope)), None)

    @cached_property
    def main(self) -> Surface:
        """The surface that decides what kind of structure this is."""
        return self.building or max(self.signs or self.surfaces, key=lambda surface: surface.area)

    def directions(self, chosen: Sequence[str | float] = (), *, oblique: bool = False) -> list[Array]:
        """Unit vectors downwind. Unless `oblique`, signs and buildings take wind only where the codes give it."""
        frame, shaped = self.model.frame, [self.building] if self.building else self.signs
        angles = [angle for surface in shaped or self.surfaces for angle in surface.angles(self.model)]
        usual = [angle for angle in dict.fromkeys(round(angle, 6) % 360 for angle in angles) if self._allows(angle)]
        vectors = [self._vector(choice) for choice in dict.fromkeys(chosen)]
        for vector in vectors:
            if shaped and not oblique and not any(vector @ frame.direction(angle) > 1 - 1e-8 for angle in usual):
                raise InputError(
                    f"directions: this code gives no coefficients for wind at {frame.label(vector)} on "
                    f'"{shaped[0].name}"; its own cases stand for oblique wind. Choose from '
                    f"{', '.join(frame.label(frame.direction(angle)) for angle in usual)}, or use the spectral method."
                )
        return vectors or [frame.direction(angle) for angle in usual]

    def _allows(self, angle: float) -> bool:
        return self.model.ndm == 3 or angle % 180 == 0

    def _vector(self, choice: str | float) -> Array:
        frame = self.model.frame
        if isinstance(choice, str):
            vector = np.eye(3)["xyz".index(choice[1])] * float(f"{choice[0]}1") + 0.0
        else:
            vector = frame.direction(choice)
        if vector @ frame.up or not self._allows(frame.angle(vector)):
            raise InputError(f"directions: {frame.label(vector)} is not a horizontal direction of this model. Try +x.")
        return np.asarray(vector)

    def scope(self, direction: Array) -> str:
        """Names the line of a wind, for the steps that both of its senses share."""
        frame = self.model.frame
        return "wind along " + frame.label(frame.direction(frame.angle(direction) % 180)).lstrip("+-")

    def cut(self, count: int = CODE_PATCHES, marks: Sequence[float] = ()) -> dict[str, Patches]:
        if (key := (count, *marks)) not in self._cuts:
            self._cuts[key] = {surface.name: surface.cut(self.model, count, marks) for surface in self.surfaces}
        return self._cuts[key]

    @property
    def outline(self) -> dict[str, Patches]:
        """Coarse patches, for where the shape matters and the pressure does not."""
        return self.cut(4)

    def exposed(self, surface: Surface, patches: Patches, direction: Array) -> Array:
        """Each patch's force under unit pressure and a unit coefficient. Signs shelter the members in their outline."""
        areas = surface.projected(patches, direction)
        if isinstance(surface, MemberSet) and surface.tower is None:
            for plate in (plate for sign in self.signs for plate in sign.plates):
                areas = areas * ~plate.covers(patches.centres, direction)[:, None]
        return areas

    def is_exposed(self, areas: dict[str, Array], direction: Array, sheet: Sheet) -> bool:
        """Whether a wind meets anything; if not, says so."""
        exposed = any(area.any() for area in areas.values())
        if not exposed:
            sheet.warn(f"Nothing is exposed to {self.scope(direction)}, so that direction is left out.")
        return exposed

    def warn_if_flexible(self, direction: Array, sheet: Sheet, method: str) -> None:
        mode = self.mode(direction)
        if self.modes is None or mode is None:
            sheet.warn(
                f"{method} ignores resonance, and without mass it is not known whether the structure is flexible."
            )
        elif (frequency := self.modes.frequencies[mode]) < 1:
            sheet.warn(
                f"{method} ignores resonance, but for {self.scope(direction)} the structure is flexible "
                f"({frequency:.3g} Hz). Compare with ASCE 7 or the spectral method."
            )

    def warn_if_porous(self, sheet: Sheet, method: str) -> None:
        for sign in self.signs:
            if sign.cladding.solidity < 1:
                sheet.warn(f'{method} has no rule here for openings, so "{sign.name}" is loaded as solid.')

    def mode(self, direction: Array) -> int | None:
        return self.modes.governing(direction) if self.modes else None

    def required_mode(self, direction: Array, otherwise: str = "") -> tuple[Modes, int]:
        """The modes and the one that governs a direction."""
        mode = self.mode(direction)
        if self.modes is None or mode is None:
            lack = "no mass that can move" if self.modes is None else "mass in other directions only"
            raise AnalysisError(
                f"The model has {lack}, so it has no frequency for {self.scope(direction)}. "
                f"Give its nodes or elements mass{otherwise}."
            )
        return self.modes, mode

    @cached_property
    def top(self) -> Array:
        """Weights on the nodal motions that give the displacement of the top level's centre, along x, y and z."""
        model = self.model
        if model.head is not None:
            nodes, centre = np.array([model.head]), model.xyz[model.head]
        elif self.building:
            nodes, centre = self.building.floors[-1], self.building.corners(-1).mean(axis=0)
        else:
            nodes = np.flatnonzero(model.framed & (model.heights >= model.heights[model.framed].max() - 1e-3))
            centre = (model.xyz[nodes].min(axis=0) + model.xyz[nodes].max(axis=0)) / 2
        weights = np.zeros((3, *model.dofs.shape))
        weights[:, nodes] = model.floor_gauge(nodes, centre[None])[0]
        return weights
