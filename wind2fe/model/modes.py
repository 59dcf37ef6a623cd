"""Natural modes, their mass participation, and the mode that governs a direction."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from wind2fe.arrays import Array, Mask
from wind2fe.model.snapshot import Model
from wind2fe.notebook import html_table

EQUAL = 1e-6
"""Frequencies closer than this ratio are one repeated frequency."""
LOCAL = 0.02
"""Of the mass. A mode with less effective mass in every direction moves no whole structure."""
ENOUGH_TORSION = 0.5
"""Of the polar mass. Modes that hold less of it cannot place the shear centre."""


@dataclass(frozen=True, eq=False)
class Modes:
    """Lowest first, with unit modal mass."""

    model: Model
    frequencies: Array
    shapes: Array
    inertia: Array
    """The mass matrix times each shape."""
    motions: Array
    """Unit translations along x, y and z, and a unit turn about the vertical through the centre of mass."""
    carried: Array
    """The mass matrix times each of the motions."""
    carried_freely: Array
    """The same, for motions that leave out what cannot move."""

    def __len__(self) -> int:
        return len(self.frequencies)

    def __repr__(self) -> str:
        return f"<Modes: {len(self)}, from {self.frequencies[0]:.4g} Hz>"

    def _repr_html_(self) -> str:
        ratios = self.mass_ratios
        rows = [
            (index + 1, frequency, 1 / frequency, *(f"{100 * values[index]:.1f}" for values in ratios.values()))
            for index, frequency in enumerate(self.frequencies.tolist())
        ]
        return html_table(("Mode", "f (Hz)", "T (s)", *(f"Mass {name} (%)" for name in ratios)), rows)

    def nature(self, mode: int) -> str:
        """What a mode mostly is, by its effective masses."""
        ratios = {name: float(values[mode]) for name, values in self.mass_ratios.items()}
        main = max(ratios, key=lambda name: ratios[name])
        if ratios[main] < LOCAL:
            return "local or higher"
        return "torsion" if main == "torsion" else "vertical" if main == self.model.up else f"sway along {main}"

    @property
    def periods(self) -> Array:
        return 1 / self.frequencies

    @property
    def circular(self) -> Array:
        return 2 * np.pi * self.frequencies

    @cached_property
    def total_mass(self) -> Array:
        """Along x, y and z, and the polar moment of inertia; mass on supports included."""
        return np.asarray(np.einsum("dnk,dnk->d", self.motions, self.carried))

    @cached_property
    def free_mass(self) -> Array:
        """The same, without what cannot move and so takes part in no mode."""
        return np.asarray(np.einsum("dnk,dnk->d", self.motions * ~self.model.immobile, self.carried_freely))

    @cached_property
    def participation(self) -> Array:
        return np.asarray(np.einsum("mnk,dnk->md", self.shapes, self.carried_freely))

    @property
    def mass_ratios(self) -> dict[str, Array]:
        """Effective over free mass, for each mode, by direction."""
        ratios = self.participation**2 / np.where(self.free_mass > 0, self.free_mass, np.inf)
        return dict(zip(("x", "y", "z", "torsion"), ratios.T, strict=True))

    def mass_along(self, direction: Array) -> float:
        return float(self.free_mass[:3] @ direction**2)

    def sway(self, direction: Array) -> Array:
        """Each mode's part in the deflection under a steady push along a direction: effective mass over ω²."""
        return np.asarray((self.participation[:, :3] @ direction / self.circular) ** 2)

    def mass_without(self, mode: int, axis: Array) -> float:
        """A mode's unit mass, less that of its motion along an axis. A mode at a slant has a twin that cancels it."""
        return 1 - float((self.inertia[mode, :, :3] @ axis) @ (self.shapes[mode, :, :3] @ axis))

    def nodal_masses(self, direction: Array) -> Array:
        """The mass that each node carries along a direction, its elements' included."""
        return np.asarray(direction**2 @ np.einsum("dnk,dnk->dn", self.motions[:3], self.carried[:3]))

    def governing(self, direction: Array, part: Mask | None = None) -> int | None:
        """The mode that gives most of that deflection, of all nodes or of a part; None if no mass moves that way."""
        sway = self.sway(direction)
        if self.mass_along(direction) <= 1e-6 * self.free_mass[:3].max() or not sway.any():
            return None
        mass = self.nodal_masses(direction)[part].sum() if part is not None else 0.0
        if part is None or not mass:
            return int(np.argmax(sway))
        effective = (self.inertia[:, part, :3].sum(axis=1) @ direction) ** 2
        sway = effective / self.circular**2
        # A part that is stiffer than all of the modes found takes the highest, which is on the safe side.
        is_beyond = (mass - effective.sum()) / self.circular[-1] ** 2 > sway.max()
        return len(self) - 1 if is_beyond else int(np.argmax(sway))

    def is_settled(self, direction: Array) -> bool:
        """Whether no higher mode, not yet found, could govern instead."""
        if self.governing(direction) is None:
            return True
        sway = self.sway(direction)
        left = self.mass_along(direction) - sway @ self.circular**2
        return bool(left / self.circular[-1] ** 2 < sway.max())

    def aligned(self) -> "Modes":
        """Repeated modes turned onto the model's axes, and each sign fixed, so that runs repeat."""
        turn = np.eye(len(self))
        scaled = self.participation / np.sqrt(np.where(self.free_mass > 0, self.free_mass, np.inf))
        breaks = np.flatnonzero(np.diff(self.frequencies) > EQUAL * self.frequencies[1:]) + 1
        for group in np.split(np.arange(len(self)), breaks):
            moving = scaled[group][:, np.linalg.norm(scaled[group], axis=0) > 1e-4]
            if moving.size:
                q, r = np.linalg.qr(moving, mode="complete")
                signs = np.ones(len(group))
                signs[: min(r.shape)] = np.where(np.diag(r) < 0, -1, 1)
                turn[np.ix_(group, group)] = (q * signs).T
        return replace(self, shapes=np.tensordot(turn, self.shapes, 1), inertia=np.tensordot(turn, self.inertia, 1))

    def rigidity_offset(self, direction: Array) -> float | None:
        """Distance across a direction from the centre of mass to the elastic shear centre.

        It is the twist under forces in proportion to mass, over the twist under torques of unit arm.
        """
        along = self.participation[:, :3] @ direction / self.circular
        turning = self.participation[:, 3] / self.circular
        if self.mass_ratios["torsion"].sum() < ENOUGH_TORSION:
            return None
        return float(abs(along @ turning) / (turning @ turning) * self.free_mass[3] / self.mass_along(direction))
