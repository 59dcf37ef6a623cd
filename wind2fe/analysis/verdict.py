"""Runs the checks of one wind."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from wind2fe.analysis.combinations import under_gravity
from wind2fe.arrays import Array
from wind2fe.checks.buckling import buckling_loads, buckling_modes
from wind2fe.checks.check import Check
from wind2fe.checks.deflection import deflection_check, drift_check
from wind2fe.checks.members import SWAYS, Placed, members_of, with_buckling_loads
from wind2fe.checks.movement import furthest_corner, furthest_node
from wind2fe.checks.stability import BUCKLED, Leaning, Stability, second_order, solved_share, stability_check
from wind2fe.checks.steel import SteelChecks
from wind2fe.checks.storeys import Drift, StoreyGauge
from wind2fe.codes.aisc360.interaction import ASD, LRFD
from wind2fe.engine.solver import Solver
from wind2fe.errors import listed
from wind2fe.loads import Combination
from wind2fe.loads.site import Site
from wind2fe.loads.steps import Sheet
from wind2fe.loads.wind import Wind
from wind2fe.model import Model
from wind2fe.model.bracing import Bracing, find_bracing
from wind2fe.model.response import Response
from wind2fe.model.state import State
from wind2fe.results import Case
from wind2fe.schema.units import GRAVITY

WITH_WIND = Combination(dead=1.2, live=1, roof_live=0.5, wind=1)
"""ASCE 7's gravity at strength level, for the stability of a wind that has no strength combinations."""
NOTIONAL = 0.002
"""Of the weight, as in AISC 360 C2.2b. Only its shape matters here."""
MUCH_DRIFT = 0.3
"""Of the largest drift. A storey that drifts less can be amplified more without harm."""
WELL_BELOW = 0.8
"""Of the buckling load that the wind's sway shows. A mode below this is another one."""


def design_limit(combinations: Sequence[Combination]) -> str:
    """The combinations that the members are checked under: those for strength in LRFD, or else the others in ASD."""
    limits = {one.limit for one in combinations if one.wind} or {one.limit for one in combinations}
    return "strength" if "strength" in limits else "service"


@dataclass(frozen=True, eq=False)
class Judge:
    wind: Wind
    site: Site
    solver: Solver
    gauge: StoreyGauge | None
    sheet: Sheet
    cases: Sequence[Case]
    """Those that have a response."""
    combinations: Sequence[Combination]
    strength_states: Sequence[State]
    """Of the strength combinations, or else of the service ones; none where the model has no gravity loads."""

    @property
    def model(self) -> Model:
        return self.solver.model

    def _weights(self, factors: dict[str, float]) -> Array:
        """By node. Without gravity loads, the mass stands for the dead load."""
        model = self.model
        if model.gravity:
            return np.asarray(-model.gravity_load(factors)[:, :3] @ model.frame.up)
        masses = [self.site.modes.nodal_masses(axis) for axis in np.eye(3)] if self.site.modes else []
        return factors.get("D", 0) * GRAVITY * max(masses, key=np.sum, default=np.zeros(len(model.tags)))

    def _weight(self, factors: dict[str, float]) -> float:
        return float(self._weights(factors).sum())

    @property
    def _service_weight(self) -> float:
        return self._weight({"D": 1.0, "L": self.model.lasting_live})

    @cached_property
    def _heaviest(self) -> Combination:
        with_wind = [one for one in self.combinations if one.limit == "strength" and one.wind]
        return max(with_wind or [WITH_WIND], key=lambda one: (self._weight(one.gravity), one.wind))

    def _sways(self, displacements: Array, first_order: Array) -> Array:
        """The drift of each storey, or the displacement of the top. Where that hardly moves, of the furthest node."""
        if self.gauge:
            return np.concatenate(list(self.gauge.drifts(displacements).values()))

        def top(moved: Array) -> float:
            return float(np.linalg.norm(np.tensordot(self.site.top, moved)))

        def furthest(moved: Array) -> float:
            return float(np.linalg.norm(moved[:, :3], axis=1).max())

        sway = top if top(first_order) > 1e-3 * furthest(first_order) else furthest  # it may be another structure's
        return np.array([sway(displacements)])

    def _leading(self, cases: Sequence[Case]) -> list[Case]:
        """Along each line of the wind, the case of most sway; and that of most torsion."""
        order = sorted(cases, key=lambda case: -float(f"{self._largest_sway(case):.9g}"))[::-1]
        chosen = list({self.site.scope(case.load.push): case for case in order}.values())
        twisting = [max(cases, key=lambda case: round(case.figures["torsion"], 3))] if self.gauge else []
        return [case for case in dict.fromkeys(chosen + twisting) if self._largest_sway(case)]

    @staticmethod
    def _largest_sway(case: Case) -> float:
        tables = [table for table in case.blocks.values() or [case.storeys] if table]
        return max(
            (float(table.drift.max()) for table in tables), default=case.top_displacement or case.max_displacement
        )

    @cached_property
    def _stability(self) -> tuple[Check, Stability | None]:
        factors = self._heaviest.gravity
        weights = self._weights(factors)
        cases = self._leading(self.cases) if self.cases else []
        if not cases or weights.sum() <= 0:
            reason = "the model has neither mass nor gravity loads" if cases else "there is no sway to judge"
            return Check.left_out("stability", reason), None
        stability = self._before_iterating(cases)
        starts = np.array([case.response.displacements for case in cases])
        if not self.solver.is_linear:
            loads = np.array([case.load.nodal for case in cases])
            starts = self.solver.with_flexibility(lambda deflections: deflections(loads))
        notional = self._notional_sways(cases, weights)
        names = [*(case.name for case in cases), *notional]
        starts = np.array([*starts, *notional.values()])
        firsts = second_order(self.solver, starts, [stability.push(0)] * len(starts))
        seconds = second_order(self.solver, starts, [stability.push(stability.weight)] * len(starts))
        found = []
        for name, start, first, second in zip(names, starts, firsts, seconds, strict=True):
            before = self._sways(start if first is None else first, start)
            after = np.minimum(np.inf if second is None else self._sways(second, start), BUCKLED * before)
            worst = np.argmax(after / np.where(before >= MUCH_DRIFT * before.max(), before, np.inf))
            found.append((float(before[worst]), float(after[worst]), name))
        first_order, with_second, name = max(found, key=lambda one: round(one[1] / one[0], 6))
        kind, place = ("", "the worst storey") if self.gauge else ("mm", "the top")
        label = " + ".join(
            f"{factor:g}{key}" for key, factor in factors.items() if key in self.model.gravity and factor
        )
        label = f"{label or f'{self._heaviest.dead:g} × the weight of the mass'} [{name}]"
        check = stability_check(first_order, with_second, kind, stability.weight, label, place)
        return check, replace(stability, amplification=max(with_second / first_order, 1.0))

    def _notional_sways(self, cases: Sequence[Case], weights: Array) -> dict[str, Array]:
        """A structure can buckle where no wind pushes it. So winds along one line get a notional load across it."""
        model = self.model
        across = model.frame.across(cases[0].load.push)
        if model.ndm == 2 or any(abs(case.load.push @ across) > 0.5 for case in cases):
            return {}
        load = self._along(NOTIONAL * across, weights)
        moved = self.solver.with_flexibility(lambda deflections: deflections(load[None]))[0]
        return {f"notional load {model.frame.label(across)}": moved} if self._sways(moved, moved).any() else {}

    def _along(self, vector: Array, weights: Array) -> Array:
        """Nodal loads: each node's weight times a vector."""
        return np.asarray(np.outer(weights, [*vector, 0, 0, 0]) * self.model.dofs)

    def _before_iterating(self, cases: Sequence[Case]) -> Stability:
        factors = self._heaviest.gravity
        weights = self._weights(factors)
        at_rest = Leaning.of(self.site, self.solver.at_rest, 0 * weights)
        if self.model.gravity:
            leaning = Leaning.of(self.site, under_gravity("stability", factors, self.solver)[0], weights)
        else:
            weighed = self.solver.linear(self._along(-self.model.frame.up, weights)[None], gravity=True)
            leaning = Leaning.of(self.site, Response(self.model, weighed.values[0]), weights)
        share = solved_share(at_rest, [case.response.displacements for case in cases])
        if not self.model.gravity:  # then the solutions have only the load that the script put on
            carried = float(self.solver.at_rest.reaction[:3] @ self.model.frame.up)
            share *= min(max(carried / self._weight({"D": 1.0}), 0), 1)
        held = replace(at_rest, axial=at_rest.axial * self.model.lines.has_p_delta, rest=0 * at_rest.rest)
        return Stability(1.0, float(weights.sum()), leaning, round(share, 1), held)

    def stability(self) -> Check:
        check, stability = self._stability
        if stability and stability.is_left_out:
            cure = "Set p_delta = true" if self.model.is_generated else "Give the columns PDelta transformations"
            cure += "" if self.model.gravity or self.model.is_generated else ", and put the whole dead load on"
            effect = "The structure buckles under its factored weight"
            if stability.amplification < 0.99 * BUCKLED:
                effect = f"Second-order effects raise the sway by {stability.amplification - 1:.0%} at strength level"
            held = f"only about {stability.solved_share:.0%} of the" if stability.solved_share else "no"
            self.sheet.warn(
                f"{effect}, but the analysis has {held} P-Delta. The checks include all of it; the frequencies, forces "
                f"and displacements do not. {cure}."
            )
        return check

    def drift(self, service: Sequence[Case]) -> tuple[Check, Drift | None]:
        assert self.gauge
        self.sheet.use("drift_limit")
        if unsolved := [case for case in service if case.failure]:
            self.sheet.warn(f"Drift is not checked. At the service wind: {unsolved[0].failure}.")
            return Check.left_out("drift", "the model finds no balance at the service wind"), None
        tables = {
            case: {block: table.drift for block, table in case.blocks.items() or [("", case.storeys)] if table}
            for case in service
        }
        stability = self._stability[1]
        is_amplified = bool(stability and stability.is_left_out)
        if stability and is_amplified:
            cases = self._leading(service)
            starts = np.array([case.response.displacements for case in cases])
            moved = second_order(self.solver, starts, [stability.push(self._service_weight)] * len(cases))
            for case, start, own in zip(cases, starts, moved, strict=True):
                tables[case] = self.gauge.drifts(BUCKLED * start if own is None else own)
        drifts = [
            Drift(float(ratio), self.wind.drift_limit, storey, case.name, block, is_amplified)
            for case, by_block in tables.items()
            for block, ratios in by_block.items()
            for storey, ratio in enumerate(ratios)
        ]
        largest = max(drift.ratio for drift in drifts)
        drift = next(drift for drift in drifts if drift.ratio >= largest * (1 - 1e-9))
        return drift_check(drift, self.sheet), drift

    def deflection(self, service: Sequence[Case], peaks: Sequence[State], limit: float | None) -> Check:
        if any(case.failure for case in service):
            return Check.left_out("deflection", "the model finds no balance at the service wind")
        named = [(case.name, case.response) for case in service]
        found = furthest_node(named, [(peak.name, peak.response) for peak in peaks]), furthest_corner(self.site, named)
        furthest = max((one for one in found if one), key=lambda one: round(one.size, 9))
        stability = self._stability[1]
        amplification = stability.remaining(self._service_weight) if stability and stability.is_left_out else 1.0
        return deflection_check(self.site, self.wind, limit, furthest, amplification, self.sheet)

    def steel(self, peaks: Sequence[State], failures: Sequence[str]) -> tuple[list[Check], Array | None]:
        """Also returns each line's largest ratio."""
        model = self.model
        sections = model.sections
        if sections is None:
            reason = "they are of concrete" if model.is_generated else "the structure names no sections"
            return [Check.left_out("members", reason)], None
        if failures:
            reason = "the model finds no balance under some of the loads"
            return [
                Check.left_out(name, reason) for name in sections.names + ["anchors"] * bool(sections.anchors)
            ], None
        if not any(one.wind for one in self.combinations):
            self.sheet.warn("None of the combinations has wind in it, so the members are not checked for wind.")
        if sections.anchors and sections.anchors.circle < min(
            section.profile.width for section in sections.kinds if section.name == "pole" or not model.is_generated
        ):
            self.sheet.warn("anchors.circle is smaller than the pole that stands on it. Check its number and its unit.")
        limit = design_limit(self.combinations)
        method = LRFD if limit == "strength" else ASD
        states = self.strength_states or self._without_gravity(peaks, limit)
        stability = self._stability[1]

        def sway(state: State) -> float:
            return stability.remaining(self._weight(state.gravity), method.alpha) if stability else 1.0

        bracing = find_bracing(model, np.flatnonzero(sections.kind_of >= 0))
        compression = self._compression(states, stability.weight if stability else 0.0)
        members = members_of(model, bracing, stability.amplification if stability else 1.0, compression)
        if not model.is_generated and self._weight(self._heaviest.gravity) > 0:
            members |= self._unbraced(members, bracing, stability or self._before_iterating([]))
        checks, utilisation = SteelChecks(model, sections, bracing, members, method, sway).run(states)
        if len(bare := model.lines.tags[(sections.kind_of < 0) & (model.lengths > 1e-9)]):
            checks.append(Check.left_out("other members", f"elements {listed(bare, 4)} have no section"))
        if model.is_generated and not sections.anchors:
            checks.append(Check.left_out("anchors", "none are given (key: anchors)"))
        return checks, utilisation

    def _unbraced(self, members: dict[int, Placed], bracing: Bracing, stability: Stability) -> dict[int, Placed]:
        """The members that buckle in a mode which neither their lengths nor the wind's sway have shown."""
        modes = self.solver.with_flexibility(partial(buckling_modes, leaning=stability.leaning, held=stability.held))
        least_index = max(1 - 1 / SWAYS, (1 - 1 / stability.amplification) / WELL_BELOW)
        modes = [mode for mode in modes if mode.factor * least_index < 1]
        found = with_buckling_loads(self.model, members, buckling_loads(modes, stability.leaning, bracing))
        if found:
            least = min(mode.bowed_factor for mode in modes)
            self.sheet.warn(
                f"Elements {listed(self.model.lines.tags[list(found)], 4)} buckle at less than their lengths suggest: "
                "what holds them is too soft, or moves with them. Their checks take the load from a buckling analysis "
                f"of the model, which buckles at {least:.3g} times its factored weight."
            )
        return found

    def _compression(self, states: Sequence[State], weight: float) -> Array:
        """The largest in each line under the heaviest states with wind, scaled to the weight of the stability check."""
        with_wind = [state for state in states if state.wind is not None] or states
        weights = [self._weight(state.gravity) for state in with_wind]
        heaviest = [state for state, own in zip(with_wind, weights, strict=True) if own == max(weights)]
        axial = np.array([np.nan_to_num(state.response.member_forces[..., 0]).min(axis=1) for state in heaviest])
        return np.asarray(-axial.min(axis=0) * (weight / max(weights) if max(weights) else 1.0))

    def _without_gravity(self, peaks: Sequence[State], limit: str) -> list[State]:
        """The factored wind, on whatever the model carries at rest."""
        if not self.model.is_generated:
            self.sheet.warn(
                "The structure names no gravity loads, so its members are checked under factored wind and whatever "
                "load the model carries, unfactored. Name them with gravity."
            )
        factor = max((one.wind for one in self.combinations if one.limit == limit), default=1.0)
        alone = [*(State(case.name, case.response) for case in self.cases), *peaks]
        still = self.solver.at_rest
        return [
            replace(
                state, name=f"{factor:g}W [{state.name}]", factor=factor, still=still, gravity=self._heaviest.gravity
            )
            for state in alone
        ]
