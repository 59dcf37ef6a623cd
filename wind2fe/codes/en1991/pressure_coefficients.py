"""EN 1991-1-4, 7.2 and 7.4: pressure coefficients of buildings and walls, for areas of 10 m² or more."""

from collections.abc import Sequence

import numpy as np

SIGN_CF = 1.8
"""Eq. 7.7."""
UNKNOWN_OPENINGS = (0.2, -0.3)
"""cpi, 7.2.9(6), note 2."""
WALL_ZONES = (0.3, 2.0, 4.0)
"""Fig. 7.19: where a free-standing wall's zones B, C and D start, in heights from its end."""
LEAST_WALL_SOLIDITY = 0.8
_WALLS = {0.25: (-1.2, -0.8, -0.5, 0.7, -0.3), 1: (-1.2, -0.8, -0.5, 0.8, -0.5), 5: (-1.2, -0.8, -0.5, 0.8, -0.7)}
_ROOFS = {
    0: (-1.8, -1.2, -0.7, 0.2),
    0.025: (-1.6, -1.1, -0.7, 0.2),
    0.05: (-1.4, -0.9, -0.7, 0.2),
    0.1: (-1.2, -0.8, -0.7, 0.2),
}
_FREE_WALLS = {3: (2.3, 1.4, 1.2, 1.2), 5: (2.9, 1.8, 1.4, 1.2), 10: (3.4, 2.1, 1.7, 1.2)}
_WITH_RETURN = (2.1, 1.8, 1.4, 1.2)


def _between_rows(value: float, table: dict[float, tuple[float, ...]]) -> list[float]:
    return [float(np.interp(value, list(table), column)) for column in zip(*table.values(), strict=True)]


def wall_cpe(height_over_depth: float) -> dict[str, float]:
    """Table 7.1, by zone: A, B and C on the sides, D windward and E leeward.

    Args:
        height_over_depth: h/d, with d along the wind.
    """
    return dict(zip("ABCDE", _between_rows(height_over_depth, dict(_WALLS)), strict=True))


def correlation_factor(height_over_depth: float) -> float:
    """On the resultant of zones D and E, 7.2.2(3).

    Args:
        height_over_depth: h/d, with d along the wind.
    """
    return float(np.interp(height_over_depth, [1, 5], [0.85, 1.0]))


def roof_cpe(parapet_over_height: float = 0.0) -> dict[str, float]:
    """Table 7.2, of a flat roof, by zone. Zone I takes both signs.

    Args:
        parapet_over_height: hp/h.
    """
    return dict(zip("FGHI", _between_rows(parapet_over_height, dict(_ROOFS)), strict=True))


def free_wall_cp(length_over_height: float, return_over_height: float = 0.0, solidity: float = 1.0) -> list[float]:
    """Table 7.9: cp,net of zones A to D, on the gross area, for a solidity from 0.8 to 1.

    Args:
        length_over_height: l/h.
        return_over_height: The length of a return corner, over h.
        solidity: Solid over gross area.
    """
    plain = _between_rows(length_over_height, {key: tuple(row) for key, row in _FREE_WALLS.items()})
    solid = _between_rows(return_over_height, {0: tuple(plain), 1: _WITH_RETURN})
    return _between_rows(solidity, {LEAST_WALL_SOLIDITY: (1.2,) * 4, 1: tuple(solid)})


def internal_cp(openings: Sequence[float], outside: Sequence[float], height_over_depth: float) -> float:
    """cpi, 7.2.9: by Eqs. 7.1 and 7.2 behind a dominant face, and otherwise by Fig. 7.13.

    Args:
        openings: The open area of each face, in any one unit.
        outside: cpe of each face.
        height_over_depth: h/d.
    """
    largest = int(np.argmax(openings))
    others = sum(openings) - openings[largest]
    if openings[largest] >= 2 * others:
        ratio = openings[largest] / others if others else np.inf
        return float(np.interp(ratio, [2, 3], [0.75, 0.9]) * outside[largest])
    in_suction = sum(area for area, cpe in zip(openings, outside, strict=True) if cpe <= 0) / sum(openings)
    if_low = np.interp(in_suction, [0.33, 0.90], [0.35, -0.3])
    if_tall = np.interp(in_suction, [0.33, 0.95], [0.35, -0.5])
    return float(np.interp(height_over_depth, [0.25, 1], [if_low, if_tall]))
