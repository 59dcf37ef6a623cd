"""The member forces that act together when a random response peaks."""

import functools
from dataclasses import dataclass
from itertools import product

import numpy as np

from wind2fe.arrays import Array, Indices
from wind2fe.model.sections import Sections

TURNS = 12
"""Points round a tube. The resultant moment is then taken, so that little is lost between them."""
AXIAL_WEIGHTS = (1, -1, 3, -3)
"""A stress weighs the axial force by 1; the check of a slender member weighs it more."""
TORSION_WEIGHTS = (0, 1.5, -1.5)
CANCELLED = 1e-8


@dataclass(frozen=True, eq=False)
class Swings:
    """Departures from the mean, several for each cut: the most likely forces at the peak of each of its stresses."""

    cuts: Indices
    """Of each row, in rising order."""
    forces: Array

    @classmethod
    def of(cls, sections: Sections, covariance: Array, peak_factors: Array) -> "Swings":
        """From the covariance (cut, 6, 6) of the forces, and the peak factor (cut, 6) of each.

        A stress is a sum a·f of the forces. At its peak they depart from their means by g C a / √(aᵀ C a).
        """
        assert sections.cuts
        lines = sections.cuts.lines
        peaks = np.nan_to_num(covariance) * peak_factors[:, :, None] * peak_factors[:, None, :]
        largest = np.sqrt(np.maximum(np.diagonal(peaks, axis1=1, axis2=2), 0))
        shapes = np.array([section.profile.shape for section in sections.kinds])[sections.kind_of[lines]]
        cuts = []
        forces = []
        for shape in np.unique(shapes).tolist():
            own = np.flatnonzero(shapes == shape)
            sums = _sums(shape) * np.nan_to_num(1 / sections.capacities[lines[own], None])
            with_each = sums @ peaks[own]
            variances = np.sum(with_each * sums, axis=2, keepdims=True)
            # Where the parts of a sum cancel, only round-off is left of it, and that must give no swing.
            of_parts = sums**2 @ np.diagonal(peaks[own], axis1=1, axis2=2)[..., None]
            is_real = variances > CANCELLED * np.abs(of_parts)
            forces.append((with_each / np.sqrt(np.where(is_real, variances, np.inf))).reshape(-1, 6))
            cuts.append(np.repeat(own, sums.shape[1]))
        order = np.argsort(np.concatenate(cuts), kind="stable")
        rows = np.concatenate(cuts)[order]
        return cls(rows, np.clip(np.concatenate(forces)[order], -largest[rows], largest[rows]))


@functools.cache
def _sums(shape: str) -> Array:
    """Weights on the stresses of N, Vy, Vz, T, My and Mz: at each corner or round the wall, and of each alone."""
    turns = 2 * np.pi * np.arange(TURNS) / TURNS
    points = np.c_[np.cos(turns), np.sin(turns)].tolist() if shape == "tube" else list(product((1, -1), repeat=2))
    torsions = (0,) if shape == "angle" else TORSION_WEIGHTS  # an open section takes next to none
    mixed = [(axial, 0, 0, torsion, *point) for axial, torsion, point in product(AXIAL_WEIGHTS, torsions, points)]
    return np.vstack([mixed, np.eye(6), -np.eye(6)])
