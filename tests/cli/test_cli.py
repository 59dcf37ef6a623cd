import json
import os
import select
import signal
import subprocess
import sys
import time

import pytest
from support import MODELS, STICK, command

import wind2fe as w2


def test_run_writes_the_contract(tmp_path):
    done = command("run", MODELS / "baghdad_billboard.toml", "--units", "us", "--verbose", cwd=tmp_path)
    assert (done.returncode, done.stderr) == (0, "")
    assert "Shear (kip)" in done.stdout
    assert "truss.tube.diameter 27.5591 in" in done.stdout
    results = json.loads((tmp_path / "vtk_out" / "baghdad_billboard" / "results.json").read_text())
    wind = results["winds"]["asce"]
    assert results["format"] == 1
    assert {"frequency", "period", "mass_ratio"} == results["modes"][0].keys()
    assert {"symbol", "value", "unit", "clause"} <= wind["steps"][0].keys()
    assert all(step["clause"] for step in wind["steps"])
    figures = {"base_shear", "overturning_moment", "torsion", "top_displacement", "max_displacement", "gust_factor"}
    assert figures == wind["summary"].keys()
    assert {"A", "B", "C", "in-plane", "minimum"} == {case["kind"] for case in wind["cases"]}
    for case in wind["cases"]:
        assert case["applied"].keys() == {"panel", "pole", "truss"}
        for part in ("force", "moment"):
            total = [-sum(load[part][axis] for load in case["applied"].values()) for axis in range(3)]
            assert case["reaction"][part] == pytest.approx(total, abs=1e-6 * max(map(abs, total)))
    assert all(warning in done.stdout for warning in results["warnings"])


def test_bad_input_and_a_failed_analysis_leave_the_output_alone(tmp_path):
    (tmp_path / "out").mkdir()
    (tmp_path / "out" / "results.json").write_text("earlier")
    wind = '[wind.a]\nmethod = "asce7-05"\nspeed = "40 m/s"\nexposure = "C"\n'
    buckling = STICK.replace("115 kg", "90000 kg") + "p_delta = true\n" + wind
    for text, status, words in (
        (STICK.replace("26.5", "-26.5") + wind, 2, "structure.height"),
        (STICK, 2, "wind: is missing"),
        (buckling, 1, "buckles"),
    ):
        (tmp_path / "bad.toml").write_text(text)
        done = command("run", "bad.toml", "--out", "out", cwd=tmp_path)
        assert done.returncode == status
        assert words in done.stderr
        assert len(done.stderr.splitlines()) == 1
    assert [path.read_text() for path in (tmp_path / "out").iterdir()] == ["earlier"]


@pytest.mark.parametrize(("target", "status", "verdict"), [("1 Hz", 0, "PASS"), ("1.1 Hz", 3, "FAIL")])
def test_modes_against_a_target(tmp_path, target, status, verdict):
    (tmp_path / "sign.toml").write_text(STICK)
    done = command("modes", "sign.toml", "--target", target, cwd=tmp_path)
    assert done.returncode == status
    for words in (verdict, "0.9489", "y: rigid", "pole 14.42 t", "5.949"):  # vcrit = 1.016 m × 1.054 Hz / 0.18
        assert words in done.stdout


def test_modes_of_a_building_show_the_rules_of_thumb():
    shown = command("modes", MODELS / "maysan_tower.toml").stdout
    for words in ("y: flexible", "0.3181", "calls it rigid", "superimposed dead"):  # 43.5 / (236.2 ft)^0.9
        assert words in shown


@pytest.mark.parametrize("kind", ["building", "script"])
def test_starters_run_and_are_not_overwritten(tmp_path, kind):
    assert command("new", kind, cwd=tmp_path).returncode == 0
    assert command("run", f"{kind}.toml", cwd=tmp_path).returncode == 0
    assert command("new", kind, cwd=tmp_path).returncode == 2


def test_the_version():
    assert command("--version").stdout == f"wind2fe {w2.__version__}\n"


def test_run_opens_the_report_quotes_its_paths_and_prints_text_as_text(tmp_path, monkeypatch):
    monkeypatch.setenv("BROWSER", "echo opened %s")
    wind = '[wind."a\\u001b[2J"]\nmethod = "asce7-05"\nspeed = "40 m/s"\nexposure = "C"\ndirections = "+y"\n'
    (tmp_path / "my sign.toml").write_text(STICK + wind + '[sweep.grid]\n"structure.height" = ["20 m"]')
    shown = command("run", "my sign.toml", "--open", "--verbose", cwd=tmp_path).stdout
    assert "\x1b" not in shown + command("run", "my sign.toml", cwd=tmp_path).stdout
    assert shown.index("Shear (kN)") < shown.index("Mass x") < shown.index("Defaults used")
    report = (tmp_path / "vtk_out" / "my sign" / "report.html").as_uri()
    for words in ("--script='vtk_out/my sign/view.py'", "wind2fe sweep 'my sign.toml'", f"opened {report}"):
        assert words in shown


def test_help_imports_nothing_heavy():
    done = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "wind2fe", "--help"], capture_output=True, text=True, check=True
    )
    imported = {line.split("|")[-1].strip() for line in done.stderr.splitlines()}
    assert "typer" in imported
    assert not imported & {"numpy", "scipy", "pint", "pydantic", "matplotlib", "openseespy"}


@pytest.mark.skipif(sys.platform != "linux", reason="needs POSIX signals")
def test_a_long_run_can_be_interrupted(tmp_path):
    project = tmp_path / "storm.toml"
    wind = '[wind.storm]\nmethod = "time-history"\nspeed = "30 m/s"\nterrain = "open"\nduration = "1 h"\nrecords = 9\n'
    project.write_text(STICK + wind)
    (scratch := tmp_path / "scratch").mkdir()
    watched, held = os.pipe()  # it closes when the last process of the run has ended
    with subprocess.Popen(
        [sys.executable, "-m", "wind2fe", "run", project.name],
        cwd=tmp_path,
        env=os.environ | {"TMPDIR": str(scratch)},
        stderr=subprocess.PIPE,
        pass_fds=[held],
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # a background job starts with it ignored
    ) as run:
        os.close(held)
        while run.poll() is None and not any(scratch.glob("wind2fe-*")):  # until the analysis starts
            time.sleep(0.05)
        time.sleep(3)
        run.send_signal(signal.SIGINT)
        said = run.communicate(timeout=60)[1]
    assert (run.returncode, b"Traceback" in said) == (130, False)
    assert select.select([watched], [], [], 10)[0]
    os.close(watched)
    assert sorted(tmp_path.rglob("*")) == [scratch, project]
