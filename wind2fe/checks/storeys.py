"""A building's loads and sway, storey by storey."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
from scipy.spatial import KDTree

from wind2fe.arrays import Array, Indices, Mask
from wind2fe.loads import LoadCase
from wind2fe.loads.site import Site
from wind2fe.model import Model
from wind2fe.surfaces.blocks import Block
from wind2fe.surfaces.envelope import BuildingEnvelope

PLUMB = 0.05
"""Metres. Nodes of two floors that are this close in plan are the ends of one column."""


@dataclass(frozen=True, eq=False)
class Storeys:
    """One value for each floor, the base first. Forces, moments and displacements are horizontal resultants.

    Shear, torque, pressure and drift belong to the storey below the floor; the base has the total shear and torque.
    """

    height: Array
    pressure: Array
    """The net force on the storey's walls over their projected area."""
    force: Array
    shear: Array
    moment: Array
    """Of all that stands above the floor, roof uplift included."""
    torque: Array
    displacement: Array
    drift: Array
    """The largest ratio along either wall, at any column or corner."""


@dataclass(frozen=True)
class Drift:
    """The worst storey drift at the service wind."""

    ratio: float
    limit: float
    storey: int
    case: str
    block: str = ""
    """Where there are several: the block from whose base `storey` counts."""
    is_amplified: bool = False
    """Whether the second order has been added to a first-order solution."""

    @property
    def passed(self) -> bool:
        return self.ratio <= self.limit

    @property
    def place(self) -> str:
        return f"storey {self.storey} of {self.block}" if self.block else f"storey {self.storey}"


class BlockGauge:
    """Reads one block's sway from the nodal displacements."""

    def __init__(self, model: Model, building: BuildingEnvelope, block: Block) -> None:
        self.model = model
        self.building = building
        self.block = block
        self.axes = building.axes_of(block)
        self.storey_of_tier = np.cumsum([0, *(tier.ends_storey for tier in block.tiers[:-1])])
        self._columns, self._column_storeys = self._find_columns()
        self._column_heights = np.ptp(model.heights[self._columns], axis=1)
        self._storeys_with_columns = set(self._column_storeys.tolist())
        self._fits = []
        """By storey: weights that give the motion of its plan's corners and centre, at its foot and at its head."""
        plans = [tier.plan for tier in block.tiers if tier.ends_storey]
        for (below, above), plan in zip(pairwise(block.floors), plans, strict=True):
            points = np.vstack([building.corners(plan, above.height), building.centre(plan, above.height)])
            self._fits.append((model.floor_gauge(below.nodes, points), model.floor_gauge(above.nodes, points)))

    def _find_columns(self) -> tuple[Indices, Indices]:
        """Each node of a floor or roof with the next one under it, even if floors lower; and the storey of each."""
        places = self.model.xyz @ self.axes.T
        decks = [self.block.base, *(tier.deck for tier in self.block.tiers)]
        trees = [KDTree(places[deck.nodes]) for deck in decks]
        found = []
        for index, storey in enumerate(self.storey_of_tier, start=1):
            heads = decks[index].nodes
            for lower in reversed(range(index)):
                gaps, under = map(np.asarray, trees[lower].query(places[heads]))
                pairs = np.c_[decks[lower].nodes[under], heads, np.full(len(heads), storey)]
                found.append(pairs[(gaps < PLUMB) & (np.ptp(self.model.heights[pairs[:, :2]], axis=1) > PLUMB)])
                if not len(heads := heads[gaps >= PLUMB]):
                    break
        table = np.concatenate(found)
        return table[:, :2], table[:, 2]

    def sway(self, displacements: Array) -> tuple[Array, Array]:
        """The displacement of each floor's centre, and the drift ratio below it."""
        heights = self.model.heights
        moved = self.axes @ displacements[:, :3].T
        slips = np.abs(moved[:, self._columns[:, 1]] - moved[:, self._columns[:, 0]]).max(axis=0)
        drifts = np.zeros(len(self._fits))
        np.fmax.at(drifts, self._column_storeys, slips / self._column_heights)
        centres: list[Array] = []
        for storey, ((below, above), weights) in enumerate(zip(pairwise(self.block.floors), self._fits, strict=True)):
            foot, head = (
                own.reshape(*own.shape[:2], -1) @ displacements[floor.nodes].ravel()
                for own, floor in zip(weights, (below, above), strict=True)
            )
            centres += [head[-1]] if centres else [foot[-1], head[-1]]
            # A stated plan has corners where the model has no nodes, and raking columns pair no nodes at all.
            if self.block.is_stated or storey not in self._storeys_with_columns:
                rise = heights[above.nodes].mean() - heights[below.nodes].mean()
                drifts[storey] = max(drifts[storey], np.abs((head - foot) @ self.axes.T).max() / rise)
        sizes = np.linalg.norm(centres, axis=1)
        return sizes, np.where(np.isnan(sizes), np.nan, np.append(0, drifts))

    def pressures(self, load: LoadCase) -> Array:
        """By floor, for the storey below it."""
        building = self.building
        patches = load.patches[self.building.name]
        own, tier = building.on_block(patches, self.block)
        own &= ~patches.is_parapet
        storey = self.storey_of_tier[tier]
        along = np.bincount(storey, own * (load.forces[building.name] @ load.direction))
        areas = np.bincount(storey, own * building.in_view(patches, load.direction))
        return np.append(0, along / np.where(areas > 0, areas, np.inf))

    def own_loads(self, load: LoadCase) -> Array:
        """The nodal loads of the block and of all that it carries."""
        building = self.building
        patches = load.patches[self.building.name]
        own = np.any([building.on_block(patches, block)[0] for block in self.block.with_those_above], axis=0)
        others = load.nodal - patches.nodal(load.forces[building.name])
        return patches.nodal(load.forces[building.name] * own[:, None]) + others * self.nodes[:, None]

    @cached_property
    def nodes(self) -> Mask:
        return self.building.nodes_in(self.block)


def _main_stack(main: BuildingEnvelope, buildings: Sequence[BuildingEnvelope]) -> list[Block]:
    """The main building's own, continued through any other building that it stands on or that stands on it."""
    chain = list(main.main_stack)
    joint = main.skeleton.joint
    stacks = sorted((one.main_stack for one in buildings if one is not main), key=lambda stack: -stack[-1].top)
    while under := [stack for stack in stacks if abs(stack[-1].top - chain[0].base.height) <= joint]:
        chain = under[0] + chain
    while over := [stack for stack in stacks if abs(stack[0].base.height - chain[-1].top) <= joint]:
        chain += over[0]
    return chain


class StoreyGauge:
    """Makes the storey tables of a site's buildings."""

    def __init__(self, site: Site) -> None:
        assert site.building
        self.model = site.model
        gauges = {block: BlockGauge(site.model, one, block) for one in site.buildings for block in one.blocks}
        self._main = [gauges[block] for block in _main_stack(site.building, site.buildings)]
        self._named: dict[str, BlockGauge] = {}
        for gauge in gauges.values() if len(gauges) > 1 else ():
            name = gauge.block.name if len(site.buildings) == 1 else f"{gauge.building.name} {gauge.block.name}"
            self._named[name.strip()] = gauge

    def whole(self, load: LoadCase, displacements: Array) -> Storeys:
        """All of the loads, gathered at the floors of the main stack, with that stack's pressure and sway."""
        return self._table(self._main, load, load.nodal, displacements, self.model.frame.origin)

    def drifts(self, displacements: Array) -> dict[str, Array]:
        """By block, as `by_block` names them; or the one building's, with no name."""
        gauges = self._named or {"": self._main[0]}
        return {name: gauge.sway(displacements)[1] for name, gauge in gauges.items()}

    def by_block(self, load: LoadCase, displacements: Array) -> dict[str, Storeys]:
        """Where there are several blocks: each with its own loads, and its moments about its own lowest plan."""
        tables = {}
        for name, gauge in self._named.items():
            centre = gauge.building.centre(gauge.block.tiers[0].plan, 0.0)
            tables[name] = self._table([gauge], load, gauge.own_loads(load), displacements, centre)
        return tables

    def _table(
        self, gauges: Sequence[BlockGauge], load: LoadCase, nodal: Array, displacements: Array, centre: Array
    ) -> Storeys:
        model = self.model
        frame = self.model.frame

        def stacked(by_block: Sequence[Array]) -> Array:
            return np.concatenate([by_block[0], *(values[1:] for values in by_block[1:])])

        levels = stacked([gauge.block.levels for gauge in gauges])
        ground = gauges[0].building.frame  # separate structures can each have their own
        centre = centre - ground.height(centre) * frame.up
        level_of = np.searchsorted((levels[1:] + levels[:-1]) / 2, ground.height(model.xyz))
        about_centre = np.c_[nodal[:, :3], nodal[:, 3:] + np.cross(model.xyz - centre, nodal[:, :3])]
        at_level = np.stack([np.bincount(level_of, column, len(levels)) for column in about_centre.T], axis=1)
        total = np.cumsum(at_level[::-1], axis=0)[::-1]
        moments = total[:, 3:] - np.cross(levels[:, None] * frame.up, total[:, :3])
        sways = [gauge.sway(displacements) for gauge in gauges]
        return Storeys(
            height=levels,
            pressure=stacked([gauge.pressures(load) for gauge in gauges]),
            force=np.linalg.norm(at_level[:, :3] @ frame.axes[:2].T, axis=1),
            shear=np.linalg.norm(total[:, :3] @ frame.axes[:2].T, axis=1),
            moment=np.linalg.norm(moments @ frame.axes[:2].T, axis=1),
            torque=total[:, 3:] @ frame.up,
            displacement=stacked([centres for centres, _ in sways]),
            drift=stacked([drifts for _, drifts in sways]),
        )
