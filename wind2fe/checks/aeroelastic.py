"""The onsets of vortex shedding, galloping and divergence, by EN 1991-1-4 Annex E."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from wind2fe.checks import limit_states
from wind2fe.checks.check import Check, Scope
from wind2fe.checks.solved import PreparedStructure
from wind2fe.codes.en1991 import shedding as annex
from wind2fe.codes.en1991.conditions import clause
from wind2fe.codes.en1991.terrain import AIR_DENSITY
from wind2fe.codes.fatigue import aashto_curve
from wind2fe.loads.site import Site
from wind2fe.loads.wind import Wind
from wind2fe.spectral.vortex import Vortex
from wind2fe.spectral.vortex.approaches import BARE_STACK, Shedding, record_scruton
from wind2fe.spectral.vortex.shafts import CIRCLES, CrossMode, cross_modes
from wind2fe.spectral.vortex.wind import mode_analyses, shedding_sets
from wind2fe.surfaces.members import MemberSet
from wind2fe.surfaces.sign import Sign
from wind2fe.worksheet.findings import Level
from wind2fe.worksheet.formulas import Operand
from wind2fe.worksheet.steps import Sheet, Steps

NEGLIGIBLE_AMPLITUDE = 0.02
"""Of the width."""
STEEL_MODULUS = 200e9
WORST_THRESHOLD = aashto_curve("E'").threshold
"""In pascals. Below this range of stress even a fillet-welded socket, the worst usual weld, lasts without limit."""
THIN = 0.25
"""Thickness over length, E.4.2: a thicker plate does not diverge."""


@dataclass(frozen=True)
class Onset(Check):
    """The check of one aeroelastic effect on one surface. With neither a ratio nor a reason, it only gives working."""

    needs_vortex_loads: bool = False
    """Whether vortices lock in with an amplitude or a stress that matters."""
    needs_fatigue: bool = False


def of_structure(structure: PreparedStructure) -> Iterator[Check]:
    return (onset for onset in structure.shared(find_onsets) if onset.ratio is not None or onset.reason)


def find_onsets(structure: PreparedStructure) -> list[Onset]:
    site = structure.site
    if site.modes is None:
        return []
    options = structure.criteria.modes
    wind = shedding_under(site, structure.winds, options.strouhal if "strouhal" in options.changed_keys() else None)
    onsets = []
    for members in shedding_sets(site):
        onsets += [_vortex_shedding(structure, members, wind), _galloping(structure, members, wind)]
    if not site.building:
        onsets += [_divergence(structure, sign, wind) for sign in site.signs]
    return [onset for onset in onsets if onset]


def shedding_under(site: Site, winds: Sequence[Wind], strouhal: float | None = None) -> Shedding:
    """That of a vortex wind, if there is one; else in the strongest of the winds. With none, any speed may occur."""
    if vortex := next((wind for wind in winds if isinstance(wind, Vortex)), None):
        return vortex.shedding(site)

    def mean_speed(height: float) -> float:
        return max((wind.mean_speed(height) for wind in winds), default=math.inf)

    return Shedding(mean_speed, site.model.damping if "damping" in site.model.stated else BARE_STACK, strouhal=strouhal)


def _vortex_shedding(structure: PreparedStructure, members: MemberSet, wind: Shedding) -> Onset | None:
    """A screening: it passes where no mode locks in, or where the amplitude and the stress are both negligible."""
    site = structure.site
    scrap = Sheet(is_scrap=True)
    analyses = mode_analyses(site, wind, members, scrap)
    onset = Onset("vortex shedding", None, clause("E.1"), place=members.name, can_headline=False)
    if not analyses:
        if not scrap.findings:  # no mode moves these members across a wind
            return None
        is_loaded = bool(structure.winds) and structure.are_winds_solved
        level: Level = "warning" if is_loaded and "flat" not in members.shapes else "note"
        structure.sheet.findings.extend(replace(finding, level=level) for finding in scrap.findings)
        reason = "Annex E has no constants for its section"
        return replace(onset, reason=reason, conclusion=" ".join(dict.fromkeys(each.text for each in scrap.findings)))

    sheet = Sheet().about(members.name)
    heading = f'Vortex shedding from "{members.name}"'
    has_wind = math.isfinite(wind.mean_speed(10.0))
    screened = analyses if has_wind else analyses[:1]
    lock_ins = [(lock_in, analysis) for analysis in screened for lock_in in analysis.lock_ins(scrap)]
    if not lock_ins:
        nearest = min(analyses, key=lambda analysis: analysis.critical_speed / analysis.mean_speed)
        nearest.record(sheet)
        margin = nearest.critical_speed / nearest.mean_speed
        return replace(
            onset,
            ratio=min(annex.MARGIN / margin, 1.0),
            case=f"mode {nearest.mode.index + 1}",
            steps=Steps(sheet.steps),
            conclusion=f"{heading}: passes. No mode locks in: the least critical speed is {margin:.3g} times the mean "
            f"speed, and {annex.MARGIN} is enough.",
        )

    largest, analysis = max(lock_ins, key=lambda pair: float(f"{pair[0].amplitude:.6g}"))
    analysis.record(sheet)
    sheet.add("ymax", largest.amplitude, "mm", largest.name, "amplitude across the wind: the largest of the approaches")
    amplitude = largest.amplitude / largest.width
    size = f"an amplitude of {amplitude:.2g} times its width in mode {largest.mode + 1}"
    damping = "" if "damping" in site.model.stated else ", at a bare stack's damping of 0.19 %"
    if not has_wind:
        conclusion = f'If the site\'s wind reaches vcrit, vortex shedding gives "{members.name}" {size}{damping}.'
        return replace(onset, steps=Steps(sheet.steps), conclusion=conclusion)

    strained, analysis = max(lock_ins, key=lambda pair: float(f"{pair[0].amplitude * pair[1].mode.strain:.6g}"))
    stress_range = 2 * strained.amplitude * analysis.mode.strain * STEEL_MODULUS
    sheet.add("Δσ", stress_range, "MPa", strained.name, "largest range of stress, in steel, from the mode's curvature")
    material = "" if site.model.sections else ", if it is of steel,"
    stress = f"a stress range{material} of {structure.display.text(float(f'{stress_range:.3g}'), 'MPa')}"
    effects = f"{size}, and {stress} in mode {strained.mode + 1}{damping}"
    onset = replace(onset, case=strained.name, steps=Steps(sheet.steps))
    ratio = max(amplitude / NEGLIGIBLE_AMPLITUDE, stress_range / WORST_THRESHOLD)
    if ratio <= 1:
        return replace(onset, ratio=ratio, conclusion=f"{heading}: passes. It is negligible, with {effects}.")
    onset = replace(
        onset,
        conclusion=f"{heading} can lock in, with {effects}.",
        needs_vortex_loads=True,
        needs_fatigue=stress_range > WORST_THRESHOLD,
    )
    return _with_advice(structure, onset, ratio)


def _with_advice(structure: PreparedStructure, onset: Onset, severity: float) -> Onset:
    """Warns of what the project lacks for vortices that matter."""
    is_loaded = any(isinstance(wind, Vortex) for wind in structure.winds)
    lacks_fatigue = onset.needs_fatigue and structure.criteria.fatigue is None
    fact = onset.conclusion
    if lacks_fatigue:
        threshold = structure.display.text(float(f"{WORST_THRESHOLD:.3g}"), "MPa")
        fact += f" That is above the {threshold} at which a socket weld starts to crack, and fatigue is not checked."
    advice = []
    if not is_loaded:
        advice.append('These loads leave it out: add a wind with method = "vortex".')
    if lacks_fatigue:
        advice.append("Add a [fatigue] table with a climate.")
    if advice and structure.are_winds_solved:
        structure.sheet.warn(fact, " ".join(advice), code="vortex-lock-in", subject=onset.place, severity=severity)
    if is_loaded:
        return onset
    reason = 'it can lock in, so it needs a wind with method = "vortex"'
    return replace(onset, reason=reason, covers=(Scope(limit_states.VORTEX_LOADS),))


def _galloping(structure: PreparedStructure, members: MemberSet, wind: Shedding) -> Onset | None:
    """Annex E.2, for the mode with the least margin."""
    site = structure.site
    if np.isin(members.shapes, (*CIRCLES, "octagonal")).all():
        return None

    def factor(mode: CrossMode) -> float:
        by_section = {"square": annex.galloping_factor(mode.depth_over_width), "hexagonal": 1.0}
        return by_section.get(mode.section, annex.UNKNOWN_GALLOPING)

    def onset_speed(mode: CrossMode) -> float:
        scruton = mode.scruton(wind.damping, wind.air_density)
        return annex.galloping_speed(scruton, mode.frequency, mode.width, factor(mode))

    modes = [mode for mode in cross_modes(site, members) if mode.section in ("square", "hexagonal", "flat")]
    if not modes:
        return None
    mode = min(modes, key=onset_speed)
    sheet = Sheet().about(members.name).about("galloping")
    sheet.add("n", mode.frequency, "Hz", f"mode {mode.index + 1}", "frequency of the mode that gallops first")
    sheet.add("D", mode.width, "mm", "geometry", "width b across the wind")
    record_scruton(wind, mode, sheet)
    sheet.add("aG", factor(mode), "", clause("Table E.7"), "factor of galloping instability; 10 where it is not known")
    formula = "2 * Sc * n * D / aG"
    speed = sheet.add("vCG", onset_speed(mode), "m/s", clause("(E.18)"), "onset of galloping", formula)
    onset = Onset("galloping", None, clause("(E.19)"), f"mode {mode.index + 1}", place=members.name)
    mean = wind.mean_speed(mode.height)
    if not math.isfinite(mean):
        conclusion = f'"{members.name}" gallops from vCG, which must lie above 1.25 times the site\'s mean speed.'
        return replace(onset, steps=Steps(sheet.steps), conclusion=conclusion)
    sheet.add("vm", mean, "m/s", "the strongest wind", "mean speed where the mode is largest")
    ratio = sheet.add("ratio", annex.MARGIN * mean / speed, "", onset.clause, "share of the limit", "1.25 * vm / vCG")
    margin = f"Its onset is at {speed / mean:.3g} times the mean speed, and more than {annex.MARGIN} is needed."
    onset = replace(onset, ratio=ratio, steps=Steps(sheet.steps))
    if ratio <= 1:
        return replace(onset, conclusion=f'Galloping of "{members.name}": passes. {margin}')

    strouhal = wind.strouhal_of(mode)
    if strouhal and 0.7 < speed * strouhal / (mode.width * mode.frequency) < 1.5:
        margin += " That is near the critical speed of vortices, so the two interact, which is work for a specialist."
    advice = "Add damping or stiffness."
    onset = replace(onset, conclusion=f'"{members.name}" can gallop. {margin}')
    if "damping" not in site.model.stated:
        onset = replace(onset, conclusion=f"{onset.conclusion} That is at a bare stack's damping of 0.19 %.")
        if ratio * wind.damping / site.model.damping <= 1:  # the onset goes with the damping
            onset = replace(onset, ratio=None, reason="it depends on the damping, which is not stated (key: damping)")
            advice = "State damping."
    structure.sheet.warn(onset.conclusion, advice, code="galloping", subject=members.name, severity=ratio)
    return onset


def _divergence(structure: PreparedStructure, sign: Sign, wind: Shedding) -> Onset | None:
    """Annex E.4, for wind along a flat sign. Where its supports are off its centre, the lift twists it too."""
    site = structure.site
    plate = sign.plates[0]
    modes = site.modes
    if site.model.ndm == 2 or not sign.is_flat or sign.is_open or plate.depth >= THIN * plate.width or modes is None:
        return None
    sway_modes = [mode for mode in map(modes.governing, site.model.frame.axes[:2]) if mode is not None]
    if not sway_modes:
        return None
    patches = site.outline[sign.name]
    areas = patches.areas * np.array([not one.is_end for one in sign.plates])[patches.part]
    arms = (patches.centres - plate.centre) @ plate.axes[0]
    torque = patches.nodal(np.outer(areas * arms / (areas @ arms**2), plate.normal))
    lift = patches.nodal(np.outer(areas / areas.sum(), plate.normal))
    twisted = structure.solver.linear(torque[None]).displacements[0]
    flexibility = float(np.sum(torque * twisted))
    if flexibility <= 0:
        return None
    sheet = Sheet().about(sign.name).about("divergence")
    sizes = Operand("d", plate.width, "m"), Operand("b", plate.depth, "m"), Operand("h", plate.height, "m")
    sheet.add("kT", 1 / flexibility, "N*m", "static solution", "torque on the sign, for each radian of its twist")
    offset = round(abs(float(np.sum(lift * twisted))) / flexibility, 6)
    sheet.add("e", offset, "m", "static solution", "from the sign's centre to the axis that it twists about")
    slope = annex.moment_slope(plate.depth / plate.width) + 2 * math.pi * offset / plate.width
    formula = "1.6 - 0.38 * b / d - 6.3 * (b / d)^2 + 2 * π * e / d"
    meaning = "slope of the moment coefficient, with a thin plate's lift at that offset"
    sheet.add("cM", slope, "", clause("Fig. E.6"), meaning, formula, *sizes, unconfirmed=True)
    speed = math.sqrt(2 / (flexibility * plate.height * AIR_DENSITY * plate.width**2 * slope))
    formula = "sqrt(2 * kT / (h * [1.25 kg/m^3] * d^2 * cM))"
    sheet.add("vdiv", speed, "m/s", clause("(E.24)"), "onset of torsional divergence", formula, *sizes)
    onset = Onset("divergence", None, clause("E.4"), "wind along the face", place=sign.name)
    mean = wind.mean_speed(plate.top - plate.height / 2)
    if not math.isfinite(mean):
        conclusion = f'"{sign.name}" diverges in torsion at vdiv, which must lie above twice the site\'s mean speed.'
        return replace(onset, steps=Steps(sheet.steps), conclusion=conclusion)

    sheet.add("vm", mean, "m/s", "the strongest wind", "mean speed at the sign's centre")
    twisting_mode = int(np.argmax(np.abs(np.einsum("mnk,nk->m", modes.shapes, torque)) / modes.circular))
    sway_mode = min(sway_modes)
    sway = sheet.add("n1", modes.frequencies[sway_mode], "Hz", f"mode {sway_mode + 1}", "lowest frequency of sway")
    twist = sheet.add("nT", modes.frequencies[twisting_mode], "Hz", f"mode {twisting_mode + 1}", "frequency of twist")
    meaning = "share of the limit: either a high onset or a high frequency of twist is enough"
    ratio = min(2 * mean / speed, 2 * sway / twist)
    sheet.add("ratio", ratio, "", clause("(E.25), E.4.2"), meaning, "min(2 * vm / vdiv, 2 * n1 / nT)")
    margin = f"Its onset is at {speed / mean:.3g} times the mean speed, and at least 2 is needed."
    if ratio > 1:
        conclusion = f'"{sign.name}" can diverge in torsion. {margin}'
        structure.sheet.warn(conclusion, "Stiffen it in torsion.", code="divergence", subject=sign.name, severity=ratio)
    elif speed > 2 * mean:
        conclusion = f'Torsional divergence of "{sign.name}": passes. {margin}'
    else:
        conclusion = (
            f'Torsional divergence of "{sign.name}": passes. E.4.2 exempts it, as it twists at {twist / sway:.3g} '
            "times the frequency of its sway."
        )
    return replace(onset, ratio=ratio, steps=Steps(sheet.steps), conclusion=conclusion, stiffening=ratio**2)
