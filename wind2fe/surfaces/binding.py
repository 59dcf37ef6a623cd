"""Binds all of a project's surfaces to its model, and settles what lies between them."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from wind2fe.arrays import Array, Indices
from wind2fe.errors import InputError, joined, listed
from wind2fe.model import Model
from wind2fe.model.ground import centred
from wind2fe.surfaces import plans
from wind2fe.surfaces.blocks import Block, Tier
from wind2fe.surfaces.building import Building
from wind2fe.surfaces.envelope import BuildingEnvelope
from wind2fe.surfaces.members import MemberSet
from wind2fe.surfaces.patches import Surface, SurfaceSpec
from wind2fe.surfaces.sign import Sign
from wind2fe.worksheet.findings import Finding

OVERLAP = 0.1
"""Of the smaller plan. Two buildings that share more than this at one height are one building loaded twice."""


def bind_surfaces(
    model: Model, own: Sequence[Surface], specs: Sequence[SurfaceSpec]
) -> tuple[Model, tuple[Surface, ...]]:
    """The surfaces, after a generated structure's `own`; and the model, centred on the supports of what they load.

    A generated structure keeps its centre: there one node stands for the whole footing of a wall or a core.
    """
    names = [*(surface.name for surface in own), "inertia"]
    bound: dict[int, Surface] = {}
    errors = []
    # Buildings come last, as they leave out what is loaded member by member.
    for index, spec in sorted(enumerate(specs), key=lambda entry: isinstance(entry[1], Building)):
        try:
            if spec.title in names:
                raise InputError(f'name: "{spec.title}" is in use. Give this surface another name.')
            names.append(spec.title)
            bound[index] = _bind(spec, model, list(bound.values()))
        except InputError as error:
            errors.append(f"surface.{spec.title}.{error}")
    surfaces = [*own, *(bound[index] for index in sorted(bound))]
    buildings = [surface for surface in surfaces if isinstance(surface, BuildingEnvelope)]
    errors += _loaded_twice(buildings)
    if errors:
        raise InputError("\n".join(errors))
    surfaces = [_under_others(one, buildings) if isinstance(one, BuildingEnvelope) else one for one in surfaces]
    surfaces = _in_heads(surfaces)
    return model if own else _centred_on(model, surfaces), tuple(surfaces)


def hidden_nodes(surfaces: Sequence[Surface]) -> Indices:
    """Those that one surface leaves out and no other loads."""
    none = np.zeros(0, dtype=int)
    left_out = np.concatenate([none, *(nodes for one in surfaces for nodes in (one.ignored, one.leaning))])
    return np.setdiff1d(left_out, np.concatenate([none, *(one.nodes for one in surfaces)]))


def _bind(spec: SurfaceSpec, model: Model, earlier: Sequence[Surface]) -> Surface:
    surface = spec.bind(model, _members_alone(model, earlier)) if isinstance(spec, Building) else spec.bind(model)
    return replace(surface, keys=surface.keys | spec.changed_keys() - {"shape"}, ignored=spec.ignored(model))


def _in_heads(surfaces: Sequence[Surface]) -> list[Surface]:
    """Tells each sign of the others that stand back to back with it, or in a V or a triangle."""
    signs = [surface for surface in surfaces if isinstance(surface, Sign)]
    heads: dict[Surface, Surface] = {}
    for sign in signs:
        neighbours = tuple(
            other for other in signs if other is not sign and sign.plates[0].is_close_to(other.plates[0])
        )
        if neighbours:
            names = joined(f'"{each.name}"' for each in signs if each is sign or each in neighbours)
            fact = f"The panels {names} make one head, so each takes no wind where another stands in front of it."
            note = Finding.note(fact, "Confirm that the checker accepts this.", code="several-faces", subject="panels")
            heads[sign] = replace(sign, neighbours=neighbours, findings=(*sign.findings, note))
    return [heads.get(surface, surface) for surface in surfaces]


def _members_alone(model: Model, surfaces: Sequence[Surface]) -> Indices:
    """The nodes that belong to listed members and to nothing else."""
    listed_sets = [one for one in surfaces if isinstance(one, MemberSet) and one.keys & {"elements", "groups"}]
    tags = np.concatenate([np.zeros(0, dtype=int), *(model.lines.tags[one.lines] for one in listed_sets)])
    pairs, owners = model.edges
    is_listed = np.isin(owners, tags)
    is_rest_above = (model.heights[pairs[~is_listed]] > 1e-6).any()
    return np.setdiff1d(pairs[is_listed], pairs[~is_listed]) if is_rest_above else np.zeros(0, dtype=int)


def _plan_in(building: BuildingEnvelope, other: BuildingEnvelope, plan: BaseGeometry) -> BaseGeometry:
    """A plan of another building in this one's axes."""
    return shapely.transform(plan, lambda points: building.frame.local(other.frame.world(_lifted(points)))[:, :2])


def _lifted(points: Array) -> Array:
    return np.column_stack([points, np.zeros(len(points))])


def _loaded_twice(buildings: Sequence[BuildingEnvelope]) -> list[str]:
    errors = []
    for one, other in combinations(buildings, 2):
        if any(_overlap(one, low, other, high) for low in one.tiers for high in other.tiers):
            errors.append(
                f'surface: "{one.name}" and "{other.name}" are two building envelopes in one place, and twice the '
                "wind. Remove one, or give each its own nodes."
            )
    return errors


def _overlap(building: BuildingEnvelope, tier: Tier, other: BuildingEnvelope, other_tier: Tier) -> bool:
    if min(tier.top, other_tier.top) - max(tier.bottom, other_tier.bottom) <= building.skeleton.joint:
        return False
    shared = tier.plan.intersection(_plan_in(building, other, other_tier.plan))
    return shared.area > OVERLAP * min(tier.plan.area, other_tier.plan.area)


def _under_others(building: BuildingEnvelope, buildings: Sequence[BuildingEnvelope]) -> BuildingEnvelope:
    """Takes away the roof on which another building stands, and warns of a building that stands on none."""
    joint = building.skeleton.joint
    others = [other for other in buildings if other is not building]

    def uncovered(tier: Tier) -> Tier:
        standing = [
            _plan_in(building, other, block.tiers[0].plan)
            for other in others
            for block in other.blocks
            if abs(block.base.height - tier.top) <= joint
        ]
        if not standing:
            return tier
        return replace(tier, roof=shapely.MultiPolygon(plans.beyond(tier.roof, shapely.union_all(standing))))

    blocks: dict[Block, Block] = {}
    for block in building.blocks:  # those above come first
        carried = tuple(blocks[upper] for upper in block.carries)
        blocks[block] = replace(block, tiers=tuple(map(uncovered, block.tiers)), carries=carried)

    findings = list(building.findings)
    foot = min(block.base.height for block in building.blocks)
    if foot and not any(abs(tier.top - foot) <= joint for other in others for tier in other.tiers):
        findings.append(
            Finding.warning(
                f'"{building.name}" starts {foot:.3g} m above the ground. No wind is put below that.',
                "If anything below it is exposed, give that a surface.",
                code="raised-building",
                subject=building.name,
            )
        )
    if others and building is buildings[0]:
        findings.append(
            Finding.note(
                f"The buildings {listed(one.name for one in buildings)} each take their own wind, as if they stood "
                f"alone. The codes do not confirm this: they have no shelter, and no faster wind between buildings.",
                "Where wind governs the design, consider a wind-tunnel study.",
                code="neighbours",
                subject="buildings",
            )
        )
    return replace(building, blocks=tuple(blocks.values()), findings=tuple(findings))


def _centred_on(model: Model, surfaces: Sequence[Surface]) -> Model:
    """The loaded structure is all that is joined to a surface's nodes, less what the wind does not see."""
    if not surfaces:
        return model
    links = model.links
    parts = model.groups(links[~np.isin(links, hidden_nodes(surfaces)).any(axis=1)])
    return centred(model, np.isin(parts, parts[np.concatenate([surface.nodes for surface in surfaces])]))
