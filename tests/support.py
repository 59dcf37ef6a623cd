"""Models and small helpers that several test files share."""

import functools
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import numpy as np

import wind2fe as w2

ROOT = Path(__file__).parents[1]
MODELS = ROOT / "models"
STICK = (MODELS / "tall_billboard.toml").read_text().partition("[wind")[0]
STICK_UNDER_ASCE = STICK + '[wind.asce]\nmethod = "asce7-22"\nspeed = "50 m/s"\nexposure = "C"\n'
WIND = {"speed": "44 m/s", "exposure": "C"}


def asce(edition="7-05", **keys):
    return w2.Asce7(edition, **WIND | keys)


def billboard(panel=(), pole=(), **keys):
    """By default the 26.5 m stick."""
    return w2.Billboard(
        panel={"width": "7 m", "height": "4.5 m", "mass": "115 kg/m^2", **dict(panel)},
        pole={"diameter": "1016 mm", "thickness": "22.2 mm", **dict(pole)},
        **{"height": "26.5 m", "frame": "stick"} | keys,
    )


def building(**keys):
    return w2.RcBuilding(**{"plan": ["15 m", "10 m"], "storeys": 4, "storey_height": "3 m"} | keys)


def only(result):
    (wind,) = result.winds.values()
    return wind


def solve(structure, *items, **options):
    return only(w2.analyze(structure, *items, **options))


def case(wind, name):
    return next(case for case in wind.cases if case.name == name)


def step(wind, symbol, scope=""):
    return next(step.value for step in wind.steps if step.symbol == symbol and scope in step.scope)


def warned(result, words):
    return any(words in warning for warning in result.warnings)


def noted(result, words):
    return any(words in note for note in result.notes)


def codes_of(result, level="warning"):
    return [finding.code for finding in result.findings if finding.level == level]


@functools.cache
def run_model(name):
    return w2.run(MODELS / f"{name}.toml")


def command(*arguments, cwd=None):
    line = [sys.executable, "-m", "wind2fe", *map(str, arguments)]
    return subprocess.run(line, capture_output=True, text=True, cwd=cwd, check=False, encoding="utf-8")


def static_analysis(ops, algorithm="Linear", steps=1, system="FullGeneral", handler="Transformation"):
    ops.wipeAnalysis()
    ops.constraints(handler)
    ops.numberer("Plain")
    ops.system(system)
    ops.test("NormDispIncr", 1e-11, 50)
    ops.algorithm(algorithm)
    ops.integrator("LoadControl", 1 / steps)
    ops.analysis("Static")
    assert ops.analyze(steps) == 0


def dense_matrices(ops, handler="Transformation"):
    """OpenSees' own constrained K and M."""
    found = []
    for factors in ((0.0, 0.0, 1.0), (1.0, 0.0, 0.0)):
        ops.wipeAnalysis()
        ops.constraints(handler)
        ops.numberer("Plain")
        ops.system("FullGeneral")
        ops.algorithm("Linear")
        ops.integrator("GimmeMCK", *factors)
        ops.analysis("Transient")
        ops.initialize()
        found.append(np.reshape(ops.printA("-ret"), (ops.systemSize(), -1)))
    return found


def space_frame(
    ops,
    force=1.0,
    length=1.0,
    up="z",
    mass="nodes",
    seed=None,
    diaphragms=True,
    turn=0.0,
    base=0.0,
    plans=((2, 1),) * 3,
):
    """A frame of 6 x 5 m bays and 4 m storeys, in units of `force` N and `length` m. Returns tags by (i, j, level).

    `plans` gives each storey's bays, `seed` shuffles the tags, and `turn` is the plan angle in degrees.
    """
    cos, sin = np.cos(np.radians(turn)), np.sin(np.radians(turn))

    def place(x, y, z):
        x, y = x * cos - y * sin, x * sin + y * cos
        return [float(value) / length for value in ((x, y, z) if up == "z" else (x, z, -y))]

    numbers = iter((np.arange(1, 900) if seed is None else np.random.default_rng(seed).permutation(9000) + 1).tolist())
    ops.wipe()
    ops.model("basic", "-ndm", 3, "-ndf", 6)
    ops.geomTransf("Linear", 1, *place(1, 0, 0))
    ops.geomTransf("Linear", 2, *place(0, 0, 1))
    stress, per_length, tags, lumps = force / length**2, 3000.0, {}, {}

    def member(start, end, span, transformation, inertia):
        own = ["-mass", per_length * length**2 / force] * (mass != "nodes") + ["-cMass"] * (mass == "consistent")
        section = 0.2 / length**2, 25e9 / stress, 10e9 / stress, *(np.array([1, 1, 0.7]) * inertia / length**4)
        ops.element("elasticBeamColumn", next(numbers), tags[start], tags[end], *section, transformation, *own)
        for node in (start, end):
            lumps[node] = lumps.get(node, 0) + per_length * span / 2 * length / force

    for level, (across, deep) in enumerate((plans[0], *plans)):
        floor = [(i, j, level) for i in range(across + 1) for j in range(deep + 1)]
        for i, j, _ in floor:
            tags[i, j, level] = next(numbers)
            ops.node(tags[i, j, level], *place(6 * i, 5 * j, base + 4 * level))
            if not level:
                ops.fix(tags[i, j, 0], *[1] * 6)
                continue
            member((i, j, level - 1), (i, j, level), 4, 1, 0.002 * (1 + 0.3 * i))
            for start, span in (((i - 1, j, level), 6), ((i, j - 1, level), 5)):
                if start in tags:
                    member(start, (i, j, level), span, 2, 0.002)
        if level and diaphragms:
            master = tags["master", level] = next(numbers)
            ops.node(master, *place(5, 2, base + 4 * level))
            ops.fix(master, *((0, 0, 1, 1, 1, 0) if up == "z" else (0, 1, 0, 1, 0, 1)))
            ops.rigidDiaphragm(3 if up == "z" else 2, master, *(tags[node] for node in floor))
    for node, lump in lumps.items() if mass == "nodes" else ():
        ops.mass(tags[node], lump, lump, lump, 0.0, 0.0, 0.0)
    return tags


def cantilever(ops, count=8, height=16.0, mass=(300.0, 300.0, 0.0), transformation="Linear", element=None):
    """A steel pole along z in N and m, with nodes 1 to count + 1 and EI = 1e8."""
    ops.wipe()
    ops.model("basic", "-ndm", 3, "-ndf", 6)
    ops.geomTransf(transformation, 1, 1.0, 0.0, 0.0)
    ops.section("Elastic", 1, 200e9, 0.015, 5e-4, 5e-4, 80e9, 1e-3)
    ops.beamIntegration("Lobatto", 1, 1, 4)
    for node in range(1, count + 2):
        ops.node(node, 0.0, 0.0, height * (node - 1) / count)
        if node > 1:
            ops.mass(node, *mass, 0.0, 0.0, 0.0)
            kind, *values = element or ("elasticBeamColumn", 0.015, 200e9, 80e9, 1e-3, 5e-4, 5e-4, 1)
            ops.element(kind, node - 1, node - 1, node, *values)
    ops.fix(1, *[1] * 6)


def fibre_frame(ops):
    """A two-storey RC portal in kN and m, with gravity solved and frozen."""
    ops.wipe()
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    ops.uniaxialMaterial("Concrete02", 1, -30e3, -0.002, -6e3, -0.006, 0.1, 2e3, 1.5e6)
    ops.uniaxialMaterial("Steel02", 2, 420e3, 200e6, 0.01, 18.0, 0.925, 0.15)
    ops.section("Fiber", 1)
    ops.patch("rect", 1, 12, 1, -0.2, -0.2, 0.2, 0.2)
    for y in (-0.15, 0.15):
        ops.layer("straight", 2, 3, 4e-4, y, -0.15, y, 0.15)
    ops.beamIntegration("Lobatto", 1, 1, 4)
    ops.geomTransf("PDelta", 1)
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    for level in range(3):
        for node, x in ((10 * level + 1, 0.0), (10 * level + 2, 6.0)):
            ops.node(node, x, 3.5 * level)
            if level:
                ops.mass(node, 25.0, 0.0, 0.0)
                ops.element("forceBeamColumn", node, node - 10, node, 1, 1)
                ops.load(node, 0.0, -250.0, 0.0)
            else:
                ops.fix(node, 1, 1, 1)
        if level:
            ops.element("elasticBeamColumn", 100 + level, 10 * level + 1, 10 * level + 2, 0.18, 27e6, 2e-3, 1)
    static_analysis(ops, "Newton", 5)
    ops.loadConst("-time", 0.0)


def push(node, newtons, **keys):
    """An attachment and a wind whose case "minimum +x" is a force of that size, and whose other case is slight."""
    wind = asce(
        "7-16", speed="1 m/s", minimum_pressure=f"{newtons} Pa", **{"directions": "+x", "gust_factor": 0.85} | keys
    )
    return w2.Attachment(area="1 m^2", node=node), wind


def pushed(result):
    return case(only(result), "minimum +x")


def plane(ops, points, fixed, ndf=3):
    ops.model("basic", "-ndm", 2, "-ndf", ndf)
    for tag, point in enumerate(points, start=1):
        ops.node(tag, *map(float, point))
    for tag in fixed:
        ops.fix(tag, *[1] * ndf)
    if ndf == 3:
        ops.geomTransf("Linear", 1)


def read_vtu(path):
    from vtkmodules.util.numpy_support import vtk_to_numpy  # slow to import, and few tests need it
    from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

    reader, errors = vtkXMLUnstructuredGridReader(), []
    reader.AddObserver("ErrorEvent", lambda *_: errors.append(path))
    reader.SetFileName(str(path))
    reader.Update()
    grid = reader.GetOutput()
    assert not errors
    arrays = {
        data.GetArrayName(i): vtk_to_numpy(data.GetArray(i))
        for data in (grid.GetPointData(), grid.GetCellData())
        for i in range(data.GetNumberOfArrays())
    }
    return arrays | {"points": vtk_to_numpy(grid.GetPoints().GetData())}


def read_series(path):
    return [read_vtu(path.parent / entry.get("file")) for entry in ElementTree.parse(path).iter("DataSet")]
