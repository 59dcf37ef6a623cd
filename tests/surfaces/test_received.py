"""Every floor and every band of a tower receives the wind beside it, and the audit says where one does not."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
from pytest import approx
from shapes import Draft, G, bays, fixed_wind, frame, q, tower
from support import case, codes_of, only

import wind2fe as w2
from wind2fe.loads.site import Site
from wind2fe.results.seen import Seen, audit_site


def test_the_wing_of_a_split_level_building_takes_its_own_wall():
    """The wing has a quarter of the plan. The ground storey's shear follows from the lever rule on each wall."""
    draft, xs = Draft(), (0, 6, 12, 18)
    wing, main = np.arange(1.5, 14, 3), np.arange(3.0, 16, 3)
    for y, levels in {0: wing, 4: np.sort([*wing, *main]), 10: main, 16: main}.items():
        for x in xs:
            draft.fix((x, y, 0))
            for low, high in pairwise([0, *levels]):
                draft.beam((x, y, low), (x, y, high))
    for levels, ys in ((wing, (0, 4)), (main, (4, 10, 16))):
        for z in levels:
            draft.diaphragm([(x, y, z) for x in xs for y in ys])
    result = w2.analyze(draft.attach(), w2.Building(), fixed_wind(directions="+y"))
    model, solved = result.model, result.cases[0]
    z = np.linspace(0, 15, 3001)
    front = 0.8 * np.array([q(level) for level in z]) * np.minimum(z / 1.5, 1)
    expected = G * 18 * np.trapezoid(front + 0.5 * q(15) * np.minimum(z / 3, 1), z)
    assert solved.load.nodal[model.heights > 0, 1].sum() == approx(expected, rel=0.02)
    assert (solved.load.nodal[~model.connected, 1] > 0).all()  # at each diaphragm's master
    assert result.seen.findings == ()


def test_floors_that_the_stated_levels_leave_out_are_warned_of():
    frame(draft := Draft(), [bays("##")] * 4, floors="diaphragms")
    seen = w2.inspect(draft.attach(), w2.Building(levels=["7 m", "14 m"]))
    assert [finding.kind for finding in seen.findings] == ["floor", "floor"]
    assert any("Floors at 3.5 m, 10.5 m take little or none" in warning for warning in seen.warnings)
    assert seen.findings[0].size == approx(2 * (12 + 5) * 3.5, rel=0.02)


def test_a_slim_tower_on_a_wide_podium_is_no_mast():
    podium = {(i, j) for i in range(9) for j in range(8)}
    frame(draft := Draft(), [podium] * 2 + [{(4, 4), (5, 4)}] * 12)
    figures = w2.inspect(draft.attach(), w2.Building()).surfaces["building"]
    assert (figures["storeys"], figures["height"]) == (14, 49)


def forked_tower(draft, mesh=1):
    """A trunk 10 m by 2 m up to 12 m, and two forks of 2 m by 2 m up to 24 m. All panels are 2 m high."""
    members = set()
    for first, last, bottom, top in ((0, 10, 0, 12), (0, 2, 12, 24), (8, 10, 12, 24)):
        corners = [(first, 0), (last, 0), (last, 2), (first, 2)]
        for z in range(bottom, top, 2):
            for here, beside in zip(corners, [*corners[1:], corners[0]], strict=True):
                members |= {
                    ((*here, z), (*here, z + 2)),
                    ((*here, z), (*beside, z + 2)),
                    ((*here, z + 2), (*beside, z + 2)),
                }
    for y in (0, 2):
        for outer, inner in ((0, 2), (10, 8)):
            draft.fix((outer, y, 0))
            members |= {((outer, y, 10), (inner, y, 12)), ((outer, y, 12), (inner, y, 12))}
    for ends in sorted(members):
        draft.beam(*ends, mesh=mesh)


def test_both_forks_of_a_tower_take_wind():
    """By hand: qz G Cf(ε) Af for each panel of the trunk and of each fork."""
    solid = 0.1 * (2 * 2 + 2 + 8**0.5)
    solidity = solid / (2 * 2.1)
    expected = sum(q(z) * G * (4 * solidity**2 - 5.9 * solidity + 4) * solid * (1 + (z > 12)) for z in range(1, 24, 2))
    for mesh in (1, 2):
        forked_tower(draft := Draft(), mesh)
        body = w2.Members(width="0.1 m", shape="flat", form="tower")
        result = w2.analyze(draft.attach(), body, fixed_wind(directions="+x"))
        assert result.cases[0].figures["base_shear"] == approx(expected, rel=0.015)
        assert result.seen.findings == ()


def test_much_steel_inside_a_tower_is_loaded_and_would_be_missed_if_it_were_not():
    draft = Draft()
    rings, _ = tower(draft, base=3, top=3)
    inner = []
    for level in (2, 3):  # a cone of heavy struts in each of two panels
        for corner in rings[level]:
            inner += draft.beam(corner, (0, 0, 3 * level + 3))
    model = draft.attach()
    body = w2.Members(width="0.1 m", form="tower", groups=[{"elements": inner, "width": "0.4 m"}]).bind(model)
    assert audit_site(Site(model, None, (body,))) == []

    discarded = replace(body, tower=replace(body.tower, is_fitting=np.zeros_like(body.tower.is_fitting)))
    site = Site(model, None, (discarded,))
    (mismatch,) = audit_site(site)
    assert mismatch.kind == "band"
    assert set(mismatch.elements) <= set(inner)
    assert "they are most of it" in Seen.of(site, [mismatch], []).warnings[0]


def test_a_tower_whose_legs_meet_below_its_top_takes_gusts_on_either_side():
    """Its legs would meet at 28 m. About that point, the two patch cases turn it opposite ways."""
    draft = Draft()
    levels = [0, 5, 10, 14.5, 18.5, 22, 28, 34, 40]
    rings = [
        [(*(max(7 - z / 4, 1.5) / 2 * np.array(way)), z) for way in ((1, 1), (-1, 1), (-1, -1), (1, -1))]
        for z in levels
    ]
    for lower, upper in pairwise(rings):
        for leg in range(4):
            (
                draft.beam(lower[leg], upper[leg]),
                draft.beam(upper[leg], upper[leg - 1]),
                draft.bar(lower[leg], upper[leg - 1]),
            )
    for foot in rings[0]:
        draft.fix(foot)
    wind = w2.En1991(speed="26 m/s", terrain="II", directions="+x", structural_factor=1)
    result = w2.analyze(draft.attach(), w2.Members(width="0.1 m", form="tower"), wind)
    full, above, below = result.cases
    assert (above.kind, below.kind, "28 m" in above.name) == ("gusts-above", "gusts-below", True)
    heights = full.load.patches["members"].centres[:, 2]
    turbulence = 1 / np.log(np.maximum(heights, 2) / 0.05)
    is_loaded = full.load.forces["members"][:, 0] > 0
    for patch_case, is_gusty in ((above, heights > 28), (below, heights < 28)):
        shares = patch_case.load.forces["members"][is_loaded, 0] / full.load.forces["members"][is_loaded, 0]
        assert shares == approx(np.where(is_gusty, 1, 1 / (1 + 7 * turbulence))[is_loaded], rel=0.03)
    assert case(only(result), above.name) is above
    assert "unloaded" not in codes_of(result)
