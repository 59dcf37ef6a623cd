"""What an analysis of vortex shedding gives."""

from dataclasses import dataclass
from typing import Literal

from wind2fe.arrays import Array

Approach = Literal["approach-1", "approach-2", "vickery-basu"]


@dataclass(frozen=True, eq=False)
class LockIn:
    """One mode's vibration across the wind, by one approach. Values are at the shaft's largest motion, in SI."""

    mode: int
    approach: Approach
    frequency: float
    direction: Array
    """Where the wind blows to."""
    height: float
    width: float
    speed: float
    """The critical speed; by Vickery and Basu, that of the largest amplitude."""
    scruton: float
    amplitude: float
    bandwidth: float
    """The share of its speed over which it lasts: ε0."""
    cycles: float
    inertia: Array
    """The nodal forces that give that amplitude."""
    by_damping: tuple[Array, Array]
    """Damping ratios, and the amplitude at each."""
    by_speed: tuple[Array, Array] | None = None
    is_used: bool = True
    """Whether it has load cases."""

    @property
    def name(self) -> str:
        return f"{self.approach} mode {self.mode + 1}"
