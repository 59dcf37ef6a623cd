"""Ordinary sizes of steel pipe and equal angles. A supplier's list may differ."""

from itertools import product

from wind2fe.schema.units import INCH, System

Size = tuple[float, float]
"""A diameter or a leg, and a thickness, in metres."""
THICKEST = 10
"""D/t. A thicker wall is a special order."""
# fmt: off
DIAMETERS: dict[System, tuple[float, ...]] = {
    "SI": (
        88.9, 114.3, 139.7, 168.3, 193.7, 219.1, 244.5, 273, 323.9, 355.6, 406.4, 457, 508, 559, 610, 660, 711, 762,
        813, 864, 914, 1016, 1067, 1118, 1168, 1219, 1321, 1422, 1524, 1626, 1727, 1829, 2032, 2235, 2540,
    ),
    "US": (3.5, 4.5, 5.563, 6.625, 8.625, 10.75, 12.75, *range(14, 50, 2), 54, 60, 66, 72, 78, 84, 90, 96),
}
WALLS: dict[System, tuple[float, ...]] = {
    "SI": (4, 5, 6.3, 7.1, 8, 8.8, 10, 11, 12.5, 14.2, 16, 17.5, 20, 22.2, 25, 28, 30, 32, 36, 40, 45, 50),
    "US": tuple(sixteenths / 16 for sixteenths in (3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 14, 16, 18, 20, 24, 28, 32)),
}
ANGLES: dict[System, dict[float, tuple[float, ...]]] = {
    "SI": {
        40: (4, 5), 50: (4, 5, 6), 60: (5, 6, 8), 70: (6, 7), 75: (6, 8), 80: (8, 10), 90: (7, 8, 9, 10),
        100: (8, 10, 12), 110: (10, 12), 120: (10, 12), 130: (12,), 140: (10, 13), 150: (10, 12, 15), 160: (15,),
        180: (16, 18), 200: (16, 20, 24), 250: (28, 35),
    },
    "US": {
        leg: tuple(one / 16 for one in sixteenths) for leg, sixteenths in {
            2: (2, 3, 4), 2.5: (3, 4, 5), 3: (3, 4, 5, 6), 3.5: (4, 5, 6), 4: (4, 5, 6, 7, 8), 5: (5, 6, 7, 8, 10),
            6: (6, 7, 8, 10, 12), 8: (8, 10, 12, 14, 16), 10: (12, 16, 20),
        }.items()
    },
}
# fmt: on
UNIT: dict[System, float] = {"SI": 1e-3, "US": INCH}


def pipes(system: System, slenderness: float) -> list[Size]:
    """With D/t up to `slenderness`."""
    every = product(DIAMETERS[system], WALLS[system])
    return [(d * UNIT[system], t * UNIT[system]) for d, t in every if THICKEST <= d / t <= slenderness]


def angles(system: System) -> list[Size]:
    return [(leg * UNIT[system], t * UNIT[system]) for leg, thicknesses in ANGLES[system].items() for t in thicknesses]


def wall(system: System, least: float) -> float:
    """The thinnest that is at least so thick."""
    walls = [t * UNIT[system] for t in WALLS[system]]
    return next((t for t in walls if t >= least * (1 - 1e-9)), walls[-1])
