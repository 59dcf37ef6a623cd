"""Loads that follow each other on one model, and steps that change next to nothing."""

import numpy as np
import pytest
from support import asce, building, static_analysis, warned

import wind2fe as w2
from wind2fe.analysis.project import Project
from wind2fe.analysis.stage import as_it_stands, prepared
from wind2fe.engine import newton, nonlinear
from wind2fe.engine.solver import Solver
from wind2fe.model.response import Response
from wind2fe.worksheet.steps import Sheet


def test_p_delta_cases_in_a_row_are_those_of_newtons_method_from_rest():
    structure = building(storeys=6, p_delta=True, columns=[{"storey": 1, "size": "300 mm"}])
    with prepared(Project("", structure)) as stage:
        solver = stage.solver
        cases = asce().loads(stage.site, Sheet(), solver).cases
        weight = solver.model.gravity_load({"D": 0.2, "L": 0.75})
        loads = np.array([weight + 1.6 * case.nodal for case in [*cases[:5], cases[4], *cases[-12::4]]])  # one twice
        loads[1] = loads[0] + 0.01 * weight  # as cases that differ in their roof load alone
        careful = [nonlinear._from_rest(solver, load, newton.STRATEGIES).response for load in loads]
        first_order = solver.linear(loads).displacements
        in_a_row = nonlinear._in_a_row(solver, loads)
    for values, expected in zip(in_a_row, careful, strict=True):
        found = Response(expected.model, values)
        for part in ("displacements", "member_forces", "reactions"):
            right = getattr(expected, part)
            assert getattr(found, part) == pytest.approx(right, abs=1e-6 * np.abs(right).max())
    assert np.abs(careful[0].displacements - first_order[0]).max() > 0.01 * np.abs(first_order[0]).max()


def test_every_p_delta_case_balances_its_load():
    result = w2.analyze(building(storeys=6, p_delta=True), asce("7-10"))
    assert max(case.imbalance[0] for case in result.cases) < 1e-7
    assert not warned(result, "differ by")


def stub(ops):
    """An elastic post, too stiff for vortices, that stands under an eccentric weight."""
    ops.model("basic", "-ndm", 3, "-ndf", 6)
    ops.geomTransf("Linear", 1, 1.0, 0.0, 0.0)
    ops.node(1, 0.0, 0.0, 0.0)
    ops.fix(1, *[1] * 6)
    for tag in range(2, 8):
        ops.node(tag, 0.0, 0.0, 0.7 * (tag - 1), "-mass", 30.0, 30.0, 30.0, 0.0, 0.0, 0.0)
        ops.element("elasticBeamColumn", tag, tag - 1, tag, 0.03, 2e11, 8e10, 0.008, 0.004, 0.004, 1)
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    ops.load(7, 333.0, 0.0, -1e4 / 3, 0.0, 77.0, 0.0)
    static_analysis(ops)
    ops.loadConst("-time", 0.0)
    return w2.attach("N-m", damping=0.002)


@pytest.mark.parametrize("in_place", [False, True])
def test_a_wind_of_no_load_leaves_a_model_linear(ops, in_place):
    calm = w2.Vortex(speed="26 m/s", terrain="II")
    result = w2.analyze(stub(ops), w2.Members(width="0.5 m"), calm, in_place=in_place)
    assert ([case.kind for case in result.cases], result.model.behaviour) == (["none"], "linear")


def test_mirrored_loads_in_place_leave_a_model_linear(ops):
    solver = Solver.start(as_it_stands(stub(ops)), before_damage=lambda _: None)
    load = np.zeros((7, 6))
    load[1:, 0] = 1e4 / 3
    solver.measure_linearity([load, -load])
    assert solver.is_linear


def reinforced_concrete(ops):
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    ops.uniaxialMaterial("Concrete01", 1, -3e4, -0.002, -6e3, -0.005)
    ops.uniaxialMaterial("Steel01", 2, 4e5, 2e8, 0.01)
    ops.section("Fiber", 1)
    ops.patch("rect", 1, 12, 1, -0.4, -0.4, 0.4, 0.4)
    for face in (-0.35, 0.35):
        ops.fiber(face, 0.0, 0.003, 2)
    ops.beamIntegration("Lobatto", 1, 1, 4)
    ops.geomTransf("Linear", 1)


@pytest.mark.parametrize("count", [4, 6])
def test_unloaded_concrete_has_the_modes_of_its_tangent(ops, count):
    """Those of OpenSees' own dense eigensolver, although the least push cracks one face."""
    reinforced_concrete(ops)
    ops.node(0, 0.0, 0.0)
    ops.fix(0, 1, 1, 1)
    for tag in range(1, count + 1):
        ops.node(tag, 0.0, 12 * tag / count, "-mass", 5.0, 5.0, 0.0)
        ops.element("forceBeamColumn", tag, tag - 1, tag, 1, 1)
    result = w2.analyze(w2.attach("kN-m"), modes=2)
    assert result.modes.circular[:2] == pytest.approx(np.sqrt(ops.eigen("-fullGenLapack", 2)), rel=1e-3)
    assert (warned(result, "carries no load"), warned(result, "creeps")) == (True, False)


@pytest.mark.parametrize(("storeys", "parts"), [(3, 4), (4, 2), (2, 6)])
def test_so_has_a_frame_whose_beams_carry_no_gravity(ops, storeys, parts):
    reinforced_concrete(ops)
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    for foot in (0, parts):
        ops.node(foot, 6 * foot / parts, 0.0)
        ops.fix(foot, 1, 1, 1)
    for floor in range(100, 100 * storeys + 1, 100):
        for part in range(parts + 1):
            ops.node(floor + part, 6 * part / parts, 0.03 * floor)
        for node in range(floor, floor + parts):
            ops.element("dispBeamColumn", node, node, node + 1, 1, 1)
        for head in (floor, floor + parts):
            ops.element("dispBeamColumn", head + 50, head - 100, head, 1, 1)
            ops.mass(head, 20.0, 0.0, 0.0)
            ops.load(head, 0.0, -200.0, 0.0)
    static_analysis(ops, "Newton")
    ops.loadConst("-time", 0.0)
    result = w2.analyze(w2.attach("kN-m"), modes=1)
    assert result.modes.circular[0] == pytest.approx(np.sqrt(ops.eigen("-fullGenLapack", 1)[0]), rel=1e-3)
    assert not warned(result, "creeps")


def test_attempts_that_fail_in_place_print_nothing(ops, capfd):
    solver = Solver.start(as_it_stands(stub(ops)), before_damage=lambda _: None)
    solver.domain.ops.test("NormUnbalance", 1e-300, 1)
    solver.domain.ops.algorithm("Newton")
    capfd.readouterr()
    assert not solver.domain.try_step(np.full((7, 6), 1 / 3))
    assert capfd.readouterr().err == ""
