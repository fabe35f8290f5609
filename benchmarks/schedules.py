"""Schedules for simulated fleets: how near to the bound, against the plain LP, and as the fleet grows."""

import sys
import time
from dataclasses import replace
from itertools import combinations

import numpy as np
from scipy import sparse
from scipy.optimize import linprog

from benchmarks.measure import TENFOLD, Report, median_seconds
from wearline.planning.cost_tables import fleet_from_tables
from wearline.planning.failure_targets import meet_target
from wearline.planning.fleet_costs import FleetCosts
from wearline.planning.patterns import years_of
from wearline.planning.schedule import Schedule, Scheduler
from wearline.solver.numerics import Array

# Yearly budgets as shares of the fleet's price. About 0.1 would keep up with it, once its backlog is gone.
SHARES = (0.03, 0.07, 0.12, 0.2)
# The assets and years of the fleets whose schedules must be proved the cheapest.
PROVED = ((30, 6), (90, 6), (30, 10))


def fleet_of(count: int, years: int = 10, seed: int = 0) -> FleetCosts:
    """Aged 0 to 15, with lognormal prices, running costs that rise as a power of age, and 6% interest."""
    random, ages = np.random.default_rng(seed), np.arange(1, 41)
    prices = random.lognormal(10.8, 0.7, (count, 1)).round(-2)
    running = prices * random.uniform(0.01, 0.04, (count, 1)) * ages ** random.uniform(0.7, 1.4, (count, 1))
    return fleet_from_tables(
        ages=random.integers(0, 16, count).tolist(),
        prices=prices[:, 0].tolist(),
        running_costs=running.round().tolist(),
        resale_values=(prices * 0.6 * 0.8**ages).round().tolist(),
        years=years,
        interest_rate=0.06,
    ).costs


def budget_of(fleet: FleetCosts, share: float) -> Array:
    return np.full(fleet.years, round(share * fleet.price.sum(), -3))


def solve(fleet: FleetCosts, share: float = 0.07) -> Schedule:
    return Scheduler(fleet).solve(budget_of(fleet, share))


def percent_over_bound(schedule: Schedule) -> float:
    return 100 * (schedule.extra_cost / schedule.lower_bound - 1) if schedule.extra_cost else 0.0


def plain_programme(fleet: FleetCosts, share: float) -> tuple[float, float]:
    """The LP over every pattern of up to three replacements: its value, and HiGHS's seconds alone."""
    choices = [
        sum(1 << year for year in years) for n in range(4) for years in combinations(range(fleet.years), n)
    ]
    count, budget = len(fleet.price), budget_of(fleet, share)
    assets, patterns = np.repeat(np.arange(count), len(choices)), np.tile(choices, count)
    cost = Scheduler(fleet).money.cost(patterns, assets)
    spending = sparse.csr_array(years_of(patterns, fleet.years) * fleet.price[assets])
    one_each = sparse.csr_array((np.ones(len(assets)), (assets, np.arange(len(assets)))))
    start = time.perf_counter()
    value = linprog(cost, spending, budget, one_each, np.ones(count)).fun
    return value, time.perf_counter() - start


def large_fleets(report: Report) -> None:
    fleet, tenfold = fleet_of(2000), fleet_of(20_000)
    for one in (fleet, tenfold):
        worst = max(percent_over_bound(solve(one, share)) for share in SHARES)
        report.at_most(f"{len(one.price):,} assets, worst % over the bound", worst, 0.2)
    small, large = median_seconds(lambda: solve(fleet), lambda: solve(tenfold), repeats=3)
    value, seconds = plain_programme(fleet, 0.07)
    report.note(
        f"2,000 assets {small:.2f} s, 20,000 assets {large:.2f} s, the plain LP for 2,000 {seconds:.1f} s"
    )
    report.at_least("2,000 assets, times faster than the plain LP", seconds / small, 1)
    report.at_most("the bound as a share of the plain LP's value", solve(fleet).lower_bound / value, 1)
    report.at_most("20,000 assets, times as long as 2,000", large / small, TENFOLD)


def small_fleets(report: Report) -> None:
    for count, years in (*PROVED, (60, 10), (40, 20), (200, 10)):
        schedules, seconds = [], []
        for seed, share in enumerate(SHARES):
            start = time.process_time()
            schedules.append(solve(fleet_of(count, years, seed), share))
            seconds.append(time.process_time() - start)
        proved, worst = sum(one.is_proved_best for one in schedules), max(map(percent_over_bound, schedules))
        name = f"{count} assets over {years} years"
        report.note(f"{name}: {proved} proved, at most {max(seconds):.1f} s, {worst:.2f}% over the bound")
        if (count, years) in PROVED:
            report.at_least(f"{name}, proved the cheapest", proved, len(SHARES))
        if (count, years) == (40, 20):
            report.at_most(f"{name}, seconds", max(seconds), 5)


def for_a_plan(report: Report) -> None:
    """What a plan asks for: one budget and seven sketches; and a failure target for 12,000 assets."""
    for count in (500, 12_000):
        fleet = fleet_of(count)
        budget, start = budget_of(fleet, 0.07), time.process_time()
        scheduler = Scheduler(fleet)
        found = [scheduler.solve(budget, tolerance=1e-3)]
        found += [scheduler.sketch(budget * multiple) for multiple in (0, 0.25, 0.5, 0.75, 1.5, 2, 3)]
        seconds = time.process_time() - start
        gaps = [100 * (one.extra_cost - one.lower_bound) / (one.extra_cost + one.saving) for one in found]
        report.note(f"{count:,} assets, a budget and its curve: {seconds:.2f} s")
        report.note(
            f"    % of the stake over the bound: {gaps[0]:.3f}, and at most {max(gaps):.2f} on the curve"
        )
    # One failure for each 10,000 of running cost.
    fleet = replace(fleet, present_failures=fleet.present_running / 1e4, new_failures=fleet.new_running / 1e4)
    target, start = np.full(fleet.years, fleet.present_running[:, 0].sum() / 1e4 * 0.4), time.process_time()
    met = meet_target(fleet, None, target, tolerance=1e-3)
    report.note(f"a failure target: {time.process_time() - start:.2f} s, {percent_over_bound(met):.3f}% over")


if __name__ == "__main__":
    report = Report("Schedules under a budget")
    large_fleets(report)
    small_fleets(report)
    for_a_plan(report)
    sys.exit(report.exit_code)
