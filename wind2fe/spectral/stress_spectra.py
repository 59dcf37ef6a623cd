"""The spectral moments of any stresses under wind from one direction, over a range of speeds."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from wind2fe.arrays import Array
from wind2fe.loads.site import Engine, Site
from wind2fe.model.response import Response
from wind2fe.spectral.buffet import FIRST_COUNT
from wind2fe.spectral.loading import Aerodynamics, find_loading
from wind2fe.spectral.vibration import Vibration
from wind2fe.worksheet.steps import Sheet

ORDERS = np.array([0, 1, 2, 4])
COUNTED = 0.01
"""Of a stress's variance. Cycles beyond the frequency above which less than this lies are too small to do damage."""
Reading = Callable[[Response], Array]
"""The stresses (load, point) in some responses."""


def stress_moments(
    site: Site, wind: Aerodynamics, direction: Array, gains: Array, engine: Engine, read: Reading
) -> Array:
    """(speed, ORDERS, point), at `gains` times the wind's speed. The drag coefficients stay those at its own."""
    modes = site.modes
    assert modes
    loading = find_loading(site, wind, direction, FIRST_COUNT, Sheet(is_scrap=True))
    points = loading.points
    on_nodes = engine.linear(loading.gust_loads.toarray().T.reshape(len(points.places), -1, 6))
    by_gust = read(replace(on_nodes, values=on_nodes.values + loading.gust_spans.toarray().T))
    # Patches that share a gust act together, so each takes its share of that gust's effect.
    pressures = points.to_patches(wind.air).sum(axis=0)
    vibration = Vibration(
        points=points,
        circular=modes.circular,
        damping=site.model.damping,
        modal_work=modes.shapes.reshape(len(modes), -1) @ loading.to_nodes,
        gauge_work=(by_gust / pressures[:, None])[points.point_of].T,
        gauge_inertia=read(engine.linear(modes.inertia)).T,
        drag=np.linalg.norm(loading.drag, axis=1),
    )
    moments = []
    for gain in gains:
        frequencies, variances = vibration.gauge_spectra(
            replace(wind.air, friction_speed=gain * wind.air.friction_speed)
        )
        moments.append(frequencies ** ORDERS[:, None] @ _without_tail(frequencies, variances))
    return np.array(moments)


def _without_tail(frequencies: Array, variances: Array) -> Array:
    """Tiny, fast cycles would rule m4, on which the estimate of the large ones rests."""
    above = np.cumsum(variances[::-1], axis=0)[::-1]
    last = np.argmax(above <= COUNTED * above[0], axis=0)
    return np.asarray(variances * (frequencies[:, None] <= 2 * frequencies[last]))
