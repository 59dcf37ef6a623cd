"""A frozen snapshot of an OpenSees domain, in SI units and the model's own axes."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import combinations, compress, pairwise
from typing import Literal

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from wind2fe.arrays import Array, Indices, Mask, resultant, rigid_motion, skew, unit
from wind2fe.errors import InputError, listed
from wind2fe.model.frame import Frame, Up
from wind2fe.model.parts import Lines, Shells, Ties
from wind2fe.model.sections import Sections
from wind2fe.model.spans import Cuts, Gravity, WindSpans
from wind2fe.schema import Spec
from wind2fe.schema.units import ModelUnits
from wind2fe.worksheet.findings import Finding, texts

Behaviour = Literal["linear", "geometrically nonlinear", "nonlinear elastic", "inelastic", "not examined"]
EIGHTHS = np.linspace(0, 1, 9)
STRAIGHT = 0.01
"""Radians. Rounded coordinates kink a straight member by less than this."""


def rows_among(known: Indices, tags: Sequence[int], complaint: str) -> Indices:
    """Where tags stand among the known ones, which are sorted."""
    if unknown := sorted(set(tags) - set(known.tolist())):
        raise InputError(f"{complaint} {listed(unknown)}. Check the tags.")
    return np.searchsorted(known, list(dict.fromkeys(tags)))


@dataclass(frozen=True, eq=False)
class Model:
    """Nodal arrays have one row for each of `tags` and six columns: three translations, three rotations."""

    units: ModelUnits
    frame: Frame
    ndm: int
    tags: Indices
    xyz: Array
    dofs: Mask
    fixed: Mask
    nodal_mass: Array
    connected: Mask
    """Nodes that belong to an element."""
    lines: Lines
    shells: Shells
    ties: Ties
    behaviour: Behaviour
    damping: float
    inner_dofs: Indices
    """By node: how many degrees of freedom it has beyond a frame's, as the centre of a joint element does."""
    equation_count: int = 0
    """Of equation constraints. OpenSees tells no more of them."""
    in_equations: Mask | None = None
    """The degrees of freedom that they tie. Known once the model is solved."""
    holding: Array | None = None
    """Nodal loads that wind2fe keeps on: to take up slack, or for dead load that a script has not applied."""
    is_generated: bool = False
    """Whether wind2fe built it, of elements whose behaviour and reports are known."""
    findings: tuple[Finding, ...] = ()
    """What reading the model has shown."""
    taken: str = ""
    """At which point of a script the model was read."""
    others: dict[int, Indices] = field(default_factory=dict)
    """By tag: the nodes of each element that is neither a line nor a shell."""
    ground_source: str = "as given"
    """How the ground level was found."""
    stated: frozenset[str] = frozenset()
    """Which of `up`, `ground` and `damping` the analyst gave."""
    described: Spec | None = None
    """What the analyst has said of a model of their own, from which its sections and gravity loads are found."""
    sections: Sections | None = None
    wind_spans: WindSpans = field(default_factory=WindSpans)
    gravity: dict[str, Gravity] = field(default_factory=dict)
    held_gravity: dict[str, float] = field(default_factory=dict)
    """Factors of the gravity loads that wind2fe keeps on while modes and wind are solved."""
    gravity_patterns: frozenset[int] = frozenset()
    """The tags of the analyst's patterns that hold them."""
    own_gravity: Gravity | None = None
    """The part of the gravity loads that the analyst's patterns keep on."""
    lasting_live: float = 0.25
    """The share of the live load that is there in service."""
    elements_elsewhere: frozenset[int] = frozenset()
    """Of one of a model's separate structures: the tags of the two-node elements that belong to the others."""
    # Known only of generated structures:
    masses: dict[str, float] = field(default_factory=dict)
    head: int | None = None

    def __repr__(self) -> str:
        return f"<Model: {len(self.tags)} nodes, {self.element_count} elements>"

    @property
    def warnings(self) -> tuple[str, ...]:
        return texts(self.findings, "warning")

    @property
    def element_count(self) -> int:
        return len(self.lines.tags) + len(self.shells.tags) + len(self.others)

    @property
    def up(self) -> Up:
        return "y" if self.frame.up[1] else "z"

    @cached_property
    def heights(self) -> Array:
        return self.frame.height(self.xyz)

    @cached_property
    def height(self) -> float:
        return float(self.heights[self.connected].max())

    @cached_property
    def size(self) -> float:
        return float(np.ptp(self.xyz[self.connected], axis=0).max())

    @cached_property
    def exposed_size(self) -> float:
        """The largest size of what stands above the ground."""
        standing = self.frame.local(self.xyz[self.connected & (self.heights >= -1e-6)])
        return max(self.height, float(np.ptp(standing, axis=0).max())) if len(standing) else self.size

    @cached_property
    def faces(self) -> list[Indices]:
        """The nodes of each shell, and then of each of the other elements."""
        return [*self.shells.corners, *self.others.values()]

    @property
    def face_tags(self) -> Indices:
        return np.concatenate([self.shells.tags, np.array(list(self.others), dtype=int)])

    @cached_property
    def face_edges(self) -> tuple[Indices, Indices]:
        """Pairs of nodes, and the face of each. Where the order of an element's nodes is not known, all its pairs."""
        count = len(self.shells.tags)
        rims = [
            (*pair, row)
            for row, nodes in enumerate(self.shells.corners.tolist())
            for pair in pairwise(nodes + nodes[:1])
        ]
        pairs = [
            (*pair, count + row) for row, nodes in enumerate(self.others.values()) for pair in combinations(nodes, 2)
        ]
        table = np.array(rims + pairs, dtype=int).reshape(-1, 3)
        return table[:, :2], table[:, 2]

    @cached_property
    def edges(self) -> tuple[Indices, Indices]:
        """The pairs of nodes that elements of any kind join over some distance, and the element tag of each."""
        pairs = np.concatenate([self.lines.ends, self.face_edges[0]])
        tags = np.concatenate([self.lines.tags, self.face_tags[self.face_edges[1]]])
        apart = np.linalg.norm(np.diff(self.xyz[pairs], axis=1)[:, 0], axis=1) > 1e-9
        return pairs[apart], tags[apart]

    @cached_property
    def links(self) -> Indices:
        """The pairs of nodes that an element or a tie joins, whether they stand apart or not."""
        return np.concatenate([self.lines.ends, self.face_edges[0], np.c_[self.ties.slaves, self.ties.masters]])

    @cached_property
    def spans(self) -> Array:
        """Of each line, from its first node to its second."""
        return np.diff(self.xyz[self.lines.ends], axis=1)[:, 0]

    @cached_property
    def lengths(self) -> Array:
        return np.asarray(np.linalg.norm(self.spans, axis=1))

    @cached_property
    def clear_lengths(self) -> Array:
        """Of the lines, between their joint offsets."""
        return np.asarray(np.linalg.norm(self.spans + np.diff(self.lines.offsets, axis=1)[:, 0], axis=1))

    @cached_property
    def is_member(self) -> Mask:
        """By line: whether it is a beam or a truss element, as against a link or a spring."""
        is_truss = np.char.find(np.char.lower(self.lines.kinds), "truss") >= 0
        return np.asarray((self.lines.is_beam | is_truss) & (self.lengths > 1e-9))

    @cached_property
    def is_joint(self) -> Mask:
        """By node: false where it only divides a straight member, so that another mesh would not have it."""
        pairs = self.edges[0]
        ways = unit(np.diff(self.xyz[pairs], axis=1)[:, 0])
        leaving = np.zeros(self.xyz.shape)
        np.add.at(leaving, pairs, np.stack([ways, -ways], axis=1))
        is_straight = np.linalg.norm(leaving, axis=1) < STRAIGHT
        return np.asarray(~is_straight | (np.bincount(pairs.ravel(), minlength=len(leaving)) != 2))

    @cached_property
    def eighth_cuts(self) -> Cuts:
        """At the eighth points of each beam that the wind loads, for its deflected shape."""
        beams = self.wind_spans.beams
        return Cuts.through(np.repeat(beams, len(EIGHTHS)), np.tile(EIGHTHS, len(beams)), self.clear_lengths)

    @cached_property
    def span_cuts(self) -> Cuts:
        """Along each line that the wind loads or that has a section: the cuts at which envelopes look."""
        wind = self.wind_spans
        lines = [np.repeat(wind.beams, 3), wind.lines]
        places = [np.tile([0.0, 0.5, 1.0], len(wind.beams)), wind.places[:, 0]]
        if self.sections and self.sections.cuts:
            lines.append(self.sections.cuts.lines)
            places.append(self.sections.cuts.places)
        for uneven in (load.uneven for load in self.gravity.values() if load.uneven):
            on_wind_beams = uneven[np.isin(uneven.lines, wind.beams)]
            lines.append(np.repeat(on_wind_beams.lines, 2))
            places.append(on_wind_beams.places.ravel())
        return Cuts.through(np.concatenate(lines), np.concatenate(places), self.clear_lengths)

    @cached_property
    def load_weights(self) -> Array:
        """Factors on flattened nodal loads that make moments comparable with forces."""
        return np.tile(np.repeat([1, 1 / self.size], 3), len(self.tags))

    @cached_property
    def framed(self) -> Mask:
        """Nodes of elements that have a size, as against those of springs and of diaphragm masters."""
        framed = np.isin(np.arange(len(self.tags)), self.edges[0])
        return framed if framed.any() else self.connected

    @cached_property
    def bending(self) -> Mask:
        """Nodes that can take a moment."""
        stiff = np.r_[self.lines.ends[self.lines.is_beam].ravel(), self.shells.corners.ravel()]
        return np.isin(np.arange(len(self.tags)), stiff)

    @cached_property
    def diaphragm_ties(self) -> Indices:
        return np.flatnonzero((self.ties.dofs == self.in_plan).all(axis=1))

    @cached_property
    def tied(self) -> Mask:
        tied = np.zeros_like(self.dofs)
        np.logical_or.at(tied, self.ties.slaves, self.ties.dofs)
        np.logical_or.at(tied, self.ties.masters, self.ties.dofs)
        tied[self.inner_dofs > 0] |= self.dofs[self.inner_dofs > 0]
        return tied if self.in_equations is None else tied | self.in_equations

    @cached_property
    def has_unseen_ties(self) -> bool:
        """Whether a tie can take a moment to the ground: it spans a distance, and is not rigid or is partly held."""
        ties = self.ties
        arms = self.xyz[ties.slaves] - self.xyz[ties.masters]
        levers = np.abs(skew(arms) * ties.dofs[:, None, :3]).max(axis=2, initial=0) > 1e-9
        is_passed_on = ties.rigid[:, None] & ties.dofs[:, 3:] & ~self.held[ties.slaves].any(axis=1, keepdims=True)
        return bool(self.equation_count or ((levers & ~is_passed_on).any() and not self.inner_dofs.any()))

    @cached_property
    def held(self) -> Mask:
        """Where reactions appear. OpenSees leaves those of a tied support on its slaves."""
        return self._grounded(self.ties.dofs)

    @cached_property
    def immobile(self) -> Mask:
        """What cannot move. A slave that is held through its master still moves, if it swings as that master turns."""
        ties = self.ties
        swings = rigid_motion((self.xyz[ties.slaves] - self.xyz[ties.masters]) * ties.rigid[:, None])[:, :3, 3:]
        is_free = (ties.dofs & ~self.held[ties.masters])[:, None, 3:]
        plain = ties.dofs.copy()
        plain[:, :3] &= ~((np.abs(swings) > 1e-9) & is_free).any(axis=2)
        return self._grounded(plain)

    def _grounded(self, passes: Mask) -> Mask:
        """The fixed degrees of freedom, and those joined to one by ties that pass each (tie, degree of freedom) on."""
        grounded = self.fixed.copy()
        pairs = np.c_[self.ties.slaves, self.ties.masters]
        for dof in np.flatnonzero((passes & self.fixed[pairs].any(axis=1)).any(axis=0)):
            groups = self.groups(pairs[passes[:, dof]])
            grounded[:, dof] = np.isin(groups, groups[self.fixed[:, dof]])
        return grounded & self.dofs

    @cached_property
    def supports(self) -> Indices:
        """The rows of a table of reactions."""
        floating_master = ~self.connected & ~(self.held & self.tied).any(axis=1)
        return np.flatnonzero(self.held.any(axis=1) & ~floating_master)

    @cached_property
    def in_plan(self) -> Mask:
        """The three degrees of freedom of a floor."""
        up = np.abs(self.frame.up) > 0.5
        return np.concatenate([~up, up])

    @cached_property
    def directions(self) -> tuple[float, ...]:
        """Plan angles of the model's horizontal axes."""
        return (0.0,) if self.ndm == 2 else (0.0, self.frame.angle(np.abs(self.frame.axes[1])))

    @property
    def axis_winds(self) -> list[float]:
        """Plan angles of the winds along those axes, both ways."""
        return [angle + turn for angle in self.directions for turn in (0, 180)]

    def groups(self, pairs: Indices) -> Indices:
        """A label for each node, shared by the nodes that the pairs join."""
        count = len(self.tags)
        graph = sparse.coo_array((np.ones(len(pairs)), (pairs[:, 0], pairs[:, 1])), shape=(count, count))
        return connected_components(graph, directed=False)[1]

    def following(self, ties: Indices) -> sparse.csr_array:
        """Nodal motion from that of the masters of the given ties; other degrees of freedom stay as they are.

        Its transpose moves loads from the slaves to the masters.
        """
        slaves = self.ties.slaves[ties]
        masters = self.ties.masters[ties]
        dofs = self.ties.dofs[ties]
        blocks = rigid_motion((self.xyz[slaves] - self.xyz[masters]) * self.ties.rigid[ties, None])
        tie, row, column = np.nonzero(blocks * dofs[:, :, None] * dofs[:, None, :])
        rows = 6 * slaves[tie] + row
        own = np.ones(self.dofs.size)
        own[rows] = 0
        links = sparse.csr_array((blocks[tie, row, column], (rows, 6 * masters[tie] + column)), shape=(len(own),) * 2)
        return sparse.csr_array(links + sparse.diags_array(own))

    @cached_property
    def onto_diaphragms(self) -> sparse.csr_array:
        """Moves the in-plane loads of each rigid floor to its master, which changes no response."""
        ties = self.diaphragm_ties[self.ties.rigid[self.diaphragm_ties]]
        return sparse.csr_array(self.following(ties[np.unique(self.ties.slaves[ties], return_index=True)[1]]).T)

    def floor_gauge(self, nodes: Indices, points: Array) -> Array:
        """Weights (point, axis, node, 6) for the horizontal motion of points on the rigid floor that fits nodes."""
        centre = self.xyz[nodes].mean(axis=0)
        up = self.frame.up
        swing = np.cross(up, self.xyz[nodes] - centre)
        turn = np.zeros((len(nodes), 6))
        if np.abs(swing).max() > 1e-6:
            turn[:, :3] = swing / np.sum(swing**2)
        else:
            turn[:, 3:] = up / len(nodes)
        slide = (np.eye(6)[:3] * self.in_plan)[:, None, :] / len(nodes)
        return np.asarray((slide + np.cross(up, points - centre)[:, :, None, None] * turn) * self.dofs[nodes])

    def rows_of(self, tags: Sequence[int], key: str) -> Indices:
        return rows_among(self.tags, tags, f"{key}: the model has no nodes")

    def rows_in_ranges(self, tags: Sequence[int], key: str) -> Indices:
        """Like `rows_of`, but a range of tags may have gaps, so long as it holds some node."""
        wanted = np.unique(np.array(tags, dtype=int))
        is_known = np.isin(wanted, self.tags)
        runs = np.cumsum(np.diff(wanted, prepend=-2) > 1)
        if len(empty := wanted[~np.isin(runs, runs[is_known])]):
            raise InputError(f"{key}: the model has no nodes {listed(empty)}. Check the tags.")
        return np.searchsorted(self.tags, wanted[is_known])

    def resultant(self, loads: Array, nodes: Indices | slice = slice(None)) -> Array:
        """Force and moment of nodal loads about the centre of the base."""
        return resultant(self.xyz[nodes] - self.frame.origin, loads)

    def load_rows(self, loads: Array) -> list[tuple[int, list[float]]]:
        """Each loaded node's tag and load, in the model's units, with as many components as the node has."""
        loads = loads * self.dofs / self.units.loads
        rows = loads.any(axis=1)
        each = zip(*(part[rows].tolist() for part in (self.tags, loads, self.dofs, self.inner_dofs)), strict=True)
        return [(tag, [*compress(load, dofs), *[0.0] * inner]) for tag, load, dofs, inner in each]

    @property
    def held_loads(self) -> Array:
        """The nodal loads that wind2fe keeps on the model while modes and wind are solved."""
        return self.gravity_load(self.held_gravity) + (0.0 if self.holding is None else self.holding)

    def weight_of(self, loads: Array) -> float:
        return float(-loads[:, :3].sum(axis=0) @ self.frame.up)

    def uneven_forces(self, cuts: Cuts) -> dict[str, Array]:
        """By gravity load: what its point and partial loads add at some cuts."""
        if cuts not in self._uneven_forces:
            uneven = {name: load.uneven for name, load in self.gravity.items() if load.uneven}
            self._uneven_forces[cuts] = {name: cuts.beyond_uniform(loads) for name, loads in uneven.items()}
        return self._uneven_forces[cuts]

    @cached_property
    def _uneven_forces(self) -> dict[Cuts, dict[str, Array]]:
        return {}

    def gravity_load(self, factors: dict[str, float]) -> Array:
        present = (factor * self.gravity[name].nodal for name, factor in factors.items() if name in self.gravity)
        return sum(present, np.zeros(self.dofs.shape))
