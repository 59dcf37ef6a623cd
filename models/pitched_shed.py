"""A steel shed of five gable portals, in kN and m, with one element for each member between two joints."""

from itertools import pairwise
from math import radians, tan

import openseespy.opensees as ops

SPAN, BAY, FRAMES, EAVES, PITCH = 15.0, 6.0, 5, 5.0, 20.0
E, G, DENSITY, GRAVITY = 200e6, 77e6, 7.85, 9.81
SHEETING = 0.15  # kPa, on the roof
SIZES = {"portal": (0.30, 0.30, 0.010), "post": (0.16, 0.16, 0.006), "rail": (0.15, 0.15, 0.006)}  # depth, width, wall
FIRST_TAG = {"portal": 1000, "post": 2000, "rail": 3000}

ops.wipe()
ops.model("basic", "-ndm", 3, "-ndf", 6)
ops.geomTransf("Linear", 1, 1.0, 0.0, 0.0)  # a portal is deep in its own plane
ops.geomTransf("Linear", 2, 0.0, 1.0, 0.0)
ops.uniaxialMaterial("Elastic", 1, E)
ops.timeSeries("Constant", 1)
ops.pattern("Plain", 1, 1)
nodes, counts = {}, dict.fromkeys(SIZES, 0)


def node(*point):
    if point not in nodes:
        nodes[point] = len(nodes) + 1
        ops.node(nodes[point], *point)
        if point[2] == 0:
            ops.fix(nodes[point], 1, 1, 1, 1, 1, 1)
    return nodes[point]


def beam(kind, start, end, carried=0.0):
    """A box section with its weight, and `carried` kN/m more, as dead load and as mass."""
    depth, width, wall = SIZES[kind]
    area = 2 * wall * (depth + width - 2 * wall)
    strong = (width * depth**3 - (width - 2 * wall) * (depth - 2 * wall) ** 3) / 12
    weak = (depth * width**3 - (depth - 2 * wall) * (width - 2 * wall) ** 3) / 12
    torsion = 2 * wall * ((depth - wall) * (width - wall)) ** 2 / (depth + width - 2 * wall)
    weight = area * DENSITY * GRAVITY + carried
    counts[kind] += 1
    tag, ends = FIRST_TAG[kind] + counts[kind], (node(*start), node(*end))
    axes = 1 if kind == "portal" else 2
    ops.element("elasticBeamColumn", tag, *ends, area, E, G, torsion, weak, strong, axes, "-mass", weight / GRAVITY)
    along, across, square = (-weight * ops.eleResponse(tag, f"{axis}axis")[2] for axis in "xyz")
    ops.eleLoad("-ele", tag, "-type", "-beamUniform", across, square, along)


# The ridge runs along x. Each side has a girt at half height, and each slope has purlins at its third points.
purlins = [(y, EAVES + (SPAN / 2 - abs(y)) * tan(radians(PITCH))) for y in (SPAN * (n / 6 - 0.5) for n in range(7))]
outline = [(-SPAN / 2, 0.0), (-SPAN / 2, EAVES / 2), *purlins, (SPAN / 2, EAVES / 2), (SPAN / 2, 0.0)]
stations = [BAY * frame for frame in range(FRAMES)]
for x in stations:
    for start, end in pairwise(outline):
        beam("portal", (x, *start), (x, *end))
for first, second in pairwise(stations):
    for point in outline[1:-1]:
        beam("rail", (first, *point), (second, *point), SHEETING * SPAN / 6 if point in purlins else 0.0)
for x in (stations[0], stations[-1]):
    for y, z in (purlins[2], purlins[4]):
        beam("post", (x, y, 0.0), (x, y, z))

# The first bay is braced in both walls and across the roof.
brace_ends = [outline[0], *purlins[::3], outline[-1]]
for tag, (start, end) in enumerate(pairwise(brace_ends), start=4001):
    ops.element("Truss", tag, node(stations[0], *start), node(stations[1], *end), 1.70e-3, 1)
