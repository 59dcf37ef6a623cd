"""One block of a building as EN 1991-1-4 sees it under wind square to its walls: its sizes, zones and heights."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from wind2fe.arrays import Array, Indices, Mask
from wind2fe.surfaces.blocks import Block
from wind2fe.surfaces.envelope import BuildingEnvelope
from wind2fe.surfaces.patches import Patches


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


@dataclass(frozen=True, eq=False)
class Faces:
    """Where each of a building's patches lies on a box. Masks and areas are false and zero off its block."""

    tier: Indices
    is_wall: Mask
    is_roof: Mask
    is_parapet: Mask
    windward: Array
    """The area in view, from upwind."""
    leeward: Array
    downwind: Array
    """The distance from its tier's windward edge."""
    inward: Array
    """The distance from its tier's nearer side."""

    @classmethod
    def of(cls, box: Box, patches: Patches) -> "Faces":
        building = box.building
        own, tier = building.on_block(patches, box.block)
        is_parapet = own & building.is_parapet(patches)
        is_roof = own & building.is_roof(patches)
        axes = np.array([box.direction, box.across])
        corners = [building.corners(one.plan, one.top) @ axes.T for one in box.block.tiers]
        low = np.array([points.min(axis=0) for points in corners])[tier]
        high = np.array([points.max(axis=0) for points in corners])[tier]
        along, across = (patches.centres @ axes.T).T
        return cls(
            tier,
            own & ~is_parapet & ~is_roof,
            is_roof,
            is_parapet,
            building.in_view(patches, box.direction) * own,
            building.in_view(patches, -box.direction) * own,
            np.where(is_roof, building.from_windward_edge(patches, box.direction), along - low[:, 0]),
            np.minimum(across - low[:, 1], high[:, 1] - across),
        )

    def side_zones(self, box: Box) -> dict[str, Mask]:
        """Fig. 7.5."""
        zone = np.searchsorted([box.scale / 5, box.scale], self.downwind)
        return {letter: self.is_wall & (zone == number) for number, letter in enumerate("ABC")}

    def roof_zones(self, box: Box) -> dict[str, Mask]:
        """Fig. 7.6. A plane frame is taken to stand clear of the corners."""
        band = np.searchsorted([box.scale / 10, box.scale / 2], self.downwind)
        at_corner = (self.inward < box.scale / 4) & (not box.is_strip)
        zones = {"F": (band == 0) & at_corner, "G": (band == 0) & ~at_corner, "H": band == 1, "I": band == 2}
        return {letter: self.is_roof & here for letter, here in zones.items()}
