"""A load case's nodal forces as arrows that stand clear of the structure."""

from dataclasses import dataclass

import numpy as np

from wind2fe.arrays import Array, Indices
from wind2fe.loads import LoadCase
from wind2fe.loads.site import Site
from wind2fe.output.mesh import Mesh

MOST_ARROWS = 400
"""Along one axis. More would hide the structure, so their lines are gathered further."""
TOO_SMALL = 0.02
"""Of the largest arrow. A smaller one would be a speck."""


@dataclass(frozen=True, eq=False)
class Arrows:
    """Each is the sum of one component of the forces on the nodes that lie behind each other."""

    places: Array
    """Where it meets the structure: its tip, or its tail if it pulls."""
    forces: Array
    nodes: Indices
    """The node with which it moves."""
    is_vertical: bool

    @property
    def largest(self) -> float:
        return float(np.linalg.norm(self.forces, axis=1).max(initial=0))

    def tails(self, length_per_force: float, up: Array) -> Array:
        pulls = self.forces @ up > 0 if self.is_vertical else np.zeros(len(self.forces), dtype=bool)
        return np.asarray(self.places - self.forces * length_per_force * ~pulls[:, None])


def arrows_of(site: Site, mesh: Mesh, load: LoadCase) -> list[Arrows]:
    frame = site.model.frame
    along = site.building.axes_of(site.building.main_block)[0] if site.building else load.direction
    axes = np.array([along, frame.across(along), frame.up])
    least = 1e-6 * np.abs(load.nodal[:, :3]).max()
    return [_along(mesh, load.nodal[:, :3], np.roll(axes, -axis, axis=0), axis == 2, least) for axis in range(3)]


def _along(mesh: Mesh, nodal: Array, axes: Array, is_vertical: bool, least: float) -> Arrows:
    """Of the components along the first of the axes."""
    model = mesh.model
    axis = axes[0]
    pushes = nodal @ axis
    nodes = np.flatnonzero(np.abs(pushes) > least)
    pushes = pushes[nodes]
    line_of = _lines(model.xyz[nodes] @ axes[1:].T, model.size / 300)
    sums = np.bincount(line_of, pushes)
    shown = np.flatnonzero(np.abs(sums) > max(TOO_SMALL * np.abs(sums).max(initial=0), least))

    depths = mesh.points @ axis
    heights = model.frame.height(mesh.points)
    clearance = model.size / 100 + (0 if is_vertical else mesh.widths.max(initial=0) / 2)
    sides = np.ones(len(sums)) if is_vertical else -np.sign(sums)
    outwards = sides[line_of] * depths[nodes]
    order = np.lexsort([-outwards, line_of])
    carriers = nodes[order[np.searchsorted(line_of[order], shown)]]
    weights = np.abs(pushes)
    moments = [np.bincount(line_of, weights * place)[shown] for place in model.xyz[nodes].T]
    centres = np.transpose(moments) / np.bincount(line_of, weights)[shown, None]
    outside = depths[carriers]
    if not is_vertical:  # clear of all that stands at its level
        levels, level_of = np.unique(heights[carriers], return_inverse=True)
        beside = [depths[np.abs(heights - level) < model.size / 100] for level in levels]
        limits = np.reshape([(own.min(), own.max()) for own in beside], (-1, 2))
        outside = limits[level_of, (sides[shown] > 0).astype(int)]
    places = centres + np.outer(outside + sides[shown] * clearance - centres @ axis, axis)
    return Arrows(places, sums[shown, None] * axis, carriers, is_vertical)


def _lines(across: Array, spacing: float) -> Indices:
    """Numbers the points by the line of action that they share."""
    while True:
        lines, line_of = np.unique(np.floor(across / spacing + 0.3) @ [1, 1j], return_inverse=True)
        if len(lines) <= MOST_ARROWS:
            return np.asarray(line_of)
        spacing *= 1.5
