"""Finds the length over which each line can buckle: between the points that brace it, however many elements that is."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations, pairwise

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import breadth_first_order, connected_components

from wind2fe.arrays import Array, Indices, Mask, unit
from wind2fe.model.feet import UPRIGHT
from wind2fe.model.snapshot import Model

STRAIGHT = np.cos(np.radians(15))
"""Lines that meet at a smaller kink are one member."""
BRACES = 0.2
"""The cosine, to a direction, from which a line holds a node that way. One within 12 degrees of square does not."""
CRANK = 0.2
"""Of two lengths of pole. One that goes on from within this of the other's tip is the same cantilever."""
TURNS = np.radians(np.arange(0, 180, 7.5))
"""The directions round a member in which it is tried."""


@dataclass(frozen=True, eq=False)
class Span:
    """A length of member between braced points, or from one to a free end."""

    lines: Indices
    """In order; on a cantilever, from its root."""
    length: float
    is_cantilever: bool


@dataclass(frozen=True, eq=False)
class Bracing:
    spans: dict[int, Span]
    """By line: the longest that it lies in, whichever way it buckles."""
    is_upright: Mask
    stands_on_ground: Mask
    """By line: whether it is part of a frame with several ways to the ground, and so shares that frame's sway."""


def find_bracing(model: Model, wanted: Indices) -> Bracing:
    network = _Network.of(model)
    lengths = np.linalg.norm(model.spans, axis=1)
    is_upright = np.abs(model.spans @ model.frame.up) > UPRIGHT * lengths
    spans: dict[int, Span] = {}
    is_wanted = np.isin(np.arange(len(lengths)), wanted)
    for lines, joints in _straight_runs(model, network):
        if is_wanted[lines].any():
            held = network.held_along(lines, joints, _directions_round(model, lines))
            if not is_upright[lines].all() and not network.is_sole_link[lines].any():
                held[[0, -1]] = True  # a beam's ends are held by the bending of what it meets
            spans |= _longest_spans(lines, lengths[lines], held)
    ends = network.joint_of[model.lines.ends]
    spans |= _cranked_poles(model, network, {span for span in spans.values() if is_upright[span.lines].all()})
    return Bracing(spans, is_upright, (network.part_of[ends] == network.part_of[-1]).all(axis=1))


@dataclass(frozen=True, eq=False)
class _Network:
    """The joints and their links. Nodes at one place that are joined count as one joint; the last is the ground."""

    joint_of: Indices
    is_sole_link: Mask
    """By line: whether all beyond it hangs on it alone."""
    part_of: Indices
    """By joint: a label that it shares with all that it reaches without a sole link."""
    rank: Indices
    """By joint: its place in a walk from the ground."""
    holds: dict[int, list[tuple[int, Array]]]
    """By joint: the directions in which it is held, each with the line that does it, or -1."""

    @classmethod
    def of(cls, model: Model) -> "_Network":
        ties = np.c_[model.ties.slaves, model.ties.masters]
        pairs = np.concatenate([model.lines.ends, model.face_edges[0], ties])
        vectors = np.diff(model.xyz[pairs], axis=1)[:, 0]
        has_length = np.linalg.norm(vectors, axis=1) > 1e-9
        joint_of = model.groups(pairs[~has_length])
        ground = int(joint_of.max()) + 1
        supports = model.supports[model.held[model.supports, :3].any(axis=1)]
        footings = np.c_[joint_of[supports], np.full(len(supports), ground)]
        links = np.concatenate([joint_of[pairs], footings, footings])  # twice, so that no support is a sole link
        is_sole, rank = _sole_links(links, ground)
        part_of = connected_components(_graph(links[~is_sole], ground + 1), directed=False)[1]

        holds: dict[int, list[tuple[int, Array]]] = defaultdict(list)
        for node, axis in np.argwhere(model.held[:, :3] & np.isin(np.arange(len(joint_of)), supports)[:, None]):
            holds[joint_of[node]].append((-1, np.eye(3)[axis]))
        first_tie = len(pairs) - len(ties)
        for link in np.flatnonzero(has_length).tolist():
            line = link if link < len(model.lines.tags) else -1
            if is_sole[link]:  # it carries what is beyond it, every way, and that does nothing for it
                holds[max(links[link].tolist(), key=rank.__getitem__)] += [(line, axis) for axis in np.eye(3)]
                continue
            ways = np.eye(3)[model.ties.dofs[link - first_tie, :3]] if link >= first_tie else [unit(vectors[link])]
            for joint in links[link].tolist():
                holds[joint] += [(line, way) for way in ways]
        return cls(joint_of, is_sole[: len(model.lines.tags)], part_of, rank, holds)

    def held_along(self, lines: Indices, joints: Indices, directions: Array) -> Mask:
        """(joint, direction): whether each joint of a run is held. What hangs on the run holds nothing."""
        own = set(lines.tolist())
        held = np.zeros((len(joints), len(directions)), dtype=bool)
        root = joints[np.argmin(self.rank[joints])]
        for place, joint in enumerate(joints.tolist()):
            ways = [way for line, way in self.holds.get(joint, ()) if line not in own]
            if ways and self.part_of[joint] == self.part_of[root]:
                held[place] = (np.abs(np.array(ways) @ directions.T) > BRACES).any(axis=0)
        if self.is_sole_link[lines].any():
            held[joints == root] |= ~held.any(axis=0)  # an arm's root is held by the bending of what it meets
        return held


def _graph(links: Indices, count: int) -> sparse.csr_array:
    return sparse.csr_array((np.ones(len(links)), (links[:, 0], links[:, 1])), shape=(count, count))


def _sole_links(links: Indices, ground: int) -> tuple[Mask, Indices]:
    """The links that are on no loop, and each joint's place in a walk from the ground.

    The walk makes a tree. Every other link closes a loop, and gives both its ends a random mark. Two like marks cancel,
    so a link of the tree is on a loop if any mark is left when those beyond it are gathered.
    """
    order, parents = breadth_first_order(_graph(links, ground + 1), ground, directed=False)
    children = np.select([parents[links[:, 1]] == links[:, 0], parents[links[:, 0]] == links[:, 1]], links.T[::-1], -1)
    in_tree = np.isin(np.arange(len(links)), np.unique(children, return_index=True)[1]) & (children >= 0)
    marks = np.zeros(ground + 1, dtype=np.int64)
    np.bitwise_xor.at(marks, links[~in_tree], np.random.default_rng(0).integers(1, 2**62, ((~in_tree).sum(), 1)))
    for joint in order[:0:-1].tolist():
        marks[parents[joint]] ^= marks[joint]
    rank = np.full(ground + 1, len(order))
    rank[order] = np.arange(len(order))
    return in_tree & (marks[children] == 0), rank


def _straight_runs(model: Model, network: _Network) -> Iterator[tuple[Indices, Indices]]:
    """Each run of lines that follow on from each other, and its joints, in order."""
    ends = network.joint_of[model.lines.ends].tolist()
    leaving: dict[int, list[tuple[int, Array]]] = defaultdict(list)
    lines = np.flatnonzero(np.linalg.norm(model.spans, axis=1) > 1e-9)
    for line, way in zip(lines.tolist(), unit(model.spans[lines]), strict=True):
        leaving[ends[line][0]].append((line, way))
        leaving[ends[line][1]].append((line, -way))
    following: dict[tuple[int, int], int] = {}
    for joint, ways in leaving.items():
        for kink, one, other in sorted((a @ b, one, other) for (one, a), (other, b) in combinations(ways, 2)):
            if kink < -STRAIGHT and (one, joint) not in following and (other, joint) not in following:
                following[one, joint] = other
                following[other, joint] = one

    starts = [(line, joint) for line in lines.tolist() for joint in ends[line]]
    done: set[int] = set()
    for line, joint in sorted(starts, key=following.__contains__):  # a closed ring has no end, and comes last
        run = []
        joints = [joint]
        while line >= 0 and line not in done:
            done.add(line)
            run.append(line)
            joints.append(sum(ends[line]) - joints[-1])
            line = following.get((line, joints[-1]), -1)
        if run:
            yield np.array(run), np.array(joints)


def _cranked_poles(model: Model, network: _Network, upright: set[Span]) -> dict[int, Span]:
    """Cantilevers that stand on each other's tips, with an offset between, buckle as one."""
    tree_of = model.groups(model.lines.ends[network.is_sole_link | (model.lengths <= 1e-9)])

    def end(span: Span, sense: int) -> int:
        nodes = model.lines.ends[span.lines].ravel()
        return int(nodes[np.argmax(sense * model.heights[nodes])])

    def carries(lower: Span, upper: Span) -> bool:
        tip, root = end(lower, 1), end(upper, -1)
        gap = np.linalg.norm(model.xyz[tip] - model.xyz[root])
        return bool(tree_of[tip] == tree_of[root] and gap < CRANK * (lower.length + upper.length))

    poles = [span for span in upright if span.is_cantilever and network.is_sole_link[span.lines].all()]
    joined: list[Span] = []
    found: dict[int, Span] = {}
    for span in sorted(poles, key=lambda one: (model.heights[end(one, -1)], one.lines[0])):
        if lower := next((one for one in joined if carries(one, span)), None):
            joined.remove(lower)
            span = Span(np.r_[lower.lines, span.lines], lower.length + span.length, True)
            found |= dict.fromkeys(span.lines.tolist(), span)
        joined.append(span)
    return found


def _directions_round(model: Model, lines: Indices) -> Array:
    """Square to a run. A 2D model is taken to be braced out of its plane wherever it is braced in it."""
    along = unit(model.spans[lines[len(lines) // 2]])
    if model.ndm == 2:
        return np.array([[-along[1], along[0], 0.0]])
    first = unit(np.cross(along, np.eye(3)[np.argmin(np.abs(along))]))
    return np.asarray(np.outer(np.cos(TURNS), first) + np.outer(np.sin(TURNS), np.cross(along, first)))


def _longest_spans(lines: Indices, lengths: Array, held: Mask) -> dict[int, Span]:
    """A cantilever counts twice its length. A run that nothing holds is held at its ends, by bending."""
    spans: dict[int, Span] = {}
    for is_held in {column.tobytes(): column for column in held.T}.values():
        stops = np.union1d(np.flatnonzero(is_held), [0, len(lines)]).tolist()
        for start, end in pairwise(stops):
            own = lines[start:end]
            is_cantilever = bool(is_held[start] != is_held[end])
            span = Span(own if is_held[start] else own[::-1], float(lengths[start:end].sum()), is_cantilever)
            for line in own.tolist():
                spans[line] = max(spans.get(line, span), span, key=lambda one: one.length * (1 + one.is_cantilever))
    return spans
