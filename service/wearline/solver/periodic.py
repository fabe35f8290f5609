"""Replacement every T, whatever has happened in between: C(T) = (planned_cost + Σ costᵢ·Nᵢ(T)) / T.

Block replacement, imperfect repair and a series system without critical components are all this model.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from wearline.errors import InputError
from wearline.solver.events import EventCount, landmarks
from wearline.solver.numerics import Array
from wearline.solver.results import LEAST_SAVING, NEAR_OPTIMAL, Curve, Solution
from wearline.solver.time_search import find_minimum, times_to_show

# Each stream of events, with the cost of one event.
Charges = Sequence[tuple[float, EventCount]]

_LATEST_LOG_TIME = 690.0


def solve_periodic(
    planned_cost: float, charges: Charges, times: Sequence[float] | None, typical_end: float
) -> Solution:
    charges = [(cost, events) for cost, events in charges if cost > 0]
    limit = sum(cost * events.limit_rate for cost, events in charges)

    def curve(log_time: Array) -> tuple[Array, Array]:
        cost_rate, marginal = planned_cost * np.exp(-log_time), np.zeros_like(log_time)
        for cost, events in charges:
            cost_rate = cost_rate + cost * (events.count(log_time) * np.exp(-log_time))
            marginal += cost * np.exp(events.log_intensity(log_time) - log_time)
        return cost_rate, marginal

    def is_far_enough(grid: Array) -> bool:
        """Whether no later age can win, and the near-optimal range has ended or never will."""
        cost_rate, horizon = curve(grid)[0], float(grid[-1])
        best = cost_rate.min()
        rate, slack = sum(cost * np.array(events.floor(horizon)) for cost, events in charges)  # type: ignore[misc]
        later = min(rate, cost_rate[-1] - slack * np.exp(-horizon))
        ceiling = best * (1 + NEAR_OPTIMAL)
        range_has_ended = cost_rate[cost_rate.argmin() :].max() > ceiling
        range_is_known = range_has_ended or limit <= ceiling or horizon >= _LATEST_LOG_TIME
        nothing_later_wins = later >= min(best, limit * (1 - LEAST_SAVING)) * (1 - 1e-12)
        return bool(np.isinf(cost_rate[-1]) or (nothing_later_wins and range_is_known))

    optimum = None
    if limit > 0:
        share = planned_cost / (planned_cost + sum(cost for cost, _ in charges))
        marks = landmarks([events.distribution for _, events in charges], share * 1e-6)
        horizon, step = min(float(events.distribution.log_time_at(1.0)) for _, events in charges), 0.4
        while not is_far_enough(grid := _grid(charges, marks, horizon)):
            if horizon >= _LATEST_LOG_TIME:
                raise InputError("/planned_cost", "The best age is too large for a number; check the costs")
            horizon, step = min(horizon + step, _LATEST_LOG_TIME), step * 1.15
        optimum = find_minimum(curve, grid, limit)

    shown = times_to_show(times, optimum, typical_end)
    for _, events in charges if shown.size else ():
        events.extend_to(float(np.log(shown.max())))
    points = Curve(shown, curve(np.log(shown))[0])
    if optimum is None:
        return Solution("never_replace", None, limit, points)
    return Solution("optimal", replace(optimum, cycle_length=optimum.time), limit, points)


def _grid(charges: Charges, marks: Array, horizon: float) -> Array:
    bends = [events.extend_to(horizon) for _, events in charges]
    grid = np.concatenate([marks, np.arange(horizon, max(marks[0], -_LATEST_LOG_TIME), -0.2), *bends])
    return np.union1d(grid[(grid < horizon) & (grid > -_LATEST_LOG_TIME)], [horizon])
