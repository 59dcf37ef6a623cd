"""Small frames of steel tubes, built in the live OpenSees domain in newtons and metres."""

import math

import numpy as np

import wind2fe as w2

MODULUS, SHEAR_MODULUS, DENSITY, GRAVITY = 200e9, 77e9, 7850.0, 9.80665


def tube(diameter, thickness):
    """The area and the inertia of a tube."""
    bore = diameter - 2 * thickness
    return math.pi * (diameter**2 - bore**2) / 4, math.pi * (diameter**4 - bore**4) / 64


class Steelwork:
    """Nodes are named by their places. Each member brings its mass, its weight in pattern 1, and its section."""

    def __init__(self, ops):
        self.ops = ops
        self.nodes, self.masses, self.sections = {}, {}, []
        ops.wipe()
        ops.model("basic", "-ndm", 3, "-ndf", 6)
        ops.geomTransf("Linear", 1, 1.0, 0.3, 0.1)
        ops.uniaxialMaterial("Elastic", 1, MODULUS)

    def node(self, *place):
        place = tuple(round(float(coordinate), 6) + 0.0 for coordinate in place)
        if place not in self.nodes:
            self.nodes[place] = len(self.nodes) + 1
            self.ops.node(self.nodes[place], *place)
        return self.nodes[place]

    def fix(self, *place, held=(1, 1, 1, 1, 1, 1)):
        self.ops.fix(self.node(*place), *held)

    def add_mass(self, node, mass):
        self.masses[node] = self.masses.get(node, 0.0) + mass

    def member(self, name, start, end, size, parts=1, is_truss=False):
        """Returns its elements' tags. With no name, it gets no section."""
        area, inertia = tube(*size)
        nodes = [self.node(*point) for point in np.linspace(start, end, parts + 1)]
        first = len(self.ops.getEleTags()) + 1
        tags = list(range(first, first + parts))
        for tag, *ends in zip(tags, nodes, nodes[1:], strict=False):
            if is_truss:
                self.ops.element("Truss", tag, *ends, area, 1)
            else:
                properties = area, MODULUS, SHEAR_MODULUS, 2 * inertia, inertia, inertia
                self.ops.element("elasticBeamColumn", tag, *ends, *properties, 1)
            for node in ends:
                self.add_mass(node, DENSITY * area * math.dist(start, end) / parts / 2)
        if name:
            sizes = {"diameter": f"{size[0]} m", "thickness": f"{size[1]} m"}
            self.sections.append({"name": name, "elements": tags, "shape": "tube", **sizes})
        return tags

    def pole(self, name, x, height, size, foot=0.0, parts=10):
        self.fix(x, 0, foot)
        return self.member(name, (x, 0, foot), (x, 0, foot + height), size, parts)

    def attach(self, **keys):
        self.ops.timeSeries("Constant", 1)
        self.ops.pattern("Plain", 1, 1)
        for node, mass in self.masses.items():
            self.ops.mass(node, mass, mass, mass, 0.0, 0.0, 0.0)
            self.ops.load(node, 0.0, 0.0, -mass * GRAVITY, 0.0, 0.0, 0.0)
        return w2.attach("N-m", **{"damping": 0.02, "gravity": {"dead": [1]}, "sections": self.sections} | keys)
