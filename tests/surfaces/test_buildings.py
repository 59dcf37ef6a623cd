"""Buildings of many shapes. Expected loads are plain integrations of ASCE 7-16, in shapes.py."""

from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from shapes import Draft, G, bays, fixed_wind, frame, leaning_column, q, stick, wall_force
from support import case, noted, only, step, warned

import wind2fe as w2

STRIPS = 2e-3
"""qz is taken at the middle of strips of up to h/12, which is this far from its integral."""
PLANS = {
    "box": bays("###", "###"),
    "L": bays("#..", "#..", "###"),
    "T": bays("###", ".#.", ".#."),
    "U": bays("#..#", "#..#", "####"),
}


def run(draft, *, wind=None, ground=None, **keys):
    keys |= {"width": "5 m", "whole_width": "5 m"} if draft.ndm == 2 else {}
    return w2.analyze(draft.attach(ground=ground), w2.Building(**keys), wind or fixed_wind(), modes=3)


def along(result, label, name="building"):
    """Force along the wind and uplift in case 1, with the internal pressure averaged out."""
    cases = [case(only(result), f"1 {label}, {sign}GCpi, roof least") for sign in "+-"]
    force = np.mean([one.applied[name][:3] for one in cases], axis=0)
    return force @ cases[0].load.direction, force @ result.model.frame.up


def assert_same(found, expected):
    assert found == pytest.approx(expected, abs=1e-6 * np.abs(expected).max())


def doubts(result):
    return [warning for warning in result.warnings if "2D model takes" not in warning and "flexible" not in warning]


@pytest.mark.parametrize("floors", ["beams", "diaphragms", "both"])
@pytest.mark.parametrize("name", PLANS)
def test_a_plan_takes_the_wind_of_its_projection_and_uplift_on_its_own_roof(name, floors):
    draft = Draft()
    frame(draft, [PLANS[name]] * 3, floors=floors)
    result = run(draft)
    x, y = (np.max(list(PLANS[name]), axis=0) + 1) * (6, 5)
    uplift = 0.18 * G * q(10.5) * 30 * len(PLANS[name])
    assert along(result, "+x") == pytest.approx((wall_force(y, x, 0, 10.5, 10.5)[0], uplift), rel=STRIPS)
    assert along(result, "-y") == pytest.approx((wall_force(x, y, 0, 10.5, 10.5)[0], uplift), rel=STRIPS)
    assert case(only(result), "minimum +x").applied["building"][0] == pytest.approx(766.08 * y * 10.5, rel=1e-5)
    assert result.seen.surfaces["building"]["areas"]["+y"] == pytest.approx(x * 10.5)
    assert not doubts(result)
    assert name == "box" or noted(result, "codes do not confirm")


def test_roof_zones_start_at_the_windward_edge_of_each_wing():
    draft = Draft()
    frame(draft, [bays("..##", "####")])  # h = 3.5 m: Cp is -0.9 up to h, -0.5 up to 2 h, and then -0.3
    cases = [case(only(run(draft)), f"1 +x, {sign}GCpi, roof zones") for sign in "+-"]
    strips = sum(0.9 * 3.5 + 0.5 * 3.5 + 0.3 * (length - 7) for length in (24, 12))
    assert np.mean([one.applied["building"][2] for one in cases]) == pytest.approx(G * q(3.5) * 5 * strips)


@pytest.mark.parametrize("floors", ["beams", "diaphragms"])
def test_a_skew_plan_takes_no_force_across_the_wind(floors):
    draft = Draft()
    frame(draft, [PLANS["box"]] * 2, skew=2.0, floors=floors)
    result = run(draft)
    assert along(result, "+y") == pytest.approx((wall_force(22, 10, 0, 7, 7)[0], 0.18 * G * q(7) * 180), rel=STRIPS)
    assert along(result, "+x")[0] == pytest.approx(wall_force(10, 22, 0, 7, 7)[0], rel=STRIPS)
    assert case(only(result), "1 +x, +GCpi, roof zones").applied["building"][1] == pytest.approx(0, abs=1e-3)
    assert len(result.site.directions()) == 8  # square onto the slanting walls too


@pytest.mark.parametrize("podium", [0, 2])
def test_separate_towers_each_take_their_own_wind(podium):
    draft = Draft()
    frame(draft, [bays("######")] * podium + [bays("#....#")] * 2 + [bays("#.....")] * 2)
    result = run(draft)
    foot = 3.5 * podium
    for label, sizes, whole in (("+x", (5, 6), (5, 36)), ("+y", (6, 5), (36, 5))):
        expected = sum(wall_force(*sizes, foot, foot + own, foot + own)[0] for own in (14, 7))
        expected += wall_force(*whole, 0, foot, foot + 14)[0]
        assert along(result, label)[0] == pytest.approx(expected, rel=STRIPS)
    assert noted(result, "2 separate towers" if foot else "2 separate structures")
    assert not result.seen.findings
    low = case(only(result), "1 +y, +GCpi, roof zones").blocks["tower 2"]
    assert low.height == pytest.approx(foot + np.array([0, 3.5, 7]))
    assert low.shear[0] == pytest.approx(wall_force(6, 5, foot, foot + 7, foot + 7)[0], rel=STRIPS)


def test_each_tower_takes_the_gust_factor_of_its_own_mode():
    wind = w2.Asce7("7-16", speed="50 m/s", exposure="C", directions="+x")
    alone = []
    for plan, storeys in ((bays("#"), 12), (bays(".....#"), 4)):
        frame(draft := Draft(), [plan] * storeys)
        alone.append(w2.analyze(draft.attach(), w2.Building(), wind))
    frame(draft := Draft(), [bays("#....#")] * 4 + [bays("#")] * 8)
    both = only(w2.analyze(draft.attach(), w2.Building(), wind))
    for name, own in zip(("tower 1", "tower 2"), alone, strict=True):
        assert step(both, "n1", name) == pytest.approx(step(only(own), "n1"))
    assert both.summary["base_shear"] == pytest.approx(sum(only(own).summary["base_shear"] for own in alone))


def test_towers_with_floors_at_different_heights_keep_their_own_storeys():
    draft = Draft()
    frame(draft, [bays("#")] * 4, height=3.0)
    frame(draft, [bays("...#")] * 3, height=3.6)
    blocks = run(draft).seen.surfaces["building"]["blocks"]
    assert blocks[0]["levels"] == pytest.approx([3, 6, 9, 12])
    assert blocks[1]["levels"] == pytest.approx([3.6, 7.2, 10.8])


@pytest.mark.parametrize("floor", [2, 4])
def test_there_is_no_wall_under_a_bridge(floor):
    draft = Draft()
    point = frame(draft, [bays("#.#")] * 6)
    for level, j in np.ndindex(2, 2):
        draft.beam(point(1, j, floor + level), point(2, j, floor + level))
    assert run(draft).seen.surfaces["building"]["areas"]["+y"] == pytest.approx(12 * 21 + 6 * 3.5)


@settings(max_examples=6)
@given(
    st.sampled_from(sorted(PLANS)),
    st.sampled_from(["beams", "diaphragms", "both"]),
    st.floats(-180, 180),
    st.sampled_from("yz"),
    st.sampled_from([1.0, 1e-3, 0.3048]),
    st.integers(0, 10**6),
    st.integers(1, 3),
)
def test_mesh_numbers_axes_and_units_leave_the_loads_alone(name, floors, turn, up, length, seed, mesh):
    found = []
    for keys in ({}, {"turn": turn, "up": up, "length": length, "seed": seed, "mesh": mesh, "shift": (40, -7, 12)}):
        frame(draft := Draft(**keys), [PLANS[name]] * 2 + [PLANS[name] & bays("##", "##")], floors=floors)
        found.append(draft.totals(run(draft)))
    assert_same(*found)


def add_braces(draft, point):
    for level in range(3):
        draft.beam(point(0, 0, level), point(1, 0, level + 1), mesh=6)


def add_stairs(draft, point):
    for level in range(3):
        landing = [point(i, 0, level + 0.5) for i in (0.7, 1)]
        draft.beam(point(0, 0, level), landing[0], mesh=4)
        draft.beam(*landing)
        draft.beam(landing[0], point(0, 0, level + 1), mesh=4)


def add_mezzanine(draft, point):
    ring = [point(i, j, 0.5) for i, j in ((0, 0), (1, 0), (1, 1), (0, 1))[: 2 * draft.ndm - 2]]
    for ends in list(zip(ring, np.roll(ring, 1, axis=0), strict=True))[: 3 * draft.ndm - 5]:
        draft.beam(*ends)


EXTRAS = {
    "braces": ({}, add_braces),
    "stairs": ({}, add_stairs),
    "mezzanine": ({}, add_mezzanine),
    "leaning column": ({}, lambda draft, point: leaning_column(draft, point, 3)),
    "panel zones": ({"joint": "panel"}, None),
    "joint offsets": ({"joint": "offset"}, None),
    "piles": ({"feet": "piles"}, None),
}


@pytest.mark.parametrize("ndm", [2, 3])
@pytest.mark.parametrize("extra", EXTRAS)
def test_what_is_no_part_of_the_shape_leaves_the_loads_and_the_storeys_alone(extra, ndm):
    plan = bays("####", "####") if ndm == 3 else bays("####")
    frame(plain := Draft(ndm=ndm), [plan] * 3)
    expected = plain.totals(run(plain))
    keys, add = EXTRAS[extra]
    draft = Draft(ndm=ndm, seed=3, mesh=2 if add else 1, turn=20.0 * (ndm == 3))
    point = frame(draft, [plan] * 3, **keys)
    if add:
        add(draft, point)
    result = run(draft)
    assert_same(draft.totals(result), expected)
    assert result.cases[0].storeys.height == pytest.approx([0, 3.5, 7, 10.5])
    assert [text for text in doubts(result) if "as in soil" not in text] == []
    assert not np.any([one.load.nodal[result.model.heights < -1e-6] for one in result.cases])


def test_a_wall_beside_the_frame_is_no_leaning_column_but_a_feeble_column_is():
    widths = []
    for inertia in (2.0, 1e-7):
        point = frame(draft := Draft(ndm=2), [bays("##")] * 2)
        draft.fix(point(-1, 0, 0))
        for level in (1, 2):
            draft.beam(point(-1, 0, level - 1), point(-1, 0, level), inertia=inertia)
            draft.bar(point(-1, 0, level), point(0, 0, level))
        widths.append(run(draft).seen.surfaces["building"]["plan"][0])
    assert widths == pytest.approx([18, 12])


def test_drift_is_taken_along_each_column_over_its_own_height():
    """A soft hall, 8.5 m high, against a stiff frame of 3.5 m storeys."""
    point = frame(draft := Draft(ndm=2, mesh=7), [bays("##")] * 3)
    draft.fix((-12, 0, 0))
    draft.beam((-12, 0, 0), (-12, 0, 8.5), inertia=1e-4)
    draft.beam((-12, 0, 8.5), point(0, 0, 8.5 / 3.5), inertia=1e-4)
    result = run(draft)
    row = list(result.model.tags).index(draft.node((-12, 0, 8.5)))
    for one in result.cases:
        assert one.storeys.drift[3] >= abs(one.response.displacements[row, 0]) / 8.5 * (1 - 1e-9) > 0


def test_a_penthouse_leaves_the_main_roof_its_parapet():
    frame(draft := Draft(), [bays("###", "###", "###")] * 2 + [bays(".#.", "...")])
    bare, walled = (along(run(draft, parapet=height), "+y")[0] for height in ("0 m", "1 m"))
    assert walled - bare == pytest.approx(2.5 * (18 * q(8) + 6 * q(11.5)))


def test_a_diaphragm_over_two_frames_is_a_floor_and_is_asked_about():
    point = frame(draft := Draft(), [bays("#...#")] * 2)
    for level in (1, 2):
        draft.diaphragm([point(i, j, level) for i in (0, 1, 4, 5) for j in (0, 1)])
    result = run(draft)
    assert along(result, "+y")[0] == pytest.approx(wall_force(30, 5, 0, 7, 7)[0], rel=STRIPS)
    assert warned(result, "Diaphragms span between separate frames")


def test_a_low_pitched_roof_is_found_at_any_mesh():
    for mesh in (1, 4):
        draft = Draft(ndm=2, mesh=mesh)
        points = [(0, 0, 0), (0, 0, 6), (15, 0, 8), (30, 0, 6), (30, 0, 0)]
        for start, end in pairwise(points):
            draft.beam(start, end)
            draft.mass(end, 1e3)
        draft.fix(points[0]), draft.fix(points[-1])
        result = run(draft)
        (roof,) = result.seen.surfaces["building"]["roofs"]
        assert (roof["form"], roof["eaves"], roof["top"], doubts(result)) == ("gable", 6, 8, [])


def test_a_gravity_frame_on_level_bars_is_left_out_and_can_be_stated():
    draft = Draft(ndm=2)
    point = frame(draft, [bays("###.#")] * 2)
    for level in (1, 2):
        draft.bar(point(3, 0, level), point(4, 0, level))
    guessed, stated = run(draft), run(draft, nodes="1-999")
    assert along(guessed, "+x")[0] == pytest.approx(wall_force(5, 18, 0, 7, 7)[0], rel=STRIPS)
    assert warned(guessed, "taken as a gravity frame")
    assert along(stated, "+x")[0] == pytest.approx(wall_force(5, 30, 0, 7, 7)[0], rel=STRIPS)
    assert doubts(stated) == []


@settings(max_examples=10)
@given(st.integers(3, 30), st.integers(1, 16), st.lists(st.floats(0.3, 1), max_size=2), st.sampled_from([2, 3]))
def test_a_stick_is_loaded_to_its_top_at_any_mesh_and_with_any_arms(floors, mesh, arms, ndm):
    draft, height = Draft(mesh=mesh, ndm=ndm), 4.0 * floors
    stick(draft, height, floors, [round(share * floors) for share in arms])
    result = run(draft, plan=["30 m", "20 m"], wind=fixed_wind(directions="+x"))
    least = [case(only(result), f"1 +x, {sign}GCpi, roof least") for sign in "+-"]
    about_stick = np.mean([one.load.nodal for one in least], axis=0)
    moment = np.sum(np.cross(result.model.xyz, about_stick[:, :3]) + about_stick[:, 3:], axis=0)
    expected = wall_force(20 if ndm == 3 else 5, 30, 0, height, height)
    assert (along(result, "+x")[0], np.linalg.norm(moment)) == pytest.approx(expected, rel=STRIPS)
    assert result.cases[0].storeys.height == pytest.approx(np.linspace(0, height, floors + 1))


def test_a_stick_with_a_ring_of_arms_needs_its_plan():
    draft = Draft()
    stick(draft, 40.0, 10)
    ring = [(x, y, 20.0) for x, y in ((8, 8), (-8, 8), (-8, -8), (8, -8))]
    for corner, beside in zip(ring, np.roll(ring, 1, axis=0), strict=True):
        draft.beam((0, 0, 20.0), corner)
        draft.beam(corner, beside)
    with pytest.raises(w2.InputError, match="plan: the highest floor found is at 20 m, but much of the mass"):
        run(draft)
    assert run(draft, plan=["16 m", "16 m"]).seen.surfaces["building"]["storeys"] == 10


def test_walls_of_elements_that_cannot_be_drawn_are_structure(ops):
    ops.model("basic", "-ndm", 2, "-ndf", 2)
    ops.nDMaterial("ElasticIsotropic", 1, 3e10, 0.2, 2400.0)
    for i, k in np.ndindex(3, 5):
        ops.node(10 * k + i + 1, 4.0 * i, 3.0 * k)
        if i and k:
            tag = 10 * k + i + 1
            ops.element("quad", tag, tag - 11, tag - 10, tag, tag - 1, 0.3, "PlaneStress", 1)
    ops.fixY(0.0, 1, 1)
    result = w2.analyze(w2.attach("N-m"), w2.Building(width="5 m", whole_width="5 m"), fixed_wind())
    assert along(result, "+x")[0] == pytest.approx(wall_force(5, 8, 0, 12, 12)[0], rel=STRIPS)
    assert result.cases[0].storeys.height == pytest.approx([0, 3, 6, 9, 12])


def test_stated_levels_and_outline_replace_the_guesses():
    for up, outline in (
        ("z", [(-1, -1), (19, -1), (19, 11), (-1, 11)]),
        ("y", [(-1, 1), (19, 1), (19, -11), (-1, -11)]),
    ):
        frame(draft := Draft(up=up), [PLANS["box"]] * 4)
        result = run(draft, levels=["7 m", "14 m"], outline=[[f"{value} m" for value in corner] for corner in outline])
        assert along(result, "+x") == pytest.approx(
            (wall_force(12, 20, 0, 14, 14)[0], 0.18 * G * q(14) * 240), rel=STRIPS
        )
        assert result.cases[0].storeys.height == pytest.approx([0, 7, 14])
        assert doubts(result) == []


def test_a_podium_and_its_tower_can_be_two_buildings():
    draft = Draft()
    frame(draft, [bays("###")] * 2 + [bays("#")] * 3)
    lower, upper = (
        [tag for key, tag in draft.tags.items() if test(key)]
        for test in (lambda key: key[2] <= 7, lambda key: key[2] >= 7 and key[0] <= 6)
    )
    surfaces = w2.Building(name="podium", nodes=lower), w2.Building(name="tower", nodes=upper)
    result = w2.analyze(draft.attach(), surfaces, fixed_wind())
    assert along(result, "+y", "podium") == pytest.approx(
        (wall_force(18, 5, 0, 7, 7)[0], 0.18 * G * q(7) * 60), rel=STRIPS
    )
    assert along(result, "+y", "tower")[0] == pytest.approx(wall_force(6, 5, 7, 17.5, 17.5)[0], rel=STRIPS)
    assert not result.seen.findings
    assert set(result.cases[0].blocks) == {"podium", "tower"}
    assert result.cases[0].storeys.height == pytest.approx(3.5 * np.arange(6))


def test_a_mast_on_a_roof_brings_its_diagonals_and_is_no_storey():
    draft = Draft()
    point = frame(draft, [PLANS["box"]] * 2)
    bare = only(run(draft))
    mast = w2.Members(elements=draft.beam(point(1, 1, 2), point(1, 1, 4), mesh=4), width="0.3 m", shape="square")
    result = w2.analyze(draft.attach(), w2.Building(), mast, fixed_wind())
    assert result.seen.surfaces["building"]["height"] == 7
    diagonal = case(only(result), "1 45 deg, +GCpi, roof zones").applied["building"][:2]
    square_on = [case(bare, f"1 +{axis}, +GCpi, roof zones").applied["building"][:2] for axis in "xy"]
    assert diagonal == pytest.approx(np.sum(square_on, axis=0) / 2**0.5)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"levels": ["3.5 m", "5.2 m"]}, "levels: no node lies 5.2 m above the ground"),
        ({"levels": ["7 m", "3.5 m"]}, "levels: must rise"),
        ({"outline": [["0 m", "0 m"], ["9 m", "9 m"], ["9 m", "0 m"], ["0 m", "9 m"]]}, "no walls that cross"),
        ({"outline": [["90 m", "0 m"], ["99 m", "0 m"], ["99 m", "9 m"]]}, "outline: leaves nothing of the model"),
        (
            {"outline": [["0 m", "0 m"], ["9 m", "0 m"], ["9 m", "9 m"]], "plan": ["9 m", "9 m"]},
            "either outline or plan",
        ),
        ({"nodes": ["1-50", 7777]}, "nodes: the model has no nodes 7777"),
        ({"ignore": "8000-8010"}, "ignore: the model has no nodes 8000"),
    ],
)
def test_statements_that_do_not_fit_the_model(keys, words):
    frame(draft := Draft(), [PLANS["box"]] * 2)
    with pytest.raises(w2.InputError, match=words):
        run(draft, **keys)
