"""The constants and bounds of the spectral method, against the formulas of docs/methods.md worked by hand."""

import numpy as np
import pytest
from pytest import approx
from support import billboard, building, cantilever, case, solve, step

import wind2fe as w2
from wind2fe.spectral import gusts

U10 = 40.0
LOW = {"height": "9 m"}  # below 10 m the wind is uniform


def spectral(**keys):
    return w2.Spectral(**{"speed": f"{U10} m/s", "terrain": "open", "directions": "+y"} | keys)


def mean_cd(wind, surface, area):
    return case(wind, "mean +y").applied[surface][1] / (1.25 / 2 * U10**2 * area)


def test_a_porous_sign_takes_asces_reduction_on_letchfords_drag():
    letchford = 1.45 + 0.5 * (0.7 + np.log10(7 / 4.5)) * (0.5 - 4.5 / 9)
    wind = solve(billboard({"solidity": 0.75}, **LOW), spectral())
    assert mean_cd(wind, "panel", 7 * 4.5) == approx(letchford * (1 - 0.25**1.5))


@pytest.mark.parametrize(("shape", "cd"), [("octagonal", 1.4), ("flat", 2.0), ("round", 0.65)])
def test_member_drag(ops, shape, cd):
    cantilever(ops, height=8.0)
    wind = solve(w2.attach("N-m"), w2.Members(width="500 mm", shape=shape), spectral())
    assert mean_cd(wind, "members", 8 * 0.5) == approx(cd)


def test_a_given_drag_is_that_of_the_whole_building():
    assert mean_cd(solve(building(storeys=3), spectral(drag=1.1)), "envelope", 15 * 9) == approx(1.1)


def test_davenports_spectrum_peaks_where_n_1200_over_u10_is_root_three():
    frequencies = np.geomspace(1e-3, 1, 20001)
    weighted = frequencies * spectral(spectrum="davenport").atmosphere.spectrum(50.0, frequencies)
    assert frequencies[weighted.argmax()] == approx(3**0.5 * U10 / 1200, rel=1e-3)


def test_peaks_lie_a_peak_factor_of_deviations_from_the_mean():
    wind = solve(billboard(), spectral(eccentricity=0))
    (buffeting,) = wind.buffeting
    root = np.sqrt(2 * np.log(3600 * step(wind, "n1")))
    assert buffeting.peak_acceleration == approx((root + 0.577 / root) * buffeting.rms_acceleration)
    top, moved = buffeting.quantities["top_displacement"], wind.envelopes["wind"].displacements
    swing = (root + 0.577 / root) * top.rms
    assert (moved.low[-1, 1], moved.high[-1, 1]) == approx((top.mean - swing, top.mean + swing), rel=1e-4)


def test_the_pressure_for_the_comparison_holds_the_resonance():
    wind = solve(billboard(), spectral(member_drag=1e-9))
    assert wind.pressure == approx(wind.buffeting[0].quantities["base_shear"].peak / (7 * 4.5), rel=1e-4)


def test_the_gusts_of_many_points_are_summed_in_bands_as_they_are_at_once(monkeypatch):
    random = np.random.default_rng(0)
    places = random.uniform(5, 40, (70, 2))
    points = gusts.GustPoints(places[:, 1], np.arange(70), places, np.zeros((70, 2)))
    air = w2.Spectral(speed="30 m/s", terrain="open").atmosphere
    frequencies, weights, loads = np.array([0.01, 0.3, 40]), np.array([1, 2, 3]), random.random((3, 70))
    speeds = np.add.outer(*[air.speed(places[:, 1])] * 2) / 2
    delays = np.linalg.norm((places[:, None] - places) * air.decay, axis=2) / speeds
    spectra = [np.exp(-n * delays) * np.outer(*[air.spectrum(places[:, 1], n) ** 0.5] * 2) for n in frequencies]
    monkeypatch.setattr(gusts, "BAND", 1)
    total, crossed = points.integrate(air, frequencies, weights, loads)
    assert total == approx(np.tensordot(weights, spectra, 1))
    assert crossed == approx(loads @ spectra)
    by_gram, by_loads = gusts.principal_gusts(total, loads.T @ loads), gusts.principal_gusts_of(total, loads)
    for one, other in zip(by_gram, by_loads, strict=True):
        assert one == approx(other)
