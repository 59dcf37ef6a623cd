"""Poles and stacks."""

import math
from dataclasses import replace
from itertools import pairwise

from zoo.description import ExposedMembers, Structure
from zoo.sections import Tube, tube

BASE = (0.0, 0.0, 0.0)


def anchors_for(section):
    """The keys of eight anchor rods that suit a pole of that section."""
    return {
        "count": 8,
        "diameter": f"{max(round(100 * section.width), 20)} mm",
        "circle": f"{section.width + 0.15:.3f} m",
        "tensile_strength": "517 MPa",
    }


def _cantilever(height, sections, divisions, winds, carried_mass=0.0):
    """A shaft on a fixed base, with one equal length of each section from the ground up."""
    groups = tuple(f"shaft {number}" for number in range(1, len(sections) + 1))
    structure = Structure(winds=winds, shaft=groups, anchors=anchors_for(sections[0]))
    levels = [height * number / len(sections) for number in range(len(sections) + 1)]
    for group, section, (bottom, top) in zip(groups, sections, pairwise(levels), strict=True):
        structure.add_member(
            group, (0, 0, bottom), (0, 0, top), section, divisions=divisions, carried_mass=carried_mass
        )
    structure.add_support(BASE)
    structure.surfaces.append(ExposedMembers("shaft", groups))
    return structure


def _add_head(structure, rng, scale=1.0):
    """Put a cluster of lamps or antennas on the top."""
    area, mass = scale * rng.uniform(1.5, 3.0), scale * rng.uniform(100, 400)
    structure.add_fitting("head", structure.top, area, mass)


def plain_pole(rng):
    height = rng.uniform(8, 16)
    section = tube(height / rng.uniform(38, 50), rng.uniform(28, 40))
    structure = _cantilever(height, [section], 10, ("static", "asce", "aashto", "spectral"))
    _add_head(structure, rng)
    return structure


def stepped_pole(rng):
    height = rng.uniform(15, 27)
    diameter = height / rng.uniform(38, 48)
    sections = [tube(diameter * share, 38) for share in (1.0, 0.78, 0.55)]
    structure = _cantilever(height, sections, 4, ("static", "asce", "eurocode"))
    _add_head(structure, rng)
    return structure


def tapered_pole(rng):
    """A high mast, whose taper is modelled by eight prismatic lengths."""
    height = rng.uniform(20, 35)
    diameter = height / rng.uniform(40, 50)
    taper = rng.uniform(0.5, 0.65)
    thickness = round(diameter / 60, 3)
    sections = [Tube(round(diameter * (1 - taper * (number + 0.5) / 8), 3), thickness) for number in range(8)]
    structure = _cantilever(height, sections, 2, ("static", "aashto", "spectral"))
    _add_head(structure, rng)
    return structure


def propped_pole(rng):
    """A pole with two pin-ended props at right angles in plan."""
    height = rng.uniform(8, 14)
    structure = _cantilever(height, [tube(height / rng.uniform(55, 70))], 5, ("static", "eurocode"))
    _add_head(structure, rng, scale=1.5)
    collar = height * rng.uniform(0.45, 0.65)
    reach = collar * rng.uniform(0.45, 0.7)
    prop = tube(collar / rng.uniform(50, 70), 20)
    for foot in ((reach, 0, 0), (0, reach, 0)):
        structure.add_member("props", foot, (0, 0, collar), prop, kind="pinned", divisions=4)
        structure.add_support(foot)
    structure.surfaces.append(ExposedMembers("props", ("props",)))
    return structure


def guyed_pole(rng):
    """A slender mast with three guys at each of two levels. The guys are taken to stay taut, and take no wind."""
    height = rng.uniform(16, 28)
    structure = _cantilever(height, [tube(height / rng.uniform(150, 190), 25)], 4, ("static", "asce"))
    structure.anchors = None
    _add_head(structure, rng, scale=0.6)
    radius = height * rng.uniform(0.5, 0.7)
    strand = Tube(0.012, 0.005)
    for angle in map(math.radians, (0, 120, 240)):
        anchor = (radius * math.cos(angle), radius * math.sin(angle), 0)
        structure.add_support(anchor)
        for level in (0.45 * height, 0.88 * height):
            structure.add_member("guys", anchor, (0, 0, level), strand, kind="guy")
    return structure


def stack(rng):
    """A lined steel chimney."""
    height = rng.uniform(28, 45)
    diameter = height / rng.uniform(19, 25)
    lining = diameter * rng.uniform(100, 200)
    structure = _cantilever(height, [tube(diameter, 140)], 20, ("static", "eurocode", "vortex"), lining)
    structure.damping = 0.006
    structure.anchors |= {"count": 24, "diameter": "42 mm"}
    return structure


def fitted_stack(rng):
    """A chimney with a ladder and a platform."""
    structure = stack(rng)
    structure.surfaces.append(ExposedMembers("ladder", structure.shaft, flat_width=0.15))
    structure.add_fitting("platform", (0, 0, 0.85 * structure.height), rng.uniform(1.5, 3), rng.uniform(400, 900))
    structure.members = [replace(member, divisions=10) for member in structure.members]
    structure.shaft = ()
    return structure
