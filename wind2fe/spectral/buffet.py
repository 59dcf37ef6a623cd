"""Buffeting of a model by wind from one direction, refined until it has converged."""

from dataclasses import replace
from functools import cached_property, partial
from typing import TYPE_CHECKING

import numpy as np
from scipy import sparse

from wind2fe.arrays import Array, cluster, rigid_motion, unit
from wind2fe.codes.asce7.gust import peak_factor
from wind2fe.loads import Forces, LoadCase
from wind2fe.response import Response
from wind2fe.site import Engine, Site
from wind2fe.spectral.atmosphere import TERRAINS, Atmosphere, roughness
from wind2fe.spectral.drag import drag_areas
from wind2fe.spectral.gusts import GustPoints, principal_gusts
from wind2fe.spectral.statistics import GAUGES, Buffeting, Statistic
from wind2fe.spectral.vibration import Vibration
from wind2fe.steps import Sheet

if TYPE_CHECKING:
    from wind2fe.spectral.wind import Spectral

FIRST_COUNT = 6
LAST_LEVEL = 3
TOLERANCE = 0.003
"""On the change of a peak or of a member force from one refinement to the next."""
FIRST_PATTERNS = 64
"""A pattern with a thousandth of the load can give a tenth of a small member force, so most models take them all."""


class Buffet:
    """`least_level` forces more refinement than convergence asks for."""

    def __init__(
        self, wind: "Spectral", site: Site, sheet: Sheet, engine: Engine, direction: Array, least_level: int = 1
    ) -> None:
        self.wind, self.site, self.engine, self.direction, self.air = wind, site, engine, direction, wind.atmosphere
        self.model, self.label = site.model, site.model.frame.label(direction)
        self.sheet = sheet.about(f"wind {self.label}")
        self._cut(FIRST_COUNT, self.sheet)
        self.axis = unit(np.round(unit(self.drag.sum(axis=0) * self.model.in_plan[:3]), 12))
        """Along the mean force, which a slanting wind does not follow."""
        self.modes, self.mode = site.required_mode(self.axis)
        self.top = np.tensordot(self.axis, site.top, 1)
        self.influences = self._gauge_influences()
        self.coarsest = self._vibration()
        before = self.coarsest.solve(self.air, 0).gauge_statistic()
        for level in range(1, LAST_LEVEL + 1):
            self.level = level
            self._cut(FIRST_COUNT * 2**level, Sheet())
            self.covariance = self._vibration().solve(self.air, level)
            self.gauges = self.covariance.gauge_statistic()
            # Torsion counts in proportion to the shear that it comes with.
            floor = np.array([0, 0, 0, 0.1 * self.gauges.peak[1] * self._breadth + 1e-9])
            change = float(np.max(np.abs(self.gauges.peak - before.peak) / np.maximum(np.abs(self.gauges.peak), floor)))
            if change < 3 * TOLERANCE and level >= least_level:  # errors fall fourfold, so a third of it is left
                break
            before = self.gauges
        else:
            self.sheet.warn(f"For wind {self.label} the peaks still moved by {change:.1%} in the last refinement.")
        self.sheet.add("Ng", len(self.points.places), "", "refined to convergence", "gust points")
        self.sheet.add(
            "δ", change, "", "refined to convergence", "change of the peaks when patches and frequency step were halved"
        )

    def _cut(self, count: int, sheet: Sheet) -> None:
        site, given = self.site, (self.wind.drag, self.wind.member_drag)
        self.patches = site.cut(count)
        drags = [
            drag_areas(site, s, self.patches[s.name], self.direction, self.air, given, sheet.about(s.name))
            for s in site.surfaces
        ]
        self.drag = np.concatenate(drags)
        self.points = GustPoints.over(
            list(zip(self.patches.values(), drags, strict=True)), self.model.frame, self.direction, count
        )
        on_patches = sparse.csr_array((self.drag.ravel(), (np.arange(self.drag.size), np.arange(self.drag.size) // 3)))
        self.to_nodes = (
            sparse.hstack([patches.to_nodes for patches in self.patches.values()], format="csr") @ on_patches
        )
        """Nodal loads from the pressure on each patch."""

    @property
    def _breadth(self) -> float:
        return float(np.ptp(self.points.places[:, 0]))

    def _gauge_influences(self) -> Array:
        """Each gauge's reading under a unit nodal load: the displacement by reciprocity, the rest by statics."""
        model, zero = self.model, np.zeros(3)
        virtual = np.array([[*self.axis, *zero], [*zero, *model.frame.across(self.axis)], [*zero, *model.frame.up]])
        rigid = np.einsum("nij,gj->gni", rigid_motion(model.xyz - model.frame.origin), virtual) * model.dofs
        return np.concatenate([self.engine.linear(self.top[None]).displacements, rigid]).reshape(len(GAUGES), -1)

    def _vibration(self) -> Vibration:
        choice, count = self.wind.aerodynamic_damping, len(self.modes)
        added = self._per_length_damping() if choice == "per-length" else 0.0 if isinstance(choice, str) else choice
        return Vibration(
            points=self.points,
            circular=self.modes.circular,
            damping=self.model.damping + added,
            modal_work=self.modes.shapes.reshape(count, -1) @ self.to_nodes,
            gauge_work=self.influences @ self.to_nodes,
            gauge_inertia=self.influences @ self.modes.inertia.reshape(count, -1).T,
            drag=np.linalg.norm(self.drag, axis=1) if choice == "modal" else None,
        )

    def _per_length_damping(self) -> float:
        """The billboard study's formula, which divides by a mass per unit length."""
        model, main, frequency = self.model, self.site.main, float(self.modes.frequencies[self.mode])
        levels, labels = cluster(model.heights[model.framed], 1e-6)
        shape = np.bincount(labels, self.modes.shapes[self.mode, model.framed, :3] @ self.axis) / np.bincount(labels)
        drag_area = float(self._by_surface(self.drag)[main.name].sum(axis=0) @ self.axis)
        top = self.site.signs[0].plates[0].top if main in self.site.signs else float(self.points.heights.max())
        speed = float(self.air.speed(top))
        admittance = 1 / (1 + (2 * frequency * main.area**0.5 / speed) ** (4 / 3))
        return float(
            self.air.density * drag_area * speed * admittance * np.trapezoid(shape**2, levels) / (4 * np.pi * frequency)
        )

    def shear_gain_at(self, damping: float) -> float:
        """The peak base shear at another structural damping ratio, over that at the model's."""
        other = replace(self.coarsest, damping=self.coarsest.damping - self.model.damping + damping)
        own, changed = (one.solve(self.air, 0).gauge_statistic().peak[1] for one in (self.coarsest, other))
        return float(changed / own)

    def _by_surface(self, values: Array) -> Forces:
        ends = np.cumsum([len(patches) for patches in self.patches.values()])
        return dict(zip(self.patches, np.split(values, ends[:-1]), strict=True))

    @cached_property
    def mean_pressure(self) -> Array:
        return self.air.density / 2 * self.air.speed(self.points.heights) ** 2

    @cached_property
    def mean_load(self) -> Array:
        return np.asarray(self.to_nodes @ self.mean_pressure).reshape(1, -1, 6)

    @cached_property
    def gust_loads(self) -> sparse.csr_array:
        """B: nodal loads from the gust speeds at the points."""
        return sparse.csr_array(self.to_nodes @ self.points.to_patches(self.air))

    def principal_loads(self, inertia: Array, modal_loads: Array) -> tuple[Array, Array, Array]:
        """The principal gusts of the load B − inertiaᵀ modal_loads."""
        weights = self.model.load_weights * ~self.model.fixed.ravel()
        loads, inertia = sparse.diags_array(weights) @ self.gust_loads, inertia * weights
        mixed = modal_loads.T @ (inertia @ loads)
        gram = (loads.T @ loads).toarray() - mixed - mixed.T + modal_loads.T @ (inertia @ inertia.T) @ modal_loads
        return principal_gusts(self.covariance.gusts, gram)

    def field(self) -> Statistic:
        """Every response: the modes, plus patterns of the remaining load until more change no member force."""
        covariance, inertia = self.covariance, self.modes.inertia.reshape(len(self.modes), -1)
        shares, patterns, picks = self.principal_loads(inertia, covariance.modal_loads)
        count, before = min(len(shares), FIRST_PATTERNS), None
        while True:
            rest = self.gust_loads @ patterns[:, :count] - inertia.T @ (covariance.modal_loads @ patterns[:, :count])
            loads = np.vstack([self.mean_load.ravel(), inertia * self.modes.circular[:, None] ** 2, rest.T])
            solved = self.engine.linear(loads.reshape(len(loads), -1, 6)).values
            field = covariance.statistic(solved[0], solved[1:], picks[:count])
            forces = np.nan_to_num(Response(self.model, field.rms).member_forces).reshape(-1, 2, 3)
            scale = np.maximum(forces, 0.1 * forces.max(axis=(0, 2), keepdims=True, initial=0))
            if count == len(shares) or (before is not None and (np.abs(forces - before) <= TOLERANCE * scale).all()):
                break
            count, before = min(2 * count, len(shares)), forces
        self.sheet.add("Np", count, "", "refined to convergence", "load patterns for the background beyond the modes")
        return field

    def result(self, field: Statistic) -> Buffeting:
        at_top = np.einsum("mnk,nk->m", self.modes.shapes, self.top)
        shares = at_top**2 * np.diag(self.covariance.accelerations)
        rms = float(np.sqrt(at_top @ self.covariance.accelerations @ at_top))
        peak = rms * peak_factor(float(self.modes.frequencies[np.argmax(shares)]))
        trend = partial(_trend, self.coarsest, self.air, self.wind.hourly_speed)
        return Buffeting(self.model, self.label, self.gauges, field, rms, peak, self.covariance.spectra, trend)

    def cases(self, gauges: Statistic) -> list[LoadCase]:
        """The mean, and for each gauge the most likely load at the instant of its peak (load-response correlation)."""
        covariance, count = self.covariance, len(self.modes)
        figures = {"gust_loading_factor": float(gauges.factor[0]), "mean_displacement": float(abs(gauges.mean[0]))}

        def case(name: str, kind: str, state: Array) -> LoadCase:
            pressures = self.mean_pressure + self.points.to_patches(self.air) @ state[count:]
            resonance = covariance.circular**2 * state[:count] - covariance.modal_loads @ state[count:]
            inertia = np.tensordot(resonance, self.modes.inertia, 1) if state.any() else None
            return LoadCase(
                name,
                kind,
                self.direction,
                self.patches,
                self._by_surface(self.drag * pressures[:, None]),
                figures,
                inertia,
            )

        cases = [case(f"mean {self.label}", "mean", np.zeros(len(covariance.whole)))]
        for index, kind in enumerate(("displacement", "shear", "moment", "torsion")):
            own, variance = gauges[index], self.gauges.rms[index] ** 2
            if kind == "torsion" and own.rms < 1e-5 * gauges.rms[2]:
                continue
            state = (own.peak - own.mean) / variance * covariance.whole @ covariance.gauges[index]
            cases.append(case(f"peak {kind} {self.label}", f"peak-{kind}", state))
            if not own.has_mean:
                cases.append(case(f"peak {kind} {self.label}, reversed", f"peak-{kind}", -state))
        return cases


def _trend(vibration: Vibration, air: Atmosphere, speed: float) -> dict[str, tuple[Array, Array]]:
    speeds, trend = speed * np.array([0.5, 0.75, 1.0, 1.25]), {}
    for terrain in TERRAINS:
        z0, beta, friction = roughness(terrain, None)
        solved = (vibration.solve(replace(air, z0=z0, beta=beta, friction_speed=friction * v), 0) for v in speeds)
        trend[str(terrain)] = speeds, np.array([covariance.gauge_statistic().factor[0] for covariance in solved])
    return trend
