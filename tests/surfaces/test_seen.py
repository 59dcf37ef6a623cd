"""The ground, the audit of surfaces against the silhouette, and what is shown of both."""

import json

import numpy as np
import pytest
from shapes import Draft, bays, fixed_wind, frame, leaning_column
from support import MODELS, command

import wind2fe as w2

BOX = bays("###", "###")


def corners(*points):
    return [[f"{value} m" for value in point] for point in points]


def kinds(seen):
    return [finding.kind for finding in seen.findings]


def test_piles_are_not_passed_over_and_a_stated_ground_is_not_questioned():
    frame(draft := Draft(shift=(0, 0, 30)), [BOX] * 2, feet="piles")
    guessed, stated = (w2.inspect(draft.attach(ground=ground), w2.Building()) for ground in (None, "30 m"))
    assert (guessed.ground, guessed.height) == (stated.ground, stated.height) == (30, 7)
    assert "from z = 22 m to 30 m" in guessed.warnings[0]
    assert stated.warnings == ()


def test_a_basement_counts_in_no_storey():
    frame(draft := Draft(shift=(0, 0, -5)), [BOX] * 4)
    result = w2.analyze(draft.attach(ground="0 m"), w2.Building(), fixed_wind())
    assert result.cases[0].storeys.height == pytest.approx([0, 2, 5.5, 9])
    assert result.seen.surfaces["building"]["areas"]["+x"] == pytest.approx(90)


def test_supports_below_a_floor_at_zero_are_asked_about():
    frame(draft := Draft(shift=(0, 0, -3.5)), [BOX] * 3)
    assert "If what lies below them is buried" in w2.inspect(draft.attach(), w2.Building()).warnings[0]


def test_a_mesh_of_soil_is_the_ground(ops):
    ops.model("basic", "-ndm", 2, "-ndf", 2)
    ops.nDMaterial("ElasticIsotropic", 1, 1e8, 0.3)
    for i, k in np.ndindex(5, 3):
        tag = 10 * k + i + 1
        ops.node(tag, 5.0 * i, 3.0 * k)
        if i and k:
            ops.element("quad", tag, tag - 11, tag - 10, tag, tag - 1, 1.0, "PlaneStrain", 1)
    ops.fixY(0.0, 1, 1)
    ops.uniaxialMaterial("Elastic", 1, 2e11)
    ops.node(99, 7.5, 16.0)
    for foot in (22, 23):
        ops.element("Truss", 100 + foot, foot, 99, 0.01, 1)
    seen = w2.inspect(w2.attach("N-m"), w2.Members(width="0.2 m"))
    assert (seen.ground, seen.height, seen.findings) == (6, 10, ())
    assert "taken as soil" in seen.warnings[-1]


def stepped(draft, step=0.6):
    heads = [(6.0 * i, 8.0 * j, 3.5) for i in range(3) for j in range(2)]
    for x, y, z in heads:
        draft.fix((x, y, step * bool(y)))
        draft.beam((x, y, step * bool(y)), (x, y, z))
        draft.mass((x, y, z), 1e4)
    draft.diaphragm(heads)


def test_stepped_footings_are_warned_of_and_do_not_hide_a_wrong_up_axis():
    stepped(draft := Draft(up="y"))
    with pytest.raises(w2.InputError, match='Write up = "y"'):
        w2.attach("N-m")
    result = w2.analyze(draft.attach(), w2.Building(), fixed_wind())
    assert result.warnings == (
        "The supports are spread in height, from y = 0 m to 0.6 m. The ground is taken at the lowest. "
        "If it is elsewhere, give ground.",
    )
    assert result.cases[0].storeys.height == pytest.approx([0, 3.5])


def test_moments_are_about_the_centroid_of_the_loaded_structures_supports():
    draft = Draft()
    point = frame(draft, [bays("#.", "##")] * 2)
    leaning_column(draft, point, 2)
    frame(draft, [bays("......#")])  # a neighbour that no surface loads
    own = [tag for key, tag in draft.tags.items() if 0 <= key[0] <= 12]
    result = w2.analyze(draft.attach(), w2.Building(nodes=own), fixed_wind())
    assert result.model.frame.origin[1:] == pytest.approx([35 / 9, 0])  # with nodes, the leaning column is not guessed
    ignored = [tag for key, tag in draft.tags.items() if key[0] < 0]
    result = w2.analyze(draft.attach(), w2.Building(nodes=own, ignore=ignored), fixed_wind())
    assert result.model.frame.origin == pytest.approx([42 / 8, 35 / 8, 0])


def test_structure_that_no_surface_covers_is_named_with_its_size_and_place():
    draft = Draft()
    point = frame(draft, [BOX] * 2)
    mast = draft.beam(point(1, 1, 2), point(1, 1, 2) + np.array([0, 0, 10]), mesh=2)
    seen = w2.inspect(draft.attach(), w2.Building())
    (finding,) = seen.findings
    assert (finding.kind, finding.elements) == ("unloaded", tuple(mast))
    assert finding.size == pytest.approx(9.3, abs=0.15)  # its foot is within the roof's cladding
    assert "to 17 m above the ground, at x = 6 m, y = 5 m" in seen.warnings[0]
    tip = [tag for key, tag in draft.tags.items() if key[2] > 7]
    assert w2.inspect(draft.attach(), w2.Building(ignore=tip)).warnings == ()
    assert kinds(w2.inspect(draft.attach(), w2.Building(), w2.Members(elements=mast, width="0.2 m"))) == []
    assert kinds(w2.inspect(draft.attach(), w2.Building(), w2.Members(width="0.2 m"))) == ["enclosed"]


def test_stating_one_thing_leaves_the_audit_on():
    frame(draft := Draft(), [BOX] * 4)
    assert kinds(w2.inspect(draft.attach(), w2.Building(levels=["3.5 m", "7 m"], plan=["18 m", "10 m"]))) == [
        "unloaded"
    ]
    assert kinds(w2.inspect(draft.attach(), w2.Building(plan=["19 m", "11 m"]))) == []
    assert kinds(w2.inspect(draft.attach(), w2.Building(plan=["40 m", "10 m"]))) == ["empty"]
    assert set(kinds(w2.inspect(draft.attach(), w2.Building(outline=corners((0, 0), (6, 0), (6, 10), (0, 10)))))) == {
        "unloaded"
    }


def test_a_wall_across_the_air_between_towers_is_named():
    frame(draft := Draft(), [bays("########")] + [bays("#......#")] * 5)
    seen = w2.inspect(draft.attach(), w2.Building(outline=corners((0, 0), (48, 0), (48, 5), (0, 5))))
    (finding,) = seen.findings
    assert finding.kind == "empty"
    assert finding.size == pytest.approx(32 * 15.75, rel=0.1)  # 36 by 17.5 m, less the 2 m that a wall may stand off
    assert "has no structure behind it" in seen.warnings[0]


def test_a_bare_pole_and_a_sign_in_the_air_are_named():
    draft = Draft()
    draft.beam((0, 0, 0), (0, 0, 10), mesh=5)
    draft.fix((0, 0, 0))
    sign = w2.Panel(corners=corners((-2, 0, 8), (2, 0, 10)))
    (finding,) = w2.inspect(draft.attach(), sign).findings
    assert (finding.kind, finding.size) == ("unloaded", pytest.approx(7.25, abs=0.1))
    afloat = w2.Panel(corners=corners((-2, 0, 18), (2, 0, 20)), nodes=draft.node((0, 0, 10)))
    assert kinds(w2.inspect(draft.attach(), afloat, w2.Members(width="0.3 m"))) == ["empty"]
    with pytest.raises(w2.InputError, match="at: lies below the ground"):
        w2.inspect(draft.attach(), w2.Attachment(area="1 m^2", at=["0 m", "0 m", "-1 m"]))


def test_inspect_solves_nothing_so_it_shows_a_mechanism_too():
    frame(draft := Draft(), [BOX])
    draft.bar((0, 0, 3.5), (3, 2, 3.5))
    assert w2.inspect(draft.attach(), w2.Building()).surfaces["building"]["plan"] == pytest.approx([18, 10])
    with pytest.raises(w2.AnalysisError, match="mechanism"):
        w2.analyze(draft.attach(), w2.Building())


def test_the_command_the_run_and_the_report_show_the_same(tmp_path):
    project = MODELS / "wall_building.toml"
    ran, shown = (command(name, project, "--out", tmp_path) for name in ("run", "inspect"))
    assert (ran.returncode, shown.returncode) == (0, 0)
    lines = ran.stdout.splitlines()[2:4]
    assert lines == [
        "z is up; the ground is at z = 0 m (as given); the height is 30 m.",
        'The wind sees "walls": a building, 24 × 15 m in plan, 10 storeys, roof at 30 m, walls spanning to '
        "floors and shells.",
    ]
    assert all(line in shown.stdout for line in lines)
    assert 'Exposed area of "walls": +x 465 m², -x 465 m², +y 744 m², -y 744 m².' in shown.stdout  # with the parapet
    assert lines[0] in (tmp_path / "report.html").read_text(encoding="utf-8")
    stored, inspected = (json.loads((tmp_path / name).read_text()) for name in ("results.json", "inspect.json"))
    assert stored["seen"] | {"warnings": []} == inspected
    assert (inspected["up"], inspected["ground"], inspected["surfaces"]["walls"]["area"]) == (
        "z",
        0,
        pytest.approx(744),
    )
    assert (tmp_path / "inspect.png").read_bytes().startswith(b"\x89PNG")


def test_names_stay_text_in_a_notebook():
    frame(draft := Draft(), [BOX])
    page = w2.inspect(draft.attach(), w2.Building(name="<b>"), units="US")._repr_html_()
    assert "&lt;b&gt;" in page
    assert "59.06 × 32.81 ft" in page


@pytest.mark.parametrize("path", sorted(MODELS.glob("*.toml")), ids=lambda path: path.stem)
def test_the_models_give_no_cause_for_doubt(path):
    assert w2.inspect(path).warnings == ()
