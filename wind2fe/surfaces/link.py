"""The map from patch forces to nodal loads: the lever rule first, then whatever moment is still owed."""

import numpy as np
from scipy import sparse

from wind2fe.arrays import Array, Indices, cluster, skew
from wind2fe.model import Model
from wind2fe.surfaces.shares import BeamLoads, LineShares, NodeShares, in_blocks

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


def link(
    model: Model, centres: Array, on_nodes: NodeShares, on_lines: LineShares
) -> tuple[sparse.csr_array, BeamLoads]:
    """The map from patch forces to nodal loads, and the part of it that lies along beams.

    Where a patch lies off the centroid of its shares, its carriers take the moment if they can, as from a bracket.
    Otherwise a couple of forces does.
    """
    count = len(centres)
    is_beam = model.lines.is_beam[on_lines.lines]
    on_nodes = NodeShares.joined([on_nodes, on_lines.where(~is_beam).on_their_nodes(model)])
    strips = on_lines.where(is_beam)
    nodes = on_nodes.nodes
    patches, shares = np.r_[on_nodes.patches, strips.patches], np.r_[on_nodes.shares, strips.shares]
    centroids = np.zeros((count, 3))
    np.add.at(centroids, patches, shares[:, None] * np.r_[model.xyz[nodes], strips.centres(model)])
    arms = (centres - centroids) * (np.arange(3) < model.ndm)
    arms[np.abs(arms) < 1e-11 * model.size] = 0

    can_bend = np.maximum(shares, 0) * np.r_[model.bending[nodes], np.ones(len(strips.lines))]
    bending = np.bincount(patches, can_bend, minlength=count)
    by_moment = bending > TAKES_MOMENT
    turning = (can_bend / np.where(by_moment, bending, np.inf)[patches])[:, None] * arms[patches]
    blocks = np.concatenate([on_nodes.shares[:, None, None] * np.eye(3), skew(turning[: len(nodes)])], axis=1)
    on_beams = BeamLoads.of(model, count, strips, turning[len(nodes) :])
    to_nodes = _assemble(model, count, nodes, on_nodes.patches, blocks) + _assemble(
        model, count, *on_beams.on_nodes(model)
    )

    owed = np.flatnonzero(~by_moment & arms.any(axis=1))
    if len(owed):
        carriers, couples = _couples(model, np.unique(nodes))
        blocks = np.einsum("nij,pjk->npik", couples, skew(arms[owed])).reshape(-1, 3, 3)
        to_nodes += _assemble(model, count, np.repeat(carriers, len(owed)), np.tile(owed, len(carriers)), blocks)
    return sparse.csr_array(to_nodes), on_beams


def _assemble(model: Model, count: int, nodes: Indices, patches: Indices, blocks: Array) -> sparse.csr_array:
    blocks = blocks * model.dofs[nodes, : blocks.shape[1], None] * (np.arange(3) < model.ndm)
    return in_blocks(6 * nodes, 3 * patches, blocks, (model.dofs.size, 3 * count))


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
