"""Writes a mesh as the OpenSeesPy commands of an analyst's script. Nothing here knows of wind2fe."""

import math

import numpy as np

from zoo.description import GRAVITY, is_on_site
from zoo.modelling import UNITS
from zoo.sections import CONCRETE

DEAD_PATTERN = 1
UP = np.array([0.0, 0.0, 1.0])
PLANE_DOFS = [0, 2, 4]
"""Of a space frame's six degrees of freedom, a frame in the x-z plane has these."""


class Script:
    """The commands that build a model and its dead load. A plane frame is written in 2D, with y up.

    `node_tags` follows `mesh.points`, and `line_tags` follows `lines`. A corotational model takes no element loads, so
    its dead load is left to the caller, who finds it in `nodal_weights`.
    """

    def __init__(self, mesh, modelling, transformation="Linear"):
        self.mesh, self.structure, self.modelling = mesh, mesh.structure, modelling
        self.transformation = transformation
        self.force_unit, self.length_unit = UNITS[modelling.units]
        self.mass_unit = self.force_unit / self.length_unit
        self.stress_unit = self.force_unit / self.length_unit**2
        self.lines = list(mesh.lines)
        if modelling.is_renumbered:
            self.lines[::2] = [line.reversed() for line in self.lines[::2]]

        node_count = len(mesh.points)
        sprung_count = len(self.structure.sprung_masses)
        node_tags = modelling.tags(node_count + len(self.structure.diaphragms) + sprung_count)
        element_tags = modelling.tags(len(self.lines) + len(mesh.shells) + sprung_count)
        self.node_tags, self._spare_node_tags = node_tags[:node_count], node_tags[node_count:]
        self.line_tags, self._spare_element_tags = element_tags[: len(self.lines)], element_tags[len(self.lines) :]

        self.commands = []
        self._write_nodes()
        self._write_supports()
        self._write_masses()
        self._write_lines()
        self._write_shells()
        self._write_diaphragms()
        self._write_sprung_masses()
        if self.structure.has_unused_definitions:
            self._write_unused_definitions()
        if transformation != "Corotational":
            self._write_dead_load()

    def run(self, ops):
        for name, *arguments in self.commands:
            getattr(ops, name)(*arguments)

    def text(self):
        calls = [f"ops.{name}({', '.join(map(repr, arguments))})" for name, *arguments in self.commands]
        return "\n".join(["import openseespy.opensees as ops", "", *calls, ""])

    def tag_at(self, point):
        return self.node_tags[self.mesh.node_at[point]]

    def position(self, point):
        """A point of the structure in the model's two or three axes, in metres."""
        x, y, z = self.modelling.placed(point).tolist()
        return [x, z] if self.structure.is_plane else [x, y, z]

    def nodal_weights(self, with_beams):
        """The weight on each node in newtons. That of beams is shared between their ends, or else left out."""
        masses = np.zeros(len(self.mesh.points))
        for lump in (*self.structure.masses, *self.structure.sprung_masses):
            masses[self.mesh.node_at[lump.at]] += lump.mass
        for line in self.lines:
            if line.is_bar or with_beams:
                masses[list(line.nodes)] += line.member.mass_per_length * self.mesh.length(line) / 2
        for shell in self.mesh.shells:
            masses[list(shell.nodes)] += CONCRETE.density * shell.wall.thickness * shell.area / 4
        return GRAVITY * masses

    def _add(self, *command):
        self.commands.append(tuple(float(word) if isinstance(word, np.floating) else word for word in command))

    def _by_dof(self, *values):
        return [values[dof] for dof in PLANE_DOFS] if self.structure.is_plane else values

    def _write_node(self, tag, point):
        self._add("node", tag, *(coordinate / self.length_unit for coordinate in self.position(point)))

    def _write_nodes(self):
        dimensions, dofs = (2, 3) if self.structure.is_plane else (3, 6)
        self._add("wipe")
        self._add("model", "basic", "-ndm", dimensions, "-ndf", dofs)
        for tag, point in zip(self.node_tags, self.mesh.points, strict=True):
            self._write_node(tag, point)

    def _write_supports(self):
        is_pinned = {self.mesh.node_at[support.at]: support.is_pinned for support in self.structure.supports}
        for shell in self.mesh.shells:
            is_pinned |= {node: False for node in shell.nodes if self.mesh.points[node][2] == 0}
        for node, pinned in is_pinned.items():
            holds_rotation = int(not pinned)
            self._add("fix", self.node_tags[node], *self._by_dof(1, 1, 1, holds_rotation, holds_rotation, 1))

    def _write_masses(self):
        for point in dict.fromkeys(lump.at for lump in self.structure.masses):
            lumps = [lump for lump in self.structure.masses if lump.at == point]
            mass = sum(lump.mass for lump in lumps) / self.mass_unit
            polar_inertia = sum(lump.polar_inertia for lump in lumps) / self.mass_unit / self.length_unit**2
            self._add("mass", self.tag_at(point), *self._by_dof(mass, mass, mass, 0.0, 0.0, polar_inertia))

    def _local_axes(self, line):
        """A line's local x, y and z, in the structure's axes."""
        first, second = line.nodes
        axis = np.subtract(self.mesh.points[second], self.mesh.points[first]) / self.mesh.length(line)
        if self.structure.is_plane:
            local_z = np.array([0.0, -1.0, 0.0])
            return axis, np.cross(local_z, axis), local_z
        is_column = math.hypot(*axis[:2]) < 0.01
        local_y = np.cross([1.0, 0.0, 0.0] if is_column else UP, axis)
        local_y /= np.linalg.norm(local_y)
        return axis, local_y, np.cross(axis, local_y)

    def _write_lines(self):
        """Each element has a material or a transformation of its own, under the element's tag."""
        for tag, line in zip(self.line_tags, self.lines, strict=True):
            section = line.member.section
            ends = [self.node_tags[node] for node in line.nodes]
            area = section.area / self.length_unit**2
            modulus = section.material.elastic_modulus / self.stress_unit
            mass = line.member.mass_per_length / self.mass_unit * self.length_unit
            if line.is_bar:
                element = "corotTruss" if self.transformation == "Corotational" else "Truss"
                self._add("uniaxialMaterial", "Elastic", tag, modulus)
                self._add("element", element, tag, *ends, area, tag, "-rho", mass)
                continue
            inertia_y, inertia_z = (inertia / self.length_unit**4 for inertia in section.inertias)
            release_code = line.hinges[0] + 2 * line.hinges[1]
            if self.structure.is_plane:
                self._add("geomTransf", self.transformation, tag)
                properties = [area, modulus, inertia_y]
                releases = ["-release", release_code]
            else:
                self._add("geomTransf", self.transformation, tag, *self.modelling.turned(self._local_axes(line)[2]))
                shear_modulus = section.material.shear_modulus / self.stress_unit
                torsion_constant = section.torsion_constant / self.length_unit**4
                properties = [area, modulus, shear_modulus, torsion_constant, inertia_y, inertia_z]
                releases = ["-releasez", release_code, "-releasey", release_code]
            options = ["-mass", mass, *releases] if release_code else ["-mass", mass]
            self._add("element", "elasticBeamColumn", tag, *ends, *properties, tag, *options)

    def _write_shells(self):
        modulus = CONCRETE.elastic_modulus / self.stress_unit
        density = CONCRETE.density / self.mass_unit * self.length_unit**3
        for shell in self.mesh.shells:
            tag = self._spare_element_tags.pop()
            thickness = shell.wall.thickness / self.length_unit
            self._add("section", "ElasticMembranePlateSection", tag, modulus, 0.2, thickness, density)
            self._add("element", "ShellDKGQ", tag, *(self.node_tags[node] for node in shell.nodes), tag)

    def _write_diaphragms(self):
        for diaphragm in self.structure.diaphragms:
            level = diaphragm.centre[2]
            nodes = zip(self.node_tags, self.mesh.points, strict=True)
            floor = [tag for tag, point in nodes if abs(point[2] - level) < 1e-6 and is_on_site(point)]
            master = self._spare_node_tags.pop()
            self._write_node(master, diaphragm.centre)
            self._add("fix", master, 0, 0, 1, 1, 1, 0)
            self._add("rigidDiaphragm", 3, master, *floor)

    def _write_sprung_masses(self):
        directions = [1] if self.structure.is_plane else [1, 2]
        for sprung in self.structure.sprung_masses:
            node, element = self._spare_node_tags.pop(), self._spare_element_tags.pop()
            mass = sprung.mass / self.mass_unit
            circular_frequency = 2 * math.pi * sprung.frequency
            stiffness = mass * circular_frequency**2
            dashpot = 2 * sprung.damping_ratio * mass * circular_frequency
            self._write_node(node, sprung.at)
            self._add("fix", node, *self._by_dof(0, 0, 1, 1, 1, 1))
            self._add("mass", node, *self._by_dof(mass, mass, 0.0, 0.0, 0.0, 0.0))
            self._add("uniaxialMaterial", "Elastic", element, stiffness, dashpot)
            springs = ["-mat", *[element] * len(directions), "-dir", *directions]
            self._add("element", "zeroLength", element, self.tag_at(sprung.at), node, *springs)

    def _write_unused_definitions(self):
        unused_tag = 900_000
        orientation = [] if self.structure.is_plane else [1.0, 0.0, 0.0]
        self._add("uniaxialMaterial", "Steel01", unused_tag, 345e6 / self.stress_unit, 200e9 / self.stress_unit, 0.01)
        self._add("geomTransf", "PDelta", unused_tag, *orientation)

    def _write_dead_load(self):
        self._add("timeSeries", "Constant", DEAD_PATTERN)
        self._add("pattern", "Plain", DEAD_PATTERN, DEAD_PATTERN)
        for tag, weight in zip(self.node_tags, self.nodal_weights(with_beams=False), strict=True):
            if weight:
                self._add("load", tag, *self._by_dof(0.0, 0.0, -weight / self.force_unit, 0.0, 0.0, 0.0))
        for tag, line in zip(self.line_tags, self.lines, strict=True):
            if line.member.mass_per_length and not line.is_bar:
                weight = GRAVITY * line.member.mass_per_length / self.force_unit * self.length_unit
                along_x, along_y, along_z = (-weight * axis @ UP for axis in self._local_axes(line))
                loads = [along_y, along_x] if self.structure.is_plane else [along_y, along_z, along_x]
                self._add("eleLoad", "-ele", tag, "-type", "-beamUniform", *loads)
