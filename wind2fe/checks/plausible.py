"""Inputs that can be calculated, but that no real structure or site has: most are slips in a unit or a decimal.

A value is held against the usual range on its field, and then against the member that it belongs to.
"""

from collections.abc import Iterable, Iterator

import numpy as np

from wind2fe.errors import listed
from wind2fe.loads.site import Site
from wind2fe.model import Model
from wind2fe.model.feet import find_feet
from wind2fe.model.sections import Section
from wind2fe.schema import Setting, Usual
from wind2fe.schema.spec import marker_of
from wind2fe.schema.units import Display
from wind2fe.structures.sections import NamedSection
from wind2fe.surfaces.binding import hidden_nodes
from wind2fe.surfaces.members import MemberSet
from wind2fe.worksheet.findings import Finding

IMPLAUSIBLE = "implausible"
"""The code of these findings."""
HEAVIEST_BUILDING, HEAVIEST_MEMBERS, HEAVIEST_SIGN = 1e4, 1e5, 1e4
"""kg for each m³ within the walls, m³ of exposed members, and m² of sign: dozens of times what is usual."""
SHORTEST_BRACED_LENGTH = 5.0
"""Times a section's least width. Real ones are 15 to 50 widths, so inches typed for feet fall below this."""
LONGEST_BRACED_LENGTH = 3.0
"""Times the size of the whole structure."""
PLATE_OVERHANG = 0.3
"""Metres. A circle of rods is seldom wider than twice its post and this much more."""
CLOSEST_RODS = 2.0
"""Diameters, from centre to centre. A nut is 1.7 diameters across its corners."""
MODULUS_OVER_AREA = Usual(0.01, 30)
"""A section modulus over the area to the power 1.5: 0.02 for a thin flat bar, and 3 for a very thin tube."""
LEAST_WIND_WIDTH = 0.7
"""Of a section's least width. The wind cannot see less of a member than that; an angle shows 0.71 of its leg."""


def _warning(fact: str, subject: str, advice: str = "Check its number and its unit.") -> Finding:
    return Finding.warning(fact, advice, code=IMPLAUSIBLE, subject=subject)


def outside_usual_ranges(settings: Iterable[Setting], display: Display) -> list[Finding]:
    """A warning for each stated value that lies outside the range on its field."""
    findings = []
    for setting in settings:
        usual = setting.usual
        if usual is None or setting.is_default:
            continue
        # Zero is how a load or a part is left out.
        odd_values = [value for value in _numbers_in(setting.value) if value and value not in usual]
        if odd_values:
            low, high = (
                f"{float(f'{limit * display.scale(setting.unit):.2g}'):g}" for limit in (usual.low, usual.high)
            )
            span = f"{low} to {high} {display.unit(setting.unit)}".strip()
            fact = f"{setting.key} is {display.text(odd_values[0], setting.unit)}, outside the {span} met in practice."
            findings.append(_warning(fact, setting.key))
    return findings


def _numbers_in(value: object) -> Iterator[float]:
    if isinstance(value, tuple):
        for item in value:
            yield from _numbers_in(item)
    elif isinstance(value, float):
        yield value


def out_of_proportion(site: Site, display: Display) -> list[Finding]:
    """A warning for each value that is plausible by itself, but not beside its own member."""
    model = site.model
    findings = list(_mass_against_size(site))
    if model.sections:
        present = np.unique(model.sections.kind_of[model.sections.kind_of >= 0])
        for section in (model.sections.kinds[kind] for kind in present):
            findings += _braced_length_against_section(section, model, display)
            findings += _moduli_against_area(section)
        findings += _anchors_against_posts(model, display)
        findings += _wind_widths_against_sections(site, display)
    return findings


def _mass_against_size(site: Site) -> Iterator[Finding]:
    """A wrong unit of force leaves a model's frequencies right, and puts its displacements out a thousandfold."""
    if site.modes is None or site.model.is_generated:
        return
    masses = max((site.modes.nodal_masses(axis) for axis in np.eye(3)), key=np.sum)
    mass = float(np.delete(masses, hidden_nodes(site.surfaces)).sum())
    member_sets = [surface for surface in site.surfaces if isinstance(surface, MemberSet)]
    members = sum(members.widths**2 @ site.model.lengths[members.lines] for members in member_sets)
    rooms = sum(tier.plan.area * (tier.top - tier.bottom) for building in site.buildings for tier in building.tiers)
    signs = sum(sign.area for sign in site.signs)
    if rooms + members and mass > HEAVIEST_BUILDING * rooms + HEAVIEST_MEMBERS * members + HEAVIEST_SIGN * signs:
        fact = f"The model weighs {mass / 1e3:.4g} t, too much for its size."
        yield Finding.warning(
            fact, f'Check that its units are "{site.model.units.name}".', code="units", subject="mass"
        )


def _least_width(section: Section) -> float:
    """In metres; zero for a general section, which has no sizes."""
    return min(section.profile.width, section.profile.depth)


def _braced_length_against_section(section: Section, model: Model, display: Display) -> Iterator[Finding]:
    usual = marker_of(NamedSection, "length", Usual)
    if section.length is None or (usual and section.length not in usual):  # that has been said already
        return
    stated = f'Section "{section.name}" has a braced length of {display.text(section.length, "m")}'
    if section.length < SHORTEST_BRACED_LENGTH * _least_width(section):
        yield _warning(f"{stated}, only {section.length / _least_width(section):.2g} times its width.", section.name)
    elif section.length > LONGEST_BRACED_LENGTH * model.size:
        yield _warning(f"{stated}, {section.length / model.size:.3g} times the size of the structure.", section.name)


def _moduli_against_area(section: Section) -> Iterator[Finding]:
    """No stiffness shows a general section's moduli, so they are held against its area."""
    profile = section.profile
    if profile.shape != "general":
        return
    for key, modulus in (("modulus_y", profile.modulus_y), ("modulus_z", profile.modulus_z)):
        if np.isfinite(modulus) and modulus / profile.area**1.5 not in MODULUS_OVER_AREA:
            yield _warning(f'No shape has the {key} of section "{section.name}" with that area.', section.name)
    if np.isfinite(profile.shear_areas[0]) and profile.shear_areas[0] > 1.001 * profile.area:
        yield _warning(f'The shear_area of section "{section.name}" is larger than its area.', section.name)


def _anchors_against_posts(model: Model, display: Display) -> Iterator[Finding]:
    assert model.sections
    rods = model.sections.anchors
    if rods is None:
        return
    widths = model.sections.by_line(lambda section: max(section.profile.width, section.profile.depth))
    posts = [float(widths[foot.posts].max()) for foot in find_feet(model) if widths[foot.posts].max() > 0]
    circle = display.text(rods.circle, "mm")
    if posts and rods.circle < max(posts):
        yield _warning(f"anchors.circle is smaller than the pole that stands on it, at {circle}.", "anchors.circle")
    elif posts and rods.circle > 2 * max(posts) + PLATE_OVERHANG:
        fact = (
            f"anchors.circle is {circle}, {rods.circle / max(posts):.3g} times as wide as the pole that stands on it."
        )
        yield _warning(fact, "anchors.circle")
    if rods.circle * np.sin(np.pi / rods.count) < CLOSEST_RODS * rods.diameter:
        fact = "The anchor rods stand too close together for their nuts."
        yield _warning(fact, "anchors.count", "Check their count, their diameter and their circle.")


def _wind_widths_against_sections(site: Site, display: Display) -> Iterator[Finding]:
    model = site.model
    assert model.sections
    least_widths = model.sections.by_line(_least_width)
    for members in site.surfaces:
        if not isinstance(members, MemberSet):
            continue
        is_narrow = members.widths < LEAST_WIND_WIDTH * least_widths[members.lines]
        if is_narrow.any():
            lines = members.lines[is_narrow]
            yield _warning(
                f'"{members.name}" gives elements {listed(model.lines.tags[lines], 4)} a width of '
                f"{display.text(members.widths[is_narrow][0], 'mm')} in the wind, but their section is "
                f"{display.text(least_widths[lines[0]], 'mm')} wide.",
                members.name,
                "Check both widths and their units.",
            )
