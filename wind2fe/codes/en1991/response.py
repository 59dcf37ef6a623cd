"""EN 1991-1-4, 6.3.1 and Annexes B and C: the structural factor."""

import math
from dataclasses import dataclass
from typing import Literal

Annex = Literal["B", "C"]
AVERAGING_TIME = 600.0
LINEAR_MODE = (0.5, 0.375)
"""Table C.1: G across the width, and up the height."""


@dataclass(frozen=True)
class StructuralFactor:
    reduced_frequency: float
    """fL."""
    spectrum: float
    """SL."""
    background: float
    """B²."""
    size_reductions: dict[str, float]
    """Rh and Rb; or Annex C's Ks."""
    resonance: float
    """R²."""
    crossing_rate: float
    """ν, in Hz."""
    peak: float
    """kp."""
    size_factor: float
    """cs."""
    value: float
    """cs·cd."""


def admittance(eta: float) -> float:
    """Rh or Rb, Eqs. B.7 and B.8."""
    return 1 / eta + math.expm1(-2 * eta) / (2 * eta**2) if eta > 1e-6 else 1.0


def peak_factor(rate: float) -> float:
    """kp, Eq. B.4, from the up-crossing rate in Hz."""
    root = math.sqrt(2 * math.log(AVERAGING_TIME * max(rate, 0.08)))
    return max(root + 0.6 / root, 3.0)


def structural_factor(
    width: float,
    height: float,
    frequency: float,
    decrement: float,
    mean_speed: float,
    turbulence: float,
    length_scale: float,
    annex: Annex = "B",
    shape_constants: tuple[float, float] = LINEAR_MODE,
    gust_multiplier: float = 7.0,
) -> StructuralFactor:
    """cs·cd, Eq. 6.1, with the values that lead to it.

    Args:
        width: b, across the wind, in m.
        height: h, in m.
        frequency: n1 along the wind, in Hz.
        decrement: δ, structural plus aerodynamic: 2π times the damping ratio.
        mean_speed: vm at zs, in m/s.
        turbulence: Iv at zs.
        length_scale: L at zs, in m.
        annex: The procedure.
        shape_constants: Annex C's Gy and Gz.
        gust_multiplier: The 7 of 1 + 7 Iv.
    """
    reduced = frequency * length_scale / mean_speed
    spectrum = 6.8 * reduced / (1 + 10.2 * reduced) ** (5 / 3)
    b = width / length_scale
    h = height / length_scale
    if annex == "B":
        background = 1 / (1 + 0.9 * (b + h) ** 0.63)
        reductions = {"Rh": admittance(4.6 * h * reduced), "Rb": admittance(4.6 * b * reduced)}
    else:
        background = 1 / (1 + 1.5 * math.hypot(b, h, b * h))
        across = shape_constants[0] * 11.5 * b * reduced
        up = shape_constants[1] * 11.5 * h * reduced
        reductions = {"Ks": 1 / (1 + math.hypot(across, up, 2 / math.pi * across * up))}
    resonance = math.pi**2 / (2 * decrement) * spectrum * math.prod(reductions.values())
    rate = max(frequency * math.sqrt(resonance / (background + resonance)), 0.08)
    peak = peak_factor(rate)
    gusts = 1 + gust_multiplier * turbulence
    size = (1 + gust_multiplier * turbulence * math.sqrt(background)) / gusts
    value = (1 + 2 * peak * turbulence * math.sqrt(background + resonance)) / gusts
    return StructuralFactor(reduced, spectrum, background, reductions, resonance, rate, peak, size, value)
