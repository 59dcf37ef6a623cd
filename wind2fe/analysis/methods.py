"""Finds the wind methods."""

import functools
import importlib
import pkgutil

import wind2fe.codes as codes
from wind2fe.loads.wind import Wind
from wind2fe.spectral import time_history, vortex, wind


@functools.cache
def wind_classes() -> list[type[Wind]]:
    """Every wind method, so that a new module in `codes` needs no entry anywhere else."""
    names = [module.name for module in pkgutil.iter_modules(codes.__path__, f"{codes.__name__}.")]
    modules = [*map(importlib.import_module, names), wind, time_history, vortex]
    found = (value for module in modules for value in vars(module).values() if isinstance(value, type))
    return [cls for cls in dict.fromkeys(found) if issubclass(cls, Wind) and cls.loads is not Wind.loads]
