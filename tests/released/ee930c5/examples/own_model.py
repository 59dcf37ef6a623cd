"""Three lines put wind on a live OpenSeesPy model; a fourth hands a case back to it."""

import wind2fe as w2

ops = w2.opensees()  # the usual `import openseespy.opensees as ops` does as well

# The analyst's own model: a five-storey frame in kN and m.
ops.model("basic", "-ndm", 2, "-ndf", 3)
ops.geomTransf("Linear", 1)
for level in range(6):
    for line in range(3):
        node = 10 * level + line + 1
        ops.node(node, 7.0 * line, 3.5 * level)
        if level == 0:
            ops.fix(node, 1, 1, 1)
            continue
        ops.mass(node, 20.0, 0.0, 0.0)
        ops.element("elasticBeamColumn", node, node - 10, node, 0.25, 27e6, 3.6e-3, 1)
        if line:
            ops.element("elasticBeamColumn", 100 + node, node - 1, node, 0.18, 27e6, 1.9e-3, 1)

model = w2.attach(units="kN-m", up="y", damping=0.02)
walls = w2.Building.around(model, width="6 m", whole_width="24 m")
result = w2.analyze(model, walls, w2.Asce7("7-22", speed="115 mph", exposure="B"))

case = result.cases[0]
case.apply(pattern=100)
ops.system("BandGeneral")
ops.numberer("RCM")
ops.constraints("Plain")
ops.algorithm("Linear")
ops.integrator("LoadControl", 1.0)
ops.analysis("Static")
ops.analyze(1)
print(f"Roof sway by wind2fe: {1000 * case.response.displacements[-1, 0]:.3f} mm")
print(f"Roof sway by your own analysis: {1000 * ops.nodeDisp(53, 1):.3f} mm")
