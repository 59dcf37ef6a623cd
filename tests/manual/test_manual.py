"""The examples, the README's snippets and the built package."""

import json
import os
import re
import subprocess
import sys
import zipfile

import pytest
from support import ROOT, space_frame

import wind2fe as w2
from manual import api
from wind2fe.analysis.project import load_project
from wind2fe.cli.json_schema import project_schema

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def printed(example):
    done = subprocess.run([sys.executable, ROOT / "examples" / example], capture_output=True, text=True, check=True)
    return [float(number) for number in re.findall(r": ([\d.]+)", done.stdout)]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)


def test_examples():
    assert {path.name for path in (ROOT / "examples").glob("*.py")} == {
        "billboard.py",
        "hand_check.py",
        "own_model.py",
        "wind_history.py",
    }
    assert printed("billboard.py")[:2] == [0.949, 2.571]  # as in the validation table
    assert printed("hand_check.py") == pytest.approx([210.84, 205.2, 165], rel=0.02)
    for example in ("own_model.py", "wind_history.py"):  # each prints our figure, then plain OpenSees'
        ours, theirs = printed(example)
        assert ours == pytest.approx(theirs, rel=0.005)


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "python")], ids=lambda page: page.name)
def test_python_snippets_run_on_a_live_model(ops, tmp_path, monkeypatch, page):
    space_frame(ops, force=1e3)
    monkeypatch.chdir(tmp_path)
    (tmp_path / "models").symlink_to(ROOT / "models")
    names = {}
    for block in blocks(page, "python"):
        exec(block, names)
    assert names["result"].cases if "result" in names else not any(row.error for row in names["rows"])


def test_the_readmes_project_file_is_the_example(tmp_path):
    (tmp_path / "readme.toml").write_text(blocks(PAGES[0], "toml")[0])
    shown, kept = load_project(tmp_path / "readme.toml"), load_project(ROOT / "models" / "baghdad_billboard.toml")
    assert (shown.structure, shown.winds) == (kept.structure, kept.winds)


def test_the_manual_names_every_key():
    schema, page = json.loads(project_schema()), (ROOT / "docs" / "project-files.md").read_text(encoding="utf-8")
    keys = {key for table in schema["$defs"].values() for key in table.get("properties", ())} - {"name"}
    assert len(keys) > 100
    assert keys <= set(re.findall(r"\w+", " ".join(re.findall(r"`([^`]+)`", page))))


def test_the_api_reference_is_current_and_explains_every_argument():
    assert api.PAGE.read_text(encoding="utf-8") == api.page()
    for function in (function for functions in api.FUNCTIONS.values() for function in functions):
        assert re.findall(r"^  - `(\w+)`: \S", api.entry(function), re.MULTILINE) == api.arguments(function)


def test_links_lead_somewhere():
    for page in PAGES:
        for target in re.findall(r"\]\(([^)#:]+)[)#]", page.read_text(encoding="utf-8")):
            assert (page.parent / target).exists(), (page.name, target)


def test_a_built_wheel_works_outside_the_checkout(tmp_path):
    subprocess.run(
        [sys.executable, "-m", "build", "--wheel", "--no-isolation", "-o", tmp_path, ROOT],
        capture_output=True,
        check=True,
    )
    zipfile.ZipFile(next(tmp_path.glob("*.whl"))).extractall(tmp_path / "site")
    options = {
        "cwd": tmp_path,
        "env": os.environ | {"PYTHONPATH": str(tmp_path / "site")},
        "capture_output": True,
        "text": True,
        "check": True,
    }
    assert (
        str(tmp_path)
        in subprocess.run([sys.executable, "-c", "import wind2fe; print(wind2fe.__file__)"], **options).stdout
    )
    for arguments in (["new", "billboard"], ["run", "billboard.toml"]):
        subprocess.run([sys.executable, "-m", "wind2fe", *arguments], **options)
    assert (tmp_path / "vtk_out" / "billboard" / "report.html").exists()
    assert (tmp_path / "site" / f"wind2fe-{w2.__version__}.dist-info" / "licenses" / "LICENSE").exists()
