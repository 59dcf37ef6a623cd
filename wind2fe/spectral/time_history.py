"""The time-history method: the spectral method's wind, simulated and run through a transient analysis."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from wind2fe.arrays import Array
from wind2fe.errors import AnalysisError, InputError
from wind2fe.loads import Damping, Excitation, FreeSway, History, Simulation
from wind2fe.loads.site import Engine, Site
from wind2fe.loads.statistics import Buffeting, Record, Statistic
from wind2fe.model.response import Response
from wind2fe.schema import Count, Duration, Usual, Whole
from wind2fe.spectral.buffet import Buffet
from wind2fe.spectral.responses import principal_loads
from wind2fe.spectral.wind import Spectral
from wind2fe.worksheet.steps import Sheet

MOST_PATTERNS = 24
MOST_STEPS = 5_000_000
FRAMES = 50
FRAME_STRIDE = 2
"""Steps between the frames of the animation, which so shows four periods."""
AGREES = 0.15
"""A long record's RMS lies within this of the spectral one. A short one lacks the slow gusts, and is allowed more."""
DIVERGED = 3.0
"""Times the spectral RMS. No sample of a linear model scatters this far."""
LONG_ENOUGH = 3000.0
"""Seconds. The slowest gusts last minutes, so less holds few of them."""
ENOUGH_LOAD = 0.9995
"""Of the gust load's variance: the share that the patterns must hold."""
DISTINCT = 0.05
"""Frequencies closer than this ratio cannot fix Rayleigh's two constants."""


class TimeHistory(Spectral):
    """Seeded wind records, by default from one direction. A peak is the mean plus the peak factor times the RMS."""

    method: Literal["time-history"] = "time-history"  # type: ignore[assignment]
    duration: Annotated[Duration, Usual(10, 86400)] = 600.0
    """Of each record, after its lead-in."""
    records: Annotated[Count, Field(le=1000)] = 1
    seed: Whole = 0
    time_step: Annotated[Duration, Usual(1e-4, 1)] | None = None
    """Default: 1/25 of the governing period."""
    solve: bool = True
    """False makes the records only, for an analysis of your own; the statistics are then the spectral ones."""

    def _directions(self, site: Site) -> list[Array]:
        directions = super()._directions(site)
        return directions if self.directions else directions[:1]

    def _respond(self, buffet: Buffet, engine: Engine, sheet: Sheet) -> Buffeting:
        spectral = super()._respond(buffet, engine, sheet)
        histories = list(self._histories(buffet))
        sheet.add("Δt", histories[0].time_step, "s", "input" if self.time_step else "T1 / 25", "time step")
        if not self.solve:
            sheet.note(
                "The records were made but not solved, so the statistics are those of the spectral method.",
                "Remove solve = false to have those of the records.",
                code="records-unsolved",
                subject="solve",
            )
            return replace(spectral, records=tuple(map(Record, histories)))
        if self.duration * self.records < LONG_ENOUGH:
            sheet.warn(
                f"{self.duration * self.records:g} s of wind is a small sample; expect the RMS to scatter.",
                "Add records.",
                code="short-records",
                subject="records",
            )
        damping = _calibrated(buffet, engine, sheet)
        runs = []
        for number, history in enumerate(histories, start=1):
            last = min(history.lead_in + FRAMES * FRAME_STRIDE, history.factors.shape[1])
            frames = range(history.lead_in, last, FRAME_STRIDE) if number == 1 else range(0)
            name = f"Record {number} of {self.records}, wind {buffet.label}"
            runs.append(engine.simulate(Excitation(name, history, damping, buffet.sway.top, frames)))

        return self._statistics(buffet, spectral, histories, runs, damping, engine, sheet)

    def _statistics(
        self,
        buffet: Buffet,
        spectral: Buffeting,
        histories: list[History],
        runs: list[Simulation],
        damping: Damping,
        engine: Engine,
        sheet: Sheet,
    ) -> Buffeting:
        """Those of the solved records, in place of the spectral ones. The peak factors stay."""
        step = histories[0].time_step
        frame = buffet.model.frame
        reactions = -np.concatenate([run.reaction for run in runs])
        tops = np.concatenate([run.top for run in runs])
        series = np.c_[
            tops,
            reactions[:, :3] @ buffet.sway.axis,
            reactions[:, 3:] @ np.c_[frame.across(buffet.sway.axis), frame.up],
        ]
        static = engine.linear(histories[0].loads[1:])
        on_gauges = buffet.sway.influences @ histories[0].loads[1:].reshape(len(static.values), -1).T
        covariance = np.atleast_2d(np.cov(np.hstack([history.factors[1:, history.lead_in :] for history in histories])))

        def background(responses: Array) -> Array:
            return np.asarray(np.sqrt(np.maximum(np.sum(covariance @ responses * responses, axis=0), 0)))

        # A mean that the sample cannot tell from zero must not give a gust loading factor.
        means = np.where(spectral.gauges.has_mean, series.mean(axis=0), 0.0)
        rms = np.sqrt(np.mean([run.variance for run in runs], axis=0))
        mean = np.mean([run.mean for run in runs], axis=0) * spectral.field.has_mean
        acceleration = float(np.sqrt(np.mean([np.var(np.diff(run.top, 2)) for run in runs]))) / step**2
        sheet.add("xmax", tops.max(), "mm", "simulated records", "largest top displacement that occurred")
        sheet.add(
            "σx,spectral",
            spectral.gauges.rms[0],
            "mm",
            "√∫ H Sf H* dn",
            "the spectral method's standard deviation, to compare",
        )
        _hold_against_spectrum(buffet, float(tops.std()), self.duration * self.records, damping, sheet)
        together = np.mean([run.covariance for run in runs], axis=0)
        return replace(
            spectral,
            at_cuts=spectral.at_cuts and replace(spectral.at_cuts, covariance=together),
            gauges=Statistic(means, background(on_gauges.T), series.std(axis=0), spectral.gauges.peak_factor),
            field=Statistic(mean, background(static.values), rms, spectral.field.peak_factor),
            rms_acceleration=acceleration,
            peak_acceleration=acceleration * spectral.peak_acceleration / spectral.rms_acceleration,
            records=tuple(Record(history, run.top, run.reaction) for history, run in zip(histories, runs, strict=True)),
            frames=Response(buffet.model, runs[0].frames),
            frame_step=step * FRAME_STRIDE,
        )

    def _histories(self, buffet: Buffet) -> Iterator[History]:
        """Sums of harmonics with random phases. A record is periodic, so its own end serves as its lead-in."""
        period = float(buffet.sway.modes.periods[buffet.sway.mode])
        ratio = float(buffet.covariance.ratios[buffet.sway.mode])
        step = self.time_step or period / 25
        steps = 2 * round(self.duration / step / 2)
        if step > period / 10:
            raise InputError(f"time_step: is too long for a period of {period:.3g} s. Use {period / 20:.2g} s or less.")
        if self.duration < 10 * period:
            raise InputError(f"duration: is too short for a period of {period:.3g} s. Use {10 * period:.3g} s or more.")
        if steps * self.records > MOST_STEPS:
            raise InputError(
                f"duration: {steps * self.records:,} steps are more than the limit of {MOST_STEPS:,}. Shorten it."
            )
        shares, patterns, picks = principal_loads(buffet, less_modes=False)
        count = min(int(np.searchsorted(np.cumsum(shares), ENOUGH_LOAD)) + 1, MOST_PATTERNS, len(shares))
        loads = np.concatenate(
            [buffet.loading.mean_load, (buffet.loading.gust_loads @ patterns[:, :count]).T.reshape(count, -1, 6)]
        )
        mean_on_spans = buffet.loading.to_spans @ buffet.loading.mean_pressure
        between_nodes = np.vstack([mean_on_spans, (buffet.loading.gust_spans @ patterns[:, :count]).T])
        harmonics = np.arange(1, steps // 4) / (steps * step)  # four steps or more to a cycle
        coarse = np.geomspace(harmonics[0], harmonics[-1], int(10 * math.log(len(harmonics))) + 2)
        roots = []
        for crossed in buffet.loading.points.integrate(buffet.wind.air, coarse, 0 * coarse, picks[:count])[1]:
            values, vectors = np.linalg.eigh(crossed @ picks[:count].T)
            roots.append(vectors * np.sqrt(np.maximum(values, 0) * 2 * harmonics[0]) @ vectors.T)
        place = np.interp(np.log(harmonics), np.log(coarse), np.arange(len(coarse)))
        rise = round(5 * period / step)
        lead_in = rise + round(min(3 / (2 * np.pi * ratio), 100) * period / step)
        ramp = (1 - np.cos(np.pi * np.minimum(np.arange(lead_in + steps) / rise, 1))) / 2
        for record in range(self.records):
            phases = np.exp(2j * np.pi * np.random.default_rng([self.seed, record]).random((len(harmonics), count)))
            amplitudes = np.zeros((steps // 2 + 1, count), dtype=complex)
            for index, root in enumerate(roots):
                near = np.flatnonzero(np.abs(place - index) < 1)
                amplitudes[near + 1] += (1 - np.abs(place[near, None] - index)) * phases[near] @ root
            factors = np.c_[np.ones(steps), np.fft.irfft(amplitudes * steps / 2, axis=0)]
            yield History(loads, factors[np.arange(-lead_in, steps) % steps].T * ramp, step, lead_in, between_nodes)


def _calibrated(buffet: Buffet, engine: Engine, sheet: Sheet) -> Damping:
    """The structural and aerodynamic damping of the governing mode together, as the model is measured to take it."""
    modes = buffet.sway.modes
    mode = buffet.sway.mode
    masses = np.zeros(buffet.model.dofs.shape)
    masses[:, :3] = np.maximum(np.einsum("dnd->nd", modes.carried[:3, :, :3]), 0)
    amplitude = math.sqrt(buffet.covariance.whole[mode, mode])
    sway = FreeSway(float(modes.circular[mode]), modes.shapes[mode], modes.inertia[mode], amplitude, masses)
    wanted = float(buffet.covariance.ratios[mode])
    damping = engine.calibrate(sway, Damping(wanted, *_rayleigh(buffet)))
    if not damping.ratio > wanted / 2:
        raise AnalysisError(
            f"OpenSees does not give this model the damping of {wanted:.2%} that a time history needs. Remove the "
            "script's own damping, or use the spectral method."
        )
    sheet.add(
        "a0", damping.mass, "1/s", "Rayleigh", "mass damping, for the structural and the aerodynamic ratio together"
    )
    sheet.add("a1", damping.stiffness, "s", "Rayleigh", "stiffness damping")
    sheet.add("ζ", round(damping.ratio, 6), "", "free vibration", "measured damping ratio of the governing mode")
    if damping.own:
        fact = f"The model's own dampers give the governing mode {damping.own:.2%} of damping, "
        if damping.own >= damping.ratio:
            fact += (
                f"more than the {wanted:.2%} asked for. The time history has theirs, but the spectral method has not."
            )
            advice = "To compare the two, raise damping."
        else:
            fact += f"which counts towards the {wanted:.2%} asked for."
            advice = "To add the two, raise damping by that much."
        sheet.warn(fact, advice, code="own-dampers", subject="damping", severity=damping.own)
    return damping


def _hold_against_spectrum(buffet: Buffet, rms: float, seconds: float, damping: Damping, sheet: Sheet) -> None:
    ratio = rms / float(buffet.gauges.rms[0])
    said = f"The top's RMS displacement for wind {buffet.label} is {ratio:.3g} times the spectral one"
    if buffet.model.behaviour == "linear" and ratio > DIVERGED:
        raise AnalysisError(f"{said}, so the transient analysis has gone wrong. Use the spectral method.")
    if abs(ratio - 1) > AGREES * max(1, math.sqrt(1200 / seconds)):
        causes = "the model's own damping" if damping.own else "yielding, a short record, or another mode's damping"
        sheet.warn(
            f"{said}. The likely cause is {causes}.",
            "Design for the larger of the two.",
            code="history-disagrees",
            subject="top displacement",
            severity=abs(ratio - 1),
        )


def _rayleigh(buffet: Buffet) -> tuple[float, float]:
    """Exact at the governing mode, and at the main torsional mode where two positive constants allow."""
    model = buffet.model
    modes = buffet.sway.modes
    ratios = buffet.covariance.ratios
    omega = float(modes.circular[buffet.sway.mode])
    ratio = float(ratios[buffet.sway.mode])
    if not model.lines.is_beam.all() or len(model.shells.tags):  # such elements ignore stiffness damping unless told
        return 2 * ratio * omega, 0.0
    pair = [buffet.sway.mode, int(np.argmax(modes.mass_ratios["torsion"]))]
    if abs(modes.circular[pair[1]] / omega - 1) > DISTINCT:
        constants = np.linalg.solve(np.c_[1 / modes.circular[pair], modes.circular[pair]], 2 * ratios[pair])
        if (constants > 0).all():
            return float(constants[0]), float(constants[1])
    return 1.5 * ratio * omega, 0.5 * ratio / omega
