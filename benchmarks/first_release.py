"""Whole runs, beside those of the first release. With --large, also ten times the equations, which takes minutes."""

import io
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

import numpy as np
from measure import HERE, command, introduce, verdict
from scale import LARGE

FIRST_RELEASE = "e8a09ef"


def compare(name, project, first, repeats, most):
    """The best of some runs of each, taken in turn. Returns our memory, and our disk over the first release's."""
    runs = [[command("run", project, source=source) for source in (first, None)] for _ in range(repeats)]
    (before, old_memory, old_disk), (now, memory, disk) = np.min(runs, axis=0)
    print(f"{name}: {before:.1f} s, {old_memory:.2f} GB of memory and {old_disk:.0f} MB of files")
    print(f"  now {now:.1f} s, {memory:.2f} GB and {disk:.0f} MB")
    verdict("time over the first release's", now / before, most=most)
    return memory, disk / old_disk


if __name__ == "__main__":
    introduce()
    archive = subprocess.run(["git", "archive", FIRST_RELEASE], cwd=HERE.parent, capture_output=True, check=True).stdout
    with tempfile.TemporaryDirectory() as folder, tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(folder, filter="data")
        first = Path(folder)
        for source in (first, HERE.parent):
            subprocess.run([sys.executable, "-m", "compileall", "-q", source / "wind2fe"], check=True)
        compare("The README's billboard", first / "models" / "baghdad_billboard.toml", first, 5, most=1)
        _, disk = compare("The benchmark building", HERE / "building.toml", first, 5, most=0.75)
        verdict("disk over the first release's", disk, most=0.5)
        compare("A V billboard, spectral", HERE / "v_billboard.toml", first, 1, most=0.4)
        compare("Twelve storeys with P-Delta", HERE / "p_delta.toml", first, 1, most=0.5)
        if "--large" in sys.argv:
            verdict("memory, GB", compare("Ten times the equations", LARGE, first, 1, most=0.4)[0], most=3)
