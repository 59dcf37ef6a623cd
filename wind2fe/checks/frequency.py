"""The frequency check before design."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from wind2fe.checks.aeroelastic import Onset, find_onsets
from wind2fe.checks.check import Check
from wind2fe.checks.options import ModeOptions as ModeOptions  # the first release had it here
from wind2fe.checks.solved import PreparedStructure
from wind2fe.codes.asce7.gust import RIGID_FROM, SYSTEMS, approximate_frequency
from wind2fe.loads.site import Site
from wind2fe.model.modes import Modes
from wind2fe.notebook import html_table
from wind2fe.schema.units import FOOT
from wind2fe.surfaces.envelope import BuildingEnvelope
from wind2fe.worksheet.formulas import Operand
from wind2fe.worksheet.steps import Sheet, Steps

TARGET = "the frequency target"


@dataclass(frozen=True)
class TargetCheck(Check):
    """The first frequency against the least that the project accepts."""

    @property
    def title(self) -> str:
        return TARGET


@dataclass(frozen=True, eq=False)
class FrequencyCheck:
    modes: Modes
    governing: dict[str, int]
    """By horizontal axis: the index of its mode."""
    masses: dict[str, float]
    """By source, in kilograms."""
    estimates: Steps
    """The frequencies that rules of thumb give a building."""
    on_estimates: tuple[str, ...]
    target: float | None
    onsets: tuple[Onset, ...] = ()
    """Of vortex shedding, galloping and divergence."""
    against_target: Check | None = None

    @property
    def passed(self) -> bool:
        """Whether the target is met, if there is one."""
        return self.against_target is None or bool(self.against_target.passed)

    @property
    def steps(self) -> Steps:
        return Steps([*self.estimates, *(step for onset in self.onsets for step in onset.steps)])

    @property
    def remarks(self) -> tuple[str, ...]:
        checks = [*self.onsets, self.against_target]
        return (*self.on_estimates, *(check.conclusion for check in checks if check))

    @property
    def doubts(self) -> tuple[str, ...]:
        """The remarks on what fails, or could not be checked."""
        checks = [*self.onsets, self.against_target]
        return tuple(check.conclusion for check in checks if check and (check.reason or check.passed is False))

    def is_flexible(self, axis: str) -> bool:
        return bool(self.modes.frequencies[self.governing[axis]] < RIGID_FROM)

    def _repr_html_(self) -> str:
        rows = [
            (axis, mode + 1, float(self.modes.frequencies[mode]), "flexible" if self.is_flexible(axis) else "rigid")
            for axis, mode in self.governing.items()
        ]
        remarks = html_table(["Remarks"], [[remark] for remark in self.remarks]) if self.remarks else ""
        return html_table(("Along", "Mode", "f (Hz)", "Class"), rows) + remarks


def of_structure(structure: PreparedStructure) -> Iterator[Check]:
    target = structure.criteria.modes.target
    if check := structure.shared(_against_target):
        if not check.passed and structure.are_winds_solved:
            advice = "Stiffen the structure, or lighten it."
            structure.sheet.warn(check.conclusion, advice, code="frequency-target", subject="modes.target")
        yield check
    elif target:
        yield TargetCheck.left_out("frequency", "the model has no mass that can move", kind=TARGET)


def _against_target(structure: PreparedStructure) -> Check | None:
    modes, target = structure.site.modes, structure.criteria.modes.target
    if modes is None or target is None:
        return None
    sheet = Sheet()
    first = sheet.add("n1", modes.frequencies[0], "Hz", "mode 1", "first frequency")
    given = Operand("nmin", target, "Hz")
    ratio = sheet.add("ratio", target / first, "", "modes.target", "target over first frequency", "nmin / n1", given)
    if ratio <= 1:
        conclusion = f"PASS: the first frequency, {first:.4g} Hz, meets the target of {target:g} Hz."
    else:
        conclusion = f"FAIL: the first frequency, {first:.4g} Hz, is below the target of {target:g} Hz."
    return TargetCheck(
        "frequency",
        ratio,
        "modes.target",
        f"{first:.4g} Hz against {target:g} Hz",
        place="mode 1",
        steps=Steps(sheet.steps),
        kind=TARGET,
        conclusion=conclusion,
        stiffening=ratio**2,
    )


def check_frequencies(structure: PreparedStructure) -> FrequencyCheck | None:
    """None if the model has no mass."""
    check = frequencies_of(structure.site)
    return check and replace(
        check,
        target=structure.criteria.modes.target,
        onsets=tuple(structure.shared(find_onsets)),
        against_target=structure.shared(_against_target),
    )


def frequencies_of(site: Site) -> FrequencyCheck | None:
    """The governing modes, the masses and the rules of thumb, with nothing checked yet."""
    model, modes = site.model, site.modes
    if modes is None:
        return None
    directions = map(model.frame.direction, model.directions)
    by_axis = {model.frame.label(direction)[1:]: modes.governing(direction) for direction in directions}
    governing = {axis: mode for axis, mode in by_axis.items() if mode is not None}
    sheet = Sheet()
    remarks = []
    if site.building:
        remarks = _rules_of_thumb(site.building, model.ndm == 3 or bool(site.building.whole_width), sheet)
    axis = int(np.argmax(modes.total_mass[:3]))
    nodal = float(model.nodal_mass[:, axis].sum())
    total = float(modes.total_mass[axis])
    sources = {"on nodes": nodal, "on elements": total - nodal}
    masses = model.masses or {name: mass for name, mass in sources.items() if mass > 1e-9 * total}
    return FrequencyCheck(modes, governing, masses, Steps(sheet.steps), tuple(remarks), target=None)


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
