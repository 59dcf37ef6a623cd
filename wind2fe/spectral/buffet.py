"""Buffeting of a model by wind from one direction, refined until it has converged."""

from dataclasses import dataclass, replace

import numpy as np

from wind2fe.arrays import Array, cluster, rigid_motion, unit
from wind2fe.loads.site import Engine, Site
from wind2fe.loads.statistics import GAUGES, SHEAR, TORSION, Statistic
from wind2fe.model import Model
from wind2fe.model.modes import Modes
from wind2fe.spectral.loading import Aerodynamics, Loading, find_loading
from wind2fe.spectral.vibration import Covariance, Vibration
from wind2fe.surfaces.sign import Sign
from wind2fe.worksheet.steps import Sheet

FIRST_COUNT = 6
"""Patches across a surface. Each level of refinement doubles them, and halves the frequency step."""
LAST_LEVEL = 3
"""48 by 48 gust points on a surface are as many as memory allows."""
CONVERGED = 0.009
"""The change of a peak from one level to the next. Errors fall fourfold, so a third of it, 0.3 %, is left."""
LEAST_ARM = 0.1
"""Of the breadth. A change of torsion is judged against the base shear on this arm, if the torsion is smaller."""


@dataclass(frozen=True, eq=False)
class Sway:
    """How a model moves along the mean force, which a slanting wind does not follow."""

    axis: Array
    modes: Modes
    mode: int
    """The one that governs."""
    top: Array
    """Weights on the nodal motions that give the top's displacement along the axis."""
    influences: Array
    """Each gauge's reading under a unit load on each degree of freedom."""


@dataclass(frozen=True, eq=False)
class Buffet:
    """The converged solution for one direction."""

    wind: Aerodynamics
    site: Site
    direction: Array
    sway: Sway
    level: int
    loading: Loading
    covariance: Covariance
    gauges: Statistic
    coarsest: Vibration
    """Quick to solve again, for other speeds or another damping."""

    @property
    def model(self) -> Model:
        return self.site.model

    @property
    def label(self) -> str:
        return self.model.frame.label(self.direction)

    def shear_gain_at(self, damping: float) -> float:
        """The peak base shear at another structural damping ratio, over that at the model's."""
        other = replace(self.coarsest, damping=self.coarsest.damping - self.model.damping + damping)
        own, changed = (one.solve(self.wind.air, 0).gauge_statistic().peak[SHEAR] for one in (self.coarsest, other))
        return float(changed / own)


def solve_buffeting(
    wind: Aerodynamics, site: Site, direction: Array, engine: Engine, sheet: Sheet, least_level: int = 1
) -> Buffet:
    """`direction` is where the wind blows to. `least_level` forces more refinement than convergence asks for."""
    loading = find_loading(site, wind, direction, FIRST_COUNT, Sheet(is_scrap=True))
    sway = _find_sway(site, loading, engine)
    coarsest = _vibration(wind, site, loading, sway)
    before = coarsest.solve(wind.air, 0).gauge_statistic()
    for level in range(1, LAST_LEVEL + 1):
        loading = find_loading(site, wind, direction, FIRST_COUNT * 2**level, Sheet(is_scrap=True))
        covariance = _vibration(wind, site, loading, sway).solve(wind.air, level)
        gauges = covariance.gauge_statistic()
        change = _largest_change(before, gauges, breadth=float(np.ptp(loading.points.places[:, 0])))
        if change < CONVERGED and level >= least_level:
            break
        before = gauges
    else:
        label = site.model.frame.label(direction)
        sheet.warn(
            f"For wind {label} the peaks still moved by {change:.1%} in the last refinement.",
            "Allow that much margin on them.",
            code="not-converged",
            subject="buffeting",
            severity=change,
        )
    # Again, so that the sheet shows the patches that count.
    loading = find_loading(site, wind, direction, FIRST_COUNT * 2**level, sheet)
    sheet.add("Ng", len(loading.points.places), "", "refined to convergence", "gust points")
    sheet.add(
        "δ", change, "", "refined to convergence", "change of the peaks when patches and frequency step were halved"
    )
    return Buffet(wind, site, direction, sway, level, loading, covariance, gauges, coarsest)


def _largest_change(before: Statistic, after: Statistic, breadth: float) -> float:
    sizes = np.abs(after.peak)
    sizes[TORSION] = max(sizes[TORSION], LEAST_ARM * breadth * after.peak[SHEAR] + 1e-9)  # a pole has no breadth
    return float(np.max(np.abs(after.peak - before.peak) / sizes))


def _find_sway(site: Site, loading: Loading, engine: Engine) -> Sway:
    model = site.model
    mean_force = loading.drag.sum(axis=0) * model.in_plan[:3]
    axis = unit(np.round(unit(mean_force), 12))  # so that round-off leaves it on a model's axis
    modes, mode = site.required_mode(axis)
    top = np.tensordot(axis, site.top, 1)

    # The displacement's influence follows by reciprocity; those of shear, moment and torsion by virtual work.
    deflection = engine.linear(top[None]).displacements
    still = np.zeros(3)
    slide = [*axis, *still]
    tilt = [*still, *model.frame.across(axis)]
    twist = [*still, *model.frame.up]
    rigid = np.einsum("nij,gj->gni", rigid_motion(model.xyz - model.frame.origin), [slide, tilt, twist]) * model.dofs
    return Sway(axis, modes, mode, top, np.concatenate([deflection, rigid]).reshape(len(GAUGES), -1))


def _vibration(wind: Aerodynamics, site: Site, loading: Loading, sway: Sway) -> Vibration:
    if wind.damping == "per-length":
        added = _per_length_damping(site, loading, sway)
    elif isinstance(wind.damping, str):
        added = 0.0
    else:
        added = wind.damping
    modes = sway.modes
    return Vibration(
        points=loading.points,
        circular=modes.circular,
        damping=site.model.damping + added,
        modal_work=modes.shapes.reshape(len(modes), -1) @ loading.to_nodes,
        gauge_work=sway.influences @ loading.to_nodes,
        gauge_inertia=sway.influences @ modes.inertia.reshape(len(modes), -1).T,
        drag=np.linalg.norm(loading.drag, axis=1) if wind.damping == "modal" else None,
    )


def _per_length_damping(site: Site, loading: Loading, sway: Sway) -> float:
    """The billboard study's formula, ρ A Cd U χ / (4π n1 mr), which divides by a mass per unit length."""
    model = site.model
    frequency = float(sway.modes.frequencies[sway.mode])
    levels, level_of = cluster(model.heights[model.framed], 1e-6)
    shape = np.bincount(level_of, sway.modes.shapes[sway.mode, model.framed, :3] @ sway.axis) / np.bincount(level_of)
    mass_per_length = 1 / np.trapezoid(shape**2, levels)  # the mode has unit modal mass

    drag_area = float(loading.by_surface(loading.drag)[site.main.name].sum(axis=0) @ sway.axis)
    top = site.main.plates[0].top if isinstance(site.main, Sign) else float(loading.points.heights.max())
    speed = float(loading.air.speed(top))
    admittance = 1 / (1 + (2 * frequency * site.main.area**0.5 / speed) ** (4 / 3))
    return float(loading.air.density * drag_area * speed * admittance / (4 * np.pi * frequency * mass_per_length))
