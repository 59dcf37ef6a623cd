"""Single equal-leg angles, about their principal axes: w, the major one, and z. Toes are taken to be in compression."""

import math

from wind2fe.codes.aisc360 import members
from wind2fe.codes.aisc360.members import Member, Strengths, clause
from wind2fe.model.profiles import angle_centroid
from wind2fe.worksheet.formulas import Operand
from wind2fe.worksheet.steps import Sheet

LEG = (0.45, 0.22, 1.49)
"""λr over √(E/Fy), c1 and c2 (Tables B4.1a and E7.1)."""
WEBS = {"planar": (80, (72, 0.75), (32, 1.25), "E5-1, E5-2"), "space": (75, (60, 0.8), (45, 1), "E5-3, E5-4")}
"""The L/ra at which the rule changes, and Lc/r = a + b L/ra below and above it."""
MOST_SLENDER = 200
POISSON = 0.3


def strengths(member: Member, sheet: Sheet) -> Strengths:
    profile = member.profile
    b = sheet.add("b", profile.width, "mm", "input", "leg")
    t = sheet.add("t", profile.thickness, "mm", "input", "thickness")
    sheet.add("A", profile.area, "mm^2", "geometry", "area", "t * (2 * b - t)")
    tension = members.tension(member, sheet)
    as_web = web_slenderness(member, sheet)
    compression = _compression(member, as_web, sheet)
    major, minor = _bending(member, sheet) if any(member.bends) else (math.inf, math.inf)
    yielding = 0.6 * member.yield_strength
    shear = sheet.add("Vn", yielding * b * t, "N", "shear yield", "in shear, of one leg", "0.6 * Fy * b * t")
    formula = "0.6 * Fy * A * t / 3"
    torsion = sheet.add("Tn", yielding * profile.torsion_modulus, "N*m", "shear yield", "in torsion", formula)
    return Strengths(tension, compression, shear, shear, torsion, major, minor)


def web_slenderness(member: Member, sheet: Sheet) -> float | None:
    """Lc/r of a web member; None for any other, and where E5 does not reach."""
    if member.web is None:
        return None
    turn, below, above, numbers = WEBS[member.web]
    radius = math.sqrt(member.profile.inertia / member.profile.area)
    constant, slope = below if member.length / radius <= turn else above
    slenderness = constant + slope * member.length / radius
    if slenderness > MOST_SLENDER:
        return None
    given = Operand("L", member.length, "mm"), Operand("ra", radius, "mm")
    meaning = f"slenderness Lc/r of a web of a {member.web} truss"
    return sheet.add("λ", slenderness, "", clause(numbers), meaning, f"{constant} + {slope} * L / ra", *given)


def _compression(member: Member, as_web: float | None, sheet: Sheet) -> float:
    profile = member.profile
    e = member.elastic_modulus
    if as_web:
        formula = "π^2 * E / λ^2"
        elastic = sheet.add("Fe", math.pi**2 * e / as_web**2, "MPa", clause("E3-4"), "elastic buckling stress", formula)
    else:
        elastic = members.elastic_stress(member, sheet)
    if profile.width / profile.thickness > 0.71 * math.sqrt(e / member.yield_strength):
        elastic = min(elastic, _twisting_stress(member, sheet))
        sheet.add("Fe", elastic, "MPa", clause("E4"), "the lower of the two", "min(Fe, Ft)")
    stress = members.buckling_stress(member, elastic, sheet)
    width = members.effective_width(member, Operand("b", profile.width, "mm"), stress, LEG, sheet)
    area = profile.area - 2 * profile.thickness * (profile.width - width)
    sheet.add("Ae", area, "mm^2", clause("E7.1"), "effective area", "A - 2 * t * (b - be)")
    return members.compression(stress, area, sheet)


def _twisting_stress(member: Member, sheet: Sheet) -> float:
    """Flexural-torsional buckling, without warping."""
    profile = member.profile
    e = member.elastic_modulus
    offset = 2 * (angle_centroid(profile.width, profile.thickness) - profile.thickness / 2) ** 2
    polar = offset + 2 * profile.inertia / profile.area
    bending = math.pi**2 * e * profile.inertia_y / (profile.area * (member.length_factor * member.length) ** 2)
    twisting = e / (2 * (1 + POISSON)) * profile.torsion / (profile.area * polar)
    h = 1 - offset / polar
    stress = (
        (bending + twisting) / (2 * h) * (1 - math.sqrt(1 - 4 * bending * twisting * h / (bending + twisting) ** 2))
    )
    given = Operand("Fw", bending, "MPa"), Operand("Fz", twisting, "MPa"), Operand("H", h)
    formula = "(Fw + Fz) / (2 * H) * (1 - sqrt(1 - 4 * Fw * Fz * H / (Fw + Fz)^2))"
    return sheet.add("Ft", stress, "MPa", clause("E4-3"), "flexural-torsional buckling stress", formula, *given)


def _bending(member: Member, sheet: Sheet) -> tuple[float, float]:
    profile = member.profile
    b = profile.width
    t = profile.thickness
    fy = member.yield_strength
    to_toe = (b + t / 2) / math.sqrt(2) - math.sqrt(2) * angle_centroid(b, t)
    major = sheet.add("Sw", profile.modulus_y, "mm^3", "geometry", "elastic modulus about the major axis")
    heel = sheet.add("Sz,heel", profile.modulus_z, "mm^3", "geometry", "about the minor axis, to the heel")
    toe = sheet.add("Sz,toe", profile.inertia_z / to_toe, "mm^3", "geometry", "the same, to the toes")
    legs = _leg_stress(member, sheet)
    sideways = _lateral_buckling(member, sheet)
    about_major = min(1.5 * fy * major, legs * major, sideways)
    about_minor = min(1.5 * fy * heel, legs * toe)
    return (
        sheet.add("Mn,w", about_major, "N*m", clause("F10"), "in bending", "min(1.5 * Fy * Sw, Fl * Sw, Mltb)"),
        sheet.add("Mn,z", about_minor, "N*m", clause("F10"), "in bending", "min(1.5 * Fy * Sz,heel, Fl * Sz,toe)"),
    )


def _leg_stress(member: Member, sheet: Sheet) -> float:
    fy = member.yield_strength
    x = member.profile.width / member.profile.thickness * math.sqrt(fy / member.elastic_modulus)
    sheet.add("y", x, "", clause("F10.3"), "slenderness of a leg", "b / t * sqrt(Fy / E)")
    meaning = "stress at which a leg buckles"
    if x <= 0.91:
        formula = "Fy * min(2.43 - 1.72 * y, 1.5)"
        return sheet.add("Fl", fy * min(2.43 - 1.72 * x, 1.5), "MPa", clause("F10-6"), meaning, formula)
    return sheet.add("Fl", 0.71 * fy / x**2, "MPa", clause("F10-8"), meaning, "0.71 * Fy / y^2")


def _lateral_buckling(member: Member, sheet: Sheet) -> float:
    """With Cb = 1."""
    profile = member.profile
    radius = Operand("rz", math.sqrt(profile.inertia_z / profile.area), "mm")
    length = Operand("L", member.length, "mm")
    critical = 9 * member.elastic_modulus * profile.area * radius.value * profile.thickness / (8 * member.length)
    formula = "9 * E * A * rz * t / (8 * L)"
    sheet.add("Mcr", critical, "N*m", clause("F10-4"), "elastic lateral-torsional moment", formula, radius, length)
    first_yield = member.yield_strength * profile.modulus_y
    sheet.add("My", first_yield, "N*m", clause("F10.1"), "yield moment", "Fy * Sw")
    if first_yield <= critical:
        number, moment = "F10-2", (1.92 - 1.17 * math.sqrt(first_yield / critical)) * first_yield
        formula = "(1.92 - 1.17 * sqrt(My / Mcr)) * My"
    else:
        number, moment = "F10-3", (0.92 - 0.17 * critical / first_yield) * critical
        formula = "(0.92 - 0.17 * Mcr / My) * Mcr"
    return sheet.add("Mltb", moment, "N*m", clause(number), "lateral-torsional buckling", formula)
