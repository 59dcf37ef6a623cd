"""The places that fatigue is checked at, and their stresses."""

from dataclasses import dataclass, replace

import numpy as np

from wind2fe.arrays import Array, Indices
from wind2fe.checks.fatigue_options import CATEGORIES
from wind2fe.codes.fatigue import Curve, aashto_curve, eurocode_curve, stress_area
from wind2fe.model import Model
from wind2fe.model.feet import find_feet
from wind2fe.model.response import Response

POINTS = 12
"""Round half of a tube or a circle of rods. Without an axial force, the other half has the same ranges."""
ROD_CATEGORY = 50e6


@dataclass(frozen=True, eq=False)
class Detail:
    name: str
    curve: Curve
    clause: str
    weights: Array
    """(foot, point, N or My or Mz): the signed stress under a unit force."""
    is_round: bool


@dataclass(frozen=True, eq=False)
class Bases:
    """The feet of a model's poles."""

    model: Model
    lines: Indices
    ends: Indices
    supports: tuple[int, ...]
    """The tags of their supported nodes."""

    @classmethod
    def of(cls, model: Model) -> "Bases":
        """Those of the tubes and boxes that stand alone on a support."""
        feet = []
        if model.sections:
            is_hollow = model.sections.by_line(lambda section: section.profile.shape in ("tube", "box")) == 1
            feet = [foot for foot in find_feet(model) if foot.lone_end is not None and is_hollow[foot.posts[0]]]
        lines = np.array([foot.posts[0] for foot in feet], dtype=int)
        return cls(
            model, lines, np.array([foot.lone_end for foot in feet], dtype=int), tuple(foot.tag for foot in feet)
        )

    def forces(self, response: Response) -> Array:
        """(..., foot, N or My or Mz)."""
        return response.member_forces[..., self.lines, self.ends, :][..., [0, 4, 5]]

    def details(self, weld: str | float) -> list[Detail]:
        sections = self.model.sections
        assert sections
        turns = np.pi * np.arange(2 * POINTS) / POINTS
        ring = np.c_[np.ones(len(turns)), np.cos(turns), np.sin(turns)]
        is_round = sections.is_round[self.lines]
        points = np.where(is_round[:, None, None], ring, np.sign(ring + 1e-9))  # a box's are its corners
        weights = points / sections.capacities[self.lines][:, None, [0, 4, 5]]
        if isinstance(weld, str):
            source = "AASHTO LTS 11.9.3"
            curve = aashto_curve(CATEGORIES[weld])
            rod_curve = replace(aashto_curve("E'"), threshold=aashto_curve("D").threshold)
        else:
            source = "EN 1993-1-9"
            curve = eurocode_curve(1e6 * weld)
            size_effect = min(0.03 / sections.anchors.diameter, 1) ** 0.25 if sections.anchors else 1
            rod_curve = eurocode_curve(ROD_CATEGORY * size_effect)
        details = [Detail("base weld", curve, source, weights, bool(is_round.all()))]
        if rods := sections.anchors:
            on_rods = ring * [1, 4 / rods.circle, 4 / rods.circle] / (rods.count * stress_area(rods.diameter))
            details.append(Detail("anchors", rod_curve, source, np.tile(on_rods, (len(self.lines), 1, 1)), True))
        return details

    def stresses(self, detail: Detail, response: Response) -> Array:
        """(..., point), through all feet."""
        stresses = np.einsum("...fk,fpk->...fp", self.forces(response), detail.weights)
        return np.asarray(stresses.reshape(*stresses.shape[:-2], -1))
