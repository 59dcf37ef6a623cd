"""What makes two rows of a sweep the same. It follows from the classes of a project, so no key can be forgotten."""

import dataclasses
import hashlib
from collections.abc import Iterable
from importlib.metadata import version
from pathlib import Path

from pydantic import BaseModel

from wind2fe.analysis.project import Project
from wind2fe.structures.base import Built
from wind2fe.version import __version__


def digests(paths: Iterable[Path]) -> dict[str, str]:
    """Of the contents of files, by path."""
    return {str(path): hashlib.sha256(path.read_bytes()).hexdigest() if path.is_file() else "" for path in paths}


def program_identity() -> str:
    """Our version and source, and the version of OpenSeesPy."""
    sources = sorted(Path(__file__).parents[1].rglob("*.py"))
    return repr((__version__, list(digests(sources).values()), version("openseespy")))


def identity_of_script(built: Built | None) -> str:
    """The contents of the files that a script read, and its commands to OpenSees. Empty for any other structure."""
    return repr((digests(built.sources), built.commands)) if built and built.commands else ""


def identity_of(project: Project) -> str:
    """Every value of a project, and which of its keys were stated: a stated default can act unlike a silent one."""
    return repr(_in_full(project))


def identity_of_structure(project: Project) -> str:
    """The same, without what is applied afresh to a prepared model. Rows that agree in this share their modes."""
    return identity_of(dataclasses.replace(project, winds=(), checks=None, fatigue=None))


def _in_full(value: object) -> object:
    if isinstance(value, BaseModel):
        return type(value).__name__, sorted(value.model_fields_set), [(key, _in_full(item)) for key, item in value]
    if dataclasses.is_dataclass(value):
        return [(field.name, _in_full(getattr(value, field.name))) for field in dataclasses.fields(value)]
    if isinstance(value, tuple | list):
        return [_in_full(item) for item in value]
    return value
