"""EN 1991-1-4 forces on signboards, and on low signs as free-standing walls."""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from wind2fe.arrays import Array
from wind2fe.codes.en1991 import pressure_coefficients as table
from wind2fe.codes.en1991.conditions import Conditions, clause
from wind2fe.codes.en1991.dynamics import Drag
from wind2fe.codes.en1991.force_coefficients import lattice_cf
from wind2fe.loads.signs import CENTRED, MetPlate, Variant, met_plates, of_whole_sign
from wind2fe.surfaces.patches import Patches
from wind2fe.surfaces.plate import Plate
from wind2fe.surfaces.sign import Sign
from wind2fe.worksheet.formulas import Operand
from wind2fe.worksheet.steps import Column


def wall_zones(
    conditions: Conditions, length: float, height: float, coefficients: list[float]
) -> list[tuple[float, ...]]:
    """Start, end and cp,net of each zone that a free-standing wall is long enough to have."""
    conditions.sheet.use("cp_net")
    edges = [min(mark * height, length) for mark in (0, *table.WALL_ZONES, math.inf)]
    values = conditions.wind.cp_net or coefficients
    return [(*span, cp) for span, cp in zip(pairwise(edges), values, strict=True) if span[1] > span[0]]


def _is_wall(plate: Plate) -> bool:
    """Whether it is so low and long that 7.4.3(3) makes it one."""
    return plate.top - plate.height < plate.height / 4 - 1e-9 and plate.width > plate.height + 1e-9


def mean_of(zones: list[tuple[float, ...]]) -> float:
    return sum((end - start) * cp for start, end, cp in zones) / zones[-1][1]


@dataclass(frozen=True, eq=False)
class SignLoads:
    """One sign under one wind."""

    conditions: Conditions
    sign: Sign
    patches: Patches
    direction: Array

    @property
    def is_lattice(self) -> bool:
        return self.sign.cladding.solidity < table.LEAST_WALL_SOLIDITY

    def zones(self, plate: Plate) -> list[tuple[float, ...]]:
        """None, unless the plate is a wall that takes the table's coefficients."""
        cladding = self.sign.cladding
        if not _is_wall(plate) or self.is_lattice or self.conditions.wind.cf or self.sign.given.along(self.direction):
            return []
        if not self.conditions.wind.cp_net:
            self.conditions.sheet.use("return_corner", of=self.sign.name)
        ratios = plate.width / plate.height, cladding.return_corner / plate.height
        return wall_zones(self.conditions, plate.width, plate.height, table.free_wall_cp(*ratios, cladding.solidity))

    def coefficient(self, plate: Plate) -> float:
        """On the gross area."""
        solidity = self.sign.cladding.solidity
        if given := self.sign.given.along(self.direction):
            return given
        if zones := self.zones(plate):
            return mean_of(zones)
        self.conditions.sheet.use("cf")
        if self.is_lattice:
            return (self.conditions.wind.cf or lattice_cf(solidity)) * solidity
        return self.conditions.wind.cf or table.SIGN_CF

    @cached_property
    def plates(self) -> list[MetPlate]:
        return met_plates(self.conditions.site, self.sign, self.patches, self.direction)

    @property
    def drag(self) -> Drag:
        areas = [max(map(self.coefficient, met.shapes)) * met.areas for met in self.plates]
        return Drag(self.patches, sum(areas, np.zeros((len(self.patches), 3))))

    def forces(self, cscd: float) -> dict[Variant, Array]:
        """With the force at the centre, and towards each edge where the wind meets a face squarely."""
        own = self.conditions.about(self.sign.name)
        plates = [self._on_plate(own.about(met.scope), met, cscd) for met in self.plates]
        return of_whole_sign(plates, self._friction(own))

    def _on_plate(self, conditions: Conditions, met: MetPlate, cscd: float) -> dict[Variant, Array]:
        sheet = conditions.sheet
        plate = met.plate
        shape = max(met.shapes, key=self.coefficient)
        zones = self.zones(plate)
        if _is_wall(plate):
            pressure = conditions.record_pressure(plate.top, ": the top, as the sign is so low that it is a wall")
        else:
            pressure = conditions.record_pressure(plate.top - plate.height / 2, ": the centre")
        cf = self._record_coefficient(conditions, shape, bool(self.zones(shape)))
        uniform = cscd * pressure * met.areas
        given = Operand("b", plate.width, "m"), Operand("h", plate.height, "m"), Operand("k", met.share)
        if math.isclose(met.share, 1):
            sheet.add("Aref", met.area, "m^2", "geometry", "gross area", "b * h", *given)
        else:
            sheet.add(
                "Aref", met.area, "m^2", "geometry", "the share k of it that the wind reaches", "k * b * h", *given
            )
        force = cscd * cf * pressure * met.area
        sheet.add("Fw", force, "N", clause("(5.3)"), "force", "cscd * cf * qp * Aref", Operand("cscd", cscd))
        if zones and shape is plate:
            _tabulate(conditions, zones, cscd, pressure, met.area / plate.width)

        forces = {CENTRED: cf * uniform}
        if zones:
            starts, _, values = np.transpose(zones).tolist()
            return forces | {("B", edge): met.zoned(edge, starts, values) * uniform for edge in met.edges}
        if met.edges:
            share, width = conditions.wind.eccentricity, Operand("b", met.width_in_the_wind, "m")
            source = conditions.source("eccentricity", "(7.8)")
            if offset := sheet.add(
                "e", share * width.value, "m", source, "offset, either way", f"{share!r} * b", width
            ):
                forces |= {("B", edge): met.moved(forces[CENTRED], edge, offset) for edge in met.edges}
        return forces

    def _record_coefficient(self, conditions: Conditions, plate: Plate, is_wall: bool) -> float:
        sheet = conditions.sheet
        cf = self.coefficient(plate)
        solidity = self.sign.cladding.solidity
        if self.sign.given.along(self.direction):
            return sheet.add("cf", cf, "", "input", "force coefficient (key: force_coefficient)")
        if is_wall:
            return sheet.add("cf", cf, "", conditions.source("cp_net", "Table 7.9"), "cp,net, mean of the zones")
        if self.is_lattice:
            sheet.add("φ", solidity, "", "input", "solidity: below 0.8, the sign is a plane lattice")
            source = conditions.source("cf", "Fig. 7.33")
            sheet.add("cf,0", cf / solidity, "", source, "on the solid area (key: cf)", unconfirmed=source != "input")
            return sheet.add("cf", cf, "", clause("7.11"), "force coefficient, on the gross area", "cf,0 * φ")
        if solidity < 1:
            sheet.note(
                f'A signboard has no rule for a few openings, so "{self.sign.name}" is loaded as solid (solidity).',
                "No action is needed, as that is the safe side.",
                code="loaded-as-solid",
                subject=self.sign.name,
            )
        return sheet.add("cf", cf, "", conditions.source("cf", "(7.7)"), "force coefficient of a signboard")

    def _friction(self, conditions: Conditions) -> Array:
        """Of wind along a flat sign, on both of its sides. 5.3(4) leaves it out where the ends are large."""
        plate = self.sign.plates[0]
        is_face = np.array([not one.is_end for one in self.sign.plates])[self.patches.part]
        on_ends = sum(one.area for one in self.sign.plates if one.is_end)
        if not self.sign.is_flat or abs(plate.normal @ self.direction) > 1e-6 or 2 * plate.area <= 4 * on_ends:
            return np.zeros((len(self.patches), 3))
        conditions = conditions.about("friction")
        sheet = conditions.sheet
        pressure = conditions.record_pressure(plate.top, ": the top")
        cfr = sheet.add("cfr", conditions.wind.friction, "", conditions.source("friction", "Table 7.10"), "friction")
        area = Operand("Afr", 2 * plate.area, "m^2")
        force = sheet.add(
            "Ffr", cfr * pressure * area.value, "N", clause("(5.7)"), "on both sides", "cfr * qp * Afr", area
        )
        shares = self.patches.areas * is_face
        return np.outer(force * shares / shares.sum(), self.direction)


def _tabulate(conditions: Conditions, zones: list[tuple[float, ...]], cscd: float, qp: float, height: float) -> None:
    starts, ends, cp = np.transpose(zones)
    areas = (ends - starts) * height
    columns = [
        Column.of("qp", "Pa", np.full(len(cp), qp)),
        Column.of("cscd", "", np.full(len(cp), cscd)),
        Column.of("cp,net", "", cp),
        Column.of("w", "Pa", qp * cscd * cp, "qp * cscd * cp,net"),
        Column.of("l", "m", ends - starts, summed=True),
        Column.of("A", "m^2", areas, summed=True),
        Column.of("F", "N", qp * cscd * cp * areas, "w * A", summed=True),
    ]
    labels = [f"zone {letter}" for letter in "ABCD"[: len(cp)]]
    conditions.sheet.tabulate("Zones of the wall", labels, columns, "They start from each end in turn.")
