"""An analyst's element loads as they are written, held against the forces that OpenSees makes of them.

Some elements drop a kind of load, or a part of it, and some mistake which of their ends take a moment.
"""

from dataclasses import dataclass

import numpy as np

from wind2fe.arrays import Array, Mask
from wind2fe.engine import opensees
from wind2fe.engine.span_loads import SELF_WEIGHT, UNEVEN, loaded_elements, read_span_loads
from wind2fe.errors import InputError, listed
from wind2fe.model import Model
from wind2fe.model.span_loads import SpanLoads
from wind2fe.worksheet.findings import Finding

AGREES = 0.01
"""Of an element's loads."""
PINNED = 1e-11
"""Of a uniform load times the length: a smaller end moment is none."""


@dataclass(frozen=True, eq=False)
class SpanAudit:
    model: Model
    lengths: Array
    """Over which each line takes a load."""
    is_pinned: Mask
    """(line, end, local y or z): whether a uniform load puts no moment there."""

    @classmethod
    def of(cls, model: Model, under_unit_load: Array) -> "SpanAudit":
        """From the fixed-end forces (line, end, 6) under a uniform load of one of the model's units, along y and z."""
        totals = np.abs(under_unit_load[:, 1, 1] - under_unit_load[:, 0, 1])
        lengths = np.where(totals > 0, totals / model.units.force * model.units.length, model.lengths)
        return cls(model, lengths, np.abs(under_unit_load[..., 4:]) < PINNED * (totals * lengths)[:, None, None])

    def loads(self, pattern: int, factor: float, fixed_end: Array) -> SpanLoads:
        """Those of a pattern at a factor. They are refused unless its measured fixed-end forces balance them."""
        loads = read_span_loads(self.model, pattern, self.lengths).scaled(factor)
        sizes = np.bincount(loads.lines, np.abs(loads.forces).sum(axis=(1, 2)), len(self.lengths))
        allowed = np.where((sizes > 0) & ~self.model.lines.unread, AGREES * sizes, np.inf)
        lengths = np.maximum(self.lengths, 1e-9)[:, None]

        forces, moments = np.zeros((2, len(self.lengths), 3))
        for total, parts in zip((forces, moments), loads.before(1.0), strict=True):
            np.add.at(total, loads.lines, parts)
        first = fixed_end[:, 0]
        change = fixed_end[:, 1] - first
        mean_shear = change[:, [5, 4]] * [-1, 1] / lengths
        errors = np.c_[change[:, :3] + forces, mean_shear - first[:, 1:3] + moments[:, 1:]]
        self._refuse(pattern, np.abs(errors).max(axis=1) > allowed, "drops all or part of them")

        at_pins = np.abs(fixed_end[..., 4:] * self.is_pinned).max(axis=1) / lengths
        self._refuse(pattern, at_pins.max(axis=1) > AGREES * allowed, "lets them put a moment on a released end")
        is_bent = np.abs(forces[:, [2, 1]]) > allowed[:, None]
        is_freed = self.is_pinned & ~self.model.lines.released & is_bent[:, None]
        self._refuse(pattern, np.asarray(is_freed.any(axis=(1, 2))), "leaves out their end moments")
        return loads

    def _refuse(self, pattern: int, is_wrong: Mask, fault: str) -> None:
        lines = self.model.lines
        if is_wrong.any():
            raise InputError(
                f"structure.gravity: pattern {pattern} has element loads on {listed(np.unique(lines.kinds[is_wrong]))} "
                f"elements {listed(lines.tags[is_wrong], 4)}, and OpenSees {fault}. Put those loads on nodes, or "
                "give them as uniform loads on shorter elasticBeamColumn elements."
            )


def findings_on_spans(model: Model) -> list[Finding]:
    """Of the element loads that the audit does not see."""
    ops = opensees.load()
    lines = model.lines
    checked = lines.tags[model.sections.kind_of >= 0] if model.sections else lines.tags[:0]
    findings = []
    for pattern in ops.getPatterns():
        is_named = pattern in model.gravity_patterns
        if not is_named and not ops.getLoadFactor(pattern):
            continue
        if len(tags := np.intersect1d(loaded_elements(pattern, SELF_WEIGHT), lines.tags[lines.is_beam])):
            findings.append(
                Finding.warning(
                    f"Pattern {pattern} has a selfWeight load on beams {listed(tags.astype(int), 4)}, which OpenSees "
                    f"drops.",
                    "Give their weight as a beamUniform load.",
                    code="self-weight-dropped",
                    subject=f"pattern {pattern}",
                )
            )
        if not is_named and len(tags := np.intersect1d(loaded_elements(pattern, UNEVEN), checked)):
            findings.append(
                Finding.warning(
                    f"Pattern {pattern}, which gravity does not name, has point or partial loads on elements "
                    f"{listed(tags.astype(int), 4)}. They are taken as spread evenly, so the stresses between the "
                    f"nodes may be far too low.",
                    "Name the pattern, or divide those elements at their loads.",
                    code="span-loads-spread",
                    subject=f"pattern {pattern}",
                )
            )
    return findings
