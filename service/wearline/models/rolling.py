"""The whole method, fitted at each earlier cut of the log in turn, and then today.

Each fit sees only the periods before it. It forecasts the next window twice: with a curve by age, and with
none. The scores add up, and decide what the later fits use. So wear is forecast only where it has forecast
better, and the fit at a cut is just what would have been said then.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from itertools import compress

import numpy as np
from scipy import sparse

from wearline.estimation.terms import pay_for_terms
from wearline.models.cells import Calendar, PeriodCells
from wearline.models.curves import AgeCurve, CurveData, bins_of, fit_curve
from wearline.models.fleet_level import FleetLevel, Miss
from wearline.models.levels import Levels, Scores
from wearline.models.watch import DAY, Watch
from wearline.solver.numerics import Array, Indices, Mask, Values
from wearline.work import Work, while_wanted

FEWEST_EVENTS = 8
_TERMS_PER_CELL = 30
# The weight of an asset's wait for its first order. On the real logs of docs/method.md, any from a quarter to
# a half says about as well who will fail.
_LEAD_IN = 0.25


@dataclass(frozen=True)
class Clock:
    """What each unit has accumulated, and adds in a year: years, or its meter's units."""

    watch: Watch
    calendar: Calendar
    by_meter: Mask  # by group

    @cached_property
    def now(self) -> Array:
        return np.where(self.by_meter[self.watch.group], self.watch.meters[0], -self.watch.born)

    @cached_property
    def pace(self) -> Array:
        return np.where(self.by_meter[self.watch.group], self.watch.meters[1], 1.0)

    @cached_property
    def usual_pace(self) -> Array:
        return self.watch.group_median(self.pace)

    @cached_property
    def oldest(self) -> Array:
        """By group: the most that any unit was seen to reach."""
        watch, oldest = self.watch, np.zeros(len(self.watch.names))
        reached = np.where(watch.watched, self.now + self.pace * watch.closed, 0)
        np.maximum.at(oldest, watch.group, np.maximum(reached, DAY * self.usual_pace))
        return oldest

    @cached_property
    def oldest_years(self) -> Array:
        """The same in years, at typical use."""
        return self.oldest / self.usual_pace[[units[0] for units in self.watch.units_of]]

    @cached_property
    def bins(self) -> Indices:
        """Of each cell's age."""
        edges, watch = self.calendar.edges, self.watch
        middles = (
            np.maximum(edges[:-1], watch.opened[:, None]) + np.fmin(edges[1:], watch.closed[:, None])
        ) / 2
        return bins_of((self.now[:, None] + self.pace[:, None] * middles) / self.oldest[watch.group, None])

    def exposure(self, cells: PeriodCells, exposure: Array) -> Array:
        """By the meter, a unit that is used twice as much is exposed to twice as many failures."""
        return (
            exposure
            if cells.is_amount or not self.by_meter.any()
            else exposure * (self.pace / self.usual_pace)[:, None]
        )

    def curve(
        self, cells: PeriodCells, exposure: Array, group: int, periods: int, start: AgeCurve | None = None
    ) -> AgeCurve | None:
        """None with too few events."""
        units = self.watch.units_of[group]
        if (exposure if cells.is_amount else cells.observed)[units, :periods].sum() < FEWEST_EVENTS:
            return None
        row, period = np.nonzero(exposure[units, :periods] > 1e-12)
        at, years = (units[row], period), float(self.oldest_years[group])
        data = CurveData(
            row,
            self.bins[at],
            self.calendar.middles[period],
            cells.observed[at],
            exposure[at],
            cells.dispersion,
            cells.is_amount,
            years,
        )
        return fit_curve(data, start) if data.observed.any() else None


@dataclass(frozen=True)
class Estimate:
    """From the first `periods`: mean = exposure × rate × curve × level × the fleet's level."""

    periods: int
    rates: Array  # by group
    curves: list[AgeCurve | None]  # as fitted, whether they are used or not
    used: Mask  # by group
    levels: Array  # by unit
    doubts: Array  # the standard deviation of each level's logarithm; only today's is worked out
    fleet: FleetLevel
    # For the window after a cut, by unit: its exposure, and its mean per exposure before the fleet's level.
    exposure: Array
    means: Array

    def curve(self, group: int) -> AgeCurve | None:
        return self.curves[group] if self.used[group] else None


@dataclass
class Rolling:
    """One quantity, and what its forecasts have earned so far."""

    cells: PeriodCells
    clock: Clock
    may_wear: Mask  # by group
    exposure_at: Callable[[int], Array]  # as it was known after so many periods

    def __post_init__(self) -> None:
        group = self.clock.watch.group
        self._by_group = sparse.csr_array((np.ones(len(group)), (group, np.arange(len(group)))))
        self._level_scores = self._curve_scores = Scores.none(len(self.may_wear))
        self._curves: list[AgeCurve | None] = [None] * len(self.may_wear)
        self._misses: list[Miss] = []

    def estimates(self, work: Work) -> list[Estimate]:
        """One for each cut, and then today's."""
        calendar, cells = self.clock.calendar, self.cells
        cuts = calendar.cuts if cells.observed.any() or not cells.is_amount else []
        pay_for_terms(work, _TERMS_PER_CELL * cells.observed.size * (len(cuts) + 1))
        return [self._step(periods) for periods in while_wanted((*cuts, calendar.periods))]

    def _noise(self, periods: int) -> Array:
        """By group. Amounts scatter in proportion to their size, and the latest say what that is now."""
        cells, watch = self.cells, self.clock.watch
        if not cells.is_amount:
            return np.full(len(watch.names), cells.dispersion)
        weights = 0.5 ** (np.arange(periods)[::-1] / self.clock.calendar.window)
        total, count = (
            watch.per_group(one[:, :periods] @ weights) + 1 for one in (cells.observed, cells.exposure)
        )
        return cells.dispersion * total / count

    def _exposures(self, plain: Array, periods: int) -> tuple[Array, Array]:
        """Without the curves by age, and with them. Both allow for prices that clearly rise."""
        clock, cells = self.clock, self.cells
        ago = np.minimum(clock.calendar.middles - clock.calendar.edges[periods], 0)
        flat, curved = plain.copy(), plain.copy()
        for at, units in enumerate(clock.watch.units_of):
            curve = clock.curve(cells, plain, at, periods, self._curves[at]) if self.may_wear[at] else None
            self._curves[at] = curve
            if curve:
                flat[units] *= np.exp(max(curve.drift, 0) * (cells.is_amount and curve.drifts) * ago)
                curved[units] = flat[units] * curve.shape[clock.bins[units]]
        return flat, curved

    def _levels(self, exposure: Array, periods: int) -> Levels:
        cells, clock = self.cells, self.clock
        observed, noise = cells.observed[:, :periods], self._noise(periods)
        return Levels(
            observed,
            cells.dispersion,
            noise,
            cells.is_amount,
            clock.watch.group,
            self._by_group,
            clock.calendar,
            exposure[:, :periods],
            self._lead_in(periods),
        )

    def _lead_in(self, periods: int) -> tuple[Values, Values]:
        """An asset that the log learns of late may be new, or may have been there and not failed."""
        watch, calendar = self.clock.watch, self.clock.calendar
        late = np.isfinite(watch.known_from) & (watch.known_from <= calendar.edges[periods]) & watch.watched
        if self.cells.is_amount or not late.any():
            return 0.0, 0.0
        first = np.where(late, watch.known_from, -np.inf)
        since = np.fmax(np.where(watch.dated, watch.born, np.nan), watch.start)
        counts = calendar.sums(len(late), np.flatnonzero(late), first[late])
        waits = calendar.overlap(since, first) * watch.size[:, None]
        return _LEAD_IN * counts[:, :periods], _LEAD_IN * waits[:, :periods]

    def _fleet_level(self, means: Array, periods: int) -> FleetLevel:
        cells, calendar = self.cells, self.clock.calendar
        observed, expected = cells.observed[:, :periods].sum(axis=0), means[:, :periods].sum(axis=0)
        noise = np.full(periods, cells.dispersion)
        if cells.is_amount:
            squares = (means**2 / np.maximum(cells.exposure, 1)).sum(axis=0)[:periods]
            noise *= np.divide(squares, expected, out=np.ones(periods), where=expected > 0)
        edges = np.maximum(calendar.edges[: periods + 1], calendar.start)
        return FleetLevel(edges, observed, expected, noise, cells.is_amount, tuple(self._misses))

    def _step(self, periods: int) -> Estimate:
        cells, watch, calendar = self.cells, self.clock.watch, self.clock.calendar
        plain, ahead = (
            self.clock.exposure(cells, self.exposure_at(periods)),
            slice(periods, periods + calendar.window),
        )
        flat, curved = self._exposures(plain, periods)
        without = self._levels(flat, periods)
        with_curves = self._levels(curved, periods) if any(self._curves) else without

        earned = self._curve_scores.beats(self._level_scores)
        used = earned & [bool(curve and curve.changes) for curve in self._curves]
        exposure = np.where(used[watch.group, None], curved, flat)
        chosen = with_curves if used.all() else self._levels(exposure, periods) if used.any() else without
        scores = self._curve_scores.or_else(used, self._level_scores)
        rates, levels = chosen.estimate(scores)
        means = exposure * (rates[watch.group] * levels)[:, None]
        fleet, later, expected = (
            self._fleet_level(means, periods),
            plain[:, ahead].sum(axis=1),
            means[:, ahead].sum(axis=1),
        )

        if periods < calendar.periods:
            happened, noise = cells.observed[:, ahead].sum(axis=1), self._noise(ahead.stop)
            level_score = without.scored(happened, flat[:, ahead].sum(axis=1), noise)
            self._curve_scores += (
                with_curves.scored(happened, curved[:, ahead].sum(axis=1), noise)
                if any(self._curves)
                else level_score
            )
            self._level_scores += level_score
            self._misses.append(
                fleet.miss(calendar.edges[[periods, ahead.stop]], happened.sum(), expected.sum())
            )
        each = rates[watch.group] * levels
        for units, curve in compress(zip(watch.units_of, self._curves, strict=True), used):
            each[units] *= (
                curve.shape[self.clock.bins[units, ahead]].sum(axis=1) / calendar.window if curve else 1
            )
        return Estimate(
            periods,
            rates * watch.log.has_log,
            list(self._curves),
            used,
            levels,
            chosen.doubts(scores) if periods == calendar.periods and cells.observed.any() else 0 * levels,
            fleet,
            later,
            each,
        )
