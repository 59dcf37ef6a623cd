"""The sections of a model's members, and the stresses in them."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np

from wind2fe.arrays import Array, Indices, Mask
from wind2fe.model.profiles import Profile
from wind2fe.model.spans import Cuts, Gravity, WindSpans

Web = Literal["planar", "space"]
STRESSES = ("normal", "torsional", "shear", "von Mises")
ROUND_THE_TUBE = np.radians([0, 7, 15, 30, 50, 70, 90])
"""From the extreme fibre to the neutral axis. The von Mises stress is largest near one or the other."""
SAGS = 10e6
"""Pascals. A span load that bends its member less than this needs no more than a cut at mid-span."""
PARTS = 8
"""Of a loaded span. A static state also gets the peak between two cuts; a random one may miss 1.6 % of the sag."""
STRONG_WIND = 3e3
"""Pascals. It only decides how many cuts a member gets."""


@dataclass(frozen=True)
class Section:
    """A profile, and what its checks need."""

    name: str
    """That of its check. Several sections may share one."""
    profile: Profile
    yield_strength: float
    elastic_modulus: float
    wall_factor: float = 1.0
    length: float | None = None
    length_factor: float | None = None
    web: Web | None = None
    part: str = ""
    """Which part of a generated structure it is, such as "outrigger". A taper is many sections of one part."""
    source: str = "input"
    """Where its sizes come from."""


@dataclass(frozen=True)
class Anchors:
    count: int
    diameter: float
    circle: float
    tensile_strength: float


@dataclass(frozen=True, eq=False)
class Sections:
    """The properties are by line, and NaN where a line has no section."""

    kinds: tuple[Section, ...]
    kind_of: Indices
    """By line; -1 where it has none."""
    anchors: Anchors | None = None
    cuts: Cuts | None = None
    """Known once the model is solved."""

    def by_line(self, value: Callable[[Section], float]) -> Array:
        return np.array([*map(value, self.kinds), np.nan])[self.kind_of]

    def lines_of(self, name: str) -> Indices:
        return np.flatnonzero(self.by_line(lambda section: section.name == name) == 1)

    @property
    def names(self) -> list[str]:
        return list(dict.fromkeys(section.name for section in self.kinds))

    @cached_property
    def pole(self) -> Indices:
        return self.lines_of("pole")

    @cached_property
    def is_round(self) -> Mask:
        return np.asarray(self.by_line(lambda section: section.profile.is_round) == 1)

    @cached_property
    def capacities(self) -> Array:
        """(line, 6): the force that gives a unit stress, for each of N, Vy, Vz, T and the two principal moments."""
        profiles = [section.profile for section in self.kinds]
        rows = [[one.area, *one.shear_areas, one.torsion_modulus, one.modulus_y, one.modulus_z] for one in profiles]
        return np.array([*rows, [np.nan] * 6])[self.kind_of]

    @property
    def area(self) -> Array:
        return self.capacities[:, 0]

    @property
    def torsion_modulus(self) -> Array:
        return self.capacities[:, 3]

    @property
    def modulus(self) -> Array:
        """About local y; an angle's about its major axis."""
        return self.capacities[:, 4]

    @cached_property
    def _is_swapped(self) -> Mask:
        return np.asarray(self.by_line(lambda section: section.profile.axes == "major z") == 1)

    @cached_property
    def _is_on_legs(self) -> Mask:
        return np.asarray(self.by_line(lambda section: section.profile.axes == "legs") == 1)

    def sizes(self, lines: Indices, forces: Array) -> Array:
        """The sizes of forces (row, 6), with an angle's moments about its major and minor axes.

        An element that bends about the legs does not tell where the heel is, so the minor axis takes the larger part.
        """
        sizes = np.abs(forces)
        is_swapped = self._is_swapped[lines]
        is_on_legs = self._is_on_legs[lines]
        sizes[is_swapped, 4:] = sizes[is_swapped, :3:-1]
        sizes[is_on_legs, 4:] = np.abs(sizes[is_on_legs, 4:] @ np.array([[1, 1], [-1, 1]])) / 2**0.5
        return sizes

    def stresses(self, lines: Indices, forces: Array) -> Array:
        """(row, STRESSES) from forces (row, 6) that act together.

        A tube is searched round its wall. In other shapes the largest of each stress are taken to meet at one point.
        """
        axial, along_y, along_z, torsional, about_y, about_z = (self.sizes(lines, forces) / self.capacities[lines]).T
        is_round = self.is_round[lines]
        bending = np.where(is_round, np.sqrt(about_y**2 + about_z**2), about_y + about_z)
        transverse = np.sqrt(along_y**2 + along_z**2)
        squared = (axial + bending) ** 2 + 3 * (torsional + transverse) ** 2
        normal = axial[is_round, None] + np.outer(bending[is_round], np.cos(ROUND_THE_TUBE))
        shear = torsional[is_round, None] + np.outer(transverse[is_round], np.sin(ROUND_THE_TUBE))
        squared[is_round] = (normal**2 + 3 * shear**2).max(axis=1)
        return np.stack([axial + bending, torsional, torsional + transverse, np.sqrt(squared)], axis=1)

    def bending_weights(self, lines: Indices, moments: Array) -> Array:
        """(row, 2): the weights with which moments about y and z add up to the largest stress that they cause."""
        weights = np.where(self.is_round[lines, None], moments, np.sign(moments) / self.capacities[lines, 4:])
        return np.asarray(np.nan_to_num(weights))

    def with_cuts(self, lengths: Array, is_beam: Mask, loads: Iterable[Gravity], wind: WindSpans) -> "Sections":
        """A cut at each end of each line with a section, and more along those that are loaded between."""
        moduli = self.capacities[:, 4:].min(axis=1)
        sag = np.zeros(len(lengths))
        sag[wind.beams] = STRONG_WIND * wind.widths * lengths[wind.beams] ** 2 / 8 / moduli[wind.beams]
        lines, places = [wind.lines], [wind.places[:, 0]]
        for load in loads:
            change = np.abs(np.diff(load.fixed_end[..., 1:3], axis=1)).max(axis=(1, 2), initial=0)
            sag = np.fmax(sag, change * lengths / 8 / moduli)
            if load.uneven:
                sag[load.uneven.lines] = np.inf
                lines.append(np.tile(load.uneven.lines, PARTS + 1))
                places.append(np.linspace(load.uneven.places[:, 0], load.uneven.places[:, 1], PARTS + 1).ravel())
        parts = np.where(is_beam, np.select([sag > SAGS, sag > 1e-3 * SAGS], [PARTS, 2], 1), 1)
        lines.append(np.repeat(np.arange(len(parts)), parts + 1))
        places += [np.linspace(0, 1, count + 1) for count in parts.tolist()]
        every_line, every_place = np.concatenate(lines), np.concatenate(places)
        has_section = self.kind_of[every_line] >= 0
        return replace(self, cuts=Cuts.through(every_line[has_section], every_place[has_section], lengths))
