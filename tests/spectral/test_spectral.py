import json
from dataclasses import replace

import numpy as np
import pytest
from support import billboard, building, cantilever, case, noted, only, run_model, solve, step

import wind2fe as w2
from wind2fe.analysis import chain
from wind2fe.analysis.project import Project
from wind2fe.spectral import responses
from wind2fe.spectral.buffet import solve_buffeting
from wind2fe.worksheet.steps import Sheet


def spectral(**keys):
    return w2.Spectral(**{"speed": "40 m/s", "terrain": "open", "directions": "+y"} | keys)


@pytest.mark.parametrize("shape", ["von-karman", "kaimal", "davenport"])
def test_each_spectrum_integrates_to_the_variance(shape):
    air, n = spectral(spectrum=shape).atmosphere, np.geomspace(1e-6, 1e6, 4000)
    assert np.trapezoid(air.spectrum(25.0, n), n) == pytest.approx(6 * air.friction_speed**2, rel=0.002)


def test_averaging_times_and_a_custom_roughness():
    hourly = spectral().atmosphere
    for speed, averaging in (("42.4 m/s", "10 min"), ("60.8 m/s", "3 s")):
        assert spectral(speed=speed, averaging=averaging).atmosphere.friction_speed == pytest.approx(
            hourly.friction_speed
        )
    assert hourly.speed(10) == pytest.approx(40)
    assert spectral(terrain=None, z0="1 m").atmosphere == spectral(terrain="urban").atmosphere


@pytest.mark.parametrize("damping", [0.002, 0.05])
def test_one_mass_against_direct_quadrature(ops, damping):
    cantilever(ops, count=1, mass=(3000.0, 3000.0, 0.0))
    wind = spectral(aerodynamic_damping="none")
    ours = solve(w2.attach("N-m", damping=damping), w2.Attachment(area="5 m^2", node=2), wind).buffeting[0]
    air, stiffness = wind.atmosphere, 3e8 / 16**3
    natural, n = np.sqrt(stiffness / 3000) / (2 * np.pi), np.linspace(0, 20, 2_000_001)
    static = (1.25 * 5 * air.speed(16) / stiffness) ** 2 * air.spectrum(16, n)
    dynamic = static / np.abs(1 - (n / natural) ** 2 + 2j * damping * n / natural) ** 2
    top = ours.quantities["top_displacement"]
    assert top.rms == pytest.approx(np.sqrt(np.trapezoid(dynamic, n)), rel=0.002)
    assert top.background == pytest.approx(1.25 * 5 * air.speed(16) / stiffness * air.deviation, rel=0.003)
    assert ours.rms_acceleration == pytest.approx(np.sqrt(np.trapezoid(dynamic * (2 * np.pi * n) ** 4, n)), rel=0.02)


@pytest.mark.parametrize(
    "structure",
    [
        billboard(damping=0.002),
        billboard({"offset": "flag"}, frame="truss"),
        building(storeys=14, plan=["30 m", "10 m"]),
    ],
)
def test_halving_patches_and_frequency_step_changes_little(ops, structure):
    with chain.prepared(Project("", structure)) as stage:
        arguments = spectral().aerodynamics, stage.site, np.array([0, 1.0, 0]), stage.solver, Sheet()
        usual = solve_buffeting(*arguments)
        finer = solve_buffeting(*arguments, least_level=usual.level + 1)
    assert len(finer.loading.points.places) > 3 * len(usual.loading.points.places)
    assert usual.gauges.factor == pytest.approx(finer.gauges.factor, rel=0.005)
    assert usual.gauges.peak == pytest.approx(finer.gauges.peak, rel=0.005)


def test_halving_the_mesh_changes_little():
    coarse, fine = (solve(billboard(pole={"elements": count}), spectral()).summary for count in (10, 20))
    assert coarse["gust_loading_factor"] == pytest.approx(fine["gust_loading_factor"], rel=0.005)


def test_rotating_a_pair_of_equal_modes_changes_nothing(ops):
    with chain.prepared(Project("", billboard())) as stage:
        modes, turn = stage.site.modes, np.eye(len(stage.site.modes))
        turn[:2, :2] = [[0.8, 0.6], [-0.6, 0.8]]
        turned = replace(
            modes, shapes=np.tensordot(turn, modes.shapes, 1), inertia=np.tensordot(turn, modes.inertia, 1)
        )
        sites = stage.site, replace(stage.site, modes=turned)
        first, second = (spectral().loads(site, Sheet(), stage.solver).buffeting[0] for site in sites)
        assert second.gauges.peak == pytest.approx(first.gauges.peak, rel=5e-4)  # only the frequency grid moves
        assert second.field.rms == pytest.approx(first.field.rms, rel=5e-4, abs=1)


def test_the_load_patterns_left_out_change_no_member_force(monkeypatch):
    """Against all of them. Without diaphragms, a building has hundreds."""

    def member_forces():
        tower = building(plan=["20 m", "50 m"], storeys=14, bays={"x": "20 m", "y": "4 m"}, diaphragms=False)
        return solve(tower, spectral(directions="+x")).buffeting[0].response("rms").member_forces.reshape(-1, 2, 3)

    usual = member_forces()
    monkeypatch.setattr(responses, "FIRST_PATTERNS", 10_000)
    whole = member_forces()
    assert 0 < (np.abs(usual - whole) / np.maximum(whole, 0.1 * whole.max(axis=(0, 2), keepdims=True))).max() < 0.003


def test_the_background_of_the_modes_left_out_is_kept():
    few, many = (solve(billboard(), spectral(), modes=count).buffeting[0] for count in (2, 30))
    assert few.gauges.background == pytest.approx(many.gauges.background, rel=1e-3)
    assert few.response("background").member_forces == pytest.approx(
        many.response("background").member_forces, rel=0.01, abs=1
    )


@pytest.mark.parametrize("structure", [billboard(), billboard({"offset": "flag"}, frame="truss"), building(storeys=10)])
def test_equivalent_static_cases_reproduce_the_peaks(structure):
    wind = solve(structure, spectral())
    peaks = wind.buffeting[0].gauges.peak
    found = [case(wind, f"peak {name} +y") for name in ("displacement", "shear", "moment", "torsion")]
    assert [
        found[0].top_motion[1],
        -found[1].reaction[1],
        found[2].reaction[3],
        -found[3].reaction[5],
    ] == pytest.approx(peaks)
    assert max(max(one.imbalance) for one in wind.cases) < 1e-6


def test_a_centred_panel_has_torsion_but_no_factor_for_it():
    torsion = run_model("tall_billboard").winds["gusty"].buffeting[0].quantities["torsion"].figures()
    assert torsion["mean"] == pytest.approx(0, abs=1e-6)
    assert torsion["peak"] > 1e4
    assert torsion["gust_loading_factor"] is None


def test_a_building_takes_the_wall_coefficients():
    wind = solve(building(), spectral(terrain="urban"))
    z = np.linspace(0, 12, 1201)
    speed = 2.5 * 1.33 * 40 / (2.5 * np.log(10 / 0.065)) * np.log(np.maximum(z, 10))
    assert case(wind, "mean +y").figures["base_shear"] == pytest.approx(
        np.trapezoid(0.625 * 1.3 * 15 * speed**2, z), rel=1e-3
    )


def test_oblique_wind_loads_a_panel_along_its_normal():
    result = w2.analyze(billboard({"depth": "1 mm"}), spectral(directions=["+y", "60 deg"]))
    square, oblique = (case(only(result), f"mean {name}").applied["panel"] for name in ("+y", "60 deg"))
    assert oblique[:2] == pytest.approx([0, square[1] * 3**0.5 / 2], abs=10)
    assert noted(result, "slant")


def test_edge_cases_give_words_and_never_nan(ops, tmp_path):
    with pytest.raises(w2.InputError, match="speed: must be greater than zero"):
        spectral(speed="0 m/s")
    with pytest.raises(w2.InputError, match="damping: must lie above zero"):
        billboard(damping=0)
    result = w2.analyze(billboard({"width": "30 m"}), spectral(coherence={"vertical": 0, "lateral": 0}))
    assert noted(result, "Letchford")
    assert step(only(result), "Cd", "panel") == pytest.approx(1.45 + 0.5 * (0.7 + np.log10(5)) * 0.3)
    assert json.loads((result.write(tmp_path) / "results.json").read_text())["winds"]["spectral"]["buffeting"]
    cantilever(ops)
    panel = w2.Panel(nodes="7-9", width="6 m")
    assert noted(
        w2.analyze(w2.attach("N-m"), panel, spectral(directions=["+x", "+y"])), "Nothing is exposed to wind along y"
    )
    with pytest.raises(w2.InputError, match="no surface is exposed"):
        w2.analyze(w2.attach("N-m"), panel, spectral())
