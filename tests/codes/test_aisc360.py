"""What the published examples in the validation table do not reach."""

import numpy as np
import pytest
from pytest import approx

from wind2fe.codes.aisc360 import Member, OutOfRange, Profile, strengths
from wind2fe.codes.aisc360.interaction import member_ratio
from wind2fe.worksheet.steps import Sheet

SHAPES = {
    "tube": (lambda t: Profile.tube(0.5, t), (0.05, 0.002), {}),
    "box": (lambda t: Profile.box(0.3, 0.3, t), (0.03, 0.0012), {"bends": (False, False)}),
    "wide box": (lambda t: Profile.box(0.3, 0.1, t), (0.02, 0.002), {"bends": (False, True)}),
    "angle": (lambda t: Profile.angle(0.1, t), (0.02, 0.002), {}),
}


@pytest.mark.parametrize("shape", SHAPES)
def test_strengths_fall_smoothly_as_a_wall_thins(shape):
    """The standard's ranges meet within a few per cent, so a wrong limit or constant shows as a step.

    Each is also worked on a sheet, where a formula that does not give its value is an error.
    """
    profile, (thickest, thinnest), keys = SHAPES[shape]
    members = [Member(profile(t), 345e6, 3.0, **keys) for t in np.geomspace(thickest, thinnest, 400)]
    found = np.array([strengths(member, Sheet()) for member in members[::20]] + [*map(strengths, members)])[20:]
    steps = np.diff(np.log(found[:, np.isfinite(found[0])]), axis=0)
    assert steps.min() > -0.06
    assert steps.max() < 0.02


@pytest.mark.parametrize(
    ("member", "words"),
    [
        (Member(Profile.tube(1.0, 1 / 262), 345e6, 5), "D/t is 262"),
        (Member(Profile.box(0.4, 0.4, 0.004), 345e6, 2), "webs are not compact"),
        (Member(Profile.box(0.1, 0.3, 0.008), 345e6, 12), "buckle sideways"),
        (Member(Profile.rectangle(0.1, 0.3), 345e6, 2), "no strength formula"),
    ],
)
def test_outside_a_formulas_range_there_is_no_strength(member, words):
    with pytest.raises(OutOfRange, match=words):
        strengths(member)


def test_a_web_too_slender_for_e5_is_taken_as_a_chord():
    web, chord = (strengths(Member(Profile.angle(0.05, 0.005), 250e6, 3.0, web=web)) for web in ("space", None))
    assert web == chord


def test_interaction_by_hand():
    """H1-1b, H1-1a, H3-6 and shear alone on a tube; a box's moments add; H2-1 has no 8/9."""
    shares = np.array([
        [0.1, 0, 0, 0.1, 0.3, 0.4], [0.3, 0, 0, 0, 0.27, 0.36], [0.1, 0.06, 0.08, 0.3, 0.3, 0.4],
        [0, 0.9, 0, 0, 0, 0.1], [0.1, 0.1, 0.2, 0.3, 0.3, 0.4], [0.3, 0, 0, 0, 0.2, 0.1],
    ])  # fmt: skip
    ratios = member_ratio(shares, np.arange(6) < 4, np.arange(6) == 5)
    assert ratios == approx([0.55, 0.7, 0.76, 0.9, 1.05, 0.6])
