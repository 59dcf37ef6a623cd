"""EN 1991-1-4 on buildings, against hand calculations that are written out here."""

import numpy as np
import pytest
from codes.test_en1991 import euro, qp
from pytest import approx
from shapes import Draft, bays, frame, stick
from support import building, case, noted, run_model, solve, step

import wind2fe as w2


def box(length, width, height, floors, wind=None, **keys):
    draft = Draft()
    stick(draft, height, floors)
    walls = w2.Building(plan=[f"{length} m", f"{width} m"], **keys)
    return solve(draft.attach(), walls, wind or euro(directions="+x"), modes=3)


def total(wind, name):
    return sum(case(wind, name).applied.values())


def test_a_low_building_with_its_roof_zones_and_internal_pressure():
    """b = 30, d = 20 and h = 10 m, so that e = 20 m and h/d = 0.5."""
    wind = box(20, 30, 10, 2)
    d, e = 0.7 + 0.1 / 3, 0.3 + 0.2 / 3
    for cpi, zone in ((0.2, -0.2), (-0.3, 0.2)):
        load = total(wind, f"full +x, cpi {cpi:+}, zone I {'+' if zone > 0 else '-'}")
        uplift = 1.8 * 20 + 1.2 * 40 + 0.7 * 240 - zone * 300 + cpi * 600
        assert load[:3] == approx(qp(10) * np.array([0.85 * (d + e) * 300, 0, uplift]), abs=1e-6)
    assert total(wind, "torsion +x, +e")[[0, 5]] == approx(qp(10) * 10 * np.array([(d / 2 + e) * 30, d * 30**2 / 12]))
    one = case(wind, "full +x, cpi +0.2, zone I -").load
    patches = one.patches["building"]
    side = patches.normals[:, 1] > 0.5
    assert one.forces["building"][side, 1].sum() == approx(qp(10) * 10 * (1.2 * 4 + 0.8 * 16 + 0.2 * 20))


@pytest.mark.parametrize(
    ("height", "strips"), [(30, [(20, 20), (10, 30)]), (60, [(20, 20), (10, 30), (10, 40), (20, 60)])]
)
def test_the_windward_wall_has_its_reference_heights(height, strips):
    ratio = height / 15
    leeward, correlation = 0.5 + 0.05 * (ratio - 1), 0.85 + 0.0375 * (ratio - 1)
    shear = 20 * correlation * sum(rise * (0.8 * qp(top) + leeward * qp(height)) for rise, top in strips)
    assert box(15, 20, height, height // 10).summary["base_shear"] == approx(shear)


def test_a_slender_building_takes_a_force_coefficient():
    wind = box(10, 20, 60, 6)
    cf = (2 + 0.35 * np.log(2.5) / np.log(3)) * (0.6 + 0.1 * np.log10(1.4 * 3))
    assert wind.summary["base_shear"] == approx(cf * 20 * (20 * qp(20) + 10 * qp(30) + 10 * qp(40) + 20 * qp(60)))


def test_a_long_building_has_friction_and_parapets_are_walls():
    wind = box(100, 10, 5, 1, euro(directions="+x", friction=0.02, structural_factor=1.2), parapet="0.5 m")
    parapet = (0.15 * 2.1 + 0.85 * 1.8 + 1.4 + 8 * 1.2) * 0.5 * qp(5.5)
    assert wind.summary["base_shear"] == approx(1.2 * (0.85 * 50 * qp(5) + 2 * parapet) + 0.02 * qp(5) * 80 * 20)
    assert step(wind, "cpe,F") == -1.2


def test_a_dominant_opening_sets_the_internal_pressure():
    wind = box(20, 30, 20, 2, euro(), openings=["30 m^2", "2 m^2", "2 m^2", "2 m^2"])
    names = {one.name.partition(", zone")[0] for one in wind.cases}
    assert {"full +x, cpi +0.72", "full -x, cpi -0.45"} <= names
    for keys, words in (
        ({"enclosure": "partially-enclosed"}, "cpi: "),
        ({"enclosure": "open"}, "canopy"),
        ({"openings": ["300 m^2", "300 m^2", "0 m^2", "0 m^2"]}, "canopy"),
    ):
        with pytest.raises(w2.InputError, match=words):
            box(20, 30, 20, 2, **keys)


@pytest.mark.parametrize("keys", [{"turn": 27, "shift": (5, -3, 2), "seed": 1}, {"up": "y", "length": 1e-3, "mesh": 2}])
def test_an_l_shaped_frame_takes_the_same_loads_however_it_is_drawn(keys):
    def totals(draft):
        frame(draft, [bays("#.", "##")] * 4)
        return draft.totals(w2.analyze(draft.attach(), w2.Building(parapet="1 m"), euro(structural_factor=None)))

    plain = totals(Draft())
    assert totals(Draft(**keys)) == approx(plain, abs=1e-5 * np.abs(plain).max())


def test_a_plane_frame_takes_its_strip():
    draft = Draft(ndm=2)
    frame(draft, [bays("##")] * 2)
    result = w2.analyze(draft.attach(), w2.Building(width="5 m", whole_width="40 m"), euro())
    ratio = (7 / 12 - 0.25) / 0.75
    assert result.cases[0].figures["base_shear"] == approx(0.85 * (1 + 0.3 * ratio) * qp(7) * 35)
    assert noted(result, "no torsion case")


def test_the_example_passes_with_no_warning_and_given_values_act():
    result = run_model("eurocode_building")
    assert (result.passed, result.warnings) == (True, ())
    keys = {"cpe": {"D": 1.0, "E": -0.4}, "lack_of_correlation": False, "reference_height": "top", "cpi": 0}
    assert solve(building(), euro(**keys)).summary["base_shear"] == approx(1.4 * qp(12) * 15 * 12)
