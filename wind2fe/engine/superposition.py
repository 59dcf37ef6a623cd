"""Responses as sums of the few that have been solved."""

from collections.abc import Callable

import numpy as np

from wind2fe.arrays import Array, extended_basis


class Superposition:
    """Keeps an orthonormal basis of the loads met so far, with the response to each. Loads are flat rows."""

    def __init__(self, size: int, response_size: int, solve: Callable[[Array], Array]) -> None:
        self._solve = solve
        self._basis = np.zeros((0, size))
        self._solved = np.zeros((0, response_size))

    def __call__(self, loads: Array) -> Array:
        """Only what is new in a load is solved."""
        used = np.flatnonzero(loads.any(axis=0) | self._basis.any(axis=0))  # on a building with rigid floors, few
        own = loads[:, used]
        known = len(self._basis)
        basis = extended_basis(self._basis[:, used], own, least=1e-11)
        if len(basis) > known:
            new = np.zeros((len(basis) - known, loads.shape[1]))
            new[:, used] = basis[known:]
            self._solved = np.vstack([self._solved, self._solve(new)])
            self._basis = np.vstack([self._basis, new])
        return np.asarray(own @ basis.T @ self._solved)
