"""Finds the keys that the analyst has set and that a wind did not use, so that none is ignored in silence."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from wind2fe.checks.check import CheckOptions
from wind2fe.loads import LoadCase
from wind2fe.loads.site import Site
from wind2fe.loads.steps import Sheet
from wind2fe.loads.wind import Wind
from wind2fe.schema import Setting, settings
from wind2fe.spectral.across import is_slender
from wind2fe.spectral.wind import Spectral
from wind2fe.surfaces.members import MemberSet
from wind2fe.surfaces.panel import Sign


def warn_of_idle_keys(wind: Wind, site: Site, cases: Sequence[LoadCase], sheet: Sheet) -> None:
    _mark_shapes(site, cases, sheet)
    for one in site.surfaces:
        if isinstance(one, MemberSet) and (one.depths != one.widths).any() and (one.name, "depth") not in sheet.used:
            sheet.warn(
                f'Under {wind.method}, the rectangles of "{one.name}" take one coefficient, whatever their depth, on '
                "the width that they show. Check it against their proportions."
            )
    idle = [key for key in _unused(wind, sheet) if key in wind.changed_keys()]
    for surface in site.surfaces:
        keys = [key for key in surface.method_keys if key in surface.keys and (surface.name, key) not in sheet.used]
        idle += [f'{key} of "{surface.name}"' for key in keys]
    if idle:
        verb = "has" if len(idle) == 1 else "have"
        sheet.warn(f"Under {wind.method}, on this structure, {' and '.join(idle)} {verb} no effect.")


def doubts_about_checks(site: Site, options: CheckOptions, winds: Sequence[Wind]) -> list[str]:
    """What the project asks for and no wind gives; and what a slender building needs and no wind has."""
    spectral = [wind for wind in winds if isinstance(wind, Spectral)]
    doubts = []
    if options.deflection and site.building:
        doubts.append("checks.deflection has no effect on a building: each wind's drift_limit holds there.")
    if options.comfort and not (site.building and spectral):
        doubts.append("checks.comfort has no effect: it needs a building, and a spectral wind with across_wind = true.")
    if winds and is_slender(site) and not any(wind.across_wind for wind in spectral):
        doubts.append(
            "The building is so slender, with H/√(BD) from 3 to 6, that its sway across the wind and its torsion may "
            "govern its loads and its acceleration. These winds lack both: add a spectral one with across_wind = true."
        )
    return doubts


def _unused(wind: Wind, sheet: Sheet) -> list[str]:
    return [key for key in ("drift_limit", "combinations", *wind.conditional_keys) if ("", key) not in sheet.used]


def settings_of(wind: Wind, sheet: Sheet) -> list[Setting]:
    where = f"wind.{wind.name}"
    idle = {f"{where}.{key}" for key in _unused(wind, sheet)}
    return [
        replace(one, is_idle=one.key in idle or one.key.rpartition(".")[0] in idle)
        for one in settings(wind, wind, where)
    ]


def notes_on(site: Site, sheet: Sheet) -> tuple[str, ...]:
    """The structure's damping is stated for all of its winds, so one that has no use for it is no cause for doubt."""
    if "damping" in site.model.stated and ("", "damping") not in sheet.used:
        return ("The structure's damping has no effect on these loads.",)
    return ()


def _mark_shapes(site: Site, cases: Sequence[LoadCase], sheet: Sheet) -> None:
    """Marks the keys that act through a surface's shape, under any method that loads that shape."""
    for surface in site.surfaces:
        loaded = [case for case in cases if surface.name in case.forces and case.forces[surface.name].any()]
        if isinstance(surface, MemberSet) and loaded and surface.tower:
            sheet.use("form", of=surface.name)
        if isinstance(surface, MemberSet) and loaded and surface.is_square_tube.any():
            sheet.use("shape", of=surface.name)
        if isinstance(surface, Sign):
            is_end = np.array([plate.is_end for plate in surface.plates])
            if any(case.forces[surface.name][is_end[case.patches[surface.name].part]].any() for case in loaded):
                sheet.use(surface.end_key, of=surface.name)
