"""The ASCE 7 wind method: the choice between a building and another structure."""

from typing import ClassVar

from wind2fe.codes.asce7 import gust
from wind2fe.codes.asce7.buildings import BuildingLoads
from wind2fe.codes.asce7.conditions import Conditions
from wind2fe.codes.asce7.options import Asce7Options
from wind2fe.codes.asce7.options import Topography as Topography  # programs import it from here
from wind2fe.codes.asce7.signs import sign_cases
from wind2fe.loads import Basis, WindLoads, towers
from wind2fe.loads.site import Engine, Site
from wind2fe.worksheet.steps import Sheet


class Asce7(Asce7Options):
    """ASCE 7 wind on signs, members and buildings. `speed` is the edition's own 3-second gust at 10 m."""

    plain_kinds: ClassVar = ("A", "drag", "1")
    case_meanings: ClassVar = {
        "A": "the sign's force, at its centre",
        "B": "the same force, moved towards the named edge",
        "C": "oblique wind, strongest in the regions at the named edge",
        "in-plane": "wind along the sign's plane; on a V or a triangle, any wind that meets no face squarely",
        "drag": "the drag of each member",
        "1": "full pressures from one side, with an internal pressure (+GCpi) or suction (-GCpi), and the roof's "
        "suction by zones or at its least. Across a ridge, the windward slope has its suction or its pressure",
        "2": "75 % of the wall pressures, moved by the eccentricity: +e turns the building anticlockwise from above. "
        "In 7-22, with 75 % of the largest roof uplift of case 1",
        "3": "75 % of the wall pressures along both axes at once. In 7-22, each part of the roof takes its "
        "largest uplift of case 1 for the two winds",
        "4": "56.3 % of the wall pressures along both axes at once, each with its eccentricity. In 7-22, with 75 % of "
        "the roof uplift of case 3",
        "minimum": "the code's least pressure on all that the wind sees",
        **towers.CASE_MEANINGS,
    }

    @property
    def code(self) -> str:
        return f"ASCE {self.edition.name}"

    @property
    def site_in_words(self) -> str:
        words = f"Exposure {self.exposure}"
        if self.edition.has_importance:
            words += f", category {self.risk_category}"
        return f"{words}, on a {self.topography.feature}" if self.topography else words

    def mean_speed(self, height: float) -> float:
        return gust.mean_speed(height, self.speed, self.exposure, self.edition.name)

    def loads(self, site: Site, sheet: Sheet, engine: Engine) -> WindLoads:
        edition = self.edition
        conditions = Conditions(self, site, sheet, self.speed)
        conditions.record()
        basis = Basis("service" if edition.has_importance else "strength", "3 s", edition.strength_factor)
        speed = self.service_speed or self.speed * edition.service_factor**0.5
        source = "input" if self.service_speed else edition.clause("combinations")
        formula = "" if self.service_speed else f"V * sqrt({edition.service_factor:g})"
        sheet.add("Vserv", speed, "m/s", source, "service speed, for sway and acceleration", formula)
        sheet.use("service_speed")
        in_service = Conditions(self, site, Sheet(is_scrap=True), speed)
        if not site.building:
            cases = sign_cases(conditions)
            gentler = cases if speed == self.speed else sign_cases(in_service)
            return WindLoads(cases, basis, edition.combinations, [case for case in gentler if case.kind != "minimum"])
        design = BuildingLoads(conditions)
        cases = design.cases()
        service = design if speed == self.speed else BuildingLoads(in_service)
        service.record_acceleration(sheet)
        return WindLoads(
            [*cases, *design.minimum_cases()],
            basis,
            edition.combinations,
            cases if service is design else service.cases(),
        )
