"""Policy N: replace at the N-th failure (Lam 1988; Ramudu; Rizwan, Govindaraju and Babu).

The search has two passes. The first looks at the early failures, and is final when the system only ever
wears and the marginal loss has risen past the best: then no later N can win. The second covers every N a
float can hold, bisects each place where B(N) crosses 1, and compares the best with the limit.
"""

import math
from collections.abc import Hashable, Sequence
from dataclasses import replace

import numpy as np

from wearline.errors import InputError
from wearline.solver.count_costs import CountCostModel, CountCosts, costs_up_to
from wearline.solver.fleets import solve_in_groups, stack, take
from wearline.solver.numerics import Array, Indices, Mask, first_count_where, saturating
from wearline.solver.processes import HEAD, ExtremeShockProcess, Process, ScaledProcess
from wearline.solver.results import LEAST_SAVING, NEAR_OPTIMAL, Curve, Optimum, Solution, beats_limit
from wearline.solver.system import DeterioratingSystem, limit_loss_rate

LARGEST_N = 1e15  # Whole numbers are exact in a float, and in any JSON client, up to here.
_FIRST_PASS = 64
_CURVE_POINTS = 120
_GRID = np.concatenate(
    [
        np.arange(1.0, HEAD),
        np.round(np.geomspace(HEAD, LARGEST_N, 200)),
        np.geomspace(10 * LARGEST_N, 1e290, 40),
    ]
)[None, :]


@saturating
def solve_failure_count(system: DeterioratingSystem, max_n: int | None = None) -> Solution:
    """The globally best N, and the cost curve up to `max_n` or over a range that shows the minimum."""
    limit = limit_loss_rate(system)
    early = costs_up_to(system, limit, max(_FIRST_PASS, max_n or 0))
    (solution,) = _solve(early, [limit], [system.reward_rate])
    if isinstance(solution, InputError):
        raise solution
    last = max_n or default_last_n(solution.optimum)
    costs = early
    if last > early.n.size:
        costs = CountCostModel.of(system, limit).at(counts_to_show(1, last, solution.optimum)[None, :])
    criterion = costs.pressure[0, :last] / np.float64(system.replacement_loss)
    return replace(
        solution, curve=Curve(costs.n[0, :last], costs.loss[0, :last] - system.reward_rate, criterion)
    )


@saturating
def solve_failure_count_fleet(systems: Sequence[DeterioratingSystem]) -> list[Solution | InputError]:
    """The same for many systems at once, without curves. A system that has no answer gets its error."""

    def solve_alike(alike: list[DeterioratingSystem]) -> list[Solution | InputError]:
        limits = [limit_loss_rate(system) for system in alike]
        early = costs_up_to(stack(alike), stack(limits), _FIRST_PASS)
        return _solve(early, limits, [system.reward_rate for system in alike])

    return solve_in_groups(systems, lambda one: (_kind(one.working), _kind(one.repair)), solve_alike, 500)


def default_last_n(optimum: Optimum | None) -> int:
    """Where a curve should end to show its minimum and the rise after it."""
    if optimum is None or optimum.n is None:
        return 50
    near_end = (optimum.n_range[1] if optimum.n_range else None) or 0
    return max(10, 2 * optimum.n, min(near_end + near_end // 4, 4 * optimum.n))


def counts_to_show(first: int, last: int, optimum: Optimum | None) -> Array:
    """Every count from first to last, or an even sample of them that includes the optimum."""
    counts = np.round(np.linspace(first, last, min(last - first + 1, _CURVE_POINTS)))
    return np.union1d(counts, [optimum.n or first] if optimum else [])


def _kind(process: Process | None) -> Hashable:
    if isinstance(process, ExtremeShockProcess):
        return type(process.shock_interval), type(process.damage)
    return (type(process), type(process.first)) if isinstance(process, ScaledProcess) else None


def _solve(early: CountCosts, limits: list[float], rewards: list[float]) -> list[Solution | InputError]:
    found, final = _first_pass(early)
    if not final.all():
        rows = np.flatnonzero(~final)
        found[:, rows] = _second_pass(CountCostModel.of(take(early.system, rows), take(early.limit, rows)))
    return list(map(_solution, found.T.tolist(), limits, rewards))


def _solution(found: list[float], limit: float, reward: float) -> Solution | InputError:
    n, loss, availability, cycle_length, low, high = found
    if not beats_limit(loss, limit):
        return Solution("never_replace", None, limit - reward)
    if n >= LARGEST_N:
        return InputError(
            "/working",
            "The cost is still falling after 10^15 failures, so the best N cannot be stated. "
            "In practice: keep repairing. Check the rates of wear and the replacement cost.",
        )
    n_range = int(low), int(high) if math.isfinite(high) else None
    optimum = Optimum(loss - reward, int(n), None, availability, cycle_length, n_range)
    return Solution("optimal", optimum, limit - reward)


def _first_pass(costs: CountCosts) -> tuple[Array, Mask]:
    """Per asset: N, loss, availability, cycle length, the near-optimal range; and whether that is final."""
    system, loss = costs.system, costs.loss
    best = loss.argmin(axis=1)
    at_best = np.arange(len(loss)), best
    ceiling = loss[at_best][:, None] * (1 + NEAR_OPTIMAL)
    below, above = _edges(costs.n, loss > ceiling, best[:, None] + 1.0)
    found = [
        best + 1,
        loss[at_best],
        costs.availability[at_best],
        costs.cycle_length[at_best],
        below + 2,
        above,
    ]

    # While working times never lengthen and repairs never shorten, no later marginal loss is below this.
    repair_trend = system.repair.trend if system.repair else 0.0
    floor = np.minimum(costs.last_marginal, np.where(repair_trend > 0, system.downtime_loss_rate, np.inf))
    wears = (system.working.trend <= 0) & (repair_trend >= 0)
    final = wears & (np.minimum(floor, loss[:, -1:]) > ceiling)
    return np.array(found), final[:, 0]


def _edges(n: Array, too_dear: Mask, best_n: Array) -> tuple[Indices, Indices]:
    """The columns of the nearest too-dear counts on each side of the best; −1 or the width if none."""
    columns = np.arange(n.size)
    below = np.where(too_dear & (n < best_n), columns, -1).max(axis=1)
    above = np.where(too_dear & (n > best_n), columns, n.size).min(axis=1)
    return below, above


def _second_pass(model: CountCostModel) -> Array:
    on_grid = model.at(_GRID)
    best_n = _best_count(model, on_grid)[:, None]
    at_best = model.at(best_n)
    ceiling = at_best.loss * (1 + NEAR_OPTIMAL)
    below, above = _edges(_GRID, on_grid.loss > ceiling, best_n)

    grid = np.concatenate([_GRID[0], [np.inf, 0.0]])  # So that "none" indexes infinity above and 0 below.
    low, high = np.ones(len(best_n)), np.full(len(best_n), np.inf)
    wanted = (beats_limit(at_best.loss, model.limit) & (best_n <= LARGEST_N))[:, 0]

    def edge(rows: Indices, after: Array, at_most: Array, too_dear: bool) -> Array:
        part, part_ceiling = take(model, rows), ceiling[rows]
        return first_count_where(
            lambda n: (part.at(n).loss > part_ceiling) == too_dear, after[rows, None], at_most[rows, None]
        )[:, 0]

    rows = np.flatnonzero(wanted)
    low[rows] = edge(rows, grid[below], np.minimum(grid[below + 1], best_n[:, 0]), too_dear=False)
    rows = np.flatnonzero(wanted & (grid[above] <= LARGEST_N))
    high[rows] = edge(rows, np.maximum(grid[above - 1], best_n[:, 0]), grid[above], too_dear=True) - 1
    return np.vstack([best_n.T, at_best.loss.T, at_best.availability.T, at_best.cycle_length.T, low, high])


def _best_count(model: CountCostModel, on_grid: CountCosts) -> Array:
    """The best of the grid's counts and of every minimum that lies between two of them."""
    grid, loss = _GRID[0], on_grid.loss
    best_n, best_loss = grid[loss.argmin(axis=1)], loss.min(axis=1)
    rising = on_grid.pressure >= model.system.replacement_loss
    # Where the loss equals its limit, the sign of its slope is rounding noise.
    promising = np.minimum(loss[:, :-1], loss[:, 1:]) < model.limit * (1 - LEAST_SAVING / 10)
    rows, cells = np.nonzero(~rising[:, :-1] & rising[:, 1:] & promising & (grid[1:] <= LARGEST_N))
    if rows.size:
        part = take(model, rows)
        minima = first_count_where(
            lambda n: part.at(n).pressure >= part.system.replacement_loss,
            grid[cells, None],
            grid[cells + 1, None],
        )
        for row, n, value in zip(rows, minima[:, 0], part.at(minima).loss[:, 0], strict=True):
            # B(N) places a flat minimum more finely than the loss itself can.
            if value <= best_loss[row] * (1 + 1e-13):
                best_n[row], best_loss[row] = n, value
    return np.asarray(best_n)
