"""The factorisation that OpenSeesPy 3.8 is given, on matrices whose answers are known."""

import numpy as np
import pytest
from pytest import approx
from scipy import sparse

from wind2fe.engine import isolation
from wind2fe.engine.factors import MANY_EQUATIONS, Factors

pytest.importorskip("pymklpardiso")


def chain(springs):
    """Springs in a row, the first to the ground."""
    diagonal = springs + np.append(springs[1:], 0)
    return sparse.diags_array([-springs[1:], diagonal, -springs[1:]], offsets=[-1, 0, 1], format="csc")


def solve(matrix):
    """Under a unit load at the tip. Returns OpenSees' status, the answer, and the factors."""
    size = matrix.shape[0]
    factors, answer = Factors(), np.zeros(size)
    parts = {
        "values": matrix.data,
        "indices": matrix.indices.astype(np.int32),
        "index_ptr": matrix.indptr.astype(np.int32),
    }
    status = factors.solve(matrix_status="CHANGED", rhs=np.eye(1, size, size - 1)[0], x=answer, num_eqn=size, **parts)
    return status, answer, factors


def test_pardiso_solves_a_stiff_model_and_survives_a_fork():
    springs = np.where(np.arange(MANY_EQUATIONS) % 2, 1e6, 1.0)
    status, answer, factors = solve(chain(springs))
    assert (status, type(factors._lu).__name__) == (0, "PardisoSolver")
    assert answer == approx(np.cumsum(1 / springs), rel=1e-3)
    loads = np.random.default_rng(0).random((MANY_EQUATIONS, 2))
    assert isolation.forked(lambda _: factors.divide(loads)) == approx(factors.divide(loads))


def test_a_mechanism_fails():
    assert solve(chain(np.append(0.0, np.ones(MANY_EQUATIONS))))[0] == -1


@pytest.mark.parametrize("fault", ["buckled", "unsymmetric"])
def test_superlu_takes_what_is_not_positive_definite(fault):
    matrix = chain(np.append(-0.3 if fault == "buckled" else 1.0, np.ones(MANY_EQUATIONS)))
    matrix[0, 1] -= 0.1 * (fault == "unsymmetric")
    status, answer, factors = solve(matrix)
    assert (status, type(factors._lu).__name__) == (0, "SuperLU")
    assert matrix @ answer == approx(np.eye(1, len(answer), len(answer) - 1)[0], abs=1e-6)
