"""EN 1991-1-4 pressures on one block of a building, under wind square to its walls."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from wind2fe.arrays import Array
from wind2fe.codes.en1991 import force_coefficients
from wind2fe.codes.en1991 import pressure_coefficients as table
from wind2fe.codes.en1991.blocks import Box, Faces
from wind2fe.codes.en1991.conditions import Conditions, clause
from wind2fe.codes.en1991.dynamics import Body, Drag, Sway, find_structural_factor
from wind2fe.codes.en1991.internal import internal_coefficients
from wind2fe.codes.en1991.signs import mean_of, wall_zones
from wind2fe.errors import InputError
from wind2fe.loads.strips import Strips
from wind2fe.surfaces.patches import Patches
from wind2fe.worksheet.formulas import Operand
from wind2fe.worksheet.steps import Column

SLENDER = 5.0
"""h/d. Above it, Table 7.1 gives way to force coefficients."""


@dataclass(frozen=True, eq=False)
class BlockForces:
    """Of one wind, on each of a building's patches."""

    cscd: float
    along: Array
    """Windward and leeward walls, parapets and friction."""
    twisting: dict[int, Array]
    """The same in the torsion case; 1 turns the building anticlockwise, seen from above."""
    sides: Array
    roofs: dict[int, Array]
    """By the sign of zone I."""
    inside: list[tuple[float, Array]]
    """Each cpi, with its forces."""


@dataclass(frozen=True, eq=False)
class BlockLoads:
    conditions: Conditions
    box: Box
    patches: Patches

    @cached_property
    def faces(self) -> Faces:
        return Faces.of(self.box, self.patches)

    @property
    def takes_force_coefficient(self) -> bool:
        self.conditions.sheet.use("cf")
        return bool(self.conditions.wind.cf) or self.box.height > SLENDER * self.box.depth * (1 + 1e-9)

    def _cpe(self, recommended: dict[str, float]) -> dict[str, float]:
        given = self.conditions.wind.cpe
        self.conditions.sheet.use("cpe")
        stated = given.model_dump(exclude_none=True) if given else {}
        return {zone: stated.get(zone.lower(), value) for zone, value in recommended.items()}

    @cached_property
    def wall_cpe(self) -> dict[str, float]:
        return self._cpe(table.wall_cpe(self.box.height / self.box.depth))

    @cached_property
    def force_coefficient(self) -> float:
        """7.6. It also gives the aerodynamic damping and the acceleration."""
        box = self.box
        wind = self.conditions.wind
        if wind.cf:
            return wind.cf
        if np.isfinite(box.width):
            slenderness = force_coefficients.effective_slenderness(box.height, box.width, is_round=False)
            end_effect = force_coefficients.end_effect(slenderness)
            if wind.end_effect and self.takes_force_coefficient:
                end_effect = wind.end_effect
            return force_coefficients.rectangle_cf(box.depth / box.width) * end_effect
        if self.takes_force_coefficient:
            raise InputError(
                f'cf: "{box.building.name}" has h/d above 5, and so needs a force coefficient. '
                "Give cf, or the surface's whole_width."
            )
        return self.wall_cpe["D"] - self.wall_cpe["E"]

    @cached_property
    def sway(self) -> Sway:
        box = self.box
        building = box.building
        site = self.conditions.site
        areas = (self.faces.windward + self.faces.leeward) / 2 * self.faces.is_wall
        widths = building.sizes(box.block, box.across)
        drag = Drag(
            self.patches, np.outer(self.force_coefficient * areas, box.direction), areas / widths[self.faces.tier]
        )
        part = site.part_of(building, box.block)
        top = np.tensordot(box.direction, site.top, 1)
        if part is not None:
            nodes = box.block.tiers[-1].deck.nodes
            top = np.zeros_like(top)
            top[nodes, :3] = box.direction / len(nodes)
        width = box.width if np.isfinite(box.width) else float(widths.mean())
        return Sway(box.direction, Body(width, box.height, 0.6 * box.height), [drag], top, part)

    def forces(self) -> BlockForces:
        conditions = self.conditions
        box = self.box
        sheet = conditions.sheet
        cscd = find_structural_factor(conditions, self.sway)
        sizes = Operand("h", box.height, "m"), Operand("d", box.depth, "m"), Operand("b", box.width, "m")
        sheet.add("h/d", box.height / box.depth, "", "geometry", "height over depth", "h / d", *sizes)
        formula = "min(b, 2 * h)" if np.isfinite(box.width) else "2 * h"
        sheet.add("e", box.scale, "m", clause("Fig. 7.5"), "length that the zones go by", formula, *sizes)
        qp = conditions.record_pressure(box.height, " of the side and leeward walls")
        for zone, cpe in self.wall_cpe.items():
            sheet.add(f"cpe,{zone}", cpe, "", self._source(zone, "Table 7.1"), f"walls, zone {zone}")

        others = self._parapets(cscd) + self._friction(qp)
        along = self._windward_and_leeward(cscd, qp) + others
        meaning = "base shear, with any parapets and friction"
        sheet.add("Vb", along.sum(axis=0) @ box.direction, "N", clause("5.3"), meaning)
        twisting = {sign: forces + others for sign, forces in self._twisting(cscd, qp).items()}
        inside = []
        for cpi in internal_coefficients(conditions, box, self.wall_cpe):
            inside.append((cpi, self._towards(np.where(self.faces.is_wall | self.faces.is_roof, -cpi * qp, 0.0))))
        return BlockForces(cscd, along, twisting, self._sides(cscd * qp), self._roofs(cscd), inside)

    def _source(self, zone: str, number: str) -> str:
        given = self.conditions.wind.cpe
        return "input" if given and getattr(given, zone.lower()) is not None else clause(number)

    def _towards(self, pressures: Array) -> Array:
        """The forces of pressures that are positive towards the outer face."""
        return np.asarray(-(pressures * self.patches.areas)[:, None] * self.patches.normals)

    @cached_property
    def _by_tier(self) -> tuple[Array, Array, Array]:
        """For each patch, by its own storey's depth: cpe of zones D and E, and the factor for lack of correlation."""
        ratios = self.box.height / self.box.building.sizes(self.box.block, self.box.direction)
        cpe = [self._cpe(table.wall_cpe(ratio)) for ratio in ratios]
        rows = [(own["D"], own["E"], table.correlation_factor(ratio)) for own, ratio in zip(cpe, ratios, strict=True)]
        front, back, correlation = np.array(rows)[self.faces.tier].T
        return front, back, correlation

    @cached_property
    def _reference_heights(self) -> Array:
        box = self.box
        heights = box.building.frame.height(self.patches.centres)
        if box.levels:
            self.conditions.sheet.use("reference_height")
        if self.conditions.wind.reference_height == "top":
            return np.full(len(heights), box.height)
        return box.reference_heights(heights, np.array([tier.top for tier in box.block.tiers])[self.faces.tier])

    def _windward_and_leeward(self, cscd: float, qp: float) -> Array:
        conditions = self.conditions
        faces = self.faces
        windward = faces.windward * faces.is_wall
        pressures = conditions.profile.peak_pressure(self._reference_heights)
        front, back, correlation = self._by_tier
        centres = self.box.building.frame.height(self.patches.centres)
        strips = Strips.of(self.box.building, self.patches, centres, windward)
        if self.takes_force_coefficient:
            cf = self._record_force_coefficient()
            forces = cscd * cf * pressures * (front * windward - back * faces.leeward * faces.is_wall) / (front - back)
            beside = {"ze": ("m", self._reference_heights)}
            strips.tabulate(conditions.sheet, {"qp": ("Pa", pressures), "cscd": ("", cscd), "cf": ("", cf)}, beside)
            return np.outer(forces, self.box.direction)
        source = conditions.source("lack_of_correlation", "7.2.2(3)")
        if not conditions.wind.lack_of_correlation:
            correlation = np.ones(len(correlation))
        meaning = "factor for the lack of correlation of zones D and E (key: lack_of_correlation)"
        conditions.sheet.add("kc", np.average(correlation, weights=windward), "", source, meaning)
        forces = cscd * correlation * (front * pressures * windward - back * qp * faces.leeward * faces.is_wall)
        columns = [
            Column.of("ze", "m", strips.mean(self._reference_heights)),
            Column.of("qp", "Pa", strips.mean(pressures)),
            Column.of("wD", "Pa", strips.mean(front * pressures)),
            Column.of("wE", "Pa", strips.mean(back * qp)),
            Column.of("cscd", "", strips.mean(cscd)),
            Column.of("kc", "", strips.mean(correlation)),
            Column.of("A", "m^2", strips.sums(windward), summed=True),
        ]
        note = (
            "wD is qp cpe,D on the windward wall, and wE is cpe,E times qp at the top. ze and qp are means over each "
            "storey. z is the height of the storey's force. Parapets and friction come in addition."
        )
        strips.finish(conditions.sheet, columns, forces, "cscd * kc * (wD - wE) * A", note)
        return np.outer(forces, self.box.direction)

    def _record_force_coefficient(self) -> float:
        conditions = self.conditions
        sheet = conditions.sheet
        box = self.box
        cf = self.force_coefficient
        if conditions.wind.cf:
            return sheet.add("cf", cf, "", "input", "force coefficient, in place of zones D and E")
        cf0 = force_coefficients.rectangle_cf(box.depth / box.width)
        sheet.add("cf,0", cf0, "", clause("Fig. 7.23"), "of a rectangle with sharp corners, by d/b")
        sheet.add("ψλ", cf / cf0, "", conditions.source("end_effect", "7.13"), "end effect")
        meaning = "force coefficient, in place of zones D and E, as h/d is above 5 (key: cf)"
        return sheet.add("cf", cf, "", clause("(7.9)"), meaning, "cf,0 * ψλ", unconfirmed=True)

    def _twisting(self, cscd: float, qp: float) -> dict[int, Array]:
        """Fig. 7.1: zone D falls from its full value at one edge to nothing at the other."""
        box = self.box
        faces = self.faces
        front, back, _ = self._by_tier
        pressures = self.conditions.profile.peak_pressure(self._reference_heights)
        half = np.outer(cscd * front * pressures * faces.windward * faces.is_wall / 2, box.direction)
        leeward = np.outer(-cscd * back * qp * faces.leeward * faces.is_wall, box.direction)
        arms = box.building.sizes(box.block, box.across)[faces.tier] / 6
        if not box.is_strip:
            torque = np.linalg.norm(half, axis=1) @ arms
            meaning = "torque of the torsion case: half of zone D's force, at b / 6"
            self.conditions.sheet.add("Mt", torque, "N*m", clause("7.1.2"), meaning, unconfirmed=True)
        return {sign: self.patches.shifted(half, box.across, -sign * arms) + leeward for sign in (1, -1)}

    def _sides(self, pressure: float) -> Array:
        """A wall at a slant acts as a flight of steps. Walls that hide each other take zone B, and so cancel."""
        box = self.box
        faces = self.faces
        outward = self.patches.areas[:, None] * self.patches.normals * faces.is_wall[:, None]
        hidden = np.round(outward @ box.direction + (faces.windward - faces.leeward) * faces.is_wall, 9)
        cpe = sum(self.wall_cpe[zone] * here for zone, here in faces.side_zones(box).items())
        sideways = np.outer(cpe * np.round(outward @ box.across, 9), box.across)
        return np.asarray(-pressure * (sideways + np.outer(self.wall_cpe["B"] * hidden, box.direction)))

    def _roofs(self, cscd: float) -> dict[int, Array]:
        box = self.box
        zones = {zone: here for zone, here in self.faces.roof_zones(box).items() if here.any()}
        if not zones:
            return dict.fromkeys((-1, 1), np.zeros((len(self.patches), 3)))
        parapet = box.building.walls.parapet
        conditions = self.conditions.about("roof")
        qp = conditions.record_pressure(box.height + parapet, " of the roof")
        cpe = self._cpe(table.roof_cpe(parapet / box.height))
        cpe["I"] = -abs(cpe["I"])
        for zone in zones:
            meaning = f"roof, zone {zone}" + (", and also with the other sign" if zone == "I" else "")
            conditions.sheet.add(f"cpe,{zone}", cpe[zone], "", self._source(zone, "Table 7.2"), meaning)
        values = np.array([cpe[zone] for zone in zones])
        areas = np.array([self.patches.areas[here].sum() for here in zones.values()])
        columns = [
            Column.of("qp", "Pa", np.full(len(areas), qp)),
            Column.of("cscd", "", np.full(len(areas), cscd)),
            Column.of("cpe", "", values),
            Column.of("A", "m^2", areas, summed=True),
            Column.of("F", "N", -qp * cscd * values * areas, "-qp * cscd * cpe * A", summed=True),
        ]
        labels = [f"zone {zone}" for zone in zones]
        conditions.sheet.tabulate("Roof uplift", labels, columns, "The internal pressure comes in addition.")
        suction = np.select(list(zones.values()), values.tolist())
        pushing = np.where(zones.get("I", False), -suction, suction)
        return {-1: self._towards(cscd * qp * suction), 1: self._towards(cscd * qp * pushing)}

    def _parapets(self, cscd: float) -> Array:
        """Each is a free-standing wall with return corners. The leeward one is given no shelter."""
        box = self.box
        faces = self.faces
        if not faces.is_parapet.any():
            return np.zeros((len(self.patches), 3))
        conditions = self.conditions.about("parapets")
        height = box.building.walls.parapet
        length = min(box.width, 1e6 * height)
        zones = wall_zones(conditions, length, height, table.free_wall_cp(length / height, 1.0))
        qp = conditions.record_pressure(box.height + height, " of the parapets")
        meaning = "mean of the zones, on the windward and on the leeward parapet"
        cp = conditions.sheet.add("cp,net", mean_of(zones), "", conditions.source("cp_net", "Table 7.9"), meaning)
        areas = (faces.windward + faces.leeward) * faces.is_parapet
        given = Operand("A", areas.sum(), "m^2"), Operand("cscd", cscd)
        force = cscd * cp * qp * areas
        conditions.sheet.add("Fw", force.sum(), "N", clause("7.4.1"), "force", "cscd * cp,net * qp * A", *given)
        return np.outer(force, box.direction)

    def _friction(self, qp: float) -> Array:
        """5.3(4) leaves it out unless the surfaces along the wind have over four times the area of those across it."""
        box = self.box
        faces = self.faces
        is_along = (faces.is_wall | faces.is_roof) & (np.abs(self.patches.normals @ box.direction) < 1e-6)
        areas = self.patches.areas * is_along * (faces.downwind > box.friction_start)
        across = (faces.windward + faces.leeward) @ faces.is_wall
        if not areas.any() or self.patches.areas @ is_along <= 4 * across:
            return np.zeros((len(self.patches), 3))
        sheet = self.conditions.sheet
        cfr = self.conditions.wind.friction
        sheet.add("cfr", cfr, "", self.conditions.source("friction", "Table 7.10"), "friction coefficient")
        area = sheet.add("Afr", areas.sum(), "m^2", clause("7.5"), "side walls and roof beyond min(2 b, 4 h)")
        sheet.add("Ffr", cfr * qp * area, "N", clause("(5.7)"), "friction", "cfr * qp * Afr")
        return np.outer(cfr * qp * areas, box.direction)
