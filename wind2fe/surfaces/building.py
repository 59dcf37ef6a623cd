"""The building surface as the analyst describes it: what is stated is used, and the rest is found from the model."""

from collections.abc import Sequence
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
from wind2fe.schema.directions import Direction
from wind2fe.surfaces import floors, plans
from wind2fe.surfaces.blocks import Block, by_height, prism, stack
from wind2fe.surfaces.coefficients import GivenCoefficients
from wind2fe.surfaces.decks import Deck, find_decks, without_girts, without_masts
from wind2fe.surfaces.envelope import BuildingEnvelope, Walls
from wind2fe.surfaces.leaning import frames_beside, leaning_nodes
from wind2fe.surfaces.patches import SurfaceSpec
from wind2fe.surfaces.rafters import FoundRoofs, find_roofs
from wind2fe.surfaces.roof import NOT_COVERED, PitchedRoof, Roof, stated_roof
from wind2fe.surfaces.skeleton import Skeleton, commonest_angles
from wind2fe.surfaces.walls import WallSpan
from wind2fe.worksheet.findings import Finding

SETBACK = 0.02
"""Of the largest plan's area. A smaller change of plan is not worth a note."""
FOR_A_STICK = 'For a stick model, write plan = ["30 m", "20 m"]'


class Building(Walls, SurfaceSpec):
    """The walls and roofs around a model, or around a part of it."""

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
    roof: Roof | None = None
    """Default: from the rafters."""
    wall_span: WallSpan | None = None
    """What the walls' cladding spans to. Default: floors where there are any, then girts, then columns."""
    roof_span: Direction | None = None
    """The axis along which the roofing spans. Default: across the purlins, or else across the rafters."""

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
        is_stated = bool(self.plan or self.outline)
        is_stick = is_stated and floors.is_stick(skeleton, decks, base.height)
        found = self._found_roofs(skeleton, decks, is_stick)
        is_stick = is_stick and not found.pitched
        with_area = by_height([deck for deck in decks if deck.plan.area])
        landings = without_girts(skeleton, floors.under_roofs(skeleton, with_area, found.pitched, base), base.height)
        if is_stated:
            blocks = [self._stated_prism(skeleton, base, landings or decks, is_stick, found.pitched)]
            is_stick = is_stick or not landings
        else:
            blocks = self._found_blocks(skeleton, base, decks, landings, found.pitched)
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

        blocks = self._roofed(skeleton, blocks, found.pitched)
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
        given = GivenCoefficients.of(self.force_coefficient, model)
        return BuildingEnvelope(
            self.title,
            np.unique(np.concatenate(carrying)),
            skeleton,
            tuple(blocks),
            self,
            self.whole_width,
            is_stick,
            landings=() if self.levels else tuple(landings),
            low_pitch=found.low_pitch,
            wall_span=self.wall_span,
            roof_span_axis=self._roof_span_axis(skeleton),
            findings=(*findings, *_notes_on_shape(self.title, blocks), *given.findings(self.title)),
            leaning=leaning,
            given=given,
        )

    def _roof_span_axis(self, skeleton: Skeleton) -> int | None:
        if self.roof_span is None:
            return None
        along = np.abs(skeleton.frame.axes[:2] @ skeleton.model.frame.vector(self.roof_span))
        if not along.any():
            raise InputError(f"roof_span: {skeleton.model.up} is the up axis. Give a horizontal one.")
        return int(np.argmax(along))

    def _found_roofs(self, skeleton: Skeleton, decks: list[Deck], is_stick: bool) -> FoundRoofs:
        """What the rafters show. A stated roof needs them only for the keys that it leaves out."""
        if self.roof and self.roof.form in NOT_COVERED:
            raise InputError(
                f"roof: {NOT_COVERED[self.roof.form]} is not covered; only flat, gable and monopitch roofs on walls "
                "are. Load it by hand."
            )
        if self.roof and self.roof.form == "flat":
            return FoundRoofs()
        try:
            return find_roofs(skeleton, [deck for deck in decks if deck.plan.area], self.width)
        except InputError:
            if self.roof or is_stick:  # the struts of a stick's arms are no rafters
                return FoundRoofs()
            raise

    def _roofed(self, skeleton: Skeleton, blocks: list[Block], found: Sequence[PitchedRoof]) -> list[Block]:
        """The blocks with their pitched roofs. A stated roof lies on the highest of them."""
        roofs = list(found)
        highest = max(blocks, key=lambda block: block.top)
        top = highest.tiers[-1]
        if self.plan or self.outline:
            roofs = [roof.on_walls(top.plan) for roof in roofs[:1]]
        if self.roof and self.roof.form != "flat":
            replaced = max(roofs, key=lambda roof: roof.eaves, default=None)
            stated = stated_roof(self.roof, skeleton, top.plan, top.top, replaced)
            roofs = [*(roof for roof in roofs if roof is not replaced), stated]
        eaves = self.roof.eaves if self.roof else None
        if roofs and (self.roof or self.plan or self.outline):
            eaves = max(roofs[-1].eaves, top.bottom + plans.SLIVER if eaves is None else 0.0)
        if eaves is not None and eaves <= top.bottom:
            raise InputError(f"roof.eaves: {eaves:g} m lies below the top storey, which starts at {top.bottom:.4g} m.")
        roofed: dict[Block, Block] = {}
        for block in blocks:  # those above come first
            own = block
            if block is highest and eaves is not None:
                own = replace(block, tiers=(*block.tiers[:-1], replace(top, deck=replace(top.deck, height=eaves))))
            roofed[block] = own.under(roofs, tuple(roofed[upper] for upper in block.carries))
        return list(roofed.values())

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

    def _stated_levels(
        self, skeleton: Skeleton, base: Deck, decks: list[Deck], candidates: Indices, roofs: Sequence[PitchedRoof]
    ) -> list[Deck]:
        """Under a pitched roof, the last level is its eaves."""
        levels = [level for level in self.levels if level > base.height + plans.SLIVER]
        if not levels:
            raise InputError(f"levels: none lies above the foot of the building, at {base.height:.4g} m.")
        if roofs and levels[-1] <= max(roof.summit for roof in roofs) + skeleton.joint:
            levels = [level for level in levels if level < max(roof.eaves for roof in roofs) - skeleton.joint]
        stated = by_height(floors.stated_floors(skeleton, levels, decks, candidates, self.width)) if levels else []
        return floors.under_roofs(skeleton, stated, roofs, base)

    def _found_blocks(
        self, skeleton: Skeleton, base: Deck, decks: list[Deck], with_area: list[Deck], roofs: Sequence[PitchedRoof]
    ) -> list[Block]:
        if self.levels:
            stated = self._stated_levels(skeleton, base, decks, skeleton.nodes, roofs)
            blocks = stack(skeleton, base, stated, are_floors=True) if stated[-1].plan.area else []
            if not blocks:
                raise InputError(f"plan: the nodes of the top level enclose no area. {FOR_A_STICK}, or give outline.")
            return blocks
        found = without_masts(skeleton, with_area)
        if not found:
            raise InputError(
                f"plan: no floors were found above the ground. {FOR_A_STICK}; otherwise check the up axis and the "
                "ground level, or give levels and outline."
            )
        if (
            len(found) == len(with_area)
            and not roofs
            and not self.roof
            and floors.continues_as_stick(skeleton, found[-1])
        ):
            raise InputError(
                f"plan: the highest floor found is at {found[-1].height:.4g} m, but much of the mass stands above it. "
                f"{FOR_A_STICK}; otherwise give levels, or the nodes of the building."
            )
        return stack(skeleton, base, found)

    def _stated_prism(
        self, skeleton: Skeleton, base: Deck, decks: list[Deck], is_stick: bool, roofs: Sequence[PitchedRoof]
    ) -> Block:
        candidates = floors.spine(skeleton) if is_stick else skeleton.nodes
        if is_stick and len(feet := np.intersect1d(base.nodes, candidates)):
            base = replace(base, nodes=feet)
        if self.levels:
            found = self._stated_levels(skeleton, base, [] if is_stick else decks, candidates, roofs)
        elif is_stick:
            found = floors.stick_floors(skeleton, candidates, base.height)
        else:
            found = _floors_among(skeleton, base, decks)
        if not found:
            raise InputError("levels: no floors were found above the ground. Give their heights.")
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
    if not all(block.sides or plans.is_rectangle(tier.plan) for block in blocks for tier in block.tiers):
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
