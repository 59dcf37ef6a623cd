"""Loads OpenSeesPy, or says why it cannot be loaded."""

import contextlib
import ctypes
import functools
import importlib
import importlib.util
import platform
import sys
from pathlib import Path
from typing import Any

from wind2fe.errors import AnalysisError

# Each needs those before it.
_BUNDLED = ("libquadmath", "libgfortran", "libgomp", "libblas", "liblapack")


@functools.cache
def load() -> Any:
    """The module `openseespy.opensees`."""
    if not is_loaded():
        preload_libraries()
    try:
        return importlib.import_module("openseespy.opensees")
    except Exception as error:
        raise AnalysisError(_explain(error)) from None


def is_loaded() -> bool:
    return "openseespy.opensees" in sys.modules


def preload_libraries() -> None:
    """OpenSeesPy 3.7 for Linux ships BLAS and LAPACK, but finds them only if they are already loaded."""
    wheel = importlib.util.find_spec("openseespylinux") if sys.platform == "linux" else None
    if wheel and wheel.origin:
        for name in _BUNDLED:
            for library in sorted(Path(wheel.origin).parent.glob(f"lib/{name}.so*")):
                with contextlib.suppress(OSError):  # the import that follows names what is missing
                    ctypes.CDLL(str(library))


def _explain(error: BaseException) -> str:
    is_absent = isinstance(error, ModuleNotFoundError)
    while error.__context__:  # the package hides the loader's message behind its own
        error = error.__context__
    cause = str(error)
    if is_absent or isinstance(error, ModuleNotFoundError):
        cure = "Install it with: python -m pip install --force-reinstall openseespy"
    elif "cannot open shared object" in cause:
        cure = "Install that library (Debian: apt install libblas3 liblapack3), or reinstall openseespy."
    else:
        cure = (
            "OpenSeesPy needs x86-64 Linux or Windows, or an Apple-silicon Mac, with version 3.7 on Python 3.11 and "
            f"3.8 on Python 3.12 or later. This is Python {platform.python_version()} on {platform.machine()}."
        )
    return f"OpenSeesPy cannot be loaded: {cause}\n{cure}"


def version() -> str:
    return str(load().version())


def has_sparse_interface() -> bool:
    """Whether OpenSees can hand its matrix to a solver written in Python."""
    return tuple(int(part) for part in version().split(".")[:2]) >= (3, 8)
