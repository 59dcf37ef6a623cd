"""A model and what it does: the snapshot, its modes and its responses."""

from wind2fe.model.frame import Frame, Up
from wind2fe.model.parts import Gravity, Lines, Sections, Shells, Ties
from wind2fe.model.snapshot import Behaviour, Model, rows_among

__all__ = ["Behaviour", "Frame", "Gravity", "Lines", "Model", "Sections", "Shells", "Ties", "Up", "rows_among"]
