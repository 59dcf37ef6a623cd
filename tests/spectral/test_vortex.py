"""Vortex shedding on whole models, against closed forms. The measured stacks are in validation/across.py."""

import numpy as np
import pytest
from pytest import approx
from shapes import Draft
from support import asce, billboard, only, run_model, step, warned
from validation.across import stack

import wind2fe as w2
from wind2fe.codes.en1991 import shedding
from wind2fe.spectral.vortex import vickery_basu


def vortex(**keys):
    return w2.Vortex(**{"speed": "22 m/s", "terrain": "II"} | keys)


def run(members, wind=None, damping=0.003, **options):
    return w2.analyze(w2.attach("N-m", damping=damping), members, wind or vortex(), **{"modes": 2} | options)


def test_the_annex_cell_by_cell():
    assert [shedding.rectangle_strouhal(r) for r in (0.5, 1, 2, 3, 3.5, 5, 10)] == [
        0.12,
        0.12,
        0.06,
        0.06,
        0.15,
        0.11,
        0.09,
    ]
    assert [shedding.circle_lateral(re) for re in (1e4, 3e5, 5e5, 5e6, 1e7)] == approx([0.7, 0.7, 0.2, 0.2, 0.3])
    assert [shedding.lateral_share(v) for v in (0.5, 1, 1.25, 2)] == approx([1, 0.6, 0, 0])
    assert [shedding.correlation_length(y) for y in (0.05, 0.3, 0.9)] == approx([6, 8.4, 12])
    assert [shedding.circle_constants(re) for re in (1e5, 5e5, 1e6)] == [(0.02, 2), (0.005, 0.5), (0.01, 1)]
    factors = [shedding.galloping_factor(r) for r in (0.2, 1 / 3, 0.5, 2 / 3, 1, 1.5, 2, 3)]
    assert factors == approx([10, 0.4, 0.7, 1, 1.2, 1.7, 2, 10])


@pytest.mark.parametrize("count", [2, 20])
def test_a_case_bends_a_cantilever_to_its_amplitude_on_any_mesh(count):
    """A uniform beam's first mode has ∫φ = 0.3915 h and ∫φ² = h / 4, and its base shear is ω² m y ∫φ."""
    stack(50, 0.7, 400.0, count, parabolic=False)
    result = run(w2.Members(width="1.5 m"))
    wind = only(result)
    assert step(wind, "me") == approx(400, rel=0.002)
    assert step(wind, "K") == approx(0.3915 / np.pi, rel=0.003)
    for lock_in in wind.lock_ins:
        one = next(case for case in wind.cases if case.name == f"{lock_in.name} +")
        assert (one.kind, one.top_displacement) == (lock_in.approach, approx(lock_in.amplitude, rel=1e-6))
        assert one.top_motion @ one.load.direction == approx(0, abs=1e-9)
        if count == 20:
            assert one.figures["base_shear"] == approx(
                (1.4 * np.pi) ** 2 * 400 * lock_in.amplitude * 0.3915 * 50, rel=0.005
            )
    assert {one.kind for one in wind.cases} == {"approach-1", "approach-2"}
    assert not warned(result, "These loads leave it out")


def test_a_pinned_span_vibrates_up_and_down():
    """Table E.5: K = 0.10 and Kw = cos(π (1 − Lj / l) / 2)."""
    draft = Draft()
    draft.beam((0, 0, 8), (30, 0, 8), mesh=12)
    for x in (0, 30):
        draft.ops.fix(draft.node((x, 0, 8)), 1, 1, 1, 1, 0, 0)
    for x in np.linspace(2.5, 27.5, 11):
        draft.ops.mass(draft.node((x, 0, 8)), 0.0, 0.0, 5000.0, 0.0, 0.0, 0.0)
    wind = only(w2.analyze(draft.attach(damping=0.01, ground="0 m"), w2.Members(width="1 m"), vortex(), modes=1))
    assert [step(wind, "K"), step(wind, "Kw")] == approx([1 / np.pi**2, np.cos(np.pi * 0.4)], rel=0.003)
    assert wind.cases[0].load.direction == approx([0, 1, 0])
    assert "first mode of a single cantilever" in " ".join(wind.notes)


def test_vickery_and_basu_give_the_second_approach_on_a_uniform_stack(monkeypatch):
    """With its constants: B = 0.1, σL = 11.86 Cc and the whole of Ka. It is a little less at the tip."""
    monkeypatch.setattr(vickery_basu, "_LIFT", (11.86 * 0.02,) * 2)
    monkeypatch.setattr(vickery_basu, "_MOST_NEGATIVE_DAMPING", (2.0, 2.0))
    monkeypatch.setattr(vickery_basu, "_SHARES", np.ones((5, 12)))
    z = (np.arange(800) + 0.5) / 4
    ones = np.ones(800)
    found = vickery_basu.excitation(
        z[:, None], ones / 4, ones, (z / 200) ** 2, (1, 300 * 40), ones[None] / 0.18, 0 * z, 1.25, 0.18
    )
    for damping in (0.002, 0.02):
        expected = shedding.second_approach(4 * np.pi * damping * 300 / 1.25, 1.25 / 300, 200, 0.18, (0.02, 2))[2]
        assert found.amplitudes(damping)[0] == approx(expected, rel=0.04)


def test_a_stepped_stack_takes_vickery_and_basu_however_it_is_listed():
    stack(50, 0.7, 400.0, 10, parabolic=False)
    groups = [{"elements": "1-5", "width": "2 m"}, {"elements": "6-10", "width": "1.5 m"}]
    whole = only(run(w2.Members(groups=groups)))
    apart = only(run([w2.Members(name=str(n), **group) for n, group in enumerate(groups)]))
    assert {one.kind for one in whole.cases} == {"approach-1", "vickery-basu"}
    assert [one.amplitude for one in apart.lock_ins] == approx([one.amplitude for one in whole.lock_ins])
    named = only(run(w2.Members(groups=groups), vortex(approach="approach-1")))
    assert ({one.kind for one in named.cases}, len(named.lock_ins)) == ({"approach-1"}, len(whole.lock_ins))
    with pytest.raises(w2.InputError, match="approach-2 does not apply, as it is for a shaft of one width"):
        run(w2.Members(groups=groups), vortex(approach="approach-2"))


def test_a_stiff_stack_has_no_load_and_says_so(tmp_path):
    stack(14, 8.0, 400.0, 4, parabolic=False)
    result = w2.analyze(w2.attach("N-m", damping=0.002), w2.Members(width="1.4 m"), vortex(), asce(), modes=2)
    wind = result.winds["vortex"]
    assert (wind.lock_ins, wind.summary["max_displacement"]) == ((), 0)
    assert "No mode can lock in" in (result.write(tmp_path) / "report.html").read_text()


def test_the_damping_must_be_stated_and_something_must_shed():
    stack(50, 0.7, 400.0, 4)
    with pytest.raises(w2.InputError, match=r'damping = "0\.19 %"'):
        w2.analyze(w2.attach("N-m"), w2.Members(width="1.5 m"), vortex())
    with pytest.raises(w2.InputError, match="nothing sheds"):
        run(w2.Members(width="9 m"))
    with pytest.raises(w2.InputError, match="strouhal and lateral_coefficient"):
        run(w2.Members(width="1 m", shape="octagonal"))
    assert only(run(w2.Members(width="1 m", shape="octagonal"), vortex(strouhal=0.14, lateral_coefficient=1))).lock_ins


def test_a_shaft_behind_a_panel_does_not_shed():
    wind = only(w2.analyze(billboard(damping="0.5 %"), vortex()))
    assert wind.lock_ins[0].height == approx(22, abs=0.25)
    assert {one.kind for one in wind.cases} == {"approach-1"}


def test_the_frequency_check_answers_with_a_number():
    stack(50, 0.7, 400.0, 10, parabolic=False)
    members = w2.Members(width="1.5 m")
    result = w2.analyze(w2.attach("N-m"), members, asce(), modes=2)
    at_bare_damping = only(run(members, damping=0.012 / (2 * np.pi)))
    assert step(result.check, "ymax") == approx(max(one.amplitude for one in at_bare_damping.lock_ins))
    assert warned(result, "can lock in, with an amplitude of")
    sound = run_model("baghdad_billboard")
    assert (sound.warnings, "negligible" in " ".join(sound.check.remarks)) == ((), True)


def test_a_light_square_pole_gallops_and_a_flag_diverges_sooner():
    stack(12, 2.0, 40.0, 6, parabolic=False)
    result = w2.analyze(w2.attach("N-m", damping=0.003), w2.Members(width="0.3 m", shape="square"), asce(), modes=2)
    assert step(result.check, "vCG") == approx(2 * (4 * np.pi * 0.003 * 40 / (1.25 * 0.09)) * 2 * 0.3 / 1.2, rel=0.002)
    assert warned(result, "can gallop")
    centred, flag = (w2.analyze(billboard({"depth": "0.05 m", **keys})).check for keys in ({}, {"offset": "3.5 m"}))
    assert step(flag, "vdiv") / step(centred, "vdiv") == approx((1.6 / (1.6 + np.pi)) ** 0.5, rel=0.01)


@pytest.mark.parametrize("turn", [30, 45])
def test_a_square_stack_answers_alike_however_it_is_turned(turn):
    def figures(angle):
        draft = Draft()
        draft.ops.geomTransf("Linear", 3, np.cos(np.radians(angle)), np.sin(np.radians(angle)), 0.0)
        for x in (0, 30):  # and its twin changes nothing
            draft.fix((x, 0, 0))
            for z in range(0, 30, 5):
                ends = draft.node((x, 0, z)), draft.node((x, 0, z + 5))
                section = 0.02, 2e11, 8e10, 2e-3, 1e-3, 1e-3
                draft.ops.element(
                    "elasticBeamColumn", next(draft.numbers), *ends, *section, 3, "-mass", 150.0, "-cMass"
                )
        wind = only(
            w2.analyze(draft.attach(damping=0.01), w2.Members(width="0.6 m", shape="square"), vortex(), modes=8)
        )
        return step(wind, "me"), wind.summary["base_shear"], len(wind.cases)

    assert figures(turn) == approx(figures(0), rel=1e-4)
    assert figures(turn)[0] == approx(150, rel=0.002)


def test_a_polygon_that_is_not_checked_is_said_not_to_be():
    stack(50, 0.7, 400.0, 4)
    assert warned(w2.analyze(w2.attach("N-m"), w2.Members(width="1 m", shape="octagonal"), asce()), "not checked")


def test_the_summary_is_of_the_largest_amplitude_though_a_higher_mode_has_more_shear():
    stack(50, 0.5, 400.0, 20, parabolic=False)
    wind = only(run(w2.Members(width="1.5 m"), vortex(speed="30 m/s", approach="approach-1"), damping=0.01, modes=4))
    largest = max(wind.lock_ins, key=lambda one: one.amplitude)
    assert wind.worst("base_shear").load.figures["amplitude"] < 0.9 * largest.amplitude
    assert (wind.summary["amplitude"], wind.summary["cycles"]) == approx((largest.amplitude, largest.cycles))
    assert wind.pressure == 0


@pytest.mark.parametrize("count", [4, 20])
def test_lumped_mass_on_few_elements_is_warned_of(count):
    draft = Draft()
    draft.beam((0, 0, 0), (0, 0, 30), mesh=count)
    draft.fix((0, 0, 0))
    for node in range(1, count + 1):
        draft.mass((0, 0, 30 * node / count), 300.0 * 30 / count / (1 + (node == count)))
    result = run(w2.Members(width="1.2 m"))
    is_biased = step(only(result), "me") > 1.02 * 300
    assert (is_biased, warned(result, "Lumped mass")) == (count == 4,) * 2
