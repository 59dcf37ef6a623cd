"""Inputs that can be calculated, but that no real structure or site has: most are slips in a unit or a decimal."""

import re
from collections.abc import Iterable

import numpy as np

from wind2fe.loads.site import Site
from wind2fe.loads.wind import Wind
from wind2fe.schema import Setting
from wind2fe.schema.units import Display
from wind2fe.surfaces.members import MemberSet

IMPLAUSIBLE = "met in practice. Check its number and its unit."
GUSTS = (25.0, 100.0)
"""m/s, as a 3-second gust. The codes' maps run from about 27, for a ten-year wind, to 94."""
HEAVIEST_BUILDING, HEAVIEST_MEMBERS, HEAVIEST_SIGN = 1e4, 1e5, 1e4
"""kg for each m³ within the walls, m³ of exposed members, and m² of sign: dozens of times what is usual."""
USUAL = {
    r"structure\.height": (2, 100),
    r"panel\.(width|height)": (0.3, 100),
    r"panel\.depth": (0.05, 6),
    r"panel\.offset": (-30, 30),
    r"truss\.bay": (0.3, 10),
    r"cracking\.\w+": (0.05, 1),
    r"shear_walls\[\d+\]\.length": (0.5, 200),
    r"wind\..*\.lowest_height": (0.5, 12),
    r"wind\..*\.coherence\.\w+": (1, 50),
    r"wind\..*\.load_factor": (1, 3),
    r"surface\..*\.width": (0.005, 300),
    r"surface\..*\.area": (0.002, 300),
    r"wind\..*\.drift_limit": (1e-4, 0.02),
    r"combinations\[\d+\]\.(dead|wind)": (0.25, 2.5),
    r"panel\.mass": (2, 600),
    r"anchors\.diameter": (0.01, 0.15),
    r"(diameter|\.leg)": (0.02, 6),
    r"(pole|tube|angle|steps\[\d+\])\.(top_)?thickness": (0.002, 0.1),
    r"steel\.elastic_modulus": (60e9, 220e9),
    r"yield_strength": (150e6, 960e6),
    r"anchors\.tensile_strength": (300e6, 1300e6),
    r"anchors\.circle": (0.1, 12),
    r"length_factor": (0.5, 10),
    r"wall_factor": (0.7, 1),
    r"checks\.deflection": (5e-4, 0.1),
    r"comfort\.speed": (8, 45),
    r"climate\.mean": (1.5, 12),
    r"fatigue\.life": (1, 200),
    r"fatigue\.importance": (0.4, 1),
    r"steel\.density": (2500, 10000),
    r"concrete\.elastic_modulus": (10e9, 60e9),
    r"concrete\.strength": (12e6, 150e6),
    r"concrete\.density": (1400, 3500),
    r"structure\.plan": (3, 500),
    r"storey_height": (2, 12),
    r"bays\.[xy]": (1, 20),
    r"(columns\[\d+\]\.size(_y)?|beam\.(width|depth))": (0.15, 3),
    r"(slab|(shear_walls\[\d+\]|core)\.thickness)": (0.05, 1.5),
    r"loads\.(superimposed_dead|live|roof_live)": (100, 30e3),
    r"parapet": (0.1, 6),
    r"structure\.damping": (0.001, 0.1),
    r"surface\..*\.drag": (0.2, 3),
    r"wind\..*\.air_density": (0.7, 1.6),
    r"wind\..*\.elevation": (-450, 5500),
    r"wind\..*\.frequency": (0.03, 50),
    r"wind\..*\.minimum_pressure": (100, 3000),
    r"wind\..*\.(gust_factor|s1|s3)": (0.5, 3),
    r"wind\..*\.kd": (0.5, 1),
    r"wind\..*\.kzt": (1, 3.5),
    r"wind\..*\.(cf|member_cf|drag|member_drag)": (0.2, 4),
    r"wind\..*\.topography\.(height|half_length)": (2, 5000),
}
"""By the end of a key's path, in SI units. The ranges are wide, as a sound model must get no warning."""


def doubts_about(settings: Iterable[Setting], display: Display, wind: Wind | None = None) -> list[str]:
    """`wind` has the ranges of its own keys."""
    ranges = [*(wind.usual.items() if wind else ()), *USUAL.items()]
    doubts = []
    for setting in settings:
        usual = next((span for pattern, span in ranges if re.search(f"({pattern})$", setting.key)), None)
        values = setting.value if isinstance(setting.value, tuple) else (setting.value,)
        if usual and not setting.is_default:
            # Zero is how a load or a part is left out.
            odd = [one for one in values if isinstance(one, float) and one and not usual[0] <= one <= usual[1]]
            doubts += [_doubt(setting.key, one, usual, setting.unit, display) for one in odd[:1]]
    return doubts


def doubts_about_speeds(wind: Wind, display: Display) -> list[str]:
    low, high = (limit * wind.speed / wind.gust_speed for limit in GUSTS)
    doubts = []
    if not low <= wind.speed <= high:
        doubts.append(_doubt(f"wind.{wind.name}.speed", wind.speed, (low, high), "m/s", display))
    service = getattr(wind, "service_speed", None)
    if service and not low / 2 <= service <= (high := min(high, wind.speed)):
        doubts.append(_doubt(f"wind.{wind.name}.service_speed", service, (low / 2, high), "m/s", display))
    return doubts


def doubts_about_mass(site: Site) -> list[str]:
    """A wrong unit of force leaves a model's frequencies right, and puts its displacements out a thousandfold."""
    if site.modes is None or site.model.is_generated:
        return []
    mass = float(site.modes.total_mass[:3].max())
    spans = np.linalg.norm(site.model.spans, axis=1)
    members = sum(one.widths**2 @ spans[one.lines] for one in site.surfaces if isinstance(one, MemberSet))
    rooms = sum(tier.plan.area * (tier.top - tier.bottom) for one in site.buildings for tier in one.tiers)
    signs = sum(sign.area for sign in site.signs)
    if not rooms + members or mass <= HEAVIEST_BUILDING * rooms + HEAVIEST_MEMBERS * members + HEAVIEST_SIGN * signs:
        return []
    units = site.model.units.name
    return [f'The model weighs {mass / 1e3:.4g} t, too much for its size. Check that its units are "{units}".']


def _doubt(key: str, value: float, usual: tuple[float, float], kind: str, display: Display) -> str:
    low, high = (f"{float(f'{limit * display.scale(kind):.2g}'):g}" for limit in usual)
    span = f"{low} to {high} {display.unit(kind)}".strip()
    return f"{key} is {display.text(value, kind)}, outside the {span} {IMPLAUSIBLE}"
