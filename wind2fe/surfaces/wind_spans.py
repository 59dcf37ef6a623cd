"""Finds the beams that a model's surfaces load between their nodes, and divides those that are loaded unevenly."""

from collections.abc import Sequence

import numpy as np

from wind2fe.arrays import largest_by
from wind2fe.model import Model
from wind2fe.model.span_loads import DIGITS
from wind2fe.model.spans import Cuts, WindSpans
from wind2fe.surfaces.patches import Surface
from wind2fe.surfaces.shares import with_some_length

SEGMENTS = 8
"""Of the length of a beam that cladding bears on. A change of pressure within one costs under 0.5 % of the sag."""


def find_wind_spans(model: Model, surfaces: Sequence[Surface]) -> WindSpans:
    count = len(model.lines.tags)
    areas = np.zeros(count)
    lines, places = [np.zeros(0, dtype=int)], [np.zeros(0)]
    for surface in surfaces:
        patches = surface.cut(model, 4, ())
        strips = patches.on_beams.strips
        areas += np.bincount(strips.lines, np.abs(strips.shares) * patches.areas[strips.patches], count)
        if patches.is_member.all():
            continue
        strips = strips.where(np.argsort(strips.lines))
        beams = np.unique(strips.lines)
        limits = largest_by(strips.lines, with_some_length(strips.places) * [-1, 1], count)[beams] * [-1, 1]
        edges = np.c_[
            np.linspace(limits[:, 0], limits[:, 1], SEGMENTS + 1).T.round(DIGITS),
            np.zeros(len(beams)),
            np.ones(len(beams)),
        ]
        lines.append(np.repeat(beams, edges.shape[1]))
        places.append(edges.ravel())
    cuts = Cuts.through(np.concatenate(lines), np.concatenate(places), model.lengths)
    starts = np.flatnonzero(np.diff(cuts.lines) == 0)
    beams = np.flatnonzero(areas)
    segments = np.c_[cuts.places[starts], cuts.places[starts + 1]]
    return WindSpans(beams, areas[beams] / model.lengths[beams], cuts.lines[starts], segments)
