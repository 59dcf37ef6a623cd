"""The parts of a model: its elements and ties."""

from dataclasses import dataclass

from wind2fe.arrays import Array, Indices, Mask, Names


@dataclass(frozen=True, eq=False)
class Lines:
    """The two-node elements: beams, trusses, links and springs."""

    tags: Indices
    ends: Indices
    axes: Array
    """Local x, y and z, by row."""
    is_beam: Mask
    kinds: Names
    """OpenSees' class names."""
    tells_axes: Mask
    """Whether `axes` are the element's own word. The others' are assumed until the model is solved."""
    turning_stiffness: Array
    """Of the beams and springs at supports, in the model's units; NaN elsewhere, and where it is not told."""
    offsets: Array
    """(line, end, 3): from each node to that end of a beam's flexible length, in metres."""
    stiffness: Array
    """(line, 3): EA, EIy and EIz, in N and N·m²; NaN where they are not known."""
    mass: Array
    """The mass along each beam, in kg/m; zero where it has none, or does not tell."""
    unread: Mask
    """Whether its forces cannot be read. This and the next two are known once the model is solved."""
    released: Mask
    """(line, end, axis): whether a beam takes no moment about its local y or z."""
    has_p_delta: Mask
    """Whether its forces hold the moment of its axial force on its lean. Not known of a line with none at rest."""


@dataclass(frozen=True, eq=False)
class Shells:
    tags: Indices
    corners: Indices
    """Four nodes each; a triangle repeats its last."""
    kinds: Names
    unread: Mask
    """By shell and resultant."""


@dataclass(frozen=True, eq=False)
class Ties:
    """Multi-point constraints, one row for each slave and master."""

    slaves: Indices
    masters: Indices
    dofs: Mask
    rigid: Mask
    """Whether the slave swings as its master turns, unlike one tied by equalDOF. Known once the model is solved."""
