"""EN 1991-1-4, Annex E: vortex shedding, galloping and divergence."""

import math

import numpy as np

from wind2fe.codes.en1991.force_coefficients import in_log

CIRCLE_STROUHAL = 0.18
RECTANGLE_LATERAL = 1.1
"""Table E.2: clat,0."""
MARGIN = 1.25
"""On the mean speed, Eqs. E.1 and E.19."""
LIMITING_AMPLITUDE = 0.4
"""aL, in widths."""
SQUARE_CONSTANTS = (0.04, 6.0)
"""Table E.6: Cc and Ka,max."""
UNKNOWN_GALLOPING = 10.0
YEAR = 3.2e7
"""Seconds, as Eq. E.10 rounds it."""


def rectangle_strouhal(depth_over_width: float) -> float:
    """St, Fig. E.1."""
    return float(np.interp(depth_over_width, [1, 2, 3, 3.5, 5, 10], [0.12, 0.06, 0.06, 0.15, 0.11, 0.09]))


def circle_lateral(reynolds: float) -> float:
    """clat,0, Fig. E.2, at the critical speed."""
    return in_log(reynolds, [3e5, 5e5, 5e6, 1e7], [0.7, 0.2, 0.2, 0.3])


def lateral_share(critical_over_mean: float) -> float:
    """clat over clat,0, Table E.3."""
    return min(max(3 - 2.4 * critical_over_mean, 0.0), 1.0)


def correlation_length(amplitude_over_width: float) -> float:
    """Lj in widths, Table E.4."""
    return min(max(4.8 + 12 * amplitude_over_width, 6.0), 12.0)


def circle_constants(reynolds: float) -> tuple[float, float]:
    """Cc and Ka,max, Table E.6."""
    numbers = [1e5, 5e5, 1e6]
    return in_log(reynolds, numbers, [0.02, 0.005, 0.01]), in_log(reynolds, numbers, [2, 0.5, 1])


def shedding_peak_factor(damping_ratio: float) -> float:
    """kp, Eq. E.17, from the structural over the negative aerodynamic damping: Sc / (4π Ka)."""
    return math.sqrt(2) * (1 + 1.2 * math.atan(0.75 * min(damping_ratio, 1e6) ** 4))


def second_approach(
    scruton: float, mass_ratio: float, slenderness: float, strouhal: float, constants: tuple[float, float]
) -> tuple[float, float, float]:
    """c1, c2 and ymax/b, Eqs. E.13 to E.16.

    Args:
        scruton: Sc.
        mass_ratio: ρ b² / me.
        slenderness: h / b.
        strouhal: St.
        constants: Cc and Ka.
    """
    cc, ka = constants
    balance = scruton / (4 * math.pi * ka)
    c1 = LIMITING_AMPLITUDE**2 / 2 * (1 - balance)
    c2 = mass_ratio * LIMITING_AMPLITUDE**2 / ka * cc**2 / strouhal**4 / slenderness
    root = math.sqrt(c1**2 + c2)
    variance = c1 + root if c1 > 0 else c2 / (root - c1)  # the same, without the loss of digits
    return c1, c2, shedding_peak_factor(balance) * math.sqrt(variance)


def shedding_cycles(frequency: float, critical: float, mean: float, bandwidth: float, years: float) -> float:
    """N, Eq. E.10.

    Args:
        frequency: In Hz.
        critical: vcrit, in m/s.
        mean: vm where the vortices are shed, in m/s.
        bandwidth: ε0.
        years: The life.
    """
    ratio = (critical / (0.2 * mean)) ** 2
    return max(2 * YEAR * years * frequency * bandwidth * ratio * math.exp(-ratio), 1e4)


def galloping_factor(depth_over_width: float) -> float:
    """aG of a rectangle, Table E.7. Outside the table, that of an unknown section."""
    if not 1 / 3 - 1e-9 <= depth_over_width <= 2 + 1e-9:
        return UNKNOWN_GALLOPING
    return float(np.interp(depth_over_width, [1 / 3, 1 / 2, 2 / 3, 1, 1.5, 2], [0.4, 0.7, 1.0, 1.2, 1.7, 2.0]))


def galloping_speed(scruton: float, frequency: float, width: float, factor: float) -> float:
    """vCG in m/s, Eq. E.18, from the frequency in Hz, the width in m, and aG."""
    return 2 * scruton * frequency * width / factor


def moment_slope(thickness_over_length: float) -> float:
    """dcM/dΘ of a plate about its centre, Fig. E.6."""
    return 1.6 - 0.38 * thickness_over_length - 6.3 * thickness_over_length**2
