"""A 60 m welded steel stack of 2 m diameter, in kN and m."""

import math

import openseespy.opensees as ops

HEIGHT, DIAMETER, ELEMENTS = 60.0, 2.0, 20
WALLS = (0.020, 0.016, 0.012, 0.008)  # of each quarter, from the base up
LINING = 0.25  # t/m, with the ladder

ops.wipe()
ops.model("basic", "-ndm", 3, "-ndf", 6)
ops.geomTransf("Linear", 1, 1.0, 0.0, 0.0)
ops.timeSeries("Linear", 1)
ops.pattern("Plain", 1, 1)
ops.node(1, 0.0, 0.0, 0.0)
ops.fix(1, 1, 1, 1, 1, 1, 1)
for tag in range(1, ELEMENTS + 1):
    wall = WALLS[4 * (tag - 1) // ELEMENTS]
    area = math.pi * (DIAMETER - wall) * wall
    inertia = math.pi / 64 * (DIAMETER**4 - (DIAMETER - 2 * wall) ** 4)
    mass = 7.85 * area + LINING
    ops.node(tag + 1, 0.0, 0.0, HEIGHT * tag / ELEMENTS)
    ops.element(
        "elasticBeamColumn", tag, tag, tag + 1, area, 2e8, 7.7e7, 2 * inertia, inertia, inertia, 1, "-mass", mass
    )
    ops.eleLoad("-ele", tag, "-type", "-beamUniform", 0.0, 0.0, -9.81 * mass)
