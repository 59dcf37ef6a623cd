"""What an analyst says of a model's gravity loads and sections, which OpenSees does not tell."""

import math
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from wind2fe.model.profiles import Profile, Shape
from wind2fe.model.sections import Anchors, Section
from wind2fe.schema import Count, Dimension, Factor, Fraction, Length, Size, Spec, Stress, Tags, Usual

Area = Annotated[float, Dimension("m^2", "mm^2", shown="mm^2")]
Modulus = Annotated[float, Dimension("m^3", "mm^3", shown="mm^3", least=1e-15)]
Inertia = Annotated[float, Dimension("m^4", "mm^4", shown="mm^4", least=1e-18)]
STEEL_MODULUS = 200e9
MILD_STEEL = 250e6
SIZES = {
    "tube": (("diameter", "thickness"), ("wall_factor",)),
    "box": (("width", "thickness"), ("depth", "corner_radius", "wall_factor")),
    "angle": (("leg", "thickness"), ("web",)),
    "rectangle": (("width", "depth"), ()),
    "general": (("area", "modulus_z"), ("modulus_y", "torsion_modulus", "shear_area", "inertia_y", "inertia_z")),
}
"""By shape: the keys that it needs, and those that it may have."""


class GravityPatterns(Spec):
    """Tags of load patterns, whether the script has solved them or not."""

    dead: Tags = ()
    live: Tags = ()
    roof_live: Tags = ()

    @model_validator(mode="after")
    def _are_distinct(self) -> Self:
        tags = [*self.dead, *self.live, *self.roof_live]
        if not self.dead:
            raise ValueError("dead: is missing. List the tags of the patterns of dead load, as in dead = [1]")
        if twice := [tag for tag in tags if tags.count(tag) > 1]:
            raise ValueError(f"pattern {twice[0]} is listed twice. Keep it under one kind of load")
        return self


class AnchorRods(Spec):
    """Equal rods on a circle, under a stiff plate."""

    count: Annotated[Count, Field(ge=3, le=500)]
    diameter: Annotated[Size, Usual(0.01, 0.15)]
    circle: Annotated[Size, Usual(0.1, 12)]
    """Its diameter."""
    tensile_strength: Annotated[Stress, Usual(300e6, 1300e6)]

    @model_validator(mode="after")
    def _fit(self) -> Self:
        if self.count * self.diameter > math.pi * self.circle:
            raise ValueError("circle: is too small to hold the rods. Give its diameter, and check its unit")
        return self

    @property
    def rods(self) -> Anchors:
        return Anchors(self.count, self.diameter, self.circle, self.tensile_strength)


class NamedSection(Spec):
    name: str = ""
    """That of its check. Default: the shape."""
    elements: Annotated[Tags, Field(min_length=1)]
    shape: Shape
    diameter: Annotated[Size, Usual(0.005, 12)] | None = None
    width: Annotated[Size, Usual(0.003, 30)] | None = None
    """Along the element's local z; in 2D, out of the plane."""
    depth: Annotated[Size, Usual(0.003, 30)] | None = None
    """Along local y. Default: a box is square."""
    leg: Annotated[Size, Usual(0.015, 0.5)] | None = None
    thickness: Annotated[Size, Usual(0.0008, 0.2)] | None = None
    corner_radius: Annotated[float, Dimension("m", "mm", "not negative", "mm"), Usual(0.0005, 1)] | None = None
    """The outer one. Default: none or twice the thickness, whichever is nearer to the element's stiffness."""
    area: Annotated[Area, Usual(5e-6, 300)] | None = None
    modulus_y: Annotated[Modulus, Usual(1e-8, 3000)] | None = None
    modulus_z: Annotated[Modulus, Usual(1e-8, 3000)] | None = None
    torsion_modulus: Annotated[Modulus, Usual(1e-8, 3000)] | None = None
    shear_area: Annotated[Area, Usual(2e-6, 300)] | None = None
    inertia_y: Annotated[Inertia, Usual(1e-11, 3e4)] | None = None
    inertia_z: Annotated[Inertia, Usual(1e-11, 3e4)] | None = None
    yield_strength: Annotated[Stress, Usual(150e6, 960e6)] = MILD_STEEL
    elastic_modulus: Annotated[Stress, Usual(3e9, 230e9)] | None = None
    """Default: 200 GPa for a tube, a box or an angle."""
    wall_factor: Annotated[Fraction, Usual(0.7, 1)] | None = None
    """Design over nominal thickness: 0.93 for ASTM A500 and A53. Default: 1."""
    length: Annotated[Length, Usual(0.1, 300)] | None = None
    """Between the points that brace it. Default: found from the model."""
    length_factor: Annotated[Factor, Usual(0.5, 10)] | None = None
    """K. Default: 2.1 for a cantilever, else 1."""
    web: Literal["planar", "space"] | None = None
    """The kind of truss, for angles that are its web members, joined through one leg. Default: they are chords."""

    @model_validator(mode="after")
    def _has_its_sizes(self) -> Self:
        needed, allowed = SIZES[self.shape]
        every = dict.fromkeys(key for keys in SIZES.values() for key in (*keys[0], *keys[1]))
        for key in every:
            if getattr(self, key) is not None and key not in needed + allowed:
                raise ValueError(f'{key}: does not apply to "{self.shape}", which takes {", ".join(needed + allowed)}')
        if missing := [key for key in needed if getattr(self, key) is None]:
            raise ValueError(f'{missing[0]}: is missing. Shape "{self.shape}" needs {" and ".join(needed)}')
        if self.thickness and 2 * self.thickness > min(size for size in self._outer_sizes if size):
            raise ValueError("thickness: is more than half of the section's size. Check its unit")
        if self.corner_radius and 2 * self.corner_radius > min(size for size in self._outer_sizes if size):
            raise ValueError("corner_radius: is more than half of the section's size. Check its unit")
        if self.web and self.length_factor:
            raise ValueError("length_factor: a web's slenderness comes from AISC 360 E5. Remove it, or web")
        if self.title in ("anchors", "deflection", "drift", "stability", "other members"):
            raise ValueError(f'name: "{self.name}" is that of another check. Choose another')
        return self

    @property
    def _outer_sizes(self) -> tuple[float | None, ...]:
        return self.diameter, self.width, self.depth, self.leg

    @property
    def title(self) -> str:
        return self.name or self.shape

    @property
    def is_steel(self) -> bool:
        return self.shape in ("tube", "box", "angle")

    def profiles(self) -> list[Profile]:
        """The ways in which the keys can be read, the safest first. The element's stiffness chooses."""
        t = self.thickness or 0.0
        if self.diameter:
            return [Profile.tube(self.diameter, t)]
        if self.leg:
            return [Profile.angle(self.leg, t, axes) for axes in ("legs", "major y", "major z")]
        if self.width and t:
            depth = self.depth or self.width
            radii = (
                (min(2 * t, self.width / 2, depth / 2), 0.0) if self.corner_radius is None else (self.corner_radius,)
            )
            return [Profile.box(self.width, depth, t, radius) for radius in radii]
        if self.width and self.depth:
            return [Profile.rectangle(self.width, self.depth)]
        area, inertia_y, inertia_z = (value or math.nan for value in (self.area, self.inertia_y, self.inertia_z))
        given = self.modulus_y, self.modulus_z, self.torsion_modulus, self.shear_area
        about_y, about_z, twisting, shear = (value or math.inf for value in given)
        return [Profile("general", 0, 0, 0, area, inertia_y, inertia_z, 0, about_y, about_z, twisting, (shear, shear))]

    def section(self, profile: Profile) -> Section:
        return Section(
            name=self.title,
            profile=profile,
            yield_strength=self.yield_strength,
            elastic_modulus=self.elastic_modulus or STEEL_MODULUS,
            wall_factor=self.wall_factor or 1.0,
            length=self.length,
            length_factor=self.length_factor,
            web=self.web,
        )
