"""Mean drag coefficients for the spectral method."""

import math

import numpy as np

from wind2fe.arrays import Array
from wind2fe.codes.asce7 import coefficients as asce
from wind2fe.site import Site
from wind2fe.spectral.atmosphere import Atmosphere
from wind2fe.steps import Sheet
from wind2fe.surfaces.building import BuildingEnvelope
from wind2fe.surfaces.members import MemberSet
from wind2fe.surfaces.panel import Sign
from wind2fe.surfaces.patches import Patches, Surface

_MEMBERS = {"flat": 2.0, "square": 2.0}


def letchford(width: float, height: float, top: float) -> float:
    """Cd of a panel above the ground. Proportions outside 1/5 to 5 are held at those limits."""
    return 1.45 + 0.5 * (0.7 + math.log10(min(max(width / height, 0.2), 5))) * (0.5 - max(height / top, 0.2))


def drag_areas(
    site: Site,
    surface: Surface,
    patches: Patches,
    direction: Array,
    air: Atmosphere,
    given: tuple[float | None, float | None],
    sheet: Sheet,
) -> Array:
    """Cd times area for each patch, as a vector along its force. `given` is for signs or buildings, and for members."""
    areas, cd, source = site.exposed(surface, patches, direction), np.ones(len(patches)), "input"
    shown = np.linalg.norm(areas, axis=1)
    if not shown.any():
        return areas
    if isinstance(surface, MemberSet):
        cd, source = (cd * given[1], source) if given[1] else _members(site, surface, patches, direction, air)
    elif isinstance(surface, BuildingEnvelope):
        cd, source = (
            _walls(site, surface, patches, direction, given[0]),
            source if given[0] else "ASCE 7 wall coefficients",
        )
        shown = shown * (patches.normals @ direction < 0)
    elif isinstance(surface, Sign):
        cd, source = (cd * given[0], source) if given[0] else (_plates(surface, sheet)[patches.part], "Letchford")
    if isinstance(surface, Sign | BuildingEnvelope) and (np.abs(patches.normals @ direction)[shown > 0] < 0.999).any():
        sheet.warn(
            f'Wind at a slant loads "{surface.name}" square to its faces, by their projected area. That is an estimate.'
        )
    sheet.add("Cd", cd @ np.linalg.norm(areas, axis=1) / shown.sum(), "", source, "drag coefficient, mean by area")
    sheet.add("A", shown.sum(), "m^2", "geometry", "exposed projected area")
    return np.asarray(areas * cd[:, None])


def _plates(sign: Sign, sheet: Sheet) -> Array:
    face, solidity = sign.plates[0], sign.cladding.solidity
    if solidity <= 0.7:
        return np.full(len(sign.plates), solidity * asce.lattice_cf(solidity))
    if not 0.2 <= face.width / face.height <= 5:
        sheet.warn(
            f'Letchford\'s drag formula holds for proportions from 1/5 to 5, but "{sign.name}" has '
            f"{face.width / face.height:.3g}. Its value at the limit is used; give drag to use your own."
        )
    porosity = asce.porosity_factor(solidity)
    return np.array([porosity * letchford(plate.width, plate.height, plate.top) for plate in sign.plates])


def _walls(site: Site, building: BuildingEnvelope, patches: Patches, direction: Array, given: float | None) -> Array:
    across = site.model.frame.across(direction)
    width = building.mean_size(across) if site.model.ndm == 3 else building.whole_width or np.inf
    leeward = -asce.leeward_cp(building.mean_size(direction) / width)
    cd = np.where(patches.normals @ direction < 0, asce.WINDWARD_CP, leeward)
    return cd * given / (asce.WINDWARD_CP + leeward) if given else cd


def _members(site: Site, members: MemberSet, patches: Patches, direction: Array, air: Atmosphere) -> tuple[Array, str]:
    frame, tower = site.model.frame, members.tower
    if tower:
        oblique = tower.is_oblique(frame.angle(direction))
        each = [
            asce.tower_cf(e, tower.sides, shape == "round", oblique)
            for e, shape in zip(tower.solidity, members.shapes, strict=True)
        ]
        return np.array(each)[patches.part], "ASCE 7 trussed towers"
    pressures = air.density / 2 * air.speed(frame.height(patches.centres)) ** 2
    found = [
        (0.65 if asce.is_supercritical(width, pressure) else 1.2) if shape == "round" else _MEMBERS.get(shape, 1.4)
        for shape, width, pressure in zip(
            members.shapes[patches.part], members.widths[patches.part], pressures, strict=True
        )
    ]
    return np.array(found), "round 0.65, or 1.2 if subcritical; polygon 1.4; flat 2.0"
