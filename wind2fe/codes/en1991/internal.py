"""EN 1991-1-4, 7.2.9: a building's internal pressure under one wind."""

import numpy as np

from wind2fe.arrays import Array
from wind2fe.codes.en1991 import pressure_coefficients as table
from wind2fe.codes.en1991.blocks import Box
from wind2fe.codes.en1991.conditions import Conditions, clause
from wind2fe.errors import InputError

CANOPY = 0.3
"""Of a wall's area. With two walls more open than this, 7.2.9(2) calls the building a canopy."""


def internal_coefficients(conditions: Conditions, box: Box, cpe: dict[str, float]) -> list[float]:
    """Each cpi gives a case. `cpe` has the walls' zones."""
    sheet = conditions.sheet
    walls = box.building.walls
    sheet.use("cpi")
    if walls.enclosure == "open":
        raise InputError("enclosure: an open building is a canopy, which is not covered. Load its frame as members.")
    if conditions.wind.cpi:
        return [sheet.add("cpi", cpi, "", "input", "internal pressure coefficient") for cpi in conditions.wind.cpi]
    if walls.openings and any(walls.openings):
        sheet.use("openings", of=box.building.name)
        return [_from_openings(conditions, box, cpe, np.array(walls.openings))]
    if walls.enclosure not in (None, "enclosed"):
        raise InputError(
            f'cpi: enclosure = "{walls.enclosure}" is a class of ASCE 7. Give cpi, or the surface\'s openings.'
        )
    sheet.use("enclosure", "openings", of=box.building.name)
    meaning = "internal pressure coefficient, where the openings are not known (key: cpi)"
    return [sheet.add("cpi", cpi, "", clause("7.2.9(6)"), meaning) for cpi in table.UNKNOWN_OPENINGS]


def _from_openings(conditions: Conditions, box: Box, cpe: dict[str, float], openings: Array) -> float:
    """A side wall's openings take the mean of its zones."""
    building = box.building
    first, second = building.axes_of(building.main_block)
    length, width = (building.mean_size(building.main_block, axis) for axis in (first, second))
    shares = openings / (np.repeat([building.whole_width or width, length], 2) * building.height)
    if shares.max() > 1:
        raise InputError("openings: an opening is larger than its wall. Check the order and the units.")
    if (shares > CANOPY).sum() > 1:
        raise InputError(
            "openings: with two walls over 30 % open, the building is a canopy (7.2.9), which is not covered. "
            "Load its frame as members."
        )
    lengths = np.diff(np.minimum([0, box.scale / 5, box.scale, np.inf], box.depth))
    side = float(np.average([cpe[zone] for zone in "ABC"], weights=lengths))
    facing = np.array([-first, first, -second, second]) @ box.direction
    outside = np.where(facing < -0.5, cpe["D"], np.where(facing > 0.5, cpe["E"], side))
    cpi = table.internal_cp(openings.tolist(), outside.tolist(), box.height / box.depth)
    meaning = f"internal pressure coefficient under wind {conditions.site.model.frame.label(box.direction)}"
    return conditions.sheet.add(
        "cpi", cpi, "", clause("7.2.9"), f"{meaning}, from the openings (key: cpi)", unconfirmed=True
    )
