"""The global minimum of a cost curve that may have several, and which ages to show of it."""

from collections.abc import Callable, Sequence

import numpy as np
from scipy.optimize import brentq

from wearline.solver.compound import modes_of
from wearline.solver.distributions import Distribution
from wearline.solver.numerics import Array
from wearline.solver.results import NEAR_OPTIMAL, Optimum, beats_limit

# From log times: the cost rate, and the marginal cost rate. The cost falls while the marginal is below it.
CostCurve = Callable[[Array], tuple[Array, Array]]

_CURVE_POINTS = 100
_MOST_CANDIDATES = 6


def find_minimum(curve: CostCurve, grid: Array, limit: float) -> Optimum | None:
    """The best age, if it beats the limit. `grid` holds log times that resolve every bend of the curve."""

    def cost_at(log_time: float) -> float:
        return float(curve(np.array([log_time]))[0][0])

    def slope_at(log_time: float) -> float:
        cost, marginal = curve(np.array([log_time]))
        return float(np.arctan(marginal[0] / cost[0] - 1))

    cost, marginal = curve(grid)
    rising = marginal >= cost
    cells = np.flatnonzero(~rising[:-1] & rising[1:] & np.isfinite(cost[:-1]))
    cells = cells[np.argsort(np.minimum(cost[cells], cost[cells + 1]), kind="stable")][:_MOST_CANDIDATES]
    minima = [_root(slope_at, grid[cell], grid[cell + 1]) for cell in cells]
    best = min(minima, key=cost_at, default=None)
    if best is None or cost_at(best) > cost.min() * (1 + 1e-9):
        best = float(grid[cost.argmin()])
    best_cost = cost_at(best)
    if not beats_limit(best_cost, limit):
        return None

    ceiling = best_cost * (1 + NEAR_OPTIMAL)

    def crossing(start: float, end: float) -> float:
        return float(np.exp(_root(lambda at: float(np.arctan(cost_at(at) / ceiling - 1)), start, end)))

    before = np.flatnonzero((cost > ceiling) & (grid < best))
    after = np.flatnonzero((cost > ceiling) & (grid > best))
    low = (
        crossing(grid[before[-1]], min(grid[before[-1] + 1], best)) if before.size else float(np.exp(grid[0]))
    )
    high = crossing(max(grid[after[0] - 1], best), grid[after[0]]) if after.size else None
    return Optimum(cost_rate=best_cost, time=float(np.exp(best)), time_range=(low, high))


def _root(function: Callable[[float], float], start: float, end: float) -> float:
    at_start, at_end = function(start), function(end)
    if not at_start * at_end < 0:  # Rounding has moved the sign change onto an end.
        return float(start if not abs(at_start) > abs(at_end) else end)
    return float(
        brentq(lambda at: np.nan_to_num(function(at), nan=at_end), start, end, xtol=1e-13, disp=False)
    )


def times_to_show(times: Sequence[float] | None, optimum: Optimum | None, typical_end: float) -> Array:
    """The caller's ages, or evenly spaced ones that include the optimum and the rise after it."""
    if times is not None:
        return np.array(times, dtype=float)
    steps = np.arange(1, _CURVE_POINTS + 1) / _CURVE_POINTS
    if optimum is None or optimum.time is None:
        return steps * typical_end
    near_end = (optimum.time_range[1] if optimum.time_range else None) or 0.0
    return steps * (2.5 if near_end < 2 * optimum.time else 5.0) * optimum.time


def end_of_life(lifetime: Distribution) -> float:
    """An age that few units outlive, without following a heavy tail far out."""
    modes = (mode for _, mode in modes_of(lifetime))
    return float(max(min(1.25 * np.exp(mode.log_time_at(5.0)), 4 * mode.mean_time) for mode in modes))


def after_several_failures(failures: Distribution) -> float:
    """An age by which a minimally repaired unit has failed several times."""
    return float(np.exp(failures.log_time_at(8.0)))
