"""ASCE 7 forces on poles, lattice frames, trussed towers and attachments."""

import numpy as np

from wind2fe.arrays import Array
from wind2fe.codes.asce7 import coefficients
from wind2fe.codes.asce7.conditions import Conditions
from wind2fe.codes.asce7.gust_steps import Gust
from wind2fe.loads import Forces
from wind2fe.loads.strips import Factors, Strips, chained_means
from wind2fe.model import Model
from wind2fe.surfaces.attachment import Fitting
from wind2fe.surfaces.members import MemberSet
from wind2fe.surfaces.patches import Patches
from wind2fe.worksheet.formulas import Operand
from wind2fe.worksheet.steps import Sheet

_SQUARE = ("square", "square on the diagonal")


def member_forces(conditions: Conditions, patches: dict[str, Patches], direction: Array, gust: Gust) -> Forces:
    """F = qz G Cf Af on everything but signs and buildings."""
    site = conditions.site
    forces = {}
    for surface in site.members_and_fittings:
        own = patches[surface.name]
        sheet = conditions.sheet.about(site.scope(direction)).about(surface.name)
        areas = site.exposed(surface, own, direction)
        heights = site.model.frame.height(own.centres)
        kd = np.full(len(own), conditions.wind.kd or 0.85)
        cf = np.ones(len(own))
        if isinstance(surface, MemberSet) and not conditions.wind.kd:
            kd = _kd(conditions, surface)[own.part]
        q = conditions.q(heights, 1.0) * (1.0 if conditions.wind.kd else kd)
        if isinstance(surface, MemberSet):
            qz = q if conditions.edition.kd_in_velocity_pressure else q / kd
            cf = member_cf(site.model, surface, own, direction, qz, sheet)
        forces[surface.name] = areas * (q * gust.factor * cf)[:, None]
        if areas.any():
            strips = Strips.of(surface, own, heights, np.linalg.norm(areas, axis=1))
            _record(conditions, sheet, surface, strips, q, kd, cf, gust)
            force = forces[surface.name].sum(axis=0) @ direction
            factors = [conditions.in_load("qz"), gust.operand.symbol, *["Cf"] * isinstance(surface, MemberSet), "Af"]
            sheet.add("F", force, "N", conditions.edition.clause("other"), "force", " * ".join(factors), gust.operand)
    return forces


def _record(
    conditions: Conditions,
    sheet: Sheet,
    surface: MemberSet | Fitting,
    strips: Strips,
    q: Array,
    kd: Array,
    cf: Array,
    gust: Gust,
) -> None:
    clause = conditions.edition.clause
    heights = strips.heights
    if isinstance(surface, Fitting):
        conditions.record_q(sheet, "qz", float(heights[0]))
        sheet.add("Af", strips.areas.sum(), "m^2", "input", "effective projected area, its drag included")
        return
    kz = conditions.kz(heights)
    kzt = conditions.kzt(heights)
    mean_kz, mean_kzt, mean_kd, mean_cf = chained_means(strips.areas, kz, kzt, kd, cf)
    sheet.add("z", np.average(heights, weights=strips.areas), "m", "geometry", "height of the centre of the area")
    sheet.add("Kz", mean_kz, "", clause("kz"), "exposure coefficient, mean of the strips")
    sheet.add("Kzt", mean_kzt, "", conditions.source("kzt"), "topographic factor")
    sheet.add("Kd", mean_kd, "", conditions.source("kd"), "directionality factor")
    conditions.record_velocity_pressure(sheet, "qz", float(np.average(q, weights=strips.areas)), mean_kd)
    if surface.form == "single":
        sizes = Operand("h", surface.reach, "m"), Operand("D", np.average(surface.widths), "m")
        meaning = "slenderness: the structure's height, or its span if greater, over the mean width"
        sheet.add("h/D", sizes[0].value / sizes[1].value, "", "geometry", meaning, "h / D", *sizes)
    shapes = " and ".join(dict.fromkeys(surface.shapes.tolist()))
    sheet.add("Cf", mean_cf, "", clause(surface.form), f"force coefficient of {shapes} members, mean of the strips")
    sheet.add("Af", strips.areas.sum(), "m^2", "geometry", "exposed projected area")
    pressure: Factors = {"qz": ("Pa", q)}
    if not conditions.edition.kd_in_velocity_pressure:
        pressure = {"qz": ("Pa", q / kd), "Kd": ("", kd)}
    beside: Factors = {"Kz": ("", kz), "Kzt": ("", kzt)} if conditions.hill else {"Kz": ("", kz)}
    strips.tabulate(sheet, {**pressure, gust.operand.symbol: ("", gust.factor), "Cf": ("", cf)}, beside)


def _kd(conditions: Conditions, members: MemberSet) -> Array:
    if members.form != "single":
        return np.full(len(members.widths), 0.85)
    by_shape = {"flat": 0.85, "square": 0.90, "hexagonal": 0.95}
    return np.array([by_shape.get(shape, conditions.edition.round_kd) for shape in members.shapes])


def member_cf(
    model: Model, members: MemberSet, patches: Patches, direction: Array, pressures: Array, sheet: Sheet
) -> Array:
    """Cf of each patch. A polygon in a lattice or a tower counts as flat-sided, and a tower's fitting as a lone bar."""
    frame = model.frame
    tower = members.tower
    sheet.use("shape", "form", of=members.name)
    solidity = 0.0
    if members.form == "lattice":
        sheet.use("solidity", of=members.name)
        solidity = members.solidity(np.array([frame.across(direction), frame.up]))
        sheet.add("ε", solidity, "", "input" if members.given_solidity else "geometry", "solidity")
    of_tower = tower.solidity(direction) if tower else np.zeros(0)
    diagonal = tower is not None and tower.is_oblique(direction)
    turns = members.turn_to(direction)
    found = []
    for member, pressure in zip(patches.part, pressures, strict=True):
        shape, width = members.shapes[member], members.widths[member]
        fast = coefficients.is_supercritical(width, pressure)
        slenderness = members.reach / width
        if tower and not tower.is_fitting[member]:
            found.append(coefficients.tower_cf(of_tower[member], tower.sides, shape == "round", diagonal))
        elif members.form != "single" or shape == "flat":
            found.append(coefficients.lattice_cf(solidity, shape == "round", fast))
        elif shape == "square":
            on_face, on_diagonal = (coefficients.chimney_cf(one, slenderness) for one in _SQUARE)
            found.append(on_face + (on_diagonal - on_face) * turns[member])
        elif shape == "round" and fast:
            sheet.use("roughness", of=members.name)
            found.append(coefficients.chimney_cf(members.roughness, slenderness))
        else:
            found.append(coefficients.chimney_cf("subcritical" if shape == "round" else "polygon", slenderness))
    return np.array(found)
