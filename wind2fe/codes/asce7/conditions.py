"""One ASCE 7 wind at one site: its velocity pressures, each written to the sheet as it is found."""

from dataclasses import dataclass

import numpy as np

from wind2fe.arrays import Array
from wind2fe.codes.asce7 import pressure
from wind2fe.codes.asce7.editions import Edition
from wind2fe.codes.asce7.options import Asce7Options, Topography
from wind2fe.loads.site import Site
from wind2fe.worksheet.formulas import Operand
from wind2fe.worksheet.steps import Sheet


@dataclass(frozen=True)
class Conditions:
    wind: Asce7Options
    site: Site
    sheet: Sheet
    speed: float

    @property
    def edition(self) -> Edition:
        return self.wind.edition

    @property
    def importance(self) -> float:
        wind = self.wind
        return (
            pressure.importance(wind.risk_category, wind.speed, wind.hurricane) if self.edition.has_importance else 1.0
        )

    @property
    def ke(self) -> float:
        return pressure.ke(self.wind.elevation or 0.0)

    def kz(self, z: Array | float) -> Array:
        return pressure.kz(z, self.wind.exposure, self.edition.name, self.wind.lowest_height)

    @property
    def hill(self) -> Topography | None:
        """The feature that speeds up the wind, if there is one."""
        hill = self.wind.topography
        return hill if hill and pressure.speeds_up(self.wind.exposure, hill.height, hill.half_length) else None

    def kzt(self, z: Array | float) -> Array:
        exposure = self.wind.exposure
        if hill := self.hill:
            return pressure.kzt(np.maximum(z, 0), exposure, hill.feature, hill.height, hill.half_length, hill.distance)
        return np.asarray(self.wind.kzt or 1.0)

    def q(self, z: Array | float, kd: float = 0.85) -> Array:
        """Velocity pressure times Kd, as it enters the loads in every edition."""
        kd = self.wind.kd or kd
        return pressure.velocity_pressure(self.speed, self.kz(z), self.kzt(z), kd, self.ke, self.importance)

    def record(self) -> None:
        """The steps and findings that hold for the whole site."""
        wind = self.wind
        sheet = self.sheet
        edition = self.edition
        sheet.add("V", self.speed, "m/s", edition.clause("speed"), "basic wind speed: 3-second gust at 10 m")
        if edition.has_importance:
            sheet.use("risk_category")
            if self.importance != pressure.importance(wind.risk_category):
                sheet.use("hurricane")
            sheet.add(
                "I",
                self.importance,
                "",
                edition.clause("importance"),
                f"importance factor, category {wind.risk_category}",
            )
        elif wind.risk_category != "II" or wind.hurricane:
            sheet.use("risk_category", "hurricane")  # this warning says it better
            sheet.warn(
                f"ASCE {edition.name} has no importance factor, so risk_category and hurricane have no effect.",
                "Take the speed from the map of the risk category.",
                code="idle-key",
                subject="risk_category",
            )
        if edition.has_ke:
            elevation = Operand("ze", wind.elevation or 0.0, "m")
            formula = "exp(-[0.000119 1/m] * ze)"
            sheet.add("Ke", self.ke, "", edition.clause("ke"), "ground elevation factor", formula, elevation)
        terrain = edition.exposure(wind.exposure)
        sheet.add("α", terrain.alpha, "", edition.clause("terrain"), f"power law of Exposure {wind.exposure}")
        sheet.add("zg", terrain.zg, "m", edition.clause("terrain"), "gradient height")
        if edition.has_importance and wind.exposure == "B" and "lowest_height" not in wind.model_fields_set:
            meaning = "lowest height for Kz: Case 2 (key: lowest_height)"
            sheet.add("zlow", wind.lowest_height, "m", edition.clause("kz"), meaning)
        if self.site.model.gravity and not wind.combinations:
            sheet.add("γW", edition.strength_factor, "", edition.clause("combinations"), "wind factor at strength")
            meaning = "wind factor in service (key: combinations)"
            sheet.add(
                "γW,s",
                edition.service_factor,
                "",
                edition.clause("combinations"),
                meaning,
                unconfirmed=edition.has_importance,
            )
        if wind.topography and not self.hill:
            sheet.note(
                f"The {wind.topography.feature} is too low or gentle to speed up the wind ({edition.clause('kzt')}): "
                f"Kzt = 1.",
                "Check its height and half_length.",
                code="topography",
                subject="topography",
            )
        if wind.topography and self.hill:
            sheet.note(
                "Kzt is applied in every direction.",
                f"Check that the {wind.topography.feature} is isolated and the site high on it.",
                code="topography",
                subject="topography",
            )
            self._record_hill(self.hill)

    def _record_hill(self, hill: Topography) -> None:
        sheet = self.sheet
        clause = self.edition.clause("kzt")
        shape, mu, gamma = pressure.hill_constants(self.wind.exposure, hill.feature, hill.distance)
        height = Operand("H", hill.height, "m")
        length = max(hill.half_length, 2 * hill.height)
        given = Operand("L", hill.half_length, "m")
        sheet.add("Lh", length, "m", clause, f"half-length of the {hill.feature}", "max(L, 2 * H)", given, height)
        sheet.add("K1", shape * hill.height / length, "", clause, "factor for its shape", f"{shape:g} * H / Lh", height)
        k2 = max(1 - abs(hill.distance) / (mu * length), 0)
        place = Operand("x", abs(hill.distance), "m"), Operand("μ", mu)
        sheet.add("K2", k2, "", clause, "factor for the distance from its crest", "max(1 - x / (μ * Lh), 0)", *place)
        sheet.add("γ", gamma, "", clause, "decay of the speed-up with height")

    def record_q(self, sheet: Sheet, symbol: str, z: float, kd: float = 0.85) -> float:
        """The steps to the velocity pressure at a height. Returns `q`."""
        edition = self.edition
        letter = symbol[1:]
        suffix = "" if letter in "hz" else f",{letter}"
        height = letter if letter in "hz" else f"z{letter}"
        sheet.add(height, z, "m", "geometry", f"height of {symbol}")
        if z < self.wind.lowest_height:
            ratio = "zlow / zg"
        else:
            ratio = f"{height} / zg" if z < edition.exposure(self.wind.exposure).zg else "zg / zg"
        formula = f"{edition.kz_at_gradient:g} * ({ratio})^(2 / α)"
        lowest = Operand("zlow", self.wind.lowest_height, "m")
        meaning = f"exposure coefficient, Exposure {self.wind.exposure}"
        sheet.add(f"Kz{suffix}", self.kz(z), "", edition.clause("kz"), meaning, formula, lowest)
        formula = f"(1 + K1 * K2 * exp(-γ * {height} / Lh))^2" if self.hill else ""
        sheet.add(f"Kzt{suffix}", self.kzt(z), "", self.source("kzt"), "topographic factor", formula)
        sheet.add("Kd", self.wind.kd or kd, "", self.source("kd"), "directionality factor")
        q = float(self.q(z, kd))
        self.record_velocity_pressure(sheet, symbol, q, self.wind.kd or kd, suffix)
        return q

    def record_velocity_pressure(self, sheet: Sheet, symbol: str, q: float, kd: float, suffix: str = "") -> None:
        """From the sheet's Kz, Kzt and Kd. `q` includes Kd, although the edition's own may not."""
        edition = self.edition
        factors = ["[0.613 kg/m^3]", f"Kz{suffix}", f"Kzt{suffix}"]
        meaning = "velocity pressure"
        if edition.kd_in_velocity_pressure:
            factors.append("Kd")
        else:
            q /= kd
            meaning += ", without Kd, which multiplies each load"
        factors += ["Ke", "V^2"] if edition.has_ke else ["V^2", "I"] if edition.has_importance else ["V^2"]
        sheet.add(symbol, q, "Pa", edition.clause("pressure"), meaning, " * ".join(factors))

    def in_load(self, symbol: str) -> str:
        """A velocity pressure as it stands in the formula of a load."""
        return symbol if self.edition.kd_in_velocity_pressure else f"{symbol} * Kd"

    def source(self, key: str) -> str:
        return "input" if getattr(self.wind, key) else self.edition.clause(key)

    def minimum_pressure(self) -> float:
        given = self.wind.minimum_pressure
        edition = self.edition
        return self.sheet.add(
            "pmin",
            edition.minimum_pressure if given is None else given,
            "Pa",
            edition.clause("minimum") if given is None else "input",
            "minimum pressure on the projected area (key: minimum_pressure)",
            unconfirmed=given is None and edition.has_importance and not self.site.building,
        )

    def record_minimum(self, direction: Array, areas: dict[str, Array]) -> None:
        """`areas` are those in view, by surface."""
        area = Operand("A", sum(float(own.sum(axis=0) @ direction) for own in areas.values()), "m^2")
        if least := self.minimum_pressure():
            sheet = self.sheet.about(self.site.scope(direction))
            meaning = "shear of the minimum load, on all that the wind sees; from 7-10 on, a pitched roof counts half"
            sheet.add("Fmin", least * area.value, "N", self.edition.clause("minimum"), meaning, "pmin * A", area)
