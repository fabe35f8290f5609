"""The search for the best patterns within the limits, whatever their cost measures.

1. An asset that is not worth replacing with no budget is not worth it with one, and is set aside, unless it
   could help to meet a target.
2. Pricing each limit (`money_prices`) gives a lower bound L.
3. Filling one year after another at those prices (`year_by_year`) gives a schedule, for a large fleet all but
   the best. Money that is left goes to whichever assets gain most from it.
4. At those prices, a schedule costs L, plus each pattern's margin over its asset's cheapest, plus the price
   of what is left unused. So only patterns with small margins can improve on a good schedule. An integer
   programme chooses among those (`pattern_search`).

Every step is bounded by a count, so the same input gives the same schedule on any machine.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from wearline.planning.allocation import Allocation, FailureTarget
from wearline.planning.money_prices import Market, MoneyPrices
from wearline.planning.pattern_search import search
from wearline.planning.patterns import PatternCosts, Patterns, years_of
from wearline.planning.year_by_year import fill_year_by_year, spend_what_is_left
from wearline.solver.numerics import Array

# Prices such as 0.1 and 0.2 add up to a little more than a budget of 0.3.
_ROUNDING = 1e-14
# HiGHS resolves no smaller share of a cost.
_NO_GAP = 1e-9
# Fleets with no more assets to replace than this are searched until the schedule is proved the cheapest.
EXACT_ASSETS = 100
# How near to its bound a large fleet's schedule comes. The search aims at half of it.
PROMISED_GAP = 2e-3

# The rest trade speed against the gap, and benchmarks/schedules.py shows what they reach.
# The assets that stand in for a fleet, and how near its prices come: for a sketch, and for a schedule.
_SKETCH_SAMPLE, _SKETCH_CLOSENESS = 300, 1e-2
_SAMPLE, _CLOSENESS = 2000, 2e-5
_CARE = 16
# A sample prices failures less well than money. Past this gap, a target is priced on the whole fleet.
_LOOSE = 5e-3
# The patterns and the effort of each integer programme.
_PROOF, _SHORT_SEARCH = (1500, 3e6), (100, 1e5)


class Optimiser:
    """Prepares one measure of cost, to be made least under any number of budgets.

    Its answers are the patterns, and how far their cost may lie above the least.
    """

    def __init__(self, costs: PatternCosts, target: FailureTarget | None = None) -> None:
        least, self.unlimited = costs.cheapest()
        self._promised = years_of(costs.committed, costs.years) @ costs.price
        is_open = self.unlimited != costs.committed
        if target:
            tables, replaceable = target.failures, np.isfinite(costs.first[:-1]).any(axis=0)
            failures = tables.along(costs.committed)
            is_open |= replaceable & (failures.max(axis=0) > tables.new.min(axis=0))
            most = target.most - failures[:, ~is_open].sum(axis=1)
            target = replace(target, failures=tables.select(np.flatnonzero(is_open)), most=most)
        self._open = np.flatnonzero(is_open)
        self._costs, self._target = costs.select(self._open), target
        # Costs are counted from each asset's best with no limits.
        self._costs.first[:] -= least[self._open]
        self._sketching: Market | None = None

    @property
    def open_assets(self) -> int:
        """How many compete for the money."""
        return len(self._open)

    def sketch(self, budget: Array | None) -> tuple[Patterns, float]:
        allocation = self._within(budget)
        if (free := self._unhindered(allocation)) is not None:
            return self._whole(free), 0.0
        self._sketching = self._sketching or Market(allocation, _SKETCH_SAMPLE)
        prices = MoneyPrices.of(allocation, self._sketching.prices(allocation.limits, _SKETCH_CLOSENESS))
        patterns = fill_year_by_year(allocation, prices, care=0)
        return self._whole(patterns), max(allocation.value(patterns) - prices.lower_bound, 0.0)

    def solve(
        self,
        budget: Array | None,
        tolerance: float | None,
        work_factor: float,
        progress: Callable[[float], None] = lambda share: None,
        stake: float = np.inf,
        start: Patterns | None = None,
    ) -> tuple[Patterns, float]:
        """`Scheduler.solve` explains the options.

        Where penalties dwarf the costs, `stake` is the size of the costs, which must still be told apart.
        `start` is a schedule within the budget to improve on.
        """
        allocation = self._within(budget)
        if (free := self._unhindered(allocation)) is not None:
            return self._whole(free), 0.0
        is_small, limits = self.open_assets <= EXACT_ASSETS, allocation.limits
        share = (0.0 if is_small else PROMISED_GAP / 2) if tolerance is None else tolerance

        def filled(sample: int, guess: Array | None = None) -> tuple[Patterns, MoneyPrices]:
            by_limit = Market(allocation, sample, guess).prices(limits, _CLOSENESS, stake)
            prices = MoneyPrices.of(allocation, by_limit)
            return spend_what_is_left(allocation, fill_year_by_year(allocation, prices, _CARE)), prices

        def allowed(bound: float) -> float:
            return max(share * min(bound, stake), _NO_GAP * bound)

        patterns, prices = filled(_SAMPLE)
        bound = max(prices.lower_bound, 0.0)
        if start is not None:
            patterns = min(start[self._open], patterns, key=allocation.value)
        gap = allocation.value(patterns) - bound
        is_loose = gap > allowed(bound)
        if tolerance is not None:
            # A bound above the stake shows that a penalty is due whatever the prices.
            is_loose = self._target is not None and gap > _LOOSE * bound and bound < stake
        if is_loose and self.open_assets > _SAMPLE:
            other, prices = filled(self.open_assets, prices.by_limit)
            patterns, bound = min(patterns, other, key=allocation.value), max(bound, prices.lower_bound)
        is_searched = is_small or tolerance is None
        while is_searched and (value := allocation.value(patterns)) - bound > allowed(bound):
            progress(0.5)
            most, effort = _SHORT_SEARCH if share else _PROOF
            patterns, proved = search(
                allocation, prices, patterns, most=most, effort=effort * work_factor, gap=allowed(bound)
            )
            patterns, bound = spend_what_is_left(allocation, patterns), max(bound, proved)
            # Only a search that began under a penalty, and so saw the costs coarsely, is worth repeating.
            if allocation.value(patterns) >= value / 10:
                break
        return self._whole(patterns), max(allocation.value(patterns) - bound, 0.0)

    def _within(self, budget: Array | None) -> Allocation:
        # No year can use more than the price of the whole fleet.
        money = np.full(self._costs.years, 2 * self._costs.price.sum())
        if budget is not None:
            money = np.clip(budget * (1 + _ROUNDING) - self._promised, 0, money)
        return Allocation(self._costs, money, self._target)

    def _unhindered(self, allocation: Allocation) -> Patterns | None:
        """Each asset's own best that a year's money could buy, if together they keep within the limits."""
        patterns = self.unlimited[self._open]
        if np.any(self._costs.spending(patterns) > allocation.budget[:, None]):
            patterns = self._costs.cheapest(allocation.at_prices(np.zeros(len(allocation.limits)))[1])[1]
        fits = np.all(allocation.use(patterns).sum(axis=1) <= allocation.limits)
        return patterns if fits or not self.open_assets else None

    def _whole(self, patterns: Patterns) -> Patterns:
        whole = self.unlimited.copy()
        whole[self._open] = patterns
        return whole
