"""One of the separate structures in a model, as a model of its own."""

from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import TypeVar

import numpy as np

from wind2fe.arrays import Array, Indices, Mask
from wind2fe.model.ground import on_ground
from wind2fe.model.parts import Lines, Shells, Ties
from wind2fe.model.response import Response
from wind2fe.model.sections import Sections
from wind2fe.model.snapshot import Model
from wind2fe.model.spans import Cuts, Gravity

Table = TypeVar("Table", Lines, Shells, Ties, Cuts)


def _rows_of(table: Table, rows: Indices | Mask) -> Table:
    return replace(table, **{field.name: getattr(table, field.name)[rows] for field in fields(table)})


@dataclass(frozen=True, eq=False)
class Portion:
    """Some nodes of a model, with the elements and ties between them.

    Its model keeps a row for every node of the whole, so nodal loads and motions pass between the two unchanged. The
    other nodes have no elements, no mass and no degrees of freedom there.
    """

    whole: Model
    nodes: Mask

    @cached_property
    def lines(self) -> Indices:
        return np.flatnonzero(self.nodes[self.whole.lines.ends].all(axis=1))

    @cached_property
    def shells(self) -> Indices:
        return np.flatnonzero(self.nodes[self.whole.shells.corners].all(axis=1))

    @cached_property
    def cuts(self) -> Indices:
        """Its rows among the cuts of the whole model's sections."""
        cuts = self.whole.sections.cuts if self.whole.sections else None
        return np.flatnonzero(np.isin(cuts.lines, self.lines)) if cuts else np.zeros(0, dtype=int)

    @cached_property
    def model(self) -> Model:
        """On the ground that was stated, or else on that of its own supports."""
        whole, own = self.whole, self.nodes[:, None]
        model = replace(
            whole,
            dofs=whole.dofs & own,
            fixed=whole.fixed & own,
            nodal_mass=whole.nodal_mass * own,
            connected=whole.connected & self.nodes,
            lines=_rows_of(whole.lines, self.lines),
            shells=_rows_of(whole.shells, self.shells),
            ties=_rows_of(whole.ties, self.nodes[whole.ties.slaves] & self.nodes[whole.ties.masters]),
            inner_dofs=whole.inner_dofs * self.nodes,
            holding=None if whole.holding is None else whole.holding * own,
            findings=(),
            others={tag: nodes for tag, nodes in whole.others.items() if self.nodes[nodes].all()},
            sections=self._sections(),
            wind_spans=whole.wind_spans.among(self.lines),
            gravity={name: self._gravity(load) for name, load in whole.gravity.items()},
            own_gravity=whole.own_gravity and self._gravity(whole.own_gravity),
            elements_elsewhere=frozenset(np.delete(whole.lines.tags, self.lines).tolist()),
        )
        return on_ground(model, float(whole.frame.origin @ whole.frame.up) if "ground" in whole.stated else None)

    def _sections(self) -> Sections | None:
        sections = self.whole.sections
        if sections is None or (sections.kind_of[self.lines] < 0).all():
            return None
        kind_of = sections.kind_of[self.lines]
        present = np.unique(kind_of[kind_of >= 0])
        cuts = sections.cuts and _rows_of(sections.cuts, self.cuts)
        return replace(
            sections,
            kinds=tuple(sections.kinds[kind] for kind in present),
            kind_of=np.where(kind_of >= 0, np.searchsorted(present, kind_of), -1),
            cuts=cuts and replace(cuts, lines=np.searchsorted(self.lines, cuts.lines)),
        )

    def _gravity(self, load: Gravity) -> Gravity:
        uneven = None
        if load.uneven is not None and np.isin(load.uneven.lines, self.lines).any():
            uneven = load.uneven[np.isin(load.uneven.lines, self.lines)]
            uneven = replace(uneven, lines=np.searchsorted(self.lines, uneven.lines))
        return Gravity(load.nodal * self.nodes[:, None], load.fixed_end[self.lines], uneven)

    @cached_property
    def _places(self) -> Indices:
        """Where each value of one of its responses stands among those of a response of the whole."""
        shapes = Response.shapes(self.whole)
        ends = np.cumsum([np.prod(shape) for shape in shapes])
        blocks = [
            block.reshape(shape) for block, shape in zip(np.split(np.arange(ends[-1]), ends[:-1]), shapes, strict=True)
        ]
        supports = np.searchsorted(self.whole.supports, self.model.supports)
        segments = np.flatnonzero(np.isin(self.whole.wind_spans.lines, self.lines))
        rows = np.arange(len(self.nodes)), supports, self.lines, self.shells, np.arange(6), segments
        return np.concatenate([block[chosen].ravel() for block, chosen in zip(blocks, rows, strict=True)])

    def own_values(self, values: Array) -> Array:
        """Of a response of the whole model: the values of this structure's response."""
        own = values[..., self._places]
        own[..., : self.whole.dofs.size] *= np.repeat(self.nodes, 6)
        return own

    def whole_values(self, values: Array) -> Array:
        """The reverse: the values of a response in which all other structures stay at rest."""
        spread = np.zeros((*values.shape[:-1], Response.size(self.whole)))
        spread[..., self._places] = values
        return spread
