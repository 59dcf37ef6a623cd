"""Replaces earlier output as a whole or not at all, and never touches a file that wind2fe did not write."""

import contextlib
import json
import re
import shutil
import tempfile
from collections.abc import Iterable, Iterator
from pathlib import Path

from wind2fe.errors import InputError, listed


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
def staged(target: Path, manifest: str = ".wind2fe-files.json") -> Iterator[Path]:
    """Yields an empty folder to write in. Its files move into `target` if the block ends well."""
    try:
        target.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".wind2fe-", dir=target) as scratch:
            fresh = Path(scratch, "new")
            fresh.mkdir()
            yield fresh
            _swap(fresh, target, Path(scratch, "old"), manifest)
    except OSError as error:
        raise InputError(
            f"out: cannot write to {error.filename or target} ({error.strerror}). Choose another folder."
        ) from None


def _swap(fresh: Path, target: Path, backup: Path, manifest: str) -> None:
    new = sorted(path.relative_to(fresh).as_posix() for path in fresh.rglob("*") if path.is_file())
    old = _owned(target, manifest)
    if foreign := [
        name for name in new if name not in old and ((target / name).exists() or (target / name).is_symlink())
    ]:
        raise InputError(
            f"out: {target} holds files that wind2fe did not write: {listed(foreign)}. "
            "Move them, or choose another folder."
        )
    (fresh / manifest).write_text(json.dumps(new, indent=0), encoding="utf-8")
    moves = [(target / name, backup / name) for name in [*old, manifest] if (target / name).is_file()]
    moves += [(fresh / name, target / name) for name in [manifest, *new]]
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
    for folder in sorted({parent for name in old for parent in Path(name).parents[:-1]}, reverse=True):
        with contextlib.suppress(OSError):  # it still holds something
            (target / folder).rmdir()


def _owned(target: Path, manifest: str) -> set[str]:
    try:
        names = json.loads((target / manifest).read_text(encoding="utf-8"))
        return {name for name in names if target.resolve() in (target / name).resolve().parents}
    except (OSError, ValueError, TypeError):
        return set()
