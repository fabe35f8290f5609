"""The optimal age where the hazard may jump or rise twice, and so the cost may have several minima.

The cost is that of `single_hazard`, and falls while G is below planned / extra. A grid that resolves every
mode of the lifetime brackets each turn upwards, and bisection settles it, as arrays across assets.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from wearline.solver.compound import modes_of
from wearline.solver.distributions import Distribution
from wearline.solver.events import LANDMARK_HAZARDS
from wearline.solver.numerics import Array, Mask, saturating
from wearline.solver.results import NEAR_OPTIMAL, beats_limit
from wearline.solver.single_hazard import FleetOptima, HazardModel

# Enough for twelve digits within a cell of the grid.
_HALVINGS = 40
# G rises only while the hazard does, which is once for each mode.
_MOST_MINIMA = 2


def mode_landmarks(lifetime: Distribution, least_hazard: Array) -> Array:
    """Log times, a row per asset, between which every mode is smooth from `least_hazard` onwards."""
    earlier = np.geomspace(np.minimum(least_hazard[:, 0], LANDMARK_HAZARDS[0]), LANDMARK_HAZARDS[0], 4).T
    hazards = np.hstack([earlier, np.tile(LANDMARK_HAZARDS[1:], (len(earlier), 1))])
    return np.sort(np.hstack([mode.log_time_at(hazards) for _, mode in modes_of(lifetime)]), axis=1)


def _bisected(is_past: Callable[[Array], Mask], before: Array, past: Array) -> Array:
    """The last point short of where `is_past` turns true, so that a jump of the hazard is not crossed."""
    for _ in range(_HALVINGS):
        reached = is_past(middle := (before + past) / 2)
        before, past = np.where(reached, before, middle), np.where(reached, middle, past)
    return before


@dataclass(frozen=True)
class _GridOptima(FleetOptima):
    grid: Array
    grid_cost: Array

    @saturating
    def details(self) -> Array:
        best, ceiling = np.log(self.time[:, None]), self.cost_rate[:, None] * (1 + NEAR_OPTIMAL)
        dear = self.grid_cost > ceiling
        earlier = np.where(dear & (self.grid < best), self.grid, -np.inf).max(axis=1, keepdims=True)
        later = np.where(dear & (self.grid > best), self.grid, np.inf).min(axis=1, keepdims=True)
        # Before the grid nothing fails, and the cost is the planned one over the age.
        ends = np.hstack([np.where(earlier > -np.inf, earlier, self.grid[:, :1] - 1), later])
        found = _bisected(
            lambda log_time: self.model.totals(log_time).cost_rate > ceiling,
            np.hstack([best, best]),
            np.where(np.isinf(ends), best, ends),
        )
        ages = np.where(np.isinf(ends), np.inf, np.exp(found))
        return np.hstack([self.model.cycle_length(best), ages]).T


@saturating
def search_optima(model: HazardModel) -> FleetOptima:
    def is_rising(log_time: Array) -> Mask:
        totals = model.totals(log_time)
        hazard = np.exp(model.distribution.log_intensity_at_log(log_time) - log_time)
        return np.asarray(model.extra_cost * (hazard * totals.exposure - totals.events) > model.planned_cost)

    marks = mode_landmarks(model.distribution, np.abs(model.planned_cost / model.extra_cost) * 1e-6)
    # A threshold can be the first mark, and the optimum too.
    grid = np.hstack([marks[:, :1] - 1, marks])
    cost, rising, limit = model.totals(grid).cost_rate, is_rising(grid), model.limit()
    turns = np.where(~rising[:, :-1] & rising[:, 1:], np.minimum(cost[:, :-1], cost[:, 1:]), np.inf)
    cells = np.argsort(turns, axis=1, kind="stable")[:, :_MOST_MINIMA]
    minima = _bisected(is_rising, *(np.take_along_axis(grid, cells + side, 1) for side in (0, 1)))
    # A dip narrower than a cell shows no turn, so the grid's own points stay in the running.
    times, costs = np.hstack([minima, grid]), np.hstack([model.totals(minima).cost_rate, cost * (1 + 1e-12)])
    best = np.nan_to_num(costs, nan=np.inf).argmin(axis=1, keepdims=True)
    time, lowest = np.exp(np.take_along_axis(times, best, 1)), np.take_along_axis(costs, best, 1)
    wins = beats_limit(lowest, limit) & (model.extra_cost > 0)
    time, lowest = (np.where(wins, found, np.nan)[:, 0] for found in (time, lowest))
    return _GridOptima(time, lowest, limit[:, 0], model, grid, cost)
