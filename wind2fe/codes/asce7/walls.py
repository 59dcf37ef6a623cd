"""ASCE 7 pressures on one block of a building, under wind square to its walls: the directional method."""

from dataclasses import dataclass

import numpy as np

from wind2fe.arrays import Array
from wind2fe.codes.asce7 import coefficients as table
from wind2fe.codes.asce7.conditions import Conditions
from wind2fe.codes.asce7.gust import peak_factor, rms_acceleration
from wind2fe.codes.asce7.gust_steps import PEAKS, Body, Gust, find_gust, peak_formula, record_response
from wind2fe.errors import InputError
from wind2fe.loads.strips import Strips
from wind2fe.surfaces.blocks import Block
from wind2fe.surfaces.envelope import BuildingEnvelope
from wind2fe.surfaces.patches import Patches
from wind2fe.worksheet.formulas import Operand
from wind2fe.worksheet.steps import Column, Sheet

RIGID_G = 0.85
RIGID_ECCENTRICITY = 0.15


@dataclass(frozen=True, eq=False)
class WallForces:
    """The external forces of one wind, on each of a building's patches."""

    gust: Gust
    net: Array
    """Windward and leeward walls and parapets."""
    sides: Array
    """Side walls, and walls that another wall hides."""
    roofs: dict[str, Array]
    """The roof's two cases: "zones" and "least"."""
    twist: Array
    """What moves `net` by its eccentricity, so that it turns the building anticlockwise, seen from above."""


def internal_coefficient(conditions: Conditions, building: BuildingEnvelope, sheet: Sheet) -> float:
    """GCpi, from the stated class or from the openings."""
    walls = building.walls
    block = building.main_block
    enclosure = walls.enclosure
    sheet.use("enclosure", "whole_width", of=building.name)
    if enclosure is None and walls.openings:
        sheet.use("openings", of=building.name)
        length, width = (building.mean_size(block, axis) for axis in building.axes_of(block))
        width = building.whole_width or width
        areas = np.repeat([width, length], 2) * building.height
        if (areas < walls.openings).any():
            raise InputError("openings: an opening is larger than its wall. Check the order and the units.")
        enclosure = table.enclosure_class(walls.openings, areas.tolist(), width * length, conditions.edition.name)
    if enclosure == "open":
        raise InputError("enclosure: an open building is outside this method. Load its frame as members instead.")
    meaning = f"internal pressure coefficient, ±, {enclosure or 'enclosed'}"
    return sheet.add(
        "GCpi", table.INTERNAL[enclosure or "enclosed"], "", conditions.edition.clause("internal"), meaning
    )


class BlockLoads:
    """Arrays cover all of the building's patches, and are zero off this block."""

    def __init__(self, conditions: Conditions, building: BuildingEnvelope, block: Block, patches: Patches) -> None:
        self.conditions = conditions
        self.site = conditions.site
        self.frame = conditions.site.model.frame
        self.clause = conditions.edition.clause
        self.building = building
        self.block = block
        self.patches = patches
        self.part = self.site.part_of(building, block)

        names = [building.name] if len(self.site.buildings) > 1 else []
        if block.name:
            names.append(block.name)
        self.sheet = conditions.sheet.about(" ".join(names)) if names else conditions.sheet
        own, self.tier = building.on_block(patches, block)
        self.is_parapet = own & building.is_parapet(patches)
        self.is_roof = own & building.is_roof(patches)
        self.is_wall = own & ~self.is_parapet & ~self.is_roof
        self.qh = conditions.record_q(self.sheet, "qh", block.height)
        self.internal = internal_coefficient(conditions, building, self.sheet)
        meaning = "internal pressure, ±; it acts on every wall and roof"
        formula = f"{conditions.in_load('qh')} * GCpi"
        self.sheet.add("pi", self.qh * self.internal, "Pa", self.clause("building"), meaning, formula)
        self.solved: dict[str, tuple[Array, WallForces]] = {}
        """By label: each wind square to the walls that has been asked for, with its forces."""

    def inside(self) -> Array:
        """The forces of a positive internal pressure."""
        return self._towards(np.where(self.is_wall | self.is_roof, -self.internal * self.qh, 0.0))

    def square_on(self, direction: Array) -> WallForces:
        label = self.frame.label(direction)
        if label not in self.solved:
            self.solved[label] = direction, self._forces(direction)
        return self.solved[label][1]

    def _towards(self, pressures: Array) -> Array:
        """The forces of pressures that are positive towards the outer face."""
        return np.asarray(-(pressures * self.patches.areas)[:, None] * self.patches.normals)

    def _forces(self, direction: Array) -> WallForces:
        building = self.building
        block = self.block
        patches = self.patches
        sheet = self.sheet.about(self.site.scope(direction))
        across = self.frame.across(direction)
        width = building.whole_width or building.mean_size(block, across)
        depth = building.mean_size(block, direction)
        gust = find_gust(self.conditions, direction, Body(block.height, width, depth), sheet, self.part)

        leeward_cp = self._leeward_cp(direction)
        mean_cp = np.average(leeward_cp, weights=block.tier_heights)
        sheet.add("Cp,w", table.WINDWARD_CP, "", self.clause("cp"), "windward wall, with qz")
        if self.site.model.ndm == 3 or building.whole_width:
            sizes = Operand("L", depth, "m"), Operand("B", width, "m")
            sheet.add("L/B", depth / width, "", "geometry", "depth over width", "L / B", *sizes)
        self._record_zone(sheet, "l", float(mean_cp), "leeward wall", gust)
        self._record_zone(sheet, "s", table.SIDE_CP, "side walls", gust)

        # A wall at a slant acts as a flight of steps: by its projections along the wind and across it.
        windward = building.in_view(patches, direction)
        leeward = building.in_view(patches, -direction)
        qz = self.conditions.q(self.frame.height(patches.centres))
        walls = (table.WINDWARD_CP * qz * windward - leeward_cp[self.tier] * self.qh * leeward) * self.is_wall
        parapets = self._parapets(windward, leeward)
        net = np.outer(gust.factor * walls + parapets, direction)
        remaining = patches.areas[:, None] * patches.normals + np.outer(windward - leeward, direction)
        sides = -gust.factor * table.SIDE_CP * self.qh * np.round(remaining, 9) * self.is_wall[:, None]

        roofs = {"zones": self._roof_cp(direction, sheet, gust), "least": table.LEAST_ROOF_CP * self.is_roof}
        self._record_zone(sheet, "r,least", table.LEAST_ROOF_CP, "whole roof, second case", gust)
        meaning = "base shear of case 1: the sum of the storeys"
        shear = sheet.add("Vb", net.sum(axis=0) @ direction, "N", self.clause("building"), meaning)
        if not sheet.is_scrap:
            self._tabulate(sheet, gust, windward, net @ direction, leeward_cp)
            self._tabulate_roof(sheet, gust.factor * self.qh * roofs["zones"])
        if gust.is_flexible:
            self._compare_with_rigid(sheet, gust, shear, float(np.sum(RIGID_G * walls + parapets)))
        eccentricity = self._eccentricity(direction, gust, sheet)[self.tier]
        return WallForces(
            gust,
            net,
            sides,
            {name: self._towards(gust.factor * self.qh * cp) for name, cp in roofs.items()},
            patches.shifted(net, across, -eccentricity) - net,
        )

    def _record_zone(self, sheet: Sheet, zone: str, cp: float, where: str, gust: Gust) -> None:
        sheet.add(f"Cp,{zone}", cp, "", self.clause("cp"), f"{where}, with qh")
        formula = f"{self.conditions.in_load('qh')} * {gust.operand.symbol} * `Cp,{zone}`"
        sheet.add(
            f"p{zone}", self.qh * gust.factor * cp, "Pa", self.clause("building"), "its external pressure", formula
        )

    def _tabulate(self, sheet: Sheet, gust: Gust, windward: Array, forces: Array, leeward_cp: Array) -> None:
        """Kz, qz, both walls' pressures and the force, storey by storey."""
        conditions = self.conditions
        heights = self.frame.height(self.patches.centres)
        strips = Strips.of(self.building, self.patches, heights, windward * (self.is_wall | self.is_parapet))
        tops = np.array([tier.top for tier in self.block.tiers])[self.tier] + self.building.walls.parapet
        z = np.where(self.is_parapet, tops, heights)
        q = conditions.q(z)
        front = np.where(self.is_parapet, table.WINDWARD_PARAPET, gust.factor * table.WINDWARD_CP)
        back = np.where(self.is_parapet, table.LEEWARD_PARAPET * q, gust.factor * leeward_cp[self.tier] * self.qh)
        kd = 1.0 if conditions.edition.kd_in_velocity_pressure else conditions.wind.kd or 0.85
        columns = [
            Column.of("Kz", "", strips.mean(conditions.kz(z))),
            *([Column.of("Kzt", "", strips.mean(conditions.kzt(z)))] if conditions.hill else []),
            Column.of("qz", "Pa", strips.mean(q / kd)),
            *([Column.of("Kd", "", strips.mean(kd))] if kd != 1 else []),
            Column.of("GCp", "", strips.mean(front)),
            Column.of("pw", "Pa", strips.mean(front * q), "qz * GCp" if kd == 1 else "qz * Kd * GCp"),
            Column.of("pl", "Pa", strips.mean(back)),
            Column.of("A", "m^2", strips.sums(strips.areas), summed=True),
        ]
        note = (
            "pw is on the windward wall and pl on the leeward one; the internal pressure cancels between them. Kz and "
            "qz are means over each storey, and those at the top of a parapet. z is the height of the storey's force."
        )
        strips.finish(sheet, columns, forces, "(pw - pl) * A", note)

    def _tabulate_roof(self, sheet: Sheet, pressures: Array) -> None:
        outside, zone = np.unique(np.round(pressures[self.is_roof], 6), return_inverse=True)
        areas = np.bincount(zone, self.patches.areas[self.is_roof])
        inside = np.full(len(areas), self.qh * self.internal)
        columns = [
            Column.of("pr", "Pa", outside),
            Column.of("pi", "Pa", inside),
            Column.of("A", "m^2", areas, summed=True),
            Column.of("F", "N", (inside - outside) * areas, "(pi - pr) * A", summed=True),
        ]
        if len(areas):
            labels = [f"zone {number}" for number in range(1, len(areas) + 1)]
            sheet.tabulate("Roof uplift", labels, columns, "Case 1, with +GCpi and the roof's zones.")

    def _leeward_cp(self, direction: Array) -> Array:
        """By tier."""
        building = self.building
        widths = building.sizes(self.block, self.frame.across(direction))
        if self.site.model.ndm == 2:
            widths[:] = building.whole_width or np.inf
            self.sheet.note(
                "A 2D model takes case 1 and the minimum load only.",
                "Check torsion and cases 2 to 4 in 3D.",
                code="plane-model",
                subject="load cases",
            )
            if not building.whole_width:
                self.sheet.note(
                    f'"{building.name}" has no whole_width, so the safe side is taken: a leeward Cp of -0.5, and the '
                    "gust factor of a building as narrow as the tributary width.",
                    "Give whole_width for lower loads.",
                    code="no-whole-width",
                    subject=building.name,
                )
        return np.array([table.leeward_cp(ratio) for ratio in building.sizes(self.block, direction) / widths])

    def _parapets(self, windward: Array, leeward: Array) -> Array:
        """The force downwind on each patch, from the areas in view."""
        if not self.is_parapet.any():
            return np.zeros(len(self.patches))
        tops = np.array([tier.top for tier in self.block.tiers]) + self.building.walls.parapet
        for top in np.unique(tops[self.tier[self.is_parapet]]):
            self.conditions.record_q(self.sheet, "qp", float(top))
        qp = self.conditions.q(tops)[self.tier]
        front = self.sheet.add("GCpn,w", table.WINDWARD_PARAPET, "", self.clause("parapet"), "windward parapet")
        back = self.sheet.add("GCpn,l", table.LEEWARD_PARAPET, "", self.clause("parapet"), "leeward parapet")
        return np.asarray(qp * (front * windward - back * leeward) * self.is_parapet)

    def _roof_cp(self, direction: Array, sheet: Sheet, gust: Gust) -> Array:
        building = self.building
        height = self.block.height
        depths = building.sizes(self.block, direction)
        reduction = 1.0
        if self.conditions.wind.roof_reduction:
            sheet.use("roof_reduction")
            area = min(height / 2, depths[-1]) * building.sizes(self.block, self.frame.across(direction))[-1]
            meaning = "reduction of the roof's -1.3 for its area (key: roof_reduction)"
            reduction = sheet.add("Ka", table.roof_reduction(area), "", self.clause("cp"), meaning)
        distances = building.from_windward_edge(self.patches, direction)
        cp = np.zeros(len(self.patches))
        for tier in np.unique(self.tier[self.is_roof]):
            here = self.is_roof & (self.tier == tier)
            cp[here] = table.roof_cp(distances[here], height, depths[tier], reduction)
        for start in (0, *table.ROOF_ZONES):
            if start * height < depths[-1]:
                value = table.roof_cp((start + 0.1) * height, height, depths[-1], reduction)
                where = f"roof, from {start:g} h off the windward edge"
                self._record_zone(sheet, f"r{start:g}", float(value), where, gust)
        return cp

    def _compare_with_rigid(self, sheet: Sheet, gust: Gust, shear: float, rigid_shear: float) -> None:
        sheet.add("Vb,0.85", rigid_shear, "N", self.clause("rigid"), "the same if taken as rigid, with G = 0.85")
        slenderness = self.building.slenderness(self.block)
        if self.site.model.ndm == 3 and slenderness < 4 and self.block is self.building.main_block:
            change = shear / rigid_shear - 1
            sheet.note(
                f"The height/width rule ({slenderness:.2f} < 4) calls this building rigid, but for "
                f"{sheet.scope} it is flexible ({gust.frequency:.3g} Hz). Gf = {gust.factor:.3f} gives "
                f"{abs(change):.1%} {'more' if change > 0 else 'less'} base shear than G = 0.85.",
                "No action is needed, as the loads have Gf.",
                code="height-width-rule",
                subject=self.building.name,
                severity=change,
            )

    def _eccentricity(self, direction: Array, gust: Gust, sheet: Sheet) -> Array:
        """By tier."""
        found = RIGID_ECCENTRICITY * self.building.sizes(self.block, self.frame.across(direction))
        if self.site.model.ndm == 2:
            return found
        width = Operand("B", found[-1] / RIGID_ECCENTRICITY, "m")
        sheet.add("eQ", found[-1], "m", self.clause("cases"), "eccentricity if rigid, at the top", "0.15 * B", width)
        if not (gust.is_flexible and gust.effect):
            return found
        sheet.use("shear_centre_offset")
        offset = self.conditions.wind.shear_centre_offset
        source = "input"
        modes = self.site.modes
        if offset is None and modes and self.part is None and self.site.mode(direction) is not None:
            offset = modes.rigidity_offset(direction)
            source = "modes"
        if offset is None:
            cure = ", or rotational mass" if self.part is None else ""
            sheet.note(
                "The modes do not show the shear centre, so e = 0.15 B is kept.",
                f"Give shear_centre_offset{cure}.",
                code="shear-centre-unknown",
                subject="shear_centre_offset",
            )
            return found
        sheet.add("eR", round(offset, 6), "m", source, "from the centre of mass to the shear centre")
        found = np.array([gust.effect.eccentricity(rigid, offset) for rigid in found])
        formula = (
            "(eQ + 1.7 * Iz * sqrt((gQ * Q * eQ)^2 + (gR * R * eR)^2)) / (1 + 1.7 * Iz * sqrt((gQ * Q)^2 + (gR * R)^2))"
        )
        sheet.add("e", found[-1], "m", self.clause("cases"), "eccentricity of a flexible building", formula, *PEAKS)
        return found

    def record_acceleration(self, sheet: Sheet) -> None:
        """The commentary's along-wind acceleration of the roof. A podium or a penthouse has none of its own."""
        building = self.building
        block = self.block
        modes = self.site.modes
        if modes is None or block.top - block.base.height < block.height / 2:
            return
        sheet = sheet.about(self.sheet.scope) if self.sheet.scope else sheet
        alpha = self.conditions.edition.exposure(self.conditions.wind.exposure).alpha
        for direction, forces in self.solved.values():
            gust = forces.gust
            if gust.effect is None or gust.body is None or self.site.mode(direction) is None:
                continue
            masses = modes.nodal_masses(direction) * (True if self.part is None else self.part)
            modal_mass = float(masses @ (np.maximum(modes.model.heights, 0) / block.height) ** 2)
            if not modal_mass:
                continue
            drag = table.WINDWARD_CP - np.average(self._leeward_cp(direction), weights=block.tier_heights)
            area = block.height * building.mean_size(block, self.frame.across(direction))
            rms = rms_acceleration(gust.effect, drag * area, modal_mass, alpha)
            own = sheet.about(self.site.scope(direction))
            clause = self.clause("response")
            own.use("damping", "frequency")
            if not gust.is_flexible or self.conditions.speed != self.conditions.wind.speed:  # else Gf has shown it
                record_response(self.conditions, own, gust.body, gust.effect, gust.frequency, ",s")
            own.add("m1", modal_mass, "kg", clause, "modal mass of a straight mode")
            given = (
                Operand("A", area, "m^2"),
                Operand("Cfx", drag),
                Operand("V̄z", gust.effect.mean_speed, "m/s"),
                Operand("Iz", gust.effect.iz),
                Operand("R", gust.effect.r),
                Operand("n1", gust.frequency, "Hz"),
            )
            formula = "0.85 * [1.225 kg/m^3] * A * Cfx * V̄z^2 / m1 * Iz * R * (1.65^(1 / α) / (1 / α + 2))"
            meaning = "RMS acceleration of the roof, with V̄z and R at the service speed"
            own.add("σa", rms, "m/s^2", clause, meaning, formula, *given)
            peak = rms * peak_factor(gust.frequency)
            own.add(
                "amax", peak, "m/s^2", clause, "peak acceleration of the roof", f"({peak_formula('n1')}) * σa", *given
            )
