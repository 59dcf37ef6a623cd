"""A simulated storm as load patterns, for a transient analysis of your own."""

import numpy as np

import wind2fe as w2

ops = w2.opensees()
ops.model("basic", "-ndm", 2, "-ndf", 3)  # a 20 m mast in N and m
ops.geomTransf("Linear", 1)
ops.node(0, 0.0, 0.0)
ops.fix(0, 1, 1, 1)
for node in range(1, 11):
    ops.node(node, 0.0, 2.0 * node)
    ops.element("elasticBeamColumn", node, node - 1, node, 0.0154, 200e9, 4.6e-4, 1, "-mass", 121.0)

model = w2.attach(units="N-m", damping=0.01)
storm = w2.TimeHistory(speed="30 m/s", terrain="open", duration="120 s", seed=1, solve=False)
wind = w2.analyze(model, w2.Members(width="500 mm"), storm).winds["time-history"]
wind.apply_history(pattern=100)
history = wind.buffeting[0].records[0].history

ops.rayleigh(0.3, 0.0, 0.0, 0.0)
ops.system("BandGeneral")
ops.numberer("RCM")
ops.constraints("Plain")
ops.algorithm("Linear")
ops.integrator("Newmark", 0.5, 0.25)
ops.analysis("Transient")
top = []
for _ in range(history.factors.shape[1] - 1):
    ops.analyze(1, history.time_step)
    top.append(ops.nodeDisp(10, 1))
print(f"Mean sway by the spectral method: {1000 * wind.summary['mean_displacement']:.1f} mm")
print(f"Mean sway in your own analysis: {1000 * np.mean(top[history.lead_in :]):.1f} mm")
