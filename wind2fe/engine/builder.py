"""Builds a frame of elastic beams in the OpenSees domain, in newtons and metres, for the generators."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from wind2fe.arrays import Array
from wind2fe.engine import opensees
from wind2fe.engine.reader import read_model
from wind2fe.model import Behaviour, Frame, Model
from wind2fe.schema.units import ModelUnits

Point = Sequence[float] | Array


@dataclass(frozen=True)
class Section:
    """Shear areas make a Timoshenko beam."""

    elastic_modulus: float
    shear_modulus: float
    area: float
    torsion: float
    inertia_y: float
    inertia_z: float
    shear_areas: tuple[float, float] | None = None


class Builder:
    """Tags count from 1 in the order of creation, so tag - 1 is the row in the Model."""

    def __init__(self, p_delta: bool) -> None:
        self.ops = opensees.load()
        self.p_delta = p_delta
        self.ops.wipe()
        self.ops.model("basic", "-ndm", 3, "-ndf", 6)
        self._transformations: dict[tuple[float, ...], int] = {}
        self.points: list[Point] = []
        self.ends: list[tuple[int, int]] = []
        self._stiffness: list[list[float]] = []
        self._found: dict[tuple[int, ...], int] = {}

    def new_node(self, point: Point) -> int:
        self.points.append(point)
        self.ops.node(len(self.points), *map(float, point))
        return len(self.points)

    def node(self, point: Point) -> int:
        """The node at a point, made if need be."""
        key = tuple(round(float(coordinate) * 1e6 + 0.123) for coordinate in point)  # off the ties of round figures
        if key not in self._found:
            self._found[key] = self.new_node(point)
        return self._found[key]

    def beam(self, start: int, end: int, section: Section, local_z: Point | None = None) -> int:
        """By default local y is horizontal; on a vertical member it lies along x."""
        if local_z is None:
            (x0, y0, _), (x1, y1, _) = self.points[start - 1], self.points[end - 1]
            local_z = (0.0, 1.0, 0.0) if abs(x1 - x0) + abs(y1 - y0) < 1e-9 else (0.0, 0.0, 1.0)
        transformation = self._transformation(tuple(map(float, local_z)))
        moduli = (section.elastic_modulus, section.shear_modulus)
        shape = (section.torsion, section.inertia_y, section.inertia_z)
        self.ends.append((start, end))
        self._stiffness.append([section.elastic_modulus * size for size in (section.area, *shape[1:])])
        if section.shear_areas:
            values = (*moduli, section.area, *shape, *section.shear_areas)
            options = ["-geomNonlinear"] if self.p_delta else []  # this element ignores its transformation's P-Delta
            self.ops.element("ElasticTimoshenkoBeam", len(self.ends), start, end, *values, transformation, *options)
        else:
            self.ops.element(
                "elasticBeamColumn", len(self.ends), start, end, section.area, *moduli, *shape, transformation
            )
        return len(self.ends)

    def _transformation(self, local_z: tuple[float, ...]) -> int:
        if local_z not in self._transformations:
            self._transformations[local_z] = len(self._transformations) + 1
            self.ops.geomTransf("PDelta" if self.p_delta else "Linear", len(self._transformations), *local_z)
        return self._transformations[local_z]

    def support(self, node: int, springs: Sequence[float | None] = ()) -> None:
        """Fix a node, except in the directions that are given a spring."""
        sprung = [dof for dof, stiffness in enumerate(springs, start=1) if stiffness]
        if not sprung:
            self.ops.fix(node, *[1] * 6)
            return
        ground = self.new_node(self.points[node - 1])
        self.ops.fix(ground, *[1] * 6)
        self.ops.fix(node, *[int(dof not in sprung) for dof in range(1, 7)])
        for dof in sprung:
            self.ops.uniaxialMaterial("Elastic", dof, springs[dof - 1])
        self.ends.append((ground, node))
        self._stiffness.append([np.nan] * 3)
        self.ops.element("zeroLength", len(self.ends), ground, node, "-mat", *sprung, "-dir", *sprung, "-doRayleigh", 1)

    def rigid_arm(self, master: int, point: Point) -> int:
        slave = self.new_node(point)
        self.ops.rigidLink("beam", master, slave)
        return slave

    def diaphragm(self, centre: Point, slaves: Sequence[int]) -> int:
        master = self.new_node(centre)
        self.ops.fix(master, 0, 0, 1, 1, 1, 0)
        self.ops.rigidDiaphragm(3, master, *slaves)
        return master

    def finish(self, masses: Array, damping: float) -> Model:
        """Give the nodes their masses, one row each, and read the model back as any other is read."""
        for row in np.flatnonzero(masses.any(axis=1)).tolist():
            self.ops.mass(row + 1, *masses[row].tolist())
        behaviour: Behaviour = "geometrically nonlinear" if self.p_delta else "linear"
        model = read_model(ModelUnits("N-m", 1.0, 1.0), "z", damping, behaviour=behaviour)
        model = replace(model, lines=replace(model.lines, stiffness=np.array(self._stiffness)))
        return replace(model, frame=Frame.upright("z"), is_generated=True)  # generated structures stand on the origin
