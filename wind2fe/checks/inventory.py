"""All that a structure needs to have checked, found from what it has. `coverage` takes away what the checks cover."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np

from wind2fe.arrays import Indices
from wind2fe.checks import limit_states
from wind2fe.checks.aeroelastic import find_onsets
from wind2fe.checks.check import Scope
from wind2fe.checks.coverage import Gap, Weight
from wind2fe.checks.exposure import plan_angles
from wind2fe.checks.slenderness import SLENDER, slenderness
from wind2fe.checks.solved import PreparedStructure
from wind2fe.codes.asce7.gust import RIGID_FROM
from wind2fe.model import Model
from wind2fe.model.feet import find_feet, supported_joints
from wind2fe.spectral.vortex.wind import shedding_sets

IN_LINE = 0.999
"""The cosine between two elements that continue each other."""


def inventory(structure: PreparedStructure) -> list[Gap]:
    if not (structure.winds and structure.are_winds_solved):
        return [Gap("the effects of wind", Scope(limit_states.STRENGTH), "major", reason="no wind was solved")]
    return [
        *_elements(structure.model),
        *_wind_actions(structure),
        *_supports(structure.model),
        *_joints(structure),
        *_in_service(structure),
    ]


def _elements(model: Model) -> Iterator[Gap]:
    lines = model.lines
    has_section = model.sections.kind_of >= 0 if model.sections else np.zeros(len(lines.tags), dtype=bool)
    has_length = model.lengths > 1e-9
    is_member = model.is_member
    bare = "the concrete members" if model.is_generated else "members with no section"
    groups: list[tuple[str, Indices, Weight]] = [
        ("the strength of members along the wind", lines.tags[has_section], "major"),
        (bare, lines.tags[is_member & ~has_section], "major"),
        ("shells", model.shells.tags, "major"),
        ("solid and joint elements", np.array(list(model.others), dtype=int), "major"),
        ("links", lines.tags[has_length & ~is_member & ~has_section], "named"),
        ("springs and hinges", lines.tags[~has_length], "listed"),
    ]
    for title, tags, weight in groups:
        if len(tags):
            noun = "" if model.is_generated else "elements"  # a generator's tags mean nothing to the analyst
            reason = "key: sections" if title == bare and not model.is_generated else ""
            yield Gap(title, Scope.of(limit_states.STRENGTH, tags), weight, noun, reason)

    is_floor = np.isin(np.arange(len(model.ties.slaves)), model.diaphragm_ties) & (model.ndm == 3)
    if is_floor.any():
        yield Gap("the floors as diaphragms", Scope("diaphragms"))
    if not is_floor.all() and not model.is_generated:
        yield Gap("rigid links and ties", Scope.of("ties", model.tags[model.ties.slaves[~is_floor]]), noun="nodes")
    if model.ndm == 2:
        weight = "major" if model.sections else "listed"
        yield Gap("buckling of the model out of its plane", Scope("buckling out of the plane"), weight)
    if model.sections and not model.gravity:
        yield Gap("factored gravity loads", Scope(limit_states.FACTORED_GRAVITY), "named", reason="key: gravity")


def _wind_actions(structure: PreparedStructure) -> Iterator[Gap]:
    site, model = structure.site, structure.model
    yield Gap("sway along the wind", Scope(limit_states.SWAY), "named")
    yield Gap("stability", Scope(limit_states.STABILITY), "named")
    angles = plan_angles(site, site.directions())
    yield Gap("wind from other sides", Scope.of(limit_states.DIRECTIONS, angles), "named", "plan angles")
    blowing = [site.directions(wind.directions, oblique=True) for wind in structure.winds]
    if site.misses_the_face([direction for directions in blowing for direction in directions]):
        yield Gap("wind on the sign's face", Scope("wind on the face"), "major", reason="key: directions")
    if structure.unloaded:
        scope = Scope.of("wind on elements", structure.unloaded)
        yield Gap("wind on what no surface covers", scope, "major", "elements")
    if site.modes is None and shedding_sets(site):
        yield Gap("vortex shedding and galloping", Scope("aeroelastic onsets"), "named", reason="the model has no mass")
    if site.building:
        weight: Weight = "major" if model.sections else "listed"
        yield Gap("suction on the roof", Scope(limit_states.ROOF_SUCTION), weight)
    if model.ndm == 2 and any(building.pitched_roofs for building in site.buildings):
        yield Gap("wind along the ridge", Scope("wind along the ridge"), "named", reason="it needs a 3D model")
    if slenderness(site) >= SLENDER:
        yield Gap("sway across the wind", Scope(limit_states.ACROSS_THE_WIND), "major")
    onsets = structure.shared(find_onsets)
    if any(onset.needs_vortex_loads for onset in onsets):
        yield Gap("the loads of vortex shedding", Scope(limit_states.VORTEX_LOADS), "major")
    if any(onset.needs_fatigue for onset in onsets):
        reason = "" if structure.criteria.fatigue else "key: fatigue"
        yield Gap("fatigue under vortex shedding", Scope(limit_states.VORTEX_FATIGUE), "major", reason=reason)


def _supports(model: Model) -> Iterator[Gap]:
    if model.sections:
        noun = "" if model.is_generated else "nodes"
        feet = {foot.tag for foot in find_feet(model)}
        if feet:
            reason = "" if model.sections.anchors else "key: anchors"
            yield Gap("anchors", Scope.of(limit_states.ANCHORAGE, feet), "named", noun, reason)
        if others := set(supported_joints(model)) - feet:
            title = "the anchors of other supports" if feet else "anchors"
            yield Gap(title, Scope.of(limit_states.ANCHORAGE, others), "named", noun)
        if feet:
            yield Gap("base plates", Scope("base plates"))
    yield Gap("foundations", Scope("foundations"))


def _joints(structure: PreparedStructure) -> Iterator[Gap]:
    model = structure.model
    if model.sections is None:
        yield Gap("connections", Scope("connections"))
        return
    yield Gap("welds, bolts and net sections", Scope("connections"))
    if len(steps := _steps(model)):
        is_shaken = any(onset.needs_fatigue for onset in structure.shared(find_onsets))
        weight: Weight = "named" if is_shaken or structure.criteria.fatigue else "listed"
        yield Gap("steps and splices", Scope.of("steps", model.tags[steps]), weight, "nodes" * (not model.is_generated))


def _steps(model: Model) -> Indices:
    """The nodes at which a member goes straight on in another section."""
    assert model.sections
    kinds, kind_of = model.sections.kinds, model.sections.kind_of
    members_at: dict[int, list[int]] = {}
    for line in np.flatnonzero((kind_of >= 0) & (model.lengths > 1e-9)).tolist():
        for node in model.lines.ends[line].tolist():
            members_at.setdefault(node, []).append(line)

    def is_step(first: int, second: int) -> bool:
        below, above = kinds[kind_of[first]], kinds[kind_of[second]]
        differ = (below.part or below.profile) != (above.part or above.profile)
        lengths = model.lengths[first] * model.lengths[second]
        return differ and bool(abs(model.spans[first] @ model.spans[second]) > IN_LINE * lengths)

    stepped = [node for node, lines in members_at.items() if any(is_step(*pair) for pair in combinations(lines, 2))]
    return np.array(stepped, dtype=int)


def _in_service(structure: PreparedStructure) -> Iterator[Gap]:
    site, model = structure.site, structure.model
    if not site.building:
        scope = Scope.of(limit_states.GUST_FATIGUE, supported_joints(model))
        if structure.criteria.fatigue:
            yield Gap("fatigue at some supports", scope, "named", "nodes" * (not model.is_generated))
        else:
            yield Gap("fatigue under gusts", scope, reason="key: fatigue")
    elif site.modes and site.modes.frequencies[0] < RIGID_FROM:
        reason = "" if structure.criteria.checks.comfort else "key: checks.comfort"
        yield Gap("comfort", Scope(limit_states.COMFORT), "named" if not reason else "listed", reason=reason)
    if site.building:
        yield Gap("cladding", Scope("cladding"))
    if site.signs:
        yield Gap("the sign's face", Scope("sign faces"))
