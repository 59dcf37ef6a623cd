"""The geometry of wind on signs that all methods share: the plates that it meets, offsets, zones, and roofs."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from wind2fe.arrays import Array
from wind2fe.loads.cases import Forces, LoadCase
from wind2fe.loads.site import Site
from wind2fe.surfaces import plans
from wind2fe.surfaces.patches import Patches
from wind2fe.surfaces.plate import Plate
from wind2fe.surfaces.sign import Sign
from wind2fe.worksheet.formulas import Operand
from wind2fe.worksheet.steps import Sheet

Variant = tuple[str, int]
"""A kind of case, and the edge that the force is moved to: 1 is to the left of the wind, and -1 to the right."""
CENTRED: Variant = ("A", 0)
LOWEST_ROOF = 2.5
"""Metres. A frame whose supports all stand higher than this above the ground stands on a building."""


@dataclass(frozen=True, eq=False)
class MetPlate:
    """One plate of a sign, as a wind reaches it."""

    site: Site
    sign: Sign
    plate: Plate
    patches: Patches
    direction: Array
    areas: Array
    """The force on each of the sign's patches under a unit pressure; zero off this plate."""
    is_alone: bool
    """Whether the wind reaches no other plate of the sign."""

    @cached_property
    def area(self) -> float:
        return float(np.linalg.norm(self.areas.sum(axis=0)))

    @property
    def share(self) -> float:
        """Of the plate's gross area."""
        return self.area / self.plate.area

    @property
    def cosine(self) -> float:
        """Of the angle between its force and the wind."""
        return float(self.areas.sum(axis=0) @ self.direction / self.area)

    @property
    def scope(self) -> str:
        """Tells it from the other plates in the report."""
        return "" if self.is_alone else f"{'end' if self.plate.is_end else 'face'} with {self.share:.0%} of the wind"

    @property
    def is_square_on(self) -> bool:
        return not self.plate.is_end and bool(abs(self.plate.normal @ self.direction) > 1 - 1e-8)

    @property
    def edges(self) -> tuple[int, ...]:
        """Those that its force can move to. A plane model cannot twist, and a slanting wind has no offset case."""
        return (1, -1) if self.is_square_on and self.site.model.ndm == 3 else ()

    @property
    def given_coefficient(self) -> float | None:
        return self.sign.given.along(self.direction)

    @property
    def shapes(self) -> list[Plate]:
        """The plate and, in a head of several, the flat sign of the same outline. The larger coefficient holds."""
        if self.sign.is_flat or self.plate.is_end:
            return [self.plate]
        return [self.plate, replace(self.plate, width=self.sign.outline_width(self.direction))]

    @cached_property
    def _left(self) -> Array:
        return self.site.model.frame.across(self.direction)

    @cached_property
    def width_in_the_wind(self) -> float:
        """Less what another plate hides."""
        stations = self.patches.corners[self.areas.any(axis=1)] @ self.plate.axes[0]
        return min(round(float(np.ptp(stations)), 9), self.plate.width)

    def moved(self, forces: Array, edge: int, offset: float) -> Array:
        """The same force, moved towards an edge by a pressure that varies linearly."""
        return self.patches.shifted(forces, edge * self._left, offset)

    def zoned(self, edge: int, starts: Sequence[float], values: Sequence[float]) -> Array:
        """(patch, 1): the value of each patch's zone. The zones start at those distances from an edge."""
        from_edge = self.plate.width / 2 - (self.patches.centres - self.plate.centre) @ (edge * self._left)
        return np.array(values)[np.searchsorted(starts[1:], from_edge), None]


def met_plates(site: Site, sign: Sign, patches: Patches, direction: Array) -> list[MetPlate]:
    areas = sign.projected(patches, direction)
    reached = {index: areas * (patches.part == index)[:, None] for index in np.unique(patches.part[areas.any(axis=1)])}
    return [
        MetPlate(site, sign, sign.plates[index], patches, direction, own, len(reached) == 1)
        for index, own in reached.items()
    ]


def of_whole_sign(plates: Iterable[Mapping[Variant, Array]], others: Array) -> dict[Variant, Array]:
    """Adds up the plates in each variant, with some `others`. A plate that lacks a variant takes its centred force."""
    plates = list(plates)
    variants = dict.fromkeys([CENTRED, *(variant for plate in plates for variant in plate)])
    return {variant: sum((plate.get(variant, plate[CENTRED]) for plate in plates), others) for variant in variants}


def of_all_signs(signs: Mapping[str, Mapping[Variant, Array]], others: Forces) -> dict[Variant, Forces]:
    """The forces on all surfaces in each variant. Every sign keeps its own variants, whatever stands beside it."""
    variants = dict.fromkeys([CENTRED, *(variant for own in signs.values() for variant in own)])
    return {
        variant: {name: own.get(variant, own[CENTRED]) for name, own in signs.items()} | others for variant in variants
    }


def case_of(site: Site, variant: Variant, centred: LoadCase, forces: Forces) -> LoadCase:
    """A variant of a case, with other forces on its signs."""
    kind, edge = variant
    frame = site.model.frame
    towards = f", edge {frame.label(edge * frame.across(centred.direction))}"
    name = f"{kind} {frame.label(centred.direction)}{towards}"
    return replace(centred, name=name, kind=kind, forces=centred.forces | forces)


def offset_forces(site: Site, case: LoadCase, offsets: Mapping[str, float], edge: int) -> Forces:
    """The forces of a case, with each named sign's moved towards an edge by a distance in metres."""
    axis = edge * site.model.frame.across(case.direction)
    return case.forces | {
        name: case.patches[name].shifted(case.forces[name], axis, offset) for name, offset in offsets.items()
    }


def record_offsets(site: Site, case: LoadCase, signs: Iterable[Sign], share: float, sheet: Sheet) -> dict[str, float]:
    """By sign that the wind meets squarely: that share of its width, for a method that borrows ASCE 7's case B."""
    offsets = {}
    for sign in signs:
        for met in met_plates(site, sign, case.patches[sign.name], case.direction):
            if met.edges:
                sheet.use("eccentricity")
            if met.edges and share:
                width = Operand("B", met.width_in_the_wind, "m")
                offsets[sign.name] = sheet.about(sign.name).add(
                    "e",
                    share * width.value,
                    "m",
                    "as ASCE 7's case B",
                    "offset (key: eccentricity)",
                    f"{share!r} * B",
                    width,
                )
    return offsets


def roof_under(site: Site, sign: Sign, direction: Array) -> tuple[float, float] | None:
    """The height of the roof that a sign stands on, and that building's width across the wind; None on the ground.

    The width is infinite for a frame that is modelled without its building.
    """
    model = site.model
    plate = sign.plates[0]
    for building in site.buildings:
        place = building.frame.local(plate.centre)[None, :2]
        for block in building.blocks:
            for tier in block.tiers:
                if plate.top - plate.height / 2 > tier.top and plans.within(tier.roof, place, plate.width / 2)[0]:
                    width = building.whole_width or building.mean_size(block, model.frame.across(direction))
                    return (tier.top + tier.summit) / 2, width
    if site.buildings:
        return None
    level = float(model.heights[model.held[:, :3].any(axis=1) & model.connected].min())
    return (level, np.inf) if LOWEST_ROOF < level < plate.top - plate.height / 2 else None
