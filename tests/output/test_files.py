import csv
import functools
import json
import runpy
from html.parser import HTMLParser

import matplotlib
import numpy as np
import pytest
from support import MODELS, asce, billboard, building, case, only, read_series, read_vtu, run_model, static_analysis

import wind2fe as w2

NASTY = '=../<b onload="x">&\'"$a_{$|\\'


@functools.cache
def nasty_result():
    storm = w2.TimeHistory(name="../../up", speed="30 m/s", terrain="open", duration="15 s")
    return w2.analyze(
        billboard(), asce(name=NASTY), storm, title=NASTY + "</title><script>alert(1)</script> بغداد", units="US"
    )


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    return nasty_result().write(tmp_path_factory.mktemp("root") / "a" / "b" / "out")


def table(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def test_vtks_own_reader_reads_the_right_values(written):
    result = nasty_result()
    assert all(np.isfinite(values).all() for path in written.rglob("*.vtu") for values in read_vtu(path).values())
    (folder,) = written.glob("wind-b_*")
    for grid, solved in zip(read_series(folder / "cases.pvd"), result.winds[NASTY].cases, strict=True):
        nodes, response = grid["node_tag"] > 0, solved.response
        assert grid["points"][nodes] == pytest.approx(result.model.xyz)
        assert np.c_[grid["displacement"], grid["rotation"]][nodes] == pytest.approx(response.displacements, abs=1e-8)
        assert grid["wind_force"].sum(axis=0) == pytest.approx(-grid["reaction_force"].sum(axis=0), abs=0.1)
        assert np.abs(grid["Mz"]).max() == pytest.approx(np.abs(response.member_forces[..., 5]).max(), abs=1)
        assert grid["stress"].max() == pytest.approx(response.stresses[..., 0].max())
    assert len(read_series(written / "modes.pvd")) == len(result.modes)
    frames = read_series(written / "wind-up" / "animation_+y.pvd")
    top = result.winds["../../up"].buffeting[0].records[0].top
    assert [frame["displacement"][14, 1] for frame in frames] == pytest.approx(top[:100:2])


def test_members_bend_and_the_panel_carries_its_pressure(written):
    solved = case(nasty_result().winds[NASTY], "A +y")
    grid = read_series(next(written.glob("wind-b_*")) / "cases.pvd")[0]
    assert grid["pressure"].max() == pytest.approx(solved.applied["panel"][1] / 31.5)
    z, sway = grid["points"][15:22, 2], grid["displacement"][15:22, 1]  # within the lowest element
    force, moment = solved.figures["base_shear"], solved.figures["overturning_moment"]
    pole = solved.load.patches["pole"]
    per_length = solved.load.forces["pole"][0, 1] / np.linalg.norm(pole.edges[0, 0])  # uniform below 15 ft
    bending = moment * z**2 / 2 - force * z**3 / 6 + per_length * z**4 / 24
    assert sway == pytest.approx(bending / (200e9 * np.pi * (1.016**4 - 0.9716**4) / 64))


def test_names_stay_text_and_inside_the_folder(written):
    class Page(HTMLParser):
        def handle_starttag(self, tag, attributes):
            tags.add(tag)
            links.extend(value for key, value in attributes if key in ("src", "href"))

        def handle_data(self, data):
            texts.append(data)

    tags, links, texts = set(), [], []
    Page().feed((written / "report.html").read_text(encoding="utf-8"))
    assert not tags & {"script", "b", "link"}
    assert nasty_result().title in texts
    assert all(link.startswith(("#", "data:")) for link in links)
    assert all(
        step.meaning[1:] in {text[1:] for text in texts}
        for wind in nasty_result().winds.values()
        for step in wind.steps
    )
    assert "<script>" not in nasty_result()._repr_html_()
    assert "<table>" in nasty_result()._repr_html_()
    assert table(written / "comparison.csv")[0]["wind"] == "'" + NASTY
    assert all(written in path.parents for path in written.parents[2].rglob("*") if path.is_file())


def test_comparison_gives_levels_and_factored_values(tmp_path):
    old, new = table(
        w2.analyze(billboard(), asce(gust_factor=0.85), asce("7-10", gust_factor=0.85)).write(tmp_path)
        / "comparison.csv"
    )
    assert (old["level"], new["level"], new["averaging"]) == ("service", "strength", "3 s")
    assert [float(new[key]) for key in ("shear ratio", "factored shear ratio")] == pytest.approx([1, 1 / 1.6])


def test_a_run_replaces_only_its_own_files(tmp_path):
    style = dict(matplotlib.rcParams)
    w2.analyze(billboard(), asce(name="first"), asce(name="second", directions="+y")).write(tmp_path)
    (tmp_path / "wind-first" / "notes.txt").write_text("mine")
    result = w2.analyze(billboard(), asce(name="first", directions="+y"))
    result.write(tmp_path)
    assert len(list((tmp_path / "wind-first" / "cases").iterdir())) == len(result.cases)
    assert not (tmp_path / "wind-second").exists()
    assert (tmp_path / "wind-first" / "notes.txt").read_text() == "mine"
    assert dict(matplotlib.rcParams) == style

    def content():
        return {path: path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()}

    (tmp_path / "comparison.csv").write_text("mine")
    (tmp_path / "wind-third").write_text("a file where a folder must go")
    before = content()
    for winds, words in (
        ([asce(), asce(name="b")], "did not write: comparison.csv"),
        ([asce(name="third")], "cannot write"),
    ):
        with pytest.raises(w2.InputError, match=words):
            w2.analyze(billboard(), winds).write(tmp_path)
        assert content() == before


def test_buildings_get_floors_facades_and_storey_tables(tmp_path):
    result = w2.analyze(building(), asce(directions="+y"))
    folder = result.write(tmp_path) / "wind-asce7-05"
    grid, solved = read_series(folder / "cases.pvd")[0], result.cases[0]
    assert (grid["part"] == 3).sum() == 4
    assert grid["pressure"].min() < 0 < grid["pressure"].max()
    assert [float(row["shear (kN)"]) for row in table(folder / "storeys.csv")[:5]] == pytest.approx(
        solved.storeys.shear / 1e3
    )
    first, envelope = table(folder / "envelope_strength_members.csv")[0], only(result).envelopes["strength"]
    assert float(first["N min (kN)"]) == pytest.approx(envelope.member_forces.low[0, 0, 0] / 1e3)
    assert first["N min by"] == envelope.names[envelope.member_forces.low_by[0, 0, 0]]
    assert json.loads((tmp_path / "results.json").read_text())["winds"]["asce7-05"]["drift"]["passed"]


@pytest.mark.parametrize("name", ["lattice_tower", "wall_building"])
def test_exported_loads_give_our_displacements_in_plain_opensees(ops, tmp_path, name):
    result = run_model(name)
    folder, solved, model = result.write(tmp_path) / "wind-asce", result.winds["asce"].cases[-9], result.model

    def from_python():
        runpy.run_path(folder / "loads.py")["apply"](solved.name, 100)

    def from_rows(rows):
        ops.timeSeries("Constant", 100)
        ops.pattern("Plain", 100, 100)
        for node, *load in rows:
            ops.load(int(node), *map(float, load))

    tcl = (folder / "loads.tcl").read_text().partition(f"windCases({solved.name})}} {{\n")[2].partition("}")[0]
    rows = [list(row.values())[1:] for row in table(folder / "loads.csv") if row["case"] == solved.name]
    for apply in (
        from_python,
        lambda: from_rows(rows),
        lambda: from_rows(line.split()[1:] for line in tcl.splitlines()),
    ):
        runpy.run_path(MODELS / f"{name}.py").get("build", lambda: None)()
        for pattern in ops.getPatterns():  # the tower's dead load
            ops.remove("loadPattern", pattern)
        apply()
        static_analysis(ops, system="SparseGeneral")
        theirs = np.array([ops.nodeDisp(tag)[:3] for tag in model.tags.tolist()]) * model.units.length
        assert solved.response.displacements[:, :3] == pytest.approx(theirs, abs=1e-10)
    assert all("displacement" in read_vtu(path) for path in folder.rglob("*.vtu"))


def test_the_tcl_file_runs_in_tcl(written):
    tkinter = pytest.importorskip("tkinter", reason="this Python has no Tcl interpreter")
    tcl, loads = tkinter.Tcl(), []
    tcl.eval("proc timeSeries args {}; proc pattern {kind tag series body} {uplevel 1 $body}")
    tcl.createcommand("load", lambda *values: loads.append([float(value) for value in values]))
    tcl.eval((next(written.glob("wind-b_*")) / "loads.tcl").read_text() + "applyWind {B +y, edge +x} 100")
    assert np.array(loads)[:, 1:] == pytest.approx(case(nasty_result().winds[NASTY], "B +y, edge +x").load.nodal)


def test_an_exported_history_gives_the_same_loads(ops, written):
    history = nasty_result().winds["../../up"].buffeting[0].records[0].history
    billboard().build()
    assert runpy.run_path(str(written / "wind-up" / "history_plus_y.py"))["apply"](100) == history.factors.shape[1] - 1
    ops.setTime(400 * history.time_step - 1)
    static_analysis(ops)
    ops.reactions()
    assert -ops.nodeReaction(1, 2) == pytest.approx(history.factors[:, 400] @ history.loads[:, :, 1].sum(axis=1))
