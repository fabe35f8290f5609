"""Failure finding: test every T for a failure that is otherwise hidden, and renew only a unit found failed.

A cycle ends at the first test after the failure. Its length is L = T·Σₖ S(kT), for k from 0, of which the
mean life μ is uptime and D = L − μ is downtime (Barlow and Proschan's periodic checking). So

    A(T) = μ / L        C(T) = inspection_cost / T + (failure_cost + downtime_cost_rate·D) / L

Neither is monotone or convex where lives are much alike: a test just after the usual life then does well.
So both are searched on a grid.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import optimize

from wearline.errors import InputError
from wearline.solver.compound import modes_of
from wearline.solver.distributions import Distribution
from wearline.solver.numerics import Array, Mask, saturating
from wearline.solver.ranges import NOT_NEGATIVE, Allowed, Checked, ranges
from wearline.solver.results import NEAR_OPTIMAL, Curve, Optimum, Solution, beats_limit
from wearline.solver.time_search import times_to_show
from wearline.work import Work

# Tests summed one by one, from the last before which next to nothing fails. If a mode outlasts them all,
# it is smooth on the scale of T, and Euler and Maclaurin's formula gives the rest.
_TERMS = 256
_NEGLIGIBLE_HAZARD = 1e-16
_WIDEST_STEP, _MOST_POINTS = 0.05, 2000
_WORK_PER_TERM, _WORK_PER_GAMMA_TERM, _REFINING_POINTS = 60, 300, 700
# In mean lives. Below this the downtime is lost in the rounding of the cycle's length.
_SHORTEST = 1e-10


@dataclass(frozen=True, kw_only=True)
class FailureFinding(Checked):
    """The cheapest interval that meets the target, if there is one. With no costs, the longest."""

    lifetime: Distribution
    target_availability: float | None = None
    inspection_cost: float = 0.0
    downtime_cost_rate: float = 0.0
    failure_cost: float = 0.0

    _ranges = ranges(
        lifetime=Distribution,
        target_availability=Allowed(math.ulp(0), math.nextafter(1, 0), "between 0 and 1"),
        inspection_cost=NOT_NEGATIVE,
        downtime_cost_rate=NOT_NEGATIVE,
        failure_cost=NOT_NEGATIVE,
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if not self.lifetime.mean_time < math.inf:
            raise InputError(
                "/lifetime", "The mean life is infinite, so in the long run no test finds anything"
            )

    def require_an_aim(self) -> None:
        """Any interval can be priced or simulated without one, but none is best."""
        if self.target_availability is None and not self.downtime_cost_rate:
            message = "Give target_availability, or inspection_cost and downtime_cost_rate"
            raise InputError(
                "/downtime_cost_rate" if self.inspection_cost else "/target_availability", message
            )
        if self.downtime_cost_rate and not self.inspection_cost:
            message = "If tests are free, the cheapest plan is to test all the time. Give inspection_cost"
            raise InputError("/inspection_cost", message)

    @saturating
    def downtime(self, interval: Array) -> Array:
        """D: the mean time from a failure to the test that finds it."""
        total = np.zeros_like(interval)
        for share, mode in modes_of(self.lifetime):
            skipped = np.floor(np.exp(mode.log_time_at(_NEGLIGIBLE_HAZARD)) / interval)
            log_ages = np.log(interval[:, None] * (skipped[:, None] + np.arange(1, _TERMS + 1)))
            survival, end = np.exp(-mode.cumulative_hazard_at_log(log_ages)), log_ages[:, -1]
            density = np.nan_to_num(survival[:, -1] * np.exp(mode.log_intensity_at_log(end) - end))
            tests = skipped + 1 + survival.sum(axis=1) - survival[:, -1] / 2 + interval * density / 12
            total += share * (interval * tests - mode.restricted_mean_at_log(end))
        return np.clip(total, 0, interval)

    def figures(self, interval: Array) -> tuple[Array, Array]:
        """The cost rate and the availability."""
        downtime, life = self.downtime(interval), self.lifetime.mean_time
        after_failure = (self.failure_cost + self.downtime_cost_rate * downtime) / (life + downtime)
        return self.inspection_cost / interval + after_failure, life / (life + downtime)


@dataclass(frozen=True)
class FindingSolution:
    """`availability` goes with the curve. `shorter_misses` is a shorter interval that misses the target."""

    solution: Solution
    availability: Array
    shorter_misses: float | None


def _grid(problem: FailureFinding) -> Array:
    """Intervals from one too short to be the answer to one too long, a fraction of a mode's width apart."""
    life, target = float(problem.lifetime.mean_time), problem.target_availability
    modes = [mode for _, mode in modes_of(problem.lifetime)]
    # D < T, so the first meets the target. L > T, so the last does not.
    ends = [life * (1 - target) / target, life / target] if target else []
    if problem.downtime_cost_rate:
        # Tests alone cost more at the first than all does at a fair guess. Past every life, the cost rises.
        guess = np.sqrt([2 * life * problem.inspection_cost / problem.downtime_cost_rate])
        ceiling = (problem.figures(guess)[0][0] - problem.failure_cost / (life + guess[0])) * 2
        ends += [problem.inspection_cost / ceiling, *(np.exp(mode.log_time_at(40.0)) for mode in modes)]
    if not (np.isfinite(ends).all() and max(ends) > min(ends) >= _SHORTEST * life):
        message = "Tests would be under a ten-billionth of the mean life apart. Check the units of the costs"
        raise InputError("/inspection_cost", message)
    width = min(float(np.ptp(mode.log_time_at(np.array([0.3, 1.4])))) for mode in modes)
    points = math.log(4 * max(ends) / min(ends)) / max(min(_WIDEST_STEP, width / 8), 1e-9)
    return np.geomspace(min(ends) / 2, max(ends) * 2, min(math.ceil(points), _MOST_POINTS))


def _crossing(problem: FailureFinding, inside: float, outside: float, ceiling: float = math.inf) -> float:
    """The last interval on the way to `outside` that meets the target and costs at most `ceiling`."""
    for _ in range(9):
        steps = np.linspace(inside, outside, 17)
        last = int(np.argmin(np.append(_acceptable(problem, *problem.figures(steps[1:-1]), ceiling), False)))
        inside, outside = steps[last], steps[last + 1]
    return float(inside)


def _acceptable(problem: FailureFinding, cost: Array, availability: Array, ceiling: float) -> Mask:
    return (availability >= (problem.target_availability or 0)) & (cost <= ceiling)


def _best_interval(problem: FailureFinding, grid: Array, cost: Array, meets: Mask) -> float:
    """The best of the grid's minima, each refined, and of the intervals that only just meet the target."""
    edges = np.flatnonzero(meets[:-1] != meets[1:])[-6:]
    found = [_crossing(problem, *grid[[at, at + 1] if meets[at] else [at + 1, at]]) for at in edges]
    if not problem.downtime_cost_rate:
        return found[-1]
    dips = 1 + np.flatnonzero((cost[1:-1] <= cost[:-2]) & (cost[1:-1] <= cost[2:]) & meets[1:-1])
    for at in dips[np.argsort(cost[dips], kind="stable")][:4]:
        refined = optimize.minimize_scalar(
            lambda factor, at=at: problem.figures(grid[at : at + 1] * factor)[0][0],
            bounds=(grid[at - 1] / grid[at], grid[at + 1] / grid[at]),
            options={"xatol": 1e-9},
        )
        found.append(grid[at] * refined.x)
    candidates = np.array([*found, grid[np.where(meets, cost, np.inf).argmin()]])
    cost, availability = problem.figures(candidates)
    return float(
        candidates[np.where(_acceptable(problem, cost, availability, np.inf), cost, np.inf).argmin()]
    )


def _near_optimal(
    problem: FailureFinding, best: float, ceiling: float, grid: Array, acceptable: Mask
) -> tuple[float, float | None]:
    below, above = grid[~acceptable & (grid < best)], grid[~acceptable & (grid > best)]
    low = _crossing(problem, best, below[-1] if len(below) else problem.inspection_cost / ceiling, ceiling)
    return low, _crossing(problem, best, above[0], ceiling) if len(above) else None


@saturating
def solve_failure_finding(
    problem: FailureFinding, times: Sequence[float] | None = None, *, work_factor: float = 1.0
) -> FindingSolution:
    """The best T, and the curve at `times` or around it. A unit that is never tested ends up always down."""
    problem.require_an_aim()
    grid, limit, life = _grid(problem), problem.downtime_cost_rate, float(problem.lifetime.mean_time)
    price = _WORK_PER_GAMMA_TERM if problem.lifetime.family == "gamma" else _WORK_PER_TERM
    Work(work_factor).spend(price * _TERMS * (len(grid) + _REFINING_POINTS), "")
    grid_cost, grid_availability = problem.figures(grid)
    meets = _acceptable(problem, grid_cost, grid_availability, np.inf)
    best, optimum, misses = _best_interval(problem, grid, grid_cost, meets), None, grid[:0]
    cost, availability = (float(figure[0]) for figure in problem.figures(np.array([best])))
    if problem.target_availability or beats_limit(cost, limit):
        ceiling, near = cost * (1 + NEAR_OPTIMAL), None
        if problem.inspection_cost:
            acceptable = _acceptable(problem, grid_cost, grid_availability, ceiling)
            near = _near_optimal(problem, best, ceiling, grid, acceptable)
        optimum = Optimum(
            cost, time=best, availability=availability, cycle_length=life / availability, time_range=near
        )
        shorter = ~meets & (grid < best)
        misses = grid[shorter][np.argsort(grid_availability[shorter])]
    shown = times_to_show(times, optimum, 4 * life)
    costs, availabilities = problem.figures(shown)
    solution = Solution("optimal" if optimum else "never_replace", optimum, limit, Curve(shown, costs))
    return FindingSolution(solution, availabilities, float(misses[0]) if len(misses) else None)
