"""AISC 360 (2016 and 2022) for round tubes, boxes, equal angles and anchor rods, in SI units."""

from wind2fe.codes.aisc360 import angles, boxes, tubes
from wind2fe.codes.aisc360.members import Member, OutOfRange, Strengths, column_stress
from wind2fe.model.profiles import Profile
from wind2fe.worksheet.steps import Sheet

__all__ = ["Member", "OutOfRange", "Profile", "Strengths", "column_stress", "strengths"]


def strengths(member: Member, sheet: Sheet | None = None) -> Strengths:
    """A member's nominal strengths, in N and N·m. Raises OutOfRange where the formulas do not reach.

    Args:
        member: Its profile, steel and lengths.
        sheet: Takes the working.
    """
    rules = {"tube": tubes.strengths, "box": boxes.strengths, "angle": angles.strengths}
    if member.profile.shape not in rules:
        raise OutOfRange(f"there is no strength formula here for a {member.profile.shape} section")
    sheet = sheet or Sheet(is_scrap=True)
    sheet.add("Fy", member.yield_strength, "MPa", "input or default", "yield strength (key: yield_strength)")
    sheet.add("E", member.elastic_modulus, "MPa", "input or default", "elastic modulus")
    return rules[member.profile.shape](member, sheet)
