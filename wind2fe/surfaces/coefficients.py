"""The force coefficients that an analyst states for a sign or a building, as from a wind tunnel."""

from collections.abc import Sequence
from dataclasses import dataclass

from wind2fe.arrays import Array
from wind2fe.errors import InputError
from wind2fe.model import Model
from wind2fe.schema.directions import EVERY_DIRECTION, USUAL_COEFFICIENT
from wind2fe.worksheet.findings import Finding


@dataclass(frozen=True, eq=False)
class GivenCoefficients:
    """Each is the force along the wind, over the pressure and the outline that this wind sees."""

    directions: tuple[Array, ...] = ()
    values: tuple[float, ...] = ()
    otherwise: float | None = None

    @classmethod
    def of(cls, rows: Sequence[tuple[str | float, float]], model: Model) -> "GivenCoefficients":
        by_direction = [(model.frame.vector(key), value) for key, value in rows if key != EVERY_DIRECTION]
        if any(direction @ model.frame.up for direction, _ in by_direction):
            raise InputError(f"force_coefficient: {model.up} is the up axis. Give horizontal directions.")
        otherwise = next((value for key, value in rows if key == EVERY_DIRECTION), None)
        return cls(tuple(row[0] for row in by_direction), tuple(row[1] for row in by_direction), otherwise)

    def along(self, direction: Array) -> float | None:
        """None where the wind method's own coefficient holds."""
        stated = (value for own, value in zip(self.directions, self.values, strict=True) if own @ direction > 1 - 1e-8)
        return next(stated, self.otherwise)

    def findings(self, surface: str) -> list[Finding]:
        odd = [value for value in (*self.values, self.otherwise) if value and value not in USUAL_COEFFICIENT]
        fact = f'The force_coefficient of "{surface}" is {max(odd, default=0):g}, which no real shape has.'
        return [Finding.warning(fact, "Check its number.", code="implausible", subject=surface)] if odd else []
