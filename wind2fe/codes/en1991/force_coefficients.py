"""EN 1991-1-4, 7.6 to 7.13: force coefficients of members. Those of towers are EN 1993-3-1's, B.2.2."""

import math
from collections.abc import Sequence

import numpy as np

SHARP_CF = 2.0
"""Eq. 7.11: angles, channels and I sections."""
SUPERCRITICAL = 4e5
"""The Reynolds number of a tower's tubes."""
_RECTANGLES = {0.2: 2.0, 0.6: 2.35, 0.7: 2.4, 1: 2.1, 2: 1.65, 5: 1.0, 10: 0.9}


def in_log(value: float, points: Sequence[float], values: Sequence[float]) -> float:
    """As read from a graph with a logarithmic axis; beyond its ends, the end's value."""
    return float(np.interp(math.log(max(value, 1e-300)), np.log(points), values))


def rectangle_cf(depth_over_width: float, radius_over_width: float = 0.0) -> float:
    """cf,0 ψr, Figs. 7.23 and 7.24.

    Args:
        depth_over_width: d/b, with d along the wind.
        radius_over_width: r/b, of the corners.
    """
    sharp = in_log(depth_over_width, list(_RECTANGLES), list(_RECTANGLES.values()))
    return sharp * max(1 - 2.5 * radius_over_width, 0.5)


def cylinder_cf(reynolds: float, roughness_over_width: float) -> float:
    """cf,0, Fig. 7.28. The Reynolds number is that of the peak speed.

    Args:
        reynolds: Re.
        roughness_over_width: k/b.
    """
    if reynolds <= 1.8e5:  # the formula for roughness has a pole at 3162
        return 1.2
    millions = reynolds / 1e6
    falling = min(1.2, 0.11 / millions**1.4)
    rising = 1.2 + 0.18 * math.log10(10 * max(roughness_over_width, 1e-5)) / (1 + 0.4 * math.log10(millions))
    return float(max(falling, rising, 0.4))


def polygon_cf(sides: int, reynolds: float, radius_over_width: float = 0.0, is_smooth: bool = True) -> float | None:
    """cf,0, Table 7.11, on the diameter across corners; None where the table has no value.

    The Reynolds number is that of the mean speed. Sixteen sides are taken to have round corners, as pressed poles do.

    Args:
        sides: Their number.
        reynolds: Re.
        radius_over_width: r/b, of the corners.
        is_smooth: Whether its surface is.
    """
    if sides in (5, 6, 10):
        return {5: 1.8, 6: 1.6, 10: 1.3}[sides]
    if sides == 12:
        if is_smooth and radius_over_width and 2e5 < reynolds < 1.2e6:
            return 0.9
        return 1.3 if reynolds < 4e5 else 1.1
    if sides == 8 and is_smooth:
        if radius_over_width < 0.075:
            return in_log(reynolds, [2.4e5, 3e5], [1.45, 1.3])
        return in_log(reynolds, [2e5, 7e5], [1.3, 1.1])
    if 16 <= sides <= 18 and is_smooth and reynolds < 1.2e6:
        return cylinder_cf(reynolds, 0.0) if reynolds < 2e5 else 0.7
    return None


def effective_slenderness(length: float, width: float, is_round: bool) -> float:
    """λ, Table 7.16, of a whole member.

    Args:
        length: l, in m.
        width: b, in m.
        is_round: Whether it is a cylinder.
    """
    factor = np.interp(length, [15, 50], [1.0, 0.7] if is_round else [2.0, 1.4])
    return min(float(factor) * length / width, 70.0)


def end_effect(slenderness: float) -> float:
    """ψλ of a solid member, Fig. 7.36.

    Args:
        slenderness: λ.
    """
    return in_log(slenderness, [1, 10, 70], [0.6, 0.7, 0.915])


def lattice_cf(solidity: float) -> float:
    """cf,0 of a plane lattice of angles, Fig. 7.33, on its solid area.

    Args:
        solidity: Solid over gross area.
    """
    return float(np.interp(solidity, [0, 0.2, 0.8, 1], [2.0, 1.6, 1.6, 2.0]))


def tower_cf(solidity: float, sides: int, reynolds: float | None = None) -> float:
    """On the solid area of one face, of a tower of 3 or 4 sides. Tubes have a Reynolds number; angles have none.

    Args:
        solidity: Solid over gross area.
        sides: Their number.
        reynolds: Re.
    """
    c1, c2 = (2.25, 1.5) if sides == 4 else (1.9, 1.4)
    if reynolds is None:
        return 1.76 * c1 * (1 - c2 * solidity + solidity**2)
    if reynolds <= SUPERCRITICAL:
        return c1 * (1 - c2 * solidity) + (c1 + 0.875) * solidity**2
    return 1.9 - math.sqrt((1 - solidity) * (2.8 - 1.14 * c1 + solidity))


def incidence_factor(angle: float, solidity: float, sides: int, flat_share: float) -> float:
    """Kθ of a tower.

    Args:
        angle: θ, in degrees, between the wind and the normal of a face that it meets.
        solidity: Of a face.
        sides: 3 or 4.
        flat_share: Of the members' area: that which is not round.
    """
    theta = math.radians(angle)
    if sides == 3:
        return 1 - 0.1 * flat_share * math.sin(1.5 * theta) ** 2
    k1 = 0.55 * flat_share + 0.8 * (1 - flat_share)
    return 1 + k1 * max(0.2, min(solidity, 1 - solidity)) * math.sin(2 * theta) ** 2
