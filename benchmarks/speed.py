"""wind2fe against the quickest plain OpenSeesPy found, on the benchmark building. Each time is the best of three."""

import building
import numpy as np
from measure import HERE, command, introduce, timed, verdict

import wind2fe as w2
from wind2fe.analysis.project import load_project

REPEATS = 3
GENERATED = (HERE / "building.toml").read_text()
SCRIPTED = f"""
structure = {{ type = "script", path = '{HERE / "building.py"}', function = "mass_on_joints", units = "N-m" }}
surface.envelope.type = "building"
{GENERATED[GENERATED.index("[wind.") :]}"""
SPECTRAL = '\n[wind.gusty]\nmethod = "spectral"\nspeed = "28 m/s"\nterrain = "suburban"\n'
ONE_WAY = 'directions = "+y"\n'
ops = w2.opensees()


def with_wind2fe(wind):
    return w2.analyze(w2.attach("N-m"), w2.Building(), wind)


def plain(cases):
    """Mumps, factorised once for the modes and once for all cases. The nodal loads are handed to it."""
    ops.constraints("Transformation")
    ops.numberer("Plain")
    ops.system("Mumps")
    ops.algorithm("Linear", "-factorOnce")
    ops.integrator("LoadControl", 0.0)
    ops.analysis("Static")
    frequencies = np.sqrt(ops.eigen(12)) / (2 * np.pi)
    nodes, elements, displacements, forces = sorted(ops.getNodeTags()), sorted(ops.getEleTags()), [], []
    ops.timeSeries("Constant", 1)
    for loads in cases:
        ops.pattern("Plain", 1, 1)
        for node, load in loads:
            ops.load(node, *load)
        ops.analyze(1)
        displacements.append(np.array([ops.nodeDisp(node) for node in nodes]))
        forces.append(np.array([ops.eleResponse(element, "localForce") for element in elements]))
        ops.remove("loadPattern", 1)
    return frequencies, np.array(displacements), np.array(forces)


def difference(result, theirs):
    """The largest, as a share of the largest value of its kind."""
    ours = (
        result.modes.frequencies[:12],
        np.array([case.response.displacements for case in result.cases]),
        np.array([(case.response.member_forces * [[-1], [1]]).reshape(-1, 12) for case in result.cases]),
    )
    return max(np.abs(one - other).max() / np.abs(other).max() for one, other in zip(ours, theirs, strict=True))


def compare(build, project):
    wind, times = load_project(HERE / "building.toml").winds[0], []
    is_new = ops.version() >= "3.8"
    for _ in range(REPEATS):
        build()
        own, result = timed(with_wind2fe, wind)
        other, theirs = timed(plain, [result.model.load_rows(case.load.nodal) for case in result.cases])
        runs = [command("run", project + more) if is_new else (0, 0) for more in ("", SPECTRAL, SPECTRAL + ONE_WAY)]
        times.append([own, other, *runs[0][:2], runs[1][0], runs[2][0]])
    own, other, whole, memory, spectral, one_way = np.min(times, axis=0)
    print(f"{build.__name__}: 12 modes and {len(result.cases)} cases, plain {other:.1f} s, wind2fe {own:.1f} s")
    verdict("largest difference", difference(result, theirs), most=1e-8)
    if not is_new:
        verdict("wind2fe over plain", own / other, most=1.25)
        return
    verdict("plain over wind2fe", other / own, least=4)
    verdict(f"whole run, {whole:.1f} s, over plain", whole / other, most=1)
    verdict("memory of its largest process, GB", memory, most=1)
    verdict(f"with a spectral wind, {spectral:.1f} s, over the whole run", spectral / whole, most=2)
    verdict(f"with it from one direction, {one_way:.1f} s, over the whole run", one_way / whole, most=2)


if __name__ == "__main__":
    introduce()
    compare(building.mass_on_joints, SCRIPTED)
    compare(building.mass_on_masters, GENERATED)
