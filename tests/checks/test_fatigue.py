"""Fatigue of whole models: against rainflow counts, closed forms and the other methods."""

import json

import numpy as np
import pytest
import rainflow
from pytest import approx
from support import STICK, asce, billboard, only, run_model, warned
from validation.across import stack

import wind2fe as w2
from wind2fe.analysis.chain import _project_of, prepared
from wind2fe.checks.fatigue.details import Bases
from wind2fe.codes import fatigue
from wind2fe.engine import isolation
from wind2fe.spectral.stress_spectra import stress_moments

YEAR = 365.25 * 86400
CLIMATE = {"mean": "5 m/s", "shape": 2}


def moments_of(board, wind):
    """Of the weld's stresses, under wind along +y."""

    def work(_):
        with prepared(_project_of("analyze", board, [])) as stage:
            bases = Bases.of(stage.site.model)
            (weld,) = bases.details("socket")
            direction = np.array([0.0, 1.0, 0.0])
            return stress_moments(
                stage.site, wind.aerodynamics, direction, [1.0], stage.solver, lambda own: bases.stresses(weld, own)
            )[0]

    return isolation.apart(work)


@pytest.mark.parametrize(("damping", "speed"), [("0.3 %", 12), ("2 %", 20)])
def test_the_spectral_damage_is_within_a_fifth_of_a_rainflow_count(damping, speed):
    """Of the base moment in an OpenSees time history, counted by the rainflow package."""
    board = billboard(pole={"elements": 4}, damping=damping)
    wind = w2.TimeHistory(speed=f"{speed} m/s", terrain="open", directions="+y", duration="1200 s", time_step="0.06 s")
    result = w2.analyze(board, wind, modes=4)
    (record,) = only(result).buffeting[0].records
    stresses = record.reaction[:, 3] / result.model.sections.modulus[0]
    curve = fatigue.aashto_curve("E'")
    counted = sum(count * curve.damage(size) for size, count in rainflow.count_cycles(stresses)) / 1200
    assert fatigue.spectral_damage(moments_of(board, wind), curve).max() == approx(counted, rel=0.2)


def test_the_variance_is_the_spectral_methods():
    board = billboard(frame="truss", damping="1 %")
    wind = w2.Spectral(speed="15 m/s", terrain="suburban", directions="+y")
    rms = only(w2.analyze(board, wind)).buffeting[0].quantities["pole_stress"].rms
    assert moments_of(board, wind)[0].max() ** 0.5 == approx(rms, rel=0.02)


def test_a_life_is_the_sum_over_directions_and_speeds():
    """A point's damage goes as cos³ of the wind's angle, whose mean is 4 / 3π."""
    board = billboard({"width": "0.3 m", "height": "0.3 m", "depth": "0.3 m"}, damping="1 %")  # all but a bare pole

    def life(**climate):
        return w2.analyze(board, asce(), fatigue={"climate": CLIMATE | climate}).fatigue[0]

    usual, windy, town = life(), life(mean="5.5 m/s"), life(terrain="urban")
    assert 1.1**6 < usual.damage.gusts**-1 / windy.damage.gusts**-1 < 1.1**8
    assert town.damage.gusts != usual.damage.gusts
    assert windy.stress_range > usual.stress_range
    speeds = np.linspace(3, 27, 9)
    rates = [
        fatigue.spectral_damage(
            moments_of(board, w2.Spectral(speed=f"{speed} m/s", terrain="open")), fatigue.aashto_curve("E'")
        ).max()
        for speed in speeds
    ]
    from_one_side = np.trapezoid(rates * fatigue.weibull_density(speeds, 5, 2), speeds)
    assert usual.damage.gusts == approx(4 / (3 * np.pi) * from_one_side, rel=0.03)


def test_vortex_cycles_are_counted_with_the_climates_own_law():
    stack(40, 0.8, 300.0, count=10, parabolic=False)
    tube = {"elements": "1-10", "shape": "tube", "diameter": "1.2 m", "thickness": "20 mm"}
    model = w2.attach("N-m", damping=0.003, sections=[tube])
    items = w2.Members(width="1.2 m"), w2.Vortex(speed="15 m/s", terrain="II", approach="approach-1")
    result = w2.analyze(model, *items, modes=2, fatigue={"climate": CLIMATE})
    stress = np.nanmax(only(result).cases[0].response.stresses[..., 0])
    at_top = 5 / 0.8862269 * np.log(40 / 0.065) / np.log(10 / 0.065)
    ratio = (1.2 * 0.8 / 0.18 / at_top) ** 2
    cycles = 2 * 0.8 * 0.3 * ratio * np.exp(-ratio)
    (weld,) = result.fatigue
    assert weld.damage.vortices == approx(cycles * (2 * stress / 6.894757e6) ** 3 / 3.9e8, rel=0.01)
    assert (weld.stress_range < weld.threshold, weld.life < YEAR, weld.passed, result.passed) == (
        True,
        True,
        False,
        False,
    )
    without_climate = w2.analyze(model, *items, modes=2, fatigue={})
    assert warned(without_climate, "times its fatigue threshold")
    assert (without_climate.fatigue[0].ratio < 1, without_climate.fatigue[0].passed) == (True, None)


def test_what_is_missing_is_said(tmp_path):
    with pytest.raises(w2.InputError, match=r'damping = "0\.19 %"'):
        w2.analyze(billboard(), fatigue={"climate": CLIMATE})
    with pytest.raises(w2.InputError, match=r"fatigue\.detail"):
        w2.analyze(billboard(), fatigue={"detail": "fillet"})
    stack(40, 0.8, 300.0, count=4)
    (weld,) = w2.analyze(w2.attach("N-m"), w2.Members(width="1 m"), fatigue={}).fatigue
    assert (weld.passed, "sections" in weld.reason) == (None, True)
    thresholds = [w2.analyze(billboard(), fatigue={"detail": one}).fatigue[0].threshold for one in ("groove", "E′", 71)]
    assert thresholds == approx([31.03e6, 17.93e6, 52.31e6], rel=1e-3)
    assert [fatigue.stress_area(size) for size in (0.042, 0.0381)] == approx([1121e-6, 1.405 * 0.0254**2], rel=1e-3)


def test_the_example_passes_and_is_written(tmp_path):
    result = run_model("chimney")
    content = json.loads((result.write(tmp_path) / "results.json").read_text())
    assert [(one["name"], one["passed"]) for one in content["fatigue"]] == [("base weld", True), ("anchors", True)]
    assert content["fatigue"][0]["life"] == result.fatigue[0].life
    assert (tmp_path / "damage.png").exists()
    assert (tmp_path / "wind-shedding" / "shedding.png").exists()


def test_sizing_respects_the_natural_gust(tmp_path):
    plain = STICK + '[wind.asce]\nmethod = "asce7-22"\nspeed = "40 m/s"\nexposure = "C"\n'
    found = []
    for name, text in (("plain", plain), ("lasting", plain + "[fatigue]\n")):
        (tmp_path / name).write_text(text)
        found.append(w2.size(tmp_path / name))
    assert found[1].mass > found[0].mass
    assert 0.85 < found[1].result.fatigue[0].ratio <= 1
