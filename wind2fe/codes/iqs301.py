"""Iraq's IQS 301. Its table of S2 is not at hand, so S2 is always the analyst's input."""

from itertools import pairwise
from typing import Annotated, Any, ClassVar, Literal, Self

import numpy as np
from numpy.typing import ArrayLike
from pydantic import BeforeValidator, Field, model_validator

from wind2fe.arrays import Array
from wind2fe.errors import InputError
from wind2fe.loads import LoadCase, WindLoads, towers
from wind2fe.loads.signs import case_of, offset_forces, record_offsets
from wind2fe.loads.site import Engine, Site
from wind2fe.loads.strips import Strips
from wind2fe.loads.wind import ServiceWind
from wind2fe.schema import Distance, Factor, Share, Usual
from wind2fe.surfaces.envelope import BuildingEnvelope
from wind2fe.surfaces.members import MemberSet
from wind2fe.surfaces.patches import Patches, Surface
from wind2fe.surfaces.sign import Sign
from wind2fe.worksheet.formulas import Operand
from wind2fe.worksheet.steps import Sheet

SIGN_CF = 1.3
"""An estimate from the Baghdad billboard study, not a value of the code."""
GUST_RATIO = 1.52
"""Of a 3-second gust to the hourly mean."""
USUAL_S2 = (0.4, 1.5)
"""Wide of all terrains and heights, so that only a slip falls outside."""


def dynamic_pressure(speed: float, s1: float, s2: ArrayLike, s3: float) -> Array:
    """q = 0.613 (V S1 S2 S3)², in Pa.

    Args:
        speed: V, the basic wind speed, in m/s.
        s1: The topography factor.
        s2: The factor for roughness, size and height.
        s3: The statistical factor.
    """
    return np.asarray(0.613 * (speed * s1 * np.asarray(s2) * s3) ** 2)


def _as_table(value: object) -> object:
    return value if isinstance(value, list | tuple) else [("0 m", value)]


class Iqs301(ServiceWind):
    """IQS 301 wind: F = Cf q Ae, with no gust factor. `speed` is the 3-second gust at 10 m."""

    conditional_keys: ClassVar = ("cf", "member_cf", "eccentricity")
    case_meanings: ClassVar = {
        "A": "the sign's force, at its centre",
        "B": "the same force, moved towards the named edge",
        "in-plane": "wind along the sign's plane; on a V or a triangle, any wind that meets no face squarely",
        "drag": "the overall drag",
        **towers.CASE_MEANINGS,
    }
    labels: ClassVar = {
        "s1": "topography factor S1",
        "s2": "factor S2, by height",
        "s3": "statistical factor S3",
        "cf": "force coefficient",
        "member_cf": "force coefficient of members",
    }

    method: Literal["iqs301"] = "iqs301"
    s1: Annotated[Factor, Usual(0.5, 3)] = 1.0
    """Topography."""
    s2: Annotated[
        tuple[tuple[Distance, Factor], ...],
        Field(min_length=1),
        BeforeValidator(_as_table, json_schema_input_type=Any),
        Usual(0.2, 1000),
    ]
    """Roughness, size and height: a number, or rows such as [["10 m", 0.88], ["20 m", 0.98]]."""
    s3: Annotated[Factor, Usual(0.5, 3)] = 1.0
    """Statistical."""
    cf: Annotated[Factor, Usual(0.2, 4)] | None = None
    """Of signs, where it defaults to 1.3, or of a building, which needs it."""
    member_cf: Annotated[Factor, Usual(0.2, 4)] | None = None
    """Of poles and other members. Without it they take no wind."""
    eccentricity: Share = 0.2
    """Of the force on a sign in case B, as a share of its width."""

    @model_validator(mode="after")
    def _rises(self) -> Self:
        if any(lower[0] >= upper[0] for lower, upper in pairwise(self.s2)):
            raise ValueError("s2: the heights must rise from row to row")
        return self

    @property
    def code(self) -> str:
        return "IQS 301"

    @property
    def site_in_words(self) -> str:
        return f"S1 = {self.s1:g}, S3 = {self.s3:g}"

    def s2_at(self, heights: ArrayLike) -> Array:
        return np.asarray(np.interp(np.asarray(heights, dtype=float), *np.transpose(self.s2)))

    def mean_speed(self, height: float) -> float:
        return self.speed * self.s1 * float(self.s2_at(height)) * self.s3 / GUST_RATIO

    def loads(self, site: Site, sheet: Sheet, engine: Engine) -> WindLoads:
        frame = site.model.frame
        patches = site.cut()
        cases = []
        sheet.add("V", self.speed, "m/s", "IQS 301", "basic wind speed: 3-second gust at 10 m")
        sheet.add("S1", self.s1, "", "IQS 301", "topography factor")
        sheet.add("S3", self.s3, "", "IQS 301", "statistical factor")
        factors = [factor for _, factor in self.s2]
        if factors != sorted(factors) or not USUAL_S2[0] <= min(factors) <= max(factors) <= USUAL_S2[1]:
            sheet.warn(
                f"s2 should rise with height, within about {USUAL_S2[0]} to {USUAL_S2[1]}.",
                "Check its numbers.",
                code="implausible",
                subject="s2",
            )
        site.warn_if_porous(sheet, "IQS 301")
        pressures = {s.name: self._pressures(site, s, patches[s.name], sheet.about(s.name)) for s in site.surfaces}
        for direction in site.directions(self.directions):
            forces = {}
            for surface in site.surfaces:
                q, cf = pressures[surface.name]
                forces[surface.name] = _forces(
                    site, surface, patches[surface.name], direction, q, surface.given.along(direction) or cf, sheet
                )
            is_edge_on = site.signs and not any(sign.faces(direction) for sign in site.signs) and not self.directions
            if not site.is_exposed(forces, direction, Sheet(is_scrap=True) if is_edge_on else sheet):
                continue
            site.warn_if_flexible(direction, sheet, "IQS 301")
            kind = site.kind_of(direction)
            centred = LoadCase(f"{kind} {frame.label(direction)}", kind, direction, patches, forces)
            cases.append(centred)
            if offsets := record_offsets(site, centred, site.signs, self.eccentricity, sheet):
                cases += [
                    case_of(site, ("B", edge), centred, offset_forces(site, centred, offsets, edge)) for edge in (1, -1)
                ]
            cases += towers.partial_gust_cases(
                site, centred, lambda heights: np.full(heights.shape, GUST_RATIO**-2), sheet
            )
        return WindLoads(cases, self.basis("3 s"))

    def _pressures(self, site: Site, surface: Surface, patches: Patches, sheet: Sheet) -> tuple[Array, float]:
        """q and Cf, with S2 at the top of each part: a plate, a storey, or a strip of a member."""
        tops = site.model.frame.height(patches.corners).max(axis=1)
        cf = 1.0
        source = "input"
        if isinstance(surface, Sign):
            sheet.use("cf")
            tops = np.array([plate.top for plate in surface.plates])[patches.part]
            cf = self.cf or SIGN_CF
            source = "input" if self.cf else "estimate for a sign (key: cf)"
        elif isinstance(surface, BuildingEnvelope):
            given = [surface.given.along(direction) for direction in site.directions(self.directions)]
            if not self.cf and not all(given):
                raise InputError(
                    "cf: a building needs its force coefficient from IQS 301. Write, for example, cf = 1.2."
                )
            sheet.use("cf")
            tops = np.array([tier.summit for tier in surface.tiers])[surface.tier_of(patches)]
            tops = tops + surface.walls.parapet * patches.is_parapet
            cf = self.cf or given[0] or 0.0
            sheet.note(
                "IQS 301 gives this building its overall drag only: no torsion, roof uplift or internal pressure.",
                "Take those from a wind under ASCE 7 or EN 1991-1-4.",
                code="drag-only",
                subject=surface.name,
            )
        elif isinstance(surface, MemberSet):
            if not self.member_cf:
                if surface is site.main and not site.signs:
                    raise InputError(
                        "member_cf: members need their force coefficient from IQS 301. Write member_cf = 1.2, say."
                    )
                sheet.warn(
                    "Under IQS 301 the pole and other members take no wind.",
                    "Give member_cf to load them.",
                    code="members-unloaded",
                    subject="member_cf",
                )
                return np.zeros(len(patches)), 0.0
            sheet.use("member_cf")
            cf = self.member_cf
        if len(self.s2) > 1 and tops.max() > self.s2[-1][0] + 1e-6:
            raise InputError(
                f"s2: the table ends at {self.s2[-1][0]:g} m, below the top at {tops.max():g} m. Add a row."
            )
        q = dynamic_pressure(self.speed, self.s1, self.s2_at(tops), self.s3)
        s2 = sheet.add("S2", self.s2_at(tops.max()), "", "input", "roughness, size and height factor, at the top")
        speed = self.speed * self.s1 * s2 * self.s3
        sheet.add("Vs", speed, "m/s", "IQS 301", "design speed at the top", "V * S1 * S2 * S3")
        sheet.add("q", q[np.argmax(tops)], "Pa", "IQS 301", "dynamic pressure at the top", "[0.613 kg/m^3] * Vs^2")
        return q, sheet.add("Cf", cf, "", source, "force coefficient", unconfirmed=source != "input")


def _forces(
    site: Site, surface: Surface, patches: Patches, direction: Array, q: Array, cf: float, sheet: Sheet
) -> Array:
    """On a building, one coefficient stands for both walls."""
    areas = site.in_view(surface, patches, direction)
    shown = np.linalg.norm(areas, axis=1)
    if cf and shown.any():
        sheet = sheet.about(site.scope(direction)).about(surface.name)
        given = Operand("Cf", cf), Operand("q", np.average(q, weights=shown), "Pa"), Operand("Ae", shown.sum(), "m^2")
        sheet.add("F", cf * q @ shown, "N", "IQS 301", "force, with q as its mean by area", "Cf * q * Ae", *given)
        if isinstance(surface, MemberSet | BuildingEnvelope):
            strips = Strips.of(surface, patches, site.model.frame.height(patches.centres), shown)
            strips.tabulate(sheet, {"q": ("Pa", q), "Cf": ("", cf)})
    return np.asarray(areas * (cf * q)[:, None])
