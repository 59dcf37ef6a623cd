"""The geometry of wind on buildings that all methods share: which patches it meets, and winds at a slant."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from wind2fe.arrays import Array, Indices, Mask
from wind2fe.loads.cases import Forces
from wind2fe.loads.site import Site
from wind2fe.surfaces.blocks import Block
from wind2fe.surfaces.envelope import BuildingEnvelope
from wind2fe.surfaces.patches import Patches
from wind2fe.surfaces.roof import PitchedRoof, Slope


@dataclass(frozen=True, eq=False)
class MetSlope:
    """One slope of a pitched roof, as a wind meets it."""

    roof: PitchedRoof
    slope: Slope
    patches: Mask
    facing: int
    """1 if it rises downwind, -1 if it falls, and 0 if the wind blows along the ridge."""
    from_ridge: Array
    """By patch: its distance in plan from the ridge or the high edge, in metres."""


@dataclass(frozen=True, eq=False)
class BlockFaces:
    """One block under a wind square to its walls. Arrays cover all of the building's patches, and are zero off it."""

    building: BuildingEnvelope
    block: Block
    patches: Patches
    direction: Array

    @cached_property
    def across(self) -> Array:
        return self.building.frame.across(self.direction)

    @cached_property
    def _on_block(self) -> tuple[Mask, Indices]:
        return self.building.on_block(self.patches, self.block)

    @property
    def tier(self) -> Indices:
        return self._on_block[1]

    @cached_property
    def is_wall(self) -> Mask:
        return self._on_block[0] & self.patches.is_wall

    @cached_property
    def is_roof(self) -> Mask:
        return self._on_block[0] & self.patches.is_roof

    @cached_property
    def is_parapet(self) -> Mask:
        return self._on_block[0] & self.patches.is_parapet

    @cached_property
    def is_enclosing(self) -> Mask:
        """Whether the internal pressure acts on it."""
        return np.asarray(self.is_wall | (self.is_roof & (self.patches.roles != "overhang")))

    @cached_property
    def windward(self) -> Array:
        """The area of each wall and parapet that is in view from upwind."""
        return self.building.in_view(self.patches, self.direction) * (self.is_wall | self.is_parapet)

    @cached_property
    def leeward(self) -> Array:
        return self.building.in_view(self.patches, -self.direction) * (self.is_wall | self.is_parapet)

    @cached_property
    def side_areas(self) -> Array:
        """The outward area of each wall that is neither windward nor leeward. A slanting one acts as steps."""
        outward = self.patches.areas[:, None] * self.patches.normals
        return np.asarray(
            np.round(outward + np.outer(self.windward - self.leeward, self.direction), 9) * self.is_wall[:, None]
        )

    @cached_property
    def _in_plan(self) -> tuple[Array, Array, Array]:
        """Along the wind and across it: each patch's place, and the least and the largest of its tier."""
        axes = np.array([self.direction, self.across])
        corners = [self.building.corners(tier.plan, tier.top) @ axes.T for tier in self.block.tiers]
        low, high = (np.array([limit(points, axis=0) for points in corners])[self.tier] for limit in (np.min, np.max))
        return self.patches.centres @ axes.T, low, high

    @cached_property
    def downwind(self) -> Array:
        """The distance of each patch from its tier's windward edge."""
        places, low, _ = self._in_plan
        on_roof = self.building.from_windward_edge(self.patches, self.direction)
        return np.where(self.is_roof, on_roof, places[:, 0] - low[:, 0])

    @cached_property
    def inward(self) -> Array:
        """The distance of each patch from its tier's nearer side."""
        places, low, high = self._in_plan
        return np.asarray(np.minimum(places[:, 1] - low[:, 1], high[:, 1] - places[:, 1]))

    @cached_property
    def is_windward_overhang(self) -> Mask:
        """The wind that the wall stops presses on these from below."""
        places, low, _ = self._in_plan
        return np.asarray(self.is_roof & (self.patches.roles == "overhang") & (places[:, 0] < low[:, 0]))

    @cached_property
    def slopes(self) -> list[MetSlope]:
        """The windward ones first."""
        places = self.building.frame.local(self.patches.centres)[:, :2]
        tilts = self.building.in_plan(self.patches.normals)
        found = []
        for index, tier in enumerate(self.block.tiers):
            for roof in tier.pitched:
                low, high = np.reshape(roof.plan.bounds, (2, 2))
                is_own = self.is_roof & (self.tier == index) & ((places >= low) & (places <= high)).all(axis=1)
                for slope in roof.slopes:
                    patches = is_own & (tilts[:, roof.axis] * slope.gradient < 0)
                    facing = round(float(self.building.in_plan(self.direction)[roof.axis] * np.sign(slope.gradient)))
                    found.append(MetSlope(roof, slope, patches, facing, np.abs(places[:, roof.axis] - roof.ridge)))
        return sorted(found, key=lambda met: -met.facing)

    def by_tier(self, direction: Array) -> Array:
        """For each patch: the size of its own tier along a direction."""
        return np.asarray(self.building.sizes(self.block, direction)[self.tier])

    def overall_drag(self, pressures: Array, front: Array | float, back: Array | float) -> Array:
        """The forces of one pressure on the walls' outline, shared as the windward and leeward coefficients are."""
        shares = (front * self.windward - back * self.leeward) / (front - back) * self.is_wall
        return np.outer(pressures * shares, self.direction)

    def eccentric(self, forces: Array, distance: Array | float) -> Array:
        """The same forces, moved across the wind so that they turn the building anticlockwise, seen from above."""
        return self.patches.shifted(forces, self.across, -distance)


@dataclass(frozen=True, eq=False)
class BuildingForces:
    """What a code puts on the patches of one building, or of all in turn, under one wind."""

    factor: float
    """The gust factor, or the structural factor."""
    along: Array
    """On the windward and leeward walls and parapets, with any friction."""
    twisting: dict[int, Array]
    """The same in the torsion case; 1 turns the building anticlockwise, seen from above."""
    sides: Array
    """On the side walls, and on walls that another wall hides."""
    roofs: dict[str, Array]
    """By the name of each case of the roof."""
    inside: dict[str, Array]
    """By the name of each internal pressure."""


SquareOn = Callable[[BlockFaces], BuildingForces]


@dataclass(frozen=True, eq=False)
class Buildings:
    """All buildings of a site, which take each case together. Their patches stand in one row."""

    site: Site
    patches: dict[str, Patches]

    @cached_property
    def _rows(self) -> dict[str, slice]:
        ends = np.cumsum([0, *(len(self.patches[building.name]) for building in self.site.buildings)])
        return {building.name: slice(*ends[number : number + 2]) for number, building in enumerate(self.site.buildings)}

    @cached_property
    def is_roof(self) -> Mask:
        return np.concatenate([self.patches[name].is_roof for name in self._rows])

    def by_name(self, forces: Array) -> Forces:
        return {name: forces[rows] for name, rows in self._rows.items()}

    def is_square_on(self, direction: Array) -> bool:
        """Whether a wind meets some block's walls squarely, as the codes' cases assume."""
        buildings = self.site.buildings
        return any(len(each.resolved(block, direction)) == 1 for each in buildings for block in each.blocks)

    def under(self, direction: Array, square_on: SquareOn) -> BuildingForces:
        """A block that the wind meets at a slant takes the two winds square to its walls, resolved.

        Suction does not reverse with the wind, so its shares are the squares, which add up to one.
        """
        parts = [
            (building.name, share, square_on(BlockFaces(building, block, self.patches[building.name], axis)))
            for building in self.site.buildings
            for block in building.blocks
            for axis, share in building.resolved(block, direction)
        ]

        def total(power: int, chosen: Iterable[Array]) -> Array:
            forces = np.zeros((len(self.is_roof), 3))
            for (name, share, _), own in zip(parts, chosen, strict=True):
                forces[self._rows[name]] += share**power * own
            return forces

        def by_case(cases: list[dict[str, Array]]) -> dict[str, Array]:
            """Blocks whose cases have other names take theirs in turn."""
            names = max(cases, key=len)
            return {
                name: total(2, (list(own.values())[min(number, len(own) - 1)] for own in cases))
                for number, name in enumerate(names)
            }

        blocks = [forces for _, _, forces in parts]
        return BuildingForces(
            max(block.factor for block in blocks),
            total(1, (block.along for block in blocks)),
            {sign: total(1, (block.twisting[sign] for block in blocks)) for sign in (1, -1)},
            total(2, (block.sides for block in blocks)),
            by_case([block.roofs for block in blocks]),
            by_case([block.inside for block in blocks]),
        )


def scope_of(site: Site, building: BuildingEnvelope, block: Block) -> str:
    """The name of a block in the report; none for the only one."""
    return " ".join(filter(None, [building.name if len(site.buildings) > 1 else "", block.name]))
