"""Solves one wind on one structure: its loads, their responses and envelopes, and its checks."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from wind2fe.analysis import soundness
from wind2fe.analysis.responses import Envelopes, find_envelopes, solve_cases
from wind2fe.arrays import Array
from wind2fe.checks.catalogue import checks_under
from wind2fe.checks.check import Check
from wind2fe.checks.movement import furthest_corner, furthest_node
from wind2fe.checks.solved import PreparedStructure, SolvedWind
from wind2fe.checks.storeys import StoreyGauge
from wind2fe.errors import InputError, listed
from wind2fe.loads import LoadCase, WindLoads
from wind2fe.loads.site import Site
from wind2fe.loads.wind import Wind
from wind2fe.model.state import State
from wind2fe.results import Case, WindResult
from wind2fe.worksheet.findings import said_once
from wind2fe.worksheet.steps import Sheet, Steps


@dataclass(frozen=True, eq=False)
class WindSolution:
    """All that one wind does to a structure, or to a whole model."""

    wind: Wind
    site: Site
    loads: WindLoads
    cases: Sequence[Case]
    peaks: Sequence[State]
    envelopes: Envelopes
    checks: tuple[Check, ...]
    sheet: Sheet
    pressure: float

    def result(self) -> WindResult:
        wind, loads, cases = self.wind, self.loads, self.cases
        responses = [(case.name, case.response) for case in cases]
        kinds = {case.kind for case in cases}
        return WindResult(
            name=wind.name,
            method=wind.method,
            code=wind.code,
            speed=wind.speed,
            site_in_words=wind.site_in_words,
            basis=loads.basis,
            steps=Steps(self.sheet.steps),
            tallies=tuple(self.sheet.tallies),
            cases=tuple(cases),
            plain_cases=tuple(case for case in cases if case.kind in wind.plain_kinds),
            case_meanings={kind: meaning for kind, meaning in wind.case_meanings.items() if kind in kinds},
            combinations=self.envelopes.combinations,
            base_reactions=self.envelopes.base_reactions,
            furthest=furthest_node(responses, [(peak.name, peak.response) for peak in self.peaks]),
            furthest_corner=furthest_corner(self.site, responses),
            pressure=self.pressure,
            envelopes=self.envelopes.by_limit,
            buffeting=loads.buffeting,
            checks=self.checks,
            lock_ins=loads.lock_ins,
            corner_acceleration=loads.corner_acceleration,
            findings=said_once(self.sheet.findings),
            failures=self.envelopes.failures,
        )


def solve_wind(wind: Wind, structure: PreparedStructure, sheet: Sheet) -> WindSolution:
    site, solver = structure.site, structure.solver
    loads = _loads(wind, structure, sheet)
    gauge = StoreyGauge(site) if site.building else None
    solver.measure_linearity(_largest_loads(wind, loads, site))
    cases = solve_cases(loads.cases, site, solver, gauge, sheet)
    solved = [case for case in cases if not case.failure]
    stiffening = 1.0
    if solved:
        stiffening = 1.0 if solver.is_linear else soundness.compare_stiffness(solved, site, solver, sheet)
        soundness.check_balance(solved, solver, sheet)
        soundness.check_restraints(solved, site, sheet)
        soundness.check_sway(solved, site, sheet)

    peaks = _peaks(loads, stiffening, sheet)
    factors = wind.combinations or loads.combinations
    envelopes = find_envelopes(cases, peaks, factors, solver)
    if envelopes.combinations or site.model.sections:
        sheet.use("combinations")
    if envelopes.failures:
        sheet.warn(
            f"The model buckles or yields. {listed(envelopes.failures, 4, '; ')}. The loads are given, but there is "
            "no response to them, and the envelopes leave them out.",
            "Stiffen or strengthen the model.",
            code="no-balance",
            subject="model",
        )

    by_load = {case.load: case for case in cases}
    service_loads = loads.service_cases or loads.cases
    if service_loads[0] in by_load:
        service_cases = [by_load[load] for load in service_loads]
    else:
        service_cases = solve_cases(service_loads, site, solver, gauge, sheet)
    solved_wind = SolvedWind(
        site=site,
        solver=solver,
        criteria=structure.criteria,
        winds=structure.winds,
        display=structure.display,
        sheet=sheet,
        wind=wind,
        loads=loads,
        gauge=gauge,
        cases=solved,
        service_cases=service_cases,
        peaks=peaks,
        combinations=factors,
        design_states=envelopes.design_states,
        failures=envelopes.failures,
    )
    pressure = _pressure([case for case in cases if case.kind in wind.plain_kinds] or cases, site)
    return WindSolution(wind, site, loads, cases, peaks, envelopes, checks_under(solved_wind), sheet, pressure)


def _loads(wind: Wind, structure: PreparedStructure, sheet: Sheet) -> WindLoads:
    site = structure.site
    loads = wind.loads(site, sheet, structure.solver)
    if not loads.cases:
        raise InputError("directions: no surface is exposed to any of them. Choose another.")
    for remark in loads.notes:
        sheet.note(remark, "", code="method", subject=wind.method)
    _record_shelter(loads.cases, site, sheet)
    soundness.check_face_is_met(loads.cases, site, sheet)
    return loads


def _largest_loads(wind: Wind, loads: WindLoads, site: Site) -> list[Array]:
    """At their largest factor: the strongest case along each line of the wind, and those of most torsion and uplift."""
    factor = max(1, loads.basis.load_factor, *(one.wind for one in wind.combinations or loads.combinations))
    up = site.model.frame.up
    totals = {case: site.model.resultant(case.nodal) for case in loads.cases}
    by_line: dict[str, list[LoadCase]] = defaultdict(list)
    for case in loads.cases:
        by_line[site.scope(case.direction)].append(case)
    chosen = [max(own, key=lambda case: np.linalg.norm(np.cross(up, totals[case][3:]))) for own in by_line.values()]
    chosen.append(max(loads.cases, key=lambda case: abs(totals[case][:3] @ up)))
    chosen.append(max(loads.cases, key=lambda case: abs(totals[case][3:] @ up)))
    return [factor * case.nodal for case in dict.fromkeys(chosen)]


def _peaks(loads: WindLoads, stiffening: float, sheet: Sheet) -> list[State]:
    """Each response at its own peak. Spectral ones are left out where slack members make them far too large."""
    spectral = [buffeting for buffeting in loads.buffeting if buffeting.frames is None]
    if spectral and stiffening != 1:
        sheet.warn(
            "Do not use the spectral statistics of this model, mean_displacement included: they have the stiffness at "
            "rest.",
            "Use its load cases" + (", which alone make the envelopes." if stiffening > 1 else "."),
            code="nonlinear-statistics",
            subject="model",
        )
    kept = [buffeting for buffeting in loads.buffeting if stiffening <= 1 or buffeting not in spectral]
    return [bound for buffeting in kept for bound in buffeting.bounds()]


def _record_shelter(cases: Sequence[LoadCase], site: Site, sheet: Sheet) -> None:
    """Names the area that signs keep from the wind, as that is the one way in which they lower another load."""
    meaning = "area sheltered by " + ", ".join(f'"{sign.name}"' for sign in site.signs if sign.opacity)
    for direction in {site.scope(case.direction): case.direction for case in cases}.values() if site.signs else ():
        for surface in site.surfaces:
            patches = site.cut()[surface.name]
            shelter = site.shelter(surface, patches, direction)
            if shelter.any() and (area := shelter @ np.linalg.norm(surface.projected(patches, direction), axis=1)):
                sheet.about(site.scope(direction)).about(surface.name).add("Ash", area, "m^2", "geometry", meaning)


def _pressure(cases: Sequence[Case], site: Site) -> float:
    """The along-wind force on the main surface over its projected area, in the strongest case; none for vortices."""
    case = max(cases, key=lambda case: case.figures["base_shear"])
    main = site.main
    direction = case.load.direction
    area = site.silhouette(main, case.load.patches[main.name], direction).sum(axis=0) @ direction
    force = (case.applied[main.name] + case.applied.get("inertia", 0))[:3] @ direction
    return float(force / area) if area and abs(force) > soundness.BALANCED * case.figures["base_shear"] else 0.0
