"""Frames, sticks and towers in many guises, and a plain integration of ASCE 7-16 to hold their loads against."""

from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np
from scipy.integrate import quad

import wind2fe as w2

SPEED, G = 50.0, 0.85


def fixed_wind(**keys):
    return w2.Asce7("7-16", speed=f"{SPEED} m/s", exposure="C", gust_factor=G, **keys)


def q(z, kd=0.85):
    """Eq. 26.10-1 in Exposure C."""
    return 0.613 * 2.01 * (max(z, 4.572) / 274.32) ** (2 / 9.5) * kd * SPEED**2


def wall_force(width, depth, bottom, top, roof):
    """Force and moment of case 1 on a band of a building whose roof is at `roof` (Fig. 27.3-1)."""
    leeward = np.interp(depth / width, (1, 2, 4), (0.5, 0.3, 0.2)) * q(roof)
    kink = [4.572] if bottom < 4.572 < top else None
    return (
        G
        * width
        * np.array([quad(lambda z, n=n: (0.8 * q(z) + leeward) * z**n, bottom, top, points=kink)[0] for n in (0, 1)])
    )


@dataclass
class Draft:
    """Draws a model in metres with z up, and builds it turned, renumbered, remeshed, or in other units or axes."""

    turn: float = 0.0
    shift: tuple = (0.0, 0.0, 0.0)
    up: str = "z"
    length: float = 1.0
    seed: int | None = None
    mesh: int = 1
    ndm: int = 3
    pinned: bool = False
    tags: dict = field(default_factory=dict)

    def __post_init__(self):
        self.ops = w2.opensees()
        self.ops.wipe()
        self.ndf = self.ndm if self.pinned else 3 * self.ndm - 3
        self.ops.model("basic", "-ndm", self.ndm, "-ndf", self.ndf)
        order = np.arange(1, 60000) if self.seed is None else np.random.default_rng(self.seed).permutation(60000) + 1
        self.numbers = iter(order.tolist())
        self.ops.uniaxialMaterial("Elastic", 1, 2e11 * self.length**2)
        if not self.pinned:
            self.ops.geomTransf("Linear", 1, *(self.vector((0.31, 0.57, 0.11)) if self.ndm == 3 else ()))
        if self.ndf == 6:
            self.ops.geomTransf("Linear", 2, *self.vector((1, 0, 0)))

    def vector(self, vector):
        cos, sin = np.cos(np.radians(self.turn)), np.sin(np.radians(self.turn))
        x, y, z = vector[0] * cos - vector[1] * sin, vector[0] * sin + vector[1] * cos, vector[2]
        return [float(v) for v in ((x, z) if self.ndm == 2 else (x, y, z) if self.up == "z" else (x, z, -y))]

    def place(self, point):
        return [f"{value} m" for value in self.vector(np.add(point, self.shift))]

    def node(self, point, copy=0):
        key = (*np.round(point, 6), copy)
        if key not in self.tags:
            self.tags[key] = next(self.numbers)
            self.ops.node(self.tags[key], *(v / self.length for v in self.vector(np.add(point, self.shift))))
        return self.tags[key]

    def beam(self, start, end, inertia=2e-3, mesh=None):
        tags = []
        for ends in pairwise(np.linspace(start, end, (mesh or self.mesh) + 1)):
            tags.append(next(self.numbers))
            area, modulus, inertias = 0.05 / self.length**2, 2e11 * self.length**2, [inertia / self.length**4] * 3
            is_upright = self.ndm == 3 and np.allclose(start[:2], end[:2])
            section = (area, modulus, modulus / 2.6, *inertias) if self.ndm == 3 else (area, modulus, inertias[0])
            self.ops.element("elasticBeamColumn", tags[-1], *map(self.node, ends), *section, 1 + is_upright)
        return tags

    def bar(self, start, end):
        tag = next(self.numbers)
        self.ops.element("Truss", tag, self.node(start), self.node(end), 5e-3 / self.length**2, 1)
        return [tag]

    def fix(self, point, hinged=False):
        turns = [0] if self.ndm == 2 else [0, 0, 1] if self.up == "z" else [0, 1, 0]
        self.ops.fix(self.node(point), *([1] * self.ndm + turns if hinged else [1] * self.ndf))

    def mass(self, point, kilograms):
        self.ops.mass(self.node(point), *[kilograms * self.length] * self.ndm, *[0.0] * (self.ndf - self.ndm))

    def diaphragm(self, points):
        master = self.node(np.mean(points, axis=0), copy=1)
        self.ops.fix(master, *((0, 0, 1, 1, 1, 0) if self.up == "z" else (0, 1, 0, 1, 0, 1)))
        self.ops.rigidDiaphragm(3 if self.up == "z" else 2, master, *map(self.node, points))

    def pile(self, head, depth=8):
        """With a soil spring at every metre, the head included."""
        for below in range(depth + 1):
            point = np.subtract(head, (0, 0, below))
            if below:
                self.beam(point, point + np.array([0, 0, 1]), mesh=1)
            self.ops.fix(self.node(point, copy=2), *[1] * self.ndf)
            directions = range(1, self.ndf + 1)
            ends = self.node(point, copy=2), self.node(point)
            self.ops.element("zeroLength", next(self.numbers), *ends, "-mat", *[1] * self.ndf, "-dir", *directions)

    def attach(self, **keys):
        units = {1.0: "N-m", 1e-3: "N-mm", 0.3048: "N-ft"}[self.length]
        return w2.attach(units, "y" if self.ndm == 2 else self.up, **{"damping": 0.02} | keys)

    def totals(self, result):
        """By case, in the drawing's axes: the direction, and the applied force and moment. Sorted, so as to compare."""
        axes = np.array([[*self.vector(axis), 0.0][:3] for axis in np.eye(3)])
        if self.ndm == 2:
            axes[1] = 0, 0, -1
        rows = [
            np.r_[axes @ case.load.direction, (sum(case.applied.values()).reshape(2, 3) @ axes.T).ravel()]
            for case in result.cases
        ]
        return np.array(
            sorted(rows, key=lambda row: tuple(np.round(row / np.r_[1, 1, 1, np.abs(rows).max() * np.ones(6)], 3)))
        )


def frame(draft, storeys, bay=(6.0, 5.0), height=3.5, floors="beams", feet="fixed", joint=None, skew=0.0):
    """`storeys` holds a set of bays (i, j) for each storey. Floors are "beams", "diaphragms" or "both".

    `joint` is "panel" for panel zones, "offset" for beams that hang on rigid links, or None.
    """

    def point(i, j, level):
        return np.array([bay[0] * i + skew * j, bay[1] * j, height * level])

    sides = (0, 1) if draft.ndm == 3 else (0,)
    for level, bays in enumerate(storeys, start=1):
        joints = sorted({(i + a, j + b) for i, j in bays for a in (0, 1) for b in sides})
        spans = {((i, j + b), (i + 1, j + b)) for i, j in bays for b in sides}
        spans |= {((i + a, j), (i + a, j + 1)) for i, j in bays for a in (0, 1) if draft.ndm == 3}
        half = np.array([0, 0, 0.3 * (joint == "panel")])
        for place in joints:
            foot, head = point(*place, level - 1), point(*place, level)
            draft.beam(foot + half * (level > 1), head - half)
            draft.mass(head + half, 8e3)
            if level == 1:
                draft.pile(foot) if feet == "piles" else draft.fix(foot)
            for across in np.eye(3)[: draft.ndm - 1] * 0.25 if joint == "panel" else ():
                for side in (across, -across):
                    for ends in pairwise(
                        [head - half, head - half + side, head + side, head + half + side, head + half]
                    ):
                        draft.beam(*ends, inertia=1.0, mesh=1)
        for start, end in sorted(spans) if floors != "diaphragms" else ():
            ends = [point(*start, level), point(*end, level)]
            inward = (ends[1] - ends[0]) / np.linalg.norm(ends[1] - ends[0]) * 0.25 * bool(joint)
            drop = np.array([0, 0, 0.3 * (joint == "offset")])
            faces = ends[0] + inward - drop, ends[1] - inward - drop
            draft.beam(*faces)
            for column, face in zip(ends, faces, strict=True) if joint == "offset" else ():
                draft.ops.rigidLink("beam", draft.node(column), draft.node(face))
        if floors != "beams":
            draft.diaphragm([point(*place, level) for place in joints])
    return point


def leaning_column(draft, point, storeys):
    """One bay to the left of the frame, pinned, and tied to each floor by bars."""
    draft.fix(point(-1, 0, 0), hinged=True)
    for level in range(1, storeys + 1):
        draft.beam(point(-1, 0, level - 1), point(-1, 0, level), inertia=1e-6)
        for j in range(draft.ndm - 1):
            draft.bar(point(-1, 0, level), point(0, j, level))


def bays(*rows):
    """A plan as it looks from above, with # for each bay."""
    return {(i, j) for j, row in enumerate(reversed(rows)) for i, mark in enumerate(row) if mark == "#"}


def stick(draft, height, floors, arms=()):
    """`arms` are the floors that have an outrigger, with a column from each tip to the ground."""
    levels = np.linspace(0, height, floors + 1)
    draft.fix((0, 0, 0))
    for low, high in pairwise(levels):
        draft.beam((0, 0, low), (0, 0, high), inertia=50.0)
        draft.mass((0, 0, high), 3e5)
    for floor, side in zip(arms, (12.0, -12.0), strict=False):
        draft.beam((0, 0, levels[floor]), (side, 0, levels[floor]))
        draft.beam((side, 0, 0), (side, 0, levels[floor]))
        draft.fix((side, 0, 0))


def tower(draft, legs=4, panels=6, base=2.0, top=1.0, rise=3.0, stretch=1.0, x=0.0):
    """`base` and `top` are from the axis to a leg. Returns the legs' points by level, and the elements."""
    turns = 2 * np.pi * (np.arange(legs) + 0.5) / legs
    rings = [
        np.c_[x + stretch * radius * np.cos(turns), radius * np.sin(turns), np.full(legs, rise * level)]
        for level, radius in enumerate(np.linspace(base, top, panels + 1))
    ]
    member, tags = draft.bar if draft.pinned else draft.beam, []
    for foot in rings[0]:
        draft.fix(foot)
    for lower, upper in pairwise(rings):
        for leg in range(legs):
            beside = (leg + 1) % legs
            tags += (
                member(lower[leg], upper[leg]) + member(upper[leg], upper[beside]) + member(lower[leg], upper[beside])
            )
            draft.mass(upper[leg], 1000.0)
        tags += member(upper[0], upper[2]) if legs == 4 else []
    return rings, tags
