"""ASCE 7 loads on a building's main wind-force resisting system: the directional method, for all heights."""

from dataclasses import dataclass
from functools import cached_property
from itertools import product

import numpy as np

from wind2fe.arrays import Array
from wind2fe.codes.asce7 import coefficients as table
from wind2fe.codes.asce7.conditions import Conditions, Gust
from wind2fe.codes.asce7.gust import peak_factor, rms_acceleration
from wind2fe.codes.asce7.signs import centred_forces
from wind2fe.errors import InputError
from wind2fe.loads import Forces, LoadCase
from wind2fe.steps import Sheet
from wind2fe.surfaces.building import BuildingEnvelope

SIGNS = {1: "+", -1: "-"}


@dataclass(frozen=True, eq=False)
class Blow:
    """The external forces of wind from one side, on the building's patches."""

    direction: Array
    label: str
    gust: Gust
    net: Array
    """Windward and leeward walls and parapets."""
    sides: Array
    roofs: dict[str, Array]
    eccentricity: Array
    carried: Forces
    """On the signs and members that the building carries."""


class BuildingLoads:
    def __init__(self, conditions: Conditions, building: BuildingEnvelope) -> None:
        self.conditions, self.building, self.site = conditions, building, conditions.site
        self.sheet, self.clause, self.frame = conditions.sheet, conditions.edition.clause, conditions.site.model.frame
        self.all_patches = self.site.cut(marks=table.ROOF_ZONES)
        self.patches = self.all_patches[building.name]
        self.storey = building.storey_of(self.patches)
        self.is_parapet = self.patches.part > self.storey
        self.is_roof = self.patches.normals @ self.frame.up > 0.5
        self.qh = conditions.record_q(self.sheet, "qh", building.height)
        self.internal = self._internal_coefficient()
        self.blows = [self._blow(direction) for direction in self.site.directions(conditions.wind.directions)]

    def _push(self, pressures: Array) -> Array:
        return np.asarray(-(pressures * self.patches.areas)[:, None] * self.patches.normals)

    def _internal_coefficient(self) -> float:
        building, enclosure = self.building, self.building.walls.enclosure
        if enclosure is None and building.walls.openings:
            widths = [
                building.whole_width or building.mean_size(building.frame.axes[1]),
                building.mean_size(building.frame.axes[0]),
            ]
            walls = np.repeat(widths, 2) * building.height
            if (walls < building.walls.openings).any():
                raise InputError("openings: an opening is larger than its wall. Check the order and the units.")
            enclosure = table.enclosure_class(
                building.walls.openings, walls.tolist(), widths[0] * widths[1], self.conditions.edition.name
            )
        if enclosure == "open":
            raise InputError("enclosure: an open building is outside this method. Load its frame as members instead.")
        meaning = f"internal pressure coefficient, ±, {enclosure or 'enclosed'}"
        return self.sheet.add("GCpi", table.INTERNAL[enclosure or "enclosed"], "", self.clause("internal"), meaning)

    def _blow(self, direction: Array) -> Blow:
        conditions, building, patches = self.conditions, self.building, self.patches
        sheet, across = self.sheet.about(self.site.scope(direction)), self.frame.across(direction)
        width = building.whole_width or building.mean_size(across)
        gust = conditions.gust(direction, building.height, width, building.mean_size(direction))
        leeward = self._leeward_cp(direction)
        sheet.add("Cp,w", table.WINDWARD_CP, "", self.clause("cp"), "windward wall, with qz")
        sheet.add(
            "Cp,l", np.average(leeward, weights=building.storey_heights), "", self.clause("cp"), "leeward wall, with qh"
        )
        sheet.add("Cp,s", table.SIDE_CP, "", self.clause("cp"), "side walls, with qh")
        facing = np.round(patches.normals @ direction)
        windward = table.WINDWARD_CP * conditions.q(self.frame.height(patches.centres))
        walls = np.select([facing < 0, facing > 0], [windward, leeward[self.storey] * self.qh]) * ~self.is_parapet
        net = self._push(gust.factor * walls + self._parapet(facing))
        sides = self._push(gust.factor * table.SIDE_CP * self.qh * ((facing == 0) & ~self.is_roof & ~self.is_parapet))
        roofs = {"zones": self._roof_cp(direction, sheet), "least": table.LEAST_ROOF_CP * self.is_roof}
        sheet.add("Cp,r,least", table.LEAST_ROOF_CP, "", self.clause("cp"), "whole roof, second case")
        shear = sheet.add("Vb", net.sum(axis=0) @ direction, "N", self.clause("building"), "base shear of case 1")
        if gust.is_flexible:
            rigid = self._push(0.85 * walls + self._parapet(facing))
            self._compare_with_rigid(sheet, gust, shear, float(rigid.sum(axis=0) @ direction))
        return Blow(
            direction,
            self.frame.label(direction),
            gust,
            net,
            sides,
            {name: self._push(gust.factor * self.qh * cp) for name, cp in roofs.items()},
            self._eccentricity(direction, gust, sheet)[self.storey],
            centred_forces(conditions, self.all_patches, direction, gust.factor),
        )

    def _leeward_cp(self, direction: Array) -> Array:
        building = self.building
        widths = building.sizes(self.frame.across(direction))
        if self.site.model.ndm == 2:
            widths[:] = building.whole_width or np.inf
            self.sheet.warn("A 2D model takes case 1 and the minimum load only. Check torsion and cases 2 to 4 in 3D.")
            if not building.whole_width:
                self.sheet.warn(
                    f'"{building.name}" has no whole_width, so the safe side is taken: a leeward Cp of -0.5, and the '
                    "gust factor of a building as narrow as the tributary width."
                )
        return np.array([table.leeward_cp(ratio) for ratio in building.sizes(direction) / widths])

    def _parapet(self, facing: Array) -> Array | float:
        if not self.building.walls.parapet:
            return 0.0
        qp = self.conditions.record_q(self.sheet, "qp", self.building.height + self.building.walls.parapet)
        windward = self.sheet.add("GCpn,w", table.WINDWARD_PARAPET, "", self.clause("parapet"), "windward parapet")
        leeward = self.sheet.add("GCpn,l", table.LEEWARD_PARAPET, "", self.clause("parapet"), "leeward parapet")
        return np.asarray(qp * np.select([facing < 0, facing > 0], [windward, leeward]) * self.is_parapet)

    def _roof_cp(self, direction: Array, sheet: Sheet) -> Array:
        building, cp, reduction = self.building, np.zeros(len(self.patches)), 1.0
        height, depths = building.height, building.sizes(direction)
        if self.conditions.wind.roof_reduction:
            area = min(height / 2, depths[-1]) * building.sizes(self.frame.across(direction))[-1]
            meaning = "reduction of the roof's -1.3 for its area (key: roof_reduction)"
            reduction = sheet.add("Ka", table.roof_reduction(area), "", self.clause("cp"), meaning, unconfirmed=True)
        for storey in np.unique(self.storey[self.is_roof]):
            here = self.is_roof & (self.storey == storey)
            distances = self.patches.centres[here] @ direction - (building.corners(storey) @ direction).min()
            cp[here] = table.roof_cp(distances, height, depths[storey], reduction)
        for start in (start for start in (0, *table.ROOF_ZONES) if start * height < depths[-1]):
            value = table.roof_cp((start + 0.1) * height, height, depths[-1], reduction)
            sheet.add(f"Cp,r{start:g}", value, "", self.clause("cp"), f"roof, from {start:g} h off the windward edge")
        return cp

    def _compare_with_rigid(self, sheet: Sheet, gust: Gust, shear: float, rigid_shear: float) -> None:
        sheet.add("Vb,0.85", rigid_shear, "N", self.clause("rigid"), "the same if taken as rigid, with G = 0.85")
        if self.site.model.ndm == 3 and self.building.slenderness < 4:
            change = shear / rigid_shear - 1
            sheet.warn(
                f"The height/width rule ({self.building.slenderness:.2f} < 4) calls this building rigid, but for "
                f"{sheet.scope} it is flexible ({gust.frequency:.3g} Hz). Gf = {gust.factor:.3f} gives "
                f"{abs(change):.1%} {'more' if change > 0 else 'less'} base shear than G = 0.85."
            )

    def _eccentricity(self, direction: Array, gust: Gust, sheet: Sheet) -> Array:
        """By storey."""
        found = 0.15 * self.building.sizes(self.frame.across(direction))
        if self.site.model.ndm == 2:
            return found
        sheet.add("eQ", found[-1], "m", self.clause("cases"), "eccentricity if rigid: 0.15 B")
        if not (gust.is_flexible and gust.effect):
            return found
        offset, source, modes = self.conditions.wind.shear_centre_offset, "input", self.site.modes
        if offset is None and modes and self.site.mode(direction) is not None:
            offset, source = modes.rigidity_offset(direction), "modes"
        if offset is None:
            sheet.warn(
                "The modes do not show the shear centre, so e = 0.15 B is kept. "
                "Give shear_centre_offset, or rotational mass."
            )
            return found
        sheet.add("eR", round(offset, 6), "m", source, "from the centre of mass to the shear centre")
        found = np.array([gust.effect.eccentricity(rigid, offset) for rigid in found])
        sheet.add("e", found[-1], "m", self.clause("cases"), "eccentricity of a flexible building")
        return found

    def _case(self, kind: str, detail: str, blows: tuple[Blow, ...], share: float, forces: Array) -> LoadCase:
        direction = np.sum([blow.direction for blow in blows], axis=0) / len(blows) ** 0.5
        carried = {name: share * np.sum([blow.carried[name] for blow in blows], axis=0) for name in blows[0].carried}
        name = f"{kind} {' '.join(blow.label for blow in blows)}{detail}"
        figures = {"gust_factor": max(blow.gust.factor for blow in blows)}
        return LoadCase(name, kind, direction, self.all_patches, {self.building.name: forces} | carried, figures)

    def _inside(self, sign: int) -> Array:
        return self._push(np.where(self.is_parapet, 0.0, -sign * self.internal * self.qh))

    def _roof(self, blows: tuple[Blow, ...]) -> Array | float:
        """7-22's roof load in cases 2 to 4: area by area, the largest uplift of case 1."""
        if not self.conditions.edition.loads_roof_in_all_cases:
            return 0.0
        uplift = np.max([(blow.roofs["zones"] + self._inside(1)) @ self.frame.up for blow in blows], axis=0)
        return np.outer(uplift * self.is_roof, self.frame.up)

    def _eccentric(self, blow: Blow, sign: int) -> Array:
        """A positive sign turns the building anticlockwise, seen from above."""
        return self.patches.shifted(blow.net, self.frame.across(blow.direction), -sign * blow.eccentricity)

    @cached_property
    def _pairs(self) -> list[tuple[Blow, Blow]]:
        first, second = (
            [blow for blow in self.blows if abs(blow.direction @ axis) > 0.9] for axis in self.building.frame.axes[:2]
        )
        if not (first and second):
            self.sheet.warn("Cases 3 and 4 need wind along both axes. With the given directions they are left out.")
        return list(product(first, second))

    def cases(self) -> list[LoadCase]:
        cases = []
        if len(self.site.surfaces) > 1:
            self.sheet.warn(
                "Signs and members on a building take its gust factor and no rooftop increase. Check them apart."
            )
        for blow, roof, sign in product(self.blows, self.blows[0].roofs, SIGNS):
            forces = blow.net + blow.sides + blow.roofs[roof] + self._inside(sign)
            cases.append(self._case("1", f", {SIGNS[sign]}GCpi, roof {roof}", (blow,), 1.0, forces))
        if self.site.model.ndm == 2:
            return cases
        for blow, sign in product(self.blows, SIGNS):
            forces = 0.75 * (self._eccentric(blow, sign) + self._roof((blow,)))
            cases.append(self._case("2", f", {SIGNS[sign]}e", (blow,), 0.75, forces))
        for pair in self._pairs:
            cases.append(self._case("3", "", pair, 0.75, 0.75 * (pair[0].net + pair[1].net) + self._roof(pair)))
        for pair, one, other in product(self._pairs, SIGNS, SIGNS):
            forces = 0.563 * (self._eccentric(pair[0], one) + self._eccentric(pair[1], other)) + 0.75 * self._roof(pair)
            cases.append(self._case("4", f", {SIGNS[one]}e {SIGNS[other]}e", pair, 0.563, forces))
        return cases

    def minimum_cases(self) -> list[LoadCase]:
        pressure, cases = self.conditions.minimum_pressure(), []
        for blow in self.blows if pressure else ():
            areas = {s.name: self.site.exposed(s, self.all_patches[s.name], blow.direction) for s in self.site.surfaces}
            areas[self.building.name] *= (self.patches.normals @ blow.direction < 0)[:, None]
            forces = {name: pressure * area for name, area in areas.items()}
            figures = {"gust_factor": blow.gust.factor}
            cases.append(
                LoadCase(f"minimum {blow.label}", "minimum", blow.direction, self.all_patches, forces, figures)
            )
        return cases

    def record_acceleration(self, sheet: Sheet) -> None:
        """The commentary's along-wind acceleration of the roof."""
        building, modes, conditions = self.building, self.site.modes, self.conditions
        for blow in self.blows:
            if modes is None or blow.gust.effect is None or self.site.mode(blow.direction) is None:
                continue
            masses = blow.direction**2 @ np.einsum("dnk,dnk->dn", modes.motions[:3], modes.carried[:3])
            modal_mass = float(masses @ (np.maximum(modes.model.heights, 0) / building.height) ** 2)
            drag = table.WINDWARD_CP - np.average(self._leeward_cp(blow.direction), weights=building.storey_heights)
            area = building.height * building.mean_size(self.frame.across(blow.direction))
            rms = rms_acceleration(
                blow.gust.effect, drag * area, modal_mass, conditions.edition.exposure(conditions.wind.exposure).alpha
            )
            own, clause = sheet.about(self.site.scope(blow.direction)), self.clause("response")
            own.add("m1", modal_mass, "kg", clause, "modal mass of a straight mode")
            own.add("σa", rms, "m/s^2", clause, "RMS acceleration of the roof at the service speed")
            own.add("amax", rms * peak_factor(blow.gust.frequency), "m/s^2", clause, "peak acceleration of the roof")
