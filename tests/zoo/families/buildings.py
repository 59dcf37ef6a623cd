"""Concrete buildings: frames with rigid floors, and stick models of tall ones."""

import math
from itertools import pairwise, product

from zoo.description import Cladding, Diaphragm, SprungMass, Structure, Wall, joint
from zoo.sections import MASSLESS_CONCRETE, Box, Rectangle

BAY = 6.0
BEAM = Rectangle(0.3, 0.55)


def _grid(first, last):
    """The coordinates of the grid lines from one number to another."""
    return [BAY * line for line in range(first, last + 1)]


def _empty_building(winds):
    return Structure(winds=winds, damping=0.02, surfaces=[Cladding("walls")])


def _add_columns(structure, rng, heights):
    """Stand a column on each point of the plan, up to the height that `heights` gives for it."""
    size = round(rng.uniform(0.4, 0.5) + max(heights.values()) / 200, 2)
    for (x, y), height in heights.items():
        structure.add_member("columns", (x, y, 0), (x, y, height), Rectangle(size, size), divisions=1)
        structure.add_support((x, y, 0))


def _add_floor(structure, grid_x, grid_y, level, floor_mass):
    """Add the beams, the diaphragm and the mass of a floor. `floor_mass` is in kilograms per square metre."""
    for x in grid_x:
        structure.add_member("beams", (x, grid_y[0], level), (x, grid_y[-1], level), BEAM, divisions=1)
    for y in grid_y:
        structure.add_member("beams", (grid_x[0], y, level), (grid_x[-1], y, level), BEAM, divisions=1)
    for panel_x, panel_y in product(pairwise(grid_x), pairwise(grid_y)):
        for x, y in product(panel_x, panel_y):
            structure.add_mass((x, y, level), floor_mass * BAY**2 / 4)
    centre = ((grid_x[0] + grid_x[-1]) / 2, (grid_y[0] + grid_y[-1]) / 2, level)
    structure.diaphragms.append(Diaphragm(joint(centre)))


def _storey_height(rng):
    return round(rng.uniform(3.0, 3.8), 1)


def framed_building(rng, storeys, bays):
    """A regular moment frame with that many bays along x and y."""
    storey_height, floor_mass = _storey_height(rng), rng.uniform(550, 800)
    grid_x, grid_y = _grid(0, bays[0]), _grid(0, bays[1])
    structure = _empty_building(("static", "asce", "spectral"))
    _add_columns(structure, rng, dict.fromkeys(product(grid_x, grid_y), storeys * storey_height))
    for storey in range(1, storeys + 1):
        _add_floor(structure, grid_x, grid_y, storey * storey_height, floor_mass)
    return structure


def plain_building(rng):
    return framed_building(rng, storeys=rng.randint(3, 7), bays=(2, 1))


def split_level_building(rng):
    """Two halves that share a row of columns, with their floors half a storey apart."""
    storeys, storey_height, floor_mass = rng.randint(2, 4), _storey_height(rng), rng.uniform(550, 800)
    low_roof, high_roof = storeys * storey_height, (storeys + 0.5) * storey_height
    structure = _empty_building(("static", "eurocode"))
    plan = product(_grid(0, 2), _grid(0, 1))
    _add_columns(structure, rng, {(x, y): high_roof if x else low_roof for x, y in plan})
    for storey in range(1, storeys + 1):
        _add_floor(structure, _grid(0, 1), _grid(0, 1), storey * storey_height, floor_mass)
        _add_floor(structure, _grid(1, 2), _grid(0, 1), (storey + 0.5) * storey_height, floor_mass)
    return structure


def podium_building(rng):
    """A tower of one bay on a podium of three bays by two."""
    storeys, storey_height, floor_mass = rng.randint(6, 8), _storey_height(rng), rng.uniform(550, 800)
    podium_storeys = rng.randint(1, 2)
    podium_grids, tower_grids = (_grid(0, 3), _grid(0, 2)), (_grid(1, 2), _grid(0, 1))
    heights = dict.fromkeys(product(*podium_grids), podium_storeys * storey_height)
    heights |= dict.fromkeys(product(*tower_grids), storeys * storey_height)
    structure = _empty_building(("static", "asce"))
    _add_columns(structure, rng, heights)
    for storey in range(1, storeys + 1):
        grids = podium_grids if storey <= podium_storeys else tower_grids
        _add_floor(structure, *grids, storey * storey_height, floor_mass)
    return structure


def shear_wall_building(rng):
    """A frame with a free-standing wall of shells in each of its two bays, one along x and one along y."""
    storeys = rng.randint(3, 4)
    structure = framed_building(rng, storeys, bays=(2, 1))
    structure.winds = ("static", "eurocode")
    storey_height, thickness = structure.height / storeys, rng.choice((0.2, 0.25))
    for storey in range(storeys):
        level = storey * storey_height
        structure.walls.append(Wall((1.5, 3.2, level), (4.5, 3.2, level), storey_height, thickness))
        structure.walls.append(Wall((9.2, 1.5, level), (9.2, 4.5, level), storey_height, thickness))
    return structure


def _stick(rng):
    """A square tower as a stick with its mass at the floors. Returns it with its first frequency, in hertz."""
    storeys, storey_height = rng.randint(24, 32), 3.6
    height = storeys * storey_height
    width = round(height / rng.uniform(4, 5))
    floor_mass = width**2 * rng.uniform(900, 1100)
    core = Box(round(height / rng.uniform(7, 8), 1), 0.5, MASSLESS_CONCRETE)
    outline = tuple((x * width / 2, y * width / 2) for x, y in ((1, 1), (-1, 1), (-1, -1), (1, -1)))
    structure = Structure(winds=("static", "asce", "across"), damping=0.015)
    structure.surfaces.append(Cladding("walls", outline=outline))
    structure.add_member("core", (0, 0, 0), (0, 0, height), core, divisions=1)
    structure.add_support((0, 0, 0))
    for storey in range(1, storeys + 1):
        structure.add_mass((0, 0, storey * storey_height), floor_mass, floor_mass * width**2 / 6)
    flexural_rigidity = core.material.elastic_modulus * core.inertias[0]
    effective_height = height + storey_height / 2
    frequency = 0.5596 * math.sqrt(flexural_rigidity * storey_height / floor_mass) / effective_height**2
    return structure, frequency


def tall_building(rng):
    return _stick(rng)[0]


def damped_building(rng):
    """A tall building with a mass damper on its roof, tuned by Den Hartog's rules."""
    structure, frequency = _stick(rng)
    mass_ratio = rng.uniform(0.01, 0.03)
    modal_mass = sum(lump.mass for lump in structure.masses) / 4
    damping_ratio = math.sqrt(3 * mass_ratio / (8 * (1 + mass_ratio) ** 3))
    damper = SprungMass(structure.top, mass_ratio * modal_mass, frequency / (1 + mass_ratio), damping_ratio)
    structure.sprung_masses.append(damper)
    return structure
