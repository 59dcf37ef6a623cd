"""The input of the reinforced-concrete building generator, and the rules for its default sizes."""

import math
from typing import Annotated, ClassVar, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from wind2fe.engine.reader import check_size
from wind2fe.schema import (
    Coordinate,
    Count,
    Damping,
    Density,
    Dimension,
    Fraction,
    Length,
    OneOrMore,
    Pressure,
    Share,
    Size,
    Spec,
    Stress,
    Usual,
)
from wind2fe.schema.units import GRAVITY
from wind2fe.structures.base import Structure
from wind2fe.surfaces.envelope import Walls

Span = Annotated[float, Dimension("m", "m", least=0.1, most=2000)]


class Bays(Spec):
    """One length is the largest bay of a regular grid; a list gives each bay."""

    x: Annotated[tuple[Span, ...], Field(min_length=1), OneOrMore, Usual(1, 20)] = (5.0,)
    y: Annotated[tuple[Span, ...], Field(min_length=1), OneOrMore, Usual(1, 20)] = (5.0,)


class Column(Spec):
    storey: Count = 1
    """From which storey up this size holds."""
    size: Annotated[Size, Usual(0.15, 3)]
    """Along x; and along y, unless `size_y` is given."""
    size_y: Annotated[Size, Usual(0.15, 3)] | None = None


class Beam(Spec):
    width: Annotated[Size, Usual(0.15, 3)]
    depth: Annotated[Size, Usual(0.15, 3)]


class ShearWall(Spec):
    along: Literal["x", "y"]
    length: Annotated[Length, Usual(0.5, 200)]
    thickness: Annotated[Size, Usual(0.05, 1.5)] = 0.3
    centre: Annotated[tuple[Coordinate, Coordinate], Usual(-250, 250)] = (0.0, 0.0)
    """From the centre of the plan."""


class Core(Spec):
    size: Annotated[tuple[Length, Length], Usual(1, 100)]
    """Outside, along x and y."""
    thickness: Annotated[Size, Usual(0.05, 1.5)] = 0.3
    centre: Annotated[tuple[Coordinate, Coordinate], Usual(-250, 250)] = (0.0, 0.0)

    @model_validator(mode="after")
    def _is_hollow(self) -> Self:
        if self.thickness >= min(self.size) / 2:
            raise ValueError("thickness: leaves no room inside the core. Check its unit")
        return self


class Concrete(Spec):
    strength: Annotated[Stress, Usual(12e6, 150e6)] | None = None
    """f'c. Default: 30 MPa, or 45 MPa above 30 storeys."""
    elastic_modulus: Annotated[Stress, Usual(10e9, 60e9)] | None = None
    """Default: 4700 √f'c MPa (ACI 318)."""
    density: Annotated[Density, Usual(1400, 3500)] = 2400.0


class Cracking(Spec):
    """Factors on the gross inertias. The defaults are ACI 318's."""

    columns: Annotated[Fraction, Usual(0.05, 1)] = 0.70
    walls: Annotated[Fraction, Usual(0.05, 1)] = 0.70
    beams: Annotated[Fraction, Usual(0.05, 1)] = 0.35


class FloorLoads(Spec):
    superimposed_dead: Annotated[Pressure, Usual(100, 30e3)] = 2500.0
    """Finishes, partitions and cladding, on every floor and the roof."""
    live: Annotated[Pressure, Usual(100, 30e3)] = 2000.0
    roof_live: Annotated[Pressure, Usual(100, 30e3)] = 1000.0
    live_in_mass: Share = 0.25


class RcBuildingOptions(Walls, Structure):
    labels: ClassVar = {
        "type": "structure",
        "plan": "plan, along x and y",
        "bays": "bays along",
        "slab": "slab thickness",
        "cracking": "cracking factor,",
        "loads": "floor load,",
        "p_delta": "second-order analysis (P-Delta)",
    }

    type: Literal["building"] = "building"
    plan: Annotated[tuple[Span, Span], Usual(3, 500)]
    storeys: Annotated[Count, Field(le=300)]
    storey_height: Annotated[tuple[Span, ...], Field(min_length=1), OneOrMore, Usual(2, 12)]
    """One height, or a list from the ground up whose last entry repeats."""
    bays: Bays = Field(default_factory=Bays)
    columns: Annotated[tuple[Column, ...], OneOrMore] = ()
    """Default: square, at 0.35 f'c under the factored load of an inner column, stepping every four storeys."""
    beam: Beam | None = None
    """Default: a tenth of the longest bay deep, plus 5 mm for each storey."""
    slab: Annotated[Size, Usual(0.05, 1.5)] = 0.16
    shear_walls: tuple[ShearWall, ...] = ()
    core: Core | None = None
    concrete: Concrete = Field(default_factory=Concrete)
    cracking: Cracking = Field(default_factory=Cracking)
    loads: FloorLoads = Field(default_factory=FloorLoads)
    roof: Literal["flat", "sloped"] = "flat"
    diaphragms: bool = True
    damping: Damping = 0.02
    p_delta: bool = False

    @model_validator(mode="after")
    def _fits(self) -> Self:
        if self.roof != "flat":
            raise ValueError("roof: a sloped roof is not covered; only flat roofs, under 10 degrees, are")
        if len(self.storey_height) > self.storeys:
            raise ValueError(f"storey_height: lists more heights than the {self.storeys} storeys. Remove some")
        for axis, bays, length in zip("xy", (self.bays.x, self.bays.y), self.plan, strict=True):
            if len(bays) > 1 and not math.isclose(sum(bays), length, rel_tol=1e-4):
                raise ValueError(
                    f"bays.{axis}: they add up to {sum(bays):g} m, but the plan is {length:g} m. Make them agree"
                )
        starts = [column.storey for column in self.columns]
        if starts and (starts[0] != 1 or starts != sorted(set(starts)) or starts[-1] > self.storeys):
            raise ValueError("columns: list the sizes from storey 1 upward, each storey once and none above the roof")
        parts = [
            ("shear_walls", wall.centre, np.roll([wall.length, 0], wall.along == "y")) for wall in self.shear_walls
        ]
        for key, centre, size in parts + ([("core", self.core.centre, np.array(self.core.size))] if self.core else []):
            if (np.abs(centre) + size / 2 > np.array(self.plan) / 2 + 1e-6).any():
                raise ValueError(f"{key}: reaches outside the plan. Its centre is measured from the centre of the plan")
            if not self.diaphragms:
                raise ValueError(f"{key}: is tied to the frame by the diaphragms. Set diaphragms = true")
        return self

    def sized(self) -> Self:
        """With every default filled in."""
        given = (self.bays.x, self.bays.y)
        counts = [
            len(bays) if len(bays) > 1 else math.ceil(length / bays[0] - 1e-9)
            for bays, length in zip(given, self.plan, strict=True)
        ]
        check_size(6 * (counts[0] + 1) * (counts[1] + 1) * (self.storeys + 1))
        x, y = (
            bays if len(bays) > 1 else (length / n,) * n
            for bays, length, n in zip(given, self.plan, counts, strict=True)
        )
        strength = self.concrete.strength or (30e6 if self.storeys <= 30 else 45e6)
        modulus = self.concrete.elastic_modulus or 4700e6 * math.sqrt(strength / 1e6)
        depth = _round_up(max(max(*x, *y) / 10, 0.35) + 0.005 * self.storeys)
        dead = (
            self.loads.superimposed_dead + 1.5 * self.slab * self.concrete.density * GRAVITY
        )  # half again for the frame
        per_floor = (1.2 * dead + 1.6 * self.loads.live) * max(x) * max(y)
        columns: list[Column] = []
        for storey in range(1, self.storeys + 1, 4):
            size = _round_up(max(math.sqrt(per_floor * (self.storeys - storey + 1) / (0.35 * strength)), 0.4))
            if not columns or size < columns[-1].size:
                columns.append(Column.model_construct(storey=storey, size=size))
        filled = {
            "bays": Bays.model_construct(x=x, y=y),
            "concrete": self.concrete.model_copy(update={"strength": strength, "elastic_modulus": modulus}),
            "beam": self.beam or Beam.model_construct(width=_round_up(max(0.55 * depth, 0.3)), depth=depth),
            "columns": self.columns or tuple(columns),
        }
        return self.model_copy(update=filled)


def _round_up(size: float) -> float:
    return math.ceil(size * 20 - 1e-9) / 20
