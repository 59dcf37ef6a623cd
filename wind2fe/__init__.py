"""Code-based and spectral wind loads on OpenSeesPy models. See the README for a first example."""

import importlib
import sys
from typing import TYPE_CHECKING, Any

from wind2fe.errors import AnalysisError, InputError, Wind2feError
from wind2fe.moved import OldNames
from wind2fe.version import __version__ as __version__

if TYPE_CHECKING:
    from wind2fe.analysis.chain import analyze, attach, inspect, run
    from wind2fe.analysis.sizing import size
    from wind2fe.codes.aashto import Aashto
    from wind2fe.codes.asce7 import Asce7
    from wind2fe.codes.en1991 import En1991
    from wind2fe.codes.iqs301 import Iqs301
    from wind2fe.results import Result
    from wind2fe.spectral.time_history import TimeHistory
    from wind2fe.spectral.vortex import Vortex
    from wind2fe.spectral.wind import Spectral
    from wind2fe.structures.billboard import Billboard
    from wind2fe.structures.building import RcBuilding
    from wind2fe.structures.script import Script
    from wind2fe.surfaces.attachment import Attachment
    from wind2fe.surfaces.building import Building
    from wind2fe.surfaces.members import Members
    from wind2fe.surfaces.panel import Panel
    from wind2fe.sweeps.runner import sweep

sys.meta_path.append(OldNames())

# Imported on first use, so that `wind2fe --help` and the hand checks start at once.
_HOMES = {
    "analysis.chain": ("analyze", "attach", "inspect", "run"),
    "analysis.sizing": ("size",),
    "codes.aashto": ("Aashto",),
    "codes.asce7": ("Asce7",),
    "codes.en1991": ("En1991",),
    "codes.iqs301": ("Iqs301",),
    "results": ("Result",),
    "spectral.time_history": ("TimeHistory",),
    "spectral.vortex": ("Vortex",),
    "spectral.wind": ("Spectral",),
    "structures.billboard": ("Billboard",),
    "structures.building": ("RcBuilding",),
    "structures.script": ("Script",),
    "surfaces.attachment": ("Attachment",),
    "surfaces.building": ("Building",),
    "surfaces.members": ("Members",),
    "surfaces.panel": ("Panel",),
    "sweeps.runner": ("sweep",),
}
__all__ = [
    "Aashto", "AnalysisError", "Asce7", "Attachment", "Billboard", "Building", "En1991", "InputError", "Iqs301",
    "Members", "Panel", "RcBuilding", "Result", "Script", "Spectral", "TimeHistory", "Vortex", "Wind2feError",
    "analyze", "attach", "inspect", "opensees", "run", "size", "sweep",
]  # fmt: skip


def opensees() -> Any:
    """The module `openseespy.opensees`, loaded even on a Linux machine where its own import fails for lack of BLAS."""
    return importlib.import_module("wind2fe.engine.opensees").load()


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(importlib.import_module(f"wind2fe.{module}"), name)
    raise AttributeError(f"module 'wind2fe' has no attribute '{name}'")


def __dir__() -> list[str]:
    return __all__
