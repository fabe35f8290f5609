"""Failures, their cost and their downtime, by unit and period of the calendar."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from wearline.models.watch import Watch
from wearline.solver.numerics import Array, Indices, Mask

_MOST_PERIODS, _MOST_CUTS = 64, 6
# Quarters show seasons, but in a large log with few failures they would be mostly empty cells.
_CHEAP_CELLS, _CELLS_PER_FAILURE = 300_000, 4
# A log of two or three years rarely has its first and last orders on their first and last days.
_NEARLY = 0.95
# The share of amounts that count as huge.
_EXTREME = 0.01
_LEAST_SCATTER = 1e-3
# In years. Repeat visits for one fault come within weeks, so cells this long hold whole bunches.
_LONGEST_BUNCH = 0.125


@dataclass(frozen=True)
class Calendar:
    """Equal periods up to the log's end. A window is the span over which a forecast is tried."""

    edges: Array  # in years from `as_of`; the first period may begin before the log does
    window: int  # in periods
    start: float

    @classmethod
    def of(cls, watch: Watch) -> "Calendar":
        years, cells = watch.end - watch.start, max(_CHEAP_CELLS, _CELLS_PER_FAILURE * len(watch.failed_at))
        if years < 2 * _NEARLY:
            period, window = years / 12, 3
        elif years < 3 * _NEARLY:
            period, window = 0.25, 2
        elif 4 * years <= min(_MOST_PERIODS, cells / len(watch.group)):
            period, window = 0.25, 4
        else:
            period, window = math.ceil(years / _MOST_PERIODS), 1
        return cls(
            watch.end - period * np.arange(math.ceil(years / period - 1e-9), -1, -1), window, watch.start
        )

    @property
    def periods(self) -> int:
        return len(self.edges) - 1

    @property
    def window_years(self) -> float:
        return float(self.window * (self.edges[1] - self.edges[0]))

    @cached_property
    def middles(self) -> Array:
        return (np.maximum(self.edges[:-1], self.start) + self.edges[1:]) / 2

    @property
    def cuts(self) -> list[int]:
        """How many periods lie before each earlier date that is tried. Each has about a window before it."""
        cuts = range(self.periods - self.window, 0, -self.window)[:_MOST_CUTS]
        return [cut for cut in reversed(cuts) if self.edges[cut] - self.start > 0.75 * self.window_years]

    def period_of(self, years: Array) -> Indices:
        return np.clip(np.searchsorted(self.edges, years) - 1, 0, self.periods - 1)

    def overlap(self, since: Array, until: Array) -> Array:
        """The years of each period that lie within each span."""
        years: Array = np.minimum(self.edges[1:], until[:, None]) - np.maximum(
            self.edges[:-1], since[:, None]
        )
        return np.fmax(years, 0)

    def sums(self, units: int, unit: Indices, years: Array, values: Array | None = None) -> Array:
        cell = unit * self.periods + self.period_of(years)
        return np.bincount(cell, values, units * self.periods).astype(float).reshape(units, self.periods)


@dataclass(frozen=True)
class PeriodCells:
    """By unit and period, `observed` has the mean rate × `exposure`.

    For failures, those are a count and years times size. For an amount, such as a cost, they are the sum of
    the amounts over their group's `scale`, and how many there are.
    """

    observed: Array
    exposure: Array
    dispersion: float  # a count's variance over its mean, or an amount's over its mean squared
    scale: Array | None = None
    scatter: float = 0.0  # the same as `dispersion`, with the zeros and the huge amounts

    @property
    def is_amount(self) -> bool:
        return self.scale is not None


def event_cells(watch: Watch, calendar: Calendar, unit: Indices, years: Array) -> PeriodCells:
    observed = calendar.sums(len(watch.group), unit, years)
    exposure = (
        calendar.overlap(watch.opened + watch.spared, watch.closed) * (watch.size * watch.watched)[:, None]
    )
    # An event at the very moment that a watch opens still needs some time to have happened in.
    exposure = np.where(observed > 0, np.maximum(exposure, 1e-6 * watch.size[:, None]), exposure)
    step = min(math.ceil(_LONGEST_BUNCH / (calendar.edges[1] - calendar.edges[0])), calendar.window)
    blocks = (
        np.add.reduceat(one, np.arange(0, calendar.periods, step), axis=1) for one in (observed, exposure)
    )
    return PeriodCells(observed, exposure, _bunching(*blocks))


def _bunching(observed: Array, exposure: Array) -> float:
    """Of two neighbouring cells' failures, a binomial share falls in the first, whatever the unit's level."""
    expected = exposure * (observed.sum(axis=0) + 1) / (exposure.sum(axis=0) + 1e-300)
    unit, period = np.nonzero(observed[:, :-1] + observed[:, 1:])
    both = observed[unit, period] + observed[unit, period + 1]
    share = expected[unit, period] / (expected[unit, period] + expected[unit, period + 1])
    chance = float(both @ (share * (1 - share)))
    return max(1.0, float(((observed[unit, period] - both * share) ** 2).sum()) / chance) if chance else 1.0


def amount_cells(
    watch: Watch, calendar: Calendar, unit: Indices, years: Array, amounts: Array
) -> PeriodCells:
    """`amounts` are by event, and NaN where unknown. A group with none is taken to be like the fleet.

    A 0 says that nothing was booked, not what a repair costs: zeros lower the `scale`, and shape no curve.
    The dearest 1% count as the next one and the rest of them raises the scale, so one crash condemns no
    asset.
    """
    known: Mask = ~np.isnan(amounts)
    unit, years, amounts, groups = unit[known], years[known], amounts[known], len(watch.names)
    group = watch.group[unit]
    counts = np.bincount(group, minlength=groups)
    fleet_mean = amounts.mean() if len(amounts) else 0.0
    scale = np.where(counts > 0, np.bincount(group, amounts, groups) / np.maximum(counts, 1), fleet_mean)
    ratios = amounts / np.where(scale > 0, scale, 1)[group]
    kept = (ratios > 0) & watch.aged[unit]
    tamed, group = ratios[kept], group[kept]
    if len(tamed):
        tamed = np.minimum(tamed, np.quantile(tamed, 1 - _EXTREME, method="higher"))
        tamed /= (np.bincount(group, tamed) / np.maximum(np.bincount(group), 1))[group]
    observed, exposure = (
        calendar.sums(len(watch.group), unit[kept], years[kept], one) for one in (tamed, None)
    )
    return PeriodCells(observed, exposure, _scatter(tamed), scale, _scatter(ratios))


def _scatter(ratios: Array) -> float:
    """From each amount and the next, which mostly share their unit, age and date."""
    level = float(ratios[1:] @ ratios[:-1])
    return max(_LEAST_SCATTER, float((np.diff(ratios) ** 2).sum()) / (2 * level)) if level else 1.0
