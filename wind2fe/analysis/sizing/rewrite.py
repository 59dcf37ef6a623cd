"""Writes a project file again with new sizes, in its own units and with its comments."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import tomlkit

from wind2fe.analysis.sizing.parts import Design, Part
from wind2fe.errors import InputError
from wind2fe.schema import key_of
from wind2fe.schema.text import NUMBER, plain
from wind2fe.schema.toml import valid_text
from wind2fe.schema.units import FOOT, INCH, System, to_si

FIGURES = 7


def require_free(out: Path) -> None:
    if out.exists():
        raise InputError(f"out: {out} exists already. Move it, or give another name.")
    if not out.parent.is_dir():
        raise InputError(f"out: there is no folder {out.parent}. Make it, or give another name.")


def stock_system(path: Path) -> System:
    """That of the pole's thickness."""
    pole = _inside(_inside(tomlkit.parse(valid_text(path)), "structure"), "pole")
    size = to_si(f"1 {_unit(_inside(pole, 'thickness'))}", "m", "m")
    return "US" if min(abs(size / INCH - 1), abs(size / FOOT - 1)) < 1e-6 else "SI"


def write_sizes(path: Path, out: Path, parts: list[Part], design: Design, system: System) -> None:
    document = tomlkit.parse(valid_text(path))
    structure = _inside(document, "structure")
    for part, size in zip(parts, design, strict=True):
        table = structure
        for step in part.table:
            if isinstance(step, str) and _name(table, step) not in table:
                table[step] = tomlkit.inline_table()
            table = table[step] if isinstance(step, int) else _inside(table, step)
        for key, metres in part.keys(size).items():
            name = _name(table, key)
            unit = _unit(table[name]) if name in table else "in" if system == "US" else "mm"
            table[name] = f"{metres / to_si(f'1 {unit}', 'm', 'm'):.{FIGURES}g} {unit}"
    try:
        with out.open("x", encoding="utf-8") as file:
            file.write(tomlkit.dumps(document))
    except OSError as error:
        raise InputError(f"out: cannot write {out} ({error.strerror}). Give another name.") from None


def _name(table: Any, key: str) -> str:
    """As the file spells it."""
    names: Iterator[str] = (name for name in table if key_of(name) == key)
    return next(names, key)


def _inside(table: Any, key: str) -> Any:
    return table[_name(table, key)]


def _unit(text: object) -> str:
    """Feet and inches together count as inches."""
    found = re.fullmatch(rf"{NUMBER} ?(\D+)", plain(str(text)))
    return found[1] if found and found[1] not in ('"', "''") else "in"
