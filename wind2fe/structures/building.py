"""The reinforced-concrete building generator."""

from dataclasses import replace

from wind2fe.schema.units import Display
from wind2fe.structures.base import Built
from wind2fe.structures.building_options import (
    Bays,
    Beam,
    Column,
    Concrete,
    Core,
    Cracking,
    FloorLoads,
    RcBuildingOptions,
    ShearWall,
)
from wind2fe.structures.concrete_frame import ConcreteFrame
from wind2fe.surfaces.building import Building
from wind2fe.surfaces.envelope import Walls

__all__ = ["Bays", "Beam", "Column", "Concrete", "Core", "Cracking", "FloorLoads", "RcBuilding", "ShearWall"]


class RcBuilding(RcBuildingOptions):
    """A reinforced-concrete moment frame on a rectangular grid, centred on the origin, with z up."""

    def describe(self, display: Display) -> str:
        bracing = ["shear walls"] * bool(self.shear_walls) + ["a core"] * bool(self.core)
        return f"A reinforced-concrete moment frame{' with ' if bracing else ''}{' and '.join(bracing)}."

    def build(self) -> Built:
        used = self.sized()
        model = ConcreteFrame(used).finish()
        walls = Building.model_construct(name="envelope", **{key: getattr(self, key) for key in Walls.model_fields})
        return Built(model, (replace(walls.bind(model), keys=walls.changed_keys()),), used)
