"""Wind on a live model: the same answers however it is written, and the model left as it was."""

import numpy as np
import pytest
from scipy.linalg import eigh
from support import (
    asce,
    cantilever,
    case,
    dense_matrices,
    fibre_frame,
    noted,
    only,
    solve,
    space_frame,
    static_analysis,
    warned,
)

import wind2fe as w2
from wind2fe.analysis import chain
from wind2fe.analysis.project import Project
from wind2fe.engine import isolation

WALLS = w2.Building(width="6 m", whole_width="20 m")


def figures(units, up):
    winds = asce(), w2.Spectral(speed="30 m/s", terrain="open", directions="90 deg")
    result = w2.analyze(w2.attach(units, up), w2.Building(parapet="1 m"), winds, modes=6)
    forces = np.sort(np.abs(result.cases[16].response.member_forces[..., 0]).ravel())[-5:]
    return [
        *result.modes.frequencies,
        *forces,
        *(value for wind in result.winds.values() for value in wind.summary.values()),
    ]


@pytest.mark.parametrize(
    ("units", "keys"),
    [
        ("kip-in", {"force": 4448.2216152605, "length": 0.0254, "up": "y"}),
        ("N-mm", {"length": 1e-3}),
        ("N-m", {"mass": "elements"}),
        ("N-m", {"seed": 3}),
    ],
)
@pytest.mark.parametrize("diaphragms", [True, False])
def test_one_structure_written_in_other_ways(ops, units, keys, diaphragms):
    space_frame(ops, diaphragms=diaphragms)
    expected = figures("N-m", "z")
    space_frame(ops, diaphragms=diaphragms, **keys)
    assert figures(units, keys.get("up", "z")) == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize("mass", ["nodes", "elements", "consistent"])
def test_frequencies_match_a_dense_solution(ops, mass):
    space_frame(ops, mass=mass)
    result = w2.analyze(w2.attach("N-m"))
    stiffness, inertia = dense_matrices(ops)
    assert result.modes.circular[:12] == pytest.approx(eigh(inertia, stiffness)[0][::-1][:12] ** -0.5, rel=1e-8)
    assert result.check.masses == pytest.approx({"on nodes" if mass == "nodes" else "on elements": 3000 * 3 * 63})


def test_equal_frequencies_and_a_single_mass(ops):
    cantilever(ops, count=1)
    modes = w2.analyze(w2.attach("N-m")).modes
    assert modes.circular == pytest.approx([np.sqrt(3e8 / 16**3 / 300)] * 2)
    assert (modes.mass_ratios["x"], modes.mass_ratios["y"]) == (pytest.approx([1, 0]), pytest.approx([0, 1]))


@pytest.mark.parametrize(
    ("element", "shear"),
    [
        (("forceBeamColumn", 1, 1), 0),
        (("dispBeamColumn", 1, 1), 0),
        (("ElasticTimoshenkoBeam", 200e9, 80e9, 0.015, 1e-3, 5e-4, 5e-4, 0.001, 0.001, 1), 1 / 8e7),
    ],
)
def test_beam_types_match_beam_theory(ops, element, shear):
    cantilever(ops, element=element)
    solved = case(
        solve(w2.attach("N-m"), w2.Attachment(area="1 m^2", node=9), asce(minimum_pressure="1 kPa")), "minimum +x"
    )
    assert solved.top_displacement == pytest.approx(1e3 * (16**3 / 3e8 + 16 * shear))
    assert np.abs(solved.response.member_forces[0, 0]) == pytest.approx([0, 0, 1e3, 0, 16e3, 0], abs=1e-5)


def test_trusses_links_and_springs_give_tension_as_positive(ops):
    for kind, tail in (("Truss", (1.0, 1)), ("corotTruss", (1.0, 1)), ("twoNodeLink", ("-mat", 1, "-dir", 1))):
        ops.wipe()
        ops.model("basic", "-ndm", 2, "-ndf", 2)
        ops.uniaxialMaterial("Elastic", 1, 1e10)
        for tag, point in enumerate([(0.0, 0.0), (6.0, 0.0), (3.0, 4.0)], start=1):
            ops.node(tag, *point)
        ops.fixY(0.0, 1, 1)
        ops.element(kind, 1, 1, 3, *tail)
        ops.element(kind, 2, 2, 3, *tail)
        wind = asce(minimum_pressure="6 kPa", gust_factor=0.85)
        solved = case(solve(w2.attach("N-m"), w2.Attachment(area="1 m^2", node=3), wind), "minimum +x")
        assert solved.response.member_forces[..., 0] == pytest.approx(np.array([[5e3, 5e3], [-5e3, -5e3]]), rel=1e-4)


def test_an_unknown_element_is_named_and_still_analysed(ops):
    ops.model("basic", "-ndm", 2, "-ndf", 2)
    for tag, point in enumerate([(0.0, 0.0), (2.0, 0.0), (2.0, 3.0), (0.0, 3.0)], start=1):
        ops.node(tag, *point)
    ops.fixY(0.0, 1, 1)
    ops.nDMaterial("ElasticIsotropic", 1, 25e9, 0.2, 2400.0)
    ops.element("quad", 7, 1, 2, 3, 4, 0.2, "PlaneStress", 1)
    result = w2.analyze(w2.attach("N-m"), w2.Attachment(area="1 m^2", node=3), asce())
    assert noted(result, "FourNodeQuad elements (7)")
    assert max(result.cases[0].imbalance) < 1e-6


@pytest.mark.parametrize("chained", [False, True])
def test_rigid_links_equal_dofs_and_chains(ops, chained):
    """A 2 m rigid extension, with a base that is tied to a fixed node."""
    cantilever(ops)
    for dof in range(1, 7):
        ops.remove("sp", 1, dof)
    for tag, z in ((20, 0.0), (21, 17.0), (22, 18.0)):
        ops.node(tag, 0.0, 0.0, z)
    ops.fix(20, *[1] * 6)
    ops.equalDOF(20, 1, 1, 2, 3, 4, 5, 6)
    ops.rigidLink("beam", 9, 21)
    ops.rigidLink("beam", 21 if chained else 9, 22)
    result = w2.analyze(w2.attach("N-m"), w2.Attachment(area="1 m^2", node=22), asce(minimum_pressure="1 kPa"))
    solved = case(only(result), "minimum +x")
    assert solved.top_displacement == pytest.approx(1e3 * (16**3 / 3 + 2 * 16**2 / 2) / 1e8, rel=1e-4)
    assert solved.reaction == pytest.approx([-1e3, 0, 0, 0, -18e3, 0], rel=1e-4, abs=1e-3)
    assert noted(result, "penalties") == chained


def elastic_frame(ops):
    """Gravity is solved, but its pattern is not frozen."""
    tags = space_frame(ops, force=1e3)
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    ops.load(tags[0, 0, 3], 0.0, 0.0, -500.0, 0.0, 0.0, 0.0)
    static_analysis(ops, "Newton", 4)
    return tags[0, 0, 3], 6, w2.Building()


def rc_frame(ops):
    fibre_frame(ops)
    return 21, 3, WALLS


def next_analysis(ops, build, path, **options):
    node, dofs, walls = build(ops)
    ops.recorder("Node", "-file", str(path), "-time", "-node", node, "-dof", 1, "disp")
    ops.analyze(1)
    result = w2.analyze(w2.attach("kN-m"), walls, asce(), **options) if options else None
    state = [ops.getTime(), *ops.getPatterns(), *ops.nodeDisp(node)]
    ops.pattern("Plain", 2, 1)
    ops.load(node, 60.0, *[0.0] * (dofs - 1))
    if options.get("in_place"):
        static_analysis(ops, "Newton", 4)
    else:
        assert ops.analyze(4) == 0  # with the analysis that was set up before
    state += ops.nodeDisp(node)
    ops.wipe()
    return state, path.read_text(), result


@pytest.mark.parametrize("build", [elastic_frame, rc_frame])
def test_a_fork_leaves_everything_as_it_was(ops, tmp_path, build):
    without = next_analysis(ops, build, tmp_path / "without.out")
    assert next_analysis(ops, build, tmp_path / "with.out", in_place=False)[:2] == without[:2]


def test_in_place_restores_an_elastic_model_and_says_what_it_cannot(ops, tmp_path):
    without, *_ = next_analysis(ops, elastic_frame, tmp_path / "without.out")
    state, _, result = next_analysis(ops, elastic_frame, tmp_path / "with.out", in_place=True)
    assert state == pytest.approx(without, rel=1e-9, abs=1e-15)
    assert warned(result, "analysis settings are gone")


def test_without_fork_an_inelastic_model_needs_consent(ops, monkeypatch):
    fibre_frame(ops)
    forked, before = solve(w2.attach("kN-m"), WALLS, asce(speed="20 m/s")), ops.nodeDisp(21)
    monkeypatch.delattr("os.fork")
    with pytest.raises(w2.InputError, match="allow_damage"):
        w2.analyze(w2.attach("kN-m"), WALLS, asce())
    assert ops.nodeDisp(21) == before
    result = w2.analyze(w2.attach("kN-m"), WALLS, asce(speed="20 m/s"), allow_damage=True)
    assert result.cases[0].top_displacement == pytest.approx(forked.cases[0].top_displacement, rel=0.02)
    assert warned(result, "may have cracked")


def test_without_fork_a_script_is_rebuilt_for_each_case(ops, tmp_path, monkeypatch):
    (tmp_path / "rc.py").write_text(
        "import openseespy.opensees as ops\nfrom support import fibre_frame\nfibre_frame(ops)"
    )
    script, wind = w2.Script(path=tmp_path / "rc.py", units="kN-m"), asce(name="w")
    forked = solve(script, WALLS, wind)
    monkeypatch.delattr("os.fork")
    assert solve(script, WALLS, wind).summary == pytest.approx(forked.summary, rel=1e-9)  # a fresh process
    rebuilt = only(
        chain._solve(Project("", script, (WALLS,), (wind,)), True, isolation.silent)
    )  # and no fork inside it
    assert [one.top_displacement for one in rebuilt.cases] == pytest.approx(
        [one.top_displacement for one in forked.cases], rel=0.002
    )


def test_a_nonlinear_case_is_newton_iteration_from_gravity(ops):
    fibre_frame(ops)
    result = w2.analyze(w2.attach("kN-m"), WALLS, asce(speed="95 m/s"))
    solved, before = result.cases[0], np.array(ops.nodeDisp(21))
    for pattern in range(5, 10):
        solved.apply(pattern, factor=0.2)
        static_analysis(ops, "Newton")
    assert solved.response.displacements[4, [0, 1, 5]] == pytest.approx(ops.nodeDisp(21) - before, rel=1e-6)
    gentle = case(only(result), "minimum +x")
    assert (
        solved.top_displacement / solved.figures["base_shear"]
        > 1.2 * gentle.top_displacement / gentle.figures["base_shear"]
    )


def test_apply_refuses_a_used_tag_and_another_model(ops):
    space_frame(ops)
    model = w2.attach("N-m")
    solved = solve(model, w2.Building(), asce()).cases[0]
    solved.apply(7)
    with pytest.raises(w2.InputError, match="tag 7 is in use"):
        solved.apply(7)
    cantilever(ops)
    with pytest.raises(w2.InputError, match="not the one"):
        solved.apply(8)
    with pytest.raises(w2.AnalysisError, match="attach"):
        w2.analyze(model)
