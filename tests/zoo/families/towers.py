"""Square lattice towers of tubes, with continuous legs and pin-ended bracing."""

from itertools import pairwise

import numpy as np

from zoo.description import ExposedMembers, Structure
from zoo.sections import tube

GROUPS = ("legs", "horizontals", "diagonals")


def _square(width, level, centre_x=0.0):
    """The corners of a level square, in order around it."""
    corners = ((1, 1), (-1, 1), (-1, -1), (1, -1))
    return [np.array([centre_x + x * width / 2, y * width / 2, level]) for x, y in corners]


def _sections(rng, base_width):
    return {
        "legs": tube(base_width / rng.uniform(38, 48), 22),
        "horizontals": tube(base_width / rng.uniform(56, 66), 18),
        "diagonals": tube(base_width / rng.uniform(66, 80), 18),
    }


def _add_panel(structure, sections, lower, upper, bracing):
    """Add the legs and the bracing between two rings of corners. The bracing is "K" or "X"."""

    def add(group, start, end, **keys):
        structure.add_member(group, start, end, sections[group], **keys)

    middles = [(upper[side] + upper[side - 1]) / 2 for side in range(4)]
    for side in range(4):
        add("legs", lower[side], upper[side])
        if bracing == "K":
            add("horizontals", upper[side], upper[side - 1], kind="pinned", divisions=1)
            add("diagonals", lower[side], middles[side], kind="pinned")
            add("diagonals", lower[side - 1], middles[side], kind="pinned")
            add("horizontals", middles[side], middles[side - 1], kind="truss")
        else:
            add("horizontals", upper[side], upper[side - 1], kind="truss")
            add("diagonals", lower[side], upper[side - 1], kind="truss")
            add("diagonals", lower[side - 1], upper[side], kind="truss")
    if bracing == "X":
        add("horizontals", upper[0], upper[2], kind="truss")


def _tower(sections, rings, bracing, winds):
    structure = Structure(winds=winds, directions=(0.0, 45.0))
    for lower, upper in pairwise(rings):
        _add_panel(structure, sections, lower, upper, bracing)
    for foot in rings[0]:
        structure.add_support(foot, is_pinned=True)
    structure.surfaces.append(ExposedMembers("tower", GROUPS, form="tower"))
    return structure


def _add_antennas(structure, rng, corners):
    area, mass = rng.uniform(2, 4), rng.uniform(100, 300)
    for number, corner in enumerate(corners, start=1):
        structure.add_fitting(f"antenna {number}", corner, area, mass)


def _single_shaft(rng, width_shares, bracing, winds):
    """A tower whose width at each level is a share of that at its base."""
    base_width = rng.uniform(3, 4.5)
    panel_height = base_width * rng.uniform(0.85, 1.1)
    rings = [_square(base_width * share, panel_height * level) for level, share in enumerate(width_shares)]
    structure = _tower(_sections(rng, base_width), rings, bracing, winds)
    _add_antennas(structure, rng, rings[-1])
    return structure


def k_tower(rng):
    return _single_shaft(rng, np.linspace(1, rng.uniform(0.5, 0.7), 4), "K", ("static", "asce"))


def x_tower(rng):
    return _single_shaft(rng, np.linspace(1, rng.uniform(0.35, 0.6), 5), "X", ("static", "spectral"))


def waisted_tower(rng):
    """A tower that narrows to a waist and widens again above it."""
    waist = rng.uniform(0.35, 0.5)
    return _single_shaft(rng, (1, (1 + waist) / 2, waist, waist + 0.15, waist + 0.3), "X", ("static", "eurocode"))


def forked_tower(rng):
    """A tower that divides into two horns, as one under a power line does."""
    base_width = rng.uniform(3.5, 4.5)
    panel_height = base_width * rng.uniform(0.8, 1.0)
    waist_width, waist_level = 0.6 * base_width, 2 * panel_height
    sections = _sections(rng, base_width)
    rings = [_square(base_width, 0), _square(0.8 * base_width, panel_height)]
    structure = _tower(sections, rings, "X", ("static", "asce"))
    structure.directions = (0.0, 90.0)
    waist = _square(waist_width, waist_level)
    _add_panel(structure, sections, rings[-1], waist, "K")

    # Each horn stands on one half of the waist, with its inner legs on the points of the K braces.
    spread = rng.uniform(0.8, 1.0) * waist_width
    tips = []
    for side in (1, -1):
        feet = [corner if corner[0] * side > 0 else corner * (0, 1, 1) for corner in waist]
        tip = _square(0.3 * waist_width, waist_level + panel_height, side * spread)
        for number, foot in enumerate(feet):
            structure.add_member("legs", foot, tip[number], sections["legs"])
            structure.add_member("horizontals", tip[number], tip[number - 1], sections["horizontals"], kind="truss")
            structure.add_member("diagonals", foot, tip[number - 1], sections["diagonals"], kind="truss")
        tips.append(tip[0])
    _add_antennas(structure, rng, tips)
    return structure
