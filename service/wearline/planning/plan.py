"""From the decisions for a fleet to its plan: a schedule, a forecast, and the alternatives."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from wearline.economics.decisions import FleetDecision, committed_years
from wearline.errors import InputError
from wearline.models.watch import Watch
from wearline.planning import prediction
from wearline.planning.choices import BUDGETS_SOLVED, oldest_first, other_budgets, usable
from wearline.planning.failure_targets import FailureScheduler
from wearline.planning.fleet_costs import FleetCosts
from wearline.planning.outlook import Outlook, fleet_costs
from wearline.planning.plan_forecast import PlanForecast, forecast_plan
from wearline.planning.schedule import PROMISED_GAP, Schedule, Scheduler, scheduling_work
from wearline.solver.numerics import Array, Indices, Mask
from wearline.text import listing
from wearline.work import STANDARD_WORK, Work

Objective = Literal["least_cost", "fewest_failures"]
MOST_ASSET_YEARS = 2_000_000
# The searches of a plan get this many standard allowances between them.
_SCHEDULING_ALLOWANCES = 5
# An age or a count is far beyond the data at this multiple of the greatest seen.
FAR_BEYOND = 1.5


@dataclass(frozen=True)
class Goal:
    """Each array has a figure for each year."""

    years: int
    budget: Array | None = None
    objective: Objective = "least_cost"
    max_failures: Array | None = None

    @property
    def counts_failures(self) -> bool:
        return self.objective == "fewest_failures" or self.max_failures is not None

    def check(self, watch: Watch, prices: Array, work_factor: float) -> None:
        """Refuses before anything is fitted. `prices` are by asset."""
        Work(work_factor, "/years").require(
            STANDARD_WORK * len(prices) * self.years / MOST_ASSET_YEARS,
            "Plan fewer years, or split the fleet and its budget.",
        )
        committed = np.where(watch.log.assets.retired, np.nan, committed_years(watch))
        for year, money in enumerate([] if self.budget is None else self.budget.tolist()):
            if (owed := prices[committed == year].sum()) > money * (1 + 1e-12):
                names = listing(
                    (watch.log.assets.id[at] for at in np.flatnonzero(committed == year).tolist()), 5
                )
                message = (
                    f"The register's replace_year commits {owed:,.0f} in year {year + 1} ({names}), which "
                    f"is over its budget of {money:,.0f}"
                )
                raise InputError("/budget", message)


@dataclass(frozen=True)
class Course:
    """A schedule and what it is expected to bring. Rows are the log's assets, and columns are years."""

    replaced: Mask
    capital: Array
    resale_income: Array
    failures: Array
    running_cost: Array
    # By asset, as present values: above the cheapest with no budget, and against replacing nothing.
    extra_costs: Array
    savings: Array
    overdue: int  # how many assets it keeps past their service life

    @property
    def yearly_costs(self) -> Array:
        return self.capital + self.running_cost - self.resale_income


@dataclass(frozen=True)
class Planner:
    """One fleet at one set of prices, prepared once for any number of budgets and targets."""

    decision: FleetDecision
    years: int
    counts_failures: bool

    @cached_property
    def outlook(self) -> Outlook:
        return Outlook.of(self.decision, self.years)

    @property
    def scale(self) -> float:
        return self.decision.fleet.today.scale

    @cached_property
    def rows(self) -> Indices:
        """The assets that may go: those due within the plan, or any that fail more than a successor would."""
        watch, kept, new = self.decision.fleet.watch, self.outlook.kept.failures, self.outlook.new.failures
        worse = (
            (kept.max(axis=1) > new.min(axis=1) * (1 + 1e-9))
            & np.isnan(committed_years(watch))
            & ~watch.log.assets.keep
        )
        return np.flatnonzero(
            ((self.decision.by_asset.due < self.years) | (worse & self.counts_failures))
            & ~watch.log.assets.retired
        )

    @cached_property
    def costs(self) -> FleetCosts:
        return fleet_costs(self.decision, self.outlook, self.rows, only_when_due=not self.counts_failures)

    @cached_property
    def _scheduler(self) -> Scheduler:
        return Scheduler(self.costs)

    @cached_property
    def _by_failures(self) -> FailureScheduler:
        return FailureScheduler(self._scheduler)

    def schedule(self, goal: Goal, budget: Array | None, work_factor: float) -> Schedule | None:
        """None if no asset may go. The costs are estimates, so no proof is sought to the last digit."""
        if not len(self.rows):
            return None
        Work(work_factor * _SCHEDULING_ALLOWANCES, "/years").require(
            BUDGETS_SOLVED * scheduling_work(len(self.rows), self.years),
            f"{len(self.rows):,} assets may go. Plan fewer years, or split the fleet and its budget.",
        )
        money, tolerance = None if budget is None else usable(budget, self.costs.price), PROMISED_GAP / 2
        if goal.max_failures is not None:
            others = np.delete(self.outlook.kept.failures, self.rows, axis=0).sum(axis=0)
            return self._by_failures.meet_target(
                money, goal.max_failures / self.scale - others, tolerance=tolerance, work_factor=work_factor
            )
        if goal.objective == "fewest_failures":
            return self._by_failures.fewest_failures(money, tolerance=tolerance, work_factor=work_factor)
        return self._scheduler.solve(money, tolerance=tolerance, work_factor=work_factor)

    @cached_property
    def _if_kept(self) -> Array:
        return self._scheduler.extra_costs(np.zeros((len(self.rows), self.years), bool))

    def course(self, scheduled: Mask | None = None, overdue: int = 0) -> Course:
        """`scheduled` has a row for each asset that may go. By default nothing is replaced."""
        prices, rows = self.decision.by_asset.price, self.rows
        replaced, (extra, saved), resale = (
            np.zeros((len(prices), self.years), bool),
            np.zeros((2, len(prices))),
            np.zeros(self.years),
        )
        if len(rows):
            replaced[rows] = False if scheduled is None else scheduled
            extra[rows], resale = (
                self._scheduler.extra_costs(replaced[rows]),
                self.costs.resale_income(replaced[rows]).sum(axis=0),
            )
            saved[rows] = self._if_kept - extra[rows]
        yearly = self.outlook.under(replaced)
        failures, running = (
            self.scale * table.sum(axis=0) for table in (yearly.failures, yearly.running_cost)
        )
        return Course(replaced, prices @ replaced, resale, failures, running, extra, saved, overdue)

    def course_of(self, schedule: Schedule | None) -> Course:
        return self.course(schedule.replaced, int(schedule.overdue.sum())) if schedule else self.course()

    def oldest_first(self, unlimited: Mask, budget: Array) -> Course:
        """For least cost, among the assets that are due. For failures, among all that may go, once each."""
        watch, own = self.decision.fleet.watch, self.decision.by_asset
        ages = np.zeros(len(own.price))
        for group in self.decision.fleet.groups:
            ages[group.assets] = group.model.ages
        going, lives = (
            unlimited[self.rows],
            np.where(own.has_life, own.life.round().clip(1), np.inf)[self.rows],
        )
        due_at = np.where(self.counts_failures, 0, np.where(going.any(axis=1), going.argmax(axis=1), np.inf))
        committed = np.nan_to_num(committed_years(watch)[self.rows], nan=-1).astype(np.intp)
        return self.course(oldest_first(self.costs.price, ages[self.rows], due_at, lives, budget, committed))

    def budget_curve(self, goal: Goal, chosen: Course, unlimited: Course) -> Iterator[tuple[float, Course]]:
        """Mean yearly budgets, and the best at each: the cheapest, or the one with the fewest failures."""
        money = chosen.capital if goal.budget is None and self.counts_failures else goal.budget
        given = 0.0 if money is None else float(money.mean())
        shape = goal.budget / given if goal.budget is not None and given else np.ones(self.years)
        enough = (
            np.inf if self.counts_failures else float((unlimited.capital[shape > 0] / shape[shape > 0]).max())
        )
        committed, best = self.costs.committed_year, None
        assert committed is not None
        owed = np.bincount(committed + 1, self.costs.price, self.years + 1)[1 : self.years + 1]
        for mean in other_budgets(given, enough):
            if goal.budget is not None and mean == given and goal.max_failures is None:
                yield mean, (best := chosen)
            elif (mean * shape >= owed).all():
                budget = usable(mean * shape, self.costs.price)
                found = self.course_of(
                    (self._by_failures if self.counts_failures else self._scheduler).sketch(budget)
                )
                # What a smaller budget buys, a larger one can too.
                best = min(
                    filter(None, (found, best)),
                    key=lambda one: (
                        one.overdue,
                        (one.failures if self.counts_failures else one.extra_costs).sum(),
                    ),
                )
                yield mean, best

    def far_beyond(self, course: Course) -> Array:
        """By year, its expected failures at ages or counts far beyond any seen."""
        failures, beyond = self.outlook.under(course.replaced).failures, np.zeros(self.years)
        for group in self.decision.fleet.groups:
            if group.model.signs:
                worn = prediction.wear_along(group.model, course.replaced[group.assets])
                beyond += (failures[group.assets] * (worn > FAR_BEYOND * group.model.oldest)).sum(axis=0)
        return beyond * self.scale


@dataclass(frozen=True)
class Plan:
    """The comparisons are made only when they are asked for."""

    planner: Planner
    goal: Goal
    seed: int = 0
    work_factor: float = 1.0

    @cached_property
    def schedule(self) -> Schedule | None:
        return self.planner.schedule(self.goal, self.goal.budget, self.work_factor)

    @cached_property
    def chosen(self) -> Course:
        return self.planner.course_of(self.schedule)

    @cached_property
    def order(self) -> Indices:
        """Places among the assets in service: by the year in which each first goes, and then most urgent
        first, or for a plan that counts failures, by how many it has."""
        own = self.planner.decision.in_service
        first = np.where(
            self.chosen.replaced.any(axis=1), self.chosen.replaced.argmax(axis=1), self.goal.years
        )
        return np.lexsort((-own.yearly_failures * self.goal.counts_failures, first[own.asset]))

    @cached_property
    def nothing(self) -> Course:
        return self.planner.course()

    @cached_property
    def unlimited(self) -> Course:
        return (
            self.chosen
            if self.goal.budget is None
            else self.planner.course_of(self.planner.schedule(self.goal, None, self.work_factor))
        )

    @cached_property
    def oldest_first(self) -> Course:
        """With the same budget; or where a target sets the spending, with the same money."""
        money = self.goal.budget if self.goal.max_failures is None else self.chosen.capital
        return (
            self.unlimited
            if money is None or self.schedule is None
            else self.planner.oldest_first(self.unlimited.replaced, money)
        )

    @cached_property
    def curve(self) -> list[tuple[float, Course]]:
        has_choice = self.unlimited.replaced.any() or self.chosen.replaced.any()
        return list(self.planner.budget_curve(self.goal, self.chosen, self.unlimited)) if has_choice else []

    @cached_property
    def forecast(self) -> PlanForecast:
        planner, chosen = self.planner, self.chosen
        return forecast_plan(
            planner.decision, planner.outlook, chosen.replaced, chosen.savings.sum(), self.seed
        )

    @property
    def target_missed(self) -> Mask:
        """By year."""
        target = self.goal.max_failures
        return (
            np.zeros(self.goal.years, bool)
            if target is None
            else self.chosen.failures > target * (1 + 1e-6) + 1e-9
        )
