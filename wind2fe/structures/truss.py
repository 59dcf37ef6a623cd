"""The frame behind a billboard's face: a torsion tube, and a braced box of angles on outriggers."""

import math
from dataclasses import replace
from itertools import pairwise, product
from typing import Annotated

import numpy as np

from wind2fe.arrays import Array, unit
from wind2fe.codes.aisc360.members import CANTILEVER
from wind2fe.errors import InputError
from wind2fe.model.sections import Section
from wind2fe.schema import Length, Spec, Usual
from wind2fe.structures.steel import EqualAngle, Profile, SteelFrame, Tube

MOST_CELLS = 20_000


class Truss(Spec):
    """The default sizes are a starting point, not a design: `wind2fe size` finds that."""

    bay: Annotated[Length, Usual(0.3, 10)] = 2.0
    """The largest spacing of the cross frames and of the chords."""
    tube: Tube | None = None
    """Default: D/t = 50, at 150 MPa under 2.5 kPa."""
    angle: EqualAngle | None = None
    """Default: a leg of 50 mm plus 6 mm for each metre of the panel's height."""

    def sized(self, width: float, height: float, offset: float) -> "Truss":
        """With a size for each member."""
        moment = 2500 * height * min(width, width / 2 + offset) * max(width / 4 + offset / 2, offset)
        diameter = max(math.ceil((moment / 150e6 / Profile.tube(1, 0.02).modulus_y) ** (1 / 3) / 0.05) * 0.05, 0.3)
        leg = math.ceil(5 + 0.6 * height - 1e-9) / 100
        tube = self.tube or Tube.model_construct(diameter=diameter, thickness=diameter / 50)
        return self.model_copy(
            update={"tube": tube, "angle": self.angle or EqualAngle.model_construct(leg=leg, thickness=leg / 10)}
        )

    def build(
        self, frame: SteelFrame, head: int, centre: Array, normal: Array, size: tuple[float, float, float]
    ) -> tuple[list[int], list[int]]:
        """One box, carried by the pole head. Returns the nodes of its front and of its back."""
        assert self.tube
        assert self.angle
        (width, height, depth) = size
        up = np.array([0.0, 0.0, 1.0])
        along = np.cross(normal, up)
        node = frame.builder.node
        bays, rows = (2 * math.ceil(length / self.bay / 2 - 1e-9) for length in (width, height))
        if bays * rows > MOST_CELLS:
            raise InputError(f"structure.truss.bay: it divides the panel into {bays} by {rows} cells. Check the units.")
        stations, levels = np.linspace(-width / 2, width / 2, bays + 1), np.linspace(-height / 2, height / 2, rows + 1)
        at_pole = float((np.array(frame.builder.points[head - 1]) - centre) @ along)
        nearest = int(np.argmin(np.abs(stations - at_pole)))
        if abs(stations[nearest] - at_pole) < 0.02 * width / bays:  # or the tube would have a sliver of an element
            stations[nearest] = at_pole

        steel = frame.steel
        tube = steel.section("tube", self.tube.profile, CANTILEVER)  # it reaches out from the pole on both sides
        tube = replace(tube, part="torsion tube")
        thickness = min(self.tube.thickness, 0.25 * self.tube.diameter)
        outrigger = steel.section("tube", Profile.tube(0.5 * self.tube.diameter, thickness))
        outrigger = replace(outrigger, part="outrigger", source="outrigger: 0.5 × the tube")
        chord = steel.section("angles", Profile.angle(self.angle.leg, self.angle.thickness))
        web = replace(chord, web="space")
        for start, end in pairwise(np.union1d(stations, at_pole)):
            frame.add(node(centre + start * along), node(centre + end * along), tube)
        if (root := node(centre + at_pole * along)) != head:
            arm = steel.section("tube", Profile.tube(1.3 * self.tube.diameter, 1.3 * self.tube.thickness))
            frame.add(head, root, replace(arm, part="arm", source="arm: 1.3 × the tube"))

        def joint(station: int, row: int, side: int) -> int:
            return node(centre + stations[station] * along + levels[row] * up + side * depth / 2 * normal)

        def angle(start: int, end: int, section: Section, flat_to: Array) -> int:
            first, second = (np.array(frame.builder.points[tag - 1]) - centre for tag in (start, end))
            return frame.add(start, end, section, _heel(first, second, flat_to))

        for station, row in product(range(bays + 1), range(rows + 1)):
            if row == rows // 2:
                for side in (1, -1):
                    frame.add(joint(station, row, 0), joint(station, row, side), outrigger)
            else:
                inner = row + (1 if row < rows // 2 else -1)
                angle(joint(station, row, 1), joint(station, row, -1), web, along)
                angle(joint(station, row, 1), joint(station, inner, -1), web, along)
                for side in (1, -1):
                    angle(joint(station, row, side), joint(station, inner, side), chord, normal)
        for station, row, side in product(range(bays + 1), range(rows + 1), (1, -1)):
            if station != bays // 2:
                inner = station + (1 if station < bays // 2 else -1)
                ends = joint(station, row, side), joint(inner, row, side)
                frame.rails[ends] = angle(*ends, chord, normal)
                if row != rows // 2:
                    inner_row = row + (1 if row < rows // 2 else -1)
                    angle(joint(inner, row, side), joint(station, inner_row, side), web, normal)
        front, back = ([joint(*place, side) for place in product(range(bays + 1), range(rows + 1))] for side in (1, -1))
        return front, back


def _heel(start: Array, end: Array, flat_to: Array) -> Array:
    """Where an angle's heel points: one leg lies in the plane square to `flat_to`, and both point into the frame.

    `start` and `end` are from the frame's centre. An upright in the middle has its legs either side of that plane, so
    that the frame is the same seen from left and right.
    """
    middle = (start + end) / 2
    in_plane = unit(np.cross(end - start, flat_to))
    sides = [np.sign(round(float(middle @ leg), 9)) for leg in (flat_to, in_plane)]
    if abs(in_plane[2]) > 1 - 1e-9 or not any(sides):
        sides[1] = sides[1] or np.sign(in_plane[2])
    return np.asarray(sides[0] * flat_to + sides[1] * in_plane)
