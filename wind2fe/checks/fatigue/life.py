"""The damage of a climate: gusts from all directions and at all speeds, and vortices where they lock in."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
import scipy  # it imports its slow parts on first use

from wind2fe.arrays import Array
from wind2fe.checks.fatigue.details import Bases, Detail
from wind2fe.checks.fatigue_options import Climate
from wind2fe.codes.fatigue import spectral_damage, weibull_density
from wind2fe.loads.shedding import LockIn
from wind2fe.loads.site import Engine, Site
from wind2fe.model.response import Response
from wind2fe.spectral.stress_spectra import stress_moments
from wind2fe.spectral.wind import Spectral

SECTORS = 12
SOLVED_SPEEDS = 4
"""The moments are nearly powers of the speed, so those between are interpolated."""
RAREST = 30.0
"""(U/c)^k at the highest speed. Beyond it the wind is too rare to add damage."""
STEPS = 120


@dataclass(frozen=True, eq=False)
class Damage:
    """In one second, at the worst point. Speeds are the climate's: hourly, at 10 m over open terrain."""

    speeds: Array
    of_gusts: Array
    """For each m/s."""
    of_vortices: list[tuple[float, float]]
    """Each mode's speed and damage."""

    @property
    def gusts(self) -> float:
        return float(np.trapezoid(self.of_gusts, self.speeds))

    @property
    def vortices(self) -> float:
        return sum(damage for _, damage in self.of_vortices)


def find_damage(
    site: Site,
    engine: Engine,
    bases: Bases,
    details: list[Detail],
    climate: Climate,
    wind: Spectral,
    lock_ins: Sequence[LockIn],
) -> list[Damage]:
    """By detail. `wind` gives the site, and has the speed of most damage."""
    highest = climate.mean / math.gamma(1 + 1 / climate.shape) * RAREST ** (1 / climate.shape)
    speeds = np.linspace(0, highest, STEPS + 1)[1:]
    solved = np.geomspace(highest / 8, highest, SOLVED_SPEEDS)
    density = weibull_density(speeds, climate.mean, climate.shape)

    def read(response: Response) -> Array:
        return np.hstack([bases.stresses(detail, response) for detail in details])

    angles = np.arange(SECTORS) * 360 / SECTORS if site.model.ndm == 3 else np.array([0.0, 180.0])
    first = site.model.frame.angle(site.directions(oblique=True)[0])
    rates = np.zeros((len(details), len(speeds), details[0].weights[..., 0].size))
    for angle in angles.tolist():
        engine.progress("Fatigue", angle / 360)
        direction = site.model.frame.direction(first + angle)
        if not any(site.exposed(one, site.outline[one.name], direction).any() for one in site.surfaces):
            continue
        moments = stress_moments(site, wind.aerodynamics, direction, solved / wind.hourly_speed, engine, read)
        curves = scipy.interpolate.CubicSpline(np.log(solved), np.log(np.maximum(moments, 1e-30)), bc_type="natural")
        by_detail = np.split(np.exp(curves(np.log(speeds.clip(solved[0])))).swapaxes(0, 1), len(details), axis=2)
        below = np.minimum(speeds / solved[0], 1)[:, None] ** 4  # the variance goes as the speed to the fourth
        for own, detail, of_detail in zip(rates, details, by_detail, strict=True):
            own += spectral_damage(list(of_detail * below), detail.curve) * density[:, None] / len(angles)

    found = []
    for own, detail in zip(rates, details, strict=True):
        by_mode = _of_vortices(partial(bases.stresses, detail), detail, engine, climate, wind, lock_ins)
        worst = int(np.argmax(np.trapezoid(own, speeds, axis=0) + sum(damage for _, damage in by_mode)))
        found.append(Damage(speeds, own[:, worst], [(speed, float(damage[worst])) for speed, damage in by_mode]))
    return found


def _of_vortices(
    stresses: partial[Array],
    detail: Detail,
    engine: Engine,
    climate: Climate,
    wind: Spectral,
    lock_ins: Sequence[LockIn],
) -> list[tuple[float, Array]]:
    """By mode, the approach that does most damage. This is Eq. E.10, with the climate's own law of speeds.

    As there, every mode takes the wind from its own worst direction all the time.
    """
    by_mode: dict[int, list[tuple[float, Array]]] = {}
    for one in lock_ins:
        speed = one.speed * wind.hourly_speed / wind.mean_speed(one.height)
        time = one.bandwidth * speed * weibull_density(np.array(speed), climate.mean, climate.shape)
        ranges = 2 * np.abs(stresses(engine.linear(one.inertia[None]))[0])
        by_mode.setdefault(one.mode, []).append((speed, one.frequency * time * detail.curve.damage(ranges)))
    return [max(own, key=lambda pair: pair[1].max()) for own in by_mode.values()]
