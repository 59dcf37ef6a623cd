"""Equivalent static load cases, by load-response correlation: the most likely load at the instant of each peak."""

import numpy as np

from wind2fe.arrays import Array
from wind2fe.loads import LoadCase
from wind2fe.loads.statistics import MOMENT, SHEAR, TOP, Statistic
from wind2fe.spectral.buffet import Buffet

NO_TORSION = 1e-5
"""Of the overturning moment's RMS. A smaller torsion is round-off, as on a bare pole."""


def peak_cases(buffet: Buffet, gauges: Statistic) -> list[LoadCase]:
    """The mean case, and one that gives each peak of `gauges`; two for a peak that has no mean to give it a side."""
    covariance = buffet.covariance
    top = gauges[TOP]
    moment = gauges[MOMENT]
    figures = {"gust_loading_factor": float(top.factor), "mean_displacement": float(abs(top.mean))}
    cases = [_case(buffet, f"mean {buffet.label}", "mean", np.zeros(len(covariance.whole)), figures)]
    for index, quantity in enumerate(("displacement", "shear", "moment", "torsion")):
        gauge = gauges[index]
        if quantity == "torsion" and gauge.rms < NO_TORSION * moment.rms:
            continue
        swing = gauge.peak - gauge.mean
        if buffet.model.behaviour != "linear" and quantity in ("displacement", "moment"):
            # A record's own swing holds the nonlinearity, which solving the case would add again. Its shear does not.
            spectral = buffet.gauges[index]
            swing = (spectral.peak - spectral.mean) * gauges.rms[SHEAR] / buffet.gauges.rms[SHEAR]
        state = swing / buffet.gauges.rms[index] ** 2 * covariance.whole @ covariance.gauges[index]
        name = f"peak {quantity} {buffet.label}"
        cases.append(_case(buffet, name, f"peak-{quantity}", state, figures))
        if not gauge.has_mean:
            cases.append(_case(buffet, f"{name}, reversed", f"peak-{quantity}", -state, figures))
    return cases


def _case(buffet: Buffet, name: str, kind: str, state: Array, figures: dict[str, float]) -> LoadCase:
    """`state` holds the modal coordinates, and then the gust speeds."""
    loading = buffet.loading
    modes = buffet.sway.modes
    coordinates, gusts = np.split(state, [len(modes)])
    pressures = loading.mean_pressure + loading.points.to_patches(loading.air) @ gusts
    forces = loading.by_surface(loading.drag * pressures[:, None])
    resonance = modes.circular**2 * coordinates - buffet.covariance.modal_loads @ gusts
    inertia = np.tensordot(resonance, modes.inertia, 1) if state.any() else None
    return LoadCase(name, kind, buffet.direction, loading.patches, forces, figures, inertia)
