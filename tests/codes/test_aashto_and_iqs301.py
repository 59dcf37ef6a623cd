import subprocess
import sys

import numpy as np
import pytest
from support import billboard, building, cantilever, case, noted, only, run_model, solve, warned

import wind2fe as w2
from wind2fe.codes import aashto

# The specification's Tables 3.8.3-1 and 3.8.3-3: non-hurricane, hurricane, Alaska.
IR = {100: (1.15, 1.15, 1.13), 50: (1, 1, 1), 25: (0.87, 0.77, 0.89), 10: (0.71, 0.54, 0.76)}
CV = {100: (1.07, 1.07, 1.06), 50: (1, 1, 1), 25: (0.93, 0.88, 0.94), 10: (0.84, 0.74, 0.87)}
REGIONS = ("non-hurricane", "hurricane", "alaska")


def test_every_row_of_the_tables():
    for years in IR:
        assert tuple(aashto.importance(years, 60, region) for region in REGIONS) == IR[years]
        assert tuple(aashto.velocity_conversion(years, 60, region) for region in REGIONS) == CV[years]
    heights = np.r_[2, np.arange(5, 30, 2.5), np.arange(30, 60, 5), np.arange(60, 101, 10), 150]
    formula = 2.01 * (np.maximum(heights, 5) / 274.3) ** (2 / 9.5)  # Eq. C3.8.4-1, which the table rounds
    assert aashto.kz(heights[:-1]) == pytest.approx(formula[:-1], abs=0.0052)
    assert aashto.kz(150) == pytest.approx(formula[-1], rel=0.005)
    assert [aashto.panel_drag(ratio) for ratio in (1, 2, 5, 10, 15, 0.5)] == [1.12, 1.19, 1.20, 1.23, 1.30, 1.19]
    assert [aashto.design_life(kind) for kind in ("overhead-sign", "luminaire", "traffic-signal", "roadside-sign")] == [
        50,
        50,
        50,
        10,
    ]
    assert [aashto.design_life("luminaire", height, relaxed=True) for height in (14, 16)] == [25, 50]


def test_hurricane_floor():
    assert aashto.importance(10, 48, "hurricane") * 48**2 == pytest.approx(0.71 * 45**2)
    assert aashto.importance(10, 40, "hurricane") == 0.71


@pytest.mark.parametrize(
    ("shape", "slow", "fast"), [("round", 1.1, 0.45), ("12-sided", 1.2, 0.79), ("16-sided", 1.1, 0.83)]
)
def test_member_drag_is_continuous(shape, slow, fast):
    drags = np.array([aashto.member_drag(flow, shape) for flow in np.linspace(4, 12, 8001)])
    assert (drags[0], drags[-1]) == (slow, fast)
    assert np.abs(drags[1:] / drags[:-1] - 1).max() < 0.01


def test_si_agrees_with_the_us_formulas(ops):
    cantilever(ops, height=4.0)
    lamp = w2.Attachment(area="2 ft^2", node=9)
    applied = case(
        solve(w2.attach("N-m"), w2.Members(width="8 in"), lamp, w2.Aashto(speed="90 mph")), "basic +x"
    ).applied
    psf = 0.00256 * 0.87 * 1.14 * 90**2
    assert applied["attachment"][0] / 4.44822 == pytest.approx(psf * 2, rel=0.001)
    assert applied["members"][0] / 4.44822 == pytest.approx(
        psf * 129 / 60**1.3 * 8 / 12 * 4 / 0.3048, rel=0.003
    )  # 9.69 is rounded
    metric = case(
        solve(w2.attach("N-m"), w2.Members(width="203.2 mm"), w2.Aashto(speed="40.23 m/s")), "basic +x"
    ).applied
    assert metric["members"] == pytest.approx(applied["members"], rel=0.001)


def test_normal_and_transverse_cases_with_eccentricity():
    wind = run_model("baghdad_comparison").winds["highway"]
    basic = 0.613 * (1.05 + 0.04 / 5) * 1.14 * 44**2 * (1.19 + 0.01 * 4 / 9) * 120
    for kind, (normal, transverse) in {"1": (1, 0.2), "2": (0.6, 0.3)}.items():
        loads = [one.applied["panel"] for one in wind.cases if one.kind == kind]
        found = {
            tuple(np.round(np.array([fx, fy, mz + 0.6 * fx]) / basic, 6)) for fx, fy, *_, mz in loads
        }  # the face is at y = 0.6
        assert found == {
            (t * transverse, n * normal, round(e * 3 * normal, 6)) for t in (1, -1) for n in (1, -1) for e in (1, -1)
        }
    assert any(step.unconfirmed for step in wind.steps)


def test_a_flag_uses_its_own_arm():
    wind = solve(billboard({"offset": "flag"}), w2.Aashto(speed="44 m/s", cases=[[1, 0]]))
    applied = case(wind, "1 +y").applied["panel"]
    assert applied[5] / applied[1] == pytest.approx(3.5)


def test_refusals_name_the_code():
    with pytest.raises(w2.InputError, match=r"aashto-lts covers signs.*not a building"):
        w2.analyze(building(), w2.Aashto(speed="90 mph"))
    with pytest.raises(w2.InputError, match=r"iqs301.cf: a building needs"):
        w2.analyze(building(), w2.Iqs301(speed="44 m/s", s2=1))
    with pytest.raises(w2.InputError, match=r"s2: the table ends at 20 m"):
        w2.analyze(billboard(), w2.Iqs301(speed="44 m/s", s2=[["5 m", 0.8], ["20 m", 1]]))


def test_iqs301_on_a_building_takes_s2_at_the_top_of_each_storey():
    wind = solve(building(), w2.Iqs301(speed="40 m/s", s1=1.1, s2=[["0 m", 0.6], ["12 m", 1]], s3=0.9, cf=1.2))
    expected = sum(1.2 * 0.613 * (40 * 1.1 * s2 * 0.9) ** 2 * 3 * 15 for s2 in (0.7, 0.8, 0.9, 1))
    assert wind.summary["base_shear"] == pytest.approx(expected)


def test_iqs301_warns_of_resonance_and_of_unloaded_members():
    result = w2.analyze(billboard(height="35 m"), w2.Iqs301(speed="44 m/s", s2=1))
    assert warned(result, "IQS 301 ignores resonance")
    assert warned(result, "Give member_cf")
    loaded = only(w2.analyze(billboard(), w2.Iqs301(speed="44 m/s", s2=1, member_cf=0.6)))
    assert case(loaded, "A +y").applied["pole"][1] == pytest.approx(0.6 * 0.613 * 44**2 * 1.016 * 22)


def test_hand_checks_need_no_opensees():
    code = "import sys; from wind2fe.codes import aashto, asce7, iqs301; asce7.kz(9, 'C'); print(*sys.modules)"
    modules = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    assert "wind2fe.codes.aashto" in modules
    assert "opensees" not in modules


@pytest.mark.parametrize("wind", [w2.Aashto(speed="90 mph"), w2.Iqs301(speed="44 m/s", s2=0.9)])
def test_openings_are_ignored_aloud(wind):
    solid, porous = (w2.analyze(billboard({"solidity": share}), wind) for share in (1, 0.5))
    assert porous.cases[0].applied["panel"] == pytest.approx(solid.cases[0].applied["panel"])
    assert porous.cases[0].applied["pole"][1] >= solid.cases[0].applied["pole"][1]  # an open sign shelters nothing
    assert noted(porous, "loaded as solid")
    assert not noted(solid, "loaded as solid")
