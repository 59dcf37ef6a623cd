"""A building's envelope: the walls, roofs and parapets of its blocks, and what each wind sees of them."""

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
from wind2fe.schema.directions import CoefficientByDirection
from wind2fe.surfaces import plans
from wind2fe.surfaces.blocks import Block, Tier
from wind2fe.surfaces.cladding import (
    RoofPlane,
    WallCuts,
    gable_outline,
    parapet_faces,
    roof_faces,
    roof_planes,
    wall_face,
)
from wind2fe.surfaces.decks import Deck
from wind2fe.surfaces.faces import Face, on_faces
from wind2fe.surfaces.patches import Patches, Surface, grid
from wind2fe.surfaces.roof import PitchedRoof
from wind2fe.surfaces.skeleton import Skeleton
from wind2fe.surfaces.walls import Wall, WallFinder, WallSpan

Enclosure = Literal["enclosed", "partially-enclosed", "partially-open", "open"]
QUARTER_TURNS = (0, 180, 90, 270)


class Walls(Spec):
    """What the codes ask about a building besides its size."""

    parapet: Annotated[Distance, Usual(0.1, 6)] = 0.0
    enclosure: Enclosure | None = None
    """Default: from `openings`, or else enclosed."""
    openings: Annotated[tuple[Area, Area, Area, Area], Usual(0.01, 2e4)] | None = None
    """The open area of the walls at plan angles 180, 0, 270 and 90 degrees: with z up, at -x, +x, -y and +y."""
    force_coefficient: CoefficientByDirection = ()
    """On the outline that the wind sees, in place of the walls' own. One number, or one for each direction."""


@dataclass(frozen=True, eq=False)
class BuildingEnvelope(Surface):
    """A patch's `part` counts the tiers of all blocks in turn, and then again for their parapets."""

    method_keys: ClassVar = ("enclosure", "openings", "whole_width", "roof_span")

    skeleton: Skeleton
    blocks: tuple[Block, ...]
    walls: Walls
    whole_width: float | None = None
    """In a 2D model: the building's width, of which the plans hold a strip."""
    is_stick: bool = False
    """Whether its plan is the analyst's word alone, as the model has no width there."""
    landings: tuple[Deck, ...] = ()
    """All decks that were found, whether or not they end a storey."""
    low_pitch: float = 0.0
    """In degrees: of the steepest roof that is taken as flat."""
    wall_span: WallSpan | None = None
    roof_span_axis: int | None = None
    """The plan axis along which the roofing is stated to span."""

    @property
    def frame(self) -> Frame:
        """The plans are drawn in its first two axes."""
        return self.skeleton.frame

    @property
    def height(self) -> float:
        return max(block.height for block in self.blocks)

    @property
    def area(self) -> float:
        return sum(map(self._face_area, self.blocks))

    @property
    def rise_of_flat_roofs(self) -> float:
        """How far a low-pitched roof rises above the flat one that stands for it."""
        return max(float(self.skeleton.heights[tier.deck.nodes].max()) - tier.summit for tier in self.tiers)

    @property
    def pitched_roofs(self) -> list[PitchedRoof]:
        return [roof for tier in self.tiers for roof in tier.pitched]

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

    def slope_corners(self) -> list[Array]:
        """Of each slope of its pitched roofs, in the model's axes."""
        plans_and_slopes = [(plans.corners(slope.plan), slope) for roof in self.pitched_roofs for slope in roof.slopes]
        return [self.frame.world(np.c_[points, slope.height_at(points)]) for points, slope in plans_and_slopes]

    def centre(self, plan: shapely.Polygon, height: float) -> Array:
        return self.frame.world(np.array([plan.centroid.x, plan.centroid.y, height]))

    def nodes_in(self, block: Block) -> Mask:
        """The nodes above the base of a block and of those on it, with the masters of their diaphragms."""
        skeleton = self.skeleton
        ties = self.skeleton.model.ties
        found = np.zeros(len(skeleton.places), dtype=bool)
        for one in block.with_those_above:
            footprint = shapely.union_all(
                [*{tier.plan for tier in one.tiers}, *(roof.plan for tier in one.tiers for roof in tier.pitched)]
            )
            is_above = skeleton.heights > one.base.height + 1e-6
            is_above &= skeleton.heights <= one.tiers[-1].summit + skeleton.joint
            found |= is_above & plans.within(footprint, skeleton.places, skeleton.joint)
        found[ties.masters[found[ties.slaves] & ~skeleton.model.connected[ties.masters]]] = True
        return found

    def outer_nodes(self) -> Indices:
        """Those of the walls and the roofs."""
        carriers = [wall.carriers for walls in self._walls for wall in walls]
        carriers += [plane.carriers for planes in self._roof_planes for plane in planes]
        return np.unique(np.concatenate([each.nodes for each in carriers]))

    @cached_property
    def floor_sheets(self) -> list[tuple[Array, Indices]]:
        """For drawing: each floor as quadrilaterals, with its nodes."""
        quads = {}
        for plan in {tier.plan for tier in self.tiers}:
            first, second = (np.unique(np.round(coordinates, 6)) for coordinates in plans.corners(plan).T)
            quads[plan] = plans.tiles(plan, grid(first, second))[1].corners @ self.frame.axes[:2] + self.frame.origin
        return [
            (quads[tier.plan] + tier.top * self.frame.up, tier.deck.nodes)
            for tier in self.tiers
            if tier.ends_storey and not tier.pitched
        ]

    @cached_property
    def tiers(self) -> list[Tier]:
        return [tier for block in self.blocks for tier in block.tiers]

    @cached_property
    def _first_tiers(self) -> Indices:
        return np.cumsum([0, *(len(block.tiers) for block in self.blocks)])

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
        """The area of each patch in the outline that its block shows to a wind; zero if turned away or hidden."""
        facing = -patches.normals @ direction
        areas = patches.areas * np.where(facing > 1e-9, facing, 0)
        tier = self.tier_of(patches)
        # Nothing hides a pitched roof or its gables, which have a convex plan.
        is_gable = patches.is_wall & (
            self.frame.height(patches.centres) > np.array([each.top for each in self.tiers])[tier]
        )
        for plan, has_it in self._tiers_by_plan.items():
            rows = np.flatnonzero((areas > 0) & has_it[tier] & ~patches.is_roof & ~is_gable)
            ends = patches.centres[rows, None] + np.array([-0.5, 0.5])[:, None] * patches.edges[rows, :1]
            widths = plans.width_in_view(plan, self.frame.local(ends)[..., :2], self.in_plan(direction))
            areas[rows] = widths * np.linalg.norm(patches.edges[rows, 1], axis=1)
        return np.asarray(areas)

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
        is_roof = patches.is_roof
        for part in np.unique(patches.part[is_roof]):
            rows = is_roof & (patches.part == part)
            edge = plans.windward_edge(self.tiers[part].plan, self.in_plan(direction), across[rows])
            distances[rows] = np.maximum(along[rows] - edge, 0)
        return distances

    def cut(self, model: Model, count: int, marks: Sequence[float]) -> Patches:
        distances = sorted({mark * block.height for mark in marks for block in self.blocks})
        return self.cut_at(model, count, distances, WallCuts())

    def cut_at(self, model: Model, count: int, on_roofs: Sequence[float], on_walls: WallCuts) -> Patches:
        """`on_roofs` are distances in metres from the eaves, the verges and the ridges."""
        patches = on_faces(model, list(self._faces(count, on_roofs, on_walls)))
        return replace(patches, to_nodes=model.onto_diaphragms @ patches.to_nodes)

    @cached_property
    def _walls(self) -> list[list[Wall]]:
        """By tier."""
        finder = WallFinder(self.skeleton, self.landings, "floors" if self.is_stick else self.wall_span)
        return [finder.walls_of(block, index) for block in self.blocks for index in range(len(block.tiers))]

    @cached_property
    def _roof_planes(self) -> list[list[RoofPlane]]:
        """By tier."""
        return [roof_planes(self.skeleton, tier, self.roof_span_axis, is_stick=self.is_stick) for tier in self.tiers]

    def _faces(self, count: int, marks: Sequence[float], cuts: WallCuts) -> Iterator[Face]:
        """`marks` are distances from the edges of the roofs, in metres."""
        skeleton = self.skeleton
        for number, block in enumerate(self.blocks):
            strip = block.height / count

            def rows(bottom: float, top: float, strip: float = strip) -> Array:
                return divide(
                    [bottom, *(level for level in cuts.levels if bottom + 1e-4 < level < top - 1e-4), top], strip
                )

            for index, tier in enumerate(block.tiers):
                part = int(self._first_tiers[number]) + index
                for wall in self._walls[part]:
                    yield wall_face(skeleton, wall, tier.plan, rows(tier.bottom, tier.top), count, part, cuts.from_ends)
                    for roof in tier.pitched:
                        if not (outline := gable_outline(wall, roof, tier.top)).is_empty:
                            heights = rows(tier.top, outline.bounds[3])
                            face = wall_face(skeleton, wall, tier.plan, heights, count, part, cuts.from_ends)
                            yield replace(face, carriers=wall.framing or wall.roof_edge, outline=outline)
                for plane in self._roof_planes[part]:
                    yield from roof_faces(skeleton, tier, plane, count, marks, part)
                if self.walls.parapet and tier.roof.area:
                    heights = divide([tier.top, tier.top + self.walls.parapet], strip)
                    yield from parapet_faces(skeleton, tier, self._walls[part], heights, count, len(self.tiers) + part)
