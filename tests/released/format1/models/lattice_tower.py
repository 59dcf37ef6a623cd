"""A 36 m square lattice tower of steel angles, pin-jointed, in N and mm with y up."""

import openseespy.opensees as ops

PANELS, HEIGHT, BASE, TOP = 12, 36000.0, 5000.0, 1500.0
LEG, BRACE, DENSITY = 2750.0, 940.0, 7.85e-9  # L120x12 and L70x7
CORNERS = [(-1, -1), (1, -1), (1, 1), (-1, 1)]

ops.wipe()
ops.model("basic", "-ndm", 3, "-ndf", 3)
ops.uniaxialMaterial("Elastic", 1, 200000.0)
for level in range(PANELS + 1):
    half = (BASE + (TOP - BASE) * level / PANELS) / 2
    for corner, (x, z) in enumerate(CORNERS, start=1):
        ops.node(10 * level + corner, x * half, HEIGHT * level / PANELS, z * half)
ops.fixY(0.0, 1, 1, 1)

legs, braces = iter(range(1, 100)), iter(range(101, 1000))  # legs take tags 1 to 48
for level in range(1, PANELS + 1):
    for corner in range(1, 5):
        here, beside = 10 * level + corner, 10 * level + corner % 4 + 1
        ops.element("Truss", next(legs), here - 10, here, LEG, 1, "-rho", DENSITY * LEG)
        for ends in ((here, beside), (here - 10, beside), (beside - 10, here)):
            ops.element("Truss", next(braces), *ends, BRACE, 1, "-rho", DENSITY * BRACE)
    ops.element("Truss", next(braces), 10 * level + 1, 10 * level + 3, BRACE, 1, "-rho", DENSITY * BRACE)

for corner in range(1, 5):  # a platform with antennas
    ops.mass(10 * PANELS + corner, 0.3, 0.3, 0.3)
