"""cs·cd and the acceleration for one direction, from the model's own mode, with their steps and findings."""

import math
from dataclasses import dataclass, replace

import numpy as np

from wind2fe.arrays import Array, Mask
from wind2fe.codes.en1991.conditions import Conditions, clause, record_flow
from wind2fe.codes.en1991.response import StructuralFactor, peak_factor, structural_factor
from wind2fe.surfaces.patches import Patches
from wind2fe.worksheet.formulas import Operand
from wind2fe.worksheet.steps import Sheet

LOW_BUILDING = 15.0
"""Metres: 6.2(1)a allows cs·cd = 1 below it."""
DOMINANT = 0.7
"""Of the sway under a steady push. A mode that gives less is not the one mode that Eq. 6.1 assumes."""
CLOSE = 0.05
"""Modes whose frequencies differ by less than this share act as one."""
REVERSED = 0.1
"""Of a mode's largest motion. A part that moves the other way by more shows that it has no constant sign."""
UNDERSTATED = 1.05
"""The two annexes differ by about this, so a given cs·cd may lie that far below the calculated one."""
_PEAK = "max(sqrt(2 * ln([600 s] * {0})) + 0.6 / sqrt(2 * ln([600 s] * {0})), 3)"


@dataclass(frozen=True)
class Body:
    """Fig. 6.1: the sizes that a gust meets, in m."""

    width: float
    height: float
    reference_height: float
    is_point_like: bool = False
    """Whether it is a panel or a beam in the air, and does not rise from the ground."""


@dataclass(frozen=True, eq=False)
class Drag:
    """How a surface takes one wind."""

    patches: Patches
    areas: Array
    """(patch, 3): cf times the area, along the force."""
    lengths: Array | None = None
    """Of a shaft or a building: the share of its height that each patch stands for, in m."""

    def under(self, shape: Array) -> tuple[Array, Array]:
        """Each patch's cf A, and its motion along its force in a mode."""
        sizes = np.linalg.norm(self.areas, axis=1)
        motions = (self.patches.to_nodes.T @ shape.ravel()).reshape(-1, 3)
        return sizes, np.sum(motions * self.areas, axis=1) / np.where(sizes > 0, sizes, np.inf)


@dataclass(frozen=True, eq=False)
class Sway:
    """A structure, or a part of it, under one wind."""

    direction: Array
    body: Body
    drags: list[Drag]
    """That of the main surface first."""
    top: Array
    """Weights on the nodal motions that give the top's, along the wind."""
    part: Mask | None = None


@dataclass(frozen=True, eq=False)
class _Mode:
    """Scaled to a largest motion of 1 along the wind. Arrays run over the patches of all drags."""

    frequency: float
    mass: float
    areas: Array
    shape: Array
    heights: Array
    is_main: Mask
    top: float

    def shape_constants(self, body: Body) -> tuple[float, float]:
        """Annex C's Gy and Gz, by the integrals that give Table C.1. The mode varies along the body's length."""
        areas = self.areas * self.is_main
        squares = float(areas @ self.shape**2)
        along = float((areas @ self.shape) ** 2 / (2 * areas.sum() * squares)) if squares else 0.5
        return (along, 0.5) if body.is_point_like and body.width > body.height else (0.5, along)


def find_structural_factor(conditions: Conditions, sway: Sway) -> float:
    wind = conditions.wind
    site = conditions.site
    sheet = conditions.sheet
    if site.mode(sway.direction, sway.part) is None:
        if wind.structural_factor:
            return sheet.add("cscd", wind.structural_factor, "", "input", "structural factor")
        if site.building and sway.body.height < LOW_BUILDING:
            return sheet.add("cscd", 1.0, "", clause("6.2(1)a"), "structural factor of a building under 15 m")
    modes, index = site.required_mode(sway.direction, ", or give the wind a structural_factor", sway.part)
    mode = _scaled(conditions, sway, index)
    found = _factor(conditions, sway, mode, site.model.damping)
    if wind.structural_factor:
        if found.value > UNDERSTATED * wind.structural_factor:
            sheet.warn(
                f"For {sheet.scope}, the model's own mode gives cs·cd = {found.value:.3f}. The given structural_factor "
                f"of {wind.structural_factor:g} gives {1 - wind.structural_factor / found.value:.0%} less load.",
                "Remove structural_factor, or raise it.",
                code="given-factor-low",
                subject="structural_factor",
                severity=found.value / wind.structural_factor,
            )
        return sheet.add("cscd", wind.structural_factor, "", "input", "structural factor")
    _record_mode(conditions, sway, mode, index)
    _record_response(conditions, sway, mode, found)
    _record_factor(conditions, found)
    least = _factor(conditions, sway, mode, site.least_damping or site.model.damping)
    site.warn_of_damping(sheet, least.value / found.value)
    _warn_of_scope(conditions, sway, mode, index, modes.sway(sway.direction))
    return found.value


def _scaled(conditions: Conditions, sway: Sway, index: int) -> _Mode:
    modes = conditions.site.modes
    assert modes
    areas, motions = map(np.concatenate, zip(*(drag.under(modes.shapes[index]) for drag in sway.drags), strict=True))
    top = float(np.sum(sway.top * modes.shapes[index]))
    scale = max(top, motions.max(), motions.min(), key=abs) or 1.0
    heights = np.concatenate([modes.model.frame.height(drag.patches.centres) for drag in sway.drags])
    is_main = np.arange(len(areas)) < len(sway.drags[0].areas)
    mass = modes.mass_without(index, modes.model.frame.across(sway.direction))
    return _Mode(
        float(modes.frequencies[index]), mass / scale**2, areas, motions / scale, heights, is_main, top / scale
    )


def _aerodynamic_decrement(conditions: Conditions, sway: Sway, mode: _Mode) -> float:
    """Eq. F.16, with Eq. F.17's integral taken over the patches."""
    profile = conditions.profile
    speed = float(profile.mean_speed(sway.body.reference_height))
    decrement = profile.air_density * speed * (mode.areas @ mode.shape**2) / (2 * mode.frequency * mode.mass)
    return float(decrement) if conditions.wind.aerodynamic_damping else 0.0


def _factor(conditions: Conditions, sway: Sway, mode: _Mode, damping: float) -> StructuralFactor:
    profile = conditions.profile
    zs = sway.body.reference_height
    return structural_factor(
        sway.body.width,
        sway.body.height,
        mode.frequency,
        2 * math.pi * damping + _aerodynamic_decrement(conditions, sway, mode),
        float(profile.mean_speed(zs)),
        float(profile.turbulence(zs)),
        float(profile.length_scale(zs)),
        conditions.wind.annex,
        mode.shape_constants(sway.body),
        profile.gust_multiplier,
    )


def _record_mode(conditions: Conditions, sway: Sway, mode: _Mode, index: int) -> None:
    sheet = conditions.sheet
    body = sway.body
    source = f"mode {index + 1}"
    sheet.add("n1", mode.frequency, "Hz", source, "frequency of the governing mode")
    sheet.add("M1", mode.mass, "kg", source, "its modal mass, where Φ is 1 at its largest along the wind")
    if (lengths := sway.drags[0].lengths) is not None and (integral := lengths @ mode.shape[mode.is_main] ** 2):
        sheet.add("lΦ", integral, "m", source, "integral of Φ² over the height")
        sheet.add("me", mode.mass / integral, "kg/m", clause("(F.14)"), "equivalent mass", "M1 / lΦ")
    sheet.add("bs", body.width, "m", "geometry", "width b in cs·cd")
    sheet.add("hs", body.height, "m", "geometry", "height h in cs·cd")
    if body.is_point_like:
        meaning = "reference height of cs·cd: the centre (key: structural_factor)"
        sheet.add("zs", body.reference_height, "m", clause("Fig. 6.1"), meaning, unconfirmed=True)
    else:
        sheet.add("zs", body.reference_height, "m", clause("Fig. 6.1"), "reference height of cs·cd", "0.6 * hs")
    formula = "[300 m] * (max(zs, zmin) / [200 m])^(0.67 + 0.05 * ln(z0 / [1 m]))"
    scale = conditions.profile.length_scale(body.reference_height)
    sheet.add("L", scale, "m", clause("(B.1)"), "turbulent length scale", formula)


def _record_response(conditions: Conditions, sway: Sway, mode: _Mode, found: StructuralFactor) -> None:
    """From the mean speed to R²."""
    sheet = conditions.sheet
    damping = conditions.site.model.damping
    sheet.use("damping", "annex", "aerodynamic_damping")
    record_flow(conditions.profile, sheet, "zs", sway.body.reference_height, ",s")
    meaning = "structural decrement, from the damping ratio"
    source = conditions.site.damping_source
    structural = sheet.add("δs", 2 * math.pi * damping, "", source, meaning, "2 * π * ζ", Operand("ζ", damping))
    sheet.add("AΦ", mode.areas @ mode.shape**2, "m^2", clause("(F.17)"), "integral of cf Φ² over the area")
    aerodynamic = _aerodynamic_decrement(conditions, sway, mode)
    formula = "ρ * vm,s * AΦ / (2 * n1 * M1)" if aerodynamic else ""
    sheet.add(
        "δa", aerodynamic, "", conditions.source("aerodynamic_damping", "(F.16)"), "aerodynamic decrement", formula
    )
    sheet.add("δ", structural + aerodynamic, "", clause("(F.15)"), "logarithmic decrement", "δs + δa")
    sheet.add("fL", found.reduced_frequency, "", clause("B.1"), "reduced frequency", "n1 * L / vm,s")
    sheet.add("SL", found.spectrum, "", clause("(B.2)"), "wind spectrum", "6.8 * fL / (1 + 10.2 * fL)^(5 / 3)")
    if conditions.wind.annex == "B":
        _record_annex_b(sheet, sway.body, found, float(conditions.profile.length_scale(sway.body.reference_height)))
    else:
        _record_annex_c(sheet, mode.shape_constants(sway.body), found)


def _record_annex_b(sheet: Sheet, body: Body, found: StructuralFactor, length_scale: float) -> None:
    sheet.add("B²", found.background, "", clause("(B.3)"), "background", "1 / (1 + 0.9 * ((bs + hs) / L)^0.63)")
    for letter, size, name, number in (("h", body.height, "height", "(B.7)"), ("b", body.width, "width", "(B.8)")):
        eta = f"η{letter}"
        value = 4.6 * size * found.reduced_frequency / length_scale
        sheet.add(eta, value, "", clause(number), f"reduced {name}", f"4.6 * {letter}s * fL / L")
        formula = f"1 / {eta} - (1 - exp(-2 * {eta})) / (2 * {eta}^2)" if value > 1e-4 else ""  # it tends to 1
        admittance = found.size_reductions[f"R{letter}"]
        sheet.add(f"R{letter}", admittance, "", clause(number), f"admittance of the {name}", formula)
    sheet.add("R²", found.resonance, "", clause("(B.6)"), "resonance", "π^2 / (2 * δ) * SL * Rh * Rb")


def _record_annex_c(sheet: Sheet, shape_constants: tuple[float, float], found: StructuralFactor) -> None:
    def add(symbol: str, value: float, number: str, meaning: str, formula: str) -> None:
        sheet.add(symbol, value, "", clause(number), f"{meaning} (key: annex)", formula, unconfirmed=True)

    add(
        "B²",
        found.background,
        "(C.1)",
        "background",
        "1 / (1 + 1.5 * sqrt((bs / L)^2 + (hs / L)^2 + (bs * hs / L^2)^2))",
    )
    for symbol, value in zip(("Gy", "Gz"), shape_constants, strict=True):
        sheet.add(symbol, value, "", clause("Table C.1"), "constant of the mode's shape, by its integrals")
    across = "(Gy * 11.5 * bs * fL / L)"
    up = "(Gz * 11.5 * hs * fL / L)"
    formula = f"1 / (1 + sqrt({across}^2 + {up}^2 + (2 / π * {across} * {up})^2))"
    add("Ks", found.size_reductions["Ks"], "(C.3)", "size reduction", formula)
    add("R²", found.resonance, "(C.2)", "resonance", "π^2 / (2 * δ) * SL * Ks")


def _record_factor(conditions: Conditions, found: StructuralFactor) -> None:
    sheet = conditions.sheet
    gusts = f"{conditions.profile.gust_multiplier:.9g} * Iv,s"
    formula = "max(n1 * sqrt(R² / (B² + R²)), [0.08 Hz])"
    sheet.add("ν", found.crossing_rate, "Hz", clause("(B.5)"), "up-crossing rate", formula)
    sheet.add("kp", found.peak, "", clause("(B.4)"), "peak factor", _PEAK.format("ν"))
    sheet.add("cs", found.size_factor, "", clause("(6.2)"), "size factor", f"(1 + {gusts} * sqrt(B²)) / (1 + {gusts})")
    formula = f"(1 + 2 * kp * Iv,s * sqrt(B² + R²)) / (1 + {gusts})"
    sheet.add("cscd", found.value, "", clause("(6.1)"), "structural factor", formula)


def _warn_of_scope(conditions: Conditions, sway: Sway, mode: _Mode, index: int, by_mode: Array) -> None:
    site = conditions.site
    assert site.modes
    frequencies = site.modes.frequencies
    share = by_mode[np.isclose(frequencies, mode.frequency, rtol=CLOSE)].sum() / by_mode.sum()
    faults = []
    if sway.part is None and share < DOMINANT:
        faults.append(f"mode {index + 1} gives only {share:.0%} of the sway")
    if mode.shape.min() < -REVERSED:
        faults.append(f"mode {index + 1} changes sign over the loaded area")
    if faults:
        conditions.sheet.warn(
            f"For {conditions.sheet.scope} the structure is outside the scope of cs·cd, which needs one along-wind "
            f"mode of constant sign (6.3.1): {', and '.join(faults)}.",
            "Compare with the spectral method.",
            code="outside-scope",
            subject="cs·cd",
            severity=len(faults) - share,
        )
    twist = int(np.argmax(site.modes.mass_ratios["torsion"]))
    if site.modes.nature(twist) == "torsion" and frequencies[twist] < min(1.0, mode.frequency):
        conditions.sheet.warn(
            f"Mode {twist + 1}, at {frequencies[twist]:.3g} Hz, is torsional. EN 1991-1-4 does not cover torsional "
            f"vibration.",
            "Compare with the spectral method.",
            code="lower-mode",
            subject="cs·cd",
        )


def record_acceleration(conditions: Conditions, sway: Sway) -> None:
    """B.4 or C.4, at the top. `conditions` have the service speed."""
    index = conditions.site.mode(sway.direction, sway.part)
    if index is None:
        return
    profile = conditions.profile
    conditions = replace(conditions, sheet=conditions.sheet.about("in service"))
    sheet = conditions.sheet
    zs = sway.body.reference_height
    mode = _scaled(conditions, sway, index)
    found = _factor(conditions, sway, mode, conditions.site.model.damping)
    if conditions.wind.structural_factor:  # else cs·cd has shown these steps
        _record_mode(conditions, sway, mode, index)
    if conditions.wind.structural_factor or conditions.wind.service_speed:
        _record_response(conditions, sway, mode, found)
    is_annex_b = conditions.wind.annex == "B"
    source = clause("(B.10), (B.11)" if is_annex_b else "(C.4)")
    speeds = profile.mean_speed(mode.heights) / profile.mean_speed(zs) if is_annex_b else 1.0
    meaning = "integral of cf Φ (vm / vm,s)² over the area" if is_annex_b else "integral of cf Φ over the area"
    area = sheet.add("AK", abs(mode.areas @ (mode.shape * speeds**2)), "m^2", source, meaning, unconfirmed=True)
    gusts = profile.air_density * profile.turbulence(zs) * profile.mean_speed(zs) ** 2
    rms = gusts * math.sqrt(found.resonance) * area * abs(mode.top) / mode.mass
    formula = "ρ * Iv,s * vm,s^2 * sqrt(R²) * AK * Φtop / M1"
    given = Operand("Φtop", abs(mode.top)), Operand("M1", mode.mass, "kg"), Operand("R²", found.resonance)
    sheet.add("σa", rms, "m/s^2", source, "RMS acceleration of the top", formula, *given)
    peak = peak_factor(mode.frequency) * rms
    formula = f"{_PEAK.format('max(n1, [0.08 Hz])')} * σa"
    sheet.add("amax", peak, "m/s^2", clause("B.4(4)"), "peak acceleration of the top, along the wind", formula)
