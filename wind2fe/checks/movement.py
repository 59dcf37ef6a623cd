"""The point of a structure that moves furthest, and the height that its movement is held against."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from wind2fe.arrays import Array, Indices, first_largest
from wind2fe.loads.site import Site
from wind2fe.model.response import Response

Named = tuple[str, Response]
BRACKET = 0.5
"""Of its reach from its supports. A frame that rises less than this is a bracket or a canopy."""


@dataclass(frozen=True)
class Movement:
    size: float
    """In m."""
    place: str
    case: str


def furthest_node(responses: Iterable[Named], bounds: Sequence[Named] = ()) -> Movement:
    """NaN if any response is missing. `bounds` come in pairs, between which each component swings."""
    moved = [(name, one, one.displacements) for name, one in responses]
    for (name, one), (_, other) in zip(bounds[::2], bounds[1::2], strict=True):
        moved.append((name, one, np.maximum(np.abs(one.displacements), np.abs(other.displacements))))
    found = []
    for name, response, displacements in moved:
        sizes = np.linalg.norm(displacements[:, :3], axis=1)
        found.append(Movement(float(sizes.max()), f"node {response.model.tags[sizes.argmax()]}", name))
    return found[first_largest([one.size for one in found])]


def furthest_corner(site: Site, responses: Iterable[Named]) -> Movement | None:
    """Of the signs, each corner on a rigid arm from the nearest node that carries it."""
    if not site.signs:
        return None
    carriers, arms = sign_corners(site)
    found = []
    for name, response in responses:
        moved = response.displacements[carriers]
        size = np.linalg.norm(moved[:, :3] + np.cross(moved[:, 3:], arms), axis=1).max()
        found.append(Movement(float(size), "a corner of the sign", name))
    return found[first_largest([one.size for one in found])]


def sign_corners(site: Site) -> tuple[Indices, Array]:
    """The node nearest to each corner, and the arm from it."""
    xyz = site.model.xyz
    carriers = []
    corners = []
    for plate in (plate for sign in site.signs for plate in sign.plates if not plate.is_end):
        own = (
            plate.centre + np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]]) * [plate.width, plate.height] / 2 @ plate.axes
        )
        carriers.append(plate.nodes[KDTree(xyz[plate.nodes]).query(own)[1]])
        corners.append(own)
    return np.concatenate(carriers), np.concatenate(corners) - xyz[np.concatenate(carriers)]


def standing_height(site: Site, nodes: Indices, feet: Indices) -> float:
    """The height of some nodes and their signs above the lowest of their feet, or above the ground if that is less.

    A bracket that reaches much further than it rises is measured by its reach.
    """
    model = site.model
    tops = [plate.top for sign in site.signs for plate in sign.plates if np.isin(plate.nodes, nodes).any()]
    top = max([float(model.heights[nodes].max()), *tops])
    foot = float(model.heights[feet].min())
    if foot <= 1e-3:
        return top
    reach = float(np.max(KDTree(model.xyz[feet]).query(model.xyz[nodes])[0]))
    return top - foot if top - foot >= BRACKET * reach else min(reach, top)
