"""Gable and monopitch roofs under ASCE 7 and EN 1991-1-4, against the tables worked by hand."""

import re

import numpy as np
import pytest
from pytest import approx
from shapes import Draft, G, fixed_wind, q, wall_force
from sheds import portal, roof_line, shed
from support import case, only, run_model, step

import wind2fe as w2

LENGTH = 18.0


def run(form, span, eaves, pitch, wind, ndm=3):
    line = roof_line(form, span, eaves, pitch, parts=2)
    draft = Draft(ndm=ndm)
    shed(draft, line) if ndm == 3 else portal(draft, line)
    keys = {} if ndm == 3 else {"width": "1 m", "whole_width": f"{LENGTH} m"}
    result = w2.analyze(draft.attach(), w2.Building(**keys), wind)
    assert max(max(solved.imbalance) for solved in result.cases) < 1e-6
    return only(result)


def euro(**keys):
    return w2.En1991(speed="26 m/s", terrain="II", structural_factor=1, **keys)


def on_roof(solved):
    """The centre of each roof patch, and its pressure."""
    patches, forces = solved.load.patches["building"], solved.load.forces["building"]
    pressures = -np.vecdot(forces, patches.normals) / patches.areas
    return patches.centres[patches.is_roof], pressures[patches.is_roof]


@pytest.mark.parametrize("ndm", [2, 3])
def test_asce_gives_a_gable_both_roof_cases_with_both_internal_pressures(ndm):
    rise = 12 * np.tan(np.radians(30))
    h, length = 4 + rise / 2, LENGTH if ndm == 3 else 1.0
    wind = run("gable", 24, 4, 30, fixed_wind(directions="+x"), ndm)
    walls = wall_force(LENGTH, 24, 0, 4, h)[0] * length / LENGTH
    for roof, windward in (("suction", -0.2), ("pressure", 0.3 - 0.4 * (h / 24 - 0.25))):
        for sign, internal in (("+", 0.18), ("-", -0.18)):
            force = case(wind, f"1 +x, {sign}GCpi, roof {roof}").applied["building"]
            shear = walls + G * (windward + 0.6) * q(h) * rise * length
            uplift = q(h) * length * (12 * G * (0.6 - windward) + 24 * internal)
            assert (force[0], force[ndm - 1]) == approx((shear, uplift), rel=1e-4)


def test_asce_takes_wind_along_a_ridge_by_the_flat_roof_s_zones_and_loads_the_gable():
    rise = 6 * np.tan(np.radians(30))
    h = 3 + rise / 2
    solved = run("gable", 12, 3, 30, fixed_wind(directions="+y")).cases[0]
    centres, pressures = on_roof(solved)
    cp = np.select([centres[:, 1] < h, centres[:, 1] < 2 * h], [-0.9, -0.5], -0.3)
    assert pressures == approx((G * cp - 0.18) * q(h), rel=1e-4)
    heights = np.linspace(0, 3 + rise, 4001)
    widths = 12 * np.minimum((3 + rise - heights) / rise, 1)
    net = G * (0.8 * np.array([q(z) for z in heights]) + 0.4 * q(h))  # L/B = 1.5
    assert solved.applied["building"][1] == approx(np.trapezoid(net * widths, heights), rel=2e-3)


def test_asce_takes_a_monoslope_as_all_windward_or_all_leeward():
    h = 4 + 6 * np.tan(np.radians(20))
    wind = run("monopitch", 12, 4, 20, fixed_wind())
    ratio = (h / 12 - 0.5) / 0.5
    for name, cp in (("+x, +GCpi, roof suction", -0.4 - 0.3 * ratio), ("-x, +GCpi, roof suction", -0.6)):
        assert on_roof(case(wind, f"1 {name}"))[1] == approx((G * cp - 0.18) * q(h), rel=1e-4)


def test_asce_s_shear_is_never_less_than_that_of_the_walls():
    wind = run("monopitch", 12, 5, 12, fixed_wind(directions="+x"))
    largest = max(solved.applied["building"][0] for solved in wind.cases if solved.kind == "1")
    assert largest == approx(step(wind, "Vb"))


def test_the_eurocode_gives_a_duopitch_roof_its_four_cases():
    """Table 7.4a at 30 degrees."""
    wind = run("gable", 16, 5, 30, euro(directions="+x", cpi=0))
    top = 5 + 8 * np.tan(np.radians(30))
    e, qp = min(LENGTH, 2 * top), step(wind, "qp", "roof")
    for first, (f, g, h) in (("-", (-0.5, -0.5, -0.2)), ("+", (0.7, 0.7, 0.4))):
        for second, (i, j) in (("-", (-0.4, -0.5)), ("+", (0, 0))):
            centres, pressures = on_roof(case(wind, f"full +x, cpi +0, windward slope {first}, leeward slope {second}"))
            x, from_verge = centres[:, 0], np.minimum(centres[:, 1], LENGTH - centres[:, 1])
            zones = [(x < e / 10) & (from_verge < e / 4), x < e / 10, x < 8, x < 8 + e / 10]
            assert pressures == approx(qp * np.select(zones, [f, g, h, j], i), abs=1e-6)


def test_the_eurocode_gives_a_monopitch_roof_each_of_its_three_tables():
    """Tables 7.3a and 7.3b at 15 degrees. The uplift adds up the zones' areas in plan."""
    wind = run("monopitch", 10, 4, 15, euro(cpi=0))
    top = 4 + 10 * np.tan(np.radians(15))
    qp, e = step(wind, "qp", "roof"), 2 * top

    def across(f, g, h):
        return e / 10 * (f * e / 2 + g * (LENGTH - e / 2)) + h * (10 - e / 10) * LENGTH

    along = 1 * (2.5 * (2.4 + 1.6) + 5 * 1.9) + 10 * (4 * 0.8 + 13 * 0.7)  # there, e = 10 m
    expected = {"+x, cpi +0, windward slope -": across(0.9, 0.8, 0.3), "+x, cpi +0, windward slope +": -0.2 * 180}
    expected |= {"-x, cpi +0": across(2.5, 1.3, 0.9), "+y, cpi +0": along}
    found = {name: case(wind, f"full {name}").applied["building"][2] / qp for name in expected}
    assert found == approx(expected)
    centres, pressures = on_roof(case(wind, "full +y, cpi +0"))
    assert centres[np.argmin(pressures), 0] > 7.5  # the high corner


def test_a_roof_of_four_degrees_is_flat_under_the_eurocode():
    wind = run("gable", 18, 8, 4, euro(directions="+x"))
    assert step(wind, "cpe,F") == -1.8


def test_the_shed_passes_and_its_report_draws_every_roof_case(tmp_path):
    result = run_model("pitched_shed")
    assert (result.passed, result.warnings) == (True, ())
    result.write(tmp_path)
    drawn = re.findall(r">Case ([^<]*)</text>", (tmp_path / "report.html").read_text(encoding="utf-8"))
    assert drawn == [each.name for each in result.cases if each.kind in ("1", "full") and each.load.direction.sum() > 0]
