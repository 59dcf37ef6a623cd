import numpy as np
import pytest
from support import asce, building, case, only, solve, static_analysis

import wind2fe as w2

SIZES = {"columns": {"size": "500 mm"}, "beam": {"width": "300 mm", "depth": "560 mm"}}


def test_mass_by_hand():
    result = w2.analyze(building(**SIZES, bays={"x": ["4 m", "7 m", "4 m"]}))
    frame = 2400 * 4 * (12 * 0.25 * 3 + 0.3 * 0.4 * (3 * 15 + 4 * 10))
    floors = 150 * (4 * (2400 * 0.16 + 2500 / 9.80665) + 3 * 0.25 * 2000 / 9.80665)
    assert sum(result.check.masses.values()) == pytest.approx(frame + floors)
    assert result.modes.total_mass[:2] == pytest.approx([frame + floors] * 2)


def test_gravity_matches_opensees_own_member_loads(ops):
    """One square bay: each beam carries a triangle of the floor."""
    frame = building(plan=["6 m", "6 m"], bays={"x": "6 m", "y": "6 m"}, storeys=2, **SIZES)
    envelope = solve(frame, asce(combinations=[{"dead": 1.2, "live": 1.6}])).envelopes["strength"]
    model = frame.build().model
    weight = 2400 * 9.80665
    ops.timeSeries("Constant", 1)
    ops.pattern("Plain", 1, 1)
    places, weights = np.polynomial.legendre.leggauss(3)  # exact on each half of a triangular load
    for tag, (start, end) in zip(model.lines.tags.tolist(), model.heights[model.lines.ends], strict=True):
        own = (0.0, -1.2 * weight * 0.12, 0.0) if start == end else (0.0, 0.0, -1.2 * weight * 0.25)
        ops.eleLoad("-ele", tag, "-type", "-beamUniform", *own)
        peak = 3 * (1.2 * (weight * 0.16 + 2500) + 1.6 * 2000 * (end < 6)) * (start == end)
        for share, length in zip((places + 1) / 2, 1.5 * weights, strict=True):
            for at in (share / 2, 1 - share / 2):
                ops.eleLoad("-ele", tag, "-type", "-beamPoint", 0.0, -float(peak * share * length), float(at))
    static_analysis(ops)
    theirs = np.reshape([ops.eleResponse(tag, "localForce") for tag in model.lines.tags.tolist()], (-1, 2, 6)) * [
        [-1],
        [1],
    ]
    assert envelope.member_forces.high == pytest.approx(theirs, abs=1e-4)
    assert envelope.names == ("1.2D + 1.6L",)


@pytest.mark.parametrize(("edition", "factor", "name"), [("7-05", 1.6, "0.9D + 1.6W"), ("7-16", 1.0, "0.9D + W")])
def test_envelopes_name_the_governing_combination(edition, factor, name):
    wind = solve(building(), asce(edition))
    dead = solve(building(), asce(combinations=[{"dead": 1}])).envelopes["strength"].reactions.low[0, 2]
    least = min(wind.cases, key=lambda one: one.response.reactions[0, 2])
    envelope = wind.envelopes["strength"]
    assert envelope.reactions.low[0, 2] == pytest.approx(0.9 * dead + factor * least.response.reactions[0, 2])
    assert envelope.names[envelope.reactions.low_by[0, 2]] == f"{name} [{least.name}]"


def test_an_off_centre_core_couples_sway_and_torsion():
    def coupling(x):
        result = w2.analyze(building(core={"size": ["2 m", "2 m"], "centre": [x, "0 m"]}), asce())
        assert max(max(one.imbalance) for one in result.cases) < 1e-6
        twist = case(only(result), "1 +y, +GCpi, roof least").response.displacements[-1, 5]
        return np.minimum(result.modes.mass_ratios["y"], result.modes.mass_ratios["torsion"]).max(), twist

    assert coupling("0 m") == pytest.approx((0, 0), abs=1e-12)
    shared, twist = coupling("5 m")
    assert shared > 0.1
    assert twist < -1e-6  # the side away from the core moves further


def test_a_wall_is_a_cantilever_with_shear_deformation():
    weak = {"columns": {"size": "20 mm"}, "storeys": 1, "shear_walls": [{"along": "x", "length": "4 m"}]}
    solved = case(solve(building(**weak), asce(directions="+x", gust_factor=0.85)), "minimum +x")
    modulus = 4700e6 * 30**0.5
    flexibility = 27 / (3 * modulus * 0.7 * 0.3 * 4**3 / 12) + 3 * 1.2 / (modulus / 2.4 * 1.2)
    assert solved.top_displacement == pytest.approx(solved.storeys.force[1] * flexibility, rel=1e-3)


def test_p_delta_combinations_are_solved_not_superposed():
    keys = {"columns": {"size": "300 mm"}, "plan": ["10 m", "5 m"]}
    wind = asce(gust_factor=0.85, directions="+y", combinations=[{"dead": 1.2, "live": 1, "wind": 1.6}])
    linear, curved = (solve(building(p_delta=p_delta, **keys), wind) for p_delta in (False, True))
    alone = curved.summary["top_displacement"] / linear.summary["top_displacement"]
    combined = (
        curved.envelopes["strength"].displacements.high[-1, 1] / linear.envelopes["strength"].displacements.high[-1, 1]
    )
    assert 1.02 < alone < combined < 1.2  # the combination carries more gravity than the modes do


@pytest.mark.parametrize("storeys", [3, 12, 30, 60])
def test_defaults_are_plausible(storeys):
    result = w2.analyze(building(storeys=storeys, plan=["30 m", "30 m"], bays={"x": "6 m", "y": "6 m"}), modes=3)
    assert storeys / 11 < result.modes.periods[0] < storeys / 3.5
    assert 700 < sum(result.check.masses.values()) / (900 * storeys) < 1900
    assert {"structure.beam.depth", "structure.columns[1].size"} <= {
        one.key for one in result.settings if one.is_default
    }


def test_too_large_a_model_is_refused_before_it_is_built():
    with pytest.raises(w2.InputError, match="more than the limit of 2,000,000"):
        w2.analyze(building(plan=["2 km", "2 km"]))


def test_a_floors_polar_mass_is_that_of_its_four_corners():
    model = w2.analyze(building(plan=["5 m", "4 m"], storeys=1)).model
    master = model.nodal_mass[-1]
    assert master[5] == pytest.approx(master[0] * (2.5**2 + 2**2))
