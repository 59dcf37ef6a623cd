"""A model's responses to one wind's load cases, alone and in the combinations."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from wind2fe.analysis.combinations import by_name, combine
from wind2fe.checks.solved import design_limit
from wind2fe.checks.storeys import StoreyGauge
from wind2fe.engine.factored_gravity import unbalanced
from wind2fe.engine.interface import StructureSolver
from wind2fe.loads import Combination, LoadCase
from wind2fe.loads.site import Site
from wind2fe.model.response import Envelope
from wind2fe.model.state import State, envelope_of
from wind2fe.results import BaseReaction, Case
from wind2fe.worksheet.steps import Sheet


@dataclass(frozen=True, eq=False)
class Envelopes:
    """The extremes of a wind's cases and combinations. `WindResult` explains the attributes that it shares."""

    by_limit: dict[str, Envelope]
    combinations: dict[tuple[str, str], Combination]
    base_reactions: tuple[BaseReaction, ...]
    failures: tuple[str, ...]
    design_states: list[State]
    """Of the combinations that the members are checked under."""


def solve_cases(
    loads: Sequence[LoadCase], site: Site, solver: StructureSolver, gauge: StoreyGauge | None, sheet: Sheet
) -> list[Case]:
    model = site.model
    cases = []
    for load, solution in zip(loads, solver.solve(np.array([load.nodal for load in loads])), strict=True):
        response = replace(solution.response, values=solution.response.values + load.between_nodes(model))
        if not solution.is_settled:
            sheet.warn(
                f"The response to case {load.name} depends on the size of the load steps, and finer ones did not "
                "settle it.",
                "Take the displacements and member forces of this wind as approximate.",
                code="unsettled",
                subject="model",
                severity=0.0,
            )
        applied = {name: model.resultant(part) for name, part in load.parts().items()}
        storeys = gauge.whole(load, response.displacements) if gauge else None
        blocks = gauge.by_block(load, response.displacements) if gauge else {}
        top = np.tensordot(site.top, response.displacements)
        cases.append(Case(load, response, applied, top, storeys, blocks, unbalanced(f"Case {load.name}", solution)))
    return cases


def find_envelopes(
    cases: Sequence[Case], peaks: Sequence[State], factors: Sequence[Combination], solver: StructureSolver
) -> Envelopes:
    """Of the wind alone and, where the model has gravity loads, of the combinations for each limit."""
    model = solver.model
    solved = [case for case in cases if not case.failure]
    by_limit = {"wind": envelope_of([*(State(case.name, case.response) for case in solved or cases), *peaks])}
    failures = [case.failure for case in cases if case.failure]
    combinations = by_name(factors, model) if model.gravity else {}
    reactions = [] if combinations else [BaseReaction("wind", "W", case.name, case.reaction) for case in cases]
    design_states: list[State] = []
    for limit in dict.fromkeys(limit for limit, _ in sorted(combinations, reverse=True)):
        chosen = {name: combination for (its_limit, name), combination in combinations.items() if its_limit == limit}
        combined = combine(chosen, cases, peaks, solver)
        reactions += combined.reactions
        failures += combined.failures
        if combined.states:
            by_limit[limit] = envelope_of(combined.states)
        if limit == design_limit(factors):
            design_states = combined.states
    return Envelopes(by_limit, combinations, tuple(reactions), tuple(failures), design_states)
