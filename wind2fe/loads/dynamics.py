"""What a time history and the engine hand each other."""

from dataclasses import dataclass

from wind2fe.arrays import Array


@dataclass(frozen=True, eq=False)
class History:
    """Nodal forces in time: the sum of a few fixed loads, each times its own series of factors."""

    loads: Array
    factors: Array
    time_step: float
    lead_in: int
    """Steps at the start, in which the wind rises and the response settles."""
    between_nodes: Array
    """By load: what its part along the members adds to the values of a response."""


@dataclass(frozen=True, eq=False)
class FreeSway:
    """A mode to set vibrating, of unit modal mass."""

    circular: float
    shape: Array
    inertia: Array
    """The mass matrix times the shape."""
    amplitude: float
    masses: Array
    """All that each node carries along x, y and z, its elements' mass included."""


@dataclass(frozen=True, eq=False)
class Damping:
    """Rayleigh's two constants, and the ratio that they give the governing mode."""

    ratio: float
    mass: float
    stiffness: float
    own: float = 0.0
    """The part of the ratio that the model's own dampers give."""
    at_nodes: FreeSway | None = None
    """Where the elements ignore Rayleigh damping: the mode for which it is put on the nodes instead."""
    clears_modal: bool = False


@dataclass(frozen=True, eq=False)
class Excitation:
    name: str
    history: History
    damping: Damping
    gauge: Array
    """Weights on the nodal motions that give the top displacement."""
    frames: range
    """Steps at which to keep the whole response."""


@dataclass(frozen=True, eq=False)
class Simulation:
    """One record after its lead-in. `mean`, `variance` and `frames` are laid out as the values of a Response."""

    top: Array
    reaction: Array
    mean: Array
    variance: Array
    frames: Array
    covariance: Array
    """(cut, 6, 6): of the member forces, where there are sections."""
