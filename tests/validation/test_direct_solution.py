"""The spectral method against H S H* on the full matrices: no modes left out, plain point coherence, a dense grid."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import sparse
from scipy.interpolate import CubicSpline
from scipy.linalg import eigh
from scipy.spatial.distance import cdist
from support import billboard, dense_matrices, solve, static_analysis

import wind2fe as w2
from wind2fe.loads.site import Site
from wind2fe.model.response import Response
from wind2fe.surfaces.wind_spans import find_wind_spans


def influence(ops, model):
    """Member end forces and base shear under a unit load on each free degree of freedom, by plain OpenSees."""
    free, columns = np.argwhere(~model.fixed), []
    ops.timeSeries("Constant", 1)
    for node, dof in free.tolist():
        ops.pattern("Plain", 1, 1)
        ops.load(node + 1, *np.eye(6)[dof].tolist())
        static_analysis(ops, system="SparseGeneral")
        ops.reactions()
        forces = [ops.eleResponse(tag, "localForce") for tag in model.lines.tags.tolist()]
        columns.append([*np.ravel(forces), ops.nodeReaction(1, 2)])
        ops.remove("loadPattern", 1)
        ops.reset()
    return np.transpose(columns)


@pytest.mark.parametrize("offset", ["0 m", "flag"])
def test_small_truss_billboard(ops, offset):
    panel = {"width": "6 m", "height": "3 m", "mass": "60 kg/m^2", "offset": offset}
    pole = {"diameter": "500 mm", "thickness": "10 mm", "elements": 3}
    structure = billboard(panel, pole, height="14 m", frame="truss", truss={"bay": "3 m"})
    wind = w2.Spectral(speed="30 m/s", terrain="suburban", directions="+y", drag=1.5, member_drag=0.65)
    ours = solve(structure, wind).buffeting[0]

    built = structure.build()
    model = replace(built.model, wind_spans=find_wind_spans(built.model, built.surfaces))
    site = Site(model, None, built.surfaces)
    free = ~model.fixed.ravel()
    stiffness, mass = dense_matrices(ops)
    responses = np.vstack([influence(ops, model) @ stiffness, np.eye(model.dofs.size)[6 * model.head + 1, free]])

    patches = site.cut(72)
    points = np.concatenate([patches[name].centres for name in ("panel", "pole")])
    areas = np.r_[1.5 * patches["panel"].areas, 0.65 * patches["pole"].areas * (patches["pole"].centres[:, 2] < 11)]
    to_nodes = np.hstack([patches[name].to_nodes.toarray()[:, 1::3] for name in ("panel", "pole")])
    z = np.maximum(points[:, 2], 10)
    friction = 1.15 * 30 / (2.5 * np.log(10 / 0.065))
    speed, scale = 2.5 * friction * np.log(z / 0.3), 300 * (z / 300) ** (0.46 + 0.074 * np.log(0.3))
    loads = to_nodes * 1.25 * areas * speed
    # The fixed-end forces of the gusts along the members, in the signs of OpenSees. test_line_loads.py tests that map.
    to_spans = sparse.hstack([patches[name].to_spans(model)[:, 1::3] for name in ("panel", "pole")], format="csr")
    first_force = Response.starts_of_member_loads(model)[0]
    signs = np.tile(np.repeat([-1, 1], 6), len(model.lines.tags))
    fixed_end = signs[:, None] * to_spans[first_force : first_force + len(signs)].toarray() * 1.25 * areas * speed
    bent = np.flatnonzero(fixed_end.any(axis=1))
    seen = points[:, [0, 2]] * [16, 10]
    sides = np.concatenate([patches[name].edges for name in ("panel", "pole")])[..., [0, 2]] * [16, 10]
    within = np.diag(np.sqrt(np.square(sides).sum(axis=(1, 2)) / 6))  # between two points of one patch, in the RMS
    decay = np.float32(2 * (cdist(seen, seen) + within) / np.add.outer(speed, speed))
    loaded = np.flatnonzero(loads.any(axis=1))

    def nodal_spectrum(n):
        root = np.sqrt(4 * 5.25 * friction**2 * scale / speed / (1 + 70.8 * (n * scale / speed) ** 2) ** (5 / 6))
        gusts = np.float32(np.vstack([loads[loaded], fixed_end[bent]]) * root)
        return gusts @ np.exp(-np.minimum(np.float32(n) * decay, 40)) @ gusts.T

    # Points overstate the local forces unless they lie much closer than the gusts are wide. That takes thousands of
    # them, so the smooth spectrum of the nodal forces is interpolated.
    sampled = np.geomspace(1e-4, 60, 45)
    spline = CubicSpline(np.log(sampled), [n * nodal_spectrum(n) for n in sampled])

    softness, shapes = eigh(mass, stiffness)
    softness, shapes = softness[softness > 1e-14], shapes[:, softness > 1e-14]
    inertia = mass @ shapes / np.sqrt(softness)
    damping = (inertia * 2 * 0.01 / np.sqrt(softness)) @ inertia.T + (loads @ to_nodes.T)[np.ix_(free, free)]
    frequencies = np.r_[np.geomspace(1e-4, 0.4, 100)[:-1], np.geomspace(0.4, 60, 1000)]
    densities = []
    for n in frequencies:
        forces, omega = spline(np.log(n)) / n, 2 * np.pi * n
        transfer = responses @ np.linalg.solve(
            stiffness - omega**2 * mass + 1j * omega * damping, np.eye(len(free))[free][:, loaded]
        )
        transfer[-2] -= ~free[loaded]  # wind on the base node goes straight into the reaction
        transfer = np.c_[transfer, np.eye(len(transfer))[:, bent]]
        densities.append(np.sum(transfer @ forces * transfer.conj(), axis=1).real)
    *members, shear, top = np.sqrt(np.abs(np.trapezoid(densities, frequencies, axis=0) + 1e-4 * densities[0]))

    assert ours.quantities["top_displacement"].rms == pytest.approx(top, rel=0.005)
    assert ours.quantities["base_shear"].rms == pytest.approx(shear, rel=0.01)
    direct, found = np.reshape(members, (-1, 2, 3)), ours.response("rms").member_forces.reshape(-1, 2, 3)
    truss = direct[len(built.surfaces[1].lines) * 2 :]
    matters = direct > 0.02 * truss.max(axis=(0, 2), keepdims=True)  # forces and moments that are not next to nothing
    assert matters.sum() > 100
    # Small forces next to the face come from gusts smaller than the method's patches, which it takes as their mean.
    is_large = direct > 0.1 * truss.max(axis=(0, 2), keepdims=True)
    assert found[is_large] == pytest.approx(direct[is_large], rel=0.01)
    assert found[matters] == pytest.approx(direct[matters], rel=0.015)
