"""Force and pressure coefficients. The tables are the same in all four editions."""

import math
from collections.abc import Sequence

import numpy as np

from wind2fe.arrays import Array
from wind2fe.codes.asce7.editions import edition_of
from wind2fe.errors import require_one_of
from wind2fe.schema.units import FOOT
from wind2fe.surfaces.envelope import Enclosure

_ASPECTS = (0.05, 0.1, 0.2, 0.5, 1, 2, 4, 5, 10, 20, 30, 45)
_SIGN = {
    0.16: (1.95, 1.90, 1.85, 1.85, 1.80, 1.80, 1.85, 1.85, 1.85, 1.90, 1.90, 1.95),
    0.20: (1.95, 1.90, 1.85, 1.80, 1.80, 1.80, 1.80, 1.80, 1.85, 1.90, 1.90, 1.95),
    0.30: (1.95, 1.90, 1.85, 1.80, 1.80, 1.80, 1.80, 1.80, 1.80, 1.85, 1.85, 1.85),
    0.50: (1.95, 1.85, 1.80, 1.75, 1.75, 1.70, 1.70, 1.70, 1.70, 1.70, 1.70, 1.75),
    0.70: (1.90, 1.85, 1.75, 1.70, 1.65, 1.60, 1.60, 1.55, 1.55, 1.55, 1.55, 1.55),
    0.90: (1.85, 1.75, 1.70, 1.60, 1.55, 1.50, 1.45, 1.45, 1.40, 1.40, 1.40, 1.40),
    1.00: (1.80, 1.70, 1.65, 1.55, 1.45, 1.40, 1.35, 1.35, 1.30, 1.30, 1.30, 1.30),
}
_LONG_ASPECTS = (2, 3, 4, 5, 6, 7, 8, 9, 10, 13, 45)
# By where the region starts, in sign heights. A strip that the table leaves blank takes the next column's value.
REGIONS = {
    0: (2.25, 2.60, 2.90, 3.10, 3.30, 3.40, 3.55, 3.65, 3.75, 4.00, 4.30),
    1: (1.50, 1.70, 1.90, 2.00, 2.15, 2.25, 2.30, 2.35, 2.45, 2.60, 2.55),
    2: (1.15, 1.15, 1.30, 1.45, 1.55, 1.65, 1.70, 1.75, 1.85, 2.00, 1.95),
    3: (1.10, 1.10, 1.10, 1.05, 1.05, 1.05, 1.05, 1.00, 0.95, 1.50, 1.85),
    4: (1.10, 1.10, 1.10, 1.05, 1.05, 1.05, 1.05, 1.00, 0.95, 1.35, 1.85),
    5: (1.10, 1.10, 1.10, 1.05, 1.05, 1.05, 1.05, 1.00, 0.95, 0.90, 1.10),
    10: (0.55,) * 11,
}
_CHIMNEY = {
    "square": (1.3, 1.4, 2.0),
    "square on the diagonal": (1.0, 1.1, 1.5),
    "polygon": (1.0, 1.2, 1.4),
    "smooth": (0.5, 0.6, 0.7),
    "rough": (0.7, 0.8, 0.9),
    "very-rough": (0.8, 1.0, 1.2),
    "subcritical": (0.7, 0.8, 1.2),
}
_PITCHES = (10, 15, 20, 25, 30, 35, 45, 60, 80)
# By h/L. Where the figure has no value of a sign, zero stands for it, as its note on interpolation says.
_WINDWARD_SUCTION = {
    0.25: (-0.7, -0.5, -0.3, -0.2, -0.2, 0.0, 0.0, 0.0, 0.0),
    0.5: (-0.9, -0.7, -0.4, -0.3, -0.2, -0.2, 0.0, 0.0, 0.0),
    1.0: (-1.3, -1.0, -0.7, -0.5, -0.3, -0.2, 0.0, 0.0, 0.0),
}
_WINDWARD_PRESSURE = {
    0.25: (-0.18, 0.0, 0.2, 0.3, 0.3, 0.4, 0.4, 0.6, 0.8),
    0.5: (-0.18, -0.18, 0.0, 0.2, 0.2, 0.3, 0.4, 0.6, 0.8),
    1.0: (-0.18, -0.18, -0.18, 0.0, 0.2, 0.2, 0.3, 0.6, 0.8),
}
_LEEWARD_SLOPE = {0.25: (-0.3, -0.5, -0.6), 0.5: (-0.5, -0.5, -0.6), 1.0: (-0.7, -0.6, -0.6)}
FLAT_ROOF = 10.0
"""Degrees. A roof of less pitch takes the coefficients of a flat one."""
WINDWARD_CP = 0.8
SIDE_CP = -0.7
LEAST_ROOF_CP = -0.18
WINDWARD_PARAPET = 1.5
LEEWARD_PARAPET = -1.0
INTERNAL = {"enclosed": 0.18, "partially-open": 0.18, "partially-enclosed": 0.55, "open": 0.0}
ROOF_ZONES = (0.5, 1.0, 2.0)
"""Where Cp changes, in roof heights from the windward edge."""


def sign_cf(aspect: float, clearance: float) -> float:
    """Cf of a solid sign in cases A and B (7-05 Fig. 6-20).

    Args:
        aspect: B/s, the sign's width over its height.
        clearance: s/h, its height over that of its top above the ground.
    """
    return float(np.interp(clearance, list(_SIGN), [np.interp(aspect, _ASPECTS, row) for row in _SIGN.values()]))


def sign_regions(aspect: float, clearance: float, return_corner: float = 0.0) -> list[tuple[float, float, float]]:
    """Case C: each region's start and end, in sign heights from the windward edge, and its Cf. Empty below B/s = 2.

    Args:
        aspect: B/s, the sign's width over its height.
        clearance: s/h, its height over that of its top above the ground.
        return_corner: Lr/s, the length of a return at the windward edge over the sign's height.
    """
    if aspect < 2 - 1e-9:
        return []
    starts = [start for start in REGIONS if start < aspect - 1e-9 and (aspect > 10 or start <= 3)]
    corner = np.interp(return_corner, (0.3, 1, 2), (0.9, 0.75, 0.6)) if return_corner >= 0.3 else 1.0
    regions = []
    for start, end in zip(starts, [*starts[1:], aspect], strict=False):
        starred = (start == 0) & (np.array(_LONG_ASPECTS) >= 5)
        cf = np.interp(aspect, _LONG_ASPECTS, np.where(starred, corner, 1) * REGIONS[start])
        regions.append((float(start), float(end), float(cf) * min(1.8 - clearance, 1)))
    return regions


def porosity_factor(solidity: float) -> float:
    return float(1 - (1 - solidity) ** 1.5)


def closed_factor(thickness_ratio: float) -> float:
    """On Cf of a closed double-faced sign, by Rmin = t / min(B, s) (7-22 Fig. 29.3-1)."""
    return 1 - 0.133 * thickness_ratio if thickness_ratio <= 0.75 else 1.0


def case_b_offset(thickness_ratio: float = 0.0) -> float:
    """As a share of B. That of a closed double-faced sign is less, by Rmax = t / max(B, s)."""
    return 0.2 - 0.25 * thickness_ratio if thickness_ratio <= 0.4 else 0.2


def is_supercritical(diameter: float, pressure: float) -> bool:
    """Whether D √qz passes the limit at which a round member's drag falls."""
    return diameter * math.sqrt(pressure) > 5.3


def chimney_cf(section: str, slenderness: float) -> float:
    """Cf of a chimney, tank or pole (7-05 Fig. 6-21).

    Args:
        section: "square", "square on the diagonal" or "polygon"; or, if round,
            "smooth", "rough", "very-rough" or "subcritical".
        slenderness: h/D, the height over the diameter or least width.
    """
    require_one_of("section", section, _CHIMNEY)
    return float(np.interp(slenderness, (1, 7, 25), _CHIMNEY[section]))


def plan_cf(sides: int, slenderness: float) -> float:
    """Cf of a building on a regular polygon. From 16 sides on it is round, and rough with the ribs of its facade."""
    return chimney_cf("rough" if sides >= 16 else "polygon" if sides >= 6 else "square", slenderness)


def lattice_cf(solidity: float, is_round: bool = False, supercritical: bool = False) -> float:
    """Cf on the solid area of an open sign or a lattice frame (7-05 Fig. 6-22).

    Args:
        solidity: ε, the solid area over the gross area. The table ends at 0.7; above that a sign is solid.
        is_round: Whether the members are round, rather than flat-sided.
        supercritical: Whether D √qz of round members is above 5.3, in m and Pa.
    """
    if not is_round:
        row = (2.0, 1.8, 1.6)
    elif supercritical:
        row = (0.8, 0.9, 1.1)
    else:
        row = (1.2, 1.3, 1.5)
    return row[0 if solidity < 0.1 else 1 if solidity < 0.3 else 2]


def tower_cf(solidity: float, sides: int = 4, is_round: bool = False, diagonal: bool = False) -> float:
    """Cf of a whole trussed tower, on the solid area of one face (7-05 Fig. 6-23).

    Args:
        solidity: ε, the solid area of one face over its gross area.
        sides: 3 or 4.
        is_round: Whether the members are round, rather than flat-sided.
        diagonal: Whether the wind is on the diagonal of a square tower.
    """
    require_one_of("sides", sides, (3, 4))
    cf = 4.0 * solidity**2 - 5.9 * solidity + 4.0 if sides == 4 else 3.4 * solidity**2 - 4.7 * solidity + 3.4
    cf *= min(0.51 * solidity**2 + 0.57, 1.0) if is_round else 1.0
    return cf * (min(1 + 0.75 * solidity, 1.2) if diagonal and sides == 4 else 1.0)


def leeward_cp(depth_over_width: float) -> float:
    """Cp of the leeward wall (7-05 Fig. 6-6).

    Args:
        depth_over_width: L/B, the size along the wind over that across it.
    """
    return float(np.interp(depth_over_width, (1, 2, 4), (-0.5, -0.3, -0.2)))


def roof_cp(distance: Array | float, height: float, depth: float, reduction: float = 1.0) -> Array:
    """Cp of a flat roof (7-05 Fig. 6-6).

    Args:
        distance: From the windward edge, in m.
        height: h, of the roof, in m.
        depth: L, along the wind, in m.
        reduction: The factor for area on the -1.3.
    """
    zone = np.searchsorted(ROOF_ZONES, np.asarray(distance) / height)
    low = np.array([-0.9, -0.9, -0.5, -0.3])[zone]
    tall = np.array([-1.3 * reduction, -0.7, -0.7, -0.7])[zone]
    return np.asarray(low + (tall - low) * np.clip(2 * height / depth - 1, 0, 1))


def windward_slope_cp(pitch: float, height_over_depth: float, reduction: float = 1.0) -> tuple[float, float]:
    """Both values of Cp on a windward slope of 10 degrees or more: the suction, and the pressure (7-05 Fig. 6-6).

    Args:
        pitch: θ, in degrees.
        height_over_depth: h/L, with h the mean roof height and L along the wind.
        reduction: The factor for area on the -1.3.
    """
    suctions = {ratio: np.where(np.array(row) == -1.3, reduction, 1) * row for ratio, row in _WINDWARD_SUCTION.items()}
    suction, pressure = (
        float(np.interp(height_over_depth, list(table), [np.interp(pitch, _PITCHES, row) for row in table.values()]))
        for table in (suctions, _WINDWARD_PRESSURE)
    )
    return (pressure if pitch >= 60 else suction), pressure


def leeward_slope_cp(pitch: float, height_over_depth: float) -> float:
    """Cp on a leeward slope of 10 degrees or more (7-05 Fig. 6-6).

    Args:
        pitch: θ, in degrees.
        height_over_depth: h/L, with h the mean roof height and L along the wind.
    """
    by_ratio = [np.interp(pitch, _PITCHES[:3], row) for row in _LEEWARD_SLOPE.values()]
    return float(np.interp(height_over_depth, list(_LEEWARD_SLOPE), by_ratio))


def rooftop_gcr(area_share: float) -> float:
    """GCr for the lateral force on a structure on a roof (7-16 29.4.1).

    Args:
        area_share: Af / (B h): its area in the wind, over that of the building's wall.
    """
    return float(np.interp(area_share, (0.1, 1.0), (1.9, 1.0)))


def roof_reduction(area: float) -> float:
    return float(np.interp(area / FOOT**2, (100, 250, 1000), (1.0, 0.9, 0.8)))


def enclosure_class(openings: Sequence[float], walls: Sequence[float], roof: float, edition: str = "7-05") -> Enclosure:
    """The class that sets GCpi (7-05 6.2; 7-16 26.2).

    Args:
        openings: The open area of each wall, in m².
        walls: The gross area of each wall, in m².
        roof: The area of the roof, in m².
        edition: "7-05", "7-10", "7-16" or "7-22".
    """
    pairs = list(zip(openings, walls, strict=True))
    if all(opening >= 0.8 * wall for opening, wall in pairs):
        return "open"
    large = [(opening, wall) for opening, wall in pairs if opening > min(4 * FOOT**2, 0.01 * wall)]
    for opening, wall in large:
        others = sum(openings) - opening
        if opening > 1.1 * others and others <= 0.2 * (sum(walls) - wall + roof):
            return "partially-enclosed"
    return "partially-open" if large and edition_of(edition).has_partially_open else "enclosed"
