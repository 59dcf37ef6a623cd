"""EN 1991-1-4 pressures on one block of a building, under wind square to its walls."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from wind2fe.arrays import Array
from wind2fe.codes.en1991 import force_coefficients
from wind2fe.codes.en1991 import pressure_coefficients as table
from wind2fe.codes.en1991.blocks import Box
from wind2fe.codes.en1991.conditions import Conditions, clause
from wind2fe.codes.en1991.dynamics import Body, Drag, Sway, find_structural_factor
from wind2fe.codes.en1991.internal import internal_coefficients
from wind2fe.codes.en1991.roofs import RoofLoads
from wind2fe.codes.en1991.signs import mean_of, wall_zones
from wind2fe.errors import InputError
from wind2fe.loads.strips import Strips
from wind2fe.loads.walls import BlockFaces, BuildingForces
from wind2fe.surfaces.patches import Patches
from wind2fe.worksheet.formulas import Operand
from wind2fe.worksheet.steps import Column

ROUND_FROM = 16
"""Sides. A plan with that many is a circle."""
FACADE_ROUGHNESS = 0.01
"""k/b of a round building: the roughest of Fig. 7.28, for the ribs and balconies of a facade."""
AIR_VISCOSITY = 15e-6
"""m²/s."""
SLENDER = 5.0
"""h/d. Above it, Table 7.1 gives way to force coefficients."""


@dataclass(frozen=True, eq=False)
class BlockLoads:
    conditions: Conditions
    faces: BlockFaces

    @cached_property
    def box(self) -> Box:
        return Box(self.faces.building, self.faces.block, self.faces.direction)

    @property
    def patches(self) -> Patches:
        return self.faces.patches

    @property
    def given_coefficient(self) -> float | None:
        """The surface's own for this direction, or else the wind's."""
        if given := self.box.building.given.along(self.box.direction):
            return given
        self.conditions.sheet.use("cf")
        return self.conditions.wind.cf

    @property
    def takes_force_coefficient(self) -> bool:
        is_slender = self.box.height > SLENDER * self.box.depth * (1 + 1e-9)
        return bool(self.given_coefficient or self.box.block.sides or is_slender)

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
        if self.given_coefficient:
            return self.given_coefficient
        if np.isfinite(box.width):
            is_round = (box.block.sides or 0) >= ROUND_FROM
            end_effect = force_coefficients.end_effect(
                force_coefficients.effective_slenderness(box.height, box.width, is_round)
            )
            if wind.end_effect and self.takes_force_coefficient:
                end_effect = wind.end_effect
            return self._section_coefficient[0] * end_effect
        if self.takes_force_coefficient:
            raise InputError(
                f'cf: "{box.building.name}" has h/d above 5, and so needs a force coefficient. '
                "Give cf, or the surface's whole_width."
            )
        return self.wall_cpe["D"] - self.wall_cpe["E"]

    @cached_property
    def _section_coefficient(self) -> tuple[float, str, str]:
        """cf,0 of the plan, with its source and its meaning."""
        box = self.box
        sides = box.block.sides
        if not sides:
            cf = force_coefficients.rectangle_cf(box.depth / box.width)
            return cf, "Fig. 7.23", "of a rectangle with sharp corners, by d/b"
        profile = self.conditions.profile
        reynolds = box.width * float(2 * profile.peak_pressure(box.height) / profile.air_density) ** 0.5 / AIR_VISCOSITY
        if sides >= ROUND_FROM:
            return (
                force_coefficients.cylinder_cf(reynolds, FACADE_ROUGHNESS),
                "Fig. 7.28",
                "of a cylinder with k/b = 0.01",
            )
        tabulated = max(count for count in (5, 6, 8, 10, 12) if count <= sides)
        across_corners = 2 * float(shapely.minimum_bounding_radius(box.block.tiers[0].plan))
        cf = (force_coefficients.polygon_cf(tabulated, reynolds) or 0.0) * across_corners
        cf /= float(box.building.sizes(box.block, box.across)[0])
        return cf, "Table 7.11", f"of a polygon of {tabulated} sides, on the width that the wind sees"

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

    def forces(self) -> BuildingForces:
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
        meaning = "base shear of the walls, with any parapets and friction"
        sheet.add("Vb", along.sum(axis=0) @ box.direction, "N", clause("5.3"), meaning)
        twisting = {sign: forces + others for sign, forces in self._twisting(cscd, qp).items()}
        inside = {
            f"cpi {cpi:+.2g}": self.patches.towards(np.where(self.faces.is_enclosing, -cpi * qp, 0.0))
            for cpi in internal_coefficients(conditions, box, self.wall_cpe)
        }
        roofs = RoofLoads(conditions, box, self.faces).forces(cscd, self.wall_cpe["D"])
        return BuildingForces(cscd, along, twisting, self._sides(cscd * qp), roofs, inside)

    def _source(self, zone: str, number: str) -> str:
        given = self.conditions.wind.cpe
        return "input" if given and getattr(given, zone.lower()) is not None else clause(number)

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
        return box.reference_heights(heights, np.array([tier.summit for tier in box.block.tiers])[self.faces.tier])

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
            beside = {"ze": ("m", self._reference_heights)}
            strips.tabulate(conditions.sheet, {"qp": ("Pa", pressures), "cscd": ("", cscd), "cf": ("", cf)}, beside)
            return faces.overall_drag(cscd * cf * pressures, front, back)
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
        is_box = np.isclose(faces.windward.sum(), faces.leeward.sum())  # unlike a building with a monopitch roof
        strips.finish(conditions.sheet, columns, forces, "cscd * kc * (wD - wE) * A" if is_box else "", note)
        return np.outer(forces, self.box.direction)

    def _record_force_coefficient(self) -> float:
        conditions = self.conditions
        sheet = conditions.sheet
        cf = self.force_coefficient
        if self.given_coefficient:
            return sheet.add("cf", cf, "", "input", "force coefficient, in place of zones D and E")
        cf0, source, meaning = self._section_coefficient
        sheet.add("cf,0", cf0, "", clause(source), meaning)
        sheet.add("ψλ", cf / cf0, "", conditions.source("end_effect", "7.13"), "end effect")
        reason = "the plan is no rectangle" if self.box.block.sides else "h/d is above 5"
        meaning = f"force coefficient, in place of zones D and E, as {reason} (key: cf)"
        return sheet.add("cf", cf, "", clause("(7.9)"), meaning, "cf,0 * ψλ", unconfirmed=True)

    def _twisting(self, cscd: float, qp: float) -> dict[int, Array]:
        """Fig. 7.1: zone D falls from its full value at one edge to nothing at the other."""
        box = self.box
        faces = self.faces
        front, back, _ = self._by_tier
        pressures = self.conditions.profile.peak_pressure(self._reference_heights)
        half = np.outer(cscd * front * pressures * faces.windward * faces.is_wall / 2, box.direction)
        leeward = np.outer(-cscd * back * qp * faces.leeward * faces.is_wall, box.direction)
        if self.given_coefficient or box.block.sides:  # the same pattern, scaled to the overall force
            scale = self.force_coefficient / (front - back)
            half, leeward = half * scale[:, None], leeward * scale[:, None]
        arms = faces.by_tier(box.across) / 6
        if not box.is_strip:
            torque = np.linalg.norm(half, axis=1) @ arms
            meaning = "torque of the torsion case: half of zone D's force, at b / 6"
            self.conditions.sheet.add("Mt", torque, "N*m", clause("7.1.2"), meaning, unconfirmed=True)
        return {sign: faces.eccentric(half, sign * arms) + leeward for sign in (1, -1)}

    def _sides(self, pressure: float) -> Array:
        """A wall at a slant acts as a flight of steps. Walls that hide each other take zone B, and so cancel."""
        box = self.box
        faces = self.faces
        zones = np.searchsorted([box.scale / 5, box.scale], faces.downwind)  # Fig. 7.5
        cpe = np.array([self.wall_cpe[zone] for zone in "ABC"])[zones]
        sideways = np.outer(cpe * (faces.side_areas @ box.across), box.across)
        hidden = np.outer(self.wall_cpe["B"] * (faces.side_areas @ box.direction), box.direction)
        return np.asarray(-pressure * (sideways + hidden))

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
