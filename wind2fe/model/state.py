"""A model under a wind case, alone or in a combination, and the envelope of many such states."""

from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

from wind2fe.arrays import Array, Indices, largest_by
from wind2fe.model.response import Envelope, Extremes, Response
from wind2fe.model.snapshot import Model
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

    def at_cuts(self, gains: Array | None = None) -> tuple[Indices, Array]:
        """Forces (row, 6) that act together, and the cut of each row, in order. `gains` act on each line's wind."""
        model = self.model
        assert model.sections
        cuts = model.sections.cuts
        assert cuts
        rows = self.random.swings.cuts if self.random else np.arange(len(cuts.lines))
        forces = np.zeros((len(rows), 6))
        if self.wind:
            forces += cuts.forces((self.random.mean if self.random else self.wind).member_forces)[rows]
            forces += self.random.swings.forces if self.random else 0.0
            forces *= self.factor if gains is None else self.factor * gains[cuts.lines[rows], None]
        if self.still:
            forces += cuts.forces(self.still.member_forces)[rows]
        for name, uneven in model.uneven_forces.items():
            if self.gravity.get(name):
                forces += self.gravity[name] * uneven[rows]
        return rows, forces

    def stresses(self) -> Array:
        """(line, half, STRESSES): the largest."""
        sections = self.model.sections
        assert sections
        assert sections.cuts
        rows, forces = self.at_cuts()
        lines = sections.cuts.lines[rows]
        halves = 2 * lines + (sections.cuts.places[rows] > 0.5)
        largest = largest_by(halves, sections.stresses(lines, forces), 2 * len(sections.kind_of))
        return largest.reshape(len(sections.kind_of), 2, -1)


def envelope_of(states: Iterable[State]) -> Envelope:
    names: list[str] = []
    found: dict[str, Extremes] = {}
    for state in states:
        response = state.response
        parts = {part: getattr(response, part) for part in ("displacements", "reactions", "member_forces")}
        if response.model.sections:
            parts["stresses"] = state.stresses()
        for part, values in parts.items():
            if part in found:
                found[part].include(values, len(names))
            else:
                found[part] = Extremes.of(values)
        names.append(state.name)
    every = found.pop("stresses", None)
    stresses = {"stresses": every[:2], "shear_stress": every[2], "von_mises": every[3]} if every else {}
    return Envelope(tuple(names), **found, **stresses)
