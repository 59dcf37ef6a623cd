"""A model under the factored gravity loads of a combination."""

from dataclasses import dataclass

from wind2fe.arrays import Array
from wind2fe.engine.interface import StructureSolver
from wind2fe.engine.nonlinear import Solution
from wind2fe.errors import Buckles
from wind2fe.model.response import Response


def unbalanced(what: str, solution: Solution) -> str:
    """Says how far a load got, if it found no balance; else nothing."""
    return "" if solution.reached == 1 else f"{what} finds no balance beyond {solution.reached:.0%} of its load"


@dataclass(frozen=True, eq=False)
class Added:
    """The nodal loads that take a model from rest to a combination's gravity, and the change that they make."""

    load: Array
    values: Array


def under_gravity(name: str, factors: dict[str, float], solver: StructureSolver) -> tuple[Response, Added]:
    """The whole response to factored gravity loads, whatever part of them is on the model at rest."""
    model = solver.model
    load = model.gravity_load(factors) - model.gravity_load(model.held_gravity)
    if model.own_gravity:
        load = load - model.own_gravity.nodal
        load[abs(load) < 1e-9 * abs(model.own_gravity.nodal).max()] = 0  # the round-off of taking like from like
    (solution,) = solver.solve(load[None], gravity=True)
    if failure := unbalanced(f"The gravity load of {name}", solution):
        raise Buckles(f"{failure}: the model buckles. Stiffen it.")
    still = Response(model, solver.at_rest.values + solution.response.values)
    for key, part in model.gravity.items():
        still.add_member_forces(factors.get(key, 0) * part.fixed_end)
    if model.own_gravity:
        still.add_member_forces(-model.own_gravity.fixed_end)
    return still, Added(load, solution.response.values)
