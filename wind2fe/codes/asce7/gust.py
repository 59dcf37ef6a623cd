"""The gust-effect factor, and the commentary's along-wind response."""

import math
from dataclasses import dataclass

from wind2fe.codes.asce7.editions import edition_of
from wind2fe.errors import InputError, require_one_of
from wind2fe.schema.units import FOOT

RIGID_FROM = 1.0
"""Hertz."""
PEAK = 3.4
"""gQ and gv."""
SYSTEMS = {"steel moment frame": (22.2, 0.8), "concrete moment frame": (43.5, 0.9), "other": (75.0, 1.0)}


@dataclass(frozen=True)
class GustEffect:
    """The standard's intermediate values, and both factors (7-05 6.5.8; 7-22 26.11)."""

    z_bar: float
    iz: float
    lz: float
    q: float
    mean_speed: float
    reduced_frequency: float
    rn: float
    rh: float
    rb: float
    rl: float
    r: float
    gr: float

    @property
    def rigid(self) -> float:
        return 0.925 * (1 + 1.7 * PEAK * self.iz * self.q) / (1 + 1.7 * PEAK * self.iz)

    @property
    def flexible(self) -> float:
        return 0.925 * (1 + 1.7 * self.iz * math.hypot(PEAK * self.q, self.gr * self.r)) / (1 + 1.7 * PEAK * self.iz)

    def eccentricity(self, rigid: float, to_shear_centre: float) -> float:
        """A flexible building's e from eQ and eR (7-05 Eq. 6-21)."""
        background = PEAK * self.q
        resonant = self.gr * self.r
        above = rigid + 1.7 * self.iz * math.hypot(background * rigid, resonant * to_shear_centre)
        return above / (1 + 1.7 * self.iz * math.hypot(background, resonant))


def gust_effect(
    speed: float,
    exposure: str,
    height: float,
    width: float,
    depth: float,
    frequency: float,
    damping: float,
    edition: str = "7-05",
    z_bar: float | None = None,
) -> GustEffect:
    """G as `.rigid` and Gf as `.flexible`, with their intermediate values (7-05 Eqs. 6-4 to 6-14, SI form).

    Args:
        speed: V, the basic wind speed, in m/s.
        exposure: "B", "C" or "D".
        height: h, in m.
        width: B, across the wind, in m.
        depth: L, along the wind, in m.
        frequency: n1, in Hz.
        damping: β, as a ratio: 0.01 for 1 %.
        edition: "7-05", "7-10", "7-16" or "7-22".
        z_bar: The equivalent height, in m. Default: 0.6 h. It is never taken below zmin.
    """
    if not 0 < damping < 1:
        raise InputError(f"damping: must be a ratio above 0 and below 1, such as 0.01 for 1 %, not {damping:g}.")
    terrain = edition_of(edition).exposure(exposure)
    z_bar = max(z_bar or 0.6 * height, terrain.z_min)
    level = z_bar / 10
    lz = terrain.ell * level**terrain.epsilon_bar
    mean = mean_speed(z_bar, speed, exposure, edition)
    reduced = frequency * lz / mean
    rn = 7.47 * reduced / (1 + 10.3 * reduced) ** (5 / 3)
    rh, rb, rl = (_size_function(frequency * size / mean) for size in (4.6 * height, 4.6 * width, 15.4 * depth))
    r = math.sqrt(rn * rh * rb * (0.53 + 0.47 * rl) / damping)
    q = (1 + 0.63 * ((width + height) / lz) ** 0.63) ** -0.5
    return GustEffect(
        z_bar, terrain.c * level ** (-1 / 6), lz, q, mean, reduced, rn, rh, rb, rl, r, peak_factor(frequency)
    )


def mean_speed(z: float, speed: float, exposure: str, edition: str = "7-05") -> float:
    """The hourly mean speed at a height (7-05 Eq. 6-14)."""
    terrain = edition_of(edition).exposure(exposure)
    return float(terrain.b_bar * (max(z, terrain.z_min) / 10) ** terrain.alpha_bar * speed)


def peak_factor(frequency: float) -> float:
    """The expected largest value in an hour, in standard deviations (7-05 Eq. 6-9)."""
    root = math.sqrt(2 * math.log(max(3600 * frequency, math.e)))
    return root + 0.577 / root


def _size_function(eta: float) -> float:
    return 1 / eta + math.expm1(-2 * eta) / (2 * eta**2) if eta > 1e-6 else 1.0


def rms_acceleration(
    gust: GustEffect, drag_area: float, modal_mass: float, alpha: float, density: float = 1.225
) -> float:
    """At the roof, in m/s², by the commentary, for a straight mode shape.

    Args:
        gust: At the service speed.
        drag_area: B h Cfx, in m².
        modal_mass: m1, in kg.
        alpha: The terrain's α.
        density: Of the air, in kg/m³.
    """
    load_coefficient = 1.65 ** (1 / alpha) / (1 / alpha + 2)
    return float(0.85 * density * drag_area * gust.mean_speed**2 * gust.iz * load_coefficient * gust.r / modal_mass)


def approximate_frequency(height: float, system: str) -> float:
    """A building's lower-bound frequency, in Hz (7-10 26.9.3).

    Args:
        height: Of the roof, in m.
        system: "steel moment frame", "concrete moment frame" or "other".
    """
    require_one_of("system", system, SYSTEMS)
    factor, exponent = SYSTEMS[system]
    return float(factor / (height / FOOT) ** exponent)
