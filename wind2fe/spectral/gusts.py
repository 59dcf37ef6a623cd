"""Gusts over the loaded patches: the points at which they are sampled, and their cross-spectra."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np
from scipy import sparse
from threadpoolctl import threadpool_limits

from wind2fe.arrays import Array, Indices
from wind2fe.model import Frame
from wind2fe.spectral.atmosphere import Atmosphere
from wind2fe.surfaces.patches import Patches

BAND = 120_000
"""Pairs of points."""
UNRELATED = 30
"""A frequency times a delay. Beyond it the coherence is below 1e-13, and is taken as none."""


@dataclass(frozen=True, eq=False)
class GustPoints:
    """Patches that lie close together, as the wind sees them, share one gust."""

    heights: Array
    """Of the patches of all surfaces, in one row."""
    point_of: Indices
    places: Array
    """Across the wind, and up."""
    spreads: Array
    """The variance of each point's area about its place."""

    @classmethod
    def over(cls, surfaces: list[tuple[Patches, Array]], frame: Frame, direction: Array, count: int) -> "GustPoints":
        """At most `count` by `count` points for each surface, which comes with its drag areas."""
        axes = np.array([frame.across(direction), frame.up])
        parts = []
        cells = []
        for index, (patches, drag) in enumerate(surfaces):
            places = (patches.centres - frame.origin) @ axes.T
            weights = np.linalg.norm(drag, axis=1)
            spreads = np.sum((patches.edges @ axes.T) ** 2, axis=1) / 12
            loaded = weights > 0
            reach = np.sqrt(3 * spreads)
            low = (places - reach)[loaded].min(axis=0, initial=np.inf)
            high = (places + reach)[loaded].max(axis=0, initial=-np.inf)
            cell = np.zeros(places.shape)
            cell[loaded] = np.floor((places[loaded] - low) / np.maximum(high - low, 1e-3) * (count - 1e-6) + 1e-7)
            cells.append(np.c_[np.full(len(cell), index), cell])
            parts.append((places, spreads, weights))
        places, spreads, weights = map(np.concatenate, zip(*parts, strict=True))
        point_of = np.zeros(len(weights), dtype=int)
        point_of[weights > 0] = np.unique(np.concatenate(cells)[weights > 0], axis=0, return_inverse=True)[1].ravel()

        def mean(values: Array) -> Array:
            sums = np.stack([np.bincount(point_of, weights * column) for column in values.T], 1)
            return np.asarray(sums / np.bincount(point_of, weights)[:, None])

        centres = mean(places)
        return cls(places[:, 1], point_of, centres, mean(spreads + (places - centres[point_of]) ** 2))

    def to_patches(self, air: Atmosphere) -> sparse.csr_array:
        """The fluctuating pressure on each patch from the gust speeds at the points: ρ U u."""
        places = np.arange(len(self.heights)), self.point_of
        return sparse.csr_array(
            (air.density * air.speed(self.heights), places), shape=(len(self.heights), len(self.places))
        )

    def integrate(self, air: Atmosphere, frequencies: Array, weights: Array, loads: Array) -> tuple[Array, Array]:
        """The weighted sum of the gusts' cross-spectra, and `loads` (load, point) times the one at each frequency.

        The matrix is symmetric and can be large, so its upper half is worked through in bands that fit the cache.
        """
        roots = np.sqrt(air.spectrum(self.places[:, 1], frequencies[:, None]))
        count = len(self.places)
        total = np.zeros((count, count))
        scaled = loads * roots[:, None]
        rows = max(BAND // count, 16)

        def work_through(starts: range) -> Array:
            crossed = np.zeros(scaled.shape)
            for start in starts:
                band = slice(start, start + rows)
                summed = np.zeros(total[band, start:].shape)
                for index, coherence in enumerate(self._coherences(air, frequencies, band, slice(start, None))):
                    crossed[index, :, start:] += scaled[index, :, band] @ coherence
                    crossed[index, :, band] += scaled[index, :, start + rows :] @ coherence[:, rows:].T
                    coherence *= roots[index, start:]
                    coherence *= weights[index] * roots[index, band, None]
                    summed += coherence
                total[band, start:] = summed
            return crossed

        starts = range(0, count, rows)
        if len(starts) < 4:
            crossed = work_through(starts)
        else:
            with threadpool_limits(1), ThreadPoolExecutor(2) as threads:
                crossed = np.add(*threads.map(work_through, (starts[::2], starts[1::2])))
        return np.triu(total) + np.triu(total, 1).T, crossed * roots[:, None]

    def _coherences(self, air: Atmosphere, frequencies: Array, rows: slice, columns: slice) -> Iterator[Array]:
        # On a regular grid most pairs of points repeat another.
        distinct, pair_of = np.unique(self._delays(air, rows, columns).round(12), return_inverse=True)
        delays = -np.array([distinct.real, distinct.imag])
        shorter = -delays[0]  # in rising order
        exponents = np.zeros(delays.shape)  # filled in place, as fresh memory costs as much as the arithmetic
        coherences = np.zeros(len(distinct))
        for frequency in frequencies:
            count = np.searchsorted(shorter, UNRELATED / frequency)
            part = np.multiply(frequency, delays[:, :count], out=exponents[:, :count])
            near, far = np.exp(part, out=part)
            np.add(near, far, out=coherences[:count])
            coherences[:count] *= 0.5
            coherences[count:] = 0
            yield coherences.take(pair_of)

    def _delays(self, air: Atmosphere, rows: slice, columns: slice) -> Array:
        """Coherence is averaged over the two areas by a two-point rule, which lets coarse patches be accurate.

        Returns the two times, as the real and the imaginary part.
        """
        decay = np.array(air.decay)
        gaps = ((self.places[rows, None] - self.places[columns]) * decay) ** 2
        spreads = (self.spreads[rows, None] + self.spreads[columns]) * decay**2
        mean_square = np.sum(gaps + spreads, axis=2)
        variance = np.sum(gaps * spreads + spreads**2 / 3, axis=2) / np.maximum(mean_square, 1e-300)
        speeds = np.add.outer(air.speed(self.places[rows, 1]), air.speed(self.places[columns, 1])) / 2
        near, far = ((np.sqrt(mean_square - variance) + sign * np.sqrt(variance)) / speeds for sign in (-1, 1))
        return np.asarray(near + 1j * far)


def principal_gusts(covariance: Array, gram: Array) -> tuple[Array, Array, Array]:
    """Uncorrelated gust patterns of unit variance, largest load first, where `gram` measures a pattern's load.

    Returns their shares of the load's variance, the patterns as columns, and the rows that pick each from a field.
    """
    values, vectors = np.linalg.eigh(covariance)
    root = vectors * np.sqrt(np.maximum(values, 0))
    sizes, turns = _largest_first(root.T @ gram @ root)
    patterns = root @ turns
    return _with_fixed_signs(sizes, patterns, patterns.T @ gram / sizes[:, None])


def principal_gusts_of(covariance: Array, loads: Array) -> tuple[Array, Array, Array]:
    """The same, from the loads (degree of freedom, gust) themselves: quicker where the gusts are more."""
    with_loads = covariance @ loads.T
    sizes, turns = _largest_first(loads @ with_loads)
    turns = turns / np.sqrt(sizes)
    return _with_fixed_signs(sizes, with_loads @ turns, turns.T @ loads)


def _largest_first(matrix: Array) -> tuple[Array, Array]:
    sizes, turns = np.linalg.eigh(matrix)
    kept = np.flatnonzero(sizes > 1e-9 * max(sizes.max(), 1e-300))[::-1]
    return sizes[kept], turns[:, kept]


def _with_fixed_signs(sizes: Array, patterns: Array, picks: Array) -> tuple[Array, Array, Array]:
    """Or round-off would change a seed's storm."""
    signs = np.sign(np.random.default_rng(0).random(len(patterns)) @ patterns)
    return sizes / sizes.sum(), patterns * signs, picks * signs[:, None]
