"""Project files as people save and type them."""

import json
import tomllib

import jsonschema
import pint
import pytest
from support import MODELS, ROOT, billboard, building, cantilever, warned

import wind2fe as w2
from wind2fe.analysis.project import load_project
from wind2fe.cli.json_schema import project_schema
from wind2fe.schema import units

CLEAN = (MODELS / "baghdad_billboard.toml").read_text()
PROJECTS = sorted([*MODELS.glob("*.toml"), *(ROOT / "wind2fe" / "cli" / "starters").glob("*.toml")])
PERSIAN, ARABIC = (str.maketrans("0123456789", digits) for digits in ("۰۱۲۳۴۵۶۷۸۹", "٠١٢٣٤٥٦٧٨٩"))


def read(folder, content):
    path = folder / "project.toml"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return load_project(path)


def meaning(project):
    return project.structure, [spec.model_copy(update={"name": ""}) for spec in (*project.surfaces, *project.winds)]


@pytest.mark.parametrize(
    "form",
    [
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.encode("utf-16"),
        lambda text: text.encode("utf-16-be"),
        lambda text: text.replace("\n", "\r\n"),
        lambda text: text.replace("\n", "\r"),
        lambda text: text.replace("m^2", "m²").encode("cp1252"),
        lambda text: f"# 風、荷重\n{text}".encode("cp932"),
        lambda text: text.replace("m^2", "m2"),
        lambda text: text.translate(PERSIAN),
        lambda text: text.translate(ARABIC),
        lambda text: text.replace(" = ", "\u00a0=\u00a0"),
        lambda text: text.upper().replace("STEEL_FRAME.PY", "steel_frame.py"),
    ],
)
@pytest.mark.parametrize("name", ["baghdad_comparison", "maysan_tower", "tall_billboard"])
def test_saved_forms_mean_the_same(tmp_path, name, form):
    text = (MODELS / f"{name}.toml").read_text()
    assert meaning(read(tmp_path, form(text))) == meaning(read(tmp_path, text))


def test_titles_in_arabic_script(tmp_path):
    text = CLEAN.replace("Baghdad billboard", "لوحة بغداد")
    guessed = read(tmp_path, text.encode("cp1256"))
    assert guessed.title == read(tmp_path, text).title == "لوحة بغداد"
    assert "code page 1256" in guessed.findings[0].text


@pytest.mark.parametrize(
    ("text", "unit", "value"),
    [
        ("12 ft 6 in", "m", 3.81),
        ("12'-6\"", "m", 3.81),
        ("1 1/2 in", "m", 0.0381),
        ("49'-2-1/2\"", "m", 14.9987),
        ("49' 2½″", "m", 14.9987),
        ("49'-3", "m", 15.0114),
        ("-1'-6\"", "m", -0.4572),
        ("0'-3/8\"", "m", 0.009525),
        ("2-1/2 in", "m", 0.0635),
        ("50 ms-1", "m/s", 50),
        ("1,5 m", "m", 1.5),
        ("1 200 mm", "m", 1.2),
        ("1,200.5 MM", "m", 1.2005),
        ("۲٫۵ m", "m", 2.5),
        ("144 km/h", "m/s", 40),
        ("144kph", "m/s", 40),
        ("100 MPH", "m/s", 44.704),
        ("36 knots", "m/s", 18.52),
        ("30 mpa", "Pa", 30e6),
        ("2 kN/m²", "Pa", 2000),
        ("20 psf", "kg/m^2", 97.64855),
        ("150 pcf", "kg/m^3", 2402.77),
        ("2 tonne/m3", "kg/m^3", 2000),
    ],
)
def test_quantities(text, unit, value):
    assert units.to_si(text, unit, unit) == pytest.approx(value, rel=1e-6)


def test_the_short_list_of_units_agrees_with_pints():
    usual, whole = units._registry(False), units._registry(True)
    for name in [*usual, "kN", "MPa", "GPa", "km", "cm", "mm", "kg"]:
        if name in whole and name in usual:
            assert usual.Quantity(1, name).to_root_units().magnitude == pytest.approx(
                whole.Quantity(1, name).to_root_units().magnitude
            ), name


def test_pint_quantities_are_taken():
    assert billboard(height=pint.UnitRegistry().Quantity(100, "ft")).height == pytest.approx(30.48)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('height = "16 m"', 'height = "-16 m"', "structure.height: must be greater than zero"),
        ('height = "16 m"', "height = 16", 'structure.height: needs a unit. Write, for example, height = "16 m"'),
        ('height = "16 m"', "height = 16 m", 'height needs quotes. Write height = "16 m"'),
        ('height = "16 m"', 'height = "16 kg"', "structure.height: .* not a unit of the same kind"),
        ('height = "16 m"', 'height = "5 m"', "structure.panel.height: the panel is taller"),
        ('height = "16 m"', 'hieght = "16 m"', 'structure.hieght: unknown key. Did you mean "height"'),
        ('"20 mm"', '"700 mm"', "structure.pole.thickness: the wall is thicker than the radius"),
        ('"1200 mm"', '"1,200 mm"', "structure.pole.diameter: .*ambiguous"),
        ('"40 kg/m^2"', '"0.04 ton/m^2"', 'structure.panel.mass: "ton" is ambiguous'),
        ('"1.6 %"', "2", 'structure.damping: 2 is ambiguous.*damping = "2 %"'),
        ('"1.6 %"', "nan", "structure.damping: needs a plain number"),
        ('"asce7-05"', '"asce7-06"', 'wind.asce.method: .*Did you mean "asce7-'),
        ('"C"', '"E"', "wind.asce.exposure: must be 'B', 'C' or 'D'"),
        ('exposure = "C"', 'exposure = "C"\nfrequency = "4 rad/s"', "wind.asce.frequency"),
        ('exposure = "C"', 'exposure = "C"\nelevation = "900 m"', "wind.asce.elevation: ASCE 7-05 has no"),
        ('"44 m/s"', '"115 m/h"', "wind.asce.speed: .*ambiguous"),
        ('"44 m/s"', '"1e200 m/s"', "wind.asce.speed: .*too large"),
        ('height = "16 m"', 'height = "15000 m"', "structure.height: .*too large"),
        ('height = "16 m"', "height = 16 m\nhieght = 1", "needs quotes.*\n.*hieght: unknown key"),
        pytest.param('"C"', "[" * 2000 + "]" * 2000, "nested too deeply", id="deep"),
        ("[wind.asce]", "[wind]", r"wind: each needs a name"),
        ("[wind.asce]", "[winds.asce]", 'winds: unknown key. Did you mean "wind"'),
        ("[structure]", "[structure", "line 4: not valid TOML"),
    ],
)
def test_errors_name_the_key_and_the_fix(tmp_path, old, new, words):
    assert old in CLEAN
    with pytest.raises(w2.InputError, match=words):
        read(tmp_path, CLEAN.replace(old, new))


def test_inch_marks_spaces_in_keys_and_arabic_names_need_no_more_quotes(tmp_path):
    typed = CLEAN.replace('"16 m"', '"49\'-3""').replace("risk_category", "risk category").replace(".asce]", ".رياح]")
    project = read(tmp_path, typed)
    assert project.structure.height == pytest.approx(49.25 * 0.3048)
    assert (project.winds[0].name, project.winds[0].risk_category) == ("رياح", "I")


@pytest.mark.parametrize(
    ("structure", "wind", "key"),
    [
        ({}, {"speed": "44 km/h"}, "wind.w.speed"),
        ({}, {"speed": "160 m/s"}, "wind.w.speed"),
        ({"damping": "20 %"}, {}, "structure.damping"),
        ({"steel": {"density": "785 kg/m^3"}}, {}, "structure.steel.density"),
        ({"pole": {"thickness": "22.2 cm"}}, {}, "structure.pole.thickness"),
        ({}, {}, None),
    ],
)
def test_a_plausible_slip_gets_a_warning(structure, wind, key):
    result = w2.analyze(billboard(**structure), w2.Asce7("7-22", name="w", exposure="C", **{"speed": "50 m/s"} | wind))
    assert [warning.split()[0] for warning in result.warnings if "met in practice" in warning] == [key] * bool(key)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"parapet": "100 m"}, "parapet: .*taller"),
        ({"bays": {"x": "5 mm"}}, "bays.x.*too small"),
        ({"plan": ["1500 m", "1000 m"], "storeys": 30}, "structure: .*more than the limit"),
    ],
)
def test_extreme_buildings_are_refused_by_their_key(keys, words):
    with pytest.raises(w2.InputError, match=words):
        w2.analyze(building(**keys))


@pytest.mark.parametrize(
    ("units", "extra", "words"),
    [
        ("N-m", None, ""),
        ("kN-m", None, "too much for its size"),
        ("N-m", w2.Attachment(area="1.5 mm2", node=9), "area is"),
        ("N-m", w2.Attachment(area="1 m2", node=9, at=["0 m", "0 m", "1.6 m"]), "14.4 m below its node"),
        ("N-m", w2.Iqs301(speed="40 m/s", s2=[["10 m", 0.88], ["20 m", 0.098]], member_cf=1), "s2 should rise"),
    ],
)
def test_slips_on_an_analysts_own_model(ops, units, extra, words):
    cantilever(ops)
    result = w2.analyze(w2.attach(units), w2.Members(width="300 mm"), *[extra] * bool(extra))
    assert warned(result, words) == bool(words)


def test_all_errors_come_together(tmp_path):
    with pytest.raises(w2.InputError) as error:
        read(tmp_path, CLEAN.replace('"16 m"', "16").replace('"20 m"', '"20"').replace('"44 m/s"', '"44 m"'))
    assert [line.split(":")[0] for line in str(error.value).splitlines()] == [
        "structure.height",
        "structure.panel.width",
        "wind.asce.speed",
    ]


@pytest.mark.parametrize("written", [r'"new\tower.py"', r'"new\\tower.py"', r"'.\new\tower.py'", "“new/tower.py”"])
def test_windows_paths_and_typographic_quotes(tmp_path, written):
    project = read(tmp_path, f'[structure]\ntype = "script"\nunits = "KN-M"\npath = {written}')
    assert project.structure.path == tmp_path.resolve() / "new" / "tower.py"


def test_the_json_schema_is_current_and_fits_every_file():
    schema = json.loads(project_schema())
    assert json.loads((ROOT / "docs" / "project.schema.json").read_text()).keys() == schema.keys()
    stored = json.loads((ROOT / "docs" / "project.schema.json").read_text())["$defs"]
    assert {name: list(one["properties"]) for name, one in stored.items()} == {
        name: list(one["properties"]) for name, one in schema["$defs"].items()
    }
    for path in PROJECTS:
        jsonschema.validate(tomllib.loads(path.read_text()), schema)
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate(tomllib.loads(CLEAN.replace("exposure", "exposur")), schema)
