"""The frequency check before design."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated

import numpy as np
from pydantic import Field

from wind2fe.checks.aeroelastic import divergence, galloping, shedding_under, vortex_shedding
from wind2fe.codes.asce7.gust import RIGID_FROM, SYSTEMS, approximate_frequency
from wind2fe.loads.formulas import Operand
from wind2fe.loads.site import Engine, Site
from wind2fe.loads.steps import Sheet, Steps
from wind2fe.loads.wind import Wind
from wind2fe.model.modes import Modes
from wind2fe.notebook import html_table
from wind2fe.schema import Count, Factor, Frequency, Spec
from wind2fe.schema.units import FOOT
from wind2fe.spectral.vortex import Vortex
from wind2fe.spectral.vortex.wind import shedding_sets
from wind2fe.surfaces.envelope import BuildingEnvelope


class ModeOptions(Spec):
    count: Annotated[Count, Field(le=200)] = 12
    """More are found if a higher one might govern a direction."""
    target: Frequency | None = None
    """The least first frequency that passes."""
    strouhal: Factor = 0.18
    """Of a round pole."""


@dataclass(frozen=True, eq=False)
class FrequencyCheck:
    modes: Modes
    governing: dict[str, int]
    """By horizontal axis: the index of its mode."""
    masses: dict[str, float]
    """By source, in kilograms."""
    steps: Steps
    remarks: tuple[str, ...]
    target: float | None
    doubts: tuple[str, ...] = ()
    """The remarks that are warnings too."""

    @property
    def passed(self) -> bool:
        return self.target is None or bool(self.modes.frequencies[0] >= self.target)

    def is_flexible(self, axis: str) -> bool:
        return bool(self.modes.frequencies[self.governing[axis]] < RIGID_FROM)

    def _repr_html_(self) -> str:
        rows = [
            (axis, mode + 1, float(self.modes.frequencies[mode]), "flexible" if self.is_flexible(axis) else "rigid")
            for axis, mode in self.governing.items()
        ]
        remarks = html_table(["Remarks"], [[remark] for remark in self.remarks]) if self.remarks else ""
        return html_table(("Along", "Mode", "f (Hz)", "Class"), rows) + remarks


def check_frequencies(
    site: Site, modes: Modes, options: ModeOptions, winds: Sequence[Wind], engine: Engine
) -> FrequencyCheck:
    model = site.model
    sheet = Sheet()
    remarks = []
    found = {model.frame.label(d)[1:]: modes.governing(d) for d in map(model.frame.direction, model.directions)}
    governing = {axis: mode for axis, mode in found.items() if mode is not None}
    if site.building:
        remarks += _rules_of_thumb(site.building, model.ndm == 3 or bool(site.building.whole_width), sheet)
    shedding = shedding_under(site, winds, options.strouhal if "strouhal" in options.changed_keys() else None)
    is_loaded = any(isinstance(wind, Vortex) for wind in winds)
    found_remarks = []
    for members in shedding_sets(site):
        found_remarks += vortex_shedding(site, members, shedding, is_loaded, sheet.about(members.name))
        found_remarks += galloping(site, members, shedding, sheet.about(members.name))
    for sign in site.signs if governing and not site.building else ():
        found_remarks += divergence(site, sign, shedding, engine, sheet.about(sign.name))
    remarks += [remark.text for remark in found_remarks]
    doubts = [remark.text for remark in found_remarks if remark.is_doubt]
    if options.target:
        verdict = (
            "PASS: the first frequency, {:.4g} Hz, meets"
            if modes.frequencies[0] >= options.target
            else "FAIL: the first frequency, {:.4g} Hz, is below"
        )
        remarks.append(f"{verdict.format(modes.frequencies[0])} the target of {options.target:g} Hz.")
        doubts += remarks[-1:] if modes.frequencies[0] < options.target else []
    axis = int(np.argmax(modes.total_mass[:3]))
    nodal = float(model.nodal_mass[:, axis].sum())
    total = float(modes.total_mass[axis])
    sources = {"on nodes": nodal, "on elements": total - nodal}
    masses = model.masses or {name: mass for name, mass in sources.items() if mass > 1e-9 * total}
    return FrequencyCheck(modes, governing, masses, Steps(sheet.steps), tuple(remarks), options.target, tuple(doubts))


def _rules_of_thumb(building: BuildingEnvelope, has_width: bool, sheet: Sheet) -> list[str]:
    remarks = []
    slenderness = building.slenderness(building.main_block)
    height = Operand("h", building.height, "m")
    for system in ("concrete moment frame", "steel moment frame", "other"):
        formula = "[{:g} Hz] / (h / [0.3048 m])^{:g}".format(*SYSTEMS[system])
        meaning = f"approximate lower bound: {system.replace('other', 'other systems')}"
        sheet.add(
            "na", approximate_frequency(building.height, system), "Hz", "ASCE 7-10 26.9.3", meaning, formula, height
        )
    if building.height > 300 * FOOT or (has_width and slenderness >= 4):
        remarks.append("The building is too tall or too slender for ASCE's approximate frequency.")
    if has_width:
        height = Operand("h", building.main_block.height, "m")
        width = Operand("B", height.value / slenderness, "m")
        ratio = sheet.add("h/B", slenderness, "", "rule of thumb", "height over least width", "h / B", height, width)
        remarks.append(f"The height/width rule calls it {'rigid' if ratio < 4 else 'flexible'}; the modes decide.")
    return remarks
