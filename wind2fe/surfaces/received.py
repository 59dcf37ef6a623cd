"""Holds the wind that each floor and each band of a tower receives against the exposed area beside it.

Like the audit of the silhouette, it finds its floors and bands in the model, and trusts no surface's reading of them.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from wind2fe.arrays import Array, Indices, Mask
from wind2fe.model import Model
from wind2fe.surfaces.audit import COVER, Mismatch
from wind2fe.surfaces.envelope import BuildingEnvelope
from wind2fe.surfaces.members import MemberSet
from wind2fe.surfaces.patches import Patches, Surface

LEAST_RECEIVED = 0.5
"""Of the wall beside a floor, by the lever rule. A floor that receives less has been passed by."""
LEAST_AREA = 4.0
"""Square metres. A smaller floor is a landing, and so is one with less wall than this beside it."""
LIGHTEST_FLOOR = 100.0
"""kg/m². Level beams with less mass on their nodes are girts or ties."""
BANDS = 8
LEAST_FACE = 0.2
"""Of the area of all rising members in a band of a tower. One face of four has a quarter at the least."""


@dataclass(frozen=True, eq=False)
class _Floor:
    height: float
    plan: BaseGeometry


def audit_received(
    model: Model, surfaces: Sequence[Surface], patches: Mapping[str, Patches], hidden: Indices
) -> Iterator[Mismatch]:
    for surface in surfaces:
        if isinstance(surface, BuildingEnvelope) and model.ndm == 3 and not surface.is_stick:
            yield from _floors_passed_by(model, surface.name, patches[surface.name], hidden)
        elif isinstance(surface, MemberSet) and surface.tower:
            yield from _light_bands(model, surface, patches[surface.name])


def _find_floors(model: Model, hidden: Indices) -> list[_Floor]:
    """Each set of nodes that level elements or a diaphragm join, if it has a slab or the mass of one."""
    ties = model.diaphragm_ties
    pairs = np.concatenate([model.edges[0], np.c_[model.ties.slaves[ties], model.ties.masters[ties]]])
    pairs = pairs[(np.ptp(model.heights[pairs], axis=1) < 1e-3) & ~np.isin(pairs, hidden).any(axis=1)]
    is_level_shell = np.ptp(model.heights[model.shells.corners], axis=1) < 1e-3
    in_slab = np.r_[model.ties.slaves[ties], model.shells.corners[is_level_shell].ravel()]
    labels = model.groups(pairs)
    places = model.frame.local(model.xyz)[:, :2]
    floors = []
    for label in np.flatnonzero(np.bincount(labels) >= 3):
        nodes = np.flatnonzero(labels == label)
        plan = shapely.MultiPoint(places[nodes[model.connected[nodes]]]).convex_hull
        is_heavy = model.nodal_mass[nodes, :3].max(axis=1).sum() > LIGHTEST_FLOOR * plan.area
        height = float(model.heights[nodes[0]])
        if plan.area > LEAST_AREA and height > COVER and (is_heavy or np.isin(nodes, in_slab).any()):
            floors.append(_Floor(height, plan))
    return floors


def _floors_passed_by(model: Model, name: str, patches: Patches, hidden: Indices) -> Iterator[Mismatch]:
    """Each patch of wall owes the floors beside it their shares by the lever rule, wherever it passes them on."""
    floors = _find_floors(model, hidden)
    walls = np.flatnonzero(patches.is_wall)
    centres = model.frame.local(patches.centres[walls])
    heights = np.array([floor.height for floor in floors])
    is_beside = np.array([shapely.contains_xy(floor.plan.buffer(COVER), *centres[:, :2].T) for floor in floors])
    wall, node, share = _landings(patches, walls)
    for floor, own in zip(floors, is_beside, strict=True):
        below = np.max(heights[:, None] * is_beside, axis=0, where=(heights < floor.height - COVER)[:, None], initial=0)
        is_higher = is_beside & (heights > floor.height + COVER)[:, None]
        above = np.where(is_higher, heights[:, None], np.inf).min(axis=0)
        due = patches.areas[walls] * own * _lever(centres[:, 2], below, floor.height, above)
        on_floor = _lever(model.heights[node], below[wall], floor.height, above[wall])
        received = (patches.areas[walls] * own)[wall] * share @ on_floor
        if due.sum() > LEAST_AREA and received < LEAST_RECEIVED * due.sum():
            rim = shapely.get_coordinates(floor.plan)
            points = model.frame.world(np.c_[rim, np.full(len(rim), floor.height)])
            yield Mismatch("floor", float(due.sum() - received), np.stack([points[:-1], points[1:]], axis=1), name)


def _landings(patches: Patches, rows: Indices) -> tuple[Indices, Indices, Array]:
    """For a force square to each of some patches: its place among them, a node, and the share that arrives there."""
    entries = patches.to_nodes.tocoo()
    node, axis = np.divmod(entries.row, 6)
    patch, component = np.divmod(entries.col, 3)
    kept: Mask = (axis < 3) & np.isin(patch, rows)
    node, axis, patch, component = node[kept], axis[kept], patch[kept], component[kept]
    shares = entries.data[kept] * patches.normals[patch, axis] * patches.normals[patch, component]
    return np.searchsorted(rows, patch), node, shares


def _lever(heights: Array, below: Array, floor: float, above: Array) -> Array:
    """A floor's share of a load at each height. With no floor above, it takes nothing from there."""
    from_below = (heights - below) / (floor - below)
    from_above = np.where(np.isfinite(above), 1 - (heights - floor) / (above - floor), heights <= floor + COVER)
    return np.asarray(np.maximum(np.where(heights <= floor, from_below, from_above), 0))


def _light_bands(model: Model, members: MemberSet, patches: Patches) -> Iterator[Mismatch]:
    """The bands of a tower that no wind gives the area of one face."""
    heights = model.frame.height(patches.centres)
    band = np.minimum((BANDS * heights / heights.max()).astype(int), BANDS - 1)
    is_rising = np.abs(patches.edges[:, 0] @ model.frame.up) > 1e-6
    exposed = np.bincount(band, patches.areas * is_rising, BANDS)
    directions = [model.frame.direction(angle) for angle in members.angles(model)]
    areas = np.array([members.projected(patches, direction) @ direction for direction in directions])
    received = np.max([np.bincount(band, own, BANDS) for own in areas], axis=0)
    is_light = received < LEAST_FACE * exposed
    is_left_out = is_light[band] & is_rising & ~areas.any(axis=0)
    if is_left_out.any():
        tags = np.unique(model.lines.tags[members.lines[patches.part[is_left_out]]]).tolist()
        shapes = patches.corners[is_left_out][:, :2]
        yield Mismatch("band", float(patches.areas[is_left_out].sum()), shapes, members.name, tuple(tags))
