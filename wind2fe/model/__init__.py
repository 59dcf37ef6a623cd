"""A model and what it does: the snapshot, its modes and its responses."""

from wind2fe.model.frame import Frame, Up
from wind2fe.model.parts import Lines, Shells, Ties
from wind2fe.model.sections import Sections
from wind2fe.model.snapshot import Behaviour, Model, rows_among
from wind2fe.model.spans import Gravity

__all__ = ["Behaviour", "Frame", "Gravity", "Lines", "Model", "Sections", "Shells", "Ties", "Up", "rows_among"]
