"""A stand-in for the analyst's folders, in which a script can write, read back and delete without changing them.

The stand-in starts as links to the real files. Before anything is written through a link, it becomes a copy. So every
reader, OpenSees included, finds just what it would have found in the real folder.
"""

import contextlib
import contextvars
import functools
import os
import re
import shutil
import sys
import tempfile
from collections.abc import Iterator
from importlib.util import source_from_cache
from pathlib import Path
from typing import Any

_FOLDER_EVENTS = {"os.mkdir": 1, "os.remove": 1, "os.rmdir": 1, "os.rename": 2, "shutil.rmtree": 1}
"""Python's audit events that change a folder, with the number of paths that each has."""
_FILE_EVENTS = ("os.truncate", "os.chmod", "os.utime")


class Mirror:
    def __init__(self, scratch: Path, script: Path) -> None:
        self.scratch = scratch
        self.anchor = Path(script.anchor)
        self.root = scratch / "mirror"
        self.read: set[Path] = set()
        self.diverted: set[Path] = set()
        """Files outside the mirror that OpenSees was kept from overwriting."""
        self.created: set[Path] = set()
        """Files outside it that OpenSees was allowed to make."""
        with contextlib.suppress(OSError):  # Windows allows links in developer mode only
            self.root.symlink_to(self.anchor, target_is_directory=True)
        self.script = self.inside(script)
        # Copies, so that a module which resolves its own path stays in the mirror.
        for file in {self.script, *self.script.parent.glob("*.py")}:
            with contextlib.suppress(OSError):
                self.before_writing(file)

    def inside(self, path: Path) -> Path:
        """The stand-in for a real path, with the folders that lead to it ready for writing."""
        path = path.absolute()
        if self.root.exists() and path.is_relative_to(self.anchor) and not path.is_relative_to(self.scratch):
            path = self.root / path.relative_to(self.anchor)
        self.unfold(path)
        return path

    def real(self, path: Path) -> Path:
        return self.anchor / path.relative_to(self.root) if path.is_relative_to(self.root) else path

    def real_text(self, text: str) -> str:
        """A message, with the paths that the analyst knows."""
        return text.replace(f"{self.root}{os.sep}", str(self.anchor))

    def unfold(self, path: Path) -> None:
        """Turn each link to a folder on the way to `path` into a folder of links."""
        parts = path.absolute().parts
        here = Path()
        for part, following in zip(parts, [*parts[1:], ".."], strict=True):
            here = here.parent if part == ".." else here / part
            if here.is_relative_to(self.root) and here.is_symlink() and here.is_dir():
                with _unheard():
                    _link_entries(here, following)

    def before_writing(self, path: Path, *, keep: bool = True) -> None:
        """`keep` says that what the file holds is still needed."""
        self.unfold(path)
        if self._holds(path) and path.is_symlink():
            target = path.resolve()
            with _unheard():
                path.unlink()
                if keep and target.is_file():
                    shutil.copy2(target, path)

    def before_appending(self, path: Path) -> None:
        """Adding to a log destroys nothing, so it reaches the real file."""
        self.unfold(path)
        real = self.real(_absolute(path))
        if self._holds(path) and not os.path.lexists(path) and real.parent.is_dir() and not real.exists():
            with contextlib.suppress(OSError):
                path.symlink_to(real)

    def _holds(self, path: Path) -> bool:
        return path.parent.resolve().is_relative_to(self.scratch)

    def output(self, name: str) -> str:
        """Where OpenSees may write the file that a script names."""
        path = Path(name)
        self.before_writing(path, keep=False)
        path = _absolute(path)
        if self._holds(path) or path in self.created:
            return name
        if not path.exists():
            self.created.add(path)
            return name
        self.diverted.add(path)
        return os.devnull

    def note_read(self, *names: str) -> None:
        self.read |= {_absolute(Path(name)) for name in names}

    def sources(self) -> tuple[Path, ...]:
        """The analyst's files that were read, so that a sweep can tell when they change."""
        installed = {Path(sys.prefix), Path(sys.base_prefix), self.scratch}
        paths = {self.real(_source_of(path)) for path in {self.script, *self.read} - self.created}
        return tuple(sorted(path for path in paths if not installed & set(path.parents) and path.is_file()))

    def hear(self, event: str, arguments: tuple[Any, ...]) -> None:
        """Prepare for what Python is about to do to a file."""
        count = _FOLDER_EVENTS.get(event, 1)
        paths = [Path(os.fsdecode(one)) for one in arguments[:count] if isinstance(one, str | bytes | os.PathLike)]
        for path in paths:
            if event == "open":
                flags = arguments[2]
                if flags & os.O_APPEND:
                    self.before_appending(path)
                elif flags & (os.O_WRONLY | os.O_RDWR):
                    self.before_writing(path, keep=not flags & os.O_TRUNC)
                if not flags & os.O_WRONLY:
                    self.note_read(str(path))
            elif event in _FILE_EVENTS:
                self.before_writing(path)
            elif event in _FOLDER_EVENTS:
                self.unfold(path)
            elif self._holds(path / "any"):  # a search of the folder, which would not follow links
                for name in _names_in(path):
                    self.unfold(path / name)


def _absolute(path: Path) -> Path:
    return Path(os.path.normpath(path.absolute()))


def _link_entries(link: Path, wanted: str) -> None:
    """`wanted` is linked even if the folder cannot be listed."""
    target = link.parent / link.readlink()
    names = _names_in(target)
    if wanted != ".." and os.path.lexists(target / wanted):
        names.add(wanted)
    link.unlink()
    link.mkdir()
    for name in names:
        is_folder = os.name == "nt" and (target / name).is_dir()  # only Windows asks
        (link / name).symlink_to(target / name, target_is_directory=is_folder)


def _names_in(folder: Path) -> set[str]:
    try:
        return {entry.name for entry in folder.iterdir()}
    except OSError:  # a folder may be passed through and yet not be listed
        return set()


def _source_of(path: Path) -> Path:
    is_cached = re.search(r"__pycache__.[^.]+\.[^.]+\.pyc$", str(path))
    return Path(source_from_cache(str(path))) if is_cached else path


_LISTENING: list[Mirror] = []
_IS_HEARD = contextvars.ContextVar("is_heard", default=True)


@contextlib.contextmanager
def _unheard() -> Iterator[None]:
    """For the mirror's own work on files."""
    before = _IS_HEARD.set(False)
    try:
        yield
    finally:
        _IS_HEARD.reset(before)


@functools.cache
def _listen() -> None:
    """Once only, since an audit hook cannot be removed."""
    events = {"open", "os.scandir", *_FILE_EVENTS, *_FOLDER_EVENTS}

    def hook(event: str, arguments: tuple[Any, ...]) -> None:
        if event in events and _LISTENING and _IS_HEARD.get():
            with _unheard():
                _LISTENING[-1].hear(event, arguments)

    sys.addaudithook(hook)


@contextlib.contextmanager
def mirrored(script: Path) -> Iterator[Mirror]:
    """Work in the stand-in for a script's folder."""
    start = Path.cwd()
    change_folder = os.chdir
    _listen()
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        mirror = Mirror(Path(scratch).resolve(), script)
        change_folder(mirror.script.parent)
        # Scripts often begin by going to their own folder, by its full name.
        os.chdir = lambda path: change_folder(path if isinstance(path, int) else mirror.inside(Path(os.fsdecode(path))))
        _LISTENING.append(mirror)
        try:
            yield mirror
        finally:
            _LISTENING.pop()
            os.chdir = change_folder
            change_folder(start)
            for path in mirror.created:
                path.unlink(missing_ok=True)
