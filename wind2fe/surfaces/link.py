"""The map from patch forces to nodal loads: the lever rule first, then whatever moment is still owed."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from wind2fe.arrays import Array, Indices, cluster, skew
from wind2fe.model import Model
from wind2fe.surfaces.patches import Patches, Tiles

TAKES_MOMENT = 0.25
"""Of a patch's shares. If fewer are on nodes that can bend, its whole moment would crowd onto those."""


def lever(stations: Array, spans: Array, tolerance: float) -> Array:
    """Shares (station, span) of uniform loads on spans, as simply supported strips give them. Ends take overhangs."""
    places, labels = cluster(stations, tolerance)
    starts = places[:-1, None]
    gaps = np.diff(places)[:, None]

    def integral(at: Array) -> Array:
        return np.asarray(gaps * np.clip((at - starts) / gaps, 0, 1) ** 2 / 2 + np.maximum(at - starts - gaps, 0))

    beyond = (integral(spans[:, 1]) - integral(spans[:, 0])) / (spans[:, 1] - spans[:, 0])
    shares = -np.diff(beyond, axis=0, prepend=1, append=0)
    shares[shares < 1e-11] = 0
    return np.asarray((shares / shares.sum(axis=0))[labels] / np.bincount(labels)[labels, None])


def two_way(places: Array, cells: Array) -> sparse.coo_array:
    """Shares (node, cell) in a plane: between the rows of nodes that pass a cell, then along each row."""
    tolerance = 2e-3 * np.ptp(cells, axis=(0, 2))
    levels, labels = cluster(places[:, 1], tolerance[1])
    rows = [np.flatnonzero(labels == label) for label in range(len(levels))]
    reach = np.array([[places[row, 0].min() - tolerance[0], places[row, 0].max() + tolerance[0]] for row in rows])
    middles = cells[:, 0].mean(axis=1)
    misses = np.maximum(np.maximum(reach[:, :1] - middles, middles - reach[:, 1:]), 0)
    passes = misses <= misses.min(axis=0) + 0.1 * np.ptp(cells[:, 0])
    between = np.zeros(passes.shape)
    patterns, kinds = np.unique(passes, axis=1, return_inverse=True)
    for kind, pattern in enumerate(patterns.T):
        between[np.ix_(pattern, kinds == kind)] = lever(levels[pattern], cells[kinds == kind, 1], 0.0)
    found = []
    for row, weights in zip(rows, between, strict=True):
        loaded = np.flatnonzero(weights)
        shares = lever(places[row, 0], cells[loaded, 0], tolerance[0]) * weights[loaded]
        node, cell = np.nonzero(shares)
        found.append((shares[node, cell], row[node], loaded[cell]))
    values, nodes, columns = map(np.concatenate, zip(*found, strict=True))
    return sparse.coo_array((values, (nodes, columns)), shape=(len(places), len(cells)))


@dataclass(frozen=True, eq=False)
class Face:
    """Rectangular cells in a plane, and the nodes that carry them."""

    origin: Array
    axes: Array
    """Two unit vectors, whose cross product points outward."""
    cells: Array
    part: int
    nodes: Indices
    places: Array
    """The nodes' coordinates along the axes."""
    clipped: Tiles | None = None
    """Where the surface does not fill every cell."""

    @property
    def tiles(self) -> Tiles:
        corners = np.stack([self.cells[:, 0, [0, 1, 1, 0]], self.cells[:, 1, [0, 0, 1, 1]]], axis=2)
        return self.clipped or Tiles(np.diff(self.cells)[..., 0].prod(axis=1), self.cells.mean(axis=2), corners)


def _layout(face: Face) -> tuple[bytes, bytes]:
    corner = face.cells[0, :, 0]
    return np.round(face.places - corner, 10).tobytes(), np.round(face.cells - corner[:, None], 10).tobytes()


def on_faces(model: Model, faces: Sequence[Face]) -> Patches:
    sizes = [np.diff(face.cells)[..., 0] for face in faces]
    tiles = [face.tiles for face in faces]
    centres = np.concatenate([face.origin + own.centres @ face.axes for face, own in zip(faces, tiles, strict=True)])
    starts = np.cumsum([0, *map(len, sizes)])
    alike = {_layout(face): face for face in faces}  # such as the walls of the typical storeys
    shares = {layout: two_way(face.places, face.cells) for layout, face in alike.items()}
    pieces = [shares[_layout(face)] for face in faces]
    nodes = np.concatenate([face.nodes[piece.row] for face, piece in zip(faces, pieces, strict=True)])
    columns = np.concatenate([start + piece.col for start, piece in zip(starts, pieces, strict=False)])
    return Patches(
        centres=centres,
        edges=np.concatenate([size[:, :, None] * face.axes for face, size in zip(faces, sizes, strict=True)]),
        areas=np.concatenate([own.areas for own in tiles]),
        part=np.repeat([face.part for face in faces], np.diff(starts)),
        to_nodes=link(model, centres, nodes, columns, np.concatenate([piece.data for piece in pieces])),
        drawn=np.concatenate([face.origin + own.corners @ face.axes for face, own in zip(faces, tiles, strict=True)]),
    )


def link(model: Model, centres: Array, nodes: Indices, patches: Indices, shares: Array) -> sparse.csr_array:
    """The map for given shares of each patch's force.

    Where a patch lies off the centroid of its shares, its nodes take the moment if they can, as from a bracket.
    Otherwise a couple of forces does.
    """
    count = len(centres)
    centroids = np.zeros((count, 3))
    np.add.at(centroids, patches, shares[:, None] * model.xyz[nodes])
    arms = (centres - centroids) * (np.arange(3) < model.ndm)
    arms[np.abs(arms) < 1e-11 * model.size] = 0
    bending = np.bincount(patches, shares * model.bending[nodes], minlength=count)
    by_moment = bending > TAKES_MOMENT
    turning = shares * model.bending[nodes] / np.where(by_moment, bending, np.inf)[patches]
    blocks = np.concatenate([shares[:, None, None] * np.eye(3), turning[:, None, None] * skew(arms)[patches]], axis=1)
    to_nodes = _assemble(model, count, nodes, patches, blocks)
    owed = np.flatnonzero(~by_moment & arms.any(axis=1))
    if len(owed):
        carriers, couples = _couples(model, np.unique(nodes))
        blocks = np.einsum("nij,pjk->npik", couples, skew(arms[owed])).reshape(-1, 3, 3)
        extra = _assemble(model, count, np.repeat(carriers, len(owed)), np.tile(owed, len(carriers)), blocks)
        to_nodes = sparse.csr_array(to_nodes + extra)
    return to_nodes


def _assemble(model: Model, count: int, nodes: Indices, patches: Indices, blocks: Array) -> sparse.csr_array:
    blocks = blocks * model.dofs[nodes, : blocks.shape[1], None] * (np.arange(3) < model.ndm)
    block, row, column = np.nonzero(blocks)
    places = 6 * nodes[block] + row, 3 * patches[block] + column
    return sparse.csr_array((blocks[block, row, column], places), shape=(model.dofs.size, 3 * count))


def _couples(model: Model, nodes: Indices) -> tuple[Indices, Array]:
    """The smallest forces on the nodes that make a unit moment. Nodes in a line are helped by their neighbours."""
    distances = np.linalg.norm(model.xyz - model.xyz[nodes].mean(axis=0), axis=1)
    others = np.sort(distances[model.framed])
    while True:
        swings = -skew(model.xyz[nodes] - model.xyz[nodes].mean(axis=0))
        inertia = np.einsum("nij,nik->jk", swings, swings)
        enough = np.linalg.matrix_rank(inertia, rtol=1e-6) >= model.ndm
        if enough or len(nodes) >= len(others):
            return nodes, swings @ np.linalg.pinv(inertia, rtol=1e-9)
        nodes = np.union1d(nodes, np.flatnonzero(model.framed & (distances <= others[len(nodes)] * (1 + 1e-9))))
