"""The truth law: the steel check agrees with a fine, imperfect, corotational model in plain OpenSeesPy.

If the steel passes, that model carries the factored loads. If that model is elastic and stable at twice those loads,
compact tubes and boxes do not fail. Most structures are far from both limits, where the law says little. So the wind or
the weight is first scaled until the steel only just passes, or only just fails.
"""

import functools
import math
from dataclasses import dataclass, replace

import numpy as np

import wind2fe as w2
from zoo import builder
from zoo.corotational import FINE_MODELLING, finely_divided, load_up
from zoo.families import generate
from zoo.figures import TOLERANCE
from zoo.modelling import Modelling
from zoo.winds import DESIGN_SPEED

STRENGTH_COMBINATIONS = ((1.2, 1.0), (0.9, 1.0))
"""ASCE 7-22's factors on the dead load and the wind."""
DEAD_LOAD_ALONE = 1.4
SCALE_LIMITS = {"wind": (0.1, 12.0), "weight": (0.1, 200.0)}
"""The least and the largest factor that the search puts on the wind's pressure, or on the masses that are carried."""
MOST_TRIALS = 7


def _scaled(structure, load, scale):
    """The structure in its static wind, and that wind's speed, with the "wind" or the "weight" scaled."""
    structure = replace(structure, winds=("static",))
    if load == "wind":
        return structure, f"{DESIGN_SPEED * math.sqrt(scale)} m/s"
    masses = [replace(lump, mass=scale * lump.mass) for lump in structure.masses]
    members = [replace(member, carried_mass=scale * member.carried_mass) for member in structure.members]
    return replace(structure, masses=masses, members=members), f"{DESIGN_SPEED} m/s"


@functools.cache
def _steel_ratios(family, seed, load, scale):
    """wind2fe's ratio for each section. It is None for one that is not checked, as are all if the run is refused."""
    structure, speed = _scaled(generate(family, seed), load, scale)
    try:
        result = builder.analyze(builder.script_of(structure, Modelling()), speed=speed)
    except w2.Wind2feError:
        return dict.fromkeys(structure.checked_sections)
    ratios = {check.name: check.ratio for check in result.winds["static"].checks}
    return {group: ratios.get(group) for group in structure.checked_sections}


def _utilisation(ratios):
    return max(math.inf if ratio is None else ratio for ratio in ratios.values())


def _search(family, seed, load, lowest, highest):
    """Look for a scale that puts the utilisation between two values. Return the utilisation at each scale tried."""
    least_scale, largest_scale = SCALE_LIMITS[load]
    target = (lowest + highest) / 2
    tried, scale = {}, 1.0
    while scale not in tried and len(tried) < MOST_TRIALS:
        tried[scale] = _utilisation(_steel_ratios(family, seed, load, scale))
        if lowest < tried[scale] <= highest:
            break
        below = max((trial for trial in tried if tried[trial] < target), default=None)
        above = min((trial for trial in tried if tried[trial] > target), default=None)
        if above is None:
            scale = below * target / tried[below] * (1 if len(tried) == 1 else 2)
        elif below is None:
            scale = above / min(tried[above] / target, 4) / (1 if len(tried) == 1 else 2)
        else:
            share = (target - tried[below]) / (tried[above] - tried[below])
            scale = below + (above - below) * min(max(share, 0.3), 0.9)
        scale = round(min(max(scale, least_scale), largest_scale), 3)
    return tried


def _factored_loads(fine_structure, speed):
    """Yield the name, the factor on the dead load and the nodal wind loads of each strength combination.

    The wind loads are all that is taken from wind2fe. They are those of the fine mesh, so they act along the members.
    """
    result = builder.analyze(builder.script_of(fine_structure, FINE_MODELLING), speed=speed)
    tags, cases = result.model.tags.tolist(), result.winds["static"].cases
    for case in sorted(cases, key=lambda case: -case.max_displacement):
        for dead_factor, wind_factor in STRENGTH_COMBINATIONS:
            wind_loads = dict(zip(tags, wind_factor * case.load.nodal, strict=True))
            yield f"{dead_factor}D + W [{case.name}]", dead_factor, wind_loads
    yield f"{DEAD_LOAD_ALONE}D", DEAD_LOAD_ALONE, {tags[0]: np.zeros(6)}


def _outcomes(structure, speed, multiple):
    """Yield the name of each strength combination, and what the corotational model does under a multiple of it."""
    fine_structure = finely_divided(structure)
    for name, dead_factor, wind_loads in _factored_loads(fine_structure, speed):
        multiplied = {tag: multiple * load for tag, load in wind_loads.items()}
        yield name, load_up(w2.opensees(), fine_structure, multiple * dead_factor, multiplied)


@dataclass(frozen=True)
class _SteelVariant:
    load: str
    """What is scaled: the "wind" or the "weight"."""

    def suits(self, structure):
        carries_mass = structure.masses or any(member.carried_mass for member in structure.members)
        can_be_scaled = self.load == "wind" or (carries_mass and not structure.diaphragms)
        return bool(structure.checked_sections and can_be_scaled)

    def groups(self, structure):
        return ["steel"]


class JustPassing(_SteelVariant):
    """Steel that passes must carry the factored loads."""

    def judge(self, family, seed):
        tried = _search(family, seed, self.load, 0.93, 1.0)
        scale = max((trial for trial in tried if tried[trial] <= 1), default=None)
        if scale is None:
            return {}
        structure, speed = _scaled(generate(family, seed), self.load, scale)
        verdict = f"with {scale:g} times the {self.load} the steel passes at {tried[scale]:.2f}"
        try:
            for name, outcome in _outcomes(structure, speed, 1 - TOLERANCE):
                if outcome.load_share < 1:
                    share = outcome.load_share * (1 - TOLERANCE)
                    return {"steel": [f"{verdict}, but it is unstable beyond {share:.0%} of {name}"]}
                if outcome.plastic_ratio > 1:
                    ratio = outcome.plastic_ratio
                    return {"steel": [f"{verdict}, but {name} puts {ratio:.2f} times its strength on a section"]}
        except w2.Wind2feError as error:
            return {"steel": [f"{verdict}, but the fine mesh was refused: {error}"]}
        return {"steel": []}


class JustFailing(_SteelVariant):
    """Compact steel that fails must not be elastic and stable at twice the factored loads."""

    def suits(self, structure):
        return super().suits(structure) and all(section.is_compact for section in structure.checked_sections.values())

    def judge(self, family, seed):
        tried = _search(family, seed, self.load, 1 + TOLERANCE, 1.15)
        scale = min((trial for trial in tried if 1 + TOLERANCE < tried[trial] < math.inf), default=None)
        if scale is None:
            return {}
        structure, speed = _scaled(generate(family, seed), self.load, scale)
        ratios = _steel_ratios(family, seed, self.load, scale)
        verdict = f'with {scale:g} times the {self.load} "{max(ratios, key=ratios.get)}" fails at {tried[scale]:.2f}'
        largest_stress_ratio = 0.0
        try:
            for _, outcome in _outcomes(structure, speed, 2.0):
                largest_stress_ratio = max(largest_stress_ratio, outcome.elastic_ratio)
                if largest_stress_ratio > 1:
                    return {"steel": []}
        except w2.Wind2feError as error:
            return {"steel": [f"{verdict}, but the fine mesh was refused: {error}"]}
        return {"steel": [f"{verdict}, but it is stable at twice the loads, at {largest_stress_ratio:.0%} of yield"]}


VARIANTS = {
    "passing-in-wind": JustPassing("wind"),
    "failing-in-wind": JustFailing("wind"),
    "passing-under-weight": JustPassing("weight"),
    "failing-under-weight": JustFailing("weight"),
}
