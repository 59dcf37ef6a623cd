"""EN 1991-1-4 with its recommended values: the wind method, and its formulas and tables for hand checks."""

from wind2fe.codes.en1991.force_coefficients import (
    cylinder_cf,
    effective_slenderness,
    end_effect,
    incidence_factor,
    lattice_cf,
    polygon_cf,
    rectangle_cf,
    tower_cf,
)
from wind2fe.codes.en1991.pressure_coefficients import (
    correlation_factor,
    free_wall_cp,
    internal_cp,
    roof_cpe,
    wall_cpe,
)
from wind2fe.codes.en1991.response import structural_factor
from wind2fe.codes.en1991.roof_coefficients import duopitch_cpe, monopitch_cpe
from wind2fe.codes.en1991.terrain import WindProfile, orography_factor, peak_pressure, probability_factor
from wind2fe.codes.en1991.wind import En1991

__all__ = [
    "En1991", "WindProfile", "correlation_factor", "cylinder_cf", "duopitch_cpe", "effective_slenderness", "end_effect",
    "free_wall_cp", "incidence_factor", "internal_cp", "lattice_cf", "monopitch_cpe", "orography_factor",
    "peak_pressure", "polygon_cf", "probability_factor", "rectangle_cf", "roof_cpe", "structural_factor", "tower_cf",
    "wall_cpe",
]  # fmt: skip
