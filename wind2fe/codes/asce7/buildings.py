"""ASCE 7's load cases for the main wind-force resisting system of buildings, which all take each case together."""

from dataclasses import dataclass
from itertools import combinations, product

import numpy as np

from wind2fe.arrays import Array
from wind2fe.codes.asce7 import coefficients as table
from wind2fe.codes.asce7.conditions import Conditions
from wind2fe.codes.asce7.gust_steps import Gust
from wind2fe.codes.asce7.signs import centred_forces
from wind2fe.codes.asce7.walls import BlockLoads
from wind2fe.loads import Forces, LoadCase
from wind2fe.worksheet.steps import Sheet

SIGNS = {1: "+", -1: "-"}


@dataclass(frozen=True, eq=False)
class WindForces:
    """The external forces of wind from one side, on the patches of all buildings in turn. See `WallForces`."""

    direction: Array
    label: str
    is_square_on: bool
    """Whether it meets some building's walls squarely, as the code's four cases assume."""
    gust_factor: float
    net: Array
    sides: Array
    roofs: dict[str, Array]
    twist: Array
    carried: Forces
    """On the signs and members that the buildings carry."""


class BuildingLoads:
    def __init__(self, conditions: Conditions) -> None:
        self.conditions = conditions
        self.site = conditions.site
        self.sheet = conditions.sheet
        self.frame = conditions.site.model.frame
        self.patches = self.site.cut(marks=table.ROOF_ZONES)
        ends = np.cumsum([0, *(len(self.patches[building.name]) for building in self.site.buildings)])
        self.rows = {one.name: slice(*ends[number : number + 2]) for number, one in enumerate(self.site.buildings)}
        self.blocks = [
            BlockLoads(conditions, building, block, self.patches[building.name])
            for building in self.site.buildings
            for block in building.blocks
        ]
        self.inside = np.zeros((ends[-1], 3))
        """The forces of a positive internal pressure."""
        for loads in self.blocks:
            self.inside[self.rows[loads.building.name]] += loads.inside()
        self.is_roof = np.concatenate([one.is_roof(self.patches[one.name]) for one in self.site.buildings])
        self.winds = [self._wind(direction) for direction in self.site.directions(conditions.wind.directions)]

    def _wind(self, direction: Array) -> WindForces:
        """A block that the wind meets at a slant takes the two winds square to its walls, resolved."""
        net, sides, twist, zones, least = np.zeros((5, *self.inside.shape))
        is_square_on = False
        gust = Gust(0.0)
        for loads in self.blocks:
            rows = self.rows[loads.building.name]
            for axis, share in loads.building.resolved(loads.block, direction):
                forces = loads.square_on(axis)
                net[rows] += share * forces.net
                twist[rows] += share * forces.twist
                # Suction does not reverse with the wind, so its shares are the squares, which add up to one.
                sides[rows] += share**2 * forces.sides
                zones[rows] += share**2 * forces.roofs["zones"]
                least[rows] += share**2 * forces.roofs["least"]
                is_square_on = is_square_on or share == 1
                gust = max(gust, forces.gust, key=lambda one: one.factor)
        carried = centred_forces(self.conditions, self.patches, direction, gust)
        label = self.frame.label(direction)
        roofs = {"zones": zones, "least": least}
        return WindForces(direction, label, is_square_on, gust.factor, net, sides, roofs, twist, carried)

    def _case(self, kind: str, detail: str, winds: tuple[WindForces, ...], share: float, forces: Array) -> LoadCase:
        direction = np.sum([wind.direction for wind in winds], axis=0) / len(winds) ** 0.5
        on_buildings = {name: forces[rows] for name, rows in self.rows.items()}
        carried = {name: share * np.sum([wind.carried[name] for wind in winds], axis=0) for name in winds[0].carried}
        name = f"{kind} {' '.join(wind.label for wind in winds)}{detail}"
        figures = {"gust_factor": max(wind.gust_factor for wind in winds)}
        return LoadCase(name, kind, direction, self.patches, on_buildings | carried, figures)

    def _roof(self, winds: tuple[WindForces, ...]) -> Array | float:
        """7-22's roof load in cases 2 to 4: area by area, the largest uplift of case 1."""
        if not self.conditions.edition.loads_roof_in_all_cases:
            return 0.0
        uplift = np.max([(wind.roofs["zones"] + self.inside) @ self.frame.up for wind in winds], axis=0)
        return np.outer(uplift * self.is_roof, self.frame.up)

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

    def cases(self) -> list[LoadCase]:
        cases = []
        if len(self.site.surfaces) > len(self.site.buildings):
            self.sheet.warn(
                "Signs and members on a building take its gust factor and no rooftop increase.",
                "Check them apart.",
                code="on-a-building",
                subject="ASCE 7",
            )
        for wind, roof, sign in product(self.winds, ("zones", "least"), SIGNS):
            forces = wind.net + wind.sides + wind.roofs[roof] + sign * self.inside
            cases.append(self._case("1", f", {SIGNS[sign]}GCpi, roof {roof}", (wind,), 1.0, forces))
        if self.site.model.ndm == 2:
            return cases
        square_on = [wind for wind in self.winds if wind.is_square_on]
        pairs = self._pairs(square_on)
        for wind, sign in product(square_on, SIGNS):
            forces = 0.75 * (wind.net + sign * wind.twist + self._roof((wind,)))
            cases.append(self._case("2", f", {SIGNS[sign]}e", (wind,), 0.75, forces))
        for pair in pairs:
            cases.append(self._case("3", "", pair, 0.75, 0.75 * (pair[0].net + pair[1].net) + self._roof(pair)))
        for pair, one, other in product(pairs, SIGNS, SIGNS):
            walls = pair[0].net + one * pair[0].twist + pair[1].net + other * pair[1].twist
            forces = 0.563 * walls + 0.75 * self._roof(pair)
            cases.append(self._case("4", f", {SIGNS[one]}e {SIGNS[other]}e", pair, 0.563, forces))
        return cases

    def minimum_cases(self) -> list[LoadCase]:
        pressure = self.conditions.minimum_pressure()
        cases = []
        for wind in self.winds if pressure else ():
            areas = {
                surface.name: self.site.silhouette(surface, self.patches[surface.name], wind.direction)
                for surface in self.site.surfaces
            }
            self.conditions.record_minimum(wind.direction, areas)
            forces = {name: pressure * area for name, area in areas.items()}
            figures = {"gust_factor": wind.gust_factor}
            cases.append(LoadCase(f"minimum {wind.label}", "minimum", wind.direction, self.patches, forces, figures))
        return cases

    def record_acceleration(self, sheet: Sheet) -> None:
        for loads in self.blocks:
            loads.record_acceleration(sheet)
