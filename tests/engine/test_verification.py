"""What the engine measures rather than believes: linearity, ties, mass, base moments, damping, and its own refusals."""

import json
from dataclasses import replace

import numpy as np
import pytest
from support import building, cantilever, command, plane, push, pushed, static_analysis, warned

import wind2fe as w2
from wind2fe.engine import isolation
from wind2fe.engine.builder import Builder
from wind2fe.engine.eigen import find_modes
from wind2fe.output.mesh import Mesh


def braced_post(ops, sharpness=0.5):
    """Its brace yields at 750 kN, in a material that OpenSees' listing does not show."""
    plane(ops, [(0, 0), (0, 4), (-3, 0)], (1, 3))
    ops.mass(2, 500.0, 500.0, 0.0)
    ops.section("Elastic", 1, 2e11, 0.5, 1e-4)
    ops.element("elasticBeamColumn", 1, 1, 2, 0.5, 2e11, 1e-4, 1)
    ops.uniaxialMaterial("SteelBRB", 1, 2e11, 2.5e8, 3e8, sharpness, 0.01, 0.2, 3e8, sharpness, 0.01, 0.2, 1e-6)
    ops.element("Truss", 2, 3, 2, 3e-3, 1)


def test_a_hidden_material_that_yields_is_solved_by_iteration(ops):
    braced_post(ops)
    result = w2.analyze(w2.attach("N-m"), *push(2, 6e5))
    assert result.model.behaviour == "inelastic"
    assert warned(result, "softens")
    for pattern in range(1, 401):
        pushed(result).apply(pattern, factor=1 / 400)
        static_analysis(ops, "Newton")
    assert pushed(result).top_displacement == pytest.approx(ops.nodeDisp(2, 1), rel=0.01)  # the promised step error


def test_measuring_in_place_does_no_damage_and_asks_for_consent(ops):
    braced_post(ops)
    with pytest.raises(w2.InputError, match="allow_damage"):
        w2.analyze(w2.attach("N-m"), *push(2, 6e5), in_place=True)
    assert ops.nodeDisp(2) == pytest.approx([0, 0, 0], abs=1e-12)


@pytest.mark.parametrize(("factor", "behaviour"), [(1.0, "linear"), (2.0, "inelastic")])
def test_linearity_is_measured_at_the_largest_factor(ops, factor, behaviour):
    """The brace is stiff, so the first trial, before any wind is known, stays well short of yield."""
    braced_post(ops, sharpness=60.0)
    ops.node(4, 0.0, 30.0)
    ops.element("elasticBeamColumn", 3, 2, 4, 0.5, 2e11, 1e-4, 1)
    wind = w2.Iqs301(speed="40 m/s", s2=1, load_factor=factor, directions="+x")
    result = w2.analyze(w2.attach("N-m"), w2.Attachment(area="300 m^2", node=2), wind)  # 294 kN; the brace takes 5/3
    assert result.model.behaviour == behaviour


def test_an_element_whose_tangent_lacks_its_geometric_stiffness(ops):
    """A wall under 29 % of its Euler load; ShellNLDKGQ has the whole tangent."""
    found = []
    for element in (("ASDShellQ4", "-corotational"), ("ShellNLDKGQ",)):
        ops.wipe()
        ops.model("basic", "-ndm", 3, "-ndf", 6)
        ops.section("ElasticMembranePlateSection", 1, 3e10, 0.0, 0.2, 2400.0)
        for level in range(7):
            ops.node(10 * level + 1, 0.0, 0.0, float(level)), ops.node(10 * level + 2, 0.0, 2.0, float(level))
        ops.fixZ(0.0, *[1] * 6)
        for n in range(0, 60, 10):
            ops.element(element[0], n + 1, n + 1, n + 2, n + 12, n + 11, 1, *element[1:])
        ops.timeSeries("Linear", 1), ops.pattern("Plain", 1, 1)
        for node in (61, 62):
            ops.load(node, 0.0, 0.0, -4e5, 0.0, 0.0, 0.0)
        static_analysis(ops, "Newton", 5)
        found.append(w2.analyze(w2.attach("N-m"), modes=1).modes.frequencies[0])
    assert found[0] == pytest.approx(found[1], rel=0.01)


@pytest.mark.parametrize("girder", [1e-4, None])
def test_slack_rods(ops, girder):
    """With one rod taut, k = EA cos² / L. The columns' shortening takes 4 % off the frequency."""
    plane(ops, [(0, 0), (6, 0), (0, 4), (6, 4)], ())
    ops.fixY(0.0, 1, 1, 0)
    ops.uniaxialMaterial("Elastic", 1, 2e11, 0.0, 1e3)
    ops.timeSeries("Linear", 1), ops.pattern("Plain", 1, 1)
    for foot, head in ((1, 3), (2, 4)):
        ops.mass(head, 1e4, 0.0, 0.0), ops.load(head, 0.0, -1e5, 0.0)
        ops.element("elasticBeamColumn", foot, foot, head, 0.005, 2e11, 1e-5, 1)
        ops.element("Truss", head, foot, 7 - head, 5e-4, 1)
    ops.element("elasticBeamColumn", 9, 3, 4, 0.005, 2e11, 1e-4, 1, "-release", 0 if girder else 3)
    static_analysis(ops, "Newton", 5)
    result = w2.analyze(w2.attach("N-m"), *push(3, 6e4, gust_factor=None))
    taut = np.sqrt(1e8 * 36 / 52**1.5 / 2e4) / (2 * np.pi)
    if girder:
        told = float(next(text for text in result.warnings if "stiffens" in text).split("about ")[1].split()[0])
        assert told == pytest.approx(taut, rel=0.08)
    else:
        assert warned(result, "take up the slack")
        assert result.modes.frequencies[0] == pytest.approx(taut, rel=0.08)


def test_a_tie_to_a_partly_fixed_master(ops):
    """Two equal columns share the shear; the frequency is a shear building's."""
    plane(ops, [(0, 0), (6, 0), (0, 3), (6, 3)], (1, 2))
    ops.fix(3, 0, 0, 1), ops.mass(3, 2e4, 0.0, 0.0), ops.equalDOF(3, 4, 1, 3)
    for foot in (1, 2):
        ops.element("elasticBeamColumn", foot, foot, foot + 2, 0.01, 2e11, 1e-4, 1)
    result = w2.analyze(w2.attach("N-m"), *push(3, 1e4))
    assert np.abs(pushed(result).response.member_forces[:, 0, 1]) == pytest.approx([5e3, 5e3], rel=1e-4)
    assert result.modes.circular[0] == pytest.approx(np.sqrt(24 * 2e7 / 27 / 2e4), rel=1e-4)
    assert pushed(result).reaction[5] == pytest.approx(3e4, rel=1e-4)


def test_an_equation_constraint(ops):
    """The second head sways twice as far, so the first is held by k + 4 k; the lever takes 2/5 of the shear."""
    if not hasattr(ops, "equationConstraint"):
        pytest.skip("new in OpenSeesPy 3.8")
    isolation.forked(lambda _: check_the_lever(ops))  # no wipe() removes such a constraint


def check_the_lever(ops):
    plane(ops, [(0, 0), (3, 0), (0, 10), (3, 10)], (1, 2))
    for foot in (1, 2):
        ops.element("elasticBeamColumn", foot, foot, foot + 2, 0.01, 2e11, 1e-4, 1)
    ops.mass(3, 500.0, 0.0, 0.0)
    ops.equationConstraint(4, 1, 1.0, 3, 1, -2.0)
    result = w2.analyze(w2.attach("N-m"), *push(3, 1e3))
    assert warned(result, "holds 1 equation constraints")
    assert result.modes.circular[0] == pytest.approx(np.sqrt(5 * 6e4 / 500))
    assert pushed(result).response.displacements[2:, 0] == pytest.approx(np.array([1, 2]) * 1e3 / 3e5)
    assert pushed(result).response.reactions[:, 0].sum() == pytest.approx(-600)
    assert pushed(result).figures["base_shear"] == pytest.approx(1e3)


@pytest.mark.parametrize(("units", "length"), [("N-m", 1.0), ("N-mm", 1e3)])
def test_a_chain_of_rigid_links_under_gravity_in_any_units(ops, units, length):
    found = []
    for middle in (20, 6):  # chained, and then both straight from the head
        ops.wipe()
        ops.model("basic", "-ndm", 3, "-ndf", 6)
        ops.geomTransf("PDelta", 1, 1.0, 0.0, 0.0)
        for tag, z in (*((n, 2.0 * n) for n in range(7)), (20, 12.5), (21, 13.0)):
            ops.node(tag, 0.0, 0.0, z * length)
        ops.fix(0, *[1] * 6), ops.mass(21, 1e4 / length, 1e4 / length, 0.0, 0.0, 0.0, 0.0)
        for n in range(1, 7):
            section = 0.25 * length**2, 3e10 / length**2, 1e10 / length**2, *[5e-3 * length**4] * 3
            ops.element("elasticBeamColumn", n, n - 1, n, *section, 1)
        ops.rigidLink("beam", 6, 20), ops.rigidLink("beam", middle, 21)
        ops.timeSeries("Constant", 1), ops.pattern("Plain", 1, 1), ops.load(6, 0.0, 0.0, -5e5, 0.0, 0.0, 0.0)
        result = w2.analyze(w2.attach(units), *push(21, 5e3))
        assert warned(result, "wind2fe has applied them")
        found.append([*result.modes.frequencies, pushed(result).top_displacement])
    assert found[0] == pytest.approx(found[1], rel=1e-4)


def test_mass_on_a_link_that_is_held_in_one_direction_still_moves(ops):
    cantilever(ops)
    ops.node(99, 0.0, 0.0, 18.0, "-mass", 5e3, 5e3, 0.0, 0.0, 0.0, 0.0)
    ops.fix(99, 0, 0, 1, 0, 0, 0), ops.rigidLink("beam", 9, 99)
    result = w2.analyze(w2.attach("N-m"), modes=18)
    assert result.model.behaviour == "linear"
    assert result.modes.free_mass[0] == pytest.approx(7400)
    assert result.modes.mass_ratios["x"].sum() == pytest.approx(1, rel=1e-4)


def test_consistent_mass_adds_up_to_no_more_than_all_of_it(ops):
    cantilever(
        ops,
        1,
        mass=(0.0, 0.0, 0.0),
        element=("elasticBeamColumn", 0.015, 2e11, 8e10, 1e-3, 5e-4, 5e-4, 1, "-mass", 90.0, "-cMass"),
    )
    assert w2.analyze(w2.attach("N-m")).modes.mass_ratios["x"].sum() == pytest.approx(1)


@pytest.mark.parametrize("material", [("Elastic", 1, 2e8), ("Steel01", 1, 5e6, 2e8, 0.05)])
def test_storey_springs_carry_the_overturning_moment(ops, material):
    plane(ops, [(0, 0), (0, 3.5), (0, 7)], (1,), ndf=2)
    ops.uniaxialMaterial(*material)
    for node in (2, 3):
        ops.fix(node, 0, 1), ops.mass(node, 2e5, 0.0)
        ops.element("zeroLength", node, node - 1, node, "-mat", 1, "-dir", 1)
    result = w2.analyze(w2.attach("N-m"), *push(3, 1e3))
    assert pushed(result).figures["overturning_moment"] == pytest.approx(7e3)
    assert warned(result, "no support shows, up to 100%")


def test_an_equal_dof_over_a_height_carries_its_moment(ops):
    plane(ops, [(0, 0), (0, 4), (5, 0), (5, 9)], (1,))
    ops.fix(3, 1, 1, 0), ops.mass(4, 1e3, 0.0, 0.0), ops.equalDOF(2, 4, 1)
    for foot in (1, 3):
        ops.element("elasticBeamColumn", foot, foot, foot + 1, 0.01, 2e11, 1e-4, 1)
    found = pushed(w2.analyze(w2.attach("N-m"), *push(4, 1e3)))
    assert (found.response.reactions[0, 5], found.figures["overturning_moment"]) == pytest.approx((4e3, 9e3))


def test_pins_of_next_to_no_stiffness_are_no_mechanism(ops):
    plane(ops, [(0, 0), (0, 4), (5, 0), (5, 4), (5, 4)], (1,))
    ops.fix(3, 1, 1, 0), ops.mass(2, 1e3, 0.0, 0.0), ops.equalDOF(4, 5, 1, 2)
    ops.uniaxialMaterial("Elastic", 1, 1e-9), ops.uniaxialMaterial("Elastic", 2, 2e15)
    ops.element("elasticBeamColumn", 1, 1, 2, 0.01, 2e11, 1e-4, 1)
    ops.element("elasticBeamColumn", 2, 3, 5, 0.01, 2e11, 1e-4, 1)
    ops.element("zeroLength", 3, 4, 5, "-mat", 1, "-dir", 6), ops.element("Truss", 4, 2, 4, 1.0, 2)
    result = w2.analyze(w2.attach("N-m"), *push(2, 1e3))
    assert result.model.behaviour == "linear"
    assert pushed(result).response.displacements[1, 0] == pytest.approx(1e3 * 4**3 / (3 * 2e7))


def test_one_soft_spot_does_not_drown_the_modes_in_round_off(ops):
    """A heavy, stiff, leaning post with a limp and massless whisker. The frequency is plain OpenSeesPy's."""
    plane(ops, [(0, 0), (0.7, 3), (1.3, 6), (4, 6)], (1,))
    ops.geomTransf("PDelta", 2)
    for n in (1, 2):
        ops.element("elasticBeamColumn", n, n, n + 1, 30.0, 3e10, 900.0, 2)
        ops.mass(n + 1, 1e7, 1e7, 0.0)
    ops.element("elasticBeamColumn", 3, 3, 4, 1e-3, 2e11, 1e-9, 1)
    ops.timeSeries("Linear", 1), ops.pattern("Plain", 1, 1), ops.load(3, 0.0, -2e8, 0.0)
    static_analysis(ops, "Newton", 2)
    result = w2.analyze(w2.attach("N-m"))
    assert result.modes.circular**2 == pytest.approx(ops.eigen("-fullGenLapack", 4), rel=1e-3)
    assert not warned(result, "cannot be read")


def test_five_equal_poles_have_ten_equal_modes(ops):
    """Each has the frequency of the cantilever alone."""
    cantilever(ops, count=40)
    alone = w2.analyze(w2.attach("N-m")).modes.frequencies
    for pole in range(100, 500, 100):
        for n in range(41):
            ops.node(pole + n, pole / 20, 0.0, 0.4 * n, "-mass", *[300.0 * bool(n)] * 2, 0.0, 0.0, 0.0, 0.0)
            if n:
                ops.element(
                    "elasticBeamColumn", pole + n, pole + n - 1, pole + n, 0.015, 2e11, 8e10, 1e-3, 5e-4, 5e-4, 1
                )
        ops.fix(pole, *[1] * 6)
    assert w2.analyze(w2.attach("N-m")).modes.frequencies == pytest.approx(np.repeat(alone[:4], 5))


def test_a_bearing_that_divides_by_the_time_step(ops):
    cantilever(ops, count=2)
    for dof in (1, 2, 3):
        ops.remove("sp", 1, dof)
    ops.node(100, 0.0, 0.0, -0.2), ops.fix(100, *[1] * 6)
    ops.element("ElastomericX", 100, 100, 1, 1.1e5, 0.08, 0.6e6, 2e9, 0.12, 0.7, 0.003, 0.008, 18, 0, 0, 1, 1, 0, 0)
    solved = pushed(w2.analyze(w2.attach("N-m", ground="0 m"), *push(3, 1e4)))
    solved.apply(1)
    static_analysis(ops, "Newton")
    assert solved.top_displacement == pytest.approx(ops.nodeDisp(3, 1), rel=1e-4)


WEAK_POST = """import openseespy.opensees as ops
ops.model("basic", "-ndm", 2, "-ndf", 3); ops.geomTransf("Linear", 1); ops.uniaxialMaterial("ElasticPP", 1, 1e7, 4e-4)
ops.node(1, 0.0, 0.0); ops.node(2, 0.0, 0.0); ops.node(3, 0.0, 4.0); ops.fix(1, 1, 1, 1); ops.fix(2, 1, 1, 0)
ops.element("zeroLength", 1, 1, 2, "-mat", 1, "-dir", 6); ops.element("elasticBeamColumn", 2, 2, 3, 0.01, 2e11, 1e-4, 1)
ops.mass(3, 100.0, 0.0, 0.0)
"""
WEAK_PROJECT = """[structure]\ntype = "script"\npath = "post.py"\nunits = "N-m"
[surface.sign]\ntype = "attachment"\narea = "1 m^2"\nnode = 3
[wind.w]\nmethod = "asce7-16"\nspeed = "20 m/s"\nexposure = "C"\nminimum_pressure = "2.5 kPa"\ndirections = "+x"
"""


def test_a_case_that_really_fails_is_named_with_its_share_and_the_loads_are_given(tmp_path):
    """The hinge holds 4 kN·m, so 1 kN of the 2.5."""
    (tmp_path / "post.py").write_text(WEAK_POST)
    (tmp_path / "p.toml").write_text(WEAK_PROJECT)
    done = command("run", "p.toml", "--out", "out", cwd=tmp_path)
    assert done.returncode == 1
    assert "w: Case minimum +x finds no balance beyond 40% of its load" in done.stderr
    assert "2500" in (tmp_path / "out" / "wind-w" / "loads.csv").read_text()
    wind = json.loads((tmp_path / "out" / "results.json").read_text())["winds"]["w"]
    assert [one["top_displacement"] is None for one in wind["cases"]] == [False, True]
    assert (wind["summary"]["base_shear"], wind["summary"]["top_displacement"]) == (pytest.approx(2500), None)


def test_a_core_loses_stiffness_to_its_own_weight(ops, monkeypatch):
    """Against the same building with a core that bends only, and so takes the P-Delta transformation."""
    tower = building(plan=["10 m", "10 m"], storeys=20, core={"size": ["3 m", "3 m"]})

    def softening():
        plain, loaded = (
            w2.analyze(tower.model_copy(update={"p_delta": on}), modes=1).modes.frequencies[0] for on in (False, True)
        )
        return 1 - loaded / plain

    found = softening()

    beam = Builder.beam
    monkeypatch.setattr(
        Builder, "beam", lambda self, a, b, section: beam(self, a, b, replace(section, shear_areas=None))
    )
    assert found == pytest.approx(softening(), rel=0.05)


def test_a_released_end_is_drawn_as_a_pin(ops):
    """A propped cantilever whose root turns by θ rises by 3 θ L / 16 at midspan."""
    plane(ops, [(0, 0), (6, 0), (0, 4), (6, 4)], (1, 2))
    ops.mass(3, 1e3, 0.0, 0.0)
    for tag, (start, end, release) in enumerate([(1, 3, 0), (2, 4, 0), (3, 4, 2)], start=1):
        ops.element("elasticBeamColumn", tag, start, end, 50.0, 2e11, 1e-4, 1, "-release", release)
    result = w2.analyze(w2.attach("N-m"), *push(3, 1e3))
    mesh, moved = Mesh(result.site, result.site.outline), pushed(result).response.displacements
    middle = np.flatnonzero((mesh.points == (3, 4, 0)).all(axis=1))[0]
    assert mesh.motion(moved)[middle, 1] == pytest.approx(3 / 16 * 6 * moved[2, 5], rel=1e-4)


def test_every_copy_of_a_frequency_that_eight_modes_share_is_found(ops):
    """On a diagonal flexibility, where no round-off can seed the copies that the start vectors lack."""
    cantilever(ops, count=60, mass=(1.0, 1.0, 1.0))
    model = w2.attach("N-m")
    softness = np.zeros(model.dofs.shape)
    softness[1:, :3] = np.r_[np.ones(8), 0.01 * 0.5 ** np.arange(172.0) + 1e-9].reshape(60, 3)
    modes = find_modes(model, lambda loads: softness * loads, lambda motions: model.nodal_mass * motions, 9)
    assert modes.circular[:9] == pytest.approx([1] * 8 + [10])
