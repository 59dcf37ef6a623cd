"""Solves one wind: its cases, their envelopes and storeys; then its combinations and checks."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from wind2fe.analysis.combinations import by_name, combine, unbalanced
from wind2fe.analysis.verdict import Judge, design_limit
from wind2fe.arrays import Array
from wind2fe.checks.check import CheckOptions
from wind2fe.checks.comfort import comfort_check
from wind2fe.checks.idle_keys import notes_on, warn_of_idle_keys
from wind2fe.checks.movement import furthest_corner, furthest_node
from wind2fe.checks.storeys import StoreyGauge
from wind2fe.engine.solver import Solver
from wind2fe.errors import InputError, listed
from wind2fe.loads import LoadCase, WindLoads
from wind2fe.loads.site import Site
from wind2fe.loads.steps import Sheet, Steps
from wind2fe.loads.wind import Wind
from wind2fe.model.state import State, envelope_of
from wind2fe.results import BaseReaction, Case, WindResult
from wind2fe.spectral.wind import Spectral
from wind2fe.surfaces.panel import Sign

UNSEEN = 0.01
"""Of the base moment. If the supports lack more than this, a foundation designed for them would be too light."""
FREQUENCY_MATTERS = 0.1
"""A frequency that the wind changes by more than this share is worth a warning."""
BALANCED = 1e-6
"""Of the load. A sound linear solution balances far better than this."""
ALOFT = 0.05
"""Of the height. A lateral restraint above this is no footing."""
MUCH = 0.1
"""Of the wind. If restraints aloft take more, the base shear misleads."""
LARGE_SWAY = 0.1
"""Of the model's size. A cantilever's sway is then 1 % off by small-deflection theory, and the units are suspect."""


def solve_wind(wind: Wind, site: Site, solver: Solver, sheet: Sheet, options: CheckOptions) -> WindResult:
    loads = wind.loads(site, sheet, solver)
    if not loads.cases:
        raise InputError("directions: no surface is exposed to any of them. Choose another.")
    gauge = StoreyGauge(site) if site.building else None
    solver.measure_linearity(_largest_loads(wind, loads, site))
    cases = _cases(loads.cases, site, solver, gauge, sheet)
    solved = [case for case in cases if not case.failure]
    stiffening = _compare_stiffness(solved, site, solver, sheet) if solved and not solver.is_linear else 1.0
    _record_shelter(loads.cases, site, sheet)
    _check_balance(solved, site, solver, sheet)
    peaks = _peaks(loads, stiffening, sheet)
    envelopes = {"wind": envelope_of([*(State(case.name, case.response) for case in solved or cases), *peaks])}
    failures = [case.failure for case in cases if case.failure]
    factors = wind.combinations or loads.combinations
    combinations = by_name(factors, site.model) if site.model.gravity else {}
    reactions = [] if combinations else [BaseReaction("wind", "W", case.name, case.reaction) for case in cases]
    for_strength: list[State] = []
    for limit in dict.fromkeys(limit for limit, _ in sorted(combinations, reverse=True)):
        chosen = {name: combination for (own, name), combination in combinations.items() if own == limit}
        combined = combine(chosen, cases, peaks, solver)
        reactions += combined.reactions
        failures += combined.failures
        if combined.states:
            envelopes[limit] = envelope_of(combined.states)
        if limit == design_limit(factors):
            for_strength = combined.states
    if combinations or site.model.sections:
        sheet.use("combinations")
    if failures:
        sheet.warn(
            f"The model buckles or yields. {listed(failures, 4, '; ')}. The loads are given, but there is no "
            "response to them, and the envelopes leave them out."
        )

    judge = Judge(wind, site, solver, gauge, sheet, solved, factors, for_strength)
    checks, utilisation = judge.steel(peaks, failures)
    stability = judge.stability()
    service = _service_cases(loads, cases, site, solver, gauge, sheet)
    sway, drift = judge.drift(service) if gauge else (judge.deflection(service, peaks, options.deflection), None)
    if options.comfort and site.building and isinstance(wind, Spectral):
        checks.append(comfort_check(wind, site, solver, options.comfort))
    plain = [case for case in cases if case.kind in wind.plain_kinds]
    pressure = _pressure(plain or cases, site)
    _warn_if_face_is_missed(loads.cases, site, sheet)
    warn_of_idle_keys(wind, site, loads.cases, sheet)
    named = [(case.name, case.response) for case in cases]
    kinds = {case.kind for case in cases}
    return WindResult(
        name=wind.name,
        method=wind.method,
        code=wind.code,
        speed=wind.speed,
        site_in_words=wind.site_in_words,
        basis=loads.basis,
        steps=Steps(sheet.steps),
        tallies=tuple(sheet.tallies),
        cases=tuple(cases),
        plain_cases=tuple(plain),
        case_meanings={kind: meaning for kind, meaning in wind.case_meanings.items() if kind in kinds},
        combinations=combinations,
        base_reactions=tuple(reactions),
        furthest=furthest_node(named, [(peak.name, peak.response) for peak in peaks]),
        furthest_corner=furthest_corner(site, named),
        pressure=pressure,
        envelopes=envelopes,
        drift=drift,
        buffeting=loads.buffeting,
        checks=tuple(sorted([*checks, sway, stability], key=lambda check: check.ratio is None)),
        utilisation=utilisation,
        lock_ins=loads.lock_ins,
        corner_acceleration=loads.corner_acceleration,
        notes=(*loads.notes, *notes_on(site, sheet)),
        failures=tuple(failures),
    )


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


def _compare_stiffness(cases: Sequence[Case], site: Site, solver: Solver, sheet: Sheet) -> float:
    """The stiffness under wind over that at rest, which the modes have; 1 if they differ little.

    By Rayleigh's quotient, a frequency goes with the stiffness's root.
    """
    strongest = {site.scope(case.load.push): case for case in sorted(cases, key=lambda c: c.figures["base_shear"])}
    at_rest = solver.linear(np.array([case.load.nodal for case in strongest.values()])).displacements
    changes = []
    for (scope, case), motion in zip(strongest.items(), at_rest, strict=True):
        sideways = case.load.nodal * site.model.in_plan
        ratio = np.sum(sideways * motion) / max(np.sum(sideways * case.response.displacements), 1e-300)
        mode = site.mode(case.load.push)
        if site.modes and mode is not None and ratio > 0 and abs(ratio**0.5 - 1) > FREQUENCY_MATTERS:
            changes.append((abs(np.log(ratio)), scope, case.name, ratio, site.modes.frequencies[mode]))
    if changes:
        _, scope, name, ratio, frequency = max(changes)
        cause = "stiffens, as slack members take up tension" if ratio > 1 else "softens, as it cracks, yields or leans"
        sheet.warn(
            f"Under case {name} the model {cause}: it has {ratio:.3g} times its tangent stiffness at rest. For {scope} "
            f"its frequency is then about {frequency * ratio**0.5:.3g} Hz, not {frequency:.3g} Hz. The loads rest on "
            "the frequency at rest; under ASCE 7, frequency replaces it."
        )
        return float(ratio)
    return 1.0


def _warn_if_face_is_missed(cases: Sequence[LoadCase], site: Site, sheet: Sheet) -> None:
    if isinstance(site.main, Sign):
        normals = np.array([plate.normal for plate in site.main.plates if not plate.is_end])
        if max(np.abs(normals @ case.direction).max() for case in cases) < 0.5:
            sheet.warn(f'None of the directions meets the face of "{site.main.name}", so its main load is left out.')


def _peaks(loads: WindLoads, stiffening: float, sheet: Sheet) -> list[State]:
    """Each response at its own peak. Spectral ones are left out where slack members make them far too large."""
    spectral = [buffeting for buffeting in loads.buffeting if buffeting.frames is None]
    if spectral and stiffening != 1:
        sheet.warn(
            "Do not use the spectral statistics of this model, mean_displacement included: they have the stiffness at "
            "rest. Use its load cases" + (", which alone make the envelopes." if stiffening > 1 else ".")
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


def _cases(
    loads: Sequence[LoadCase], site: Site, solver: Solver, gauge: StoreyGauge | None, sheet: Sheet
) -> list[Case]:
    model = site.model
    cases = []
    for load, solution in zip(loads, solver.solve(np.array([load.nodal for load in loads])), strict=True):
        response = solution.response
        if not solution.is_settled:
            sheet.warn(
                f"The response to case {load.name} depends on the size of the load steps, and finer ones did not "
                "settle it. Take the displacements and member forces of this wind as approximate."
            )
        applied = {name: model.resultant(part) for name, part in load.parts().items()}
        storeys = gauge.whole(load, response.displacements) if gauge else None
        blocks = gauge.by_block(load, response.displacements) if gauge else {}
        top = np.tensordot(site.top, response.displacements)
        cases.append(Case(load, response, applied, top, storeys, blocks, unbalanced(f"Case {load.name}", solution)))
    return cases


def _check_balance(cases: Sequence[Case], site: Site, solver: Solver, sheet: Sheet) -> None:
    if not cases:
        return
    model = solver.model
    unseen, whole = (
        max(np.linalg.norm(six[3:]) for six in sixes)
        for sixes in ([case.response.unseen_reaction for case in cases], [case.reaction for case in cases])
    )
    if unseen > UNSEEN * whole:
        sheet.warn(
            f"Springs or ties between nodes that stand apart carry a moment that no support shows, up to "
            f"{unseen / whole:.0%} of the base moment. It is in the base figures, but in no support's reaction."
        )
    force, moment = np.max([case.imbalance for case in cases], axis=0)
    if force > BALANCED:
        sheet.warn(
            f"Applied forces and reactions differ by {force:.1e} of the load. Very stiff members or ties cost accuracy."
        )
    if moment > max(BALANCED, 10 * force) and model.behaviour == "linear":
        sheet.warn(
            f"Applied moments and reactions differ by {moment:.1e} of the load. An equalDOF or a spring between "
            "nodes that stand apart, or a joint offset on an ElasticTimoshenkoBeam, carries a moment that no support "
            "shows, so the base moments are not all of it."
        )
    aloft = model.fixed[:, :3] & model.in_plan[:3] & (model.heights > ALOFT * model.height)[:, None]
    for block in (block for building in site.buildings for block in building.blocks):
        aloft[block.base.nodes] = False  # footings on a slope
    if any(
        np.abs(case.load.nodal[:, :3] * aloft).sum() > MUCH * np.abs(case.load.nodal[:, :3]).sum() for case in cases
    ):
        sheet.warn(
            "Much of the wind goes straight into restraints above the ground. Check that they are real supports."
        )
    if (sway := max(np.abs(case.response.displacements[:, :3]).max() for case in cases)) > LARGE_SWAY * model.size:
        sheet.warn(f"A displacement of {sway:.3g} m is beyond small-deflection theory. Check the sizes and the units.")


def _service_cases(
    loads: WindLoads, cases: Sequence[Case], site: Site, solver: Solver, gauge: StoreyGauge | None, sheet: Sheet
) -> list[Case]:
    service = loads.service_cases or loads.cases
    solved = {case.load: case for case in cases}
    return [solved[load] for load in service] if service[0] in solved else _cases(service, site, solver, gauge, sheet)


def _pressure(cases: Sequence[Case], site: Site) -> float:
    """The along-wind force on the main surface over its projected area, in the strongest case; none for vortices."""
    case = max(cases, key=lambda case: case.figures["base_shear"])
    main = site.main
    direction = case.load.direction
    area = site.silhouette(main, case.load.patches[main.name], direction).sum(axis=0) @ direction
    force = (case.applied[main.name] + case.applied.get("inertia", 0))[:3] @ direction
    return float(force / area) if area and abs(force) > BALANCED * case.figures["base_shear"] else 0.0
