"""Tcl's words as the numbers and strings that OpenSeesPy wants."""

import re
from collections.abc import Iterable
from typing import Any

Arguments = list[Any]
_OCTAL = re.compile(r"[+-]?0[0-7]+")
_INTEGER = re.compile(r"[+-]?\d+")
_REAL = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")


class Unvouched(Exception):
    """A command, or a form of one, that OpenSeesPy might take otherwise than Tcl does. The text names it."""


class BadArguments(Exception):
    """A command that is wrong in Tcl too. The text says why."""


def value_of(word: str) -> int | float | str:
    bare = word.strip()
    if _OCTAL.fullmatch(bare):  # as Tcl 8 reads it: node 010 is node 8
        return int(bare, 8)
    if _INTEGER.fullmatch(bare):
        return int(bare)
    return float(bare) if _REAL.fullmatch(bare) else word


def flattened(arguments: Iterable[Any]) -> Arguments:
    """With each list spread out, such as {0 1 2} or "Lobatto 1 5"."""
    flat: Arguments = []
    for argument in arguments:
        is_text = isinstance(argument, str)
        flat += map(value_of, re.findall(r"[^\s{}]+", argument)) if is_text else [argument]
    return flat


def with_numbers_spread(arguments: Iterable[Any]) -> Arguments:
    """Only lists of numbers are spread out, since the name of a file may have spaces."""
    spread: Arguments = []
    for argument in arguments:
        parts = flattened([argument])
        spread += [argument] if any(isinstance(part, str) for part in parts) else parts
    return spread
