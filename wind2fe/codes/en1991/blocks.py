"""One block of a building as EN 1991-1-4 sees it under wind square to its walls: its sizes, zones and heights."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from wind2fe.arrays import Array
from wind2fe.surfaces.blocks import Block
from wind2fe.surfaces.envelope import BuildingEnvelope


@dataclass(frozen=True, eq=False)
class Box:
    """Sizes are means over the height, in m."""

    building: BuildingEnvelope
    block: Block
    direction: Array

    @property
    def is_strip(self) -> bool:
        """Whether it is a plane frame's share of a building."""
        return self.building.skeleton.model.ndm == 2

    @property
    def height(self) -> float:
        return self.block.height

    @cached_property
    def across(self) -> Array:
        return self.building.frame.across(self.direction)

    @cached_property
    def width(self) -> float:
        """b. That of a plane frame's building is endless unless it is given, which is on the safe side."""
        if self.is_strip:
            return self.building.whole_width or np.inf
        return self.building.mean_size(self.block, self.across)

    @cached_property
    def depth(self) -> float:
        return self.building.mean_size(self.block, self.direction)

    @property
    def scale(self) -> float:
        """e, the length that the zones go by."""
        return min(self.width, 2 * self.height)

    @property
    def friction_start(self) -> float:
        """From the windward edge, 7.5(3)."""
        return min(2 * self.width, 4 * self.height)

    @property
    def roof_marks(self) -> list[float]:
        """Where the zones change, from each edge."""
        return [self.scale / 10, self.scale / 4, self.scale / 2, self.friction_start]

    @property
    def wall_marks(self) -> list[float]:
        return [self.scale / 5, self.scale, self.friction_start]

    @property
    def levels(self) -> list[float]:
        """Where the windward wall's reference height changes, other than at a floor."""
        if self.height <= self.width:
            return []
        return [self.width, *([self.height - self.width] if self.height > 2 * self.width else [])]

    def reference_heights(self, heights: Array, storey_tops: Array) -> Array:
        """ze of the windward wall, Fig. 7.4. Between b and h − b, each storey is a strip."""
        if self.height <= self.width:
            return np.full(len(heights), self.height)
        upper = self.height - self.width
        between = np.minimum(storey_tops, upper)
        return np.where(heights < self.width, self.width, np.where(heights > upper, self.height, between))
