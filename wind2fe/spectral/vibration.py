"""Random vibration in modal coordinates, with all cross terms, and the static part of the modes left out.

The load that a structure feels, inertia included, is B u + M Φ (Ω² q − Φᵀ B u), for gusts u and modal coordinates q.
Every response is linear in (q, u), so the covariance of those two gives every variance.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import scipy  # it imports its slow parts on first use
from scipy.linalg import block_diag

from wind2fe.arrays import Array
from wind2fe.codes.asce7.gust import peak_factor
from wind2fe.loads.statistics import Spectra, Statistic
from wind2fe.spectral.atmosphere import Atmosphere
from wind2fe.spectral.gusts import GustPoints

LOWEST_FREQUENCY = 1e-4


class _Grid(NamedTuple):
    fine: Array
    coarse: Array
    """The frequencies at which the gusts are found."""
    weights: Array
    """Of the fine ones, in an integral."""
    spline: Array
    """From the coarse to the fine."""
    ratios: Array
    """Each mode's damping."""
    transfer: Array
    """(frequency, mode, mode), complex."""


@dataclass(frozen=True, eq=False)
class Vibration:
    """A structure in one wind direction, reduced to its modes and to a few gauges. The first gauge is the top's."""

    points: GustPoints
    circular: Array
    damping: float
    """Every mode's ratio, besides the air's modal damping."""
    modal_work: Array
    """(mode, patch): of a unit pressure."""
    gauge_work: Array
    """(gauge, patch): the static reading under a unit pressure."""
    gauge_inertia: Array
    """(gauge, mode): the static reading under M φ."""
    drag: Array | None
    """Each patch's Cd A, if the air damps the modes."""

    def damping_matrix(self, air: Atmosphere) -> Array:
        own = np.diag(2 * self.damping * self.circular)
        if self.drag is None:
            return own
        resistance = air.density * air.speed(self.points.heights) / np.where(self.drag > 0, self.drag, np.inf)
        return np.asarray(own + (self.modal_work * resistance) @ self.modal_work.T)

    def _grid(self, air: Atmosphere, level: int) -> "_Grid":
        damping = self.damping_matrix(air)
        ratios = np.diag(damping) / (2 * self.circular)
        fine, coarse = _frequencies(self.circular / (2 * np.pi), ratios, level)
        weights = np.gradient(fine)
        weights[[0, -1]] = weights[0] / 2 + fine[0], weights[-1] / 2
        # Gust spectra are smooth, so few frequencies are computed and the rest interpolated.
        spline = scipy.interpolate.CubicSpline(np.log(coarse), np.diag(coarse))(np.log(fine)) / fine[:, None]
        omega = 2 * np.pi * fine[:, None, None]
        transfer = np.linalg.inv(np.diag(self.circular**2) - omega**2 * np.eye(len(ratios)) + 1j * omega * damping)
        return _Grid(fine, coarse, weights, spline, ratios, np.asarray(transfer))

    def gauge_spectra(self, air: Atmosphere) -> tuple[Array, Array]:
        """Frequencies, and the variance (frequency, gauge) that the band at each gives every gauge."""
        grid = self._grid(air, 0)
        # The gauges repeat a few forces, so their distinct combinations are solved.
        mixes, sizes, rows = np.linalg.svd(np.c_[self.gauge_work, self.gauge_inertia], full_matrices=False)
        kept = sizes > 1e-9 * sizes[0]
        work, inertia = np.split(sizes[kept, None] * rows[kept], [self.gauge_work.shape[1]], axis=1)
        loads = np.vstack([self.modal_work, work]) @ self.points.to_patches(air)
        crossed = self.points.integrate(air, grid.coarse, 0 * grid.coarse, loads)[1] @ loads.T
        of_modes = inertia * self.circular**2 @ grid.transfer - inertia
        readings = np.concatenate(
            [of_modes, np.broadcast_to(np.eye(len(work)), (len(grid.fine), len(work), len(work)))], axis=2
        )
        spectra = (readings @ np.tensordot(grid.spline, crossed, 1) @ readings.conj().swapaxes(1, 2)).real
        variances = np.sum(mixes[:, kept] @ spectra * mixes[:, kept], axis=2) * grid.weights[:, None]
        return grid.fine, np.maximum(variances, 0)

    def solve(self, air: Atmosphere, level: int) -> "Covariance":
        """Each level halves the frequency step."""
        count = len(self.circular)
        fine, coarse, weights, spline, ratios, transfer = self._grid(air, level)
        loads = np.vstack([self.modal_work, self.gauge_work]) @ self.points.to_patches(air)
        gusts, crossed = self.points.integrate(air, coarse, weights @ spline, loads)
        forces = np.tensordot(spline, crossed @ loads.T, 1)

        modal = (transfer @ forces[:, :count, :count] @ transfer.conj().swapaxes(1, 2)).real
        mixed = np.sum(np.tensordot((weights[:, None] * spline).T, transfer.real, 1) @ crossed[:, :count], axis=0)
        on_modes = self.gauge_inertia * self.circular**2
        top = np.c_[on_modes[0] @ transfer - self.gauge_inertia[0], np.ones(len(fine))]
        spectra = Spectra(
            fine,
            air.spectrum(float(self.points.places[:, 1].max()), fine),
            forces[:, count + 1, count + 1],
            np.einsum("fi,fij,fj->f", top, forces[:, : count + 1, : count + 1], top.conj()).real,
        )
        return Covariance(
            circular=self.circular,
            ratios=ratios,
            modal_loads=loads[:count],
            whole=np.block([[np.tensordot(weights, modal, 1), mixed], [mixed.T, gusts]]),
            accelerations=np.tensordot(weights * (2 * np.pi * fine) ** 4, modal, 1),
            gauges=np.c_[on_modes, loads[count:] - self.gauge_inertia @ loads[:count]],
            means=self.gauge_work @ (air.density / 2 * air.speed(self.points.heights) ** 2),
            spectra=spectra,
        )


def _frequencies(natural: Array, ratios: Array, level: int) -> tuple[Array, Array]:
    """A fine grid that crowds into each resonance as its damping asks, and a coarse one for the gusts."""
    highest = max(100.0, 3 * float(natural.max()))
    step = 0.3 / 2**level
    span = np.log(highest / LOWEST_FREQUENCY)
    grids = [np.geomspace(LOWEST_FREQUENCY, highest, int(span / step * 3))]
    for frequency, ratio in zip(natural, ratios, strict=True):
        reach = np.arcsinh(0.7 / ratio)
        grids.append(frequency * np.exp(ratio * np.sinh(np.linspace(-reach, reach, 2 * int(reach / step) + 1))))
    return np.unique(np.concatenate(grids)), np.geomspace(LOWEST_FREQUENCY, highest, int(span * (2.5 + level)))


@dataclass(frozen=True, eq=False)
class Covariance:
    circular: Array
    ratios: Array
    """Each mode's total damping."""
    modal_loads: Array
    """Φᵀ B."""
    whole: Array
    """Of (q, u)."""
    accelerations: Array
    """Of the modal accelerations."""
    gauges: Array
    """Each gauge's coefficients on (q, u)."""
    means: Array
    spectra: Spectra

    @property
    def gusts(self) -> Array:
        return self.whole[len(self.circular) :, len(self.circular) :]

    @cached_property
    def static(self) -> Array:
        """The covariance of (q, u) if the structure had no inertia."""
        follow = self.modal_loads / self.circular[:, None] ** 2
        mixed = follow @ self.gusts
        return np.block([[mixed @ follow.T, mixed], [mixed.T, self.gusts]])

    def statistic(self, mean: Array, coefficients: Array, picks: Array | None = None) -> Statistic:
        """Of responses with the given coefficients (coordinate, response) on q, and on u or on `picks` @ u."""
        matrices = [self._on_picks(matrix, picks) for matrix in (self.static, self.whole)]
        background, rms = (
            np.sqrt(np.maximum(np.sum(matrix @ coefficients * coefficients, axis=0), 0)) for matrix in matrices
        )
        return Statistic(mean, background, rms, self._peak_factors(coefficients))

    def together(self, coefficients: Array, picks: Array) -> tuple[Array, Array]:
        """Of groups of responses (coordinate, group, response): each group's covariance, and the peak factors."""
        products = np.tensordot(self._on_picks(self.whole, picks), coefficients, 1)
        covariance = coefficients.transpose(1, 2, 0) @ products.transpose(1, 0, 2)
        return covariance, self._peak_factors(coefficients.reshape(len(coefficients), -1)).reshape(len(covariance), -1)

    def _on_picks(self, matrix: Array, picks: Array | None) -> Array:
        if picks is None:
            return matrix
        onto = block_diag(np.eye(len(self.circular)), picks)
        return np.asarray(onto @ matrix @ onto.T)

    def _peak_factors(self, coefficients: Array) -> Array:
        """Each response takes that of the mode that gives most of it."""
        count = len(self.circular)
        dominant = np.argmax(coefficients[:count] ** 2 * np.diag(self.whole)[:count, None], axis=0)
        return np.asarray(np.array([peak_factor(w / (2 * np.pi)) for w in self.circular])[dominant])

    def gauge_statistic(self) -> Statistic:
        return self.statistic(self.means, self.gauges.T)
