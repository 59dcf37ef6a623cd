"""The sections of an analyst's own model, held against the stiffness that its elements are measured to have."""

from collections.abc import Sequence

import numpy as np

from wind2fe.arrays import Array, Indices
from wind2fe.errors import InputError, listed
from wind2fe.model import Model, Sections
from wind2fe.model.profiles import Profile
from wind2fe.model.sections import Section
from wind2fe.structures.sections import STEEL_MODULUS, AnchorRods, NamedSection
from wind2fe.worksheet.findings import Finding

AGREES = 0.1
"""Of a stiffness. Root fillets, a design thickness and a coarse mesh of fibres each stay within it."""
MODULI = (3e9, 230e9)
"""Pascals, from timber to steel."""
STIFFNESSES = ("EA", "EIy", "EIz")


def lines_of(model: Model, named: Sequence[NamedSection]) -> list[Indices]:
    """A range of tags may have gaps, and may hold springs."""
    found: list[Indices] = []
    for number, section in enumerate(named, start=1):
        where = f"structure.sections[{number}].elements"
        wanted = np.unique(section.elements)
        runs = np.cumsum(np.diff(wanted, prepend=-2) > 1)
        is_member = np.isin(wanted, model.lines.tags[model.lengths > 1e-9])
        if len(empty := wanted[~np.isin(runs, runs[is_member])]):
            raise InputError(f"{where}: the model has no two-node members {listed(empty)}. Check the tags.")
        lines = np.searchsorted(model.lines.tags, wanted[is_member])
        if len(twice := np.intersect1d(lines, np.concatenate([[], *found])).astype(int)):
            raise InputError(f"{where}: {listed(model.lines.tags[twice])} have a section already. Keep each in one.")
        if section.shape == "general" and model.ndm == 3 and model.lines.is_beam[lines].any() and not section.modulus_y:
            raise InputError(f"structure.sections[{number}].modulus_y: is missing. A beam in 3D needs it.")
        found.append(lines)
    return found


def bind_sections(
    model: Model, named: Sequence[NamedSection], anchors: AnchorRods | None
) -> tuple[Sections, list[Finding]]:
    """Also returns the findings."""
    measured = model.lines.stiffness
    kind_of = np.full(len(model.lines.tags), -1)
    kinds: list[Section] = []
    findings = []
    for section, lines in zip(named, lines_of(model, named), strict=True):
        profiles = section.profiles()
        errors = np.nan_to_num([_errors(section, profile, measured[lines]) for profile in profiles])
        choices = np.abs(errors).sum(axis=2).round(6).argmin(axis=0)
        for choice in np.unique(choices).tolist():
            kind_of[lines[choices == choice]] = len(kinds)
            kinds.append(section.section(profiles[choice]))
        findings += _disagreement(section, model.lines.tags[lines], errors[choices, np.arange(len(lines))])
        if section.shape == "general" and not section.shear_area:
            findings.append(_lacking(section, "shear_area", "transverse shear"))
        if section.shape == "general" and model.ndm == 3 and not section.torsion_modulus:
            findings.append(_lacking(section, "torsion_modulus", "torsion"))
    return Sections(tuple(kinds), kind_of, anchors.rods if anchors else None), findings


def _lacking(section: NamedSection, key: str, stress: str) -> Finding:
    fact = f'Section "{section.title}" has no {key}, so its stresses leave out {stress}.'
    return Finding.warning(fact, f"Give {key}.", code="section-incomplete", subject=section.title)


def _errors(section: NamedSection, profile: Profile, measured: Array) -> Array:
    """The logarithm of each measured stiffness over the section's. An unknown material takes the modulus that fits."""
    moduli = measured / np.array([profile.area, *profile.element_inertias])
    if section.is_steel or section.elastic_modulus:
        return np.asarray(np.log(moduli / (section.elastic_modulus or STEEL_MODULUS)))
    known = moduli[np.isfinite(moduli)]
    return np.asarray(np.log(moduli / (np.clip(np.median(known), *MODULI) if len(known) else 1.0)))


def _disagreement(section: NamedSection, tags: Indices, errors: Array) -> list[Finding]:
    is_off = (np.abs(errors) > np.log(1 + AGREES)).any(axis=1)
    if not is_off.any():
        return []
    worst = errors[np.argmax(np.abs(errors).max(axis=1))]
    told = [
        f"{np.exp(error):.3g} times its {name}"
        for name, error in zip(STIFFNESSES, worst, strict=True)
        if abs(error) > np.log(1 + AGREES)
    ]
    is_turned = worst[1] * worst[2] < 0 and section.depth
    fact = (
        f'Section "{section.title}" disagrees with the stiffness of elements {listed(tags[is_off], 4)}: they have '
        f"up to {' and '.join(told)}. Its stresses rest on the sizes given."
    )
    advice = "Check those, their units and elastic_modulus."
    if is_turned:
        advice += " Its depth lies along local y: swap width and depth."
    return [Finding.warning(fact, advice, code="section-disagrees", subject=section.title)]
