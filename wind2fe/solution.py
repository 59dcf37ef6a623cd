"""Solves one wind: its cases, combinations, envelopes and storeys."""

from collections.abc import Iterator, Sequence

import numpy as np

from wind2fe.arrays import Array
from wind2fe.engine.solver import Solver
from wind2fe.errors import InputError
from wind2fe.idle_keys import notes_on, warn_of_idle_keys
from wind2fe.loads import Combination, LoadCase, WindLoads
from wind2fe.response import Envelope, Response
from wind2fe.results import Case, WindResult
from wind2fe.site import Site
from wind2fe.steps import Sheet
from wind2fe.storeys import Drift, StoreyGauge
from wind2fe.wind import Wind

Named = tuple[str, Response]


def solve_wind(wind: Wind, site: Site, solver: Solver, sheet: Sheet) -> WindResult:
    loads = wind.loads(site, sheet, solver)
    if not loads.cases:
        raise InputError("directions: no surface is exposed to any of them. Choose another.")
    gauge = StoreyGauge(site) if site.building else None
    cases = _cases(loads.cases, site, solver, gauge)
    _record_shelter(loads.cases, site, sheet)
    _check_balance(cases, site, sheet)
    bounds = [bound for buffeting in loads.buffeting for bound in buffeting.bounds()]
    envelopes = {"wind": Envelope.of([*((case.name, case.response) for case in cases), *bounds])}
    for limit in ("strength", "service") if site.model.gravity else ():
        if chosen := [
            combination for combination in wind.combinations or loads.combinations if combination.limit == limit
        ]:
            sheet.use("combinations")
            envelopes[limit] = Envelope.of(_combined(chosen, cases, bounds, solver))
    drift = _drift(wind, loads, cases, site, solver, gauge, sheet) if gauge else None
    pressure = _pressure(cases, site)
    warn_of_idle_keys(wind, site, loads.cases, sheet)
    return WindResult(
        wind.name,
        wind.method,
        loads.basis,
        tuple(sheet.steps),
        tuple(cases),
        pressure,
        envelopes,
        drift,
        loads.buffeting,
        notes_on(site, sheet),
    )


def _record_shelter(cases: Sequence[LoadCase], site: Site, sheet: Sheet) -> None:
    """Names the area that signs keep from the wind, as that is the one way in which they lower another load."""
    meaning = "area sheltered by " + ", ".join(f'"{sign.name}"' for sign in site.signs if sign.opacity)
    for direction in {site.scope(case.direction): case.direction for case in cases}.values() if site.signs else ():
        for surface in site.surfaces:
            patches = site.cut()[surface.name]
            shelter = site.shelter(surface, patches, direction)
            if shelter.any() and (area := shelter @ np.linalg.norm(surface.projected(patches, direction), axis=1)):
                sheet.about(site.scope(direction)).about(surface.name).add("Ash", area, "m^2", "geometry", meaning)


def _cases(loads: Sequence[LoadCase], site: Site, solver: Solver, gauge: StoreyGauge | None) -> list[Case]:
    model, cases = site.model, []
    for load, values in zip(loads, solver.solve(np.array([load.nodal for load in loads])).values, strict=True):
        response = Response(model, values)
        applied = {name: model.resultant(part) for name, part in load.parts().items()}
        storeys = gauge.whole(load, response.displacements) if gauge else None
        blocks = gauge.by_block(load, response.displacements) if gauge else {}
        cases.append(Case(load, response, applied, np.tensordot(site.top, response.displacements), storeys, blocks))
    return cases


def _check_balance(cases: Sequence[Case], site: Site, sheet: Sheet) -> None:
    model = site.model
    force, moment = np.max([case.imbalance for case in cases], axis=0)
    if force > 1e-6:
        sheet.warn(
            f"Applied forces and reactions differ by {force:.1e} of the load. Very stiff members or ties cost accuracy."
        )
    if moment > max(1e-6, 10 * force) and model.behaviour == "linear":
        sheet.warn(
            f"Applied moments and reactions differ by {moment:.1e} of the load. An equalDOF or a spring between "
            "nodes that stand apart carries a moment that no support shows, so the base moments are not all of it."
        )
    aloft = model.fixed[:, :3] & model.in_plan[:3] & (model.heights > 0.05 * model.height)[:, None]
    for block in (block for building in site.buildings for block in building.blocks):
        aloft[block.base.nodes] = False  # footings on a slope
    if any(np.abs(case.load.nodal[:, :3] * aloft).sum() > 0.1 * np.abs(case.load.nodal[:, :3]).sum() for case in cases):
        sheet.warn(
            "Much of the wind goes straight into restraints above the ground. Check that they are real supports."
        )
    if (sway := max(np.abs(case.response.displacements[:, :3]).max() for case in cases)) > 0.1 * model.size:
        sheet.warn(f"A displacement of {sway:.3g} m is beyond small-deflection theory. Check the sizes and the units.")


def _combined(
    combinations: Sequence[Combination], cases: Sequence[Case], bounds: Sequence[Named], solver: Solver
) -> Iterator[Named]:
    """Whole responses, gravity included. A nonlinear model is solved for each; spectral peaks are always superposed."""
    model = solver.model
    named = {}
    for combination in combinations:
        factors = {name: factor for name, factor in combination.gravity.items() if name in model.gravity} | {
            "W": combination.wind
        }
        named[
            " + ".join(f"{factor:g}{name}" if factor != 1 else name for name, factor in factors.items() if factor)
        ] = combination
    for name, combination in named.items():
        gravity = model.gravity_load(combination.gravity) - model.gravity_load(model.held_gravity)
        standing = Response(model, solver.rest.copy())
        for load, part in model.gravity.items():
            standing.member_forces[:] += combination.gravity[load] * part.fixed_end
        still: Array = standing.values + solver.solve(gravity[None], gravity=True).values[0]
        if not combination.wind:
            yield name, Response(model, still)
            continue
        superposed = [(case.name, case.response) for case in cases] if solver.is_linear else []
        for label, response in [*superposed, *bounds]:
            yield f"{name} [{label}]", Response(model, still + combination.wind * response.values)
        for number, case in enumerate(() if solver.is_linear else cases):
            solver.progress(name, number / len(cases))
            moved = solver.solve((gravity + combination.wind * case.load.nodal)[None]).values[0]
            yield f"{name} [{case.name}]", Response(model, standing.values + moved)


def _drift(
    wind: Wind, loads: WindLoads, cases: Sequence[Case], site: Site, solver: Solver, gauge: StoreyGauge, sheet: Sheet
) -> Drift:
    service, solved = loads.service_cases or loads.cases, {case.load: case for case in cases}
    found = [solved[load] for load in service] if service[0] in solved else _cases(service, site, solver, gauge)
    sheet.use("drift_limit")
    drifts = [
        Drift(float(ratio), wind.drift_limit, storey, case.name, block)
        for case in found
        for block, table in case.blocks.items() or [("", case.storeys)]
        if table
        for storey, ratio in enumerate(table.drift)
    ]
    largest = max(drift.ratio for drift in drifts)
    drift = next(drift for drift in drifts if drift.ratio >= largest * (1 - 1e-9))
    if not drift.passed:
        sheet.warn(
            f"At the service wind, {drift.place} drifts by 1/{1 / drift.ratio:.0f}, "
            f"which exceeds 1/{1 / drift.limit:.0f}."
        )
    return drift


def _pressure(cases: Sequence[Case], site: Site) -> float:
    """The along-wind force on the main surface over its projected area, in the strongest centred case."""
    centred = [case for case in cases if case.kind in ("A", "1", "basic", "drag", "peak-shear")] or cases
    case, main = max(centred, key=lambda case: case.figures["base_shear"]), site.main
    direction = case.load.direction
    area = site.in_view(main, case.load.patches[main.name], direction).sum(axis=0) @ direction
    force = (case.applied[main.name] + case.applied.get("inertia", 0))[:3] @ direction
    return float(force / area) if area else 0.0
