"""Member forces from displacements, held against plain OpenSeesPy under the same loads."""

import numpy as np
import pytest
from support import space_frame, static_analysis

import wind2fe as w2
from wind2fe.analysis.stage import as_it_stands
from wind2fe.engine import elements, isolation, opensees
from wind2fe.engine.recovery import Recovery
from wind2fe.engine.solver import Solver

UNITS = {"N-m": (1.0, 1.0), "kip-in": (4448.2216152605, 0.0254)}


def braced_portal(ops, force, length, offset=0.0):
    """With a sloping, released rafter and a truss."""
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    for tag, place in enumerate([(0, 0), (0, 4), (6, 5), (6, 0)], start=1):
        ops.node(tag, *np.divide(place, length).tolist())
    ops.fix(1, 1, 1, 1)
    ops.fix(4, 1, 1, 0)
    ops.geomTransf("Linear", 1)
    ops.geomTransf("Linear", 2, "-jntOffset", 0.0, offset, 0.0, 0.0)
    modulus = 2e11 * length**2 / force
    section = 0.01 / length**2, modulus, 2e-4 / length**4
    ops.element("elasticBeamColumn", 1, 1, 2, *section, 2)
    ops.element("elasticBeamColumn", 2, 2, 3, *section, 1, "-release", 1)
    ops.element("elasticBeamColumn", 3, 4, 3, *section, 1)
    ops.uniaxialMaterial("Elastic", 1, modulus)
    ops.element("Truss", 4, 1, 3, 1e-4 / length**2, 1)


def turned_frame(ops, force, length):
    space_frame(ops, force, length, up="y", seed=3, turn=25.0)


def random_load(model):
    return 1e4 * np.random.default_rng(1).standard_normal(model.dofs.shape) * model.dofs * ~model.fixed


def by_opensees(ops, model, load):
    """Displacements, reactions, and forces on the cuts."""
    ops.timeSeries("Constant", 1)
    ops.pattern("Plain", 1, 1)
    for tag, components in model.load_rows(load):
        ops.load(tag, *components)
    static_analysis(ops)
    ops.reactions()
    motion, reactions = np.zeros((2, *model.dofs.shape))
    motion[model.dofs] = np.concatenate([ops.nodeDisp(tag) for tag in model.tags.tolist()])
    reactions[model.dofs] = np.concatenate([ops.nodeReaction(tag) for tag in model.tags.tolist()])
    forces = elements.member_forces(model, elements.Sources.trusting(model))[0]
    return motion * model.units.motions, (reactions * model.units.loads)[model.supports], forces


def in_wind2fe(model, load):
    """Whether the forces were recovered, and the response."""

    def work(_):
        solver = Solver.start(as_it_stands(model))
        response = solver.linear(load[None])
        is_recovered = solver.rest.recovery is not None
        assert is_recovered == (solver._recover(load[None]) is not None)
        return is_recovered, (response.displacements[0], response.reactions[0], response.member_forces[0])

    return isolation.forked(work)


def assert_same(ours, theirs):
    for one, other in zip(ours, theirs, strict=True):
        assert one == pytest.approx(other, abs=1e-9 * np.abs(other).max())


@pytest.mark.parametrize("units", UNITS)
@pytest.mark.parametrize("build", [braced_portal, turned_frame])
def test_a_frame_of_beams_and_trusses(ops, build, units):
    build(ops, *UNITS[units])
    model = w2.attach(units, up="y")
    load = random_load(model)
    is_recovered, ours = in_wind2fe(model, load)
    motion, reactions, forces = by_opensees(ops, model, load)
    assert is_recovered == opensees.has_sparse_interface()
    assert_same(ours, (motion, reactions, forces))
    assert Recovery.of(model).agrees(model, motion, forces)  # so that OpenSeesPy 3.7 tests the statics too


def test_a_joint_offset_is_noticed_and_read_from_opensees(ops):
    braced_portal(ops, 1.0, 1.0, offset=0.01)
    model = w2.attach("N-m")
    load = random_load(model)
    is_recovered, ours = in_wind2fe(model, load)
    motion, reactions, forces = by_opensees(ops, model, load)
    assert not is_recovered
    assert_same(ours, (motion, reactions, forces))
    assert not Recovery.of(model).agrees(model, motion, forces)


def test_an_element_that_does_not_tell_its_stiffness_rules_it_out(ops):
    braced_portal(ops, 1.0, 1.0)
    ops.element("ElasticTimoshenkoBeam", 5, 2, 4, 2e11, 8e10, 0.01, 2e-4, 0.005, 1)
    assert Recovery.of(w2.attach("N-m")) is None
