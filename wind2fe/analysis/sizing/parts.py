"""The parts of a billboard that are sized, each with its stock and its keys."""

import math
from dataclasses import dataclass
from typing import Any

from wind2fe.analysis.sizing import stock
from wind2fe.analysis.sizing.stock import Size
from wind2fe.codes import aisc360
from wind2fe.errors import InputError
from wind2fe.model.profiles import Profile
from wind2fe.schema.units import System
from wind2fe.structures.billboard import Billboard

Design = tuple[Size, ...]
"""A size for each part."""
KeyPath = tuple[str | int, ...]


@dataclass(frozen=True, eq=False)
class Part:
    name: str
    check: str
    table: KeyPath
    """Where its sizes stand, under [structure]."""
    given: Size
    stock: list[Size]
    """Lightest first."""
    board: Billboard
    system: System
    heights: tuple[float, float] = (-math.inf, math.inf)
    """Of a length of the pole."""

    def profile(self, size: Size) -> Profile:
        return Profile.angle(*size) if self.check == "angles" else Profile.tube(*size)

    def strength(self, size: Size, *, by_code: bool) -> float:
        """A measure that goes roughly as its ratio falls. It only chooses the next size to try."""
        profile = self.profile(size)
        axial, bending = profile.area, profile.modulus_z
        if by_code:
            member = aisc360.Member(profile, self.board.steel.yield_strength, self.board.truss.bay)
            try:
                _, axial, *_, bending = aisc360.strengths(member)
            except aisc360.OutOfRange:
                bending *= member.yield_strength / 2
        return math.sqrt(axial * bending) if self.check == "angles" else bending

    def keys(self, size: Size) -> dict[str, float]:
        """A tapered pole keeps its proportions."""
        keys = {"leg" if self.check == "angles" else "diameter": size[0], "thickness": size[1]}
        pole = self.board.pole
        if self.table == ("pole",) and size != self.given:
            grain = stock.UNIT[self.system] / (8 if self.system == "US" else 1)
            if pole.top_diameter:
                keys["top_diameter"] = math.ceil(pole.top_diameter * size[0] / pole.diameter / grain - 1e-9) * grain
            if pole.top_thickness:
                keys["top_thickness"] = stock.wall(self.system, pole.top_thickness * size[1] / pole.thickness)
        return keys


def parts_of(board: Billboard, system: System, slenderness: float, fit: bool) -> list[Part]:
    """Each step of a pole is a part. A tube stays inside its frame."""
    board = board.sized()
    pipes = sorted(stock.pipes(system, slenderness), key=lambda size: Profile.tube(*size).area)

    def up_to(widest: float) -> list[Size]:
        if not (fitting := [size for size in pipes if size[0] <= widest * 1.001]):
            raise InputError("structure.panel.depth: leaves no room for the smallest pipe. Increase it.")
        return fitting

    pole = board.pole
    starts = [0.0, *(step.height for step in pole.steps)]
    tables: list[KeyPath] = [("pole",), *(("pole", "steps", index) for index in range(len(pole.steps)))]
    parts = []
    for number, (start, table, tube) in enumerate(zip(starts, tables, [pole, *pole.steps], strict=True)):
        end = min((other for other in starts if other > start), default=math.inf)
        is_behind = end > board.height - board.panel.height
        room = board.room_for_pole * tube.diameter / board.pole_behind_panel if not pole.steps else board.room_for_pole
        name = f"pole, step {number}" if number else "pole"
        sizes = up_to(room if fit and is_behind else math.inf)
        if board.anchors and not number:  # the base plate needs room for the nuts
            widest = board.anchors.circle - 2 * board.anchors.diameter
            sizes = [size for size in sizes if size[0] <= widest] or sizes
        parts.append(Part(name, "pole", table, (tube.diameter, tube.thickness), sizes, board, system, (start, end)))
    if board.frame == "truss" and (pipe := board.truss.tube) and (angle := board.truss.angle):
        angles = sorted(stock.angles(system), key=lambda size: Profile.angle(*size).area)
        inside = up_to(board.panel.depth)
        parts.append(Part("tube", "tube", ("truss", "tube"), (pipe.diameter, pipe.thickness), inside, board, system))
        parts.append(Part("angles", "angles", ("truss", "angle"), (angle.leg, angle.thickness), angles, board, system))
    return parts


def board_with(parts: list[Part], design: Design) -> Billboard:
    board = parts[0].board
    for part, size in zip(parts, design, strict=True):
        board = _changed(board, part.table, part.keys(size))
    return board


def _changed(table: Any, path: KeyPath, keys: dict[str, float]) -> Any:
    if not path:
        return table.model_copy(update=keys)
    if isinstance(step := path[0], int):
        return (*table[:step], _changed(table[step], path[1:], keys), *table[step + 1 :])
    return table.model_copy(update={step: _changed(getattr(table, step), path[1:], keys)})
