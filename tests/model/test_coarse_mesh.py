"""The estimate of what a finer mesh would do to a frequency, against beam theory."""

import re

import numpy as np
import pytest
from pytest import approx

import wind2fe as w2

EI, MASS, LENGTH = 4e9, 400.0, 40.0


def pole(ops, count, *options, units="N-m", metre=1.0):
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    ops.geomTransf("Linear", 1)
    for node in range(count + 1):
        ops.node(node, 0.0, metre * LENGTH * node / count)
    ops.fix(0, 1, 1, 1)
    section = 5.0 * metre**2, 2e11 / metre**2, EI / 2e11 * metre**4
    for node in range(count):
        ops.element("elasticBeamColumn", node + 1, node, node + 1, *section, 1, "-mass", MASS / metre**2, *options)
    result = w2.analyze(w2.attach(units))
    return result.modes.frequencies[0], [finding for finding in result.findings if finding.code == "coarse-mesh"]


@pytest.mark.parametrize(("count", "level"), [(1, "warning"), (2, "warning"), (5, "note")])
@pytest.mark.parametrize(("units", "metre"), [("N-m", 1.0), ("N-mm", 1e3)])
def test_lumped_mass_on_few_elements_is_reported_with_its_error(ops, count, level, units, metre):
    frequency, (finding,) = pole(ops, count, units=units, metre=metre)
    exact = 1.875104**2 / (2 * np.pi * LENGTH**2) * np.sqrt(EI / MASS)
    assert (finding.level, "raise" in finding.fact) == (level, True)
    assert float(re.search(r"about (\d+)%", finding.fact)[1]) == approx(100 * (exact / frequency - 1), abs=1.5)


@pytest.mark.parametrize("mesh", [(10,), (2, "-cMass")])
def test_a_fine_mesh_or_consistent_mass_is_not(ops, mesh):
    assert pole(ops, *mesh)[1] == []
