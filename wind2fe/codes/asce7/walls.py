"""ASCE 7 pressures on one block of a building, under wind square to its walls: the directional method."""

import numpy as np

from wind2fe.arrays import Array
from wind2fe.codes.asce7 import coefficients as table
from wind2fe.codes.asce7.conditions import Conditions
from wind2fe.codes.asce7.gust import peak_factor, rms_acceleration
from wind2fe.codes.asce7.gust_steps import PEAKS, Body, Gust, find_gust, peak_formula, record_response
from wind2fe.codes.asce7.roofs import RoofLoads, mean_roof_height, record_pressure
from wind2fe.errors import InputError
from wind2fe.loads.strips import Strips
from wind2fe.loads.walls import BlockFaces, BuildingForces, scope_of
from wind2fe.surfaces.blocks import Block
from wind2fe.surfaces.envelope import BuildingEnvelope
from wind2fe.worksheet.formulas import Operand
from wind2fe.worksheet.steps import Column, Sheet

RIGID_G = 0.85
RIGID_ECCENTRICITY = 0.15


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
        raise InputError(
            "enclosure: an open building or canopy is outside this method. Load its frame as members instead."
        )
    meaning = f"internal pressure coefficient, ±, {enclosure or 'enclosed'}"
    return sheet.add(
        "GCpi", table.INTERNAL[enclosure or "enclosed"], "", conditions.edition.clause("internal"), meaning
    )


class BlockLoads:
    """Arrays cover all of the building's patches, and are zero off this block."""

    def __init__(self, conditions: Conditions, building: BuildingEnvelope, block: Block) -> None:
        self.conditions = conditions
        self.site = conditions.site
        self.frame = conditions.site.model.frame
        self.clause = conditions.edition.clause
        self.building = building
        self.block = block
        self.height = mean_roof_height(block)
        self.part = self.site.part_of(building, block)
        scope = scope_of(self.site, building, block)
        self.sheet = conditions.sheet.about(scope) if scope else conditions.sheet
        self.qh = conditions.record_q(self.sheet, "qh", self.height)
        self.internal = internal_coefficient(conditions, building, self.sheet)
        meaning = "internal pressure, ±; it acts on every wall and roof"
        formula = f"{conditions.in_load('qh')} * GCpi"
        self.sheet.add("pi", self.qh * self.internal, "Pa", self.clause("building"), meaning, formula)
        self.solved: dict[str, tuple[Array, Gust, BuildingForces]] = {}
        """By label: each wind square to the walls that has been asked for, with its gust factor and its forces."""

    def square_on(self, faces: BlockFaces) -> BuildingForces:
        label = self.frame.label(faces.direction)
        if label not in self.solved:
            self.solved[label] = faces.direction, *self._forces(faces)
        return self.solved[label][2]

    def _forces(self, faces: BlockFaces) -> tuple[Gust, BuildingForces]:
        building, block, direction = self.building, self.block, faces.direction
        sheet = self.sheet.about(self.site.scope(direction))
        width = building.whole_width or building.mean_size(block, faces.across)
        depth = building.mean_size(block, direction)
        gust = find_gust(self.conditions, direction, Body(self.height, width, depth), sheet, self.part)

        parapets = self._parapets(faces)
        overall = self._overall_drag(faces, width, gust, sheet)
        walls = self._windward_and_leeward(faces, width, depth, gust, parapets, sheet) if overall is None else overall
        record_pressure(self.conditions, sheet, "s", table.SIDE_CP, "side walls", self.qh, gust)
        net = gust.factor * walls + parapets
        roofs = RoofLoads(self.conditions, faces, sheet, self.qh, gust).forces(self.qh * self.internal)
        meaning = "base shear of the walls in case 1: the sum of the storeys"
        shear = sheet.add("Vb", net.sum(axis=0) @ direction, "N", self.clause("building"), meaning)
        if gust.is_flexible:
            self._compare_with_rigid(sheet, gust, shear, float((RIGID_G * walls + parapets).sum(axis=0) @ direction))
        eccentricity = self._eccentricity(direction, gust, sheet)[faces.tier]
        inside = faces.patches.towards(np.where(faces.is_enclosing, -self.internal * self.qh, 0.0))
        return gust, BuildingForces(
            gust.factor,
            net,
            {sign: faces.eccentric(net, sign * eccentricity) for sign in (1, -1)},
            -gust.factor * table.SIDE_CP * self.qh * faces.side_areas,
            roofs,
            {"+GCpi": inside, "-GCpi": -inside},
        )

    def _windward_and_leeward(
        self, faces: BlockFaces, width: float, depth: float, gust: Gust, parapets: Array, sheet: Sheet
    ) -> Array:
        """The forces on those walls, before the gust factor."""
        leeward_cp = self._leeward_cp(faces.direction)
        sheet.add("Cp,w", table.WINDWARD_CP, "", self.clause("cp"), "windward wall, with qz")
        if self.site.model.ndm == 3 or self.building.whole_width:
            sizes = Operand("L", depth, "m"), Operand("B", width, "m")
            sheet.add("L/B", depth / width, "", "geometry", "depth over width", "L / B", *sizes)
        mean_cp = float(np.average(leeward_cp, weights=self.block.tier_heights))
        record_pressure(self.conditions, sheet, "l", mean_cp, "leeward wall", self.qh, gust)
        qz = self.conditions.q(self.frame.height(faces.patches.centres))
        sizes_of_forces = table.WINDWARD_CP * qz * faces.windward - leeward_cp[faces.tier] * self.qh * faces.leeward
        walls = np.outer(sizes_of_forces * faces.is_wall, faces.direction)
        if not sheet.is_scrap:
            self._tabulate(sheet, gust, faces, (gust.factor * walls + parapets) @ faces.direction, leeward_cp)
        return walls

    def _overall_drag(self, faces: BlockFaces, width: float, gust: Gust, sheet: Sheet) -> Array | None:
        """F = qz Cf Af, before the gust factor, for a round or many-sided plan or a given Cf; otherwise None."""
        kd = 0.85
        if given := self.building.given.along(faces.direction):
            cf = sheet.add("Cf", given, "", "input", "force coefficient of the walls (key: force_coefficient)")
        elif sides := self.block.sides:
            sizes = Operand("h", self.height, "m"), Operand("D", width, "m")
            sheet.add("h/D", self.height / width, "", "geometry", "height over width", "h / D", *sizes)
            meaning = f"force coefficient of a plan of {sides} sides (key: force_coefficient)"
            cf = sheet.add("Cf", table.plan_cf(sides, self.height / width), "", self.clause("single"), meaning)
            kd = self.conditions.edition.round_kd if sides > 6 else 0.95
        else:
            return None
        heights = self.frame.height(faces.patches.centres)
        qz = self.conditions.q(heights, kd)
        strips = Strips.of(self.building, faces.patches, heights, faces.windward * faces.is_wall)
        strips.tabulate(sheet, {"qz": ("Pa", qz), gust.operand.symbol: ("", gust.factor), "Cf": ("", cf)})
        return faces.overall_drag(cf * qz, table.WINDWARD_CP, table.leeward_cp(1.0))

    def _tabulate(self, sheet: Sheet, gust: Gust, faces: BlockFaces, forces: Array, leeward_cp: Array) -> None:
        """Kz, qz, both walls' pressures and the force, storey by storey."""
        conditions = self.conditions
        heights = self.frame.height(faces.patches.centres)
        strips = Strips.of(self.building, faces.patches, heights, faces.windward)
        tops = np.array([tier.top for tier in self.block.tiers])[faces.tier] + self.building.walls.parapet
        z = np.where(faces.is_parapet, tops, heights)
        q = conditions.q(z)
        front = np.where(faces.is_parapet, table.WINDWARD_PARAPET, gust.factor * table.WINDWARD_CP)
        back = np.where(faces.is_parapet, table.LEEWARD_PARAPET * q, gust.factor * leeward_cp[faces.tier] * self.qh)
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
        is_box = np.isclose(faces.windward.sum(), faces.leeward.sum())  # unlike a building with a monopitch roof
        strips.finish(sheet, columns, forces, "(pw - pl) * A" if is_box else "", note)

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

    def _parapets(self, faces: BlockFaces) -> Array:
        if not faces.is_parapet.any():
            return np.zeros((len(faces.patches), 3))
        tops = np.array([tier.top for tier in self.block.tiers]) + self.building.walls.parapet
        for top in np.unique(tops[faces.tier[faces.is_parapet]]):
            self.conditions.record_q(self.sheet, "qp", float(top))
        qp = self.conditions.q(tops)[faces.tier]
        front = self.sheet.add("GCpn,w", table.WINDWARD_PARAPET, "", self.clause("parapet"), "windward parapet")
        back = self.sheet.add("GCpn,l", table.LEEWARD_PARAPET, "", self.clause("parapet"), "leeward parapet")
        return np.outer(qp * (front * faces.windward - back * faces.leeward) * faces.is_parapet, faces.direction)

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
        for direction, gust, _ in self.solved.values():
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
