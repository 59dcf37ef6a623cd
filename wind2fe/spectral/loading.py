"""How wind from one direction loads a model: the drag of each patch, and the gusts that act on it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from wind2fe.arrays import Array
from wind2fe.loads import Forces
from wind2fe.loads.site import Site
from wind2fe.model import Model
from wind2fe.spectral.atmosphere import Atmosphere
from wind2fe.spectral.drag import drag_areas
from wind2fe.spectral.gusts import GustPoints
from wind2fe.surfaces.patches import Patches
from wind2fe.worksheet.steps import Sheet


@dataclass(frozen=True)
class Aerodynamics:
    """What the buffeting analysis needs of a wind's keys."""

    air: Atmosphere
    hourly_speed: float
    drag: float | None
    """Cd of signs or of a building, if the analyst gave one."""
    member_drag: float | None
    damping: str | float
    """Aerodynamic: "modal", "per-length", "none", or a ratio."""


@dataclass(frozen=True, eq=False)
class Loading:
    """The patches of all surfaces stand in one row."""

    model: Model
    air: Atmosphere
    patches: dict[str, Patches]
    drag: Array
    """Cd A of each patch, in m², as a vector along its force."""
    points: GustPoints

    def _from_pressures(self, maps: list[sparse.csr_array]) -> sparse.csr_array:
        """Joins the surfaces' maps from patch forces into one map from the pressure on each patch."""
        components = np.arange(self.drag.size)
        patch_forces = sparse.csr_array((self.drag.ravel(), (components, components // 3)))
        return sparse.csr_array(sparse.hstack(maps, format="csr") @ patch_forces)

    @cached_property
    def to_nodes(self) -> sparse.csr_array:
        """Nodal loads from the pressure on each patch."""
        return self._from_pressures([patches.to_nodes for patches in self.patches.values()])

    @cached_property
    def to_spans(self) -> sparse.csr_array:
        """What the pressure on each patch adds to the values of a response, by its load along the members."""
        return self._from_pressures([patches.to_spans(self.model) for patches in self.patches.values()])

    @cached_property
    def gust_spans(self) -> sparse.csr_array:
        """The same, from the gust speeds at the points."""
        return sparse.csr_array(self.to_spans @ self.points.to_patches(self.air))

    @cached_property
    def mean_pressure(self) -> Array:
        return self.air.density / 2 * self.air.speed(self.points.heights) ** 2

    @cached_property
    def mean_load(self) -> Array:
        return np.asarray(self.to_nodes @ self.mean_pressure).reshape(1, -1, 6)

    @cached_property
    def gust_loads(self) -> sparse.csr_array:
        """B: nodal loads from the gust speeds at the points."""
        return sparse.csr_array(self.to_nodes @ self.points.to_patches(self.air))

    def by_surface(self, values: Array) -> Forces:
        ends = np.cumsum([len(patches) for patches in self.patches.values()])
        return dict(zip(self.patches, np.split(values, ends[:-1]), strict=True))


def find_loading(site: Site, wind: Aerodynamics, direction: Array, count: int, sheet: Sheet) -> Loading:
    """With `count` patches across each surface. The drag coefficients are written to `sheet`."""
    patches = site.cut(count)
    given = wind.drag, wind.member_drag
    drags = [
        drag_areas(site, surface, patches[surface.name], direction, wind.air, given, sheet.about(surface.name))
        for surface in site.surfaces
    ]
    points = GustPoints.over(list(zip(patches.values(), drags, strict=True)), site.model.frame, direction, count)
    return Loading(site.model, wind.air, patches, np.concatenate(drags), points)
