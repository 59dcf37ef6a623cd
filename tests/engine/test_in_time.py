"""Damping, dampers, and whatever else depends on time or on the path of loading."""

import numpy as np
import pytest
from support import only, plane, push, pushed, static_analysis, step, warned

import wind2fe as w2

GUSTS = {"speed": "25 m/s", "terrain": "open", "directions": "+x"}


def mast(ops, of_trusses):
    if not of_trusses:
        plane(ops, [(0, 3.5 * n) for n in range(5)], (1,))
        for n in range(1, 5):
            ops.element("elasticBeamColumn", n, n, n + 1, 0.01, 2e11, 1e-4, 1, "-mass", 80.0)
        return 5
    plane(ops, [(x, 5 * level) for level in range(7) for x in (0, 1)], (1, 2), ndf=2)
    ops.uniaxialMaterial("Elastic", 1, 2e11)
    for n in range(1, 13, 2):
        for tag, ends in enumerate([(n, n + 2), (n + 1, n + 3), (n + 2, n + 3), (n, n + 3)], start=10 * n):
            ops.element("Truss", tag, *ends, 2e-3, 1, "-rho", 20.0)
    return 13


LEFT_OVER = {
    "nothing": lambda ops: None,
    "rayleigh": lambda ops: ops.rayleigh(2.0, 0.01, 0.0, 0.01),
    "modal": lambda ops: (ops.eigen(2), ops.modalDamping(0.05), ops.wipeAnalysis()),
    "dampers": lambda ops: (ops.damping("Uniform", 1, 0.01, 0.1, 50.0), ops.region(1, "-ele", 1, 2, 3, 4, "-damp", 1)),
}


@pytest.mark.parametrize(
    ("left", "of_trusses"), [*((name, False) for name in LEFT_OVER), ("nothing", True), ("modal", True)]
)
def test_a_time_history_has_the_damping_that_it_reports(ops, left, of_trusses):
    """Its resonant RMS goes with the root of the damping, and is held against the spectral method's."""
    top = mast(ops, of_trusses)
    LEFT_OVER[left](ops)
    keys = {"speed": "25 m/s", "terrain": "open", "directions": "+x", "aerodynamic_damping": "none"}
    winds = w2.Spectral(name="s", **keys), w2.TimeHistory(name="t", duration="200 s", **keys)
    result = w2.analyze(w2.attach("N-m", damping="2 %"), w2.Attachment(area="1 m^2", node=top), winds)
    spectral, history = (wind.buffeting[0].gauges.resonant[0] for wind in result.winds.values())
    assert history == pytest.approx(spectral, rel=0.08)
    assert step(result.winds["t"], "ζ") == pytest.approx(0.02, rel=0.02)
    assert warned(result, "own dampers") == (left == "dampers")


def oscillator(ops, *material):
    """10 t on a cantilever of 937.5 kN/m, with a level bar of a material beside it."""
    plane(ops, [(0, 0), (0, 4), (1, 4)], (1, 3))
    ops.mass(2, 1e4, 0.0, 0.0)
    ops.element("elasticBeamColumn", 1, 1, 2, 0.01, 2e11, 1e-4, 1)
    ops.uniaxialMaterial(material[0], 1, *material[1:])
    ops.element("Truss", 2, 2, 3, 1.0, 1)
    return w2.attach("N-m", up="y", ground="0 m")


@pytest.mark.parametrize(
    ("material", "creeps"),
    [(("Maxwell", 1e6, 5e3, 1.0, 1.0), True), (("Steel02", 1e4, 1e6, 0.02, 18.0, 0.925, 0.15), False)],
)
def test_a_damper_that_acts_as_a_spring_is_warned_of(ops, material, creeps):
    assert warned(w2.analyze(oscillator(ops, *material)), "creeps under a steady push") == creeps


def test_smooth_hysteresis_gets_as_many_steps_as_it_needs(ops):
    """Bouc-Wen with n = 1 has the closed form z = (1 − exp(−(β + γ) u)) / (β + γ)."""
    model = oscillator(ops, "BoucWen", 0.0, 2e7, 1.0, 500.0, 500.0, 1.0, 0.0, 0.0, 0.0)
    force = 9.375e5 * 0.002 + 2e7 * (1 - np.exp(-2)) / 1e3
    assert pushed(w2.analyze(model, *push(2, force))).response.displacements[1, 0] == pytest.approx(0.002, rel=0.011)


def test_a_time_history_counts_p_delta_once(ops):
    """The peak case gives the record's own peak moment; P-Delta is a fifth of it."""
    plane(ops, [(0, 0), (0, 4)], (1,))
    ops.geomTransf("PDelta", 2), ops.mass(2, 1e4, 0.0, 0.0)
    ops.element("elasticBeamColumn", 1, 1, 2, 0.01, 2e11, 1e-4, 2)
    ops.timeSeries("Linear", 1), ops.pattern("Plain", 1, 1), ops.load(2, 0.0, -7.5e5, 0.0)
    static_analysis(ops, "Newton")
    storm = w2.TimeHistory(duration="200 s", **GUSTS)
    wind = only(w2.analyze(w2.attach("N-m"), w2.Attachment(area="10 m^2", node=2), storm))
    assert wind.summary["overturning_moment"] == pytest.approx(wind.buffeting[0].gauges.peak[2], rel=0.02)


def test_slack_braces_keep_spectral_peaks_out_of_the_envelope(ops):
    model = oscillator(ops, "ElasticPPGap", 1e8, -1e9, -1e-5)
    result = w2.analyze(model, w2.Attachment(area="10 m^2", node=2), w2.Spectral(**GUSTS))
    assert warned(result, "Do not use the spectral statistics")
    largest = max(case.response.displacements[1, 0] for case in result.cases)
    assert only(result).envelopes["wind"].displacements.high[1, 0] == largest


def test_modes_on_bearings_under_gravity_count_no_mass_twice(ops):
    plane(ops, [(0, 0), (0, 0.3), (0, 3), (0, 6)], (1,))
    ops.uniaxialMaterial("Elastic", 1, 1e9), ops.uniaxialMaterial("Elastic", 2, 5e7)
    ops.element("elastomericBearingPlasticity", 1, 1, 2, 5e6, 5e4, 0.1, 0.0, 2.0, "-P", 1, "-Mz", 2)
    for node in (2, 3):
        ops.element("elasticBeamColumn", node, node, node + 1, 0.1, 2e11, 1e-3, 1)
    for node in (2, 3, 4):
        ops.mass(node, 1e4, 0.0, 0.0)
    ops.timeSeries("Linear", 1), ops.pattern("Plain", 1, 1), ops.load(4, 0.0, -6e5, 0.0)
    static_analysis(ops, "Newton")
    assert w2.analyze(w2.attach("N-m")).modes.mass_ratios["x"].sum() == pytest.approx(1, abs=1e-9)
