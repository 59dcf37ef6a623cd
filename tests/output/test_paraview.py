"""The scene: its files through VTK's reader, and its scripts in the real ParaView where that is installed."""

import ast
import itertools
import json
import os
import re
import shutil
import subprocess
import sys

import numpy as np
import pytest
from matplotlib.image import imread
from pytest import approx
from support import asce, billboard, building, cantilever, command, only, read_series, read_vtu

import wind2fe as w2

needs_paraview = pytest.mark.skipif(
    not all(map(shutil.which, ("paraview", "pvpython", "xvfb-run"))), reason="ParaView or xvfb-run is not installed"
)
DISPLAYS = itertools.count(100 + 20 * (os.getpid() % 2000), 2)
REPORT_AND_LEAVE = """
import json
tabs = [name for name, _ in pv.GetLayouts()]
points = pv.FindSource("Members").GetDataInformation().GetNumberOfPoints()
with open(os.path.join(FOLDER, "window.json"), "w") as file:
    json.dump([tabs, points, [name for name, _ in pv.GetSources()]], file)
os._exit(0)
"""


def scene_of(folder):
    return ast.literal_eval(re.search(r"^SCENE = (.*)", (folder / "view.py").read_text(), re.MULTILINE)[1])


@pytest.fixture(scope="module")
def sign(tmp_path_factory):
    """Its output has been moved since it was written."""
    result = w2.analyze(billboard({"width": "12 m"}, frame="truss"), asce(name="a$_{|"), title="A 'sign' {0} بغداد")
    root = tmp_path_factory.mktemp("scene")
    return only(result), result.write(root / "out").rename(root / "moved here")


def new_display():
    """Left to itself, xvfb-run gives one number to two servers that start, or end, at the same time."""
    screen = "-screen 0 1280x1024x24 -noreset"  # else Xvfb restarts as its last client leaves, and can refuse the next
    return ["xvfb-run", f"--server-num={next(DISPLAYS)}", "--auto-servernum", f"--server-args={screen}"]


def system_environment(home):
    return {"PATH": "/usr/bin:/bin:/usr/local/bin", "HOME": str(home), "XDG_RUNTIME_DIR": str(home)}


def test_the_scene_opens_on_the_governing_case_with_its_figures(sign):
    wind, folder = sign
    series = scene_of(folder)["series"][0]
    for grid, label, index in zip(read_series(folder / series["file"]), series["labels"], series["order"], strict=True):
        shear = np.linalg.norm(grid["reaction_force"].sum(axis=0)[:2])
        assert f"case {wind.cases[index].name}" in label
        assert float(re.search(r"shear (\S+) kN", label)[1]) == approx(shear / 1e3, rel=1e-3)
    assert series["order"][0] == np.argmax([round(case.figures["overturning_moment"], 3) for case in wind.cases]) != 0
    assert read_vtu(folder / "scene" / "ground.vtu")["points"][4:].tolist() == [[0, 0, 0]]


def test_arrows_stand_upwind_of_the_truss_and_centre_on_the_resultant(sign):
    wind, folder = sign
    series = scene_of(folder)["series"][0]
    case, arrows = wind.cases[series["order"][0]], read_series(folder / series["arrows"])[0]
    forces = (arrows["kind"] == 0) & (arrows["arrow"][:, 1] != 0)
    tips, lengths = (arrows["points"] + arrows["arrow"])[forces], arrows["arrow"][forces, 1]
    on_truss = tips[:, 2] > 22
    assert (tips[on_truss, 1] * case.load.direction[1]).max() < -0.5  # half of the truss's depth
    height = case.figures["overturning_moment"] / case.figures["base_shear"]
    assert lengths @ tips[:, 2] / lengths.sum() == approx(height, rel=0.02)
    (pointer,) = arrows["arrow"][arrows["kind"] == 2]
    assert pointer / np.linalg.norm(pointer) == approx(case.load.direction)


def test_uplift_does_not_dwarf_the_storey_forces_and_faces_stand_off_the_walls(tmp_path):
    hall = building(plan=["30 m", "30 m"], storeys=1, bays={"x": "15 m", "y": "15 m"}, diaphragms=False)
    folder = w2.analyze(hall, asce(directions="+y")).write(tmp_path)
    series = scene_of(folder)["series"][0]
    arrows, grid = (read_series(folder / series[key])[0] for key in ("arrows", "file"))
    assert np.abs(grid["wind_force"][:, 2]).max() > 3 * np.abs(grid["wind_force"][:, 1]).max()
    assert np.abs(arrows["arrow"][arrows["kind"] == 0]).max() > np.abs(arrows["arrow"][arrows["kind"] == 1]).max()
    assert "vertical forces" in series["arrow_note"]
    faces = grid["normal"].any(axis=1)
    assert (np.sum(grid["normal"] * grid["points"], axis=1)[faces] > 0).all()  # outward


def test_a_bare_sticks_twist_shows_on_vanes(ops, tmp_path):
    cantilever(ops)
    ops.mass(9, 300.0, 300.0, 0.0, 0.0, 0.0, 5e4)
    result = w2.analyze(w2.attach("N-m"))
    twist = int(np.argmax(result.modes.mass_ratios["torsion"]))
    grid = read_series(result.write(tmp_path) / "modes.pvd")[twist]
    assert np.linalg.norm(grid["displacement"], axis=1).max() == approx(1)
    assert np.abs(grid["displacement"][grid["node_tag"] > 0]).max() < 1e-6
    assert scene_of(tmp_path)["series"][0]["labels"][twist].endswith("torsion")


def test_view_names_a_wrong_folder(tmp_path):
    done = command("view", tmp_path)
    assert done.returncode == 2
    assert "has no view.py" in done.stderr


@needs_paraview
def test_view_says_when_there_is_no_display(sign, tmp_path):
    line = [sys.executable, "-m", "wind2fe", "view", sign[1]]
    done = subprocess.run(line, capture_output=True, text=True, check=False, env=system_environment(tmp_path))
    assert done.returncode == 2
    assert "DISPLAY: is not set" in done.stderr


@needs_paraview
def test_pvpython_draws_a_moved_folder(sign, tmp_path):
    def run(script, *options):
        line = [*new_display(), "pvpython", sign[1] / script, *options, "--screenshot", tmp_path / "shot.png"]
        return subprocess.run(line, capture_output=True, text=True, check=False, env=system_environment(tmp_path))

    pictures = []
    for options in (["view.py", "--tab=3"], ["animate.py", "--step=9"], ["animate.py", "--step=25"]):
        done = run(*options)
        assert (done.returncode, re.findall("ERR|Traceback", done.stdout + done.stderr)) == (0, []), done.stderr
        pictures.append(imread(tmp_path / "shot.png")[100:700, 300:1000, :3])
        assert (np.ptp(pictures[-1], axis=2) > 0.2).mean() > 0.003  # coloured pixels, away from the legend
    assert np.abs(pictures[1] - pictures[2]).mean() > 1e-3  # the mode has swung to the other side
    refused = run("view.py", "--step=99")
    assert refused.returncode == 2
    assert f"steps 1 to {len(sign[0].cases)}" in refused.stdout + refused.stderr


@needs_paraview
@pytest.mark.parametrize("by", ["paraview", "wind2fe"])
def test_the_window_opens_a_moved_folder_from_anywhere(sign, tmp_path, by):
    folder = shutil.copytree(sign[1], tmp_path / "moved again")
    with (folder / "view.py").open("a") as script:
        script.write(REPORT_AND_LEAVE)
    if by == "paraview":
        line = ["paraview", "--script=moved again/view.py"]
    else:
        line = [sys.executable, "-m", "wind2fe", "view", folder]
    # ParaView's greeting is a modal dialog, which would wait for a click.
    version = subprocess.run(["pvpython", "--version"], capture_output=True, text=True, check=True).stdout.split()[-1]
    (settings := tmp_path / ".config" / "ParaView").mkdir(parents=True)
    (settings / f"ParaView{version}.ini").write_text("[General]\nGeneralSettings.ShowWelcomeDialog=false\n")
    line = [*new_display(), "timeout", "200", *map(os.fspath, line)]
    subprocess.run(line, cwd=tmp_path, check=True, capture_output=True, env=system_environment(tmp_path))
    tabs, points, filters = json.loads((folder / "window.json").read_text())
    assert set(tabs) == {"a$_{|", "a$_{|: checks", "a$_{|: stress", "Modes", "Modes in plan"}
    assert points > 1000
    assert not [name for name in filters if re.fullmatch(r"[A-Za-z]+\d+", name)]  # as ParaView would name them
