"""Reads a whole response from the domain."""

from dataclasses import dataclass

import numpy as np

from wind2fe.arrays import Array
from wind2fe.engine import elements
from wind2fe.engine.domain import Domain
from wind2fe.engine.elements import Sources
from wind2fe.model import Model
from wind2fe.model.response import Response

UNBALANCED = 1e-3
"""The share of a load that may be out of balance before a solution is refused."""


@dataclass(frozen=True, eq=False)
class Reading:
    values: Array
    """Laid out as those of a Response."""
    unbalance: Array
    """At every node: see `Domain.unbalance`."""

    def __sub__(self, other: "Reading") -> "Reading":
        return Reading(self.values - other.values, self.unbalance - other.unbalance)


def read(domain: Domain, sources: Sources) -> Reading:
    model = domain.model
    unbalance = domain.unbalance()  # first: it also refreshes the forces of displacement-based beams
    forces, spring_couple = elements.member_forces(model, sources)
    shell_forces = elements.shell_forces(model, sources)
    return gather(model, domain.displacements(), unbalance, forces, shell_forces, spring_couple)


def gather(
    model: Model, motion: Array, unbalance: Array, forces: Array, shell_forces: Array, spring_couple: Array
) -> Reading:
    reactions = (unbalance * model.held)[model.supports]

    # A tie or a spring between nodes that stand apart takes a moment to the ground that no support shows.
    unseen = model.resultant(unbalance * (model.tied & ~model.held)) if model.has_unseen_ties else np.zeros(6)
    unseen[:3] *= bool(model.equation_count)  # other ties make no force, so any would be an error to be caught
    unseen[3:] -= spring_couple
    parts = motion, reactions, forces, shell_forces, unseen, np.zeros(6 * len(model.wind_spans.lines))
    return Reading(np.concatenate([part.ravel() for part in parts]), unbalance)


def imbalance(model: Model, change: Reading, load: Array) -> tuple[float, Array]:
    """The share of a load that is out of balance, at a free node or in total; and what is, at each node."""
    residual = np.abs(change.unbalance * ~(model.held | model.tied) * model.load_weights.reshape(-1, 6)).max(axis=1)
    total = Response(model, change.values).reaction + model.resultant(load * model.dofs)
    size = float(np.abs(load.ravel() * model.load_weights).sum())
    return max(residual.max(), np.abs(total[:3]).max()) / size if size else 0.0, residual
