"""The gravity loads of an analyst's own model, from the patterns that they name."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from wind2fe.analysis.own_spans import SpanAudit
from wind2fe.engine import elements, isolation, opensees
from wind2fe.engine.capture.forces import NOTIONAL
from wind2fe.engine.capture.watch import HEAVIEST
from wind2fe.engine.gravity import Pattern, weigh
from wind2fe.engine.solver import Solver
from wind2fe.errors import InputError, listed
from wind2fe.loads.cases import GRAVITY_NAMES
from wind2fe.model import Gravity, Model
from wind2fe.model.modes import Modes
from wind2fe.model.response import Response
from wind2fe.model.span_loads import SpanLoads
from wind2fe.schema.units import GRAVITY
from wind2fe.structures.sections import GravityPatterns
from wind2fe.worksheet.findings import Finding

LIGHT = 0.6
"""Of the weight of the mass. The mass may hold all of the live load, but a lesser gravity load lacks something."""
HEAVY = 2.0
NOTICED = 0.01
"""Of the dead load."""


def require_patterns(named: GravityPatterns) -> None:
    known = opensees.load().getPatterns()
    for key in GRAVITY_NAMES:
        if missing := [tag for tag in getattr(named, key) if tag not in known]:
            raise InputError(
                f"structure.gravity.{key}: the model has no pattern {listed(missing)}; it has "
                f"{listed(known) or 'none'}. A script's lateral patterns, and those after its stop, are left out."
            )


@dataclass(frozen=True, eq=False)
class OwnGravity:
    patterns: dict[str, dict[int, Pattern]]
    """By the name of the load, and by tag."""
    under_unit_load: elements.Reports

    @classmethod
    def read(cls, model: Model, named: GravityPatterns, rebuild: Callable[[], object] | None) -> "OwnGravity":
        require_patterns(named)
        tags = {name: getattr(named, key) for key, name in GRAVITY_NAMES.items() if getattr(named, key)}
        every = [tag for own in tags.values() for tag in own]
        if isolation.can_fork():
            found, under_unit_load = isolation.forked(lambda _: weigh(model, every))
        elif rebuild:
            found, under_unit_load = weigh(model, every)
            rebuild()
        else:
            raise InputError(
                "gravity: its patterns are read on a copy of the model, which this system cannot make. "
                'Point a project file at your script (type = "script").'
            )
        for tag, pattern in found.items():
            _require_weight(model, tag, pattern)
        return cls({name: {tag: found[tag] for tag in own} for name, own in tags.items()}, under_unit_load)

    @property
    def _by_tag(self) -> dict[int, Pattern]:
        return {tag: one for own in self.patterns.values() for tag, one in own.items()}

    def before_solving(self, model: Model) -> Model:
        """A nonlinear model needs its dead load on, so wind2fe puts on what the script has not."""
        waiting = [_scale(one) * one.nodal for one in self.patterns["D"].values() if not one.acts]
        model = replace(model, gravity_patterns=frozenset(self._by_tag))
        if model.behaviour == "linear" or not waiting:
            return model
        note = Finding.note(
            "The dead load had not been applied, so wind2fe has put it on. The modes and responses start from there.",
            "No action is needed.",
            code="dead-load-applied",
            subject="gravity",
        )
        dead = Gravity(np.sum(waiting, axis=0), np.zeros(0))
        return replace(model, gravity={"D": dead}, held_gravity={"D": 1.0}, findings=(*model.findings, note))

    def after_solving(self, solver: Solver) -> Model:
        """The elements' axes are known by now. What was held so far is part of the model's own load from here on."""
        model = solver.model
        every = self._by_tag
        read = partial(elements.from_reports, model, solver.rest.sources)
        audit = SpanAudit.of(model, read(self.under_unit_load))
        fixed_ends = {tag: read(one.reports) for tag, one in every.items()}
        written = {tag: audit.loads(tag, one.factor, fixed_ends[tag]) for tag, one in every.items()}

        def total(scales: dict[int, float]) -> Gravity:
            fixed_end = np.zeros((len(model.lines.tags), 2, 6))
            nodal = np.zeros(model.dofs.shape)
            for tag, scale in scales.items():
                nodal += scale * every[tag].nodal
                fixed_end += scale * fixed_ends[tag]
            uneven = SpanLoads.joined([written[tag].uneven.scaled(scale) for tag, scale in scales.items()])
            return Gravity(nodal, fixed_end, uneven if len(uneven.lines) else None)

        gravity = {name: total({tag: _scale(one) for tag, one in own.items()}) for name, own in self.patterns.items()}
        acting = total({tag: 1.0 for tag, one in every.items() if one.acts})
        held = model.gravity_load(model.held_gravity)
        return replace(
            model,
            gravity=gravity,
            held_gravity={},
            holding=model.held_loads if model.held_loads.any() else None,
            own_gravity=replace(acting, nodal=acting.nodal + held),
        )

    def findings(self, at_rest: Response, modes: Modes | None) -> list[Finding]:
        """The loads are held against the mass and against the reactions, which know nothing of the tags."""
        model = at_rest.model
        assert model.own_gravity
        findings = []
        for tag, pattern in self._by_tag.items():
            if abs(pattern.factor - 1) > 1e-3:
                reading = (
                    "times that factor, as one of units" if _scale(pattern) == 1 else "as they are written, without it"
                )
                findings.append(
                    Finding.warning(
                        f"The series of pattern {tag} gives it a factor of {pattern.factor:g}. The combinations take "
                        f"its loads {reading}.",
                        "If that is not meant, write its loads unfactored, on a series of 1.",
                        code="pattern-factor",
                        subject=f"pattern {tag}",
                    )
                )
            if pattern.held_nodes and not pattern.acts:
                findings.append(
                    Finding.warning(
                        f"Pattern {tag} has an sp on nodes {listed(pattern.held_nodes)}, but has not been solved, so "
                        f"any settlement in it is left out.",
                        "Solve that pattern first.",
                        code="settlement-left-out",
                        subject=f"pattern {tag}",
                    )
                )
        weights = {name: model.weight_of(load.nodal) for name, load in model.gravity.items()}
        unnamed = at_rest.reaction[:3] @ model.frame.up - model.weight_of(model.own_gravity.nodal)
        if weights["D"] <= 0:  # which can be so only of one structure among several
            fact = "No dead load acts on it, so its checks have none."
            advice = "Put its weight in a pattern that gravity names."
            return [*findings, Finding.warning(fact, advice, code="no-gravity", subject="gravity")]
        if abs(unnamed) > NOTICED * weights["D"]:
            findings.append(
                Finding.warning(
                    f"The model carries a load of {abs(unnamed) / weights['D']:.0%} of its dead load that gravity does "
                    f"not name. It stays in every combination, with no load factor.",
                    "Name its pattern, or remove it.",
                    code="unnamed-load",
                    subject="gravity",
                )
            )
        of_mass = GRAVITY * float(modes.free_mass[:3].max()) if modes else 0.0
        on_supports = model.weight_of(model.gravity["D"].nodal * model.immobile)
        if of_mass and not (sum(weights.values()) > LIGHT * of_mass and weights["D"] - on_supports < HEAVY * of_mass):
            findings.append(
                Finding.warning(
                    f"The dead load is {weights['D'] / of_mass:.3g} times the weight of the model's mass.",
                    "Check that gravity names all of it, and that the mass is whole.",
                    code="weight-and-mass-differ",
                    subject="gravity",
                )
            )
        if model.behaviour == "inelastic" and any(load.fixed_end.any() for load in model.gravity.values()):
            findings.append(
                Finding.note(
                    "The combinations change element loads through the forces on their ends, which is exact only while "
                    "those elements are elastic.",
                    "Where one yields, divide it.",
                    code="inelastic-element-loads",
                    subject="gravity",
                )
            )
        return findings


def _scale(pattern: Pattern) -> float:
    """From the loads as they were measured to the unfactored ones. No load factor is as large as a change of units."""
    return 1 / pattern.factor if 0 < round(pattern.factor, 9) <= HEAVIEST else 1.0


def _require_weight(model: Model, tag: int, pattern: Pattern) -> None:
    force = pattern.nodal[:, :3].sum(axis=0)
    weight = model.weight_of(pattern.nodal)
    if not pattern.factor:
        problem = "has a factor of zero, now and later. Give it a Linear series, and do not freeze it unsolved"
    elif weight <= 0:
        problem = f"puts no weight on the model, with {model.up} up. Name only gravity loads that its elements take"
    elif np.linalg.norm(force * model.in_plan[:3]) > 2 * NOTIONAL * weight:
        problem = "pushes the model sideways. Put its gravity loads in a pattern of their own"
    else:
        return
    raise InputError(f"structure.gravity: pattern {tag} {problem}.")
