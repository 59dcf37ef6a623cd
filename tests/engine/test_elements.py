"""The forces of every class of beam, truss, link and shell, held against the statics of a cantilever."""

import numpy as np
import pytest
from support import asce, case, only, static_analysis, warned

import wind2fe as w2
from wind2fe.engine import elements

E, G, A, J, IY, IZ = 2e11, 8e10, 0.01, 3e-4, 1e-4, 2e-4
TIP = w2.Attachment(area="1 m^2", at=["0.4 m", "0.7 m", "3 m"], node=2)
ABOVE = TIP.model_copy(update={"node": 9})
WIND = asce(minimum_pressure="1 kPa", gust_factor=0.85, directions=["+x", "+y"])
MATERIALS = "-P", 1, "-T", 1, "-My", 1, "-Mz", 1
SKEW = 0.6, 0.8, 0.0
"""Local y of every element, while its x is up."""
IN_3D = {
    "elasticBeamColumn": (A, E, G, J, IY, IZ, 1),
    "ElasticTimoshenkoBeam": (E, G, A, J, IY, IZ, A, A, 1),
    "ModElasticBeam3d": (A, E, G, J, IY, IZ, 4.0, 4.0, 2.0, 4.0, 4.0, 2.0, 1),
    "forceBeamColumn": (1, 1),
    "elasticForceBeamColumn": (1, 1),
    "forceBeamColumnCBDI": (1, 1),
    "dispBeamColumn": (1, 1),
    "dispBeamColumnNL": (1, 1),
    "dispBeamColumnAsym": (1, 3),
    "mixedBeamColumn": (1, 1),
    "mixedBeamColumnAsym": (1, 3),
    "timoshenkoBeamColumn": (1, 2),
    "gradientInelasticBeamColumn": (1, 1, 0.5),
    "twoNodeLink": ("-mat", *[1] * 6, "-dir", 1, 2, 3, 4, 5, 6, "-orient", *SKEW),
    "elastomericBearingPlasticity": (1e9, 1e7, 0.1, 0.0, 2.0, *MATERIALS, "-orient", *SKEW),
    "elastomericBearingBoucWen": (1e9, 1e7, 0.1, 0.0, 2.0, 1.0, 0.5, 0.5, *MATERIALS, "-orient", *SKEW),
    "ElastomericX": (1e7, 0.08, 0.6e6, 2e9, 0.12, 0.7, 0.003, 0.008, 18, 0.0, 0.0, 1.0, *SKEW),
}
IN_2D = {
    "elasticBeamColumn": (A, E, IZ, 1),
    "ElasticTimoshenkoBeam": (E, G, A, IZ, A, 1),
    "ModElasticBeam2d": (A, E, IZ, 4.0, 4.0, 2.0, 1),
    "forceBeamColumn": (1, 1),
    "elasticForceBeamColumn": (1, 1),
    "forceBeamColumnCBDI": (1, 1),
    "dispBeamColumn": (1, 1),
    "dispBeamColumnNL": (1, 1),
    "mixedBeamColumn": (1, 1),
    "timoshenkoBeamColumn": (1, 2),
    "gradientInelasticBeamColumn": (1, 1, 0.5),
    "twoNodeLink": ("-mat", 1, 1, 1, "-dir", 1, 2, 3),
    "elastomericBearingPlasticity": (1e9, 1e7, 0.1, 0.0, 2.0, "-P", 1, "-Mz", 1),
    "MVLEM": (2, 0.4, "-thick", 0.2, 0.2, "-width", 1.0, 1.0, "-rho", 0.0, 0.0,
              "-matConcrete", 1, 1, "-matSteel", 1, 1, "-matShear", 1),
}  # fmt: skip


def post(ops, ndm, top=3.0):
    ops.model("basic", "-ndm", ndm, "-ndf", 3 * ndm - 3)
    ops.node(1, *[0.0] * ndm)
    ops.node(2, *[0.0] * (ndm - 1), top)
    ops.fix(1, *[1] * (3 * ndm - 3))
    ops.uniaxialMaterial("Elastic", 1, 3e10)
    ops.geomTransf("Linear", 1, *(np.cross((0, 0, 1), SKEW).tolist() if ndm == 3 else ()))
    ops.section("Elastic", 1, *((E, A, IZ, IY, G, J) if ndm == 3 else (E, A, IZ)))
    ops.section("Elastic", 2, *((E, A, IZ, IY, G, J, 0.8, 0.8) if ndm == 3 else (E, A, IZ, G, 0.8)))
    ops.beamIntegration("Lobatto", 1, 1, 5)
    ops.beamIntegration("Legendre", 2, 2, 3)


def by_statics(force, height):
    """On the cut at the foot, in local axes, of a force at the attachment."""
    axes = np.array([(0, 0, 1), SKEW, np.cross((0, 0, 1), SKEW)])
    return np.concatenate([axes @ force, axes @ np.cross((0.4, 0.7, height), force)])


@pytest.mark.parametrize("kind", IN_3D)
def test_two_node_elements_in_3d(ops, kind):
    post(ops, 3)
    ops.uniaxialMaterial("Elastic", 2, E)
    ops.section("FiberAsym", 3, 0.0, 0.0, "-GJ", G * J)
    ops.patch("rect", 2, 4, 4, -0.2, -0.1, 0.2, 0.1)
    ops.beamIntegration("Lobatto", 3, 3, 5)
    ops.element(kind, 1, 1, 2, *IN_3D[kind])
    ops.node(9, 0.0, 0.0, 3.2)
    ops.element("elasticBeamColumn", 2, 2, 9, *IN_3D["elasticBeamColumn"])
    wind = only(w2.analyze(w2.attach("N-m"), ABOVE, WIND))
    for label, force in (("+x", (1e3, 0, 0)), ("+y", (0, 1e3, 0))):
        found = case(wind, f"minimum {label}").response.member_forces[0, 0]
        assert found == pytest.approx(by_statics(force, 3), abs=1.0)


@pytest.mark.parametrize("kind", IN_2D)
def test_two_node_elements_in_2d(ops, kind):
    post(ops, 2)
    ops.element(kind, 1, *[0.0] * (kind == "MVLEM"), 1, 2, *IN_2D[kind])  # its density comes before its nodes
    wind = only(
        w2.analyze(w2.attach("N-m"), w2.Attachment(area="1 m^2", node=2), WIND.model_copy(update={"directions": ()}))
    )
    found = case(wind, "minimum +x").response.member_forces[0]
    assert found == pytest.approx(np.array([[0, -1e3, 0, 0, 0, -3e3], [0, -1e3, 0, 0, 0, 0]]), abs=1.0)  # local y is -x


@pytest.mark.parametrize(
    "spring",
    [("zeroLength", "-mat", *[1] * 6, "-dir", 1, 2, 3, 4, 5, 6), ("zeroLengthSection", 2)],
    ids=lambda one: one[0],
)
def test_springs_are_given_in_their_own_axes(ops, spring):
    post(ops, 3)
    ops.node(3, 0.0, 0.0, 0.0)
    ops.element(spring[0], 1, 1, 3, *spring[1:], "-orient", 0.0, 0.0, 1.0, *SKEW)
    ops.element("elasticBeamColumn", 2, 3, 2, *IN_3D["elasticBeamColumn"])
    found = case(only(w2.analyze(w2.attach("N-m"), TIP, WIND)), "minimum +x").response.member_forces[0, 0]
    assert found == pytest.approx(by_statics((1e3, 0, 0), 3), abs=1e-6)


@pytest.mark.parametrize(
    "bar",
    [("Truss", A, 1), ("TrussSection", 1), ("corotTruss", A, 1), ("corotTrussSection", 1)],
    ids=lambda one: one[0],
)
def test_trusses(ops, bar):
    post(ops, 2, top=4.0)
    ops.node(3, 3.0, 0.0)
    ops.fix(3, 1, 1, 1)
    ops.fix(2, 0, 0, 1)
    for tag, foot in ((1, 1), (2, 3)):
        ops.element(bar[0], tag, foot, 2, *bar[1:])
    wind = asce(minimum_pressure="3 kPa", gust_factor=0.85)
    found = case(only(w2.analyze(w2.attach("N-m"), w2.Attachment(area="1 m^2", node=2), wind)), "minimum +x")
    assert found.response.member_forces[:, 0, 0] == pytest.approx([4e3, -5e3], rel=1e-3)


SHELLS = ["ShellMITC4", "ShellDKGQ", "ShellNLDKGQ", "ASDShellQ4", "ShellDKGT", "ShellNLDKGT", "ASDShellT3"]


def wall(ops, kind):
    """2 m wide along y and 6 m high; every shell's first edge runs along y."""
    ops.model("basic", "-ndm", 3, "-ndf", 6)
    ops.section("ElasticMembranePlateSection", 1, 3e10, 0.0, 0.2, 2400.0)
    for level in range(7):
        ops.node(10 * level + 1, 0.0, 0.0, float(level))
        ops.node(10 * level + 2, 0.0, 2.0, float(level))
    ops.fixZ(0.0, *[1] * 6)
    for n in range(0, 60, 10):
        if "T" in kind[-2:]:
            ops.element(kind, n + 1, n + 1, n + 2, n + 12, 1)
            ops.element(kind, n + 2, n + 12, n + 11, n + 1, 1)
        else:
            ops.element(kind, n + 1, n + 1, n + 2, n + 12, n + 11, 1)
    return w2.Attachment(area="1 m^2", at=["0 m", "1 m", "6 m"])


@pytest.mark.parametrize("kind", SHELLS)
def test_shells(ops, kind):
    tip = wall(ops, kind)
    wind = only(w2.analyze(w2.attach("N-m"), tip, WIND))
    lowest = slice(0, 1 + ("T" in kind[-2:]))
    across, along = (case(wind, f"minimum {label}").response.shell_forces[lowest] for label in ("+x", "+y"))
    # Sizes, as the ASD shells have axes of their own. Drilling stiffness takes some of the shear on this coarse mesh.
    assert np.abs(across[:, 3:5].mean(axis=0)).max() == pytest.approx(1e3 * 5.5 / 2, rel=0.02)
    if kind in ("ShellMITC4", "ASDShellT3"):
        assert 0.8 * 1e3 / 2 < np.abs(along[:, 2]).mean() < 1e3 / 2
    else:
        assert np.abs(along[:, 2]).mean() == pytest.approx(1e3 / 2, rel=0.02)
    if kind.endswith("DKGT"):
        assert np.isnan(across[:, 6:]).all()
    else:
        assert np.linalg.norm(across[:, 6:], axis=1) == pytest.approx(1e3 / 2, rel=0.02)


def test_resultants_from_nodal_forces_have_the_signs_of_opensees_own_shell(ops, monkeypatch):
    tip = wall(ops, "ShellMITC4").model_copy(update={"at": (0.3, 0.4, 6.0)})
    told = [one.response.shell_forces for one in w2.analyze(w2.attach("N-m"), tip, WIND).cases]
    monkeypatch.setattr(elements, "SHELL_AGREES", -1.0)  # so that no report passes
    worked_out = [one.response.shell_forces for one in w2.analyze(w2.attach("N-m"), tip, WIND).cases]
    assert np.array(worked_out) == pytest.approx(np.array(told), abs=1e-6 * np.abs(told).max())


def test_what_cannot_be_read_is_missing_in_every_output(ops, monkeypatch, tmp_path):
    """No class of either engine fails today, so one is made to: its forces are read at half their size."""
    post(ops, 3)
    ops.mass(2, 100.0, 100.0, 0.0, 0.0, 0.0, 0.0)
    ops.element("forceBeamColumn", 7, 1, 2, 1, 1)
    read = elements._on_lines
    monkeypatch.setattr(elements, "_on_lines", lambda model, rows: read(model, rows) / 2)
    result = w2.analyze(w2.attach("N-m"), TIP, WIND, w2.Spectral(speed="30 m/s", terrain="open", directions="+x"))
    assert warned(result, "ForceBeamColumn3d elements (7) cannot be read")
    assert all(np.isnan(one.response.member_forces).all() for one in result.cases)
    result.write(tmp_path)
    rows = (tmp_path / "wind-asce7-05" / "envelope_wind_members.csv").read_text().splitlines()
    assert rows[1] == "7,i" + "," * 32


def test_a_joint_element_with_a_node_of_its_own(ops):
    """The portal's sway is that of plain OpenSeesPy under the same load."""

    ops.model("basic", "-ndm", 2, "-ndf", 3)
    ops.geomTransf("Linear", 1)
    ops.uniaxialMaterial("Elastic", 1, 5e7)
    for line in (0, 1):
        n, x = 10 * line, 6.0 * line
        for tag, point in enumerate([(x, 0.0), (x, 3.7), (x + 0.3, 4.0), (x, 4.3), (x - 0.3, 4.0)], start=n + 1):
            ops.node(tag, *point)
        ops.fix(n + 1, 1, 1, 1)
        ops.mass(n + 3, 5e3, 0.0, 0.0)
        ops.element("Joint2D", n + 1, n + 2, n + 3, n + 4, n + 5, n + 6, 1, 0)
        ops.element("elasticBeamColumn", n + 2, n + 1, n + 2, A, E, IZ, 1)
    ops.element("elasticBeamColumn", 30, 3, 15, A, E, IZ, 1)
    result = w2.analyze(w2.attach("N-m"), w2.Building(width="5 m", whole_width="5 m"), asce())
    assert result.seen.surfaces["building"]["levels"] == [4]
    assert max(result.cases[0].imbalance) < 1e-6
    result.cases[0].apply(1)
    static_analysis(ops)
    assert result.cases[0].response.displacements[2, 0] == pytest.approx(ops.nodeDisp(3, 1))


def test_shell_resultants_are_the_same_in_any_units(ops):
    def resultants(units, force, length):
        ops.wipe()
        ops.model("basic", "-ndm", 3, "-ndf", 6)
        ops.section("ElasticMembranePlateSection", 1, 3e10 * length**2 / force, 0.0, 0.2 / length, 0.0)
        for tag, (y, z) in enumerate([(0, 0), (2, 0), (2, 3), (0, 3)], start=1):
            ops.node(tag, 0.0, y / length, z / length)
        ops.fixZ(0.0, *[1] * 6)
        ops.element("ShellMITC4", 1, 1, 2, 3, 4, 1)
        tip = w2.Attachment(area="1 m^2", at=["0 m", "1 m", "3 m"])
        return case(only(w2.analyze(w2.attach(units), tip, WIND)), "minimum +x").response.shell_forces[0]

    in_si = resultants("N-m", 1.0, 1.0)
    assert np.abs(in_si[[4, 7]]) == pytest.approx([1e3 * 1.5 / 2, 1e3 / 2])  # statics
    assert resultants("kN-mm", 1e3, 1e-3) == pytest.approx(in_si, abs=1e-6)
