"""An integer programme over the assets that the prices leave in doubt. The rest stay as they are."""

import math
from dataclasses import dataclass

import highspy
import numpy as np
from scipy import sparse

from wearline.planning.allocation import Allocation
from wearline.planning.highs import add_columns, new_programme
from wearline.planning.money_prices import MoneyPrices
from wearline.planning.patterns import Patterns, years_of
from wearline.planning.runners_up import runners_up
from wearline.solver.numerics import Array, Indices
from wearline.work import checkpoint, is_abandoned

# The schedule in hand costs this much in HiGHS's units, far above its absolute tolerances.
_COST_UNITS = 1e4
_LIMIT_UNITS = 1e3
# HiGHS takes 0.999999 purchases for one, and so may overspend. It is then asked again, with this share less.
_SAFETY = 1e-5
# These parts of HiGHS take seconds that no limit on nodes bounds, and seldom better the start that it has.
_UNBOUNDED_PARTS = {
    "mip_allow_restart": False,
    "mip_pscost_minreliable": 0,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_root_reduced_cost": False,
}


def search(
    allocation: Allocation, prices: MoneyPrices, patterns: Patterns, *, most: int, effort: float, gap: float
) -> tuple[Patterns, float]:
    """A schedule no dearer than `patterns`, and a bound on any schedule's cost.

    A schedule either keeps to the patterns searched, and HiGHS bounds it, or it uses one that was left out,
    and costs at least the prices' bound plus that pattern's margin. `most` limits the patterns, and `effort`
    the branch-and-bound nodes times the programme's entries. The search stops within `gap` of its bound.
    """
    total, years = allocation.value(patterns), allocation.costs.years
    one_of, kind_of = _kinds(allocation)
    by_kind = allocation.select(one_of)
    kinds, options, margin = runners_up(by_kind, prices.by_limit, total - prices.lower_bound, most)
    (kinds, options), column = np.unique(
        [np.append(kind_of, kinds), np.append(patterns, options)], axis=1, return_inverse=True
    )
    has_choice = np.bincount(kinds) > 1
    if not has_choice.any():
        return patterns, min(total, prices.lower_bound + margin)

    doubted, settled = np.flatnonzero(has_choice[kind_of]), np.flatnonzero(~has_choice[kind_of])
    held = np.bincount(column[: len(patterns)], minlength=len(kinds))[has_choice[kinds]]
    kinds, options = kinds[has_choice[kinds]], options[has_choice[kinds]]
    cost = by_kind.costs.cost(options, kinds)
    unit = (abs(total) or float(np.abs(cost).max()) or 1.0) / _COST_UNITS
    target = allocation.target
    may_miss = target and (target.is_outranked or allocation.excess(patterns).any())
    programme = _Programme(
        kinds=np.unique(kinds, return_inverse=True)[1],
        purchases=options & ~by_kind.costs.committed[kinds],
        cost=cost / unit,
        price=by_kind.costs.price[kinds],
        failures=by_kind.use(options, kinds)[years:],
        held=held,
        penalty=target.penalty / unit if target and may_miss else None,
    )
    result, bound = patterns.copy(), prices.lower_bound
    left = allocation.limits - allocation.use(patterns[settled], settled).sum(axis=1)
    left[:years] = np.maximum(left[:years], 0)
    for safety in (0.0, _SAFETY):
        if (found := programme.solve(left - safety * np.abs(left), effort, 0.9 * gap / unit)) is None:
            break
        if not safety:
            settled_cost = float(allocation.costs.cost(patterns[settled], settled).sum())
            bound = min(prices.lower_bound + margin, settled_cost + found[1] * unit)
        result[doubted[np.argsort(kind_of[doubted], kind="stable")]] = np.repeat(options, found[0])
        fits = allocation.use(result).sum(axis=1) <= allocation.limits
        if fits[:years].all() and (fits.all() or programme.penalty is not None):
            return (result if allocation.value(result) < total else patterns), bound
    return patterns, bound


def _kinds(allocation: Allocation) -> tuple[Indices, Indices]:
    """One asset of each kind, and each asset's kind. HiGHS would try every way of naming identical assets."""
    costs, target = allocation.costs, allocation.target
    failures = (target.failures.present, target.failures.new) if target else ()
    seen: dict[bytes, int] = {}
    tables = np.vstack([costs.price, costs.stints, *failures]).T
    firsts = [seen.setdefault(table.tobytes(), asset) for asset, table in enumerate(tables)]
    return np.unique(firsts, return_inverse=True)


@dataclass(frozen=True)
class _Programme:
    """A column for each pattern of each kind of asset. `held` has how many assets take it now."""

    kinds: Indices
    purchases: Patterns
    cost: Array
    price: Array
    # By year and column; with no target there are no rows.
    failures: Array
    held: Indices
    # On each failure above the target, or None to allow none.
    penalty: float | None

    def solve(self, limits: Array, effort: float, gap: float) -> tuple[Indices, float] | None:
        """How many assets take each pattern, and a bound on the cost; None if no schedule was found.

        The budgets are written over "this kind is bought in this year", not over the patterns. HiGHS's
        knapsack cuts are then much stronger, and its branches better balanced.
        """
        targets, counts = len(self.failures), np.bincount(self.kinds, self.held)
        years = len(limits) - targets
        year, column = np.nonzero(years_of(self.purchases, years))
        (kind_bought, year_bought), first, purchase = np.unique(
            [self.kinds[column], year], axis=1, return_index=True, return_inverse=True
        )
        columns, purchases = len(self.cost), len(first)
        largest = np.append(np.full(years, self.price.max()), self.failures.max(axis=1))
        units = np.maximum(np.abs(limits), largest) / _LIMIT_UNITS
        units[units == 0] = 1.0
        one_each = sparse.coo_array((np.ones(columns), (self.kinds, np.arange(columns))))
        buys = sparse.coo_array((np.ones(len(column)), (purchase, column)), (purchases, columns))
        prices = self.price[column[first]] / units[year_bought]
        yearly = sparse.coo_array((prices, (year_bought, np.arange(purchases))), (years, purchases))
        failures = sparse.coo_array(self.failures / units[years:, None])
        rows = sparse.block_array(
            [
                [one_each, None, None],
                [buys, -sparse.eye_array(purchases), None],
                [None, yearly, None],
                [failures, None, sparse.coo_array(-np.eye(targets))],
            ],
            format="csc",
        )
        fixed = np.append(counts, np.zeros(purchases))
        programme = new_programme(
            np.append(fixed, np.full(len(limits), -np.inf)),
            np.append(fixed, limits / units),
            mip_max_nodes=min(math.ceil(effort / rows.nnz), 2**31 - 1),
            mip_rel_gap=0.0,
            mip_abs_gap=max(gap, 1e-6),
            **_UNBOUNDED_PARTS,
        )
        most_excess = np.full(targets, 0.0 if self.penalty is None else np.inf)
        add_columns(
            programme,
            np.concatenate([self.cost, np.zeros(purchases), (self.penalty or 0.0) * units[years:]]),
            rows,
            np.append(counts[np.append(self.kinds, kind_bought)], most_excess),
        )
        # Whole purchases leave a single asset only one pattern.
        whole = np.flatnonzero(np.append(counts[self.kinds] > 1, np.ones(purchases))).astype(np.int32)
        programme.changeColsIntegrality(len(whole), whole, np.ones(len(whole), np.uint8))
        excess = np.maximum(self.failures @ self.held - limits[years:], 0) / units[years:]
        start = np.concatenate([self.held, np.bincount(purchase, self.held[column], purchases), excess])
        programme.setSolution(len(start), np.arange(len(start), dtype=np.int32), start.astype(float))
        programme.cbMipInterrupt.subscribe(lambda event: event.interrupt(is_abandoned()))
        programme.run()
        checkpoint()
        if programme.getInfo().primal_solution_status != highspy.kSolutionStatusFeasible:
            return None
        taken = np.round(programme.getSolution().col_value[:columns]).astype(np.intp)
        return taken, programme.getInfo().mip_dual_bound
