"""Exposed members: poles, lattice frames and trussed towers."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import ConvexHull, QhullError

from wind2fe.arrays import Array, Indices, unit
from wind2fe.errors import InputError, listed
from wind2fe.model import Model, rows_among
from wind2fe.schema import Fraction, Size, Spec, Tags
from wind2fe.surfaces.link import link
from wind2fe.surfaces.patches import Patches, Surface, SurfaceSpec
from wind2fe.surfaces.tower import Tower

Shape = Literal["round", "flat", "square", "hexagonal", "octagonal", "12-sided", "16-sided"]
Form = Literal["single", "lattice", "tower"]
Roughness = Literal["smooth", "rough", "very-rough"]


@dataclass(frozen=True, eq=False)
class MemberSet(Surface):
    lines: Indices
    ends: Indices
    points: Array
    """(member, end, 3)."""
    widths: Array
    shapes: NDArray[np.str_]
    form: Form
    roughness: Roughness = "smooth"
    given_solidity: float | None = None
    tower: Tower | None = None

    @classmethod
    def of(
        cls, name: str, model: Model, lines: Indices, widths: Array, shapes: Sequence[str], form: Form
    ) -> "MemberSet":
        ends = model.lines.ends[lines]
        tower = Tower.of(model, ends, widths) if form == "tower" else None
        return cls(name, np.unique(ends), lines, ends, model.xyz[ends], widths, np.array(shapes), form, tower=tower)

    @property
    def spans(self) -> Array:
        return np.asarray(self.points[:, 1] - self.points[:, 0])

    @property
    def area(self) -> float:
        return float(np.linalg.norm(self.spans, axis=1) @ self.widths)

    def angles(self, model: Model) -> list[float]:
        return self.tower.angles() if self.tower else super().angles(model)

    def cut(self, model: Model, count: int, marks: Sequence[float]) -> Patches:
        lengths, heights = np.linalg.norm(self.spans, axis=1), model.heights[self.ends]
        # Only what stands above the ground takes wind.
        rise = np.where(np.abs(np.diff(heights)[:, 0]) > 1e-12, np.diff(heights)[:, 0], np.nan)
        crossing = np.nan_to_num(np.clip(-heights[:, 0] / rise, 0, 1))
        first, last = np.where(heights[:, 0] < 0, crossing, 0), np.where(heights[:, 1] < 0, crossing, 1)
        pieces = np.ceil(lengths * (last - first) / model.size * 4 * count - 1e-6).astype(int)
        part = np.repeat(np.arange(len(lengths)), pieces)
        stride = (last - first)[part] / pieces[part]
        along = first[part] + stride * (np.arange(len(part)) - np.repeat(pieces.cumsum() - pieces, pieces) + 0.5)
        centres = self.points[part, 0] + along[:, None] * self.spans[part]
        edges = np.stack([stride[:, None] * self.spans[part], 0 * centres], axis=1)
        shares, columns = np.c_[1 - along, along].ravel(), np.repeat(np.arange(len(part)), 2)
        to_nodes = link(model, centres, self.ends[part].ravel(), columns, shares)
        return Patches(centres, edges, stride * (lengths * self.widths)[part], part, to_nodes)

    def projected(self, patches: Patches, direction: Array) -> Array:
        shown = self.tower.face_share if self.tower else np.linalg.norm(np.cross(unit(self.spans), direction), axis=1)
        return np.outer(patches.areas * np.where(shown > 1e-9, shown, 0)[patches.part], direction)

    def solidity(self, axes: Array) -> float:
        """Solid over gross area, seen across two axes. Members in line with each other count once."""
        if self.given_solidity:
            return self.given_solidity
        seen = self.points @ axes.T
        spans = seen[:, 1] - seen[:, 0]
        keys = np.round(np.c_[seen.mean(axis=1), np.abs(spans), spans.prod(axis=1)] + 1e-7, 4)
        once = np.unique(keys, axis=0, return_index=True)[1]
        return min(float(np.linalg.norm(spans[once], axis=1) @ self.widths[once]) / self.outline(axes), 1.0)

    def outline(self, axes: Array) -> float:
        """The area within the members' outer edges, seen across two axes."""
        reach = self.widths[:, None, None, None] / 2 * np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]])
        try:
            return float(ConvexHull(((self.points @ axes.T)[:, :, None] + reach).reshape(-1, 2)).volume)
        except QhullError:
            return self.area


class Group(Spec):
    elements: Tags = ()
    """Tags, or ranges such as "1-40". Default: every member that no group lists."""
    width: Size
    """As the wind sees it: a diameter, or an angle's leg."""
    shape: Shape = "round"


class Members(SurfaceSpec):
    """Members that the wind reaches. Give one `width` and `shape`, or `groups` of each size."""

    type: Literal["members"] = "members"
    elements: Tags = ()
    width: Size | None = None
    shape: Shape = "round"
    groups: tuple[Group, ...] = ()
    form: Form = "single"
    """"single" for poles and pipes, "lattice" for open frames and gantries, "tower" for a trussed tower."""
    roughness: Roughness = "smooth"
    solidity: Fraction | None = None
    """Of a lattice. Default: from the members."""

    def bind(self, model: Model) -> MemberSet:
        own = [Group.model_construct(elements=self.elements, width=self.width, shape=self.shape)] if self.width else []
        if not own and (self.elements or not self.groups):
            raise InputError('width: is missing. Write, for example, width = "300 mm".')
        lengths = np.linalg.norm(model.spans, axis=1)
        chosen: dict[int, Group] = {}
        for group in sorted([*self.groups, *own], key=lambda group: not group.elements):
            rows = rows_among(model.lines.tags, group.elements, "elements: the model has no two-node elements")
            if twice := [model.lines.tags[row] for row in rows if row in chosen]:
                raise InputError(f"groups: elements {listed(twice)} are listed twice. Keep each in one group.")
            chosen = dict.fromkeys(rows.tolist() if group.elements else range(len(lengths)), group) | chosen
        tops = model.heights[model.lines.ends].max(axis=1)
        lines = np.array([row for row in sorted(chosen) if lengths[row] > 1e-9 and tops[row] > 1e-9], dtype=int)
        if not len(lines):
            raise InputError(
                "elements: none of them has a length above the ground. Check the tags and the ground level."
            )
        widths, shapes = np.array([chosen[row].width for row in lines]), [chosen[row].shape for row in lines]
        members = MemberSet.of(self.title, model, lines, widths, shapes, self.form)
        coarse = model.lines.tags[lines[(lengths[lines] > model.size / 3.99) & model.lines.is_beam[lines]]]
        warning = (
            f'Elements {listed(coarse)} of "{self.title}" are long. Wind goes to their nodes only, so their own '
            "bending is left out and deflections are approximate. Divide them."
        )
        warnings = (warning,) if len(coarse) else ()
        return replace(members, roughness=self.roughness, given_solidity=self.solidity, warnings=warnings)
