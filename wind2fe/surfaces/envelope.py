"""A building's envelope: the walls, flat roofs and parapets of its blocks, and what each wind sees of them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Annotated, ClassVar, Literal

import numpy as np
import shapely
from shapely import Polygon

from wind2fe.arrays import Array, Indices, Mask, divide
from wind2fe.model import Frame, Model
from wind2fe.schema import Area, Distance, Spec, Usual
from wind2fe.surfaces import plans
from wind2fe.surfaces.blocks import Block, Tier
from wind2fe.surfaces.cladding import Wall, WallCuts, parapet_faces, roof_faces, wall_face, walls_of
from wind2fe.surfaces.link import Face, on_faces
from wind2fe.surfaces.patches import Patches, Surface, grid
from wind2fe.surfaces.skeleton import Skeleton

Enclosure = Literal["enclosed", "partially-enclosed", "partially-open", "open"]
QUARTER_TURNS = (0, 180, 90, 270)


class Walls(Spec):
    """What the codes ask about a building besides its size."""

    parapet: Annotated[Distance, Usual(0.1, 6)] = 0.0
    enclosure: Enclosure | None = None
    """Default: from `openings`, or else enclosed."""
    openings: Annotated[tuple[Area, Area, Area, Area], Usual(0.01, 2e4)] | None = None
    """The open area of the walls at plan angles 180, 0, 270 and 90 degrees: with z up, at -x, +x, -y and +y."""


@dataclass(frozen=True, eq=False)
class BuildingEnvelope(Surface):
    """A patch's `part` counts the tiers of all blocks in turn, and then again for their parapets."""

    method_keys: ClassVar = ("enclosure", "openings", "whole_width")

    skeleton: Skeleton
    blocks: tuple[Block, ...]
    walls: Walls
    whole_width: float | None = None
    """In a 2D model: the building's width, of which the plans hold a strip."""
    is_stick: bool = False
    """Whether its plan is the analyst's word alone, as the model has no width there."""

    @property
    def frame(self) -> Frame:
        """The plans are drawn in its first two axes."""
        return self.skeleton.frame

    @property
    def height(self) -> float:
        return max(block.top for block in self.blocks)

    @property
    def area(self) -> float:
        return sum(map(self._face_area, self.blocks))

    @property
    def ridge(self) -> float:
        """How far a low-pitched roof rises above the flat one that stands for it."""
        return max(float(self.skeleton.heights[tier.deck.nodes].max()) - tier.top for tier in self.tiers)

    @property
    def pitch(self) -> float:
        """In degrees: of the steepest roof, from its highest node to the nearest of its lowest."""
        slopes = [0.0]
        for nodes in (tier.deck.nodes for tier in self.tiers if tier.roof.area):
            heights = self.skeleton.heights[nodes]
            places = self.skeleton.places[nodes]
            runs = np.linalg.norm(places[heights < heights.min() + 1e-3] - places[np.argmax(heights)], axis=1)
            if runs.min() > 2 * self.skeleton.joint:  # else it is a step at a joint
                slopes.append(np.ptp(heights) / runs.min())
        return float(np.degrees(np.arctan(max(slopes))))

    def _face_area(self, block: Block) -> float:
        return float(block.sizes(np.array([1.0, 0.0])) @ block.tier_heights)

    @cached_property
    def main_block(self) -> Block:
        return max(self.blocks, key=lambda block: round(self._face_area(block) * block.top, 3))

    @cached_property
    def main_stack(self) -> list[Block]:
        """The main block with those under it and the tallest over it, from the ground up."""
        chain = [self.main_block]
        while under := [block for block in self.blocks if chain[0] in block.carries]:
            chain.insert(0, under[0])
        while chain[-1].carries:
            chain.append(max(chain[-1].carries, key=lambda block: block.height))
        return chain

    @property
    def levels(self) -> Array:
        """The heights of the main stack's floors, its base first."""
        return np.concatenate([[self.main_stack[0].base.height], *(block.levels[1:] for block in self.main_stack)])

    def slenderness(self, block: Block) -> float:
        """Height over least width. A rule of thumb calls a building rigid below 4."""
        first, second = (self.mean_size(block, axis) for axis in self.axes_of(block))
        return block.height / min(first, self.whole_width or second)

    def in_plan(self, vectors: Array) -> Array:
        """Vectors in the model's axes as vectors in the plans' axes."""
        return vectors @ self.frame.axes[:2].T

    def sizes(self, block: Block, direction: Array) -> Array:
        """Each tier's extent along a horizontal direction."""
        return block.sizes(self.in_plan(direction))

    def mean_size(self, block: Block, direction: Array) -> float:
        return block.mean_size(self.in_plan(direction))

    def corners(self, plan: shapely.Polygon, height: float) -> Array:
        """In the model's axes."""
        points = plans.corners(plan)
        return self.frame.world(np.c_[points, np.full(len(points), height)])

    def centre(self, plan: shapely.Polygon, height: float) -> Array:
        return self.frame.world(np.array([plan.centroid.x, plan.centroid.y, height]))

    def nodes_in(self, block: Block) -> Mask:
        """The nodes above the base of a block and of those on it, with the masters of their diaphragms."""
        skeleton = self.skeleton
        ties = self.skeleton.model.ties
        found = np.zeros(len(skeleton.places), dtype=bool)
        for one in block.with_those_above:
            footprint = shapely.union_all(list({tier.plan for tier in one.tiers}))
            is_above = skeleton.heights > one.base.height + 1e-6
            is_above &= skeleton.heights <= one.top + skeleton.joint
            found |= is_above & plans.within(footprint, skeleton.places, skeleton.joint)
        found[ties.masters[found[ties.slaves] & ~skeleton.model.connected[ties.masters]]] = True
        return found

    def outer_nodes(self) -> Indices:
        """Those of the walls and the roofs."""
        walls = (wall.nodes for tier_walls in self._walls for wall in tier_walls)
        return np.concatenate([*walls, *(tier.deck.nodes for tier in self.tiers if tier.roof.area)])

    @cached_property
    def floor_sheets(self) -> list[tuple[Array, Indices]]:
        """For drawing: each floor as quadrilaterals, with its nodes."""
        quads = {}
        for plan in {tier.plan for tier in self.tiers}:
            first, second = (np.unique(np.round(coordinates, 6)) for coordinates in plans.corners(plan).T)
            quads[plan] = plans.tiles(plan, grid(first, second))[1].corners @ self.frame.axes[:2] + self.frame.origin
        return [
            (quads[tier.plan] + tier.top * self.frame.up, tier.deck.nodes) for tier in self.tiers if tier.ends_storey
        ]

    @cached_property
    def tiers(self) -> list[Tier]:
        return [tier for block in self.blocks for tier in block.tiers]

    @cached_property
    def _first_tiers(self) -> Indices:
        return np.cumsum([0, *(len(block.tiers) for block in self.blocks)])

    def is_parapet(self, patches: Patches) -> Mask:
        return patches.part >= len(self.tiers)

    def is_roof(self, patches: Patches) -> Mask:
        return np.asarray(patches.normals @ self.frame.up > 0.5)

    def tier_of(self, patches: Patches) -> Indices:
        """Each patch's place in `tiers`. A parapet counts with the tier that it stands on."""
        return patches.part % len(self.tiers)

    def on_block(self, patches: Patches, block: Block) -> tuple[Mask, Indices]:
        """Which patches lie on a block, and on which of its own tiers; zero for the others."""
        tier = self.tier_of(patches) - self._first_tiers[self.blocks.index(block)]
        own = (tier >= 0) & (tier < len(block.tiers))
        return own, tier * own

    def axes_of(self, block: Block) -> Array:
        """Along and across its main walls."""
        return np.array([self.frame.direction(block.grids[0] + turn) for turn in (0, 90)])

    def angles(self, model: Model) -> list[float]:
        grids = dict.fromkeys(grid for block in (self.main_block, *self.blocks) for grid in block.grids)
        return [model.frame.angle(self.frame.direction(grid + turn)) for grid in grids for turn in QUARTER_TURNS]

    def resolved(self, block: Block, direction: Array) -> list[tuple[Array, float]]:
        """A wind as the winds square to a block's walls that it is the sum of, each with its share."""
        axes = [self.frame.direction(grid + turn) for grid in block.grids for turn in QUARTER_TURNS]
        nearest = int(np.argmax(np.array(axes) @ direction))
        if axes[nearest] @ direction > 1 - 1e-8:
            return [(direction, 1.0)]
        same_grid = axes[nearest - nearest % 4 :][:4]
        return [(axis, float(axis @ direction)) for axis in same_grid if axis @ direction > 0]

    def in_view(self, patches: Patches, direction: Array) -> Array:
        """The area of each wall patch in the outline that its block shows to a wind; zero if turned away or hidden."""
        areas = np.zeros(len(patches))
        tier = self.tier_of(patches)
        faces_wind = patches.normals @ direction < -1e-9
        for plan, has_it in self._tiers_by_plan.items():
            rows = np.flatnonzero(faces_wind & has_it[tier])
            ends = patches.centres[rows, None] + np.array([-0.5, 0.5])[:, None] * patches.edges[rows, :1]
            widths = plans.width_in_view(plan, self.frame.local(ends)[..., :2], self.in_plan(direction))
            areas[rows] = widths * np.linalg.norm(patches.edges[rows, 1], axis=1)
        return areas

    @cached_property
    def _tiers_by_plan(self) -> dict[Polygon, Mask]:
        distinct = {tier.plan for tier in self.tiers}
        return {plan: np.array([tier.plan == plan for tier in self.tiers]) for plan in distinct}

    def windward_and_leeward(self, patches: Patches, direction: Array) -> tuple[Array, Array]:
        """The areas that take pressure and those that take the wake's suction, as vectors along their forces."""
        found = np.zeros((2, len(patches), 3))
        for block in self.blocks:
            own = self.on_block(patches, block)[0]
            for axis, share in self.resolved(block, direction):
                found[0] += np.outer(share * own * self.in_view(patches, axis), axis)
                found[1] += np.outer(share * own * self.in_view(patches, -axis), axis)
        return found[0], found[1]

    def projected(self, patches: Patches, direction: Array) -> Array:
        """Both the windward and the leeward walls."""
        windward, leeward = self.windward_and_leeward(patches, direction)
        return windward + leeward

    def shown(self, patches: Patches, direction: Array) -> Array:
        return self.windward_and_leeward(patches, direction)[0]

    def from_windward_edge(self, patches: Patches, direction: Array) -> Array:
        """How far downwind of its tier's edge each roof patch lies; zero on walls."""
        along, across = ((patches.centres - self.frame.origin) @ np.c_[direction, self.frame.across(direction)]).T
        distances = np.zeros(len(patches))
        is_roof = self.is_roof(patches)
        for part in np.unique(patches.part[is_roof]):
            rows = is_roof & (patches.part == part)
            edge = plans.windward_edge(self.tiers[part].plan, self.in_plan(direction), across[rows])
            distances[rows] = np.maximum(along[rows] - edge, 0)
        return distances

    def cut(self, model: Model, count: int, marks: Sequence[float], walls: WallCuts | None = None) -> Patches:
        patches = on_faces(model, list(self._faces(count, marks, walls or WallCuts())))
        return replace(patches, to_nodes=model.onto_diaphragms @ patches.to_nodes)

    @cached_property
    def _walls(self) -> list[list[Wall]]:
        return [walls_of(self.skeleton, block, index) for block in self.blocks for index in range(len(block.tiers))]

    def _faces(self, count: int, marks: Sequence[float], cuts: WallCuts) -> Iterator[Face]:
        skeleton = self.skeleton
        for number, block in enumerate(self.blocks):
            strip = block.height / count
            for index, tier in enumerate(block.tiers):
                part = int(self._first_tiers[number]) + index
                levels = [level for level in cuts.levels if tier.bottom + 1e-4 < level < tier.top - 1e-4]
                heights = divide([tier.bottom, *levels, tier.top], strip)
                for wall in self._walls[part]:
                    yield wall_face(skeleton, wall, tier.plan, heights, count, part, cuts.from_ends)
                yield from roof_faces(skeleton, tier, count, [mark * block.height for mark in marks], part)
                if self.walls.parapet and tier.roof.area:
                    heights = divide([tier.top, tier.top + self.walls.parapet], strip)
                    yield from parapet_faces(skeleton, block, index, heights, count, len(self.tiers) + part)
