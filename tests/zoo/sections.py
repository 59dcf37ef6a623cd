"""The cross-sections of the zoo's members, in SI units. Their properties are worked out here, without wind2fe."""

import math
from dataclasses import dataclass

YIELD_STRENGTH = 345e6
"""That of all the zoo's steel, in pascals."""


@dataclass(frozen=True)
class Material:
    elastic_modulus: float
    shear_modulus: float
    density: float


STEEL = Material(200e9, 77e9, 7850.0)
CONCRETE = Material(27e9, 11.25e9, 2400.0)
MASSLESS_CONCRETE = Material(30e9, 12.5e9, 0.0)
"""Concrete for a stick model, whose floors hold all of its mass."""


@dataclass(frozen=True)
class Tube:
    """A round hollow section, whose width is its outside diameter."""

    width: float
    thickness: float
    material: Material = STEEL

    @property
    def bore(self):
        return self.width - 2 * self.thickness

    @property
    def area(self):
        return math.pi / 4 * (self.width**2 - self.bore**2)

    @property
    def inertias(self):
        """The second moments of area about local y and local z."""
        inertia = math.pi / 64 * (self.width**4 - self.bore**4)
        return inertia, inertia

    @property
    def torsion_constant(self):
        return sum(self.inertias)

    @property
    def torsion_modulus(self):
        return self.torsion_constant / (self.width / 2)

    @property
    def plastic_modulus(self):
        return (self.width**3 - self.bore**3) / 6

    @property
    def is_compact(self):
        """Whether the wall is compact in flexure, by AISC 360 Table B4.1b."""
        return self.width / self.thickness <= 0.07 * self.material.elastic_modulus / YIELD_STRENGTH

    def bending_stress(self, moment_y, moment_z):
        return math.hypot(moment_y, moment_z) * self.width / 2 / self.inertias[0]

    def wind_shape(self):
        return "round"

    def shape_keys(self):
        """The keys that describe this section to wind2fe's steel check."""
        return {"shape": "tube", "diameter": f"{self.width} m", "thickness": f"{self.thickness} m"}


@dataclass(frozen=True)
class Box:
    """A square hollow section with sharp corners."""

    width: float
    thickness: float
    material: Material = STEEL

    @property
    def inner_width(self):
        return self.width - 2 * self.thickness

    @property
    def area(self):
        return self.width**2 - self.inner_width**2

    @property
    def inertias(self):
        """The second moments of area about local y and local z."""
        inertia = (self.width**4 - self.inner_width**4) / 12
        return inertia, inertia

    @property
    def torsion_constant(self):
        return self.thickness * (self.width - self.thickness) ** 3

    @property
    def torsion_modulus(self):
        return 2 * self.thickness * (self.width - self.thickness) ** 2

    @property
    def plastic_modulus(self):
        return (self.width**3 - self.inner_width**3) / 4

    @property
    def is_compact(self):
        """Whether the walls are compact in flexure, by AISC 360 Table B4.1b."""
        return self.inner_width / self.thickness <= 1.12 * math.sqrt(self.material.elastic_modulus / YIELD_STRENGTH)

    def bending_stress(self, moment_y, moment_z):
        return (abs(moment_y) + abs(moment_z)) * self.width / 2 / self.inertias[0]

    def wind_shape(self):
        return "square"

    def shape_keys(self):
        """The keys that describe this section to wind2fe's steel check."""
        return {"shape": "box", "width": f"{self.width} m", "thickness": f"{self.thickness} m", "corner_radius": "0 m"}


@dataclass(frozen=True)
class Rectangle:
    """A solid section. Its depth lies along local z, which is upright in a beam."""

    width: float
    depth: float
    material: Material = CONCRETE

    @property
    def area(self):
        return self.width * self.depth

    @property
    def inertias(self):
        """The second moments of area about local y and local z."""
        return self.width * self.depth**3 / 12, self.depth * self.width**3 / 12

    @property
    def torsion_constant(self):
        short_side, long_side = sorted((self.width, self.depth))
        return long_side * short_side**3 * (1 / 3 - 0.21 * short_side / long_side)


def tube(diameter, slenderness=30):
    """A steel tube of about that diameter and ratio of diameter to thickness, in whole and half millimetres."""
    return Tube(round(diameter, 3), _wall_thickness(diameter / slenderness))


def box(width, slenderness=24):
    """A steel box of about that width and ratio of width to thickness, in whole and half millimetres."""
    return Box(round(width, 3), _wall_thickness(width / slenderness))


def _wall_thickness(wanted):
    return max(math.ceil(wanted * 2000) / 2000, 0.003)
