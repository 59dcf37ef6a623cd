"""A load case as profiles of pressure along the faces of a structure, for a diagram."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from wind2fe.arrays import Array, Mask
from wind2fe.loads import LoadCase
from wind2fe.loads.site import Site
from wind2fe.surfaces.envelope import BuildingEnvelope
from wind2fe.surfaces.members import MemberSet
from wind2fe.surfaces.sign import Sign

FACING = 0.7
"""The cosine of 45 degrees. A face counts with the side of the diagram that it is nearest to."""
MEMBER_BANDS = 8


@dataclass(frozen=True)
class Band:
    start: float
    end: float
    base: float
    """Where the face stands at the band's start, on the other axis."""
    value: float
    gradient: float = 0.0
    """Of a roof's slope, as it is seen."""

    @property
    def end_base(self) -> float:
        return self.base + self.gradient * (self.end - self.start)


@dataclass(frozen=True)
class Profile:
    """Runs along one of a view's two axes, and stands out from the face towards one side of the other."""

    axis: int
    side: int
    bands: list[Band]
    kind: str = "Pa"


def pressure_profiles(site: Site, load: LoadCase, axes: Array, is_plan: bool) -> list[Profile]:
    """`axes` are the view's two. Each pressure is the mean over the depth of the view; in plan, at the top."""
    found = [profile for sign in site.signs for profile in _sign_profile(site, sign, load, axes, is_plan)]
    for building in site.buildings:
        patches = load.patches[building.name]
        pressures = building.pressures(patches, load.forces[building.name], load.direction)
        corners = (patches.corners - site.model.frame.origin) @ axes.T
        normals = patches.normals @ axes.T
        shown = (np.abs(pressures) > 1e-6) & (_top_walls(site, building, load) if is_plan else True)
        for axis, side in ((1, -1), (1, 1), (0, -1), (0, 1)):
            is_on_top = (axis, side) == (0, 1)
            if (own := shown & np.where(patches.is_roof, is_on_top, side * normals[:, 1 - axis] > FACING)).any():
                found.append(Profile(axis, side, _bands(corners[own], pressures[own], patches.areas[own], axis, side)))
    return found


def _sign_profile(site: Site, sign: Sign, load: LoadCase, axes: Array, is_plan: bool) -> list[Profile]:
    """The push along the view's first axis on all of its faces together, over the outline that they show."""
    patches = load.patches[sign.name]
    pushes = load.forces[sign.name] @ axes[0]
    loaded = np.abs(pushes) > 1e-6 * patches.areas
    if not loaded.any():
        return []
    frame = site.model.frame
    corners = patches.corners[loaded] - frame.origin
    depth = float(np.ptp(corners @ (frame.up if is_plan else frame.across(axes[0]))))
    areas = patches.areas[loaded]
    return [Profile(1, -1, _bands(corners @ axes.T, pushes[loaded] / areas, areas, 1, -1, depth))]


def _top_walls(site: Site, building: BuildingEnvelope, load: LoadCase) -> Mask:
    patches = load.patches[building.name]
    walls = building.on_block(patches, building.main_block)[0] & ~patches.is_parapet
    heights = site.model.frame.height(patches.centres)
    heights = heights * (walls & ~patches.is_roof & (heights < building.main_block.top))
    return np.asarray(heights > heights.max() - 1e-6)


def _bands(corners: Array, pressures: Array, areas: Array, axis: int, side: int, depth: float = 0.0) -> list[Band]:
    """The pressures are spread over `depth`; by default, over that of their own patches."""
    starts = np.round(corners[..., axis].min(axis=1), 5)
    ends = np.round(corners[..., axis].max(axis=1), 5)
    depths = areas / np.maximum(ends - starts, 1e-9)
    # Where each patch stands on the other axis, at its start and at its end.
    at_start, at_end = (
        np.where(np.abs(corners[..., axis] - edge[:, None]) < 1e-4, side * corners[..., 1 - axis], -np.inf).max(axis=1)
        for edge in (starts, ends)
    )
    gradients = (at_end - at_start) / np.maximum(ends - starts, 1e-9) * (axis == 0 and side > 0)
    bands: list[Band] = []
    for start, end in pairwise(np.unique([starts, ends]).tolist()):
        if (here := (starts <= start) & (ends >= end)).any():
            bases = np.where(gradients, at_start + gradients * (start - starts), np.maximum(at_start, at_end))[here]
            value = float(pressures[here] @ depths[here] / (depth or depths[here].sum()))
            band = Band(start, end, side * float(bases.max()), value, float(gradients[here][np.argmax(bases)]))
            last = bands[-1] if bands else None
            if last and _continues(last, band):
                bands[-1] = replace(last, end=end)
            else:
                bands.append(band)
    return bands


def _continues(band: Band, following: Band) -> bool:
    at_end = band.end, band.end_base, band.value, band.gradient
    return np.allclose(at_end, (following.start, following.base, following.value, following.gradient), 1e-4, 1e-3)


def member_profile(site: Site, load: LoadCase, axes: Array) -> list[Profile]:
    """The force on all members for each unit of height, in an elevation."""
    sets = [one.name for one in site.surfaces if isinstance(one, MemberSet) and load.forces[one.name].any()]
    if not sets:
        return []
    forces = np.concatenate([load.forces[name] for name in sets]) @ axes[0]
    corners = (np.concatenate([load.patches[name].corners for name in sets]) - site.model.frame.origin) @ axes.T
    loaded = np.abs(forces) > 1e-9 * np.abs(forces).max()
    if not loaded.any():
        return []
    forces = forces[loaded]
    corners = corners[loaded]
    low = corners[..., 1].min(axis=1) - 1e-3  # so that a level member has a height
    high = corners[..., 1].max(axis=1)
    bands = []
    for start, end in pairwise(np.linspace(max(low.min(), -1e-3), high.max(), MEMBER_BANDS + 1).tolist()):
        shares = np.maximum(np.minimum(high, end) - np.maximum(low, start), 0) / (high - low)
        if shares.any():
            bands.append(Band(start, end, float(corners[shares > 0][..., 0].min()), shares @ forces / (end - start)))
    return [Profile(1, -1, bands, "N/m")]
