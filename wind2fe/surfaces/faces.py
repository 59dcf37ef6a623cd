"""Plane faces of cladding, and the patches that they become."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from shapely.geometry.base import BaseGeometry

from wind2fe.arrays import Array, Indices
from wind2fe.model import Model
from wind2fe.surfaces import plans
from wind2fe.surfaces.framing import Bearing, Framing
from wind2fe.surfaces.link import link, two_way
from wind2fe.surfaces.patches import Patches, Role, Tiles
from wind2fe.surfaces.shares import LineShares, NodeShares


@dataclass(frozen=True, eq=False)
class BareNodes:
    """Nodes that carry a face by the lever rule alone, as floors carry a facade."""

    nodes: Indices
    places: Array
    """Their coordinates along the face's axes."""
    kind: str = "nodes"


@dataclass(frozen=True, eq=False)
class Face:
    """Rectangular cells in a plane, and what carries them."""

    origin: Array
    axes: Array
    """Two unit vectors, whose cross product points outward."""
    cells: Array
    """(cell, axis, low or high)."""
    part: int
    role: Role
    carriers: Framing | BareNodes
    outline: BaseGeometry | None = None
    """Where the surface does not fill every cell."""


def on_faces(model: Model, faces: Sequence[Face]) -> Patches:
    shares_by_layout: dict[tuple[bytes, bytes], NodeShares] = {}
    centres, edges, areas, drawn, bearings = [], [], [], [], []
    borne_by: Counter[tuple[str, str]] = Counter()
    for face in faces:
        cells, tiles = _tiles(face)
        if isinstance(face.carriers, Framing):
            bearing = face.carriers.bear(cells, face.outline)
        else:
            bearing = _on_bare_nodes(face.carriers, cells, shares_by_layout)
        bearings.append(bearing)
        centres.append(face.origin + tiles.centres @ face.axes)
        edges.append(np.diff(cells) * face.axes)
        areas.append(tiles.areas)
        drawn.append(face.origin + tiles.corners @ face.axes)
        borne_by.update({(face.role, kind): share * tiles.areas.sum() for kind, share in bearing.kinds.items()})
    counts = list(map(len, areas))
    starts = np.cumsum([0, *counts]).tolist()
    on_nodes = NodeShares.joined([bearing.on_nodes for bearing in bearings], starts)
    on_lines = LineShares.joined([bearing.on_lines for bearing in bearings], starts)
    return Patches(
        np.concatenate(centres),
        np.concatenate(edges),
        np.concatenate(areas),
        np.repeat([face.part for face in faces], counts),
        np.repeat([face.role for face in faces], counts),
        *link(model, np.concatenate(centres), on_nodes, on_lines),
        drawn=np.concatenate(drawn),
        borne_by=dict(borne_by),
    )


def _tiles(face: Face) -> tuple[Array, Tiles]:
    """The cells that hold some of the face, and what they hold."""
    cells = face.cells
    if face.outline is not None:
        return plans.tiles(face.outline, cells)
    corners = np.stack([cells[:, 0, [0, 1, 1, 0]], cells[:, 1, [0, 0, 1, 1]]], axis=2)
    return cells, Tiles(np.diff(cells)[..., 0].prod(axis=1), cells.mean(axis=2), corners)


def _on_bare_nodes(carriers: BareNodes, cells: Array, known: dict[tuple[bytes, bytes], NodeShares]) -> Bearing:
    """The walls of typical storeys are all alike, so each layout is worked out once and kept in `known`."""
    corner = cells[0, :, 0]
    layout = np.round(carriers.places - corner, 10).tobytes(), np.round(cells - corner[:, None], 10).tobytes()
    if layout not in known:
        shares = two_way(carriers.places, cells)
        known[layout] = NodeShares(shares.col, shares.data, shares.row)
    found = known[layout]
    return Bearing(
        NodeShares(found.patches, found.shares, carriers.nodes[found.nodes]), LineShares(), {carriers.kind: 1.0}
    )
