"""The point of a structure that moves furthest, and the height that its movement is held against."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
import scipy  # it imports its slow parts on first use
from scipy.spatial import KDTree

from wind2fe.arrays import Array, Indices, first_largest
from wind2fe.loads.site import Site
from wind2fe.model.bending import deflected_shape
from wind2fe.model.response import Response
from wind2fe.model.snapshot import EIGHTHS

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


def furthest_on_span(responses: Iterable[Named]) -> Movement | None:
    """Of the points between the nodes of the beams that the wind loads."""
    found = []
    for name, response in responses:
        model = response.model
        if not len(beams := model.wind_spans.beams):
            return None
        sizes = np.linalg.norm(deflected_shape(response, beams)[:, 1:-1], axis=2).max(axis=1)
        found.append(
            Movement(float(sizes.max()), f"the span of element {model.lines.tags[beams[sizes.argmax()]]}", name)
        )
    return found[first_largest([movement.size for movement in found])]


def furthest_corner(site: Site, responses: Iterable[Named]) -> Movement | None:
    if not site.signs:
        return None
    corners = SignCorners.of(site)
    found = [
        Movement(float(np.linalg.norm(corners.motions(response), axis=1).max()), "a corner of the sign", name)
        for name, response in responses
    ]
    return found[first_largest([movement.size for movement in found])]


@dataclass(frozen=True, eq=False)
class SignCorners:
    """The corners of the signs, each on a rigid arm from the nearest point of the beams or nodes that carry it."""

    points: Array
    ends: Indices
    """The two nodes between which that nearest point lies, or its own node twice."""
    lines: Indices
    """The beam between them, or -1."""
    shares: Array
    """Of the way from the first node to the second."""

    @classmethod
    def of(cls, site: Site) -> "SignCorners":
        model = site.model
        parts = []
        for plate in (plate for sign in site.signs for plate in sign.plates if not plate.is_end):
            lines = np.r_[np.full(len(plate.nodes), -1), np.searchsorted(model.lines.tags, plate.beams)]
            ends = np.r_[np.c_[plate.nodes, plate.nodes], model.lines.ends[lines[lines >= 0]]]
            offsets = plate.corners[:, None] - model.xyz[ends[:, 0]]
            spans = np.diff(model.xyz[ends], axis=1)[:, 0]
            shares = np.clip(np.vecdot(offsets, spans) / np.maximum(np.vecdot(spans, spans), 1e-18), 0, 1)
            nearest = np.linalg.norm(offsets - shares[..., None] * spans, axis=2).round(9).argmin(axis=1)
            parts.append((plate.corners, ends[nearest], lines[nearest], shares[range(4), nearest]))
        return cls(*map(np.concatenate, zip(*parts, strict=True)))

    def motions(self, response: Response) -> Array:
        """(corner, 3), in m."""
        weights = np.c_[1 - self.shares, self.shares][..., None]
        carried = (weights * response.displacements[self.ends]).sum(axis=1)
        arms = self.points - (weights * response.model.xyz[self.ends]).sum(axis=1)
        if (is_on_span := self.lines >= 0).any():
            between_eighths = scipy.interpolate.CubicSpline(EIGHTHS, np.eye(len(EIGHTHS)))(self.shares[is_on_span])
            shapes = deflected_shape(response, self.lines[is_on_span])
            carried[is_on_span, :3] = np.einsum("cp,cpk->ck", between_eighths, shapes)
        return np.asarray(carried[:, :3] + np.cross(carried[:, 3:], arms))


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
