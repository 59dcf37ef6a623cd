"""Drives the live domain in SI units: set up an analysis, load it, take a step, read the nodes."""

import contextlib
import io
from collections.abc import Callable, Iterable
from itertools import chain

import numpy as np
from scipy import sparse

from wind2fe.arrays import Array, Indices
from wind2fe.engine import opensees, patterns
from wind2fe.engine.factors import Factors
from wind2fe.model import Model

LARGE = 3000
"""Degrees of freedom from which the choice of solver matters."""
ITERATIONS = 50
Handler = tuple[object, ...]
"""The arguments of OpenSees' `constraints`."""
EXACT: Handler = ("Transformation",)
LAGRANGE: Handler = ("Lagrange",)
ONE_STIFFNESS = ("ModifiedNewton", "-FactorOnce")
"""An algorithm. It ignores "-factorOnce", which is how Linear spells it."""


def is_large(model: Model) -> bool:
    return int(model.dofs.sum()) > LARGE


class Domain:
    def __init__(self, model: Model, handler: Handler = EXACT) -> None:
        self.ops = opensees.load()
        self.model = model
        self.handler = handler
        self.factors = Factors(pivots=handler == LAGRANGE) if opensees.has_sparse_interface() else None
        self.nodes: list[int] = model.tags.tolist()
        self.loads = np.zeros(model.dofs.shape)
        """wind2fe's own nodal loads, as they now stand in the domain."""
        self.pattern = next(patterns.spare_patterns())
        self.series = patterns.add_series("Constant")

    def set_up(self, *integrator: object, refactorises: bool = False) -> None:
        """A fresh analysis; static by default, with steps of no time so that the analyst's loads stay as they are."""
        ops = self.ops
        ops.wipeAnalysis()
        ops.constraints(*self.handler)
        ops.numberer("Plain")
        if self.factors:
            ops.system("PythonSparse", {"solver": self.factors, "scheme": "CSC"})
        elif refactorises and not is_large(self.model):
            ops.system("UmfPack")  # SparseGeneral corrupts memory when a tangent turns singular
        else:
            ops.system("Mumps" if is_large(self.model) else "SparseGeneral")
        self.step_linearly()
        ops.integrator(*(integrator or ("LoadControl", 0.0)))
        ops.analysis("Transient" if integrator else "Static")

    def step_linearly(self) -> None:
        """From now on a step is one solve, with the stiffness that the first of them finds."""
        if np.char.startswith(self.model.shells.kinds, "ShellNL").any():
            # These forget a step's strain unless their forces are formed after the solve, which "Linear" skips.
            self.ops.test("FixedNumIter", 1)
            self.ops.algorithm(*ONE_STIFFNESS)
        else:
            self.iterate_by("Linear", "-factorOnce")

    def iterate_by(self, *algorithm: str, tolerance: float = 1e-13) -> None:
        """The tolerance is on the mean correction at a node, as a share of the model's size."""
        reach = self.model.size / self.model.units.length * len(self.nodes) ** 0.5
        self.ops.test("NormDispIncr", tolerance * reach, ITERATIONS)
        self.ops.algorithm(*algorithm)

    def iterate_on_work(self, *algorithm: str, tolerance: float) -> None:
        """On the work left after a correction, over that after the first. It is blind to pins and penalties."""
        self.ops.test("RelativeEnergyIncr", tolerance, ITERATIONS)
        self.ops.algorithm(*algorithm)

    def stop_at_correction(self, metres: float) -> None:
        """The present algorithm iterates until the norm of a correction is less than this."""
        self.ops.test("NormDispIncr", float(metres) / self.model.units.length, ITERATIONS)

    def replace_loads(self, loads: Array) -> None:
        """Set wind2fe's own nodal loads. The analyst's patterns stay."""
        self.ops.remove("loadPattern", self.pattern)
        patterns.add_pattern(self.model, loads, self.pattern, self.series)
        self.loads = loads

    def hold(self, loads: Array) -> None:
        """Add nodal loads that stay under all others."""
        tag = next(tag for tag in patterns.spare_patterns() if tag != self.pattern)
        patterns.add_pattern(self.model, loads, tag, self.series)

    def step(self, loads: Array | None = None) -> bool:
        """Whether OpenSees reports success, which it also does on a mechanism."""
        if loads is not None:
            self.replace_loads(loads)
        return bool(self.ops.analyze(1) == 0)

    def try_step(self, loads: Array) -> bool:
        """A step that may well fail, and so prints no complaint."""
        with contextlib.redirect_stderr(io.StringIO()):
            return self.step(loads)

    def correction(self, motion: Array) -> float:
        """Take one more step under the same load. Returns the largest translation that it adds, over a motion's."""
        found = self.displacements()
        self.step()
        return float(np.abs(self.displacements() - found)[:, :3].max() / max(np.abs(motion[:, :3]).max(), 1e-300))

    def clear(self) -> None:
        self.ops.remove("loadPattern", self.pattern)
        self.ops.remove("timeSeries", self.series)
        self.ops.wipeAnalysis()

    def nodal(self, getter: Callable[[int], list[float]], rows: Indices | slice = slice(None)) -> Array:
        """One of OpenSees' nodal getters, for every node or for some rows, in the model's units."""
        model = self.model
        dofs = self.model.dofs[rows]
        answers: Iterable[list[float]] = map(getter, model.tags[rows].tolist())
        if model.inner_dofs[rows].any():
            answers = (answer[:count] for answer, count in zip(answers, dofs.sum(axis=1).tolist(), strict=True))
        values = np.zeros(dofs.shape)
        values[dofs] = np.fromiter(chain.from_iterable(answers), float)
        return values

    def impose(self, setter: Callable[..., None], values: Array) -> None:
        """Set the velocity or acceleration of every degree of freedom, in the model's units."""
        model = self.model
        rows, columns = np.nonzero(model.dofs)
        numbers = model.dofs.cumsum(axis=1)[rows, columns]
        for tag, dof, value in zip(
            model.tags[rows].tolist(), numbers.tolist(), values[model.dofs].tolist(), strict=True
        ):
            setter(tag, dof, value, "-commit")

    def displacements(self) -> Array:
        return self.nodal(self.ops.nodeDisp) * self.model.units.motions

    def unbalance(self, *options: str) -> Array:
        """Resisting less applied forces: reactions at supports, constraint forces on ties, nothing elsewhere."""
        self.ops.reactions(*options)
        return self.nodal(self.ops.nodeReaction) * self.model.units.loads

    def inertia(self, accelerations: Array) -> Array:
        """The mass matrix, element mass included, times each of several vectors."""
        gain = 1e6 / np.abs(accelerations).max()  # large, to stand clear of the static forces
        found = self.nodal(self.ops.nodeAccel)
        before = self.unbalance("-dynamic")
        products = []
        for vector in accelerations:
            self.impose(self.ops.setNodeAccel, found + gain * vector / self.model.units.motions)
            products.append(self.unbalance("-dynamic") - before)
        self.impose(self.ops.setNodeAccel, found)
        inertia = np.array(products) / gain
        round_off = 1e-13 * np.abs(before).max() / gain
        return np.where(np.abs(inertia) > round_off, inertia, 0.0)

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
