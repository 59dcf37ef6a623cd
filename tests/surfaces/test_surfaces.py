import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import asce, cantilever, case, noted, only, solve, space_frame

import wind2fe as w2
from wind2fe.arrays import resultant


def assert_keeps_force_and_moment(model, surface, random):
    patches = surface.bind(model).cut(model, int(random.integers(2, 9)), (0.7,))
    forces = random.normal(size=(len(patches), 3))
    exact = resultant(patches.centres - model.frame.origin, forces)
    assert model.resultant(patches.nodal(forces)) == pytest.approx(exact, abs=1e-9 * np.abs(exact).max())


@given(st.integers(0, 10**6), st.sampled_from([3, 6]), st.sampled_from(["cloud", "plane", "line", "one"]))
def test_any_mesh_keeps_a_panels_force_and_moment(seed, ndf, layout):
    ops, random = w2.opensees(), np.random.default_rng(seed)
    ops.wipe()
    ops.model("basic", "-ndm", 3, "-ndf", ndf)
    ops.uniaxialMaterial("Elastic", 1, 1.0)
    count = 1 if layout == "one" else int(random.integers(2, 25))
    points = random.uniform(-3, 3, (count, 3)) * [layout != "line", layout == "cloud", 1] + [0, 0, 10]
    for tag, point in enumerate([(0, 0, 0), (3, 0, 0), (0, 3, 0), *points]):
        ops.node(tag, *map(float, point))
        if tag and ndf == 6:
            ops.geomTransf("Linear", tag, 0.31, 0.57, 0.11)
            ops.element("elasticBeamColumn", tag, 0, tag, *[1.0] * 6, tag)
        elif tag:
            ops.element("Truss", tag, 0, tag, 1.0, 1)
    ops.fixZ(0.0, *[1] * ndf)
    panel = w2.Panel(corners=[["-4 m", "1 m", "7 m"], ["5 m", "-2 m", "12 m"]], nodes=range(3, 3 + count))
    assert_keeps_force_and_moment(w2.attach("N-m"), panel, random)


@given(st.integers(0, 10**6), st.sampled_from("yz"), st.floats(-40, 40), st.floats(-3, 0))
def test_envelopes_and_members_keep_force_and_moment(seed, up, turn, base):
    space_frame(w2.opensees(), up=up, seed=seed, turn=turn, base=base, plans=((3, 2), (2, 2), (1, 1)))
    model, random = w2.attach("N-m", up, ground="0 m"), np.random.default_rng(seed)
    assert_keeps_force_and_moment(model, w2.Building(parapet="1 m"), random)
    assert_keeps_force_and_moment(model, w2.Members(width="0.3 m"), random)


def test_storey_forces_go_to_diaphragms_or_else_to_the_facade_by_tributary_area(ops):
    wind = asce(minimum_pressure="1 kPa")
    for diaphragms in (True, False):
        tags = space_frame(ops, diaphragms=diaphragms)
        model = w2.attach("N-m")
        loads = dict(
            zip(model.tags.tolist(), case(solve(model, w2.Building(), wind), "minimum +y").load.nodal, strict=True)
        )
        floor = {key: loads[tag] for key, tag in tags.items() if key[-1] == 2 and np.abs(loads[tag]).max() > 1e-6}
        if diaphragms:
            assert list(floor) == [("master", 2)]
            assert floor["master", 2] == pytest.approx([0, 48e3, 0, 0, 0, 48e3])
        else:
            assert {key: load[1] for key, load in floor.items()} == pytest.approx(
                {(0, 0, 2): 12e3, (1, 0, 2): 24e3, (2, 0, 2): 12e3}
            )


def test_setbacks_and_a_basement(ops):
    space_frame(ops, plans=((3, 2), (3, 2), (1, 1)), base=-4.0)
    result = w2.analyze(w2.attach("N-m", ground="0 m"), w2.Building(), asce(minimum_pressure="1 kPa"))
    assert case(only(result), "minimum +y").applied["building"][[1, 3]] == pytest.approx(
        [1e3 * (72 + 24), -1e3 * (72 * 2 + 24 * 6)]
    )
    patches = result.cases[0].load.patches["building"]
    assert patches.areas @ patches.normals == pytest.approx([0, 0, 180], abs=1e-9)
    assert noted(result, "setbacks")


def test_a_turned_or_raised_building_takes_the_same_wind(ops):
    summaries = []
    for keys in ({}, {"turn": 25.0}, {"base": 120.0}):
        space_frame(ops, **keys)
        summaries.append(solve(w2.attach("N-m"), w2.Building(), asce(gust_factor=0.85)).summary)
    assert summaries[1] == pytest.approx(summaries[0], rel=1e-6)
    assert summaries[2] == pytest.approx(summaries[0], rel=1e-6)


def test_an_l_shaped_plan_is_warned_of(ops):
    tags = space_frame(ops, plans=((2, 2),) * 2, diaphragms=False)
    for level in range(3):
        for element in [tag for tag in ops.getEleTags() if tags[2, 2, level] in ops.eleNodes(tag)]:
            ops.remove("element", element)
        ops.fix(tags[2, 2, level], *[level > 0] * 6)
    result = w2.analyze(w2.attach("N-m"), w2.Building(), asce())
    assert noted(result, "not a rectangle")
    assert max(max(one.imbalance) for one in result.cases) < 1e-6


def portal(ops, rise):
    ops.wipe()
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    ops.geomTransf("Linear", 1)
    for tag, point in enumerate([(0, 0), (0, 5), (10, 5 + rise), (20, 5), (20, 0)]):
        ops.node(tag, *map(float, point))
        if tag:
            ops.element("elasticBeamColumn", tag, tag - 1, tag, 0.01, 2e11, 4e-4, 1, "-mass", 300.0)
    ops.fixY(0.0, 1, 1, 1)
    return w2.attach("N-m")


def test_a_2d_frame_takes_its_tributary_width(ops):
    with pytest.raises(w2.InputError, match="width: a 2D model needs its tributary width"):
        w2.Building.around(portal(ops, 0))
    result = w2.analyze(portal(ops, 0), w2.Building(width="6 m"), asce(minimum_pressure="1 kPa"))
    assert case(only(result), "minimum +x").applied["building"] == pytest.approx([30e3, 0, 0, 0, 0, -75e3])
    assert noted(result, "no whole_width")
    assert max(max(one.imbalance) for one in w2.analyze(portal(ops, 1), w2.Building(width="6 m"), asce()).cases) < 1e-6


def test_a_panel_by_corners_is_the_panel_by_nodes(ops):
    cantilever(ops)
    by_nodes = w2.Panel(nodes="7-9", width="6 m", facing="90 deg")
    by_corners = w2.Panel(corners=[["-3 m", "0 m", "12 m"], ["3 m", "0 m", "16 m"]])
    first, second = (
        case(solve(w2.attach("N-m"), panel, asce()), "B +y, edge +x").load.nodal for panel in (by_nodes, by_corners)
    )
    assert first == pytest.approx(second)
    assert first[6:, 1] / first[:, 1].sum() == pytest.approx([0.25, 0.5, 0.25])


def test_a_lattice_counts_its_solidity(ops):
    space_frame(ops, diaphragms=False)
    wind = solve(
        w2.attach("N-m"), w2.Members(width="0.1 m", shape="flat", form="lattice"), asce(minimum_pressure="1 kPa")
    )
    assert case(wind, "minimum +y").applied["members"][1] == pytest.approx(
        2 * 72 * 0.1 * 1e3
    )  # two frames of 72 m each
    assert (
        next(step.value for step in wind.steps if step.symbol == "Cf" and "along y" in step.scope) == 2.0
    )  # solidity 0.05


@pytest.mark.parametrize(
    ("surface", "words"),
    [
        (w2.Panel(nodes=[8, 99], width="2 m"), "surface.panel.nodes: the model has no nodes 99"),
        (w2.Panel(nodes=[8, 9]), "surface.panel.width: is needed"),
        (w2.Panel(corners=[["0 m", "0 m", "9 m"], ["2 m", "2 m", "9 m"]]), "upright"),
        (w2.Panel(corners=[["0 m", "0 m", "90 m"], ["2 m", "0 m", "92 m"]]), "no node lies behind"),
        (w2.Members(width="1 m", elements=[77]), "no two-node elements 77"),
        (w2.Members(width="1 m", form="tower"), "three or four legs"),
        (w2.Building(), "surface.building.plan: no floors"),
    ],
)
def test_surfaces_that_do_not_fit_the_model(ops, surface, words):
    cantilever(ops)
    with pytest.raises(w2.InputError, match=words):
        w2.analyze(w2.attach("N-m"), surface, asce())
