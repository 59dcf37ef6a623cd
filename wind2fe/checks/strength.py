"""The strength of the steel members under one wind, by AISC 360: one check for each name of a section."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from wind2fe.arrays import Array, Indices
from wind2fe.checks import limit_states
from wind2fe.checks.buckling import buckling_loads, buckling_modes
from wind2fe.checks.check import Check, Scope
from wind2fe.checks.members import SWAYS, Placed, members_of, with_buckling_loads
from wind2fe.checks.p_delta import Stability
from wind2fe.checks.solved import SolvedWind, design_limit
from wind2fe.checks.stability import second_order_effects, weight_on_model
from wind2fe.checks.steel import SteelChecks
from wind2fe.codes.aisc360.interaction import ASD, LRFD
from wind2fe.errors import listed
from wind2fe.model.bracing import Bracing, find_bracing
from wind2fe.model.state import State

NO_BALANCE = "the model finds no balance under some of the loads"
WELL_BELOW = 0.8
"""Of the buckling load that the wind's sway shows. A mode below this is another one."""


@dataclass(frozen=True, eq=False)
class SteelDesign:
    """The members, and the states that they are checked in."""

    members: SteelChecks
    states: Sequence[State]


def under_wind(solved: SolvedWind) -> Iterator[Check]:
    model = solved.model
    sections = model.sections
    if sections is None:
        reason = "they are of concrete" if model.is_generated else "the structure names no sections"
        yield Check.left_out("members", reason, kind="strength", covers=(Scope(limit_states.STRENGTH),))
        return
    if solved.failures:
        checks = [Check.left_out(name, NO_BALANCE) for name in sections.names]
    else:
        design = solved.shared(steel_design)
        checks = design.members.run(design.states)
    for check in checks:
        yield replace(check, kind="strength", covers=_scopes(solved, model.lines.tags[sections.lines_of(check.name)]))
    if len(bare := model.lines.tags[(sections.kind_of < 0) & (model.lengths > 1e-9)]):
        reason = f"elements {listed(bare, 4)} have no section"
        yield Check.left_out("other members", reason, kind="strength", covers=(Scope.of(limit_states.STRENGTH, bare),))


def _scopes(solved: SolvedWind, tags: Indices) -> tuple[Scope, ...]:
    """A check under vortices alone, or under combinations that lack wind, says nothing of the design wind."""
    if not (solved.is_along_wind and any(combination.wind for combination in solved.combinations)):
        return (Scope("strength under other loads"),)
    return (Scope.of(limit_states.STRENGTH, tags),)


def steel_design(solved: SolvedWind) -> SteelDesign:
    """Of a model that has sections, and finds balance under every load."""
    model = solved.model
    sections = model.sections
    assert sections
    limit = design_limit(solved.combinations)
    method = LRFD if limit == "strength" else ASD
    _question_combinations(solved, limit)
    states = solved.design_states or _factored_wind_alone(solved, limit)
    stability = solved.shared(second_order_effects)

    def sway_amplification(state: State) -> float:
        return stability.remaining(solved.weight(state.gravity), method.alpha) if stability else 1.0

    bracing = find_bracing(model, np.flatnonzero(sections.kind_of >= 0))
    compression = _largest_compression(solved, states, stability.weight if stability else 0.0)
    members = members_of(model, bracing, stability.amplification if stability else 1.0, compression)
    if not model.is_generated and solved.weight(solved.heaviest_combination.gravity) > 0:
        members |= _softly_braced(solved, members, bracing, stability or solved.shared(weight_on_model))
    return SteelDesign(SteelChecks(model, sections, bracing, members, method, sway_amplification), states)


def _question_combinations(solved: SolvedWind, limit: str) -> None:
    if not any(combination.wind for combination in solved.combinations):
        solved.sheet.warn(
            "None of the combinations has wind in it, so the members are not checked for wind.",
            "Give one of them a factor on wind.",
            code="no-wind-in-combinations",
            subject="combinations",
        )
    elif limit == "service" and solved.loads.basis.level == "strength":
        solved.sheet.note(
            "This wind is at strength level but has only service combinations, so ASD overstates its ratios.",
            "Give it combinations.",
            code="service-combinations",
            subject="combinations",
        )


def _softly_braced(
    solved: SolvedWind, members: dict[int, Placed], bracing: Bracing, stability: Stability
) -> dict[int, Placed]:
    """The members that buckle in a mode which neither their lengths nor the wind's sway have shown."""
    model = solved.model
    modes = solved.solver.with_flexibility(partial(buckling_modes, leaning=stability.leaning, held=stability.held))
    least_index = max(1 - 1 / SWAYS, (1 - 1 / stability.amplification) / WELL_BELOW)
    modes = [mode for mode in modes if mode.factor * least_index < 1]
    weaker = with_buckling_loads(model, members, buckling_loads(modes, stability.leaning, bracing))
    if weaker:
        least = min(mode.bowed_factor for mode in modes)
        solved.sheet.warn(
            f"Elements {listed(model.lines.tags[list(weaker)], 4)} buckle at less than their lengths suggest: what "
            "holds them is too soft, or moves with them. Their checks take the load from a buckling analysis of the "
            f"model, which buckles at {least:.3g} times its factored weight.",
            "Check that the model has all of their braces.",
            code="soft-braces",
            subject="model",
            severity=-least,
        )
    return weaker


def _largest_compression(solved: SolvedWind, states: Sequence[State], weight: float) -> Array:
    """In each line, under the heaviest states with wind, scaled to the weight of the stability check."""
    with_wind = [state for state in states if state.wind is not None] or states
    weights = [solved.weight(state.gravity) for state in with_wind]
    heaviest = [state for state, its_weight in zip(with_wind, weights, strict=True) if its_weight == max(weights)]
    axial = np.array([np.nan_to_num(state.response.member_forces[..., 0]).min(axis=1) for state in heaviest])
    return np.asarray(-axial.min(axis=0) * (weight / max(weights) if max(weights) else 1.0))


def _factored_wind_alone(solved: SolvedWind, limit: str) -> list[State]:
    """The factored wind, on whatever the model carries at rest."""
    if not solved.model.is_generated:
        solved.sheet.warn(
            "The structure names no gravity loads, so its members are checked under factored wind and whatever load "
            "the model carries, unfactored.",
            "Name them with gravity.",
            code="no-gravity",
            subject="gravity",
        )
    factor = max((each.wind for each in solved.combinations if each.limit == limit), default=1.0)
    alone = [*(State(case.name, case.response) for case in solved.cases), *solved.peaks]
    with_rest = partial(
        replace, factor=factor, still=solved.solver.at_rest, gravity=solved.heaviest_combination.gravity
    )
    return [with_rest(state, name=f"{factor:g}W [{state.name}]") for state in alone]
