"""EN 1991-1-4 pressures on the flat, duopitch and monopitch roofs of one block, under wind square to its walls."""

from dataclasses import dataclass
from itertools import product

import numpy as np

from wind2fe.arrays import Array, Mask
from wind2fe.codes.en1991 import pressure_coefficients as table
from wind2fe.codes.en1991.blocks import Box
from wind2fe.codes.en1991.conditions import Conditions, clause
from wind2fe.codes.en1991.roof_coefficients import FLAT_ROOF, duopitch_cpe, monopitch_cpe
from wind2fe.loads.walls import BlockFaces, MetSlope
from wind2fe.worksheet.steps import Column

WIND_ANGLES = {1: 0, -1: 180, 0: 90}
"""The tables' θ, by the way that a slope faces."""


@dataclass(frozen=True, eq=False)
class _Zoned:
    """A flat roof or one slope, with its zones and its sets of coefficients."""

    name: str
    source: str
    zones: dict[str, Mask]
    sets: list[dict[str, float]]
    """One for each case that it has, the suction first."""


@dataclass(frozen=True, eq=False)
class RoofLoads:
    conditions: Conditions
    box: Box
    faces: BlockFaces

    def forces(self, cscd: float, windward_wall_cpe: float) -> dict[str, Array]:
        """The external forces, by the name of the roof's case. Each slope takes all of one set of its values."""
        faces = self.faces
        slopes = [met for met in faces.slopes if met.slope.pitch >= FLAT_ROOF]
        is_flat = faces.is_roof & ~np.any([met.patches for met in slopes], axis=0)
        parts = [*map(self._slope, slopes), *([self._flat(is_flat)] if is_flat.any() else [])]
        if not parts:
            return {"": np.zeros((len(faces.patches), 3))}
        conditions = self.conditions.about("roof")
        pressure = conditions.record_pressure(self._reference_height, " of the roof")
        self._record(conditions, parts, pressure, cscd)
        below = windward_wall_cpe * faces.is_windward_overhang  # 7.2.1(3)
        with_two = list(dict.fromkeys(part.name for part in parts if len(part.sets) > 1))
        cases = {}
        for choices in product((0, 1), repeat=len(with_two)):
            chosen = dict(zip(with_two, choices, strict=True))
            cpe = sum(
                part.sets[chosen.get(part.name, 0) % len(part.sets)][zone] * here
                for part in parts
                for zone, here in part.zones.items()
            )
            name = ", ".join(f"{part} {'-+'[choice]}" for part, choice in chosen.items())
            cases[name] = faces.patches.towards(cscd * pressure * (cpe - below))
        return cases

    @property
    def _reference_height(self) -> float:
        highest_deck = max(block.top for block in self.box.block.with_those_above)
        return max(self.box.height, highest_deck + self.box.building.walls.parapet)

    def _stated(self, recommended: dict[str, float], sign: int = -1) -> dict[str, float]:
        """A given cpe replaces a zone's value in the case of its own sign."""
        given = self.conditions.wind.cpe
        self.conditions.sheet.use("cpe")
        stated = given.model_dump(exclude_none=True) if given else {}
        return {
            zone: stated[zone[0].lower()] if sign * stated.get(zone[0].lower(), 0) > 0 else value
            for zone, value in recommended.items()
        }

    def _from_windward_edge(self, here: Mask, depths: list[float], letters: str) -> dict[str, Mask]:
        """F at the corners of the windward strip, G between them, and then a band for each letter (Fig. 7.6).

        A plane frame is taken to stand clear of the corners.
        """
        box, faces = self.box, self.faces
        band = np.searchsorted([box.scale / 10, *depths], faces.downwind)
        at_corner = (faces.inward < box.scale / 4) & (not box.is_strip)
        zones = {"F": (band == 0) & at_corner, "G": (band == 0) & ~at_corner}
        zones |= {letter: band == number for number, letter in enumerate(letters, start=1)}
        return {letter: here & zone for letter, zone in zones.items() if (here & zone).any()}

    def _flat(self, here: Mask) -> _Zoned:
        box = self.box
        zones = self._from_windward_edge(here, [box.scale / 2], "HI")
        cpe = self._stated(self._stated(table.roof_cpe(box.building.walls.parapet / box.height)), sign=1)
        sets = [cpe | {"I": sign * abs(cpe["I"])} for sign in ((-1, 1) if "I" in zones else (-1,))]
        return _Zoned("zone I", "Table 7.2", zones, sets)

    def _slope(self, met: MetSlope) -> _Zoned:
        """Figs. 7.7 and 7.8."""
        scale = self.box.scale
        is_gable = met.roof.form == "gable"
        if not met.facing:
            zones = self._from_windward_edge(met.patches, [scale / 2], "HI")
            if not is_gable and "F" in zones:
                corners = zones.pop("F")
                is_high = met.from_ridge < self.faces.by_tier(self.faces.across) / 2
                zones = {"Fup": corners & is_high, "Flow": corners & ~is_high} | zones
        elif is_gable and met.facing < 0:
            zones = {
                "J": met.patches & (met.from_ridge < scale / 10),
                "I": met.patches & (met.from_ridge >= scale / 10),
            }
        else:
            zones = self._from_windward_edge(met.patches, [], "H")
        sets = (duopitch_cpe if is_gable else monopitch_cpe)(met.slope.pitch, WIND_ANGLES[met.facing])
        name = {1: "windward slope", -1: "leeward slope", 0: "slopes"}[met.facing]
        source = f"Table 7.{4 if is_gable else 3}{'a' if met.facing else 'b'}"
        self.conditions.sheet.add("α", met.slope.pitch, "deg", "geometry", "pitch of the roof")
        return _Zoned(name, source, zones, [self._stated(sets[0]), *sets[1:]])

    def _record(self, conditions: Conditions, parts: list[_Zoned], pressure: float, cscd: float) -> None:
        faces = self.faces
        given = conditions.wind.cpe
        in_plan = faces.patches.areas * (faces.patches.normals @ faces.building.frame.up)
        rows: dict[tuple[str, float], float] = {}
        for part in parts:
            for zone, here in part.zones.items():
                first, *others = (values[zone] for values in part.sets)
                source = "input" if given and getattr(given, zone[0].lower()) is not None else clause(part.source)
                where = "roof" if part.name == "zone I" else part.name
                conditions.sheet.add(f"cpe,{zone}", first, "", source, f"{where}, zone {zone}")
                if others and others != [first]:
                    conditions.sheet.add(f"cpe,{zone}2", others[0], "", source, "the same in its second case")
                rows[f"zone {zone}", first] = rows.get((f"zone {zone}", first), 0.0) + float(in_plan[here].sum())
        values, areas = np.array([cpe for _, cpe in rows]), np.array(list(rows.values()))
        columns = [
            Column.of("qp", "Pa", np.full(len(areas), pressure)),
            Column.of("cscd", "", np.full(len(areas), cscd)),
            Column.of("cpe", "", values),
            Column.of("A", "m^2", areas, summed=True),
            Column.of("F", "N", -pressure * cscd * values * areas, "-qp * cscd * cpe * A", summed=True),
        ]
        note = "The first case. A is in plan. The internal pressure, and that under an overhang, come in addition."
        conditions.sheet.tabulate("Roof uplift", [label for label, _ in rows], columns, note)
