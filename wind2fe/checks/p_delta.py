"""How much the weight on the deflected shape adds to the sway: P-Delta, estimated on any model.

The weight pushes a swayed structure sideways. Those pushes are applied to the model's own stiffness, and the sway that
they cause brings more, until the series has converged.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
from scipy import sparse

from wind2fe.arrays import Array
from wind2fe.engine.interface import StructureSolver
from wind2fe.loads.site import Site
from wind2fe.model import Model
from wind2fe.model.response import Response

NOTABLE = 1.05
"""Above this, a first-order analysis will not do."""
BUCKLED = 100.0
"""Stands for the amplification where there is no balance."""
CONVERGED = 5e-4
MOST_TERMS = 40
MOST_LEVELS = 12
Push = Callable[[Array], Array]
"""Nodal loads from nodal displacements."""


@dataclass(frozen=True, eq=False)
class Leaning:
    """Gives the pushes of a weight on a deflected model.

    Each line pushes by its axial force times its lean. Weight that no line carries, as in shells or storey springs,
    leans on the mean sway of its level.
    """

    model: Model
    axial: Array
    """By line; tension is positive."""
    slopes: Array
    """(level, node): the lean between two levels, from the sway of the nodes."""
    rest: Array
    """By level: the weight that no line carries, times the height between."""

    @classmethod
    def of(cls, site: Site, forces: Response, weights: Array) -> "Leaning":
        """`weights` are by node."""
        model = site.model
        axial = _axial(forces)
        levels = _levels(site)
        rises = np.diff(levels)
        below = np.clip((model.heights - levels[:-1, None]) / rises[:, None], 0, 1)
        first, second = model.lines.ends.T
        upward = model.spans @ model.frame.up / np.maximum(model.lengths, 1e-9)
        carried = (below[:, first] - below[:, second]) @ (axial * upward)
        is_on_levels = model.framed & (model.heights < levels[-1] + 0.1 * rises[-1:].sum())  # unlike a mast on a roof
        fit = np.linalg.pinv(np.c_[np.ones(len(model.tags)), below.T] * is_on_levels[:, None])
        return cls(model, axial, fit[1:] / rises[:, None], np.maximum(below @ weights - carried, 0) * rises)

    @cached_property
    def _difference(self) -> sparse.csr_array:
        """(line, node): its second end less its first."""
        lines = self.model.lines
        count = len(lines.tags)
        places = np.repeat(np.arange(count), 2), lines.ends.ravel()
        return sparse.csr_array((np.tile([-1.0, 1.0], count), places), shape=(count, len(self.model.tags)))

    @cached_property
    def _lengths(self) -> Array:
        return np.where(self.model.lengths > 1e-9, self.model.lengths, np.inf)[:, None]

    def turns(self, displacements: Array) -> Array:
        """By line: the rotation of its chord."""
        return np.cross(self.model.spans, self._difference @ displacements[:, :3]) / self._lengths**2

    def works(self, displacements: Array) -> Array:
        """By line: that of its pushes."""
        return np.asarray(-self.axial * self.model.lengths * np.sum(self.turns(displacements) ** 2, axis=1))

    def __call__(self, displacements: Array) -> Array:
        model = self.model
        difference = self._difference
        along = model.spans / self._lengths
        slips = difference @ displacements[:, :3]
        leans = (slips - along * np.vecdot(slips, along)[:, None]) / self._lengths
        sway = displacements[:, :3] * model.in_plan[:3]
        loads = np.zeros(model.dofs.shape)
        loads[:, :3] = self.slopes.T @ (self.rest[:, None] * (self.slopes @ sway))
        loads[:, :3] -= difference.T @ (self.axial[:, None] * leans)
        return np.asarray(loads * model.dofs)


def _axial(response: Response) -> Array:
    return np.asarray(np.nan_to_num(response.member_forces[..., 0]).mean(axis=1))


def _levels(site: Site) -> Array:
    """A building's floors; else a few of the heights at which there are nodes."""
    if site.building:
        return np.unique(np.concatenate([block.levels for block in site.building.main_stack]).round(3))
    heights = np.unique(site.model.heights[site.model.framed].round(3))
    wanted = np.linspace(heights[0], heights[-1], MOST_LEVELS)
    return np.unique(heights[np.abs(heights[:, None] - wanted).argmin(axis=0)])


def second_order(solver: StructureSolver, starts: Array, pushes: Sequence[Push]) -> list[Array | None]:
    """Displacements, with each one's pushes added to the loads that gave `starts`. None where it buckles."""
    return solver.with_flexibility(lambda deflections: list(map(partial(_series, deflections), starts, pushes)))


def _series(deflections: Callable[[Array], Array], start: Array, push: Push) -> Array | None:
    """Its terms soon shrink by a steady ratio, from which the rest is summed."""
    total = term = estimate = start
    for _ in range(MOST_TERMS):
        if not (load := push(term)).any():
            return total
        following = deflections(load[None])[0]
        ratio = np.sum(following[:, :3] * term[:, :3]) / np.sum(term[:, :3] ** 2)
        term = following
        total = total + term
        before, estimate = estimate, total + term * ratio / (1 - ratio)
        if np.abs(estimate - before)[:, :3].max() <= CONVERGED * np.abs(estimate[:, :3]).max():
            return estimate if ratio < 1 else None
    return None


@dataclass(frozen=True, eq=False)
class Stability:
    amplification: float
    """Second-order over first-order sway, under `weight`."""
    weight: float
    leaning: Leaning
    """Of that weight."""
    solved_share: float
    """How much of P-Delta the model's own solutions hold: 0 with linear transformations, 1 with PDelta ones."""
    held: Leaning
    """The pushes that are in the model's stiffness at rest."""

    @property
    def is_left_out(self) -> bool:
        return self.amplification > NOTABLE and self.remaining(self.weight) > 1 + (NOTABLE - 1) / 2

    def remaining(self, weight: float, alpha: float = 1.0) -> float:
        """The factor that the model's own sway still lacks, under some weight times α."""
        index = (1 - 1 / self.amplification) * weight / self.weight
        return max((1 - self.solved_share * index) / max(1 - alpha * index, 1 / BUCKLED), 1.0)

    def push(self, weight: float) -> Push:
        """What a weight adds to the pushes that are in the model's stiffness already."""
        if not self.held.axial.any():
            return lambda moved: weight / self.weight * self.leaning(moved)
        return lambda moved: weight / self.weight * self.leaning(moved) - self.held(moved)


def solved_share(at_rest: Leaning, sways: Sequence[Array]) -> float:
    """Of the work that the axial forces at rest do on some sways, the share of the lines that have P-Delta."""
    has_p_delta = at_rest.model.lines.has_p_delta
    if at_rest.model.is_generated or not has_p_delta.any():
        return float(has_p_delta.any())
    works = np.abs(list(map(at_rest.works, sways))).sum(axis=0)
    return float(works @ has_p_delta / works.sum()) if works.any() else 0.0
