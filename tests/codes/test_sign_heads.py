"""Signs with several faces, on roofs, and with the analyst's own coefficients; and round buildings."""

import numpy as np
import pytest
from pytest import approx
from shapes import Draft, G, bays, fixed_wind, frame, q
from support import billboard, case, noted, only, solve, step

import wind2fe as w2

WINDS = {
    "asce": fixed_wind(),
    "eurocode": w2.En1991(speed="26 m/s", terrain="II", structural_factor=1),
    "aashto": w2.Aashto(speed="45 m/s", cases=[[1, 0]]),
    "iqs": w2.Iqs301(speed="45 m/s", s2=1, member_cf=1),
    "spectral": w2.Spectral(speed="25 m/s", terrain="open"),
}


def drag(wind, direction, name="panel"):
    """The largest force along a wind, but for case C, which is an oblique wind. Of a spectral wind, the mean."""
    cases = [
        each for each in wind.cases if each.load.direction @ direction > 0.9999 and each.kind not in ("minimum", "C")
    ]
    return max(each.applied[name][:3] @ direction for each in cases if each.kind == "mean" or not wind.buffeting)


@pytest.mark.parametrize("angle", [30, 90])
@pytest.mark.parametrize("method", WINDS)
def test_no_wind_on_a_v_gives_less_than_a_flat_sign_of_its_outline(method, angle):
    head = solve(billboard({"faces": "v", "angle": f"{angle} deg", "depth": "1 mm"}), WINDS[method])
    outline = 2 * 7 * np.sin(np.radians(angle / 2))
    flat = drag(solve(billboard({"width": f"{outline} m", "depth": "1 mm"}), WINDS[method]), np.eye(3)[1])
    for direction in (np.eye(3)[0], -np.eye(3)[0]):
        assert 0.999 * flat <= drag(head, direction) <= 1.1 * flat


def test_wind_meets_the_inside_of_a_v_where_the_other_face_does_not_hide_it():
    wind = solve(billboard({"faces": "v", "angle": "90 deg", "depth": "1 mm"}), fixed_wind())
    single = case(solve(billboard(), fixed_wind()), "A +y").applied["panel"][1]
    square_on = [each for each in wind.cases if each.kind == "A"]
    assert len(square_on) == 4
    for solved in square_on:
        patches, forces = solved.load.patches["panel"], solved.load.forces["panel"]
        is_met = np.abs(patches.normals @ solved.load.direction) > 0.9999
        assert np.linalg.norm(forces[is_met].sum(axis=0)) == approx(single, rel=0.01)
    assert len([each for each in solve(billboard({"faces": "triangle"}), fixed_wind()).cases if each.kind == "A"]) == 3


def two_faces(draft, gap):
    draft.beam((0, 0, 0), (0, 0, 12)), draft.fix((0, 0, 0))
    panels = []
    for name, y in (("front", -gap / 2), ("back", gap / 2)):
        corners = [(x, y, z) for x in (-5, 5) for z in (10, 14)]
        for corner in corners:
            draft.beam((0, 0, 12), corner)
        panels.append(w2.Panel(name=name, nodes=[draft.node(corner) for corner in corners]))
    return draft.attach(), *panels


def test_two_panels_back_to_back_shelter_each_other_and_two_far_apart_do_not():
    for gap, share in ((1.6, 0), (12, 1)):
        result = w2.analyze(*two_faces(Draft(), gap), fixed_wind(directions="+y"))
        applied = case(only(result), "A +y").applied
        assert applied["back"][1] == approx(share * applied["front"][1], abs=1e-6)
        assert noted(result, "make one head") == (share == 0)


@pytest.mark.parametrize("method", WINDS)
def test_coefficients_can_be_given_by_direction(method):
    keys = {"faces": "v", "angle": "60 deg", "depth": "1 mm"}
    first, second = (
        solve(billboard(keys | {"force_coefficient": {"+x": value, "-x": 1.2}}), WINDS[method]) for value in (1.2, 2.1)
    )
    along = np.eye(3)[0]
    assert drag(second, along) == approx(2.1 / 1.2 * drag(first, along))
    assert drag(second, -along) == approx(drag(first, along))
    if method == "asce":
        assert drag(second, along) == approx(q(26.5) * G * 2.1 * 7 * 4.5, rel=1e-4)


def sign_on_a_roof():
    """12 m by 4 m with its top at 26 m, on a building 30 m wide and 20 m high."""
    point = frame(draft := Draft(), [bays("#####")] * 5, height=4.0)
    for i in (2, 3):
        draft.beam(point(i, 0, 5), point(i, 0, 6.5), mesh=3)
    panel = w2.Panel(name="sign", corners=[["9 m", "0 m", "22 m"], ["21 m", "0 m", "26 m"]])
    return draft.attach(), w2.Building(), panel


def test_a_rooftop_sign_takes_the_rooftop_increase_and_keeps_its_offset_cases():
    """F = qh GCr Af with GCr = 1.9, which exceeds the solid sign's qz G Cf As."""
    wind = only(w2.analyze(*sign_on_a_roof(), fixed_wind(directions="+y")))
    loads = np.array([each.applied["sign"] for each in wind.cases if each.kind in ("1", "B")])
    assert loads[:, 1] == approx(1.9 * q(20) * 48, rel=1e-4)
    assert np.abs(loads[:, 5]).max() == approx(0.2 * 12 * 1.9 * q(20) * 48, rel=1e-4)
    assert step(wind, "Kr") == approx(1.9 * q(20) / (G * 1.825 * q(26)), rel=1e-3)
    assert {"B", "C"} <= {each.kind for each in wind.cases}


@pytest.mark.parametrize(("method", "share"), [("eurocode", 0.25), ("spectral", 0.2)])
def test_other_methods_twist_a_rooftop_sign_too(method, share, tmp_path, recwarn):
    result = w2.analyze(*sign_on_a_roof(), WINDS[method].model_copy(update={"directions": ("+y",)}))
    twisted = max((each.applied["sign"] for each in result.cases), key=lambda load: abs(load[5]))
    assert abs(twisted[5] / twisted[1]) >= 0.999 * share * 12
    result.seen.write(tmp_path)
    assert not [warning for warning in recwarn if issubclass(warning.category, RuntimeWarning)]


def prism(sides, height=40.0, radius=10.0):
    draft = Draft()
    draft.beam((0, 0, 0), (0, 0, height), inertia=50.0, mesh=10), draft.fix((0, 0, 0))
    draft.mass((0, 0, height), 1e5)
    turns = 2 * np.pi * (np.arange(sides) + 0.5) / sides
    return draft.attach(), [[f"{radius * np.cos(turn)} m", f"{radius * np.sin(turn)} m"] for turn in turns]


def on_outline(width, kd):
    heights = np.linspace(0, 40, 2001)
    return G * width * np.trapezoid([q(z, kd) for z in heights], heights)


def test_a_many_sided_building_takes_the_force_coefficient_of_its_plan():
    """Fig. 29.4-1 for an octagon: 1.0 at h/D = 1 and 1.2 at 7, with Kd = 1 in 7-16."""
    model, outline = prism(8)
    width = 20 * np.cos(np.pi / 8)
    solved = w2.analyze(model, w2.Building(outline=outline), fixed_wind(directions="+x")).cases[0]
    assert solved.applied["building"][0] == approx((1 + 0.2 * (40 / width - 1) / 6) * on_outline(width, 1.0), rel=2e-3)


def test_any_building_can_be_given_a_force_coefficient():
    model, _ = prism(4)
    walls = w2.Building(plan=["20 m", "14 m"], force_coefficient={"+x": 1.6})
    wind = only(w2.analyze(model, walls, fixed_wind()))
    assert drag(wind, np.eye(3)[0], "building") == approx(1.6 * on_outline(14, 0.85), rel=2e-3)
    assert drag(wind, -np.eye(3)[0], "building") < 1.4 * on_outline(14, 0.85)
