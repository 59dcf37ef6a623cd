"""AASHTO's equivalent static natural gust, LTS 11.7.1.2: a range of stress that must stay below the threshold."""

import numpy as np

from wind2fe.arrays import Array
from wind2fe.checks.fatigue.details import Bases, Detail
from wind2fe.checks.fatigue_options import FatigueOptions
from wind2fe.codes import aashto
from wind2fe.codes.fatigue import NATURAL_GUST, USUAL_MEAN_SPEED, stress_area
from wind2fe.loads import LoadCase
from wind2fe.loads.site import Site
from wind2fe.model.response import Response
from wind2fe.worksheet.formulas import Operand
from wind2fe.worksheet.steps import Sheet

SOURCE = "AASHTO LTS 11.7.1.2"


def mean_speed(options: FatigueOptions) -> float:
    return options.climate.mean if options.climate else USUAL_MEAN_SPEED


def drag_load(site: Site, direction: Array, speed: float) -> LoadCase:
    """The load of a unit pressure, with AASHTO's Cd at the yearly mean speed."""
    patches = site.cut()
    forces = {name: site.in_view(surface, patches[name], direction) for name, surface in site.by_name.items()}
    for sign in site.signs:
        drags = np.array([aashto.panel_drag(plate.width / plate.height) for plate in sign.plates])
        forces[sign.name] *= drags[patches[sign.name].part, None]
    for members in site.member_sets:
        pairs = zip(members.widths, members.shapes, strict=True)
        drags = np.array([aashto.member_drag(speed * width, shape) for width, shape in pairs])
        forces[members.name] *= drags[patches[members.name].part, None]
    return LoadCase("natural gust", "natural gust", direction, patches, forces)


def gust_range(
    bases: Bases, detail: Detail, options: FatigueOptions, unit_responses: Response, labels: list[str], sheet: Sheet
) -> tuple[float, str, int]:
    """The largest range, with its wind and its element. `unit_responses` are to `drag_load` from each direction."""
    sections = bases.model.sections
    assert sections
    speed = mean_speed(options)
    pressure = NATURAL_GUST * options.importance * (speed / USUAL_MEAN_SPEED) ** 2
    given = Operand("IF", options.importance), Operand("V", speed, "m/s")
    formula = f"[{NATURAL_GUST!r} Pa] * IF * (V / [{USUAL_MEAN_SPEED!r} m/s])^2"
    sheet.add("P", pressure, "Pa", SOURCE, "range of pressure, before each part's Cd", formula, *given)

    forces = pressure * np.abs(bases.forces(unit_responses))
    per_force = np.abs(detail.weights).max(axis=1)
    bending = forces[..., 1:] * per_force[:, 1:]
    ranges = forces[..., 0] * per_force[:, 0] + (
        np.linalg.norm(bending, axis=-1) if detail.is_round else bending.sum(-1)
    )
    wind, foot = np.unravel_index(np.argmax(ranges.round(3)), ranges.shape)
    axial, about_y, about_z = forces[wind, foot]
    where = f"natural gust {labels[wind]}"
    sheet.add("N", round(axial, 6), "N", where, "range of the axial force at the base")
    if detail.is_round:
        sheet.add("M", np.hypot(about_y, about_z), "N*m", where, "range of the moment")
    line = bases.lines[foot]
    area, _, _, _, modulus_y, modulus_z = sections.capacities[line]
    rods = sections.anchors
    if rods and detail.name == "anchors":
        sheet.add("As", stress_area(rods.diameter), "mm^2", "coarse threads", "stress area of a rod")
        formula = "(N + 4 * M / Db) / (n * As)"
        sizes = [Operand("n", rods.count), Operand("Db", rods.circle, "m")]
    else:
        formula = "N / A + M / Wz" if detail.is_round else "N / A + My / Wy + Mz / Wz"
        sizes = [Operand("A", area, "mm^2"), Operand("Wy", modulus_y, "mm^3"), Operand("Wz", modulus_z, "mm^3")]
        sizes += [Operand("My", about_y, "N*m"), Operand("Mz", about_z, "N*m")]
    largest = sheet.add("Δσ", ranges[wind, foot], "MPa", "statics", "range of the nominal stress", formula, *sizes)
    return largest, where, int(bases.model.lines.tags[line])
