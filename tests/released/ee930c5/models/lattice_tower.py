"""A 36 m square lattice tower of steel angles, pin-jointed, in N and mm with y up."""

import math

import openseespy.opensees as ops

PANELS, HEIGHT, BASE, TOP = 12, 36000.0, 5000.0, 1500.0
LEG, BRACE, DENSITY = 3480.0, 1230.0, 7.85e-9  # L150x12 and L80x8
CORNERS = [(-1, -1), (1, -1), (1, 1), (-1, 1)]

ops.wipe()
ops.model("basic", "-ndm", 3, "-ndf", 3)
ops.uniaxialMaterial("Elastic", 1, 200000.0)
for level in range(PANELS + 1):
    half = (BASE + (TOP - BASE) * level / PANELS) / 2
    for corner, (x, z) in enumerate(CORNERS, start=1):
        ops.node(10 * level + corner, x * half, HEIGHT * level / PANELS, z * half)
ops.fixY(0.0, 1, 1, 1)

legs, diagonals, struts = (iter(range(first, first + 99)) for first in (1, 101, 201))  # their tags
for level in range(1, PANELS + 1):
    for corner in range(1, 5):
        here, beside = 10 * level + corner, 10 * level + corner % 4 + 1
        ops.element("Truss", next(legs), here - 10, here, LEG, 1, "-rho", DENSITY * LEG)
        ops.element("Truss", next(struts), here, beside, BRACE, 1, "-rho", DENSITY * BRACE)
        for ends in ((here - 10, beside), (beside - 10, here)):
            ops.element("Truss", next(diagonals), *ends, BRACE, 1, "-rho", DENSITY * BRACE)
    ops.element("Truss", next(struts), 10 * level + 1, 10 * level + 3, BRACE, 1, "-rho", DENSITY * BRACE)

for corner in range(1, 5):  # a platform with antennas
    ops.mass(10 * PANELS + corner, 0.3, 0.3, 0.3)

ops.timeSeries("Linear", 1)
ops.pattern("Plain", 1, 1)  # the dead load, which need not be solved
for tag in ops.getEleTags():
    first, second = ops.eleNodes(tag)
    weight = 9807.0 * DENSITY * (LEG if tag < 100 else BRACE) * math.dist(ops.nodeCoord(first), ops.nodeCoord(second))
    for node in (first, second):
        ops.load(node, 0.0, -weight / 2, 0.0)
for corner in range(1, 5):
    ops.load(10 * PANELS + corner, 0.0, -9807.0 * 0.3, 0.0)
