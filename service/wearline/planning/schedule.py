"""The cheapest schedule of replacements within each year's budget. `optimiser` has the method."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from wearline.planning.fleet_costs import FleetCosts
from wearline.planning.money_prices import pricing_rounds
from wearline.planning.optimiser import PROMISED_GAP, Optimiser
from wearline.planning.patterns import PatternCosts, Patterns, patterns_of, years_of
from wearline.planning.schedule_rules import ScheduleRules
from wearline.solver.numerics import Array, Mask

__all__ = ["PROMISED_GAP", "Schedule", "Scheduler", "scheduling_work"]

# HiGHS's own tolerance: a gap this small is none.
_PROVED = 1e-6


@dataclass(frozen=True)
class Schedule:
    """Costs are present values, above those of the best schedule with no budget.

    That one keeps to the service lives. So where this one cannot, its extra cost may be below 0.
    """

    # By asset and year.
    replaced: Mask
    capital: Array
    extra_costs: Array
    # No schedule within the budget, and with no more years overdue, has a smaller `extra_cost`.
    lower_bound: float
    # Against replacing nothing.
    saving: float
    # By asset: it serves past its set life in some year.
    overdue: Mask

    @property
    def extra_cost(self) -> float:
        return float(self.extra_costs.sum())

    @property
    def is_proved_best(self) -> bool:
        return self.extra_cost - self.lower_bound <= _PROVED * abs(self.extra_cost)


class Scheduler:
    """Prepares a fleet once, to be scheduled under any number of budgets.

    The budget always holds. Within it, the years that assets serve past their set lives are made fewest, and
    then the cost least.
    """

    def __init__(self, fleet: FleetCosts) -> None:
        self.fleet, self.money = fleet, PatternCosts.of(fleet)
        self.rules = ScheduleRules.of(fleet, self.money)
        self._optimiser = Optimiser(self.rules.imposed_on(self.money))
        self.money.first[:] -= self.money.cost(self._optimiser.unlimited)

    def extra_costs(self, replaced: Mask) -> Array:
        """What any schedule costs each asset above its best with no budget."""
        return self._extra_costs(patterns_of(replaced))

    def solve(
        self,
        budget: Array | None,
        *,
        tolerance: float | None = None,
        work_factor: float = 1.0,
        progress: Callable[[float], None] = lambda share: None,
    ) -> Schedule:
        """`budget` has a figure for each year; None is no limit.

        With no `tolerance`, up to 100 assets that are worth replacing are searched for some seconds until the
        schedule is proved the cheapest, and more until it is within 0.1% of its bound. Give a `tolerance`
        where the costs are estimates. Up to 100 assets then get a short search, which ends within that share
        of the bound, and more get none: filling the years is within about 0.3% of what is at stake.
        """
        stake = np.inf if self.rules.overdue is None else self.money.spread()
        return self.schedule_of(
            *self._optimiser.solve(budget, tolerance, work_factor, progress, stake), budget
        )

    def sketch(self, budget: Array | None) -> Schedule:
        """A quick schedule with a true bound, for a point on a curve of budgets.

        Each sketch starts from the prices of the one before, so call it with the budgets in order.
        """
        return self.schedule_of(*self._optimiser.sketch(budget), budget)

    def schedule_of(self, patterns: Patterns, gap: float, budget: Array | None) -> Schedule:
        """The figures of patterns whose cost lies at most `gap` above the least."""
        replaced, extra = years_of(patterns, self.fleet.years).T, self._extra_costs(patterns)
        capital, overdue = self.fleet.capital(replaced), self.rules.overdue_years(patterns) > 0
        # With lives to keep, the best with no budget need not be the cheapest of all.
        floor = min(float(self.money.least().sum()), float(extra.sum())) if overdue.any() else 0.0
        return Schedule(
            replaced=replaced,
            capital=capital if budget is None else np.minimum(capital, budget),
            extra_costs=extra,
            lower_bound=max(float(extra.sum()) - gap, floor),
            saving=float(np.sum(self.money.first[-1] - extra, where=patterns != 0)),
            overdue=overdue,
        )

    def _extra_costs(self, patterns: Patterns) -> Array:
        extra = self.money.cost(patterns)
        differs = (np.abs(extra) > self.money.rounding) & (patterns != self._optimiser.unlimited)
        return np.where(differs, extra, 0.0)


def scheduling_work(assets: int, years: int) -> float:
    """For refusing a fleet at once: pricing takes each asset through every pair of years, many times over."""
    return assets * (20_000 + 2 * years**2 * pricing_rounds(years))
