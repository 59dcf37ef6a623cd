"""Finds the modules of this package that make checks, and runs them. A new check needs no entry here."""

import functools
import importlib
import pkgutil
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

from wind2fe.checks.check import Check
from wind2fe.checks.solved import PreparedStructure, SolvedWind


@functools.cache
def _functions_called(name: str) -> list[Callable[[Any], Iterable[Check]]]:
    """From every module of the package that defines a function of that name, in the order of the modules' names."""
    package = importlib.import_module(__name__.rpartition(".")[0])
    names = sorted(module.name for module in pkgutil.iter_modules(package.__path__, f"{package.__name__}."))
    return [getattr(module, name) for module in map(importlib.import_module, names) if hasattr(module, name)]


def checks_under(solved: SolvedWind) -> tuple[Check, ...]:
    """Strength comes first, and the checks that could not be made come last."""
    checks = [check for make in _functions_called("under_wind") for check in make(solved)]
    checks.sort(key=lambda check: (check.ratio is None, check.kind != "strength"))
    return tuple(replace(check, wind=solved.wind.name) for check in checks)


def checks_of(structure: PreparedStructure) -> tuple[Check, ...]:
    """Those that are made once, whatever the number of winds."""
    return tuple(check for make in _functions_called("of_structure") for check in make(structure))
