"""Which of the wind's actions are in one wind's loads. The check of sway under that wind answers for them."""

import numpy as np

from wind2fe.arrays import Array
from wind2fe.checks import limit_states
from wind2fe.checks.check import Scope
from wind2fe.checks.solved import SolvedWind
from wind2fe.loads.site import Site


def plan_angles(site: Site, directions: list[Array]) -> list[int]:
    """In whole degrees."""
    return [int(np.round(site.model.frame.angle(direction))) % 360 for direction in directions]


def actions_of(solved: SolvedWind) -> tuple[Scope, ...]:
    if not solved.is_along_wind:
        return (Scope(limit_states.VORTEX_LOADS),)
    site = solved.site
    directions = site.directions(solved.wind.directions, oblique=True)
    scopes = [Scope(limit_states.SWAY), Scope.of(limit_states.DIRECTIONS, plan_angles(site, directions))]
    if any(case.roof_uplift for case in solved.cases):
        scopes.append(Scope(limit_states.ROOF_SUCTION))
    if solved.loads.corner_acceleration is not None:
        scopes.append(Scope(limit_states.ACROSS_THE_WIND))
    return tuple(scopes)
