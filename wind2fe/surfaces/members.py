"""Exposed members: poles, lattice frames and trussed towers."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Annotated, ClassVar, Literal

import numpy as np
import shapely

from wind2fe.arrays import Array, Indices, Mask, Names, cluster, unit
from wind2fe.errors import InputError, listed
from wind2fe.model import Model, rows_among
from wind2fe.schema import Fraction, Size, Spec, Tags, Usual
from wind2fe.surfaces.link import link
from wind2fe.surfaces.patches import Patches, Surface, SurfaceSpec
from wind2fe.surfaces.shares import LineShares, NodeShares
from wind2fe.surfaces.skeleton import commonest_angles
from wind2fe.surfaces.tower import Tower, find_tower
from wind2fe.worksheet.findings import Finding

Shape = Literal["round", "flat", "square", "hexagonal", "octagonal", "12-sided", "16-sided"]
Form = Literal["single", "lattice", "tower"]
Roughness = Literal["smooth", "rough", "very-rough"]
NOTABLE = 0.2
"""Of the members' area in plan. A direction in which less of it runs asks for no wind of its own."""
PLUMB = 0.05
"""The sine of the largest lean at which a member still counts as upright."""


@dataclass(frozen=True, eq=False)
class MemberSet(Surface):
    method_keys: ClassVar = ("shape", "form", "roughness", "solidity", "corner_radius")

    up: Array
    lines: Indices
    ends: Indices
    points: Array
    """(member, end, 3): the ends of what stands above the ground."""
    section_axes: Array
    """(member, 2, 3): local y and z."""
    widths: Array
    shapes: Names
    form: Form
    reach: float
    """The structure's height above the ground, or its length if that is more: the h of a code's h/D."""
    depths: Array
    """Of a rectangular tube, along its local y; its width is along local z. Otherwise the width again."""
    corner_radii: Array
    roughness: Roughness = "smooth"
    given_solidity: float | None = None
    tower: Tower | None = None
    behind_sign: bool = False
    """Whether it only carries a sign, whose winds are then all that it needs."""

    @classmethod
    def of(
        cls, name: str, model: Model, lines: Indices, widths: Array, shapes: Sequence[str], form: Form
    ) -> "MemberSet":
        ends = model.lines.ends[lines]
        points = _above_ground(model, ends)
        in_plan = shapely.MultiPoint(model.frame.local(points.reshape(-1, 3))[:, :2])
        reach = max(model.height, 2 * float(shapely.minimum_bounding_radius(in_plan)))
        tower = find_tower(model, ends, widths) if form == "tower" else None
        axes = model.lines.axes[lines, 1:]
        sizes = widths, np.array(shapes), form, reach, widths, np.zeros(len(widths))
        return cls(name, np.unique(ends), model.frame.up, lines, ends, points, axes, *sizes, tower=tower)

    @property
    def spans(self) -> Array:
        return np.asarray(self.points[:, 1] - self.points[:, 0])

    @property
    def area(self) -> float:
        return float(np.linalg.norm(self.spans, axis=1) @ self.widths)

    @property
    def is_square_tube(self) -> Mask:
        """In a lattice or a tower a square member counts as flat-sided, whichever way it is turned."""
        return np.asarray((self.shapes == "square") & (self.form == "single"))

    @property
    def sides(self) -> Array:
        """(member, 2): the widths that wind along local y and along local z meets."""
        return np.column_stack([self.widths, self.depths])

    def widths_across(self, direction: Array) -> Array:
        """By member, as a wind that meets it squarely sees it."""
        of_tubes = np.sum(np.abs(self.section_axes @ direction) * self.sides, axis=1)
        return np.where(self.is_square_tube, of_tubes, self.widths)

    @property
    def shaft(self) -> Mask:
        """The upright members, if they make one pole or stack; else none."""
        spans = self.spans
        up = self.up
        is_upright = np.linalg.norm(np.cross(spans, up), axis=1) < PLUMB * np.linalg.norm(spans, axis=1)
        heights = self.points[is_upright] @ up
        is_one = self.form == "single" and heights.size and np.ptp(heights, axis=1).sum() < 1.001 * np.ptp(heights)
        return np.asarray(is_upright & bool(is_one))

    def angles(self, model: Model) -> list[float]:
        """Along and across the members; and on the diagonals of a square pole, or of a frame that runs both ways."""
        if self.behind_sign:
            return []
        if self.tower:
            return self.tower.angles(model)
        spans = self.spans @ model.frame.axes[:2].T
        is_upright = np.linalg.norm(spans, axis=1) < PLUMB * np.linalg.norm(self.spans, axis=1)
        grids = _grids_of(spans[~is_upright] * self.widths[~is_upright, None])
        for side in self.section_axes[is_upright & self.is_square_tube, 0]:
            angle = round((model.frame.angle(side) + 44.9) % 90 - 44.9, 6)
            grids += [angle, angle + 45]
        return [grid + angle for grid in dict.fromkeys(grids) for angle in model.axis_winds]

    def cut(self, model: Model, count: int, marks: Sequence[float]) -> Patches:
        lengths = np.linalg.norm(self.spans, axis=1)
        pieces = np.maximum(np.ceil(lengths / self.reach * 4 * count - 1e-6), 1).astype(int)
        part = np.repeat(np.arange(len(lengths)), pieces)
        number = np.arange(len(part)) - np.repeat(pieces.cumsum() - pieces, pieces)
        strips = self.spans[part] / pieces[part, None]
        centres = self.points[part, 0] + (number[:, None] + 0.5) * strips

        first, second = model.xyz[self.ends[part]].swapaxes(0, 1)
        lengths_of_lines = np.linalg.norm(second - first, axis=1, keepdims=True)
        middles = np.linalg.norm(centres - first, axis=1, keepdims=True)
        places = (middles + np.array([-0.5, 0.5]) * (lengths / pieces)[part, None]) / lengths_of_lines
        on_lines = LineShares(np.arange(len(part)), np.ones(len(part)), self.lines[part], places.clip(0, 1))
        areas = (lengths * self.widths / pieces)[part]
        edges = np.stack([strips, 0 * strips], axis=1)
        roles = np.full(len(part), "member")
        return Patches(centres, edges, areas, part, roles, *link(model, centres, NodeShares(), on_lines))

    def turn_to(self, direction: Array) -> Array:
        """By member: how far a wind is off the faces of a square tube, from 0 on a face to 1 on the diagonal."""
        parts = np.sort(np.abs(self.section_axes @ direction), axis=1)
        return np.asarray(np.arctan2(parts[:, 0], parts[:, 1]) / (np.pi / 4) * self.is_square_tube)

    def projected(self, patches: Patches, direction: Array) -> Array:
        shown = np.linalg.norm(np.cross(unit(self.spans), direction), axis=1)
        shown = np.where(self.is_square_tube, self.widths_across(direction) / self.widths, shown)
        if self.tower:
            shown = np.where(self.tower.is_fitting, shown, self.tower.shares(direction))
        return np.outer(patches.areas * np.where(shown > 1e-9, shown, 0)[patches.part], direction)

    def solidity(self, axes: Array) -> float:
        """Solid over gross area, seen across two axes. Members in line with each other count once."""
        if self.given_solidity:
            return self.given_solidity
        return min(_solid_area(self.points @ axes.T, self.widths) / self.outline(axes), 1.0)

    def mean_width(self, direction: Array, height: float) -> float:
        """As a wind sees it, over a height. Neither an arm nor a second pole widens a pole."""
        if self.form != "single":
            return self.outline(np.array([np.cross(self.up, direction), self.up])) / height
        return float(np.average(self.widths_across(direction), weights=np.abs(self.spans @ self.up) + 1e-9))

    def outline(self, axes: Array) -> float:
        """The area within the members' outer edges, seen across two axes. A tower's is that of its body."""
        counted = ~self.tower.is_fitting if self.tower else np.ones(len(self.widths), dtype=bool)
        edges = self.widths[counted, None, None, None] / 2 * np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]])
        corners = (self.points[counted] @ axes.T)[:, :, None] + edges
        return float(shapely.convex_hull(shapely.linestrings(corners.reshape(-1, 2))).area)


def _above_ground(model: Model, ends: Indices) -> Array:
    points, heights = model.xyz[ends], model.heights[ends]
    for member, end in np.argwhere(heights < 0):
        buried = heights[member, end]
        other = heights[member, 1 - end]
        points[member, end] += (points[member, 1 - end] - points[member, end]) * buried / (buried - other)
    return points


def _grids_of(spans: Array) -> list[float]:
    """The plan angles, to a quarter turn, along which much of the members' area runs."""
    if not len(spans):
        return []
    found = commonest_angles(spans, tolerance=1.0)
    grids = [angle for angle, share in found if share >= NOTABLE] or [found[0][0]]
    turn = np.radians(grids[0])
    runs = np.abs(spans @ np.array([[np.cos(turn), -np.sin(turn)], [np.sin(turn), np.cos(turn)]])).sum(axis=0)
    return [*grids, grids[0] + 45] if len(grids) == 1 and runs.min() >= NOTABLE * runs.sum() else grids


def _solid_area(seen: Array, widths: Array) -> float:
    """The area of members (member, end, 2) in a view. Along each line, only the widest member counts."""
    spans = seen[:, 1] - seen[:, 0]
    in_view = np.linalg.norm(spans, axis=1) > 1e-6
    if not in_view.any():
        return 0.0
    seen, widths = seen[in_view], widths[in_view]
    angles = (np.arctan2(spans[in_view, 1], spans[in_view, 0]) + 0.1) % np.pi - 0.1  # off the usual directions
    along = np.c_[np.cos(angles), np.sin(angles)]
    offsets = along[:, 0] * seen[:, 0, 1] - along[:, 1] * seen[:, 0, 0]
    lines = cluster(angles, 1e-6)[1] * len(seen) + cluster(offsets, 1e-4)[1]
    stretches = np.sort(np.einsum("mek,mk->me", seen, along), axis=1)
    area = 0.0
    for line in np.unique(lines):
        starts, ends = stretches[lines == line].T
        cuts = np.unique(stretches[lines == line])
        middles = (cuts[1:] + cuts[:-1])[:, None] / 2
        area += np.diff(cuts) @ (widths[lines == line] * ((middles > starts) & (middles < ends))).max(axis=1)
    return float(area)


class Group(Spec):
    elements: Tags = ()
    """Tags, or ranges such as "1-40". Default: every member that no group lists."""
    width: Annotated[Size, Usual(0.003, 40)]
    """As the wind sees it: a diameter, or an angle's leg."""
    shape: Shape = "round"
    """Default: the surface's own, if that has no `width`."""
    depth: Annotated[Size, Usual(0.003, 40)] | None = None
    """Makes a single "square" member a rectangle: its size along local y. The width is then along local z."""
    corner_radius: Annotated[Size, Usual(0.0005, 10)] | None = None


class Members(SurfaceSpec):
    """Members that the wind reaches. Give one `width` and `shape`, or `groups` of each size."""

    type: Literal["members"] = "members"
    elements: Tags = ()
    width: Annotated[Size, Usual(0.003, 40)] | None = None
    shape: Shape = "round"
    depth: Annotated[Size, Usual(0.003, 40)] | None = None
    corner_radius: Annotated[Size, Usual(0.0005, 10)] | None = None
    groups: tuple[Group, ...] = ()
    form: Form = "single"
    """"single" for poles and pipes, "lattice" for open frames and gantries, "tower" for a trussed tower."""
    roughness: Roughness = "smooth"
    solidity: Annotated[Fraction, Usual(0.02, 1)] | None = None
    """Of a lattice. Default: from the members."""

    def bind(self, model: Model) -> MemberSet:
        chosen = self._groups_by_line(model)
        lengths = np.linalg.norm(model.spans, axis=1)
        is_exposed = (lengths > 1e-9) & (model.heights[model.lines.ends].max(axis=1) > 1e-6)
        is_exposed &= ~np.isin(model.lines.ends, self.ignored(model)).any(axis=1)
        lines = np.array([row for row in sorted(chosen) if is_exposed[row]], dtype=int)
        if not len(lines):
            raise InputError(
                "elements: none of them has a length above the ground. Check the tags and the ground level."
            )
        widths = np.array([chosen[row].width for row in lines])
        members = MemberSet.of(self.title, model, lines, widths, [chosen[row].shape for row in lines], self.form)

        members = self._with_corners(members, [chosen[row] for row in lines])

        findings = []
        for key in sorted(self.changed_keys() & {"shape", "depth", "corner_radius"}) if not self.width else ():
            if key != "shape" or not self._shapeless_groups:
                findings.append(
                    Finding.warning(
                        f"surface.{self.title}.{key} has no effect without width: each group has its own.",
                        "Move it into the groups.",
                        code="idle-key",
                        subject=f"surface.{self.title}.{key}",
                    )
                )
        if self.width and self.shape != "round" and self._shapeless_groups:
            findings.append(
                Finding.warning(
                    f'The groups of "{self.title}" that give no shape are taken as round.',
                    "Give each its shape.",
                    code="shape-assumed",
                    subject=self.title,
                )
            )
        is_given = {"shape": (members.shapes != "round").any(), "corner_radius": members.corner_radii.any()}
        keys = frozenset(key for key in is_given if is_given[key])  # its own, or a group's
        return replace(
            members, roughness=self.roughness, given_solidity=self.solidity, findings=tuple(findings), keys=keys
        )

    @property
    def _shapeless_groups(self) -> list[Group]:
        return [group for group in self.groups if "shape" not in group.model_fields_set]

    def _with_corners(self, members: MemberSet, groups: Sequence[Group]) -> MemberSet:
        depths = np.array([group.depth or group.width for group in groups])
        radii = np.array([group.corner_radius or 0.0 for group in groups])
        if any(group.depth and not is_tube for group, is_tube in zip(groups, members.is_square_tube, strict=True)):
            raise InputError('depth: is for shape = "square" and form = "single". Remove it, or give those.')
        if (radii > np.minimum(members.widths, depths) / 2).any():
            raise InputError("corner_radius: is more than half of the member's size. Check its unit.")
        return replace(members, depths=depths, corner_radii=radii)

    def _groups_by_line(self, model: Model) -> dict[int, Group]:
        own = [Group.model_construct(**{key: getattr(self, key) for key in Group.model_fields})] if self.width else []
        if not own and (self.elements or not self.groups):
            raise InputError('width: is missing. Write, for example, width = "300 mm".')
        heirs = [] if own else self._shapeless_groups  # without a width, the surface's shape can only be meant for them
        shaped = {"shape": self.shape}
        groups = [one.model_copy(update=shaped) if one in heirs else one for one in self.groups]
        chosen: dict[int, Group] = {}
        for group in sorted([*groups, *own], key=lambda group: not group.elements):
            tags = [tag for tag in group.elements if tag not in model.elements_elsewhere]
            rows = rows_among(model.lines.tags, tags, "elements: the model has no two-node elements")
            if twice := [model.lines.tags[row] for row in rows if row in chosen]:
                raise InputError(f"groups: elements {listed(twice)} are listed twice. Keep each in one group.")
            chosen = dict.fromkeys(rows.tolist() if group.elements else range(len(model.lines.tags)), group) | chosen
        return chosen
