"""Steel tubes and angles, and a frame of them that knows its own mass and stresses."""

import math
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np
from pydantic import model_validator

from wind2fe.arrays import Array, Indices
from wind2fe.engine.builder import Builder, Section
from wind2fe.model import Model, Sections
from wind2fe.schema import Density, Size, Spec, Stress
from wind2fe.surfaces.members import Form, MemberSet

POISSON = 0.3


class Steel(Spec):
    elastic_modulus: Stress = 200e9
    density: Density = 7850.0


@dataclass(frozen=True)
class Profile:
    """A section with one inertia for both axes."""

    width: float
    area: float
    inertia: float
    torsion: float
    modulus: float
    torsion_modulus: float
    is_round: bool

    @classmethod
    def tube(cls, diameter: float, thickness: float) -> "Profile":
        inertia = math.pi * (diameter**4 - (diameter - 2 * thickness) ** 4) / 64
        area = math.pi * thickness * (diameter - thickness)
        return cls(diameter, area, inertia, 2 * inertia, 2 * inertia / diameter, 4 * inertia / diameter, True)

    @classmethod
    def angle(cls, leg: float, thickness: float) -> "Profile":
        """An equal angle, bent about the axes of its legs."""
        area = thickness * (2 * leg - thickness)
        centroid = (leg**2 + leg * thickness - thickness**2) / (2 * (2 * leg - thickness))
        inertia = (thickness * leg**3 + (leg - thickness) * thickness**3) / 3 - area * centroid**2
        torsion = area * thickness**2 / 3
        return cls(leg, area, inertia, torsion, inertia / (leg - centroid), torsion / thickness, False)


class Tube(Spec):
    diameter: Size
    thickness: Size

    @model_validator(mode="after")
    def _is_hollow(self) -> Self:
        if self.thickness > self.diameter / 2:
            raise ValueError("thickness: the wall is thicker than the radius. Check its unit")
        return self

    @property
    def profile(self) -> Profile:
        return Profile.tube(self.diameter, self.thickness)


class EqualAngle(Spec):
    leg: Size
    thickness: Size

    @model_validator(mode="after")
    def _has_legs(self) -> Self:
        if self.thickness >= self.leg:
            raise ValueError("thickness: must be less than the leg. Check its unit")
        return self


@dataclass
class SteelFrame:
    builder: Builder
    steel: Steel
    members: list[tuple[int, str, Profile]] = field(default_factory=list)
    """Each one's element tag, surface and profile."""

    def add(self, surface: str, start: int, end: int, profile: Profile) -> None:
        modulus = self.steel.elastic_modulus
        section = Section(
            modulus, modulus / (2 * (1 + POISSON)), profile.area, profile.torsion, profile.inertia, profile.inertia
        )
        self.members.append((self.builder.beam(start, end, section), surface, profile))

    def masses(self, surface: str) -> Array:
        """Lumped at the nodes."""
        points = np.array(self.builder.points)
        masses = np.zeros(len(self.builder.points))
        for tag, name, profile in self.members:
            ends = np.array(self.builder.ends[tag - 1]) - 1
            masses[ends] += (name == surface) * self.steel.density * profile.area * math.dist(*points[ends]) / 2
        return masses

    def _lines(self, surface: str) -> Indices:
        return np.array([tag - 1 for tag, name, _ in self.members if name == surface], dtype=int)

    def surface(self, name: str, model: Model, form: Form) -> MemberSet:
        profiles = [profile for _, surface, profile in self.members if surface == name]
        shapes = ["round" if profile.is_round else "flat" for profile in profiles]
        widths = np.array([profile.width for profile in profiles])
        members = MemberSet.of(name, model, self._lines(name), widths, shapes, form)
        return replace(members, reach=model.exposed_size, behind_sign=True)

    def sections(self) -> Sections:
        values = np.full((3, len(self.builder.ends)), np.inf)
        is_round = np.zeros(len(self.builder.ends), dtype=bool)
        for tag, _, profile in self.members:
            values[:, tag - 1] = (profile.area, profile.modulus, profile.torsion_modulus)
            is_round[tag - 1] = profile.is_round
        return Sections(values[0], values[1], values[2], is_round, self._lines("pole"))
