"""The estimate of P-Delta, against OpenSees' own and against the storey formula."""

import pytest
from pytest import approx
from shapes import Draft
from support import asce, building, only, plane, push, warned

import wind2fe as w2


def ratio(wind, name):
    return next(one.ratio for one in wind.checks if one.name == name)


def test_a_frame_that_passes_in_first_order_fails_with_the_second():
    def run(**keys):
        sizes = {"columns": {"size": "550 mm"}, "beam": {"width": "600 mm", "depth": "300 mm"}, "slab": "200 mm"}
        plan = {"plan": ["12 m", "12 m"], "bays": {"x": "6 m", "y": "6 m"}, "storey_height": ["4.5 m", "3.2 m"]}
        wind = asce("7-16", speed="29 m/s", exposure="B", gust_factor=0.9, directions="+x", minimum_pressure="0 Pa")
        wind = wind.model_copy(
            update={"combinations": asce(combinations=[{"dead": 1.2, "live": 1, "wind": 1}]).combinations}
        )
        return w2.analyze(building(storeys=12, **sizes | plan | keys), wind, modes=3)

    first, second = run(), run(p_delta=True)
    assert only(first).drift.ratio == approx(only(second).drift.ratio, rel=0.01)
    assert only(first).drift.ratio > 1.2 * 0.6 * max(one.storeys.drift.max() for one in first.cases)
    assert (only(first).drift.is_amplified, only(second).drift.is_amplified) == (True, False)
    assert ratio(only(first), "stability") == approx(ratio(only(second), "stability"), rel=0.005)
    assert (warned(first, "p_delta = true"), warned(second, "p_delta = true")) == (True, False)
    sway = [only(result).envelopes["strength"].displacements.high[:, 0].max() for result in (first, second)]
    assert 1.4 * ratio(only(first), "stability") == approx(sway[1] / sway[0], rel=0.1)  # a storey's, against the top's
    assert 1.4 * ratio(only(first), "stability") > sway[1] / sway[0]


@pytest.mark.parametrize("stiffness", [4e6, 1e5])
def test_weight_that_no_member_carries_is_counted_from_the_mass(ops, stiffness):
    """Storey springs, with the floors held vertically: 1 / (1 - P / (k h)) in the lowest, or buckling."""
    plane(ops, [(0, 0), (0, 4), (0, 8)], [1])
    ops.uniaxialMaterial("Elastic", 1, stiffness)
    for node in (2, 3):
        ops.fix(node, 0, 1, 1)
        ops.mass(node, 1e5, 0.0, 0.0)
        ops.element("twoNodeLink", node, node - 1, node, "-mat", 1, "-dir", 2)
    walls = w2.Building(width="10 m", whole_width="10 m", plan=["10 m", "10 m"])
    result = w2.analyze(w2.attach("N-m"), walls, asce("7-22", gust_factor=0.85))
    index = 1.2 * 2e5 * 9.80665 / (stiffness * 4)
    assert ratio(only(result), "stability") == approx((1 / (1 - index) if index < 1 else 100) / 1.4, rel=2e-3)
    assert warned(result, "buckles under its factored weight") == (index > 1)


def test_the_mass_of_an_arm_weighs_on_its_pole_and_not_on_its_own_swing():
    """The same as with that weight as a pattern."""
    draft = Draft()
    draft.beam((0, 0, 0), (0, 0, 7), inertia=2e-4, mesh=4)
    draft.beam((0, 0, 7), (14, 0, 7), inertia=5e-5, mesh=4)
    draft.fix((0, 0, 0))
    draft.mass((14, 0, 7), 300.0)
    items = w2.Members(width="0.3 m"), asce("7-22", gust_factor=0.85)
    by_mass = only(w2.analyze(draft.attach(), *items))
    draft.ops.timeSeries("Linear", 1)
    draft.ops.pattern("Plain", 1, 1)
    draft.ops.load(draft.node((14, 0, 7)), 0.0, 0.0, -300 * 9.80665, 0.0, 0.0, 0.0)
    by_pattern = only(w2.analyze(draft.attach(gravity={"dead": 1}), *items))
    assert ratio(by_mass, "stability") == approx(ratio(by_pattern, "stability"), rel=1e-3)


def test_roof_uplift_does_not_hide_that_the_columns_have_p_delta(ops):
    """The drift is that of the solution itself, with no second order added again."""
    plane(ops, [(0, 0), (0, 6), (20, 6), (20, 0)], [])
    ops.geomTransf("PDelta", 8)
    ops.geomTransf("Linear", 9)
    for tag, (foot, head) in enumerate([(1, 2), (4, 3)], start=1):
        ops.fix(foot, 1, 1, 0)
        ops.mass(head, 2e4, 0.0, 0.0)
        ops.element("elasticBeamColumn", tag, foot, head, 0.008, 2e11, 6e-5, 8)
    ops.element("elasticBeamColumn", 3, 2, 3, 0.01, 2e11, 8e-4, 9)
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    for head in (2, 3):
        ops.load(head, 0.0, -1.96e5, 0.0)
    walls = w2.Building(width="6 m", whole_width="30 m")
    result = w2.analyze(w2.attach("N-m", gravity={"dead": 1}), walls, asce("7-16", speed="51 m/s", gust_factor=0.85))
    assert 1.4 * ratio(only(result), "stability") > 1.2
    assert (only(result).drift.is_amplified, warned(result, "has no P-Delta")) == (False, False)


def test_p_delta_on_a_leaning_column_alone_is_said_to_be_a_part(ops):
    """The leaning column has 70 % of the weight, and so of P·Δ."""
    plane(ops, [(0, 0), (0, 6), (8, 6), (8, 0)], [1])
    ops.fix(4, 1, 1, 0)
    ops.geomTransf("PDelta", 2)
    ops.uniaxialMaterial("Elastic", 1, 2e11)
    ops.element("elasticBeamColumn", 1, 1, 2, 0.01, 2e11, 2e-4, 1)
    ops.element("elasticBeamColumn", 2, 4, 3, 0.01, 2e11, 2e-4, 2)
    ops.element("Truss", 3, 2, 3, 0.01, 1)
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    ops.load(2, 0.0, -1.8e5, 0.0), ops.load(3, 0.0, -4.2e5, 0.0)
    result = w2.analyze(w2.attach("N-m", gravity={"dead": 1}), *push(2, 1e4))
    assert warned(result, "has only about 70% of the P-Delta")
