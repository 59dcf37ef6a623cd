"""Square and rectangular tubes."""

import math

from wind2fe.codes.aisc360 import members
from wind2fe.codes.aisc360.members import Member, OutOfRange, Strengths, clause
from wind2fe.worksheet.formulas import Operand
from wind2fe.worksheet.steps import Sheet

FLAT = (1.40, 0.20, 1.38)
"""λr over √(E/Fy), c1 and c2 (Tables B4.1a and E7.1)."""


def strengths(member: Member, sheet: Sheet) -> Strengths:
    profile = member.profile
    t = sheet.add("t", profile.thickness, "mm", clause("B4.2"), "design thickness (key: wall_factor)")
    sheet.add("B", profile.width, "mm", "input", "width, along local z")
    sheet.add("H", profile.depth, "mm", "input", "depth, along local y")
    if min(profile.width, profile.depth) <= 3 * t:
        raise OutOfRange("its wall is so thick that it has no flats")
    b = Operand("b", sheet.add("b", profile.width - 3 * t, "mm", clause("B4.1b"), "flat width", "B - 3 * t"), "mm")
    h = Operand("h", sheet.add("h", profile.depth - 3 * t, "mm", clause("B4.1b"), "flat depth", "H - 3 * t"), "mm")
    corners = "rounded" if profile.corner_radius else "sharp"
    sheet.add("A", profile.area, "mm^2", "geometry", f"area, with {corners} corners (key: corner_radius)")
    k = math.sqrt(member.elastic_modulus / member.yield_strength)
    sheet.add("k", k, "", clause("B4.1"), "scale of the slenderness limits", "sqrt(E / Fy)")
    return Strengths(
        tension=members.tension(member, sheet),
        compression=_compression(member, b, h, sheet),
        bending_y=_bending(member, 0, h, b, k, sheet) if member.bends[0] else math.inf,
        bending_z=_bending(member, 1, b, h, k, sheet) if member.bends[1] else math.inf,
        shear_y=_shear(member, "y", h, k, sheet),
        shear_z=_shear(member, "z", b, k, sheet),
        torsion=_torsion(member, max(b, h, key=float), k, sheet),
    )


def _compression(member: Member, b: Operand, h: Operand, sheet: Sheet) -> float:
    stress = members.buckling_stress(member, members.elastic_stress(member, sheet), sheet)
    lost = sum(flat.value - members.effective_width(member, flat, stress, FLAT, sheet) for flat in (b, h))
    area = member.profile.area - 2 * member.profile.thickness * lost
    sheet.add("Ae", area, "mm^2", clause("E7.1"), "effective area", "A - 2 * t * (b - be + h - he)")
    return members.compression(stress, area, sheet)


def _bending(member: Member, axis: int, flange: Operand, web: Operand, k: float, sheet: Sheet) -> float:
    """`axis` is 0 for y and 1 for z."""
    profile = member.profile
    t = profile.thickness
    fy = member.yield_strength
    name = "yz"[axis]
    modulus = (profile.modulus_y, profile.modulus_z)[axis]
    own, other = (profile.inertia_y, profile.inertia_z)[:: 1 - 2 * axis]
    plastic = fy * profile.plastic_moduli[axis]
    if web.value / t > 2.42 * k:
        raise OutOfRange(f"its webs are not compact for bending about {name}: h/t exceeds {2.42 * k:.0f}")
    braced = 0.13 * member.elastic_modulus * math.sqrt(other * profile.torsion) / plastic  # Lp of Eq. F7-12
    if own > other and member.length > braced:
        raise OutOfRange(
            f"it is bent the strong way over {member.length / braced:.2f} times the length Lp up to which it cannot "
            "buckle sideways. If it is braced more closely, state length"
        )
    given = [Operand("Z", profile.plastic_moduli[axis], "mm^3"), Operand("S", modulus, "mm^3")]
    b = flange.symbol
    slenderness = flange.value / (t * k)
    if slenderness <= 1.12:
        number, moment, formula = "F7-1", plastic, "Fy * Z"
    elif slenderness <= 1.40:
        number, moment = "F7-2", plastic - (plastic - fy * modulus) * (slenderness - 1.12) / 0.28
        formula = f"Fy * (Z - (Z - S) * ({b} / (t * k) - 1.12) / 0.28)"
    else:
        width = min(1.92 * t * k * (1 - 0.38 / slenderness), flange.value)
        formula = f"min(1.92 * t * k * (1 - 0.38 * k * t / {b}), {b})"
        sheet.add("bf", width, "mm", clause("F7-4"), "effective width of the flange", formula)
        depth = web.value + 3 * t
        given.append(Operand("d", depth, "mm"))
        number, moment = "F7-3", fy * (modulus - (flange.value - width) * t * (depth - t) ** 2 / depth)
        formula = f"Fy * (S - ({b} - bf) * t * (d - t)^2 / d)"
    return sheet.add(f"Mn,{name}", moment, "N*m", clause(number), f"in bending about {name}", formula, *given)


def _shear(member: Member, name: str, web: Operand, k: float, sheet: Sheet) -> float:
    t = member.profile.thickness
    stockiness = math.sqrt(5) * k * t / web.value
    written = f"sqrt(5) * k * t / {web.symbol}"
    if 1.37 * stockiness >= 1:
        factor, formula = min(1.10 * stockiness, 1), f"min(1.1 * {written}, 1)"
    else:
        factor, formula = 1.51 * stockiness**2, f"1.51 * ({written})^2"
    sheet.add("Cv", factor, "", clause("G2.2"), "web buckling factor", formula)
    shear = 0.6 * member.yield_strength * 2 * web.value * t * factor
    formula = f"0.6 * Fy * 2 * {web.symbol} * t * Cv"
    return sheet.add(f"Vn,{name}", shear, "N", clause("G4-1"), f"in shear along {name}", formula)


def _torsion(member: Member, flat: Operand, k: float, sheet: Sheet) -> float:
    profile = member.profile
    t = profile.thickness
    slenderness = flat.value / t
    if slenderness > 260:
        raise OutOfRange("h/t exceeds 260, where AISC 360 stops")
    if slenderness <= 3.07 * k:
        stress = 0.6 * member.yield_strength * min(2.45 * k / slenderness, 1)
        formula = f"0.6 * Fy * min(2.45 * k * t / {flat.symbol}, 1)"
    else:
        stress = 0.458 * math.pi**2 * member.elastic_modulus / slenderness**2
        formula = f"0.458 * π^2 * E * (t / {flat.symbol})^2"
    sheet.add("Fcr", stress, "MPa", clause("H3-3 to H3-5"), "critical shear stress", formula)
    constant = 2 * (profile.width - t) * (profile.depth - t) * t - 4.5 * (4 - math.pi) * t**3
    formula = "2 * (B - t) * (H - t) * t - 4.5 * (4 - π) * t^3"
    sheet.add("C", constant, "mm^3", clause("H3.1"), "torsional constant", formula)
    return sheet.add("Tn", stress * constant, "N*m", clause("H3-1"), "in torsion", "Fcr * C")
