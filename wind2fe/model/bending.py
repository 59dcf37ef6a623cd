"""The shape of a member between its nodes."""

import numpy as np

from wind2fe.arrays import Array, Indices
from wind2fe.model.snapshot import Model


def end_slopes(model: Model, lines: Indices, motions: Array) -> Array:
    """How far each end's tangent leaves the chord over one length of the line, in metres, as (line, end, 3).

    A released end does not turn with its node: it turns back by half of the other end's slope. A truss stays straight.
    """
    spans = model.spans[lines]
    at_ends = motions[model.lines.ends[lines]]
    chord = at_ends[:, 1, :3] - at_ends[:, 0, :3]
    along = spans * (np.vecdot(chord, spans) / np.vecdot(spans, spans))[:, None]
    slopes = np.cross(at_ends[..., 3:], spans[:, None]) - (chord - along)[:, None]
    for about, moves_along in ((0, 2), (1, 1)):
        is_free = model.lines.released[lines, :, about]
        if is_free.any():
            axis = model.lines.axes[lines, moves_along][:, None]
            in_plane = np.vecdot(slopes, axis)
            turned_back = -in_plane[:, ::-1] / 2 * ~is_free[:, ::-1]
            slopes = slopes + (is_free * (turned_back - in_plane))[..., None] * axis
    return np.asarray(slopes * model.lines.is_beam[lines, None, None])


def cubic_shape(model: Model, lines: Indices, motions: Array, places: Array) -> Array:
    """The translations (line, place, 3) of members that carry no load between their nodes.

    `places` are shares of the length: one row for all lines, or one for each.
    """
    share = np.atleast_2d(places)[..., None]
    first, second = motions[model.lines.ends[lines].T, :3][:, :, None]
    slopes = end_slopes(model, lines, motions)[:, :, None]
    bow = share * (1 - share) * ((1 - share) * slopes[:, 0] - share * slopes[:, 1])
    return np.asarray(first * (1 - share) + second * share + bow)


def cubic_curvature(model: Model, lines: Indices, motions: Array, places: Array) -> Array:
    """The size of that shape's curvature (line, place), in 1/m."""
    share = np.atleast_2d(places)[..., None]
    slopes = end_slopes(model, lines, motions)[:, :, None]
    curvature = (6 * share - 4) * slopes[:, 0] + (6 * share - 2) * slopes[:, 1]
    return np.asarray(np.linalg.norm(curvature, axis=2) / model.lengths[lines, None] ** 2)
