"""Array types, and the statics that every layer shares."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Indices = NDArray[np.integer[Any]]
Mask = NDArray[np.bool_]
Names = NDArray[np.str_]


def resultant(arms: Array, loads: Array) -> Array:
    """Force and moment, as six numbers, of loads (..., n, 3 or 6) that act at the given arms."""
    forces = loads[..., :3]
    moments = np.cross(arms, forces) + (loads[..., 3:] if loads.shape[-1] == 6 else 0.0)
    return np.concatenate([forces.sum(axis=-2), moments.sum(axis=-2)], axis=-1)


def unit(vectors: Array) -> Array:
    return np.asarray(vectors / np.linalg.norm(vectors, axis=-1, keepdims=True))


def skew(vectors: Array) -> Array:
    """Matrices S with S(a) @ b = a × b."""
    return np.cross(np.eye(3), vectors[..., None, :])


def rigid_motion(arms: Array) -> Array:
    """Matrices that give the six motions at the end of each rigid arm from those at its root."""
    blocks = np.tile(np.eye(6), (len(arms), 1, 1))
    blocks[:, :3, 3:] = -skew(arms)
    return blocks


def extended_basis(basis: Array, rows: Array, least: float) -> Array:
    """An orthonormal basis, with what is new in each row, if that is more than the `least` share of it.

    By Gram and Schmidt's method, done twice for each new row.
    """
    known = len(basis)
    remainders = rows - rows @ basis.T @ basis
    for new, size in zip(remainders, np.linalg.norm(rows, axis=1), strict=True):
        new -= (basis[known:] @ new) @ basis[known:]
        if new @ new > (least * size) ** 2:
            new -= (basis @ new) @ basis
            basis = np.vstack([basis, new / np.linalg.norm(new)])
    return basis


def divide(cuts: Any, size: float) -> Array:
    """Edges that include every cut and lie at most `size` apart."""
    cuts = np.sort(np.asarray(cuts, dtype=float))
    cuts = cuts[np.r_[True, np.diff(cuts) > 1e-9 * np.ptp(cuts)]]
    counts = np.maximum(np.ceil(np.diff(cuts) / size - 1e-6), 1).astype(int)
    parts = [np.linspace(a, b, n, endpoint=False) for a, b, n in zip(cuts[:-1], cuts[1:], counts, strict=True)]
    return np.concatenate([*parts, cuts[-1:]])


def cluster(values: Array, tolerance: float) -> tuple[Array, Indices]:
    """The distinct values in rising order, and which of them each value is."""
    order = np.argsort(values)
    labels = np.zeros(len(values), dtype=int)
    labels[order[1:]] = np.cumsum(np.diff(values[order]) > tolerance)
    return np.bincount(labels, values) / np.bincount(labels), labels


def largest_by(labels: Indices, values: Array, count: int) -> Array:
    """The largest of the rows of each label, which are in rising order; NaN for a label that has none."""
    starts = np.flatnonzero(np.diff(labels, prepend=-1))
    largest = np.full((count, *values.shape[1:]), np.nan)
    if len(starts):
        largest[labels[starts]] = np.maximum.reduceat(values, starts)
    return largest


def first_largest(values: Sequence[float]) -> int:
    """The place of the first NaN, or else of the largest value. Round-off does not choose between mirrored cases."""
    most = np.max(values)
    return int(np.argmax(np.isnan(values) | (np.asarray(values) >= most - 1e-9 * abs(most))))
