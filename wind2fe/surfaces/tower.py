"""The faces of a trussed tower, found from its members."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import ConvexHull, QhullError

from wind2fe.arrays import Array, Indices, cluster
from wind2fe.errors import InputError
from wind2fe.model import Model


@dataclass(frozen=True, eq=False)
class Tower:
    normals: Array
    """Plan angles of the three or four faces."""
    face_share: Array
    """Of each member's area, the share that counts in the area of one face: a leg lies in two faces."""
    solidity: Array
    """Of the segment that each member lies in."""

    @classmethod
    def of(cls, model: Model, ends: Indices, widths: Array) -> "Tower":
        points = model.frame.local(model.xyz[ends])
        heights, tolerance = points[..., 2], 1e-4 * model.size
        outward = _faces(points[heights < heights.min() + tolerance][:, :2])
        levels, level_of = cluster(heights.ravel(), tolerance)
        level_of = level_of.reshape(-1, 2)
        reach = _reach(points[..., :2] @ outward.T, levels[level_of], levels)
        sideways = points[..., :2] @ np.c_[-outward[:, 1], outward[:, 0]].T
        breadth = (_reach(sideways, levels[level_of], levels) + _reach(-sideways, levels[level_of], levels)).mean(
            axis=1
        )
        on_face = (points[..., :2] @ outward.T >= reach[level_of] - 0.01 * breadth[level_of][..., None]).all(axis=1)
        faces = on_face.sum(axis=1)
        if not (faces >= 2).any() or not (faces == 1).any():
            raise InputError(
                'form: no legs and bracing were found. List all of the tower\'s members, or use "lattice".'
            )
        # Segments run between the joints of legs and bracing.
        joints = np.isin(ends, np.intersect1d(ends[faces >= 2], ends[faces == 1]))
        bounds = np.union1d(level_of[joints], [0, len(levels) - 1])
        segment = np.clip(np.searchsorted(levels[bounds], heights.mean(axis=1) - tolerance) - 1, 0, len(bounds) - 2)
        share = np.minimum(faces, 2) / len(outward)
        solid = np.bincount(segment, share * widths * np.linalg.norm(np.diff(points, axis=1)[:, 0], axis=1))
        below = np.r_[0, np.cumsum(np.diff(levels) * (breadth[1:] + breadth[:-1]) / 2)]
        gross = np.diff(below[bounds]) + np.diff(levels[bounds]) * widths[faces >= 2].mean()  # to the legs' outer edges
        angles = np.degrees(np.arctan2(outward[:, 1], outward[:, 0]))
        return cls(np.sort(np.round(angles, 6) % 360), share, np.minimum(solid[segment] / gross[segment], 1))

    @property
    def sides(self) -> int:
        return len(self.normals)

    def angles(self) -> list[float]:
        """Onto each face and onto each leg."""
        return [float(angle + turn) for turn in (0, 180 / self.sides) for angle in self.normals]

    def is_oblique(self, angle: float) -> bool:
        return bool(np.abs((self.normals - angle + 90) % 180 - 90).min() > 0.01)


def _faces(feet: Array) -> Array:
    try:
        sides = ConvexHull(feet).equations[:, :2]
    except QhullError:
        sides = np.zeros((0, 2))
    outward = sides[np.unique(np.round(sides, 2) + 0.0, axis=0, return_index=True)[1]]
    if len(outward) not in (3, 4):
        raise InputError('form: a "tower" stands on three or four legs in a 3D model. Use "lattice" for other frames.')
    return np.asarray(outward)


def _reach(values: Array, heights: Array, levels: Array) -> Array:
    """(level, face): the largest of the values (member, end, face) among the members that cross each level."""
    rise = heights[:, 1] - heights[:, 0]
    reach = []
    for level in levels:
        crossing = (heights.min(axis=1) <= level) & (level <= heights.max(axis=1)) & (rise != 0)
        along = ((level - heights[crossing, 0]) / rise[crossing])[:, None]
        reach.append((values[crossing, 0] * (1 - along) + values[crossing, 1] * along).max(axis=0, initial=-np.inf))
    return np.array(reach)
