"""The building surface as the analyst describes it: what is stated is used, and the rest is found from the model."""

from dataclasses import replace
from typing import Annotated, Any, Literal, Self

import numpy as np
import shapely
from pydantic import model_validator
from shapely import Polygon

from wind2fe.arrays import Indices
from wind2fe.errors import InputError, listed
from wind2fe.model import Model
from wind2fe.schema import ON_ANY_MAP, Coordinate, Distance, Length, OneOrMore, Tags, Usual
from wind2fe.surfaces import floors, plans
from wind2fe.surfaces.blocks import Block, by_height, prism, stack
from wind2fe.surfaces.decks import Deck, find_decks, without_masts
from wind2fe.surfaces.envelope import BuildingEnvelope, Walls
from wind2fe.surfaces.leaning import frames_beside, leaning_nodes
from wind2fe.surfaces.patches import SurfaceSpec
from wind2fe.surfaces.skeleton import Skeleton, commonest_angles
from wind2fe.worksheet.findings import Finding

SETBACK = 0.02
"""Of the largest plan's area. A smaller change of plan is not worth a note."""
FOR_A_STICK = 'For a stick model, write plan = ["30 m", "20 m"]'


class Building(Walls, SurfaceSpec):
    """The walls and flat roofs around a model, or around a part of it."""

    type: Literal["building"] = "building"
    width: Annotated[Length, Usual(0.3, 300)] | None = None
    """2D models only: the tributary width."""
    whole_width: Annotated[Length, Usual(1, 1000)] | None = None
    """2D models only: the building's width across the wind, for the leeward pressure and the gust factor."""
    plan: Annotated[tuple[Length, Length], Usual(1, 1000)] | None = None
    """The size of every storey, for a stick model or where the walls stand outside the nodes."""
    outline: Annotated[tuple[tuple[Coordinate, Coordinate], ...], ON_ANY_MAP] = ()
    """The corners of every storey, in order, in the model's two horizontal axes. Default: from each floor."""
    levels: Annotated[tuple[Distance, ...], OneOrMore, Usual(0.5, 1000)] = ()
    """The heights of the floors above the ground, the roof included. Default: from the beams, slabs and diaphragms."""
    nodes: Tags = ()
    """The part of the model that it wraps. Default: what lies in `outline`, or else all but a leaning column."""

    @model_validator(mode="after")
    def _has_one_shape(self) -> Self:
        if self.plan and self.outline:
            raise ValueError("outline: give either outline or plan. Remove one")
        if self.outline and (len(set(self.outline)) < 3 or not Polygon(self.outline).is_valid):
            raise ValueError("outline: needs three corners or more, in order around the plan, with no walls that cross")
        if self.levels and (max(self.levels) == 0 or (np.diff(self.levels) <= plans.SLIVER).any()):
            raise ValueError("levels: must rise from the lowest floor to the roof. Give heights above the ground")
        return self

    @classmethod
    def around(cls, model: Model, **keys: Any) -> "Building":
        """The envelope of a model, checked against it at once. The keys are those of the class."""
        building = cls(**keys)
        building.bind(model)
        return building

    def bind(self, model: Model, others: Indices | None = None) -> BuildingEnvelope:
        """`others` are nodes that another surface has taken for itself, such as those of a mast on the roof."""
        self._check_dimensions(model)
        skeleton = self._part_of(model, others)
        leaning, findings = (np.zeros(0, dtype=int), []) if self.nodes else self._leaning(skeleton)
        skeleton = skeleton.without(leaning)
        skeleton = skeleton.turned(self._first_axis(skeleton))

        every_deck = find_decks(skeleton, self.width)
        base = floors.find_base(skeleton, every_deck)
        decks = [deck for deck in every_deck if deck.height > base.height + skeleton.joint]
        if self.plan or self.outline:
            is_stick = floors.is_stick(skeleton, decks, base.height)
            blocks = [self._stated_prism(skeleton, base, decks, is_stick)]
            is_stick = is_stick or not any(deck.plan.area for deck in decks)
        else:
            is_stick = False
            blocks = self._found_blocks(skeleton, base, decks)
            if any(deck.bridges_frames for deck in decks):
                findings.append(
                    Finding.warning(
                        f'Diaphragms span between separate frames of "{self.title}", so the gap is taken as floor and '
                        f"is walled.",
                        "If it is open air, give each frame a building surface with its own nodes.",
                        code="gap-walled",
                        subject=self.title,
                    )
                )

        if self.width and self.whole_width and self.width > self.whole_width:
            findings.append(
                Finding.warning(
                    f'The tributary width of "{self.title}" is greater than its whole_width.',
                    "Check both.",
                    code="implausible",
                    subject=f"surface.{self.title}.width",
                )
            )
        if self.parapet > max(block.tiers[-1].top - block.tiers[0].bottom for block in blocks):
            raise InputError(f'parapet: {self.parapet:g} m is taller than "{self.title}" itself. Check its unit.')

        carrying = [deck.nodes for block in blocks for deck in (block.base, *(tier.deck for tier in block.tiers))]
        return BuildingEnvelope(
            self.title,
            np.unique(np.concatenate(carrying)),
            skeleton,
            tuple(blocks),
            self,
            self.whole_width,
            is_stick,
            findings=(*findings, *_notes_on_shape(self.title, blocks)),
            leaning=leaning,
        )

    def _leaning(self, skeleton: Skeleton) -> tuple[Indices, list[Finding]]:
        """The nodes that only lean on the building, and the findings about them."""
        lesser, equals = frames_beside(skeleton)
        findings = []
        for nodes, reading, cure in (
            (lesser, "a gravity frame, which the wind does not see", "give nodes"),
            (equals, "more bays of the building", "list them in ignore"),
        ):
            if len(nodes) and not self.plan:
                findings.append(
                    Finding.warning(
                        f"Only level bars or ties join the frame of nodes {listed(skeleton.model.tags[nodes], 4)} to "
                        f'the rest of "{self.title}". It is taken as {reading}.',
                        f"If that is wrong, {cure}.",
                        code="leaning-frame",
                        subject=self.title,
                    )
                )
        return np.union1d(lesser, leaning_nodes(skeleton.without(lesser))), findings

    def _check_dimensions(self, model: Model) -> None:
        if model.ndm == 2 and not self.width:
            raise InputError('width: a 2D model needs its tributary width. Write, for example, width = "6 m".')
        if model.ndm == 2 and self.outline:
            raise InputError("outline: is for 3D models. In 2D, the first size of plan is the building's depth.")
        if model.ndm == 3 and (self.width or self.whole_width):
            raise InputError(f"{'width' if self.width else 'whole_width'}: is for 2D models only. Remove it.")

    def _part_of(self, model: Model, others: Indices | None) -> Skeleton:
        inside = np.ones(len(model.tags), dtype=bool)
        if self.nodes:
            inside = np.isin(np.arange(len(inside)), model.rows_in_ranges(self.nodes, "nodes"))
        elif others is not None:
            inside[others] = False
        inside[self.ignored(model)] = False
        skeleton = Skeleton.of(model, inside)
        if self.outline and not self.nodes:
            outside = ~plans.within(self._outline_in(skeleton), skeleton.places, skeleton.joint)
            skeleton = skeleton.without(np.flatnonzero(outside & model.connected))
        if skeleton.heights[skeleton.nodes].max(initial=0) <= 1e-6:
            key = "nodes" if self.nodes else "outline" if self.outline else "ignore"
            raise InputError(f"{key}: leaves nothing of the model above the ground. Check it against the model.")
        return skeleton

    def _outline_in(self, skeleton: Skeleton) -> Polygon:
        points = np.zeros((len(self.outline), 3))
        points[:, skeleton.model.in_plan[:3]] = self.outline
        return Polygon(np.round(skeleton.frame.local(points)[:, :2], 9))

    def _first_axis(self, skeleton: Skeleton) -> float:
        if self.outline:
            return commonest_angles(np.diff(plans.sides(self._outline_in(skeleton)), axis=1)[:, 0])[0][0]
        return skeleton.grid_angle()

    def _stated_levels(self, skeleton: Skeleton, base: Deck, decks: list[Deck], candidates: Indices) -> list[Deck]:
        levels = [level for level in self.levels if level > base.height + plans.SLIVER]
        if not levels:
            raise InputError(f"levels: none lies above the foot of the building, at {base.height:.4g} m.")
        return by_height(floors.stated_floors(skeleton, levels, decks, candidates, self.width))

    def _found_blocks(self, skeleton: Skeleton, base: Deck, decks: list[Deck]) -> list[Block]:
        if self.levels:
            stated = self._stated_levels(skeleton, base, decks, skeleton.nodes)
            if not stated[-1].plan.area:
                raise InputError(f"plan: the nodes of the top level enclose no area. {FOR_A_STICK}, or give outline.")
            floors.refuse_sloped_roof(skeleton, stated[-1], self.width)
            return stack(skeleton, base, stated, are_floors=True)
        with_area = by_height([deck for deck in decks if deck.plan.area])
        found = without_masts(skeleton, with_area)
        floors.refuse_sloped_roof(skeleton, found[-1] if found else None, self.width)
        if not found:
            raise InputError(
                f"plan: no floors were found above the ground. {FOR_A_STICK}; otherwise check the up axis and the "
                "ground level, or give levels and outline."
            )
        if len(found) == len(with_area) and floors.continues_as_stick(skeleton, found[-1]):
            raise InputError(
                f"plan: the highest floor found is at {found[-1].height:.4g} m, but much of the mass stands above it. "
                f"{FOR_A_STICK}; otherwise give levels, or the nodes of the building."
            )
        return stack(skeleton, base, found)

    def _stated_prism(self, skeleton: Skeleton, base: Deck, decks: list[Deck], is_stick: bool) -> Block:
        candidates = floors.spine(skeleton) if is_stick else skeleton.nodes
        if is_stick and len(feet := np.intersect1d(base.nodes, candidates)):
            base = replace(base, nodes=feet)
        if self.levels:
            found = self._stated_levels(skeleton, base, [] if is_stick else decks, candidates)
        elif is_stick:
            found = floors.stick_floors(skeleton, candidates, base.height)
        else:
            found = _floors_among(skeleton, base, decks)
        if not found:
            raise InputError("levels: no floors were found above the ground. Give their heights.")
        if not is_stick:
            floors.refuse_sloped_roof(skeleton, found[-1], self.width)
        if self.outline:
            return prism(self._outline_in(skeleton), base, found)
        assert self.plan
        shapes = [
            floor.plan if floor.plan.area else shapely.MultiPoint(skeleton.places[floor.nodes]) for floor in found
        ]
        bounds = shapely.total_bounds(shapes).reshape(2, 2)
        half = np.array([self.plan[0], self.width or self.plan[1]]) / 2
        return prism(shapely.box(*(bounds.mean(axis=0) - half), *(bounds.mean(axis=0) + half)), base, found)


def _floors_among(skeleton: Skeleton, base: Deck, decks: list[Deck]) -> list[Deck]:
    """The decks that end a storey. Where none encloses an area, as in a plane frame, they all do."""
    with_area = by_height([deck for deck in decks if deck.plan.area])
    if not with_area:
        return by_height(decks)
    return by_height([floor for block in stack(skeleton, base, with_area) for floor in block.floors[1:]])


def _notes_on_shape(name: str, blocks: list[Block]) -> list[Finding]:
    """Where a building is not the plain box that the codes' coefficients were measured on."""
    facts = []
    if not all(plans.is_rectangle(tier.plan) for block in blocks for tier in block.tiers):
        facts.append(
            f'The plan of "{name}" is not a rectangle at every floor. Its real outline is loaded, with the '
            "coefficients of a rectangle of the same width and depth, which the codes do not confirm."
        )
    steps = [[tier.plan.area for tier in block.tiers] for block in blocks]
    if any(np.ptp(areas) > SETBACK * max(areas) for areas in steps):
        facts.append(
            f'"{name}" has setbacks. Each storey and terrace takes the coefficients of a plain box of its own plan, '
            "which the codes do not confirm."
        )
    if len(blocks) > 1:
        towers = sum(not block.carries for block in blocks)
        facts.append(
            f'"{name}" has {towers} separate towers. Each takes its own wind, as a building that stands alone. The '
            "codes do not confirm this: they have no shelter, and no faster wind between towers."
            if towers > 1
            else f'"{name}" has an opening through it. Each part takes its own wind, which the codes do not confirm.'
        )
    advice = "Where wind governs the design, consider a wind-tunnel study."
    return [Finding.note(fact, advice, code="irregular-shape", subject=name) for fact in facts]
