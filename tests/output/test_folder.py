"""No command loses another's results or an edited file, and none leaves litter."""

import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
from support import STICK_UNDER_ASCE, command

from wind2fe.errors import KeptFiles
from wind2fe.output.folder import staged

SIGN = STICK_UNDER_ASCE + 'directions = "+y"\n'


def write(target, owner, **files):
    with staged(target, ".wind2fe-files.json", owner) as folder:
        for name, text in files.items():
            (folder / name).write_text(text)


def texts(folder):
    return {path.relative_to(folder).as_posix(): path.read_text() for path in folder.rglob("[!.]*") if path.is_file()}


@pytest.mark.filterwarnings("error")
def test_only_a_projects_own_unedited_files_are_replaced(tmp_path):
    out, first, second = tmp_path / "out", tmp_path / "a" / "sign.toml", tmp_path / "b" / "sign.toml"
    write(out, first, view="1", report="1")
    write(out, first, view="2", report="2")
    (out / "view").write_text("my camera")
    with pytest.warns(KeptFiles, match="edited view"):
        write(out, first, view="3", report="3")
    with pytest.warns(KeptFiles, match="another project, ../a/sign.toml"):
        write(out, second, report="4")
    assert texts(out) == {"report": "4", "kept/1/view": "my camera", "kept/2/view": "3", "kept/2/report": "3"}


def test_an_interrupted_first_run_leaves_no_folder_of_its_own(tmp_path):
    (tmp_path / "mine").mkdir()
    for target in (tmp_path / "mine", tmp_path / "mine" / "new" / "out"):
        with pytest.raises(KeyboardInterrupt), staged(target, ".wind2fe-files.json", "title"):
            raise KeyboardInterrupt
    assert list(tmp_path.rglob("*")) == [tmp_path / "mine"]


def test_results_of_format_1_are_kept_whole(tmp_path):
    (tmp_path / "report").write_text("released")
    (tmp_path / ".wind2fe-files.json").write_text(json.dumps(["report", "../outside"]))
    with pytest.warns(KeptFiles, match="earlier release"):
        write(tmp_path, "title", report="new")
    assert texts(tmp_path) == {"report": "new", "kept/1/report": "released"}


def test_modes_keeps_a_runs_results_and_removes_a_killed_runs_staging(tmp_path):
    (tmp_path / "p.toml").write_text(SIGN)
    assert command("run", "p.toml", "--out", "o", cwd=tmp_path).returncode == 0
    before = (tmp_path / "o" / "results.json").read_text()
    for name in (".wind2fe-k1ll3d_x", ".wind2fe-rows"):
        (tmp_path / "o" / name / "new").mkdir(parents=True)
    done = command("modes", "p.toml", "--out", "o", cwd=tmp_path)
    assert (done.returncode, done.stderr) == (0, "")
    assert "Kept the earlier wind results in o/kept/1." in done.stdout
    assert (tmp_path / "o" / "kept" / "1" / "results.json").read_text() == before
    assert [path.name for path in (tmp_path / "o").glob(".wind2fe-*") if path.is_dir()] == [".wind2fe-rows"]


def running_in(folder):
    """The processes that were given it for their temporary files."""
    found = []
    for process in Path("/proc").glob("[0-9]*"):
        try:
            found += [int(process.name)] * (f"TMPDIR={folder}".encode() in (process / "environ").read_bytes())
        except OSError:  # it has ended
            continue
    return found


def wait_until(condition):
    deadline = time.monotonic() + 90
    while not condition() and time.monotonic() < deadline:
        time.sleep(0.1)
    return condition()


@pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")
def test_a_sweeps_workers_end_when_it_is_killed(tmp_path):
    started = f"os.mkdir({str(tmp_path)!r} + f'/started {{os.getpid()}}')"
    (tmp_path / "slow.py").write_text(f"import os, time\n{started}\ntime.sleep(200)\n")
    (tmp_path / "p.toml").write_text(
        'structure = { type = "script", path = "slow.py", units = "N-m" }\n'
        'sweep.grid."structure.damping" = [0.01, 0.02]'
    )
    line = [sys.executable, "-m", "wind2fe", "sweep", "p.toml", "--workers", "2"]
    sweep = subprocess.Popen(line, cwd=tmp_path, env=os.environ | {"TMPDIR": str(tmp_path)})
    try:
        assert wait_until(lambda: len(list(tmp_path.glob("started *"))) == 2)
        assert len(running_in(tmp_path)) >= 5  # itself, two workers and their two jobs
        sweep.kill()
        sweep.wait()
        assert wait_until(lambda: not running_in(tmp_path))
    finally:
        for process in running_in(tmp_path):
            os.kill(process, signal.SIGKILL)
