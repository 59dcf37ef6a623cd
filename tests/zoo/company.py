"""What may share a model with the structure under test: a trifle on it, or a neighbour beside it.

Each function returns the structure together with its company. `frequency` is the structure's own, in hertz.
"""

from dataclasses import replace

from zoo.description import SITE_BOUNDARY, ExposedMembers, Sign, SprungMass, Structure
from zoo.mesh import Mesh
from zoo.sections import Tube, box, tube

ROD = "lightning rod"
NEIGHBOUR_X = SITE_BOUNDARY + 15.0


def total_mass(structure):
    mesh = Mesh(structure, refinement=0)
    of_members = sum(line.member.mass_per_length * mesh.length(line) for line in mesh.lines)
    return of_members + sum(lump.mass for lump in structure.masses)


def with_lightning_rod(structure, frequency):
    """The rod weighs a kilogram or so. It is given no wind, so that there is none of its own to allow for."""
    x, y, top = structure.top
    length = min(max(0.08 * top, 0.6), 3.0)
    rod = Structure()
    rod.add_member(ROD, structure.top, (x, y, top + length), Tube(0.016, 0.0015))
    return structure.together_with(rod)


def with_ladder(structure, frequency):
    ladder = ExposedMembers("added ladder", structure.shaft, flat_width=0.1)
    return structure.together_with(Structure(surfaces=[ladder]))


def with_sprung_mass(structure, frequency):
    """A machine on soft mounts has the lowest mode of the model, but is far from resonance with the structure."""
    machine = SprungMass(structure.top, 1e-4 * total_mass(structure), 0.5 * frequency)
    return structure.together_with(Structure(sprung_masses=[machine]))


def with_tuned_mass(structure, frequency):
    """A few kilograms in resonance with a building split its mode into two.

    The two frequencies differ by about 0.2 %. That is far inside the damping, so they respond as the one mode did.
    """
    lamp = SprungMass(structure.top, 1e-6 * total_mass(structure), frequency)
    return structure.together_with(Structure(sprung_masses=[lamp]))


def with_unused_definitions(structure, frequency):
    return replace(structure, has_unused_definitions=True)


def with_tall_neighbour(structure, frequency):
    """A slender pole with a heavy head, half as high again as the structure."""
    height = 1.5 * structure.height
    foot, head = (NEIGHBOUR_X, 0, 0), (NEIGHBOUR_X, 0, height)
    neighbour = Structure(surfaces=[ExposedMembers("neighbour's pole", ("neighbour",))])
    neighbour.add_member("neighbour", foot, head, tube(height / 50, 40), divisions=10)
    neighbour.add_support(foot)
    neighbour.add_fitting("neighbour's head", head, area=2.0, mass=5 * height**2)
    return structure.together_with(neighbour)


def with_low_neighbour(structure, frequency):
    """A stout post with a sign, which faces the same way as the zoo's other signs."""
    foot, head = (NEIGHBOUR_X, 0, 0), (NEIGHBOUR_X, 0, 4.0)
    neighbour = Structure(surfaces=[Sign("neighbour's sign", ((NEIGHBOUR_X - 2, 0, 2.0), (NEIGHBOUR_X + 2, 0, 4.0)))])
    neighbour.add_member("neighbour", foot, head, box(0.25), divisions=4)
    neighbour.add_support(foot)
    neighbour.add_mass(head, 300.0)
    return structure.together_with(neighbour)
