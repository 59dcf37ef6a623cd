"""Turns lines, their sections and their bracing into the members that AISC 360 knows."""

import math
from dataclasses import dataclass, replace

import numpy as np

from wind2fe.arrays import Array
from wind2fe.codes.aisc360.members import CANTILEVER, Member
from wind2fe.model import Model
from wind2fe.model.bracing import Bracing, Span

SWAYS = 1.1
"""Up to this amplification of its sway, a frame's columns may take K = 1 (AISC 360 App. 7.2.3)."""
NOTABLY_LESS = 0.95


@dataclass(frozen=True)
class Placed:
    """A member, at one of its lines."""

    member: Member
    bowing_load: float
    """The axial force at which its moments grow without bound."""
    is_cantilever: bool


def members_of(model: Model, bracing: Bracing, amplification: float, compression: Array) -> dict[int, Placed]:
    """By line. `compression` is the largest in each line, under the combination whose sway has that amplification."""
    sections = model.sections
    assert sections
    least_inertia = sections.by_line(lambda one: min(one.profile.inertia_y, one.profile.inertia_z))
    designed = [section.profile.thinned(section.wall_factor) for section in sections.kinds]
    placed = {}
    for line in np.flatnonzero(sections.kind_of >= 0).tolist():
        section = sections.kinds[sections.kind_of[line]]
        span = bracing.spans[line]
        is_beam = bool(model.lines.is_beam[line])
        is_cantilever = span.is_cantilever and is_beam
        member = Member(
            profile=designed[sections.kind_of[line]],
            yield_strength=section.yield_strength,
            length=section.length or round(span.length, 6),
            length_factor=section.length_factor or (CANTILEVER if is_cantilever else 1.0),
            elastic_modulus=section.elastic_modulus,
            web=section.web,
            bends=(is_beam and model.ndm == 3, is_beam),
            source=section.source,
        )
        if not section.length and (share := _stiffness_share(model, span, least_inertia, line)) != 1:
            member = replace(member, buckling_load=share * member.euler_load)
        theory = 2.0 if is_cantilever else 1.0
        bowing_load = member.euler_load * max(member.length_factor / theory, 1) ** 2
        if amplification > SWAYS and is_beam and bracing.is_upright[line] and not section.length_factor:
            in_sway = compression[line] / (1 - 1 / amplification)
            if 0 < in_sway < member.euler_load:
                member = replace(member, buckling_load=in_sway)
        placed[line] = Placed(member, bowing_load, is_cantilever)
    return placed


def with_buckling_loads(model: Model, members: dict[int, Placed], loads: Array) -> dict[int, Placed]:
    """Those of the members that buckle at less than their lengths gave, unless the analyst has stated a length."""
    assert model.sections
    weaker = {}
    for line, placed in members.items():
        section = model.sections.kinds[model.sections.kind_of[line]]
        load = float(loads[line])
        if load < NOTABLY_LESS * placed.member.euler_load and not section.length and not section.length_factor:
            member = replace(placed.member, buckling_load=load)
            weaker[line] = replace(placed, member=member, bowing_load=min(placed.bowing_load, load))
    return weaker


def _stiffness_share(model: Model, span: Span, inertias: Array, line: int) -> float:
    """The inertia of a uniform member that is as stiff as a whole span, over that of one of its lines.

    A cantilever's is Timoshenko's energy estimate, with moments that fall as a cosine. A braced member takes its least.
    """
    own = np.where(np.isnan(inertias[span.lines]), np.nanmin(inertias[span.lines]), inertias[span.lines])
    whole = own.min()
    if span.is_cantilever:
        from_root = np.cumsum([0, *model.lengths[span.lines]]) / span.length
        whole = 1 / np.sum(np.diff(from_root + np.sin(np.pi * from_root) / np.pi) / own)
    share = float(whole / inertias[line])
    return 1.0 if math.isclose(share, 1, rel_tol=1e-6) else share
