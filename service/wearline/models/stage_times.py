"""The processes for one series of times, working or repair: the one to act on, and draws from all of them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from wearline.estimation.maximise import Point
from wearline.estimation.results import Fit, Parameters, akaike_weights, ranked
from wearline.estimation.results import Model as ProcessName
from wearline.estimation.spells import Spells
from wearline.estimation.stagewise import (
    STAGE_MODELS,
    fit_stagewise,
    process_of,
    unit_factors,
    units_do_differ,
)
from wearline.models.times import DatedSpells, in_sample
from wearline.solver.numerics import Array, Indices, Mask, saturating
from wearline.solver.processes import AlphaSeriesProcess, GeometricProcess
from wearline.work import Work

# The two families whose likelihood has a closed form when units differ.
FAMILIES = ("weibull", "lognormal")
_FEWEST_FOR_A_SHAPE = 8
# So many times fix a mean to within 1%. A longer log is fitted on a sample, and its intervals say so.
_ENOUGH_TO_FIT = 15_000
_LARGEST_LOG_TIME = 60
_MOST_COORDINATES = 4  # location, shape, slope and spread
# No one time may count for more than this in a comparison of forecasts: odds of 20 to 1.
_LARGEST_GAIN = 3.0


@dataclass(frozen=True)
class TrendAllowed:
    """What the trend test allows. `wear` is the sign of the slope that means wear."""

    wear: int = 1
    wears: bool = False
    improves: bool = False
    may_wear: bool = False  # some series shows wear, so a fitted trend in this one is kept too
    dispersion: float = 1.0


@dataclass(frozen=True)
class StageTimes:
    spells: Spells
    fits: Sequence[Fit]  # best first
    chosen: Fit
    allowed: TrendAllowed
    work: Work

    @property
    def process(self) -> GeometricProcess | AlphaSeriesProcess:
        return process_of(self.chosen.parameters)

    @cached_property
    def weights(self) -> Array:
        return akaike_weights(self.fits, self.allowed.dispersion)

    @property
    def has_levels(self) -> bool:
        return "spread" in self.chosen.maximum.point

    @cached_property
    def units_differ(self) -> bool:
        return self.has_levels and units_do_differ(
            _enough_of(self.spells), self.chosen.model, self.chosen.family, self.work
        )

    @cached_property
    def factors(self) -> Array:
        """Each unit's times over a typical unit's."""
        return unit_factors(self.spells, self.chosen) if self.has_levels else np.ones(len(self.spells.starts))

    def factors_of(self, units: Indices) -> Array:
        sources = self.spells.source[self.spells.starts]
        place = np.searchsorted(sources, units).clip(max=len(sources) - 1)
        return np.where(sources[place] == units, self.factors[place], 1.0)

    @property
    @saturating
    def scatter(self) -> float:
        """The variance of one time over its mean squared, from evenly spaced quantiles."""
        times = np.exp(
            self.process.first.log_time_at(-np.log((np.arange(200) + 0.5) / 200))
            - self.process.first.log_scale
        )
        return float(np.nan_to_num(times.var() / times.mean() ** 2, nan=1.0))

    def draws(self, count: int, rng: np.random.Generator) -> Iterator[tuple[Mask, Parameters]]:
        """Each fit's share of the draws, by its Akaike weight, and their parameters as columns."""
        # The same random numbers whichever models are drawn, so that a tiny change of data moves few draws.
        which = np.searchsorted(np.cumsum(self.weights)[:-1], rng.random(count))
        # With n normal observations and p coefficients, an error over its estimated standard error is
        # exactly z·√(n / χ²(n − p)). It has a variance only from 3 degrees of freedom.
        freedom = max(self.spells.failures - _MOST_COORDINATES, 3)
        scale = self.allowed.dispersion * max(self.spells.failures, _MOST_COORDINATES)
        noise = rng.standard_normal((_MOST_COORDINATES, count)) * np.sqrt(
            scale / rng.chisquare(freedom, count)
        )
        for at in np.unique(which).tolist():
            fit = self.fits[at]
            # A triangular root of the covariance is unique, and so the same in every unit of time.
            root = np.linalg.qr(fit.maximum.spread.T).R.T
            points = fit.maximum.moved((root * np.sign(np.diag(root))) @ noise[: len(root), which == at])
            if fit.model != "renewal" and not self.allowed.improves:
                points["slope"] = self.allowed.wear * np.maximum(self.allowed.wear * points["slope"], 0)
            yield which == at, fit.describe({name: values[:, None] for name, values in points.items()})

    @saturating
    def means(self, stages: Array, draws: int = 0, rng: np.random.Generator | None = None) -> Array:
        """A typical unit's mean time at each stage: as fitted, and then in each draw."""
        logs = np.tile(self.process.log_mean(stages), (draws + 1, 1))
        for rows, drawn in self.draws(draws, rng) if rng else ():
            slope = np.log(1.0 if drawn.ratio is None else drawn.ratio) * (stages - 1)
            trend = slope if drawn.trend_exponent is None else drawn.trend_exponent * np.log(stages)
            logs[1:][rows] = drawn.distribution.log_mean_time - trend
        centre = np.log(self.spells.mean_amount)
        return np.asarray(np.exp(np.clip(np.nan_to_num(logs), centre - 30, centre + 30)))

    def refit(self, spells: Spells, model: ProcessName, family: str) -> "StageTimes | None":
        """One process, on an earlier part of the same times."""
        fits = (
            _fitted(spells, [model], [family], self.has_levels, self.work)
            if spells.amount[spells.ended].any()
            else []
        )
        return (
            replace(self, spells=spells.where(spells.amount > 0), fits=fits, chosen=fits[0]) if fits else None
        )

    @saturating
    def hazards(self, times: DatedSpells, cut: float, until: float) -> tuple[Array, Array]:
        """For each time: its hazard between two dates, and its log score there."""
        spells, first = times.spells, self.process.first
        log_scale = np.log(self.factors_of(spells.source)) + self.process.log_factor(spells.stage)
        before, after = (np.log(times.elapsed(date)) - log_scale for date in (cut, until))
        hazard = np.nan_to_num(
            first.cumulative_hazard_at_log(after) - first.cumulative_hazard_at_log(before)
        ).clip(0, 1e6)
        ends = spells.ended & (times.ended > cut) & (times.ended <= until) & (spells.amount > 0)
        return hazard, np.where(
            ends, np.nan_to_num(first.log_intensity_at_log(after)).clip(-1e6, 1e6), 0
        ) - hazard

    def gain_over(self, rival: "StageTimes", times: DatedSpells, cut: float, until: float) -> float:
        """How much better it forecast the times between two dates, in log score."""
        own, other = (one.hazards(times, cut, until)[1] for one in (self, rival))
        return float((own - other).clip(-_LARGEST_GAIN, _LARGEST_GAIN).sum() / self.allowed.dispersion)


def _enough_of(spells: Spells) -> Spells:
    return spells.where(in_sample(spells, _ENOUGH_TO_FIT)) if len(spells) >= 2 * _ENOUGH_TO_FIT else spells


def _fitted(
    all_spells: Spells, models: Sequence[ProcessName], families: Sequence[str], units_differ: bool, work: Work
) -> list[Fit]:
    """Times of 0 fit no family. They are left out, and the rest are scaled down so that the mean holds."""
    spells = all_spells.where(all_spells.amount > 0)
    shift, spells = np.log(spells.failures / all_spells.failures), _enough_of(spells)

    def diluted(fit: Fit) -> Fit:
        def describe(point: Point) -> Parameters:
            return fit.describe(point | {"location": point["location"] + shift})

        return replace(fit, describe=describe)

    differ = units_differ and len(spells.starts) > 1
    fits = map(
        diluted,
        ranked(fit_stagewise(spells, one, family, work, differ) for one in models for family in families),
    )
    return [
        fit
        for fit in fits
        if abs(np.nan_to_num(fit.parameters.distribution.log_mean_time, nan=np.inf)) < _LARGEST_LOG_TIME
    ]


def _choose(fits: Sequence[Fit], allowed: TrendAllowed) -> Fit:
    """The best fit that agrees with the test. An improvement that the test does not show is not projected."""

    def agrees(fit: Fit) -> bool:
        if fit.model == "renewal":
            return not allowed.wears
        towards_wear = allowed.wear * fit.maximum.point["slope"] > 0
        return allowed.may_wear if towards_wear else allowed.improves

    level = [fit for fit in fits if fit.model == "renewal"]
    return next(filter(agrees, fits), (level or fits)[0])


def fit_stage_times(
    spells: Spells, allowed: TrendAllowed, families: Sequence[str], work: Work
) -> StageTimes | None:
    """None if there is no time above 0, or nothing fits."""
    if not (positive := np.count_nonzero(spells.amount[spells.ended])):
        return None
    enough = positive >= _FEWEST_FOR_A_SHAPE
    fits = _fitted(spells, STAGE_MODELS, families, True, work) if enough else []
    if not any(fit.model == "renewal" for fit in fits):
        # Times that are few or all but equal, such as a standard repair time, have no shape to fit.
        fits = _fitted(spells, STAGE_MODELS if enough else ["renewal"], ["exponential"], False, work)
    return (
        StageTimes(spells.where(spells.amount > 0), fits, _choose(fits, allowed), allowed, work)
        if fits
        else None
    )


def fit_lives(spells: Spells, families: Sequence[str], work: Work) -> StageTimes | None:
    """For parts that start anew at each failure. None if nothing fits."""
    fits = _fitted(spells, ["renewal"], families, False, work)
    return StageTimes(spells, fits, fits[0], TrendAllowed(), work) if fits else None
