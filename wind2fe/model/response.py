"""What a model does under a load, and the envelope of many such responses."""

import math
from dataclasses import dataclass
from itertools import accumulate

import numpy as np

from wind2fe.arrays import Array, Indices, Mask
from wind2fe.model.snapshot import Model
from wind2fe.model.spans import Cuts

MEMBER_FORCES = ("N", "Vy", "Vz", "T", "My", "Mz")
SHELL_FORCES = ("Nxx", "Nyy", "Nxy", "Mxx", "Myy", "Mxy", "Qxz", "Qyz")


@dataclass(frozen=True, eq=False)
class Response:
    """Views on one flat array, so that responses add and scale as arrays do. Leading axes are kept."""

    model: Model
    values: Array

    @staticmethod
    def shapes(model: Model) -> list[tuple[int, ...]]:
        return [
            (len(model.tags), 6),
            (len(model.supports), 6),
            (len(model.lines.tags), 2, 6),
            (len(model.shells.tags), 8),
            (6,),
            (len(model.wind_spans.lines), 2, 3),
        ]

    @staticmethod
    def size(model: Model) -> int:
        return sum(map(math.prod, Response.shapes(model)))

    @staticmethod
    def starts_of_member_loads(model: Model) -> tuple[int, int]:
        """Where the member forces and the loads on the segments start among the values."""
        ends = list(accumulate(map(math.prod, Response.shapes(model))))
        return ends[1], ends[4]

    @classmethod
    def weights_of_member_loads(cls, model: Model) -> Array:
        """Factors on the values that keep only the loads along members, with their moments comparable to forces."""
        weights = cls(model, np.zeros(cls.size(model)))
        weights._part(2)[:] = np.repeat([1, 1 / model.size], 3)
        weights._part(5)[:] = 1
        return weights.values

    def _part(self, index: int) -> Array:
        shapes = self.shapes(self.model)
        ends = [0, *accumulate(map(math.prod, shapes))]
        return self.values[..., ends[index] : ends[index + 1]].reshape(*self.values.shape[:-1], *shapes[index])

    @property
    def displacements(self) -> Array:
        """By node: translations in metres, rotations in radians."""
        return self._part(0)

    @property
    def reactions(self) -> Array:
        """By row of `model.supports`: the forces and moments on the structure."""
        return self._part(1)

    @property
    def member_forces(self) -> Array:
        """By line and end: N, Vy, Vz, T, My, Mz on the cut face that looks along local x. Tension is positive.

        NaN where an element's forces cannot be read.
        """
        return _missing(self._part(2), self.model.lines.unread[:, None, None])

    @property
    def shell_forces(self) -> Array:
        """By shell: the mean stress resultants per unit width; NaN where they cannot be read."""
        return _missing(self._part(3), self.model.shells.unread)

    @property
    def unseen_reaction(self) -> Array:
        """The force and moment that ties and springs between distant nodes take to the ground, past every support."""
        return self._part(4)

    def forces_at(self, cuts: Cuts) -> Array:
        """(..., cut, 6): the member forces at places between the nodes."""
        forces = cuts.forces(self.member_forces)
        if len(self.model.wind_spans.lines):
            on_segments = self._part(5).reshape(-1, 6 * len(self.model.wind_spans.lines))
            forces += (self.model.wind_spans.influence_at(cuts) @ on_segments.T).T.reshape(forces.shape)
        return forces

    @property
    def reaction(self) -> Array:
        """Total force and moment about the centre of the base: of the reactions, and of the unseen one."""
        return self.model.resultant(self.reactions, self.model.supports) + self.unseen_reaction

    @property
    def stresses(self) -> Array | None:
        """By line and end: the largest normal stress, and the shear stress of torsion. NaN without a section."""
        return None if self.model.sections is None else self.every_stress()[..., :2]

    @property
    def shear_stress(self) -> Array | None:
        """By line and end: the largest, of torsion and transverse shear together."""
        return None if self.model.sections is None else self.every_stress()[..., 2]

    @property
    def von_mises(self) -> Array | None:
        return None if self.model.sections is None else self.every_stress()[..., 3]

    def every_stress(self) -> Array:
        """(line, end, 4): normal, torsional, shear and von Mises."""
        assert self.model.sections
        forces = self.member_forces
        lines = np.broadcast_to(np.arange(forces.shape[-3])[:, None], forces.shape[:-1]).ravel()
        return self.model.sections.stresses(lines, forces.reshape(-1, 6)).reshape(*forces.shape[:-1], -1)

    def add_member_forces(self, forces: Array, lines: Indices | slice = slice(None)) -> None:
        """In place."""
        self._part(2)[..., lines, :, :] += forces


def _missing(values: Array, unread: Mask) -> Array:
    return np.where(unread, np.nan, values) if unread.any() else values


@dataclass(frozen=True, eq=False)
class Extremes:
    """The largest and smallest of each value, with the index of the load that gives it."""

    high: Array
    high_by: Indices
    low: Array
    low_by: Indices

    @classmethod
    def of(cls, values: Array) -> "Extremes":
        return cls(values.copy(), np.zeros(values.shape, np.int32), values.copy(), np.zeros(values.shape, np.int32))

    def include(self, values: Array, index: int, lowest: Array | None = None) -> None:
        """Indices must rise from one call to the next. `lowest` are the load's least values, if it has a range."""
        lowest = values if lowest is None else lowest
        np.maximum(self.high_by, (values > self.high) * np.int32(index), out=self.high_by)
        np.maximum(self.low_by, (lowest < self.low) * np.int32(index), out=self.low_by)
        np.maximum(self.high, values, out=self.high)
        np.minimum(self.low, lowest, out=self.low)

    def with_rows(self, rows: Indices, others: "Extremes") -> "Extremes":
        """A copy in which some rows are replaced."""
        copy = Extremes(**{name: part.copy() for name, part in vars(self).items()})
        for name, part in vars(others).items():
            getattr(copy, name)[rows] = part
        return copy

    def __getitem__(self, columns: int | slice | None) -> "Extremes":
        return Extremes(**{name: part[..., columns] for name, part in vars(self).items()})


@dataclass(frozen=True, eq=False)
class Envelope:
    """Extremes over a set of loads, laid out as in `Response`. Indices refer to `names`.

    `member_forces` are those at the ends. `span_forces` and the stresses are the extremes over each half of a line.
    """

    names: tuple[str, ...]
    displacements: Extremes
    reactions: Extremes
    member_forces: Extremes
    span_forces: Extremes
    stresses: Extremes | None = None
    shear_stress: Extremes | None = None
    von_mises: Extremes | None = None
