import numpy as np
import pytest
from support import asce, billboard, case, only, solve

import wind2fe as w2

EI = 200e9 * np.pi * (1.016**4 - 0.9716**4) / 64
AREA = np.pi * 0.0222 * (1.016 - 0.0222)


def by_virtual_work(solved, stiffness):
    """The sway of the top, with the force of each patch spread evenly over its height."""
    load = solved.load
    corners = np.concatenate([patches.corners[..., 2] for patches in load.patches.values()])
    forces = np.concatenate([load.forces[name][:, 1] for name in load.patches])
    strips, strip_of = np.unique(np.c_[corners.min(axis=1), corners.max(axis=1)].round(9), axis=0, return_inverse=True)
    low, high = strips.T[..., None]
    z = np.linspace(0, 26.5, 53001)
    arms = (np.maximum(high - z, 0) ** 2 - np.maximum(low - z, 0) ** 2) / (2 * (high - low))
    moments = np.bincount(strip_of, forces) @ arms
    return np.trapezoid(moments * (26.5 - z) / stiffness(z), z)


def test_deflection_and_stress_match_beam_theory():
    solved = case(solve(billboard(), asce()), "B +y, edge +x")
    assert solved.top_displacement == pytest.approx(by_virtual_work(solved, lambda z: EI), rel=1e-8)
    moment, torque = solved.figures["overturning_moment"], solved.figures["torsion"]
    assert solved.response.stresses[0, 0] == pytest.approx(np.array([moment, torque / 2]) * 0.508 / (EI / 200e9))
    assert solved.response.displacements[10, 5] == pytest.approx(torque * 22 / (2 * EI / 2.6))
    assert max(solved.imbalance) < 1e-6


@pytest.mark.parametrize(
    ("pole", "diameter", "tolerance"),
    [
        (
            {"steps": [{"height": "9 m", "diameter": "800 mm", "thickness": "22.2 mm"}]},
            lambda z: np.where(z < 9, 1.016, 0.8),
            1e-4,
        ),
        ({"top_diameter": "600 mm", "elements": 40}, lambda z: 1.016 - 0.416 * z / 26.5, 1e-3),
    ],
)
def test_stepped_and_tapered_poles(pole, diameter, tolerance):
    solved = case(solve(billboard(pole=pole), asce()), "A +y")
    exact = by_virtual_work(solved, lambda z: 200e9 * np.pi * (diameter(z) ** 4 - (diameter(z) - 0.0444) ** 4) / 64)
    assert solved.top_displacement == pytest.approx(exact, rel=tolerance)


def test_base_springs_add_their_own_movement():
    wind = asce(gust_factor=0.85)
    fixed = case(solve(billboard(), wind), "A +y")
    sprung = case(solve(billboard(base={"rocking": "5e5 kN*m/rad", "lateral": "1e5 kN/m"}), wind), "A +y")
    added = fixed.figures["overturning_moment"] / 5e8 * 26.5 + fixed.figures["base_shear"] / 1e8
    assert sprung.top_displacement == pytest.approx(fixed.top_displacement + added)
    assert sprung.reaction == pytest.approx(fixed.reaction, abs=1e-3)


def test_p_delta_amplifies_as_theory_says():
    """Nearly all the weight is at the top, so the closed form of a beam-column applies."""
    keys = {
        "panel": {"height": "0.1 m", "width": "10 m", "mass": "60 t/m^2"},
        "steel": {"density": "1e-3 kg/m^3"},
        "pole": {"elements": 40},
    }
    wind = w2.Iqs301(speed="44 m/s", s2=1)
    linear, curved = (w2.analyze(billboard(p_delta=p_delta, **keys), wind) for p_delta in (False, True))
    u = 26.45 * np.sqrt(60e3 * 9.80665 / EI)
    gain = 3 * (np.tan(u) - u) / u**3
    assert case(only(curved), "A +y").top_displacement / case(only(linear), "A +y").top_displacement == pytest.approx(
        gain, rel=1e-3
    )
    assert (linear.modes.frequencies[0] / curved.modes.frequencies[0]) ** 2 == pytest.approx(gain, rel=1e-3)
    assert gain > 1.1


@pytest.mark.parametrize("frame", ["stick", "truss"])
def test_a_flag_twists_the_pole_and_its_weight_bends_it(frame):
    result = w2.analyze(billboard({"offset": "flag"}, frame=frame), asce())
    applied, reactions = case(only(result), "A +y").applied["panel"], only(result).envelopes["strength"].reactions
    assert applied[5] == pytest.approx(3.5 * applied[1])
    assert result.check.masses["panel"] == pytest.approx(115 * 31.5)
    assert reactions.high[0, 2] == pytest.approx(1.4 * 9.80665 * sum(result.check.masses.values()))
    assert reactions.low[0, 4] < -1.2 * 9.80665 * 115 * 31.5 * 3.5


def test_self_weight_is_an_option():
    assert list(solve(billboard(self_weight=False), asce()).envelopes) == ["wind"]
    assert w2.analyze(billboard()).check.masses["pole"] == pytest.approx(7850 * AREA * 26.5)


@pytest.mark.parametrize(
    ("width", "height", "pole", "offset"),
    [(8, 4, 700, "0 m"), (8, 4, 800, "flag"), (14, 4, 900, "2 m"), (30, 8, 1800, "0 m")],
)
def test_default_trusses_are_sensible(width, height, pole, offset):
    panel = {"width": f"{width} m", "height": f"{height} m", "mass": "40 kg/m^2", "offset": offset}
    result = w2.analyze(billboard(panel, {"diameter": f"{pole} mm"}, height="18 m", frame="truss"), asce())
    axial = np.abs(only(result).envelopes["service"].member_forces.low[..., 0]).max(axis=1) / result.model.sections.area
    assert 20e6 < axial[result.model.sections.lines_of("angles")].max() < 200e6
    assert 0.2 < next(one.ratio for one in only(result).checks if one.name == "tube") < 1
    assert 50 < result.check.masses["truss"] / (width * height) < 200
    assert 0.7 < result.modes.frequencies[0] < 4
    assert max(max(one.imbalance) for one in result.cases) < 1e-6


def test_a_torsion_spring_turns_by_the_torque_over_its_stiffness():
    springs = {"torsion": "50000 kN*m/rad", "rocking": "900000 kN*m/rad"}
    twisted = case(solve(billboard(base=springs), asce(gust_factor=0.85)), "B +y, edge +x")
    assert abs(twisted.response.displacements[0, 5]) == pytest.approx(twisted.figures["torsion"] / 5e7)
