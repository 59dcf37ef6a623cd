"""The spectral wind method: the gust loading factor of a model with many degrees of freedom."""

import math
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import Field, PlainValidator, model_validator

from wind2fe.arrays import Array
from wind2fe.codes.asce7.gust import peak_factor
from wind2fe.codes.asce7.gust_steps import peak_formula
from wind2fe.loads import WindLoads
from wind2fe.loads.site import Engine, Site
from wind2fe.loads.statistics import MOMENT, SHEAR, Buffeting
from wind2fe.loads.wind import ServiceWind
from wind2fe.schema import Density, Factor, Length, Number, Share, Spec, Usual, choose, damping_ratio
from wind2fe.schema.units import to_si
from wind2fe.spectral.across import DIFFERS, Crosswind, OutsideRange, Tower, across_cases, crosswind, is_within_range
from wind2fe.spectral.atmosphere import AVERAGING, TERRAINS, Atmosphere, Spectrum, Terrain, open_roughness, roughness
from wind2fe.spectral.buffet import Buffet, solve_buffeting
from wind2fe.spectral.loading import Aerodynamics
from wind2fe.spectral.offset import offset_cases
from wind2fe.spectral.peak_cases import peak_cases
from wind2fe.spectral.responses import find_responses
from wind2fe.worksheet.formulas import Operand
from wind2fe.worksheet.steps import Sheet


def _aerodynamic_damping(value: object) -> str | float:
    names = ("modal", "per-length", "none")
    if (chosen := choose(value, names)) in names or value == 0:
        return str(chosen or "none")
    if isinstance(value, str) and not any(char.isdigit() for char in value):
        raise ValueError(f"must be a ratio or one of: {', '.join(names)}")
    return damping_ratio(value)


def _averaging(value: object) -> str:
    seconds = 3600 if choose(value, ["hourly"]) == "hourly" else round(to_si(value, "s", "min"), 6)
    if seconds not in (names := dict(zip((3600, 600, 3), AVERAGING, strict=True))):
        raise ValueError(f"must be one of: {', '.join(AVERAGING)}")
    return names[int(seconds)]


class Coherence(Spec):
    """Decay constants; zero for gusts that are alike everywhere."""

    vertical: Annotated[Number, Usual(1, 50)] = 10.0
    lateral: Annotated[Number, Usual(1, 50)] = 16.0


class Spectral(ServiceWind):
    """Along-wind buffeting in the frequency domain. `speed` is at 10 m over open terrain, whatever the site's."""

    conditional_keys: ClassVar = ("coherence", "drag", "member_drag", "eccentricity", "across_wind")
    plain_kinds: ClassVar = ("peak-shear",)
    case_meanings: ClassVar = {
        "mean": "the hourly mean load",
        "peak-displacement": "the most likely load, inertia included, at the instant of the top's peak displacement",
        "peak-shear": "the same at the peak of the base shear",
        "peak-moment": "the same at the peak of the base moment",
        "peak-torsion": 'the same at the peak of the torsion; "reversed" where it can turn either way',
        "offset": "the peak shear, with the sign's force moved towards the named edge",
        "across": "the peak load across the wind, L, alone; + is to the wind's left",
        "torsional": "the peak torque, T, alone; + is anticlockwise from above",
        "combined": "those two with W, the case of peak moment along the wind, or with its share k",
    }
    labels: ClassVar = {"z0": "roughness length", "averaging": "averaging time of the speed"}

    method: Literal["spectral"] = "spectral"
    terrain: Terrain | None = None
    z0: Annotated[Length, Field(lt=5), Usual(1e-4, 5)] | None = None
    """The roughness length. Default: the terrain's."""
    averaging: Annotated[str, PlainValidator(_averaging, json_schema_input_type=str)] = "1 h"
    """Of `speed`: "1 h", "10 min" or "3 s"."""
    spectrum: Spectrum = "von-karman"
    coherence: Coherence = Field(default_factory=Coherence)
    aerodynamic_damping: Annotated[str | float, PlainValidator(_aerodynamic_damping, json_schema_input_type=Any)] = (
        "modal"
    )
    """One of "modal", "per-length" and "none", or a ratio."""
    drag: Annotated[Factor, Usual(0.2, 4)] | None = None
    """Of signs or of a building. Default: Letchford's formula; a building's from its wall coefficients."""
    member_drag: Annotated[Factor, Usual(0.2, 4)] | None = None
    air_density: Annotated[Density, Usual(0.7, 1.6)] = 1.25
    eccentricity: Share = 0.2
    """Of the peak force on a solid sign in the offset cases, as a share of its width; 0 leaves them out."""
    across_wind: bool = False
    """Whether to add AIJ 2004's loads across a slender building, and its torsion."""

    @model_validator(mode="after")
    def _has_terrain(self) -> Self:
        if not self.terrain and not self.z0:
            raise ValueError(f"terrain: is missing. Give z0, or one of: {', '.join(TERRAINS)}")
        return self

    @property
    def code(self) -> str:
        return f"{self.method.replace('-', ' ').capitalize()} buffeting"

    @property
    def site_in_words(self) -> str:
        return f"{self.terrain} terrain" if self.terrain and not self.z0 else f"z0 = {self.z0:g} m"

    @property
    def gust_speed(self) -> float:
        return self.hourly_speed * AVERAGING["3 s"]

    @property
    def hourly_speed(self) -> float:
        return self.speed / AVERAGING[self.averaging]

    @property
    def atmosphere(self) -> Atmosphere:
        z0, beta, friction = roughness(self.terrain, self.z0)
        decay = self.coherence.lateral, self.coherence.vertical
        return Atmosphere(z0, beta, friction * self.hourly_speed, self.air_density, self.spectrum, decay)

    @property
    def aerodynamics(self) -> Aerodynamics:
        return Aerodynamics(self.atmosphere, self.hourly_speed, self.drag, self.member_drag, self.aerodynamic_damping)

    def mean_speed(self, height: float) -> float:
        return float(self.atmosphere.speed(height))

    def loads(self, site: Site, sheet: Sheet, engine: Engine) -> WindLoads:
        self._record_wind(site, sheet)
        cases = []
        found = []
        at_corner = []
        directions = self._directions(site)
        for number, direction in enumerate(directions):
            engine.progress(f"Wind {self.name}, {site.model.frame.label(direction)}", number / len(directions))
            areas = {one.name: site.exposed(one, site.outline[one.name], direction) for one in site.surfaces}
            if not site.is_exposed(areas, direction, sheet):
                continue
            own_sheet = sheet.about(f"wind {site.model.frame.label(direction)}")
            buffet = solve_buffeting(self.aerodynamics, site, direction, engine, own_sheet)
            buffeting = self._respond(buffet, engine, own_sheet)
            peaks = peak_cases(buffet, buffeting.gauges)
            peak_shear = next(case for case in peaks if case.kind == "peak-shear")
            cases += peaks + offset_cases(site, peak_shear, self.eccentricity, own_sheet)
            self._record_response(buffet, buffeting, own_sheet)
            found.append(buffeting)
            if across := self._across(site, direction, own_sheet):
                along = next(case for case in peaks if case.kind == "peak-moment")
                cases += across_cases(across, along, float(buffeting.gauges[MOMENT].factor), own_sheet)
                at_corner.append(
                    math.hypot(buffeting.peak_acceleration, *(one for one, _ in across.corner_accelerations))
                )
        if site.building:
            lacks = "" if at_corner else "across-wind response, "
            gives = "The spectral method gives " + ("" if at_corner else "along-wind buffeting only: ")
            sheet.note(
                f"{gives}no {lacks}side suction or roof uplift.",
                "Take the suctions from a wind under ASCE 7 or EN 1991-1-4.",
                code="drag-only",
                subject=site.building.name,
            )
        if at_corner:
            sheet.note(
                DIFFERS, "If it governs, settle it in a wind tunnel.", code="across-wind-scatter", subject="across_wind"
            )
        return WindLoads(
            cases,
            self.basis(self.averaging),
            buffeting=tuple(found),
            corner_acceleration=max(at_corner, default=None),
        )

    def _across(self, site: Site, direction: Array, sheet: Sheet) -> Crosswind | None:
        if not self.across_wind or not site.building:
            return None
        sheet.use("across_wind")
        try:
            tower = Tower.of(site, direction)
            return crosswind(tower, self.mean_speed(tower.height), self.air_density, sheet.about("AIJ 2004"))
        except OutsideRange as reason:
            where = f" for {site.scope(direction)}" if is_within_range(site) else ""
            sheet.warn(
                f"across_wind gives no loads{where}: AIJ 2004 does not apply, as {reason}.",
                "Find those loads in another way, or remove across_wind.",
                code="outside-scope",
                subject="across_wind",
            )
            return None

    def _directions(self, site: Site) -> list[Array]:
        return site.directions(self.directions, oblique=True)

    def _respond(self, buffet: Buffet, engine: Engine, sheet: Sheet) -> Buffeting:
        return find_responses(buffet, engine, sheet)

    def _record_wind(self, site: Site, sheet: Sheet) -> None:
        air = self.atmosphere
        top = site.model.height
        source = "wind model of the billboard study"
        ratio = AVERAGING[self.averaging]
        working = f"Vb / {ratio:g}" if ratio != 1 else "", Operand("Vb", self.speed, "m/s")
        sheet.add("V", self.hourly_speed, "m/s", "input", "hourly mean at 10 m over open terrain", *working)
        sheet.add("z0", air.z0, "m", "input" if self.z0 else f"terrain: {self.terrain}", "roughness length")
        reference = open_roughness(self.terrain, self.z0)
        r = air.friction_speed / self.hourly_speed * 2.5 * math.log(10 / reference)
        given = Operand("r", r), Operand("z0,open", reference, "m")
        sheet.add(
            "u*", air.friction_speed, "m/s", source, "friction speed", "r * V / (2.5 * ln([10 m] / z0,open))", *given
        )
        meaning = "standard deviation of the gusts"
        sheet.add("σu", air.deviation, "m/s", source, meaning, "sqrt(β) * `u*`", Operand("β", air.beta))
        level = Operand("z", max(top, 10.0), "m")
        sheet.add("U", air.speed(top), "m/s", source, "mean speed at the top", "2.5 * `u*` * ln(z / z0)", level)
        if self.spectrum == "von-karman":
            formula = "[300 m] * (z / [300 m])^(0.46 + 0.074 * ln(z0 / [1 m]))"
            sheet.add("Lu", air.length_scale(top), "m", source, "length scale at the top", formula, level)
        low, high = TERRAINS[self.terrain].usual if self.terrain else (0.005, 3.0)
        if not low <= air.z0 <= high:
            sheet.warn(
                f"z0 = {air.z0:g} m lies outside {low:g} to {high:g} m, for which the terrain constants are known.",
                "Check z0 and terrain.",
                code="outside-scope",
                subject="z0",
            )
        if self.aerodynamic_damping == "per-length":
            sheet.warn(
                'aerodynamic_damping = "per-length" reproduces a published study, but overstates the damping.',
                "Do not design with it.",
                code="not-for-design",
                subject="aerodynamic_damping",
            )
        if site.model.behaviour != "linear":
            sheet.note(
                "Spectral statistics use the stiffness under gravity alone; only the load cases are solved "
                "nonlinearly.",
                "For a wholly nonlinear response, use the time-history method.",
                code="linearised",
                subject="spectral statistics",
            )

    def _record_response(self, buffet: Buffet, result: Buffeting, sheet: Sheet) -> None:
        top = result.gauges[0]
        mode = buffet.sway.mode
        sheet.add(
            "n1", buffet.sway.modes.frequencies[mode], "Hz", f"mode {mode + 1}", "frequency of the governing mode"
        )
        sheet.use("damping")
        if len(buffet.loading.points.places) > 1 or buffet.loading.points.spreads.any():
            sheet.use("coherence")
        if least := buffet.site.least_damping:
            buffet.site.warn_of_damping(sheet, buffet.shear_gain_at(least))
        structural = sheet.add("ζs", buffet.model.damping, "", buffet.site.damping_source, "structural damping")
        formulas = {"modal": "Σ ρ Cd A U φ² / (2 ω φᵀMφ)", "per-length": "ρ A Cd U χ / (4π n1 mr)"}
        formula = formulas.get(str(self.aerodynamic_damping), "input")
        sheet.add(
            "ζa",
            round(buffet.covariance.ratios[mode] - structural, 12),
            "",
            formula,
            "aerodynamic damping of that mode",
        )
        sheet.add("x̄", top.mean, "mm", "static solution", "mean top displacement")
        source = "simulated records" if result.frames else "√∫ H Sf H* dn"
        sheet.add("σx", top.rms, "mm", source, "its standard deviation")
        # The peak factor is that of the mode that gives most of the response, which need not be the governing one.
        frequencies = buffet.sway.modes.frequencies
        dominant = Operand("n", min(frequencies, key=lambda n: abs(peak_factor(n) - top.peak_factor)), "Hz")
        sheet.add("g", top.peak_factor, "", "Davenport", "peak factor", peak_formula("n"), dominant)
        meaning = "gust loading factor of the top displacement"
        sheet.add("GLF", top.factor, "", "Davenport", meaning, "1 + g * σx / abs(x̄)" if top.has_mean else "")
        for letter, index, kind, name in (("V", SHEAR, "N", "base shear"), ("M", MOMENT, "N*m", "base moment")):
            one = result.gauges[index]
            origin = "simulated records" if result.frames else "sum of the strips"
            sheet.add(f"{letter}mean", one.mean, kind, origin, f"mean {name}")
            sheet.add(f"σ{letter}", one.rms, kind, source, "its standard deviation")
            formula = f"{letter}mean {'+' if one.peak > one.mean else '-'} g * σ{letter}"
            sheet.add(
                f"{letter}peak",
                one.peak,
                kind,
                "Davenport",
                f"peak {name}",
                formula,
                Operand("g", float(one.peak_factor)),
            )
