"""Element loads on an analyst's beams. Expected values are by the statics of a simple span, summed over thin slices."""

import numpy as np
import pytest
from pytest import approx
from support import only, push, static_analysis, warned

import wind2fe as w2
from wind2fe.codes.aisc360 import Profile

BOX = Profile.box(0.3, 0.3, 0.01)
SECTION = {"name": "beam", "elements": 2, "shape": "box", "width": "300 mm", "thickness": "10 mm"}
SPAN = 8.0
KIP, INCH = 4448.2216152605, 0.0254


def simple_beam(ops, ndm, kind, offsets=(0.0, 0.0), force=1.0, length=1.0, options=()):
    """Element 2, beside a post for the wind. It runs along x in 2D and along y in 3D. Pattern 1 is left open."""
    ops.model("basic", "-ndm", ndm, "-ndf", 3 * ndm - 3)
    along, up = np.eye(ndm)[-2:] / length
    for tag, place in enumerate([0 * up, 4 * up, along, (1 + SPAN) * along], start=1):
        ops.node(tag, *place.tolist())
    ops.fix(1, *[1] * (3 * ndm - 3))
    for node, is_held in ((3, 1), (4, 0)):
        ops.fix(node, *((is_held, 1, 0) if ndm == 2 else (1, is_held, 1, 0, 1, 0)))
    arms = np.r_[offsets[0] * along, -offsets[1] * along].tolist()
    ops.geomTransf("Linear", 1, *[1.0, 0.0, 0.0] * (ndm == 3))
    ops.geomTransf("Linear", 2, *[0.0, 0.0, 1.0] * (ndm == 3), *["-jntOffset", *arms] * any(offsets))
    e, g, area = 200e9 * length**2 / force, 77e9 * length**2 / force, BOX.area / length**2
    i, j = BOX.inertia_z / length**4, BOX.torsion / length**4
    elastic = (area, e, i) if ndm == 2 else (area, e, g, j, i, i)
    ops.element("elasticBeamColumn", 1, 1, 2, *elastic, 1)
    if kind == "elasticBeamColumn":
        ops.element(kind, 2, 3, 4, *elastic, 2, *options)
    elif kind == "ElasticTimoshenkoBeam":
        ops.element(kind, 2, 3, 4, e, g, area, *((i, area) if ndm == 2 else (j, i, i, area, area)), 2)
    else:
        ops.section("Elastic", 1, e, area, i, *(i, g, j) * (ndm == 3))
        ops.beamIntegration("Lobatto", 1, 1, 5)
        ops.element(kind, 2, 3, 4, 2, 1)
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    ops.load(1, *(-1e8 / force * up * length).tolist(), *[0.0] * (2 * ndm - 3))  # so that the pattern is a weight


def analysed(units="N-m", **described):
    model = w2.attach(units, **{"gravity": {"dead": 1}, "sections": SECTION} | described)
    return w2.analyze(model, *push(2, 1e3, combinations=[{"dead": 1.4}]))


def add_random_loads(ops, ndm, rng, force, length, clear):
    """Returns them as point loads: their places as shares, and their forces along local x, y and z."""
    slices = (np.arange(4000) + 0.5) / 4000
    places, forces = [], []
    for kind in ("point", "point", "uniform", "partial", "partial"):
        first, last = rng.normal(size=(2, 3)) * 1e4 * (np.arange(3) < ndm)
        start, end = np.sort(rng.random(2)).tolist()
        x, *across = (first[:ndm] * length / force).tolist()
        x2, *across2 = (last[:ndm] * length / force).tolist()
        if kind == "point":
            x, *across = (5 * first[:ndm] / force).tolist()
            ops.eleLoad("-ele", 2, "-type", "-beamPoint", *across, start, x)
            places.append([start]), forces.append([5 * first])
            continue
        if kind == "uniform":
            start, end, last = 0, 1, first
        ops.eleLoad("-ele", 2, "-type", "-beamUniform", *across, x, *[start, end, *across2, x2] * (kind == "partial"))
        places.append(start + slices * (end - start))
        forces.append((first + np.outer(slices, last - first)) * (end - start) * clear / len(slices))
    return np.concatenate(places), np.concatenate(forces)


@pytest.mark.parametrize("seed", range(8))
def test_any_loads_on_a_span_give_the_forces_of_statics(ops, seed):
    ndm, offsets = 2 + seed % 2, (0.5, 0.9) if seed & 2 else (0.0, 0.0)
    units, force, length = ("kip-in", KIP, INCH) if seed & 4 else ("N-m", 1.0, 1.0)
    clear = SPAN - sum(offsets)
    simple_beam(ops, ndm, "forceBeamColumn", offsets, force, length)
    places, forces = add_random_loads(ops, ndm, np.random.default_rng(seed), force, length, clear)
    result = analysed(units)
    assert not warned(result, "disagrees with the stiffness")

    at = offsets[0] + clear * places
    x = offsets[0] + clear * np.sort(np.r_[np.linspace(0, 1, 401), places[:2] - 1e-9, places[:2] + 1e-9])[:, None]
    is_beyond = at > x
    moments = np.where(is_beyond, x * (SPAN - at), at * (SPAN - x)) / SPAN @ forces[:, 1:]
    stress = np.abs(is_beyond @ forces[:, 0]) / BOX.area + np.abs(moments).sum(axis=1) / BOX.modulus_z
    found = only(result).envelopes["strength"].stresses.high[1, :, 0].max()
    assert found == approx(1.4 * stress.max(), rel=0.005)


def test_loads_that_cancel_still_bend_a_pinned_beam(ops):
    simple_beam(ops, 2, "elasticBeamColumn", options=("-release", 3))
    ops.fix(3, 0, 0, 1), ops.fix(4, 0, 0, 1)
    for load, place in ((4e4, 0.1), (-8e4, 0.5), (4e4, 0.9)):
        ops.eleLoad("-ele", 2, "-type", "-beamPoint", load, place)
    envelope = only(analysed()).envelopes["strength"]
    assert envelope.stresses.high[1, :, 0] == approx([1.4 * 4e4 * 0.4 * SPAN / BOX.modulus_z] * 2)
    assert envelope.shear_stress.high[1].min() > 1.4 * 4e4 / BOX.area


PARTIAL, POINT = ("-beamUniform", -1e4, 0.0, 0.4, 0.6), ("-beamPoint", -1e4, 0.3)


@pytest.mark.parametrize(
    ("ndm", "kind", "options", "load", "words"),
    [
        (2, "ElasticTimoshenkoBeam", (), POINT, "drops"),
        (2, "dispBeamColumn", (), PARTIAL, "drops"),
        (3, "elasticBeamColumn", (), ("-beamUniform", 0.0, -1e4, 0.0, 0.0, 1.0, 0.0, -4e4, 0.0), "drops"),
        (2, "elasticBeamColumn", ("-release", 1), PARTIAL, "moment on a released end"),
        (3, "elasticBeamColumn", ("-releasey", 2), ("-beamPoint", 0.0, -1e4, 0.3), "moment on a released end"),
    ],
)
def test_a_load_that_opensees_misapplies_is_refused(ops, ndm, kind, options, load, words):
    simple_beam(ops, ndm, kind, options=options)
    if options:
        ops.fix(3, 0, 0, 1) if ndm == 2 else ops.fix(4, 0, 0, 0, 1, 0, 0)
    ops.eleLoad("-ele", 2, "-type", "-beamUniform", *[-1e3] * (ndm - 1))
    assert only(analysed()).envelopes["strength"].stresses.high[1].max() > 0
    ops.eleLoad("-ele", 2, "-type", *load)
    with pytest.raises(w2.InputError, match=f"pattern 1 .* elements 2, and OpenSees .*{words}"):
        analysed()


def test_a_rigid_ended_beam_that_takes_its_load_as_if_pinned_is_refused(ops):
    simple_beam(ops, 2, "elasticForceBeamColumn")
    ops.fix(3, 0, 0, 1), ops.fix(4, 1, 0, 0)
    ops.eleLoad("-ele", 2, "-type", "-beamUniform", -1e3)
    with pytest.raises(w2.InputError, match="elements 2, and OpenSees leaves out their end moments"):
        analysed()


def test_a_dropped_couple_and_a_load_on_a_truss_are_refused(ops):
    simple_beam(ops, 2, "ElasticTimoshenkoBeam")
    ops.uniaxialMaterial("Elastic", 1, 2e11)
    ops.element("Truss", 7, 2, 3, 1e-3, 1)
    ops.eleLoad("-ele", 7, "-type", "-beamUniform", -1e3)
    ops.eleLoad("-ele", 2, "-type", *POINT), ops.eleLoad("-ele", 2, "-type", "-beamPoint", 1e4, 0.7)
    with pytest.raises(w2.InputError, match="elements 2, 7, and OpenSees drops"):
        analysed()


def test_beam_loads_are_read_past_a_load_of_another_kind(ops):
    simple_beam(ops, 2, "elasticBeamColumn")
    ops.eleLoad("-ele", 1, 2, "-type", "-selfWeight", 0.0, -9.81, 0.0)
    ops.eleLoad("-ele", 2, "-type", *POINT)
    result = analysed()
    assert warned(result, "selfWeight load on beams 1, 2")
    expected = 1.4 * 1e4 * 0.3 * 0.7 * SPAN / BOX.modulus_z
    assert only(result).envelopes["strength"].stresses.high[1, 0, 0] == approx(expected)


def test_a_point_load_that_gravity_does_not_name_is_warned_of(ops):
    simple_beam(ops, 2, "elasticBeamColumn")
    ops.eleLoad("-ele", 2, "-type", *POINT)
    static_analysis(ops)
    ops.loadConst("-time", 0.0)
    assert not warned(analysed(), "spread evenly")
    assert warned(analysed(gravity=None), "point or partial loads on elements 2")


def test_the_peak_between_opposed_loads_is_found(ops):
    """R² / 2w, where the shear is zero."""
    simple_beam(ops, 2, "elasticBeamColumn")
    ops.eleLoad("-ele", 2, "-type", "-beamUniform", -1e4)
    ops.eleLoad("-ele", 2, "-type", "-beamPoint", 4.65e4, 0.5)
    found = only(analysed()).envelopes["strength"].stresses.high[1, :, 0].max()
    assert found == approx(1.4 * 1.675e4**2 / 2e4 / BOX.modulus_z, rel=0.005)
