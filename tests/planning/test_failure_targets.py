"""Rules, fewest failures and targets, against listing every schedule with its cash flows and failures."""

from dataclasses import dataclass, replace
from itertools import product

import numpy as np
import pytest

from wearline.planning.failure_targets import FailureScheduler, fewest_failures, meet_target
from wearline.planning.fleet_costs import FleetCosts
from wearline.planning.schedule import Scheduler

ASSETS, YEARS = 4, 3


def random_fleet(seed, count=ASSETS, years=YEARS, rules=True):
    """Failures come in quarters, so that schedules tie. A new unit may fail more than the old one."""
    random = np.random.default_rng(seed)
    price = 100.0 * random.integers(2, 9, count)
    fleet = FleetCosts(
        price=price,
        present_running=np.cumsum(random.uniform(0, 150, (count, years)), axis=1),
        present_resale=random.uniform(0, 50, (count, years)),
        present_worth=random.uniform(0, 100, count),
        new_running=np.cumsum(random.uniform(0, 100, (count, years)), axis=1),
        new_resale=random.uniform(0, 100, (count, years)),
        new_worth=price[:, None] * random.uniform(0.3, 0.9, (count, 1)) * 0.8 ** np.arange(years),
        interest_rate=0.05,
        present_failures=np.cumsum(random.integers(0, 6, (count, years)), axis=1) / 4,
        new_failures=random.integers(0, 4, (count, years)) / 4,
    )
    if not rules:
        return fleet
    committed = np.where(random.random(count) < 0.2, random.integers(0, years, count), -1)
    return replace(
        fleet,
        committed_year=committed,
        replaceable=(random.random(count) > 0.15) | (committed >= 0),
        latest_year=random.integers(0, 3 * years, count),
        longest_life=random.integers(1, 3 * years, count),
    )


def random_budget(fleet, seed):
    budget = 100.0 * np.random.default_rng(seed).choice([0, 4, 8, 12], fleet.years)
    if fleet.committed_year is None:
        return budget
    return np.maximum(budget, fleet.price @ (fleet.committed_year[:, None] == np.arange(fleet.years)))


@dataclass
class Outcome:
    cost: float
    overdue: int
    capital: np.ndarray
    failures: np.ndarray

    def __add__(self, other):
        return Outcome(
            *(ours + theirs for ours, theirs in zip(*map(dict.values, map(vars, (self, other))), strict=True))
        )


def walk(fleet, asset, pattern):
    """One asset through the years. `age` is None while the present unit serves."""
    age, cost, overdue, failures, discount = None, 0.0, 0, [], 1 / (1 + fleet.interest_rate)
    for year, replaced in enumerate(pattern):
        if replaced:
            sold = fleet.present_resale[asset, year] if age is None else fleet.new_resale[asset, age - 1]
            cost, age = cost + (fleet.price[asset] - sold) * discount**year, 0
        running = fleet.present_running[asset, year] if age is None else fleet.new_running[asset, age]
        failures.append(
            fleet.present_failures[asset, year] if age is None else fleet.new_failures[asset, age]
        )
        if fleet.latest_year is not None:
            overdue += int(
                year >= fleet.latest_year[asset] if age is None else age >= fleet.longest_life[asset]
            )
        cost, age = cost + running * discount ** (year + 1), None if age is None else age + 1
    worth = fleet.present_worth[asset] if age is None else fleet.new_worth[asset, age - 1]
    capital = fleet.price[asset] * np.array(pattern)
    return Outcome(cost - worth * discount ** len(pattern), overdue, capital, np.array(failures))


def is_allowed(fleet, asset, pattern):
    if fleet.committed_year is None:
        return True
    if fleet.committed_year[asset] >= 0:
        return any(pattern) and list(pattern).index(1) == fleet.committed_year[asset]
    return fleet.replaceable[asset] or not any(pattern)


def every_schedule(fleet, budget):
    """Those within the budget that have the fewest years overdue."""
    found = [Outcome(0.0, 0, np.zeros(fleet.years), np.zeros(fleet.years))]
    for asset in range(len(fleet.price)):
        patterns = [one for one in product((0, 1), repeat=fleet.years) if is_allowed(fleet, asset, one)]
        grown = (
            so_far + own for so_far, own in product(found, [walk(fleet, asset, one) for one in patterns])
        )
        found = [one for one in grown if budget is None or np.all(one.capital <= budget)]
    fewest = min(one.overdue for one in found)
    return [one for one in found if one.overdue == fewest]


def checked(fleet, budget, schedule):
    """The schedule's outcome, once its own figures are seen to be true, and the cost with no budget."""
    rows = list(enumerate(schedule.replaced.astype(int).tolist()))
    assert all(is_allowed(fleet, *row) for row in rows)
    each = [walk(fleet, *row) for row in rows]
    whole = sum(each[1:], each[0])
    unlimited = min(one.cost for one in every_schedule(fleet, None))
    nothing = sum(walk(fleet, asset, [0] * fleet.years).cost for asset, _ in rows)
    assert budget is None or np.all(whole.capital <= budget)
    assert schedule.capital.tolist() == whole.capital.tolist()
    assert schedule.overdue.tolist() == [one.overdue > 0 for one in each]
    assert (schedule.extra_cost, schedule.saving) == pytest.approx(
        (whole.cost - unlimited, nothing - whole.cost), abs=1e-6
    )
    return whole, unlimited


@pytest.mark.parametrize("seed", range(40))
def test_the_fewest_years_are_overdue_and_then_the_cost_is_least(seed):
    fleet = random_fleet(seed)
    budget = random_budget(fleet, seed)
    best = min(every_schedule(fleet, budget), key=lambda one: one.cost)
    schedule, sketch = Scheduler(fleet).solve(budget), Scheduler(fleet).sketch(budget)
    found, unlimited = checked(fleet, budget, schedule)
    assert (found.overdue, found.cost) == (best.overdue, pytest.approx(best.cost))
    assert schedule.lower_bound == pytest.approx(best.cost - unlimited, abs=0.01)
    checked(fleet, budget, sketch)
    assert sketch.lower_bound <= best.cost - unlimited + 1e-6


@pytest.mark.parametrize("seed", range(40))
def test_a_budget_buys_the_fewest_failures_and_of_equals_the_cheapest(seed):
    fleet = random_fleet(seed, rules=seed % 2)
    budget = random_budget(fleet, seed)
    best = min(every_schedule(fleet, budget), key=lambda one: (one.failures.sum(), one.cost))
    schedule = fewest_failures(fleet, budget)
    found, _ = checked(fleet, budget, schedule)
    assert (found.overdue, found.failures.sum()) == (best.overdue, best.failures.sum())
    assert found.cost == pytest.approx(best.cost)
    assert schedule.failures.tolist() == found.failures.tolist()
    assert best.failures.sum() - 1e-3 <= schedule.failures_bound <= best.failures.sum()


@pytest.mark.parametrize("seed", range(80))
def test_a_target_is_met_at_the_least_cost_or_else_missed_by_the_least(seed):
    fleet = random_fleet(seed, rules=seed % 2)
    budget = None if seed % 3 == 0 else random_budget(fleet, seed)
    schedules = every_schedule(fleet, budget)
    # Some schedule's own failures can be met, and a little less often cannot.
    target = np.maximum(schedules[seed % len(schedules)].failures - (0.6 if seed % 5 < 2 else 0), 0)

    def excess(one):
        return round(np.maximum(one.failures - target, 0).sum(), 9)

    best = min(schedules, key=lambda one: (excess(one), one.cost))
    schedule = meet_target(fleet, budget, target)
    found, unlimited = checked(fleet, budget, schedule)
    assert (found.overdue, excess(found), schedule.met) == (best.overdue, excess(best), not excess(best))
    assert schedule.failures.tolist() == found.failures.tolist()
    assert schedule.lower_bound <= best.cost - unlimited + 1e-6
    assert found.cost == pytest.approx(best.cost)


def pipes(count=6000, years=10):
    """Simulated mains: none repays its price, a few break often, and a new one a tenth as often."""
    random = np.random.default_rng(0)
    length = random.lognormal(3.7, 1, count)
    price, rate = np.maximum(1000 * length, 20_000), length * random.gamma(0.3, 1, count)
    present = 35 * (rate / rate.sum())[:, None] * 1.02 ** np.arange(years)
    new, nothing = np.outer(3.5 * length / length.sum(), np.ones(years)), np.zeros((count, years))
    return FleetCosts(
        price=price,
        present_running=8000 * present,
        present_resale=nothing,
        present_worth=nothing[:, 0],
        new_running=8000 * new,
        new_resale=nothing,
        new_worth=nothing,
        interest_rate=0.04,
        present_failures=present,
        new_failures=new,
    )


def test_thousands_of_pipes_come_near_their_bounds():
    scheduler, budget = FailureScheduler(Scheduler(fleet := pipes())), np.full(10, 3e6)
    fewest = scheduler.fewest_failures(budget, tolerance=1e-3)
    prevented = fleet.present_failures.sum() - fewest.failures.sum()
    assert 0 <= fewest.failures.sum() - fewest.failures_bound <= 0.002 * prevented
    assert scheduler.sketch(budget).failures.sum() - fewest.failures_bound <= 0.01 * prevented
    target = np.full(10, fewest.failures[0] + 0.5)
    cheapest = scheduler.meet_target(budget, target, tolerance=1e-3)
    assert cheapest.met
    assert cheapest.lower_bound <= cheapest.extra_cost <= 1.02 * cheapest.lower_bound
    for schedule in (fewest, cheapest):
        assert np.all(fleet.price @ schedule.replaced <= budget)


def test_a_target_out_of_reach_at_first_is_met_as_soon_as_it_can_be_and_no_more_is_spent():
    scheduler, budget = FailureScheduler(Scheduler(pipes())), np.full(10, 3e6)
    fewest = scheduler.fewest_failures(budget, tolerance=1e-3)
    target = (fewest.failures[1] + fewest.failures[2]) / 2
    closest = scheduler.meet_target(budget, np.full(10, target), tolerance=1e-3)
    assert not closest.met
    assert closest.failures[:2] == pytest.approx(fewest.failures[:2], rel=2e-3)
    assert np.all(closest.failures[2:] <= target)
    assert closest.lower_bound <= closest.extra_cost <= 1.02 * closest.lower_bound


def test_a_backlog_of_service_lives_is_cleared_cheapest_first():
    # All are overdue now, so the fewest overdue years come from buying the most each year.
    fleet = replace(pipes(3000), latest_year=np.zeros(3000, int))
    budget = np.full(10, 0.04 * fleet.price.sum())
    schedule = Scheduler(fleet).solve(budget, tolerance=1e-3)
    bought = np.searchsorted(np.cumsum(np.sort(fleet.price)), np.cumsum(budget), side="right")
    assert np.all(fleet.price @ schedule.replaced <= budget)
    assert np.cumsum(schedule.replaced.sum(axis=0)) == pytest.approx(bought, rel=0.005)
    assert schedule.overdue.tolist() == (~schedule.replaced[:, 0]).tolist()
    assert not Scheduler(fleet).solve(None).overdue.any()


def test_a_fleet_of_no_assets_has_an_empty_schedule():
    fleet, budget = random_fleet(0, count=0), np.ones(YEARS)
    for schedule in (Scheduler(fleet).sketch(budget), fewest_failures(fleet, budget)):
        assert (schedule.replaced.shape, schedule.extra_cost) == ((0, YEARS), 0)
    assert meet_target(fleet, budget, np.zeros(YEARS)).met


@pytest.mark.parametrize("seed", range(4))
def test_a_target_that_the_fewest_failures_meet_is_never_called_missed(seed):
    fleet = random_fleet(seed, count=150, years=8, rules=False)
    budget = fleet.price.sum() * np.random.default_rng(seed).choice([0, 0.02, 0.3], 8)
    fewest = fewest_failures(fleet, budget, tolerance=1e-3)
    cheapest = meet_target(fleet, budget, fewest.failures * 1.001, tolerance=1e-3)
    assert cheapest.met
    assert cheapest.extra_cost <= fewest.extra_cost
