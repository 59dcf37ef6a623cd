"""Rules of the codes that act only on some structures, each against a hand calculation."""

import numpy as np
import pytest
from pytest import approx
from shapes import G, fixed_wind, q
from support import asce, billboard, building, cantilever, case, solve, step

import wind2fe as w2
from wind2fe.codes import aashto, asce7


def test_side_walls_take_the_gust_factor_and_the_internal_pressure():
    wind = solve(building(), fixed_wind(directions="+y"))
    load = case(wind, "1 +y, +GCpi, roof zones").load
    side = load.patches["envelope"].normals[:, 0] > 0.5
    assert load.forces["envelope"][side, 0].sum() == approx((0.7 * G + 0.18) * q(12) * 10 * 12)


def test_the_roofs_reduction_is_for_the_area_of_its_first_zone():
    wind = solve(building(plan=["10 m", "8 m"], storeys=3), fixed_wind(directions="+y", roof_reduction=True))
    assert step(wind, "Ka") == approx(0.9 - 0.1 * (10 * 4.5 / 0.3048**2 - 250) / 750)


def test_openings_reduce_case_c_as_they_do_case_a():
    solid, porous = (
        case(solve(billboard({"width": "12 m", "solidity": solidity}), fixed_wind()), "C +y, edge +x").applied["panel"]
        for solidity in (1, 0.75)
    )
    assert porous[1] / solid[1] == approx(1 - 0.25**1.5)


def test_what_is_hidden_adds_nothing_to_an_end_or_to_the_minimum():
    solid, porous = (solve(billboard({"solidity": one, "faces": "parallel"}), fixed_wind()) for one in (1, 0.75))
    assert case(porous, "minimum +y").applied["panel"][1] == approx(16 * 47.880259 * 7 * 4.5)
    ends = [case(wind, "in-plane +x").applied["panel"][0] for wind in (solid, porous)]
    assert ends[1] / ends[0] == approx(1 - 0.25**1.5)


@pytest.mark.parametrize(("height", "expected"), [("26.5 m", 26.5 - 4.5), ("10 m", 6.0)])
def test_a_signs_gusts_are_taken_at_its_centre_but_not_below_six_tenths_of_its_top(height, expected):
    assert step(solve(billboard({"height": "9 m"}, height=height), asce(directions="+y")), "z̄") == approx(expected)


def test_in_7_22_a_round_members_regime_goes_by_qz_without_kd(ops):
    cantilever(ops, height=4.0)
    width = 1.05 * 5.3 / (0.613 * 2.41 * (15 / 2460) ** (2 / 9.8) * 44**2) ** 0.5
    wind = solve(w2.attach("N-m"), w2.Members(width=f"{width} m"), asce("7-22", kd=0.85, directions="+x"))
    assert step(wind, "Cf") == approx(np.interp(4 / width, (7, 25), (0.6, 0.7)))


def test_aashtos_member_drag_goes_by_the_converted_speed(ops):
    cantilever(ops, height=8.0)
    wind = solve(w2.attach("N-m"), w2.Members(width="200 mm"), w2.Aashto(speed="44 m/s", recurrence=10))
    assert step(wind, "Cd") == approx(9.69 / (0.84 * 44 * 0.2) ** 1.3)


def test_iqs_takes_s2_at_the_top_of_a_parapet():
    wind = w2.Iqs301(speed="40 m/s", s2=[["0 m", 0.5], ["20 m", 1.5]], cf=1.2, directions="+y")
    plain, crowned = (solve(building(parapet=parapet), wind).summary["base_shear"] for parapet in ("0 m", "2 m"))
    assert crowned - plain == approx(1.2 * 0.613 * (40 * (0.5 + 14 / 20)) ** 2 * 15 * 2)


@pytest.mark.parametrize(
    ("call", "key"),
    [
        (lambda: asce7.tower_cf(0.2, sides=6), "sides"),
        (lambda: asce7.gust_effect(40, "C", 20, 5, 5, 0.5, damping=2), "damping"),
        (lambda: asce7.importance("V"), "category"),
        (lambda: asce7.chimney_cf("round", 10), "section"),
        (lambda: asce7.kzt(10, "C", "cliff", 30, 60), "feature"),
        (lambda: aashto.design_life("billboard"), "support"),
        (lambda: aashto.importance(30, 40), "recurrence"),
    ],
)
def test_a_formula_refuses_what_it_does_not_cover(call, key):
    with pytest.raises(w2.InputError, match=f"^{key}: "):
        call()
