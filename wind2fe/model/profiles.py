"""Cross-sections: their sizes, and the properties that turn forces into stresses."""

import math
from dataclasses import dataclass
from typing import Literal

Shape = Literal["tube", "box", "angle", "rectangle", "general"]
AngleAxes = Literal["major y", "major z", "legs"]


@dataclass(frozen=True)
class Profile:
    """In metres, about an element's local axes. Each modulus is the least of its axis."""

    shape: Shape
    width: float
    """Along local z; a tube's diameter, or an angle's leg."""
    depth: float
    """Along local y."""
    thickness: float
    area: float
    inertia_y: float
    inertia_z: float
    torsion: float
    modulus_y: float
    modulus_z: float
    torsion_modulus: float
    shear_areas: tuple[float, float]
    """A shear force along y or z, over its area, is the largest shear stress."""
    plastic_moduli: tuple[float, float] = (math.nan, math.nan)
    corner_radius: float = 0.0
    axes: AngleAxes = "major y"
    """How an angle lies in its element. With "legs", y and z here are still its major and minor axes."""

    @property
    def is_round(self) -> bool:
        return self.shape == "tube"

    @property
    def modulus(self) -> float:
        """The lesser of the two."""
        return min(self.modulus_y, self.modulus_z)

    @property
    def inertia(self) -> float:
        """The mean of both axes: an equal angle's about either leg."""
        return (self.inertia_y + self.inertia_z) / 2

    @property
    def element_inertias(self) -> tuple[float, float]:
        """What an element of this section has about its y and z."""
        if self.axes == "legs":
            return self.inertia, self.inertia
        return (self.inertia_z, self.inertia_y) if self.axes == "major z" else (self.inertia_y, self.inertia_z)

    def thinned(self, factor: float) -> "Profile":
        """A hollow section with its wall at a share of the nominal thickness."""
        if self.shape == "tube":
            return Profile.tube(self.width, factor * self.thickness)
        if self.shape == "box":
            return Profile.box(self.width, self.depth, factor * self.thickness, factor * self.corner_radius)
        return self

    @classmethod
    def tube(cls, diameter: float, thickness: float) -> "Profile":
        bore = diameter - 2 * thickness
        area = math.pi * thickness * (diameter - thickness)
        inertia = math.pi * (diameter**4 - bore**4) / 64
        modulus = 2 * inertia / diameter
        plastic = (diameter**3 - bore**3) / 6
        shear_area = 4 * inertia * thickness / plastic  # I b / Q
        return cls(
            "tube", diameter, diameter, thickness, area, inertia, inertia, 2 * inertia, modulus, modulus, 2 * modulus,
            (shear_area, shear_area), (plastic, plastic),
        )  # fmt: skip

    @classmethod
    def box(cls, width: float, depth: float, thickness: float, corner_radius: float = 0.0) -> "Profile":
        """`corner_radius` is the outer one. Torsion is by Bredt's formulas, on the middle of the wall."""

        def hollow(across: float, deep: float) -> list[float]:
            outer = _rounded_rectangle(across, deep, corner_radius)
            inner = _rounded_rectangle(across - 2 * thickness, deep - 2 * thickness, max(corner_radius - thickness, 0))
            return [whole - hole for whole, hole in zip(outer, inner, strict=True)]

        area, inertia_z, plastic_z = hollow(width, depth)
        _, inertia_y, plastic_y = hollow(depth, width)
        radius = max(corner_radius - thickness / 2, 0)
        enclosed = (width - thickness) * (depth - thickness) - (4 - math.pi) * radius**2
        perimeter = 2 * (width + depth - 2 * thickness) - 2 * (4 - math.pi) * radius
        return cls(
            "box", width, depth, thickness, area, inertia_y, inertia_z,
            torsion=4 * enclosed**2 * thickness / perimeter,
            modulus_y=2 * inertia_y / width,
            modulus_z=2 * inertia_z / depth,
            torsion_modulus=2 * enclosed * thickness,
            shear_areas=(4 * inertia_z * thickness / plastic_z, 4 * inertia_y * thickness / plastic_y),
            plastic_moduli=(plastic_y, plastic_z),
            corner_radius=corner_radius,
        )  # fmt: skip

    @classmethod
    def angle(cls, leg: float, thickness: float, axes: AngleAxes = "major y") -> "Profile":
        """An equal angle with sharp corners, about its principal axes."""
        area = thickness * (2 * leg - thickness)
        centroid = angle_centroid(leg, thickness)
        about_leg = (thickness * leg**3 + (leg - thickness) * thickness**3) / 3 - area * centroid**2
        product = thickness * leg**2 * (leg - thickness) ** 2 / (4 * (2 * leg - thickness))
        major = about_leg + product
        minor = about_leg - product
        torsion = area * thickness**2 / 3
        shear_area = 2 / 3 * leg * thickness  # one leg takes it all
        return cls(
            "angle", leg, leg, thickness, area, major, minor, torsion,
            modulus_y=math.sqrt(2) * major / (leg - thickness / 2),
            modulus_z=minor / (math.sqrt(2) * centroid),
            torsion_modulus=torsion / thickness,
            shear_areas=(shear_area, shear_area),
            axes=axes,
        )  # fmt: skip

    @classmethod
    def rectangle(cls, width: float, depth: float) -> "Profile":
        """Solid. Torsion is by the usual fits to Saint-Venant's solution."""
        area = width * depth
        long, short = max(width, depth), min(width, depth)
        return cls(
            "rectangle", width, depth, short, area, area * width**2 / 12, area * depth**2 / 12,
            torsion=long * short**3 * (1 / 3 - 0.21 * short / long * (1 - (short / long) ** 4 / 12)),
            modulus_y=area * width / 6,
            modulus_z=area * depth / 6,
            torsion_modulus=area**2 / (3 * long + 1.8 * short),
            shear_areas=(area / 1.5, area / 1.5),
        )  # fmt: skip


def angle_centroid(leg: float, thickness: float) -> float:
    """From the back of either leg."""
    return (leg**2 + leg * thickness - thickness**2) / (2 * (2 * leg - thickness))


def _rounded_rectangle(width: float, depth: float, radius: float) -> tuple[float, float, float]:
    """Area, and inertia and plastic modulus for bending across the depth: a rectangle less four corners."""
    corner = (1 - math.pi / 4) * radius**2
    inset = radius * (10 - 3 * math.pi) / (12 - 3 * math.pi)
    own_inertia = (1 - 5 * math.pi / 16) * radius**4 - corner * inset**2
    arm = depth / 2 - inset
    inertia = width * depth**3 / 12 - 4 * (own_inertia + corner * arm**2)
    return width * depth - 4 * corner, inertia, width * depth**2 / 4 - 4 * corner * arm
