"""The frequency check and the storey tables, against hand calculations."""

import numpy as np
import pytest
from pytest import approx
from shapes import fixed_wind, wall_force
from support import asce, billboard, building, case, only, space_frame

import wind2fe as w2


@pytest.mark.parametrize(("ratio", "locks_in"), [(1.24, True), (1.26, False)])
def test_vortex_shedding_counts_up_to_a_quarter_above_the_mean_speed(ratio, locks_in):
    stiff = billboard(height="8 m")
    frequencies = w2.analyze(stiff).check
    critical = 1.016 * frequencies.modes.frequencies[min(frequencies.governing.values())] / 0.18
    # The bare pole ends below 15 ft, where ASCE 7-05's Eq. 6-14 gives the mean speed in Exposure C.
    speed = critical / ratio / (0.65 * 0.4572 ** (1 / 6.5))
    remarks = w2.analyze(stiff, asce(speed=f"{speed} m/s")).check.remarks
    assert any("No mode locks in" in remark for remark in remarks) != locks_in


def test_mass_is_split_between_nodes_and_elements(ops):
    tags = space_frame(ops, force=1e3, length=1e-3, mass="elements", plans=((1, 1),), diaphragms=False)
    ops.mass(tags[0, 0, 1], *[5e-3] * 3, 0.0, 0.0, 2e4)  # 5 t, and 20 t·m²
    result = w2.analyze(w2.attach("kN-mm"))
    assert result.check.masses == approx({"on nodes": 5e3, "on elements": 3000 * (4 * 4 + 2 * 6 + 2 * 5)})
    assert result.model.nodal_mass.max(axis=0) == approx([5e3, 5e3, 5e3, 0, 0, 2e4])


def test_a_storeys_pressure_is_that_of_its_walls_without_the_parapet():
    wind = only(w2.analyze(building(parapet="2 m"), fixed_wind(directions="+y")))
    top = case(wind, "1 +y, +GCpi, roof zones").storeys.pressure[-1]
    assert top == approx(wall_force(15, 10, 9, 12, roof=12)[0] / (15 * 3), rel=1e-3)


def test_the_shear_centre_of_one_storey_is_the_centroid_of_its_stiffness(ops):
    ops.model("basic", "-ndm", 3, "-ndf", 6)
    ops.geomTransf("Linear", 1, 1.0, 0.0, 0.0)
    places = [(-6.0, -4.0, 3e-3), (-6.0, 4.0, 3e-3), (6.0, -4.0, 1e-3), (6.0, 4.0, 1e-3)]
    for tag, (x, y, inertia) in enumerate(places, start=1):
        ops.node(tag, x, y, 0.0), ops.fix(tag, *[1] * 6), ops.node(10 + tag, x, y, 4.0)
        ops.element("elasticBeamColumn", tag, tag, 10 + tag, 0.1, 3e10, 1e10, 1e-4, inertia, inertia, 1)
    ops.node(20, 0.0, 0.0, 4.0), ops.fix(20, 0, 0, 1, 1, 1, 0), ops.mass(20, 5e4, 5e4, 0.0, 0.0, 0.0, 9e5)
    ops.rigidDiaphragm(3, 20, 11, 12, 13, 14)
    modes = w2.analyze(w2.attach("N-m")).modes
    assert [modes.rigidity_offset(axis) for axis in np.eye(3)[:2]] == approx([0, 6 * (3 - 1) / (3 + 1)], abs=1e-6)
