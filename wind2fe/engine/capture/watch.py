"""Stands between a script and OpenSees, and stops the script where asked."""

import contextlib
import hashlib
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from types import SimpleNamespace
from typing import Any

from wind2fe.engine import opensees
from wind2fe.engine.capture.forces import carries_lateral_load
from wind2fe.engine.capture.history import LATERAL, LOAD_CONTROL, TRANSIENT, History
from wind2fe.engine.capture.mirror import Mirror

HEAVIEST = 2.0
"""No gravity case has a larger load factor. A displacement or an arc length that leads past it is a pushover."""
BUILDING = {
    *("node", "element", "mass", "fix", "fixX", "fixY", "fixZ", "block2D", "block3D", "mesh", "setNodeCoord"),
    *("equalDOF", "equalDOF_Mixed", "rigidLink", "rigidDiaphragm", "equationConstraint"),
}
"""The commands that make the structure."""
DEFINING = {
    *("model", "uniaxialMaterial", "nDMaterial", "section", "patch", "layer", "fiber"),
    *("geomTransf", "beamIntegration", "frictionModel"),
}
"""Those that make its parts."""
FILE_FLAGS = ("-file", "-fileCSV", "-fileAdd", "-csv", "-xml", "-binary")
WRITING = ("recorder", "printModel", "printA", "printB", "printX", "modalProperties")
IGNORED = ("logFile", "printGID")
"""A log file would also hide the messages that explain a failure."""
MODULES = ("openseespy", "openseespylinux", "openseespymac", "openseespywin")


class Stop(BaseException):
    """Unwinds the script. Not an Exception, so that the script's own handlers let it pass."""


@dataclass(frozen=True)
class Veto:
    """An analysis that looked like gravity, and proved not to be. The script is run again, and stopped before it."""

    analysis: int
    """How many others came before it."""
    reason: str


class Watch:
    """`stop` is as in a project file. The script's language finds a line, and calls `halt` there."""

    def __init__(self, stop: str | int, up: int | None, mirror: Mirror, veto: Veto | None = None) -> None:
        self.stop = stop
        self.up = up
        self.mirror = mirror
        self.veto = veto
        commands = vars(opensees.load())
        self.real = {name: one for name, one in commands.items() if callable(one) and not isinstance(one, type)}
        self.ops = SimpleNamespace(**self.real)
        """OpenSees without the watch."""
        self.history = History(self.ops, up)
        self.place: Callable[[], str] = str
        """Says where the script stands, such as "line 7 of frame.py"."""
        self.taken = ""
        self.new_veto: Veto | None = None
        self.next_time = 1.0
        """Where the analysis that was stopped would have taken a Linear series."""
        self.stopped_at = ""
        """The command that was not run."""
        self.is_past_gravity = False
        self.last_wipe = ""
        """The place of a `wipe` that is put off until another model is begun."""
        self.first_removal = ""
        """The place where an element was first taken out of the loaded model."""
        self.last_command = ""
        """The one that is running, or has failed."""
        self.changes = 0
        """Counts the commands that have built or moved the model."""
        self.commands = hashlib.sha256()
        """A digest of all that the script has told OpenSees, wherever it got its numbers from."""

    @contextlib.contextmanager
    def installed(self) -> Iterator[None]:
        """In place of OpenSeesPy's commands, however a script imports them."""
        modules = [module for name in MODULES if (module := sys.modules.get(f"{name}.opensees"))]
        for module in modules:
            vars(module).update({name: _watched(name, command) for name, command in self.real.items()})
        _WATCHING.append(self)
        try:
            yield
        finally:
            _WATCHING.pop()
            for module in modules:
                vars(module).update(self.real)

    def halt(self, where: str) -> None:
        self.taken = self.taken or where
        raise Stop

    def call(self, name: str, *arguments: Any) -> Any:
        if self.taken:  # a bare `except` has swallowed the stop
            raise Stop
        if self._puts_off_wipe(name):
            return None
        beyond = self._beyond_gravity(name, arguments)
        if reason := self._reason(name, beyond):
            self._note_stop(name, arguments)
            self.halt(f"before {reason}, at {self.place()}")
        self.is_past_gravity |= bool(beyond)
        self.last_command = name
        if name not in (*WRITING, *IGNORED):
            self.commands.update(repr((name, arguments)).encode())
        result = self._run(name, arguments)
        self.last_command = ""
        self.changes += name in BUILDING or name == "analyze"
        if name == "remove" and arguments[0] in ("element", "ele") and self.history.methods:
            self.first_removal = self.first_removal or self.place()
        if name == "wipe":
            self._begin_anew()
        else:
            self.history.note(name, arguments, result)
        if name == "analyze" and not self.is_past_gravity:
            self._audit()
        return result

    def _begin_anew(self) -> None:
        self.history = History(self.ops, self.up)
        self.is_past_gravity = False

    def _puts_off_wipe(self, name: str) -> bool:
        """A script that ends by wiping its model still has that model at its end."""
        if name == "wipe" and self.stop in ("analysis", "loadConst", "end") and self.ops.getEleTags():
            self.last_wipe = self.last_wipe or self.place()
            self.ops.remove("recorders")  # which closes their files
            return True
        if self.last_wipe and name not in ("wipeAnalysis", "remove", "stop", *IGNORED):
            self.last_wipe = ""
            self.ops.wipe()
            self._begin_anew()
        return False

    def _beyond_gravity(self, name: str, arguments: tuple[Any, ...]) -> str:
        if name == "analyze" and self.veto and self.veto.analysis == len(self.history.methods):
            return self.veto.reason
        return "" if self.is_past_gravity else self.history.beyond_gravity(name, arguments)

    def _reason(self, name: str, beyond: str) -> str:
        """Why to stop before this command, if at all."""
        if name == "wipe" and self.stop in ("auto", "wipe") and self.ops.getEleTags():
            return "wipe()"
        if self.stop == "analysis" and name in ("analyze", "eigen") and self.ops.getEleTags():
            return "the first analysis"
        if self.stop == "loadConst" and name == "loadConst":
            return "loadConst()"
        return beyond if self.stop == "auto" else ""

    def _note_stop(self, name: str, arguments: tuple[Any, ...]) -> None:
        self.stopped_at = name
        kind, *values = self.history.integrator
        if name == "analyze" and kind == LOAD_CONTROL and not self.history.is_transient:
            # A loop of single steps does not show where it ends, and a load is written for a factor of 1.
            self.next_time = max(self.ops.getTime() + arguments[0] * values[0], 1.0)

    def _run(self, name: str, arguments: tuple[Any, ...]) -> Any:
        if name in IGNORED:
            return None
        if name == "system" and arguments[:1] in (("SparseSYM",), ("SparseSPD",)):
            # If the script is stopped before this solver has been used, clearing it crashes OpenSees.
            return self.ops.system("UmfPack")
        if name == "timeSeries":
            self.mirror.note_read(*(word for word in arguments[2:] if isinstance(word, str)))
        return self._write(name, arguments) if name in WRITING else self.real[name](*arguments)

    def _write(self, name: str, arguments: tuple[Any, ...]) -> Any:
        files = [at + 1 for at, word in enumerate(arguments[:-1]) if isinstance(word, str) and word in FILE_FLAGS]
        safe = [self.mirror.output(str(word)) if at in files else word for at, word in enumerate(arguments)]
        if name != "recorder":
            return self.real[name](*safe)
        if files:  # the others draw, or send, or write whole folders
            with contextlib.suppress(opensees.load().OpenSeesError):  # the model does not depend on it
                return self.real[name](*safe)
        return 0

    def _audit(self) -> None:
        """Hold an analysis that passed as gravity against what it did."""
        history = self.history
        rises = any(pattern.series.grows and not pattern.is_frozen for pattern in history.patterns.values())
        follows_path = history.method not in (LOAD_CONTROL, TRANSIENT)
        if follows_path and rises and not 0 <= self.ops.getTime() <= HEAVIEST:
            veto = Veto(history.methods.index(history.method), f"a {history.method} analysis")
        elif self.stop == "auto" and not history.has_failed and carries_lateral_load(self.ops, history.up):
            veto = Veto(len(history.methods) - 1, LATERAL)
        else:
            return
        self.is_past_gravity = True
        if self.stop == "auto":
            self.new_veto = veto
            self.halt("too late")


_WATCHING: list[Watch] = []


def _watched(name: str, command: Callable[..., Any]) -> Callable[..., Any]:
    """A library may keep this function from one run to the next, so it looks up the watch at each call."""

    def call(*arguments: Any) -> Any:
        return _WATCHING[-1].call(name, *arguments) if _WATCHING else command(*arguments)

    return call
