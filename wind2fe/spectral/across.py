"""A slender building's response across the wind and in torsion: AIJ 2004, on the model's own modes."""

import math
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from wind2fe.arrays import Array
from wind2fe.codes import aij2004 as aij
from wind2fe.loads import LoadCase
from wind2fe.loads.site import Site
from wind2fe.model.modes import Modes
from wind2fe.spectral.atmosphere import AVERAGING
from wind2fe.surfaces import plans
from wind2fe.surfaces.envelope import BuildingEnvelope
from wind2fe.surfaces.patches import Patches
from wind2fe.worksheet.formulas import Operand
from wind2fe.worksheet.steps import Sheet

UNIFORM = 0.1
"""Of the plan's area. A building whose floors differ by more has setbacks."""
COUPLED = 0.15
"""Of a mode's main effective mass. With more than this in another direction, sway and twist are coupled."""
COMPANION = 0.4
LOWER_SPEEDS = np.linspace(1, 0.5, 26)
"""The spectra need not rise with the speed, so a lesser wind may govern."""
DIFFERS = "Across the wind, codes differ by up to a factor of two."
SIGNS = {1: "+", -1: "-"}


class OutsideRange(Exception):
    """Says why the method gives no number."""


@dataclass(frozen=True, eq=False)
class Tower:
    """A building under wind from one side, with its modes across the wind and in torsion."""

    site: Site
    building: BuildingEnvelope
    modes: Modes
    direction: Array
    width: float
    depth: float
    across_mode: int
    torsion_mode: int

    @classmethod
    def of(cls, site: Site, direction: Array) -> "Tower":
        building = slender_building(site)
        modes = site.modes
        block = building.main_block
        if len(building.resolved(block, direction)) > 1:
            raise OutsideRange("it is for wind square to a face")
        across = site.model.frame.across(direction)
        across_mode = site.mode(across)
        if modes is None or across_mode is None or modes.mass_ratios["torsion"].sum() < 0.5:
            raise OutsideRange("it needs modes across the wind and in torsion: give the floors their rotational mass")
        torsion_mode = int(np.argmax(modes.mass_ratios["torsion"] / modes.circular**2))
        twisting = modes.mass_ratios["torsion"]
        swaying = modes.participation[:, :3] ** 2 @ site.model.in_plan[:3] / modes.mass_along(across)
        if (
            twisting[across_mode] > COUPLED * swaying[across_mode]
            or swaying[torsion_mode] > COUPLED * twisting[torsion_mode]
        ):
            raise OutsideRange("it needs sway and torsion in separate modes, and here they are coupled")
        sizes = building.mean_size(block, across), building.mean_size(block, direction)
        return cls(site, building, modes, direction, *sizes, across_mode, torsion_mode)

    @property
    def across(self) -> Array:
        return self.site.model.frame.across(self.direction)

    @property
    def height(self) -> float:
        return self.building.height

    def wall_areas(self, patches: Patches, axis: Array) -> Array:
        """Of the two walls that face along an axis."""
        return np.asarray(patches.areas * (np.abs(patches.normals @ axis) > 0.99) * ~patches.is_parapet)

    def arms(self, patches: Patches) -> Array:
        centre = self.building.centre(self.building.main_block.tiers[-1].plan, 0.0)
        return np.asarray((patches.centres - centre) @ self.across)


def slender_building(site: Site) -> BuildingEnvelope:
    """The site's building, if its shape is within the method's range."""
    building = site.building
    if building is None or site.model.ndm == 2 or len(site.buildings) > 1 or len(building.blocks) > 1:
        raise OutsideRange("it is for a single building, in 3D")
    block = building.main_block
    first, second = (building.mean_size(block, axis) for axis in building.axes_of(block))
    slenderness = building.height / math.sqrt(first * second)
    if not aij.SLENDERNESS[0] - 1e-9 <= slenderness <= aij.SLENDERNESS[1] + 1e-9:
        raise OutsideRange(f"H/√(BD) is {slenderness:.3g}, outside its range of 3 to 6")
    if not aij.PROPORTIONS[0] <= first / second <= aij.PROPORTIONS[1]:
        raise OutsideRange("the plan is more than five times as long as it is wide")
    areas = [tier.plan.area for tier in block.tiers]
    if np.ptp(areas) > UNIFORM * max(areas) or not all(plans.is_rectangle(tier.plan) for tier in block.tiers):
        raise OutsideRange("it is for one rectangular plan over the whole height")
    return building


@dataclass(frozen=True, eq=False)
class Swing:
    """The peak response of one mode: across the wind in N and m, or in torsion in N·m and radians."""

    frequency: float
    acceleration: float
    """At the roof."""
    background: float
    """The load for each metre of height, at the roof."""
    inertia: Array
    """Nodal forces. With the background, they give the peak at the base."""


@dataclass(frozen=True, eq=False)
class Crosswind:
    tower: Tower
    sway: Swing
    twist: Swing

    @property
    def corner_accelerations(self) -> list[tuple[float, float]]:
        """Each with its frequency."""
        radius = math.hypot(self.tower.width, self.tower.depth) / 2
        return [(self.sway.acceleration, self.sway.frequency), (radius * self.twist.acceleration, self.twist.frequency)]


def crosswind(tower: Tower, speed: float, air_density: float, sheet: Sheet) -> Crosswind:
    """`speed` is the hourly mean at the roof."""
    sizes = Operand("H", tower.height, "m"), Operand("B", tower.width, "m"), Operand("D", tower.depth, "m")
    speed = AVERAGING["10 min"] * speed
    lowest = float(tower.modes.frequencies[[tower.across_mode, tower.torsion_mode]].min())
    if (reduced := speed / (lowest * math.sqrt(tower.width * tower.depth))) > aij.MOST_REDUCED_SPEED:
        raise OutsideRange(f"the reduced speed UH/(f √(BD)) is {reduced:.3g}, above 10. Use a wind tunnel")
    for size in sizes:
        sheet.add(size.symbol, size.value, "m", "geometry", {"H": "height", "B": "width", "D": "depth"}[size.symbol])
    sheet.add("UH", speed, "m/s", "1.06 times the hourly mean", "10-minute mean speed at the roof")
    sheet.add("ρ", air_density, "kg/m^3", "input", "air density")
    sheet.add("ζ", tower.site.model.damping, "", tower.site.damping_source, "damping ratio, with none from the air")
    sheet.add("r", tower.depth / tower.width, "", "geometry", "depth over width", "D / B")
    sway = _swing(tower, speed, air_density, sheet.about("across the wind"), is_torsion=False)
    return Crosswind(tower, sway, _swing(tower, speed, air_density, sheet.about("torsion"), is_torsion=True))


def _swing(tower: Tower, speed: float, air_density: float, sheet: Sheet, *, is_torsion: bool) -> Swing:
    source = "AIJ 2004 A6.5" if is_torsion else "AIJ 2004 A6.4"
    r = tower.depth / tower.width
    index = tower.torsion_mode if is_torsion else tower.across_mode
    frequency = sheet.add("f", tower.modes.frequencies[index], "Hz", f"mode {index + 1}", "frequency")

    def spectrum(own: float) -> float:
        if is_torsion:
            return aij.torsion_spectrum(r, own / (frequency * math.sqrt(tower.width * tower.depth)))
        return aij.lift_spectrum(r, frequency * tower.width / own)

    speed = max(speed * LOWER_SPEEDS, key=lambda own: own**4 * spectrum(own))
    sheet.add("U", speed, "m/s", source, "the speed of the largest response, up to UH")
    pressure = sheet.add("qH", air_density / 2 * speed**2, "Pa", source, "its pressure", "ρ / 2 * U^2")
    if is_torsion:
        c = sheet.add("C", aij.torsion_coefficient(r), "", source, "RMS torque", "(0.0066 + 0.015 * r^2)^0.78")
    else:
        c = sheet.add("C", aij.lift_coefficient(r), "", source, "RMS moment", "0.0082 * r^3 - 0.071 * r^2 + 0.22 * r")
    sheet.add("F", spectrum(speed), "", source, "its spectrum at that frequency")
    resonance = math.pi * spectrum(speed) / (4 * tower.site.model.damping)
    sheet.add("R", resonance, "", source, "resonance", "π * F / (4 * ζ)")
    formula = "sqrt(2 * ln([600 s] * f) + 1.2)"
    peak = sheet.add("g", aij.peak_factor(frequency), "", source, "peak factor", formula, unconfirmed=True)

    inertia, mass, exponent = _at_roof(tower, index, is_torsion=is_torsion)
    sheet.add("β", exponent, "", f"mode {index + 1}", "exponent of a power law with the mode's mean")
    meaning = "correction of the modal load for that shape"
    correction = sheet.add("λ", 1 - 0.4 * math.log(exponent), "", source, meaning, "1 - 0.4 * ln(β)", unconfirmed=True)
    background = pressure * c * peak * (1.8 * tower.width**2 if is_torsion else 3 * tower.width)
    acceleration = background * tower.height / 3 * math.sqrt(resonance) * correction / mass
    model = tower.site.model
    base = model.resultant(inertia)[3:] @ (model.frame.up if is_torsion else -tower.direction)
    static = background * tower.height * (0.5 if is_torsion else tower.height / 3)
    resonant = float(acceleration * base)
    if is_torsion:
        sheet.add("IT", mass, "kg*m^2", f"mode {index + 1}", "modal inertia, for a twist of 1 at the roof")
        formula = "0.6 * qH * C * B^2 * H * g * sqrt(R) * λ / IT"
        sheet.add("αT", acceleration, "1/s^2", source, "peak angular acceleration of the roof", formula)
    else:
        sheet.add("ML", mass, "kg", f"mode {index + 1}", "modal mass, for a motion of 1 at the roof")
        formula = "qH * C * B * H * g * sqrt(R) * λ / ML"
        sheet.add("aL", acceleration, "m/s^2", source, "peak acceleration of the roof", formula)
    formula = "0.9 * qH * C * B^2 * H * g" if is_torsion else "qH * C * B * H^2 * g"
    sheet.add("MB", static, "N*m", source, "background at the base", formula)
    sheet.add("MR", resonant, "N*m", "the mode's inertia", "resonance at the base")
    total = sheet.add("M", math.hypot(static, resonant), "N*m", source, "peak at the base", "sqrt(MB^2 + MR^2)")
    # Each part is scaled by its correlation with the peak, so that together they give it.
    return Swing(frequency, acceleration, background * static / total, acceleration * inertia * resonant / total)


def _at_roof(tower: Tower, index: int, *, is_torsion: bool) -> tuple[Array, float, float]:
    """A mode scaled to 1 at the roof: its inertia forces under a unit acceleration, its mass, and its exponent."""
    modes = tower.modes
    patches = tower.site.cut()[tower.building.name]
    motions = (patches.to_nodes.T @ modes.shapes[index].ravel()).reshape(-1, 3)
    inertia = modes.inertia[index]
    mass = 1.0
    if is_torsion:
        areas = tower.wall_areas(patches, tower.direction)
        arms = tower.arms(patches)
        mean = -float((areas * arms) @ (motions @ tower.direction) / (areas @ arms**2))
        roof = tower.building.main_block.tiers[-1]
        ends = tower.building.centre(roof.plan, roof.top) + np.outer([-0.5, 0.5], tower.across)
        moved = np.einsum(
            "pdnk,nk->pd", modes.model.floor_gauge(roof.deck.nodes, ends), modes.shapes[index, roof.deck.nodes]
        )
        top = float((moved[0] - moved[1]) @ tower.direction)
    else:
        areas = tower.wall_areas(patches, tower.across)
        mean = float(areas @ motions @ tower.across / areas.sum())
        top = float(np.tensordot(tower.site.top, modes.shapes[index]) @ tower.across)
        mass = modes.mass_without(index, tower.direction)
        inertia = inertia - np.outer(inertia[:, :3] @ tower.direction, [*tower.direction, 0, 0, 0])
    return inertia / top, mass / top**2, min(max(top / mean - 1, 0.2), 4.0)


def across_cases(found: Crosswind, along: LoadCase, gust_factor: float, sheet: Sheet) -> list[LoadCase]:
    """Each load alone, and A6.8's combinations with the peak along the wind. The two are taken to peak together."""
    tower = found.tower
    name = tower.building.name
    patches = along.patches[name]
    rises = tower.site.model.frame.height(patches.centres) / tower.height
    sides = tower.wall_areas(patches, tower.across)
    ends = tower.wall_areas(patches, tower.direction)
    arms = tower.arms(patches)
    lift = np.outer(found.sway.background * rises * sides * tower.height / sides.sum(), tower.across)
    torque = np.outer(-found.twist.background * rises * ends * arms * tower.height / (ends @ arms**2), tower.direction)
    label = tower.site.model.frame.label(tower.direction)

    def case(kind: str, detail: str, on_drag: float, on_lift: float, on_torque: float) -> LoadCase:
        forces = {surface: on_drag * own for surface, own in along.forces.items()}
        forces[name] = forces[name] + on_lift * lift + on_torque * torque
        inertia = on_lift * found.sway.inertia + on_torque * found.twist.inertia
        inertia = inertia + (0.0 if along.inertia is None else on_drag * along.inertia)
        axis = on_lift * tower.across if kind == "across" else None
        return replace(along, name=f"{kind} {label}, {detail}", kind=kind, forces=forces, inertia=inertia, axis=axis)

    meaning = "share of the peak along the wind that goes with the full loads across it"
    given = Operand("GD", gust_factor)
    share = sheet.add("k", 0.4 + 0.6 / gust_factor, "", "AIJ 2004 A6.8", meaning, "0.4 + 0.6 / GD", given)
    cases = [case("across", f"{SIGNS[sign]}L", 0, sign, 0) for sign in SIGNS]
    cases += [case("torsional", f"{SIGNS[sign]}T", 0, 0, sign) for sign in SIGNS]
    for (on_drag, others, words), one, other in product(
        ((1.0, COMPANION, "W {}0.4L {}0.4T"), (share, 1.0, "kW {}L {}T")), SIGNS, SIGNS
    ):
        cases.append(case("combined", words.format(SIGNS[one], SIGNS[other]), on_drag, one * others, other * others))
    return cases


def is_within_range(site: Site) -> bool:
    """Whether the method applies to the shape of the site's building."""
    try:
        slender_building(site)
    except OutsideRange:
        return False
    return True
