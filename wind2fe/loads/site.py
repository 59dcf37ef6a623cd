"""What a wind method is given: the model, its modes and its surfaces."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Protocol

import numpy as np

from wind2fe.arrays import Array, Mask
from wind2fe.errors import AnalysisError, InputError
from wind2fe.loads.dynamics import Damping, Excitation, FreeSway, Simulation
from wind2fe.model import Model
from wind2fe.model.modes import Modes
from wind2fe.model.response import Response
from wind2fe.surfaces.attachment import Fitting
from wind2fe.surfaces.binding import hidden_nodes
from wind2fe.surfaces.blocks import Block
from wind2fe.surfaces.envelope import BuildingEnvelope
from wind2fe.surfaces.members import MemberSet
from wind2fe.surfaces.patches import Patches, Surface
from wind2fe.surfaces.sign import Sign
from wind2fe.worksheet.steps import Sheet

CODE_PATCHES = 12
"""Patches across a surface for a code's static pressures."""
SMALL_SIGN = 0.25
"""Of the area of the members that carry it. A smaller sign is a fitting on a pole or a tower."""
WHOLE_MASS = 0.8
"""A block that carries more than this share of the mass has the modes of the whole model."""
DAMPING_MATTERS = 0.1
"""A default damping is warned of if the least that is likely would raise the load by more than this."""


class Engine(Protocol):
    """The solutions that a dynamic method needs."""

    @property
    def progress(self) -> Callable[[str, float], None]: ...

    def linear(self, loads: Array) -> Response: ...

    def calibrate(self, sway: FreeSway, wanted: Damping) -> Damping: ...

    def simulate(self, excitation: Excitation) -> Simulation: ...


@dataclass(frozen=True, eq=False)
class Site:
    model: Model
    modes: Modes | None
    surfaces: tuple[Surface, ...]
    _cuts: dict[tuple[float, ...], dict[str, Patches]] = field(default_factory=dict, init=False, repr=False)

    @cached_property
    def by_name(self) -> dict[str, Surface]:
        return {surface.name: surface for surface in self.surfaces}

    @cached_property
    def member_sets(self) -> list[MemberSet]:
        return [surface for surface in self.surfaces if isinstance(surface, MemberSet)]

    @cached_property
    def fittings(self) -> list[Fitting]:
        return [surface for surface in self.surfaces if isinstance(surface, Fitting)]

    @cached_property
    def members_and_fittings(self) -> list[MemberSet | Fitting]:
        return [surface for surface in self.surfaces if isinstance(surface, MemberSet | Fitting)]

    @cached_property
    def signs(self) -> list[Sign]:
        return [surface for surface in self.surfaces if isinstance(surface, Sign)]

    @cached_property
    def buildings(self) -> list[BuildingEnvelope]:
        return [surface for surface in self.surfaces if isinstance(surface, BuildingEnvelope)]

    @cached_property
    def building(self) -> BuildingEnvelope | None:
        """The largest."""
        return max(self.buildings, key=lambda building: round(building.area, 3), default=None)

    @cached_property
    def main(self) -> Surface:
        """The surface that decides what kind of structure this is."""
        if self.building:
            return self.building
        largest = max(self._independent, key=lambda surface: surface.area)
        if self.signs and sum(sign.area for sign in self.signs) >= SMALL_SIGN * largest.area:
            return max(self.signs, key=lambda sign: sign.area)
        return largest

    @property
    def _independent(self) -> list[Surface]:
        """The surfaces, less the members that only carry a sign."""
        return [one for one in self.surfaces if not (isinstance(one, MemberSet) and one.behind_sign)]

    @property
    def has_signs_only(self) -> bool:
        return len(self.signs) == len(self._independent)

    def misses_the_face(self, directions: Sequence[Array]) -> bool:
        """Whether the structure is a sign, and none of some winds comes within 60 degrees of square to it."""
        if self.main not in self.signs:
            return False
        faces = [plate for sign in self.signs if sign is self.main for plate in sign.plates if not plate.is_end]
        return all(abs(plate.normal @ direction) < 0.5 for plate in faces for direction in directions)

    def kind_of(self, direction: Array) -> str:
        """What to call a centred case on a structure that is no building."""
        if any(sign.faces(direction) for sign in self.signs):
            return "A"
        of_signs = (self.model.frame.direction(angle) for sign in self.signs for angle in sign.angles(self.model))
        return "in-plane" if any(vector @ direction > 1 - 1e-8 for vector in of_signs) else "drag"

    def directions(self, chosen: Sequence[str | float] = (), *, oblique: bool = False) -> list[Array]:
        """Unit vectors downwind: those chosen, or else all that any surface needs.

        Unless `oblique`, signs and buildings take no others, as the codes give them no coefficients there.
        """
        frame = self.model.frame
        shaped = [*self.buildings, *self.signs]
        needed = [angle for surface in (*shaped, *self.surfaces) for angle in surface.angles(self.model)]
        usual: list[float] = []
        for angle in (round(angle, 6) % 360 for angle in needed or self.model.axis_winds):
            if self._allows(angle) and all(abs((angle - other + 180) % 360 - 180) > 0.005 for other in usual):
                usual.append(angle)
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
        vector = frame.vector(choice)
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
        """Each patch's force under unit pressure and a unit coefficient; on a building, windward and leeward."""
        return surface.projected(patches, direction) * (1 - self.shelter(surface, patches, direction))[:, None]

    def in_view(self, surface: Surface, patches: Patches, direction: Array) -> Array:
        """The same, but of a building its windward walls only."""
        return surface.shown(patches, direction) * (1 - self.shelter(surface, patches, direction))[:, None]

    def silhouette(self, surface: Surface, patches: Patches, direction: Array) -> Array:
        """Each patch's area in view, as a vector downwind. In `in_view`, a slanted sign's stands square to the sign."""
        return surface.silhouette(patches, direction) * (1 - self.shelter(surface, patches, direction))[:, None]

    def shelter(self, surface: Surface, patches: Patches, direction: Array) -> Array:
        """The share of the wind that signs keep from each patch: from members in their outline, but not a tower's."""
        shares = np.zeros(len(patches))
        if any(surface is members and members.tower is None for members in self.member_sets):
            for sign in self.signs:
                for plate in sign.plates:
                    shadow = plate.shadow_on(patches.centres, patches.edges[:, 0], direction)
                    shares = np.maximum(shares, sign.opacity * shadow)
        return shares

    def is_exposed(self, areas: dict[str, Array], direction: Array, sheet: Sheet) -> bool:
        """Whether a wind meets anything; if not, says so."""
        exposed = any(area.any() for area in areas.values())
        if not exposed:
            sheet.note(
                f"Nothing is exposed to {self.scope(direction)}, so that direction is left out.",
                "If something should be, give it a surface.",
                code="nothing-exposed",
                subject=self.scope(direction),
            )
        return exposed

    def warn_if_flexible(self, direction: Array, sheet: Sheet, method: str) -> None:
        mode = self.mode(direction)
        if self.modes is None or mode is None:
            sheet.warn(
                f"{method} ignores resonance, and without mass it is not known whether the structure is flexible.",
                "Give the model its mass.",
                code="resonance-unknown",
                subject=method,
            )
        elif (frequency := self.modes.frequencies[mode]) < 1:
            sheet.warn(
                f"{method} ignores resonance, but for {self.scope(direction)} the structure is flexible "
                f"({frequency:.3g} Hz).",
                "Compare with ASCE 7 or the spectral method.",
                code="resonance-ignored",
                subject=method,
                severity=-frequency,
            )

    def warn_if_porous(self, sheet: Sheet, method: str) -> None:
        for sign in self.signs:
            if sign.cladding.solidity < 1:
                sheet.note(
                    f'{method} has no rule here for openings, so "{sign.name}" is loaded as solid (solidity).',
                    "No action is needed, as that is the safe side.",
                    code="loaded-as-solid",
                    subject=sign.name,
                )

    @property
    def damping_source(self) -> str:
        return "input" if "damping" in self.model.stated else "default (key: damping)"

    @property
    def least_damping(self) -> float | None:
        """The low end of what such a structure may have; None if the damping is stated, or that of our own concrete."""
        if "damping" in self.model.stated or (self.building and self.model.is_generated):
            return None
        return 0.01 if self.building else 0.005

    def warn_of_damping(self, sheet: Sheet, gain: float) -> None:
        """`gain` is the load at `least_damping` over that at the default."""
        if self.least_damping and gain > 1 + DAMPING_MATTERS:
            usual = "A steel building has about 1 %" if self.building else "Steel poles and towers have 0.15 to 0.5 %"
            sheet.warn(
                f"The structure is given no damping, so {self.model.damping:.0%} is taken. {usual}, and at "
                f"{100 * self.least_damping:g} % the load is {gain - 1:.0%} higher.",
                "State damping.",
                code="default-damping",
                subject="damping",
                severity=gain,
            )

    def mode(self, direction: Array, part: Mask | None = None) -> int | None:
        """The mode that governs a direction, for the whole model or for the nodes of a part."""
        return self.modes.governing(direction, part) if self.modes else None

    def part_of(self, building: BuildingEnvelope, block: Block) -> Mask | None:
        """The nodes whose modes are a block's; None where they are those of the whole model."""
        if self.modes is None or len(self.buildings) == len(building.blocks) == 1:
            return None
        nodes = building.nodes_in(block)
        masses = sum(self.modes.nodal_masses(axis) for axis in self.model.frame.axes[:2]) * (self.model.heights > 1e-6)
        return nodes if np.sum(masses * nodes) < WHOLE_MASS * np.sum(masses) else None

    def required_mode(self, direction: Array, otherwise: str = "", part: Mask | None = None) -> tuple[Modes, int]:
        """The modes and the one that governs a direction."""
        mode = self.mode(direction, part)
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
            nodes = np.array([model.head])
            centre = model.xyz[model.head]
        elif self.building:
            building = max(self.buildings, key=lambda one: one.height)
            roof = max(building.tiers, key=lambda tier: tier.top)
            nodes = roof.deck.nodes
            centre = building.centre(roof.plan, roof.top)
        else:
            nodes = np.setdiff1d(np.flatnonzero(model.framed), hidden_nodes(self.surfaces))
            nodes = nodes[model.heights[nodes] >= model.heights[nodes].max() - 1e-3]
            nodes = nodes[model.is_joint[nodes]] if model.is_joint[nodes].any() else nodes
            centre = (model.xyz[nodes].min(axis=0) + model.xyz[nodes].max(axis=0)) / 2
        weights = np.zeros((3, *model.dofs.shape))
        weights[:, nodes] = model.floor_gauge(nodes, centre[None])[0]
        return weights
