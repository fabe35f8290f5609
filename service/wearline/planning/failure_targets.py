"""Schedules judged by their failures: the fewest that a budget buys, and the cheapest that meet a target.

Both are `optimiser`'s search with another measure of cost, and keep to `ScheduleRules` before all else.
For several budgets or targets on one fleet, make one `FailureScheduler` from its `Scheduler`.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from wearline.planning.allocation import FailureTables, FailureTarget
from wearline.planning.fleet_costs import FleetCosts
from wearline.planning.optimiser import Optimiser
from wearline.planning.patterns import ROUNDING, PatternCosts, Patterns, patterns_of
from wearline.planning.schedule import Schedule, Scheduler
from wearline.solver.numerics import Array

# Where failures count, all the money at stake weighs as this share of all the failures at stake: enough to
# settle a tie, and too little to show. Each is well within the nine digits that the search resolves.
_TIE_BREAK = 1e-6
# Sums of failures in another order differ by less than this share.
_ROUNDING = 1e-9


@dataclass(frozen=True)
class FewestFailures(Schedule):
    """Its `lower_bound` on cost is true but says little, since it does not seek the least cost."""

    # Expected, by year.
    failures: Array
    # No schedule within the budget, and with no more years overdue, expects fewer over all the years.
    failures_bound: float


@dataclass(frozen=True)
class TargetSchedule(Schedule):
    """Its `lower_bound` is on the extra cost of schedules that come as close to the target in every year."""

    # Expected, by year.
    failures: Array
    # If not, it is the closest found: the least sum over the years of the failures above the target.
    met: bool


class FailureScheduler:
    """`tolerance` and `work_factor` are as in `Scheduler.solve`. A plan should give a tolerance."""

    def __init__(self, scheduler: Scheduler) -> None:
        fleet, self._scheduler = scheduler.fleet, scheduler
        if fleet.present_failures is None or fleet.new_failures is None:
            raise ValueError("The fleet needs present_failures and new_failures")
        self._tables = FailureTables(
            *map(np.ascontiguousarray, (fleet.present_failures.T, fleet.new_failures.T))
        )
        self._money_spread = scheduler.money.spread() or 1.0

    def fewest_failures(
        self, budget: Array | None, *, tolerance: float | None = None, work_factor: float = 1.0
    ) -> FewestFailures:
        """The fewest expected failures over the plan's years, and of equals the cheapest."""
        stake = np.inf if self._scheduler.rules.overdue is None else self._failure_spread
        return self._fewest(*self._by_failures.solve(budget, tolerance, work_factor, stake=stake), budget)

    def sketch(self, budget: Array | None) -> FewestFailures:
        """As `Scheduler.sketch`, for a curve of failures against budget."""
        return self._fewest(*self._by_failures.sketch(budget), budget)

    def meet_target(
        self,
        budget: Array | None,
        max_failures: Array,
        *,
        tolerance: float | None = None,
        work_factor: float = 1.0,
    ) -> TargetSchedule:
        """The cheapest schedule that expects no more than `max_failures`, a figure for each year."""
        money, rules = self._scheduler.money, self._scheduler.rules
        penalty = self._money_spread / self._failure_spread / _TIE_BREAK
        most_excess = np.maximum(self._tables.present, self._tables.new.max(axis=0)).sum()

        def within(most: Array, start: Patterns | None = None) -> tuple[Patterns, float, Array]:
            lives_first = start is None and rules.overdue is not None
            optimiser = Optimiser(
                rules.imposed_on(money, penalty * most_excess * lives_first),
                FailureTarget(self._tables, most * (1 + _ROUNDING / 2), penalty, lives_first),
            )
            patterns, gap = optimiser.solve(
                budget, tolerance, work_factor, stake=self._money_spread, start=start
            )
            return patterns, gap, self._tables.along(patterns).sum(axis=1)

        def shortfall(patterns: Patterns) -> tuple[float, bool]:
            """The years overdue, and whether the target is missed."""
            over = self._tables.along(patterns).sum(axis=1) > max_failures * (1 + _ROUNDING)
            return rules.overdue_years(patterns).sum(), bool(over.any())

        patterns, gap, failures = within(max_failures)
        if any(shortfall(patterns)):
            # At the edge of what the budget can do, the search for the fewest failures may still meet it.
            fewest = patterns_of(
                self.fewest_failures(budget, tolerance=tolerance, work_factor=work_factor).replaced
            )
            closest = min(patterns, fewest, key=shortfall)
            # Those searches saw little of the cost. What they reached is a target that can be met.
            reached = self._tables.along(closest).sum(axis=1)
            patterns, gap, failures = within(np.maximum(reached, max_failures), closest)
        met = not shortfall(patterns)[1]
        return TargetSchedule(
            **vars(self._scheduler.schedule_of(patterns, gap, budget)), failures=failures, met=met
        )

    @cached_property
    def _failures(self) -> PatternCosts:
        tables, money = self._tables, self._scheduler.money
        rounding = ROUNDING * (tables.present.sum(axis=0) + tables.new.sum(axis=0))
        return replace(money, stints=tables.stints(np.ones(money.years)), rounding=rounding)

    @cached_property
    def _failure_spread(self) -> float:
        """Never so small that the rounding of failures could pass for a difference."""
        return max(self._failures.spread(), 1e-3 * float(self._tables.present.sum())) or 1.0

    @cached_property
    def _by_failures(self) -> Optimiser:
        weight = _TIE_BREAK * self._failure_spread / self._money_spread
        return Optimiser(self._scheduler.rules.imposed_on(self._failures.plus(self._scheduler.money, weight)))

    def _fewest(self, patterns: Patterns, gap: float, budget: Array | None) -> FewestFailures:
        failures = self._tables.along(patterns).sum(axis=1)
        bound = max(failures.sum() - gap - _TIE_BREAK * self._failure_spread, self._failures.least().sum())
        schedule = self._scheduler.schedule_of(patterns, np.inf, budget)
        return FewestFailures(
            **vars(schedule), failures=failures, failures_bound=float(min(bound, failures.sum()))
        )


def fewest_failures(
    fleet: FleetCosts, budget: Array | None, *, tolerance: float | None = None
) -> FewestFailures:
    return FailureScheduler(Scheduler(fleet)).fewest_failures(budget, tolerance=tolerance)


def meet_target(
    fleet: FleetCosts, budget: Array | None, max_failures: Array, *, tolerance: float | None = None
) -> TargetSchedule:
    return FailureScheduler(Scheduler(fleet)).meet_target(budget, max_failures, tolerance=tolerance)
