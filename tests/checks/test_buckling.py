"""Members whose braces do not hold them, and the P-Delta that a model has. Expected loads are Euler's."""

import numpy as np
import pytest
from pytest import approx
from support import asce, only, plane, push, static_analysis, warned

import wind2fe as w2
from wind2fe.codes.aisc360 import Profile

TUBE = Profile.tube(0.2, 0.008)
SECTION = {"name": "post", "shape": "tube", "diameter": "200 mm", "thickness": "8 mm"}
AUDITED = "buckle at less than their lengths suggest"


def euler(length):
    return np.pi**2 * 2e11 * TUBE.inertia_z / length**2


def post(ops, first, x, height, count, transformation=1):
    """Its nodes and elements are numbered from `first`. Returns its top."""
    for node in range(count + 1):
        ops.node(first + node, float(x), height * node / count)
    for tag in range(first, first + count):
        ops.element("elasticBeamColumn", tag, tag, tag + 1, TUBE.area, 2e11, TUBE.inertia_z, transformation)
    return first + count


def beside_a_mast(ops, transformation):
    """Node 2 takes the wind. Transformation 2 and pattern 1 are left for the rest."""
    plane(ops, [(-5, 0), (-5, 3)], [1])
    ops.element("elasticBeamColumn", 1, 1, 2, 0.01, 2e11, 1e-4, 1)
    ops.geomTransf(transformation, 2)
    ops.uniaxialMaterial("Elastic", 1, 2e11)
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)


def analysed(elements, node=2, **keys):
    model = w2.attach("N-m", gravity={"dead": 1}, sections=SECTION | {"elements": elements} | keys)
    result = w2.analyze(model, *push(node, 100))
    return result, next(step.value for check in result.checks for step in check.steps if step.symbol == "Pe")


@pytest.mark.parametrize("transformation", ["Linear", "PDelta"])
@pytest.mark.parametrize("load", [1e5, 3e5])
def test_columns_that_are_tied_only_to_each_other_buckle_together(ops, transformation, load):
    beside_a_mast(ops, transformation)
    for first, x in ((10, 0), (30, 3)):
        top = post(ops, first, x, 10, 8, 2)
        ops.fix(first, 1, 1, 0), ops.fix(top, 1, 0, 0), ops.load(top, 0.0, -load, 0.0)
    ops.element("Truss", 50, 14, 34, 1e-3, 1)
    for node in (2, 18):  # the second gives no sway at all
        result, found = analysed("10-17", node)
        assert found == approx(euler(10), rel=0.005)
        assert only(result).summary["base_shear"] == approx(100)
    assert analysed("10-17", length="5 m")[1] == approx(euler(5))

    ops.fix(34, 1, 0, 0)
    result, found = analysed("10-17")
    assert (found, warned(result, AUDITED)) == (approx(euler(5)), False)


@pytest.mark.parametrize("count", [1, 4])
@pytest.mark.parametrize("load", [2e5, 9e5])
def test_a_frame_that_no_wind_sways_still_buckles_in_sway(ops, count, load):
    beside_a_mast(ops, "Linear")
    tops = [post(ops, first, x, 4, count) for first, x in ((10, 0), (30, 4))]
    for top in tops:
        ops.fix(top - count, 1, 1, 1), ops.load(top, 0.0, -load, 0.0)
    ops.element("elasticBeamColumn", 50, *tops, 0.01, 2e11, 1e-4, 1, "-release", 3)
    assert analysed(list(range(10, 10 + count)))[1] == approx(euler(8), rel=0.015)


@pytest.mark.parametrize("spring", [False, True])
@pytest.mark.parametrize("load", [2e5, 2.6e5])
def test_a_propped_column_of_p_delta_elements_is_amplified_once(ops, spring, load):
    """Its P-Delta has no moment about the base, and under its weight alone one step is exact."""
    beside_a_mast(ops, "PDelta")
    top = post(ops, 10, 0, 10, 16, 2)
    ops.fix(10, 1, 1, 0), ops.load(top, 0.0, -load, 0.0)
    if spring:
        ops.node(50, 0.0, 10.0), ops.fix(50, 1, 1, 1), ops.uniaxialMaterial("Elastic", 2, 5.4e7)
        ops.element("zeroLength", 50, 50, top, "-mat", 2, "-dir", 1)
    else:
        ops.fix(top, 1, 0, 0)
    result, found = analysed("10-25", node=18)
    assert (found, warned(result, "P-Delta")) == (approx(euler(10), rel=0.03), False)
    assert only(result).failures == ()
    assert 1.4 * next(one.ratio for one in only(result).checks if one.name == "stability") < 3.5


@pytest.mark.parametrize("applied", [0.0, 0.1, 1.0])
def test_p_delta_transformations_without_the_weight_do_not_lower_the_drift(ops, applied):
    """By the storey's stiffness k, which a linear run gives: the drift grows by 1 / (1 - W / kh)."""

    def run(transformation, mass):
        ops.wipe()
        plane(ops, [(0, 0), (0, 6), (20, 6), (20, 0)], [])
        ops.geomTransf(transformation, 2)
        for tag, (foot, head) in enumerate([(1, 2), (4, 3)], start=1):
            ops.fix(foot, 1, 1, 1), ops.mass(head, mass, 0.0, 0.0)
            ops.element("elasticBeamColumn", tag, foot, head, 0.08, 2e11, 6e-5, 2)
        ops.element("elasticBeamColumn", 3, 2, 3, 0.1, 2e11, 1e-3, 1, "-release", 3)
        ops.timeSeries("Linear", 1), ops.pattern("Plain", 1, 1)
        for head in (2, 3):
            ops.load(head, 0.0, -9.80665 * mass * applied, 0.0)
        static_analysis(ops, "Newton"), ops.loadConst("-time", 0.0)
        walls = w2.Building(width="6 m", whole_width="30 m")
        return only(w2.analyze(w2.attach("N-m"), walls, asce("7-16", speed="51 m/s", gust_factor=0.85))).drift.ratio

    index = 2e4 * 9.80665 / (3 * 2e11 * 6e-5 / 6**2)
    assert run("PDelta", 2e4) == approx(run("Linear", 1.0) / (1 - index), rel=0.005)
