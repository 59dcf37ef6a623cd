"""The winds that the zoo's structures stand in, as the tables of a project file."""

DESIGN_SPEED = 45.0
"""The 3-second gust of the ASCE 7 winds, in metres per second."""

_ASCE = {"method": "asce7-22", "speed": f"{DESIGN_SPEED} m/s", "exposure": "C"}
_SPECTRAL = {"method": "spectral", "speed": "28 m/s", "terrain": "open"}
WINDS = {
    "static": _ASCE | {"gust_factor": 0.85},
    "asce": _ASCE,
    "aashto": {"method": "aashto-lts", "speed": "40 m/s"},
    "eurocode": {"method": "en1991", "speed": "26 m/s", "terrain": "II"},
    "iqs": {"method": "iqs301", "speed": "42 m/s", "s2": [["3 m", 0.83], ["30 m", 1.1]], "member_cf": 0.8},
    "spectral": _SPECTRAL,
    "history": _SPECTRAL | {"method": "time-history", "duration": "40 s"},
    "across": _SPECTRAL | {"terrain": "suburban", "across_wind": True},
    "vortex": {"method": "vortex", "speed": "26 m/s", "terrain": "II"},
}
FATIGUE_WIND = "natural gust"
"""The name given to the wind of the fatigue check, which has no table."""
INDEPENDENT_OF_FREQUENCY = ("static", "aashto", "iqs", FATIGUE_WIND)
"""These winds have a fixed gust factor. Every structure stands in "static", so a coarse mesh never excuses them all."""


def wind_tables(structure, turn=0.0):
    """The tables of a structure's winds by name, with their directions turned in plan by `turn` degrees."""
    directions = [f"{angle + turn} deg" for angle in structure.directions]
    return {name: WINDS[name] | {"directions": directions} for name in structure.winds}
