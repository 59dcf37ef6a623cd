"""Runs a Python script or a notebook under a watch."""

import contextlib
import os
import runpy
import sys
import traceback
from collections.abc import Iterator
from pathlib import Path
from types import FrameType
from typing import Any

from wind2fe.engine import opensees
from wind2fe.engine.capture.failure import ScriptFailure, no_such_function
from wind2fe.engine.capture.mirror import Mirror
from wind2fe.engine.capture.notebook import Notebook
from wind2fe.engine.capture.watch import Watch
from wind2fe.errors import InputError


def run(watch: Watch, function: str | None) -> None:
    path = watch.mirror.script
    notebook = Notebook.read(path) if path.suffix.lower() == ".ipynb" else None

    def describe(file: str, line: int | None) -> str:
        cell = notebook.cell_of(line or 1) if notebook and file == str(path) else ""
        return f"line {line} of {Path(file).name}{cell}"

    def caller() -> str:
        stack = reversed(traceback.extract_stack())
        frame = next(frame for frame in stack if Path(frame.filename).parent != Path(__file__).parent)
        return describe(frame.filename, frame.lineno)

    def failure(error: BaseException, what: str) -> ScriptFailure:
        frames = traceback.extract_tb(error.__traceback__)
        own = [frame for frame in frames if path.parent in Path(frame.filename).parents]
        place = describe(own[-1].filename, own[-1].lineno) if own else "its start"
        if isinstance(error, SyntaxError):
            place = f"line {error.lineno}"
        lines = [frame.lineno for frame in own if frame.filename == str(path) and frame.lineno]
        return ScriptFailure(what.replace("PLACE", place, 1), lines)

    watch.place = caller
    name = "wind2fe_script" if function else "__main__"
    try:
        with _as_main_program(watch.mirror), watch.installed(), _stopping_at_line(watch):
            names = notebook.run(name) if notebook else runpy.run_path(str(path), run_name=name)
            if function:
                if not callable(names.get(function)):
                    raise no_such_function(path.name, function)
                names[function]()
    except SystemExit as leaving:
        if leaving.code not in (None, 0) and not watch.taken:
            raise failure(leaving, f"The script gave up at PLACE: exit({leaving.code!r}).") from None
    except InputError:
        raise
    except Exception as error:
        if not watch.taken:  # else it has swallowed the stop, and stumbled on
            raise failure(error, f"The script stopped at PLACE with {type(error).__name__}: {error}") from error


@contextlib.contextmanager
def _as_main_program(mirror: Mirror) -> Iterator[None]:
    folder = mirror.script.parent
    search = list(sys.path)
    arguments = sys.argv
    os.environ["MPLBACKEND"] = "Agg"
    if "matplotlib" in sys.modules:
        sys.modules["matplotlib"].use("Agg")
    sys.path.insert(0, str(folder))
    sys.argv = [str(mirror.script)]
    sys.dont_write_bytecode = True
    sys.modules.setdefault("opensees", opensees.load())
    _forget_siblings(mirror, set())
    known = set(sys.modules)
    try:
        yield
    finally:
        sys.path[:] = search
        sys.argv = arguments
        _forget_siblings(mirror, known)


def _forget_siblings(mirror: Mirror, known: set[str]) -> None:
    """A sibling module that builds on import must run afresh, and see the watched commands."""
    folder = mirror.real(mirror.script.parent)
    for name, module in list(sys.modules.items()):
        file = Path(getattr(module, "__file__", None) or "/")
        is_kept = name in known or name.partition(".")[0] in ("__main__", "wind2fe")
        if not is_kept and (folder in (file.parent, file.parent.parent) or file.is_relative_to(mirror.root)):
            del sys.modules[name]


@contextlib.contextmanager
def _stopping_at_line(watch: Watch) -> Iterator[None]:
    path = watch.mirror.script

    def trace(frame: FrameType, event: str, _: object) -> Any:
        if frame.f_code.co_filename != str(path):
            return None
        if event == "line" and frame.f_lineno == watch.stop:
            watch.halt(f"before line {watch.stop} of {path.name}")
        return trace

    before = sys.gettrace()
    if isinstance(watch.stop, int):
        sys.settrace(trace)
    try:
        yield
    finally:
        sys.settrace(before)
