"""Poles, towers and signs. Expected loads are plain integrations of ASCE 7-16's Figs. 29.4-1 to 29.4-3."""

from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import quad
from shapes import Draft, G, fixed_wind, q, tower
from support import asce, billboard, case, only, solve, step, warned

import wind2fe as w2

STRIPS = 1e-3
"""qz is taken at the middle of strips of up to h/48."""
ANGLES = {"width": "0.1 m", "shape": "flat", "form": "tower"}
WINDS = [
    fixed_wind(),
    w2.Aashto(speed="45 m/s"),
    w2.Iqs301(speed="45 m/s", s2=1, member_cf=1.2),
    w2.Spectral(speed="30 m/s", terrain="open"),
]


def pole(draft, height=12.0, mesh=6, buried=0):
    draft.beam((0, 0, -buried), (0, 0, height), mesh=mesh)
    draft.fix((0, 0, -buried))
    draft.mass((0, 0, height), 500.0)


def force(result, name, surface="members"):
    found = case(only(result), name)
    return found.applied[surface][:3] @ found.load.direction


def tower_force(rings, width, diagonal=False, face=0, q=q):
    """Segment by segment, from the members of one face."""
    total, legs = 0.0, len(rings[0])
    for lower, upper in pairwise(rings):
        a, b, c, d = lower[face], lower[(face + 1) % legs], upper[face], upper[(face + 1) % legs]
        members = [(a, c), (b, d), (c, d), (a, d)]
        solid = width * sum(np.linalg.norm(end - start) for start, end in members)
        e = solid / ((c[2] - a[2]) * ((np.linalg.norm(b - a) + np.linalg.norm(d - c)) / 2 + width))
        cf = 4 * e**2 - 5.9 * e + 4 if legs == 4 else 3.4 * e**2 - 4.7 * e + 3.4
        cf *= min(1 + 0.75 * e, 1.2) if diagonal else 1
        for start, end in members:
            mean = np.mean([q(z) for z in np.linspace(start[2], end[2], 200)])
            total += G * cf * width * np.linalg.norm(end - start) * mean
    return total


def add_arms(draft, rings, levels):
    """Four bars to a tip on each side. Returns their ends."""
    ends = []
    for level in levels:
        for side, legs in ((1, (0, 3)), (-1, (1, 2))):
            tip = np.array([6.0 * side, 0, rings[level][0, 2]])
            ends += [(ring[leg], tip) for ring in rings[level : level + 2] for leg in legs]
    for start, end in ends:
        draft.bar(start, end)
    return ends


@settings(max_examples=12)
@given(st.sampled_from([3, 4]), st.floats(0.6, 2), st.floats(-180, 180), st.sampled_from("yz"), st.integers(1, 3))
def test_a_tower_in_any_guise_takes_the_wind_of_one_face(legs, top, turn, up, mesh):
    draft = Draft(turn=turn, up=up, mesh=mesh, seed=mesh, length=1e-3, shift=(5, 9, -2))
    rings, _ = tower(draft, legs, top=top)
    result = w2.analyze(draft.attach(), w2.Members(**ANGLES), fixed_wind(), modes=3)
    found = sorted(one.figures["base_shear"] for one in result.cases if one.kind == "drag")
    expected = [tower_force(rings, 0.1)] * legs + [tower_force(rings, 0.1, diagonal=legs == 4)] * legs
    assert found == pytest.approx(expected, rel=STRIPS)
    assert only(result).summary["torsion"] < 1e-6 * only(result).summary["overturning_moment"]
    assert not result.seen.findings


def test_a_rectangular_tower_takes_the_wind_of_the_face_that_it_meets():
    rings, _ = tower(draft := Draft(pinned=True), stretch=3.0)
    result = w2.analyze(draft.attach(), w2.Members(**ANGLES), fixed_wind(lowest_height="30 m"))
    for face, label in enumerate(("+y", "+x")):  # under a uniform pressure, so that only the areas count
        assert force(result, f"drag {label}") == pytest.approx(tower_force(rings, 0.1, face=face, q=lambda z: q(30)))


@settings(max_examples=6)
@given(st.sets(st.integers(1, 5), min_size=1), st.floats(1, 2))
def test_cross_arms_add_their_own_wind_and_take_none_away(levels, top):
    rings, _ = tower(draft := Draft(pinned=True), top=top)
    arms = add_arms(draft, rings, sorted(levels))
    result = w2.analyze(draft.attach(), w2.Members(**ANGLES), fixed_wind(), modes=3)
    seen_along_y = sum(
        np.hypot(*(end - start)[[0, 2]]) * np.mean([q(z) for z in np.linspace(start[2], end[2], 99)])
        for start, end in arms
    )
    assert force(result, "drag +y") == pytest.approx(tower_force(rings, 0.1) + G * 2.0 * 0.1 * seen_along_y, rel=STRIPS)
    assert result.seen.surfaces["members"]["fittings"] == len(arms)


def test_the_two_shafts_of_a_gantry_each_take_their_wind():
    draft = Draft(seed=1)
    first, second = (tower(draft, x=x)[0] for x in (0, 20))
    draft.beam(first[-1][0], second[-1][1], mesh=4)
    result = w2.analyze(draft.attach(), w2.Members(**ANGLES), fixed_wind())
    assert force(result, "drag +x") == pytest.approx(2 * tower_force(first, 0.1), rel=STRIPS)


def test_a_platform_an_antenna_and_guys_are_fittings():
    rings, _ = tower(draft := Draft())
    for leg, point in enumerate(rings[4]):  # a walkway, with a post at each leg
        outer, beside = point * (2, 2, 1), rings[4][leg - 1] * (2, 2, 1)
        draft.beam(point, outer), draft.beam(outer, beside), draft.beam(point, point + np.array([0, 0, 2.9]))
        draft.beam(anchor := point * (12, 12, 0), point), draft.fix(anchor)
    draft.beam(rings[-1][0], rings[-1][0] + np.array([0, 0, 4]))
    result = w2.analyze(draft.attach(), w2.Members(**ANGLES), fixed_wind())
    surface, load = result.site.surfaces[0], case(only(result), "drag +x").load
    on_body = ~surface.tower.is_fitting[load.patches["members"].part]
    assert surface.tower.is_fitting.sum() == 17
    assert load.forces["members"][on_body, 0].sum() == pytest.approx(tower_force(rings, 0.1), rel=STRIPS)


@pytest.mark.parametrize("wind", WINDS, ids=lambda wind: wind.method)
def test_a_sign_takes_no_direction_away_and_lowers_a_load_only_by_shelter_that_is_named(wind):
    pole(draft := Draft(turn=10.0))
    shaft = w2.Members(width="0.4 m", shape="square")
    sign = w2.Panel(corners=[draft.place((-0.5, 0, 10.3)), draft.place((0.5, 0, 11.3))])
    bare, signed = (solve(draft.attach(), shaft, *extra, wind, modes=3) for extra in ((), (sign,)))
    centred = ("A", "in-plane", "drag", "basic", "mean")
    loads = [
        {tuple(np.round(one.load.direction, 6)): one.applied["members"][:2] for one in own.cases if one.kind in centred}
        for own in (bare, signed)
    ]
    assert len(loads[0]) == 8
    assert set(loads[0]) == set(loads[1])
    for direction, before in loads[0].items():
        is_edge_on = abs(np.dot(direction, draft.vector((0, 1, 0)))) < 1e-5
        ratio = np.linalg.norm(loads[1][direction]) / np.linalg.norm(before)
        assert ratio == pytest.approx(1, rel=1e-6) if is_edge_on else 0.89 < ratio < 0.92  # 1 m of 12, near the top
    assert step(signed, "Ash", "100 deg") == pytest.approx(0.4, rel=1e-3)


@settings(max_examples=8)
@given(st.integers(1, 30), st.floats(5, 10), st.sampled_from([0.3, 0.7, 0.8, 1.0]), st.integers(0, 9))
def test_a_signs_shelter_follows_its_solidity_at_any_mesh_and_any_depth(mesh, bottom, solidity, buried):
    pole(draft := Draft(), mesh=mesh, buried=buried)
    sign = w2.Panel(corners=[["-2 m", "0 m", f"{bottom} m"], ["2 m", "0 m", f"{bottom + 1} m"]], solidity=solidity)
    result = w2.analyze(draft.attach(ground="0 m"), w2.Members(width="1 m"), sign, fixed_wind(), modes=3)
    whole, behind = (quad(q, *span, args=(1.0,), points=[4.572])[0] for span in ((0, 12), (bottom, bottom + 1)))
    cf = np.interp(12, (7, 25), (0.6, 0.7))  # h/D counts nothing below the ground
    expected = G * cf * (whole - behind * (solidity if solidity > 0.7 else 0))
    assert force(result, "A +y") == pytest.approx(expected, rel=STRIPS)


def test_a_face_behind_another_takes_what_passes_through():
    for solidity, passing in ((1.0, 0.0), (0.8, 0.2), (0.5, 1.0)):
        one, two = (
            case(solve(billboard({"solidity": solidity, "faces": faces}), asce(gust_factor=G)), "A +y").applied[
                "panel"
            ][1]
            for faces in ("single", "parallel")
        )
        assert two / one == pytest.approx(1 + passing)


def test_a_square_pole_takes_wind_on_its_diagonals():
    pole(draft := Draft(turn=25.0), height=7.0)
    result = w2.analyze(draft.attach(), w2.Members(width="1 m", shape="square"), fixed_wind())
    unit = G * quad(q, 0, 7, args=(0.9,), points=[4.572])[0]
    assert force(result, "drag 25 deg") == pytest.approx(1.4 * unit, rel=STRIPS)
    assert force(result, "drag 70 deg") == pytest.approx(1.1 * 2**0.5 * unit, rel=STRIPS)


def test_a_lattice_keeps_its_solidity_when_one_frame_is_remeshed():
    found = []
    for mesh in (1, 3):
        draft = Draft(turn=33.0)
        for y, own in ((0, 1), (2, mesh)):
            for ends in pairwise([(0, y, 0), (0, y, 4), (8, y, 4), (8, y, 0)]):
                draft.beam(*ends, mesh=own)
            draft.fix((0, y, 0)), draft.fix((8, y, 0))
        wind = solve(draft.attach(), w2.Members(width="0.2 m", form="lattice"), fixed_wind())
        found.append(step(wind, "ε", "123 deg"))
    assert found == pytest.approx([16 * 0.2 / (8.2 * 4.2)] * 2)


def test_a_rough_pole_has_more_drag_in_a_spectral_wind():
    pole(draft := Draft())
    wind = w2.Spectral(speed="30 m/s", terrain="open", directions="+x")
    means = [
        force(w2.analyze(draft.attach(), w2.Members(width="1 m", roughness=roughness), wind), "mean +x")
        for roughness in ("smooth", "rough", "very-rough")
    ]
    assert np.divide(means, means[0]) == pytest.approx(np.array([0.65, 0.9, 1.2]) / 0.65)


def test_a_spectral_wind_moves_a_signs_centre_of_pressure():
    keys = {"speed": "30 m/s", "terrain": "open", "directions": "+y"}
    wind = solve(billboard(), w2.Spectral(**keys))
    peak, mean = case(wind, "peak shear +y"), case(wind, "mean +y")
    on_panel = peak.figures["base_shear"] * peak.applied["panel"][1] / (peak.applied["panel"] + peak.applied["pole"])[1]
    for edge, sense in (("+x", 1), ("-x", -1)):
        assert -case(wind, f"offset +y, edge {edge}").reaction[5] == pytest.approx(sense * 0.2 * 7 * on_panel, rel=1e-6)
    assert on_panel > mean.applied["panel"][1]
    assert "offset" not in {one.kind for one in solve(billboard(), w2.Spectral(**keys, eccentricity=0)).cases}


@pytest.mark.parametrize("wind", [asce("7-16"), w2.Spectral(speed="30 m/s", terrain="open", directions="+x")])
def test_a_default_damping_that_moves_the_load_is_warned_of(wind):
    pole(draft := Draft(), height=40.0)
    draft.mass((0, 0, 40.0), 3e4)
    default, stated = (w2.analyze(draft.attach(damping=own), w2.Members(width="1 m"), wind) for own in (None, 0.02))
    low = solve(draft.attach(damping=0.005), w2.Members(width="1 m"), wind)
    gain = low.summary["base_shear"] / only(default).summary["base_shear"] - 1
    assert warned(default, f"at 0.5 % the load is {gain:.0%} higher")
    assert not warned(stated, "damping")


def test_on_its_diagonal_a_rectangular_tower_takes_its_most_solid_face():
    rings, _ = tower(draft := Draft(pinned=True), stretch=1.5)
    result = w2.analyze(draft.attach(), w2.Members(**ANGLES), fixed_wind(directions="45 deg"))
    assert force(result, "drag 45 deg") == pytest.approx(tower_force(rings, 0.1, diagonal=True), rel=0.005)


def test_groups_take_the_shape_of_a_surface_that_has_no_width():
    draft = Draft()
    draft.beam((0, 0, 0), (0, 0, 12), mesh=6)
    draft.fix((0, 0, 0))
    model = draft.attach()
    wind = fixed_wind(directions="+x", minimum_pressure="0 Pa")
    stated = w2.analyze(model, w2.Members(width="0.3 m", shape="flat"), wind)
    inherited = w2.analyze(model, w2.Members(shape="flat", groups=[{"width": "0.3 m"}]), wind)
    assert (only(inherited).summary, inherited.warnings) == (only(stated).summary, stated.warnings)
    first = {"elements": int(model.lines.tags[0]), "width": "0.4 m"}
    assert warned(w2.analyze(model, w2.Members(width="0.3 m", shape="flat", groups=[first]), wind), "taken as round")


def test_the_gust_factor_of_a_stack_takes_its_own_width():
    draft = Draft()
    draft.beam((0, 0, 0), (0, 0, 12), mesh=6)
    draft.fix((0, 0, 0))
    draft.mass((0, 0, 12), 2000.0)
    wind = solve(draft.attach(), w2.Members(width="2 m"), asce("7-16", directions="+x"))
    assert (step(wind, "B"), step(wind, "L")) == pytest.approx((2, 2))
