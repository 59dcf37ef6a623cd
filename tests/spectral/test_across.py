"""Sway across the wind and comfort. The worked example is in validation/across.py."""

import numpy as np
import pytest
from pytest import approx
from shapes import Draft, stick
from support import asce, building, case, only, run_model, step, warned
from validation.across import slender_tower
from validation.eurocode import tower

import wind2fe as w2
from wind2fe.checks.comfort import comfort_limit
from wind2fe.codes import aij2004


def comfort_of(result):
    return next(one for one in only(result).checks if one.name == "comfort")


@pytest.mark.parametrize(("r", "area"), [(0.3, 0.85), (1, 0.85), (2.5, 0.85), (4, 0.88)])
def test_the_lift_spectrum_holds_its_variance(r, area):
    logarithms = np.linspace(-12, 8, 4001)
    assert np.trapezoid([aij2004.lift_spectrum(r, n) for n in np.exp(logarithms)], logarithms) == approx(
        area, abs=0.006
    )


def test_the_combinations_and_the_corner():
    result = slender_tower(checks={"comfort": {"speed": "15 m/s", "occupancy": "home"}})
    wind = only(result)
    along, lift, torque = (
        case(wind, name).reaction for name in ("peak moment +x", "across +x, +L", "torsional +x, +T")
    )
    assert (lift[1] < 0, torque[5] < 0) == (True, True)
    share = 0.4 + 0.6 * case(wind, "mean +x").reaction[4] / along[4]
    assert case(wind, "combined +x, W +0.4L -0.4T").reaction == approx(along + 0.4 * (lift - torque), abs=100)
    assert case(wind, "combined +x, kW -L +T").reaction == approx(share * along - lift + torque, abs=100)
    assert wind.corner_acceleration == approx(np.linalg.norm([wind.acceleration, 0.2966, 25 * 0.00783]), rel=0.005)
    assert not warned(result, "differ by")
    assert any("factor of two" in note for note in wind.notes)

    gentle = only(slender_tower(40 * 15 / wind.speed))
    parts = {0.22: gentle.acceleration, 0.25: step(gentle, "aL"), 0.35: 25 * step(gentle, "αT")}
    assert comfort_of(result).ratio == approx(
        np.linalg.norm([a / (0.04 * f**-0.445) for f, a in parts.items()]), rel=0.003
    )
    assert [comfort_limit(f, "office") for f in (0.35, 1.5, 4)] == approx([0.0958, 0.06, 0.12], rel=1e-3)


def test_outside_its_range_there_is_no_number():
    wind = w2.Spectral(speed="25 m/s", terrain="open", across_wind=True, directions="+x")
    checks = {"comfort": {"speed": "15 m/s", "occupancy": "office"}}
    low = w2.analyze(building(), wind, checks=checks)
    assert warned(low, "outside its range of 3 to 6")
    assert (comfort_of(low).ratio, only(low).corner_acceleration) == (None, None)
    assert not {"across", "torsional"} & {one.kind for one in low.cases}
    walls = tower(150, 10, 300e3, 0.1)
    assert warned(w2.analyze(w2.attach("N-m"), walls, wind, modes=4), "above 10")
    draft = Draft()
    stick(draft, 120, 10)
    assert warned(w2.analyze(draft.attach(), w2.Building(plan=["30 m", "30 m"]), wind), "rotational mass")


def test_a_slender_building_is_told_what_it_lacks():
    walls = tower(150, 10, 300e3, 0.25)
    assert warned(w2.analyze(w2.attach("N-m"), walls, asce(), modes=4), "across_wind = true")
    example = run_model("slender_tower")
    assert (example.passed, warned(example, "across_wind = true"), comfort_of(example).passed) == (True, False, True)
