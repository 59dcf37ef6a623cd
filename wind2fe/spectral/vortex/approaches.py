"""The amplitude of one mode by each approach whose conditions it meets, with the steps."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from wind2fe.arrays import Array
from wind2fe.codes.en1991 import shedding as annex
from wind2fe.codes.en1991.conditions import clause
from wind2fe.codes.en1991.terrain import AIR_DENSITY, VISCOSITY, WindProfile
from wind2fe.loads.shedding import Approach, LockIn
from wind2fe.spectral.vortex import vickery_basu
from wind2fe.spectral.vortex.shafts import CIRCLES, CrossMode
from wind2fe.worksheet.formulas import Operand
from wind2fe.worksheet.steps import Sheet

BARE_STACK = 0.012 / (2 * math.pi)
"""Table F.2, as a damping ratio."""
DAMPINGS = np.geomspace(5e-4, 0.05, 41)
UNIFORM = 1.1
"""The largest width over the least. Beyond it, a shaft is tapered or stepped."""
SPEED_STEP = 1.01
FREE_END = 1.0
"""Widths. A crest within this of the shaft's top is at its tip."""


@dataclass(frozen=True)
class Shedding:
    """The wind and the constants that every mode is judged by."""

    mean_speed: Callable[[float], float]
    """The design wind, by height."""
    damping: float
    turbulence: Callable[[Array], Array] = WindProfile.of(1, "II").turbulence
    air_density: float = AIR_DENSITY
    strouhal: float | None = None
    lateral_coefficient: float | None = None
    years: float = 50.0
    approach: Approach | None = None

    def strouhal_of(self, mode: CrossMode) -> float | None:
        """None where Annex E lacks the section's constants, and they are not given."""
        if mode.section in CIRCLES:
            return self.strouhal or annex.CIRCLE_STROUHAL
        if mode.section == "square":
            return self.strouhal or annex.rectangle_strouhal(mode.depth_over_width)
        return self.strouhal if self.lateral_coefficient else None


@dataclass(frozen=True, eq=False)
class ModeAnalysis:
    wind: Shedding
    mode: CrossMode
    strouhal: float
    has_sign: bool

    @property
    def critical_speed(self) -> float:
        return self.mode.width * self.mode.frequency / self.strouhal

    @property
    def mean_speed(self) -> float:
        return self.wind.mean_speed(self.mode.height)

    @property
    def reynolds(self) -> float:
        return self.mode.width * self.critical_speed / VISCOSITY

    @property
    def can_lock_in(self) -> bool:
        return self.critical_speed <= annex.MARGIN * self.mean_speed

    @property
    def is_uniform(self) -> bool:
        return bool(self.mode.widths.max() <= UNIFORM * self.mode.widths.min())

    def left_out(self) -> dict[Approach, str]:
        """Each approach whose conditions are not met, with the reason."""
        mode = self.mode
        shaft = mode.shaft
        top = float(shaft.model.frame.height(shaft.points).max())
        is_square = mode.section == "square" and math.isclose(mode.depth_over_width, 1, rel_tol=0.01)
        is_cantilever = shaft.members.shaft.all() and len(mode.lobes) == 1 and mode.height > top - FREE_END * mode.width
        second = {
            "it is for a bare shaft, and this one carries a sign": self.has_sign,
            "it is for the first mode of a single cantilever": not is_cantilever,
            "it is for a shaft of one width": not self.is_uniform,
            "it has constants for circles and squares only": mode.section not in CIRCLES and not is_square,
        }
        third = {
            "it has constants for circles only": mode.section not in CIRCLES,
            "it is for tapered and stepped shafts, unless approach names it": self.is_uniform
            and self.wind.approach != "vickery-basu",
        }
        found: dict[Approach, dict[str, bool]] = {"approach-2": second, "vickery-basu": third}
        return {name: next(why for why in own if own[why]) for name, own in found.items() if any(own.values())}

    def lock_ins(self, sheet: Sheet) -> list[LockIn]:
        self.record(sheet)
        if not self.can_lock_in:
            return []
        left_out = self.left_out()
        ways = {"approach-1": self._first, "approach-2": self._second, "vickery-basu": self._by_vickery_and_basu}
        return [way(sheet.about(name)) for name, way in ways.items() if name not in left_out]

    def record(self, sheet: Sheet) -> None:
        mode = self.mode
        sheet.add("n", mode.frequency, "Hz", f"mode {mode.index + 1}", "frequency across the wind")
        sheet.add("D", mode.width, "mm", "geometry", "width b, where the mode moves the shaft most")
        is_given = bool(self.wind.strouhal)
        is_polygon = mode.section in CIRCLES[1:] and not is_given
        source = "input" if is_given else clause("Table E.1")
        sheet.add("St", self.strouhal, "", source, "Strouhal number (key: strouhal)", unconfirmed=is_polygon)
        sheet.add(
            "vcrit", self.critical_speed, "m/s", clause("(E.2)"), "critical speed of vortex shedding", "D * n / St"
        )
        if math.isfinite(self.mean_speed):
            sheet.add(
                "vm", self.mean_speed, "m/s", "the design wind", "mean speed there; lock-in needs vcrit ≤ 1.25 vm"
            )
        if self.can_lock_in:
            record_scruton(self.wind, mode, sheet)

    def _lock_in(
        self,
        approach: Approach,
        amplitude: Callable[[float], float],
        speed: float,
        sheet: Sheet,
        by_speed: tuple[Array, Array] | None = None,
    ) -> LockIn:
        mode = self.mode
        bandwidth = 0.3 if approach == "approach-1" else 0.15
        cycles = annex.shedding_cycles(mode.frequency, speed, self.mean_speed, bandwidth, self.wind.years)
        if math.isfinite(self.mean_speed):
            given = (
                Operand("T", annex.YEAR * self.wind.years, "s"),
                Operand("ε0", bandwidth),
                Operand("v", speed, "m/s"),
            )
            formula = "max(2 * T * n * ε0 * (v / (0.2 * vm))^2 * exp(-(v / (0.2 * vm))^2), 10000)"
            sheet.add("N", cycles, "", clause("(E.10)"), f"cycles in {self.wind.years:g} years", formula, *given)
        peak = amplitude(self.wind.damping)
        return LockIn(
            mode=mode.index,
            approach=approach,
            frequency=mode.frequency,
            direction=mode.direction,
            height=mode.height,
            width=mode.width,
            speed=speed,
            scruton=mode.scruton(self.wind.damping, self.wind.air_density),
            amplitude=peak,
            bandwidth=bandwidth,
            cycles=cycles,
            inertia=peak * mode.inertia,
            by_damping=(DAMPINGS, np.array([] if sheet.is_scrap else [amplitude(one) for one in DAMPINGS])),
            by_speed=by_speed,
        )

    def _first(self, sheet: Sheet) -> LockIn:
        mode = self.mode
        basic = self.wind.lateral_coefficient
        source = "input" if basic else clause("Table E.2")
        basic = basic or (annex.circle_lateral(self.reynolds) if mode.section in CIRCLES else annex.RECTANGLE_LATERAL)
        whole = float(mode.lengths @ np.abs(mode.shape))
        k = whole / (4 * math.pi * float(mode.lengths @ mode.shape**2))

        def settle(damping: float) -> tuple[float, float, float]:
            """ymax/b, Kw and clat. The correlation length grows with the amplitude, so they are repeated."""
            ratio = 0.0
            for _ in range(100):
                correlated, speed = self._correlated(ratio)
                kw = min(correlated / whole, 0.6)
                lateral = basic * annex.lateral_share(self.critical_speed / speed)
                before = ratio
                ratio = k * kw * lateral / (self.strouhal**2 * mode.scruton(damping, self.wind.air_density))
                if abs(ratio - before) <= 1e-9 * ratio:
                    break
            return ratio, kw, lateral

        ratio, kw, lateral = settle(self.wind.damping)
        sheet.add("Re", self.reynolds, "", clause("(E.5)"), "Reynolds number", "D * vcrit / [15e-6 m^2/s]")
        sheet.add("clat,0", basic, "", source, "basic lateral force coefficient (key: lateral_coefficient)")
        sheet.add("clat", lateral, "", clause("Table E.3"), "the same, reduced where vcrit is above 0.83 vm")
        sheet.add("K", k, "", clause("(E.9)"), "mode shape factor, by the mode's integrals")
        sheet.add("Lj", annex.correlation_length(ratio) * mode.width, "m", clause("Table E.4"), "correlation length")
        sheet.add("Kw", kw, "", clause("(E.8)"), "share of the mode within those lengths, at most 0.6")
        sheet.add("ymax", ratio * mode.width, "mm", clause("(E.7)"), "amplitude", "D * K * Kw * clat / (St^2 * Sc)")
        return self._lock_in("approach-1", lambda damping: settle(damping)[0] * mode.width, self.critical_speed, sheet)

    def _correlated(self, ratio: float) -> tuple[float, float]:
        """∫|Φ| over the correlation length at each crest; and the largest mean speed at the middle of one."""
        mode = self.mode
        total = 0.0
        speeds = []
        for lobe in mode.lobes:
            sizes = np.abs(mode.shape[lobe])
            length = annex.correlation_length(ratio * sizes[0]) * mode.width
            own = mode.lengths[lobe]
            within = np.clip(length - (own.cumsum() - own), 0, own)
            total += float(within @ sizes)
            heights = mode.shaft.model.frame.height(mode.points[lobe])
            speeds.append(self.wind.mean_speed(float(np.average(heights, weights=within))))
        return total, max(speeds)

    def _second(self, sheet: Sheet) -> LockIn:
        mode = self.mode
        density = self.wind.air_density
        constants = annex.circle_constants(self.reynolds) if mode.section in CIRCLES else annex.SQUARE_CONSTANTS
        height = float(mode.lengths.sum())

        def solve(damping: float) -> tuple[float, float, float]:
            mass_ratio = density * mode.width**2 / mode.equivalent_mass
            scruton = mode.scruton(damping, density)
            return annex.second_approach(scruton, mass_ratio, height / mode.width, self.strouhal, constants)

        c1, c2, ratio = solve(self.wind.damping)
        sheet.add("Cc", constants[0], "", clause("Table E.6"), "aerodynamic constant")
        sheet.add("Ka", constants[1], "", clause("Table E.6"), "negative damping, at its largest: in smooth flow")
        balance = mode.scruton(self.wind.damping, density) / (4 * math.pi * constants[1])
        meaning = "structural over negative damping; the amplitude falls tenfold as it passes 1"
        sheet.add("s", balance, "", clause("E.1.5.3"), meaning, "Sc / (4 * π * Ka)")
        sheet.add("c1", c1, "", clause("(E.16)"), "first constant", "0.4^2 / 2 * (1 - s)")
        formula = "ρ * D^2 / me * 0.4^2 / Ka * Cc^2 / St^4 * D / h"
        sheet.add("c2", c2, "", clause("(E.16)"), "second constant", formula, Operand("h", height, "m"))
        peak = annex.shedding_peak_factor(balance)
        sheet.add("kp", peak, "", clause("(E.17)"), "peak factor: √2 (1 + 1.2 arctan(0.75 s⁴))")
        formula = "kp * D * sqrt(c2 / (sqrt(c1^2 + c2) - c1))" if c1 < 0 else "kp * D * sqrt(c1 + sqrt(c1^2 + c2))"
        sheet.add("ymax", ratio * mode.width, "mm", clause("(E.13), (E.15)"), "amplitude", formula)
        return self._lock_in("approach-2", lambda damping: solve(damping)[2] * mode.width, self.critical_speed, sheet)

    def _by_vickery_and_basu(self, sheet: Sheet) -> LockIn:
        """Over speeds from well below the thinnest part's critical one, up to the design wind."""
        mode = self.mode
        wind = self.wind
        strouhal = wind.strouhal or vickery_basu.STROUHAL
        heights = mode.shaft.model.frame.height(mode.points)
        highest = min(self.mean_speed, 3 * mode.widths.max() * mode.frequency / strouhal)
        lowest = min(mode.widths.min() * mode.frequency / strouhal, highest) / 2
        speeds = np.geomspace(lowest, highest, math.ceil(math.log(highest / lowest, SPEED_STEP)) + 1)
        profile = np.ones(len(heights))
        if math.isfinite(self.mean_speed):
            profile = np.array([wind.mean_speed(float(height)) for height in heights]) / self.mean_speed
        strips = mode.points, mode.lengths, mode.widths, mode.shape
        flow = np.outer(speeds, profile), wind.turbulence(heights), wind.air_density, strouhal
        found = vickery_basu.excitation(*strips, (mode.frequency, mode.mass), *flow)
        amplitudes = found.amplitudes(wind.damping)
        worst = int(np.argmax(amplitudes))
        source = "Vickery and Basu; CICIND"
        sheet.add("U", speeds[worst], "m/s", source, f"mean speed of the largest amplitude, with St = {strouhal:g}")
        sheet.add(
            "SQ", found.force_spectrum[worst], "N²/Hz", source, "spectrum of the modal lift, by its double integral"
        )
        sheet.add("ζa", found.negative_damping[worst], "", source, "negative damping ratio, by its integral")
        sheet.add(
            "σy", found.deviations(wind.damping)[worst], "mm", source, "RMS amplitude, from the balance of energy"
        )
        sheet.add("kp", found.peak_factors(wind.damping)[worst], "", clause("(E.17)"), "peak factor")
        sheet.add("ymax", amplitudes[worst], "mm", source, "amplitude", "kp * σy")

        def amplitude(damping: float) -> float:
            return float(found.amplitudes(damping).max())

        return self._lock_in("vickery-basu", amplitude, float(speeds[worst]), sheet, (speeds, amplitudes))


def record_scruton(wind: Shedding, mode: CrossMode, sheet: Sheet) -> float:
    given = Operand("M", mode.mass, "kg"), Operand("lΦ", mode.mass / mode.equivalent_mass, "m")
    meaning = "equivalent mass: the modal mass, over the integral of Φ² along the bare shaft"
    sheet.add("me", mode.equivalent_mass, "kg/m", clause("(F.14)"), meaning, "M / lΦ", *given)
    source = "input" if "damping" in mode.shaft.model.stated else "Table F.2, bare stack (key: damping)"
    ratio = Operand("ζ", wind.damping)
    sheet.add("δs", 2 * math.pi * wind.damping, "", source, "structural decrement", "2 * π * ζ", ratio)
    sheet.add("ρ", wind.air_density, "kg/m^3", clause("4.5"), "air density")
    scruton = mode.scruton(wind.damping, wind.air_density)
    return sheet.add("Sc", scruton, "", clause("(E.4)"), "Scruton number", "2 * δs * me / (ρ * D^2)")
