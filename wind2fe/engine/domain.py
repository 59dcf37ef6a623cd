"""Drives the live domain in SI units: set up an analysis, load, step, read."""

from collections.abc import Callable
from functools import cached_property
from itertools import chain, repeat

import numpy as np
from scipy import sparse

from wind2fe.arrays import Array
from wind2fe.engine import opensees, patterns
from wind2fe.engine.factors import Factors
from wind2fe.errors import AnalysisError, listed
from wind2fe.model import Model

LARGE = 3000
"""Degrees of freedom from which the choice of solver matters."""


class Domain:
    def __init__(self, model: Model) -> None:
        self.ops = opensees.load()
        self.model = model
        self.factors = Factors() if opensees.has_sparse_interface() else None
        self.nodes: list[int] = model.tags.tolist()
        self.loads = np.zeros(model.dofs.shape)
        self.pattern = next(patterns.spare_patterns())
        self.series = patterns.add_series("Constant")

    @cached_property
    def uses_penalties(self) -> bool:
        """The exact handler silently mistreats chains of ties, a second tie on a node, and a fixed slave."""
        ties = self.model.ties
        return bool(
            np.isin(ties.slaves, ties.masters).any()
            or len(set(ties.slaves)) < len(ties.slaves)
            or (self.model.fixed[ties.slaves] & ties.dofs).any()
        )

    @cached_property
    def _handler(self) -> tuple[object, ...]:
        """OpenSeesPy 3.7 takes each penalty from the elements at the tie, so a tie without any would hold nothing."""
        if not self.uses_penalties:
            return ("Transformation",)
        model, ties = self.model, self.model.ties
        bare = ties.slaves[~model.connected[ties.slaves] & ~model.connected[ties.masters]]
        if opensees.has_sparse_interface() or not len(bare):  # that interface marks 3.8
            return ("Auto",)
        tied = np.asarray(model.tied.any(axis=1))
        tags = np.r_[
            model.lines.tags[tied[model.lines.ends].any(1)], model.shells.tags[tied[model.shells.corners].any(1)]
        ]
        stiffnesses = [self.ops.eleResponse(tag, "basicStiffness") for tag in tags.tolist()]
        if not stiffnesses or not all(stiffnesses):
            raise AnalysisError(
                f"Nodes {listed(model.tags[bare])} have no elements and hang in a chain of ties, which OpenSeesPy 3.7 "
                "cannot hold. Tie them straight to a node with elements, or use Python 3.12 or later."
            )
        return "Auto", "-userPenalty", 1e4 * max(map(abs, chain.from_iterable(stiffnesses)))

    def set_up(self, *integrator: object, tolerance: float = 1e-13) -> None:
        """A fresh analysis; static by default, with steps of no time so that the analyst's loads stay as they are."""
        ops = self.ops
        ops.wipeAnalysis()
        ops.constraints(*self._handler)
        ops.numberer("Plain")
        if self.factors:
            ops.system("PythonSparse", {"solver": self.factors, "scheme": "CSC"})
        else:
            ops.system("Mumps" if self.model.dofs.sum() > LARGE else "SparseGeneral")
        self.iterate_by("Linear", "-factorOnce", tolerance=tolerance)
        ops.integrator(*(integrator or ("LoadControl", 0.0)))
        ops.analysis("Transient" if integrator else "Static")

    def iterate_by(self, *algorithm: str, tolerance: float = 1e-13) -> None:
        """The tolerance is on the mean correction at a node, as a share of the model's size."""
        reach = self.model.size / self.model.units.length * len(self.nodes) ** 0.5
        self.ops.test("NormDispIncr", tolerance * reach, 50)
        self.ops.algorithm(*algorithm)

    def replace_loads(self, loads: Array) -> None:
        """Set wind2fe's own nodal loads. The analyst's patterns stay."""
        self.ops.remove("loadPattern", self.pattern)
        patterns.add_pattern(self.model, loads, self.pattern, self.series)
        self.loads = loads

    def step(self, loads: Array | None = None) -> bool:
        if loads is not None:
            self.replace_loads(loads)
        return bool(self.ops.analyze(1) == 0)

    def clear(self) -> None:
        self.ops.remove("loadPattern", self.pattern)
        self.ops.remove("timeSeries", self.series)
        self.ops.wipeAnalysis()

    def nodal(self, getter: Callable[[int], list[float]]) -> Array:
        values = np.zeros(self.model.dofs.shape)
        values[self.model.dofs] = np.fromiter(chain.from_iterable(map(getter, self.nodes)), float)
        return values

    def displacements(self) -> Array:
        return self.nodal(self.ops.nodeDisp) * self.model.units.motions

    def unbalance(self, *options: str) -> Array:
        """Resisting less applied forces: reactions at supports, constraint forces on ties, nothing elsewhere."""
        self.ops.reactions(*options)
        return self.nodal(self.ops.nodeReaction) * self.model.units.loads

    def read(self) -> tuple[Array, Array]:
        """The values of a Response, and the unbalance at every node."""
        unbalance = self.unbalance()  # first: it also refreshes the forces of displacement-based beams
        reactions = (unbalance * self.model.held)[self.model.supports]
        parts = self.displacements(), reactions, self._member_forces(), self._shell_forces()
        return np.concatenate([part.ravel() for part in parts]), unbalance

    def _member_forces(self) -> Array:
        model, lines, respond = self.model, self.model.lines, self.ops.eleResponse
        forces = np.zeros((len(lines.tags), 2, 6))
        answers = map(respond, lines.tags[lines.is_beam].tolist(), repeat("localForce"))
        columns = [0, 1, 2, 3, 4, 5] if model.ndm == 3 else [0, 1, 5]
        local = np.zeros((int(lines.is_beam.sum()), 2, 6))
        local[..., columns] = np.fromiter(chain.from_iterable(answers), float).reshape(-1, 2, len(columns))
        forces[lines.is_beam] = local
        others = ~lines.is_beam
        nodal = np.zeros((int(others.sum()), 2, 6))
        answers = map(self.ops.eleForce, lines.tags[others].tolist())
        nodal[model.dofs[lines.ends[others]]] = np.fromiter(chain.from_iterable(answers), float)
        forces[others] = np.einsum("eij,ekj->eki", lines.axes[others], nodal.reshape(-1, 4, 3)).reshape(-1, 2, 6)
        forces[:, 0] *= -1  # from forces on the element to forces on a cut
        return forces * model.units.loads

    def _shell_forces(self) -> Array:
        units = self.model.units
        answers = (self.ops.eleResponse(tag, "stresses") or [0.0] * 8 for tag in self.model.shells.tags.tolist())
        means = np.array([np.reshape(answer, (-1, 8)).mean(axis=0) for answer in answers]).reshape(-1, 8)
        return np.asarray(means * units.force / np.repeat([units.length, 1, units.length], [3, 3, 2]))

    def inertia(self, accelerations: Array) -> Array:
        """The mass matrix, element mass included, times each of several vectors."""
        model, gain = self.model, 1e6 / np.abs(accelerations).max()  # large, to stand clear of the static forces
        rows, columns = np.nonzero(model.dofs)
        places = list(zip(model.tags[rows].tolist(), model.dofs.cumsum(axis=1)[rows, columns].tolist(), strict=True))

        def impose(values: Array) -> None:
            for (tag, dof), value in zip(places, values[model.dofs].tolist(), strict=True):
                self.ops.setNodeAccel(tag, dof, value, "-commit")

        found, before, products = self.nodal(self.ops.nodeAccel), self.unbalance("-dynamic"), []
        for vector in accelerations:
            impose(found + gain * vector / model.units.motions)
            products.append(self.unbalance("-dynamic") - before)
        impose(found)
        inertia = np.array(products) / gain
        return np.where(np.abs(inertia) > 1e-13 * np.abs(before).max() / gain, inertia, 0.0)

    def equations(self) -> sparse.csr_array:
        """Nodal motion from the unknowns of OpenSees' equations, under the exact constraint handler."""
        model = self.model
        own = model.dofs.copy()
        own[model.ties.slaves] &= ~model.ties.dofs
        numbers = np.full(own.shape, -1)
        counts = own.sum(axis=1).tolist()  # a slave lists its own unknowns first
        numbers[own] = [
            n for tag, count in zip(self.nodes, counts, strict=True) for n in self.ops.nodeDOFs(tag)[:count]
        ]
        rows = np.flatnonzero(numbers >= 0)
        units = np.array(model.units.motions)[rows % 6]
        direct = sparse.csr_array((units, (rows, numbers.ravel()[rows])), shape=(own.size, self.ops.systemSize()))
        return sparse.csr_array(model.following(np.arange(len(model.ties.slaves))) @ direct)
