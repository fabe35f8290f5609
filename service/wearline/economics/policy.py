"""The best rule for a typical new unit of a group, and how sure it is. Times and rates are in years."""

from dataclasses import dataclass

import numpy as np

from wearline.economics.holding import Holding
from wearline.models.interface import TAILS
from wearline.solver.numerics import Array, saturating
from wearline.solver.results import LEAST_SAVING, NEAR_OPTIMAL

_CURVE_POINTS, _CURVE_LIVES = 60, 2.5
_EVEN_SHARES = (np.arange(50) + 0.5) / 50


@dataclass(frozen=True)
class TypicalLife:
    years: float
    failures: int  # N*, or the count that comes closest to that life
    yearly_cost: float
    downtime: float  # over the life, in the log's time unit
    # What costs within 1% of the best. None is no upper end.
    near_years: tuple[float, float | None]
    near_failures: tuple[int, int | None]


@dataclass(frozen=True)
class TypicalPolicy:
    life: TypicalLife | None
    # 90% intervals, over the model's draws. None if even the low end is never.
    years_interval: tuple[float, float | None] | None
    failures_interval: tuple[int, int | None] | None
    longest: float  # the life beyond which the model says nothing
    yearly_cost_if_kept: float  # for all of its spans
    errors: Array  # equally likely ones, of log(running cost at the end of its life / its yearly cost)
    # For a chart.
    ages: Array
    yearly_costs: Array
    running_costs: Array


def _interval(draws: Array) -> tuple[float, float | None] | None:
    """The first is the fit's own, which the interval is made to hold."""
    low, high = np.quantile(draws[1:], TAILS, method="closest_observation")
    low, high = float(min(low, draws[0])), float(max(high, draws[0]))
    return None if np.isinf(low) else (low, None if np.isinf(high) else high)


@saturating
def typical_policy(holding: Holding, replacing_years: float) -> TypicalPolicy:
    streams, costs = holding.streams, holding.equivalent_annual_costs(replacing_years)
    ends, running, failures = np.broadcast_arrays(
        streams.ends, holding.cost / streams.served, np.cumsum(streams.totals.failures, axis=1), costs
    )[:3]
    # By count, the failure at which it goes is not among its repairs.
    counts = np.clip(np.rint(failures) + streams.by_failure, 1, 1e15)
    best, rows = costs.argmin(axis=1), np.arange(len(costs))
    has_life = costs[rows, best] < costs[:, -1] * (1 - LEAST_SAVING)
    years, numbers = (_interval(np.where(has_life, one[rows, best], np.inf)) for one in (ends, counts))

    life, errors, at, last = None, np.zeros(1), int(best[0]), ends[0, -2]
    if has_life[0]:
        first, final = np.flatnonzero(costs[0] <= costs[0, at] * (1 + NEAR_OPTIMAL))[[0, -1]]
        is_open = final == costs.shape[1] - 1
        life = TypicalLife(
            float(ends[0, at]),
            int(counts[0, at]),
            float(costs[0, at]),
            float(streams.totals.downtime[0, : at + 1].sum()),
            (float(ends[0, first]), None if is_open else float(ends[0, final])),
            (int(counts[0, first]), None if is_open else int(counts[0, final])),
        )
        # Each draw's is taken at the end of its own life, so that they agree with the interval.
        past, least = (best + 1).clip(max=costs.shape[1] - 1), costs.min(axis=1)
        fitted = (running[0, best] + running[0, past]) / 2 / least[0]
        ratios = np.log(np.minimum(running[rows, past] / least, 1) / fitted)
        errors = np.quantile(np.nan_to_num(ratios[1:], posinf=0, neginf=0), _EVEN_SHARES)
        last = min(last, _CURVE_LIVES * life.years)
    shown = np.searchsorted(ends[0], np.linspace(0, last, _CURVE_POINTS + 1)[1:]).clip(max=costs.shape[1] - 2)
    shown = np.union1d(shown, [at] * bool(life)).astype(np.intp)
    return TypicalPolicy(
        life,
        years,
        numbers and (int(numbers[0]), None if numbers[1] is None else int(numbers[1])),
        float(ends[0, -2]),
        float(costs[0, -1]),
        errors,
        ends[0, shown],
        costs[0, shown],
        running[0, shown],
    )
