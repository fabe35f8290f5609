"""The model by age or use: a Poisson process (NHPP), whose failures may also cost more and last longer."""

from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from wearline.models.cells import PeriodCells
from wearline.models.curves import BINS, SHARES, extended
from wearline.models.interface import LONGEST_LIFE, NEXT_YEAR, REACH, Model, Sign, Streams, Totals, from_zero
from wearline.models.rolling import Clock, Estimate
from wearline.solver.numerics import Array, Indices

# The edges of the bins, as shares of the oldest age seen, on to the reach and then for ever.
_EDGES = np.concatenate([np.arange(BINS) / BINS, np.linspace(1, REACH, 51), [1e12]])
_BEYOND = BINS * (np.minimum((_EDGES[BINS:-1] + _EDGES[BINS + 1 :]) / 2, REACH) - SHARES[-1])
# Shares of the longest life at which a unit may go. Squares put more of them where short lives need them.
_FINE, _COARSE = np.linspace(0, 1, 301)[1:] ** 2, np.linspace(0, 1, 33)[1:] ** 2
_PLAN_YEARS = np.arange(1.0, 11)
_BANDS = 10


def _sums(curves: Array) -> Array:
    return from_zero(np.cumsum(curves * np.diff(_EDGES), axis=1))


def _totals(tables: list[Array]) -> Totals:
    failures, repair_cost, downtime = tables
    return Totals(failures, repair_cost, downtime, np.zeros((1, failures.shape[1])))


@dataclass(frozen=True)
class Fitted:
    """One quantity's cells, and its estimates: at each cut, and last of all today."""

    cells: PeriodCells
    estimates: list[Estimate]

    @property
    def today(self) -> Estimate:
        return self.estimates[-1]

    @cached_property
    def means(self) -> Array:
        """By group, for next year: failures a year for a size of 1, or the amount of one failure."""
        scale = 1.0 if self.cells.scale is None else self.cells.scale
        return np.asarray(scale * self.today.rates * self.today.fleet.mean(NEXT_YEAR)[0])

    def shapes(self, group: int, units: Indices, draws: int, rng: np.random.Generator) -> Array:
        """The group's mean by age: as fitted, and then in each draw."""
        curve, cells = self.today.curve(group), self.cells
        shapes = np.ones((1, len(_EDGES) - 1))
        if curve:
            shapes = extended(np.vstack([curve.shape, curve.draws(draws, rng)]), _BEYOND)
        events = (cells.exposure if cells.is_amount else cells.observed)[units].sum()
        # A new unit is a draw from the same stock as those seen, so their spread counts too.
        spread = self.today.levels[units].var() / len(units)
        error = np.sqrt(np.log1p(max(cells.dispersion, cells.scatter) / (events + 0.5) + spread))
        errors = np.append(0, error * (rng.standard_normal(draws) - error / 2))
        return np.asarray(self.means[group] * shapes * np.exp(errors)[:, None])


@dataclass(frozen=True)
class AgeFit:
    """Of the whole fleet."""

    clock: Clock
    presence: Array  # by unit
    failures: Fitted
    cost: Fitted
    downtime: Fitted

    def quantities(self) -> dict[Sign, Fitted]:
        return {"failures": self.failures, "cost": self.cost, "downtime": self.downtime}

    def _shapes(self, group: int, seed: int, draws: int) -> list[Array]:
        """Every group starts from the same seed, so that its draws do not depend on the others."""
        rng, units = np.random.default_rng(seed), self.clock.watch.units_of[group]
        return [one.shapes(group, units, draws, rng) for one in self.quantities().values()]

    def _typical(self, group: int, seed: int, size: float, draws: int) -> Streams:
        oldest, (rate, cost, downtime) = self.clock.oldest_years[group], self._shapes(group, seed, draws)
        longest = min(REACH * oldest, LONGEST_LIFE)
        edges = np.append(0, np.append(_FINE * longest, longest + LONGEST_LIFE))
        at = np.searchsorted(_EDGES, edges / oldest, "right") - 1
        tables = [
            np.diff(_sums(one)[:, at] + one[:, at] * (edges / oldest - _EDGES[at])) * oldest * size
            for one in (rate, rate * cost, rate * downtime)
        ]
        return Streams(edges[None, 1:], np.diff(edges)[None], _totals(tables))

    def model(self, group: int, seed: int) -> Model:
        clock, watch = self.clock, self.clock.watch
        units, oldest = watch.current[watch.assets_of[group]], float(clock.oldest_years[group])
        rate, cost, downtime = self._shapes(group, seed, 0)
        sums = [_sums(one) * oldest for one in (rate, rate * cost, rate * downtime)]
        pace, usual_size = clock.pace[units] / clock.usual_pace[units], float(np.median(watch.size[units]))
        worn, sizes = (clock.now[units] / clock.usual_pace[units]).clip(0), watch.size[units, None]

        def streams(ends: Array, worn: Array, pace: Array, scales: list[Array]) -> Streams:
            edges = np.append(0, np.append(ends, ends[-1] + LONGEST_LIFE))
            shares = (worn[:, None] + pace[:, None] * edges) / oldest
            tables = [
                np.diff(np.interp(shares, _EDGES, own[0])) * scale
                if own[0, -1]
                else np.zeros((1, len(edges) - 1))
                for own, scale in zip(sums, scales, strict=True)
            ]
            return Streams(edges[None, 1:], np.diff(edges)[None], _totals(tables))

        longest = min(REACH * oldest, LONGEST_LIFE)
        ends = _COARSE * min(longest / pace.min(), LONGEST_LIFE)
        ends = np.union1d(np.where(ends > _PLAN_YEARS[-1], ends.round(), ends), _PLAN_YEARS)
        own, dearer, slower = (one.today.levels[units, None] for one in self.quantities().values())
        levels = Totals(own, own * dearer, own * slower, np.ones((1, 1)))
        present = sizes * self.presence[units, None]
        alike = np.ptp(pace) == 0

        now = np.searchsorted(_EDGES, worn / oldest, "right") - 1
        repair = np.where(downtime[0].any(), downtime[0, now] * slower[:, 0], np.nan)
        with np.errstate(divide="ignore"):
            gap = watch.time_units_per_year / (rate[0, now] * pace * own[:, 0] * sizes[:, 0])
        return Model(
            basis="usage" if clock.by_meter[group] else "age",
            signs=tuple(
                sign
                for sign, one in self.quantities().items()
                if (curve := one.today.curve(group)) and curve.rises
            ),
            kept=streams(
                ends,
                worn,
                pace,
                [present * one for one in (levels.failures, levels.repair_cost, levels.downtime)],
            ),
            new=streams(
                ends, np.zeros(1), pace[:1] if alike else pace, [sizes if np.ptp(sizes) else sizes[:1]] * 3
            ),
            drawn=partial(self._typical, group, seed, usual_size),
            sizes=sizes[:, 0] / usual_size,
            worn=worn,
            pace=pace,
            oldest=oldest,
            levels=levels,
            doubts=np.hypot(
                self.failures.today.doubts, np.maximum(self.cost.today.doubts, self.downtime.today.doubts)
            )[units],
            ages=-watch.born[units],
            next_working=(gap - np.nan_to_num(repair)).clip(0),
            next_downtime=repair,
            next_cost=cost[0, now] * dearer[:, 0],
            meter_per_year=float(clock.usual_pace[units[0]]) if clock.by_meter[group] else None,
        )

    def relative_rate(self, group: int, units: Indices, years: Array) -> Array:
        """How the rate of failures varied with age and the calendar, for some units and dates."""
        today, clock = self.failures.today, self.clock
        rates = (
            np.interp(years, clock.calendar.middles, today.fleet.smoothed)
            * clock.pace[units]
            / clock.usual_pace[units]
        )
        if curve := today.curve(group):
            rates *= np.interp(
                (clock.now[units] + clock.pace[units] * years) / clock.oldest[group], SHARES, curve.shape
            )
        return np.asarray(rates)

    def observed(self, group: int) -> tuple[Array, Totals]:
        """For a chart: bands of age in years, and what the log shows there in a year, as of today's level."""
        clock, units, watch = self.clock, self.clock.watch.units_of[group], self.clock.watch
        bands, means = (clock.bins[units] * _BANDS // BINS).ravel(), []
        for one in self.quantities().values():
            level = one.today.fleet.smoothed / one.today.fleet.mean(NEXT_YEAR)
            exposure = np.bincount(
                bands, (clock.exposure(one.cells, one.cells.exposure)[units] * level).ravel(), _BANDS
            )
            scale = np.median(watch.size[units]) if one.cells.scale is None else one.cells.scale[group]
            observed = np.bincount(bands, one.cells.observed[units].ravel(), _BANDS)
            means.append(scale * np.divide(observed, exposure, out=np.ones(_BANDS), where=exposure > 0))
        watched = np.bincount(bands, self.failures.cells.exposure[units].ravel(), _BANDS)
        shown = watched > watched.max() / 50
        rate, cost, downtime = (mean[None, shown] for mean in means)
        ages = (np.arange(_BANDS) + 0.5) / _BANDS * clock.oldest_years[group]
        return ages[shown], Totals(rate, rate * cost, rate * downtime, 0 * rate)
