"""The state in which a script's model is taken: after gravity however applied, before anything lateral.

The post has a P-Delta stiffness of 3 EI / L³ − P / L = 300 − P / 4, and a mass of 3. With no load its circular
frequency is 10, and under P = 432 it is 8. Reactions are held against statics.
"""

import numpy as np
import pytest

import wind2fe as w2
from wind2fe.engine import capture, isolation

pytestmark = [pytest.mark.skipif(not isolation.can_fork(), reason="needs fork"), pytest.mark.usefixtures("ops")]

POST = """from openseespy.opensees import *
model("basic", "-ndm", 2, "-ndf", 3)
node(1, 0.0, 0.0); node(2, 0.0, 4.0); fix(1, 1, 1, 1); mass(2, 3.0, 3.0, 0.0)
geomTransf("PDelta", 1); element("elasticBeamColumn", 1, 1, 2, 1e3, 6400.0, 1.0, 1)
timeSeries("Linear", 1); timeSeries("Constant", 2); timeSeries("Sine", 3, 0.0, 9.0, 0.6)
def solve(steps, *method, dt=None):
    wipeAnalysis(); constraints("Transformation"); numberer("Plain"); system("FullGeneral")
    test("NormDispIncr", 1e-10, 30); algorithm("Newton"); integrator(*method or ("LoadControl", 1 / steps))
    analysis("Transient" if dt else "Static")
    analyze(steps, dt) if dt else analyze(steps)
def shake(): solve(20, "Newmark", 0.5, 0.25, dt=0.01)
def weight(series=1): pattern("Plain", 1, series); load(2, 0.0, -432.0, 0.0)
def gravity(): weight(); solve(4); loadConst("-time", 0.0)
"""
PUSH = '\nloadConst("-time", 0.0); pattern("Plain", 9, 1); load(2, 5.0, 0.0, 0.0); solve(2)'
SHORTENING = 432 * 4 / 6.4e6


def state(folder, text, stop="auto", up=None):
    """What was said, the sum of the reactions at the supports, and every node's displacements."""
    (folder / "post.py").write_text(text)

    def job(_):
        taken = capture.run_script(folder / "post.py", None, stop, up)
        ops = w2.opensees()
        ops.reactions()
        reaction = np.sum([ops.nodeReaction(node) for node in set(ops.getFixedNodes())], axis=0)
        return taken, reaction, {node: ops.nodeDisp(node) for node in ops.getNodeTags()}

    return isolation.forked(job)


def assert_under_gravity_alone(folder, text, said):
    taken, reaction, moved = state(folder, POST + text)
    assert reaction == pytest.approx([0, 432, 0], abs=1e-6)
    assert moved[2][0] == pytest.approx(0, abs=1e-12)
    assert said in taken.where
    result = w2.analyze(w2.Script(path=folder / "post.py", units="kN-m"))
    assert result.modes.circular[0] == pytest.approx(8)
    return result


@pytest.mark.parametrize(
    "gravity",
    [
        'pattern("Plain", 1, 1); load(2, 0.0, -400.0, 0.0); solve(2); loadConst("-time", 0.0)\n'
        'pattern("Plain", 2, 1); load(2, 0.0, -32.0, 0.0); solve(1)',
        'remove("sp", 1, 2); weight(); sp(1, 2, -0.01); solve(4)',
        f'weight(); solve(2, "DisplacementControl", 2, 2, {-SHORTENING / 2})',
        f'weight(); solve(2, "ArcLength", {SHORTENING / 2}, 0.0)',
        "weight(2); shake()",  # and left vibrating
        'timeSeries("Path", 4, "-time", 0.0, 0.1, 9.0, "-values", 0.0, 1.0, 1.0); weight(4); shake(); shake()',
        'timeSeries("Constant", 4, "-factor", 144.0); pattern("UniformExcitation", 1, 2, "-accel", 4); shake()',
        'timeSeries("Constant", 4, "-factor", 144.0); pattern("UniformExcitation", 1, 2, "-accel", 4); solve(1)',
    ],
)
def test_gravity_is_kept_however_applied(tmp_path, gravity):
    assert_under_gravity_alone(tmp_path, gravity + PUSH, "before a lateral load")


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("weight(); load(2, 13.0, 0.0, 0.0); solve(5)", "The lateral loads of pattern 1 are left out. wind2fe sol"),
        ('pattern("Plain", 1, 1); load(2, 1.0, -43.2, 0.0); solve(10, "LoadControl", 1.0)', "pattern 1, times 10"),
        ('weight(); eleLoad("-ele", 1, "-type", "-beamUniform", 4.0); solve(1, "LoadControl", 0.1)', "solved"),
        (
            'weight(2); pattern("Plain", 2, 1); load(2, 1.0, 0.0, 0.0); solve(5, "DisplacementControl", 2, 1, 0.1)',
            "Pattern 2 is left out. wind2fe solved the gravity load of pattern 1",
        ),
        ('weight(2); pattern("UniformExcitation", 2, 1, "-accel", 3); shake()', "before a ground motion"),
        (
            'pattern("Plain", 1, 1); load(2, 0.0, -400.0, 0.0); solve(2); loadConst("-time", 0.0)\n'
            'pattern("Plain", 2, 1); load(2, 0.0, -32.0, 0.0)\n'
            'pattern("Plain", 3, 1); load(2, 9.0, -5.0, 0.0); solve(2)',
            "Pattern 3 is left out. wind2fe solved the gravity load of pattern 2",
        ),
    ],
)
def test_gravity_is_parted_from_a_lateral_load(tmp_path, text, said):
    assert assert_under_gravity_alone(tmp_path, text, said).warnings == ()


@pytest.mark.parametrize(
    ("lateral", "said"),
    [
        ('pattern("Plain", 2, 1); eleLoad("-ele", 1, "-type", "-beamUniform", -4.0); solve(2)', "Pattern 2 is left"),
        ('pattern("Plain", 2, 1); eleLoad("-range", 1, 1, "-type", "-beamPoint", 4.0, 0.5); solve(2)', "a lateral"),
        ('pattern("Plain", 2, 1); load(2, 0.0, 0.0, 9.0); solve(2)', "a lateral load"),
        ('pattern("Plain", 2, 2); load(2, 9.0, 0.0, 0.0)', "at the end of post.py. Pattern 2 is left out"),
        ("load(2, 9.0, 0.0, 0.0); solve(2)", "before a lateral load, at line 15"),
        ('pattern("Plain", 2, 1); sp(2, 1, 0.1); solve(2)', "Nodes 2, which it pushes, are free"),
        ('remove("sp", 1, 1); pattern("Plain", 2, 1); sp(1, 1, 0.1); solve(2)', "supports at nodes 1 stay"),
        (
            'remove("sp", 1, 1); pattern("MultipleSupport", 2); groundMotion(1, "Plain", "-disp", 3)\n'
            "imposedMotion(1, 1, 1); shake()",
            "supports at nodes 1 stay",
        ),
        ('pattern("UniformExcitation", 2, 2, "-accel", 3); shake()', "a ground motion"),  # a vertical earthquake
        ('pattern("Plain", 2, 3); load(2, 0.0, -99.0, 0.0); shake()', "a transient analysis"),
        ('pattern("Plain", 2, 1); load(2, 9.0, 0.0, 0.0); system("SparseSPD"); analyze(1)', "a lateral load"),
        ('setNodeDisp(2, 1, 0.1, "-commit"); shake()', "an initial displacement"),
    ],
)
def test_nothing_lateral_is_applied(tmp_path, lateral, said):
    assert_under_gravity_alone(tmp_path, "gravity()\n" + lateral, said)


def test_supports_in_a_lateral_pattern_stay(tmp_path):
    """The post has no `fix` at all: its base is held, and moved, by the pattern that is left out."""
    held = 'pattern("Plain", 2, 1); sp(1, 1, 0.1); sp(1, 2, 0.0); sp(1, 3, 0.0); sp(2, 1, 0.3); solve(1)'
    (tmp_path / "post.py").write_text(POST.replace("fix(1, 1, 1, 1); ", "") + held)
    assert w2.analyze(w2.Script(path=tmp_path / "post.py", units="kN-m")).modes.circular[0] == pytest.approx(10)


def test_a_jack_on_a_roller_does_not_become_a_support(tmp_path):
    roller = 'node(3, 4.0, 0.0); fix(3, 0, 1, 0); element("elasticBeamColumn", 2, 2, 3, 1e3, 6400.0, 1.0, 1)\n'
    text = POST + roller + 'gravity(); pattern("Plain", 2, 1); sp(3, 1, 0.1); solve(1)'
    assert "Nodes 3, which it pushes, are free" in state(tmp_path, text)[0].where


def test_gravity_by_a_transient_leaves_no_motion(tmp_path):
    (tmp_path / "post.py").write_text(POST + "weight(2); shake()")

    def motion(_):
        capture.run_script(tmp_path / "post.py", None, "auto", None)
        return w2.opensees().nodeVel(2) + w2.opensees().nodeAccel(2)

    assert not any(isolation.forked(motion))


def test_a_settlement_is_kept(tmp_path):
    _, _, moved = state(tmp_path, POST + 'remove("sp", 1, 2); weight(); sp(1, 2, -0.01); solve(4)' + PUSH)
    assert moved[2][1] == pytest.approx(-0.01 - SHORTENING)


def test_a_vertical_pushover_is_not_gravity(tmp_path):
    text = POST + 'pattern("Plain", 1, 1); load(2, 0.0, -1.0, 0.0); solve(9, "DisplacementControl", 2, 2, -1e-4)'
    taken, reaction, _ = state(tmp_path, text)
    assert taken.where.startswith("before a DisplacementControl analysis")
    assert not reaction.any()


def test_a_free_vibration_is_not_gravity(tmp_path):
    text = POST.replace("node(2, 0.0, 4.0)", 'node(2, 0.0, 4.0, "-vel", 1.0, 0.0, 0.0)') + "weight(2); shake()"
    assert state(tmp_path, text)[0].where.startswith("before a transient analysis")


def test_a_stop_after_a_lateral_load_says_that_it_stays(tmp_path):
    taken, reaction, _ = state(tmp_path, POST + "gravity()" + PUSH, stop="end")
    assert taken.where == "at the end of post.py. The lateral loads of pattern 9 stay on it"
    assert reaction[0] == pytest.approx(-5)


def test_a_member_removed_under_load_is_told(tmp_path):
    text = POST + 'element("elasticBeamColumn", 2, 1, 2, 1.0, 1.0, 1.0, 1); gravity()\nremove("element", 2); solve(1)'
    assert "from line 15 of post.py on" in state(tmp_path, text)[0].findings[0].text
    assert state(tmp_path, text, stop="end")[0].findings == ()


def test_gravity_that_fails_is_told(tmp_path):
    failing = 'weight(); solve(1, "LoadControl", 0.5); test("NormDispIncr", 1e-30, 1); analyze(1)'
    assert "did not converge" in state(tmp_path, POST + failing)[0].findings[0].text


ROOF = """
node(3, 4.0, 7.0); node(4, 8.0, 4.0); node(5, 8.0, 0.0); fix(5, 1, 1, 1); geomTransf("Linear", 2)
for tag in (2, 3, 4): element("elasticBeamColumn", tag, tag, tag + 1, 1e3, 6400.0, 1.0, 2)
pattern("Plain", 1, 1)
"""


@pytest.mark.parametrize(
    ("loads", "weight", "said"),
    [
        ('eleLoad("-ele", 2, "-type", "-beamUniform", -0.8, -0.6)', 5, "at the end"),  # straight down
        ('eleLoad("-ele", 2, 3, "-type", "-beamUniform", -1.0)', 8, "at the end"),  # the two thrusts cancel
        ('eleLoad("-ele", 2, "-type", "-beamUniform", -1.0)', 4, "lateral loads of pattern 1 are left out"),
        ('eleLoad("-ele", 2, "-type", "-beamPoint", -5.0, 0.5)', 4, "lateral loads of pattern 1 are left out"),
        ('eleLoad("-ele", 4, "-type", "-beamUniform", 0.0, 1.0)', 4, "at the end"),  # a column drawn downwards
    ],
)
def test_element_loads_act_in_local_axes(tmp_path, loads, weight, said):
    """Each rafter is 5 long, at a slope of 3 to 4."""
    taken, reaction, _ = state(tmp_path, POST.replace("PDelta", "Linear") + ROOF + loads + "; solve(1)")
    assert reaction[:2] == pytest.approx([0, weight], abs=1e-8)
    assert said in taken.where


SPACE = """
model("basic", "-ndm", 3, "-ndf", 6); timeSeries("Linear", 1)
node(1, 0.0, 0.0, 0.0); node(2, 0.0, 0.0, 4.0); node(3, 2.0, 0.0, 4.0); fix(1, *[1] * 6)
geomTransf("Linear", 1, 0.0, 1.0, 0.0)
for tag in (1, 2): element("elasticBeamColumn", tag, tag, tag + 1, 1.0, 1e4, 1e4, 1.0, 1.0, 1.0, 1)
pattern("Plain", 1, 1); eleLoad("-ele", 2, "-type", "-beamUniform", 3.0, 0.0); solve(1); loadConst("-time", 0.0)
pattern("Plain", 2, 1)
"""
HELPERS = "from openseespy.opensees import *\n" + POST[POST.index("def solve") :]


@pytest.mark.parametrize(
    "lateral",
    [
        'eleLoad("-ele", 2, "-type", "-beamUniform", 0.0, 3.0)',
        "load(2, 0.0, 1.0, -9.0, 0.0, 0.0, 0.0); load(3, 0.0, -1.0, 0.0, 0.0, 0.0, 0.0)",  # a twist, with no push
    ],
)
def test_local_axes_and_twist_in_space(tmp_path, lateral):
    """The arm's local y points down, and its local z along the global y."""
    taken, reaction, _ = state(tmp_path, HELPERS + SPACE + lateral + "; solve(1)")
    assert taken.where.startswith("before a lateral load")
    assert reaction == pytest.approx([0, 0, 6, 0, -6, 0], abs=1e-8)


def test_a_lateral_load_that_no_command_shows_is_measured(tmp_path):
    """The wall's body force is (1, -1) per volume, and each pattern switches on one component of it."""
    wall = """
model("basic", "-ndm", 2, "-ndf", 2); timeSeries("Linear", 1); nDMaterial("ElasticIsotropic", 1, 1e4, 0.2)
for tag, point in enumerate([(0.0, 0.0), (2.0, 0.0), (2.0, 3.0), (0.0, 3.0)], 1): node(tag, *point)
fixY(0.0, 1, 1); element("quad", 1, 1, 2, 3, 4, 1.0, "PlaneStress", 1, 0.0, 0.0, 1.0, -1.0)
pattern("Plain", 1, 1); eleLoad("-ele", 1, "-type", "-selfWeight", 0.0, 1.0); solve(1); loadConst("-time", 0.0)
pattern("Plain", 2, 1); eleLoad("-ele", 1, "-type", "-selfWeight", 1.0, 0.0); solve(1)
"""
    taken, reaction, _ = state(tmp_path, HELPERS + wall)
    assert taken.where.endswith("Pattern 2 is left out")
    assert reaction == pytest.approx([0, 6], abs=1e-8)
    assert taken.findings == ()
