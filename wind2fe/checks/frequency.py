"""The frequency check before design."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated

import numpy as np
from pydantic import Field

from wind2fe.codes.asce7.gust import RIGID_FROM, SYSTEMS, approximate_frequency
from wind2fe.loads.formulas import Operand
from wind2fe.loads.site import Site
from wind2fe.loads.steps import Sheet, Steps
from wind2fe.loads.wind import Wind
from wind2fe.model.modes import Modes
from wind2fe.notebook import html_table
from wind2fe.schema import Count, Factor, Frequency, Spec
from wind2fe.schema.units import FOOT
from wind2fe.surfaces.envelope import BuildingEnvelope
from wind2fe.surfaces.members import MemberSet

UPRIGHT = 0.95
"""Rise over length. A member within 18 degrees of plumb sheds vortices as a pole does."""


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


def check_frequencies(site: Site, modes: Modes, options: ModeOptions, winds: Sequence[Wind]) -> FrequencyCheck:
    model = site.model
    sheet = Sheet()
    remarks = []
    found = {model.frame.label(d)[1:]: modes.governing(d) for d in map(model.frame.direction, model.directions)}
    governing = {axis: mode for axis, mode in found.items() if mode is not None}
    if site.building:
        remarks += _rules_of_thumb(site.building, model.ndm == 3 or bool(site.building.whole_width), sheet)
    for surface in site.surfaces:
        if isinstance(surface, MemberSet) and surface.form == "single" and governing:
            frequency = float(modes.frequencies[min(governing.values())])
            remarks += _vortex_shedding(site, surface, frequency, options, winds, sheet.about(surface.name))
    if options.target:
        verdict = (
            "PASS: the first frequency, {:.4g} Hz, meets"
            if modes.frequencies[0] >= options.target
            else "FAIL: the first frequency, {:.4g} Hz, is below"
        )
        remarks.append(f"{verdict.format(modes.frequencies[0])} the target of {options.target:g} Hz.")
    axis = int(np.argmax(modes.total_mass[:3]))
    nodal = float(model.nodal_mass[:, axis].sum())
    total = float(modes.total_mass[axis])
    sources = {"on nodes": nodal, "on elements": total - nodal}
    masses = model.masses or {name: mass for name, mass in sources.items() if mass > 1e-9 * total}
    return FrequencyCheck(modes, governing, masses, Steps(sheet.steps), tuple(remarks), options.target)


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


def _vortex_shedding(
    site: Site, members: MemberSet, frequency: float, options: ModeOptions, winds: Sequence[Wind], sheet: Sheet
) -> list[str]:
    model = site.model
    rises = np.abs(members.spans @ model.frame.up)
    upright = (members.shapes == "round") & (rises > UPRIGHT * np.linalg.norm(members.spans, axis=1))
    if not upright.any():
        return []
    tops = model.heights[members.ends].max(axis=1)
    upper = upright & (tops >= 2 / 3 * tops[upright].max())
    diameter = sheet.add(
        "D", np.average(members.widths[upper], weights=rises[upper]), "mm", "geometry", "diameter of the top third"
    )
    sheet.add("St", options.strouhal, "", "EN 1991-1-4 Annex E", "Strouhal number (key: modes.strouhal)")
    critical = sheet.add(
        "vcrit",
        diameter * frequency / options.strouhal,
        "m/s",
        "EN 1991-1-4 Annex E",
        "critical speed of vortex shedding",
        "D * n / St",
        Operand("n", frequency, "Hz"),
    )
    if not winds:
        return [f'Give a wind to compare the critical vortex-shedding speed of "{members.name}" with the site\'s.']
    mean = sheet.add(
        "vm",
        max(wind.mean_speed(float(tops.max())) for wind in winds),
        "m/s",
        "the strongest wind",
        "mean speed at the top",
    )
    if critical > 1.25 * mean:
        return [f'Vortex shedding from "{members.name}" needs no check: vcrit is above 1.25 vm.']
    return [
        f'Vortex shedding from "{members.name}" can lock in, as vcrit is below 1.25 vm. '
        "These loads leave it out: check it apart."
    ]
