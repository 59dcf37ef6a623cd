"""Responses as sums of the few that have been solved."""

from collections.abc import Callable

import numpy as np

from wind2fe.arrays import Array


class Superposition:
    """Keeps an orthonormal basis of the loads met so far, with the response to each. Loads are flat rows."""

    def __init__(self, size: int, response_size: int, solve: Callable[[Array], Array]) -> None:
        self._solve = solve
        self._basis = np.zeros((0, size))
        self._solved = np.zeros((0, response_size))

    def __call__(self, loads: Array) -> Array:
        """Only what is new in a load is solved."""
        basis = self._basis
        known = len(self._basis)
        remainders = loads - loads @ basis.T @ basis
        for new, size in zip(remainders, np.linalg.norm(loads, axis=1), strict=True):
            new -= (basis[known:] @ new) @ basis[known:]
            if new @ new > (1e-11 * size) ** 2:
                new -= (basis @ new) @ basis
                basis = np.vstack([basis, new / np.linalg.norm(new)])
        if len(basis) > known:
            self._basis = basis
            self._solved = np.vstack([self._solved, self._solve(basis[known:])])
        return np.asarray(loads @ basis.T @ self._solved)
