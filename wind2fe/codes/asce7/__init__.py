"""ASCE 7 (2005, 2010, 2016 and 2022): the wind method, and its formulas and tables for hand checks."""

from wind2fe.codes.asce7.coefficients import (
    chimney_cf,
    enclosure_class,
    lattice_cf,
    leeward_cp,
    leeward_slope_cp,
    roof_cp,
    rooftop_gcr,
    sign_cf,
    sign_regions,
    tower_cf,
    windward_slope_cp,
)
from wind2fe.codes.asce7.gust import approximate_frequency, gust_effect
from wind2fe.codes.asce7.pressure import importance, ke, kz, kzt, velocity_pressure
from wind2fe.codes.asce7.wind import Asce7

__all__ = [
    "Asce7",
    "approximate_frequency",
    "chimney_cf",
    "enclosure_class",
    "gust_effect",
    "importance",
    "ke",
    "kz",
    "kzt",
    "lattice_cf",
    "leeward_cp",
    "leeward_slope_cp",
    "roof_cp",
    "rooftop_gcr",
    "sign_cf",
    "sign_regions",
    "tower_cf",
    "velocity_pressure",
    "windward_slope_cp",
]
