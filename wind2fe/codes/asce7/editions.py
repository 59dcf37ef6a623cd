"""Everything that differs between editions, as data."""

from dataclasses import dataclass, replace
from typing import Literal

from wind2fe.errors import InputError
from wind2fe.loads import Combination
from wind2fe.schema.units import FOOT, PSF

Exposure = Literal["B", "C", "D"]


@dataclass(frozen=True)
class Terrain:
    """The standard's terrain constants, in metres."""

    alpha: float
    zg: float
    alpha_bar: float
    b_bar: float
    c: float
    ell: float
    epsilon_bar: float
    z_min: float


_TERRAIN_2005 = {
    "B": Terrain(7.0, 1200 * FOOT, 1 / 4.0, 0.45, 0.30, 320 * FOOT, 1 / 3, 30 * FOOT),
    "C": Terrain(9.5, 900 * FOOT, 1 / 6.5, 0.65, 0.20, 500 * FOOT, 1 / 5, 15 * FOOT),
    "D": Terrain(11.5, 700 * FOOT, 1 / 9.0, 0.80, 0.15, 650 * FOOT, 1 / 8, 7 * FOOT),
}
_TERRAIN_2022 = {
    "B": replace(_TERRAIN_2005["B"], alpha=7.5, zg=3280 * FOOT, alpha_bar=1 / 4.5, b_bar=0.47),
    "C": replace(_TERRAIN_2005["C"], alpha=9.8, zg=2460 * FOOT, alpha_bar=1 / 6.4, b_bar=0.66),
    "D": replace(_TERRAIN_2005["D"], zg=1935 * FOOT, alpha_bar=1 / 8.0, b_bar=0.78),
}

# By topic: 7-05, 7-10, and both 7-16 and 7-22.
_CLAUSES = {
    "speed": ("6.5.4", "26.5", "26.5"),
    "pressure": ("6.5.10, Eq. 6-15", "Eqs. 27.3-1, 29.3-1", "Eq. 26.10-1"),
    "kz": ("Table 6-3", "Tables 27.3-1, 29.3-1", "Table 26.10-1"),
    "terrain": ("Table 6-2", "Table 26.9-1", "Table 26.11-1"),
    "kd": ("Table 6-4", "Table 26.6-1", "Table 26.6-1"),
    "importance": ("Table 6-1", "", ""),
    "ke": ("", "", "Table 26.9-1"),
    "kzt": ("6.5.7, Fig. 6-4", "26.8, Fig. 26.8-1", "26.8, Fig. 26.8-1"),
    "rigid": ("6.5.8.1, Eqs. 6-4 to 6-7", "26.9.4", "26.11.4"),
    "flexible": ("6.5.8.2, Eqs. 6-8 to 6-14", "26.9.5", "26.11.5"),
    "response": ("commentary to 6.5.8", "commentary to 26.9", "commentary to 26.11"),
    "internal": ("Fig. 6-5", "Table 26.11-1", "Table 26.13-1"),
    "cp": ("Fig. 6-6", "Fig. 27.4-1", "Fig. 27.3-1"),
    "building": ("Eqs. 6-17, 6-19", "Eqs. 27.4-1, 27.4-2", "Eq. 27.3-1"),
    "parapet": ("6.5.12.2.4, Eq. 6-20", "27.4.5", "27.3.4"),
    "cases": ("6.5.12.3, Fig. 6-9, Eq. 6-21", "27.4.6, Fig. 27.4-8, Eq. 27.4-5", "27.3.5, Fig. 27.3-8, Eq. 27.3-4"),
    "sign": ("6.5.14, Eq. 6-27, Fig. 6-20", "29.4.1, Fig. 29.4-1", "29.3.1, Fig. 29.3-1"),
    "other": ("6.5.15, Eq. 6-28", "29.5", "29.4"),
    "rooftop": ("6.5.15.1", "29.5.1", "29.4.1"),
    "single": ("Fig. 6-21", "Fig. 29.5-1", "Fig. 29.4-1"),
    "lattice": ("Fig. 6-22", "Fig. 29.5-2", "Fig. 29.4-2"),
    "tower": ("Fig. 6-23", "Fig. 29.5-3", "Fig. 29.4-3"),
    "minimum": ("6.1.4.1", "27.1.5, 29.8", "27.1.5, 29.7"),
    "combinations": ("2.3, 2.4", "2.3, 2.4", "2.3, 2.4"),
}


@dataclass(frozen=True)
class Edition:
    name: str
    clause_column: int
    terrain: dict[str, Terrain]
    kz_at_gradient: float = 2.01
    round_kd: float = 0.95
    minimum_pressure: float = 16 * PSF
    strength_factor: float = 1.0
    service_factor: float = 0.6
    has_importance: bool = False
    has_ke: bool = False
    kd_in_velocity_pressure: bool = True
    reduces_closed_signs: bool = False
    has_partially_open: bool = False
    loads_roof_in_all_cases: bool = False

    def clause(self, topic: str) -> str:
        return f"ASCE {self.name} {_CLAUSES[topic][self.clause_column]}"

    def exposure(self, name: str) -> Terrain:
        if name.upper() not in self.terrain:
            raise InputError(f'exposure: must be "B", "C" or "D", not "{name}".')
        return self.terrain[name.upper()]

    @property
    def combinations(self) -> tuple[Combination, ...]:
        """Those with dead, live, roof live and wind load."""
        strength = self.strength_factor
        service = self.service_factor
        return (
            Combination(dead=1.4),
            Combination(dead=1.2, live=1.6, roof_live=0.5),
            Combination(dead=1.2, live=1, roof_live=1.6),
            Combination(dead=1.2, roof_live=1.6, wind=strength / 2),
            Combination(dead=1.2, live=1, roof_live=0.5, wind=strength),
            Combination(dead=0.9, wind=strength),
            Combination(limit="service", dead=1, live=1),
            Combination(limit="service", dead=1, roof_live=1),
            Combination(limit="service", dead=1, live=0.75, roof_live=0.75),
            Combination(limit="service", dead=1, wind=service),
            Combination(limit="service", dead=1, live=0.75, roof_live=0.75, wind=0.75 * service),
            Combination(limit="service", dead=0.6, wind=service),
        )


_2005 = Edition(
    "7-05", 0, _TERRAIN_2005, minimum_pressure=10 * PSF, strength_factor=1.6, service_factor=1.0, has_importance=True
)
_2010 = Edition("7-10", 1, _TERRAIN_2005)
_2016 = Edition("7-16", 2, _TERRAIN_2005, round_kd=1.0, has_ke=True, reduces_closed_signs=True, has_partially_open=True)
_2022 = replace(
    _2016,
    name="7-22",
    terrain=_TERRAIN_2022,
    kz_at_gradient=2.41,
    kd_in_velocity_pressure=False,
    loads_roof_in_all_cases=True,
)
EDITIONS = {edition.name: edition for edition in (_2005, _2010, _2016, _2022)}


def edition_of(name: str) -> Edition:
    if name not in EDITIONS:
        raise InputError(f'edition: "{name}" is not known. Use one of: {", ".join(EDITIONS)}.')
    return EDITIONS[name]
