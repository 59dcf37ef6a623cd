"""The frame behind a billboard's face: a torsion tube, and a braced box of angles on outriggers."""

import math
from itertools import pairwise, product

import numpy as np

from wind2fe.arrays import Array
from wind2fe.errors import InputError
from wind2fe.schema import Length, Spec
from wind2fe.structures.steel import EqualAngle, Profile, SteelFrame, Tube

MOST_CELLS = 20_000


class Truss(Spec):
    """The default sizes are a starting point, not a design: check the stresses."""

    bay: Length = 2.0
    """The largest spacing of the cross frames and of the chords."""
    tube: Tube | None = None
    """Default: D/t = 50, at 150 MPa under 2.5 kPa."""
    angle: EqualAngle | None = None
    """Default: a leg of 50 mm plus 6 mm for each metre of the panel's height."""

    def sized(self, width: float, height: float, offset: float) -> "Truss":
        """With a size for each member."""
        moment = 2500 * height * min(width, width / 2 + offset) * max(width / 4 + offset / 2, offset)
        diameter = max(math.ceil((moment / 150e6 / Profile.tube(1, 0.02).modulus) ** (1 / 3) / 0.05) * 0.05, 0.3)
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

        tube = self.tube.profile
        angle = Profile.angle(self.angle.leg, self.angle.thickness)
        outrigger = Profile.tube(0.5 * self.tube.diameter, min(self.tube.thickness, 0.25 * self.tube.diameter))
        for start, end in pairwise(np.union1d(stations, at_pole)):
            frame.add("truss", node(centre + start * along), node(centre + end * along), tube)
        if (root := node(centre + at_pole * along)) != head:
            frame.add("truss", head, root, Profile.tube(1.3 * self.tube.diameter, 1.3 * self.tube.thickness))

        def joint(station: int, row: int, side: int) -> int:
            return node(centre + stations[station] * along + levels[row] * up + side * depth / 2 * normal)

        for station, row in product(range(bays + 1), range(rows + 1)):
            if row == rows // 2:
                for side in (1, -1):
                    frame.add("truss", joint(station, row, 0), joint(station, row, side), outrigger)
            else:
                inner = row + (1 if row < rows // 2 else -1)
                frame.add("truss", joint(station, row, 1), joint(station, row, -1), angle)
                frame.add("truss", joint(station, row, 1), joint(station, inner, -1), angle)
                for side in (1, -1):
                    frame.add("truss", joint(station, row, side), joint(station, inner, side), angle)
        for station, row, side in product(range(bays + 1), range(rows + 1), (1, -1)):
            if station != bays // 2:
                inner = station + (1 if station < bays // 2 else -1)
                frame.add("truss", joint(station, row, side), joint(inner, row, side), angle)
                if row != rows // 2:
                    inner_row = row + (1 if row < rows // 2 else -1)
                    frame.add("truss", joint(inner, row, side), joint(station, inner_row, side), angle)
        front, back = ([joint(*place, side) for place in product(range(bays + 1), range(rows + 1))] for side in (1, -1))
        return front, back
