"""Holds the loaded patches against the model's silhouette.

It knows nothing of floors, outlines or legs: it sees only the model's elements and the patches that take wind.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
import scipy  # it imports its slow parts on first use
import shapely
from scipy.spatial import KDTree

from wind2fe.arrays import Array, Indices, Mask
from wind2fe.model import Model
from wind2fe.surfaces.attachment import Fitting
from wind2fe.surfaces.envelope import BuildingEnvelope
from wind2fe.surfaces.members import MemberSet
from wind2fe.surfaces.patches import Patches, Surface
from wind2fe.surfaces.sign import Sign

COVER = 0.75
"""Metres. Structure this close to a surface is within its cladding."""
STAND_OFF = 2.0
"""Metres. A surface may stand this far off its structure, on cantilevers and brackets that are not modelled."""
LEAST_EMPTY = 0.02
"""Of a view's area. Less than this with nothing behind it is the coarseness of the picture."""
MOSTLY = 0.25
"""Of a set of members. If more lies within a building, they are not a mast's foot but the building's own frame."""
SAMPLES = 20
PIXELS = 200


@dataclass(frozen=True, eq=False)
class Mismatch:
    """A place where the surfaces and the model's silhouette disagree."""

    kind: Literal["unloaded", "empty", "enclosed", "floor", "band"]
    """Structure that no surface covers; surface with no structure behind it; loaded members inside a building; or a
    floor or a band of a tower that receives less than the area beside it."""
    size: float
    """The length of unloaded or enclosed structure in metres, or else an area in square metres."""
    shapes: Array
    """Segments of structure (n, 2, 3), or the corners of patches (n, 4, 3), in the model's axes."""
    surface: str = ""
    elements: tuple[int, ...] = ()


def audit(model: Model, surfaces: Sequence[Surface], patches: Mapping[str, Patches], hidden: Indices) -> list[Mismatch]:
    """`hidden` are the nodes that are meant to take no wind."""
    if not surfaces:
        return []
    pairs, tags = model.edges
    shown = ~np.isin(pairs, hidden).any(axis=1) & (model.heights[pairs].max(axis=1) > 1e-6)
    pairs, tags = pairs[shown], tags[shown]
    mismatches = list(_unloaded(model, surfaces, patches, pairs, tags))
    for surface in surfaces:
        own = patches[surface.name]
        if isinstance(surface, BuildingEnvelope):
            mismatches += _empty_walls(model, surface, own, pairs)
        elif isinstance(surface, MemberSet):
            mismatches += _enclosed_members(model, surface, surfaces, patches)
        else:
            mismatches += _afloat(model, surface, own, pairs)
    return mismatches


def _unloaded(
    model: Model, surfaces: Sequence[Surface], patches: Mapping[str, Patches], pairs: Indices, tags: Indices
) -> Iterator[Mismatch]:
    """One finding for each connected piece, the longest first."""
    for surface in surfaces:
        if isinstance(surface, MemberSet):
            is_other = ~np.isin(tags, model.lines.tags[surface.lines[patches[surface.name].part]])
            pairs, tags = pairs[is_other], tags[is_other]

    margin = min(COVER, model.height / 10)

    def is_bare(points: Array) -> Mask:
        flat = points.reshape(-1, 3)
        covered = model.frame.height(flat) < 0
        for surface in surfaces:
            if isinstance(surface, BuildingEnvelope):
                covered |= _is_indoors(surface, surfaces, patches, flat, margin)
            else:
                covered |= _covers(surface, patches[surface.name], flat, margin)
        return ~covered.reshape(points.shape[:-1])

    suspect = is_bare(_along(model.xyz[pairs], np.array([0, 0.5, 1]))).any(axis=1)
    pairs, tags = pairs[suspect], tags[suspect]
    stations = _along(model.xyz[pairs], np.linspace(0, 1, SAMPLES + 1))
    bits = np.stack([stations[:, :-1], stations[:, 1:]], axis=2)
    bare = is_bare(bits.mean(axis=2))
    pieces = model.groups(pairs)[pairs[:, 0]]
    found = []
    for piece in np.unique(pieces[bare.any(axis=1)]):
        own = bare & (pieces == piece)[:, None]
        length = float(np.linalg.norm(np.diff(bits[own], axis=1), axis=2).sum())
        found.append(Mismatch("unloaded", length, bits[own], elements=tuple(np.unique(tags[own.any(axis=1)]).tolist())))
    yield from sorted(found, key=lambda finding: -round(finding.size, 6))


def _along(segments: Array, shares: Array) -> Array:
    return np.asarray(segments[:, :1] + shares[:, None] * (segments[:, 1:] - segments[:, :1]))


def _covers(surface: Surface, patches: Patches, points: Array, margin: float) -> Mask:
    covered = np.zeros(len(points), dtype=bool)
    if isinstance(surface, Sign):
        for part in np.unique(patches.part):
            covered |= _is_behind(surface, patches, patches.part == part, points, margin)
    elif isinstance(surface, Fitting):
        covered = np.linalg.norm(points - patches.centres[0], axis=1) <= patches.areas[0] ** 0.5 / 2
    return covered


def _is_behind(sign: Sign, patches: Patches, plate: Mask, points: Array, margin: float) -> Mask:
    """Within a plate's outline and no further from it than its own size; an open plate covers only its own plane."""
    first = int(np.argmax(plate))
    axes = np.array([*(edge / np.linalg.norm(edge) for edge in patches.edges[first]), patches.normals[first]])
    corners = patches.corners[plate].reshape(-1, 3) @ axes.T
    slack = np.array([margin, margin, np.ptp(corners, axis=0).max() if sign.opacity else 1e-3])
    places = points @ axes.T
    return np.asarray(((places >= corners.min(axis=0) - slack) & (places <= corners.max(axis=0) + slack)).all(axis=1))


def _is_indoors(
    building: BuildingEnvelope,
    surfaces: Sequence[Surface],
    patches: Mapping[str, Patches],
    points: Array,
    margin: float,
) -> Mask:
    """Under a roof, which may be that of a building on top, and within the walls as they are seen from two sides."""
    frame = building.frame
    own = patches[building.name]
    every = [patches[surface.name] for surface in surfaces if isinstance(surface, BuildingEnvelope)]
    roofs = frame.local(np.concatenate([one.corners[one.is_roof] for one in every]))
    places = frame.local(points)
    corners = frame.local(own.corners)
    facing = np.abs(own.normals @ frame.axes.T)
    under = _highest_near(roofs[..., :2], roofs[..., 2].max(axis=1), places[:, :2], margin)
    indoors = places[:, 2] <= under + max(building.walls.parapet, building.rise_of_flat_roofs) + margin
    on_roof = (
        places[:, 2] >= -_highest_near(roofs[..., :2], -roofs[..., 2].min(axis=1), places[:, :2], margin) - margin
    )  # the framing of a canopy has no walls
    for axis in (0, 1):
        if (walls := facing[:, axis] > 1e-6).any():
            view = [1 - axis, 2]
            behind = _highest_near(corners[walls][..., view], np.ones(walls.sum()), places[:, view], margin) > 0
            indoors &= behind | on_roof
    return np.asarray(indoors)


def _highest_near(quads: Array, values: Array, places: Array, margin: float) -> Array:
    """For each point of a plane, the largest value of the quadrilaterals within a margin of it."""
    distinct, which = np.unique(np.round(places, 3) @ [1, 1j], return_inverse=True)
    tree = shapely.STRtree(np.asarray(shapely.polygons(quads)))
    point, quad = tree.query(shapely.points(distinct.real, distinct.imag), "dwithin", margin)
    found = np.full(len(distinct), -np.inf)
    np.maximum.at(found, point, values[quad])
    return found[which]


def _enclosed_members(
    model: Model, members: MemberSet, surfaces: Sequence[Surface], patches: Mapping[str, Patches]
) -> Iterator[Mismatch]:
    own = patches[members.name]
    lengths = np.linalg.norm(own.edges[:, 0], axis=1)
    for building in surfaces:
        if isinstance(building, BuildingEnvelope):
            inside = _is_indoors(building, surfaces, patches, own.centres, 1e-2)
            inside &= model.frame.height(own.centres) <= building.height + 1e-2
            if lengths[inside].sum() > MOSTLY * lengths.sum():
                tags = np.unique(model.lines.tags[members.lines[own.part[inside]]]).tolist()
                shapes = own.corners[inside][:, :2]
                yield Mismatch("enclosed", float(lengths[inside].sum()), shapes, members.name, tuple(tags))


def _afloat(model: Model, surface: Surface, patches: Patches, pairs: Indices) -> Iterator[Mismatch]:
    """A sign or a fitting may be far wider than its pole, but some of it must be near the structure."""
    structure = np.concatenate([_along(model.xyz[pairs], np.linspace(0, 1, SAMPLES)).reshape(-1, 3), model.xyz])
    gap = np.min(KDTree(structure).query(patches.corners.reshape(-1, 3))[0])
    if gap > STAND_OFF + patches.areas.max() ** 0.5 and not _surrounds(model, patches, structure):
        yield Mismatch("empty", float(surface.area or patches.areas.sum()), patches.corners, surface.name)


def _surrounds(model: Model, patches: Patches, structure: Array) -> bool:
    """As a V stands round its pole."""
    corners, places = model.frame.local(patches.corners.reshape(-1, 3)), model.frame.local(structure)
    level = places[(places[:, 2] >= corners[:, 2].min()) & (places[:, 2] <= corners[:, 2].max())]
    outline = shapely.convex_hull(shapely.multipoints(corners[:, :2]))
    return bool(shapely.contains_xy(outline, level[:, 0], level[:, 1]).any())


def _empty_walls(model: Model, building: BuildingEnvelope, patches: Patches, pairs: Indices) -> Iterator[Mismatch]:
    """Walls outside the silhouette in either elevation, and roofs outside it in plan."""
    if building.is_stick or model.ndm == 2:  # such a model has no width to hold a wall against
        return
    frame = building.frame
    lines = frame.local(np.concatenate([model.xyz[pairs], _unseen_lines(model)]))
    centres = frame.local(patches.centres)
    facing = patches.normals @ frame.axes.T
    # The analyst who states a roof knows that the model may end at its eaves.
    eaves = min((roof.eaves for roof in building.pitched_roofs if roof.is_stated), default=np.inf)
    is_empty = np.zeros(len(patches), dtype=bool)
    area = 0.0
    for axis, view in enumerate(([1, 2], [0, 2], [0, 1])):
        seen = np.flatnonzero((facing[:, axis] > 1e-6) & ~patches.is_parapet & (centres[:, 2] <= eaves))
        areas = patches.areas[seen] * facing[seen, axis]
        gaps = _gaps_to_silhouette(lines[..., view], centres[seen][:, view], has_ground=axis < 2)
        if areas[gaps > STAND_OFF].sum() > LEAST_EMPTY * areas.sum():
            is_empty[seen[gaps > STAND_OFF]] = True
            area += float(areas[gaps > STAND_OFF].sum())
    if area:
        yield Mismatch("empty", area, patches.corners[is_empty], building.name)


def _unseen_lines(model: Model) -> Array:
    """What closes a silhouette besides elements: ties, the rim of each diaphragm, and a line under each support."""
    ties = model.ties
    frame = model.frame
    lines = [model.xyz[np.c_[ties.slaves, ties.masters]]]
    for master in np.flatnonzero(np.bincount(ties.masters) >= 3):
        slaves = frame.local(model.xyz[ties.slaves[ties.masters == master]])
        rim = shapely.get_coordinates(shapely.convex_hull(shapely.linestrings(slaves[:, :2])))
        rim = frame.world(np.c_[rim, np.full(len(rim), slaves[:, 2].mean())])
        lines.append(np.stack([rim[:-1], rim[1:]], axis=1))
    feet = model.xyz[model.fixed[:, :3].all(axis=1)]
    lines.append(np.stack([feet, feet - np.outer(frame.height(feet), frame.up)], axis=1))
    return np.concatenate(lines)


def _gaps_to_silhouette(lines: Array, places: Array, *, has_ground: bool) -> Array:
    """How far points lie outside all that lines (line, end, 2) close around, measured on a picture of them."""
    everything = np.concatenate([lines.reshape(-1, 2), places])
    low, high = everything.min(axis=0), everything.max(axis=0)
    if has_ground:
        low[1] = min(low[1], 0)
        lines = np.concatenate([lines, [[[low[0], 0], [high[0], 0]]]])
    pixel = np.maximum(high - low, 1e-3) / PIXELS
    lines = np.unique(np.rint((lines - low) / pixel).astype(int), axis=0)
    steps = np.abs(lines[:, 1] - lines[:, 0]).max(axis=1) + 2
    line = np.repeat(np.arange(len(lines)), steps)
    shares = (np.arange(len(line)) - np.repeat(steps.cumsum() - steps, steps)) / (steps[line] - 1)
    dots = np.rint(lines[line, 0] + shares[:, None] * (lines[line, 1] - lines[line, 0])).astype(int)
    picture = np.zeros((PIXELS + 1, PIXELS + 1), dtype=bool)
    picture[dots[:, 0], dots[:, 1]] = True
    gaps = np.asarray(scipy.ndimage.distance_transform_edt(~scipy.ndimage.binary_fill_holes(picture), sampling=pixel))
    return np.asarray(gaps[tuple(np.rint((places - low) / pixel).astype(int).T)])
