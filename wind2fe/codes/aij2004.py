"""AIJ 2004, A6.4 and A6.5: wind across a rectangular building, and its torsion.

The formulas are as the Thai and Taiwanese codes adopt them. r is D/B: the depth along the wind over the width.
"""

import math

SLENDERNESS = (3.0, 6.0)
"""The range of H/√(BD)."""
PROPORTIONS = (0.2, 5.0)
"""That of r."""
MOST_REDUCED_SPEED = 10.0


def lift_coefficient(r: float) -> float:
    """CL: the RMS base moment across the wind, over qH B H².

    Args:
        r: D/B.
    """
    return 0.0082 * r**3 - 0.071 * r**2 + 0.22 * r


def lift_spectrum(r: float, reduced_frequency: float) -> float:
    """FL: frequency times spectral density, over the variance.

    Args:
        r: D/B.
        reduced_frequency: f B / UH.
    """
    bandwidth = (r**4 + 2.3 * r**2) / (2.4 * r**4 - 9.2 * r**3 + 18 * r**2 + 9.5 * r - 0.15) + 0.12 / r
    peaks = [(0.85, 0.12 / (1 + 0.38 * r**2) ** 0.89, bandwidth)]
    if r >= 3:
        peaks.append((0.02, 0.56 / r**0.85, 0.28 / r**0.34))
    total = 0.0
    for share, strouhal, beta in peaks:
        x = reduced_frequency / strouhal
        total += 4 * share * (1 + 0.6 * beta) * beta / math.pi * x**2 / ((1 - x**2) ** 2 + 4 * beta**2 * x**2)
    return total


def torsion_coefficient(r: float) -> float:
    """CT: the RMS base torque, over qH B² H.

    Args:
        r: D/B.
    """
    return float((0.0066 + 0.015 * r**2) ** 0.78)


def torsion_spectrum(r: float, reduced_speed: float) -> float:
    """FT. Between reduced speeds of 4.5 and 6, its logarithm is linear in theirs.

    Args:
        r: D/B.
        reduced_speed: UH / (f √(BD)).
    """
    if reduced_speed <= 4.5:
        k = (0.97 - 1.1 * r) / (r**2 + 0.85 * r + 3.3) + 0.17
        beta = (r + 3.6) / (r**2 - 5.1 * r + 9.1) + 0.14 / r + 0.14
    elif reduced_speed >= 6:
        k = (0.077 * r - 0.16) / (r**2 - 0.96 * r + 0.42) + 0.35 / r + 0.095
        beta = (0.44 * r**2 - 0.0064) / (r**4 - 0.26 * r**2 + 0.1) + 0.2
    else:
        share = math.log(reduced_speed / 4.5) / math.log(6 / 4.5)
        return float(torsion_spectrum(r, 4.5) ** (1 - share) * torsion_spectrum(r, 6) ** share)
    return float(0.14 / math.pi * k**2 * reduced_speed ** (2 * beta) * r * (1 + r**2) ** 2 / max(r, 1) ** 2)


def peak_factor(frequency: float) -> float:
    """g, over ten minutes.

    Args:
        frequency: In Hz.
    """
    return math.sqrt(2 * math.log(600 * frequency) + 1.2)
