"""Finds where a model that cannot be solved is free to move."""

import numpy as np

from wind2fe.engine.domain import Domain, Handler
from wind2fe.errors import AnalysisError, listed
from wind2fe.model import Model
from wind2fe.model.diagnoses import off_plane

_MOTIONS = ("move along x", "move along y", "move along z", "turn about x", "turn about y", "turn about z")
_CURE = "Add the missing support, brace or moment connection; a node that joins only trusses needs its rotations fixed."
MOVES_ALONG = 0.01
"""Metres for each radian of the loosest rotation."""
LOOSE = 0.2
"""Of the largest motion. Nodes that move less are only dragged along, and are not named."""


def mechanism(model: Model, handler: Handler | None) -> AnalysisError:
    """The error for a singular stiffness. The search for its place ruins the domain; with no handler it is left out."""
    where = _loose_parts(Domain(model, handler)) if handler else ""
    hint = ""
    if len(nodes := off_plane(model, model.diaphragm_ties)[0]):  # whether the ties are rigid is not yet known
        hint = (
            f" Nodes {listed(model.tags[nodes])} lie off the plane of their master. If a rigidDiaphragm ties them, "
            "that is the likelier cause: give them its exact height."
        )
    return AnalysisError(f"The model is a mechanism{where or ': some part moves with no resistance'}. {_CURE}{hint}")


def _loose_parts(domain: Domain) -> str:
    """One long time step gives every mass a weak spring, and what is loose then moves far more than the rest."""
    ops = domain.ops
    model = domain.model
    step = 1e5
    for pattern in ops.getPatterns():
        ops.remove("loadPattern", pattern)
    ops.reset()
    springs = np.array(model.units.motions) / model.units.loads  # 1 N/m and 1 N·m/rad
    for tag, dofs, inner in zip(domain.nodes, model.dofs, model.inner_dofs.tolist(), strict=True):
        ops.model("basic", "-ndm", model.ndm, "-ndf", int(dofs.sum()) + inner)  # `mass` takes its length from here
        ops.mass(tag, *(springs[dofs] * step**2 / 4).tolist(), *[0.0] * inner)
    domain.set_up("Newmark", 0.5, 0.25)
    domain.replace_loads(1e-6 * np.random.default_rng(0).standard_normal(model.dofs.shape))
    if ops.analyze(1, step) != 0:
        return ""
    motion = np.abs(domain.displacements())
    # What moves along is the mechanism; what only turns may be a pin.
    if motion[:, :3].max() > MOVES_ALONG * motion.max():
        motion[:, 3:] = 0
    by_node = motion.max(axis=1)
    loose = [row for row in np.argsort(-by_node) if by_node[row] > LOOSE * by_node.max()]
    return f": nodes {listed(model.tags[loose])} can {_MOTIONS[int(np.argmax(motion[loose[0]]))]} with no resistance"
