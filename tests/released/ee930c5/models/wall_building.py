"""A ten-storey RC building in kN and m, with a basement, rigid floors and three shell walls."""

import openseespy.opensees as ops

XS, YS = [0.0, 6.0, 12.0, 18.0, 24.0], [0.0, 5.0, 10.0, 15.0]
ZS = [-3.0 + 3.0 * level for level in range(12)]
WALLS = [((0, 1), (0, 2)), ((3, 1), (3, 2)), ((1, 3), (2, 3))]  # between grid points
E, G, DENSITY = 27e6, 11e6, 2.5


def grid_node(i, j, level):
    return 1000 * level + 10 * i + j + 1


def build():
    ops.wipe()
    ops.model("basic", "-ndm", 3, "-ndf", 6)
    ops.geomTransf("Linear", 1, 1.0, 0.0, 0.0)
    ops.geomTransf("Linear", 2, 0.0, 0.0, 1.0)
    ops.section("ElasticMembranePlateSection", 1, 0.7 * E, 0.2, 0.25, DENSITY)
    column = (0.36, E, G, 0.012, 0.0076, 0.0076, 1, "-mass", 0.36 * DENSITY)
    beam = (0.18, E, G, 0.001, 0.0019, 0.0005, 2, "-mass", 0.18 * DENSITY)
    tags = iter(range(1, 100000))

    for level, z in enumerate(ZS):
        points = [(i, j) for i in range(len(XS)) for j in range(len(YS))]
        for i, j in points:
            node = grid_node(i, j, level)
            ops.node(node, XS[i], YS[j], z)
            if level == 0:
                ops.fix(node, 1, 1, 1, 1, 1, 1)
                continue
            ops.element("elasticBeamColumn", next(tags), node - 1000, node, *column)
            if i:
                ops.element("elasticBeamColumn", next(tags), node - 10, node, *beam)
            if j:
                ops.element("elasticBeamColumn", next(tags), node - 1, node, *beam)
        if level == 0:
            continue
        for start, end in WALLS:
            first, second = grid_node(*start, level), grid_node(*end, level)
            ops.element("ShellMITC4", next(tags), first - 1000, second - 1000, second, first, 1)
        master, mass = 1000 * level + 999, 0.7 * 24 * 15
        ops.node(master, 12.0, 7.5, z)
        ops.fix(master, 0, 0, 1, 1, 1, 0)
        ops.mass(master, mass, mass, 0.0, 0.0, 0.0, mass * (24**2 + 15**2) / 12)
        ops.rigidDiaphragm(3, master, *[grid_node(i, j, level) for i, j in points])
