"""Every file is read back and held to the result. The units are typed here, from their definitions."""

import csv
import json
import re
import runpy
import shutil
import subprocess
from dataclasses import dataclass
from html import unescape
from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from support import asce, billboard, building, read_series, read_vtu, space_frame

import wind2fe as w2
from wind2fe.schema.units import Display

KIP, FT = 4448.2216152605, 0.3048
UNITS = {
    "m": 1, "mm": 1e-3, "m^2": 1, "m/s": 1, "m/s^2": 1, "kN": 1e3, "kN*m": 1e3, "kN/m": 1e3, "kN*m/rad": 1e3,
    "kPa": 1e3, "MPa": 1e6, "t": 1e3, "kg/m^2": 1, "kg/m^3": 1, "N": 1, "N*m": 1,
    "ft": FT, "in": FT / 12, "ft^2": FT**2, "mph": 5280 * FT / 3600, "ft/s^2": FT, "kip": KIP, "kip*ft": KIP * FT,
    "kip*in": KIP * FT / 12, "kip/in": KIP * 12 / FT, "kip*ft/rad": KIP * FT, "psf": KIP / 1e3 / FT**2,
    "ksi": KIP * 144 / FT**2, "lb/ft^2": 0.45359237 / FT**2, "lb/ft^3": 0.45359237 / FT**3,
}  # fmt: skip
FORCES, REACTIONS = ("N", "Vy", "Vz", "T", "My", "Mz"), ("Fx", "Fy", "Fz", "Mx", "My", "Mz")
FIGURES = "base_shear", "overturning_moment", "torsion", "top_displacement"


def size_of(unit):
    return UNITS[unit.replace("·", "*").replace("²", "^2").replace("³", "^3")]


def columns(path):
    """By heading without its unit: texts, or numbers in SI units."""
    with path.open(encoding="utf-8-sig", newline="") as file:
        found = {}
        for heading, *cells in zip(*csv.reader(file), strict=True):
            name, unit = re.fullmatch(r"(.*?)(?: \((.*)\))?", heading).groups()
            found[name] = np.array(cells, dtype=float) * size_of(unit) if unit else cells
    return found


def close(values, digits=6):
    values = np.ravel(values)
    return approx(values, rel=10.0**-digits, abs=10.0**-digits * np.abs(values).max() + 1e-12)


@dataclass
class Run:
    result: object
    folder: Path

    def winds(self):
        return [(wind, self.folder / f"wind-{name}") for name, wind in self.result.winds.items()]


@pytest.fixture(scope="module", params=["SI", "US"])
def run(request, tmp_path_factory):
    """Between them, a billboard in SI and a building in US units write every kind of file."""
    gusts = {"speed": "30 m/s", "terrain": "suburban", "directions": "+y"}
    winds = asce(name="code", directions=["+y", "-x"]), w2.Spectral(name="gusts", load_factor=1.4, **gusts)
    structure = billboard({"offset": "2 m"}) if request.param == "SI" else building(storeys=3, plan=["10 m", "5 m"])
    result = w2.analyze(structure, winds, units=request.param)
    return Run(result, result.write(tmp_path_factory.mktemp("out")))


@pytest.mark.parametrize("system", ["SI", "US"])
def test_each_displayed_unit_has_its_size(system):
    display = Display(system)
    for kind in ("m", "mm", "m^2", "m/s", "m/s^2", "N", "N*m", "N/m", "N*m/rad", "Pa", "MPa", "kg/m^2", "kg/m^3"):
        assert display.scale(kind) * size_of(display.unit(kind)) == approx(1)
    assert display.text(4535.9237, "kg") == {"SI": "4.536 t", "US": "10 kip"}[system]


def test_cases_and_reactions(run):
    model = run.result.model
    for wind, folder in run.winds():
        cases, reactions = columns(folder / "cases.csv"), columns(folder / "reactions.csv")
        assert cases["case"] == [case.name for case in wind.cases]
        base = np.array([case.reaction for case in wind.cases])
        assert cases["base_shear"] == close(np.hypot(base[:, 0], base[:, 1]))
        assert cases["overturning_moment"] == close(np.hypot(base[:, 3], base[:, 4]))
        assert cases["torsion"] == close(np.abs(base[:, 5]))
        assert cases["top_displacement"] == close([np.linalg.norm(case.top_motion) for case in wind.cases])
        moved = [np.linalg.norm(case.response.displacements[:, :3], axis=1).max() for case in wind.cases]
        assert cases["max_displacement"] == close(moved)
        if wind.name == "code":  # a spectral case has inertia as well
            assert cases["roof_uplift"] == approx(-base[:, 2], rel=1e-6, abs=1e-3)
        labels = [(case.name, str(tag)) for case in wind.cases for tag in model.tags[model.supports]]
        assert list(zip(reactions["case"], reactions["node"], strict=True)) == labels
        for index, name in enumerate(REACTIONS):
            assert reactions[name] == close([case.response.reactions[:, index] for case in wind.cases])


def test_the_wind_envelope_is_the_extremes_of_the_cases_and_names_them(run):
    wind, folder = run.winds()[0]
    names = [case.name for case in wind.cases]
    parts = {
        "members": ("member_forces", FORCES),
        "reactions": ("reactions", REACTIONS),
        "displacements": ("displacements", ("ux", "uy", "uz")),
    }
    for file, (part, headings) in parts.items():
        table = columns(folder / f"envelope_wind_{file}.csv")
        for index, heading in enumerate(headings):
            values = np.array([getattr(case.response, part)[..., index].ravel() for case in wind.cases])
            for side, extremes in (("max", values.max(axis=0)), ("min", values.min(axis=0))):
                assert table[f"{heading} {side}"] == close(extremes)
                named = [values[names.index(name), row] for row, name in enumerate(table[f"{heading} {side} by"])]
                assert named == close(extremes)


def test_the_combinations_envelopes(run):
    model = run.result.model
    for wind, folder in run.winds():
        assert set(wind.envelopes) >= {"wind", "service"}
        for kind, envelope in wind.envelopes.items():
            table, grid = columns(folder / f"envelope_{kind}_members.csv"), read_vtu(folder / f"envelope_{kind}.vtu")
            assert (table["element"][::2], table["end"][:2]) == (list(map(str, model.lines.tags)), ["i", "j"])
            for side, part, pick in (("max", "high", np.max), ("min", "low", np.min)):
                values, in_spans = getattr(envelope.member_forces, part), getattr(envelope.span_forces, part)
                for index, name in enumerate(FORCES):
                    assert table[f"{name} {side}"] == close(values[..., index])
                    drawn = [pick(grid[f"{name}_{side}"][grid["element_tag"] == tag]) for tag in model.lines.tags]
                    assert drawn == approx(pick(in_spans[..., index], axis=1), abs=0.1, rel=1e-6)
                    if name in ("My", "Mz"):
                        assert table[f"{name} in span {side}"] == close(in_spans[..., index])
            nodes = grid["node_tag"] > 0
            assert grid["displacement_max"][nodes].ravel() == close(envelope.displacements.high[:, :3])
            assert grid["displacement_min"][nodes].ravel() == close(envelope.displacements.low[:, :3])
            if envelope.stresses:
                assert table["stress max"] == close(envelope.stresses.high[..., 0])
                assert table["torsional stress max"] == close(envelope.stresses.high[..., 1])
                assert grid["stress_max"].max() == approx(envelope.stresses.high[..., 0].max())


def test_storeys(run):
    for wind, folder in run.winds():
        assert (folder / "storeys.csv").exists() == bool(wind.cases[0].storeys)
        table = columns(folder / "storeys.csv") if wind.cases[0].storeys else {}
        for name in set(table) - {"case", "floor"}:
            assert np.array(table[name], dtype=float) == close([getattr(case.storeys, name) for case in wind.cases])


def test_statistics(run):
    wind, folder = run.winds()[1]
    table, buffeting = columns(folder / "statistics_+y.csv"), wind.buffeting[0]
    for index, name in enumerate(FORCES):
        for figure in ("mean", "background", "resonant", "rms", "peak"):
            assert table[f"{name} {figure}"] == close(buffeting.response(figure).member_forces[..., index])
        for factor, peak, mean in zip(*(table[f"{name} {one}"] for one in ("GLF", "peak", "mean")), strict=True):
            assert not factor or float(factor) == approx(peak / mean, rel=1e-3)


def test_comparison(run):
    table, winds = columns(run.folder / "comparison.csv"), run.result.winds.values()
    assert table["pressure"] == close([wind.pressure for wind in winds])
    for name in FIGURES:
        assert table[name] == close([max(case.figures[name] for case in wind.cases) for wind in winds])
    for name in ("pressure", *FIGURES[:3]):
        assert table[f"factored {name}"] == close(table[name] * [1.6, 1.4], 5)
    ratio = table["base_shear"][1] / table["base_shear"][0]
    assert [float(table[name][1]) for name in ("shear ratio", "factored shear ratio")] == close(
        [ratio, ratio * 1.4 / 1.6], 5
    )


def test_json_is_in_si_whatever_is_shown(run):
    content, modes = json.loads((run.folder / "results.json").read_text(encoding="utf-8")), run.result.modes
    for index, mode in enumerate(content["modes"]):
        assert (mode["frequency"], mode["period"]) == approx((modes.frequencies[index], modes.periods[index]))
        assert mode["mass_ratio"] == {name: ratios[index] for name, ratios in modes.mass_ratios.items()}
    for axis, direction in content["frequency_check"]["directions"].items():
        assert direction["mode"] == 1 + np.argmax(modes.mass_ratios[axis])
    for name, wind in run.result.winds.items():
        written = content["winds"][name]
        assert [written[key] for key in ("summary", "pressure", "acceleration")] == [
            wind.summary, wind.pressure, wind.acceleration
        ]  # fmt: skip
        assert [(one["symbol"], one["value"]) for one in written["steps"]] == [(s.symbol, s.value) for s in wind.steps]
        for entry, case in zip(written["cases"], wind.cases, strict=True):
            assert entry["reaction"]["force"] + entry["reaction"]["moment"] == case.reaction.tolist()
            assert {key: six["force"] + six["moment"] for key, six in entry["applied"].items()} == {
                key: six.tolist() for key, six in case.applied.items()
            }
            assert (entry["top_motion"], entry["direction"]) == (case.top_motion.tolist(), case.load.direction.tolist())
    (entry,), (buffeting,) = content["winds"]["gusts"]["buffeting"], run.result.winds["gusts"].buffeting
    assert entry["acceleration"] == {"rms": buffeting.rms_acceleration, "peak": buffeting.peak_acceleration}
    shear = entry["base_shear"]
    assert shear["peak"] == approx(shear["mean"] + shear["peak_factor"] * shear["rms"])
    assert shear["peak"] == approx(run.result.winds["gusts"].summary["base_shear"])
    assert shear["rms"] == approx(np.hypot(shear["background"], shear["resonant"]))


def test_each_case_in_vtk(run):
    model = run.result.model
    for wind, folder in run.winds():
        for grid, case in zip(read_series(folder / "cases.pvd"), wind.cases, strict=True):
            nodes, response = grid["node_tag"] > 0, case.response
            assert np.c_[grid["wind_force"], grid["wind_moment"]][nodes].ravel() == close(case.load.nodal)
            reactions = np.c_[grid["reaction_force"], grid["reaction_moment"]][model.supports]
            assert reactions.ravel() == close(response.reactions)
            assert grid["displacement"][nodes].ravel() == close(response.displacements[:, :3])
            largest = np.abs(response.member_forces).max(axis=(0, 1))
            assert [np.abs(grid[name]).max() for name in FORCES] == close(largest)


def test_each_mode_in_vtk(run):
    for grid, shape in zip(read_series(run.folder / "modes.pvd"), run.result.modes.shapes, strict=True):
        drawn = np.c_[grid["displacement"], grid["rotation"]][grid["node_tag"] > 0]
        assert (drawn / np.abs(drawn).max()).ravel() == close(shape / np.abs(shape).max())


def test_the_report_gives_each_step_and_case(run):
    page = (run.folder / "report.html").read_text(encoding="utf-8")
    rows = [
        [unescape(cell).strip(" †\n") for cell in re.findall(r"<t[dh][^>]*>(.*?)</t[dh]>", row, re.DOTALL)]
        for row in re.findall(r"<tr.*?</tr>", page, re.DOTALL)
    ]
    display = Display(run.result.units)
    for wind in run.result.winds.values():
        for step in wind.steps:
            assert any({display.number(step.value, step.kind), step.clause} <= set(row) for row in rows), step
        for case in wind.cases:
            shown = (("base_shear", "N"), ("overturning_moment", "N*m"), ("top_displacement", "mm"))
            cells = {display.number(case.figures[name], kind) for name, kind in shown}
            assert any(case.name in row[0].split("; ") and cells <= set(row) for row in rows), case


@pytest.mark.parametrize(("units", "force", "length"), [("kip-in", KIP, FT / 12), ("kN-m", 1e3, 1.0)])
def test_exported_loads_are_in_the_models_units_and_take_their_factor(ops, tmp_path, units, force, length):
    space_frame(ops, force, length, plans=((1, 1),))
    sign = w2.Attachment(area="2 m^2", at=["1 m", "1 m", "5 m"])
    result = w2.analyze(w2.attach(units), sign, asce(name="w", directions="+y"))
    case, folder = result.cases[0], result.write(tmp_path) / "wind-w"
    rows = np.flatnonzero(case.load.nodal.any(axis=1))
    tags, expected = result.model.tags[rows].tolist(), case.load.nodal[rows]
    assert expected[:, 3:].any()
    in_units = expected / np.repeat([force, force * length], 3)

    table = columns(folder / "loads.csv")
    assert table["node"][: len(rows)] == list(map(str, tags))
    assert np.transpose([table[name][: len(rows)] for name in REACTIONS]).ravel() == close(expected)
    runpy.run_path(str(folder / "loads.py"))["apply"](case.name, 50, factor=1.5)
    case.apply(51, factor=1.5)
    for pattern in (50, 51):
        assert (ops.getNodeLoadTags(pattern), ops.getNodeLoadData(pattern)) == (tags, close(1.5 * in_units))
    if shutil.which("tclsh"):
        commands = "proc timeSeries args {puts [lindex $args end]}; proc load args {puts [lrange $args 1 end]}\n"
        commands += f"proc pattern {{a b c body}} {{eval $body}}; source loads.tcl; applyWind {{{case.name}}} 7 1.5\n"
        done = subprocess.run(["tclsh"], input=commands, capture_output=True, text=True, check=True, cwd=folder)
        assert list(map(float, done.stdout.split())) == close([1.5, *in_units.ravel()])
