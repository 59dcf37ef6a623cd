"""Finds a building's floors and the direction of its walls among the nodes of a model."""

import numpy as np

from wind2fe.arrays import Array, Indices, cluster, unit
from wind2fe.errors import InputError, listed
from wind2fe.model import Frame, Model

FLAT = np.sin(np.radians(10))
"""The codes' flat roof slopes by less than ten degrees."""
SAME_LEVEL = 0.3


def _slopes(model: Model) -> tuple[Array, Array]:
    """The sine of the slope of each line, NaN where it has no length; and of each shell."""
    lengths = np.linalg.norm(model.spans, axis=1)
    corners = model.xyz[model.shells.corners]
    normals = unit(np.cross(corners[:, 2] - corners[:, 0], corners[:, 3] - corners[:, 1]))
    lines = np.abs(model.spans @ model.frame.up) / np.where(lengths > 1e-9, lengths, np.nan)
    return lines, np.linalg.norm(np.cross(normals, model.frame.up), axis=1)


def wall_axes(model: Model) -> Frame:
    """The site's frame, turned onto the direction in which most beams and shell edges run."""
    quads = model.shells.corners
    pairs = np.concatenate([model.lines.ends[model.lines.is_beam], quads[:, :2], quads[:, 1:3]])
    spans = np.diff(model.frame.local(model.xyz[pairs]), axis=1)[:, 0]
    spans = spans[np.abs(spans[:, 2]) < FLAT * np.linalg.norm(spans, axis=1)]
    angles = np.degrees(np.arctan2(spans[:, 1], spans[:, 0]))
    found, labels = cluster((angles + 44.9) % 90 - 44.9, 0.01) if len(angles) else (np.zeros(1), np.zeros(0, int))
    angle = round(float(found[np.argmax(np.bincount(labels, np.linalg.norm(spans, axis=1), minlength=1))]), 9)
    first = model.frame.direction(angle)
    return Frame(np.array([first, model.frame.across(first), model.frame.up]), model.frame.origin)


def find_floors(model: Model) -> list[Indices]:
    """Nodes by level, lowest first: those joined by beams, slabs or ties that are near horizontal, and the base."""
    heights, (line_slopes, shell_slopes) = model.heights, _slopes(model)
    slabs, ties = model.shells.corners[shell_slopes < FLAT], np.c_[model.ties.slaves, model.ties.masters]
    apart = np.linalg.norm(np.diff(model.xyz[ties], axis=1)[:, 0], axis=1)
    level_ties = ties[np.ptp(heights[ties], axis=1) < FLAT * apart]
    pairs = np.concatenate(
        [model.lines.ends[line_slopes < FLAT], slabs[:, :2], slabs[:, 1:3], slabs[:, 2:], level_ties]
    )
    groups = model.groups(pairs)
    own_level = (np.bincount(groups, heights) / np.bincount(groups))[groups]
    on_floor = np.isin(groups, groups[pairs]) | (heights < heights[model.framed].min() + 1e-6)
    if not (on_floor & model.framed & (heights > SAME_LEVEL)).any():  # a stick: each node stands for a floor
        on_floor = model.framed
    levels, labels = cluster(own_level[on_floor], SAME_LEVEL)
    floors = []
    for label, level in enumerate(levels):
        members = np.abs(heights - level) < 1e-6
        members[np.flatnonzero(on_floor)[labels == label]] = True
        floors.append(np.flatnonzero(members & model.framed))
    return [floor for floor in floors if len(floor)]


def refuse_sloped_roof(model: Model, roof: Indices) -> None:
    """Sloping members that rise above the top floor make a roof that the flat-roof coefficients do not cover."""
    eaves = model.heights[roof].max() + SAME_LEVEL
    for tags, joints, slopes in zip(
        (model.lines.tags, model.shells.tags), (model.lines.ends, model.shells.corners), _slopes(model), strict=True
    ):
        sloping = (slopes >= FLAT) & (slopes < np.sin(np.radians(80))) & (model.heights[joints].max(axis=1) > eaves)
        if sloping.any():
            raise InputError(
                f"type: elements {listed(tags[sloping])} make a sloped roof. Only flat roofs, under 10 degrees, "
                "are covered. Load this building by hand."
            )
