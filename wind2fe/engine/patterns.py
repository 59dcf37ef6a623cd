"""Nodal loads as patterns in the live domain."""

import contextlib
import io
from collections.abc import Iterator

import numpy as np

from wind2fe.arrays import Array
from wind2fe.engine import opensees
from wind2fe.errors import InputError
from wind2fe.model import Model

FIRST_SPARE_TAG = 2_000_000_000


def add_series(kind: str, *arguments: object, start: int = FIRST_SPARE_TAG) -> int:
    """A time series under a spare tag. Tags in use cannot be listed, only tried."""
    ops = opensees.load()
    for tag in range(start, start + 10_000):
        with contextlib.suppress(ops.OpenSeesError), contextlib.redirect_stderr(io.StringIO()):
            ops.timeSeries(kind, tag, *arguments)
            return tag
    raise InputError(f"No time series could be made with a tag from {start} on.")


def spare_patterns() -> Iterator[int]:
    used = set(opensees.load().getPatterns())
    return (tag for tag in range(FIRST_SPARE_TAG, 2**31) if tag not in used)


def add_pattern(model: Model, loads: Array, pattern: int, series: int) -> None:
    ops = opensees.load()
    ops.pattern("Plain", pattern, series)
    for tag, components in model.load_rows(loads):
        ops.load(tag, *components)


def hand_over(model: Model, loads: Array, pattern: int, series: list[tuple[object, ...]]) -> list[int]:
    """Add one pattern for each load to the analyst's model, from tag `pattern` on; or none, if any cannot be added."""
    ops = opensees.load()
    tags = list(range(int(pattern), int(pattern) + len(loads)))
    if taken := sorted(set(tags) & set(ops.getPatterns())):
        raise InputError(f"pattern: tag {taken[0]} is in use. Choose another.")
    nodes = model.tags.tolist()
    same = set(nodes) <= set(ops.getNodeTags()) and np.allclose(
        np.array([ops.nodeCoord(tag) for tag in nodes]) * model.units.length, model.xyz[:, : model.ndm]
    )
    if not same:
        raise InputError("The live OpenSees model is not the one that these loads were made for. Build that one first.")
    start = FIRST_SPARE_TAG
    for tag, load, (kind, *arguments) in zip(tags, loads, series, strict=True):
        start = add_series(str(kind), *arguments, start=start + 1)
        add_pattern(model, load, tag, start)
    return tags
