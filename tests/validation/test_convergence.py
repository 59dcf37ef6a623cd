"""Loads and responses approach those of the continuous beam as its mesh is refined."""

import numpy as np
import pytest

from validation.convergence import errors


def test_forces_and_sway_are_exact_on_any_mesh_and_the_frequency_converges_with_the_square_of_the_length():
    coarse, fine = errors(8), errors(16)
    assert np.abs([errors(1)[1:], coarse[1:], fine[1:]]).max() < 2e-4
    assert coarse[0] / fine[0] == pytest.approx(4, rel=0.05)
