"""Portal frames, roof trusses and arches."""

import math
from itertools import pairwise

from zoo.description import Cladding, ExposedMembers, Structure
from zoo.sections import box, tube

ROOF_MASS = 25.0
"""The mass of light sheeting and its purlins, in kilograms per square metre."""


def _portal(rng, pitch):
    """One plane frame of a clad shed, whose rafters slope by `pitch` degrees."""
    span, eaves, spacing = rng.uniform(12, 20), rng.uniform(4.5, 7), rng.uniform(5, 7)
    section = box(span / rng.uniform(55, 65))
    ridge = (span / 2, 0, eaves + span / 2 * math.tan(math.radians(pitch)))
    is_pinned = rng.random() < 0.5
    structure = Structure(winds=("static", "eurocode"), directions=(0.0, 180.0), damping=0.02, is_plane=True)
    for x in (0, span):
        structure.add_member("columns", (x, 0, 0), (x, 0, eaves), section, divisions=4)
        structure.add_support((x, 0, 0), is_pinned)
    roof_line = [(0, 0, eaves), ridge, (span, 0, eaves)] if pitch else [(0, 0, eaves), (span, 0, eaves)]
    for start, end in pairwise(roof_line):
        structure.add_member("rafters", start, end, section, divisions=6, carried_mass=ROOF_MASS * spacing)
    structure.surfaces.append(Cladding("shed", tributary_width=spacing))
    return structure


def flat_portal(rng):
    return _portal(rng, pitch=0.0)


def pitched_portal(rng):
    is_low_pitched = rng.random() < 0.5
    return _portal(rng, pitch=rng.uniform(4, 9) if is_low_pitched else rng.uniform(12, 30))


def roof_truss(rng):
    """Two Pratt trusses on columns under a light flat roof. Uplift compresses their unbraced bottom chords."""
    span, spacing, eaves = rng.uniform(12, 18), rng.uniform(5, 7), rng.uniform(5, 7)
    soffit, bays = eaves - span / rng.uniform(11, 14), 4
    column, purlin, web = box(eaves / 22), box(spacing / 45), tube(0.089, 18)
    top_chord, bottom_chord = box(span / rng.uniform(105, 120)), box(span / rng.uniform(115, 145))
    stations = [span * bay / bays for bay in range(bays + 1)]
    structure = Structure(winds=("static", "eurocode"), damping=0.02)
    for y in (0, spacing):
        for x in (0, span):
            structure.add_member("columns", (x, y, 0), (x, y, eaves), column)
            structure.add_support((x, y, 0))
        structure.add_member("top chords", (0, y, eaves), (span, y, eaves), top_chord)
        structure.add_member("bottom chords", (0, y, soffit), (span, y, soffit), bottom_chord, kind="pinned")
        for x in stations[1:-1]:
            structure.add_member("web", (x, y, soffit), (x, y, eaves), web)
        for left, right in pairwise(stations):
            outer, inner = (left, right) if left < span / 2 else (right, left)
            structure.add_member("web", (outer, y, eaves), (inner, y, soffit), web, kind="truss")
    for x in stations:
        carried_mass = ROOF_MASS * span / bays * (0.5 if x in (stations[0], stations[-1]) else 1.0)
        structure.add_member("purlins", (x, 0, eaves), (x, spacing, eaves), purlin, carried_mass=carried_mass)
    for left, right in pairwise(stations):
        structure.add_member("roof bracing", (left, 0, eaves), (right, spacing, eaves), tube(0.114, 28), kind="truss")
    structure.surfaces.append(Cladding("shed"))
    return structure


def arch(rng):
    """A free-standing parabolic arch of ten straight tubes, with a lamp at its crown."""
    span = rng.uniform(16, 30)
    rise = span * rng.uniform(0.25, 0.45)
    section = tube(span / rng.uniform(80, 105))
    shares = [number / 10 for number in range(11)]
    points = [(span * share, 0, 4 * rise * share * (1 - share)) for share in shares]
    structure = Structure(winds=("static", "eurocode"))
    for start, end in pairwise(points):
        structure.add_member("rib", start, end, section, carried_mass=20.0)
    structure.add_support(points[0])
    structure.add_support(points[-1])
    structure.add_fitting("lamp", structure.top, rng.uniform(1, 2.5), rng.uniform(150, 500))
    structure.surfaces.append(ExposedMembers("rib", ("rib",)))
    return structure
