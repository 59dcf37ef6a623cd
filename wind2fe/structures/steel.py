"""Steel tubes and angles, and a frame of them that knows its own mass and sections."""

from dataclasses import dataclass, field, replace
from typing import Annotated, Self

import numpy as np
from pydantic import model_validator

from wind2fe.arrays import Array, Indices
from wind2fe.engine.builder import Builder
from wind2fe.engine.builder import Section as Stiffness
from wind2fe.model import Model, Sections
from wind2fe.model.profiles import Profile as Profile
from wind2fe.model.sections import Anchors, Section, Web
from wind2fe.schema import Density, Fraction, Size, Spec, Stress, Usual
from wind2fe.structures.sections import MILD_STEEL, STEEL_MODULUS
from wind2fe.surfaces.members import Form, MemberSet

POISSON = 0.3


class Steel(Spec):
    elastic_modulus: Annotated[Stress, Usual(60e9, 220e9)] = STEEL_MODULUS
    density: Annotated[Density, Usual(2500, 10000)] = 7850.0
    yield_strength: Annotated[Stress, Usual(150e6, 960e6)] = MILD_STEEL
    wall_factor: Annotated[Fraction, Usual(0.7, 1)] = 1.0
    """Design over nominal thickness of all tubes: 0.93 for ASTM A500 and A53."""

    def section(
        self, name: str, profile: Profile, length_factor: float | None = None, web: Web | None = None
    ) -> Section:
        return Section(
            name, profile, self.yield_strength, self.elastic_modulus, self.wall_factor, None, length_factor, web
        )


class Tube(Spec):
    diameter: Annotated[Size, Usual(0.02, 6)]
    thickness: Annotated[Size, Usual(0.002, 0.1)]

    @model_validator(mode="after")
    def _is_hollow(self) -> Self:
        if self.thickness > self.diameter / 2:
            raise ValueError("thickness: the wall is thicker than the radius. Check its unit")
        return self

    @property
    def profile(self) -> Profile:
        return Profile.tube(self.diameter, self.thickness)


class EqualAngle(Spec):
    leg: Annotated[Size, Usual(0.02, 0.5)]
    thickness: Annotated[Size, Usual(0.002, 0.1)]

    @model_validator(mode="after")
    def _has_legs(self) -> Self:
        if self.thickness >= self.leg:
            raise ValueError("thickness: must be less than the leg. Check its unit")
        return self


@dataclass
class SteelFrame:
    builder: Builder
    steel: Steel
    members: dict[int, Section] = field(default_factory=dict)
    """By line."""
    rails: dict[tuple[int, int], int] = field(default_factory=dict)
    """The level lines in the faces of the frames, by their two nodes."""

    def add(self, start: int, end: int, section: Section, heel: Array | None = None) -> int:
        """`heel` points from an angle's centroid to its heel, which is on its major axis. Returns the line."""
        profile = section.profile
        modulus = self.steel.elastic_modulus
        shape = profile.area, profile.torsion, profile.inertia_y, profile.inertia_z
        along = np.subtract(self.builder.points[end - 1], self.builder.points[start - 1])
        local_z = None if heel is None else np.cross(along, heel)
        line = self.builder.beam(start, end, Stiffness(modulus, modulus / (2 * (1 + POISSON)), *shape), local_z) - 1
        self.members[line] = section
        return line

    def per_length(self, surface: str) -> Array:
        """Mass, by line."""
        masses = np.zeros(len(self.builder.ends))
        for line in self._lines(surface).tolist():
            masses[line] = self.steel.density * self.members[line].profile.area
        return masses

    def masses(self, surface: str) -> Array:
        """Lumped at the nodes."""
        points = np.array(self.builder.points)
        ends = np.array(self.builder.ends) - 1
        halves = self.per_length(surface) * np.linalg.norm(points[ends[:, 1]] - points[ends[:, 0]], axis=1) / 2
        return np.bincount(ends.ravel(), np.repeat(halves, 2), len(points)).astype(float)

    def _lines(self, surface: str) -> Indices:
        """Of the "pole", or of the "truss"."""
        own = [line for line, section in self.members.items() if (section.name == "pole") == (surface == "pole")]
        return np.array(own, dtype=int)

    def surface(self, name: str, model: Model, form: Form) -> MemberSet:
        profiles = [self.members[line].profile for line in self._lines(name).tolist()]
        shapes = ["round" if profile.is_round else "flat" for profile in profiles]
        widths = np.array([profile.width for profile in profiles])
        members = MemberSet.of(name, model, self._lines(name), widths, shapes, form)
        return replace(members, reach=model.exposed_size, behind_sign=True)

    def sections(self, anchors: Anchors | None) -> Sections:
        numbers = {section: number for number, section in enumerate(dict.fromkeys(self.members.values()))}
        kind_of = np.full(len(self.builder.ends), -1)
        kind_of[list(self.members)] = [numbers[section] for section in self.members.values()]
        return Sections(tuple(numbers), kind_of, anchors)
