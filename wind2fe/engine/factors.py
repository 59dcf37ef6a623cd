"""The sparse factorisation that OpenSeesPy 3.8 lets Python supply."""

from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from wind2fe.arrays import Array

MANY_EQUATIONS = 3000
"""Below this, SuperLU is as quick."""
SYMMETRIC = 1e-12
"""Of the geometric mean of the two diagonal terms: an asymmetry that is only round-off."""


class Factors:
    """A `PythonSparse` solver. It keeps its factors, so that wind2fe can solve with them too."""

    def __init__(self, *, pivots: bool = False) -> None:
        self.pivots = pivots
        """Whether the diagonal has zeros, as Lagrange multipliers give it."""
        self.frozen = False
        """Whether to keep the factors when the matrix changes, as a modified Newton iteration does."""
        self.last: Array = np.zeros(0)
        self._lu: Any = None

    def solve(self, *, matrix_status: str, rhs: memoryview, x: memoryview, **matrix: Any) -> int:
        """Called by OpenSees."""
        if matrix_status != "UNCHANGED" and not self.frozen:
            try:
                self._factorise(**matrix)
            except RuntimeError:  # exactly singular
                return -1
        self.last = self.divide(np.frombuffer(rhs))
        np.frombuffer(x)[:] = self.last
        return 0 if np.isfinite(self.last).all() else -1

    def divide(self, loads: Array) -> Array:
        return np.asarray(self._lu.solve(loads))

    def _factorise(
        self, values: memoryview, indices: memoryview, index_ptr: memoryview, num_eqn: int, **_: Any
    ) -> None:
        parts = np.frombuffer(values), np.frombuffer(indices, np.int32), np.frombuffer(index_ptr, np.int32)
        stiffness = sparse.csc_array(parts, shape=(num_eqn, num_eqn), copy=True)
        stiffness.eliminate_zeros()
        self._lu = None  # free the old factors first
        if self.pivots:
            self._lu = splu(stiffness)
        elif num_eqn < MANY_EQUATIONS or not self._try_cholesky(stiffness):
            self._lu = splu(stiffness, "MMD_AT_PLUS_A", diag_pivot_thresh=0, relax=1, options={"SymmetricMode": True})

    def _try_cholesky(self, stiffness: sparse.csc_array) -> bool:
        """By PARDISO, where its wheel exists. What is not positive definite is left to SuperLU, as a mechanism is."""
        try:
            from pymklpardiso import MTYPE_REAL_SYM_POSDEF, PardisoSolver
        except ImportError:
            return False
        diagonal = stiffness.diagonal()
        if not (diagonal > 0).all():
            return False
        skew = (stiffness - stiffness.T).tocoo()
        if not (np.abs(skew.data) <= SYMMETRIC * np.sqrt(diagonal[skew.row] * diagonal[skew.col])).all():
            return False
        upper = sparse.triu(stiffness, format="csr")
        upper.sort_indices()
        try:
            self._lu = PardisoSolver(upper, MTYPE_REAL_SYM_POSDEF)
        except RuntimeError:
            return False
        return True
