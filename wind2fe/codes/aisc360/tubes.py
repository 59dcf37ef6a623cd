"""Round tubes."""

import math

from wind2fe.codes.aisc360 import members
from wind2fe.codes.aisc360.members import Member, OutOfRange, Strengths, clause
from wind2fe.worksheet.steps import Sheet


def strengths(member: Member, sheet: Sheet) -> Strengths:
    profile = member.profile
    sheet.add("D", profile.width, "mm", member.source, "diameter")
    sheet.add("t", profile.thickness, "mm", clause("B4.2"), "design thickness (key: wall_factor)")
    sheet.add("A", profile.area, "mm^2", "geometry", "area", "π * t * (D - t)")
    sheet.add("S", profile.modulus_y, "mm^3", "geometry", "elastic modulus", "π * (D^4 - (D - 2 * t)^4) / (32 * D)")
    slenderness = sheet.add("λ", profile.width / profile.thickness, "", clause("B4.1"), "slenderness", "D / t")
    if slenderness >= (limit := 0.45 * member.elastic_modulus / member.yield_strength):
        raise OutOfRange(f"D/t is {slenderness:.0f}, and AISC 360 stops at 0.45 E/Fy = {limit:.0f}")
    tension = members.tension(member, sheet)
    compression = _compression(member, slenderness, sheet)
    bending = _bending(member, slenderness, sheet)
    stress = _shear_stress(member, slenderness, (1.60, 0.78), "G5-2", sheet)
    shear = sheet.add("Vn", stress * profile.area / 2, "N", clause("G5-1"), "in shear", "Fcr * A / 2")
    stress = _shear_stress(member, slenderness, (1.23, 0.60), "H3-2", sheet)
    torsion = sheet.add("Tn", stress * 2 * profile.modulus_y, "N*m", clause("H3-1"), "in torsion", "2 * Fcr * S")
    return Strengths(tension, compression, shear, shear, torsion, bending, bending)


def _compression(member: Member, slenderness: float, sheet: Sheet) -> float:
    stress = members.buckling_stress(member, members.elastic_stress(member, sheet), sheet)
    stockiness = member.elastic_modulus / (member.yield_strength * slenderness)
    area = member.profile.area
    if 0.11 * stockiness >= 1:
        sheet.add("Ae", area, "mm^2", clause("E7-6"), "effective area: all of it")
    else:
        formula = "min(0.038 * E / (Fy * λ) + 2 / 3, 1) * A"
        area = sheet.add(
            "Ae", min(0.038 * stockiness + 2 / 3, 1) * area, "mm^2", clause("E7-7"), "effective area", formula
        )
    return members.compression(stress, area, sheet)


def _bending(member: Member, slenderness: float, sheet: Sheet) -> float:
    e = member.elastic_modulus
    fy = member.yield_strength
    modulus = member.profile.modulus_y
    formula = "(D^3 - (D - 2 * t)^3) / 6"
    plastic = fy * sheet.add("Z", member.profile.plastic_moduli[0], "mm^3", "geometry", "plastic modulus", formula)
    if slenderness <= 0.07 * e / fy:
        return sheet.add("Mn", plastic, "N*m", clause("F8-1"), "in bending: compact", "Fy * Z")
    if slenderness <= 0.31 * e / fy:
        moment = min((0.021 * e / slenderness + fy) * modulus, plastic)
        formula = "min((0.021 * E / λ + Fy) * S, Fy * Z)"
        return sheet.add("Mn", moment, "N*m", clause("F8-2"), "in bending: noncompact", formula)
    moment = 0.33 * e / slenderness * modulus
    return sheet.add("Mn", moment, "N*m", clause("F8-3, F8-4"), "in bending: slender", "0.33 * E * S / λ")


def _shear_stress(member: Member, slenderness: float, factors: tuple[float, float], number: str, sheet: Sheet) -> float:
    """Shear and torsion differ in the factors for a short and a long tube."""
    e = member.elastic_modulus
    short = factors[0] * e / (slenderness**1.25 * math.sqrt(member.length / member.profile.width))
    long = factors[1] * e / slenderness**1.5
    formula = f"min(max({factors[0]} * E / (λ^1.25 * sqrt(L / D)), {factors[1]} * E / λ^1.5), 0.6 * Fy)"
    stress = min(max(short, long), 0.6 * member.yield_strength)
    return sheet.add("Fcr", stress, "MPa", clause(number), "critical shear stress", formula)
