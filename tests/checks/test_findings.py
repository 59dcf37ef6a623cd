"""Warnings call for action, notes do not, and each fact is told once."""

import pytest
from steelwork import Steelwork
from support import MODELS, asce, billboard, building, codes_of, run_model, warned

import wind2fe as w2
from wind2fe.analysis.methods import wind_classes
from wind2fe.analysis.project import STRUCTURES, SURFACES
from wind2fe.checks.fatigue_options import FatigueOptions
from wind2fe.checks.options import CheckOptions, ModeOptions
from wind2fe.schema import Usual
from wind2fe.schema.fields import Dimension
from wind2fe.schema.spec import marker_of, table_class
from wind2fe.worksheet.findings import Finding, said_once

NEEDED = {
    "baghdad_comparison": ["members-unloaded"],
    "billboard_study": ["not-for-design"],
    "maysan_design_tables": ["given-factor-low"],
    "tall_billboard": ["not-for-design"],
}
"""These projects reproduce published studies, whose choices an engineer must not copy."""


@pytest.mark.parametrize("name", sorted(path.stem for path in MODELS.glob("*.toml")))
def test_the_projects_of_the_manual_get_no_needless_warning(name):
    result = run_model(name)
    assert codes_of(result) == NEEDED.get(name, [])
    assert all(finding.code and finding.subject and finding.advice for finding in result.findings)


def test_an_ordinary_flexible_building_gets_no_warning():
    office = building(plan=["30 m", "24 m"], storeys=12, storey_height="3.5 m")
    result = w2.analyze(office, asce("7-22"), w2.En1991(speed="26 m/s", terrain="III"))
    assert result.check.is_flexible("x")
    assert (result.passed, result.warnings) == (True, ())


def test_a_fact_is_told_once_whatever_the_number_of_winds():
    winds = [asce(name=name, speed=speed) for name, speed in (("mild", "70 m/s"), ("fierce", "85 m/s"))]
    result = w2.analyze(billboard(), *winds, checks={"deflection": "1/200"})
    (finding,) = [finding for finding in result.findings if finding.code == "deflection-exceeded"]
    assert finding.winds == ("fierce", "mild")
    assert finding.text.endswith("So it is under mild too. Stiffen the structure.")


def test_a_warning_is_never_hidden_behind_a_note_of_the_same_fact():
    note = Finding.note("Small.", "None.", code="sway", subject="model", severity=9).under("first")
    warning = Finding.warning("Large.", "Act.", code="sway", subject="model", severity=1).under("second")
    assert said_once([note, warning]) == (warning,)


def test_a_model_with_vertical_mass_alone_is_not_blamed_for_its_units(ops):
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    ops.geomTransf("Linear", 1)
    ops.node(0, 0.0, 0.0)
    ops.fix(0, 1, 1, 1)
    for node in range(1, 11):
        ops.node(node, 0.0, 5.0 * node, "-mass", 0.0, 2500.0, 0.0)
        ops.element("elasticBeamColumn", node, node - 1, node, 0.063, 2.1e11, 0.031, 1)
    codes = codes_of(w2.analyze(w2.attach("N-m"), w2.Members(width="2 m"), asce("7-16", gust_factor=1.1)))
    assert "no-mass" in codes
    assert "units" not in codes


def keys_of(table):
    for key in table.model_fields:
        if inner := table_class(table, key):
            yield from keys_of(inner)
        else:
            yield table, key


def test_every_key_with_a_dimension_has_a_plausible_range():
    tables = [*STRUCTURES, *SURFACES, *wind_classes(), ModeOptions, CheckOptions, FatigueOptions]
    dimensional = {pair for table in tables for pair in keys_of(table) if marker_of(*pair, Dimension)}
    assert len(dimensional) > 100
    assert [f"{table.__name__}.{key}" for table, key in dimensional if not marker_of(table, key, Usual)] == []


@pytest.mark.parametrize(
    ("length", "circle", "words"),
    [
        ("4 m", "450 mm", None),
        ("4 mm", "450 mm", "length is 0.004 m"),
        ("40 cm", "450 mm", "braced length of 0.4 m"),
        ("4 m", "7.5 m", "anchors.circle is 7500 mm"),
    ],
)
def test_a_value_is_held_against_its_own_member(ops, length, circle, words):
    steel = Steelwork(ops)
    steel.pole("post", 0, 4, (0.3, 0.01))
    steel.sections[0]["length"] = length
    rods = {"count": 8, "diameter": "24 mm", "circle": circle, "tensile_strength": "500 MPa"}
    result = w2.analyze(steel.attach(anchors=rods), w2.Members(width="300 mm"), asce("7-22"))
    assert codes_of(result) == ["implausible"] * bool(words)
    assert not words or warned(result, words)
