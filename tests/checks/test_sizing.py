"""`wind2fe size`, against trying every lighter stock size."""

import json

import pytest
from support import command
from validation.compare import rows
from validation.poles import sized

import wind2fe as w2
from wind2fe.analysis.chain import _project_of, prepared
from wind2fe.analysis.project import load_project
from wind2fe.analysis.sizing import stock
from wind2fe.codes.aisc360 import Profile

SIGN = """# A small sign.
[Structure]
type = "billboard"
frame = "stick"
height = "24 ft"
panel = { width = "12 ft", height = "8 ft", mass = "12 psf" }

[Structure.pole]  # from the yard
Diameter = "2 ft"  # too stout
thickness = "1/2 in"
elements = 4

[wind.asce]
method = "asce7-22"
speed = "115 mph"
exposure = "C"
directions = "+y"

[checks]
"""


@pytest.mark.parametrize(("more", "governs"), [("", "pole"), ('[modes]\ntarget = "3 Hz"', "frequency")])
def test_no_lighter_stock_pole_passes(tmp_path, more, governs):
    (tmp_path / "sign.toml").write_text(SIGN + more)
    found = w2.size(tmp_path / "sign.toml", tmp_path / "new.toml")
    assert found.passed
    assert max(found.ratios, key=found.ratios.get) == governs
    project = load_project(tmp_path / "new.toml")
    pole = project.structure.pole
    assert (pole.diameter, pole.thickness) == pytest.approx(found.sizes["pole"])
    lighter = [
        Profile.tube(*size) for size in stock.pipes("US", 100) if Profile.tube(*size).area < pole.profile.area - 1e-8
    ]
    rivals = [one for one in lighter if one.modulus_y > 0.7 * pole.profile.modulus_y]
    assert rivals
    for rival in rivals:
        thinner = pole.model_copy(update={"diameter": rival.width, "thickness": rival.thickness})
        other = _project_of("", project.structure.model_copy(update={"pole": thinner}), project.winds)
        with prepared(other) as stage:
            result = stage.result(other)
        assert not result.passed or result.modes.frequencies[0] < (project.modes.target or 0)


def test_the_command_keeps_comments_and_units_and_says_when_nothing_passes(tmp_path):
    (tmp_path / "sign.toml").write_text(SIGN.replace('"2 ft"', '"0.5 ft"'))
    assert command("run", "sign.toml", cwd=tmp_path).returncode == 3
    checks = json.loads((tmp_path / "vtk_out/sign/results.json").read_text())["winds"]["asce"]["checks"]
    assert {one["name"]: one["passed"] for one in checks} == {
        "pole": False, "deflection": False, "stability": True, "anchors": None
    }  # fmt: skip
    done = command("size", "sign.toml", cwd=tmp_path)
    assert done.returncode == 0
    assert "Governed by: pole" in done.stdout
    assert "analysis 2" in done.stderr
    old, new = (SIGN.splitlines(), (tmp_path / "sign-sized.toml").read_text().splitlines())
    changed = [line for line, before in zip(new, old, strict=True) if line != before]
    assert [line.split()[0] for line in changed] == ["Diameter", "thickness"]
    assert changed[0].endswith(' ft"  # too stout')
    assert w2.run(tmp_path / "sign-sized.toml").passed
    with pytest.raises(w2.InputError, match="exists already"):
        w2.size(tmp_path / "sign.toml", tmp_path / "sign-sized.toml")
    (tmp_path / "sign.toml").write_text(SIGN + '[modes]\ntarget = "80 Hz"')
    done = command("size", "sign.toml", "--out", "none.toml", cwd=tmp_path)
    assert (done.returncode, (tmp_path / "none.toml").exists()) == (3, False)
    assert "Nothing passes: frequency" in done.stdout


def test_a_truss_and_each_step_of_a_pole_are_sized(tmp_path):
    text = SIGN.replace('frame = "stick"\n', "").replace('"1/2 in"', '"12 mm"')
    steps = 'steps = [{ height = "10 ft", diameter = "50 cm", thickness = "9 mm" }]'
    (tmp_path / "sign.toml").write_text(text.replace("elements = 4", f"elements = 2\n{steps}") + "[modes]\ncount = 3")
    found = w2.size(tmp_path / "sign.toml", tmp_path / "new.toml")
    result = w2.run(tmp_path / "new.toml")
    assert result.passed
    assert result.model.masses["pole"] + result.model.masses["truss"] == pytest.approx(found.mass)
    assert list(found.sizes) == ["pole", "pole, step 1", "tube", "angles"]
    assert found.mass < found.given_mass
    assert min(found.ratios[name] for name in ("pole", "pole, step 1")) > 0.6


def test_a_stress_limit_gives_the_pole_that_the_billboard_study_found_by_hand():
    """Its first: 700 × 14 mm, at 206.9 MPa. By M / W, no lighter stock size would do."""
    theirs, ours, stress = sized(rows("billboards")[0])
    assert stress <= 200
    lighter = [one for one in (Profile.tube(*size) for size in stock.pipes("SI", 50)) if one.area < ours.area]
    assert stress * ours.modulus / max(one.modulus for one in lighter) > 200
    assert stress * ours.modulus == pytest.approx(206.9 * theirs.modulus, rel=0.03)
