"""For the frequency check: the amplitude of vortex shedding, and the onset of galloping and divergence."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from wind2fe.codes.en1991 import shedding as annex
from wind2fe.codes.en1991.conditions import clause
from wind2fe.codes.en1991.terrain import AIR_DENSITY
from wind2fe.loads.formulas import Operand
from wind2fe.loads.site import Engine, Site
from wind2fe.loads.steps import Sheet
from wind2fe.loads.wind import Wind
from wind2fe.spectral.vortex import Vortex
from wind2fe.spectral.vortex.approaches import BARE_STACK, Shedding, record_scruton
from wind2fe.spectral.vortex.shafts import CIRCLES, CrossMode, cross_modes
from wind2fe.spectral.vortex.wind import mode_analyses
from wind2fe.surfaces.members import MemberSet
from wind2fe.surfaces.panel import Sign

NEGLIGIBLE_AMPLITUDE = 0.02
"""Of the width."""
NEGLIGIBLE_STRAIN = 9e6 / 200e9
"""A range: in steel, half the fatigue threshold of the worst weld."""
THIN = 0.25
"""Thickness over length, E.4.2: a thicker plate does not diverge."""


@dataclass(frozen=True)
class Remark:
    text: str
    is_doubt: bool = False


def shedding_under(site: Site, winds: Sequence[Wind], strouhal: float | None = None) -> Shedding:
    """That of a vortex wind, if there is one; else in the strongest of the winds. With none, any speed may occur."""
    if vortex := next((wind for wind in winds if isinstance(wind, Vortex)), None):
        return vortex.shedding(site)

    def mean_speed(height: float) -> float:
        return max((wind.mean_speed(height) for wind in winds), default=math.inf)

    return Shedding(mean_speed, site.model.damping if "damping" in site.model.stated else BARE_STACK, strouhal=strouhal)


def vortex_shedding(site: Site, members: MemberSet, wind: Shedding, is_loaded: bool, sheet: Sheet) -> list[Remark]:
    """`is_loaded` says that a vortex wind gives its load cases, so that there is nothing to warn of."""
    scrap = Sheet(is_scrap=True)
    analyses = mode_analyses(site, wind, members, scrap)
    if not analyses:
        return [Remark(text, is_doubt=not is_loaded and "flat" not in members.shapes) for text in scrap.warnings]
    has_wind = math.isfinite(wind.mean_speed(10.0))
    found = [(lock_in, one) for one in (analyses if has_wind else analyses[:1]) for lock_in in one.lock_ins(scrap)]
    if not found:
        min(analyses, key=lambda one: one.critical_speed / one.mean_speed).record(sheet)
        return [Remark(f'Vortex shedding from "{members.name}" needs no check: vcrit is above 1.25 vm.')]
    largest, analysis = max(found, key=lambda pair: float(f"{pair[0].amplitude:.6g}"))
    analysis.record(sheet)
    sheet.add("ymax", largest.amplitude, "mm", largest.name, "amplitude across the wind: the largest of the approaches")
    ratio = largest.amplitude / largest.width
    damping = "" if "damping" in site.model.stated else " at a bare stack's damping of 0.19 %"
    size = f"an amplitude of {ratio:.2g} times its width{damping}"
    if not has_wind:
        return [Remark(f'If the site\'s wind reaches vcrit, vortex shedding gives "{members.name}" {size}.')]
    strain = max(2 * lock_in.amplitude * one.mode.strain for lock_in, one in found)
    if ratio < NEGLIGIBLE_AMPLITUDE and strain < NEGLIGIBLE_STRAIN:
        return [Remark(f'Vortex shedding from "{members.name}" is negligible, with {size}.')]
    cure = "" if is_loaded else ' These loads leave it out: add a wind with method = "vortex".'
    return [Remark(f'Vortex shedding from "{members.name}" can lock in, with {size}.{cure}', not is_loaded)]


def galloping(site: Site, members: MemberSet, wind: Shedding, sheet: Sheet) -> list[Remark]:
    """Annex E.2, for the mode with the least margin."""
    if np.isin(members.shapes, (*CIRCLES, "octagonal")).all():
        return []

    def factor(mode: CrossMode) -> float:
        by_section = {"square": annex.galloping_factor(mode.depth_over_width), "hexagonal": 1.0}
        return by_section.get(mode.section, annex.UNKNOWN_GALLOPING)

    def onset(mode: CrossMode) -> float:
        scruton = mode.scruton(wind.damping, wind.air_density)
        return annex.galloping_speed(scruton, mode.frequency, mode.width, factor(mode))

    modes = [mode for mode in cross_modes(site, members) if mode.section in ("square", "hexagonal", "flat")]
    if not modes:
        return []
    mode = min(modes, key=onset)
    sheet = sheet.about("galloping")
    sheet.add("n", mode.frequency, "Hz", f"mode {mode.index + 1}", "frequency of the mode that gallops first")
    sheet.add("D", mode.width, "mm", "geometry", "width b across the wind")
    record_scruton(wind, mode, sheet)
    sheet.add("aG", factor(mode), "", clause("Table E.7"), "factor of galloping instability; 10 where it is not known")
    speed = sheet.add("vCG", onset(mode), "m/s", clause("(E.18)"), "onset of galloping", "2 * Sc * n * D / aG")
    mean = wind.mean_speed(mode.height)
    if not math.isfinite(mean):
        return [Remark(f'"{members.name}" gallops from vCG, which must lie above 1.25 times the site\'s mean speed.')]
    is_prone = speed <= annex.MARGIN * mean
    text = f'"{members.name}" {"can gallop" if is_prone else "does not gallop"}: the onset is {speed / mean:.3g} times '
    text += "the mean speed, and must be above 1.25."
    strouhal = wind.strouhal_of(mode)
    if strouhal and 0.7 < speed * strouhal / (mode.width * mode.frequency) < 1.5 and is_prone:
        text += " It lies near the critical speed of vortices, so the two interact: ask a specialist."
    return [Remark(text + " Add damping or stiffness." * is_prone, is_prone)]


def divergence(site: Site, sign: Sign, wind: Shedding, engine: Engine, sheet: Sheet) -> list[Remark]:
    """Annex E.4, for wind along a flat sign. Where its supports are off its centre, the lift twists it too."""
    plate = sign.plates[0]
    modes = site.modes
    if site.model.ndm == 2 or not sign.is_flat or sign.is_open or plate.depth >= THIN * plate.width or modes is None:
        return []
    patches = site.outline[sign.name]
    areas = patches.areas * np.array([not one.is_end for one in sign.plates])[patches.part]
    arms = (patches.centres - plate.centre) @ plate.axes[0]
    torque = patches.nodal(np.outer(areas * arms / (areas @ arms**2), plate.normal))
    lift = patches.nodal(np.outer(areas / areas.sum(), plate.normal))
    twisted = engine.linear(torque[None]).displacements[0]
    flexibility = float(np.sum(torque * twisted))
    if flexibility <= 0:
        return []
    sheet = sheet.about("divergence")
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
    mean = wind.mean_speed(plate.top - plate.height / 2)
    if not math.isfinite(mean):
        return [
            Remark(f'"{sign.name}" diverges in torsion at vdiv, which must lie above twice the site\'s mean speed.')
        ]
    sheet.add("vm", mean, "m/s", "the strongest wind", "mean speed at the sign's centre")
    twists = np.abs(np.einsum("mnk,nk->m", modes.shapes, torque)) / modes.circular
    sway = min(modes.frequencies[mode] for mode in map(modes.governing, site.model.frame.axes[:2]) if mode is not None)
    is_prone = speed <= 2 * mean and modes.frequencies[np.argmax(twists)] < 2 * sway
    text = f'"{sign.name}" diverges in torsion at {speed / mean:.3g} times the mean speed'
    if is_prone:
        return [Remark(f"{text}, where EN 1991-1-4 E.4 asks for 2. Stiffen it in torsion.", True)]
    return [Remark(f"{text}. " + ("E.4 asks for 2." if speed > 2 * mean else "E.4.2 exempts it, by its frequencies."))]
