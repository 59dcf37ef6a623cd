"""Section properties, stresses and generated structures, against closed forms and sums over fibres."""

import numpy as np
import pytest
from pytest import approx
from support import asce, billboard, building, case, only, static_analysis

import wind2fe as w2
from wind2fe.model.response import Response
from wind2fe.structures.steel import Profile


def test_a_tube_by_its_thin_rings():
    radii = 0.47 + (np.arange(3000) + 0.5) * 1e-5
    areas = 2 * np.pi * radii * 1e-5
    polar = areas @ radii**2
    tube = Profile.tube(1.0, 0.03)
    assert (tube.area, tube.inertia, tube.torsion) == approx((areas.sum(), polar / 2, polar))
    assert (tube.modulus, tube.torsion_modulus, tube.width) == approx((polar / 2 / 0.5, polar / 0.5, 1.0))


def test_an_angle_by_its_fibres():
    """The heel is furthest from the minor axis. A thin strip in torsion has J = Σ b t³ / 3, and τ = T t / J."""
    x, y = np.meshgrid(*[(np.arange(1000) + 0.5) * 1e-4] * 2)
    fibres = y[(x < 0.01) | (y < 0.01)]
    area = len(fibres) * 1e-8
    angle = Profile.angle(0.1, 0.01)
    assert (angle.area, angle.inertia, angle.width) == approx((area, area * fibres.var(), 0.1), rel=1e-5)
    along, across = (
        one - one.mean() for one in (((x + sign * y) / 2**0.5)[(x < 0.01) | (y < 0.01)] for sign in (1, -1))
    )
    assert (angle.inertia_y, angle.inertia_z) == approx((area * across.var(), area * along.var()), rel=1e-5)
    assert angle.modulus_z == approx(area * along.var() / np.abs(along).max(), rel=2e-3)
    assert angle.modulus_y == approx(area * across.var() / (0.095 / 2**0.5), rel=1e-5)  # to the middle of a toe
    assert (angle.torsion, angle.torsion_modulus) == approx((0.19 * 1e-6 / 3, 0.19 * 1e-4 / 3))


def test_stresses_of_tubes_and_angles_under_all_six_forces():
    """A tube's two moments add as a vector; an angle's are added outright."""
    truss = {"angle": {"leg": "100 mm", "thickness": "10 mm"}}
    model = w2.analyze(billboard(frame="truss", truss=truss), modes=1).model
    response = Response(model, np.zeros(sum(map(np.prod, Response.shapes(model)))))
    response.member_forces[:] = -7e3, 1e3, 2e3, -5e2, 3e2, -4e2
    tube, angle = Profile.tube(1.016, 0.0222), Profile.angle(0.1, 0.01)
    for profile, bending in ((tube, 5e2 / tube.modulus), (angle, 3e2 / angle.modulus_y + 4e2 / angle.modulus_z)):
        line = np.flatnonzero(np.isclose(model.sections.area, profile.area))[0]
        expected = 7e3 / profile.area + bending, 5e2 / profile.torsion_modulus
        assert response.stresses[line, 0] == approx(expected)


def test_a_stick_twists_as_a_shaft_under_the_panels_polar_inertia():
    """By the panel's five lumps on a massless shaft, with G = E / 2.6."""
    result = w2.analyze(billboard(), modes=20)
    heights = np.linspace(22, 26.5, 5)
    flexibility = np.minimum.outer(heights, heights) / (200e9 / 2.6 * np.pi * (1.016**4 - 0.9716**4) / 32)
    inertias = 115 * 7 * 4.5 * 7**2 / 12 * np.array([1, 2, 2, 2, 1]) / 8
    twist = np.argmax(result.modes.mass_ratios["torsion"])
    assert result.modes.circular[twist] == approx(np.linalg.eigvals(flexibility * inertias).real.max() ** -0.5)


def one_storey(**keys):
    sizes = {"columns": {"size": "400 mm", "size_y": "300 mm"}, "beam": {"width": "300 mm", "depth": "500 mm"}}
    return building(plan=["5 m", "4 m"], storeys=1, storey_height="3 m", **sizes | keys)


@pytest.mark.parametrize(("axis", "span", "column"), [(0, 5, 0.3 * 0.4**3 / 12), (1, 4, 0.4 * 0.3**3 / 12)])
def test_a_one_bay_building_sways_as_two_portals(axis, span, column):
    """Slope-deflection, with ACI 318's modulus and cracking, and the columns' shortening by virtual work."""
    modulus = 4700e6 * np.sqrt(30)
    column, beam = 0.7 * modulus * column / 3, 0.35 * modulus * 0.3 * 0.5**3 / 12 / span
    stretch = modulus * 0.12 / 3
    beam = 1 / (1 / beam + 24 / (stretch * span**2))
    stiffness = 4 * 12 * column / 3**2 * (6 * beam + column) / (6 * beam + 4 * column)
    mass = 2400 * (4 * 0.12 * 1.5 + 18 * 0.3 * 0.34 + 20 * 0.16) + 20 * 2500 / 9.80665
    modes = w2.analyze(one_storey()).modes
    assert modes.circular[np.argmax(modes.mass_ratios["xy"[axis]])] == approx(np.sqrt(stiffness / mass))


def test_a_core_twists_as_a_closed_box_and_bends_as_a_hollow_one(ops):
    """Bredt's formula, and a Timoshenko cantilever whose webs take the shear. G = E / 2.4."""
    one_storey(core={"size": ["3 m", "2 m"], "thickness": "200 mm"}, concrete={"elastic_modulus": "24 GPa"}).build()
    (core,) = [tag for tag in ops.getEleTags() if "Timoshenko" in ops.eleType(tag)]
    top = ops.eleNodes(core)[1]
    ops.timeSeries("Constant", 90), ops.pattern("Plain", 90, 90), ops.load(top, 1e6, 1e6, 0.0, 0.0, 0.0, 1e6)
    static_analysis(ops)
    forces, motion = np.array(ops.eleForce(core)[6:]), np.array(ops.nodeDisp(top))
    inertias = 0.7 * np.array([2 * 3**3 - 1.6 * 2.6**3, 3 * 2**3 - 2.6 * 1.6**3]) / 12
    sway = 3**3 / (3 * 24e9 * inertias) + 3 / (1e10 * 0.4 * np.array([3, 2]))
    assert motion[:2] == approx(forces[:2] * sway)
    assert motion[5] == approx(forces[5] * 3 / (1e10 * 0.7 * 4 * (2.8 * 1.8) ** 2 * 0.2 / 9.2))


def test_a_column_twists_as_saint_venant_says(ops):
    """For sides of 2 to 1, J = 0.229 a b³ (Timoshenko and Goodier)."""
    one_storey(columns={"size": "600 mm", "size_y": "300 mm"}, concrete={"elastic_modulus": "24 GPa"}).build()
    top = ops.eleNodes(1)[1]
    ops.timeSeries("Constant", 90), ops.pattern("Plain", 90, 90), ops.load(top, 0.0, 0.0, 0.0, 0.0, 0.0, 1e6)
    static_analysis(ops)
    assert ops.eleForce(1)[11] / ops.nodeDisp(top, 6) == approx(1e10 * 0.7 * 0.229 * 0.6 * 0.3**3 / 3, rel=0.002)


def test_default_sizes_follow_the_manuals_rules():
    """Ten storeys on 5 m bays: (1.2 (2.5 + 1.5 × 3.77) + 1.6 × 2) kPa × 25 m² on each floor, at 0.35 × 30 MPa."""
    sized = building(storeys=10).sized()
    assert {column.storey: column.size for column in sized.columns} == approx({1: 0.6, 5: 0.45, 9: 0.4})
    assert (sized.beam.width, sized.beam.depth) == approx((0.35, 0.55))
    assert [building(storeys=count).sized().concrete.strength for count in (30, 31)] == [30e6, 45e6]


@pytest.mark.parametrize("p_delta", [False, True])
def test_each_combination_is_its_sum_of_loads(p_delta):
    """The base's vertical force, with the weights by hand; one symmetric wind case lifts the roof."""
    wind = only(w2.analyze(one_storey(p_delta=p_delta), asce(directions="+x", combinations=[
        {"dead": 1.3, "roof_live": 0.7, "wind": 1.9}
    ])))  # fmt: skip
    weight = 9.80665 * 2400 * (4 * 0.12 * 3 + 18 * 0.3 * 0.34 + 20 * 0.16) + 20 * 2500
    winds = np.array([one.response.reactions[:4, 2] for one in wind.cases])
    standing = (1.3 * weight + 0.7 * 20 * 1000) / 4
    reactions = wind.envelopes["strength"].reactions
    assert reactions.high[:4, 2] == approx(standing + 1.9 * winds.max(axis=0), rel=1e-3)
    assert reactions.low[:4, 2] == approx(standing + 1.9 * winds.min(axis=0), rel=1e-3)
    assert case(wind, "minimum +x").figures["base_shear"] == approx(478.8026 * 12)
