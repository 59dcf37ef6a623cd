"""Portal frames and sheds with flat or pitched roofs, in a `Draft`."""

from itertools import pairwise

import numpy as np


def roof_line(form, span, eaves, pitch, parts=1):
    """The points (x, z) of a roof from one eaves to the other, with `parts` rafters on each slope."""
    gradient = np.tan(np.radians(pitch))
    stations = np.linspace(0, span, parts * (2 if form == "gable" else 1) + 1)
    runs = np.minimum(stations, span - stations) if form == "gable" else stations
    return [(float(x), float(eaves + gradient * run)) for x, run in zip(stations, runs, strict=True)]


def portal(draft, roof, y=0.0, girts=(), hinged=False):
    """A frame in the plane of x and z. Returns the points of its outline, and the elements between each two."""
    (start, _), (end, _) = roof[0], roof[-1]
    outline = [*((start, z) for z in (0, *girts)), *roof, *((end, z) for z in (*girts[::-1], 0))]
    points = [(x, y, z) for x, z in outline]
    elements = [draft.beam(*ends) for ends in pairwise(points)]
    for foot in (points[0], points[-1]):
        draft.fix(foot, hinged)
    for point in points[1:-1]:
        draft.mass(point, 500.0)
    return points, elements


def shed(draft, roof, frames=4, bay=6.0, girts=()):
    """Portals along y, with a purlin or a girt at each of their joints. Returns those, by bay and by joint."""
    outlines = [portal(draft, roof, bay * frame, girts)[0] for frame in range(frames)]
    return [
        [draft.beam(start, end, inertia=2e-5) for start, end in zip(first[1:-1], second[1:-1], strict=True)]
        for first, second in pairwise(outlines)
    ]
