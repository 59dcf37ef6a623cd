"""The rules that hold for every shape: tension, and buckling of the member and of its flats."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from wind2fe.errors import InputError
from wind2fe.model.profiles import Profile
from wind2fe.model.sections import Web
from wind2fe.worksheet.formulas import Operand
from wind2fe.worksheet.steps import Sheet

CANTILEVER = 2.1
"""The design value of K; 2 in theory."""


class OutOfRange(InputError):
    """The member lies outside the range of a formula."""


@dataclass(frozen=True)
class Member:
    profile: Profile
    """At the design thickness."""
    yield_strength: float
    length: float
    """Between the points that brace it."""
    length_factor: float = 1.0
    elastic_modulus: float = 200e9
    web: Web | None = None
    """The kind of truss, for an angle that is a web member joined through one leg."""
    buckling_load: float | None = None
    """Pe, where it is not that of a uniform member."""
    bends: tuple[bool, bool] = (True, True)
    """About y and z. A strength that is not needed is not looked for."""
    source: str = "input"
    """Where its sizes come from."""

    @property
    def euler_load(self) -> float:
        inertia = min(self.profile.inertia_y, self.profile.inertia_z)
        uniform = math.pi**2 * self.elastic_modulus * inertia / (self.length_factor * self.length) ** 2
        return self.buckling_load or uniform


class Strengths(NamedTuple):
    """Nominal."""

    tension: float
    compression: float
    shear_y: float
    shear_z: float
    torsion: float
    bending_y: float
    bending_z: float


def clause(number: str) -> str:
    return f"AISC 360 {number}"


def column_stress(yield_strength: float, elastic: float) -> float:
    """Fn of Eqs. E3-2 and E3-3.

    Args:
        yield_strength: Fy, in any unit of stress.
        elastic: Fe, the elastic buckling stress, in the same unit.
    """
    ratio = yield_strength / elastic
    return float(0.658**ratio * yield_strength) if ratio <= 2.25 else 0.877 * elastic


def tension(member: Member, sheet: Sheet) -> float:
    """Yield of the gross area. Rupture at the holes belongs to the connection."""
    return sheet.add("Pn,t", member.yield_strength * member.profile.area, "N", clause("D2-1"), "in tension", "Fy * A")


def elastic_stress(member: Member, sheet: Sheet) -> float:
    """Fe for bending about the weaker axis."""
    profile = member.profile
    sheet.add("L", member.length, "m", "geometry or input", "length between the points that brace it (key: length)")
    sheet.add("K", member.length_factor, "", clause("App. 7.2"), "length factor (key: length_factor)")
    if member.buckling_load:
        meaning = "elastic buckling load: of the whole member with its steps and taper, or with its frame or braces"
        sheet.add("Pe", member.euler_load, "N", clause("App. 7.2"), meaning)
    else:
        sheet.add("I", min(profile.inertia_y, profile.inertia_z), "mm^4", "geometry", "least moment of inertia")
        sheet.add("Pe", member.euler_load, "N", clause("E3-4"), "elastic buckling load", "π^2 * E * I / (K * L)^2")
    return sheet.add("Fe", member.euler_load / profile.area, "MPa", clause("E3-4"), "elastic buckling stress", "Pe / A")


def buckling_stress(member: Member, elastic: float, sheet: Sheet) -> float:
    is_elastic = member.yield_strength / elastic > 2.25
    number, formula = ("E3-3", "0.877 * Fe") if is_elastic else ("E3-2", "0.658^(Fy / Fe) * Fy")
    return sheet.add(
        "Fn", column_stress(member.yield_strength, elastic), "MPa", clause(number), "buckling stress", formula
    )


def effective_width(
    member: Member, flat: Operand, stress: float, constants: tuple[float, float, float], sheet: Sheet
) -> float:
    """Of a flat under the stress Fn. `constants` are λr over √(E/Fy), c1 and c2."""
    limit, c1, c2 = constants
    stockiness = limit * math.sqrt(member.elastic_modulus / stress) * member.profile.thickness / flat.value
    symbol = f"{flat.symbol}e"
    if stockiness >= 1:
        return sheet.add(symbol, flat.value, "mm", clause("E7-2"), "effective width: all of it")
    formula = f"{c2} * {limit} * t / {flat.symbol} * sqrt(E / Fn)"
    x = sheet.add("x", c2 * stockiness, "", clause("E7-5"), "root of the flat's buckling stress over Fn", formula, flat)
    formula = f"{flat.symbol} * min(x * (1 - {c1} * x), 1)"
    return sheet.add(
        symbol, flat.value * min(x * (1 - c1 * x), 1), "mm", clause("E7-3"), "effective width", formula, flat
    )


def compression(stress: float, area: float, sheet: Sheet) -> float:
    return sheet.add("Pn", stress * area, "N", clause("E3-1, E7-1"), "in compression", "Fn * Ae")
