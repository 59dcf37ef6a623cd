"""Gable and monopitch roofs: their geometry, and the key that states it."""

from dataclasses import dataclass
from functools import cached_property
from typing import Annotated, Literal

import numpy as np
import shapely
from pydantic import Field
from shapely import Polygon

from wind2fe.arrays import Array
from wind2fe.errors import InputError
from wind2fe.schema import Angle, Distance, Spec, Usual
from wind2fe.schema.directions import Direction
from wind2fe.surfaces.skeleton import Skeleton

NOT_COVERED = {"hip": "A hipped roof", "dome": "A dome", "canopy": "An open canopy"}


class Roof(Spec):
    """A roof as the analyst states it. What is left out is found from the model."""

    form: Literal["gable", "monopitch", "flat", "hip", "dome", "canopy"]
    """The last three are refused."""
    pitch: Annotated[Angle, Field(gt=0, le=80), Usual(1, 65)] | None = None
    ridge: Direction | None = None
    """The axis that the ridge, or a monopitch roof's high edge, runs along."""
    high_side: Direction | None = None
    """Of a monopitch roof: the direction in which it rises."""
    eaves: Annotated[Distance, Usual(0.1, 500)] | None = None
    """The height of the lower eaves above the ground, at the wall."""


@dataclass(frozen=True, eq=False)
class Slope:
    """One plane of a roof, in the building's plan axes."""

    axis: int
    """The plan axis along which it rises or falls."""
    gradient: float
    """Its rise for each metre along that axis."""
    intercept: float
    """Its height above the ground where that coordinate is zero."""
    plan: Polygon

    @property
    def pitch(self) -> float:
        """In degrees."""
        return float(np.degrees(np.arctan(abs(self.gradient))))

    @property
    def stretch(self) -> Array:
        """The length along the slope of one metre along each plan axis."""
        return np.where(np.arange(2) == self.axis, np.hypot(1, self.gradient), 1.0)

    def height_at(self, places: Array) -> Array:
        return np.asarray(self.intercept + self.gradient * places[..., self.axis])


@dataclass(frozen=True, eq=False)
class PitchedRoof:
    """One slope, or two that meet at a ridge."""

    slopes: tuple[Slope, ...]
    walls: Polygon
    """The plan of the walls under it. What reaches beyond is an overhang."""
    is_stated: bool = False

    @classmethod
    def over(cls, planes: list[Slope], walls: Polygon, covered: Polygon, *, is_stated: bool = False) -> "PitchedRoof":
        """Gives each plane its side of the ridge, within the plan that the roof covers."""
        planes = sorted(planes, key=lambda plane: -plane.gradient)
        axis = planes[0].axis
        ridge = (
            [(planes[1].intercept - planes[0].intercept) / (planes[0].gradient - planes[1].gradient)]
            if planes[1:]
            else []
        )
        edges = [covered.bounds[axis], *ridge, covered.bounds[2 + axis]]
        slopes = []
        for plane, start, end in zip(planes, edges, edges[1:], strict=False):
            bounds = np.array(covered.bounds)
            bounds[axis], bounds[2 + axis] = start, end
            side = covered.intersection(shapely.box(*bounds))
            slopes.append(Slope(axis, plane.gradient, plane.intercept, side))
        return cls(tuple(slopes), walls, is_stated)

    @property
    def form(self) -> str:
        return "gable" if len(self.slopes) == 2 else "monopitch"

    @property
    def axis(self) -> int:
        """The plan axis across the ridge."""
        return self.slopes[0].axis

    @property
    def pitch(self) -> float:
        """Of the steeper slope, in degrees."""
        return max(slope.pitch for slope in self.slopes)

    @cached_property
    def plan(self) -> Polygon:
        """All that it covers, overhangs included."""
        return shapely.union_all([slope.plan for slope in self.slopes])  # type: ignore[return-value]

    @property
    def ridge(self) -> float:
        """The coordinate across the building of its highest line over the walls."""
        first = self.slopes[0]
        return float((first.plan.intersection(self.walls)).bounds[self.axis + 2 * (first.gradient > 0)])

    @cached_property
    def eaves(self) -> float:
        """The least height of the roof at a wall."""
        return round(float(self.height_at(shapely.get_coordinates(self.walls)).min()), 6)

    @cached_property
    def summit(self) -> float:
        return round(float(self.height_at(np.full(2, self.ridge))), 6)

    def on_walls(self, walls: Polygon) -> "PitchedRoof":
        """The same planes, over walls that the analyst has stated."""
        covered = (
            walls
            if self.plan.area <= self.walls.area or walls.covers(self.plan)
            else shapely.envelope(walls.union(self.plan))
        )
        return PitchedRoof.over(list(self.slopes), walls, covered)  # type: ignore[arg-type]

    def height_at(self, places: Array) -> Array:
        return np.asarray(np.min([slope.height_at(places) for slope in self.slopes], axis=0))


def stated_roof(roof: Roof, skeleton: Skeleton, walls: Polygon, eaves: float, found: PitchedRoof | None) -> PitchedRoof:
    """`walls` and `eaves` are those of the top storey, for where neither the key nor a `found` roof gives them."""
    if roof.pitch is None and found is None:
        raise InputError(
            'roof.pitch: is missing, and the model shows no rafters. Write, for example, pitch = "20 deg".'
        )
    axis = _axis_across(roof, skeleton, found)
    gradient = float(np.tan(np.radians(roof.pitch or (found.pitch if found else 0.0))))
    eaves = roof.eaves if roof.eaves is not None else found.eaves if found else eaves
    low, high = walls.bounds[axis], walls.bounds[2 + axis]
    rising = Slope(axis, gradient, eaves - gradient * low, walls)
    falling = Slope(axis, -gradient, eaves + gradient * high, walls)
    planes = [rising, falling]
    if roof.form == "monopitch":
        planes = [rising if _rises(roof, skeleton, axis, found) else falling]
    return PitchedRoof.over(planes, walls, found.on_walls(walls).plan if found else walls, is_stated=True)


def _in_plan(skeleton: Skeleton, key: str, choice: str | float) -> Array:
    vector = skeleton.frame.axes[:2] @ skeleton.model.frame.vector(choice)
    if np.abs(vector).max() < np.cos(np.radians(1)):
        raise InputError(
            f"roof.{key}: does not run along a wall of the building. Give a horizontal axis, or a plan angle."
        )
    return np.asarray(vector)


def _axis_across(roof: Roof, skeleton: Skeleton, found: PitchedRoof | None) -> int:
    if skeleton.model.ndm == 2:
        return 0
    if roof.ridge is not None:
        return int(np.argmin(np.abs(_in_plan(skeleton, "ridge", roof.ridge))))
    if roof.high_side is not None:
        return int(np.argmax(np.abs(_in_plan(skeleton, "high_side", roof.high_side))))
    if found is None:
        raise InputError('roof.ridge: is missing, and the model shows no rafters. Write, for example, ridge = "x".')
    return found.axis


def _rises(roof: Roof, skeleton: Skeleton, axis: int, found: PitchedRoof | None) -> bool:
    """Whether a monopitch roof rises along its plan axis."""
    if roof.high_side is not None:
        rise = _in_plan(skeleton, "high_side", roof.high_side)[axis]
        if abs(rise) < 0.5:
            raise InputError("roof.high_side: runs along the ridge. Give the direction in which the roof rises.")
        return bool(rise > 0)
    if found is None or found.form != "monopitch" or found.axis != axis:
        raise InputError('roof.high_side: is missing, and the model does not show it. Write, for example, "+x".')
    return found.slopes[0].gradient > 0
