"""Stability: how much the factored weight amplifies the sway under wind."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from wind2fe.arrays import Array
from wind2fe.checks import limit_states
from wind2fe.checks.check import Check, Scope
from wind2fe.checks.p_delta import BUCKLED, Leaning, Stability, second_order, solved_share
from wind2fe.checks.solved import SolvedCase, SolvedWind
from wind2fe.engine.factored_gravity import under_gravity
from wind2fe.model.response import Response
from wind2fe.worksheet.findings import Finding
from wind2fe.worksheet.formulas import Operand
from wind2fe.worksheet.steps import Sheet, Steps

LIMIT = 1.4
"""Of second-order over first-order sway."""
MATTERS = 1.1
"""Up to this amplification, AISC 360 App. 7.2.3 and EN 1992-1-1 5.8.2 let a frame be treated as one that is braced."""
NOTIONAL = 0.002
"""Of the weight, as in AISC 360 C2.2b. Only its shape matters here."""
MUCH_DRIFT = 0.3
"""Of the largest drift. A storey that drifts less can be amplified more without harm."""


@dataclass(frozen=True)
class Sway:
    """A storey's drift ratio or the top's displacement in metres, without P-Delta and with it."""

    first_order: float
    second_order: float
    case: str

    @property
    def amplification(self) -> float:
        return self.second_order / self.first_order


def under_wind(solved: SolvedWind) -> Iterator[Check]:
    covers = (Scope(limit_states.STABILITY),)
    sway = solved.shared(_most_amplified_sway)
    stability = solved.shared(second_order_effects)
    if sway and stability:
        if stability.is_left_out:
            solved.sheet.findings.append(_lack_of_p_delta(solved, stability))
        yield replace(_check(solved, sway, stability.weight), covers=covers)
    elif leading_cases(solved, solved.cases):
        yield Check.left_out("stability", "the model has neither mass nor gravity loads", covers=covers)
    else:
        yield Check.left_out("stability", "there is no sway to judge", covers=covers if solved.failures else ())


def second_order_effects(solved: SolvedWind) -> Stability | None:
    """Under the heaviest combination with wind. None where there is no weight, or no sway."""
    sway = solved.shared(_most_amplified_sway)
    if sway is None:
        return None
    return replace(solved.shared(weight_on_model), amplification=max(sway.amplification, 1.0))


def leading_cases(solved: SolvedWind, cases: Sequence[SolvedCase]) -> list[SolvedCase]:
    """Along each line of the wind, the case of most sway; and for a building, that of most torsion."""
    by_rising_sway = sorted(cases, key=lambda case: -float(f"{_largest_sway(case):.9g}"))[::-1]
    chosen = list({solved.site.scope(case.load.push): case for case in by_rising_sway}.values())
    if solved.gauge and cases:
        chosen.append(max(cases, key=lambda case: round(case.figures["torsion"], 3)))
    return [case for case in dict.fromkeys(chosen) if _largest_sway(case)]


def weight_on_model(solved: SolvedWind) -> Stability:
    """The P-Delta forces of the heaviest combination with wind, and the share of them that the model holds itself."""
    site, solver, model = solved.site, solved.solver, solved.model
    factors = solved.heaviest_combination.gravity
    weights = solved.nodal_weights(factors)
    at_rest = Leaning.of(site, solver.at_rest, 0 * weights)
    if model.gravity:
        leaning = Leaning.of(site, under_gravity("stability", factors, solver)[0], weights)
    else:
        weighed = solver.linear(_in_proportion(solved, weights, -model.frame.up)[None], gravity=True)
        leaning = Leaning.of(site, Response(model, weighed.values[0]), weights)
    share = solved_share(at_rest, [case.response.displacements for case in leading_cases(solved, solved.cases)])
    if not model.gravity:  # then the solutions have only the load that the script put on
        carried = float(solver.at_rest.reaction[:3] @ model.frame.up)
        share *= min(max(carried / solved.weight({"D": 1.0}), 0), 1)
    held = replace(at_rest, axial=at_rest.axial * model.lines.has_p_delta, rest=0 * at_rest.rest)
    return Stability(1.0, float(weights.sum()), leaning, round(share, 1), held)


def _largest_sway(case: SolvedCase) -> float:
    tables = [table for table in case.blocks.values() or [case.storeys] if table]
    if tables:
        return max(float(table.drift.max()) for table in tables)
    return case.figures["top_displacement"] or case.max_displacement


def _sways(solved: SolvedWind, displacements: Array, first_order: Array) -> Array:
    """The drift of each storey, or the displacement of the top. Where that hardly moves, of the furthest node."""
    if solved.gauge:
        return np.concatenate(list(solved.gauge.drifts(displacements).values()))

    def top(moved: Array) -> float:
        return float(np.linalg.norm(np.tensordot(solved.site.top, moved)))

    def furthest(moved: Array) -> float:
        return float(np.linalg.norm(moved[:, :3], axis=1).max())

    sway = top if top(first_order) > 1e-3 * furthest(first_order) else furthest
    return np.array([sway(displacements)])


def _most_amplified_sway(solved: SolvedWind) -> Sway | None:
    solver = solved.solver
    weights = solved.nodal_weights(solved.heaviest_combination.gravity)
    cases = leading_cases(solved, solved.cases)
    if not cases or weights.sum() <= 0:
        return None
    stability = solved.shared(weight_on_model)
    starts = np.array([case.response.displacements for case in cases])
    if not solver.is_linear:
        loads = np.array([case.load.nodal for case in cases])
        starts = solver.with_flexibility(lambda deflections: deflections(loads))
    notional = _notional_sways(solved, cases, weights)
    names = [*(case.name for case in cases), *notional]
    starts = np.array([*starts, *notional.values()])
    firsts = second_order(solver, starts, [stability.push(0)] * len(starts))
    seconds = second_order(solver, starts, [stability.push(stability.weight)] * len(starts))
    sways = []
    for name, start, first, second in zip(names, starts, firsts, seconds, strict=True):
        before = _sways(solved, start if first is None else first, start)
        after = np.minimum(np.inf if second is None else _sways(solved, second, start), BUCKLED * before)
        worst = np.argmax(after / np.where(before >= MUCH_DRIFT * before.max(), before, np.inf))
        sways.append(Sway(float(before[worst]), float(after[worst]), name))
    return max(sways, key=lambda sway: round(sway.amplification, 6))


def _notional_sways(solved: SolvedWind, cases: Sequence[SolvedCase], weights: Array) -> dict[str, Array]:
    """A structure can buckle where no wind pushes it. So winds along one line get a notional load across it."""
    frame = solved.model.frame
    across = frame.across(cases[0].load.push)
    if solved.model.ndm == 2 or any(abs(case.load.push @ across) > 0.5 for case in cases):
        return {}
    load = _in_proportion(solved, weights, NOTIONAL * across)
    moved = solved.solver.with_flexibility(lambda deflections: deflections(load[None]))[0]
    return {f"notional load {frame.label(across)}": moved} if _sways(solved, moved, moved).any() else {}


def _in_proportion(solved: SolvedWind, weights: Array, vector: Array) -> Array:
    """Nodal loads: each node's weight times a vector."""
    return np.asarray(np.outer(weights, [*vector, 0, 0, 0]) * solved.model.dofs)


def _check(solved: SolvedWind, sway: Sway, weight: float) -> Check:
    model = solved.model
    combination = solved.heaviest_combination
    kind, place = ("", "the worst storey") if solved.gauge else ("mm", "the top")
    terms = [f"{factor:g}{name}" for name, factor in combination.gravity.items() if factor and name in model.gravity]
    case = f"{' + '.join(terms) or f'{combination.dead:g} × the weight of the mass'} [{sway.case}]"

    sheet = Sheet()
    sheet.add("W", weight, "N", "the combination", "factored weight")
    given = Operand("Δ1", sway.first_order, kind), Operand("Δ2", sway.second_order, kind)
    meaning = f"second-order over first-order sway of {place}, under unfactored wind"
    if sway.amplification >= BUCKLED:
        meaning = "the structure buckles under this weight, so there is no bound to its sway"
    amplification = sheet.add("B2", sway.amplification, "", "P-Delta iteration", meaning, "Δ2 / Δ1", *given)
    if model.is_generated and model.sections is None:  # the only model that is known to be of concrete
        source, meaning = "ACI 318 6.2.5.3", "share of the limit on second-order effects"
    else:
        source = "wind2fe's limit"
        meaning = "share of our limit on second-order effects; AISC 360 App. 7.2.1 allows its length factors up to 1.5"
    ratio = sheet.add("ratio", amplification / LIMIT, "", source, meaning, f"B2 / {LIMIT}")
    return Check(
        "stability",
        ratio,
        source,
        case,
        place=place,
        steps=Steps(sheet.steps),
        can_headline=amplification > MATTERS,  # with no weight at all, the ratio is still 1 / 1.4
        stiffening=(1 - 1 / amplification) / (1 - 1 / LIMIT),
    )


def _lack_of_p_delta(solved: SolvedWind, stability: Stability) -> Finding:
    model = solved.model
    effect = "The structure buckles under its factored weight"
    if stability.amplification < 0.99 * BUCKLED:
        effect = f"Second-order effects raise the sway by {stability.amplification - 1:.0%} at strength level"
    held = f"only about {stability.solved_share:.0%} of the" if stability.solved_share else "no"
    fact = (
        f"{effect}, but the analysis has {held} P-Delta. The checks include all of it; the frequencies, forces and "
        "displacements do not."
    )
    if model.is_generated:
        advice = "Set p_delta = true."
    elif model.gravity:
        advice = "Give the columns PDelta transformations."
    else:
        advice = "Give the columns PDelta transformations, and put the whole dead load on."
    tell = Finding.warning if stability.amplification > MATTERS else Finding.note
    return tell(fact, advice, code="no-p-delta", subject="model", severity=stability.amplification)
