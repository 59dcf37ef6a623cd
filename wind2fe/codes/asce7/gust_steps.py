"""The gust-effect factor of a structure for one direction, with its steps and findings."""

from dataclasses import dataclass

import numpy as np

from wind2fe.arrays import Array, Mask
from wind2fe.codes.asce7.conditions import Conditions
from wind2fe.codes.asce7.gust import PEAK, RIGID_FROM, GustEffect, gust_effect
from wind2fe.worksheet.formulas import Operand
from wind2fe.worksheet.steps import Sheet

NEAR_THRESHOLD = 0.1
"""Of 1 Hz. No model knows its frequency better than this, so nearer to it both factors are shown."""
NOTABLE_GAIN = 1.05
"""Gf over G. Above this, a rigid structure near 1 Hz gets a warning, as it may really be flexible."""
PEAKS = Operand("gQ", PEAK), Operand("gv", PEAK)


@dataclass(frozen=True)
class Body:
    """The sizes that a gust meets, in m."""

    height: float
    width: float
    depth: float
    sign: tuple[float, float] | None = None
    """Of a sign: the height of its top, and its own height."""

    @property
    def z_bar(self) -> float:
        if self.sign:
            top, own = self.sign
            return max(top - own / 2, 0.6 * top)
        return 0.6 * self.height


@dataclass(frozen=True)
class Gust:
    factor: float
    effect: GustEffect | None = None
    """None where no frequency is known."""
    frequency: float = np.inf
    is_flexible: bool = False
    """Whether `factor` is Gf."""
    body: Body | None = None

    @property
    def operand(self) -> Operand:
        return Operand("Gf" if self.is_flexible else "G", self.factor)


def find_gust(conditions: Conditions, direction: Array, body: Body, sheet: Sheet, part: Mask | None = None) -> Gust:
    """G or Gf, by the mode that governs the direction in the model, or in a `part` of the model."""
    wind = conditions.wind
    site = conditions.site
    if wind.gust_factor and not wind.frequency and site.mode(direction) is None:
        return Gust(sheet.add("G", wind.gust_factor, "", "input", "gust-effect factor"))
    frequency = _frequency(conditions, direction, sheet, part)

    def effect_at(damping: float) -> GustEffect:
        sizes = body.height, body.width, body.depth
        return gust_effect(conditions.speed, wind.exposure, *sizes, frequency, damping, wind.edition.name, body.z_bar)

    effect = effect_at(site.model.damping)
    is_flexible = frequency < RIGID_FROM
    is_near = abs(frequency / RIGID_FROM - 1) <= NEAR_THRESHOLD
    required = effect.flexible if is_flexible else effect.rigid
    if wind.gust_factor:
        if is_flexible and wind.gust_factor < required:
            sheet.warn(
                f"For {sheet.scope} the structure is flexible ({frequency:.3g} Hz) and needs Gf = {required:.3f}. "
                f"The given gust_factor of {wind.gust_factor:g} gives {1 - wind.gust_factor / required:.0%} less load.",
                "Remove gust_factor, or raise it.",
                code="given-factor-low",
                subject="gust_factor",
                severity=required / wind.gust_factor,
            )
        return Gust(sheet.add("G", wind.gust_factor, "", "input", "gust-effect factor"), effect, frequency, body=body)
    sheet.use("frequency")
    if is_flexible:
        sheet.use("damping")
        site.warn_of_damping(sheet, effect_at(site.least_damping or site.model.damping).flexible / required)
    _record_background(conditions, sheet, body, effect, is_used=not is_flexible)
    if is_flexible or is_near:
        _record_resonance(conditions, sheet, body, effect, frequency, is_used=is_flexible)
    if is_near:
        _tell_of_threshold(sheet, effect, frequency)
    return Gust(required, effect, frequency, is_flexible, body)


def _record_background(conditions: Conditions, sheet: Sheet, body: Body, effect: GustEffect, is_used: bool) -> None:
    clause = conditions.edition.clause("rigid")
    terrain = conditions.edition.exposure(conditions.wind.exposure)
    sheet.add("hG", body.height, "m", "geometry", "height h in the gust factor")
    sheet.add("B", body.width, "m", "geometry", "width across the wind")
    sheet.add("L", body.depth, "m", "geometry", "depth along the wind")
    given = [Operand("zmin", terrain.z_min, "m")]
    formula = "max(0.6 * hG, zmin)"
    if body.sign:
        given += [Operand("h", body.sign[0], "m"), Operand("s", body.sign[1], "m")]
        formula = "max(h - s / 2, 0.6 * h, zmin)"
    sheet.add("z̄", effect.z_bar, "m", clause, "equivalent height", formula, *given)
    sheet.add("Iz", effect.iz, "", clause, "turbulence intensity", "c * ([10 m] / z̄)^(1 / 6)", Operand("c", terrain.c))
    scale = Operand("ℓ", terrain.ell, "m"), Operand("ε̄", terrain.epsilon_bar)
    sheet.add("Lz", effect.lz, "m", clause, "integral length scale", "ℓ * (z̄ / [10 m])^ε̄", *scale)
    sheet.add("Q", effect.q, "", clause, "background response", "sqrt(1 / (1 + 0.63 * ((B + hG) / Lz)^0.63))")
    meaning = "gust-effect factor if rigid" + ("" if is_used else " (not used)")
    sheet.add("G", effect.rigid, "", clause, meaning, "0.925 * ((1 + 1.7 * gQ * Iz * Q) / (1 + 1.7 * gv * Iz))", *PEAKS)


def record_response(
    conditions: Conditions, sheet: Sheet, body: Body, effect: GustEffect, frequency: float, s: str = ""
) -> None:
    """From the mean speed to R. `s` is added to each symbol, to tell the service speed's from the others."""
    terrain = conditions.edition.exposure(conditions.wind.exposure)
    speed = "Vserv" if s else "V"
    given = (
        Operand("b̄", terrain.b_bar), Operand("ᾱ", terrain.alpha_bar), Operand("z̄", effect.z_bar, "m"),
        Operand("Lz", effect.lz, "m"), Operand("n1", frequency, "Hz"), Operand("hG", body.height, "m"),
        Operand("B", body.width, "m"), Operand("L", body.depth, "m"),
    )  # fmt: skip

    def add(symbol: str, value: float, kind: str, meaning: str, formula: str) -> None:
        meaning += ", at the service speed" if s else ""
        sheet.add(symbol + s, value, kind, conditions.edition.clause("flexible"), meaning, formula, *given)

    sheet.add("β", conditions.site.model.damping, "", conditions.site.damping_source, "damping ratio")
    add("V̄z", effect.mean_speed, "m/s", "mean hourly speed at z̄", f"b̄ * (z̄ / [10 m])^ᾱ * {speed}")
    add("N1", effect.reduced_frequency, "", "reduced frequency", f"n1 * Lz / V̄z{s}")
    add("Rn", effect.rn, "", "wind spectrum", f"7.47 * N1{s} / (1 + 10.3 * N1{s})^(5 / 3)")
    for letter, value, factor, size, name, symbol in (
        ("h", effect.rh, 4.6, body.height, "height", "hG"),
        ("B", effect.rb, 4.6, body.width, "width", "B"),
        ("L", effect.rl, 15.4, body.depth, "depth", "L"),
    ):
        eta = f"η{letter}{s}"
        reduced = factor * frequency * size / effect.mean_speed
        add(f"η{letter}", reduced, "", f"reduced {name}", f"{factor} * n1 * {symbol} / V̄z{s}")
        formula = f"1 / {eta} - (1 - exp(-2 * {eta})) / (2 * {eta}^2)" if reduced > 1e-4 else ""  # it tends to 1
        add(f"R{letter}", value, "", f"size function of the {name}", formula)
    add("R", effect.r, "", "resonant response", f"sqrt(Rn{s} * Rh{s} * RB{s} * (0.53 + 0.47 * RL{s}) / β)")


def _record_resonance(
    conditions: Conditions, sheet: Sheet, body: Body, effect: GustEffect, frequency: float, is_used: bool
) -> None:
    clause = conditions.edition.clause("flexible")
    record_response(conditions, sheet, body, effect, frequency)
    sheet.add("gR", effect.gr, "", clause, "peak factor for resonance", peak_formula("n1"))
    meaning = "gust-effect factor if flexible" + ("" if is_used else " (not used)")
    formula = "0.925 * ((1 + 1.7 * Iz * sqrt(gQ^2 * Q^2 + gR^2 * R^2)) / (1 + 1.7 * gv * Iz))"
    sheet.add("Gf", effect.flexible, "", clause, meaning, formula, *PEAKS)


def peak_formula(frequency: str) -> str:
    root = f"sqrt(2 * ln([3600 s] * {frequency}))"
    return f"{root} + 0.577 / {root}"


def _tell_of_threshold(sheet: Sheet, effect: GustEffect, frequency: float) -> None:
    """Near 1 Hz a small error in the model changes the gust factor. That matters only where it would rise."""
    is_flexible = frequency < RIGID_FROM
    fact = (
        f"For {sheet.scope}, {frequency:.3f} Hz is within 10 % of the 1 Hz threshold: "
        f"G = {effect.rigid:.3f} if rigid, Gf = {effect.flexible:.3f} if flexible. "
        f"{'Gf' if is_flexible else 'G'} is used."
    )
    gain = effect.flexible / effect.rigid
    if is_flexible or gain <= NOTABLE_GAIN:
        tell, advice = sheet.note, "No action is needed."
    else:
        tell, advice = sheet.warn, "Unless the model's stiffness and mass are sure, give that Gf as gust_factor."
    tell(fact, advice, code="near-one-hertz", subject="gust factor", severity=gain)


def _frequency(conditions: Conditions, direction: Array, sheet: Sheet, part: Mask | None) -> float:
    site = conditions.site
    if given := conditions.wind.frequency:
        mode = site.mode(direction, part)
        found = float(site.modes.frequencies[mode]) if site.modes and mode is not None else given
        if found < min(0.9 * given, RIGID_FROM) or found < RIGID_FROM <= given:
            sheet.warn(
                f"For {sheet.scope} the model's own frequency, {found:.3g} Hz, is below the given {given:g} Hz.",
                "Remove frequency, or correct the model.",
                code="given-frequency-high",
                subject="frequency",
                severity=given / found,
            )
        if given < found / 10:
            sheet.warn(
                f"For {sheet.scope} the given frequency is under a tenth of the model's own, {found:.3g} Hz.",
                "Check that it is not a period, and check the model's units.",
                code="given-frequency-low",
                subject="frequency",
                severity=found / given,
            )
        return sheet.add("n1", given, "Hz", "input", "natural frequency")
    modes, mode = site.required_mode(direction, ", or give the wind a frequency or a gust_factor", part)
    frequency = float(modes.frequencies[mode])
    others = {site.mode(site.model.frame.direction(angle)) for angle in site.model.directions}
    lower = [index for index in range(mode) if index not in others and modes.frequencies[index] < RIGID_FROM]
    if lower and frequency >= RIGID_FROM and part is None:
        sheet.warn(
            f"For {sheet.scope} the structure counts as rigid by mode {mode + 1}, but mode {lower[0] + 1} "
            f"lies below 1 Hz ({modes.frequencies[lower[0]]:.3g} Hz). G does not cover its resonance.",
            "Compare with the spectral method.",
            code="lower-mode",
            subject="gust factor",
            severity=-modes.frequencies[lower[0]],
        )
    return sheet.add("n1", frequency, "Hz", f"mode {mode + 1}", "frequency of the governing mode")
