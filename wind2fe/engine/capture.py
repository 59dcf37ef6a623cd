"""Runs an analyst's script up to the point where its model is whole and undamaged. For child processes only."""

import contextlib
import os
import re
import runpy
import sys
import traceback
from collections.abc import Callable, Iterator
from importlib.util import source_from_cache
from pathlib import Path
from typing import Any

import numpy as np

from wind2fe.engine import opensees
from wind2fe.engine.isolation import ScriptError
from wind2fe.errors import InputError

STOPS = ("auto", "analysis", "loadConst", "wipe", "end")


class _Stop(BaseException):
    """Unwinds the script. Not an Exception, so that the script's own handlers let it pass."""


def run_script(path: Path, function: str | None, stop: str | int, up: int | None) -> str:
    """Build the script's model in the domain, and say at which point it was taken."""
    ops = opensees.load()
    ops.wipe()
    watch = _Watch(ops, path, stop, up)
    folder, search, arguments, modules = Path.cwd(), list(sys.path), sys.argv, set(sys.modules)
    os.environ["MPLBACKEND"] = "Agg"
    if "matplotlib" in sys.modules:
        sys.modules["matplotlib"].use("Agg")
    os.chdir(path.parent)
    sys.path.insert(0, str(path.parent))
    sys.argv, sys.dont_write_bytecode = [str(path)], True
    sys.modules.setdefault("opensees", ops)
    _forget_siblings(path.parent, set())
    try:
        with watch:
            names = runpy.run_path(str(path), run_name="wind2fe_script" if function else "__main__")
            if function:
                if not callable(names.get(function)):
                    raise InputError(f'structure.function: {path.name} defines no function "{function}".')
                names[function]()
    except _Stop:
        pass
    except SystemExit as leaving:
        if leaving.code not in (None, 0):
            raise ScriptError(f"The script gave up at {_place(leaving, path)}: exit({leaving.code!r}).") from None
    except InputError:
        raise
    except Exception as error:
        raise ScriptError(
            f"The script stopped at {_place(error, path)} with {type(error).__name__}: {error}"
        ) from error
    finally:
        os.chdir(folder)
        sys.path[:], sys.argv = search, arguments
        _forget_siblings(path.parent, modules)
    if watch.taken is None and stop not in ("auto", "end"):
        raise InputError(
            f'structure.stop: {path.name} never reaches "{stop}". Choose one of {", ".join(STOPS)}, or a line.'
        )
    if not ops.getEleTags():
        raise InputError(
            f'structure.path: {path.name} builds no model. If a function builds it, add function = "its name".'
        )
    ops.remove("recorders")
    return watch.taken or f"at the end of {function + '()' if function else path.name}"


@contextlib.contextmanager
def files_read() -> Iterator[list[Path]]:
    """Gathers the analyst's files that are read within, so that a sweep can tell when they change."""
    found: list[Path] = []
    opened: list[str] | None = []

    def note(event: str, arguments: tuple[Any, ...]) -> None:
        if opened is not None and event == "open" and isinstance(arguments[0], str) and not arguments[2] & os.O_WRONLY:
            opened.append(os.path.abspath(arguments[0]))  # noqa: PTH100 - Path.resolve would raise events of its own

    sys.addaudithook(note)
    yield found
    names, opened = opened or [], None
    paths = {
        Path(source_from_cache(name) if re.search(r"__pycache__.[^.]+\.[^.]+\.pyc$", name) else name) for name in names
    }
    installed = {Path(sys.prefix), Path(sys.base_prefix)}
    found += sorted(path for path in paths if path.is_file() and not installed & set(path.parents))


def _forget_siblings(folder: Path, known: set[str]) -> None:
    """A sibling module that builds on import must run afresh, and see the watched commands."""
    for name, module in list(sys.modules.items()):
        file = Path(getattr(module, "__file__", None) or "/")
        is_kept = name in known or name.partition(".")[0] in ("__main__", "wind2fe")
        if not is_kept and folder in (file.parent, file.parent.parent):
            del sys.modules[name]


def _place(error: BaseException, path: Path) -> str:
    if isinstance(error, SyntaxError):
        return f"line {error.lineno}"
    own = [frame for frame in traceback.extract_tb(error.__traceback__) if path.parent in Path(frame.filename).parents]
    return f"line {own[-1].lineno} of {Path(own[-1].filename).name}" if own else "its start"


class _Watch:
    """Stands between the script and OpenSees, and stops it where asked.

    "auto" lets gravity be applied, and stops before the first step of anything else.
    """

    def __init__(self, ops: Any, path: Path, stop: str | int, up: int | None) -> None:
        self.ops, self.path, self.stop, self.up = ops, path, stop, up
        self.taken: str | None = None
        self.real = {
            name: value for name, value in vars(ops).items() if callable(value) and not isinstance(value, type)
        }
        self.pattern = 0
        self.loads: dict[int, Any] = {}
        self.pushing = ""

    def __enter__(self) -> None:
        for name, command in self.real.items():
            setattr(self.ops, name, self._watched(name, command))
        if isinstance(self.stop, int):
            sys.settrace(self._trace)

    def __exit__(self, *error: object) -> None:
        sys.settrace(None)
        vars(self.ops).update(self.real)

    def _trace(self, frame: Any, event: str, _: object) -> Any:
        if frame.f_code.co_filename != str(self.path):
            return None
        if event == "line" and frame.f_lineno == self.stop:
            self.taken = f"before line {self.stop} of {self.path.name}"
            raise _Stop
        return self._trace

    def _watched(self, name: str, command: Callable[..., Any]) -> Callable[..., Any]:
        def call(*arguments: Any) -> Any:
            if self.taken is None and (reason := self._reason(name, arguments)):
                caller = sys._getframe(1)
                self.taken = f"before {reason}, at line {caller.f_lineno} of {Path(caller.f_code.co_filename).name}"
            if self.taken:  # also after a bare `except` has swallowed the first stop
                raise _Stop
            # Recorders would overwrite the results of the analyst's own run.
            return 0 if name == "recorder" else command(*arguments)

        return call

    def _reason(self, name: str, arguments: tuple[Any, ...]) -> str:
        """Why to stop before this command, if at all."""
        built = name in ("wipe", "analyze", "eigen", "loadConst") and bool(self.real["getEleTags"]())
        if name == "wipe" and built and not isinstance(self.stop, int):
            return "wipe()"
        if self.stop == "analysis" and name in ("analyze", "eigen") and built:
            return "the first analysis"
        if self.stop == "loadConst" and name == "loadConst":
            return "loadConst()"
        return self._beyond_gravity(name, arguments) if self.stop == "auto" else ""

    def _beyond_gravity(self, name: str, arguments: tuple[Any, ...]) -> str:
        if name == "pattern":
            self.pattern = arguments[1]
            if arguments[0] != "Plain":
                self.loads[self.pattern] = np.array([np.inf, 0])
        elif name == "load":
            ndm = len(self.real["nodeCoord"](arguments[0]))
            force = np.abs(arguments[1 : ndm + 1])
            down = force[ndm - 1 if self.up is None else min(self.up, ndm - 1)]
            self.loads[self.pattern] = self.loads.get(self.pattern, 0) + np.array([force.sum() - down, down])
        elif name == "sp" and arguments[2]:
            self.loads[self.pattern] = np.array([np.inf, 0])
        elif name == "integrator":
            self.pushing = "" if arguments[0] == "LoadControl" else f"a {arguments[0]} analysis"
        elif name == "wipeAnalysis":
            self.pushing = ""
        elif name == "responseSpectrumAnalysis":
            return "a response-spectrum analysis"
        elif name == "analyze":
            present = set(self.real["getPatterns"]())
            lateral = [tag for tag, (side, down) in self.loads.items() if tag in present and side > 0.05 * down]
            reason = "a transient analysis" if len(arguments) > 1 else "a lateral load" if lateral else self.pushing
            if reason:
                for tag in lateral:
                    self.real["remove"]("loadPattern", tag)
            return reason
        return ""
