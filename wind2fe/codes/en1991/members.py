"""EN 1991-1-4 forces on poles, lattices, towers and attachments."""

from dataclasses import dataclass

import numpy as np

from wind2fe.arrays import Array, Mask, unit
from wind2fe.codes.en1991 import force_coefficients as table
from wind2fe.codes.en1991.conditions import Conditions, clause
from wind2fe.codes.en1991.dynamics import Drag
from wind2fe.codes.en1991.terrain import VISCOSITY
from wind2fe.errors import InputError
from wind2fe.loads.strips import Strips, chained_means
from wind2fe.surfaces.attachment import Fitting
from wind2fe.surfaces.members import MemberSet
from wind2fe.surfaces.patches import Patches
from wind2fe.surfaces.sign import Sign
from wind2fe.worksheet.formulas import Operand

SIDES = {"hexagonal": 6, "octagonal": 8, "12-sided": 12, "16-sided": 16}
GALVANISED = 0.2e-3
"""Table 7.13: k in m, also of smooth concrete. It stands for "smooth"."""
PROTRUSIONS = {"rough": 0.02, "very-rough": 0.08}
"""k/b, as those words mean under ASCE 7."""


@dataclass(frozen=True, eq=False)
class MemberLoads:
    """One surface under one wind. Arrays run over its patches."""

    conditions: Conditions
    surface: MemberSet | Fitting
    patches: Patches
    direction: Array
    areas: Array
    """Exposed, along the wind."""
    heights: Array
    """ze."""
    cf0: Array
    end_effect: Array

    @classmethod
    def of(
        cls, conditions: Conditions, surface: MemberSet | Fitting, patches: Patches, direction: Array
    ) -> "MemberLoads":
        areas = conditions.site.exposed(surface, patches, direction) @ direction
        heights = conditions.site.model.frame.height(patches.corners).max(axis=1)
        cf0, end_effect = np.ones((2, len(patches)))
        if isinstance(surface, MemberSet) and areas.any():
            conditions.sheet.use("reference_height", "member_cf")
            if conditions.wind.reference_height == "top":
                heights[:] = heights.max()
            if conditions.wind.member_cf:
                cf0[:] = conditions.wind.member_cf
            else:
                cf0 = _coefficients(conditions, surface, patches, direction, heights, areas > 0)
                end_effect = _end_effects(conditions, surface, direction)[patches.part]
        return cls(conditions.about(surface.name), surface, patches, direction, areas, heights, cf0, end_effect)

    @property
    def drag(self) -> Drag:
        lengths = None
        if isinstance(self.surface, MemberSet) and self.surface.shaft.all():
            lengths = np.linalg.norm(self.patches.edges[:, 0], axis=1)
        return Drag(self.patches, np.outer(self.areas * self.cf0 * self.end_effect, self.direction), lengths)

    def forces(self, cscd: float) -> Array:
        """Eq. 5.4, with its steps."""
        pressures = self.conditions.profile.peak_pressure(self.heights)
        forces = cscd * pressures[:, None] * self.drag.areas
        if not self.areas.any():
            return forces
        sheet = self.conditions.sheet
        if isinstance(self.surface, Fitting):
            self.conditions.record_pressure(float(self.heights[0]))
            sheet.add("Aref", self.areas.sum(), "m^2", "input", "effective projected area, its drag included")
            factors = "qp"
        else:
            self._record(self.surface, pressures, cscd)
            factors = "qp * cf,0 * ψλ"
        total = forces.sum(axis=0) @ self.direction
        sheet.add("Fw", total, "N", clause("(5.4)"), "force", f"cscd * {factors} * Aref", Operand("cscd", cscd))
        return forces

    def _record(self, members: MemberSet, pressures: Array, cscd: float) -> None:
        conditions = self.conditions
        sheet = conditions.sheet
        qp, cf0, end_effect = chained_means(self.areas, pressures, self.cf0, self.end_effect)
        sheet.add("qp", qp, "Pa", clause("(4.8)"), "peak velocity pressure, mean of the strips")
        shapes = dict.fromkeys(members.shapes.tolist())
        if conditions.wind.member_cf:
            sheet.add("cf,0", cf0, "", "input", "force coefficient")
        else:
            if "round" in shapes and not members.tower:
                widths = members.widths[self.patches.part]
                reynolds = conditions.profile.peak_speed(self.heights) * widths / VISCOSITY
                mean = np.average(reynolds, weights=self.areas * (members.shapes == "round")[self.patches.part] + 1e-30)
                sheet.add("Re", mean, "", clause("(7.15)"), "Reynolds number of the round members, mean of the strips")
            source = {"single": clause("7.6 to 7.9"), "lattice": clause("7.11"), "tower": "EN 1993-3-1 B.2.2"}
            meaning = f"force coefficient of {' and '.join(shapes)} members, mean of the strips (key: member_cf)"
            is_unseen = members.form == "tower" or (members.form == "lattice" and "round" in shapes)
            sheet.add("cf,0", cf0, "", source[members.form], meaning, unconfirmed=is_unseen)
        is_given = conditions.wind.member_cf or (conditions.wind.end_effect and members.form == "single")
        meaning = "end effect: below 1 only for a shaft with a free end (key: end_effect)"
        sheet.add("ψλ", end_effect, "", "input" if is_given else clause("7.13"), meaning)
        sheet.add("Aref", self.areas.sum(), "m^2", "geometry", "exposed projected area")
        centres = conditions.site.model.frame.height(self.patches.centres)
        Strips.of(members, self.patches, centres, self.areas).tabulate(
            sheet, {"qp": ("Pa", pressures), "cscd": ("", cscd), "cf,0": ("", self.cf0), "ψλ": ("", self.end_effect)}
        )


def _end_effects(conditions: Conditions, members: MemberSet, direction: Array) -> Array:
    """By member. One between joints, or under a sign, has both of its ends blocked."""
    found = np.ones(len(members.widths))
    if members.form != "single":
        return found
    conditions.sheet.use("end_effect")
    if conditions.wind.end_effect:
        return found * conditions.wind.end_effect
    shaft = members.shaft
    site = conditions.site
    shafts = [one for one in site.surfaces if isinstance(one, MemberSet) and one.shaft.any()]
    if shafts == [members] and not isinstance(site.main, Sign):
        lengths = np.linalg.norm(members.spans[shaft], axis=1)
        width = float(np.average(members.widths_across(direction)[shaft], weights=lengths))
        is_round = bool((members.shapes[shaft] == "round").all())
        slenderness = table.effective_slenderness(float(lengths.sum()), width, is_round)
        meaning = "effective slenderness of the whole shaft"
        found[shaft] = table.end_effect(
            conditions.sheet.about(members.name).add("λ", slenderness, "", clause("Table 7.16"), meaning)
        )
    return found


def _coefficients(
    conditions: Conditions, members: MemberSet, patches: Patches, direction: Array, heights: Array, is_exposed: Mask
) -> Array:
    """cf,0 of each patch. In a lattice or a tower a polygon counts as flat-sided, and a fitting as a lone bar."""
    sheet = conditions.sheet
    sheet.use("shape", "form", of=members.name)
    widths = members.widths[patches.part]
    at_peak = conditions.profile.peak_speed(heights) * widths / VISCOSITY
    at_mean = conditions.profile.mean_speed(heights) * widths / VISCOSITY
    flat_cf = table.SHARP_CF
    if members.form == "lattice" and (members.shapes != "round").any():
        frame = conditions.site.model.frame
        sheet.use("solidity", of=members.name)
        solidity = members.solidity(np.array([frame.across(direction), frame.up]))
        sheet.about(members.name).add("φ", solidity, "", "input" if members.given_solidity else "geometry", "solidity")
        flat_cf = table.lattice_cf(solidity)
    tower = members.tower
    of_tower = tower.solidity(direction) if tower else np.zeros(0)
    incidence = _incidence(members, direction)
    found = np.zeros(len(patches))
    for row in np.flatnonzero(is_exposed):
        member = patches.part[row]
        shape = members.shapes[member]
        if tower and not tower.is_fitting[member]:
            reynolds = at_mean[row] if shape == "round" else None
            found[row] = table.tower_cf(of_tower[member], tower.sides, reynolds) * incidence[member]
        elif shape == "round":
            found[row] = table.cylinder_cf(at_peak[row], _relative_roughness(conditions, members, widths[row]))
        elif members.form != "single" or shape == "flat":
            found[row] = flat_cf
        elif shape == "square":
            sheet.use("depth", "corner_radius", of=members.name)
            found[row] = _rectangle(members, member, direction)
        else:
            found[row] = _polygon(conditions, members, member, at_mean[row])
    return found


def _relative_roughness(conditions: Conditions, members: MemberSet, width: float) -> float:
    conditions.sheet.use("roughness_height")
    if conditions.wind.roughness_height:
        return conditions.wind.roughness_height / width
    conditions.sheet.use("roughness", of=members.name)
    return PROTRUSIONS.get(members.roughness, GALVANISED / width)


def _rectangle(members: MemberSet, member: int, direction: Array) -> float:
    """On the area that it shows. At a slant, the forces on its two faces add up by their parts along the wind."""
    sides = members.sides[member]
    cosines = np.abs(members.section_axes[member] @ direction)
    on_faces = [
        table.rectangle_cf(depth / width, members.corner_radii[member] / width) for width, depth in (sides, sides[::-1])
    ]
    return float((on_faces * sides) @ (cosines * unit(cosines)) / (sides @ cosines))


def _polygon(conditions: Conditions, members: MemberSet, member: int, reynolds: float) -> float:
    shape = members.shapes[member]
    if shape != "hexagonal":
        conditions.sheet.use("roughness", of=members.name)
    if shape in ("octagonal", "12-sided"):
        conditions.sheet.use("corner_radius", of=members.name)
    radius = members.corner_radii[member] / members.widths[member]
    found = table.polygon_cf(SIDES[shape], reynolds, radius, members.roughness == "smooth")
    if found is None:
        raise InputError(
            f'member_cf: Table 7.11 has no value for the {members.roughness} {shape} members of "{members.name}" at '
            f"Re = {reynolds:.2g}. Give member_cf."
        )
    return found


def _incidence(members: MemberSet, direction: Array) -> Array:
    """By member: Kθ of its segment of a tower."""
    tower = members.tower
    if tower is None:
        return np.zeros(0)
    angle = float(np.degrees(np.arccos(min((tower.normals @ -direction).max(), 1.0))))
    areas = tower.in_faces * members.widths * np.linalg.norm(members.spans, axis=1)
    flat = np.bincount(tower.segment, areas * (members.shapes != "round"))
    shares = flat / np.maximum(np.bincount(tower.segment, areas), 1e-300)
    pairs = zip(tower.solidity(direction), shares[tower.segment], strict=True)
    return np.array([table.incidence_factor(angle, solidity, tower.sides, share) for solidity, share in pairs])
