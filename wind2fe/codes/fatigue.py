"""Fatigue of steel: the curves of AASHTO and EN 1993-1-9, and the damage that a spectrum of stress does.

Stresses are ranges, in Pa. Moments are m0, m1, m2 and m4 of a one-sided spectrum of signed stress, per hertz.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import gamma, gammaincc

from wind2fe.arrays import Array
from wind2fe.schema.units import INCH, MPH, POUND, PSF

Category = Literal["A", "B", "B'", "C", "D", "E", "E'"]
Counting = Literal["tovo-benasciutti", "dirlik", "narrow-band"]
KSI = 1e3 * POUND / INCH**2
NATURAL_GUST = 5.2 * PSF
"""AASHTO LTS 11.7.1.2: a range of pressure, to be multiplied by Cd."""
USUAL_MEAN_SPEED = 11.2 * MPH
_CATEGORIES = {
    "A": (250, 24), "B": (120, 16), "B'": (61, 12), "C": (44, 10), "D": (22, 7), "E": (11, 4.5), "E'": (3.9, 2.6),
}  # fmt: skip
"""The constant in 10⁸ ksi³, and the threshold in ksi."""
_METRIC_PITCHES = {12: 1.75, 16: 2, 20: 2.5, 24: 3, 30: 3.5, 36: 4, 42: 4.5, 48: 5, 56: 5.5, 64: 6}
_THREADS_PER_INCH = {0.5: 13, 0.625: 11, 0.75: 10, 0.875: 9, 1: 8, 1.125: 7, 1.375: 6, 1.75: 5, 2: 4.5, 2.5: 4}
"""Coarse threads, each from that diameter up."""


@dataclass(frozen=True)
class Curve:
    """Cycles to failure: N = constant / range^slope, piece by piece."""

    threshold: float
    """Ranges of constant amplitude below it do no damage."""
    pieces: tuple[tuple[float, float, float], ...]
    """From the largest ranges down: the least range, the slope and the constant."""

    def damage(self, ranges: ArrayLike) -> Array:
        """Of one cycle of each range."""
        sizes = np.asarray(ranges, dtype=float)
        is_in = [sizes >= least for least, _, _ in self.pieces]
        return np.asarray(np.select(is_in, [sizes**slope / constant for _, slope, constant in self.pieces]))

    def weibull_damage(self, scale: Array, shape: float) -> Array:
        """The mean for one cycle, of ranges that follow a Weibull law."""
        total = np.zeros(np.shape(scale))
        upper = math.inf
        for least, slope, constant in self.pieces:
            order = 1 + slope / shape
            with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
                share = gammaincc(order, (least / scale) ** shape) - gammaincc(order, (upper / scale) ** shape)
            total += scale**slope / constant * gamma(order) * np.nan_to_num(share)
            upper = least
        return total


def aashto_curve(category: Category) -> Curve:
    """Of a detail category. The line goes on below the threshold, as it must once some ranges pass that.

    Args:
        category: "A" to "E'".
    """
    constant, threshold = _CATEGORIES[category]
    return Curve(threshold * KSI, ((0.0, 3.0, constant * 1e8 * KSI**3),))


def eurocode_curve(strength: float) -> Curve:
    """EN 1993-1-9, 7.1: a slope of 3 down to 5 million cycles, then of 5 down to the cut-off.

    Args:
        strength: The detail category over γMf: the range at 2 million cycles, in Pa.
    """
    knee = (2 / 5) ** (1 / 3) * strength
    return Curve(knee, ((knee, 3.0, 2e6 * strength**3), ((1 / 20) ** (1 / 5) * knee, 5.0, 5e6 * knee**5)))


def socket_concentration(diameter: float, thickness: float, plate: float, bolt_circle: float) -> tuple[float, float]:
    """KF and KI of a round tube in a socket, AASHTO LTS 11.9.3.1, for walls up to 0.5 in. Sizes are in m.

    Args:
        diameter: Of the tube.
        thickness: Of its wall.
        plate: The thickness of the base plate.
        bolt_circle: Its diameter.
    """
    d, t = diameter / INCH, thickness / INCH
    finite = 2.2 + 4.6 * (15 * t + 2) * (d**1.2 - 10) * ((bolt_circle / diameter) ** 0.03 - 1) / (plate / INCH) ** 2.5
    return finite, (1.76 + 1.83 * t - 4.76 * 0.22**finite) * finite


def stress_area(diameter: float) -> float:
    """Of a rod with coarse threads, in m². A diameter of whole eighths of an inch has inch threads.

    Args:
        diameter: In m.
    """
    eighths = 8 * diameter / INCH
    if abs(eighths - round(eighths)) < 1e-3:
        counts = [count for size, count in _THREADS_PER_INCH.items() if size <= eighths / 8 + 1e-3]
        lost = 0.9743 * INCH / min(counts, default=13)
    else:
        lost = 0.9382e-3 * max(
            (pitch for size, pitch in _METRIC_PITCHES.items() if size <= 1e3 * diameter + 0.01), default=1.5
        )
    return math.pi / 4 * (diameter - lost) ** 2


def spectral_damage(moments: Sequence[Array], curve: Curve, counting: Counting = "tovo-benasciutti") -> Array:
    """The damage in one second of a Gaussian stress.

    Args:
        moments: m0, m1, m2 and m4.
        curve: Of the detail.
        counting: The estimate of rainflow cycles.
    """
    m0, m1, m2, m4 = moments
    crossings, peaks = np.sqrt(m2 / m0), np.sqrt(m4 / m2)
    alpha1 = m1 / np.sqrt(m0 * m2)
    alpha2 = np.minimum(crossings / peaks, 1 - 1e-6)  # at 1, the wide-band formulas are 0/0
    scale = 2 * np.sqrt(2 * m0)
    narrow = crossings * curve.weibull_damage(scale, 2)
    if counting == "narrow-band":
        return np.asarray(narrow)
    if counting == "dirlik":
        d1 = 2 * (alpha1 * alpha2 - alpha2**2) / (1 + alpha2**2)
        r = (alpha2 - alpha1 * alpha2 - d1**2) / (1 - alpha2 - d1 + d1**2)
        d2 = (1 - alpha2 - d1 + d1**2) / (1 - r)
        d3 = 1 - d1 - d2
        small = curve.weibull_damage(2 * np.sqrt(m0) * 1.25 * (alpha2 - d3 - d2 * r) / d1, 1)
        rayleigh = d2 * curve.weibull_damage(np.abs(r) * scale, 2) + d3 * curve.weibull_damage(scale, 2)
        return np.asarray(peaks * (d1 * small + rayleigh))
    gap = alpha1 - alpha2
    b = np.clip(gap * (1.112 * (1 - alpha1) * (1 - alpha2) * np.exp(2.11 * alpha2) + gap) / (1 - alpha2) ** 2, 0, 1)
    return np.asarray(b * narrow + (1 - b) * peaks * curve.weibull_damage(alpha2 * scale, 2))


def weibull_density(speeds: Array, mean: float, shape: float) -> Array:
    """The share of the time, for each m/s.

    Args:
        speeds: In m/s.
        mean: The yearly mean speed.
        shape: k.
    """
    scale = mean / math.gamma(1 + 1 / shape)
    return np.asarray(shape / scale * (speeds / scale) ** (shape - 1) * np.exp(-((speeds / scale) ** shape)))


def gust_damage(peak: float, curve: Curve) -> float:
    """The damage in 50 years by EN 1991-1-4 B.3, which needs no climate.

    Args:
        peak: The stress under the 50-year wind, in Pa.
        curve: Of the detail.
    """
    exponents = np.linspace(0, 8, 8001)
    damages = curve.damage(peak * (0.7 * exponents**2 - 17.4 * exponents + 100) / 100)
    return float(damages[0] + np.trapezoid(damages, 10**exponents))
