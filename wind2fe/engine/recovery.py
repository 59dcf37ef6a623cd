"""Member forces from displacements, by the stiffness that each beam or truss tells of itself.

Reading every element takes OpenSees far longer than solving, so a linear frame is spared that. Joint offsets, springs
and shells are not covered: a model that has any is read in the usual way.
"""

from dataclasses import dataclass
from itertools import chain, repeat

import numpy as np
from scipy import sparse

from wind2fe.arrays import Array, Indices, unit
from wind2fe.engine import opensees
from wind2fe.engine.elements import ON_CUTS, end_forces
from wind2fe.engine.readings import Reading, gather
from wind2fe.model import Model

SAME = 1e-6
"""Of a member's forces: the most by which they may differ from its own report."""
UNSTIRRED = 1e-3
"""Of the largest force. The difference in a member that takes less is judged against this, as it is round-off."""
ROUND_OFF = 1e-14
"""Of the largest translation. A smaller deformation is none, as that of a beam in the plane of a rigid floor."""


@dataclass(frozen=True, eq=False)
class Recovery:
    """Each line has six basic forces, in OpenSees' order: N, Mz at each end, My at each end, and T."""

    deformations: sparse.csr_array
    """The basic ones, from the nodal motions. Its transpose gives the forces on the nodes."""
    stiffness: sparse.csr_array
    to_ends: sparse.csr_array
    """The forces on each element, in its own axes, from the basic forces."""

    @classmethod
    def of(cls, model: Model) -> "Recovery | None":
        """None unless every element is a line that acts along its span and tells its stiffness."""
        lines = model.lines
        if model.element_count > len(lines.tags) or lines.unread.any() or model.lengths.min() < 1e-9:
            return None
        if not np.allclose(lines.axes[:, 0], unit(model.spans), rtol=0, atol=1e-9):  # as a storey's shear spring
            return None
        if (stiffness := _basic_stiffness(model)) is None:
            return None
        count = len(lines.tags)
        statics = np.stack([end_forces(np.tile(one, (count, 1)), model.lengths) for one in np.eye(6)], axis=-1)
        to_ends = _blocks(statics.reshape(count, 12, 6), np.arange(count), 6 * count)
        triples = np.add.outer(2 * lines.ends, np.arange(2))  # each end's translations and rotations
        to_local = _blocks(np.repeat(lines.axes, 4, axis=0), triples.ravel(), model.dofs.size)
        return cls(sparse.csr_array(to_ends.T @ to_local), _blocks(stiffness, np.arange(count), 6 * count), to_ends)

    def reading(self, model: Model, motion: Array, load: Array) -> Reading:
        """The changes that go with a motion under a load."""
        basic = self._basic_forces(model, motion)
        unbalance = ((self.deformations.T @ basic).reshape(load.shape) - load) * model.dofs
        return gather(model, motion, unbalance, self._on_cuts(basic), np.zeros((0, 8)), np.zeros(3))

    def agrees(self, model: Model, motion: Array, reported: Array) -> bool:
        """With the forces on the cuts that the elements themselves reported under some motion."""
        weights = np.where(np.arange(6) < 3, 1, 1 / model.lengths[:, None])[:, None]
        errors = np.abs((self._on_cuts(self._basic_forces(model, motion)) - reported) * weights).max(axis=(1, 2))
        sizes = np.abs(reported * weights).max(axis=(1, 2))
        return bool((errors <= SAME * np.maximum(sizes, UNSTIRRED * sizes.max())).all())

    def _basic_forces(self, model: Model, motion: Array) -> Array:
        deformations = self.deformations @ motion.ravel()
        as_lengths = deformations.reshape(-1, 6) * np.where(np.arange(6), model.lengths[:, None], 1)
        deformations[np.abs(as_lengths).ravel() < ROUND_OFF * np.abs(motion[:, :3]).max()] = 0
        return np.asarray(self.stiffness @ deformations)

    def _on_cuts(self, basic: Array) -> Array:
        return np.asarray((self.to_ends @ basic).reshape(-1, 2, 6) * ON_CUTS)


def _basic_stiffness(model: Model) -> Array | None:
    """(line, 6, 6), in SI units. A truss has only the first of the basic forces, and a plane beam the first three."""
    answers = list(map(opensees.load().eleResponse, model.lines.tags.tolist(), repeat("basicStiffness")))
    sizes = np.where(model.lines.is_beam, 6 if model.ndm == 3 else 3, 1)
    if list(map(len, answers)) != (sizes**2).tolist():
        return None
    is_used = np.arange(6) < sizes[:, None]
    stiffness = np.zeros((len(sizes), 6, 6))
    stiffness[is_used[:, :, None] & is_used[:, None]] = np.fromiter(chain.from_iterable(answers), float)
    force, length = model.units.force, model.units.length
    return np.asarray(stiffness * np.outer([force, *[force * length] * 5], [1 / length, *[1] * 5]))


def _blocks(blocks: Array, places: Indices, width: int) -> sparse.csr_array:
    """A matrix with one block in each band of rows, at the given place along it."""
    shape = len(blocks) * blocks.shape[1], width
    matrix = sparse.csr_array(sparse.bsr_array((blocks, places, np.arange(len(blocks) + 1)), shape=shape))
    matrix.eliminate_zeros()
    return matrix
