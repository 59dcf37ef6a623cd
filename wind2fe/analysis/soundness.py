"""Holds a wind's solutions against what they should be: in balance, small, and on the stiffness that the modes have."""

from collections.abc import Sequence

import numpy as np

from wind2fe.engine.interface import StructureSolver
from wind2fe.loads import LoadCase
from wind2fe.loads.site import Site
from wind2fe.results import Case
from wind2fe.worksheet.steps import Sheet

UNSEEN = 0.01
"""Of the base moment. If the supports lack more than this, a foundation designed for them would be too light."""
FREQUENCY_MATTERS = 0.1
"""A frequency that the wind changes by more than this share is worth a warning."""
BALANCED = 1e-6
"""Of the load. A sound linear solution balances far better than this."""
IMBALANCE_MATTERS = 1e-3
"""Of the load. Less than this does not show in a figure of the report."""
ALOFT = 0.05
"""Of the height. A lateral restraint above this is no footing."""
MUCH = 0.1
"""Of the wind. If restraints aloft take more, the base shear misleads."""
LARGE_SWAY = 0.1
"""Of the model's size. A cantilever's sway is then 1 % off by small-deflection theory, and the units are suspect."""


def compare_stiffness(cases: Sequence[Case], site: Site, solver: StructureSolver, sheet: Sheet) -> float:
    """The stiffness under wind over that at rest, which the modes have; 1 if they differ little.

    By Rayleigh's quotient, a frequency goes with the stiffness's root.
    """
    by_rising_shear = sorted(cases, key=lambda case: case.figures["base_shear"])
    strongest = {site.scope(case.load.push): case for case in by_rising_shear}
    at_rest = solver.linear(np.array([case.load.nodal for case in strongest.values()])).displacements
    changes = []
    for (scope, case), motion in zip(strongest.items(), at_rest, strict=True):
        sideways = case.load.nodal * site.model.in_plan
        ratio = np.sum(sideways * motion) / max(np.sum(sideways * case.response.displacements), 1e-300)
        mode = site.mode(case.load.push)
        if site.modes and mode is not None and ratio > 0 and abs(ratio**0.5 - 1) > FREQUENCY_MATTERS:
            changes.append((abs(np.log(ratio)), scope, case.name, ratio, site.modes.frequencies[mode]))
    if not changes:
        return 1.0
    change, scope, name, ratio, frequency = max(changes)
    cause = "stiffens, as slack members take up tension" if ratio > 1 else "softens, as it cracks, yields or leans"
    sheet.warn(
        f"Under case {name} the model {cause}: it has {ratio:.3g} times its tangent stiffness at rest. For {scope} "
        f"its frequency is then about {frequency * ratio**0.5:.3g} Hz, not {frequency:.3g} Hz. The loads rest on "
        "the frequency at rest.",
        "Under ASCE 7, give the lower one as frequency.",
        code="stiffness-changes",
        subject="model",
        severity=change,
    )
    return float(ratio)


def check_balance(cases: Sequence[Case], solver: StructureSolver, sheet: Sheet) -> None:
    unseen = max(np.linalg.norm(case.response.unseen_reaction[3:]) for case in cases)
    base_moment = max(np.linalg.norm(case.reaction[3:]) for case in cases)
    if unseen > UNSEEN * base_moment:
        sheet.warn(
            "Springs or ties between nodes that stand apart carry a moment that no support shows, up to "
            f"{unseen / base_moment:.0%} of the base moment. It is in the base figures, but in no support's reaction.",
            "Design the foundation from the base figures, or join those nodes by rigid links.",
            code="unseen-moment",
            subject="supports",
            severity=float(unseen / base_moment),
        )
    force, moment = np.max([case.imbalance for case in cases], axis=0)
    if force > BALANCED:
        tell = sheet.warn if force > IMBALANCE_MATTERS else sheet.note
        tell(
            f"Applied forces and reactions differ by {force:.1e} of the load. Very stiff members or ties cost "
            "accuracy.",
            "If that is too much, make them less stiff.",
            code="force-imbalance",
            subject="model",
            severity=force,
        )
    if moment > max(BALANCED, 10 * force) and solver.model.behaviour == "linear":
        tell = sheet.warn if moment > IMBALANCE_MATTERS else sheet.note
        tell(
            f"Applied moments and reactions differ by {moment:.1e} of the load. An equalDOF or a spring between "
            "nodes that stand apart, or a joint offset on an ElasticTimoshenkoBeam, carries a moment that no support "
            "shows, so the base moments are not all of it.",
            "If that is too much, join those nodes by rigid links.",
            code="moment-imbalance",
            subject="model",
            severity=moment,
        )


def check_restraints(cases: Sequence[Case], site: Site, sheet: Sheet) -> None:
    model = site.model
    aloft = model.fixed[:, :3] & model.in_plan[:3] & (model.heights > ALOFT * model.height)[:, None]
    for building in site.buildings:
        for block in building.blocks:
            aloft[block.base.nodes] = False  # footings on a slope
    forces = [np.abs(case.load.nodal[:, :3]) for case in cases]
    if any((force * aloft).sum() > MUCH * force.sum() for force in forces):
        sheet.warn(
            "Much of the wind goes straight into restraints above the ground.",
            "Check that they are real supports.",
            code="restraints-aloft",
            subject="supports",
        )


def check_sway(cases: Sequence[Case], site: Site, sheet: Sheet) -> None:
    sway = max(np.abs(case.response.displacements[:, :3]).max() for case in cases)
    if sway > LARGE_SWAY * site.model.size:
        fact = f"A displacement of {sway:.3g} m is beyond small-deflection theory."
        sheet.warn(fact, "Check the sizes and the units.", code="large-sway", subject="model", severity=sway)


def check_face_is_met(cases: Sequence[LoadCase], site: Site, sheet: Sheet) -> None:
    if site.misses_the_face([case.direction for case in cases]):
        sheet.warn(
            f'None of the directions meets the face of "{site.main.name}", so its main load is left out.',
            "Add one that does, or remove directions.",
            code="face-missed",
            subject=site.main.name,
        )
