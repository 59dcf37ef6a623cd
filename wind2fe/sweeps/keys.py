"""Key paths: which of a sweep's names vary the project, and which are mere labels."""

import copy
import difflib
import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations
from typing import Any

from pydantic import BaseModel

from wind2fe.analysis.project import Project
from wind2fe.checks.fatigue_options import FatigueOptions
from wind2fe.checks.options import CheckOptions
from wind2fe.errors import InputError, listed
from wind2fe.schema import key_of
from wind2fe.schema.spec import table_class
from wind2fe.schema.text import plain
from wind2fe.worksheet.findings import Finding

Row = dict[str, Any]
"""Values by key path, such as "structure.plan[1]". Any other name is a label, and is only copied to the table."""
TABLES = ("structure", "wind", "surface", "modes", "checks", "fatigue")


def is_key(name: str) -> bool:
    return "." in name and name.partition(".")[0].lower() in TABLES


def split_unit(heading: str) -> tuple[str, str]:
    """A heading's name, and the unit in its round or square brackets. A number in square ones counts in a list."""
    found = re.fullmatch(r"(.*?) ?(?:\((.*)\)|\[([^][]*[^][\d ][^][]*)\])", plain(heading))
    return (found[1], found[2] or found[3] or "") if found else (heading, "")


def _steps(path: str) -> list[str | int]:
    return [int(index) if index else name for name, index in re.findall(r"([^.\[\]]+)|\[(\d+)\]", path)]


def _words(path: str) -> list[str]:
    return [key_of(step.strip()) for step in _steps(path) if isinstance(step, str)]


class Keys:
    """Every key that a project could be given, whether or not its file has it."""

    def __init__(self, project: Project) -> None:
        tables: dict[tuple[str, ...], Any] = {("structure",): project.structure, ("modes",): project.modes}
        tables[("checks",)] = CheckOptions()
        tables[("fatigue",)] = FatigueOptions()
        tables |= {("wind", wind.name): wind for wind in project.winds}
        tables |= {("surface", surface.name): surface for surface in project.surfaces}
        self.paths = [path for start, table in tables.items() for path in _paths(type(table), start)]

    def full(self, name: str) -> str:
        """A shortened path such as "pole.diameter" in full; any other name as it is."""
        words = _words(name)
        if is_key(name) or len(words) < 2:
            return name
        fits = [path[: -len(words)] for path in self.paths if list(map(key_of, path[-len(words) :])) == words]
        starts = [".".join([*start, name]) for start in fits]
        if len(starts) > 1:
            raise InputError(f'sweep: "{name}" could be {listed(starts, between=" or ")}. Write the whole path.')
        return starts[0] if starts else name

    def resembling(self, label: str) -> list[str]:
        """The keys that a label such as "speed" or "Pole diameter" reads like."""
        letters = "".join(_words(split_unit(label)[0])).replace("_", "")
        return [
            ".".join(path)
            for path in self.paths
            if any(
                key_of("".join([*some, path[-1]])).replace("_", "") == letters
                for count in range(len(path))
                for some in combinations(path[:-1], count)
            )
        ]

    def refuse_false_labels(self, names: Sequence[str]) -> None:
        """A label that reads like a key would vary nothing, and each row would show a value that was not used."""
        varied = [name for name in names if is_key(name)]
        tables = {key_of(step) for path in self.paths for step in path[:-1]} | set(TABLES)
        for label in (name for name in names if not is_key(name)):
            meant = self.resembling(label)
            if any(_is_within(key, one) or _is_within(one, key) for key in varied for one in meant):
                continue  # it names a key that another column sets
            problem = f'sweep: "{label}" would be a mere label, and vary nothing.'
            if meant:
                raise InputError(f"{problem} Write {listed(meant, 3, ' or ')}, or give the label another name.")
            words = _words(split_unit(label)[0])
            if len(words) > 1 and (start := difflib.get_close_matches(words[0], sorted(tables), 1, 0.7)):
                near = difflib.get_close_matches(".".join(words), map(".".join, self.paths), 1, 0.4)
                raise InputError(f'{problem} Did you mean "{(near or start)[0]}"?')

    def warnings_on_labels(self, names: Sequence[str]) -> list[Finding]:
        """A heading such as "Sign width (m)" may be meant to vary a key."""
        known = {key_of(step) for path in self.paths for step in path[-2:]}
        known -= {word for name in names if is_key(name) for word in _words(name)}
        return [
            Finding.warning(
                f'The column "{label}" is only a label: no result depends on it.',
                "To vary a key, head it by its path.",
                code="label-only",
                subject=label,
            )
            for label in names
            if not is_key(label) and split_unit(label)[1] and known & set(re.findall(r"[^\W_]+", label.lower()))
        ]


def _paths(table: type[BaseModel], start: tuple[str, ...]) -> Iterator[tuple[str, ...]]:
    for key in table.model_fields:
        if inner := table_class(table, key):
            yield from _paths(inner, (*start, key))
        elif key not in ("name", "type"):  # common as labels, and of no use to vary
            yield (*start, key)


def _is_within(key: str, other: str) -> bool:
    """Whether setting `other` also sets `key`."""
    own, others = ([key_of(step) for step in _steps(path)] for path in (key, other))
    return len(others) <= len(own) and all("*" in pair or pair[0] == pair[1] for pair in zip(own, others, strict=False))


def refuse_repeats(names: Sequence[str]) -> None:
    """The later one would win, and the table would show a value that was not used."""
    for first, second in combinations(names, 2):
        if key_of(first) == key_of(second) or (is_key(first) and is_key(second) and _is_within(first, second)):
            also = "" if first == second else f', also as "{second}"'
            raise InputError(f'sweep: "{first}" is given twice{also}. Remove one, from the rows or from the grid.')


def varied(project: Mapping[str, Any], row: Row) -> dict[str, Any]:
    """A project's table with a row's values in it. `wind.*.speed` sets every wind."""
    table = copy.deepcopy({key: value for key, value in project.items() if key_of(key) != "sweep"})
    for path, value in row.items():
        if is_key(path):
            _put(table, _steps(path), copy.deepcopy(value), path)
    return table


def _put(node: Any, parts: list[str | int], value: Any, path: str) -> None:
    part, *rest = parts
    if isinstance(part, int) and isinstance(node, list) and 1 <= part <= len(node):
        places: list[Any] = [part - 1]
    elif isinstance(part, str) and isinstance(node, dict):
        places = [key for key in node if part == "*" or key_of(key) == key_of(part)] or [part]
    else:
        raise InputError(f"{path}: the project has no such place. Lists count from 1, and must be in the project file.")
    for place in places:
        if rest:
            _put(node.setdefault(place, {}) if isinstance(node, dict) else node[place], rest, value, path)
        else:
            node[place] = value
