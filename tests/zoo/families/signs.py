"""Structures that carry signs and signals. Each sign lies along x and faces y."""

from zoo.description import ExposedMembers, Sign, Structure
from zoo.families.buildings import BAY, framed_building
from zoo.families.poles import anchors_for
from zoo.sections import box, tube

SIGN_MASS = 25.0
"""The mass of a sign's face, in kilograms per square metre."""


def mast_arm(rng):
    """A pole with one long arm, which carries two signal heads."""
    height, reach = rng.uniform(6, 7.5), rng.uniform(7, 13)
    pole, arm = tube(reach / rng.uniform(26, 32), 36), tube(reach / rng.uniform(36, 44), 38)
    structure = Structure(winds=("static", "aashto", "spectral"), anchors=anchors_for(pole))
    structure.add_member("pole", (0, 0, 0), (0, 0, height), pole, divisions=6)
    structure.add_member("arm", (0, 0, height), (reach, 0, height), arm, divisions=4)
    structure.add_support((0, 0, 0))
    structure.add_fitting("inner signal", (0.6 * reach, 0, height), 1.0, 35.0)
    structure.add_fitting("outer signal", (reach, 0, height), 1.2, 40.0)
    structure.surfaces.append(ExposedMembers("frame", ("pole", "arm")))
    return structure


def gantry(rng):
    """Two posts and a plane Warren truss over a road, with a sign on one part of the span."""
    span, clearance, depth = rng.uniform(14, 22), rng.uniform(5.5, 6.5), rng.uniform(1.2, 1.6)
    post, chord, web = tube(span / rng.uniform(42, 50)), tube(span / rng.uniform(70, 85), 25), tube(0.076, 20)
    top, bays = clearance + depth, 6
    structure = Structure(winds=("static", "aashto", "iqs"), anchors=anchors_for(post))
    for x in (0, span):
        structure.add_member("posts", (x, 0, 0), (x, 0, top), post, divisions=4)
        structure.add_support((x, 0, 0))
    for level in (clearance, top):
        structure.add_member("chords", (0, 0, level), (span, 0, level), chord)
    for bay in range(bays):
        apex = (span * (bay + 0.5) / bays, 0, top)
        for foot in (bay, bay + 1):
            structure.add_member("web", (span * foot / bays, 0, clearance), apex, web, kind="truss")
    first_bay = rng.choice((1, 2))
    left, right = span * first_bay / bays, span * (first_bay + 2) / bays
    for x in (left, right):
        structure.add_mass((x, 0, clearance), SIGN_MASS * (right - left) * (depth + 1) / 2)
    structure.surfaces.append(Sign("sign", ((left, 0, clearance - 0.5), (right, 0, top + 0.5))))
    structure.surfaces.append(ExposedMembers("frame", ("posts", "chords", "web")))
    return structure


def _add_sign_on_posts(structure, rng, feet, width):
    """Stand two posts on `feet`, and join them by a rail at the top and at the bottom of their sign."""
    (left, y, base), (right, _, _) = feet
    sign_height = rng.uniform(2, 3.5)
    bottom = base + rng.uniform(2, 3.5)
    top = bottom + sign_height
    post = box(0.034 * (width * sign_height * (top - base)) ** 0.38)
    rail = box((right - left) / 36)
    for x in (left, right):
        structure.add_member("posts", (x, y, base), (x, y, top), post, divisions=3)
    carried_mass = SIGN_MASS * sign_height * width / (right - left) / 2
    for level in (bottom, top):
        structure.add_member("rails", (left, y, level), (right, y, level), rail, divisions=4, carried_mass=carried_mass)
    middle = (left + right) / 2
    structure.surfaces.append(Sign("sign", ((middle - width / 2, y, bottom), (middle + width / 2, y, top))))
    structure.surfaces.append(ExposedMembers("posts", ("posts",)))


def two_post_sign(rng):
    width = rng.uniform(4, 8)
    feet = ((0, 0, 0), (0.6 * width, 0, 0))
    structure = Structure(winds=("static", "aashto", "eurocode", "iqs"))
    _add_sign_on_posts(structure, rng, feet, width)
    for foot in feet:
        structure.add_support(foot)
    return structure


def rooftop_sign(rng):
    """A sign whose two posts stand on columns of a concrete building."""
    structure = framed_building(rng, storeys=rng.randint(2, 3), bays=(1, 2))
    structure.winds = ("static", "asce")
    roof = structure.height
    _add_sign_on_posts(structure, rng, ((0, BAY, roof), (BAY, BAY, roof)), width=rng.uniform(6.5, 8))
    return structure
