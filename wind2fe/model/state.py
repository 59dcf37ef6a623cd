"""A model under a wind case, alone or in a combination, and the envelope of many such states."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from wind2fe.arrays import Array, Indices, largest_by
from wind2fe.model.response import Envelope, Extremes, Response
from wind2fe.model.snapshot import Model
from wind2fe.model.spans import CutForces, Cuts
from wind2fe.model.swings import Swings


@dataclass(frozen=True, eq=False)
class Random:
    """The member forces of a random response."""

    mean: Response
    swings: Swings


@dataclass(frozen=True, eq=False)
class State:
    """A model under one wind case, alone or in a combination."""

    name: str
    wind: Response | None
    factor: float = 1.0
    """On the wind."""
    still: Response | None = None
    """Under the combination's gravity loads alone."""
    gravity: dict[str, float] = field(default_factory=dict)
    """Their factors."""
    random: Random | None = None
    """Where `wind` has each force at its own peak: the forces that act together."""
    is_bound: bool = False
    """Whether `wind` has each value at its own peak, so that its end forces say nothing of the span between."""

    @property
    def model(self) -> Model:
        response = self.wind or self.still
        assert response
        return response.model

    @property
    def response(self) -> Response:
        if self.wind is None:
            assert self.still
            return self.still
        if self.still is None and self.factor == 1:
            return self.wind
        return Response(self.model, self.factor * self.wind.values + (self.still.values if self.still else 0.0))

    def forces_at(self, cuts: Cuts, gains: Array | None = None) -> Array:
        """(cut, 6), under the mean of a random wind. `gains` are factors on each line's wind forces."""
        forces = np.zeros((len(cuts.lines), 6))
        if self.wind:
            forces += (self.random.mean if self.random else self.wind).forces_at(cuts) * self._wind_factors(cuts, gains)
        if self.still:
            forces += cuts.forces(self.still.member_forces)
        for name, uneven in self.model.uneven_forces(cuts).items():
            forces += self.gravity.get(name, 0.0) * uneven
        return forces

    def _wind_factors(self, cuts: Cuts, gains: Array | None) -> Array:
        return self.factor * (np.ones(len(cuts.lines)) if gains is None else gains[cuts.lines])[:, None]

    def at_cuts(self, gains: Array | None = None) -> CutForces:
        """The forces that act together in the members with sections, wherever their stresses can peak."""
        sections = self.model.sections
        assert sections
        cuts = sections.cuts
        assert cuts
        forces = self.forces_at(cuts, gains)
        if self.random is None:
            return cuts.with_peaks(forces, sections.bending_weights)
        rows = self.random.swings.cuts
        swings = self.random.swings.forces * self._wind_factors(cuts, gains)[rows]
        return CutForces(cuts.lines[rows], cuts.places[rows], forces[rows] + swings)

    def stresses(self) -> Array:
        """(line, half, STRESSES): the largest."""
        sections = self.model.sections
        assert sections
        found = self.at_cuts()
        halves = 2 * found.lines + (found.places > 0.5)
        largest = largest_by(halves, sections.stresses(found.lines, found.forces), 2 * len(sections.kind_of))
        return largest.reshape(len(sections.kind_of), 2, -1)

    def span_forces(self, at_ends: Array) -> tuple[Array, Array]:
        """(line, half, 6): the highest and the lowest forces of the lines that have span cuts, given those at ends."""
        cuts = self.model.span_cuts
        lines = np.unique(cuts.lines)
        highest, lowest = at_ends[lines], at_ends[lines]
        found = []
        if self.random:
            found = [self.at_cuts()]
        elif not self.is_bound:
            forces = self.forces_at(cuts)
            found = [cuts.with_peaks(forces, partial(_about_one_axis, axis)) for axis in np.eye(2)]
        for rows in found:
            halves = 2 * np.searchsorted(lines, rows.lines) + (rows.places > 0.5)
            highest = np.fmax(highest, largest_by(halves, rows.forces, 2 * len(lines)).reshape(highest.shape))
            lowest = np.fmin(lowest, -largest_by(halves, -rows.forces, 2 * len(lines)).reshape(lowest.shape))
        return highest, lowest


def _about_one_axis(axis: Array, lines: Indices, moments: Array) -> Array:
    return np.asarray(np.sign(moments) * axis)


def envelope_of(states: Iterable[State]) -> Envelope:
    names: list[str] = []
    found: dict[str, Extremes] = {}
    for state in states:
        response = state.response
        model = response.model
        parts = {part: (getattr(response, part), None) for part in ("displacements", "reactions", "member_forces")}
        ranges: dict[str, tuple[Array, Array | None]] = {
            **parts,
            "span_forces": state.span_forces(response.member_forces),
        }
        if model.sections:
            ranges["stresses"] = state.stresses(), None
        for part, (highest, lowest) in ranges.items():
            if part not in found:
                found[part] = Extremes.of(highest)
            found[part].include(highest, len(names), lowest)
        names.append(state.name)
    found["span_forces"] = found["member_forces"].with_rows(np.unique(model.span_cuts.lines), found["span_forces"])
    every = found.pop("stresses", None)
    stresses = {"stresses": every[:2], "shear_stress": every[2], "von_mises": every[3]} if every else {}
    return Envelope(tuple(names), **found, **stresses)
