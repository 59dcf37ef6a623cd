"""The spectral method against simulated storms: the agreement of their RMS values, and their run times."""

from measure import MODELS, introduce, timed, verdict

import wind2fe as w2
from wind2fe.analysis.project import load_project

SITE = {"speed": "30 m/s", "terrain": "open", "directions": "+y"}


def compare(name, records):
    """Returns the time of the spectral run and that of the simulation."""
    structure = load_project(MODELS / f"{name}.toml").structure
    quick, theory = min((timed(w2.analyze, structure, w2.Spectral(**SITE)) for _ in range(3)), key=lambda run: run[0])
    slow, simulated = timed(w2.analyze, structure, w2.TimeHistory(**SITE, duration="1 h", records=records))
    print(f"{name}: spectral {quick:.2f} s; {records} h of wind in the time domain {slow:.0f} s")
    for quantity in ("top_displacement", "overturning_moment"):
        one, other = (
            wind.buffeting[0].quantities[quantity].rms for run in (simulated, theory) for wind in run.winds.values()
        )
        verdict(f"difference of the RMS {quantity}, %", 100 * abs(one / other - 1), most=5)
    return quick, slow


if __name__ == "__main__":
    introduce()
    compare("tall_billboard", records=4)
    quick, slow = compare("baghdad_billboard", records=1)
    verdict("time history over spectral", slow / quick, least=100)
