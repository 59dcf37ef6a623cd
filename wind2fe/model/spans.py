"""Loads between the nodes of a member, and the forces that they cause along it."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from wind2fe.arrays import Array, Indices
from wind2fe.model.parts import Lines
from wind2fe.model.span_loads import SpanLoads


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
class Rails:
    """The members on which a sign's face bears. What pushes their joints out of the face lies along their spans."""

    lines: Indices
    ends: Indices
    spans: Array
    axes: Array
    normals: Array
    """Of the face, for each."""
    spread: sparse.csr_array
    """(rail, node): force per length, from the forces on the nodes."""

    @classmethod
    def of(cls, lines: Lines, spans: Array, node_count: int, chosen: Indices, normals: Array) -> "Rails":
        ends = lines.ends[chosen]
        carried = np.bincount(ends.ravel(), np.repeat(np.linalg.norm(spans[chosen], axis=1) / 2, 2), node_count)
        places = np.repeat(np.arange(len(chosen)), 2), ends.ravel()
        spread = sparse.csr_array((0.5 / carried[ends.ravel()], places), shape=(len(chosen), node_count))
        return cls(chosen, ends, spans[chosen], lines.axes[chosen], normals, spread)

    def _on_nodes(self, loads: Array) -> Array:
        """(load, rail, end, 6): what each rail would put on fixed ends, in the model's axes."""
        per_length = np.array([self.spread @ load[:, :3] for load in loads])
        pushes = np.sum(per_length * self.normals, axis=2, keepdims=True) * self.normals
        forces = pushes * np.linalg.norm(self.spans, axis=1, keepdims=True) / 2
        moments = np.cross(self.spans, forces) / 6
        return np.stack([np.concatenate([forces, sign * moments], axis=2) for sign in (1, -1)], axis=2)

    def with_moments(self, loads: Array) -> Array:
        """Nodal loads (load, node, 6), with the rails' end moments added. These have no resultant."""
        loads = loads.copy()
        for load, on_nodes in zip(loads, self._on_nodes(loads), strict=True):
            np.add.at(load[:, 3:], self.ends, on_nodes[..., 3:])
        return loads

    def fixed_end(self, loads: Array) -> Array:
        """(load, rail, end, 6): to be added to the member forces that `with_moments` gives."""
        vectors = self._on_nodes(loads).reshape(len(loads), -1, 4, 3)
        local = np.einsum("eij,lekj->leki", self.axes, vectors).reshape(len(loads), -1, 2, 6)
        return np.asarray(local * np.array([1, -1])[:, None])


@dataclass(frozen=True, eq=False)
class Cuts:
    """The places along the lines at which stresses are found, in order of line and place."""

    lines: Indices
    places: Array
    """As shares of the length."""
    lengths: Array
    """Of each one's line, between its joint offsets."""

    def forces(self, at_ends: Array) -> Array:
        """(..., cut, 6) from (..., line, end, 6). A change of shear along a line is taken as a uniform load."""
        first = at_ends[..., self.lines, 0, :]
        change = at_ends[..., self.lines, 1, :] - first
        forces = first + self.places[:, None] * change
        sag = self.lengths * self.places * (1 - self.places) / 2
        forces[..., 4] -= sag * change[..., 2]
        forces[..., 5] += sag * change[..., 1]
        return forces

    def beyond_uniform(self, loads: SpanLoads) -> Array:
        """(cut, 6): what uneven loads add to that, by the statics of a simple span."""
        count = max(self.lines.max(initial=0), loads.lines.max(initial=0)) + 1
        on_line = sparse.eye_array(count, format="csr")
        cuts, rows = (on_line[self.lines] @ on_line[loads.lines].T).nonzero()
        place = self.places[cuts, None]
        total, about_end = loads[rows].before(1.0)
        passed, about_cut = loads[rows].before(self.places[cuts])
        sag = (place * about_end - about_cut - total * place * (1 - place) / 2) * self.lengths[cuts, None]
        forces = np.zeros((len(self.lines), 6))
        np.add.at(forces, cuts, np.c_[place * total - passed, np.zeros(len(cuts)), sag[:, 2], -sag[:, 1]])
        return forces
