"""Every cell of every table, against the copies in data/. The short formulas are typed again from the same sources."""

import csv
import math
import re
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from support import asce, billboard, building, cantilever, case, solve, step

import wind2fe as w2
from wind2fe.codes import aashto, asce7, iqs301
from wind2fe.codes.asce7 import coefficients, pressure
from wind2fe.codes.asce7.editions import EDITIONS
from wind2fe.spectral.atmosphere import TERRAINS

FT, PSF, MPH = 0.3048, 47.880259, 0.44704


def rows(name):
    with (Path(__file__).parent / "data" / f"{name}.csv").open(encoding="utf-8") as file:
        found = list(csv.DictReader(file))
    assert found
    return found


def cells(name):
    """Each row's label, column's label and value."""
    for row in rows(name):
        (_, label), *values = row.items()
        yield from ((label, column, value) for column, value in values if value)


def test_signs():
    for clearance, aspect, cf in cells("asce7_signs"):
        assert asce7.sign_cf(float(aspect), float(clearance)) == approx(float(cf))


@pytest.mark.parametrize(("corner", "factor"), [(0, 1), (0.29, 1), (0.3, 0.9), (1, 0.75), (2, 0.6), (3, 0.6)])
def test_case_c(corner, factor):
    for start, aspect, cf in (*cells("asce7_case_c"), *cells("asce7_case_c_long")):
        found = {region[0]: region[2] for region in asce7.sign_regions(float(aspect), 0.8, corner)}
        assert found[float(start)] == approx(float(cf.strip("*")) * (factor if "*" in cf else 1))


def test_case_c_between_its_columns_and_near_the_ground():
    assert asce7.sign_regions(2.5, 0.5)[-1] == approx((2, 2.5, 1.15))
    assert asce7.sign_regions(3.5, 0.5)[-1] == approx((3, 3.5, 1.10))
    assert [cf for *_, cf in asce7.sign_regions(11.5, 0.5)[3:]] == approx([1.225, 1.15, 0.925, 0.55])
    assert asce7.sign_regions(2, 0.95)[0][2] == approx(2.25 * 0.85)


def test_reductions_of_signs():
    assert coefficients.porosity_factor(0.84) == approx(1 - 0.064)
    assert [coefficients.closed_factor(ratio) for ratio in (0.75, 0.76)] == approx([1 - 0.133 * 0.75, 1])
    assert [coefficients.case_b_offset(ratio) for ratio in (0, 0.4, 0.41)] == approx([0.2, 0.1, 0.2])


def test_kz():
    for feet, column, kz in cells("asce7_kz"):
        exposure, _, edition = column.partition(" ")
        assert asce7.kz(float(feet) * FT, exposure, edition or "7-05") == approx(float(kz), abs=0.008)
    for metres, _, kz in cells("aashto_kz"):
        assert aashto.kz(float(metres)) == approx(float(kz))


def test_terrain_constants():
    for row in rows("asce7_terrain"):
        editions, exposure = row.pop("editions").split(), row.pop("exposure")
        for edition in editions:
            for name, text in row.items():
                above, _, below = text.partition("/")
                value = Fraction(above) / Fraction(below or 1) * (FT if name.endswith("ft") else 1)
                assert getattr(EDITIONS[edition].exposure(exposure), name.split()[0]) == approx(float(value))
            gradient = asce7.kz(2000, exposure, edition)
            assert gradient == approx(2.41 if edition == "7-22" else 2.01)


@pytest.mark.parametrize("exposure", "BCD")
def test_topography(exposure):
    for row in rows("asce7_kzt"):
        for distance, mu in ((-50, row["mu upwind"]), (50, row["mu downwind"])):
            product = float(row[exposure]) * 0.3 * (1 - 0.5 / float(mu)) * math.exp(-float(row["gamma"]) * 0.2)
            assert asce7.kzt(20, exposure, row["feature"], 30, 100, distance) == approx((1 + product) ** 2)
    assert asce7.kzt(20, exposure, "hill", 30, 40, 9) == asce7.kzt(
        20, exposure, "hill", 30, 60, 9
    )  # Lh is at least 2 H
    least = (60 if exposure == "B" else 15) * FT
    sizes = (1.01 * least, 5 * least), (0.99 * least, least), (1.01 * least, 5.1 * least)
    assert [pressure.speeds_up(exposure, *size) for size in sizes] == [True, False, False]


def test_importance_and_elevation():
    for region, category, factor in cells("asce7_importance"):
        assert asce7.importance(category, 101 * MPH, region == "hurricane") == float(factor)
    assert asce7.importance("I", 99 * MPH, True) == 0.87
    assert asce7.ke(1500) == approx(math.exp(-0.1785))
    assert asce7.velocity_pressure(10, 2, 3, 5, 7, 11) == approx(61.3 * 2310)
    assert iqs301.dynamic_pressure(10, 2, 3, 5) == approx(61.3 * 900)


def test_other_structures():
    for section, slenderness, cf in cells("asce7_chimneys"):
        assert asce7.chimney_cf(section, float(slenderness)) == approx(float(cf))
    for row in rows("asce7_lattices"):
        for solidity in float(row["from"]), float(row["to"]):
            found = [asce7.lattice_cf(solidity, *kind) for kind in ((False, False), (True, False), (True, True))]
            assert found == [float(row[kind]) for kind in ("flat", "subcritical", "supercritical")]
    assert [coefficients.is_supercritical(diameter, 100) for diameter in (0.529, 0.531)] == [False, True]
    assert [asce7.tower_cf(0.2, sides) for sides in (4, 3)] == approx([2.98, 2.596])
    assert asce7.tower_cf(0.2, 3, is_round=True, diagonal=True) == approx(2.596 * 0.5904)
    assert [asce7.tower_cf(one, diagonal=True) / asce7.tower_cf(one) for one in (0.2, 0.4)] == approx([1.15, 1.2])


def test_walls_and_roofs():
    assert [asce7.leeward_cp(ratio) for ratio in (0.5, 1, 1.5, 2, 4, 9)] == approx([-0.5, -0.5, -0.4, -0.3, -0.2, -0.2])
    distances = np.array([4.9, 5.1, 9.9, 10.1, 19.9, 20.1])
    low, tall = np.array([-0.9, -0.9, -0.9, -0.5, -0.5, -0.3]), np.array([-1.3, *[-0.7] * 5])
    for depth, expected in ((40, low), (20, low), (40 / 3, (low + tall) / 2), (10, tall), (5, tall)):
        assert asce7.roof_cp(distances, 10, depth) == approx(expected)
    assert [coefficients.roof_reduction(area * FT**2) for area in (100, 250, 1000)] == approx([1, 0.9, 0.8])
    assert coefficients.INTERNAL == {"enclosed": 0.18, "partially-open": 0.18, "partially-enclosed": 0.55, "open": 0}


def test_approximate_frequencies():
    """Against the metric forms of CIRSOC 102."""
    systems = "steel moment frame", "concrete moment frame", "other"
    found = [asce7.approximate_frequency(30, system) for system in systems]
    assert found == approx([8.58 / 30**0.8, 14.93 / 30**0.9, 22.86 / 30], rel=5e-4)


@pytest.mark.parametrize("edition", EDITIONS)
def test_combinations(edition):
    expected = []
    for row in rows("asce7_combinations"):
        terms = {
            load: float(factor or 1) for factor, load in re.findall(r"([\d.]*)(\w)", row.get(edition, row["later"]))
        }
        expected.append((row["limit"], *(terms.get(load, 0) for load in "DLXW")))
    found = [
        (one.limit, one.dead, one.live, one.roof_live, round(one.wind, 9)) for one in EDITIONS[edition].combinations
    ]
    assert sorted(found) == sorted(expected)


@pytest.mark.parametrize("edition", EDITIONS)
def test_kd_and_minimum_pressures(ops, edition):
    cantilever(ops, count=4)
    of_round = 0.95 if edition in ("7-05", "7-10") else 1.0
    by_shape = {"round": of_round, "square": 0.9, "hexagonal": 0.95, "flat": 0.85}
    surfaces = [
        w2.Members(name=f"{shape} part", width="0.5 m", shape=shape, elements=tag)
        for tag, shape in enumerate(by_shape, start=1)
    ]
    wind = solve(w2.attach("N-m"), surfaces, asce(edition, directions="+x"))
    assert [step(wind, "Kd", f"{shape} part") for shape in by_shape] == approx(list(by_shape.values()))
    least = (10 if edition == "7-05" else 16) * PSF
    assert case(wind, "minimum +x").figures["base_shear"] == approx(least * 8)


def test_aashtos_member_drag():
    """At 60 mph·ft, in the formulas' US form, and on either side of the transition."""
    expected = {
        "round": (1.1, 129 / 60**1.3, 0.45),
        "16-sided": (1.1, 1.37 - 60 / 145, 0.83),
        "12-sided": (1.2, 10.8 / 60**0.6, 0.79),
        "octagonal": (1.2, 1.2, 1.2),
        "flat": (1.7, 1.7, 1.7),
        "square": (2.0, 2.0, 2.0),
    }
    for shape, drags in expected.items():
        assert [aashto.member_drag(flow * MPH * FT, shape) for flow in (39, 60, 78.3)] == approx(drags, rel=0.003)


def test_spectral_terrains():
    for row in rows("spectral_terrain"):
        terrain = TERRAINS[row.pop("terrain")]
        assert [*terrain.usual, terrain.z0, terrain.friction_ratio, terrain.beta] == list(map(float, row.values()))


@pytest.mark.parametrize(
    ("edition", "marked"), [("7-05", {"pmin", "γW,s"}), ("7-10", set()), ("7-16", {"Kt"}), ("7-22", set())]
)
def test_only_what_no_source_confirms_is_marked(edition, marked):
    result = w2.analyze(billboard({"closed": True}), asce(edition, exposure="B"))
    steps = *result.check.steps, *result.winds[f"asce{edition}"].steps
    assert {one.symbol for one in steps if one.unconfirmed} == marked | {"cM"}  # of divergence


def test_a_buildings_acceleration_is_the_commentarys_rms_times_its_peak_factor():
    wind = solve(building(storeys=16, plan=["10 m", "10 m"]), asce(directions="+x"))
    root = math.sqrt(2 * math.log(3600 * step(wind, "n1")))
    assert wind.acceleration == approx(step(wind, "σa") * (root + 0.5772 / root), rel=1e-4)
