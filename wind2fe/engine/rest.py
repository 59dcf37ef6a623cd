"""Brings a model to rest under its own loads, and probes it there: for mechanisms, ties, forces and linearity."""

import contextlib
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import TypeVar

import numpy as np
from scipy import sparse

from wind2fe.arrays import Array, Mask
from wind2fe.engine import constraints, elements, isolation, linearity, newton
from wind2fe.engine.domain import EXACT, Domain, Handler
from wind2fe.engine.elements import Sources
from wind2fe.engine.mechanism import mechanism
from wind2fe.engine.probes import (
    GENTLE,
    SETTLING_STEPS,
    Probe,
    deflect,
    lines_with_p_delta,
    probe_under,
    second_correction,
    translations_after,
)
from wind2fe.engine.readings import Reading, read
from wind2fe.engine.recovery import Recovery
from wind2fe.errors import AnalysisError, Buckles, listed
from wind2fe.model import Model
from wind2fe.worksheet.findings import Finding

T = TypeVar("T")
SOFTEST = 0.1
"""Metres per newton, or radians per newton-metre. What yields more than this has no stiffness."""
TRIAL_SWAY = 1 / 500
"""Of the model's size: about what wind does. Linearity is first measured there, before any wind is known."""
TRUE_TANGENT = 0.02
"""Of the deflection under a small load. If a second iteration adds more, the tangent stiffness is not the true one."""
CRACKS = 0.25
"""The same for an inelastic model, whose fibres turn from loading to unloading under the smallest load."""
LOPSIDED = 1e-3
"""Of a correction. If that of the reverse load is not its opposite within this, the stiffness has a kink."""
CLEAR_OF_NOISE = 1e3
"""A deflection this many times the noise has three good digits."""
LEAST_MOTION = np.array([1e-10, 1e-6])
"""Of the model's size: the bounds of the least motion. Round-off sets the lower, and cracking the upper."""
CREEPS = 0.05
"""Of a deflection. More growth within seconds is no concrete's creep, but a damper's."""
GUST = 3.0
"""Seconds. What relaxes in this time carries no wind."""
TAUT = 10.0
"""Newtons. A push that takes up the slack of tension-only braces, and is nothing beside a wind."""


@dataclass(frozen=True, eq=False)
class Rest:
    """A factorised model at rest, and what the probes have found."""

    domain: Domain
    sources: Sources
    reading: Reading
    softness: float
    """The largest translation under a random load of unit size, in metres per newton."""
    least_motion: float
    """In metres. A smaller deflection may be noise: of round-off, or of a balance under gravity that is not exact."""
    linear_up_to: float
    """The size of a load that is known to keep it linear, in newtons."""
    equations: sparse.csr_array | None
    """Nodal motion from OpenSees' unknowns, where loads can be solved without going through OpenSees."""
    recovery: Recovery | None
    """The forces that go with such a motion, where a linear model allows that too."""
    lacks_tangent: bool
    """Whether even a small load needs iteration, as where elements leave geometric stiffness out of their tangent."""
    is_kinked: bool
    """Whether that is only because it differs by sense, as in concrete with no stress. Modes then take the tangent."""
    findings: tuple[Finding, ...]


class _Loose(Exception):
    """The stiffness at rest is singular, or nearly."""


class _Slipping(Exception):
    """The handler does not hold the ties."""


def settle(model: Model, *, can_copy: bool, in_place: bool) -> Rest:
    """Tries each constraint handler until one holds. `in_place` says that the domain is the analyst's own."""
    candidates = constraints.handlers(model, may_crash=can_copy)
    if can_copy and candidates[0][0] == "Auto":
        candidates = _best_first(model, candidates)
    failure: Exception | None = None
    for handler in candidates:
        domain = Domain(model, handler)
        try:
            return _Settling(domain, can_copy, in_place).run()
        except (_Loose, _Slipping) as error:
            domain.clear()
            failure = error
            if isinstance(error, _Loose):
                raise mechanism(model, None if in_place else handler) from None
    raise AnalysisError(
        f"No constraint handler of OpenSees holds the ties of nodes {failure}. Check that they do not contradict "
        "each other or a support, and tie each node straight to a node that has elements."
    )


def _best_first(model: Model, handlers: list[Handler]) -> list[Handler]:
    """Each is tried on a copy, as a bad one can ruin the model's state or end the process."""
    errors: dict[Handler, float] = {}
    for handler in handlers:
        try:
            errors[handler] = isolation.forked(partial(_error_under, model, handler))
        except AnalysisError:
            errors[handler] = np.inf
        if errors[handler] <= constraints.TIGHT:
            break
    return sorted(errors, key=errors.__getitem__)[:1]


def _error_under(model: Model, handler: Handler, _: object) -> float:
    """The larger of a handler's slip and of its round-off under a gentle load, as shares of the deflection."""
    settling = _Settling(Domain(model, handler), can_copy=True, in_place=False)
    try:
        load, softness = settling.find_stiffness()
    except _Loose:
        return np.inf
    domain = settling.domain
    motion = deflect(domain, load * GENTLE * model.size / softness)
    slip = constraints.slip(constraints.with_tie_kinds(model, motion), motion).max()
    changes = [domain.correction(motion) for _ in range(SETTLING_STEPS)]
    return float(np.nan_to_num(max(slip, constraints.ROUND_OFF_WEIGHT * max(changes[-2:])), nan=np.inf))


def _sideways(model: Model) -> Array:
    """A load of unit size that pushes every free node alike, along the diagonal of the plan."""
    load = np.zeros(model.dofs.shape)
    load[:, :3] = model.in_plan[:3] * (model.dofs & ~model.fixed)[:, :3]
    return load / max(float(np.linalg.norm(load)), 1)


def settle_again(rest: Rest) -> Rest:
    """After the domain has been built anew, or moved: the same rest, with no more probes."""
    domain = Domain(rest.domain.model, rest.domain.handler)
    _Settling(domain, can_copy=False, in_place=False).balance()
    return replace(rest, domain=domain, reading=read(domain, rest.sources))


class _Settling:
    def __init__(self, domain: Domain, can_copy: bool, in_place: bool) -> None:
        self.domain = domain
        self.can_copy = can_copy
        self.in_place = in_place
        self.findings: list[Finding] = []

    @property
    def model(self) -> Model:
        return self.domain.model

    def run(self) -> Rest:
        domain = self.domain
        idle = [tag for tag in domain.ops.getPatterns() if not domain.ops.getLoadFactor(tag)]
        load, softness = self.find_stiffness()
        least_motion = self._least_motion()
        gain = max(GENTLE * self.model.size, least_motion) / softness
        if self.model.is_generated and self.model.behaviour == "linear":
            gain = 1e3
        probe = self._and_back_to_rest(lambda: probe_under(domain, gain * load))
        sources = self._examine(probe, gain * load)
        linear_up_to = self._measure_linearity(load, softness)
        self._warn_of_patterns(idle)
        self._warn_of_creep(softness)
        lacks_tangent = probe.correction > {"linear": np.inf, "inelastic": CRACKS}.get(
            self.model.behaviour, TRUE_TANGENT
        )
        is_kinked = lacks_tangent and self._is_kinked(gain * load)
        equations = None if lacks_tangent and not is_kinked else self._equations(probe)
        reading = read(domain, sources)
        return Rest(
            domain,
            sources,
            reading,
            softness,
            least_motion,
            linear_up_to,
            equations,
            None if equations is None else self._recovery(probe, sources),
            lacks_tangent,
            is_kinked,
            tuple(self.findings),
        )

    def _is_kinked(self, load: Array) -> bool:
        """A stiffness that the tangent lacks corrects a load and its reverse by opposite amounts; a kink does not."""
        forth, back = (self._and_back_to_rest(partial(second_correction, self.domain, one)) for one in (load, -load))
        return bool(np.abs(forth + back).max() > LOPSIDED * np.abs([forth, back]).max())

    def _least_motion(self) -> float:
        """From how far a nonlinear model creeps in a step under no new load."""
        model = self.model
        creep = 0.0
        if model.behaviour != "linear":
            motion = self._and_back_to_rest(lambda: deflect(self.domain, np.zeros(model.dofs.shape)))
            creep = float(np.abs(motion[:, :3]).max())
        return float(np.clip(CLEAR_OF_NOISE * creep, *LEAST_MOTION * model.size))

    def find_stiffness(self) -> tuple[Array, float]:
        """Comes to rest. Returns a random load of unit size, and the largest translation under it."""
        try:
            self.balance()
            return self._trial_load()
        except _Loose:
            return self._take_up_slack()

    def balance(self) -> None:
        """Balance the loads that the model has, and factorise its stiffness there."""
        domain = self.domain
        model = self.model
        if model.held_loads.any():
            domain.hold(model.held_loads)
        domain.set_up()
        found = domain.displacements()
        round_off = 1e-8 * np.abs(found).max() + 1e-14 * model.size

        def moves() -> bool:
            return not domain.step() or np.abs(domain.displacements() - found).max() > round_off

        # Even a step that changes nothing can flip the tangent of concrete, so one is taken only if it is needed.
        if model.behaviour == "linear":
            if not moves():
                return
        elif self.can_copy and not isolation.forked(lambda _: moves()):
            domain.step()
            return
        if not newton.come_to_rest(domain):
            domain.iterate_by("Linear")
            if model.behaviour == "linear" or not domain.step():
                raise _Loose
            raise Buckles("The model finds no balance under its gravity load: it buckles or collapses. Stiffen it.")
        domain.step_linearly()
        if not domain.step():
            raise _Loose

    def _and_back_to_rest(self, work: Callable[[], T]) -> T:
        """Do gentle work on a copy; failing that, take its load off again."""
        if self.can_copy and not (self.model.is_generated and self.model.behaviour == "linear"):
            return isolation.forked(lambda _: work())
        try:
            return work()
        finally:
            self.domain.step(np.zeros(self.model.dofs.shape))
            self.domain.step()  # the second step removes the first one's round-off

    def _trial_load(self) -> tuple[Array, float]:
        """A random load of unit size that leaves pins alone, and the largest translation under it."""
        model = self.model
        load = np.random.default_rng(0).standard_normal(model.dofs.shape) * model.dofs * ~model.fixed
        load /= np.linalg.norm(load)
        motion = self._deflection(load)
        is_loose = ~(np.abs(motion) < SOFTEST)
        if is_loose[:, 3:].any() and np.isfinite(motion).all():
            load[:, 3:] *= ~self._pins(is_loose)[:, 3:]
            motion = self._deflection(load)
        softness = float(np.abs(motion[:, :3]).max())
        if not softness < SOFTEST:
            raise _Loose
        return load, max(softness, 1e-30)

    def _deflection(self, load: Array) -> Array:
        gain = GENTLE * self.model.size / SOFTEST
        return self._and_back_to_rest(lambda: deflect(self.domain, gain * load)) / gain

    def _pins(self, is_loose: Mask) -> Mask:
        """Rotations with no stiffness are harmless if they have no mass, unless the structure spins as a whole."""
        model = self.model
        turns = is_loose[:, 3:].any(axis=1)
        has_mass = (is_loose & (model.nodal_mass > 1e-6 * model.nodal_mass[:, :3].max()))[:, 3:].any()
        if has_mass or (turns & model.bending).sum() > model.bending.sum() / 2 > 0:
            raise _Loose
        return is_loose

    def _take_up_slack(self) -> tuple[Array, float]:
        """Gravity may slacken all of a storey's rods. A small push that stays then finds their stiffness."""
        domain = self.domain
        model = self.model
        if model.behaviour != "inelastic" or self.in_place:
            raise _Loose
        push = np.zeros(model.dofs.shape)
        push[:, :3] = model.in_plan[:3] * (model.dofs & ~model.fixed)[:, :3] * model.framed[:, None]
        push *= TAUT / max(push.sum(), 1)
        before = domain.displacements()
        domain.hold(push)
        domain.set_up()
        if (
            not newton.come_to_rest(domain)
            or np.abs(domain.displacements() - before)[:, :3].max() > TRIAL_SWAY * model.size
        ):
            raise _Loose
        domain.step_linearly()
        domain.step()
        domain.model = replace(model, holding=push)
        self.findings.append(
            Finding.warning(
                f"At rest the model has no lateral stiffness, as its members are slack. A push of {TAUT:g} N is kept "
                f"on it to take up the slack, so its frequencies are those with one set of members in tension.",
                "If the members are pretensioned, model that.",
                code="slack",
                subject="model",
            )
        )
        return self._trial_load()

    def _examine(self, probe: Probe, load: Array) -> Sources:
        """Learns from a probe what kind each tie is and how each element reports, and that the ties hold."""
        model = constraints.with_tie_kinds(self.model, probe.motion)
        if model.equation_count:  # the nodes that they tie show by their forces
            is_pulled = np.abs(probe.unbalance) > 1e-6 * np.abs(load).max()
            model = replace(model, in_equations=is_pulled & ~model.fixed)
        slips = constraints.slip(model, probe.motion)
        if slips.max(initial=0) > constraints.HELD:
            raise _Slipping(listed(model.tags[model.ties.slaves[slips > constraints.HELD]]))
        if self.domain.handler[0] == "Auto":
            self.findings.append(
                Finding.note(
                    "The model has chained, doubled or partly fixed constraints, which OpenSees holds by penalties. "
                    f"They were measured to hold within {max(slips.max(), 1e-9):.0e} of the deflection.",
                    "No action is needed.",
                    code="penalties",
                    subject="ties",
                )
            )
        sources = Sources.trusting(model)
        if probe.reports:
            model, sources = elements.verify(model, probe.reports, probe.unbalance + load)
        has_p_delta = lines_with_p_delta(model, self.domain.displacements(), probe)
        self.domain.model = replace(model, lines=replace(model.lines, has_p_delta=has_p_delta))
        return sources

    def _measure_linearity(self, random: Array, softness: float) -> float:
        """Returns the size of a load that is safe to probe with."""
        domain = self.domain
        model = self.model
        if model.behaviour != "linear":
            return 0.0
        if model.is_generated:
            return np.inf
        load = random + _sideways(model)
        load *= TRIAL_SWAY * model.size / max(float(np.abs(self._deflection(load)[:, :3]).max()), softness)
        domain.model = linearity.measured(domain, [load], can_copy=self.can_copy)
        return float(np.linalg.norm(load.ravel() * model.load_weights))

    def _warn_of_patterns(self, idle: list[int]) -> None:
        """`idle` had no load factor before. A linear model answers the same in any state, but for combinations."""
        ops = self.domain.ops
        model = self.model
        if model.is_generated or (model.behaviour == "linear" and not model.gravity_patterns):
            return
        loaded = [tag for tag in idle if ops.getNodeLoadTags(tag) or ops.getEleLoadTags(tag)]
        solved = [tag for tag in loaded if ops.getLoadFactor(tag)]
        if solved and model.behaviour != "linear":
            self.findings.append(
                Finding.warning(
                    f"Load patterns {listed(solved)} had not been solved, but their series make them act, so wind2fe "
                    f"has applied them. The modes and responses start from there.",
                    "If they are not gravity, remove them.",
                    code="patterns-applied",
                    subject="load patterns",
                )
            )
        if waiting := [tag for tag in loaded if tag not in {*solved, *model.gravity_patterns}]:
            cure = "name them in gravity" if model.gravity_patterns else "solve them first"
            self.findings.append(
                Finding.warning(
                    f"Load patterns {listed(waiting)} have not been applied.",
                    f"If they are gravity, {cure}.",
                    code="patterns-waiting",
                    subject="load patterns",
                )
            )

    def _warn_of_creep(self, softness: float) -> None:
        """A static step takes no time, so a damper that relaxes acts in it as a spring."""
        model = self.model
        if model.is_generated or not self.can_copy or (model.behaviour != "inelastic" and model.lines.is_beam.all()):
            return
        load = _sideways(model) * GENTLE * model.size / softness
        with contextlib.suppress(isolation.Crash):
            at_once, later = (
                self._and_back_to_rest(partial(translations_after, self.domain, load, time)) for time in (0.0, GUST)
            )
            if np.abs(later - at_once).max() > CREEPS * np.abs(at_once).max():
                self.findings.append(
                    Finding.warning(
                        "The model creeps under a steady push: a Maxwell damper or another viscous part acts as a "
                        "spring in a static step, but would relax under wind. The frequencies are too high and the "
                        "displacements too low, perhaps severalfold.",
                        "Take such dampers out, or model them with ViscousDamper.",
                        code="creep",
                        subject="model",
                    )
                )

    def _equations(self, probe: Probe) -> sparse.csr_array | None:
        """Used only if it turns the probe's unknowns into the probe's motion."""
        if probe.unknowns is None or self.domain.handler != EXACT or self.model.inner_dofs.any():
            return None
        equations = self.domain.equations()
        error = np.abs(equations @ probe.unknowns - probe.motion.ravel()).max()
        return equations if error <= 1e-6 * np.abs(probe.motion).max() else None

    def _recovery(self, probe: Probe, sources: Sources) -> Recovery | None:
        """Used only if it gives the forces that the elements reported in the probe."""
        model = self.model
        recovery = Recovery.of(model) if model.behaviour == "linear" else None
        if recovery is None or probe.reports is None:  # a generator's elements are known
            return recovery
        reported = elements.from_reports(model, sources, probe.reports)
        return recovery if recovery.agrees(model, probe.motion, reported) else None
