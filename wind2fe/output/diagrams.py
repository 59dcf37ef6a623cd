"""Dimensioned load diagrams: a case's pressures and its resultant, in elevation and in plan."""

from collections.abc import Sequence

import numpy as np
from markupsafe import Markup

from wind2fe.arrays import Array, unit
from wind2fe.loads.site import Site
from wind2fe.output.profiles import Band, Profile, member_profile, pressure_profiles
from wind2fe.output.svg import FONT, INK, Sketch
from wind2fe.results import Case
from wind2fe.results.result import NO_TORSION
from wind2fe.schema.units import Display
from wind2fe.surfaces.attachment import Fitting

PRESSURE, SUCTION, MEMBERS = ("#f2c4bd", "#a5281b"), ("#c5daf0", "#1f5c99"), ("#f6e3b4", "#8a6100")
"""Fill and ink."""
RESULTANT = "#1a7a3c"
DEEPEST = 34
"""Pixels: the largest pressure."""
CLEAR = DEEPEST + 52
"""Pixels from a face to beyond its pressures and their labels."""
MOST_ZONES = 7
"""A profile with more bands than this varies smoothly, and has no zones to dimension."""
FULL_CASES = ("1", "full")
"""The kinds of case that hold each pressure of a roof, with each internal pressure."""
CAPTION = (
    "Pressures in {pressure}, red towards a face and blue away from it, with any internal pressure. A sign's is along "
    "the wind, of all its faces together. Each is a mean over the depth of the view; the plan has those at the top. "
    "Members in {line} of height, amber. Lengths in {length}. The resultant, green, has any inertia in it; e is from "
    "the centre of the base."
)


def caption(display: Display) -> str:
    return CAPTION.format(pressure=display.unit("Pa"), line=display.unit("N/m,wind"), length=display.unit("m"))


def load_diagrams(site: Site, case: Case, display: Display) -> list[Markup]:
    frame = site.model.frame
    along = case.load.push
    if site.building:  # so that the walls are square to the page
        axes = site.building.axes_of(site.building.main_block)
        along = max([*axes, *-axes], key=lambda axis: round(axis @ case.load.push, 6))
    views = [_elevation(site, case, np.array([along, frame.up]), display)]
    if site.model.ndm == 3 and (
        site.building or site.signs or case.figures["torsion"] > NO_TORSION * case.figures["overturning_moment"]
    ):
        views.append(_plan(site, case, np.array([along, frame.across(along)]), display))
    return [view.svg() for view in views]


def roof_diagrams(site: Site, cases: Sequence[Case], display: Display) -> list[Markup]:
    """An elevation of each case of a pitched roof. Of two winds that mirror each other, only the first is drawn."""
    frame = site.model.frame
    full = [case for case in cases if case.kind in FULL_CASES]
    directions: dict[str, Array] = {}
    for building in site.buildings:
        for roof in building.pitched_roofs:
            is_symmetric = roof.form == "gable" and np.ptp([slope.pitch for slope in roof.slopes]) < 0.01
            for case in full:
                direction = case.load.direction
                is_mirrored = is_symmetric or abs(building.in_plan(direction)[roof.axis]) < 0.5
                if not (is_mirrored and frame.label(-direction) in directions):
                    directions[frame.label(direction)] = direction
    return [
        _elevation(site, case, np.array([case.load.direction, frame.up]), display, f"Case {case.name}").svg()
        for case in full
        if frame.label(case.load.direction) in directions
    ]


def _outlines(site: Site, axes: Array) -> Array:
    """The structure above the ground, as segments in a view."""
    model = site.model
    rims = [building.corners(tier.plan, z) for building in site.buildings for tier in building.tiers
            for z in (tier.bottom, tier.top)]  # fmt: skip
    segments = [np.stack([rim, np.roll(rim, 1, axis=0)], axis=1) for rim in rims]
    segments += [np.stack(pair, axis=1) for pair in zip(rims[::2], rims[1::2], strict=True)]
    slopes = [corners for building in site.buildings for corners in building.slope_corners()]
    segments += [np.stack([corners, np.roll(corners, 1, axis=0)], axis=1) for corners in slopes]
    for sign in site.signs:
        corners = site.cut(1)[sign.name].corners
        segments.append(np.stack([corners, np.roll(corners, 1, axis=1)], axis=2).reshape(-1, 2, 3))
    fittings = [one.centre for one in site.surfaces if isinstance(one, Fitting)]
    segments += [np.array([[centre, centre]]) for centre in fittings]  # so that the view has room for them
    if not site.building:
        pairs = model.edges[0]
        segments.append(model.xyz[pairs[model.heights[pairs].min(axis=1) > -1e-6]])
    return np.asarray((np.concatenate(segments) - model.frame.origin) @ axes.T)


def _extent(outlines: Array, profiles: Sequence[Profile]) -> Array:
    points = [[(t, band.base)[:: 1 if one.axis == 0 else -1] for band in one.bands for t in (band.start, band.end)]
              for one in profiles]  # fmt: skip
    return np.concatenate([outlines.reshape(-1, 2), np.zeros((1, 2)), *points])


def _elevation(site: Site, case: Case, axes: Array, display: Display, title: str = "") -> Sketch:
    outlines = _outlines(site, axes)
    profiles = [*pressure_profiles(site, case.load, axes, is_plan=False), *member_profile(site, case.load, axes)]
    right = CLEAR if site.building else 0
    top = CLEAR if any(one.axis == 0 for one in profiles) else 30
    sketch = Sketch(_extent(outlines, profiles), (150, 270), (CLEAR + 40, right + 110, top + 8, 34))
    pushed_by = "wind" if case.load.axis is None else "load"
    sketch.title(title or f"Elevation, {pushed_by} towards {site.model.frame.label(axes[0])} →")
    _draw_profiles(sketch, profiles, display)
    sketch.lines(outlines, INK, 0.7)
    _draw_fittings(sketch, site, case, axes, display)
    reach = sketch.metres(CLEAR)
    sketch.lines([[(sketch.low[0] - reach, 0), (sketch.high[0] + reach, 0)]], "#8a6d3b", 1.5)

    def length(value: float) -> str:
        return display.number(value, "m")

    left = sketch.low[0] - reach
    height = site.building.height if site.building else float(sketch.high[1])
    roofs = site.building.pitched_roofs if site.building else []
    # Under a pitched roof, each code has an h of its own.
    sketch.dimension(1, 0, height, left - sketch.metres(22), f"{'top' if roofs else 'h'} = {length(height)}")
    for sign in site.signs[:1]:
        plate = sign.plates[0]
        sketch.dimension(1, plate.top - plate.height, plate.top, left - sketch.metres(2), f"s = {length(plate.height)}")
    if site.building:
        low, high = _walls_along(site, axes[0])
        pitches = "".join(f", pitch {roof.pitch:.3g}°" for roof in roofs[:1])
        sketch.dimension(0, low, high, -sketch.metres(24), f"L = {length(high - low)}{pitches}")

    pushes = case.load.nodal[:, :3] @ axes[0]
    if abs(force := pushes.sum()) > 1e-6 * np.abs(case.load.nodal[:, :3]).sum():
        level = _height_of_resultant(site, case, axes[0])
        tail = sketch.high[0] + sketch.metres(right + 8)
        sketch.arrow((tail, level), (tail + sketch.metres(60), level), RESULTANT)
        sketch.text((tail, level), display.text(force, "N"), (0, 12), "start", RESULTANT)
        sketch.dimension(1, 0, level, tail + sketch.metres(84), f"z = {length(level)}", RESULTANT)
    return sketch


def _walls_along(site: Site, axis: Array) -> tuple[float, float]:
    """Where the buildings start and end, without their overhangs."""
    corners = [building.corners(tier.plan, 0.0) for building in site.buildings for tier in building.tiers]
    stations = (np.concatenate(corners) - site.model.frame.origin) @ axis
    return float(stations.min()), float(stations.max())


def _height_of_resultant(site: Site, case: Case, along: Array) -> float:
    load = case.load
    parts = [(site.model.frame.height(load.patches[name].centres), own @ along) for name, own in load.forces.items()]
    if load.inertia is not None:
        parts.append((site.model.heights, load.inertia[:, :3] @ along))
    heights, forces = map(np.concatenate, zip(*parts, strict=True))
    return float(heights @ forces / forces.sum())


def _plan(site: Site, case: Case, axes: Array, display: Display) -> Sketch:
    frame = site.model.frame
    outlines = _outlines(site, axes)
    profiles = pressure_profiles(site, case.load, axes, is_plan=True)
    right = CLEAR if site.building else 0
    ends = DEEPEST + 22 if any(one.axis == 0 for one in profiles) else 14
    sketch = Sketch(_extent(outlines, profiles), (150, 230), (CLEAR + 40, right + 110, ends + 20, ends + 8))
    sketch.title(f"Plan, {frame.label(axes[0])} → and {frame.label(axes[1])} ↑")
    _draw_profiles(sketch, profiles, display)
    sketch.lines(outlines, INK, 0.7)
    _draw_fittings(sketch, site, case, axes, display)
    low, high = _walls_along(site, axes[1]) if site.building else (outlines[..., 1].min(), outlines[..., 1].max())
    sketch.dimension(1, low, high, sketch.low[0] - sketch.metres(CLEAR + 22), f"B = {display.number(high - low, 'm')}")

    total = np.sum(list(case.applied.values()), axis=0)
    force = axes @ total[:3]
    size = float(np.linalg.norm(force))
    if size <= 1e-6 * np.abs(case.load.nodal[:, :3]).sum():
        return sketch
    along = unit(force)
    # The line of the resultant, which crosses the axis across the wind at e from the centre of the base.
    offset = -float(total[3:] @ frame.up) / size
    through = offset * np.array([-along[1], along[0]])
    is_square = abs(along[1]) < 0.05
    tail = through + along * (sketch.high[0] + sketch.metres(right + 8) if is_square else 0.0)
    sketch.lines(np.array([through, tail]), RESULTANT, 0.7, "4 3")
    sketch.arrow(tail, tail + sketch.metres(60) * along, RESULTANT)
    mark = sketch.metres(5)
    sketch.lines(mark * np.array([[(-1, 0), (1, 0)], [(0, -1), (0, 1)]]), RESULTANT, 1.4)
    away = 12 if offset >= 0 or not is_square else -12
    label = tail if is_square else tail + sketch.metres(62) * along
    sketch.text(label, display.text(size, "N"), (0, away), "start", RESULTANT)
    if abs(offset) > 1e-4 * site.model.size:
        sketch.text(label, f"e = {display.number(abs(offset), 'm')}", (0, 2.1 * away), "start", RESULTANT)
        sketch.lines(np.array([np.zeros(2), through]), RESULTANT, 0.7)
        if is_square:
            sketch.lines([[(0, 0), (tail[0] + sketch.metres(84), 0)]], RESULTANT, 0.5, "8 3 2 3")
            sketch.dimension(1, 0, tail[1], tail[0] + sketch.metres(78), "", RESULTANT)
    return sketch


def _draw_fittings(sketch: Sketch, site: Site, case: Case, axes: Array, display: Display) -> None:
    for fitting in (one for one in site.surfaces if isinstance(one, Fitting)):
        force = axes @ case.load.forces[fitting.name].sum(axis=0)
        if size := float(np.linalg.norm(force)):
            tip = axes @ (fitting.centre - site.model.frame.origin)
            tail = tip - sketch.metres(DEEPEST) * force / size
            sketch.arrow(tail, tip, PRESSURE[1])
            sketch.text(tail, display.text(size, "N"), (-3, 0), "end", PRESSURE[1])


def _draw_profiles(sketch: Sketch, profiles: Sequence[Profile], display: Display) -> None:
    for profile in profiles:
        largest = max(abs(band.value) for one in profiles if one.kind == profile.kind for band in one.bands)
        is_pressure = profile.kind == "Pa"
        deepest = sketch.metres(DEEPEST if is_pressure else 0.6 * DEEPEST)
        order = slice(None, None, 1 if profile.axis == 0 else -1)
        labelled = _labelled(sketch, profile)
        for band in profile.bands:
            fill, ink = MEMBERS if not is_pressure else PRESSURE if band.value > 0 else SUCTION
            face = np.array([(band.start, band.base), (band.end, band.end_base)])
            outer = face + profile.side * deepest * abs(band.value) / largest * unit(np.array([-band.gradient, 1.0]))
            sketch.polygon(np.vstack([face, outer[::-1]])[:, order], fill, ink)
            if band in labelled:
                words = f"{band.value * display.scale('Pa' if is_pressure else 'N/m,wind'):.3g}".replace("-", "−")
                middle = outer.mean(axis=0)[order]
                if profile.axis == 0:
                    sketch.text(middle, words, (-16 * np.tanh(band.gradient), 9 * profile.side), colour=ink)
                else:
                    sketch.text(middle, words, (4 * profile.side, 0), "start" if profile.side > 0 else "end", ink)
        _dimension_zones(sketch, profile, display)


def _labelled(sketch: Sketch, profile: Profile) -> list[Band]:
    """As many as there is room for, the ends first."""
    room = sketch.metres(3.2 * FONT if profile.axis == 0 else 1.1 * FONT)
    if len(profile.bands) > MOST_ZONES:
        room = max(room, (profile.bands[-1].end - profile.bands[0].start) / 5)
    chosen: list[Band] = []
    first, *others = profile.bands
    for band in [first, *others[::-1]]:
        if all(abs(band.start + band.end - one.start - one.end) / 2 >= room for one in chosen):
            chosen.append(band)
    return chosen


def _dimension_zones(sketch: Sketch, profile: Profile, display: Display) -> None:
    """Of a roof, or of a sign in plan."""
    if profile.kind != "Pa" or not 1 < len(profile.bands) <= MOST_ZONES:
        return
    if profile.axis == 0 and profile.side > 0:
        at = max(max(band.base, band.end_base) for band in profile.bands) + sketch.metres(DEEPEST + 22)
    elif profile.axis == 1 and profile.side < 0 and profile.bands[0].start < -1e-3:
        at = min(band.base for band in profile.bands) - sketch.metres(CLEAR)
    else:
        return
    for band in profile.bands:
        size = band.end - band.start
        words = f"{size * display.scale('m'):.3g}" if size > sketch.metres(1.6 * FONT) else ""
        sketch.dimension(profile.axis, band.start, band.end, at, words)
