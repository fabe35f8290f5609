"""The spares that a lead time takes, from the exact distribution of the fleet's demand.

Every replacement takes a spare, planned or not. A unit needs at least k if its k-th replacement falls in
the lead time, and that replacement's date is the one before plus a life: a convolution on a grid. The run
of planned replacements with no failure has known dates, and is kept off the grid. Units are independent,
so the fleet's generating function is the product of theirs.

A pool that is reordered one for one meets a demand at once if fewer than its stock were asked for in the lead
time before. In the long run each unit is then at a random point of its cycle, but for the one that asks,
which is at a renewal. For a constant hazard both are Poisson processes, and this is Palm's theorem.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import fft, special

from wearline.planning.parts import (
    SNAP,
    FirstLives,
    Parts,
    cell_integrals,
    in_chunks,
    mean_cycle,
    power_of_two,
)
from wearline.solver.fleets import take
from wearline.solver.numerics import Array, Indices
from wearline.work import Work

# Times finer than the coarsest grid. tests/planning/test_spares.py holds the result to closed forms.
_REFINEMENT = 8
_LEAST_CELLS = 32
_CHEAP_CELLS = 1024
# A fleet's chance of needing more than is followed.
_NEGLIGIBLE = 1e-10
# Past this standard deviation the normal law, corrected for skewness, is right to a fraction of a unit.
_NEARLY_NORMAL = 50.0
_WORK_PER_CELL = 100
LEAD_TIME_REMEDY = "Shorten `lead_time`, and check that it is in the lifetimes' unit."


@dataclass(frozen=True)
class Demand:
    """`covered` has the chances that it is at most `lowest`, one more, and so on; None if near normal."""

    mean: float
    spread: float
    skewness: float
    lowest: int
    highest: int
    covered: Array | None

    def at_most(self, units: int) -> float:
        if not self.lowest <= units < self.highest:
            return float(units >= self.highest)
        if self.covered is not None:
            return float(self.covered[units - self.lowest])
        # Cornish and Fisher's quantile, mean + spread·(z + bend·(z² − 1)), solved for z.
        bend = self.skewness / 6
        excess = (units + 0.5 - self.mean) / self.spread + bend
        return float(special.ndtr(2 * excess / (1 + math.sqrt(max(1 + 4 * bend * excess, 0)))))


@dataclass(frozen=True)
class Stock:
    """`chance` is that of `units` being enough, which is at least the service level."""

    units: int
    chance: float
    mean_demand: float


@dataclass(frozen=True)
class _UnitDemands:
    """For some rows, the chances that one unit needs 0, 1, 2 … spares."""

    counts: Array
    chances: Array
    # For a pool: each row's share of all demands, and the same chances for a unit that has just been renewed.
    asks: Array | None = None
    renewed: Array | None = None


def enough_for(demands: Sequence[tuple[float, Demand]], service_level: float) -> Stock:
    """The fewest units that cover a demand which is one of these, by their weights."""

    def chance(units: int) -> float:
        return min(sum(weight * demand.at_most(units) for weight, demand in demands), 1.0)

    too_few, enough = -1, max(demand.highest for _, demand in demands)
    while enough - too_few > 1:
        middle = (too_few + enough) // 2
        too_few, enough = (
            (too_few, middle) if chance(middle) >= service_level - _NEGLIGIBLE else (middle, enough)
        )
    return Stock(enough, chance(enough), sum(weight * demand.mean for weight, demand in demands))


def coming_demand(groups: Sequence[Parts], lead_time: float, work: Work) -> Demand:
    """In the lead time that starts now. `groups` are stacked."""
    units = [
        _UnitDemands(parts.count[chunk, 0], _chances(course, lead_time, cells, parts, work))
        for parts in groups
        for chunk, course, cells in _grids(parts, lead_time)
    ]
    return _of_fleet(units, work)


def demand_before_one(groups: Sequence[Parts], lead_time: float, work: Work) -> Demand | None:
    """In the lead time before a typical demand, in the long run. None if demands die out."""
    cycles = list(map(mean_cycle, groups))
    rate, units = (
        sum(float((parts.count / cycle).sum()) for parts, cycle in zip(groups, cycles, strict=True)),
        [],
    )
    for parts, cycle in zip(groups, cycles, strict=True) if rate else ():
        for chunk, course, cells in _grids(replace(parts, age=np.zeros_like(parts.age)), lead_time):
            counts = parts.count[chunk, 0]
            settled = _chances(course, lead_time, cells, parts, work, cycle[chunk])
            renewed = _chances(course, lead_time, cells, parts, work)
            units.append(_UnitDemands(counts, settled, counts / cycle[chunk, 0] / rate, renewed))
    return _of_fleet(units, work) if units else None


def work_of_demand(groups: Sequence[Parts], lead_time: float) -> float:
    """About what `coming_demand` will spend. `demand_before_one` takes twice that."""
    total = 0.0
    for parts in groups:
        course = FirstLives.of(parts, lead_time)
        lives = lead_time / np.minimum(np.exp(course.lifetime.log_time_at(1.0)), course.interval)[:, 0]
        total += _WORK_PER_CELL * _cells(course, lead_time) @ (lives + 3)
    return total


def _of_fleet(units: Sequence[_UnitDemands], work: Work) -> Demand:
    mean = variance = third = 0.0
    widest = 0
    for one in units:
        laws = [(one.counts, one.chances)]
        if one.asks is not None and one.renewed is not None:
            laws = [(one.counts - one.asks, one.chances), (one.asks, one.renewed)]
        for counts, chances in laws:
            spares = np.arange(chances.shape[1])
            means = chances @ spares
            deviations = spares - means[:, None]
            mean += float(counts @ means)
            variance += counts @ (chances * deviations**2).sum(axis=1)
            third += counts @ (chances * deviations**3).sum(axis=1)
            widest = max(widest, len(spares))
    spread = math.sqrt(variance)
    # The demand lies within twelve standard deviations, and one unit's greatest need, of its mean.
    reach = math.ceil(12 * spread) + widest + 12
    lowest = max(0, round(mean) - reach)
    if spread > _NEARLY_NORMAL:
        return Demand(mean, spread, third / spread**3, lowest, round(mean) + reach, None)

    size = fft.next_fast_len(2 * reach, real=True)
    transform, swapped = np.ones(size // 2 + 1, complex), []
    for one in units:
        work.spend(_WORK_PER_CELL / 2 * len(one.counts) * size, LEAD_TIME_REMEDY)
        own = fft.rfft(one.chances, size)
        own[np.abs(own) < 1e-30] = 1e-30
        transform *= np.prod(own ** one.counts[:, None], axis=0)
        if one.asks is not None:
            swapped.append(one.asks @ (fft.rfft(one.renewed, size) / own))
    # The transform gives the demand modulo `size`.
    covered = np.cumsum(np.roll(fft.irfft(transform * sum(swapped or [1]), size), -lowest))
    return Demand(mean, spread, 0.0, lowest, lowest + size, covered / covered[-1])


def _cells(course: FirstLives, lead_time: float) -> Array:
    least = max(_LEAST_CELLS, _CHEAP_CELLS / len(course.age))
    return power_of_two(np.maximum(_REFINEMENT * lead_time / course.coarsest_cell(), least))


def _grids(parts: Parts, lead_time: float) -> Iterator[tuple[Indices, FirstLives, int]]:
    """Rows that need the same number of cells, a few at a time."""
    course = FirstLives.of(parts, lead_time)
    cells = _cells(course, lead_time)
    for size in np.unique(cells).astype(int).tolist():
        yield from (
            (chunk, take(course, chunk), size) for chunk in in_chunks(np.flatnonzero(cells == size), size)
        )


def _chances(
    course: FirstLives, lead_time: float, cells: int, parts: Parts, work: Work, cycle: Array | None = None
) -> Array:
    """Of 0, 1, 2 … replacements. With its mean `cycle`, a unit starts at a random point of that."""
    edges, hazard = np.linspace(0, lead_time, cells + 1)[None, :], course.lifetime.cumulative_hazard
    lasting = cell_integrals(lambda age: np.exp(-hazard(age)), np.minimum(edges, course.interval))
    # The chance that a life which starts anywhere in one cell ends so many cells later.
    steps = fft.rfft(-np.diff(lasting * (cells / lead_time), prepend=1), 2 * cells)
    due, unbroken = course.first_due, np.exp(-course.first_hazard) * (cycle is None)
    on_grid = np.diff(course.first_failure_by(np.minimum(edges, due))) if cycle is None else lasting / cycle
    at_least, negligible = [], _NEGLIGIBLE / parts.count.sum()
    while True:
        unbroken = np.where(due < lead_time * (1 - SNAP), unbroken, 0.0)
        work.spend(_WORK_PER_CELL * (on_grid.size + 1000), LEAD_TIME_REMEDY)
        at_least.append(on_grid.sum(axis=1, keepdims=True) + unbroken)
        if at_least[-1].max() < negligible:
            return np.maximum(-np.diff(np.hstack(at_least), prepend=1, append=0), 0)
        on_grid = fft.irfft(fft.rfft(on_grid, 2 * cells) * steps, 2 * cells)[:, :cells]
        if unbroken.any():
            on_grid -= unbroken * np.diff(np.expm1(-hazard(np.clip(edges - due, 0, course.interval))))
        due, unbroken = due + course.interval, unbroken * np.exp(-course.interval_hazard)
