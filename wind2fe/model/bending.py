"""The shape of a member between its nodes."""

import numpy as np

from wind2fe.arrays import Array, Indices
from wind2fe.model.response import Response
from wind2fe.model.snapshot import EIGHTHS, Model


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


def deflected_shape(response: Response, lines: Indices) -> Array:
    """The translations (line, place, 3) at the `EIGHTHS` of some lines, with the bending of the wind on their spans."""
    model = response.model
    motions = response.displacements
    shape = cubic_shape(model, lines, motions, EIGHTHS)
    is_loaded = np.isin(lines, model.wind_spans.beams) & ~model.lines.unread[lines]
    loaded = lines[is_loaded]
    if not len(loaded):
        return shape
    moments = response.forces_at(model.eighth_cuts)[:, 4:].reshape(-1, len(EIGHTHS), 2)
    moments = moments[np.searchsorted(model.wind_spans.beams, loaded)]
    curvatures = moments / model.lines.stiffness[loaded, None, 1:]
    bows = np.einsum("pq,eqk->epk", _BOW_FROM_CURVATURE, curvatures) * model.clear_lengths[loaded, None, None] ** 2
    own = shape[is_loaded]
    chords = own[:, :1] * (1 - EIGHTHS[:, None]) + own[:, -1:] * EIGHTHS[:, None]
    for about, moves_along, sense in ((0, 2, -1), (1, 1, 1)):
        axis = model.lines.axes[loaded, moves_along][:, None]
        # Where the stiffness is not known, the cubic stays.
        correction = np.nan_to_num(sense * bows[..., about] - np.vecdot(own - chords, axis))
        own = own + correction[..., None] * axis
    shape[is_loaded] = own
    return shape


def _bow_from_curvature(count: int) -> Array:
    """Integrates a curvature twice along a unit length with fixed ends, by Numerov's rule: exact for a cubic."""
    inner = np.arange(1, count - 1)
    differences, weights = np.eye(count), np.zeros((count, count))
    for step, difference, weight in ((-1, 1, 1), (0, -2, 10), (1, 1, 1)):
        differences[inner, inner + step] = difference
        weights[inner, inner + step] = weight / 12 / (count - 1) ** 2
    return np.asarray(np.linalg.solve(differences, weights))


_BOW_FROM_CURVATURE = _bow_from_curvature(len(EIGHTHS))
