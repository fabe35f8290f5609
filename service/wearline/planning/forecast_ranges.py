"""90% prediction intervals for a fleet's failures, planned replacements and cost.

A small fleet is played out many times over. A large one would take too long, and does not need it: a sum
over many independent units is close to the shifted and scaled Poisson law with its mean, variance and
skewness. That law is exact for rare events, and tends to the normal for common ones. The mean is the renewal
equation's, and the other two come from a sample of the units. Units far dearer than the rest would spoil
the fit, so they are still played out, and the rest are added to them.

Arrays of results have the three quantities first, and last the periods followed by their total.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special

from wearline.planning.parts import SNAP, FirstLives, Parts
from wearline.planning.renewal_means import REMEDY
from wearline.solver.distributions import Distribution
from wearline.solver.fleets import take
from wearline.solver.numerics import Array, Indices, Mask
from wearline.solver.simulation.draws import Dice
from wearline.work import Work

LEVELS = np.array([0.05, 0.95])
# The chance beyond a simulated limit has the standard error √(0.05·0.95 / paths): 0.35% down to 0.15%.
_LEAST_PATHS, _MOST_PATHS = 4000, 20_000
_DRAWS = 2_000_000
# A variance from n units has a relative error near √(2/n), and its square root half that: 1.1% to 0.5%.
_LEAST_SAMPLE, _MOST_SAMPLE = 4000, 20_000
# Units that are replaced thousands of times have a spread of a few percent of their mean, so fewer will do.
_SAMPLE_OF_BUSY_UNITS, _MOST_DRAWS = 1000, 16_000_000
# Where the lifetime is uncertain: the paths of all its draws together, and the sample for each draw.
_PATHS_OF_ALL, _SAMPLE_OF_EACH = 6400, 256
# One such event weighs in the variance of cost as much as 25 typical ones.
_FAR_DEARER = 5.0
# A Poisson law with this mean is normal to a thousandth of its standard deviation.
_NORMAL = 1e6
_WORK_PER_DRAW, _DRAWS_PER_ROUND = 100, 500
# Gamma and mixture lives are found by iteration from a given age.
_WORK_PER_INVERSION = 1000


@dataclass(frozen=True)
class AllParts:
    """Stacked parts of several families, with their rows end to end."""

    groups: Sequence[Parts]
    period: float
    # One unit's expected events, by row and period.
    failures: Array
    planned: Array

    def column(self, name: str) -> Array:
        return np.concatenate([getattr(parts, name)[:, 0] for parts in self.groups])


def work_of_ranges(counts: Array, draws: Array, fleets: int = 1) -> float:
    """About what one fleet's ranges spend, if it is one of so many. `draws` is a unit's 1 + replacements."""
    typical = float(counts @ draws**1.5 / (counts @ draws**0.5))
    sample = _sample_size(typical, 1) if fleets == 1 else _SAMPLE_OF_EACH
    return _WORK_PER_DRAW * float(sample * typical + draws.sum() + _DRAWS_PER_ROUND * draws.max())


def ranges_over(fleets: Iterable[AllParts], count: int, work: Work) -> Array:
    """For a fleet that is equally likely to be any of these `count`."""
    random, outcomes, paths = np.random.default_rng(0), [], _PATHS_OF_ALL // count
    for fleet in fleets:
        counts, draws = fleet.column("count"), 1 + (fleet.failures + fleet.planned).sum(axis=1)
        played = _rows_to_play(fleet, counts * draws)
        totals = _play(
            fleet, np.repeat(np.flatnonzero(played), counts[played].astype(int)), paths, random, work
        )
        if not played.all():
            mean, step, events = _fitted_law(
                fleet, np.where(played, 0.0, counts), draws, random, work, _SAMPLE_OF_EACH
            )
            totals += mean[:, None] + step[:, None] * (
                random.poisson(events[:, None], totals.shape) - events[:, None]
            )
        outcomes.append(totals)
    return _tidy(np.quantile(np.concatenate(outcomes, axis=1), LEVELS, axis=1, method="inverted_cdf"))


def prediction_ranges(fleet: AllParts, work: Work) -> Array:
    """The low ends and the high ends."""
    random, counts = np.random.default_rng(0), fleet.column("count")
    draws = 1 + (fleet.failures + fleet.planned).sum(axis=1)
    played = _rows_to_play(fleet, counts * draws)
    periods = fleet.failures.shape[1]
    if played.any():
        paths = int(np.clip(_DRAWS / max(counts[played] @ draws[played], periods), _LEAST_PATHS, _MOST_PATHS))
        totals = _play(
            fleet, np.repeat(np.flatnonzero(played), counts[played].astype(int)), paths, random, work
        )
        if played.all():
            return _tidy(np.quantile(totals, LEVELS, axis=1, method="inverted_cdf"))
    mean, step, events = _fitted_law(fleet, np.where(played, 0.0, counts), draws, random, work)
    if played.any():
        surplus = random.poisson(events[:, None], totals.shape) - events[:, None]
        ends = np.quantile(
            totals + mean[:, None] + step[:, None] * surplus, LEVELS, axis=1, method="inverted_cdf"
        )
    else:
        ends = np.sort(mean + step * (_poisson_percentiles(events) - events), axis=0)
    # Real costs do not fall on the law's steps, so a limit takes in the half step that its value stands for.
    ends[:, 2] += np.outer([-0.5, 0.5], np.abs(step[2]))
    # No event at all is likelier than 95% when fewer than 0.05 are expected.
    return _tidy(np.where(_with_total(counts @ (fleet.failures + fleet.planned)) < LEVELS[0], 0.0, ends))


def _rows_to_play(fleet: AllParts, draws: Array) -> Mask:
    room = _DRAWS / _LEAST_PATHS
    if draws.sum() <= room:
        return np.ones(len(draws), bool)
    costs = np.stack([fleet.column("failure_cost"), fleet.column("planned_cost")])
    events = fleet.column("count") * np.stack([fleet.failures.sum(axis=1), fleet.planned.sum(axis=1)])
    dearest = np.where(events > 0, costs, 0.0).max(axis=0)
    order = np.argsort(dearest, kind="stable")
    typical = dearest[order[np.searchsorted(np.cumsum(events.sum(axis=0)[order]), events.sum() / 2)]]
    order = order[(dearest[order] > _FAR_DEARER * typical) & (draws[order] <= room)][::-1]
    return np.isin(np.arange(len(draws)), order[np.cumsum(draws[order]) <= room])


def _play(fleet: AllParts, rows: Indices, paths: int, random: np.random.Generator, work: Work) -> Array:
    """The totals of these units, by path."""
    periods = fleet.failures.shape[1]
    failure_cost, planned_cost = fleet.column("failure_cost")[rows], fleet.column("planned_cost")[rows]
    totals = np.zeros((3, paths, periods))
    flat = totals.reshape(3, -1)
    for units, period, failed in _events(fleet, np.repeat(rows, paths), random, work):
        unit, path = np.divmod(units, paths)
        cell = path * periods + period
        np.add.at(flat[0], cell[failed], 1.0)
        np.add.at(flat[1], cell[~failed], 1.0)
        np.add.at(flat[2], cell, np.where(failed, failure_cost[unit], planned_cost[unit]))
    return _with_total(totals)


def _sample_size(draws: float, periods: int) -> float:
    size = np.clip(_DRAWS / max(draws, periods), _LEAST_SAMPLE, _MOST_SAMPLE)
    return float(np.clip(_MOST_DRAWS / draws, _SAMPLE_OF_BUSY_UNITS, size))


def _fitted_law(
    fleet: AllParts, counts: Array, draws: Array, random: np.random.Generator, work: Work, size: float = 0
) -> tuple[Array, Array, Array]:
    """The law mean + step·(Poisson(events) − events) of each quantity, summed over these counts of units.

    A sample can miss a rare event. So its moments are corrected by the known expectation of each event's
    own square or cube, as a control variate: the sample then has only coincidences left to estimate.
    """
    periods, shares = fleet.failures.shape[1], counts * np.sqrt(draws)
    size = size or _sample_size(shares @ draws / shares.sum(), periods)
    sampled = np.ceil(size * shares / shares.sum()).astype(int)
    rows = np.repeat(np.arange(len(counts)), sampled)
    weights = counts[rows] / sampled[rows]
    surplus = -np.stack([fleet.failures[rows], fleet.planned[rows]])
    for units, period, failed in _events(fleet, rows, random, work):
        surplus[np.where(failed, 0, 1), units, period] += 1
    surplus, expected = _with_total(surplus), _with_total(np.stack([fleet.failures, fleet.planned]))

    ones, zeros = np.ones(len(counts)), np.zeros(len(counts))
    moments = []
    for failure, plan in ((ones, zeros), (zeros, ones), map(fleet.column, ("failure_cost", "planned_cost"))):
        deviations = failure[rows, None] * surplus[0] + plan[rows, None] * surplus[1]
        mean = (counts * failure) @ expected[0] + (counts * plan) @ expected[1]
        higher, powers = [], deviations
        for power in (2, 3):
            powers = powers * deviations
            control = (weights * failure[rows] ** power) @ surplus[0] + (
                weights * plan[rows] ** power
            ) @ surplus[1]
            higher.append(weights @ powers - control)
        moments.append([mean, *higher])
    mean, variance, third = np.transpose(moments, (1, 0, 2))
    spread = np.sqrt(np.maximum(variance, 0))
    skewness = np.divide(third, spread**3, out=np.zeros_like(third), where=spread**3 > 0)
    events = 1 / np.clip(skewness**2, 1 / _NORMAL, 1e30)
    return mean, np.copysign(spread / np.sqrt(events), skewness), events


def _events(
    fleet: AllParts, rows: Indices, random: np.random.Generator, work: Work
) -> Iterator[tuple[Indices, Indices, Mask]]:
    """Rounds of each unit's next replacement: its place in `rows`, the period, and whether it failed."""
    periods, first_row, dice = fleet.failures.shape[1], 0, Dice(random, work, REMEDY)
    work.require(_WORK_PER_DRAW * (1 + (fleet.failures + fleet.planned).sum(axis=1))[rows].sum(), REMEDY)
    for parts in fleet.groups:
        course = FirstLives.of(parts, fleet.period * periods)
        units = np.flatnonzero((rows >= first_row) & (rows < first_row + len(course.age)))
        row = rows[units] - first_row
        first_row += len(course.age)
        clock, due = np.zeros(len(units)), course.first_due[row, 0]
        life = _lives_left(course, row, dice, random, work)
        while len(units):
            work.spend(
                _WORK_PER_DRAW / 2 * (len(units) + _DRAWS_PER_ROUND), REMEDY
            )  # The dice charge the rest.
            failed = life < due
            clock += np.minimum(life, due)
            period = clock / fleet.period + SNAP
            if not (inside := period < periods).all():
                units, row, clock, period, failed = (
                    one[inside] for one in (units, row, clock, period, failed)
                )
            yield units, period.astype(np.intp), failed
            life, due = dice.draw(_lifetimes(course, row), len(row)), course.interval[:, 0].take(row)


def _lifetimes(course: FirstLives, row: Indices) -> Distribution:
    """With flat parameters. One row's stay plain numbers, from which NumPy draws faster."""
    index: Any = (0 if len(course.age) == 1 else row, 0)
    return take(course.lifetime, index)


def _lives_left(
    course: FirstLives, row: Indices, dice: Dice, random: np.random.Generator, work: Work
) -> Array:
    """A new unit's life serves if it outlasts the present age. Inverting the hazard is far slower."""
    life: Array = dice.draw(_lifetimes(course, row), len(row)) - course.age[row, 0]
    short = np.flatnonzero(life <= 0)
    life[short], wear = np.inf, random.standard_exponential(len(short))
    fails = wear < course.first_hazard[row[short], 0]
    short, row = short[fails], row[short[fails]]
    if course.lifetime.family in ("gamma", "mixture"):
        work.spend(_WORK_PER_INVERSION * len(short), REMEDY)
    log_age = take(course.lifetime, row).log_time_at(course.hazard_now[row] + wear[fails, None])
    life[short] = np.clip(np.exp(log_age) - course.age[row], 0, np.nextafter(course.first_due[row], 0))[:, 0]
    return life


def _poisson_percentiles(mean: Array) -> Array:
    levels = LEVELS[:, None, None]
    return np.where(np.exp(-mean) >= levels, 0.0, np.ceil(special.pdtrik(levels, mean)))


def _with_total(by_period: Array) -> Array:
    return np.concatenate([by_period, by_period.sum(axis=-1, keepdims=True)], axis=-1)


def _tidy(ends: Array) -> Array:
    ends[:, :2] = np.round(ends[:, :2])
    return np.asarray(np.maximum(ends, 0.0) + 0.0)
