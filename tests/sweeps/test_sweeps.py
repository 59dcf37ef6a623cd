import csv
import multiprocessing
import shutil

import loky
import pytest
from support import MODELS, ROOT, STICK_UNDER_ASCE, asce, billboard, command, only, solve

import wind2fe as w2
from wind2fe.sweeps.rows import plan_sweep

STARTER = ROOT / "wind2fe" / "cli" / "starters" / "sweep.toml"
SCRIPT = """
import openseespy.opensees as ops
from support import cantilever
from sizes import MASS
cantilever(ops, mass=(MASS, MASS, 0.0))
with open("builds.log", "a") as log:
    log.write("x")
def crash():
    ops.nodeEigenvector(1, 1)
"""
PROJECT = """
structure = { type = "script", path = "pole.py", units = "N-m" }
surface.pole = { type = "members", width = "500 mm" }
wind.w = { method = "asce7-16", speed = "40 m/s", exposure = "C" }
"""


@pytest.fixture
def project(tmp_path):
    for name, text in (("pole.py", SCRIPT), ("sizes.py", "MASS = 300.0"), ("pole.toml", PROJECT)):
        (tmp_path / name).write_text(text)
    return tmp_path / "pole.toml"


def test_the_command_gives_the_figures_of_single_runs(tmp_path):
    assert command("sweep", STARTER, "--workers", 2, cwd=tmp_path).returncode == 0
    with (tmp_path / "vtk_out" / "sweep" / "sweep.csv").open(encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file))
    structure = billboard(
        {"width": "12 m", "height": "4 m", "mass": "120 kg/m^2"},
        {"diameter": "700 mm", "thickness": "16 mm"},
        height="15 m",
    )
    alone = solve(structure, asce("7-22", speed="130 mph")).summary
    assert len(rows) == 9
    assert float(rows[2]["asce.base_shear (kN)"]) == pytest.approx(alone["base_shear"] / 1e3)
    assert (tmp_path / "vtk_out" / "sweep" / "sweep.png").exists()
    assert "9 kept from before" in command("sweep", STARTER, cwd=tmp_path).stdout


def test_winds_share_one_model_and_changed_input_is_never_reused(project):
    def run(*speeds):
        return w2.sweep(project, {"wind.w.speed": speeds}, out=project.parent / "out", workers=1)

    first = run("30 m/s", "40 m/s", "50 m/s")
    assert (project.parent / "builds.log").read_text() == "x"
    assert [row.reused for row in run("40 m/s", "45 m/s")] == [True, False]
    (project.parent / "sizes.py").write_text("MASS = 1200.0")
    (changed,) = run("40 m/s")
    assert f"<td>50 m/s</td><td>{first[2].figures['frequency']:.4g}</td>" in first._repr_html_()
    assert not changed.reused
    assert changed.figures["frequency"] == pytest.approx(first[0].figures["frequency"] / 2)


def test_an_interrupted_sweep_resumes(project):
    def interrupt(task, done):
        if done > 0.4:
            raise KeyboardInterrupt

    options = {"grid": {"structure.damping": ["1 %", "2 %", "3 %", "4 %"]}, "out": project.parent / "out", "workers": 1}
    with pytest.raises(KeyboardInterrupt):
        w2.sweep(project, progress=interrupt, **options)
    assert [row.reused for row in w2.sweep(project, **options)] == [True, True, False, False]


ROWS = [
    {"wind.w.speed": "-1 m/s"},
    {"structure.function": "crash"},
    {"note": "=1+1"},
    {"wind.w.directions": "+z"},
    {"wind.w.speed": "80 m/s"},
]


def assert_only_bad_rows_fail(rows):
    assert "wind.w.speed" in rows[0].error
    assert "ended its process" in rows[1].error
    assert "directions" in rows[3].error
    assert rows[2].figures["w.base_shear"] == pytest.approx(16 * 47.880259 * 0.5 * 16)  # the minimum load, 16 psf
    assert rows[4].figures["w.base_shear"] > 2 * rows[2].figures["w.base_shear"]


def test_a_bad_row_or_a_crash_spares_the_rest(project):
    assert_only_bad_rows_fail(w2.sweep(project, rows=ROWS, out=project.parent / "out", workers=2))
    assert "'=1+1" in (project.parent / "out" / "sweep.csv").read_text(encoding="utf-8-sig")


def test_on_a_dask_cluster_whose_worker_has_two_threads(project):
    def on_cluster(rows):
        from distributed import LocalCluster

        multiprocessing.set_start_method("spawn", force=True)
        with LocalCluster(n_workers=1, threads_per_worker=2, host="127.0.0.1", dashboard_address=None) as cluster:
            return w2.sweep(project, rows=rows, out=project.parent / "dask", scheduler=cluster.scheduler_address)

    with loky.ProcessPoolExecutor(1) as apart:  # Dask leaves threads behind, which would keep later tests from forking
        rows = apart.submit(on_cluster, ROWS).result()
    assert_only_bad_rows_fail(rows)
    assert rows[2].figures == pytest.approx(
        w2.sweep(project, rows=ROWS[2:3], out=project.parent / "local")[0].figures, abs=1e-6
    )


@pytest.mark.parametrize(
    ("name", "count", "figure", "printed", "tolerance"),
    [
        ("billboard_study", 18, "study.gust_loading_factor", 2.832, 0.02),
        ("maysan_design_tables", 81, "rigid.shear_y", 298.2e3, 0.09),
    ],
)
def test_the_shipped_sweeps(tmp_path, name, count, figure, printed, tolerance):
    """The first row against its paper. The standard's parapet adds up to 9 % to the Maysan tables."""
    rows = plan_sweep(MODELS / f"{name}.toml").rows
    (first,) = w2.sweep(shutil.copy(MODELS / f"{name}.toml", tmp_path), rows=rows[:1], out=tmp_path / "out")
    assert len(rows) == count
    assert first.figures[figure] == pytest.approx(printed, rel=tolerance)


def test_drift_and_pole_stress_are_the_worst_of_a_single_run(tmp_path):
    tower = 'structure = { type = "building", plan = ["15 m", "10 m"], storeys = 2, storey_height = "3 m" }\n'
    (tmp_path / "tower.toml").write_text(tower + PROJECT.splitlines()[-1])
    (tmp_path / "sign.toml").write_text((MODELS / "tall_billboard.toml").read_text().partition("# The study's")[0])
    drifting, stressed = (
        (w2.sweep(path, {"modes.count": [12]}, out=tmp_path / path.stem)[0].figures, only(w2.run(path)))
        for path in (tmp_path / "tower.toml", tmp_path / "sign.toml")
    )
    assert drifting[0]["w.drift"] == pytest.approx(drifting[1].drift.ratio)
    face_on = next(one for one in stressed[1].buffeting if one.label == "+y")
    assert stressed[0]["gusty.pole_stress"] == pytest.approx(face_on.quantities["pole_stress"].peak)


def test_a_changed_table_is_never_answered_from_the_rows_kept(tmp_path):
    """The reference is a plain run of the same file."""
    path, grid = tmp_path / "sign.toml", {"wind.asce.speed": ["50 m/s"]}
    for detail in ("groove", "socket"):
        path.write_text(f'{STICK_UNDER_ASCE}[fatigue]\ndetail = "{detail}"\n')
        (row,) = w2.sweep(path, grid, out=tmp_path / "out", workers=1)
        assert not row.reused
        assert row.figures["fatigue.weld_ratio"] == pytest.approx(w2.run(path).fatigue[0].ratio)
    (again,) = w2.sweep(path, grid, out=tmp_path / "out", workers=1)
    assert (again.reused, again.findings, again.verdict) == (True, row.findings, row.verdict)


def test_a_script_that_takes_its_numbers_from_the_environment_is_run_again(tmp_path, monkeypatch):
    """A cantilever's frequency goes with the root of its inertia."""
    (tmp_path / "pole.py").write_text(
        "import os\nimport openseespy.opensees as ops\n"
        "ops.model('basic', '-ndm', 2, '-ndf', 3); ops.geomTransf('Linear', 1)\n"
        "ops.node(1, 0., 0.); ops.node(2, 0., 9., '-mass', 500., 0., 0.); ops.fix(1, 1, 1, 1)\n"
        "ops.element('elasticBeamColumn', 1, 1, 2, 0.01, 2e11, float(os.environ['POLE_INERTIA']), 1)\n"
    )
    path = tmp_path / "pole.toml"
    path.write_text(
        '[structure]\ntype = "script"\npath = "pole.py"\nunits = "N-m"\n'
        '[surface.pole]\ntype = "members"\nwidth = "0.3 m"\n'
        '[wind.w]\nmethod = "asce7-22"\nspeed = "45 m/s"\nexposure = "C"\n'
    )
    rows = []
    for inertia in ("1e-4", "4e-4", "4e-4"):
        monkeypatch.setenv("POLE_INERTIA", inertia)
        rows += w2.sweep(path, {"wind.w.speed": ["45 m/s"]}, out=tmp_path / "out", workers=1)
    assert [row.reused for row in rows] == [False, False, True]
    assert rows[1].figures["frequency"] == pytest.approx(2 * rows[0].figures["frequency"])
