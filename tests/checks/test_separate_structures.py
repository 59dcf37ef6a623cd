"""Each separate structure in a model gives what it gives alone. That run is the independent reference here."""

import json

import numpy as np
import pytest
from steelwork import Steelwork
from support import asce, codes_of, only, read_series

import wind2fe as w2

SHORT = {"name": "short", "x": 0, "height": 8, "size": (0.12, 0.004)}
TALL = {"name": "tall", "x": 20, "height": 30, "size": (0.9, 0.012)}
WINDS = {
    "asce": asce("7-22"),
    "eurocode": w2.En1991(speed="26 m/s", terrain="II"),
    "spectral": w2.Spectral(speed="28 m/s", terrain="open", directions="+x"),
    "history": w2.TimeHistory(speed="28 m/s", terrain="open", directions="+x", duration="20 s"),
    "vortex": w2.Vortex(speed="26 m/s", terrain="II"),
}


def analysed(ops, poles, wind, *, has_one_surface=False):
    steel = Steelwork(ops)
    groups = {pole["name"]: {"elements": steel.pole(**pole), "width": f"{pole['size'][0]} m"} for pole in poles}
    surfaces = [w2.Members(name=name, **group) for name, group in groups.items()]
    return w2.analyze(steel.attach(), [w2.Members(groups=list(groups.values()))] if has_one_surface else surfaces, wind)


def ratios(wind):
    return {check.name: check.ratio for check in wind.checks}


@pytest.mark.parametrize("wind", WINDS)
def test_each_structure_gives_what_it_gives_alone(ops, wind):
    both = analysed(ops, [SHORT, TALL], WINDS[wind])
    of_whole = ratios(only(both))
    for pole in (SHORT, TALL):
        alone, own = analysed(ops, [pole], WINDS[wind]), both.structures[pole["name"]]
        assert own.modes.frequencies[:4] == pytest.approx(alone.modes.frequencies[:4])
        assert only(own).summary == pytest.approx(only(alone).summary, rel=1e-3, abs=1e-6)
        assert ratios(only(own)) == pytest.approx(ratios(only(alone)), rel=1e-3)
        assert of_whole[f"deflection of {pole['name']}"] == ratios(only(own))["deflection"]

        # The whole model's envelope holds this structure's own.
        rows = np.searchsorted(both.model.lines.tags, own.model.lines.tags)
        whole, alone = (
            only(result).envelopes["strength" if "strength" in only(both).envelopes else "service"]
            for result in (both, alone)
        )
        assert whole.von_mises.high[rows].max() == pytest.approx(alone.von_mises.high.max(), rel=1e-3)
    worst = next(check for check in only(both).checks if check.name == "deflection")
    assert worst.ratio == max(of_whole["deflection of short"], of_whole["deflection of tall"])
    assert of_whole[f"deflection of {worst.structure}"] == worst.ratio


def test_one_surface_is_shared_out_and_every_file_is_written(ops, tmp_path):
    result = analysed(ops, [SHORT, TALL], WINDS["spectral"], has_one_surface=True)
    assert list(result.structures) == ["members on node 1", "members on node 12"]
    case = only(result).cases[0]
    forces = [only(part).cases[0].applied["members"][0] for part in result.structures.values()]
    assert case.applied["members"][0] == pytest.approx(sum(forces))

    folder = result.write(tmp_path / "out")
    stored = json.loads((folder / "results.json").read_text())
    assert {check["structure"] for check in stored["winds"]["spectral"]["checks"]} == set(stored["structures"])
    drawn = read_series(folder / "wind-spectral" / "cases.pvd")[0]
    assert drawn["wind_force"].sum(axis=0) == pytest.approx(-case.reaction[:3], abs=1e-2)
    page = (folder / "report.html").read_text(encoding="utf-8")
    assert all(f"Structure <bdi>{name}</bdi>" in page for name in result.structures)


def test_a_structure_that_takes_no_wind_is_named_and_changes_nothing(ops):
    steel = Steelwork(ops)
    surface = w2.Members(elements=steel.pole(**SHORT), width="120 mm")
    unloaded = steel.pole(**TALL)
    result = w2.analyze(steel.attach(), surface, WINDS["asce"])
    found = ratios(only(result))
    assert 0 < found.pop("tall") < 0.1  # under its weight alone
    assert found == pytest.approx(ratios(only(analysed(ops, [SHORT], WINDS["asce"]))), rel=1e-6)
    assert [sorted(gap.scope.parts) for gap in result.verdict.gaps if gap.title == "what no wind loads"] == [unloaded]
    assert "unloaded" in codes_of(result)


def test_a_structure_on_higher_supports_is_asked_for_its_ground(ops):
    result = analysed(ops, [SHORT | {"foot": 12.0}, TALL], WINDS["asce"])
    assert [finding.structures for finding in result.findings if finding.code == "ground-guessed"] == [("short",)]


def test_posts_that_only_a_sign_joins_are_one_structure(ops):
    steel = Steelwork(ops)
    for x in (0, 4):
        steel.pole("posts", x, 6, (0.3, 0.01))
    sign = w2.Panel(corners=[("-1 m", "0 m", "3 m"), ("5 m", "0 m", "6 m")])
    assert w2.analyze(steel.attach(), sign, w2.Members(width="300 mm"), WINDS["asce"]).structures == {}
