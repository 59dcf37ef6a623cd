"""The two ways in which wind2fe refuses, and the wording of its messages."""

import re
import shlex
import subprocess
import sys
from collections.abc import Collection, Iterable


class Wind2feError(Exception):
    """A refusal, worded for the analyst."""


class InputError(Wind2feError, ValueError):
    """The input is wrong or outside a method's scope. Exit status 2."""


class AnalysisError(Wind2feError):
    """The model could not be analysed. Exit status 1."""


class Buckles(AnalysisError):
    """The model cannot carry its gravity load."""


class KeptFiles(UserWarning):
    """Files that new output would have replaced have been moved aside."""


def printable(text: object) -> str:
    """Without the control characters with which a user's text could take over a terminal."""
    return re.sub(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]", "\ufffd", str(text))


def quoted(path: object) -> str:
    """As a shell needs it, for a command that a message offers."""
    return subprocess.list2cmdline([str(path)]) if sys.platform == "win32" else shlex.quote(str(path))


def require_one_of(key: str, value: object, known: Collection[object]) -> None:
    """For the arguments of a code's formulas, which no project file has checked."""
    if value not in known:
        raise InputError(f"{key}: {value!r} is not known. Use one of: {', '.join(map(repr, known))}.")


def listed(items: Iterable[object], most: int = 8, between: str = ", ") -> str:
    """The first few of many tags or names, for a message."""
    words = [str(item) for item in items]
    return between.join(words[:most]) + (f" and {len(words) - most} more" if len(words) > most else "")


def in_ranges(tags: Iterable[int], most: int = 6) -> str:
    """Tags as a project file takes them, such as "1-8, 12"."""
    runs: list[list[int]] = []
    for tag in sorted(set(map(int, tags))):
        if runs and tag == runs[-1][-1] + 1:
            runs[-1].append(tag)
        else:
            runs.append([tag])
    words = ", ".join(str(run[0]) if len(run) == 1 else f"{run[0]}-{run[-1]}" for run in runs[:most])
    return words + (f" and {sum(map(len, runs[most:]))} more" if runs[most:] else "")


def joined(words: Iterable[str]) -> str:
    """As in a sentence: "a, b and c"."""
    *others, last = words
    return f"{', '.join(others)} and {last}" if others else last
