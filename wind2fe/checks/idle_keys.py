"""Finds the keys that the analyst has set and that a wind did not use, so that none is ignored in silence."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from wind2fe.checks.options import CheckOptions
from wind2fe.checks.rooftop import roof_frames
from wind2fe.loads import LoadCase
from wind2fe.loads.site import Site
from wind2fe.loads.wind import Wind
from wind2fe.schema import Setting, settings
from wind2fe.spectral.wind import Spectral
from wind2fe.surfaces.members import MemberSet
from wind2fe.surfaces.sign import Sign
from wind2fe.worksheet.findings import Finding
from wind2fe.worksheet.steps import Sheet


def idle_key(fact: str, subject: str) -> Finding:
    return Finding.warning(fact, "Remove it, or use it where it acts.", code="idle-key", subject=subject)


def idle_keys_of(wind: Wind, site: Site, cases: Sequence[LoadCase], sheet: Sheet) -> list[Finding]:
    """`sheet` is the wind's own, on which each key that acted has been marked."""
    _mark_shapes(site, cases, sheet)
    findings = []
    for members in (surface for surface in site.surfaces if isinstance(surface, MemberSet)):
        if (members.depths != members.widths).any() and (members.name, "depth") not in sheet.used:
            fact = (
                f'Under {wind.method}, the rectangles of "{members.name}" take one coefficient, whatever their depth, '
                "on the width that they show."
            )
            advice = "Check it against their proportions."
            findings.append(Finding.warning(fact, advice, code="one-coefficient", subject=members.name))
    idle = [key for key in _unused(wind, sheet) if key in wind.changed_keys()]
    for surface in site.surfaces:
        keys = [key for key in surface.method_keys if key in surface.keys and (surface.name, key) not in sheet.used]
        idle += [f'{key} of "{surface.name}"' for key in keys]
    findings += [idle_key(f"Under {wind.method}, on this structure, {key} has no effect.", key) for key in idle]
    if "damping" in site.model.stated and ("", "damping") not in sheet.used:
        # It is stated for all of the structure's winds, so one that has no use for it is no cause for a warning.
        fact = "The structure's damping has no effect on these loads."
        findings.append(Finding.note(fact, "No action is needed.", code="idle-damping", subject="damping"))
    return findings


def idle_checks(sites: Sequence[Site], options: CheckOptions, winds: Sequence[Wind]) -> list[Finding]:
    """The keys of the [checks] table that act on none of the model's structures."""
    findings = []
    if options.deflection and all(site.building and not roof_frames(site) for site in sites):
        fact = "checks.deflection has no effect on a building: each wind's drift_limit holds there."
        findings.append(idle_key(fact, "checks.deflection"))
    has_spectral_wind = any(isinstance(wind, Spectral) for wind in winds)
    if options.comfort and not (has_spectral_wind and any(site.building for site in sites)):
        fact = "checks.comfort has no effect: it needs a building, and a spectral wind with across_wind = true."
        findings.append(idle_key(fact, "checks.comfort"))
    return findings


def _unused(wind: Wind, sheet: Sheet) -> list[str]:
    return [key for key in ("drift_limit", "combinations", *wind.conditional_keys) if ("", key) not in sheet.used]


def settings_of(wind: Wind, sheet: Sheet) -> list[Setting]:
    where = f"wind.{wind.name}"
    idle = {f"{where}.{key}" for key in _unused(wind, sheet)}
    return [
        replace(one, is_idle=one.key in idle or one.key.rpartition(".")[0] in idle)
        for one in settings(wind, wind, where)
    ]


def _mark_shapes(site: Site, cases: Sequence[LoadCase], sheet: Sheet) -> None:
    """Marks the keys that act through a surface's shape, under any method that loads that shape."""
    for surface in site.surfaces:
        loaded = [case for case in cases if surface.name in case.forces and case.forces[surface.name].any()]
        if isinstance(surface, MemberSet) and loaded and surface.tower:
            sheet.use("form", of=surface.name)
        if isinstance(surface, MemberSet) and loaded and surface.is_square_tube.any():
            sheet.use("shape", of=surface.name)
        if any(case.forces[surface.name][case.patches[surface.name].is_roof].any() for case in loaded):
            sheet.use("roof_span", of=surface.name)
        if isinstance(surface, Sign):
            is_end = np.array([plate.is_end for plate in surface.plates])
            if any(case.forces[surface.name][is_end[case.patches[surface.name].part]].any() for case in loaded):
                sheet.use(surface.end_key, of=surface.name)
