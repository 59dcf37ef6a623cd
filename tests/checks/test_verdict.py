"""The verdict says what passed, and names all that this structure has and no check covers."""

import json
import math
import re

import pytest
from steelwork import MODULUS, Steelwork, tube
from support import (
    MODELS,
    STICK_UNDER_ASCE,
    asce,
    billboard,
    building,
    codes_of,
    command,
    only,
    plane,
    run_model,
    warned,
)

import wind2fe as w2
from wind2fe.checks.check import Check, Scope
from wind2fe.checks.coverage import Gap, find_gaps

RODS = {"count": 4, "diameter": "12 mm", "circle": "300 mm", "tensile_strength": "400 MPa"}
WIND = w2.Asce7("7-16", speed="45 m/s", exposure="C")


def named(result, name):
    return next(check for check in result.checks if check.name == name)


def gaps(result):
    return {gap.title: sorted(gap.scope.parts) for gap in result.verdict.gaps}


def value_of(check, symbol):
    return next(step.value for step in check.steps if step.symbol == symbol)


def test_a_gap_is_what_is_needed_less_what_was_checked():
    needs = [Gap("members", Scope.of("strength", [1, 2, 3, 4])), Gap("sway", Scope("sway")), Gap("soil", Scope("soil"))]
    checks = [
        Check("posts", 0.5, covers=(Scope.of("strength", [1, 2]),)),
        Check("rails", 0.5, covers=(Scope.of("strength", [3]),)),
        Check.left_out("rails", "no balance under another wind", covers=(Scope.of("strength", [3]),)),
        Check("deflection", 2.0, covers=(Scope("sway"),)),
        Check.left_out("flutter", "it has no formula"),
    ]
    found = [(gap.title, sorted(gap.scope.parts)) for gap in find_gaps(needs, checks)]
    assert found == [("members", [3, 4]), ("soil", []), ("flutter", [])]


def test_only_a_structure_whose_strength_was_checked_plainly_passes():
    sign, office = w2.analyze(billboard(height="12 m"), asce()), w2.analyze(building(), asce())
    assert str(sign.verdict).startswith("Passes: strength, deflection, stability")
    assert str(office.verdict).startswith("Drift and stability pass. Strength is not checked.")
    assert named(office, "stability").ratio > named(office, "drift").ratio
    assert office.verdict.largest.name == "drift"  # a stability ratio of 0.72 only says that there is no P-Delta
    assert "ACI" in named(office, "stability").clause
    assert "ACI" not in named(sign, "stability").clause


def test_nothing_is_listed_that_the_structure_lacks():
    sign, office = w2.analyze(billboard(height="12 m"), asce()), w2.analyze(building(), asce())
    assert not re.search("concrete|cladding|shells|links|plane|steps|across", sign.not_checked)
    assert not re.search("weld|anchors|base plates|fatigue|sign|across|comfort", office.not_checked)


def test_members_without_sections_links_and_steps_are_named(ops):
    steel = Steelwork(ops)
    steel.pole("foot", 0, 4, (0.3, 0.01), parts=4)
    steel.member("head", (0, 0, 4), (0, 0, 8), (0.2, 0.008), 4)
    arm = steel.member("", (0, 0, 8), (2, 0, 8), (0.1, 0.005), 2)
    steel.fix(3, 0, 0)
    ops.element("twoNodeLink", 50, steel.node(3, 0, 0), steel.node(0, 0, 4), "-mat", 1, "-dir", 1)
    result = w2.analyze(steel.attach(), w2.Members(elements="1-10", width="300 mm"), WIND)
    found = gaps(result)
    assert (found["members with no section"], found["links"]) == (arm, [50])
    assert found["steps and splices"] == [steel.node(0, 0, 4)]
    assert result.passed
    assert "Passes" not in str(result.verdict)
    assert "the strength of foot and head pass. Not checked: members with no section; links" in str(result.verdict)


def test_anchors_are_checked_at_feet_that_braces_share(ops):
    steel = Steelwork(ops)
    size = (0.168, 0.006)
    steel.member("frame", (0, 0, 6), (9, 0, 6), size, 6)
    for x in (0, 3, 9):
        steel.member("frame", (x, 0, 0), (x, 0, 6), size, 4)
        steel.fix(x, 0, 0, held=(1, 1, 1, 1, 0, 1))
        steel.fix(x, 0, 6, held=(0, 1, 0, 0, 0, 0))
    for foot, head in ((0, 3), (3, 0)):
        steel.member("frame", (foot, 0, 0), (head, 0, 6), size, is_truss=True)
    fitting = w2.Attachment(area="65 m2", node=steel.node(0, 0, 6))
    result = w2.analyze(steel.attach(anchors=RODS), fitting, asce("7-16", speed="45 m/s", directions=["+x", "-x"]))
    uplift = -only(result).envelopes["strength"].reactions.low[:, 2].min()
    in_tension_alone = uplift / (4 * 0.75 * 0.75 * 400e6 * math.pi * 0.012**2 / 4)  # AISC 360 J3.6
    assert 1 < in_tension_alone <= named(result, "anchors").ratio < 1.3 * in_tension_alone  # the rest is shear
    assert gaps(result)["the anchors of other supports"] == sorted(steel.node(x, 0, 6) for x in (0, 3, 9))


def test_a_plane_frame_does_not_plainly_pass(ops):
    """Out of its plane each column is a cantilever, whose Euler load of 138 kN is below 1.4D."""
    area, inertia = tube(0.168, 0.006)
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    ops.geomTransf("Linear", 1)
    for tag, place in enumerate([(0.0, 0.0), (0.0, 6.0), (4.0, 6.0), (4.0, 0.0)], start=1):
        ops.node(tag, *place)
    for tag in (1, 2, 3):
        ops.element("elasticBeamColumn", tag, tag, tag + 1, area, MODULUS, inertia, 1)
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    for foot, head in ((1, 2), (4, 3)):
        ops.fix(foot, 1, 1, 1)
        ops.mass(head, 11e3, 0, 0)
        ops.load(head, 0, -110e3, 0)
    section = {"name": "frame", "elements": "1-3", "shape": "tube", "diameter": "168 mm", "thickness": "6 mm"}
    model = w2.attach("N-m", damping=0.02, gravity={"dead": [1]}, sections=[section])
    verdict = str(w2.analyze(model, w2.Attachment(area="2 m2", node=2), WIND).verdict)
    assert "Not checked: buckling of the model out of its plane" in verdict
    assert "Passes" not in verdict


def test_a_stack_that_vortices_would_crack_is_told_of_fatigue(ops):
    steel = Steelwork(ops)
    steel.pole("stack", 0, 30, (1.0, 0.008), parts=20)
    model, shaft = steel.attach(damping="0.32 %"), w2.Members(width="1 m")
    winds = w2.Vortex(speed="26 m/s", terrain="II"), w2.En1991(speed="26 m/s", terrain="II")
    result = w2.analyze(model, shaft, *winds)
    moment = result.winds["vortex"].summary["overturning_moment"]
    stress_range = 2 * moment * 0.5 / tube(1.0, 0.008)[1]
    assert stress_range == pytest.approx(288e6, rel=0.02)
    assert value_of(result.check.onsets[0], "Δσ") == pytest.approx(stress_range, rel=0.1)  # from the mode's curvature
    assert "Not checked: fatigue under vortex shedding" in str(result.verdict)
    assert "Passes" not in str(result.verdict)
    assert codes_of(result).count("vortex-lock-in") == 1
    assert warned(result, "MPa in mode")

    checked = w2.analyze(model, shaft, *winds, fatigue={"climate": {"mean": "5 m/s"}})
    assert "fatigue under vortex shedding" not in checked.not_checked
    assert str(checked.verdict).startswith("FAILS: fatigue of the base weld")


@pytest.mark.parametrize(("width", "advice"), [(60, None), (30, "across_wind = true"), (20, "wind tunnel")])
def test_every_slender_tower_is_warned_of_its_sway_across_the_wind(ops, width, advice):
    ops.model("basic", "-ndm", 3, "-ndf", 6)
    ops.geomTransf("Linear", 1, 1.0, 0.0, 0.0)
    ops.node(0, 0.0, 0.0, 0.0)
    ops.fix(0, *[1] * 6)
    for floor in range(1, 41):
        ops.node(floor, 0.0, 0.0, 3.75 * floor)
        ops.mass(floor, 900.0, 900.0, 0, 0, 0, 150.0 * width**2)
        ops.element("elasticBeamColumn", floor, floor - 1, floor, 40.0, 3e7, 1.25e7, 900.0, 1500.0, 1500.0, 1)
    result = w2.analyze(w2.attach("kN-m", damping=0.015), w2.Building(plan=[f"{width} m"] * 2), WIND)
    assert ("sway across the wind" in str(result.verdict)) == bool(advice)
    assert [advice in finding.advice for finding in result.findings if finding.code == "across-wind"] == [True] * bool(
        advice
    )


def test_a_frame_on_a_roof_is_measured_from_its_feet(ops):
    steel = Steelwork(ops)
    posts = [tag for x in (-3, 3) for tag in steel.pole("posts", x, 6, (0.4, 0.012), foot=19.8, parts=6)]
    for height in (21.8, 25.8):
        steel.member("rails", (-3, 0, height), (3, 0, height), (0.2, 0.008))
    sign = w2.Panel(corners=[("-6 m", "0 m", "21.8 m"), ("6 m", "0 m", "25.8 m")])
    surfaces = sign, w2.Members(elements=posts, width="400 mm")
    result = w2.analyze(steel.attach(ground="0 m"), *surfaces, WIND, checks={"deflection": "1/100"})
    assert value_of(named(result, "deflection"), "δlim") == pytest.approx(6 / 100)


def test_the_working_of_a_check_names_the_part_whose_size_it_shows():
    truss = {"tube": {"diameter": "20 in", "thickness": "0.375 in"}, "angle": {"leg": "4 in", "thickness": "0.375 in"}}
    sign = w2.Billboard(
        height="70 ft",
        panel={"width": "48 ft", "height": "14 ft", "mass": "10 psf", "faces": "parallel", "depth": "5 ft"},
        pole={"diameter": "48 in", "thickness": "0.625 in"},
        truss=truss,
    )
    check = named(w2.analyze(sign, asce("7-22", speed="115 mph")), "tube")
    assert (value_of(check, "D"), check.place) == (pytest.approx(0.254), "outrigger")


@pytest.mark.parametrize(
    ("table", "failing"),
    [
        ('[modes]\ntarget = "5 Hz"', "the frequency target"),
        ('[fatigue]\ndetail = "socket"\nclimate = { mean = "9 m/s" }', "fatigue of the base weld"),
    ],
)
def test_the_exit_status_the_files_and_a_sweep_read_the_same_list(tmp_path, table, failing):
    project = STICK_UNDER_ASCE.replace("50 m/s", "35 m/s")
    project = re.sub(r"\[modes\].*?(?=\n\[)", "", project, flags=re.S)
    (tmp_path / "sign.toml").write_text(f"{project}\n[checks]\n{table}\n")
    done = command("run", "sign.toml", "--out", "out", cwd=tmp_path)
    verdict = done.stdout.splitlines()[1]
    assert (done.returncode, verdict.partition(".")[0]) == (3, f"FAILS: {failing}")
    stored = json.loads((tmp_path / "out" / "results.json").read_text())
    assert (stored["verdict"], stored["passed"]) == (verdict, False)
    assert verdict in (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    (row,) = w2.sweep(tmp_path / "sign.toml", {"wind.asce.speed": ["35 m/s"]}, out=tmp_path / "sweep", workers=1)
    assert (row.verdict, row.passed) == (verdict, False)
    assert row.figures["largest_ratio"] == pytest.approx(max(check["ratio"] or 0 for check in stored["checks"]))


@pytest.mark.parametrize(("name", "most"), [("baghdad_billboard", 40), ("chimney", 50), ("maysan_design_tables", 50)])
def test_the_terminal_fits_one_screen(tmp_path, name, most):
    lines = command("run", MODELS / f"{name}.toml", "--out", tmp_path).stdout.splitlines()
    assert sum(max(math.ceil(len(line.rstrip()) / 120), 1) for line in lines) <= most
    assert lines[1] == str(run_model(name).verdict)


def test_a_plane_pole_is_strained_by_vortices_as_a_cantilever_is(ops):
    """The first mode of a uniform cantilever has a curvature of 3.516 y / L² at its foot."""
    area, inertia = tube(0.4, 0.01)
    plane(ops, [(0, 0.4 * node) for node in range(21)], [1])
    for tag in range(1, 21):
        ops.element("elasticBeamColumn", tag, tag, tag + 1, area, MODULUS, inertia, 1, "-mass", 7850 * area)
    result = w2.analyze(w2.attach("N-m", damping=0.005), w2.Members(width="400 mm"), WIND)
    onset = result.check.onsets[0]
    assert value_of(onset, "Δσ") == pytest.approx(2 * MODULUS * 0.2 * 3.516 * value_of(onset, "ymax") / 64, rel=0.01)


def test_the_first_line_names_the_welds_that_fatigue_skips(ops):
    steel = Steelwork(ops)
    steel.pole("stout", 0, 3, (0.6, 0.012), parts=3)
    steel.member("slim", (0, 0, 3), (0, 0, 8), (0.3, 0.01), 5)
    steel.member("slim", (0, 0, 8), (4, 0, 8), (0.3, 0.01), 4)
    steel.pole("slim", 4, 8, (0.3, 0.01), parts=8)
    steel.member("slim", (4, 0, 0), (0, 0, 8), (0.3, 0.01), is_truss=True)
    verdict = str(w2.analyze(steel.attach(), w2.Members(width="300 mm"), WIND, fatigue={}).verdict)
    assert "fatigue (of the base weld)" in verdict
    assert "steps and splices; fatigue at some supports" in verdict


def test_strength_does_not_plainly_pass_without_the_wind_that_governs_it(ops):
    steel = Steelwork(ops)
    steel.pole("pole", 0, 12, (0.5, 0.012))
    model, head = steel.attach(), w2.Attachment(area="1 m2", node=steel.node(0, 0, 12))
    sign = w2.Panel(corners=[("-2 m", "0 m", "9 m"), ("2 m", "0 m", "12 m")]), w2.Members(width="500 mm")
    bare, edge_on = w2.analyze(model, head, WIND), w2.analyze(model, *sign, asce("7-16", directions="+x"))
    assert "wind on what no surface covers" in str(bare.verdict)
    assert "wind on the sign's face" in str(edge_on.verdict)
    assert not bare.verdict.covers_strength
    assert not edge_on.verdict.covers_strength


def test_a_mast_on_an_ignored_frame_is_measured_from_that_frame(ops):
    steel = Steelwork(ops)
    steel.pole("", 0, 21, (3.0, 0.05), parts=7)
    mast = steel.member("mast", (0, 0, 21), (0, 0, 27), (0.15, 0.005), 6)
    result = w2.analyze(steel.attach(), w2.Members(elements=mast, width="150 mm", ignore="1-7"), WIND)
    assert value_of(named(result, "deflection"), "δlim") == pytest.approx(0.025 * 9)  # from the highest ignored node
    assert "units" not in codes_of(result)


def test_without_mass_the_aeroelastic_checks_are_named_as_left_out(ops):
    steel = Steelwork(ops)
    steel.pole("pole", 0, 10, (0.3, 0.01))
    steel.masses.clear()
    result = w2.analyze(steel.attach(gravity=None), w2.Members(width="300 mm"), asce(gust_factor=1.0))
    assert "vortex shedding and galloping" in str(result.verdict)
