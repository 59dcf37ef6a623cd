"""The base of every input table, and errors that name the key and the fix."""

import difflib
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar, Literal, Self, TypeVar, get_args, get_origin

from pydantic import BaseModel, ConfigDict, ValidationError, model_validator
from pydantic_core import ErrorDetails

from wind2fe.errors import InputError
from wind2fe.schema.fields import Dimension, Usual
from wind2fe.schema.text import plain

M = TypeVar("M")
_SYNONYMS = {"stories": "storeys", "story_height": "storey_height", "center": "centre"}


def key_of(name: object) -> str:
    """A key in any letter case, with spaces or hyphens for underscores."""
    key = re.sub(r"[- ]+", "_", plain(str(name)).lower())
    return _SYNONYMS.get(key, key)


def choose(value: object, options: Any) -> Any:
    """The option that a value spells, whatever its case, spaces and hyphens; else the value itself."""

    def squeezed(word: object) -> str:
        return re.sub(r"[-_ ]", "", plain(str(word)).lower()).replace("center", "centre")

    return next((option for option in options if squeezed(option) == squeezed(value)), value)


def nearest(word: str, known: Any) -> str:
    match = difflib.get_close_matches(word.lower(), list(known), n=1, cutoff=0.5)
    return f'Did you mean "{match[0]}"?' if match else f"Use one of: {', '.join(known)}."


def _inside(annotation: Any) -> Iterator[Any]:
    yield annotation
    if get_origin(annotation) is not Literal:
        for part in get_args(annotation):
            yield from _inside(part)


def table_class(cls: type[BaseModel], key: str) -> type[BaseModel] | None:
    """The class of the table, or of the tables, that a key holds."""
    parts = _inside(cls.model_fields[key].annotation)
    return next((part for part in parts if isinstance(part, type) and issubclass(part, BaseModel)), None)


def marker_of(cls: type[BaseModel], key: str, kind: type[M]) -> M | None:
    """The `Dimension` or the `Usual` range that a key is annotated with, if it has one."""
    field = cls.model_fields[key]
    return next((part for part in (*field.metadata, *_inside(field.annotation)) if isinstance(part, kind)), None)


def options_of(cls: type[BaseModel], key: str) -> list[Any]:
    literals = (part for part in _inside(cls.model_fields[key].annotation) if get_origin(part) is Literal)
    return [option for literal in literals for option in get_args(literal)]


if TYPE_CHECKING:
    from pydantic._internal._model_construction import ModelMetaclass as _Metaclass
else:
    _Metaclass = type(BaseModel)


class _PlainErrors(_Metaclass):
    """Rewords errors where a table is called as a class. A custom __init__ would also catch those of nested tables."""

    def __call__(cls: Any, *args: Any, **keys: Any) -> Any:
        if len(args) > len(cls.positional()):
            raise InputError(f'{cls.__name__}: give each value by name, as in speed="44 m/s".')
        return cls.read(dict(zip(cls.positional(), args, strict=False)) | keys)


class Spec(BaseModel, metaclass=_PlainErrors):
    """A table of a project file, and the Python class that takes the same keys."""

    model_config = ConfigDict(frozen=True, extra="forbid", use_attribute_docstrings=True, defer_build=True)
    labels: ClassVar[dict[str, str]] = {}
    """What the report calls those of its keys that do not explain themselves."""

    @classmethod
    def positional(cls) -> tuple[str, ...]:
        return ()

    def changed_keys(self) -> frozenset[str]:
        """The keys that the analyst has given a value other than the default."""
        fields = type(self).model_fields
        defaults = {key: fields[key].get_default(call_default_factory=True) for key in self.model_fields_set}
        return frozenset(key for key, default in defaults.items() if getattr(self, key) != default)

    def usual_range(self, key: str) -> Usual | None:
        """The values of a key that are met in practice. A table whose other keys move that range overrides this."""
        return marker_of(type(self), key, Usual)

    @classmethod
    def read(cls, table: object, where: str = "") -> Self:
        """Validate a table, and report all of its errors together."""
        try:
            return cls.model_validate(table)
        except ValidationError as errors:
            raise InputError("\n".join(_explain(cls, where, error) for error in errors.errors())) from None

    @model_validator(mode="before")
    @classmethod
    def _any_case(cls, table: object) -> object:
        if not isinstance(table, Mapping):
            return table
        keys = [key_of(key) for key in table]
        if twice := {key for key in keys if keys.count(key) > 1}:
            raise ValueError(f"{min(twice)}: is given twice. Remove one")
        return {
            key: choose(value, options_of(cls, key)) if key in cls.model_fields else value
            for key, value in zip(keys, table.values(), strict=True)
        }


S = TypeVar("S", bound=Spec)


def _explain(cls: type[BaseModel], where: str, error: ErrorDetails) -> str:
    names = [part for part in error["loc"] if isinstance(part, str)]
    path = where + "".join(f".{part}" if isinstance(part, str) else f"[{part + 1}]" for part in error["loc"])
    problem = error["msg"].removeprefix("Value error, ").replace("{key}", names[-1] if names else "")
    if error["type"] == "extra_forbidden":
        for name in names[:-1]:
            cls = table_class(cls, name) or cls
        problem = f"unknown key. {nearest(names[-1], cls.model_fields)}"
    elif error["type"] == "missing":
        problem = "is missing. Add it"
    elif error["type"] in ("model_type", "dict_type"):
        problem = "must be a table, such as { key = value }"
    elif error["type"] in ("tuple_type", "list_type"):
        problem = "must be a list, such as [first, second]"
    elif error["type"] != "value_error":
        problem = f"{problem.replace('Input should', 'must')}, not {error['input']!r}"
    # A check across keys starts its message with the key that it blames.
    line = f"{path}.{problem}" if re.match(r"[\w.]+: ", problem) else f"{path}: {problem}"
    return line.lstrip(".: ") + ("" if line.endswith((".", "?")) else ".")


def read_one_of(classes: Iterable[type[S]], key: str, table: object, where: str) -> S:
    """Validate a table by the class that its `key` names."""
    if not isinstance(table, Mapping):
        raise InputError(f"{where}: must be a table, such as [{where}].")
    kinds = {option: cls for cls in classes for option in options_of(cls, key)}
    given = next((choose(value, kinds) for name, value in table.items() if key_of(name) == key), None)
    if given is None:
        raise InputError(f"{where}.{key}: is missing. Use one of: {', '.join(kinds)}.")
    if not isinstance(given, str) or given not in kinds:
        raise InputError(f'{where}.{key}: "{given}" is not known. {nearest(str(given), kinds)}')
    return kinds[given].read(table, where)


@dataclass(frozen=True)
class Setting:
    """One input value as it was used, for the report."""

    key: str
    value: object
    unit: str
    is_default: bool
    label: str = ""
    is_idle: bool = False
    """Whether it had no effect on this structure."""
    usual: Usual | None = None


def settings(used: Spec, given: Spec | None, where: str, within: str = "") -> Iterator[Setting]:
    """Every value of `used`, marked as a default unless the analyst wrote it in `given`."""
    for key, field in type(used).model_fields.items():
        value = getattr(used, key)
        path = f"{where}.{key}"
        label = f"{within} {used.labels.get(key, key.replace('_', ' '))}".strip()
        written = getattr(given, key) if given is not None and key in given.model_fields_set else None
        if isinstance(value, Spec):
            yield from settings(value, written, path, label)
        elif isinstance(value, tuple) and value and isinstance(value[0], Spec):
            for index, item in enumerate(value):
                yield from settings(
                    item, written[index] if written else None, f"{path}[{index + 1}]", f"{label} {index + 1}:"
                )
        elif value is not None and value != () and key != "name":
            dimension = marker_of(type(used), key, Dimension)
            unit = (dimension.shown or dimension.si) if dimension else ""
            unit = str(field.json_schema_extra["unit"]) if isinstance(field.json_schema_extra, dict) else unit
            yield Setting(path, value, unit, written is None, label, usual=used.usual_range(key))
