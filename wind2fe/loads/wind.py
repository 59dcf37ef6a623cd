"""The base of every wind method."""

import re
from typing import Annotated, ClassVar

from pydantic import BeforeValidator

from wind2fe.loads.cases import Basis, Combination, WindLoads
from wind2fe.loads.site import Engine, Site
from wind2fe.schema import Factor, Fraction, OneOrMore, Spec, Speed, Usual, number
from wind2fe.schema.directions import Direction
from wind2fe.worksheet.steps import Sheet

MOST_DRIFT = 0.1
"""A larger limit is a denominator or a percentage, typed as a ratio."""
GUSTS = Usual(25, 100)
"""Design speeds in m/s, as 3-second gusts. The codes' maps run from about 27, for a ten-year wind, to 94."""
SERVICE_GUSTS = Usual(12.5, 100)


def _drift(value: object) -> float:
    ratio = number(re.sub(r"^[hH] ?/ ?", "1/", value) if isinstance(value, str) else value)
    if ratio > MOST_DRIFT:
        raise ValueError(f'{ratio:g} is too large for a drift ratio. Write, for example, {{key}} = "1/400"')
    return ratio


SwayLimit = Annotated[Fraction, BeforeValidator(_drift, json_schema_input_type=float | str)]


class Wind(Spec):
    """A wind method. A subclass names itself in `method` and gives `loads`."""

    conditional_keys: ClassVar[tuple[str, ...]] = ()
    """Its keys that act on some structures only. Unless `loads` marks one with `sheet.use`, the run says it is idle."""
    case_meanings: ClassVar[dict[str, str]] = {}
    """What each kind of its load cases is, for the report."""
    plain_kinds: ClassVar[tuple[str, ...]] = ("A", "drag")
    """The kinds that are the full wind from one side, with no offset: those that winds are compared by."""
    usual: ClassVar[dict[str, tuple[float, float]]] = {}
    """Plausible ranges, by a pattern for the end of a key. A `Usual` mark on the field itself is the plainer way."""

    method: str
    name: str = ""
    """In a project file, the name of the table. Default: the method."""
    speed: Annotated[Speed, GUSTS]
    directions: Annotated[tuple[Direction, ...], OneOrMore] = ()
    """Where the wind blows to: "+x", or a plan angle such as "30 deg". Default: every direction that can govern."""
    drift_limit: Annotated[SwayLimit, Usual(1e-4, 0.02)] = 1 / 400
    combinations: tuple[Combination, ...] = ()
    """Replaces the method's own load combinations."""

    @property
    def code(self) -> str:
        """The standard's name."""
        return self.method

    @property
    def site_in_words(self) -> str:
        return ""

    @property
    def gust_speed(self) -> float:
        """`speed` as a 3-second gust, roughly: to tell a slip in its unit."""
        return self.speed

    def applies_to(self, site: Site) -> bool:
        """Whether the method has any load for such a structure. Asked only where a model holds several."""
        return True

    def usual_range(self, key: str) -> Usual | None:
        """The ranges of speeds are marked as gusts, so they are converted to this wind's own averaging time."""
        for pattern, limits in self.usual.items():
            if re.search(f"({pattern})$", key):
                return Usual(*limits)
        usual = super().usual_range(key)
        if usual is None or key not in ("speed", "service_speed"):
            return usual
        low, high = (limit * self.speed / self.gust_speed for limit in (usual.low, usual.high))
        return Usual(low, high if key == "speed" else min(high, self.speed))

    def loads(self, site: Site, sheet: Sheet, engine: Engine) -> WindLoads:
        raise NotImplementedError

    def mean_speed(self, height: float) -> float:
        """The hourly mean speed at a height, for the vortex-shedding check."""
        raise NotImplementedError


class ServiceWind(Wind):
    """A method that has no strength-level load factor of its own."""

    load_factor: Annotated[Factor, Usual(1, 3)] = 1.6
    """For the comparison only. The default is ASCE 7-05's; 1 says that the speed is already at strength level."""

    def basis(self, averaging: str) -> Basis:
        return Basis("strength" if self.load_factor == 1 else "service", averaging, self.load_factor)
