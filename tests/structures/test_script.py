"""Scripts as people write them."""

import pytest
from support import MODELS, run_model

import wind2fe as w2

FRAME = """
model("basic", "-ndm", 2, "-ndf", 3)
node(1, 0.0, 0.0); node(2, 0.0, 4.0); fix(1, 1, 1, 1); mass(2, 3.0, 0.0, 0.0)
geomTransf("Linear", 1)
element("elasticBeamColumn", 1, 1, 2, 1.0, 6400.0, 1.0, 1)
"""
STAR = "from openseespy.opensees import *\n"
SETUP = """system("BandGeneral"); numberer("Plain"); constraints("Plain")
algorithm("Newton"); test("NormDispIncr", 1e-9, 30)
"""


def analyse(folder, text, **keys):
    (folder / "my model.py").write_text(text)
    return w2.analyze(w2.Script(path=folder / "my model.py", units="kN-m", **keys))


@pytest.mark.parametrize(
    ("text", "keys", "taken"),
    [
        (STAR + FRAME, {}, "at the end of my model.py"),
        (STAR + "wipe()" + FRAME + "wipe()", {}, "before wipe(), at line 7"),
        (STAR + FRAME + "exit()\nmass(2, 9.0, 0.0, 0.0)", {}, "at the end"),
        (STAR + FRAME + "import matplotlib.pyplot as plt\nplt.plot([1])\nplt.show()", {}, "at the end"),
        ("from opensees import *" + FRAME, {}, "at the end"),
        (STAR + "from sibling import *", {}, "at the end"),
        (STAR + "if __name__ == '__main__':" + FRAME.replace("\n", "\n    "), {}, "at the end"),
        (STAR + "def build():" + FRAME.replace("\n", "\n    "), {"function": "build"}, "at the end of build()"),
        (STAR + FRAME + "mass(2, 9.0, 0.0, 0.0)", {"stop": 7}, "before line 7"),
        (
            STAR + FRAME + "eigen('-fullGenLapack', 1)\nmass(2, 9.0, 0.0, 0.0)",
            {"stop": "analysis"},
            "before the first analysis",
        ),
        (STAR + FRAME + "try:\n    wipe()\nexcept:\n    pass\nwipe()", {}, "before wipe()"),
        (STAR + FRAME + "recorder('Node', '-file', 'kept.out', '-node', 2, '-dof', 1, 'disp')", {}, "at the end"),
    ],
)
def test_the_model_is_found(tmp_path, text, keys, taken):
    (tmp_path / "sibling.py").write_text(STAR + FRAME)
    (tmp_path / "kept.out").write_text("earlier results")
    result = analyse(tmp_path, text, **keys)
    assert result.modes.circular == pytest.approx([10])  # √(3 EI / m L³)
    assert result.model.taken.startswith(taken)
    assert (tmp_path / "kept.out").read_text() == "earlier results"


@pytest.mark.parametrize(
    "after",
    [
        'pattern("Plain", 2, 1); load(21, 1.0, 0.0, 0.0); integrator("DisplacementControl", 21, 1, 0.005); analyze(30)',
        'timeSeries("Sine", 2, 0.0, 9.0, 0.6, "-factor", 5.0); pattern("UniformExcitation", 2, 1, "-accel", 2)\n'
        f'wipeAnalysis(); {SETUP}integrator("Newmark", 0.5, 0.25); analysis("Transient"); analyze(150, 0.01)',
    ],
)
def test_the_model_is_taken_after_gravity_and_before_damage(tmp_path, after):
    start = STAR + "import openseespy.opensees as ops\nfrom support import fibre_frame\nfibre_frame(ops)\n"
    whole, taken = analyse(tmp_path, start, stop="end"), analyse(tmp_path, start + after)
    assert taken.modes.frequencies == pytest.approx(whole.modes.frequencies, rel=1e-9)
    assert "before a" in taken.model.taken
    assert taken.warnings == ()
    with pytest.raises(w2.AnalysisError, match="may be damaged"):  # so badly that it no longer stands
        analyse(tmp_path, start + after, stop="end")


def test_gravity_that_shares_a_pattern_with_a_lateral_load_is_missed_aloud(tmp_path):
    loads = 'timeSeries("Linear", 1); pattern("Plain", 1, 1); load(2, 1.0, -2.0, 0.0)\n'
    text = STAR + FRAME.replace('"Linear"', '"PDelta"') + loads + SETUP + 'analysis("Static"); analyze(1)'
    assert any("carries no load" in warning for warning in analyse(tmp_path, text).warnings)


@pytest.mark.parametrize(
    ("text", "error", "words"),
    [
        (STAR + FRAME + "1 / 0", w2.AnalysisError, "line 7 of my model.py with ZeroDivisionError"),
        (STAR + FRAME + "node(1, 0.0, 0.0)", w2.AnalysisError, "(?s)line 7.*already exists"),
        (STAR + FRAME + "nodeEigenvector(2, 1)", w2.AnalysisError, "OpenSees ended its process"),
        (STAR + FRAME + "import os; os.abort()", w2.AnalysisError, "OpenSees ended its process"),
        (STAR + FRAME + "input()", w2.AnalysisError, "EOFError"),
        ("def build(): pass", w2.InputError, "builds no model.*function"),
        ("def (", w2.AnalysisError, "line 1 with SyntaxError"),
    ],
)
def test_a_failing_script_becomes_a_message(tmp_path, text, error, words):
    with pytest.raises(error, match=words):
        analyse(tmp_path, text)


@pytest.mark.parametrize("name", ["steel_frame", "wall_building", "lattice_tower"])
def test_the_analysts_models_run_and_balance(name):
    result = run_model(name)
    assert max(one.imbalance[0] for one in result.cases) < 1e-6
    assert not (MODELS / "__pycache__").exists()
