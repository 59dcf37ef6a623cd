"""Finding pitched roofs in a model, stating them, and refusing the forms that no table covers."""

from itertools import pairwise

import numpy as np
import pytest
from pytest import approx
from shapes import Draft, bays, fixed_wind, frame
from sheds import portal, roof_line, shed

import wind2fe as w2


def roofs(draft, **keys):
    seen = w2.inspect(draft.attach(), w2.Building(**keys))
    assert seen.findings == ()
    return seen.surfaces["building"]["roofs"]


@pytest.mark.parametrize("seed", range(12))
def test_a_random_shed_gives_its_own_roof_in_any_guise(seed):
    random = np.random.default_rng(seed)
    form, pitch = ("gable", "monopitch")[seed % 2], random.uniform(3, 50 if seed % 2 == 0 else 25)
    span, eaves = random.uniform(8, 30), random.uniform(2, 8)
    line = roof_line(form, span, eaves, pitch, parts=int(random.integers(1, 7)))
    guise = {"turn": random.uniform(0, 360), "up": "zy"[seed // 6], "mesh": int(random.integers(1, 4)), "seed": seed}
    rails = shed(draft := Draft(**guise), line, frames=int(random.integers(2, 6)), girts=(eaves / 2,) * (seed % 3 == 0))
    for (x0, z0), (x1, z1) in pairwise(line):  # bracing in the end bay, which slopes by less than the rafters
        draft.bar((x0, 0, z0), (x1, 6, z1))
    (roof,) = roofs(draft)
    assert rails
    assert (roof["form"], roof["is_stated"], roof["overhang_area"]) == (form, False, approx(0, abs=1e-3))
    assert [*roof["pitches"][:1], roof["eaves"], roof["top"]] == approx(
        [pitch, eaves, max(z for _, z in line)], abs=1e-4
    )


def test_the_top_chords_of_trusses_are_the_roof_and_their_webs_are_not():
    draft = Draft(ndm=2)
    points, _ = portal(draft, roof_line("gable", 16, 6, 20, parts=4))
    tops = points[1:-1]
    bottoms = [(x, 0, 6) for x, _, _ in tops]
    for ends in [
        *pairwise(bottoms),
        *zip(tops[1:-1], bottoms[1:-1], strict=True),
        *zip(tops[1:4], bottoms[2:5], strict=True),
    ]:
        draft.beam(*ends)
    (roof,) = roofs(draft, width="5 m")
    assert (roof["form"], roof["pitches"], roof["eaves"]) == ("gable", approx([20, 20]), approx(6))


def test_rafters_beyond_the_columns_are_overhangs():
    draft = Draft(ndm=2)
    portal(draft, roof_line("gable", 12, 4, 30))
    for x, tip in ((0, -1), (12, 13)):
        draft.beam((x, 0, 4), (tip, 0, 4 - np.tan(np.radians(30))))
    (roof,) = roofs(draft, width="5 m")
    assert (roof["eaves"], roof["overhang_area"]) == approx((4, 2 * 5))


def test_a_roof_that_the_model_leaves_out_can_be_stated():
    frame(draft := Draft(), [bays("###", "###")] * 2, floors="both")
    stated = {"form": "gable", "pitch": "30 deg", "ridge": "x"}
    (roof,) = roofs(draft, roof=stated)
    assert (roof["top"], roof["ridge"], roof["is_stated"]) == (approx(7 + 5 * np.tan(np.radians(30))), "x", True)
    (roof,) = roofs(draft, roof={"form": "monopitch", "pitch": "10 deg", "high_side": "-y", "eaves": "7.5 m"})
    assert (roof["high_side"], roof["eaves"]) == ("-y", 7.5)
    with pytest.raises(w2.InputError, match=r"roof\.ridge: is missing"):
        roofs(draft, roof={"form": "gable", "pitch": "30 deg"})


def test_a_stated_flat_roof_overrules_the_rafters():
    shed(draft := Draft(), roof_line("gable", 20, 6, 6))
    assert w2.inspect(draft.attach(), w2.Building(roof={"form": "flat"})).surfaces["building"]["roofs"] == []


def hipped(draft):
    point = frame(draft, [bays("###", "###")])
    for i, ridge in ((0, (5, 5, 6.5)), (3, (13, 5, 6.5))):
        for j in range(3):
            draft.beam(point(i, j, 1), ridge)
    draft.beam((5, 5, 6.5), (13, 5, 6.5))


def dome(draft):
    rings = [
        [(r * np.cos(a), r * np.sin(a), z) for a in np.arange(12) * np.pi / 6] for r, z in ((8, 0), (8, 4), (5, 7))
    ]
    for lower, upper in pairwise(rings):
        for foot, head, beside in zip(lower, upper, np.roll(upper, 1, axis=0), strict=True):
            draft.beam(foot, head), draft.beam(head, beside)
    for foot, head in zip(rings[0], rings[-1], strict=True):
        draft.fix(foot), draft.beam(head, (0, 0, 8.5))


def canopy(draft):
    for y in (0, 6):
        draft.fix((0, y, 0)), draft.beam((0, y, 0), (0, y, 5))
        for x in (-4, 4):
            draft.beam((0, y, 5), (x, y, 3.8))
    for point in ((-4, 3.8), (0, 5), (4, 3.8)):
        draft.beam((point[0], 0, point[1]), (point[0], 6, point[1]))


def two_spans(draft):
    line = roof_line("gable", 10, 5, 20)
    shed(draft, [*line, *((x + 10, z) for x, z in line[1:])])


@pytest.mark.parametrize(
    ("build", "name"), [(hipped, "hipped"), (dome, "dome|hipped"), (canopy, "open canopy"), (two_spans, "multi-span")]
)
def test_other_forms_are_refused_by_name(build, name):
    build(draft := Draft())
    with pytest.raises(w2.InputError, match=name):
        w2.analyze(draft.attach(), w2.Building(), fixed_wind())


@pytest.mark.parametrize(("form", "name"), [("hip", "A hipped roof"), ("dome", "A dome"), ("canopy", "An open canopy")])
def test_a_stated_form_that_is_not_covered_is_refused(form, name):
    frame(draft := Draft(), [bays("#")])
    with pytest.raises(w2.InputError, match=f"{name} is not covered"):
        roofs(draft, roof={"form": form})


def test_the_braces_of_a_small_frame_are_no_roof_and_its_levels_can_be_stated():
    draft = Draft()
    corners = [(0, 0), (0.2, 0), (0.2, 0.2), (0, 0.2)]
    for low, high in pairwise(np.linspace(0, 1, 6)):
        for here, beside in zip(corners, [*corners[1:], corners[0]], strict=True):
            for ends in (
                ((*here, low), (*here, high)),
                ((*here, high), (*beside, high)),
                ((*here, low), (*beside, high)),
            ):
                draft.beam(*ends)
    for corner in corners:
        draft.fix((*corner, 0))
    with pytest.raises(w2.InputError, match="give outline"):
        roofs(draft, levels=["1 m"])
