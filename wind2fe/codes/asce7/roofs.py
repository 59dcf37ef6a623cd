"""ASCE 7 pressures on the flat, gable and monoslope roofs of one block, under wind square to its walls."""

from dataclasses import dataclass

import numpy as np

from wind2fe.arrays import Array, Mask
from wind2fe.codes.asce7 import coefficients as table
from wind2fe.codes.asce7.conditions import Conditions
from wind2fe.codes.asce7.gust_steps import Gust
from wind2fe.loads.walls import BlockFaces, MetSlope
from wind2fe.surfaces.blocks import Block, Tier
from wind2fe.worksheet.formulas import Operand
from wind2fe.worksheet.steps import Column, Sheet


def mean_roof_height(block: Block) -> float:
    """h, of the highest roof that a block has or carries. That of a gable of up to 10 degrees is its eaves height."""

    def of_tier(tier: Tier) -> float:
        steep = [roof for roof in tier.pitched if roof.pitch > table.FLAT_ROOF or roof.form == "monopitch"]
        return max([tier.top, *((roof.eaves + roof.summit) / 2 for roof in steep)])

    return max(of_tier(tier) for each in block.with_those_above for tier in each.tiers)


def record_pressure(
    conditions: Conditions, sheet: Sheet, zone: str, cp: float, where: str, qh: float, gust: Gust
) -> None:
    """The steps from one zone's Cp to its external pressure."""
    clause = conditions.edition.clause
    sheet.add(f"Cp,{zone}", cp, "", clause("cp"), f"{where}, with qh")
    formula = f"{conditions.in_load('qh')} * {gust.operand.symbol} * `Cp,{zone}`"
    sheet.add(f"p{zone}", qh * gust.factor * cp, "Pa", clause("building"), "its external pressure", formula)


@dataclass(frozen=True, eq=False)
class RoofLoads:
    conditions: Conditions
    faces: BlockFaces
    sheet: Sheet
    qh: float
    gust: Gust

    def forces(self, internal_pressure: float) -> dict[str, Array]:
        """The external forces, by the name of the roof's case."""
        faces = self.faces
        across = [met for met in faces.slopes if met.facing and met.slope.pitch >= table.FLAT_ROOF]
        is_level = faces.is_roof & ~np.any([met.patches for met in across], axis=0)
        first, second = self._as_flat(is_level), table.LEAST_ROOF_CP * is_level
        if is_level.any():
            self._record("r,least", table.LEAST_ROOF_CP, "roof, second case")
        for met in across:
            first[met.patches], second[met.patches] = self._on_slope(met)
        if faces.is_windward_overhang.any():
            self._record("o", table.WINDWARD_CP, "under the windward overhang")
        below = table.WINDWARD_CP * faces.is_windward_overhang
        pressures = [self.gust.factor * self.qh * (cp - below) for cp in (first, second)]
        if not self.sheet.is_scrap:
            self._tabulate(pressures[0], internal_pressure)
        names = ("roof suction", "roof pressure") if across else ("roof zones", "roof least")
        cases = dict(zip(names, map(faces.patches.towards, pressures), strict=True))
        if across and all(forces.sum(axis=0) @ faces.direction < -1e-9 for forces in cases.values()):
            # The figure's note: the shear may not be less than that of the walls alone.
            cases["roof none"] = np.zeros((len(faces.patches), 3))
        return cases

    @property
    def _height(self) -> float:
        return mean_roof_height(self.faces.block)

    def _record(self, zone: str, cp: float, where: str) -> None:
        record_pressure(self.conditions, self.sheet, zone, cp, where, self.qh, self.gust)

    def _reduction(self, area: float) -> float:
        if not self.conditions.wind.roof_reduction:
            return 1.0
        self.sheet.use("roof_reduction")
        meaning = "reduction of the roof's -1.3 for its area (key: roof_reduction)"
        return self.sheet.add("Ka", table.roof_reduction(area), "", self.conditions.edition.clause("cp"), meaning)

    def _as_flat(self, is_level: Mask) -> Array:
        """Cp by the distance from the windward edge. It also holds for wind along a ridge."""
        faces = self.faces
        cp = np.zeros(len(faces.patches))
        if not is_level.any():
            return cp
        height = self._height
        depths = faces.building.sizes(faces.block, faces.direction)
        reduction = self._reduction(min(height / 2, depths[-1]) * faces.building.sizes(faces.block, faces.across)[-1])
        for tier in np.unique(faces.tier[is_level]):
            here = is_level & (faces.tier == tier)
            cp[here] = table.roof_cp(faces.downwind[here], height, depths[tier], reduction)
        for start in (0, *table.ROOF_ZONES):
            if start * height < depths[-1]:
                value = table.roof_cp((start + 0.1) * height, height, depths[-1], reduction)
                self._record(f"r{start:g}", float(value), f"roof, from {start:g} h off the windward edge")
        return cp

    def _on_slope(self, met: MetSlope) -> tuple[float, float]:
        """Cp in the roof's two cases."""
        faces = self.faces
        depth = float(faces.by_tier(faces.direction)[met.patches].max())
        pitch = self.sheet.add("θ", met.slope.pitch, "deg", "geometry", "pitch of the roof")
        sizes = Operand("h", self._height, "m"), Operand("L", depth, "m")
        ratio = self.sheet.add(
            "h/L", self._height / depth, "", "geometry", "mean roof height over depth", "h / L", *sizes
        )
        if met.facing < 0:
            cp = table.leeward_slope_cp(pitch, ratio)
            self._record("rl", cp, "leeward slope")
            return cp, cp
        suction, pressure = table.windward_slope_cp(
            pitch, ratio, self._reduction(faces.patches.areas[met.patches].sum())
        )
        self._record("rw1", suction, "windward slope, first case")
        self._record("rw2", pressure, "windward slope, second case")
        return suction, pressure

    def _tabulate(self, pressures: Array, internal_pressure: float) -> None:
        faces = self.faces
        pairs = np.c_[pressures, internal_pressure * faces.is_enclosing][faces.is_roof]
        distinct, zone = np.unique(np.round(pairs, 6), axis=0, return_inverse=True)
        if not len(distinct):
            return
        in_plan = faces.patches.areas * (faces.patches.normals @ faces.building.frame.up)
        areas = np.bincount(zone, in_plan[faces.is_roof])
        outside, inside = distinct.T
        columns = [
            Column.of("pr", "Pa", outside),
            Column.of("pi", "Pa", inside),
            Column.of("A", "m^2", areas, summed=True),
            Column.of("F", "N", (inside - outside) * areas, "(pi - pr) * A", summed=True),
        ]
        labels = [f"zone {number}" for number in range(1, len(areas) + 1)]
        self.sheet.tabulate(
            "Roof uplift", labels, columns, "Case 1, with +GCpi and the roof's first case. A is in plan."
        )
