"""Project files, examples and imports of the first release, from unchanged copies.

`results.json` beside them holds what that release gave: frequencies, and the base reaction of each case.
"""

import importlib
import json
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from support import space_frame

import wind2fe as w2
from wind2fe.moved import MOVED

COPIES = Path(__file__).parent / "format1"
RELEASED = json.loads((COPIES / "results.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("name", RELEASED)
def test_a_project_file_gives_what_it_gave(name):
    result, released = w2.run(COPIES / "models" / f"{name}.toml"), RELEASED[name]
    # That release gave a truss's angles the inertia about their legs, not their principal ones.
    has_angles = result.model.sections and "angles" in result.model.sections.names
    assert result.modes.frequencies[:3] == pytest.approx(released["frequencies"], rel=3e-4 if has_angles else 1e-5)
    for wind, cases in released["winds"].items():
        found = {case.name: case.reaction for case in result.winds[wind].cases}
        expected = np.array(list(cases.values()))
        # That release put gusts on the nodes alone. Along the members they excite the modes 0.01 % differently.
        share = np.array([[2e-4 if name.startswith("peak") else 1e-4] for name in cases])
        assert (np.abs([found[name] for name in cases] - expected) <= share * np.abs(expected).max()).all()


@pytest.mark.parametrize("name", ["billboard_study", "maysan_design_tables"])
def test_a_sweep_runs_its_first_rows(tmp_path, name):
    shutil.copy(COPIES / "models" / f"{name}.toml", tmp_path)
    lines = (COPIES / "models" / f"{name}.csv").read_text(encoding="utf-8").splitlines(keepends=True)
    (tmp_path / f"{name}.csv").write_text("".join(lines[:3]), encoding="utf-8")
    rows = w2.sweep(tmp_path / f"{name}.toml", out=tmp_path / "out", workers=1)
    assert [bool(row.figures) and not row.error for row in rows] == [True, True]


@pytest.mark.parametrize("example", sorted((COPIES / "examples").glob("*.py")), ids=lambda path: path.stem)
def test_an_example_runs(example, tmp_path):
    done = subprocess.run([sys.executable, example], capture_output=True, text=True, check=True, cwd=tmp_path)
    assert any(char.isdigit() for char in done.stdout)


def test_the_manuals_own_wind_method_runs(ops):
    space_frame(ops, force=1e3)
    result = runpy.run_path(str(COPIES / "own_method.py"))["result"]
    assert result.winds["uniform"].pressure == pytest.approx(1.2 * 0.613 * 40**2)


def test_old_module_names_give_the_modules_of_today():
    for old, new in MOVED.items():
        assert importlib.import_module(old) is importlib.import_module(new)
