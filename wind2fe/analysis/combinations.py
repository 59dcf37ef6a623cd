"""Forms and solves a wind's load combinations."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from wind2fe.engine.factored_gravity import unbalanced, under_gravity
from wind2fe.engine.interface import StructureSolver
from wind2fe.engine.nonlinear import Solution
from wind2fe.loads import Combination
from wind2fe.loads.cases import GRAVITY_NAMES
from wind2fe.model import Model
from wind2fe.model.response import Response
from wind2fe.model.state import State
from wind2fe.results import BaseReaction, Case


@dataclass(frozen=True, eq=False)
class Combined:
    states: list[State]
    reactions: list[BaseReaction]
    failures: list[str]
    """Those that find no balance, and so have no state."""


def by_name(combinations: Sequence[Combination], model: Model) -> dict[tuple[str, str], Combination]:
    """By limit and name, without the loads that the model does not have."""
    named: dict[tuple[str, str], Combination] = {}
    for combination in combinations:
        absent = {key: 0.0 for key, name in GRAVITY_NAMES.items() if name not in model.gravity}
        own = combination.model_copy(update=absent)
        factors = own.gravity | {"W": own.wind}
        name = " + ".join(f"{factor:g}{name}" if factor != 1 else name for name, factor in factors.items() if factor)
        if name:
            named[own.limit, name] = own
    return named


def combine(
    named: dict[str, Combination], cases: Sequence[Case], peaks: Sequence[State], solver: StructureSolver
) -> Combined:
    """A nonlinear model is solved for each case of each combination; spectral peaks are always superposed."""
    combined = Combined([], [], [])
    for number, (name, combination) in enumerate(named.items()):
        still, added = under_gravity(name, combination.gravity, solver)
        weighed = State(name, None, combination.wind, still, combination.gravity)
        if not combination.wind:
            combined.states.append(weighed)
            combined.reactions.append(BaseReaction(combination.limit, name, "", still.reaction))
            continue
        solutions: Sequence[Solution | None] = [None] * len(cases)
        if not solver.is_linear:
            solver.progress(name, number / len(named))
            solutions = solver.solve(np.array([added.load + combination.wind * case.load.nodal for case in cases]))
        for case, solution in zip(cases, solutions, strict=True):
            label = f"{name} [{case.name}]"
            moved = case.response
            if solution:
                if failure := unbalanced(f"Combination {label}", solution):
                    combined.failures.append(failure)
                    continue
                of_nodal_loads = (solution.response.values - added.values) / combination.wind
                moved = Response(solver.model, of_nodal_loads + case.load.between_nodes(solver.model))
            combined.states.append(replace(weighed, name=label, wind=moved))
            reaction = still.reaction + combination.wind * moved.reaction
            combined.reactions.append(BaseReaction(combination.limit, name, case.name, reaction))
        for peak in peaks:
            named_peak = replace(peak, name=f"{name} [{peak.name}]")
            combined.states.append(
                replace(named_peak, factor=combination.wind, still=still, gravity=combination.gravity)
            )
    return combined
