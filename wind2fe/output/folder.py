"""Replaces earlier output as a whole or not at all, and loses nothing but what the same project wrote before."""

import contextlib
import itertools
import json
import os
import re
import shutil
import tempfile
import warnings
import zlib
from collections.abc import Iterable, Iterator
from dataclasses import asdict, dataclass, field
from pathlib import Path

from wind2fe.errors import InputError, KeptFiles, listed


@dataclass(frozen=True)
class Manifest:
    """What a command wrote in a folder."""

    owner: str = ""
    """The project file, as seen from the folder; or the title of a result from Python. Format 1 did not record it."""
    has_winds: bool = False
    files: dict[str, int] = field(default_factory=dict)
    """Each with its checksum."""


def file_names(names: Iterable[str], prefix: str = "") -> list[str]:
    """Safe, distinct file names for users' names, also where letter case is ignored."""
    found: list[str] = []
    for name in names:
        stem = prefix + (re.sub(r"[^\w+-]+", "_", name).strip("_")[:48] or "unnamed")
        while stem.casefold() in map(str.casefold, found):
            stem += "_"
        found.append(stem)
    return found


@contextlib.contextmanager
def staged(target: Path, manifest: str, owner: Path | str, *, has_winds: bool = False) -> Iterator[Path]:
    """Yields an empty folder to write in. Its files move into `target` if the block ends well."""
    made = [folder for folder in (target, *target.parents) if not os.path.lexists(folder)]
    try:
        target.mkdir(parents=True, exist_ok=True)
        with _alone_in(target), tempfile.TemporaryDirectory(prefix=".wind2fe-", dir=target) as scratch:
            fresh = Path(scratch, "new")
            fresh.mkdir()
            yield fresh
            paths = sorted(path for path in fresh.rglob("*") if path.is_file())
            files = {path.relative_to(fresh).as_posix(): _checksum(path) for path in paths}
            _swap(fresh, target, manifest, Manifest(_seen_from(target, owner), has_winds, files))
    except OSError as error:
        raise InputError(
            f"out: cannot write to {error.filename or target} ({error.strerror}). Choose another folder."
        ) from None
    finally:
        for folder in made:
            with contextlib.suppress(OSError):  # it holds the output
                folder.rmdir()


@contextlib.contextmanager
def _alone_in(target: Path) -> Iterator[None]:
    """Waits for any other writer. A staging folder that is still there then belongs to a run that was killed."""
    with contextlib.ExitStack() as stack:
        with contextlib.suppress(ImportError, OSError):  # Windows, and some network drives, have no such lock
            import fcntl

            descriptor = os.open(target, os.O_RDONLY)
            stack.callback(os.close, descriptor)
            fcntl.flock(descriptor, fcntl.LOCK_EX)
            stack.callback(fcntl.flock, descriptor, fcntl.LOCK_UN)
            for stale in target.glob(".wind2fe-????????"):
                shutil.rmtree(stale, ignore_errors=True)
        yield


def _seen_from(target: Path, owner: Path | str) -> str:
    """A relative path stays true when a job's whole folder is moved."""
    if isinstance(owner, str):
        return f'"{owner}"'
    try:
        return Path(os.path.relpath(owner.resolve(), target.resolve())).as_posix()
    except ValueError:  # on another drive
        return owner.resolve().as_posix()


def _checksum(path: Path) -> int:
    return zlib.crc32(path.read_bytes())


def _swap(fresh: Path, target: Path, manifest: str, new: Manifest) -> None:
    old = _read_manifest(target / manifest)
    if foreign := [name for name in new.files if name not in old.files and os.path.lexists(target / name)]:
        raise InputError(
            f"out: {target} holds files that wind2fe did not write: {listed(foreign)}. "
            "Move them, or choose another folder."
        )
    (fresh / manifest).write_text(json.dumps(asdict(new), indent=0), encoding="utf-8")
    kept, reason = _worth_keeping(target, old, new)
    aside = next(path for n in itertools.count(1) if not os.path.lexists(path := target / "kept" / str(n)))
    earlier = [name for name in [*old.files, manifest] if (target / name).is_file()]
    moves = [(target / name, (aside if name in kept else fresh.with_name("old")) / name) for name in earlier]
    _move_all(moves + [(fresh / name, target / name) for name in [manifest, *new.files]])
    for folder in sorted({parent for name in old.files for parent in Path(name).parents[:-1]}, reverse=True):
        with contextlib.suppress(OSError):  # it still holds something
            (target / folder).rmdir()
    if kept:
        warnings.warn(f"Kept {reason} in {aside}.", KeptFiles, stacklevel=6)


def _worth_keeping(target: Path, old: Manifest, new: Manifest) -> tuple[set[str], str]:
    """The earlier files that the new ones do not simply bring up to date, and what they are."""
    if not old.owner:
        return set(old.files), "the results of an earlier release"
    if old.owner != new.owner:
        return set(old.files), f"the results of another project, {old.owner},"
    if old.has_winds and not new.has_winds:
        return set(old.files), "the earlier wind results"
    edited = [name for name, checksum in old.files.items() if _checksum(target / name) != checksum]
    return set(edited), f"your edited {listed(edited)}"


def _move_all(moves: list[tuple[Path, Path]]) -> None:
    done = []
    try:
        for source, destination in moves:
            destination.parent.mkdir(parents=True, exist_ok=True)
            shutil.move(source, destination)
            done.append((source, destination))
    except BaseException:
        for source, destination in reversed(done):
            shutil.move(destination, source)
        raise


def _read_manifest(path: Path) -> Manifest:
    """With those of its files that are still there, inside its own folder."""
    folder = path.parent.resolve()
    try:
        stored = json.loads(path.read_text(encoding="utf-8"))
        found = Manifest(files=dict.fromkeys(stored, 0)) if isinstance(stored, list) else Manifest(**stored)
        files = {
            name: checksum
            for name, checksum in found.files.items()
            if folder in (folder / name).resolve().parents and (folder / name).is_file()
        }
        return Manifest(found.owner, found.has_winds, files)
    except (OSError, ValueError, TypeError, AttributeError):
        return Manifest()
