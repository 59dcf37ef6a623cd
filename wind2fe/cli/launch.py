"""Starts the programs that show the output."""

import os
import shutil
import subprocess
import sys
import webbrowser
from pathlib import Path

from wind2fe.errors import InputError, quoted

INSTALLED = (
    ("/Applications", "ParaView*.app/Contents/MacOS/paraview"),
    ("C:/Program Files", "ParaView*/bin/paraview.exe"),
)
"""Where its installers put ParaView, which is off the search path."""


def browser(page: Path) -> bool:
    return webbrowser.open(page.resolve().as_uri())


def paraview(folder: Path) -> int:
    """Returns ParaView's exit status, once its window is closed."""
    script = (folder / "view.py").resolve()
    if not script.is_file():
        raise InputError(f"DIR: {folder} has no view.py. Give the folder that `wind2fe run` wrote, in vtk_out.")
    installed = (str(path) for place, name in INSTALLED for path in sorted(Path(place).glob(name), reverse=True))
    program = shutil.which("paraview") or next(installed, None)
    if not program:
        raise InputError(
            f"ParaView was not found. Install it and put it on the PATH, or run: paraview --script={quoted(script)}"
        )
    # Scripts of format 1 look for their files in the working folder.
    status = subprocess.run([program, f"--script={script}"], cwd=script.parent, check=False).returncode
    if status and sys.platform == "linux" and not (os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")):
        raise InputError(
            "DISPLAY: is not set, so ParaView has no screen. Copy the folder to a desktop, or save a picture: "
            f"xvfb-run -a pvpython {quoted(script)} --screenshot scene.png"
        )
    return status
