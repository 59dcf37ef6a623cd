"""Project files and examples of the release at commit ee930c5, from unchanged copies.

`results.json` beside them holds what that release gave: figures, the names of checks, and for two projects the keys
and the files of its output.
"""

import json
import re
import subprocess
import sys
from pathlib import Path

import pytest

import wind2fe as w2

COPIES = Path(__file__).parent / "ee930c5"
RELEASED = json.loads((COPIES / "results.json").read_text(encoding="utf-8"))


def key_paths(value, path=""):
    """Every key of a JSON document, as a dotted path."""
    if isinstance(value, dict):
        return {found for key, item in value.items() for found in {f"{path}.{key}", *key_paths(item, f"{path}.{key}")}}
    return {found for item in value for found in key_paths(item, path)} if isinstance(value, list) else set()


@pytest.mark.parametrize("name", RELEASED)
def test_a_project_file_gives_what_it_gave(name, tmp_path):
    result, released = w2.run(COPIES / "models" / f"{name}.toml"), RELEASED[name]
    assert result.modes.frequencies[:3] == pytest.approx(released["frequencies"], rel=1e-5)
    assert result.passed == released["passed"]
    for wind, figures in released["winds"].items():
        assert result.winds[wind].summary["base_shear"] == pytest.approx(figures["base_shear"], rel=1e-4)
        assert set(figures["checks"]) <= {check.name for check in result.winds[wind].checks}
    if "keys" in released:
        folder = result.write(tmp_path / "out")
        assert set(released["keys"]) <= key_paths(json.loads((folder / "results.json").read_text(encoding="utf-8")))
        stamps = re.compile(r"scene/[0-9a-f]{8}\.txt")  # named by a digest of the scene
        assert [file for file in released["files"] if not (stamps.fullmatch(file) or (folder / file).is_file())] == []


@pytest.mark.parametrize("example", sorted((COPIES / "examples").glob("*.py")), ids=lambda path: path.stem)
def test_an_example_runs(example, tmp_path):
    done = subprocess.run([sys.executable, example], capture_output=True, text=True, check=True, cwd=tmp_path)
    assert any(char.isdigit() for char in done.stdout)
