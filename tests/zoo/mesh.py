"""Divides a structure's members and walls into elements."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from zoo.description import Member, Wall, joint

BAR_KINDS = ("truss", "guy")


@dataclass(frozen=True)
class Line:
    """A beam or bar element. Each of its pairs holds a value for its first end and one for its second."""

    member: Member
    nodes: tuple
    hinges: tuple
    at_joints: tuple

    @property
    def is_bar(self):
        return self.member.kind in BAR_KINDS

    def reversed(self):
        return Line(self.member, self.nodes[::-1], self.hinges[::-1], self.at_joints[::-1])


@dataclass(frozen=True)
class Shell:
    wall: Wall
    nodes: tuple
    area: float


class Mesh:
    """Nodes are counted from 0, and `points` has their coordinates. `spans` lists the nodes from joint to joint.

    `refinement` multiplies the analyst's own number of elements. At 0, a member has one element between two joints.
    Walls are never made coarser than the analyst's, because a coarse shell is wrong in OpenSees itself.
    """

    def __init__(self, structure, refinement=1):
        self.structure = structure
        self.points = structure.joints
        self.node_at = {point: node for node, point in enumerate(self.points)}
        self.lines, self.shells, self.spans = [], [], []
        joints = np.array(self.points)
        for member in structure.members:
            divisions = 1 if member.kind in BAR_KINDS else max(member.divisions * refinement, 1)
            self._divide_member(member, _joints_along(member, joints), divisions)
        for wall in structure.walls:
            self._divide_wall(wall, wall.divisions * max(refinement, 1))

    def add_node(self, point):
        """Add a node that no other part finds by its coordinates, so that braces which cross stay apart."""
        self.points.append(joint(point))
        return len(self.points) - 1

    def length(self, line):
        first, second = line.nodes
        return float(np.linalg.norm(np.subtract(self.points[second], self.points[first])))

    def _shared_node(self, point):
        if joint(point) not in self.node_at:
            self.node_at[joint(point)] = self.add_node(point)
        return self.node_at[joint(point)]

    def _divide_member(self, member, joints, divisions):
        hinged_nodes = (joints[0], joints[-1]) if member.kind == "pinned" else ()
        for first, last in pairwise(joints):
            inner_points = np.linspace(self.points[first], self.points[last], divisions + 1)[1:-1]
            span = [first, *map(self.add_node, inner_points), last]
            self.spans.append(span)
            for ends in pairwise(span):
                hinges = tuple(node in hinged_nodes for node in ends)
                at_joints = tuple(node in joints for node in ends)
                self.lines.append(Line(member, ends, hinges, at_joints))

    def _divide_wall(self, wall, divisions):
        lower_edge = np.linspace(wall.start, wall.end, divisions + 1)
        rises = np.linspace((0, 0, 0), (0, 0, wall.height), divisions + 1)
        rows = [[self._shared_node(point + rise) for point in lower_edge] for rise in rises]
        area = np.linalg.norm(lower_edge[-1] - lower_edge[0]) * wall.height / divisions**2
        for lower, upper in pairwise(rows):
            for left, right in pairwise(range(divisions + 1)):
                self.shells.append(Shell(wall, (lower[left], lower[right], upper[right], upper[left]), float(area)))


def _joints_along(member, joints):
    """The numbers of the joints that lie on a member, from its start to its end."""
    axis = np.subtract(member.end, member.start)
    shares = (joints - member.start) @ axis / (axis @ axis)
    gaps = np.linalg.norm(joints - member.start - np.outer(np.clip(shares, 0, 1), axis), axis=1)
    return sorted(np.flatnonzero(gaps < 1e-5).tolist(), key=lambda number: shares[number])
