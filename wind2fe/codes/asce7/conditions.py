"""One ASCE 7 wind at one site: velocity pressures and gust factors, each written to the sheet as it is found."""

from dataclasses import dataclass

import numpy as np

from wind2fe.arrays import Array, Mask
from wind2fe.codes.asce7 import pressure
from wind2fe.codes.asce7.editions import Edition
from wind2fe.codes.asce7.gust import RIGID_FROM, GustEffect, gust_effect
from wind2fe.codes.asce7.options import Asce7Options
from wind2fe.loads.site import Site
from wind2fe.loads.steps import Sheet

NEAR_THRESHOLD = 0.1
"""Of 1 Hz. No model knows its frequency better than this, so nearer to it both factors are shown."""


@dataclass(frozen=True)
class Gust:
    factor: float
    effect: GustEffect | None = None
    """None where no frequency is known."""
    frequency: float = np.inf
    is_flexible: bool = False
    """Whether `factor` is Gf."""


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

    def kzt(self, z: Array | float) -> Array:
        hill = self.wind.topography
        exposure = self.wind.exposure
        if hill and pressure.speeds_up(exposure, hill.height, hill.half_length):
            return pressure.kzt(np.maximum(z, 0), exposure, hill.feature, hill.height, hill.half_length, hill.distance)
        return np.asarray(self.wind.kzt or 1.0)

    def q(self, z: Array | float, kd: float = 0.85) -> Array:
        """Velocity pressure times Kd, as it enters the loads in every edition."""
        kd = self.wind.kd or kd
        return pressure.velocity_pressure(self.speed, self.kz(z), self.kzt(z), kd, self.ke, self.importance)

    def record(self) -> None:
        """The steps and doubts that hold for the whole site."""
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
                f"ASCE {edition.name} has no importance factor, so risk_category and hurricane have no effect: the "
                "speed must come from the map of the risk category."
            )
        if edition.has_ke:
            sheet.add("Ke", self.ke, "", edition.clause("ke"), "ground elevation factor")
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
        if hill := wind.topography:
            applies = pressure.speeds_up(wind.exposure, hill.height, hill.half_length)
            sheet.warn(
                f"Kzt is applied in every direction. Check that the {hill.feature} is isolated and the site high on it."
                if applies
                else f"The {hill.feature} is too low or gentle to speed up the wind ({edition.clause('kzt')}): Kzt = 1."
            )

    def record_q(self, sheet: Sheet, symbol: str, z: float, kd: float = 0.85) -> float:
        """The steps to the velocity pressure at a height. Returns `q`."""
        edition = self.edition
        kd = self.wind.kd or kd
        letter = symbol[1:]
        kz_symbol, kzt_symbol = ("Kz", "Kzt") if letter in "hz" else (f"Kz,{letter}", f"Kzt,{letter}")
        sheet.add("h" if letter == "h" else f"z{letter}".replace("zz", "z"), z, "m", "geometry", f"height of {symbol}")
        sheet.add(
            kz_symbol, self.kz(z), "", edition.clause("kz"), f"exposure coefficient, Exposure {self.wind.exposure}"
        )
        sheet.add(
            kzt_symbol, self.kzt(z), "", "input" if self.wind.kzt else edition.clause("kzt"), "topographic factor"
        )
        sheet.add("Kd", kd, "", "input" if self.wind.kd else edition.clause("kd"), "directionality factor")
        inside = edition.kd_in_velocity_pressure
        q = float(self.q(z, kd))
        meaning = "velocity pressure" + ("" if inside else ", without Kd, which multiplies each load")
        sheet.add(symbol, q if inside else q / kd, "Pa", edition.clause("pressure"), meaning)
        return q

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

    def gust(
        self,
        direction: Array,
        height: float,
        width: float,
        depth: float,
        z_bar: float | None = None,
        *,
        sheet: Sheet,
        part: Mask | None = None,
    ) -> Gust:
        """G or Gf for one direction, by the mode that governs it in the model, or in a `part` of the model."""
        wind = self.wind
        site = self.site
        clause = self.edition.clause
        if wind.gust_factor and not wind.frequency and site.mode(direction) is None:
            return Gust(sheet.add("G", wind.gust_factor, "", "input", "gust-effect factor"))
        frequency = self._frequency(direction, sheet, part)

        def effect_at(damping: float) -> GustEffect:
            sizes = height, width, depth
            return gust_effect(self.speed, wind.exposure, *sizes, frequency, damping, self.edition.name, z_bar)

        effect = effect_at(site.model.damping)
        is_flexible = frequency < RIGID_FROM
        is_near = abs(frequency / RIGID_FROM - 1) <= NEAR_THRESHOLD
        required = effect.flexible if is_flexible else effect.rigid
        if wind.gust_factor:
            if is_flexible and wind.gust_factor < required:
                sheet.warn(
                    f"For {sheet.scope} the structure is flexible ({frequency:.3g} Hz) and needs Gf = {required:.3f}. "
                    f"The given gust_factor of {wind.gust_factor:g} gives "
                    f"{1 - wind.gust_factor / required:.0%} less load."
                )
            return Gust(sheet.add("G", wind.gust_factor, "", "input", "gust-effect factor"), effect, frequency)
        sheet.use("frequency")
        if is_flexible:
            sheet.use("damping")
            site.warn_of_damping(sheet, effect_at(site.least_damping or site.model.damping).flexible / required)
        sheet.add("hG", height, "m", "geometry", "height h in the gust factor")
        sheet.add("B", width, "m", "geometry", "width across the wind")
        sheet.add("L", depth, "m", "geometry", "depth along the wind")
        sheet.add("z̄", effect.z_bar, "m", clause("rigid"), "equivalent height")
        sheet.add("Iz", effect.iz, "", clause("rigid"), "turbulence intensity")
        sheet.add("Lz", effect.lz, "m", clause("rigid"), "integral length scale")
        sheet.add("Q", effect.q, "", clause("rigid"), "background response")
        sheet.add(
            "G",
            effect.rigid,
            "",
            clause("rigid"),
            "gust-effect factor if rigid" + (" (not used)" if is_flexible else ""),
        )
        if is_flexible or is_near:
            self._record_resonance(sheet, effect, is_flexible)
        if is_near:
            sheet.warn(
                f"For {sheet.scope}, {frequency:.3f} Hz is within 10 % of the 1 Hz threshold: "
                f"G = {effect.rigid:.3f} if rigid, Gf = {effect.flexible:.3f} if flexible. "
                f"{'Gf' if is_flexible else 'G'} is used."
            )
        return Gust(required, effect, frequency, is_flexible)

    def _record_resonance(self, sheet: Sheet, effect: GustEffect, is_used: bool) -> None:
        clause = self.edition.clause("flexible")
        sheet.add("β", self.site.model.damping, "", "input", "damping ratio")
        sheet.add("V̄z", effect.mean_speed, "m/s", clause, "mean hourly speed at z̄")
        sheet.add("N1", effect.reduced_frequency, "", clause, "reduced frequency")
        sheet.add("Rn", effect.rn, "", clause, "wind spectrum")
        for symbol, value, size in (
            ("Rh", effect.rh, "height"),
            ("RB", effect.rb, "width"),
            ("RL", effect.rl, "depth"),
        ):
            sheet.add(symbol, value, "", clause, f"size function of the {size}")
        sheet.add("R", effect.r, "", clause, "resonant response")
        sheet.add("gR", effect.gr, "", clause, "peak factor for resonance")
        sheet.add(
            "Gf", effect.flexible, "", clause, "gust-effect factor if flexible" + ("" if is_used else " (not used)")
        )

    def _frequency(self, direction: Array, sheet: Sheet, part: Mask | None) -> float:
        site = self.site
        given = self.wind.frequency
        if given:
            mode = site.mode(direction, part)
            found = float(site.modes.frequencies[mode]) if site.modes and mode is not None else given
            if found < min(0.9 * given, RIGID_FROM) or found < RIGID_FROM <= given:
                sheet.warn(
                    f"For {sheet.scope} the model's own frequency, {found:.3g} Hz, is below the given {given:g} Hz."
                )
            return sheet.add("n1", given, "Hz", "input", "natural frequency")
        modes, mode = site.required_mode(direction, ", or give the wind a frequency or a gust_factor", part)
        frequency = float(modes.frequencies[mode])
        others = {site.mode(site.model.frame.direction(angle)) for angle in site.model.directions}
        lower = [index for index in range(mode) if index not in others and modes.frequencies[index] < RIGID_FROM]
        if lower and frequency >= RIGID_FROM and part is None:
            sheet.warn(
                f"For {sheet.scope} the structure counts as rigid by mode {mode + 1}, but mode {lower[0] + 1} "
                f"lies below 1 Hz ({modes.frequencies[lower[0]]:.3g} Hz). "
                "G does not cover its resonance; the spectral method does."
            )
        return sheet.add("n1", frequency, "Hz", f"mode {mode + 1}", "frequency of the governing mode")
