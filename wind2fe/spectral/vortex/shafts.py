"""The members that shed vortices, cut into strips, and how each mode moves them across a wind."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.linalg import null_space
from scipy.sparse.csgraph import connected_components

from wind2fe.arrays import Array, Indices, Mask, unit
from wind2fe.loads.site import Site
from wind2fe.model import Model
from wind2fe.model.bending import cubic_curvature, cubic_shape
from wind2fe.model.modes import Modes
from wind2fe.surfaces.members import MemberSet

SLENDER = 6.0
"""Length over width, E.1.2(1). A stouter member needs no check."""
STRIPS = 120
"""To a set's longest run."""
SQUARE_ON = 0.95
"""A cosine. Members within 18 degrees of square to the wind shed, and those within that of each other are in line."""
STIRRED = 0.02
"""Of a mode's largest motion. A mode that moves the shaft less is another part's."""
SHARED = 1e-3
"""Frequencies that differ by less than this share are one."""
CIRCLES = ("round", "12-sided", "16-sided")


@dataclass(frozen=True, eq=False)
class Shaft:
    """The strips of one set of single members. A strip behind a sign has no length."""

    model: Model
    members: MemberSet
    member_of: Indices
    stations: Array
    """(strip, start or middle or end): as shares of its element's length."""
    lengths: Array
    run_of: Indices
    """Strips of members that follow on from each other share a number."""

    @classmethod
    def of(cls, site: Site, members: MemberSet) -> "Shaft":
        model = site.model
        spans = np.linalg.norm(members.spans, axis=1)
        runs = _runs(members)
        run_lengths = np.bincount(runs, spans)
        counts = np.ceil(spans / run_lengths.max() * STRIPS - 1e-6).astype(int).clip(1)
        member_of = np.repeat(np.arange(len(spans)), counts)
        numbers = np.concatenate([np.arange(count) for count in counts])
        shares = (numbers[:, None] + [0, 0.5, 1]) / counts[member_of, None]
        points = members.points[member_of, :1] + shares[..., None] * members.spans[member_of, None]
        first = model.xyz[members.ends[member_of, :1]]
        stations = np.linalg.norm(points - first, axis=2) / model.lengths[members.lines[member_of], None]

        hidden = np.zeros(len(member_of))
        for sign in (sign for sign in site.signs if sign.opacity):
            for plate in sign.plates:
                hidden = np.maximum(hidden, plate.shadow_on(points[:, 1], points[:, 2] - points[:, 0], plate.normal))
        is_slender = run_lengths**2 > SLENDER * np.bincount(runs, spans * np.minimum(members.widths, members.depths))
        lengths = (spans / counts * is_slender[runs])[member_of] * (1 - hidden)
        return cls(model, members, member_of, stations, lengths, runs[member_of])

    @cached_property
    def axes(self) -> Array:
        """Of each strip; all those of a run point one way."""
        axes = unit(self.members.spans)[self.member_of]
        first_of_run = np.unique(self.run_of, return_index=True)[1]
        return np.asarray(axes * np.sign(np.sum(axes * axes[first_of_run[self.run_of]], axis=1, keepdims=True)))

    @cached_property
    def points(self) -> Array:
        """(strip, station, 3)."""
        first, second = self.model.xyz[self.members.ends[self.member_of]].swapaxes(0, 1)
        return np.asarray(first[:, None] + self.stations[..., None] * (second - first)[:, None])

    def bent(self, shape: Array) -> tuple[Array, Array]:
        """A mode's motion (strip, station, 3) and its curvature (strip, station). A beam bends as a cubic."""
        lines = self.members.lines[self.member_of]
        arguments = self.model, lines, shape, self.stations
        return cubic_shape(*arguments), cubic_curvature(*arguments)


def _runs(members: MemberSet) -> Indices:
    count = len(members.ends)
    touches = sparse.csr_array((np.ones(2 * count), (np.repeat(np.arange(count), 2), members.ends.ravel())))
    first, second = (touches @ touches.T).nonzero()
    axes = unit(members.spans)
    in_line = np.abs(np.sum(axes[first] * axes[second], axis=1)) > SQUARE_ON
    links = sparse.csr_array((np.ones(in_line.sum()), (first[in_line], second[in_line])), shape=(count, count))
    return np.asarray(connected_components(links, directed=False)[1], dtype=int)


@dataclass(frozen=True, eq=False)
class CrossMode:
    """A mode, and the wind that it moves a shaft across. Arrays run over the strips that shed."""

    shaft: Shaft
    sheds: Mask
    index: int
    frequency: float
    direction: Array
    shape: Array
    """Across the wind: 1 at its largest."""
    mass: float
    """The whole model's modal mass, at that scale."""
    inertia: Array
    """The nodal forces of an amplitude of one metre."""
    crest: Array
    """The point that moves most."""
    member: int
    """The one that it lies on."""
    strain: float
    """The largest of bending, at an amplitude of one metre."""

    @property
    def lengths(self) -> Array:
        return self.shaft.lengths[self.sheds]

    @property
    def points(self) -> Array:
        return self.shaft.points[self.sheds, 1]

    @cached_property
    def widths(self) -> Array:
        return self.shaft.members.widths_across(self.direction)[self.shaft.member_of[self.sheds]]

    @property
    def height(self) -> float:
        return float(self.shaft.model.frame.height(self.crest))

    @property
    def section(self) -> str:
        return str(self.shaft.members.shapes[self.member])

    @property
    def width(self) -> float:
        return float(self.shaft.members.widths_across(self.direction)[self.member])

    @property
    def depth_over_width(self) -> float:
        return float(self.shaft.members.sides[self.member].prod() / self.width**2)

    @property
    def equivalent_mass(self) -> float:
        """me, Eq. F.14."""
        return self.mass / float(self.lengths @ self.shape**2)

    def scruton(self, damping: float, air_density: float) -> float:
        """Eq. E.4, from the damping ratio."""
        return 4 * np.pi * damping * self.equivalent_mass / (air_density * self.width**2)

    @cached_property
    def lobes(self) -> list[Indices]:
        """The strips between each two nodes of the mode, from those that move most. A still shaft has none."""
        runs = self.shaft.run_of[self.sheds]
        order = np.lexsort([np.sum(self.points * self.shaft.axes[self.sheds], axis=1), runs])
        breaks = np.flatnonzero((np.diff(runs[order]) != 0) | (np.diff(self.shape[order] > 0) != 0)) + 1
        sizes = np.abs(self.shape)
        return [lobe[np.argsort(-sizes[lobe])] for lobe in np.split(order, breaks) if sizes[lobe].max() > STIRRED]


def cross_modes(site: Site, members: MemberSet) -> Iterator[CrossMode]:
    """For each mode that moves single members across some level wind."""
    modes = site.modes
    if modes is None or members.form != "single" or not (shaft := Shaft.of(site, members)).lengths.any():
        return
    modes = _turned_to(shaft, modes)
    for index, shape in enumerate(modes.shapes):
        motions, curvatures = shaft.bent(shape)
        direction = _wind_across(shaft, motions)
        lifts = np.cross(shaft.axes, direction)
        sheds = (np.linalg.norm(lifts, axis=1) > SQUARE_ON) & (shaft.lengths > 0)
        across = np.einsum("stk,sk->st", motions[sheds], unit(lifts[sheds]))
        # A mode that moves the whole mass alike has this size. One of pure torsion has no translation to compare with.
        usual = max(np.abs(shape[:, :3]).max(), modes.total_mass[:3].max() ** -0.5)
        if np.abs(across).max(initial=0) <= STIRRED * usual:
            continue
        strip, station = np.unravel_index(np.argmax(np.abs(across).round(12)), across.shape)
        scale = float(across[strip, station])
        radii = members.widths_across(direction)[shaft.member_of] / 2
        yield CrossMode(
            shaft=shaft,
            sheds=sheds,
            index=index,
            frequency=float(modes.frequencies[index]),
            direction=direction,
            shape=across[:, 1] / scale,
            mass=scale**-2,
            inertia=modes.circular[index] ** 2 * modes.inertia[index] / scale,
            crest=shaft.points[sheds][strip, station],
            member=int(shaft.member_of[sheds][strip]),
            strain=float((curvatures.max(axis=1) * radii).max() / abs(scale)),
        )


def _turned_to(shaft: Shaft, modes: Modes) -> Modes:
    """Modes of one frequency can be mixed at will. Each is made to move one shaft, and a tube square to a face."""
    mixes = np.eye(len(modes))
    breaks = np.flatnonzero(np.diff(modes.frequencies) > SHARED * modes.frequencies[1:]) + 1
    for group in (group for group in np.split(np.arange(len(modes)), breaks) if len(group) > 1):
        motions = np.array([shaft.bent(shape)[0][:, 1] * (shaft.lengths > 0)[:, None] for shape in modes.shapes[group]])
        left = np.eye(len(group))
        for row in range(len(group) - 1):
            moved = np.tensordot(left[row:], motions, 1)
            sizes = np.linalg.norm(moved, axis=2)
            if not sizes.any():
                break
            mode, strip = np.unravel_index(np.argmax(sizes > 0.999 * sizes.max()), sizes.shape)
            axes = shaft.members.section_axes[shaft.member_of[strip]]
            lift = moved[mode, strip]
            if shaft.members.is_square_tube[shaft.member_of[strip]]:
                lift = axes[np.argmax(np.abs(axes @ lift).round(9))]
            shares = unit(moved[:, strip] @ lift)
            left[row:] = np.vstack([shares, null_space(shares[None]).T]) @ left[row:]
        mixes[np.ix_(group, group)] = left
    return replace(modes, shapes=np.tensordot(mixes, modes.shapes, 1), inertia=np.tensordot(mixes, modes.inertia, 1))


def _wind_across(shaft: Shaft, motions: Array) -> Array:
    """Square to the motion of an upright member, or to the axis of one that leans; on a tube, onto a face."""
    frame = shaft.model.frame
    is_upright = np.abs(shaft.axes @ frame.up) > SQUARE_ON
    winds = np.cross(frame.up, np.where(is_upright[:, None], motions[:, 1], shaft.axes))
    winds /= np.maximum(np.linalg.norm(winds, axis=1, keepdims=True), 1e-300)
    sizes = np.abs(np.sum(motions[:, 1] * np.cross(shaft.axes, winds), axis=1)) * (shaft.lengths > 0)
    strip = int(np.argmax(sizes))
    wind = winds[strip]
    member = shaft.member_of[strip]
    if shaft.members.is_square_tube[member] and is_upright[strip]:
        wind = max(shaft.members.section_axes[member], key=lambda axis: abs(axis @ wind))
    return frame.direction(round(frame.angle(wind), 4) % 180)
