"""Required over available strength, under forces that act together."""

from dataclasses import dataclass

import numpy as np

from wind2fe.arrays import Array, Mask
from wind2fe.codes.aisc360.members import clause
from wind2fe.model.sections import Anchors
from wind2fe.worksheet.formulas import Operand
from wind2fe.worksheet.steps import Sheet


@dataclass(frozen=True)
class Method:
    name: str
    members: float
    """Available over nominal strength: φ, or 1/Ω."""
    rods: float
    alpha: float
    """On the axial force, in second-order effects."""


LRFD = Method("LRFD", 0.90, 0.75, 1.0)
ASD = Method("ASD", 1 / 1.67, 1 / 2.00, 1.6)


def member_ratio(shares: Array, is_round: Mask, is_angle: Mask) -> Array:
    """`shares` (row, 6) are each force over its available strength: N, Vy, Vz, T, My, Mz."""
    p, along_y, along_z, torsion, about_y, about_z = shares.T
    m = np.where(is_round, np.sqrt(about_y**2 + about_z**2), about_y + about_z)
    v = np.where(is_round | is_angle, np.sqrt(along_y**2 + along_z**2), np.maximum(along_y, along_z))
    closed = np.select([torsion > 0.2, p >= 0.2], [p + m + (v + torsion) ** 2, p + 8 / 9 * m], p / 2 + m)
    return np.asarray(np.where(is_angle, np.maximum(p + m, v + torsion), np.max([closed, p, v, torsion], axis=0)))


def record_member_ratio(
    ratio: float, p: float, m: float, v: float, torsion: float, is_angle: bool, sheet: Sheet
) -> str:
    """Writes the equation that gives `ratio`, and returns its clause. The shares are already on the sheet."""
    if is_angle:
        rules = [(p + m, clause("H2-1") if m else clause("D2, E"), "p + m"), (v + torsion, "shear yield", "v + τ")]
    else:
        if torsion > 0.2:
            rules = [(p + m + (v + torsion) ** 2, clause("H3-6"), "p + m + (v + τ)^2")]
        elif p >= 0.2:
            rules = [(p + 8 / 9 * m, clause("H1-1a"), "p + 8 / 9 * m")]
        else:
            rules = [(p / 2 + m, clause("H1-1b"), "p / 2 + m")]
        rules += [(p, clause("D2, E"), "1 * p"), (v, clause("G"), "1 * v"), (torsion, clause("H3.1"), "1 * τ")]
    _, source, formula = max(rules, key=lambda rule: rule[0])
    sheet.add("ratio", ratio, "", source, "required over available strength", formula)
    return source


def rod_forces(anchors: Anchors, forces: Array) -> tuple[Array, Array]:
    """The axial force and the shear in the worst rod, under a stiff plate on levelling nuts. `forces` are (row, 6)."""
    axial, along_y, along_z, torque, about_y, about_z = np.abs(forces).T
    pull = (axial + 4 * np.hypot(about_y, about_z) / anchors.circle) / anchors.count
    return pull, (np.hypot(along_y, along_z) + 2 * torque / anchors.circle) / anchors.count


def rod_ratio(anchors: Anchors, forces: Array, method: Method) -> Array:
    """A rod in compression is given the strength in tension."""
    pull, shear = rod_forces(anchors, forces)
    strength = method.rods * anchors.tensile_strength * np.pi * anchors.diameter**2 / 4
    v = shear / (0.45 * strength)
    return np.maximum(pull / (0.75 * strength * np.clip(1.3 - v, 0.3, 1)), v)


def record_rod_ratio(anchors: Anchors, forces: Array, method: Method, sheet: Sheet) -> None:
    """`forces` are those of one row, and P, V, T and M are already on the sheet."""
    (pull,), (shear,) = rod_forces(anchors, forces[None])
    ring = Operand("n", anchors.count), Operand("Db", anchors.circle, "m")
    sheet.add("Nb", pull, "N", "statics", "axial force in the worst rod", "P / n + 4 * M / (n * Db)", *ring)
    sheet.add("Vb", shear, "N", "statics", "shear in a rod", "V / n + 2 * T / (n * Db)", *ring)
    area = np.pi * anchors.diameter**2 / 4
    sheet.add("Ab", area, "mm^2", "geometry", "area of the shank", "π * d^2 / 4", Operand("d", anchors.diameter, "mm"))
    sheet.add("Fu", anchors.tensile_strength, "MPa", "input", "tensile strength")
    sheet.add("φ", method.rods, "", clause("J3"), f"available over nominal strength, in {method.name}")
    v = shear / (0.45 * method.rods * anchors.tensile_strength * area)
    sheet.add("v", v, "", clause("Table J3.2"), "share of the shear strength", "Vb / (φ * 0.45 * Fu * Ab)")
    formula = "max(Nb / (φ * 0.75 * Fu * Ab * max(min(1.3 - v, 1), 0.3)), v)"
    ratio = rod_ratio(anchors, forces[None], method)[0]
    sheet.add("ratio", ratio, "", clause("J3-1, J3-3"), "required over available strength", formula)
