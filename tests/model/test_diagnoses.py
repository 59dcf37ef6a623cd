import pytest
from support import asce, cantilever, space_frame, warned

import wind2fe as w2

POLE = w2.Members(width="500 mm")


def release(*dofs):
    return lambda ops: [ops.remove("sp", 1, dof) for dof in dofs]


def weigh(ops):
    cantilever(ops, transformation="PDelta")
    ops.timeSeries("Constant", 1)
    ops.pattern("Plain", 1, 1)
    ops.load(9, 0.0, 0.0, -2e6, 0.0, 0.0, 0.0)  # Euler's load is 0.96e6


def leave_diaphragm(ops):
    tags = space_frame(ops)
    ops.node(777, 1.0, 1.0, 4.05)
    ops.element("elasticBeamColumn", 777, tags[0, 0, 1], 777, *[1.0] * 6, 2)
    ops.rigidDiaphragm(3, tags["master", 1], 777)


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (release(1, 2, 3, 4, 5, 6), "no supports"),
        (release(4), "mechanism: nodes 9, 8.* can move along y"),
        (release(6), "mechanism: nodes .* can turn about z"),
        (lambda ops: ops.node(42, 1.0, 1.0, 1.0), "Nodes 42 are connected to nothing"),
        (lambda ops: cantilever(ops, mass=(0.0, 0.0, 0.0)), "no mass that can move"),
        (lambda ops: cantilever(ops, mass=(300.0, 0.0, 0.0)), "mass in other directions only.*along y"),
        (weigh, "buckles under its gravity load.*nodes 9"),
        (leave_diaphragm, "Nodes 777 lie off the plane"),
        (lambda ops: ops.wipe(), "holds no model"),
    ],
)
def test_refusals(ops, spoil, words):
    cantilever(ops)
    spoil(ops)
    with pytest.raises(w2.AnalysisError, match=words):
        w2.analyze(w2.attach("N-m"), POLE, asce())


@pytest.mark.parametrize(("true", "said"), [("y", "z"), ("z", "y")])
def test_a_wrong_up_axis(ops, true, said):
    space_frame(ops, up=true)
    with pytest.raises(w2.InputError, match=f'Write up = "{true}"'):
        w2.attach("N-m", up=said)


def test_wrong_units(ops):
    space_frame(ops, length=1e-3)
    assert warned(w2.analyze(w2.attach("N-m")), "measures 1.2e+04 m")
    cantilever(ops, mass=(3e5, 3e5, 0.0))
    assert warned(w2.analyze(w2.attach("N-m")), "is odd for the sway")
    cantilever(ops)
    assert w2.analyze(w2.attach("N-m")).warnings == ()


def test_a_model_without_mass_runs_on_a_given_gust_factor(ops):
    cantilever(ops, mass=(0.0, 0.0, 0.0))
    result = w2.analyze(w2.attach("N-m"), POLE, asce(gust_factor=0.85))
    assert result.modes is None
    assert warned(result, "no mass")
    assert result.cases[0].top_displacement > 0


@pytest.mark.parametrize("bays", [(2, 1), (6, 5)])
def test_a_node_barely_off_its_diaphragm_is_tied_or_refused(ops, bays):
    """OpenSeesPy 3.8 ties it; 3.7 leaves it out, yet lists it."""
    tags = space_frame(ops, plans=(bays,) * 2)
    ops.node(777, 1.0, 1.0, 4 + 1e-6)
    ops.element("elasticBeamColumn", 777, tags[0, 0, 1], 777, 0.2, 25e9, 10e9, 1e-3, 1e-3, 1e-3, 2)
    ops.rigidDiaphragm(3, tags["master", 1], 777)
    if ops.version() >= "3.8":
        assert w2.analyze(w2.attach("N-m")).model.ties.rigid.all()
    else:
        with pytest.raises(w2.AnalysisError, match="Nodes 777 lie off the plane"):
            w2.analyze(w2.attach("N-m"))
