"""One Eurocode wind at one site: its speeds and pressures, each written to the sheet as it is found."""

from dataclasses import dataclass

from wind2fe.codes.en1991.options import En1991Options, EurocodeSite
from wind2fe.codes.en1991.terrain import HIGHEST, WindProfile
from wind2fe.errors import InputError
from wind2fe.loads.site import Site
from wind2fe.worksheet.formulas import Operand
from wind2fe.worksheet.steps import Sheet


def clause(number: str) -> str:
    return f"EN 1991-1-4 {number}"


@dataclass(frozen=True)
class Conditions:
    wind: En1991Options
    site: Site
    sheet: Sheet
    profile: WindProfile

    def about(self, scope: str) -> "Conditions":
        return Conditions(self.wind, self.site, self.sheet.about(scope), self.profile) if scope else self

    def source(self, key: str, number: str) -> str:
        """Of a value that a key may replace; which then counts as used."""
        self.sheet.use(key)
        return "input" if key in self.wind.changed_keys() else clause(number)

    def record_pressure(self, height: float, what: str = "") -> float:
        """qp, with the steps from the reference height to it."""
        self.sheet.add("ze", height, "m", "geometry", f"reference height{what}")
        record_flow(self.profile, self.sheet, "ze", height)
        formula = f"(1 + {self.profile.gust_multiplier!r} * Iv) * ρ / 2 * vm^2".replace(".0 ", " ")
        pressure = self.profile.peak_pressure(height)
        return self.sheet.add("qp", pressure, "Pa", clause("(4.8)"), "peak velocity pressure", formula)


def record_site(wind: EurocodeSite, site: Site, sheet: Sheet) -> None:
    """The steps that hold for the whole site."""
    top = max(
        [
            site.model.height,
            *(building.height for building in site.buildings),
            *(plate.top for sign in site.signs for plate in sign.plates),
        ]
    )
    if top > HIGHEST + 1e-6:
        raise InputError(
            f"method: EN 1991-1-4 ends at a height of 200 m, and this structure is {top:.4g} m tall. "
            "Use the spectral method."
        )
    profile = wind.profile

    def add(symbol: str, value: float, kind: str, key: str, number: str, meaning: str, formula: str = "") -> None:
        is_given = key in wind.changed_keys()
        sheet.add(symbol, value, kind, "input" if is_given else clause(number), meaning, "" if is_given else formula)

    sheet.add("vb,0", wind.speed, "m/s", "input", "fundamental wind speed: a 10-minute mean at 10 m, not a gust")
    add("cdir", wind.direction_factor, "", "direction_factor", "4.2", "direction factor")
    add("cseason", wind.season_factor, "", "season_factor", "4.2", "season factor")
    factors = "cdir * cseason"
    if wind.return_period != 50:
        sheet.use("probability_shape", "probability_exponent")
        given = Operand("K", wind.probability_shape), Operand("n", wind.probability_exponent)
        given_with_p = *given, Operand("p", 1 / wind.return_period)
        formula = "((1 - K * ln(-ln(1 - p))) / (1 - K * ln(-ln(0.98))))^n"
        sheet.add("cprob", wind.probability_factor, "", clause("(4.2)"), "probability factor", formula, *given_with_p)
        factors += " * cprob"
    sheet.add("vb", profile.speed, "m/s", clause("(4.1)"), "basic wind speed", f"{factors} * vb,0")
    add("z0", profile.z0, "m", "z0", "Table 4.1", "roughness length")
    add("zmin", profile.z_min, "m", "lowest_height", "Table 4.1", "lowest height")
    add("kr", profile.kr, "", "terrain_factor", "(4.5)", "terrain factor", "0.19 * (z0 / [0.05 m])^0.07")
    add("kI", profile.turbulence_factor, "", "turbulence_factor", "4.4", "turbulence factor")
    add("ρ", profile.air_density, "kg/m^3", "air_density", "4.5", "air density")
    if hill := wind.orography:
        sizes = Operand("H", hill.height, "m"), Operand("Lu", hill.upwind, "m")
        slope = sheet.add("Φ", hill.height / hill.upwind, "", clause("A.3"), "upwind slope", "H / Lu", *sizes)
        meaning = "effective length; co = 1 + 2 s min(Φ, 0.3), with s from x and z by Eqs. A.4 to A.13"
        sheet.add("Le", hill.height / min(slope, 0.3), "m", clause("Table A.2"), meaning, "H / min(Φ, 0.3)", *sizes)
    if wind.orography and float(profile.co(0.0)) == 1:
        sheet.warn(
            "orography has no effect: its slope is under 5 %, or the site is beyond its reach.",
            "Check its sizes, or remove it.",
            code="idle-key",
            subject="orography",
        )


def record_flow(profile: WindProfile, sheet: Sheet, symbol: str, height: float, s: str = "") -> None:
    """vm and Iv at the height that `symbol` names. `s` is added to their symbols."""
    logarithm = f"ln(max({symbol}, zmin) / z0)"
    where = f"at {symbol}"
    sheet.add(f"co{s}", profile.co(height), "", clause("4.3.3, A.3"), f"orography factor {where}")
    cr = profile.roughness_factor(height)
    sheet.add(f"cr{s}", cr, "", clause("(4.4)"), f"roughness factor {where}", f"kr * {logarithm}")
    speed = profile.mean_speed(height)
    given = Operand("vb", profile.speed, "m/s")
    sheet.add(f"vm{s}", speed, "m/s", clause("(4.3)"), f"mean speed {where}", f"cr{s} * co{s} * vb", given)
    turbulence = profile.turbulence(height)
    sheet.add(f"Iv{s}", turbulence, "", clause("(4.7)"), f"turbulence intensity {where}", f"kI / (co{s} * {logarithm})")
