"""The two ways in which wind2fe refuses."""

from collections.abc import Iterable


class Wind2feError(Exception):
    """A refusal, worded for the analyst."""


class InputError(Wind2feError, ValueError):
    """The input is wrong or outside a method's scope. Exit status 2."""


class AnalysisError(Wind2feError):
    """The model could not be analysed. Exit status 1."""


def listed(items: Iterable[object], most: int = 8, between: str = ", ") -> str:
    """The first few of many tags or names, for a message."""
    words = [str(item) for item in items]
    return between.join(words[:most]) + (f" and {len(words) - most} more" if len(words) > most else "")
