"""The strength of the anchor rods, at every foot of a post, leg or column."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from wind2fe.arrays import Array, first_largest
from wind2fe.checks import limit_states
from wind2fe.checks.check import Check, Scope
from wind2fe.checks.solved import SolvedWind
from wind2fe.checks.steel import SteelChecks
from wind2fe.checks.strength import NO_BALANCE, steel_design
from wind2fe.codes.aisc360.interaction import record_rod_ratio, rod_ratio
from wind2fe.codes.aisc360.members import clause
from wind2fe.model import Model
from wind2fe.model.feet import Foot, find_feet, supported_joints
from wind2fe.model.response import Response
from wind2fe.model.sections import Anchors
from wind2fe.model.state import State
from wind2fe.worksheet.steps import Sheet, Steps


def under_wind(solved: SolvedWind) -> Iterator[Check]:
    model = solved.model
    if model.sections is None:
        return
    rods = model.sections.anchors
    feet = find_feet(model)
    every_support = (Scope.of(limit_states.ANCHORAGE, supported_joints(model)),)
    if rods is None:
        if model.is_generated:
            yield Check.left_out("anchors", "none are given (key: anchors)", kind="strength", covers=every_support)
    elif solved.failures or not feet:
        reason = NO_BALANCE if feet else "no upright member with a section stands on a support"
        yield Check.left_out("anchors", reason, kind="strength", covers=every_support)
    else:
        check = _check(solved, rods, feet)
        if solved.is_along_wind and any(combination.wind for combination in solved.combinations):
            check = replace(check, covers=(Scope.of(limit_states.ANCHORAGE, (foot.tag for foot in feet)),))
        yield check


def _check(solved: SolvedWind, rods: Anchors, feet: Sequence[Foot]) -> Check:
    design = solved.shared(steel_design)
    method = design.members.method
    candidates = [
        (state, foot, forces[np.argmax(rod_ratio(rods, forces, method))])
        for state in design.states
        for foot, forces in zip(feet, _forces_on_rods(design.members, state, feet), strict=True)
    ]
    ratios = rod_ratio(rods, np.array([forces for _, _, forces in candidates]), method)
    if np.isnan(ratios).any():
        return Check.left_out("anchors", "the forces at some feet cannot be read", kind="strength")
    worst = first_largest(ratios.tolist())
    state, foot, forces = candidates[worst]

    sheet = Sheet()
    source = state.name if foot.lone_end is not None else f"{state.name}: reaction at node {foot.tag}"
    sheet.add("P", forces[0], "N", source, "axial force at the base")
    sheet.add("V", np.hypot(*forces[1:3]), "N", source, "shear")
    sheet.add("T", forces[3], "N*m", source, "torsion")
    sheet.add("M", np.hypot(*forces[4:]), "N*m", source, "moment, with the second order")
    record_rod_ratio(rods, forces, method, sheet)
    return Check(
        "anchors",
        float(ratios[worst]),
        f"{clause('J3')}, {method.name}",
        state.name,
        int(solved.model.lines.tags[foot.posts[0]]),
        place=f"on node {foot.tag}" if len(feet) > 1 else "",
        steps=Steps(sheet.steps),
        kind="strength",
    )


def _forces_on_rods(members: SteelChecks, state: State, feet: Sequence[Foot]) -> Iterator[Array]:
    """For each foot, rows of the sizes of N, Vy, Vz, T, My and Mz that act together.

    A post that stands alone gives its own end forces, whose moments are amplified as in its own check. Where braces
    share a foot, the rods take the reaction.
    """
    demand = members.demand(state) if any(foot.lone_end is not None for foot in feet) else None
    for foot in feet:
        if demand and foot.lone_end is not None:
            yield demand.amplified[(demand.lines == foot.posts[0]) & (demand.places == foot.lone_end)]
        else:
            yield _reaction(members.model, state, foot, members.sway(state))[None]


def _reaction(model: Model, state: State, foot: Foot, sway_amplification: float) -> Array:
    """The sizes of a foot's vertical force, two shears, torque and two moments. A random wind has each at its peak."""

    def at_foot(response: Response | None) -> Array:
        if response is None:
            return np.zeros(6)
        force_and_moment = response.reactions[foot.reaction_rows].sum(axis=0).reshape(2, 3)
        return np.asarray(force_and_moment @ model.frame.axes[[2, 0, 1]].T).ravel()

    factor = state.factor * sway_amplification
    mean = at_foot(state.random.mean if state.random else state.wind)
    swing = np.abs(at_foot(state.wind) - mean)
    return np.asarray(np.abs(at_foot(state.still) + factor * mean) + factor * swing)
