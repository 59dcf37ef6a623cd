"""AASHTO's allowable-stress specification for the supports of highway signs, luminaires and traffic signals."""

from itertools import product
from typing import Annotated, ClassVar, Literal, get_args

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field

from wind2fe.arrays import Array
from wind2fe.errors import InputError, require_one_of
from wind2fe.loads import Forces, LoadCase, WindLoads
from wind2fe.loads.signs import met_plates, offset_forces
from wind2fe.loads.site import Engine, Site
from wind2fe.loads.strips import Factors, Strips, chained_means
from wind2fe.loads.wind import ServiceWind
from wind2fe.schema import Factor, Share, Usual
from wind2fe.schema.units import FOOT, MPH
from wind2fe.surfaces.members import MemberSet
from wind2fe.surfaces.patches import Patches, Surface
from wind2fe.surfaces.sign import Sign
from wind2fe.worksheet.formulas import Operand
from wind2fe.worksheet.steps import Sheet

Region = Literal["non-hurricane", "hurricane", "alaska"]
Support = Literal["overhead-sign", "roadside-sign", "luminaire", "traffic-signal"]
HURRICANE_SPEED = 45.0
DIAMOND_DRAG = 1.70
"""Of a square tube with the wind on its diagonal, on the width that it then shows."""
_YEARS = (100, 50, 25, 10)
_IR = {"non-hurricane": (1.15, 1, 0.87, 0.71), "hurricane": (1.15, 1, 0.77, 0.54), "alaska": (1.13, 1, 0.89, 0.76)}
_CV = {"non-hurricane": (1.07, 1, 0.93, 0.84), "hurricane": (1.07, 1, 0.88, 0.74), "alaska": (1.06, 1, 0.94, 0.87)}
_KZ = {
    5: 0.87, 7.5: 0.94, 10: 1.00, 12.5: 1.05, 15: 1.09, 17.5: 1.13, 20: 1.16, 22.5: 1.19, 25: 1.21, 27.5: 1.24,
    30: 1.26, 35: 1.30, 40: 1.34, 45: 1.37, 50: 1.40, 55: 1.43, 60: 1.46, 70: 1.51, 80: 1.55, 90: 1.59, 100: 1.63,
}  # fmt: skip


def _row(recurrence: int) -> int:
    require_one_of("recurrence", recurrence, _YEARS)
    return _YEARS.index(recurrence)


def _column(region: Region, speed: float) -> Region:
    require_one_of("region", region, _IR)
    return "non-hurricane" if region == "hurricane" and speed <= HURRICANE_SPEED else region


def importance(recurrence: int, speed: float, region: Region = "non-hurricane") -> float:
    """Ir (Table 3.8.3-1). In a hurricane region it is raised so that Pz is no less than at 45 m/s elsewhere.

    Args:
        recurrence: 10, 25, 50 or 100 years.
        speed: V, the basic wind speed, in m/s.
        region: "non-hurricane", "hurricane" or "alaska".
    """
    row = _row(recurrence)
    column = _column(region, speed)
    floor = _IR["non-hurricane"][row] * (HURRICANE_SPEED / speed) ** 2 if column == "hurricane" else 0.0
    return float(max(_IR[column][row], floor))


def velocity_conversion(recurrence: int, speed: float, region: Region = "non-hurricane") -> float:
    """Cv (Table 3.8.3-3).

    Args:
        recurrence: 10, 25, 50 or 100 years.
        speed: V, the basic wind speed, in m/s.
        region: "non-hurricane", "hurricane" or "alaska".
    """
    return float(_CV[_column(region, speed)][_row(recurrence)])


def design_life(support: Support, height: float = np.inf, relaxed: bool = False) -> int:
    """In years (Table 3.8.3-2).

    Args:
        support: "overhead-sign", "roadside-sign", "luminaire" or "traffic-signal".
        height: Of the structure, in m.
        relaxed: Whether to take the shorter life that the owner may approve.
    """
    require_one_of("support", support, get_args(Support))
    if support == "roadside-sign":
        return 10
    return 25 if relaxed and (support == "traffic-signal" or (support == "luminaire" and height < 15)) else 50


def kz(z: ArrayLike) -> Array:
    """The height factor: Table 3.8.4-1, interpolated; above its 100 m, the power law that it tabulates.

    Args:
        z: Height above the ground, in m.
    """
    z = np.asarray(z, dtype=float)
    return np.asarray(np.interp(z, list(_KZ), list(_KZ.values())) * np.maximum(z / 100, 1) ** (2 / 9.5))


def panel_drag(aspect: float) -> float:
    """Cd of a sign panel (Table 3.8.6-1).

    Args:
        aspect: The ratio of its sides, either way up.
    """
    return float(np.interp(max(aspect, 1 / aspect), (1, 2, 5, 10, 15), (1.12, 1.19, 1.20, 1.23, 1.30)))


def member_drag(flow: float, shape: str = "round") -> float:
    """Cd of a member (Table 3.8.6-1). Polygons and squares have sharp corners.

    Args:
        flow: Cv V d, in m²/s, where d is the width.
        shape: "round", "16-sided", "12-sided", "octagonal", "flat" or "square".
    """
    us_flow = flow / (MPH * FOOT)
    regimes = {
        "round": (1.10, 9.69 / flow**1.3, 0.45),
        "16-sided": (1.10, 1.37 - us_flow / 145, 0.83),
        "12-sided": (1.20, 10.8 / us_flow**0.6, 0.79),
        "octagonal": (1.20,) * 3,
        "flat": (1.70,) * 3,
        "square": (2.0,) * 3,
    }
    if shape not in regimes:
        raise InputError(f"member_drag: AASHTO gives no drag for {shape} members. Give it yourself.")
    return float(regimes[shape][0 if flow <= 5.33 else 1 if flow < 10.66 else 2])


def pressure(speed: float, kz: ArrayLike, drag: ArrayLike, importance: float = 1.0, gust_factor: float = 1.14) -> Array:
    """Pz = 0.613 Kz G V² Ir Cd, in Pa (3.8.3).

    Args:
        speed: V, the basic wind speed, in m/s.
        kz: The height factor.
        drag: Cd.
        importance: Ir.
        gust_factor: G.
    """
    return np.asarray(0.613 * np.multiply(kz, drag) * gust_factor * speed**2 * importance)


class Aashto(ServiceWind):
    """AASHTO wind on signs, poles and attachments. `speed` is the 50-year 3-second gust at 10 m."""

    conditional_keys: ClassVar = ("region", "drag", "member_drag", "cases", "eccentricity")
    plain_kinds: ClassVar = ("basic",)
    case_meanings: ClassVar = {
        "basic": "the basic load, on the centre of each sign and member",
        "1": "the first pair of shares of the basic load, along the wind and across it, with the named offset",
        "2": "the second pair of shares",
    }
    labels: ClassVar = {"recurrence": "recurrence interval, years", "cases": "normal and transverse shares"}

    method: Literal["aashto-lts"] = "aashto-lts"
    recurrence: Literal[10, 25, 50, 100] | None = None
    """Years. Default: the design life of `support`."""
    support: Support = "overhead-sign"
    region: Region = "non-hurricane"
    gust_factor: Annotated[Factor, Field(ge=1.14), Usual(0.5, 3)] = 1.14
    drag: Annotated[Factor, Usual(0.2, 4)] | None = None
    """Of sign panels. Default: by their proportions. A variable-message sign takes 1.7."""
    member_drag: Annotated[Factor, Usual(0.2, 4)] | None = None
    cases: tuple[tuple[Share, Share], ...] = ((1.0, 0.2), (0.6, 0.3))
    """The normal and transverse shares of the basic load that act together."""
    eccentricity: Share = 0.15
    """Of the force on a concentric sign, as a share of its width."""

    @property
    def years(self) -> int:
        return self.recurrence or design_life(self.support)

    @property
    def code(self) -> str:
        return "AASHTO LTS"

    @property
    def site_in_words(self) -> str:
        return f"{self.region}, {self.years} years"

    def mean_speed(self, height: float) -> float:
        return float(self.speed * velocity_conversion(self.years, self.speed, self.region) * kz(height) ** 0.5 / 1.52)

    def loads(self, site: Site, sheet: Sheet, engine: Engine) -> WindLoads:
        if site.building:
            raise InputError('method: aashto-lts covers signs, luminaires and signals, not a building. Use "asce7-22".')
        self._record(site, sheet)
        site.warn_if_porous(sheet, "AASHTO")
        patches = site.cut()
        cases = []
        for direction in site.directions(self.directions):
            areas = {surface.name: site.in_view(surface, patches[surface.name], direction) for surface in site.surfaces}
            is_flat = all(sign.is_flat and not sign.given.along(direction) for sign in site.signs)
            edge_on = site.has_signs_only and is_flat and site.kind_of(direction) != "A"
            if (edge_on and not self.directions) or not site.is_exposed(areas, direction, sheet):
                continue  # the transverse share stands for wind along a sign's plane
            site.warn_if_flexible(direction, sheet, "AASHTO's gust factor")
            own = sheet.about(site.scope(direction))
            basic = {
                s.name: self._forces(site, s, patches[s.name], direction, own.about(s.name)) for s in site.surfaces
            }
            cases += self._cases(site, patches, direction, basic, own)
        return WindLoads(cases, self.basis("3 s"))

    def _record(self, site: Site, sheet: Sheet) -> None:
        sheet.add("V", self.speed, "m/s", "AASHTO LTS 3.8.3", "basic wind speed: 50-year 3-second gust at 10 m")
        if importance(self.years, self.speed, self.region) != importance(self.years, self.speed):
            sheet.use("region")
        meaning = f"for {self.years} years, {self.region}"
        sheet.add(
            "Ir",
            importance(self.years, self.speed, self.region),
            "",
            "AASHTO LTS Table 3.8.3-1",
            f"importance factor {meaning}",
        )
        sheet.add(
            "Cv",
            velocity_conversion(self.years, self.speed, self.region),
            "",
            "AASHTO LTS Table 3.8.3-3",
            f"speed conversion {meaning}",
        )
        sheet.add("G", self.gust_factor, "", "AASHTO LTS 3.8.5", "gust effect factor")
        if self.years < (life := design_life(self.support)):
            allowed = self.years >= design_life(self.support, site.model.height, relaxed=True)
            sheet.warn(
                f"{self.years} years is less than the {life}-year design life for {self.support} (Table 3.8.3-2).",
                "Obtain the owner's approval." if allowed else f"Set years = {life}.",
                code="short-design-life",
                subject="years",
            )
        if site.model.height > max(_KZ):
            sheet.note(
                "AASHTO's Kz table ends at 100 m; above that its power law is extended.",
                "Compare with ASCE 7, which reaches higher.",
                code="beyond-table",
                subject="Kz",
            )

    def _forces(self, site: Site, surface: Surface, patches: Patches, direction: Array, sheet: Sheet) -> Array:
        areas = site.in_view(surface, patches, direction)
        heights = site.model.frame.height(patches.centres)
        drag = np.ones(len(patches))
        source = "input"
        unconfirmed = False
        if isinstance(surface, Sign):
            sheet.use("drag")
            plates = surface.plates
            heights = np.array([plate.top - plate.height / 2 for plate in plates])[patches.part]
            given = surface.given.along(direction) or self.drag
            for met in met_plates(site, surface, patches, direction):
                drag[met.areas.any(axis=1)] = given or max(panel_drag(each.width / each.height) for each in met.shapes)
            source = "input" if given else "AASHTO LTS Table 3.8.6-1"
            if not 1 / 15 <= plates[0].width / plates[0].height <= 15 and not self.drag:
                sheet.note(
                    f'"{surface.name}" is more slender than AASHTO\'s table; its last Cd, 1.30, is used.',
                    "Give drag to use your own.",
                    code="beyond-table",
                    subject=surface.name,
                )
        elif isinstance(surface, MemberSet):
            flows = velocity_conversion(self.years, self.speed, self.region) * self.speed * surface.widths
            each = [
                self.member_drag or member_drag(flow, shape) for flow, shape in zip(flows, surface.shapes, strict=True)
            ]
            drag = np.array(each)[patches.part]
            source = "input" if self.member_drag else "AASHTO LTS Table 3.8.6-1"
            turns = surface.turn_to(direction)[patches.part]
            sheet.use("member_drag")
            if not self.member_drag:
                sheet.use("shape", of=surface.name)
                drag += (DIAMOND_DRAG - drag) * turns
                unconfirmed = "16-sided" in surface.shapes or bool(turns.max() > 1e-6)
            if surface.tower:  # AASHTO has no coefficient for a whole tower
                raise InputError(f'form: aashto-lts does not cover the trussed tower "{surface.name}". Use "lattice".')
        pressures = pressure(
            self.speed, kz(heights), drag, importance(self.years, self.speed, self.region), self.gust_factor
        )
        if (shown := np.linalg.norm(areas, axis=1)).any():
            mean_kz, mean_drag = chained_means(shown, kz(heights), drag)
            mean = ", mean of the strips" if isinstance(surface, MemberSet) else ""
            sheet.add("z", np.average(heights, weights=shown), "m", "geometry", "height of the centre of the area")
            sheet.add("Kz", mean_kz, "", "AASHTO LTS Table 3.8.4-1", f"height factor{mean}")
            sheet.add("Cd", mean_drag, "", source, f"drag coefficient{mean}", unconfirmed=unconfirmed)
            formula = "[0.613 kg/m^3] * Kz * G * V^2 * Ir * Cd"
            sheet.add("Pz", np.average(pressures, weights=shown), "Pa", "AASHTO LTS 3.8.3", "design pressure", formula)
            sheet.add("A", shown.sum(), "m^2", "geometry", "exposed projected area")
            sheet.add("F", pressures @ shown, "N", "AASHTO LTS 3.8.3", "basic load", "Pz * A")
            if isinstance(surface, MemberSet):
                beside: Factors = {"Kz": ("", kz(heights)), "Cd": ("", drag)}
                Strips.of(surface, patches, heights, shown).tabulate(sheet, {"Pz": ("Pa", pressures)}, beside)
        return np.asarray(areas * pressures[:, None])

    def _cases(
        self, site: Site, patches: dict[str, Patches], direction: Array, basic: Forces, sheet: Sheet
    ) -> list[LoadCase]:
        frame = site.model.frame
        figures = {"gust_factor": self.gust_factor}
        left, label = frame.across(direction), frame.label(direction)
        cases = [LoadCase(f"basic {label}", "basic", direction, patches, basic, figures)]
        if site.model.ndm == 2:
            sheet.note(
                "A 2D model takes AASHTO's basic load only.",
                "Check the transverse load and torsion in 3D.",
                code="plane-model",
                subject="load cases",
            )
            return cases
        sheet.use("cases")
        offsets = {}
        for sign in site.signs:
            for met in (met for met in met_plates(site, sign, patches[sign.name], direction) if met.edges):
                plate = met.plate
                sheet.use("eccentricity")
                if abs((plate.centre - frame.origin) @ left) < self.eccentricity * plate.width:
                    meaning = "offset of the force on a concentric sign (key: eccentricity)"
                    offsets[sign.name] = sheet.add(
                        "e",
                        self.eccentricity * met.width_in_the_wind,
                        "m",
                        "AASHTO LTS 3.9.4.2",
                        meaning,
                        f"{self.eccentricity!r} * B",
                        Operand("B", met.width_in_the_wind, "m"),
                        unconfirmed=self._assumed("eccentricity"),
                    )
        for number, (normal, transverse) in enumerate(self.cases, start=1):
            for symbol, share, what in ((f"n{number}", normal, "normal"), (f"t{number}", transverse, "transverse")):
                meaning = f"{what} share of the basic load in case {number} (key: cases)"
                sheet.add(f"k,{symbol}", share, "", "AASHTO LTS 3.9.3", meaning, unconfirmed=self._assumed("cases"))
            for side, edge in product((1, -1) if transverse else (0,), (1, -1) if any(offsets.values()) else (0,)):
                moved = offset_forces(site, cases[0], offsets, edge)
                forces = {
                    name: normal * moved[name] + side * transverse * np.outer(load @ direction, left)
                    for name, load in basic.items()
                }
                details = [
                    f", {word} {frame.label(sense * left)}"
                    for word, sense in (("across", side), ("offset", edge))
                    if sense
                ]
                cases.append(
                    LoadCase(f"{number} {label}{''.join(details)}", str(number), direction, patches, forces, figures)
                )
        return cases

    def _assumed(self, key: str) -> bool:
        return key not in self.model_fields_set
