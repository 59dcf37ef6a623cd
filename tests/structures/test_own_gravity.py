"""Combinations on an analyst's own model, against plain OpenSees under the same factored loads."""

import numpy as np
import pytest
from pytest import approx
from support import noted, only, plane, push, static_analysis, warned

import wind2fe as w2
from wind2fe.codes.aisc360 import Profile
from wind2fe.engine import isolation

BOX = Profile.box(0.25, 0.25, 0.01)
SECTION = {"elements": "1-3", "shape": "box", "width": "250 mm", "thickness": "10 mm"}
NAMED = {"dead": 1, "live": [2]}


def portal(ops, transformation="Linear", solved=(), factors=(1, 1), pinned_beam=False):
    """In kN and m. The dead load is on the columns' heads and along the beam; the live one is a point on it."""
    ops.wipe()
    plane(ops, [(0, 0), (0, 4), (6, 4), (6, 0)], [1, 4])
    ops.geomTransf(transformation, 2)
    for tag, ends in enumerate([(1, 2), (2, 3), (4, 3)], start=1):
        release = ["-release", 3] * (pinned_beam and tag == 2)
        ops.element("elasticBeamColumn", tag, *ends, BOX.area, 2e8, BOX.inertia_z, 1 if tag == 2 else 2, *release)
    ops.mass(2, 35.0, 0.0, 0.0), ops.mass(3, 35.0, 0.0, 0.0)
    ops.timeSeries("Linear", 1)
    for tag, factor in enumerate(factors, start=1):
        ops.pattern("Plain", tag, 1)
        if tag == 1:
            ops.eleLoad("-ele", 2, "-type", "-beamUniform", -10.0 * factor)
            ops.load(2, 0.0, -300.0 * factor, 0.0), ops.load(3, 0.0, -300.0 * factor, 0.0)
        else:
            ops.eleLoad("-ele", 2, "-type", "-beamPoint", -20.0 * factor, 0.3)
        if solved and tag == solved[-1]:
            static_analysis(ops, "Newton")
            ops.loadConst("-time", 0.0)


def combined(**described):
    model = w2.attach("kN-m", **{"gravity": NAMED, "sections": SECTION} | described)
    return w2.analyze(model, *push(2, 2e4, combinations=[{"dead": 1.2, "live": 1.6, "wind": 1.5}]))


@pytest.mark.parametrize("transformation", ["Linear", "PDelta"])
@pytest.mark.parametrize("solved", [(), (1,), (1, 2)])
def test_a_combination_is_what_opensees_gives_whatever_the_script_had_solved(ops, transformation, solved):
    portal(ops, transformation, solved)
    before = ops.nodeDisp(2), ops.getPatterns(), ops.getTime()
    result = combined()
    assert (ops.nodeDisp(2), ops.getPatterns(), ops.getTime()) == before
    assert not any("gravity" in warning or "pattern" in warning for warning in result.warnings)
    assert noted(result, "wind2fe has put it on") == (transformation == "PDelta" and not solved)
    envelope = only(result).envelopes["strength"]
    portal(ops, transformation, factors=(1.2, 1.6))
    ops.load(2, 30.0, 0.0, 0.0)
    static_analysis(ops, "Newton")
    ops.reactions()
    assert envelope.displacements.high[1, 0] == approx(ops.nodeDisp(2, 1), rel=1e-6)
    assert envelope.reactions.high[1, [1, 5]] == approx(1e3 * np.array(ops.nodeReaction(4)[1:]), rel=1e-6)
    assert envelope.member_forces.low[1, 1, 5] == approx(1e3 * ops.eleResponse(2, "localForce")[5], rel=1e-6)
    assert only(result).base_reactions[0].figures(result.model)[0] == approx(1e3 * (1.2 * 660 + 1.6 * 20))


def test_a_beam_is_stressed_between_its_nodes(ops):
    """Simply supported: R x - w x² / 2 - P (x - a), largest where the shear is zero."""
    portal(ops, pinned_beam=True)
    found = only(combined()).envelopes["strength"]
    x = np.linspace(0, 6, 601)
    moments = 12e3 * x * (6 - x) / 2 + 32e3 * np.minimum(0.7 * x, 0.3 * (6 - x))
    assert found.stresses.high[1, :, 0].max() == approx(15e3 / BOX.area + moments.max() / BOX.modulus_z, rel=0.005)


def test_without_a_fork_a_script_is_built_again_and_a_live_model_is_refused(ops, tmp_path, monkeypatch):
    from wind2fe.analysis.chain import _project_of, prepared

    (tmp_path / "post.py").write_text(
        "import openseespy.opensees as o\no.model('basic','-ndm',2,'-ndf',3)\n"
        "o.node(1,0,0);o.node(2,0,5);o.fix(1,1,1,1)\n"
        "o.geomTransf('Linear',1);o.element('elasticBeamColumn',1,1,2,.01,2e8,1e-4,1)\n"
        "o.timeSeries('Constant',1);o.pattern('Plain',1,1);o.load(2,0,-7.,0)\n"
    )
    monkeypatch.setattr(isolation, "can_fork", lambda: False)
    project = _project_of("", w2.Script(path=tmp_path / "post.py", units="kN-m", gravity={"dead": 1}), push(2, 1e3))
    with prepared(project) as stage:
        wind = only(stage.result(project))
    assert wind.envelopes["strength"].reactions.high[0, 1] == approx(1.4 * 7e3)
    portal(ops)
    with pytest.raises(w2.InputError, match="Point a project file"):
        combined()


def test_loads_that_gravity_leaves_out_or_that_a_series_scales_are_warned_of(ops):
    portal(ops, solved=(1, 2))
    assert warned(combined(gravity={"dead": 1}), "3% of its dead load that gravity does not name")
    assert warned(combined(gravity={"dead": 2, "live": 1}), "does not name") is False
    portal(ops, factors=(0.1, 1))
    assert warned(combined(), "0.0961 times the weight of the model's mass")
    for factor, taken, words in ((0.25, 1, "as they are written"), (9.81, 9.81, "times that factor")):
        portal(ops, factors=(1,))
        ops.timeSeries("Constant", 2, "-factor", factor), ops.pattern("Plain", 2, 2), ops.load(2, 0.0, -8.0, 0.0)
        result = combined()
        assert warned(result, words)
        assert only(result).base_reactions[0].figures(result.model)[0] == approx(1e3 * (1.2 * 660 + 1.6 * 8 * taken))


@pytest.mark.parametrize(
    ("described", "words"),
    [
        ({"gravity": {"dead": 7}}, r"gravity\.dead: the model has no pattern 7; it has 1, 2, 3"),
        ({"gravity": {"dead": 1, "live": 1}}, "listed twice"),
        ({"gravity": {"dead": [1, 3]}}, "pattern 3 pushes the model sideways"),
        ({"sections": SECTION | {"elements": "8-9"}}, r"sections\[1\]\.elements: the model has no two-node members 8"),
        ({"sections": [SECTION, SECTION | {"elements": 2}]}, "2 have a section already"),
        ({"sections": SECTION | {"diameter": "1 m"}}, 'diameter: does not apply to "box"'),
        ({"sections": SECTION | {"thickness": "10 m"}}, "more than half"),
        ({"sections": {"elements": 1, "shape": "angle", "leg": "80 mm"}}, "thickness: is missing"),
    ],
)
def test_refusals_name_the_key(ops, described, words):
    portal(ops)
    ops.pattern("Plain", 3, 1), ops.load(2, 5.0, -5.0, 0.0)
    with pytest.raises(w2.InputError, match=words):
        combined(**described)


def test_a_settlement_that_has_not_been_solved_is_named(ops):
    portal(ops)
    assert not warned(combined(), "settlement")
    ops.remove("sp", 4, 2)
    ops.pattern("Plain", 3, 1)
    ops.load(3, 0.0, -1.0, 0.0)
    ops.sp(4, 2, -0.02)
    assert warned(combined(gravity={"dead": [1, 3]}), "Pattern 3 has an sp on nodes 4, but has not been solved")
