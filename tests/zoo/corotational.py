"""Loads a fine, imperfect, corotational model in plain OpenSeesPy, to see what a structure really carries.

The members stay elastic. Their forces are held against their sections afterwards.
"""

import contextlib
import io
import math
from dataclasses import dataclass, replace

import numpy as np

from zoo.mesh import Mesh
from zoo.modelling import Modelling
from zoo.script import PLANE_DOFS, Script
from zoo.sections import YIELD_STRENGTH

FINE_MODELLING = Modelling(units="N-m")
LEAST_DIVISIONS = 4
BOW = 1 / 1000
"""The crookedness of each span, as a share of its length."""
LEAN = 1 / 500
"""The structure's lack of plumb."""
LARGEST_LOAD_STEP = 0.25
SMALLEST_LOAD_STEP = 0.002


@dataclass(frozen=True)
class Outcome:
    load_share: float
    """The share of the load up to which there is a stable equilibrium."""
    plastic_ratio: float = math.inf
    """The largest force on a steel section, over what it carries when it is fully plastic."""
    elastic_ratio: float = math.inf
    """The largest von Mises stress in the steel, over the yield strength."""


def finely_divided(structure):
    """The same structure with enough elements in every span to let it buckle. A bar becomes a pin-ended beam."""
    members = [
        replace(
            member,
            kind="pinned" if member.kind == "truss" else member.kind,
            divisions=max(2 * member.divisions, LEAST_DIVISIONS) if member.is_checked else member.divisions,
        )
        for member in structure.members
    ]
    return replace(structure, members=members)


def load_up(ops, fine_structure, dead_factor, wind_loads):
    """Raise the factored dead load and the wind together.

    `wind_loads` gives the six components of the load on each node by its tag, in the model's axes.
    """
    mesh = Mesh(fine_structure)
    _make_imperfect(mesh, lean_towards=sum(wind_loads.values())[:2])
    script = Script(mesh, FINE_MODELLING, transformation="Corotational")
    try:
        script.run(ops)
        _apply_loads(ops, script, dead_factor, wind_loads)
        with contextlib.redirect_stderr(io.StringIO()):  # OpenSees reports every step that it cannot solve.
            load_share = _raise_load(ops)
        return Outcome(load_share, *_section_ratios(ops, script)) if load_share == 1 else Outcome(load_share)
    finally:
        ops.wipe()


def _make_imperfect(mesh, lean_towards):
    """Bow each span in a direction of its own, and lean the whole structure with the wind and a little across it."""
    is_plane = mesh.structure.is_plane
    in_model = np.array([1.0, 0.0, 1.0]) if is_plane else np.ones(3)
    rng = np.random.default_rng(0)
    points = np.array(mesh.points)
    floor_levels = [diaphragm.centre[2] for diaphragm in mesh.structure.diaphragms]
    for span in mesh.spans:
        is_in_floor = points[span[0], 2] == points[span[-1], 2] and points[span[0], 2] in floor_levels
        if is_in_floor:
            continue
        chord = points[span[-1]] - points[span[0]]
        direction = rng.normal(size=3) * in_model
        direction -= chord * (direction @ chord) / (chord @ chord)
        bow = BOW * np.linalg.norm(chord) * direction / np.linalg.norm(direction)
        points[span[1:-1]] += np.outer(np.sin(np.linspace(0, math.pi, len(span))[1:-1]), bow)
    if is_plane:
        angle = 0.0 if lean_towards[0] >= 0 else math.pi
    else:
        angle = math.atan2(lean_towards[1], lean_towards[0]) + math.radians(20)
    points += np.outer(points[:, 2], [LEAN * math.cos(angle), LEAN * math.sin(angle), 0.0])
    mesh.points = [tuple(point) for point in points.tolist()]


def _apply_loads(ops, script, dead_factor, wind_loads):
    is_plane = script.structure.is_plane
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    for tag, weight in zip(script.node_tags, script.nodal_weights(with_beams=True), strict=True):
        load = np.array([0.0, 0.0, -dead_factor * weight, 0.0, 0.0, 0.0])
        ops.load(tag, *(load[PLANE_DOFS] if is_plane else load).tolist())
    for tag, load in wind_loads.items():
        ops.load(tag, *(load[[0, 1, 5]] if is_plane else load).tolist())


def _raise_load(ops):
    """Return the share of the load that is reached.

    The solver is Cholesky's, which fails unless the tangent stiffness is positive definite. So an equilibrium beyond a
    buckling load is never found, even where the imperfections happen to miss the buckling mode.
    """
    ops.constraints("Transformation")
    ops.numberer("RCM")
    ops.system("BandSPD")
    ops.test("NormDispIncr", 1e-6, 25)
    ops.algorithm("Newton")
    ops.integrator("LoadControl", LARGEST_LOAD_STEP)
    ops.analysis("Static")
    reached, step = 0.0, LARGEST_LOAD_STEP
    while reached < 1 and step >= SMALLEST_LOAD_STEP:
        ops.integrator("LoadControl", step)
        if ops.analyze(1) == 0:
            reached += step  # Every step is a power of two, so the sum ends at exactly 1.
        else:
            step /= 2
    return reached


def _section_ratios(ops, script):
    plastic_ratios, elastic_ratios = [], []
    for tag, line in zip(script.line_tags, script.lines, strict=True):
        if not line.member.is_checked:
            continue
        section = line.member.section
        for forces in np.reshape(ops.eleResponse(tag, "localForce"), (2, -1)):
            axial = abs(forces[0])
            torque, moment_y, moment_z = (0.0, 0.0, forces[2]) if script.structure.is_plane else forces[3:]
            normal_stress = axial / section.area + section.bending_stress(moment_y, moment_z)
            von_mises = math.hypot(normal_stress, math.sqrt(3) * torque / section.torsion_modulus)
            elastic_ratios.append(von_mises / YIELD_STRENGTH)

            # This is the interaction of AISC 360 H1, for a short length and with no resistance factors.
            axial_share = axial / (section.area * YIELD_STRENGTH)
            moment_share = math.hypot(moment_y, moment_z) / (section.plastic_modulus * YIELD_STRENGTH)
            plastic_ratios.append(max(axial_share + 8 / 9 * moment_share, axial_share / 2 + moment_share))
    return max(plastic_ratios), max(elastic_ratios)
