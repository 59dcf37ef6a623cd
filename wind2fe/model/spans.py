"""Loads between the nodes of a member, and the forces that they cause along it."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
from scipy import sparse

from wind2fe.arrays import Array, Indices
from wind2fe.model.parts import Lines
from wind2fe.model.span_loads import DIGITS, SpanLoads, triangle_statics

NO_SAG = 1e-9
"""Of the moment at a cut. A smaller sag between two cuts is round-off."""


@dataclass(frozen=True, eq=False)
class Gravity:
    """A load as nodal forces, and the fixed-end forces (line, end, 6) of the part that lies on spans."""

    nodal: Array
    fixed_end: Array
    uneven: SpanLoads | None = None
    """Those of its span loads that are not uniform."""

    @classmethod
    def on_spans(cls, lines: Lines, spans: Array, node_count: int, loads: Array, peakedness: Array) -> "Gravity":
        """`loads` are forces per length, in the model's axes, and symmetric on each span.

        `peakedness` is each line's fixed-end moment over that of a uniform load of the same total.
        """
        lengths = np.linalg.norm(spans, axis=1, keepdims=True)
        forces = loads * lengths / 2
        moments = np.cross(spans, forces) * peakedness[:, None] / 6
        on_nodes = np.stack([np.c_[forces, moments], np.c_[forces, -moments]], axis=1)
        nodal = np.zeros((node_count, 6))
        np.add.at(nodal, lines.ends, on_nodes)
        local = np.einsum("eij,ekj->eki", lines.axes, on_nodes.reshape(-1, 4, 3)).reshape(-1, 2, 6)
        return cls(nodal, local * np.array([1, -1])[:, None])


@dataclass(frozen=True, eq=False)
class CutForces:
    """Member forces that act together at some places along the lines, in order of line and place."""

    lines: Indices
    places: Array
    """As shares of the length."""
    forces: Array
    """(row, 6): N, Vy, Vz, T, My and Mz."""


@dataclass(frozen=True, eq=False)
class Cuts:
    """The places along the lines at which forces are found, in order of line and place."""

    lines: Indices
    places: Array
    """As shares of the length."""
    lengths: Array
    """Of each one's line, between its joint offsets."""

    @classmethod
    def through(cls, lines: Indices, places: Array, lengths: Array) -> "Cuts":
        """At each distinct pair of a line and a place. `lengths` are those of all the model's lines."""
        table = np.unique(np.c_[lines, np.round(places, DIGITS)], axis=0)
        distinct = table[:, 0].astype(int)
        return cls(distinct, table[:, 1], lengths[distinct])

    def forces(self, at_ends: Array) -> Array:
        """(..., cut, 6) from (..., line, end, 6). A change of shear along a line is taken as a uniform load."""
        return _under_uniform_load(
            at_ends[..., self.lines, 0, :], at_ends[..., self.lines, 1, :], self.places, self.lengths
        )

    def beyond_uniform(self, loads: SpanLoads) -> Array:
        """(cut, 6): what uneven loads add to that."""
        return np.asarray(self.influence(loads.lines, loads.places) @ loads.forces.ravel()).reshape(-1, 6)

    def influence(self, lines: Indices, places: Array) -> sparse.csr_array:
        """The matrix that gives `beyond_uniform` from the forces of `SpanLoads`, by the statics of a simple span."""
        count = max(self.lines.max(initial=0), lines.max(initial=0)) + 1
        on_line = sparse.eye_array(count, format="csr")
        cuts, loads = (on_line[self.lines] @ on_line[lines].T).nonzero()
        place = self.places[cuts]
        _, about_end = triangle_statics(places[loads], 1.0)
        passed, about_cut = triangle_statics(places[loads], place)
        shear = place - passed
        sag = (place * about_end - about_cut - place * (1 - place) / 2) * self.lengths[cuts]
        # Each entry is a member force, the axis of the load that causes it, and its value for both triangles.
        entries = [(0, 0, shear), (1, 1, shear), (2, 2, shear), (4, 2, sag), (5, 1, -sag)]
        rows = [np.tile(6 * cuts + force, 2) for force, _, _ in entries]
        columns = [np.r_[6 * loads + axis, 6 * loads + 3 + axis] for _, axis, _ in entries]
        values = np.concatenate([value.ravel() for _, _, value in entries])
        shape = 6 * len(self.lines), 6 * len(lines)
        return sparse.csr_array((values, (np.concatenate(rows), np.concatenate(columns))), shape=shape)

    def with_peaks(self, forces: Array, weights: Callable[[Indices, Array], Array]) -> CutForces:
        """The forces (cut, 6), and those at each place between two cuts where the bending peaks.

        `weights` takes lines and their moments (row, 2), and gives the weights with which those add up to a stress.
        """
        before = np.flatnonzero(np.diff(self.lines) == 0)
        first, second = forces[before], forces[before + 1]
        reach = np.diff(self.places)[before]
        lengths = reach * self.lengths[before]
        sag = (second - first)[:, [2, 1]] * [-1, 1] * lengths[:, None] / 2
        is_loaded = np.abs(sag).max(axis=1, initial=0) > NO_SAG * np.abs(first[:, 4:]).max(axis=1, initial=0)
        before, first, second, reach, lengths, sag = (
            part[is_loaded] for part in (before, first, second, reach, lengths, sag)
        )
        change = (second - first)[:, 4:]
        share = np.full(len(before), 0.5)
        for _ in range(3):  # the direction of bending turns a little as the place moves
            moments = first[:, 4:] + share[:, None] * (change + (1 - share[:, None]) * sag)
            weight = weights(self.lines[before], moments)
            bulge = np.vecdot(weight, sag)
            share = np.clip(0.5 + np.vecdot(weight, change) / np.where(bulge > 0, 2 * bulge, np.nan), 0, 1)
            share = np.nan_to_num(share, nan=0.0)
        is_peak = (share > 0) & (share < 1)
        at_peaks = _under_uniform_load(first, second, share, lengths)[is_peak]
        rows = before[is_peak] + 1
        return CutForces(
            np.insert(self.lines, rows, self.lines[rows]),
            np.insert(self.places, rows, (self.places[before] + share * reach)[is_peak]),
            np.insert(forces, rows, at_peaks, axis=0),
        )


def _under_uniform_load(first: Array, second: Array, places: Array, lengths: Array) -> Array:
    """The forces at places along lengths of beam, from those at both of their ends."""
    change = second - first
    forces = first + places[:, None] * change
    sag = lengths * places * (1 - places) / 2
    forces[..., 4] -= sag * change[..., 2]
    forces[..., 5] += sag * change[..., 1]
    return forces


@dataclass(frozen=True, eq=False)
class WindSpans:
    """The beams that the wind loads between their nodes.

    The drag of a bare member is all but uniform, so its end forces tell all about it. Cladding and fittings load a
    beam unevenly. Such a beam is divided into segments, and every response keeps the load on each segment.
    """

    beams: Indices = field(default_factory=lambda: np.zeros(0, dtype=int))
    widths: Array = field(default_factory=lambda: np.zeros(0))
    """By beam: the width of all that it takes wind from, in metres."""
    lines: Indices = field(default_factory=lambda: np.zeros(0, dtype=int))
    """By segment, in rising order."""
    places: Array = field(default_factory=lambda: np.zeros((0, 2)))
    """(segment, start or end): as shares of the length."""
    _influences: dict[Cuts, sparse.csr_array] = field(default_factory=dict, init=False, repr=False)

    def influence_at(self, cuts: Cuts) -> sparse.csr_array:
        if cuts not in self._influences:
            self._influences[cuts] = cuts.influence(self.lines, self.places)
        return self._influences[cuts]

    def among(self, lines: Indices) -> "WindSpans":
        """Of a model that has only some of the lines, which are in rising order."""
        is_kept, is_kept_segment = np.isin(self.beams, lines), np.isin(self.lines, lines)
        return WindSpans(
            np.searchsorted(lines, self.beams[is_kept]),
            self.widths[is_kept],
            np.searchsorted(lines, self.lines[is_kept_segment]),
            self.places[is_kept_segment],
        )
