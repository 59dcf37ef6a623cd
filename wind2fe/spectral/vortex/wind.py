"""The vortex-shedding wind method: load cases from the inertia of each mode that can lock in."""

from collections import defaultdict
from dataclasses import replace
from typing import Annotated, Any, ClassVar, Literal

import numpy as np

from wind2fe.arrays import Array
from wind2fe.codes.en1991 import shedding as annex
from wind2fe.codes.en1991.conditions import record_site
from wind2fe.codes.en1991.options import EurocodeSite
from wind2fe.codes.en1991.wind import COMBINATIONS, WIND_FACTOR, record_combinations
from wind2fe.errors import AnalysisError, InputError, listed
from wind2fe.loads import Basis, LoadCase, WindLoads
from wind2fe.loads.shedding import Approach, LockIn
from wind2fe.loads.site import Engine, Site
from wind2fe.schema import Factor, Usual
from wind2fe.spectral.vortex.approaches import ModeAnalysis, Shedding
from wind2fe.spectral.vortex.shafts import CrossMode, cross_modes
from wind2fe.surfaces.members import MemberSet
from wind2fe.worksheet.steps import Sheet

FEW_ELEMENTS = 8
"""With so many, lumped mass raises a uniform cantilever's equivalent mass by 1.5 %."""
STATE_DAMPING = (
    "needs the structure's own damping, as the default is ten times a bare steel stack's. In [structure] or in "
    'attach, write damping = "0.19 %" for a bare welded stack or pole, "0.32 %" if it is insulated, "0.48 %" for a '
    'concrete chimney, or "0.8 %" for a steel frame (EN 1991-1-4, Table F.2).'
)


def shedding_sets(site: Site) -> list[MemberSet]:
    """Single members. Surfaces that touch vibrate as one, as the lengths of a stepped stack do."""
    sets: list[MemberSet] = []
    for members in (one for one in site.surfaces if isinstance(one, MemberSet) and one.form == "single"):
        for other in [one for one in sets if np.isin(one.nodes, members.nodes).any()]:
            sets.remove(other)
            keys = ("nodes", "lines", "ends", "points", "section_axes", "widths", "shapes", "depths", "corner_radii")
            joined: dict[str, Any] = {key: np.concatenate([getattr(other, key), getattr(members, key)]) for key in keys}
            members = replace(members, name=f"{other.name} and {members.name}", **joined)
        sets.append(members)
    return sets


def chosen(lock_ins: list[LockIn], approach: Approach | None) -> list[LockIn]:
    """Of one mode. Where the named approach does not apply to it, the others stand."""
    if approach not in [one.approach for one in lock_ins]:
        return lock_ins
    return [replace(one, is_used=one.approach == approach) for one in lock_ins]


def mode_analyses(site: Site, wind: Shedding, members: MemberSet, sheet: Sheet) -> list[ModeAnalysis]:
    """Of the modes whose section has its constants."""
    found = []
    for mode in cross_modes(site, members):
        if strouhal := wind.strouhal_of(mode):
            found.append(ModeAnalysis(wind, mode, strouhal, bool(site.signs) and not mode.sheds.all()))
        else:
            sheet.warn(
                f'Annex E has no constants for the {mode.section} members of "{members.name}", so their vortices are '
                "not checked, nor counted in a fatigue life.",
                "Give a vortex wind strouhal and lateral_coefficient.",
                code="vortex-constants",
                subject=members.name,
            )
    return found


class Vortex(EurocodeSite):
    """Vortex shedding by EN 1991-1-4 Annex E, and by Vickery and Basu. `speed` and the site are as for `En1991`."""

    conditional_keys: ClassVar = (
        "probability_shape", "probability_exponent", "gust_multiplier", "turbulence_factor", "lateral_coefficient",
    )  # fmt: skip
    case_meanings: ClassVar = {
        "approach-1": "the inertia of a mode across the wind, at its amplitude by EN 1991-1-4's first approach",
        "approach-2": "the same by its second approach, which covers smooth, stratified flow",
        "vickery-basu": "the same by Vickery and Basu's model, at the worst speed",
        "none": "no load, as no mode can lock in",
    }

    method: Literal["vortex"] = "vortex"
    approach: Approach | None = None
    """The one to design for. Default: all that apply, so that the largest governs."""
    strouhal: Annotated[Factor, Usual(0.05, 0.3)] | None = None
    lateral_coefficient: Annotated[Factor, Usual(0.1, 2)] | None = None
    """clat,0 of the first approach."""
    life: Annotated[Factor, Usual(1, 200)] = 50.0
    """In years, for the count of cycles."""

    @property
    def code(self) -> str:
        return "Vortex shedding"

    def applies_to(self, site: Site) -> bool:
        if site.modes is None:
            return bool(shedding_sets(site))  # then `loads` asks for its mass
        wind, scrap = self.shedding(site), Sheet(is_scrap=True)
        return any(mode_analyses(site, wind, members, scrap) for members in shedding_sets(site))

    def shedding(self, site: Site) -> Shedding:
        return Shedding(
            self.mean_speed,
            site.model.damping,
            self.profile.turbulence,
            self.air_density,
            self.strouhal,
            self.lateral_coefficient,
            self.life,
            self.approach,
        )

    def loads(self, site: Site, sheet: Sheet, engine: Engine) -> WindLoads:
        if "damping" not in site.model.stated:
            raise InputError(f"method: vortex shedding {STATE_DAMPING}")
        if site.modes is None:
            raise AnalysisError("The model has no mass that can move, so it has no modes. Give it mass.")
        record_site(self, site, sheet)
        record_combinations(self.combinations, site, sheet)
        sheet.use("damping")
        lock_ins = self._lock_ins(site, sheet)
        cases = [case for one in lock_ins if one.is_used for case in _cases(site, one)]
        if not cases:
            cases = [_case(site, "no lock-in", "none", site.model.frame.direction(0), np.zeros(site.model.dofs.shape))]
        basis = Basis("service", "10 min", WIND_FACTOR)
        return WindLoads(cases, basis, COMBINATIONS, lock_ins=tuple(lock_ins))

    def _lock_ins(self, site: Site, sheet: Sheet) -> list[LockIn]:
        wind = self.shedding(site)
        analyses = [one for members in shedding_sets(site) for one in mode_analyses(site, wind, members, sheet)]
        if not analyses:
            raise InputError(
                "method: nothing sheds vortices here. That needs a members surface of single members, over six widths "
                "long, that a mode moves across the wind; round or square, or else with strouhal and "
                "lateral_coefficient. For a building, give a spectral wind across_wind = true."
            )
        if self.directions:
            lines = np.array(site.directions(self.directions, oblique=True))
            analyses = [one for one in analyses if np.abs(lines @ one.mode.direction).max() > 0.7] or analyses
        if site.model.ndm == 2:
            sheet.note(
                "A 2D model vibrates in its plane, so the wind is taken to blow through that plane.",
                "Check the other direction in 3D.",
                code="plane-model",
                subject="vortices",
            )
        self._warn_of_higher_modes(site, analyses, sheet)

        found = []
        left_out: dict[tuple[str, str], list[int]] = defaultdict(list)
        lowest = min(analyses, key=lambda one: one.critical_speed / one.mean_speed)
        for one in (one for one in analyses if one.can_lock_in or one is lowest):
            name = one.mode.shaft.members.name
            own = one.lock_ins(sheet.about(f"{name}, mode {one.mode.index + 1}"))
            for pair in one.left_out().items() if own else ():
                left_out[pair].append(one.mode.index + 1)
            found += chosen(own, self.approach)
            if own and _is_coarse(one.mode):
                sheet.warn(
                    f'"{name}" sheds from fewer than {FEW_ELEMENTS} elements. Lumped mass then overstates its Scruton '
                    "number by some per cent, which can halve the amplitude.",
                    "Divide it into 20, or use -cMass.",
                    code="coarse-mesh",
                    subject=name,
                )
        for surface in site.surfaces:
            sheet.use("shape", "depth", of=surface.name)
        sheet.use(*["lateral_coefficient"] * bool(found))
        sheet.use(*["turbulence_factor"] * any(one.by_speed is not None for one in found))
        if found and self.approach and not any(one.approach == self.approach for one in found):
            why = next(why for name, why in left_out if name == self.approach)
            raise InputError(f"approach: {self.approach} does not apply, as {why}. Remove the key.")
        if not any(one.amplitude for one in found):
            ratio = lowest.critical_speed / lowest.mean_speed
            sheet.note(
                f"No mode can lock in: the least critical speed is {ratio:.3g} times the mean speed.",
                "No action is needed.",
                code="no-lock-in",
                subject="vortices",
            )
            return []
        for (approach, reason), modes in left_out.items():
            sheet.note(
                f"{approach} is left out for mode {listed(modes)}: {reason}.",
                "Design by the other approaches.",
                code="approach-left-out",
                subject=approach,
            )
        return [one for one in found if one.amplitude]

    def _warn_of_higher_modes(self, site: Site, analyses: list[ModeAnalysis], sheet: Sheet) -> None:
        assert site.modes
        highest = float(site.modes.frequencies[-1])
        could = any(
            one.critical_speed * highest / one.mode.frequency <= annex.MARGIN * one.mean_speed for one in analyses
        )
        if could and max(ratios.sum() for ratios in site.modes.mass_ratios.values()) < 1 - 1e-6:
            sheet.warn(
                f"Modes above the {len(site.modes)} that were found may lock in too.",
                "Raise modes.count.",
                code="too-few-modes",
                subject="modes.count",
            )


def _is_coarse(mode: CrossMode) -> bool:
    is_lumped = not mode.inertia[mode.shaft.members.nodes, 3:].any()  # consistent mass has moments of inertia
    return is_lumped and len(np.unique(mode.shaft.member_of[mode.sheds])) < FEW_ELEMENTS


def _cases(site: Site, lock_in: LockIn) -> list[LoadCase]:
    figures = {name: getattr(lock_in, name) for name in ("amplitude", "scruton", "cycles")}
    figures["critical_speed"] = lock_in.speed
    return [
        replace(
            _case(site, f"{lock_in.name} {word}", lock_in.approach, lock_in.direction, sense * lock_in.inertia),
            figures=figures,
        )
        for sense, word in ((1, "+"), (-1, "-"))
    ]


def _case(site: Site, name: str, kind: str, direction: Array, inertia: Array) -> LoadCase:
    forces = {surface: np.zeros((len(patches), 3)) for surface, patches in site.outline.items()}
    across = site.model.frame.across(direction) if inertia.any() else direction
    across = across * (-1 if inertia[:, :3].sum(axis=0) @ across < 0 else 1)
    return LoadCase(name, kind, direction, site.outline, forces, inertia=inertia, axis=across)
