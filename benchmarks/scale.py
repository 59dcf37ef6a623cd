"""The benchmark building against one of ten times the equations. It takes several minutes and gigabytes."""

import tempfile
from pathlib import Path

from measure import HERE, command, introduce, timed, verdict

from wind2fe.analysis import chain
from wind2fe.analysis.project import load_project
from wind2fe.engine.factors import Factors

SMALL = (HERE / "building.toml").read_text()
LARGE = SMALL.replace('["80 m", "50 m"]', '["160 m", "110 m"]').replace("storeys = 24", "storeys = 60")


def solver_time(text):
    """The number of equations, and the seconds spent in factorising them and in solving with the factors."""
    spent, real = [], {name: getattr(Factors, name) for name in ("_factorise", "divide")}

    def clocked(method):
        def call(*arguments, **keys):
            seconds, value = timed(lambda: method(*arguments, **keys))
            spent.append(seconds)
            return value

        return call

    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "project.toml")).write_text(text)
        for name, method in real.items():
            setattr(Factors, name, clocked(method))
        try:
            with chain.prepared(project := load_project(path)) as stage:
                stage.result(project)
                return stage.solver.domain.ops.systemSize(), sum(spent)
        finally:
            for name, method in real.items():
                setattr(Factors, name, method)


if __name__ == "__main__":
    introduce()
    runs = [command("run", text) for text in (SMALL, LARGE)]  # first, while this process is small
    rest = []
    for text, (whole, memory, _) in zip((SMALL, LARGE), runs, strict=True):
        equations, solver = solver_time(text)
        rest.append((whole - solver) / equations)
        print(f"{equations} equations: {whole:.0f} s and {memory:.2f} GB, of which the factors take {solver:.0f} s")
    verdict("memory of the larger, GB", memory, most=3)
    verdict("growth of the remaining time per equation", rest[1] / rest[0], most=1.5)
