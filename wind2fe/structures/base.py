"""The base of every structure."""

from dataclasses import dataclass
from pathlib import Path

from wind2fe.model import Model
from wind2fe.schema import Spec
from wind2fe.schema.units import Display
from wind2fe.surfaces.patches import Surface


@dataclass(frozen=True, eq=False)
class Built:
    model: Model
    surfaces: tuple[Surface, ...]
    used: "Structure"
    """The input with every default filled in."""
    sources: tuple[Path, ...] = ()
    """The files that a script read."""
    commands: str = ""
    """A digest of a script's commands to OpenSees."""


class Structure(Spec):
    type: str

    def build(self) -> Built:
        """Wipe the OpenSees domain of this process, and build the structure in it."""
        raise NotImplementedError

    def describe(self, display: Display) -> str:
        """A sentence for the report's first page."""
        return ""
