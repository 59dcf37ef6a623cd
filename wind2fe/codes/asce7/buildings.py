"""ASCE 7's load cases for the main wind-force resisting system of buildings, which all take each case together."""

from dataclasses import dataclass
from itertools import combinations, product

import numpy as np

from wind2fe.arrays import Array
from wind2fe.codes.asce7 import coefficients as table
from wind2fe.codes.asce7.conditions import Conditions
from wind2fe.codes.asce7.roofs import mean_roof_height
from wind2fe.codes.asce7.signs import MARKS, open_forces
from wind2fe.codes.asce7.walls import BlockLoads
from wind2fe.loads import Forces, LoadCase
from wind2fe.loads.signs import CENTRED, Variant, case_of
from wind2fe.loads.site import CODE_PATCHES
from wind2fe.loads.walls import BuildingForces, Buildings
from wind2fe.surfaces.cladding import WallCuts
from wind2fe.surfaces.patches import Patches
from wind2fe.worksheet.steps import Sheet

SIGNS = {1: "+", -1: "-"}


@dataclass(frozen=True, eq=False)
class WindForces:
    """The forces of wind from one side."""

    direction: Array
    label: str
    buildings: BuildingForces
    carried: dict[Variant, Forces]
    """On the signs and members that the buildings carry."""

    @property
    def roof_drag(self) -> Array:
        """The part along the wind of the forces on pitched roofs, in the roof's case that adds most to the shear."""
        drags = [np.outer(forces @ self.direction, self.direction) for forces in self.buildings.roofs.values()]
        return max([0 * drags[0], *drags], key=lambda forces: forces.sum(axis=0) @ self.direction)


class BuildingLoads:
    def __init__(self, conditions: Conditions) -> None:
        self.conditions = conditions
        self.site = conditions.site
        self.sheet = conditions.sheet
        self.frame = conditions.site.model.frame
        self.patches = self._cut()
        self.buildings = Buildings(self.site, self.patches)
        self.blocks = {
            block: BlockLoads(conditions, building, block)
            for building in self.site.buildings
            for block in building.blocks
        }
        self.winds = [self._wind(direction) for direction in self.site.directions(conditions.wind.directions)]

    def _cut(self) -> dict[str, Patches]:
        """Wherever a zone changes, so that each patch lies in one."""
        site = self.site
        patches = {
            each.name: each.cut(site.model, CODE_PATCHES, MARKS) for each in site.surfaces if each not in site.buildings
        }
        for building in site.buildings:
            distances = {mark * mean_roof_height(block) for block in building.blocks for mark in table.ROOF_ZONES}
            patches[building.name] = building.cut_at(site.model, CODE_PATCHES, sorted(distances), WallCuts())
        return patches

    def _wind(self, direction: Array) -> WindForces:
        forces = self.buildings.under(direction, lambda faces: self.blocks[faces.block].square_on(faces))
        gusts = (gust for loads in self.blocks.values() for _, gust, _ in loads.solved.values())
        gust = next(gust for gust in gusts if gust.factor == forces.factor)
        carried = open_forces(self.conditions, self.patches, direction, gust)
        return WindForces(direction, self.frame.label(direction), forces, carried)

    def _case(self, kind: str, detail: str, winds: tuple[WindForces, ...], share: float, forces: Array) -> LoadCase:
        direction = np.sum([wind.direction for wind in winds], axis=0) / len(winds) ** 0.5
        centred = [wind.carried[CENTRED] for wind in winds]
        carried = {name: share * np.sum([own[name] for own in centred], axis=0) for name in centred[0]}
        name = f"{kind} {' '.join(wind.label for wind in winds)}{detail}"
        figures = {"gust_factor": max(wind.buildings.factor for wind in winds)}
        return LoadCase(name, kind, direction, self.patches, self.buildings.by_name(forces) | carried, figures)

    def _roof(self, winds: tuple[WindForces, ...]) -> Array | float:
        """7-22's roof load in cases 2 to 4: area by area, the largest uplift of case 1."""
        if not self.conditions.edition.loads_roof_in_all_cases:
            return 0.0
        with_pressure_inside = [
            next(iter(wind.buildings.roofs.values())) + wind.buildings.inside["+GCpi"] for wind in winds
        ]
        uplift = np.max([forces @ self.frame.up for forces in with_pressure_inside], axis=0)
        return np.outer(uplift * self.buildings.is_roof, self.frame.up)

    def _pairs(self, winds: list[WindForces]) -> list[tuple[WindForces, WindForces]]:
        """The winds at right angles to each other, with the one nearer to the main walls' first axis first."""
        assert self.site.building
        axis = self.site.building.axes_of(self.site.building.main_block)[0]
        ordered = sorted(winds, key=lambda wind: -round(abs(wind.direction @ axis), 6))
        pairs = [pair for pair in combinations(ordered, 2) if abs(pair[0].direction @ pair[1].direction) < 1e-4]
        if not pairs:
            self.sheet.note(
                "Cases 3 and 4 need wind along both axes. With the given directions they are left out.",
                "Remove directions to have them.",
                code="cases-left-out",
                subject="directions",
            )
        return pairs

    def _full_cases(self, wind: WindForces) -> list[LoadCase]:
        """Case 1; and, with the first of those on the buildings, each eccentric case of their signs."""
        own = wind.buildings
        cases = [
            self._case(
                "1", f", {inside}, {roof}", (wind,), 1.0, own.along + own.sides + own.roofs[roof] + own.inside[inside]
            )
            for roof, inside in product(own.roofs, own.inside)
        ]
        eccentric = {variant: forces for variant, forces in wind.carried.items() if variant != CENTRED}
        return cases + [case_of(self.site, variant, cases[0], forces) for variant, forces in eccentric.items()]

    def cases(self) -> list[LoadCase]:
        if len(self.site.surfaces) > len(self.site.buildings):
            self.sheet.note(
                "Signs and members on a building take its gust factor.",
                "If one of them is flexible, check it in a model of its own.",
                code="on-a-building",
                subject="ASCE 7",
            )
        cases = [case for wind in self.winds for case in self._full_cases(wind)]
        if self.site.model.ndm == 2:
            return cases
        square_on = [wind for wind in self.winds if self.buildings.is_square_on(wind.direction)]
        pairs = self._pairs(square_on)
        for wind, sign in product(square_on, SIGNS):
            forces = 0.75 * (wind.buildings.twisting[sign] + wind.roof_drag + self._roof((wind,)))
            cases.append(self._case("2", f", {SIGNS[sign]}e", (wind,), 0.75, forces))
        for pair in pairs:
            walls = sum(wind.buildings.along + wind.roof_drag for wind in pair)
            cases.append(self._case("3", "", pair, 0.75, 0.75 * np.asarray(walls) + self._roof(pair)))
        for pair, signs in product(pairs, product(SIGNS, SIGNS)):
            walls = sum(wind.buildings.twisting[sign] + wind.roof_drag for wind, sign in zip(pair, signs, strict=True))
            detail = f", {SIGNS[signs[0]]}e {SIGNS[signs[1]]}e"
            cases.append(self._case("4", detail, pair, 0.563, 0.563 * np.asarray(walls) + 0.75 * self._roof(pair)))
        return cases

    def minimum_cases(self) -> list[LoadCase]:
        pressure = self.conditions.minimum_pressure()
        cases = []
        for wind in self.winds if pressure else ():
            areas = {
                surface.name: self.site.silhouette(surface, self.patches[surface.name], wind.direction)
                for surface in self.site.surfaces
            }
            if not self.conditions.edition.has_importance:  # from 7-10 on, a roof's outline takes half as much
                areas = {
                    name: own * np.where(self.patches[name].is_roof, 0.5, 1)[:, None] for name, own in areas.items()
                }
            self.conditions.record_minimum(wind.direction, areas)
            forces = {name: pressure * area for name, area in areas.items()}
            figures = {"gust_factor": wind.buildings.factor}
            cases.append(LoadCase(f"minimum {wind.label}", "minimum", wind.direction, self.patches, forces, figures))
        return cases

    def record_acceleration(self, sheet: Sheet) -> None:
        for loads in self.blocks.values():
            loads.record_acceleration(sheet)
