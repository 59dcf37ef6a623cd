"""Checks the steel of the structures in a model that no wind loads. They must still carry their weight."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from wind2fe.analysis.combinations import by_name, combine
from wind2fe.analysis.solution import WindSolution
from wind2fe.checks import strength
from wind2fe.checks.check import Check
from wind2fe.checks.options import Criteria
from wind2fe.checks.solved import SolvedWind, design_limit
from wind2fe.engine.portion_solver import PortionSolver
from wind2fe.engine.solver import Solver
from wind2fe.loads.site import Site
from wind2fe.model.portion import Portion

NAME = "what no wind loads"


@dataclass(frozen=True, eq=False)
class UnloadedPart:
    """All of a model that belongs to none of the structures in the wind."""

    solver: Solver
    portion: Portion

    @classmethod
    def beside(cls, loaded: Sequence[Portion], solver: Solver) -> "UnloadedPart":
        is_loaded = np.any([portion.nodes for portion in loaded], axis=0)
        return cls(solver, Portion(solver.model, np.asarray(~is_loaded)))

    def checks_under(self, solution: WindSolution) -> list[Check]:
        """The strength of its members, under the gravity loads of one wind's combinations."""
        whole = self.solver.model
        if whole.sections is None or not whole.gravity or (whole.sections.kind_of[self.portion.lines] < 0).all():
            return []
        model = self.portion.model
        solver = PortionSolver(self.solver, self.portion, model)
        combinations = solution.wind.combinations or solution.loads.combinations
        limit = design_limit(combinations)
        windless = [each.model_copy(update={"wind": 0.0}) for each in combinations if each.limit == limit]
        named = {name: combination for (_, name), combination in by_name(windless, model).items()}
        if not named:
            return []
        solved = SolvedWind(
            site=Site(model, None, ()),
            solver=solver,
            criteria=Criteria(),
            winds=(),
            wind=solution.wind,
            loads=replace(solution.loads, cases=[]),
            gauge=None,
            cases=(),
            service_cases=(),
            peaks=(),
            combinations=combinations,
            design_states=combine(named, (), (), solver).states,
            failures=(),
        )
        made = [check for check in strength.under_wind(solved) if check.ratio is not None]
        return [replace(check, wind=solution.wind.name, covers=()) for check in made]
