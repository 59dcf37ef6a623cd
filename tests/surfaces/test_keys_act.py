"""Each key of the JSON Schema's surfaces and winds changes the result under each method, or the run says not."""

import json
import re

import numpy as np
import pytest
from shapes import Draft, bays, frame

import wind2fe as w2
from wind2fe.cli.json_schema import project_schema

SCHEMA = json.loads(project_schema())["$defs"]
WINDS = {
    "Asce7": {"method": "asce7-16", "speed": "50 m/s", "exposure": "C", "directions": ["+x", "+y"]},
    "Aashto": {"speed": "45 m/s", "directions": ["+x", "+y"]},
    "Iqs301": {"speed": "45 m/s", "s2": 1, "cf": 1.2, "member_cf": 1.0, "directions": ["+x", "+y"]},
    "En1991": {"speed": "26 m/s", "terrain": "II", "directions": ["+y"]},
    "Spectral": {"speed": "30 m/s", "terrain": "open", "directions": ["+y"]},
}
SURFACES = {
    "Building": {},
    "Panel": {"corners": [["-6 m", "0 m", "10 m"], ["6 m", "0 m", "12 m"]]},
    "Members": {"width": "0.8 m"},
    "Attachment": {"area": "2 m^2", "at": ["0 m", "0 m", "12 m"]},
}
OTHER_VALUES = {
    "Building": {
        "parapet": "1 m", "enclosure": "partially-enclosed", "openings": ["9 m^2", "0 m^2", "0 m^2", "0 m^2"],
        "width": "6 m", "whole_width": "20 m", "plan": ["7 m", "6 m"], "levels": ["7 m"], "nodes": "1-12",
        "ignore": "13-99", "outline": [["-1 m", "0 m"], ["7 m", "0 m"], ["7 m", "5 m"], ["-1 m", "5 m"]],
        "force_coefficient": 1.9, "roof": {"form": "gable", "pitch": "20 deg", "ridge": "x"}, "wall_span": "columns",
        "roof_span": "x",
    },
    "Panel": {
        "depth": "1 m", "solidity": 0.8, "closed": True, "return_corner": "2 m", "nodes": 3, "width": "3 m",
        "facing": "30 deg", "ignore": 11, "corners": [["-3 m", "0 m", "10 m"], ["3 m", "0 m", "12 m"]],
        "force_coefficient": {"+y": 1.1},
    },
    "Members": {
        "elements": 10, "width": "1 m", "shape": "octagonal", "groups": [{"elements": 10, "width": "2 m"}],
        "form": "lattice", "roughness": "very-rough", "solidity": 0.5, "ignore": 11, "depth": "1 m",
        "corner_radius": "50 mm",
    },
    "Attachment": {"area": "3 m^2", "drag": 1.5, "node": 9, "at": ["1 m", "1 m", "12 m"], "ignore": 13},
    "Asce7": {
        "exposure": "B", "risk_category": "III", "hurricane": True, "elevation": "900 m", "kzt": 1.2, "kd": 0.7,
        "topography": {"feature": "hill", "height": "50 m", "half_length": "100 m"}, "lowest_height": "14 m",
        "frequency": "0.5 Hz", "gust_factor": 1.1, "gust_height": "overall", "minimum_pressure": "2 kPa",
        "roof_reduction": True, "shear_centre_offset": "1 m", "service_speed": "20 m/s",
    },
    "Aashto": {
        "recurrence": 100, "support": "roadside-sign", "region": "alaska", "gust_factor": 1.3, "drag": 1.7,
        "member_drag": 1.5, "cases": [[1, 0.5]], "eccentricity": 0.3,
    },
    "Iqs301": {"s1": 1.1, "s2": 0.9, "s3": 1.1, "cf": 1.5, "member_cf": 1.4, "eccentricity": 0.3},
    "En1991": {
        "terrain": "III", "return_period": 10, "probability_shape": 0.3, "probability_exponent": 0.6, "z0": "0.1 m",
        "direction_factor": 0.9, "season_factor": 0.9, "orography_factor": 1.1, "lowest_height": "14 m", "annex": "C",
        "orography": {"feature": "hill", "height": "50 m", "upwind": "200 m"}, "terrain_factor": 0.2, "cf": 1.5,
        "turbulence_factor": 0.9, "gust_multiplier": 6, "air_density": "1.2 kg/m^3", "structural_factor": 1.5,
        "aerodynamic_damping": False, "service_speed": "20 m/s", "reference_height": "top", "member_cf": 1.4,
        "eccentricity": 0.3, "cp_net": [2, 2, 2, 2], "cpe": {"d": 1}, "cpi": 0.5, "lack_of_correlation": False,
        "friction": 0.04, "roughness_height": "2 mm", "end_effect": 0.95,
    },
    "Spectral": {
        "terrain": "urban", "z0": "0.04 m", "averaging": "3 s", "spectrum": "kaimal", "coherence": {"vertical": 5},
        "aerodynamic_damping": "none", "drag": 1.9, "member_drag": 1.5, "air_density": "1.1 kg/m^3",
        "eccentricity": 0.3, "across_wind": True,
    },
}  # fmt: skip
OF_EVERY_WIND = {
    "speed": "20 m/s", "directions": "-y", "drift_limit": "1/200", "combinations": [{"dead": 1, "wind": 2}],
    "load_factor": 1.3,
}  # fmt: skip


def keys_of(name):
    return sorted(set(SCHEMA[name]["properties"]) - {"name", "type", "method"})


def model_for(surface):
    draft = Draft()
    if surface == "Building":
        frame(draft, [bays("#")] * 2)
    else:
        draft.beam((0, 0, 0), (0, 0, 12), mesh=6)
        draft.fix((0, 0, 0))
        draft.mass((0, 0, 12), 2000.0)
    return draft.attach()


def outcome(model, surface, surface_keys, wind, wind_keys):
    """All that a user reads of the loads, and the run's words."""
    try:
        items = getattr(w2, surface)(**SURFACES[surface] | surface_keys), getattr(w2, wind)(**WINDS[wind] | wind_keys)
        result = w2.analyze(model, *items, modes=3, in_place=True)  # a copy for each key is slow
    except w2.InputError as error:
        return None, str(error)
    (solved,) = result.winds.values()
    ratios = [check.ratio or 0 for check in solved.checks if check.name in ("drift", "deflection")]
    figures = np.concatenate([*(case.load.nodal.ravel() for case in solved.cases), ratios, [solved.basis.load_factor]])
    return figures, " ".join(finding.text for finding in result.findings)


PAIRS = [(surface, wind) for surface in SURFACES for wind in WINDS if (surface, wind) != ("Building", "Aashto")]


@pytest.mark.parametrize(("surface", "wind"), PAIRS)
def test_each_key_acts_or_is_said_not_to(surface, wind):
    model = model_for(surface)
    before, said_before = outcome(model, surface, {}, wind, {})
    trials = [(key, {key: OTHER_VALUES[surface][key]}, {}) for key in keys_of(surface)]
    trials += [(key, {}, {key: (OF_EVERY_WIND | OTHER_VALUES[wind])[key]}) for key in keys_of(wind)]
    silent, false = [], []
    for key, surface_keys, wind_keys in trials:
        after, said = outcome(model, surface, surface_keys, wind, wind_keys)
        if after is None:
            assert key in said
            continue
        acts = after.shape != before.shape or not np.allclose(after, before, rtol=1e-9, atol=1e-9)
        sentences = [text for text in said.split(". ") if re.search("no effect|loaded as solid|gives no loads", text)]
        is_called_idle = any(f" {key}" in text or f".{key}" in text or f"({key}" in text for text in sentences)
        if not acts and not is_called_idle and key != "gust_multiplier":  # on one point, qp and cs·cd cancel it
            silent.append(key)
        if acts and is_called_idle and key not in said_before:
            false.append(key)
    assert (silent, false) == ([], [])


def test_each_key_of_vortex_shedding_acts_or_is_said_not_to():
    site = {key: value for key, value in OTHER_VALUES["En1991"].items() if key in keys_of("Vortex")}
    own = {"approach": "approach-1", "strouhal": 0.22, "lateral_coefficient": 0.4, "life": 20}
    other_values = OF_EVERY_WIND | site | own
    model_for("Members")
    model = w2.attach("N-m", damping=0.002)

    def figures(**keys):
        wind = w2.Vortex(**{"speed": "26 m/s", "terrain": "II"} | keys)
        result = w2.analyze(model, w2.Members(width="0.8 m"), wind, modes=2, in_place=True)
        (solved,) = result.winds.values()
        found = [(one.is_used, one.speed, one.amplitude, one.cycles) for one in solved.lock_ins]
        numbers = [value for one in found for value in one] + [check.ratio or 0 for check in solved.checks]
        return [float(f"{number:.8g}") for number in numbers], " ".join(result.warnings)

    before = figures()[0]
    tried = {key: figures(**{key: other_values[key]}) for key in keys_of("Vortex")}
    assert [key for key, (after, said) in tried.items() if after == before and key not in said] == []


def test_a_time_history_has_the_spectral_keys_and_its_own():
    """Its own all shape the record, whatever the structure."""
    own = set(keys_of("TimeHistory")) - set(keys_of("Spectral"))
    assert own == {"duration", "records", "seed", "time_step", "solve"}
    assert w2.TimeHistory.conditional_keys == w2.Spectral.conditional_keys


def test_damping_that_a_method_cannot_use_is_noted():
    winds = w2.Aashto(**WINDS["Aashto"]), w2.Spectral(**WINDS["Spectral"])
    result = w2.analyze(model_for("Members"), w2.Members(width="0.8 m"), *winds)
    assert [len(wind.notes) for wind in result.winds.values()] == [1, 0]
