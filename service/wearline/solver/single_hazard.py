"""The optimal age for one hazard, solved as arrays across assets: age replacement and minimal repair.

Both have the cost (planned + extra·E(T)) / D(T), less a constant, with E = ∫h·w and D = ∫w for a weight w.
It falls while G(T) = h(T)·D(T) − E(T) is below planned / extra. G rises exactly while the hazard does, and
no family's hazard rises twice. So there is at most one minimum, and it is global if it beats the limit.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from wearline.solver.distributions import Distribution
from wearline.solver.fleets import take
from wearline.solver.numerics import Array, Indices, Mask, Values, saturating
from wearline.solver.results import NEAR_OPTIMAL, Curve, Optimum, Solution, beats_limit
from wearline.solver.roots import bracketed_newton
from wearline.solver.time_search import times_to_show


class CycleState(NamedTuple):
    """The state of a cycle that ends at age T."""

    cost_rate: Values
    exposure: Values  # D
    events: Values  # E
    weight: Values  # w


@dataclass(frozen=True)
class HazardModel(ABC):
    """A fleet's costs. Every number is a column, one row per asset."""

    distribution: Distribution
    planned_cost: Values
    extra_cost: Values  # of one failure, beyond what a plan would have cost

    @abstractmethod
    def totals(self, log_time: Values) -> CycleState: ...

    @abstractmethod
    def limit(self) -> Values:
        """The cost rate of never replacing."""

    @abstractmethod
    def latest_log_time(self) -> Values:
        """No optimum lies later than this."""

    @abstractmethod
    def cycle_length(self, log_time: Values) -> Values: ...

    def guess_hazard(self, slope: Values) -> Values:
        """H at the optimum, roughly: early in life, G is about the hazard's slope times H."""
        return self.planned_cost / self.extra_cost / slope


@dataclass(frozen=True)
class FleetOptima:
    """One entry per asset. Where never replacing is best, the time and its cost rate are NaN."""

    time: Array
    cost_rate: Array
    limit_cost_rate: Array
    model: HazardModel

    @saturating
    def details(self) -> Array:
        """Three rows: each optimum's cycle length, and the low and high ends of its near-optimal range."""
        winners = np.flatnonzero(~np.isnan(self.time))
        best = _Point(take(self.model, winners), np.log(self.time[winners, None]))
        details = np.full((3, len(self.time)), np.nan)
        details[:, winners] = np.hstack([best.model.cycle_length(best.log_time), *_near_optimal(best)]).T
        return details


class _Point:
    """A model at some log times, with the slopes that Newton's method needs."""

    def __init__(self, model: HazardModel, log_time: Array) -> None:
        self.model, self.log_time, self.totals = model, log_time, model.totals(log_time)
        hazard = np.exp(model.distribution.log_intensity_at_log(log_time) - log_time)
        self.level = model.planned_cost / model.extra_cost
        self.pressure = hazard * self.totals.exposure - self.totals.events  # G
        self._hazard = hazard

    def pressure_slope(self) -> Values:
        return (
            self.model.distribution.hazard_slope_at_log(self.log_time) * self._hazard * self.totals.exposure
        )

    def cost_slope_per_pressure(self) -> Values:
        """d log(cost) / d log(T) is this times G − planned / extra."""
        cost_rate, exposure, _, weight = self.totals
        return np.exp(self.log_time) / exposure * weight * self.model.extra_cost / (exposure * cost_rate)


@saturating
def find_optima(model: HazardModel) -> FleetOptima:
    limit = model.limit()
    time, cost_rate = np.full((2, len(limit)), np.nan)
    earliest = model.distribution.log_time_at(np.minimum(model.planned_cost / model.extra_cost, 1) * 1e-6)
    wears = model.distribution.hazard_slope_at_log(earliest) > 0
    rows = np.flatnonzero(wears & (model.extra_cost > 0) & (limit > 0))
    candidates = take(model, rows) if len(rows) < len(limit) else model
    log_time = _turning_point(candidates, earliest[rows], candidates.latest_log_time())
    lowest = candidates.totals(log_time).cost_rate
    wins = beats_limit(lowest, limit[rows])
    time[rows], cost_rate[rows] = (
        np.where(wins, found, np.nan)[:, 0] for found in (np.exp(log_time), lowest)
    )
    return FleetOptima(time, cost_rate, limit[:, 0], model)


@saturating
def solve_with_curve(found: FleetOptima, times: Sequence[float] | None, typical_end: float) -> Solution:
    """The answer for a fleet of one."""
    model, optimum = found.model, None
    if not math.isnan(time := found.time.item()):
        length, low, high = found.details()[:, 0].tolist()
        time_range = low, high if high < math.inf else None
        optimum = Optimum(found.cost_rate.item(), time=time, cycle_length=length, time_range=time_range)
    shown = times_to_show(times, optimum, typical_end)
    curve = Curve(shown, model.totals(np.log(shown)[None, :]).cost_rate[0])
    return Solution("optimal" if optimum else "never_replace", optimum, found.limit_cost_rate.item(), curve)


def _turning_point(model: HazardModel, earliest: Array, latest: Array) -> Array:
    """Where the cost turns upward; failing that the hazard's peak, or `latest`, neither of which can win."""

    def probe(rows: Indices | slice, log_time: Array) -> tuple[Mask, Array]:
        point = _Point(take(model, rows), log_time)
        slope = point.pressure_slope()
        step = np.log(point.level / point.pressure) * point.pressure / slope
        before = (point.pressure < point.level) & (slope >= 0)
        return ~before, np.where((slope > 0) & np.isfinite(slope), step, np.nan)

    slope = np.maximum(model.distribution.hazard_slope_at_log(earliest), 0.1)
    start = model.distribution.log_time_at(np.minimum(model.guess_hazard(slope), 2))
    return bracketed_newton(probe, earliest, latest, start)


def _near_optimal(best: _Point) -> tuple[Array, Array]:
    """The ages on each side of the optimum at which the cost has risen by 1%."""
    model, ceiling = best.model, best.totals.cost_rate * (1 + NEAR_OPTIMAL)
    latest = model.latest_log_time()
    reach = np.sqrt(2 * NEAR_OPTIMAL / (best.cost_slope_per_pressure() * best.pressure_slope()))

    def crossing(rows: Indices | slice, low: Array, high: Array, side: int) -> Array:
        part, part_ceiling = take(model, rows), ceiling[rows]

        def probe(still_open: Indices | slice, log_time: Array) -> tuple[Mask, Array]:
            point = _Point(take(part, still_open), log_time)
            excess = np.log(point.totals.cost_rate / part_ceiling[still_open])
            slope = point.cost_slope_per_pressure() * (point.pressure - point.level)
            # Beyond the optimum, a falling cost has passed the top of its hump.
            past = excess < 0 if side < 0 else ~(excess < 0) | (point.pressure < point.level)
            return past, np.where((side * slope > 0) & np.isfinite(slope), -excess / slope, np.nan)

        return bracketed_newton(probe, low[rows], high[rows], (best.log_time + side * reach)[rows])

    low = crossing(slice(None), best.log_time - 300, best.log_time, side=-1)
    has_hump = model.distribution.hazard_slope_at_log(latest) < 0
    rows = np.flatnonzero(has_hump | ~(model.totals(latest).cost_rate < ceiling))
    candidate, high = crossing(rows, best.log_time, latest, side=1), np.full_like(low, np.inf)
    reached = take(model, rows).totals(candidate).cost_rate > ceiling[rows] * (1 - 1e-7)
    high[rows] = np.where(reached, candidate, np.inf)
    return np.exp(low), np.exp(high)
