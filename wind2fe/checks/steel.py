"""The strength of steel members, at every cut and in every state."""

import functools
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from wind2fe.arrays import Array, Indices, Mask, largest_by
from wind2fe.checks.check import Check
from wind2fe.checks.members import Placed
from wind2fe.codes import aisc360
from wind2fe.codes.aisc360.angles import web_slenderness
from wind2fe.codes.aisc360.interaction import Method, member_ratio, record_member_ratio
from wind2fe.codes.aisc360.members import clause
from wind2fe.errors import listed
from wind2fe.model import Model, Sections
from wind2fe.model.bracing import Bracing
from wind2fe.model.state import State
from wind2fe.worksheet.formulas import Operand
from wind2fe.worksheet.steps import Sheet, Steps

SECONDARY = 0.25
"""Of the bending strength. E5 stands for a web's end moments; larger ones than this show that it works as a beam."""
LEAST_RESERVE = 0.15
"""Of the buckling load. A member that is nearer to it fails by its axial force alone, so its moments grow no more."""
ROUND_OFF = 1e-9
"""Of a cut's largest share of its strength. The working shows a smaller share as zero."""


@dataclass(frozen=True, eq=False)
class Demand:
    """One state's forces, a row for each cut or for each of its swings."""

    name: str
    lines: Indices
    places: Array
    forces: Array
    """Their sizes, with the moments not yet amplified."""
    is_pulled: Mask
    amplifiers: Array
    sway: float
    """The amplification of the whole structure's sway that the solution lacks."""

    @property
    def amplified(self) -> Array:
        return np.hstack([self.forces[:, :4], self.forces[:, 4:] * self.amplifiers[:, None]])


@dataclass(frozen=True, eq=False)
class SteelChecks:
    model: Model
    sections: Sections
    bracing: Bracing
    members: dict[int, Placed]
    method: Method
    sway: Callable[[State], float]

    def run(self, states: Sequence[State]) -> list[Check]:
        """A check for each name of a section."""
        count = len(self.sections.kind_of)
        utilisation = np.full(count, np.nan)
        governing = np.zeros(count, dtype=int)
        for number, state in enumerate(states):
            demand = self.demand(state)
            ratios = largest_by(demand.lines, self._ratios(demand), count)
            is_worse = ~(ratios <= utilisation * (1 + 1e-9))
            utilisation[is_worse] = ratios[is_worse]
            governing[is_worse] = number
        checks = []
        for name in self.sections.names:
            lines = self.sections.lines_of(name)
            line_ratios = np.full(count, np.nan)
            line_ratios[lines] = utilisation[lines]
            checks.append(replace(self._member_check(name, utilisation, governing, states), line_ratios=line_ratios))
        return checks

    @functools.cached_property
    def _strengths(self) -> tuple[Array, dict[int, str]]:
        """Available, by line; and why some lines have none."""
        strengths_of = functools.cache(aisc360.strengths)
        available = np.full((len(self.sections.kind_of), 7), np.nan)
        reasons = {}
        for line, placed in self.members.items():
            try:
                available[line] = self.method.members * np.array(strengths_of(placed.member))
            except aisc360.OutOfRange as error:
                reasons[line] = str(error)
        return available, reasons

    def _by_line(self, value: Callable[[Placed], float]) -> Array:
        values = np.zeros(len(self.sections.kind_of))
        values[list(self.members)] = list(map(value, self.members.values()))
        return values

    @functools.cached_property
    def _bowing_loads(self) -> Array:
        return self._by_line(lambda placed: placed.bowing_load)

    @functools.cached_property
    def _is_cantilever(self) -> Mask:
        return np.asarray(self._by_line(lambda placed: placed.is_cantilever) == 1)

    @functools.cached_property
    def _is_bow_solved(self) -> Mask:
        return self._is_cantilever & self.model.lines.has_p_delta

    @functools.cached_property
    def _is_pole(self) -> Mask:
        return self._is_cantilever & self.bracing.is_upright

    @functools.cached_property
    def _is_angle(self) -> Mask:
        return np.asarray(self.sections.by_line(lambda section: section.profile.shape == "angle") == 1)

    @functools.cached_property
    def _is_web(self) -> Mask:
        scrap = Sheet(is_scrap=True)
        return np.asarray(self._by_line(lambda placed: web_slenderness(placed.member, scrap) is not None) == 1)

    def demand(self, state: State) -> Demand:
        """A frame's wind forces grow with its sway. A pole's moments do; and any member's grow as it bows."""
        sway = self.sway(state)
        found = state.at_cuts(np.where(self.bracing.stands_on_ground & ~self._is_pole, sway, 1.0))
        lines, forces = found.lines, found.forces
        load = np.maximum(-forces[:, 0], 0) / self._bowing_loads[lines]
        solved = self._is_bow_solved[lines] * np.minimum(load, 0.5)
        amplifiers = (1 - solved) / np.maximum(1 - self.method.alpha * load, LEAST_RESERVE)
        amplifiers = np.where(self._is_pole[lines], np.maximum(amplifiers, sway), amplifiers)
        sizes = self.sections.sizes(lines, forces)
        return Demand(state.name, lines, found.places, sizes, forces[:, 0] > 0, amplifiers, sway)

    def _available(self, demand: Demand) -> Array:
        available = self._strengths[0][demand.lines]
        bending = (demand.forces[:, 4:] / available[:, 5:]).sum(axis=1)
        available[self._is_web[demand.lines] & (bending <= SECONDARY), 5:] = np.inf
        return np.column_stack([np.where(demand.is_pulled, available[:, 0], available[:, 1]), available[:, 2:]])

    def _ratios(self, demand: Demand) -> Array:
        shares = demand.amplified / self._available(demand)
        return member_ratio(shares, self.sections.is_round[demand.lines], self._is_angle[demand.lines])

    def _member_check(self, name: str, utilisation: Array, governing: Indices, states: Sequence[State]) -> Check:
        """A section that is partly out of range can fail, but not pass."""
        lines = self.sections.lines_of(name)
        ratios = np.nan_to_num(utilisation[lines], nan=-1)
        reason = ""
        if len(missing := lines[ratios < 0]):
            which = "" if len(missing) == len(lines) else f"elements {listed(self.model.lines.tags[missing], 4)}: "
            reason = which + self._strengths[1].get(missing[0], "the forces cannot be read")
            if ratios.max() <= 1:
                return Check.left_out(name, reason)
        line = int(lines[np.argmax(ratios >= ratios.max() * (1 - 1e-9))])
        demand = self.demand(states[governing[line]])
        row = int(np.argmax(np.where(demand.lines == line, self._ratios(demand), -1)))
        sheet = Sheet()
        aisc360.strengths(self.members[line].member, sheet)
        source = self._record_ratio(demand, row, sheet)
        ratio = float(utilisation[line])
        tag = int(self.model.lines.tags[line])
        parts = np.array([section.part for section in self.sections.kinds])[self.sections.kind_of]
        part = str(parts[line]) if len(set(parts[lines])) > 1 else ""
        for other in dict.fromkeys(parts[lines][ratios >= 0].tolist()):
            if other != parts[line]:
                largest = ratios[parts[lines] == other].max()
                sheet.add("ratio,other", largest, "", "the same rules", f"largest ratio of the {other}")
        clauses = f"{source}, {self.method.name}"
        return Check(name, ratio, clauses, demand.name, tag, part, reason, Steps(sheet.steps))

    def _record_amplifier(self, demand: Demand, row: int, sheet: Sheet) -> None:
        line = demand.lines[row]
        source = clause("App. 8")
        if demand.sway > 1 and (self.bracing.stands_on_ground[line] or self._is_pole[line]):
            effect = "" if self._is_pole[line] else ", which the wind's forces here include"
            sheet.add("B2", demand.sway, "", source, f"amplification of the structure's sway{effect}")
        if demand.is_pulled[row] or (self._is_pole[line] and demand.amplifiers[row] == demand.sway):
            sheet.add("B", demand.amplifiers[row], "", source, "amplification of the moments")
            return
        given = Operand("α", self.method.alpha), Operand("Pe1", self._bowing_loads[line], "N")
        solved = "(1 - min(P / Pe1, 0.5))" if self._is_bow_solved[line] else 1
        is_buckled = self.method.alpha * demand.forces[row, 0] > (1 - LEAST_RESERVE) * self._bowing_loads[line]
        below = f"max(1 - α * P / Pe1, {LEAST_RESERVE})" if is_buckled else "(1 - α * P / Pe1)"
        sheet.add(
            "B", demand.amplifiers[row], "", source, "amplification of the moments", f"{solved} / {below}", *given
        )

    def _record_ratio(self, demand: Demand, row: int, sheet: Sheet) -> str:
        line = demand.lines[row]
        shape = self.members[line].member.profile.shape
        shares = (demand.amplified / self._available(demand))[row]
        is_round_off = (shares > 0) & (shares < ROUND_OFF * shares.max())
        shares[is_round_off] = 0
        axial, along_y, along_z, torque, about_y, about_z = np.where(is_round_off, 0, demand.forces[row])
        where = f"{demand.name}, at {demand.places[row]:.2g} of the element"
        sheet.add("P", axial, "N", where, "tension" if demand.is_pulled[row] else "compression")
        sheet.add("φ", self.method.members, "", clause("B3"), f"available over nominal strength, in {self.method.name}")

        def share(symbol: str, value: float, meaning: str, formula: str, **forces: float) -> float:
            given = [Operand(name, force, "N" if name[0] == "V" else "N*m") for name, force in forces.items()]
            return sheet.add(symbol, value, "", clause("H"), f"share of the strength in {meaning}", formula, *given)

        p = share("p", shares[0], "axial force", "P / (φ * Pn,t)" if demand.is_pulled[row] else "P / (φ * Pn)")
        bending = self._available(demand)[row, 4:]
        if np.isinf(bending).all():
            m = sheet.add("m", 0, "", clause("E5"), "no moments: it is a truss element, or a web member by E5")
        else:
            self._record_amplifier(demand, row, sheet)
        if shape == "tube":
            moment = np.hypot(about_y, about_z)
            m = share("m", np.hypot(*shares[4:]), "bending", "B * M / (φ * Mn)", M=moment)
        elif np.isfinite(bending).any():
            axes = "wz" if shape == "angle" else "yz"
            terms = [f"M{axis} / Mn,{axis}" for axis, own in zip(axes, bending, strict=True) if np.isfinite(own)]
            moments = {f"M{axes[0]}": about_y, "Mz": about_z}
            m = share("m", shares[4:].sum(), "bending", f"B / φ * ({' + '.join(terms)})", **moments)
        if shape == "box":
            v = share("v", shares[1:3].max(), "shear", "max(Vy / Vn,y, Vz / Vn,z) / φ", Vy=along_y, Vz=along_z)
        else:
            v = share("v", np.hypot(*shares[1:3]), "shear", "V / (φ * Vn)", V=np.hypot(along_y, along_z))
        torsion = share("τ", shares[3], "torsion", "T / (φ * Tn)", T=torque)
        return record_member_ratio(self._ratios(demand)[row], p, m, v, torsion, shape == "angle", sheet)
