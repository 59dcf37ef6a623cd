"""The time domain against the frequency domain. benchmarks/time_history.py is the long version."""

import numpy as np
import pytest
from support import billboard, building, solve

import wind2fe as w2

SITE = {"speed": "40 m/s", "terrain": "open", "directions": "+y"}


@pytest.mark.parametrize(
    "structure",
    [
        billboard(pole={"elements": 4}),
        building(storeys=3, storey_height="9 m", plan=["10 m", "5 m"], bays={"x": "10 m"}),
    ],
)
def test_agrees_with_the_spectral_method(structure):
    winds = w2.analyze(structure, w2.Spectral(**SITE), w2.TimeHistory(**SITE, duration="600 s", records=2)).winds
    theory, simulated = (wind.buffeting[0] for wind in winds.values())
    assert simulated.gauges.mean[:3] == pytest.approx(theory.gauges.mean[:3], rel=0.005)
    assert simulated.gauges.rms[:3] == pytest.approx(theory.gauges.rms[:3], rel=0.05)
    assert simulated.gauges.background[:3] == pytest.approx(theory.gauges.background[:3], rel=0.05)
    assert simulated.rms_acceleration == pytest.approx(theory.rms_acceleration, rel=0.1)
    moments = [np.abs(one.response("rms").member_forces[0, 0, 4:]).max() for one in (simulated, theory)]
    assert moments[0] == pytest.approx(moments[1], rel=0.05)
    assert winds["time-history"].summary["top_displacement"] == pytest.approx(simulated.gauges.peak[0], rel=1e-3)


def test_records_are_seeded_and_report_progress():
    def factors(seed, **options):
        wind = solve(billboard(), w2.TimeHistory(**SITE, duration="20 s", seed=seed, records=2), **options)
        return np.array([record.history.factors for record in wind.buffeting[0].records])

    reports = []
    first = factors(1, progress=lambda task, done: reports.append((task, done)))
    assert np.array_equal(first, factors(1))
    assert not np.allclose(first, factors(2))
    assert not np.allclose(first[0], first[1])
    assert ("Record 2 of 2, wind +y", 1.0) in reports


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"time_step": "0.5 s"}, "time_step: is too long"),
        ({"duration": "2 s"}, "duration: is too short"),
        ({"duration": "900 h"}, "limit"),
    ],
)
def test_a_record_that_cannot_resolve_the_mode_is_refused(keys, words):
    with pytest.raises(w2.InputError, match=words):
        w2.analyze(billboard(), w2.TimeHistory(**SITE, **keys))


def test_round_off_does_not_change_a_seeds_storm():
    wind = w2.TimeHistory(speed="30 m/s", terrain="urban", duration="100 s", solve=False)
    first, *others = (
        solve(building(storeys=10, storey_height=f"{3 + nudge} m"), wind).buffeting[0].records[0].history
        for nudge in (0, 1e-11, 2e-11, 3e-11)
    )
    for other in others:
        assert other.factors == pytest.approx(first.factors, abs=1e-4)
        assert other.loads == pytest.approx(first.loads, abs=1)
