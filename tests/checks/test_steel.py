"""Checks of whole models, against hand calculations. `push` gives a wind whose largest case is one known force."""

import numpy as np
import pytest
from pytest import approx
from support import asce, billboard, case, only, plane, push, run_model, step, warned

import wind2fe as w2
from wind2fe.codes.aisc360 import Member, Profile, strengths
from wind2fe.model.bracing import find_bracing

TUBE = Profile.tube(0.9, 0.014)
MAST = {"name": "mast", "shape": "tube", "diameter": "900 mm", "thickness": "14 mm", "yield_strength": "345 MPa"}
ONCE = [{"dead": 1, "wind": 1}]


def check(result, name):
    return next(one for one in only(result).checks if one.name == name)


def value(one, symbol):
    return [own.value for own in one.steps if own.symbol == symbol][-1]


def weigh(ops, loads, tag=1):
    ops.timeSeries("Linear", tag)
    ops.pattern("Plain", tag, tag)
    for node, load in loads.items():
        ops.load(node, *map(float, load))


def beam(ops, tag, start, end, profile, transformation=1):
    shape = profile.torsion, *profile.element_inertias
    ops.element("elasticBeamColumn", tag, start, end, profile.area, 200e9, 77e9, *shape, transformation)


def mast(ops, count=5, weight=120e3, arm=0.0, transformation="Linear", upper=TUBE):
    """10 m high, with a stiff arm along y to node 100 if asked."""
    ops.model("basic", "-ndm", 3, "-ndf", 6)
    ops.geomTransf(transformation, 1, 1.0, 0.0, 0.0)
    for node in range(count + 1):
        ops.node(node + 1, 0.0, 0.0, 10 * node / count)
        if node:
            beam(ops, node, node, node + 1, TUBE if node <= count / 2 else upper)
    ops.fix(1, *[1] * 6)
    ops.mass(count + 1, *[weight / 9.81] * 3, 0.0, 0.0, 0.0)
    if arm:
        ops.node(100, 0.0, arm, 10.0)
        beam(ops, 100, count + 1, 100, TUBE)
    weigh(ops, {count + 1: (0, 0, -weight, 0, 0, 0)})


def analysed(node, newtons, sections, combinations=ONCE, **described):
    model = w2.attach("N-m", **{"gravity": {"dead": 1}, "sections": sections} | described)
    return w2.analyze(model, *push(node, newtons, combinations=combinations))


@pytest.mark.parametrize(("count", "arm", "ratio", "clause"), [(1, 2, 0.4878, "H1-1b"), (10, 20 / 3, 0.6222, "H3-6")])
def test_a_pole_is_a_cantilever_of_its_full_height(ops, count, arm, ratio, clause):
    """P = 120 kN, V = 150 kN at 10 m, and T = 300 or 1000 kN·m; recomputed apart from wind2fe, with K = 2.1."""
    mast(ops, count, arm=arm)
    result = analysed(100, 150e3, MAST | {"elements": f"1-{count}"})
    found = check(result, "mast")
    assert (found.ratio, found.element, found.passed) == (approx(ratio, rel=5e-4), 1, True)
    assert clause in found.clause
    assert "LRFD" in found.clause
    assert value(found, "B") == approx(1.0064, abs=1e-4)
    assert check(result, "other members").passed is None
    assert np.isnan(only(result).utilisation[-1])
    normal, shear = 120e3 / TUBE.area + 1.5e6 / TUBE.modulus_y, 150e3 * arm / TUBE.torsion_modulus
    envelope = only(result).envelopes["strength"]
    assert envelope.stresses.high[0, 0] == approx([normal, shear])
    assert envelope.shear_stress.high[0, 0] == approx(shear + 2 * 150e3 / TUBE.area, rel=1e-3)
    turns = np.linspace(0, np.pi, 999)
    round_the_wall = np.hypot(
        120e3 / TUBE.area + 1.5e6 / TUBE.modulus_y * np.cos(turns), 3**0.5 * (shear + 3e5 / TUBE.area * np.sin(turns))
    )
    assert envelope.von_mises.high[0, 0] == approx(round_the_wall.max(), rel=1e-3)


def test_asd_takes_its_own_factors_and_a_stated_length_factor_acts(ops):
    mast(ops, weight=3000e3)
    service = [{"limit": "service", "dead": 1, "wind": 1}]
    found = check(analysed(6, 50e3, MAST | {"elements": "1-5", "length_factor": 2.5}, service), "mast")
    own = strengths(Member(TUBE, 345e6, 10, 2.5))
    euler = np.pi**2 * 200e9 * TUBE.inertia / 20**2
    assert found.ratio == approx(1.67 * (3e6 / own.compression + 8 / 9 * 5e5 / (1 - 1.6 * 3e6 / euler) / own.bending_y))
    assert found.clause == "AISC 360 H1-1a, ASD"


def test_p_delta_is_counted_once_whether_the_model_has_it_or_not(ops):
    """The exact moment is H tan(kL) / k; the amplifier 1 / (1 - P/Pe) is 6 % above it."""
    k = (5e6 / (200e9 * TUBE.inertia)) ** 0.5
    moments = {}
    for transformation in ("Linear", "PDelta"):
        ops.wipe()
        mast(ops, 10, 5e6, transformation=transformation)
        result = analysed(11, 100e3, MAST | {"elements": "1-10"})
        moments[transformation] = value(check(result, "mast"), "m") * 0.9 * value(check(result, "mast"), "Mn")
        assert 1.4 * check(result, "stability").ratio == approx(3 * (np.tan(10 * k) - 10 * k) / (10 * k) ** 3, rel=2e-3)
        assert warned(result, "no P-Delta") == (transformation == "Linear")
    assert moments["PDelta"] == approx(1e5 * np.tan(10 * k) / k, rel=2e-3)
    assert moments["Linear"] == approx(1e6 / (1 - 5e6 / 18.874e6), rel=1e-3)


def test_a_stepped_pole_buckles_as_a_whole(ops):
    """Timoshenko and Gere, 2.14: tan(k1 l1) tan(k2 l2) = k1 / k2. His energy estimate is within 2 %."""
    from scipy.optimize import brentq

    upper = Profile.tube(0.7, 0.012)
    mast(ops, 4, upper=upper)
    sections = [MAST | {"elements": "1-2"}, MAST | {"elements": "3-4", "diameter": "700 mm", "thickness": "12 mm"}]
    ks = lambda load: [(load / (200e9 * one.inertia)) ** 0.5 for one in (upper, TUBE)]  # noqa: E731
    exact = brentq(lambda load: np.prod(np.tan(5 * np.array(ks(load)))) - np.divide(*ks(load)), 8e6, 18e6)
    assert value(check(analysed(5, 1e5, sections), "mast"), "Pe") * (2.1 / 2) ** 2 == approx(exact, rel=0.02)


def test_anchor_rods_by_hand(ops):
    mast(ops, arm=2)
    rods = {"count": 12, "diameter": "36 mm", "circle": "1.1 m", "tensile_strength": "517 MPa"}
    found = check(analysed(100, 150e3, MAST | {"elements": "1-5"}, anchors=rods), "anchors")
    strength = 0.75 * 517e6 * np.pi * 0.018**2
    v = (150e3 / 12 + 2 * 300e3 / 13.2) / (0.45 * strength)
    assert v > 0.3
    assert found.ratio == approx((1e4 + 4 * 1.0064 * 1.5e6 / 13.2) / (0.75 * strength * (1.3 - v)), rel=1e-4)
    assert found.passed is False


def test_a_section_out_of_range_or_with_no_formula_is_not_checked(ops):
    mast(ops)
    solid = {"name": "solid", "elements": 5, "shape": "rectangle", "width": "200 mm", "depth": "100 mm"}
    result = analysed(6, 1e3, [MAST | {"elements": "1-4", "thickness": "3 mm"}, solid])
    assert [(one.ratio, one.passed) for one in only(result).checks[-2:]] == [(None, None)] * 2
    assert "D/t is 300" in check(result, "mast").reason
    assert warned(result, 'Section "mast" disagrees with the stiffness of elements 1, 2, 3, 4')
    assert warned(result, 'Section "solid" disagrees')
    assert only(result).envelopes["strength"].stresses.high[4, 0, 0] == approx(120e3 / 0.02 + 2e3 / (0.1 * 0.2**2 / 6))


@pytest.mark.parametrize("axes", ["legs", "major y", "major z"])
def test_an_angle_is_read_as_its_element_has_it(ops, axes):
    """A 1.2 m post, bent about its local y. On the legs' axes, both principal axes take M / √2."""
    angle = Profile.angle(0.1, 0.006, axes)
    ops.model("basic", "-ndm", 3, "-ndf", 6)
    ops.geomTransf("Linear", 1, 1.0, 0.0, 0.0)
    ops.node(1, 0.0, 0.0, 0.0), ops.node(2, 0.0, 0.0, 1.2), ops.fix(1, *[1] * 6)
    beam(ops, 1, 1, 2, angle)
    weigh(ops, {2: (0, 0, -1e-3, 0, 0, 0)})
    result = analysed(2, 500, {"elements": 1, "shape": "angle", "leg": "100 mm", "thickness": "6 mm"})
    expected = {"legs": (1 / 7962 + 1 / 4038) / 2**0.5, "major y": 1 / 7962, "major z": 1 / 4038}[axes]
    assert check(result, "angle").ratio == approx(600 * expected, rel=1e-3)
    assert not warned(result, "disagrees")


@pytest.mark.parametrize("radius", [0, 0.02])
def test_a_box_takes_the_corners_of_its_element_and_one_turned_is_warned_of(ops, radius):
    box = Profile.box(0.2, 0.3, 0.01, radius)
    mast(ops, 1, 10e3, upper=box)
    sizes = {"elements": 1, "shape": "box", "width": "200 mm", "depth": "300 mm", "thickness": "10 mm"}
    result = analysed(2, 1e3, sizes | {"length": "3 m"})
    assert value(check(result, "box"), "A") == approx(9600e-6 - (4 - np.pi) * (radius**2 - (radius / 2) ** 2))
    assert not warned(result, "disagrees")
    assert warned(analysed(2, 1e3, sizes | {"width": "300 mm", "depth": "200 mm"}), "swap width and depth")


def spans_of(ops):
    model = w2.attach("N-m")
    spans = find_bracing(model, np.arange(len(model.lines.tags))).spans
    return {tag: (round(spans[row].length, 6), spans[row].is_cantilever) for row, tag in enumerate(model.lines.tags)}


def test_a_chord_runs_between_panel_points_and_a_stub_braces_nothing(ops):
    """A braced panel 6 m high, whose left leg has three elements, a bracket, and a mast on top."""
    plane(ops, [(0, 0), (0, 2), (0, 4), (0, 6), (3, 0), (3, 6), (-1, 2), (0, 8), (0, 9)], [1, 5])
    for tag, ends in enumerate([(1, 2), (3, 2), (3, 4), (5, 6), (4, 6), (5, 4), (2, 7), (4, 8), (8, 9)], start=1):
        ops.element("elasticBeamColumn", tag, *ends, 1e-3, 2e11, 1e-6, 1)
    spans = spans_of(ops)
    assert [spans[tag] for tag in (1, 2, 3, 4, 5)] == [(6, False)] * 4 + [(3, False)]
    assert [spans[tag] for tag in (7, 8, 9)] == [(1, True), (3, True), (3, True)]


def test_a_plane_portal_in_3d_is_a_cantilever_out_of_its_plane(ops):
    ops.model("basic", "-ndm", 3, "-ndf", 6)
    ops.geomTransf("Linear", 1, 1.0, 1.0, 1.0)
    for tag, (along, z) in enumerate([(0, 0), (0, 3), (0, 6), (5, 0), (5, 3), (5, 6)], start=1):
        ops.node(tag, 0.8 * along, 0.6 * along, float(z))
    ops.fixZ(0.0, *[1] * 6)
    for tag, ends in enumerate([(1, 2), (2, 3), (4, 5), (5, 6), (2, 5), (3, 6)], start=1):
        beam(ops, tag, *ends, TUBE)
    assert list(spans_of(ops).values()) == [(6, True)] * 4 + [(5, False)] * 2


def test_a_towers_leg_is_checked_between_its_panel_points():
    """A pin-ended L150x12 chord, by E3 with rz."""
    result = run_model("lattice_tower")
    wind = result.winds["asce"]
    legs = next(one for one in wind.checks if one.name == "legs")
    row = result.model.lines.tags.tolist().index(legs.element)
    elastic = np.pi**2 * 200e9 / (result.model.lengths[row] / 0.02965) ** 2
    squeezed = -wind.envelopes["strength"].member_forces.low[row, 0, 0]
    stress = 0.658 ** (345e6 / elastic) * 345e6 if elastic > 345e6 / 2.25 else 0.877 * elastic
    assert legs.ratio == approx(squeezed / (0.9 * stress * 3456e-6), rel=0.005)


def thin_truss(**keys):
    panel = {"width": "20 m", "height": "6 m", "mass": "40 kg/m^2"} | keys.pop("panel", {})
    return billboard(panel, {"diameter": "1200 mm", "thickness": "20 mm"}, height="16 m", frame="truss", **keys)


@pytest.fixture(scope="module")
def baghdad():
    return w2.analyze(thin_truss(), asce(risk_category="I", directions="+y", drift_limit="1/400"))


def test_the_default_truss_fails_by_buckling_though_its_stress_looks_low(baghdad):
    """L90x9 over 2 m: L/rz = 113, Fn = 127 MPa and Pn = 195 kN."""
    angles = check(baghdad, "angles")
    assert value(angles, "Pn") == approx(195e3, rel=0.005)
    assert value(angles, "P") > 0.9 * 195e3
    assert (angles.passed, baghdad.passed) == (False, False)
    assert only(baghdad).envelopes["wind"].stresses.high[..., 0].max() < 200e6
    assert np.nanmax(only(baghdad).utilisation) == angles.ratio
    assert warned(baghdad, "does not fit")


def test_a_face_rail_carries_its_own_bending(baghdad):
    """A rail of 2 m takes 1.5 m of cladding: its shear changes by w L, and its moment by w L² / 8 at mid-span."""
    model, wind = baghdad.model, only(baghdad)
    rail = np.argmin(np.linalg.norm(model.xyz[model.lines.ends].mean(axis=1) - [-5, 0.5, 14.5], axis=1))
    load = step(wind, "F", "along y, panel") / 120 * 1.5
    ends = case(wind, "A +y").response.member_forces
    assert np.linalg.norm(np.diff(ends[rail, :, 1:3], axis=0)) == approx(2 * load)
    cuts = model.sections.cuts
    (middle,) = cuts.forces(ends)[(cuts.lines == rail) & (cuts.places == 0.5)]
    assert np.linalg.norm(middle[4:] - ends[rail, :, 4:].mean(axis=0)) == approx(load * 2**2 / 8)
    on_nodes = np.zeros(model.dofs.shape)  # and the joints are still in balance
    turned = np.einsum("eji,ekj->eki", model.lines.axes, ends.reshape(-1, 4, 3)).reshape(-1, 2, 6)
    np.add.at(on_nodes, model.lines.ends, turned * [[-1], [1]])
    assert np.abs(on_nodes[model.lines.ends[model.wind_spans.lines]]).max() < 0.02 * load


def test_deflection_is_of_the_furthest_point_against_the_limit_that_is_stated(baghdad):
    furthest = max(one.max_displacement for one in baghdad.cases if one.kind != "minimum")
    assert check(baghdad, "deflection").ratio == approx(furthest / 0.04)
    assert warned(baghdad, "exceeds 1/400 (drift_limit)")
    flag = billboard({"offset": "flag"})
    usual, stated = (
        w2.analyze(flag, asce("7-22", gust_factor=0.9, directions="+y"), checks=limit)
        for limit in (None, {"deflection": "1/100"})
    )
    assert check(usual, "deflection").ratio == approx(0.6 * only(usual).furthest_corner.size / (0.025 * 26.5))
    assert check(stated, "deflection").ratio == approx(2.5 * check(usual, "deflection").ratio)


def test_a_spectral_stress_is_the_peak_of_the_stress_itself(monkeypatch):
    """Each corner's stress is made a response of its own, with its own mean and variance."""
    from itertools import product

    from wind2fe.analysis.chain import _project_of, prepared
    from wind2fe.model.response import Response
    from wind2fe.spectral.vibration import Covariance

    calls, statistic = [], Covariance.statistic
    monkeypatch.setattr(Covariance, "statistic", lambda *given: calls.append(given) or statistic(*given))
    wind = w2.Spectral(speed="29 m/s", terrain="open", directions="+y", eccentricity=0)
    project = _project_of("", thin_truss(panel={"width": "8 m", "height": "4 m"}), [wind])
    with prepared(project) as stage:
        result = stage.result(project)
    covariance, mean, parts, picks = next(given for given in reversed(calls) if len(given) == 4)
    sections, peaks = result.model.sections, []
    for signs in product((1, -1), repeat=3):
        weights = np.zeros((len(sections.area), 1, 6))
        weights[:, 0, [0, 4, 5]] = signs / sections.capacities[:, [0, 4, 5]]
        stresses = [(Response(result.model, one).member_forces * weights).sum(axis=-1) for one in (mean, parts)]
        own = statistic(covariance, stresses[0].ravel(), stresses[1].reshape(len(parts), -1), picks)
        peaks.append(own.mean + own.swing)
    right = np.max(peaks, axis=0).reshape(-1, 2)[~sections.is_round].max(axis=1)
    found = only(result).envelopes["wind"].stresses.high[~sections.is_round, :, 0].max(axis=1)
    assert found[right > 0.3 * right.max()] == approx(right[right > 0.3 * right.max()], rel=0.04)
    pole = only(result).buffeting[0].quantities["pole_stress"].peak
    assert value(check(result, "pole"), "m") == approx(
        pole * sections.modulus[0] * 1.67 / value(check(result, "pole"), "Mn"), rel=0.02
    )


def post(ops, points, profile=TUBE, first=1):
    if first == 1:
        ops.model("basic", "-ndm", 3, "-ndf", 6)
        ops.geomTransf("Linear", 1, 0.0, 1.0, 0.0)
    for tag, point in enumerate(points, start=first):
        ops.node(tag, *map(float, point))
        if tag > first:
            beam(ops, tag - 1, tag - 1, tag, profile)


def test_a_crank_does_not_halve_a_cantilever(ops):
    post(ops, [(0, 0, 0), (0, 0, 4), (0.3, 0, 4), (0.3, 0, 8)])
    ops.fix(1, *[1] * 6)
    weigh(ops, {4: (0, 0, -4e3, 0, 0, 0)})
    found = check(analysed(4, 1e4, MAST | {"elements": "1-3"}), "mast")
    assert value(found, "Pe") == approx(np.pi**2 * 200e9 * TUBE.inertia_y / (2.1 * 8) ** 2)


def on_spring(ops, stiffnesses, dead, live):
    """A post of 8 m that is rigid beside its two rotational springs, so that it buckles at k / L."""
    post(ops, [(0, 0, 0), (0, 0, 8)])
    ops.node(9, 0.0, 0.0, 0.0)
    ops.fix(9, *[1] * 6)
    for tag, stiffness in enumerate([1e13, *stiffnesses], start=1):
        ops.uniaxialMaterial("Elastic", tag, stiffness)
    ops.element("zeroLength", 9, 9, 1, "-mat", 1, 1, 1, 2, 3, 1, "-dir", *range(1, 7))
    weigh(ops, {2: (0, 0, -dead, 0, 0, 0)})
    weigh(ops, {2: (0, 0, -live, 0, 0, 0)}, tag=2)
    return analysed(2, 100, MAST | {"elements": 1}, combinations=[], gravity={"dead": 1, "live": 2})


def test_a_frame_has_one_buckling_load_whatever_the_combination(ops):
    assert value(check(on_spring(ops, [4e5, 4e5], 4e3, 8e3), "mast"), "Pe") == approx(4e5 / 8, rel=0.003)


def test_a_structure_that_buckles_across_the_wind_fails(ops):
    result = on_spring(ops, [4e4, 4e8], 6e3, 1.0)
    assert [check(result, name).passed for name in ("stability", "mast")] == [False, False]
    assert "notional load" in check(result, "stability").case


def test_a_web_angle_that_works_as_a_beam_is_checked_as_one(ops):
    angle = Profile.angle(0.1, 0.01)
    post(ops, [(0, 0, 0), (0, 0, 1.5)], angle)
    ops.fix(1, *[1] * 6)
    weigh(ops, {2: (0, 0, -100, 0, 0, 0)})
    section = {"name": "post", "elements": 1, "shape": "angle", "leg": "100 mm", "thickness": "10 mm"}
    as_web, as_chord = (check(analysed(2, 9e3, section | keys), "post") for keys in ({"web": "planar"}, {}))
    assert as_web.ratio == approx(as_chord.ratio, rel=0.01)
    assert not as_web.passed


def test_what_the_checks_would_miss_is_said(ops):
    mast(ops)
    weigh(ops, {6: (0, 0, -1e4, 0, 0, 0)}, tag=2)
    rods = {"count": 8, "diameter": "40 mm", "circle": "500 mm", "tensile_strength": "500 MPa"}
    result = analysed(6, 1e3, MAST | {"elements": "1-5"}, [{"dead": 1.4}], anchors=rods)
    for words in ("patterns 2 have not been applied", "not checked for wind", "anchors.circle is smaller"):
        assert warned(result, words)
