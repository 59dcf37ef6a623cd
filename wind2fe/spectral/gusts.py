"""Gusts over the loaded patches: the points at which they are sampled, and their cross-spectra."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from wind2fe.arrays import Array, Indices
from wind2fe.model import Frame
from wind2fe.spectral.atmosphere import Atmosphere
from wind2fe.surfaces.patches import Patches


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

    def cross_spectra(self, air: Atmosphere, frequencies: Array) -> Iterator[Array]:
        """Coherence is averaged over the two areas by a two-point rule, which lets coarse patches be accurate."""
        heights = self.places[:, 1]
        decay = np.array(air.decay)
        gaps = ((self.places[:, None] - self.places) * decay) ** 2
        spreads = (self.spreads[:, None] + self.spreads) * decay**2
        mean_square = np.sum(gaps + spreads, axis=2)
        variance = np.sum(gaps * spreads + spreads**2 / 3, axis=2) / np.maximum(mean_square, 1e-300)
        speeds = np.add.outer(air.speed(heights), air.speed(heights)) / 2
        near, far = ((np.sqrt(mean_square - variance) + sign * np.sqrt(variance)) / speeds for sign in (-1, 1))
        # On a regular grid most pairs of points repeat another.
        distinct, pair_of = np.unique(np.round(near + 1j * far, 12), return_inverse=True)
        delays = np.array([distinct.real, distinct.imag])
        for frequency in frequencies:
            root = np.sqrt(air.spectrum(heights, frequency))
            coherence = np.exp(-np.minimum(frequency * delays, 50)).mean(axis=0)  # the cap avoids slow denormal numbers
            yield coherence[pair_of] * root * root[:, None]


def principal_gusts(covariance: Array, gram: Array) -> tuple[Array, Array, Array]:
    """Uncorrelated gust patterns of unit variance, largest load first, where `gram` measures a pattern's load.

    Returns their shares of the load's variance, the patterns as columns, and the rows that pick each from a field.
    """
    values, vectors = np.linalg.eigh(covariance)
    root = vectors * np.sqrt(np.maximum(values, 0))
    sizes, turns = np.linalg.eigh(root.T @ gram @ root)
    kept = np.flatnonzero(sizes > 1e-9 * max(sizes.max(), 1e-300))[::-1]
    patterns = root @ turns[:, kept]
    # Signs are fixed, or round-off would change a seed's storm.
    patterns *= np.sign(np.random.default_rng(0).random(len(root)) @ patterns)
    return sizes[kept] / sizes[kept].sum(), patterns, patterns.T @ gram / sizes[kept, None]
