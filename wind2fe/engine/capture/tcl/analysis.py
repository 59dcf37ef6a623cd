"""Tcl's rules for setting up an analysis.

Tcl keeps each setting until an analysis of its kind is made. OpenSeesPy drops a handler, or an integrator of the other
kind, that is given while an analysis exists. So the settings are kept here, and given again with each new analysis.
"""

from collections.abc import Callable
from typing import Any

from wind2fe.engine.capture.history import STATIC_INTEGRATORS
from wind2fe.engine.capture.tcl.words import Arguments

SETTINGS = ("constraints", "numberer", "system", "test", "algorithm", "integrator")
COMMANDS = (*SETTINGS, "analysis", "eigen", "wipeAnalysis")


class Analysis:
    def __init__(self, call: Callable[..., Any]) -> None:
        self.call = call
        self.kind = ""
        self.settings: dict[str, Arguments] = {}
        self.integrators: dict[bool, Arguments] = {}
        """By whether they are static."""

    def run(self, name: str, arguments: Arguments) -> Any:
        if name == "eigen":
            if not self.kind:  # Tcl makes this analysis, and keeps it. Without one, Python's second eigen fails.
                self.settings.setdefault("constraints", ["Transformation"])
                self._make("Transient")
            return self.call("eigen", *arguments)
        if name == "wipeAnalysis":
            self.forget()
            self.call("wipeAnalysis")
        elif name == "analysis":
            if arguments[0] != self.kind:
                self._make(arguments[0])
        elif name == "integrator":
            is_static = arguments[0] in STATIC_INTEGRATORS
            self.integrators[is_static] = arguments
            if self.kind and is_static == (self.kind == "Static"):
                self.call(name, *arguments)
        else:
            self.settings[name] = arguments
            if self.kind and name not in ("constraints", "numberer"):
                self.call(name, *arguments)
        return None

    def forget(self) -> None:
        self.kind = ""
        self.settings.clear()
        self.integrators.clear()

    def _make(self, kind: str) -> None:
        self.call("wipeAnalysis")
        for name in SETTINGS:
            if name in self.settings:
                self.call(name, *self.settings[name])
        if integrator := self.integrators.get(kind == "Static"):
            self.call("integrator", *integrator)
        self.call("analysis", kind, "-noWarnings")
        self.kind = kind
