"""EN 1991-1-4, 7.2.4 and 7.2.5: cpe,10 of monopitch and duopitch roofs, by zone."""

from collections.abc import Mapping

import numpy as np

FLAT_ROOF = 5.0
"""Degrees, 7.2.3(1). A roof of less pitch is flat."""
_PITCHES = (5, 15, 30, 45, 60, 75)
# The windward slope of either roof. Its suctions end at 45 degrees, and are held there up to 60.
_WINDWARD_SUCTION = {
    "F": (-1.7, -0.9, -0.5, 0.0, 0.0, 0.0),
    "G": (-1.2, -0.8, -0.5, 0.0, 0.0, 0.0),
    "H": (-0.6, -0.3, -0.2, 0.0, 0.0, 0.0),
}
_WINDWARD_PRESSURE = {
    "F": (0.0, 0.2, 0.7, 0.7, 0.7, 0.8),
    "G": (0.0, 0.2, 0.7, 0.7, 0.7, 0.8),
    "H": (0.0, 0.2, 0.4, 0.6, 0.7, 0.8),
}
_LEEWARD_SUCTION = {"I": (-0.6, -0.4, -0.4, -0.2, -0.2, -0.2), "J": (-0.6, -1.0, -0.5, -0.3, -0.3, -0.3)}
_LEEWARD_PRESSURE = {"I": (-0.6, 0.0, 0.0, 0.0, 0.0, 0.0), "J": (0.2, 0.0, 0.0, 0.0, 0.0, 0.0)}
_ALONG_THE_RIDGE = {
    "F": (-1.6, -1.3, -1.1, -1.1, -1.1, -1.1),
    "G": (-1.3, -1.3, -1.4, -1.4, -1.2, -1.2),
    "H": (-0.7, -0.6, -0.8, -0.9, -0.8, -0.8),
    "I": (-0.6, -0.5, -0.5, -0.5, -0.5, -0.5),
}
_ONTO_THE_HIGH_EAVES = {
    "F": (-2.3, -2.5, -1.1, -0.6, -0.5, -0.5),
    "G": (-1.3, -1.3, -0.8, -0.5, -0.5, -0.5),
    "H": (-0.8, -0.9, -0.8, -0.7, -0.5, -0.5),
}
_ALONG_THE_EAVES = {
    "Fup": (-2.1, -2.4, -2.1, -1.5, -1.2, -1.2),
    "Flow": (-2.1, -1.6, -1.3, -1.3, -1.2, -1.2),
    "G": (-1.8, -1.9, -1.5, -1.4, -1.2, -1.2),
    "H": (-0.6, -0.8, -1.0, -1.0, -1.0, -1.0),
    "I": (-0.5, -0.7, -0.8, -0.9, -0.7, -0.5),
}
ONE_CASE_FROM = 60.0
"""Degrees. From here on, each slope has one set of values."""


def _at(pitch: float, table: Mapping[str, tuple[float, ...]]) -> dict[str, float]:
    return {zone: float(np.interp(pitch, _PITCHES, row)) for zone, row in table.items()}


def monopitch_cpe(pitch: float, wind: int) -> list[dict[str, float]]:
    """Tables 7.3a and 7.3b: one set of zones for each case, the suction first.

    Args:
        pitch: α, in degrees, from 5 to 75.
        wind: θ in degrees: 0 onto the low eaves, 180 onto the high eaves, or 90 along them.
    """
    if wind == 0:
        return [_at(pitch, _WINDWARD_SUCTION)] * (pitch < ONE_CASE_FROM) + [_at(pitch, _WINDWARD_PRESSURE)]
    return [_at(pitch, _ONTO_THE_HIGH_EAVES if wind == 180 else _ALONG_THE_EAVES)]


def duopitch_cpe(pitch: float, wind: int) -> list[dict[str, float]]:
    """Tables 7.4a and 7.4b, of one slope: one set of zones for each case, the suction first.

    Args:
        pitch: α, in degrees, from 5 to 75.
        wind: 0 for the windward slope, 180 for the leeward one, or 90 for wind along the ridge.
    """
    if wind == 0:
        return monopitch_cpe(pitch, 0)
    if wind == 180:
        return [_at(pitch, _LEEWARD_SUCTION)] + [_at(pitch, _LEEWARD_PRESSURE)] * (pitch < ONE_CASE_FROM)
    return [_at(pitch, _ALONG_THE_RIDGE)]
