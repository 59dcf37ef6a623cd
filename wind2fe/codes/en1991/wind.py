"""The Eurocode wind method: the choice between a building and another structure, and EN 1990's combinations."""

from dataclasses import replace
from typing import ClassVar

from wind2fe.codes.en1991.buildings import building_cases
from wind2fe.codes.en1991.conditions import Conditions, record_site
from wind2fe.codes.en1991.dynamics import record_acceleration
from wind2fe.codes.en1991.open_structures import open_cases
from wind2fe.codes.en1991.options import En1991Options
from wind2fe.loads import Basis, Combination, WindLoads, towers
from wind2fe.loads.site import Engine, Site
from wind2fe.worksheet.steps import Sheet

WIND_FACTOR = 1.5
COMBINATIONS = (
    Combination(dead=1.35, live=1.5),
    Combination(dead=1.35, roof_live=1.5),
    Combination(dead=1.35, live=1.05, wind=1.5),
    Combination(dead=1.35, live=1.5, wind=0.9),
    Combination(dead=1.35, wind=1.5),
    Combination(dead=1, wind=1.5),
    Combination(dead=0.9, wind=1.5),
    Combination(limit="service", dead=1, wind=1),
    Combination(limit="service", dead=1, live=0.7, wind=1),
    Combination(limit="service", dead=1, live=1, wind=0.6),
)
"""EN 1990, Annex A1: Eq. 6.10, overturning, and the characteristic ones. The frequent one lies within those."""


class En1991(En1991Options):
    """EN 1991-1-4 wind on signs, members and buildings. `speed` is vb,0: a 10-minute mean at 10 m, not a gust."""

    plain_kinds: ClassVar = ("A", "drag", "full")
    case_meanings: ClassVar = {
        "A": "the sign's force, at its centre",
        "B": "the same force, moved towards the named edge; on a sign that is a wall, its zones from that edge",
        "in-plane": "wind along the sign's plane; on a V or a triangle, any wind that meets no face squarely",
        "drag": "the drag of each member",
        "full": "full pressures from one side, with an internal pressure, and the suction (-) or the "
        "pressure (+) on zone I of a flat roof or on each slope of a pitched one",
        "torsion": "walls and parapets, with a windward pressure that falls to nothing at one edge: +e turns the "
        "building anticlockwise from above",
        **towers.CASE_MEANINGS,
    }

    @property
    def code(self) -> str:
        return "EN 1991-1-4"

    def loads(self, site: Site, sheet: Sheet, engine: Engine) -> WindLoads:
        record_site(self, site, sheet)
        record_combinations(self.combinations, site, sheet)
        find_cases = building_cases if site.building else open_cases
        design = Conditions(self, site, sheet, self.profile)
        cases, sways = find_cases(design)
        service = design
        service_cases = None
        if self.service_speed:
            sheet.add("vb,serv", self.service_speed, "m/s", "input", "basic speed for sway and acceleration")
            service = replace(design, profile=replace(design.profile, speed=self.service_speed))
            service_cases, sways = find_cases(replace(service, sheet=Sheet(is_scrap=True)))
        for scope, sway in sways:
            record_acceleration(service.about(scope), sway)
        return WindLoads(cases, Basis("service", "10 min", WIND_FACTOR), COMBINATIONS, service_cases)


def record_combinations(given: tuple[Combination, ...], site: Site, sheet: Sheet) -> None:
    if not given and (site.model.gravity or site.model.sections):
        meaning = "factor on the wind; the others are those of offices and homes (key: combinations)"
        sheet.add("γQ", WIND_FACTOR, "", "EN 1990 Annex A1", meaning, unconfirmed=True)
    if site.model.sections:
        sheet.note(
            "Two codes are mixed: the loads and combinations are the Eurocode's, and the steel checks are AISC 360's.",
            "Where EN 1993 governs, check the members to it.",
            code="mixed-codes",
            subject="steel checks",
        )
