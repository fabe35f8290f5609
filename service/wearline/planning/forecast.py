"""A fleet's failures, planned replacements and cost in the coming periods, and the spares that it needs."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from wearline.errors import InputError
from wearline.estimation.plausible import Plausible
from wearline.planning.forecast_draws import UncertainParts
from wearline.planning.forecast_ranges import AllParts, prediction_ranges, ranges_over, work_of_ranges
from wearline.planning.parts import FirstLives, Parts, mean_cycle
from wearline.planning.renewal_means import REMEDY, renewal_means, work_of_means
from wearline.planning.spares import (
    LEAD_TIME_REMEDY,
    Stock,
    coming_demand,
    demand_before_one,
    enough_for,
    work_of_demand,
)
from wearline.solver.fleets import stack
from wearline.solver.numerics import Array, Mask, saturating
from wearline.work import TooMuchWorkError, Work

# Fewer than one unit in a million lives to this cumulative hazard.
_IMPLAUSIBLE_HAZARD = float(np.log(1e6))
# Past this one, the hazard still to come is lost in rounding.
_IMPOSSIBLE_HAZARD = 1e10
# A forecast is admitted on an estimate of its work, and may then overrun by this factor.
_HEADROOM = 3
# Draws of an uncertain lifetime for the ranges: the most that the work allows. Each stock takes a third.
_DRAW_COUNTS = (128, 64, 32)
# Finer grids for one draw: a few hundredths of a second. Its means need not be as exact as the answer's.
_SPARE_FOR_A_DRAW = 2e7

Groups = Sequence[Parts]


@dataclass(frozen=True)
class Forecast:
    """The first axis of each table is failures, planned replacements and cost."""

    # By period, and then over all of them.
    mean: Array
    low: Array
    high: Array
    # By row of the fleet, over all periods.
    row_means: Array
    overdue: Mask
    implausibly_old: Mask
    relative_error: float
    stock: Stock | None
    # The standing stock, reordered one for one. Its `chance` is the fill rate.
    pool: Stock | None


@dataclass(frozen=True)
class _Versions:
    """The fleet under each lifetime that it may have: for the ranges, and with weights for each stock."""

    ranges: Sequence[Groups]
    stock: Sequence[tuple[float, Groups]] = ()
    pool: Sequence[tuple[float, Groups]] = ()

    @classmethod
    def drawn(
        cls,
        known: Groups,
        unknown: UncertainParts,
        count: int,
        horizon: float,
        lead_time: float | None,
        level: float,
    ) -> "_Versions":
        stocks = (unknown.around(level, time, count // 3) for time in (lead_time, None) if lead_time)
        return cls(
            [[*known, parts] for parts in unknown.evenly(horizon, count)],
            *([(weight, [*known, parts]) for weight, parts in draws] for draws in stocks),
        )

    def work(self, period: float, periods: int, lead_time: float | None) -> tuple[float, float]:
        """About what the periods will spend, and the stock."""
        horizon, total = period * periods, 0.0
        for groups in self.ranges:
            total += sum(work_of_means(FirstLives.of(parts, horizon), period, periods) for parts in groups)
            counts = np.vstack([parts.count for parts in groups])[:, 0]
            draws = np.maximum(horizon / np.vstack(list(map(mean_cycle, groups)))[:, 0], 1)
            total += work_of_ranges(counts, draws, len(self.ranges))
        stock = sum(work_of_demand(groups, lead_time) for _, groups in self.stock) if lead_time else 0.0
        return np.nan_to_num(total, nan=np.inf), np.nan_to_num(stock, nan=np.inf)


def _fleet(groups: Groups, period: float, periods: int, work: Work, spare: float) -> tuple[AllParts, float]:
    """With the relative error of its means."""
    courses = (FirstLives.of(parts, period * periods) for parts in groups)
    means = [renewal_means(course, period, periods, work, spare / len(groups)) for course in courses]
    failures, planned = np.vstack([one.failures for one in means]), np.vstack([one.planned for one in means])
    return AllParts(groups, period, failures, planned), max(one.relative_error for one in means)


def _pool(versions: _Versions, lead_time: float, level: float, work: Work) -> Stock | None:
    """None if demands die out, or if the work that is left cannot find it."""
    with suppress(TooMuchWorkError):
        work.require(2 * sum(work_of_demand(groups, lead_time) for _, groups in versions.pool), "")
        demands = [(weight, demand_before_one(groups, lead_time, work)) for weight, groups in versions.pool]
        if lasting := [(weight, demand) for weight, demand in demands if demand]:
            total = sum(weight for weight, _ in lasting)
            waiting = enough_for([(weight / total, demand) for weight, demand in lasting], level)
            return replace(waiting, units=waiting.units + 1)
    return None


@saturating
def forecast(
    rows: Sequence[Parts],
    period: float,
    periods: int,
    work: Work,
    *,
    lead_time: float | None = None,
    service_level: float = 0.95,
    fitted: Sequence[bool] = (),
    plausible: Sequence[Plausible] = (),
) -> Forecast:
    """Units fail independently, and a replacement takes no time. A period holds its start but not its end.

    The rows marked as `fitted` share a lifetime that may be any of `plausible`. Means are for the one that
    they carry, and ranges and stocks allow for the others.
    """
    # The fitted rows sort last.
    families = np.array(
        ["~" if fitted and fitted[at] else row.lifetime.family for at, row in enumerate(rows)]
    )
    members = [np.flatnonzero(families == family) for family in np.unique(families)]
    groups = [stack([rows[at] for at in member.tolist()]) for member in members]
    as_given, horizon = np.argsort(np.concatenate(members)), period * periods

    courses = [FirstLives.of(parts, horizon) for parts in groups]
    overdue = np.concatenate([course.first_due[:, 0] == 0 for course in courses])[as_given]
    hazards = np.where(overdue, 0, np.concatenate([course.hazard_now[:, 0] for course in courses])[as_given])
    if hazards.max() > _IMPOSSIBLE_HAZARD:
        message = "No unit with this lifetime reaches such an age. Check that both are in the same unit."
        raise InputError(f"{work.pointer}/{hazards.argmax()}/age", message)

    versions = _Versions([groups], [(1.0, groups)], [(1.0, groups)])
    for_periods, for_stock = versions.work(period, periods, lead_time)
    if any(fitted) and for_periods + for_stock < work.left:
        per_draw = for_periods + for_stock
        count = next((count for count in _DRAW_COUNTS if count * per_draw < work.left / 2), _DRAW_COUNTS[-1])
        unknown = UncertainParts(groups[-1], plausible)
        versions = _Versions.drawn(groups[:-1], unknown, count, horizon, lead_time, service_level)
        for_periods, for_stock = versions.work(period, periods, lead_time)
    work.require(for_periods + for_stock, LEAD_TIME_REMEDY if for_stock > for_periods else REMEDY)
    allowed = work.left
    work.left *= _HEADROOM

    fleet, relative_error = _fleet(groups, period, periods, work, (allowed - for_periods - for_stock))
    if any(fitted):
        fleets = (_fleet(one, period, periods, work, _SPARE_FOR_A_DRAW)[0] for one in versions.ranges)
        low, high = ranges_over(fleets, len(versions.ranges), work)
    else:
        low, high = prediction_ranges(fleet, work)
    stock = pool = None
    if lead_time:
        demands = [(weight, coming_demand(one, lead_time, work)) for weight, one in versions.stock]
        stock = enough_for(demands, service_level)
        if any(fitted):
            stock = replace(stock, mean_demand=coming_demand(groups, lead_time, work).mean)
        pool = _pool(versions, lead_time, service_level, work)

    failures, planned = fleet.failures, fleet.planned
    cost = fleet.column("failure_cost")[:, None] * failures + fleet.column("planned_cost")[:, None] * planned
    by_row = np.stack([failures, planned, cost]) * fleet.column("count")[:, None]
    by_period = by_row.sum(axis=1)
    return Forecast(
        mean=np.hstack([by_period, by_period.sum(axis=1, keepdims=True)]),
        low=low,
        high=high,
        row_means=by_row.sum(axis=2)[:, as_given],
        overdue=overdue,
        implausibly_old=hazards > _IMPLAUSIBLE_HAZARD,
        relative_error=relative_error,
        stock=stock,
        pool=pool,
    )
