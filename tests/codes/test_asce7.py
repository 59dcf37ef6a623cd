from itertools import pairwise

import numpy as np
import pytest
from support import asce, billboard, cantilever, case, noted, only, run_model, solve, step, warned

import wind2fe as w2
from wind2fe.codes import asce7

WIDE = {"width": "20 m", "height": "6 m"}


def test_sign_table_is_the_commentarys_surface_fit():
    for clearance in (1, 0.9, 0.7, 0.5, 0.3, 0.2, 0.16):
        for aspect in (0.05, 0.1, 0.2, 0.5, 1, 2, 4, 5, 10, 20, 30, 45):
            x, y = np.log(aspect), clearance
            fit = (1.563 + 0.008542 * x - 0.06148 * y + 0.009011 * x**2 - 0.2603 * y**2 - 0.08393 * x * y) / 0.85
            assert asce7.sign_cf(aspect, clearance) == pytest.approx(round(fit * 20) / 20)


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        ((1.9, 0.3), []),
        ((2, 0.3), [2.25, 1.50]),
        ((20 / 6, 0.375), [2.7, 1.7667, 1.2, 1.10]),
        ((10, 0.3), [3.75, 2.45, 1.85, 0.95]),
        ((13, 0.3), [4.0, 2.6, 2.0, 1.5, 1.35, 0.9, 0.55]),
        ((60, 0.3), [4.3, 2.55, 1.95, 1.85, 1.85, 1.1, 0.55]),
        ((5, 1.0, 1.0), [3.1 * 0.75 * 0.8, 1.6, 1.16, 0.84]),
    ],
)
def test_case_c_regions_cover_the_sign(arguments, expected):
    regions = asce7.sign_regions(*arguments)
    assert [cf for *_, cf in regions] == pytest.approx(expected, abs=1e-4)
    assert sum(end - start for start, end, _ in regions) == pytest.approx(arguments[0] * bool(expected))


def test_kz_matches_the_printed_table():
    printed = {15: (0.57, 0.85, 1.03), 50: (0.81, 1.09, 1.27), 200: (1.20, 1.46, 1.61), 500: (1.56, 1.77, 1.89)}
    for feet, row in printed.items():
        assert [asce7.kz(feet * 0.3048, exposure) for exposure in "BCD"] == pytest.approx(row, abs=0.008)
    assert [asce7.kz(30.48, exposure, "7-22") for exposure in "BCD"] == pytest.approx((0.95, 1.25, 1.44), abs=0.005)


def test_small_tables():
    assert [asce7.importance("I", speed, True) for speed in (44, 46)] == [0.87, 0.77]
    assert asce7.ke(1828.8) == pytest.approx(0.80, abs=0.005)  # printed for 6000 ft
    assert [asce7.lattice_cf(np.float64(solidity)) for solidity in (0.05, 0.2, 0.5)] == [2.0, 1.8, 1.6]
    assert asce7.tower_cf(0.2, 4, diagonal=True) == pytest.approx(2.98 * 1.15)
    assert asce7.tower_cf(0.2, 3, is_round=True) == pytest.approx(2.596 * 0.5904)
    assert asce7.roof_cp(np.array([1, 9, 15, 25]), 10, 40) == pytest.approx([-0.9, -0.9, -0.5, -0.3])
    assert asce7.roof_cp(np.array([1, 6, 12]), 10, 10 / 0.75) == pytest.approx([-1.1, -0.8, -0.6])
    assert asce7.approximate_frequency(30, "concrete moment frame") == pytest.approx(14.93 / 30**0.9, rel=1e-3)


@pytest.mark.parametrize(
    ("openings", "edition", "expected"),
    [
        ([0, 0, 0, 0], "7-22", "enclosed"),
        ([20, 1, 1, 1], "7-05", "partially-enclosed"),
        ([10, 10, 10, 10], "7-05", "enclosed"),
        ([10, 10, 10, 10], "7-16", "partially-open"),
        ([90, 85, 85, 85], "7-05", "open"),
    ],
)
def test_enclosure(openings, edition, expected):
    assert asce7.enclosure_class(openings, [100] * 4, 200, edition) == expected


def test_sign_cases_from_both_sides_and_edges():
    wind = solve(billboard(WIDE, height="16 m", damping=0.016), asce(risk_category="I", frequency="0.7 Hz"))
    assert wind.summary["gust_factor"] == pytest.approx(1.133, abs=0.001)  # by hand, with the panel's own height
    pressure = 969.8 * wind.summary["gust_factor"] * 6
    regions, centres = np.array([2.7 * 6, 1.76667 * 6, 1.2 * 6, 1.1 * 2]), np.array([7, 1, -5, -9])
    for side, sense in (("+y", 1), ("-y", -1)):
        for edge, arm in (("+x", 1), ("-x", -1)):
            b, c = (case(wind, f"{kind} {side}, edge {edge}").applied["panel"][[1, 5]] for kind in "BC")
            assert b == pytest.approx(sense * pressure * 1.7625 * 20 * np.array([1, 4 * arm]), rel=1e-4)
            assert c == pytest.approx(sense * pressure * np.array([regions.sum(), arm * regions @ centres]), rel=1e-4)
    assert case(wind, "minimum +y").applied["panel"][1] == pytest.approx(478.8 * 120, rel=1e-4)
    assert case(wind, "in-plane +x").applied["panel"][0] > 0


def test_pole_takes_wind_below_the_panel_by_hand_integration():
    wind = solve(billboard(), asce(gust_factor=0.85))
    z = np.linspace(0, 22, 2001)
    per_length = 0.613 * 2.01 * (np.maximum(z, 4.572) / 274.32) ** (2 / 9.5) * 0.95 * 44**2 * 0.85 * 0.7 * 1.016
    expected = np.trapezoid(per_length, z), -np.trapezoid(per_length * z, z)
    assert case(wind, "A +y").applied["pole"][[1, 3]] == pytest.approx(expected, rel=2e-4)


def test_truss_is_sheltered_by_the_panel_but_loaded_along_it():
    wind = only(run_model("baghdad_billboard"))
    assert not case(wind, "A +y").applied["truss"].any()
    assert case(wind, "in-plane +x").applied["truss"][0] > 1e4


def test_reductions():
    def panel(edition="7-16", height="16 m", **keys):
        solved = solve(billboard(WIDE | keys, height=height), asce(edition, gust_factor=0.85))
        return case(solved, "A +y").applied["panel"], solved

    plain = panel()[0][1]
    assert panel(solidity=0.8)[0][1] / plain == pytest.approx(1 - 0.2**1.5)
    assert panel(solidity=0.5)[0][1] / plain == pytest.approx(0.5 * 1.6 / 1.7625)
    closed, solved = panel(closed=True)
    assert closed[1] / plain == pytest.approx(1 - 0.133 / 6)
    assert step(solved, "e") == pytest.approx((0.2 - 0.25 / 20) * 20)
    assert panel("7-10", closed=True)[0][1] == pytest.approx(plain)
    on_ground = panel(height="6 m")[0]
    assert -on_ground[3] / on_ground[1] == pytest.approx(0.55 * 6)


def test_editions_differ_only_as_their_constants_do():
    winds = [asce(edition, gust_factor=0.85) for edition in ("7-05", "7-10", "7-16", "7-22")]
    high = asce("7-16", gust_factor=0.85, elevation="1500 m", name="high")
    solved = list(w2.analyze(billboard(), winds, high).winds.values())
    panel, pole = (np.array([case(wind, "A +y").applied[name][1] for wind in solved]) for name in ("panel", "pole"))
    newer = 2.41 * (26.5 / 749.808) ** (2 / 9.8) / (2.01 * (26.5 / 274.32) ** (2 / 9.5))
    assert panel / panel[0] == pytest.approx([1, 1, 1, newer, np.exp(-0.000119 * 1500)])
    assert pole[2] / pole[1] == pytest.approx(1 / 0.95)
    assert step(solved[3], "qh") / step(solved[2], "qh") == pytest.approx(newer / 0.85)
    assert [step(wind, "pmin") for wind in solved[:2]] == pytest.approx([478.8, 766.1], rel=1e-4)
    assert [wind.basis.load_factor for wind in solved[:2]] == [1.6, 1.0]


@pytest.mark.parametrize(
    ("frequency", "symbol", "near"), [(0.8, "Gf", False), (0.95, "Gf", True), (1.05, "G", True), (1.2, "G", False)]
)
def test_threshold(frequency, symbol, near):
    result = w2.analyze(billboard(), asce(frequency=f"{frequency} Hz"))
    assert only(result).summary["gust_factor"] == pytest.approx(step(only(result), symbol))
    tells = noted if frequency < 1 else warned  # only above 1 Hz can the model's error lower the load
    assert tells(result, "within 10 % of the 1 Hz threshold: G = ") == near


def test_each_direction_takes_its_own_mode_under_a_torsional_first_mode():
    result = w2.analyze(billboard({"width": "30 m", "height": "4 m"}, {"diameter": "500 mm"}, height="8 m"), asce())
    assert result.modes.mass_ratios["torsion"][0] > 0.9
    assert step(only(result), "n1", "along y") == pytest.approx(result.modes.frequencies[2])
    assert warned(result, "but mode 1 lies below 1 Hz")


def test_a_low_given_gust_factor_is_warned_of():
    assert warned(w2.analyze(billboard(height="35 m"), asce(gust_factor=0.85)), "less load")


def test_oblique_wind_is_refused_on_a_sign_and_taken_by_a_pole(ops):
    with pytest.raises(w2.InputError, match=r"wind.asce7-05.directions: .* 30 deg"):
        w2.analyze(billboard(), asce(directions="30 deg"))
    cantilever(ops)
    wind = solve(w2.attach("N-m"), w2.Members(width="500 mm"), asce(directions=["+x", "30 deg"]))
    square, oblique = (case(wind, f"drag {name}").applied["members"] for name in ("+x", "30 deg"))
    assert oblique[:2] == pytest.approx(square[0] * np.array([3**0.5 / 2, 0.5]), rel=1e-3)


def test_trussed_tower_against_a_hand_calculation():
    wind = run_model("lattice_tower").winds["asce"]
    widths, expected = np.linspace(5, 1.5, 13), np.zeros(2)
    for panel, (low, high) in enumerate(pairwise(widths)):
        lean = (low - high) / 2
        solid = 2 * 0.15 * np.linalg.norm([3, lean, lean]) + 0.08 * (
            high + 2 * np.linalg.norm([3, (low + high) / 2, lean])
        )
        ratio = solid / (3 * ((low + high) / 2 + 0.15))
        qz = 0.613 * 2.01 * (max(3 * panel + 1.7, 4.572) / 274.32) ** (2 / 9.5) * 0.85 * 50**2
        expected += qz * (4 * ratio**2 - 5.9 * ratio + 4) * solid * np.array([1, min(1 + 0.75 * ratio, 1.2)])
    for name, force in zip(("+x", "45 deg"), expected, strict=True):
        solved = case(wind, f"drag {name}")
        assert np.linalg.norm(solved.applied["tower"][:3]) == pytest.approx(
            force * solved.load.figures["gust_factor"], rel=0.003
        )


@pytest.mark.parametrize(("faces", "normals"), [("parallel", 2), ("v", 2), ("triangle", 3)])
@pytest.mark.parametrize("frame", ["stick", "truss"])
def test_the_windward_face_of_several_is_loaded_as_a_single_sign(faces, normals, frame):
    wind = asce(gust_factor=0.85)
    single = case(solve(billboard(), wind), "A +y").applied["panel"][1]
    result = w2.analyze(billboard({"faces": faces}, frame=frame), wind)
    outside = [-plate.normal for plate in result.site.signs[0].plates if not plate.is_end]
    square_on = [each for each in result.cases if each.kind == "A" and np.max(outside @ each.load.direction) > 0.999]
    assert [np.linalg.norm(each.applied["panel"][:3]) for each in square_on] == pytest.approx([single] * normals)
    assert noted(result, f'No code covers faces = "{faces}"')
    assert max(max(one.imbalance) for one in result.cases) < 1e-6
