"""Vickery and Basu's random lift and negative damping on a round shaft of any taper, with CICIND's constants."""

from dataclasses import dataclass

import numpy as np
import scipy  # it imports its slow parts on first use

from wind2fe.arrays import Array
from wind2fe.codes.en1991.shedding import LIMITING_AMPLITUDE, shedding_peak_factor
from wind2fe.codes.en1991.terrain import AIR_DENSITY, VISCOSITY

STROUHAL = 0.2
_REYNOLDS = np.log([2e5, 5e5])
_LIFT = (0.7, 0.2)
_MOST_NEGATIVE_DAMPING = (2.8, 0.9)
_TURBULENCES = (0, 0.05, 0.1, 0.2, 0.3)
_TUNINGS = (0.5, 0.8, 0.9, 0.95, 1.0, 1.03, 1.1, 1.2, 1.3, 1.4, 1.6, 2.0)
_SHARES = (
    (0, -0.09, -0.25, -0.14, 0.85, 0.98, 0.75, 0.52, 0.33, 0.19, 0.01, -0.20),
    (0, -0.10, -0.16, 0.10, 0.52, 0.70, 0.74, 0.53, 0.34, 0.20, 0.01, -0.20),
    (0, -0.09, 0.03, 0.21, 0.40, 0.48, 0.57, 0.50, 0.36, 0.22, 0.03, -0.18),
    (0, 0.03, 0.17, 0.24, 0.29, 0.32, 0.35, 0.33, 0.28, 0.21, 0.06, -0.14),
    (0, 0.10, 0.18, 0.21, 0.23, 0.24, 0.24, 0.22, 0.19, 0.14, 0.04, -0.11),
)
"""Ka over Ka,max, by turbulence and by shedding over natural frequency: CICIND's commentary, Fig. 3.3.4."""


@dataclass(frozen=True, eq=False)
class Excitation:
    """Of one mode, whose largest motion is 1, at several wind speeds."""

    force_spectrum: Array
    """SQ at the mode's frequency, in N²/Hz."""
    negative_damping: Array
    """ζa."""
    frequency: float
    mass: float
    width: float
    """Where the motion is largest."""

    def deviations(self, damping: float) -> Array:
        """σ, at a structural damping ratio. The negative damping fades as the amplitude nears its limit."""
        power = self.force_spectrum / (8 * (2 * np.pi * self.frequency) ** 3 * self.mass**2)
        negative = np.maximum(self.negative_damping, 0)
        fading = negative / (LIMITING_AMPLITUDE * self.width) ** 2
        net = damping - negative
        root = np.sqrt(net**2 + 4 * fading * power)
        # The two forms of one root of the quadratic, each where it loses no digits.
        return np.asarray(
            np.sqrt(np.where(net > 0, 2 * power / (root + np.abs(net)), (root - net) / (2 * fading + 1e-300)))
        )

    def peak_factors(self, damping: float) -> Array:
        return np.array([shedding_peak_factor(damping / max(own, 1e-300)) for own in self.negative_damping])

    def amplitudes(self, damping: float) -> Array:
        return self.peak_factors(damping) * self.deviations(damping)


def excitation(
    points: Array,
    lengths: Array,
    widths: Array,
    shape: Array,
    mode: tuple[float, float],
    speeds: Array,
    turbulence: Array,
    air_density: float = AIR_DENSITY,
    strouhal: float = STROUHAL,
) -> Excitation:
    """In SI units.

    Args:
        points: (strip, axis): the middle of each.
        lengths: Of the strips.
        widths: Their diameters.
        shape: The mode, 1 at its largest.
        mode: Its frequency and modal mass.
        speeds: (speed, strip): the mean wind.
        turbulence: Its intensity, by strip.
        air_density: ρ.
        strouhal: St.
    """
    frequency, mass = mode
    shedding = strouhal * speeds / widths
    reynolds = np.log(speeds * widths / VISCOSITY)
    bandwidth = np.minimum(0.1 + turbulence, 0.35)
    lift = air_density / 2 * speeds**2 * widths * np.interp(reynolds, _REYNOLDS, _LIFT)
    spectrum = lift**2 * np.exp(-(((1 - frequency / shedding) / bandwidth) ** 2)) / (np.pi**0.5 * bandwidth * shedding)
    gaps = 2 * np.linalg.norm(points[:, None] - points, axis=2) / np.add.outer(widths, widths)
    correlation = np.cos(2 * gaps / 3) * np.exp(-((gaps / 3) ** 2))
    weights = np.sqrt(spectrum) * shape * lengths
    force_spectrum = np.maximum(np.sum(weights @ correlation * weights, axis=1), 0)

    within = np.broadcast_arrays(np.clip(turbulence, 0, 0.3), np.clip(shedding / frequency, 0.5, 2.0))
    shares = scipy.interpolate.RegularGridInterpolator((_TURBULENCES, _TUNINGS), np.array(_SHARES))(
        np.stack(within, axis=-1)
    )
    ka = np.interp(reynolds, _REYNOLDS, _MOST_NEGATIVE_DAMPING) * shares
    negative = air_density * ka @ (widths**2 * shape**2 * lengths) / mass
    return Excitation(force_spectrum, negative, frequency, mass, float(widths[np.argmax(np.abs(shape))]))
