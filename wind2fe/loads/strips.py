"""A surface's force as a sum over strips of its height, in factors that multiply to it."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from wind2fe.arrays import Array, Indices
from wind2fe.surfaces.envelope import BuildingEnvelope
from wind2fe.surfaces.patches import Patches, Surface
from wind2fe.worksheet.steps import Column, Sheet

STRIPS = 8
"""Of a pole or a tower. The calculation has many more; these are few enough to check by hand."""
NOTE = (
    "Each factor is a mean over the strip, weighted by area and by the factors before it, so that the row multiplies "
    "out. z is the height of the strip's force."
)
Factors = Mapping[str, tuple[str, Array | float]]
"""By symbol: the kind, and the value on each patch."""


@dataclass(frozen=True, eq=False)
class Strips:
    heights: Array
    """Of each patch."""
    areas: Array
    strip_of: Indices
    labels: dict[int, str]

    @classmethod
    def of(cls, surface: Surface, patches: Patches, heights: Array, areas: Array) -> "Strips":
        """A building's strips are its storeys and parapets. `areas` are those that the wind sees."""
        if isinstance(surface, BuildingEnvelope):
            names = [
                f"{block.name} storey {1 + sum(lower.ends_storey for lower in block.tiers[:index])}".strip()
                for block in surface.blocks
                for index in range(len(block.tiers))
            ]
            names += [f"parapet on {name}" for name in names]
            return cls(heights, areas, patches.part, {part: names[part] for part in np.unique(patches.part[areas > 0])})
        seen = heights[areas > 0]
        share = (heights - seen.min()) / max(float(np.ptp(seen)), 1e-3)
        strip_of = np.clip(np.floor(STRIPS * share + 1e-6), 0, STRIPS - 1).astype(int)
        used = np.unique(strip_of[areas > 0])
        return cls(heights, areas, strip_of, {strip: f"strip {number}" for number, strip in enumerate(used, start=1)})

    def sums(self, values: Array) -> Array:
        """By strip, from the top down."""
        return np.bincount(self.strip_of, values)[list(self.labels)][::-1].astype(float)

    def mean(self, values: Array | float, weights: Array | None = None) -> Array:
        """By strip; weighted by area unless told."""
        weights = self.areas if weights is None else weights
        totals = self.sums(weights)
        return self.sums(values * weights) / np.where(totals != 0, totals, np.inf)

    def tabulate(self, sheet: Sheet, factors: Factors, beside: Factors | None = None) -> None:
        """F is the product of the factors and the area. `beside` are shown for information."""
        columns = [Column.of(symbol, kind, self.mean(values)) for symbol, (kind, values) in (beside or {}).items()]
        forces = self.areas
        for symbol, (kind, values) in factors.items():
            columns.append(Column.of(symbol, kind, self.mean(values, forces)))
            forces = forces * values
        columns.append(Column.of("A", "m^2", self.sums(self.areas), summed=True))
        self.finish(sheet, columns, forces, " * ".join([*factors, "A"]), NOTE)

    def finish(self, sheet: Sheet, columns: list[Column], forces: Array, formula: str, note: str) -> None:
        """Adds each strip's force and its moment about the ground, and writes the table."""
        last = [
            Column.of("F", "N", self.sums(forces), formula, summed=True),
            Column.of("z", "m", self.mean(self.heights, forces)),
            Column.of("M", "N*m", self.sums(forces * self.heights), "F * z", summed=True),
        ]
        sheet.tabulate("Force by height", reversed(self.labels.values()), columns + last, note)


def chained_means(areas: Array, *factors: Array | float) -> list[float]:
    """Means whose product, times the whole area, is the sum of the patches' products."""
    means = []
    weights = areas
    for values in factors:
        means.append(float(np.sum(weights * values) / weights.sum()))
        weights = weights * values
    return means
