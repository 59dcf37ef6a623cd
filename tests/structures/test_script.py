"""Scripts as people write them."""

import json

import pytest
from support import MODELS, run_model

import wind2fe as w2

pytestmark = pytest.mark.usefixtures("ops")  # loaded once, and not by each child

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


THROWAWAY = FRAME.replace("6400.0", "100.0") + "wipe()"


@pytest.mark.parametrize(
    ("text", "stop", "taken"),
    [
        (THROWAWAY + FRAME, "end", "at the end of my model.py"),
        (THROWAWAY + FRAME + "wipe()\nwipe()", "end", "at the end of my model.py, without its last wipe(), at line 12"),
        (THROWAWAY + FRAME + "loadConst()", "loadConst", "before loadConst(), at line 12 of my model.py"),
    ],
)
def test_a_named_stop_passes_a_wipe(tmp_path, text, stop, taken):
    result = analyse(tmp_path, STAR + text, stop=stop)
    assert result.modes.circular == pytest.approx([10])
    assert result.model.taken.startswith(taken)


LOADED = STAR + FRAME + 'timeSeries("Linear", 1); pattern("Plain", 1, 1); load(2, 0.0, -3.0, 0.0)\n' + SETUP
SOLVE = 'analysis("Static"); analyze(1); remove("recorders")\n'


def tree(folder):
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}


@pytest.mark.parametrize(
    ("before", "file"),
    [
        ("", "'old.out'"),
        ("", "'new.out'"),
        ("", "'results/old.out'"),
        ("", "'../old.out'"),
        ("", "str(Path(__file__).resolve().parent / 'old.out')"),
        ("shutil.rmtree('results'); os.mkdir('results')", "'results/old.out'"),
        ("os.makedirs('a/b'); os.chdir('a')", "'b/new.out'"),
        ("os.chdir(FOLDER); os.remove('old.out')", "'old.out'"),
        ("open('old.out', 'r+').write('more'); Path('results/old.out').write_text('')", "FOLDER + '/new.out'"),
        ("os.rename('results/old.out', 'moved'); assert open('moved').read() == '7'", "'new.out'"),
        ("assert [file.name for file in Path().rglob('*.out')] == ['old.out'] * 2", "'new.out'"),
    ],
)
def test_a_script_reads_its_own_recorders_and_changes_no_file(tmp_path, before, file):
    """Its mass is the reaction that it has recorded, so the frequency shows which file it read."""
    folder = tmp_path / "project"
    (folder / "results").mkdir(parents=True)
    for old in (tmp_path, folder, folder / "results"):
        (old / "old.out").write_text("7")
    text = (
        f"import os, shutil, numpy\nfrom pathlib import Path\nFOLDER = {str(folder)!r}\n{before}\n{LOADED}"
        f"recorder('Node', '-file', {file}, '-node', 1, '-dof', 2, 'reaction')\n{SOLVE}"
        f"mass(2, 4 * float(numpy.loadtxt({file})), 0.0, 0.0)"
    )
    (folder / "my model.py").write_text(text)
    files = tree(tmp_path)
    result = analyse(folder, text)
    assert result.modes.circular == pytest.approx([5])
    assert tree(tmp_path) == files


def test_old_results_under_a_full_path_are_kept_and_their_use_is_told(tmp_path):
    old = tmp_path / "old.out"
    old.write_text("7")
    text = (
        f"{LOADED}recorder('Node', '-file', r'{old}', '-node', 1, '-dof', 2, 'reaction')\n{SOLVE}open(r'{old}').read()"
    )
    assert any("as an earlier run left it" in warning for warning in analyse(tmp_path, text).warnings)
    assert old.read_text() == "7"


@pytest.mark.parametrize(
    ("text", "stop"),
    [
        (STAR + FRAME + "import no_such_plotter", 7),
        (STAR + "def main():" + (FRAME + "1 / 0").replace("\n", "\n    ") + "\nmain()", 7),
        (LOADED + 'analysis("Static")\nfor step in (1, 0):\n    analyze(1); 1 / step', '"analysis"'),
        (STAR + FRAME + "node(1, 0.0, 0.0)", None),
    ],
)
def test_a_late_failure_names_the_stop_that_serves(tmp_path, text, stop):
    with pytest.raises(w2.AnalysisError) as refusal:
        analyse(tmp_path, text)
    if stop is None:
        assert "stop =" not in str(refusal.value)
    else:
        assert f"write stop = {stop} " in str(refusal.value)
        assert analyse(tmp_path, text, stop=str(stop).strip('"')).modes.circular == pytest.approx([10])


def notebook(folder, *sources, **keys):
    cells = [{"cell_type": "markdown", "source": ["# A post"]}]
    cells += [{"cell_type": "code", "source": source.splitlines(keepends=True)} for source in sources]
    (folder / "post.ipynb").write_text(json.dumps({"cells": cells, "nbformat": 4}))
    return w2.analyze(w2.Script(path=folder / "post.ipynb", units="kN-m", **keys))


def test_a_notebook_runs_with_its_magics(tmp_path):
    (tmp_path / "frame.py").write_text(FRAME)
    result = notebook(
        tmp_path,
        "%matplotlib inline\n!exit 1\nif True:\n    %pip install openseespy\n" + STAR + "node?",
        "%%html\n<b>not Python</b>",
        "%run -i frame.py",
        "%%time\nheavy = (25\n% 13)\n%time mass(2, heavy, 0.0, 0.0)\ndisplay(heavy)\nwipe()",
    )
    assert result.modes.circular == pytest.approx([5])
    assert result.model.taken == "before wipe(), at line 15 of post.ipynb (line 6 of code cell 4)"


def test_a_notebook_stops_at_a_line_and_refuses_by_name(tmp_path):
    assert notebook(tmp_path, STAR + FRAME, "mass(2, 9.0, 0.0, 0.0)", stop=7).modes.circular == pytest.approx([10])
    with pytest.raises(w2.AnalysisError, match=r"(?s)line 2 of code cell 2.*stop = 8"):
        notebook(tmp_path, STAR + FRAME, "pass\n1 / 0")
    with pytest.raises(w2.InputError, match="cannot run %%writefile"):
        notebook(tmp_path, "%%writefile frame.py\npass")
    (tmp_path / "post.ipynb").write_text("print(1)")
    with pytest.raises(w2.InputError, match="not a notebook"):
        w2.analyze(w2.Script(path=tmp_path / "post.ipynb", units="kN-m"))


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
