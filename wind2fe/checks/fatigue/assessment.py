"""Runs both checks of fatigue, for each detail."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from wind2fe.checks import limit_states
from wind2fe.checks.aeroelastic import shedding_under
from wind2fe.checks.check import Check, Scope
from wind2fe.checks.fatigue.details import Bases, Detail
from wind2fe.checks.fatigue.life import Damage, find_damage
from wind2fe.checks.fatigue.natural_gust import drag_load, gust_range, mean_speed
from wind2fe.checks.fatigue_options import Climate, FatigueOptions
from wind2fe.checks.solved import PreparedStructure
from wind2fe.errors import InputError
from wind2fe.loads.shedding import LockIn
from wind2fe.loads.site import Engine, Site
from wind2fe.loads.wind import Wind
from wind2fe.schema.units import YEAR
from wind2fe.spectral.vortex.wind import STATE_DAMPING, Vortex, chosen, mode_analyses, shedding_sets
from wind2fe.spectral.wind import Spectral
from wind2fe.worksheet.steps import Sheet, Steps

LONGEST_LIFE = 1e9 * YEAR
"""Stands for one without end."""
MOST_HARMFUL = 2.5
"""Times the yearly mean: about the speed that does most damage, at which the drag coefficients are taken."""


@dataclass(frozen=True)
class Fatigue(Check):
    """The fatigue of one detail. Its ratio is one of stress: the larger of the natural gust's and the life's."""

    stress_range: float | None = None
    """Under the natural gust, in pascals."""
    threshold: float | None = None
    life: float | None = None
    """In seconds; None without a climate."""
    least_life: float = 0.0
    damage: Damage | None = None

    @property
    def title(self) -> str:
        return f"fatigue of the {self.name}"


def of_structure(structure: PreparedStructure) -> Iterator[Check]:
    site, engine, winds = structure.site, structure.solver, structure.winds
    options = structure.criteria.fatigue
    if options is None or not structure.are_winds_solved:
        return
    engine.progress("Fatigue", 0)
    bases = Bases.of(site.model)
    if not len(bases.lines) or site.building:
        reason = "no pole with a tube or box section stands alone on a support (key: sections)"
        advice = "Give the pole its section, or check fatigue by other means."
        structure.sheet.warn(f"Fatigue is not checked: {reason}.", advice, code="no-fatigue", subject="fatigue")
        yield Fatigue.left_out("base weld", reason, kind="fatigue", covers=(Scope(limit_states.GUST_FATIGUE),))
        return
    if options.climate and ("damping" not in site.model.stated or site.modes is None):
        need = STATE_DAMPING if site.modes else "needs the modes. Give the model mass."
        raise InputError(f"fatigue.climate: a fatigue life {need}")
    details = bases.details(options.detail)
    directions = site.directions(oblique=True)
    loads = [drag_load(site, direction, mean_speed(options)) for direction in directions]
    responses = engine.linear(np.array([load.nodal for load in loads]))
    responses.values[:] += [load.between_nodes(site.model) for load in loads]
    lock_ins = _lock_ins(site, winds)
    damages: Sequence[Damage | None] = [None] * len(details)
    if climate := options.climate:
        damages = find_damage(site, engine, bases, details, climate, _everyday(climate, winds), lock_ins)

    if not climate and "life" in options.changed_keys():
        advice = "Give fatigue.climate, or remove it."
        structure.sheet.warn(
            "fatigue.life has no effect without a climate.", advice, code="idle-key", subject="fatigue.life"
        )
    labels = list(map(site.model.frame.label, directions))
    for detail, damage in zip(details, damages, strict=True):
        sheet = Sheet()
        stress_range, case, element = gust_range(bases, detail, options, responses, labels, sheet)
        threshold = sheet.add("ΔF", detail.curve.threshold, "MPa", detail.clause, "threshold (key: fatigue.detail)")
        ratio = sheet.add("ratio", stress_range / threshold, "", detail.clause, "share of the threshold", "Δσ / ΔF")
        life = _life(damage, options, winds, sheet) if damage else None
        if life:  # a life goes with the inverse cube of the stress
            ratio = max(ratio, (options.life * YEAR / life) ** (1 / 3))
        fatigue = Fatigue(
            detail.name,
            ratio,
            detail.clause,
            case,
            element,
            steps=Steps(sheet.steps),
            kind="fatigue",
            covers=(Scope.of(limit_states.GUST_FATIGUE, bases.supports), Scope(limit_states.VORTEX_FATIGUE)),
            stress_range=stress_range,
            threshold=threshold,
            life=life,
            least_life=options.life * YEAR,
            damage=damage,
        )
        excess = 0.0 if climate else _vortex_ratio(bases, detail, engine, lock_ins)
        yield _short_of_vortices(structure, fatigue, excess) if excess > 1 else fatigue


def _short_of_vortices(structure: PreparedStructure, fatigue: Fatigue, excess: float) -> Fatigue:
    """The check of the natural gust alone, where vortices pass the threshold `excess` times."""
    structure.sheet.warn(
        f"Vortex shedding gives the {fatigue.name} {excess:.2g} times its fatigue threshold, which the natural gust "
        "does not show.",
        "Give fatigue.climate for a life.",
        code="vortex-fatigue",
        subject=fatigue.name,
    )
    if any(isinstance(wind, Vortex) for wind in structure.winds):
        reason = "vortices exceed the threshold, so it needs a life (key: fatigue.climate)"
        return replace(fatigue, reason=reason, covers=(Scope(limit_states.VORTEX_FATIGUE),))
    return replace(fatigue, covers=fatigue.covers[:1])  # the excess may rest on a guessed damping


def _everyday(climate: Climate, winds: Sequence[Wind]) -> Spectral:
    """With the site and the coefficients of a spectral wind, if there is one."""
    given = next((wind for wind in winds if isinstance(wind, Spectral)), Spectral(speed="1 m/s", terrain="open"))
    site = {"terrain": climate.terrain, "z0": None} if climate.terrain else {}
    return given.model_copy(update={"speed": MOST_HARMFUL * climate.mean, "averaging": "1 h", **site})


def _lock_ins(site: Site, winds: Sequence[Wind]) -> list[LockIn]:
    scrap = Sheet(is_scrap=True)
    wind = shedding_under(site, winds)
    analyses = [one for members in shedding_sets(site) for one in mode_analyses(site, wind, members, scrap)]
    return [own for one in analyses for own in chosen(one.lock_ins(scrap), wind.approach) if own.is_used]


def _life(damage: Damage, options: FatigueOptions, winds: Sequence[Wind], sheet: Sheet) -> float:
    assert options.climate
    site = _everyday(options.climate, winds).site_in_words
    meaning = f"damage in a year from gusts, at the worst point; {site} (key: climate.terrain)"
    sheet.add("Dg", damage.gusts * YEAR, "", "Tovo and Benasciutti, 2005", meaning)
    sheet.add("Dv", damage.vortices * YEAR, "", "EN 1991-1-4 (E.10)", "the same from vortex shedding")
    life = 1 / max(damage.gusts + damage.vortices, 1 / LONGEST_LIFE)
    meaning = f"life in years, as an order of magnitude; {options.life:g} pass (key: fatigue.life)"
    sheet.add("T", life / YEAR, "", "Miner's sum", meaning, "1 / (Dg + Dv)" if life < 0.99 * LONGEST_LIFE else "")
    meaning = "required over found life, as a ratio of stress"
    sheet.add(
        "ratio,T", (options.life * YEAR / life) ** (1 / 3), "", "slope of 3", meaning, f"({options.life!r} / T)^(1 / 3)"
    )
    return life


def _vortex_ratio(bases: Bases, detail: Detail, engine: Engine, lock_ins: list[LockIn]) -> float:
    """The largest range of stress that vortices give, over the threshold."""
    if not lock_ins:
        return 0.0
    stresses = bases.stresses(detail, engine.linear(np.array([one.inertia for one in lock_ins])))
    return float(2 * np.abs(stresses).max() / detail.curve.threshold)
