"""Reads the element loads of the live domain's patterns as they are written, which is not always as they act."""

from collections.abc import Collection

import numpy as np

from wind2fe.arrays import Array
from wind2fe.engine import opensees
from wind2fe.errors import InputError, listed
from wind2fe.model import Model
from wind2fe.model.span_loads import DIGITS, SpanLoads

LAYOUTS = {
    3: ("y", "x"),
    5: ("y", "z", "x"),
    4: ("y", "x", "at"),
    6: ("y", "z", "x", "at"),
    12: ("y", "y2", "x", "x2", "from", "to"),
    121: ("y", "z", "x", "from", "to", "y2", "z2", "x2"),
}
"""The data of uniform, point and partial beam loads, in 2D and 3D, by OpenSees' class tag."""
UNEVEN = (4, 6, 12, 121)
SELF_WEIGHT = (10,)


def loaded_elements(pattern: int, kinds: Collection[int]) -> list[int]:
    return sorted({element for element, kind in _loads_of(pattern) if kind in kinds})


def read_span_loads(model: Model, pattern: int, lengths: Array) -> SpanLoads:
    """With no factor. `lengths` are those over which each line takes a load."""
    written = _written(pattern)
    elements = [element for element, _ in written]
    if len(others := np.setdiff1d(elements, model.lines.tags)):
        raise InputError(
            f"structure.gravity: pattern {pattern} has beam loads on elements {listed(others, 4)}, which are no beams, "
            "so OpenSees drops them. Put them on the nodes."
        )
    lines = np.searchsorted(model.lines.tags, elements)
    places = np.zeros((len(lines), 2))
    forces = np.zeros((len(lines), 2, 3))
    for row, (line, (_, load)) in enumerate(zip(lines, written, strict=True)):
        start = min(max(load.get("at", load.get("from", 0.0)), 0.0), 1 - 10**-DIGITS)
        end = load.get("at", load.get("to", 1.0))
        places[row] = start, min(max(end, start + 10**-DIGITS), 1.0)
        first = [load.get(axis, 0.0) for axis in "xyz"]
        last = [load.get(f"{axis}2", value) for axis, value in zip("xyz", first, strict=True)]
        reach = 1.0 if "at" in load else (end - start) * lengths[line] / model.units.length
        forces[row] = np.multiply([first, last], reach / 2 * model.units.force)
    return SpanLoads(lines, places.round(DIGITS), forces)


def _loads_of(pattern: int) -> list[tuple[int, int]]:
    """Each one's element and class."""
    ops = opensees.load()
    return list(zip(ops.getEleLoadTags(pattern) or [], ops.getEleLoadClassTags(pattern) or [], strict=True))


def _written(pattern: int) -> list[tuple[int, dict[str, float]]]:
    """The data of all loads come in one row, so the length of one other kind's can be worked out, but not of two."""
    loads = _loads_of(pattern)
    others = [kind for _, kind in loads if kind not in LAYOUTS]
    if len(others) == len(loads):
        return []
    data = opensees.load().getEleLoadData(pattern)
    spare = len(data) - sum(len(LAYOUTS.get(kind, ())) for _, kind in loads)
    if len(set(others)) > 1:
        raise InputError(
            f"structure.gravity: pattern {pattern} mixes beam loads with several other kinds of element load, so they "
            "cannot be read. Give the beam loads a pattern of their own."
        )
    written = []
    start = 0
    for element, kind in loads:
        if names := LAYOUTS.get(kind):
            written.append((element, dict(zip(names, data[start : start + len(names)], strict=True))))
        start += len(names) if names else spare // len(others)
    return written
