"""A six-storey, three-bay steel moment frame in kip and inch: gravity, then a pushover."""

import openseespy.opensees as ops

ft = 12.0
g = 386.09
E = 29000.0
bays = [30 * ft] * 3
stories = [15 * ft] + [13 * ft] * 5
columns = [(56.8, 2400.0)] * 3 + [(38.8, 1530.0)] * 3  # A and I of W14x193 and W14x132
beam = (27.6, 3270.0)  # W27x94
floor_load = 0.09 * 30 / ft  # 90 psf on 30 ft, in kip/in

ops.wipe()
ops.model("basic", "-ndm", 2, "-ndf", 3)
ops.geomTransf("PDelta", 1)
ops.geomTransf("Linear", 2)

for level in range(len(stories) + 1):
    for line in range(len(bays) + 1):
        node = 100 * level + line + 1
        ops.node(node, sum(bays[:line]), sum(stories[:level]))
        if level == 0:
            ops.fix(node, 1, 1, 1)
            continue
        tributary = sum(bays[max(line - 1, 0) : line + 1]) / 2
        ops.mass(node, floor_load * tributary / g, 1e-9, 1e-9)
        area, inertia = columns[level - 1]
        ops.element("elasticBeamColumn", 1000 + node, node - 100, node, area, E, inertia, 1)
        if line:
            ops.element("elasticBeamColumn", 2000 + node, node - 1, node, beam[0], E, beam[1], 2)

ops.timeSeries("Linear", 1)
ops.pattern("Plain", 1, 1)
girders = [tag for tag in ops.getEleTags() if tag > 2000]
ops.eleLoad("-ele", *girders, "-type", "-beamUniform", -floor_load)
ops.constraints("Plain")
ops.numberer("RCM")
ops.system("BandGeneral")
ops.test("NormDispIncr", 1e-8, 20)
ops.algorithm("Newton")
ops.integrator("LoadControl", 0.1)
ops.analysis("Static")
ops.analyze(10)
ops.loadConst("-time", 0.0)

ops.pattern("Plain", 2, 1)
for level in range(1, len(stories) + 1):
    ops.load(100 * level + 1, float(level), 0.0, 0.0)
ops.integrator("DisplacementControl", 601, 1, 0.5)
ops.analyze(40)
print("Base shear at 20 in:", 21 * ops.getLoadFactor(2), "kip")
ops.wipe()
