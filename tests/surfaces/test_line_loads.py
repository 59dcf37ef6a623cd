"""Member forces and shapes against plain OpenSeesPy, on a fine mesh with hand-worked pressures as line loads."""

from itertools import pairwise

import numpy as np
import pytest
from pytest import approx
from shapes import Draft, G, bays, fixed_wind, frame, q
from sheds import portal, roof_line, shed
from support import case, noted, only, static_analysis

import wind2fe as w2
from wind2fe.model.bending import deflected_shape

STRIP, FINE = 6.0, 48


def solve_plainly(draft, line_loads):
    """`line_loads` gives each element's force per length, in the model's axes. Returns the moments at the ends."""
    ops = draft.ops
    ops.timeSeries("Constant", 1)
    ops.pattern("Plain", 1, 1)
    for tag, load in line_loads.items():
        along, across, square = (float(np.dot(load, ops.eleResponse(tag, f"{axis}axis"))) for axis in "xyz")
        ops.eleLoad("-ele", tag, "-type", "-beamUniform", across, *[square] * (draft.ndm == 3), along)
    static_analysis(ops, system="UmfPack")
    forces = {tag: np.reshape(ops.eleResponse(tag, "localForce"), (2, -1)) for tag in ops.getEleTags()}
    return {tag: np.linalg.norm(ends[:, 2:] if draft.ndm == 2 else ends[:, 4:], axis=1) for tag, ends in forces.items()}


def portal_pressures(form, pitch, h, span, internal):
    """Fig. 27.3-1 for wind towards +x and the roof's first case, as a function of a point and its outward normal."""
    slopes = {
        ("gable", 25): (-0.2 - 0.4 * (h / span - 0.25), -0.6),
        ("monopitch", 15): (-0.5 - 0.8 * (h / span - 0.25),),
    }

    def pressure(x, z, normal):
        if abs(normal[1]) < 1e-9:
            outside = 0.8 * q(z) if normal[0] < 0 else -0.5 * q(h)
        elif pitch:
            outside = slopes[form, pitch][int(normal[0] > 0)] * q(h)
        else:
            outside = np.select([x < h, x < 2 * h], [-0.9, -0.5], -0.3) * q(h)
        return G * outside - internal * q(h)

    return pressure


@pytest.mark.parametrize("hinged", [False, True])
@pytest.mark.parametrize(("form", "pitch"), [("monopitch", 0), ("gable", 25), ("monopitch", 15)])
def test_a_portal_of_one_element_for_each_member_has_the_moments_of_line_loads(form, pitch, hinged):
    span, eaves = 18.0, 6.0
    roof = roof_line(form, span, eaves, pitch)
    h = (eaves + max(z for _, z in roof)) / 2
    pressure = portal_pressures(form, pitch, h, span, 0.18)
    points, members = portal(fine := Draft(ndm=2, mesh=FINE), roof, hinged=hinged)
    loads = {}
    for (start, end), tags in zip(pairwise(np.array(points)[:, [0, 2]]), members, strict=True):
        normal = np.array([start[1] - end[1], end[0] - start[0]]) / np.linalg.norm(end - start)
        for tag, share in zip(tags, (np.arange(FINE) + 0.5) / FINE, strict=True):
            loads[tag] = np.append(-STRIP * pressure(*(start + share * (end - start)), normal) * normal, 0)
    moments = solve_plainly(fine, loads)
    expected = np.array(
        [[moments[tags[0]][0], moments[tags[-1]][1], max(moments[t][0] for t in tags)] for tags in members]
    )
    sag = fine.ops.nodeDisp(fine.node(np.mean(points[1:3], axis=0)))[:2]

    for mesh in (1, 9):
        _, members = portal(draft := Draft(ndm=2, mesh=mesh), roof, hinged=hinged)
        wind = only(w2.analyze(draft.attach(), w2.Building(width=f"{STRIP} m"), fixed_wind(directions="+x")))
        response = wind.cases[0].response
        assert "+GCpi" in wind.cases[0].name
        rows = [np.searchsorted(response.model.lines.tags, tags) for tags in members]
        at_ends = np.abs([response.member_forces[own[[0, -1]], [0, 1], 5] for own in rows])
        assert at_ends == approx(expected[:, :2], abs=0.005 * expected.max())
        cuts = response.model.span_cuts
        along = cuts.with_peaks(response.forces_at(cuts), lambda _, moments: np.sign(moments))
        largest = [np.abs(along.forces[np.isin(along.lines, own), 5]).max() for own in rows]
        assert largest == approx(expected.max(axis=1), rel=0.01)
        assert deflected_shape(response, rows[1][[mesh // 2]])[0, 4, :2] == approx(sag, abs=0.005 * np.abs(sag).max())


def test_purlins_and_girts_take_their_tributary_strips():
    """Wind across a gable shed. The gable walls stand clear of the middle bay, whose rails are compared."""
    roof, h = roof_line("gable", 12.0, 5.0, 30, parts=3), 5 + 3 * np.tan(np.radians(30))
    rails = shed(fine := Draft(mesh=8), roof, frames=6, girts=(2.5,))
    spacing = 2 / np.cos(np.radians(30))
    windward, leeward = np.array([-0.5, 0, 0.75**0.5]), np.array([0.5, 0, 0.75**0.5])
    inside = -0.18 * q(h)
    on_slopes = [-spacing * (G * cp * q(h) - inside) * normal for cp, normal in ((0.2, windward), (-0.6, leeward))]
    on_walls = [2.5 * (G * 0.8 * q(0) - inside) * np.eye(3)[0], -2.5 * (G * -0.5 * q(h) - inside) * np.eye(3)[0]]
    first, second = on_slopes
    loads = [on_walls[0], (on_walls[0] + first) / 2, first, first, (first + second) / 2, second, second]
    loads += [(on_walls[1] + second) / 2, on_walls[1]]
    moments = solve_plainly(
        fine, {tag: load for bay in rails for tags, load in zip(bay, loads, strict=True) for tag in tags}
    )
    expected = [(moments[tags[0]][0], moments[tags[4]][0]) for tags in rails[2]]

    rails = shed(draft := Draft(), roof, frames=6, girts=(2.5,))
    result = w2.analyze(draft.attach(), w2.Building(), fixed_wind(directions="+x"))
    response = case(only(result), "1 +x, -GCpi, roof pressure").response
    rows = np.searchsorted(result.model.lines.tags, np.ravel(rails[2]))
    cuts = result.model.eighth_cuts
    found = np.linalg.norm(response.forces_at(cuts)[:, 4:], axis=1)
    assert np.array([found[cuts.lines == row][[0, 4]] for row in rows]) == approx(np.array(expected), rel=0.02)
    assert result.seen.surfaces["building"]["bears_on"]["roof"] == {"purlins": 1}


@pytest.mark.parametrize("release", [0, 1, 2, 3])
def test_a_bare_member_bends_under_its_own_drag(ops, release):
    """A level pipe between two fixed nodes, by the beam tables: w L² / 12, 8 or 0 at an end, and the span's peak."""
    draft = Draft()
    for x in (0, 8):
        draft.beam((x, 0, 0), (x, 0, 4), inertia=1e3)
        draft.fix((x, 0, 0))
    ends = draft.node((0, 0, 4)), draft.node((8, 0, 4))
    draft.ops.geomTransf("Linear", 3, 0.0, 0.0, 1.0)
    hinges = ["-releasez", release] if release else []
    draft.ops.element("elasticBeamColumn", 99, *ends, 0.01, 2e11, 8e10, 2e-5, 1e-5, 1e-5, 3, *hinges)
    pipe = w2.Members(elements=99, width="0.2 m", shape="flat")
    wind = only(w2.analyze(draft.attach(), pipe, fixed_wind(directions="+y", minimum_pressure="0 Pa")))
    (solved,) = wind.cases
    load = solved.applied["members"][1] * 8
    at_ends = [(1 / 12, 1 / 12), (0, 1 / 8), (1 / 8, 0), (0, 0)][release]
    assert np.abs(solved.response.member_forces[2, :, 5]) == approx(load * np.array(at_ends), abs=1e-5 * load)
    in_span = wind.envelopes["wind"].span_forces
    assert -in_span.low[2, :, 5].min() == approx(load * [1 / 24, 9 / 128, 9 / 128, 1 / 8][release], rel=1e-4)
    sag = deflected_shape(solved.response, np.array([2]))[0, 4, 1]
    assert sag == approx(load * 8**2 / 2e6 * [1 / 384, 1 / 192, 1 / 192, 5 / 384][release], rel=1e-3)


def test_a_facade_spans_to_the_floors_unless_it_is_stated_to_span_to_the_columns():
    moments = {}
    for span in (None, "columns"):
        frame(draft := Draft(), [bays("##")] * 2, floors="both")
        result = w2.analyze(draft.attach(), w2.Building(wall_span=span), fixed_wind(directions="+y"))
        assert result.seen.surfaces["building"]["bears_on"]["walls"] == {span or "floors": 1}
        assert f"walls spanning to {span or 'floors'}" in str(result.seen)
        model, forces = result.model, result.cases[0].response.member_forces
        (column,) = np.flatnonzero((model.xyz[model.lines.ends].mean(axis=1) == [6, 0, 1.75]).all(axis=1))
        moments[span] = np.linalg.norm(np.diff(forces[column, :, 1:3], axis=0))
    # The middle column takes a bay of 6 m, over a storey that lies below 15 ft.
    assert moments == approx({None: 0, "columns": 6 * 3.5 * (G * 0.8 * q(0) - 0.18 * q(7))}, abs=1)


def test_roofing_spans_the_way_that_is_stated():
    roof = roof_line("gable", 12.0, 5.0, 20, parts=3)
    shed(draft := Draft(), roof)
    seen = w2.inspect(draft.attach(), w2.Building(roof_span="y"))
    assert seen.surfaces["building"]["bears_on"]["roof"] == {"rafters": 1}


def test_cladding_on_truss_elements_is_noted():
    draft = Draft(ndm=2)
    for x in (0, 10):
        draft.beam((x, 0, 0), (x, 0, 5))
        draft.fix((x, 0, 0))
    draft.bar((0, 0, 5), (10, 0, 5))
    result = w2.analyze(draft.attach(), w2.Building(width="5 m", nodes="1-99"), fixed_wind())
    assert noted(result, "bears on truss elements")


@pytest.mark.parametrize("mesh", [1, 2, 6])
def test_a_panel_on_a_post_bends_it_alike_on_any_mesh(mesh):
    """A cantilever's sway under a uniform load from a to L is w (3 L⁴ − 4 a³ L + a⁴) / (24 EI)."""
    draft = Draft(mesh=mesh)
    draft.beam((0, 0, 0), (0, 0, 6), inertia=1e-5)
    draft.fix((0, 0, 0))
    panel = w2.Panel(corners=[["-1 m", "0 m", "3.7 m"], ["1 m", "0 m", "6 m"]])
    solved = case(only(w2.analyze(draft.attach(), panel, fixed_wind(directions="+y"))), "A +y")
    per_length = solved.applied["panel"][1] / 2.3
    assert solved.top_displacement == approx(per_length * (3 * 6**4 - 4 * 3.7**3 * 6 + 3.7**4) / (24 * 2e6))
