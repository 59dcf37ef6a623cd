"""The results of a buffeting analysis."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np

from wind2fe.arrays import Array, Mask
from wind2fe.loads.dynamics import History
from wind2fe.model import Model
from wind2fe.model.response import Response
from wind2fe.model.state import Random, State
from wind2fe.model.swings import Swings

GAUGES = ("top_displacement", "base_shear", "overturning_moment", "torsion")
TOP, SHEAR, MOMENT, TORSION = range(len(GAUGES))
KINDS = dict(zip((*GAUGES, "pole_stress"), ("mm", "N", "N*m", "N*m", "MPa"), strict=True))
NO_MEAN = 1e-3
"""Of the RMS. A smaller mean is that of a symmetric structure, and a factor on it would be meaningless."""


@dataclass(frozen=True, eq=False)
class Statistic:
    """Of one response or an array of them. Background, resonant and RMS are standard deviations about the mean."""

    mean: Array
    background: Array
    rms: Array
    peak_factor: Array

    def __getitem__(self, index: int) -> "Statistic":
        return Statistic(self.mean[index], self.background[index], self.rms[index], self.peak_factor[index])

    @property
    def resonant(self) -> Array:
        return np.sqrt(np.maximum(self.rms**2 - self.background**2, 0))

    @property
    def swing(self) -> Array:
        return self.peak_factor * self.rms

    @property
    def has_mean(self) -> Mask:
        return np.asarray(np.abs(self.mean) > NO_MEAN * self.rms + 1e-300)

    @property
    def peak(self) -> Array:
        """On the side of the mean."""
        return self.mean + np.where(self.has_mean & (self.mean < 0), -1, 1) * self.swing

    @property
    def factor(self) -> Array:
        """The gust loading factor, peak over mean; zero where there is no mean to refer to."""
        return self.peak / np.where(self.has_mean, self.mean, np.inf)

    def figures(self) -> dict[str, float | None]:
        """Of one response."""
        names = ("mean", "background", "resonant", "rms", "peak_factor", "peak")
        factor = float(self.factor) if self.has_mean else None
        return {name: float(getattr(self, name)) for name in names} | {"gust_loading_factor": factor}


@dataclass(frozen=True, eq=False)
class CutStatistic:
    """Of the six forces at each cut of the model's sections."""

    covariance: Array
    peak_factors: Array


@dataclass(frozen=True, eq=False)
class Spectra:
    """One-sided, per hertz."""

    frequencies: Array
    wind: Array
    force: Array
    displacement: Array


@dataclass(frozen=True, eq=False)
class Record:
    """One simulated storm."""

    history: History
    top: Array | None = None
    """The top displacement after the lead-in, if the record was solved."""
    reaction: Array | None = None
    """(step, 6): the base reaction over the same time."""


@dataclass(frozen=True, eq=False)
class Buffeting:
    """The response to wind from one direction."""

    model: Model
    label: str
    gauges: Statistic
    """In the order of GAUGES, along the mean force."""
    field: Statistic
    """Laid out as the values of a Response."""
    rms_acceleration: float
    peak_acceleration: float
    spectra: Spectra
    trend: Callable[[], dict[str, tuple[Array, Array]]]
    """Computes, for each terrain, speeds and the gust loading factors at them."""
    at_cuts: CutStatistic | None = None
    records: tuple[Record, ...] = ()
    frames: Response | None = None
    frame_step: float = 0.0

    def response(self, figure: str) -> Response:
        """Every "mean", "background", "resonant", "rms", "peak" or "factor"."""
        return Response(self.model, getattr(self.field, figure))

    @property
    def quantities(self) -> dict[str, Statistic]:
        found = {name: self.gauges[index] for index, name in enumerate(GAUGES)}
        if (sections := self.model.sections) and len(sections.pole):
            mean, background, rms, swing = (
                np.asarray(self.response(figure).stresses)[sections.pole, :, 0].ravel()
                for figure in ("mean", "background", "rms", "swing")
            )
            stress = Statistic(mean, background, rms, swing / np.maximum(rms, 1e-300))
            found["pole_stress"] = stress[int(np.argmax(stress.peak))]
        return found

    def bounds(self) -> list[State]:
        """Every response at its own peak, which no single load case can give. So is every stress."""
        random = None
        if self.at_cuts and self.model.sections:
            swings = Swings.of(self.model.sections, self.at_cuts.covariance, self.at_cuts.peak_factors)
            random = Random(self.response("mean"), swings)
        sides = (("+", self.field.swing), ("-", -self.field.swing))
        return [
            State(
                f"mean {sign} peak {self.label}",
                Response(self.model, self.field.mean + swing),
                random=random,
                is_bound=True,
            )
            for sign, swing in sides
        ]


def strongest(directions: Iterable[Buffeting]) -> Buffeting:
    """The first of those with the largest peak base shear; round-off does not choose between opposite ones."""
    return max(directions, key=lambda one: round(float(one.gauges.peak[SHEAR]), 3))
