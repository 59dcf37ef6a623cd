"""What the benchmarks share: timing, whole runs in a process of their own, and the verdict on a target."""

import os
import platform
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import wind2fe as w2

HERE = Path(__file__).resolve().parent
MODELS = HERE.parent / "models"


def introduce():
    print(f"{os.cpu_count()} cores, Python {platform.python_version()}, OpenSees {w2.opensees().version()}")


def timed(work, *arguments):
    start = time.perf_counter()
    value = work(*arguments)
    return time.perf_counter() - start, value


def command(name, project, *options, source=None):
    """Seconds, peak gigabytes and megabytes written, of a wind2fe command on a project file or on the text of one.

    `source` is the folder of another wind2fe to run.
    """
    with tempfile.TemporaryDirectory() as folder:
        if isinstance(project, str):
            (path := Path(folder, "project.toml")).write_text(project)
            project = path
        line = [sys.executable, "-m", "wind2fe", name, project, "--out", Path(folder, "out"), *options]
        start = time.perf_counter()
        _, status, usage = os.wait4(subprocess.Popen(line, stdout=subprocess.DEVNULL, cwd=source).pid, 0)
        if status:
            sys.exit(f"wind2fe {name} failed")
        seconds = time.perf_counter() - start
        return seconds, usage.ru_maxrss / 1e6, sum(file.stat().st_size for file in Path(folder).rglob("*")) / 1e6


def verdict(what, value, least=None, most=None):
    met = (least is None or value >= least) and (most is None or value <= most)
    target = f"at least {least:g}" if most is None else f"at most {most:g}"
    print(f"  {what}: {value:.3g} (target {target}: {'met' if met else 'MISSED'})", flush=True)
