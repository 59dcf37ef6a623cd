"""Tcl scripts, against their twins in plain OpenSeesPy, closed forms and a published frame."""

import sys

import pytest
from support import fibre_frame

import wind2fe as w2
from wind2fe.engine import capture, isolation
from wind2fe.engine.capture.tcl import names

pytest.importorskip("tkinter")
pytestmark = [pytest.mark.skipif(not isolation.can_fork(), reason="needs fork"), pytest.mark.usefixtures("ops")]

POST = """model BasicBuilder -ndm 2
node 1 0 0; node 2 0 4; fix 1 1 1 1; mass 2 3 0 0
geomTransf PDelta 1
element elasticBeamColumn 1 1 2 1 6400 1 1
"""
"""Its circular frequency is √((3 EI / L³ − P / L) / m): 10 with no load, and 8 under P = 432."""
SETUP = "system BandGeneral; test NormDispIncr 1e-10 30; algorithm Newton; integrator LoadControl 0.5\n"
GRAVITY = "pattern Plain 1 Linear {load 2 0 -432 0}\n" + SETUP + "analysis Static; analyze 2\n"
PUSH = "loadConst -time 0\npattern Plain 2 Linear {load 2 9 0 0}\n"


def analyse(folder, text, units="kN-m", **keys):
    (folder / "my model.tcl").write_text(text)
    return w2.analyze(w2.Script(path=folder / "my model.tcl", units=units, **keys))


def ask(folder, text, question):
    """Put a question to the domain that a script leaves."""
    (folder / "model.tcl").write_text(text)

    def job(_):
        capture.run_script(folder / "model.tcl", None, "end", None)
        return question(w2.opensees())

    return isolation.forked(job)


def test_the_frame_of_bathe_and_wilson(tmp_path):
    """Ten bays and nine storeys. Bathe and Wilson (1972), Large eigenvalue problems in dynamic analysis, as quoted by
    OpenSees' verification suite: the eigenvalues 0.589541, 5.52695 and 16.5878."""
    text = """
    model basic -ndm 2 -ndf 3
    geomTransf Linear 1
    set count 0
    proc member {from to} {
        global count
        element elasticBeamColumn [incr count] $from $to 3.0 432000.0 1.0 1 -mass 3.0
    }
    for {set floor 0} {$floor <= 9} {incr floor} {
        for {set line 0} {$line <= 10} {incr line} {
            set here [expr {100 * $floor + $line + 1}]
            node $here [expr {20.0 * $line}] [expr {10.0 * $floor}]
            if {$floor > 0} {member [expr {$here - 100}] $here}
            if {$floor > 0 && $line > 0} {member [expr {$here - 1}] $here}
        }
    }
    fixY 0.0 1 1 1
    """
    assert analyse(tmp_path, text, "kip-ft").modes.circular[:3] ** 2 == pytest.approx(
        [0.589541, 5.52695, 16.5878], rel=1e-5
    )


def test_a_fibre_frame_is_its_python_twin(ops, tmp_path):
    (tmp_path / "lib").mkdir()
    (tmp_path / "lib" / "column.tcl").write_text("""
    proc column_section {tag half} {
        section Fiber $tag {
            patch rect 1 12 1 -$half -$half $half $half
            foreach y {-0.15 0.15} {layer straight 2 3 4e-4 $y -0.15 $y 0.15}
        }
    }""")
    text = """wipe; model basic -ndm 2 -ndf 3; source lib/column.tcl
    uniaxialMaterial Concrete02 1 -30e3 -0.002 -6e3 -0.006 0.1 2e3 1.5e6
    uniaxialMaterial Steel02 2 420e3 200e6 0.01 18 0.925 0.15
    column_section 1 0.2; geomTransf PDelta 1
    node 1 0 0; node 2 6 0; fixY 0 1 1 1
    foreach {node x y} {11 0 3.5 12 6 3.5 21 0 7 22 6 7} {
        node $node $x $y -mass 25 0 0
        element nonlinearBeamColumn $node [expr $node - 10] $node 4 1 1
    }
    foreach floor {1 2} {element elasticBeamColumn 10$floor ${floor}1 ${floor}2 0.18 27e6 2e-3 1}
    puts "before gravity: [eigen 1], and again: [lindex [eigen 2] 0]"
    recorder display "Shape" 10 10 500 500 -wipe; prp 0 0 50; vup 0 1 0; display 1 5 20; print node 21
    pattern Plain 1 "Linear" {foreach node {11 12 21 22} {load $node 0 -250 0}}
    constraints Plain; test NormDispIncr 1e-11 50; algorithm Newton; integrator LoadControl 0.2; analysis Static
    if {[analyze 5] != 0} {error "no balance"}
    loadConst -time 0.0
    pattern UniformExcitation 2 1 -accel "Series -dt 0.1 -values {0 9 -9 0}"
    integrator Newmark 0.5 0.25; analysis Transient; analyze 30 0.01
    """
    result = analyse(tmp_path, text)
    fibre_frame(ops)
    assert result.modes.circular[:2] ** 2 == pytest.approx(ops.eigen(2), rel=1e-6)
    assert result.model.taken == "before a ground motion, at line 18 of my model.tcl. Pattern 2 is left out"


@pytest.mark.parametrize(
    ("element", "rule", "options"),
    [
        ("forceBeamColumn 1 1 2 3 1 1", ("Lobatto", 1, 3), ()),
        ("dispBeamColumn 1 1 2 2 1 1 -mass 2 -cMass", ("Legendre", 1, 2), ("-mass", 2.0, "-cMass")),
        ("dispBeamColumn 1 1 2 2 1 1 -integration Lobatto", ("Lobatto", 1, 2), ()),
        ("forceBeamColumn 1 1 2 3 -sections 2 1 1 1", ("UserDefined", 3, 2, 1, 1, 0, 0.5, 1, 1 / 6, 2 / 3, 1 / 6), ()),
        (
            'forceBeamColumn 1 1 2 1 "HingeRadau 2 0.3 1 0.2 1" -mass 2',
            ("HingeRadau", 2, 0.3, 1, 0.2, 1),
            ("-mass", 2.0),
        ),
        ("forceBeamColumn 1 1 2 1 Radau 2 2 -iter 20 1e-10", ("Radau", 2, 2), ()),
        ("dispBeamColumn 1 1 2 1 7", ("NewtonCotes", 2, 2), ()),
    ],
)
def test_each_way_to_write_a_beams_integration(ops, tmp_path, element, rule, options):
    start = POST.partition("element")[0] + "section Elastic 1 6400 1 1; section Elastic 2 900 1 1\n"
    text = f"{start}beamIntegration NewtonCotes 7 2 2\nelement {element}"
    found = ask(tmp_path, text, lambda ops: ops.eigen("-fullGenLapack", 1))
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    ops.node(1, 0.0, 0.0)
    ops.node(2, 0.0, 4.0, "-mass", 3.0, 0.0, 0.0)
    ops.fix(1, 1, 1, 1)
    ops.geomTransf("Linear", 1)
    ops.section("Elastic", 1, 6400.0, 1.0, 1.0)
    ops.section("Elastic", 2, 900.0, 1.0, 1.0)
    ops.beamIntegration(rule[0], 1, *rule[1:])
    ops.element(element.split()[0], 1, 1, 2, 1, 1, *options)
    assert found == pytest.approx(ops.eigen("-fullGenLapack", 1), rel=1e-9)


SPRING = """model basic -ndm 2 -ndf 3; node 1 0 0; node 2 0 0; fix 1 1 1 1; fix 2 1 0 1
uniaxialMaterial Elastic 1 100 0 400; uniaxialMaterial Elastic 2 100; section Uniaxial 1 2 P
"""
"""Material 1 is four times as stiff in compression. Node 2 is pulled up by 100."""
PULL = "\npattern Plain 1 Linear {load 2 0 100 0}\n" + SETUP + "analysis Static; analyze 2"


@pytest.mark.parametrize(
    ("text", "rise"),
    [
        ("element zeroLength 1 1 2 -mat 1 -dir 2 -doRayleigh", 1),
        ("element zeroLength 1 1 2 -mat 1 -dir 1 -orient 0 -1 0 1 0 0", 0.25),
        ("element zeroLength 1 1 2 -mat 1 -dir 2 -orient 1 0 0 0 -1 0", 0.25),  # Python would ignore this local y
        ("element zeroLength 1 1 2 -mat 1 2 -dir 1 2 -orient 0 1 0 1 0 0", 1),
        ("node 3 0 -2; fix 3 1 1 1; element truss 1 3 2 1", 2),  # with a section
        ("node 010 0 -2; fix 8 1 1; fix 8 1 1 1; element truss 1 8 2 4 2", 0.5),  # 010 is octal; fixed twice
    ],
)
def test_springs_and_trusses_act_as_in_tcl(tmp_path, text, rise):
    assert ask(tmp_path, SPRING + text + PULL, lambda ops: ops.nodeDisp(2, 2)) == pytest.approx(rise)


def test_loads_and_masses_act_as_in_tcl(ops, tmp_path):
    text = POST.replace("mass 2 3 0 0", "model basic -ndm 2 -ndf 2; mass 2 3 4 5; model basic -ndm 2 -ndf 3")
    text += """timeSeries Path 1 -time {0 1 2} -values {0 2 2}
    pattern Plain 1 1 -fact 3 {eleLoad -ele 1 1 -type -beamUniform 0 -1}
    pattern Plain 2 {Constant -factor 5} {load 2 0 -1 0}
    analysis Static; analyze 1; reactions"""
    found = ask(tmp_path, text, lambda ops: [*ops.nodeMass(2), ops.nodeReaction(1, 2)])
    assert found == pytest.approx([3, 4, 5, 2 * 3 * (2 * 4) + 5])


def test_settings_wait_for_their_analysis(tmp_path):
    """Python would drop this integrator, since a transient analysis exists when it is given."""
    text = POST + "pattern Plain 1 Linear {load 2 0 -1 0}\n"
    text += "analysis Transient; integrator LoadControl 0.25; analysis Static; analyze 1"
    assert ask(tmp_path, text, lambda ops: ops.getLoadFactor(1)) == 0.25


@pytest.mark.parametrize(
    ("text", "keys", "circular", "taken"),
    [
        (POST + GRAVITY + PUSH + "while 1 {catch {analyze 1}}", {}, 8, "before a lateral load, at line 10"),
        (POST + GRAVITY + "wipe", {}, 8, "before wipe(), at line 8 of my model.tcl"),
        (POST + GRAVITY, {"stop": "analysis"}, 10, "before the first analysis, at line 7"),
        (POST + GRAVITY + PUSH, {"stop": "loadConst"}, 8, "before loadConst(), at line 8"),
        (POST + "wipe\n" + POST + GRAVITY + "exit\nmass 2 9 0 0", {"stop": "end"}, 8, "at the end"),
        (POST + GRAVITY, {"stop": 5}, 10, "before line 5 of my model.tcl"),
        ("proc build {} {\n" + POST + "mass 2 9 0 0\n}\nbuild", {"stop": 6}, 10, "before line 6"),
        ("proc build {} {\n" + POST + "}", {"function": "build"}, 10, "at the end of build()"),
    ],
)
def test_the_stops(tmp_path, text, keys, circular, taken):
    result = analyse(tmp_path, text, **keys)
    assert result.modes.circular == pytest.approx([circular])
    assert result.model.taken.startswith(taken)


def test_a_script_reads_its_own_recorder_and_changes_no_file(tmp_path):
    (tmp_path / "Data").mkdir()
    for name in ("Data/base.out", "Data/kept.out", "log.txt"):
        (tmp_path / name).write_text("7")
    start = f"cd {{{tmp_path.as_posix()}}}; file delete Data/kept.out; file mkdir New; puts [open log.txt w] new\n"
    record = "recorder Node -file Data/base.out -node 1 -dof 2 reaction\n"
    end = "remove recorders; mass 2 [expr [lindex [read [open Data/base.out]] end] / 36] 0 0"
    assert analyse(tmp_path, start + POST + record + GRAVITY + end).modes.circular == pytest.approx([4])
    left = {path.name: path.read_text() for path in tmp_path.rglob("*.*") if path.suffix != ".tcl"}
    assert left == {"base.out": "7", "kept.out": "7", "log.txt": "7"}
    assert not (tmp_path / "New").exists()


def test_a_sweep_learns_of_sourced_files(tmp_path):
    (tmp_path / "post.tcl").write_text(POST)
    (tmp_path / "main.tcl").write_text("source [file join [file dirname [info script]] post.tcl]")
    taken = isolation.forked(lambda _: capture.run_script(tmp_path / "main.tcl", None, "auto", None))
    assert {tmp_path / "main.tcl", tmp_path / "post.tcl"} <= set(taken.sources)


@pytest.mark.parametrize(
    ("text", "error", "words"),
    [
        ("catch {uniaxialMaterial BarSlip 3}", w2.InputError, '"uniaxialMaterial BarSlip", at line 5'),
        ("block2D 1 1 1 1 quad {} {}", w2.InputError, '"block2D"'),
        ("pattern Plain 1 Linear {sp 2 2 0.1 -subtractInit}", w2.InputError, "sp -subtractInit"),
        ('element forceBeamColumn 2 1 2 1 "LowOrder 1 1 0.5"', w2.InputError, "forceBeamColumn with LowOrder"),
        ("element zeroLength 2 1 2 -mat 1 1 -dir 1 2 -orient 0 1 0 1 0 0", w2.InputError, "-orient"),
        ("catch {node 1 0 0}", w2.AnalysisError, '(?s)line 5 of my model.tcl, in "node 1 0 0".*already exists'),
        ("\nputs $missing", w2.AnalysisError, "(?s)line 6 of my model.tcl.*no such variable.*stop = 6"),
        ("pattern Plain 1 Linear {load 2 0 -1}", w2.AnalysisError, "takes 3 load components"),
        ("exit 3", w2.AnalysisError, "gave up at line 5"),
    ],
)
def test_what_cannot_be_run_is_named(tmp_path, text, error, words):
    with pytest.raises(error, match=words):
        analyse(tmp_path, POST + text)


def test_without_tkinter_the_message_says_what_to_install(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "tkinter", None)  # which makes its import fail
    with pytest.raises(w2.InputError, match="apt install python3-tk"):
        isolation.forked(lambda _: capture.run_script(tmp_path / "post.tcl", None, "auto", None))


def test_every_command_that_is_passed_on_exists(ops):
    assert all(hasattr(ops, name) for name in (*names.ALIKE, *names.TYPES))
