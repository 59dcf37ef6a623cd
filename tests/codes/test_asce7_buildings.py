"""Expected values are hand calculations from the standard's equations."""

import numpy as np
import pytest
from support import asce, building, case, noted, only, run_model, solve, step, warned

import wind2fe as w2


def q(z):
    return 0.613 * 2.01 * (np.maximum(z, 4.572) / 274.32) ** (2 / 9.5) * 0.85 * 44**2


def shear(width, leeward, height=12):
    z = np.linspace(0, height, 4001)
    return 0.85 * width * (0.8 * np.trapezoid(q(z), z) + leeward * q(height) * height)


@pytest.fixture(scope="module")
def rigid():
    return solve(building(), asce(gust_factor=0.85))


def test_four_cases_with_all_their_signs(rigid):
    px, py = shear(10, 0.4), shear(15, 0.5)
    tx, ty, signs = px * 1.5, py * 2.25, (1, -1)
    expected = {
        "1": [(s * px, 0, 0) for s in signs] * 4 + [(0, s * py, 0) for s in signs] * 4,
        "2": [
            0.75 * np.array(load) for s in signs for e in signs for load in ((s * px, 0, e * tx), (0, s * py, e * ty))
        ],
        "3": [(0.75 * s * px, 0.75 * t * py, 0) for s in signs for t in signs],
        "4": [
            0.563 * np.array([s * px, t * py, e * tx + f * ty])
            for s in signs
            for t in signs
            for e in signs
            for f in signs
        ],
        "minimum": [load for s in signs for load in ((s * 478.8 * 120, 0, 0), (0, s * 478.8 * 180, 0))],
    }
    for kind, loads in expected.items():
        ours = [one.applied["envelope"][[0, 1, 5]] for one in rigid.cases if one.kind == kind]
        ours, loads = (np.array(sorted(map(tuple, np.round(rows)))) for rows in (ours, loads))
        assert ours == pytest.approx(loads, rel=2e-4, abs=1), kind
    assert max(max(one.imbalance) for one in rigid.cases) < 1e-6


def test_roof_zones_and_both_signs_of_internal_pressure(rigid):
    # Along x, h/L = 0.8: six tenths of the way from the low table to the tall one.
    zones = 0.85 * (6 * (0.9 + 0.6 * 0.4) + 6 * (0.9 - 0.6 * 0.2) + 3 * (0.5 + 0.6 * 0.2)) * 10
    for name, area in {
        "+GCpi, roof zones": zones + 27,
        "-GCpi, roof zones": zones - 27,
        "-GCpi, roof least": 22.95 - 27,
    }.items():
        assert case(rigid, f"1 +x, {name}").applied["envelope"][2] == pytest.approx(q(12) * area)


def test_parapet_and_openings(rigid):
    wind = solve(building(parapet="1 m", openings=["20 m^2", "1 m^2", "0 m^2", "0 m^2"]), asce(gust_factor=0.85))
    added = (
        case(wind, "1 +y, +GCpi, roof least").applied["envelope"]
        - case(rigid, "1 +y, +GCpi, roof least").applied["envelope"]
    )
    assert added[[1, 2, 3]] == pytest.approx([2.5 * q(13) * 15, (0.55 - 0.18) * q(12) * 150, -2.5 * q(13) * 15 * 12.5])


def test_only_7_22_loads_the_roof_in_every_case(rigid):
    wind = solve(building(), asce("7-22", gust_factor=0.85))
    uplift = {
        name: case(wind, name).applied["envelope"][2]
        for name in ("1 +x, +GCpi, roof zones", "2 +x, +e", "3 +x +y", "4 +x +y, +e +e")
    }
    first, second, third, fourth = uplift.values()
    assert (second, fourth) == pytest.approx((0.75 * first, 0.75 * third))
    assert third > first
    assert case(rigid, "3 +x +y").applied["envelope"][2] == pytest.approx(0, abs=1e-6)


def test_flexible_eccentricity_follows_the_shear_centre():
    frame = building(storeys=12, shear_walls=[{"along": "y", "length": "2.5 m", "centre": ["6 m", "0 m"]}])
    wind, same = w2.analyze(frame, asce(), asce(name="same", shear_centre_offset="2.25 m")).winds.values()
    iz, background, resonant, offset = (step(wind, symbol, "along y") for symbol in ("Iz", "Q", "R", "eR"))
    background, resonant = 3.4 * background, step(wind, "gR", "along y") * resonant
    expected = (2.25 + 1.7 * iz * np.hypot(background * 2.25, resonant * offset)) / (
        1 + 1.7 * iz * np.hypot(background, resonant)
    )
    assert 0.2 < offset < 6
    assert step(wind, "eR", "along x") == 0
    for solved, arm in ((wind, expected), (same, 2.25)):
        applied = case(solved, "2 +y, +e").applied["envelope"]
        assert applied[5] / applied[1] == pytest.approx(arm, rel=1e-5)


def test_storey_table_is_statics(rigid):
    solved = case(rigid, "2 +y, +e")
    table = solved.storeys
    assert (table.shear[0], table.moment[0], table.torque[0]) == pytest.approx(list(solved.figures.values())[:3])
    assert table.shear == pytest.approx(np.cumsum(table.force[::-1])[::-1])
    assert table.moment[3] == pytest.approx(3 * table.force[4])
    assert table.pressure[1] == pytest.approx(0.75 * 0.85 * (0.8 * q(0) + 0.5 * q(12)))
    model, moved = solved.response.model, solved.response.displacements
    corner = np.flatnonzero((model.xyz[:, :2] == [7.5, 5]).all(axis=1))
    assert table.drift[1:] == pytest.approx(np.diff(moved[corner, 1]) / 3)
    assert table.displacement[-1] == pytest.approx(solved.top_displacement)


def test_drift_is_checked_at_the_service_wind():
    winds = asce("7-05", gust_factor=0.85), asce("7-10", gust_factor=0.85, drift_limit="H/9000")
    result = w2.analyze(building(), winds)
    old, new = (wind.drift for wind in result.winds.values())
    assert new.ratio / old.ratio == pytest.approx(0.6)
    assert (old.passed, new.passed, old.limit) == (True, False, 1 / 400)
    assert warned(result, "exceeds 1/9000")


def test_maysan_tower_is_flexible_although_the_rule_says_rigid():
    result = run_model("maysan_tower")
    wind = only(result)
    change = max(step(wind, "Vb", axis) / step(wind, "Vb,0.85", axis) - 1 for axis in ("along x", "along y"))
    assert result.check.is_flexible("y")
    assert change > 0.05
    assert noted(result, "(3.60 < 4) calls this building rigid")
    assert noted(result, f"{change:.1%} more base shear than G = 0.85")


@pytest.mark.parametrize(
    ("keys", "words"), [({"roof": "sloped"}, "sloped roof"), ({"enclosure": "open"}, "open building")]
)
def test_outside_the_scope(keys, words):
    with pytest.raises(w2.InputError, match=words):
        w2.analyze(building(**keys), asce())
