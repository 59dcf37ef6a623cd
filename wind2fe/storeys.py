"""A building's loads and sway, storey by storey."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from wind2fe.arrays import Array
from wind2fe.loads import LoadCase
from wind2fe.model import Model
from wind2fe.surfaces.building import BuildingEnvelope


@dataclass(frozen=True, eq=False)
class Storeys:
    """One value for each floor, the base first. Forces, moments and displacements are horizontal resultants.

    Shear, torque, pressure and drift belong to the storey below the floor; the base has the total shear and torque.
    """

    height: Array
    pressure: Array
    """The net force on the storey's walls over their projected area."""
    force: Array
    shear: Array
    moment: Array
    """Of all that stands above the floor, roof uplift included."""
    torque: Array
    displacement: Array
    drift: Array
    """The largest ratio along either wall, at any column or corner."""


@dataclass(frozen=True)
class Drift:
    """The worst storey drift at the service wind."""

    ratio: float
    limit: float
    storey: int
    case: str

    @property
    def passed(self) -> bool:
        return self.ratio <= self.limit


class StoreyGauge:
    def __init__(self, model: Model, building: BuildingEnvelope) -> None:
        self.model, self.building, self.axes = model, building, building.frame.axes[:2]
        self.level_of = np.argmin(np.abs(model.heights[:, None] - building.levels), axis=1)
        self._storeys = []
        for storey, (below, above) in enumerate(zip(building.floors, building.floors[1:], strict=False)):
            corners = building.corners(storey)
            points = np.vstack([corners, corners.mean(axis=0)])
            gaps, under = KDTree(model.xyz[below] @ self.axes.T).query(model.xyz[above] @ self.axes.T)
            columns = np.c_[below[under], above][np.asarray(gaps) < 1e-3]
            self._storeys.append(
                (below, model.floor_gauge(below, points), above, model.floor_gauge(above, points), columns)
            )

    def sway(self, displacements: Array) -> tuple[Array, Array]:
        """The displacement of each floor's centre, and the drift ratio below it."""
        centres, drifts = list[Array](), [0.0]
        for (below, lower, above, upper, columns), rise in zip(
            self._storeys, np.diff(self.building.levels), strict=True
        ):
            foot, head = np.tensordot(lower, displacements[below]), np.tensordot(upper, displacements[above])
            slips = np.vstack([head - foot, displacements[columns[:, 1], :3] - displacements[columns[:, 0], :3]])
            centres += [head[-1]] if centres else [foot[-1], head[-1]]
            drifts.append(float(np.abs(slips @ self.axes.T).max() / rise))
        return np.linalg.norm(centres, axis=1), np.array(drifts)

    def table(self, load: LoadCase, displacements: Array) -> Storeys:
        model, building, levels = self.model, self.building, self.building.levels
        nodal = np.c_[
            load.nodal[:, :3], load.nodal[:, 3:] + np.cross(model.xyz - model.frame.origin, load.nodal[:, :3])
        ]
        at_level = np.stack([np.bincount(self.level_of, column, len(levels)) for column in nodal.T], axis=1)
        total = np.cumsum(at_level[::-1], axis=0)[::-1]
        moments = total[:, 3:] - np.cross(levels[:, None] * model.frame.up, total[:, :3])
        patches = load.patches[building.name]
        facing = patches.normals @ load.direction * (patches.part < len(building.plans))
        along = np.bincount(patches.part, load.forces[building.name] @ load.direction)[: len(building.plans)]
        areas = np.bincount(patches.part, patches.areas * np.maximum(-facing, 0))[: len(building.plans)]
        force, shear, moment = (
            np.linalg.norm(part @ self.axes.T, axis=1) for part in (at_level[:, :3], total[:, :3], moments)
        )
        return Storeys(
            levels,
            np.r_[0, along / areas],
            force,
            shear,
            moment,
            total[:, 3:] @ model.frame.up,
            *self.sway(displacements),
        )
