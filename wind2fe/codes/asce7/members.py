"""ASCE 7 forces on poles, lattice frames, trussed towers and attachments."""

import numpy as np

from wind2fe.arrays import Array
from wind2fe.codes.asce7 import coefficients
from wind2fe.codes.asce7.conditions import Conditions
from wind2fe.loads import Forces
from wind2fe.loads.steps import Sheet
from wind2fe.model import Model
from wind2fe.surfaces.attachment import Fitting
from wind2fe.surfaces.members import MemberSet
from wind2fe.surfaces.patches import Patches

_SQUARE = ("square", "square on the diagonal")


def member_forces(conditions: Conditions, patches: dict[str, Patches], direction: Array, gust_factor: float) -> Forces:
    """F = qz G Cf Af on everything but signs and buildings."""
    site = conditions.site
    clause = conditions.edition.clause
    forces = {}
    for surface in site.surfaces:
        if not isinstance(surface, MemberSet | Fitting):
            continue
        own = patches[surface.name]
        sheet = conditions.sheet.about(site.scope(direction)).about(surface.name)
        areas = site.exposed(surface, own, direction)
        heights = site.model.frame.height(own.centres)
        kd = np.full(len(own), 0.85)
        cf = np.ones(len(own))
        if isinstance(surface, MemberSet):
            kd = _kd(conditions, surface)[own.part]
        q = conditions.q(heights, 1.0) * (1.0 if conditions.wind.kd else kd)
        if isinstance(surface, MemberSet):
            qz = q if conditions.edition.kd_in_velocity_pressure else q / (conditions.wind.kd or kd)
            cf = member_cf(site.model, surface, own, direction, qz, sheet)
        forces[surface.name] = areas * (q * gust_factor * cf)[:, None]
        shown = np.linalg.norm(areas, axis=1)
        if shown.any():
            conditions.record_q(
                sheet, "qz", float(np.average(heights, weights=shown)), float(np.average(kd, weights=shown))
            )
            if isinstance(surface, MemberSet):
                sheet.add(
                    "Cf", np.average(cf, weights=shown), "", clause(surface.form), "force coefficient, mean by area"
                )
            sheet.add("Af", shown.sum(), "m^2", "geometry", "exposed projected area")
            sheet.add(
                "F",
                forces[surface.name].sum(axis=0) @ direction,
                "N",
                clause("other"),
                "sum of qz G Cf Af over the parts",
            )
    return forces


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
