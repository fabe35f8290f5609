"""The schedule, against trying every one, and against one plain integer programme over all patterns."""

import threading
from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import LinearConstraint, milp

from tests.planning.schedules import cheapest, pattern_costs, random_assets, tabled
from wearline.operations.plans.schedule_schema import EXAMPLES
from wearline.planning.allocation import Allocation
from wearline.planning.fleet_costs import FleetCosts
from wearline.planning.patterns import PatternCosts
from wearline.planning.runners_up import runners_up
from wearline.planning.schedule import Scheduler
from wearline.work import AbandonedError, stopping_on

INTEREST = 0.06


def solve(assets, budget, interest=INTEREST, **options):
    return Scheduler(tabled(assets, len(budget), interest).costs).solve(np.array(budget, float), **options)


def share_of_prices(assets, share, years):
    return [round(share * sum(asset["replacement_cost"] for asset in assets))] * years


def assert_is_what_it_claims(assets, budget, schedule):
    prices = np.array([asset["replacement_cost"] for asset in assets])
    assert np.array_equal(prices @ schedule.replaced, schedule.capital)
    assert np.all(schedule.capital <= budget)
    rows = zip(assets, schedule.replaced.astype(int).tolist(), strict=True)
    costs = [pattern_costs(asset, len(budget), INTEREST)[tuple(row)] for asset, row in rows]
    assert schedule.extra_costs == pytest.approx(costs, abs=1e-6)


def plain_programme(assets, budget, whole):
    tables = [pattern_costs(asset, len(budget), INTEREST) for asset in assets]
    spending = [
        np.array(list(table)).T * one["replacement_cost"] for table, one in zip(tables, assets, strict=True)
    ]
    one_each = np.kron(np.eye(len(assets)), np.ones(len(tables[0])))
    return milp(
        [cost for table in tables for cost in table.values()],
        constraints=[LinearConstraint(one_each, 1, 1), LinearConstraint(np.hstack(spending), ub=budget)],
        integrality=int(whole),
        options={"mip_rel_gap": 0},
    ).fun


@pytest.mark.parametrize("seed", range(24))
def test_a_few_assets_get_the_cheapest_of_all_schedules(seed):
    assets = random_assets(seed, 6, kinds=2 if seed % 4 == 0 else None)
    budget = np.random.default_rng(seed).choice([0, 50_000, 80_000, 120_000], 4).tolist()
    schedule, least = solve(assets, budget), cheapest(assets, budget, INTEREST)
    assert_is_what_it_claims(assets, budget, schedule)
    assert schedule.extra_cost == pytest.approx(least, rel=1e-9, abs=1e-6)
    assert schedule.is_proved_best
    assert solve(assets, budget, tolerance=0.5).lower_bound <= least + 1e-6


@pytest.mark.parametrize(("seed", "kinds"), [(0, None), (1, None), (2, 4)])
def test_tens_of_assets_agree_with_the_plain_integer_programme(seed, kinds):
    assets = random_assets(seed, 24, kinds)
    budget = share_of_prices(assets, 0.15, 4)
    schedule = solve(assets, budget)
    assert_is_what_it_claims(assets, budget, schedule)
    assert schedule.extra_cost == pytest.approx(plain_programme(assets, budget, whole=True), rel=1e-6)
    assert schedule.is_proved_best


def test_the_prices_of_money_reach_the_plain_linear_programmes_bound():
    assets = random_assets(5, 150)
    budget = share_of_prices(assets, 0.12, 5)
    schedule, bound = solve(assets, budget, tolerance=0.5), plain_programme(assets, budget, whole=False)
    assert_is_what_it_claims(assets, budget, schedule)
    assert bound * (1 - 1e-4) <= schedule.lower_bound <= bound * (1 + 1e-9)


@pytest.mark.parametrize(("share", "kinds"), [(0.02, None), (0.12, None), (0.3, None), (0.12, 3)])
def test_two_thousand_assets_come_within_a_fifth_of_a_percent(share, kinds):
    assets = random_assets(7, 2000, kinds)
    budget = share_of_prices(assets, share, 10)
    schedule = solve(assets, budget)
    assert np.all(np.array([asset["replacement_cost"] for asset in assets]) @ schedule.replaced <= budget)
    assert 0 < schedule.lower_bound <= schedule.extra_cost <= 1.002 * schedule.lower_bound
    assert np.array_equal(solve(assets, budget).replaced, schedule.replaced)


def test_a_search_cut_short_still_has_a_true_bound():
    assets = random_assets(3, 30)
    budget = share_of_prices(assets, 0.12, 6)
    hurried, best = solve(assets, budget, work_factor=1e-9), solve(assets, budget)
    assert best.is_proved_best
    assert hurried.lower_bound <= best.extra_cost * (1 + 1e-9) <= hurried.extra_cost * (1 + 2e-9)


def test_the_runners_up_are_all_the_useful_patterns_within_their_margin():
    assets, prices = random_assets(2, 5), np.array([0.5, 0.3, 0.3, 0.1, 0.2, 0.0])
    costs = PatternCosts.of(tabled(assets, 6, INTEREST).costs)
    owners, patterns, margin = runners_up(Allocation(costs, np.full(6, np.inf)), prices, np.inf, 25)
    expected = set()
    for at, asset in enumerate(assets):
        table = pattern_costs(asset, 6, INTEREST)
        charged = {
            years: cost + asset["replacement_cost"] * (prices @ years) for years, cost in table.items()
        }
        for years, cost in table.items():
            useful = all(table[(*years[:k], 0, *years[k + 1 :])] >= cost - 1e-6 for k in range(6))
            if useful and charged[years] - min(charged.values()) < margin - 1e-6:
                expected.add((at, sum(due << year for year, due in enumerate(years))))
    assert len(expected) > 20
    assert expected <= set(zip(owners.tolist(), patterns.tolist(), strict=True))
    assert len(owners) <= 5 + 25


def test_the_examples_known_answer_is_the_cheapest_of_all_schedules():
    request = EXAMPLES[0].request
    least = cheapest(request["assets"], request["budget"], request["interest_rate"])
    assert EXAMPLES[0].known_answer["/extra_cost"] == pytest.approx(least, rel=1e-7)


# With no interest its lives cost 110, 70, 63.3, 65 and 72 a year, so the best is 3 years at 190/3.
PUMP = {"id": "pump", "age": 3, "replacement_cost": 100, "running_costs": [10, 30, 50, 70, 100]}


@pytest.mark.parametrize(
    ("budget", "years", "extra"),
    [
        ([100] * 7, [0, 3, 6], 0),
        ([0, 100, 0], [1], 70 - 190 / 3),
        ([99.99, 99.99], [], 170 - 2 * 190 / 3),
        # Past the table, a year costs what the last one did.
        ([0] * 4, [], 370 - 4 * 190 / 3),
    ],
)
def test_one_asset_with_no_interest_by_hand(budget, years, extra):
    schedule = solve([PUMP], budget, interest=0)
    assert np.flatnonzero(schedule.replaced[0]).tolist() == years
    assert (schedule.extra_cost, schedule.lower_bound) == pytest.approx((extra, extra))


def test_an_asset_whose_costs_never_rise_is_not_replaced_for_want_of_a_longer_table():
    schedule = solve([PUMP | {"running_costs": [10] * 4}], [1000] * 12)
    assert (schedule.replaced.any(), schedule.extra_cost) == (False, 0)


@pytest.mark.parametrize(("budget", "bought"), [(0.3, 2), (0.3 - 1e-9, 1)])
def test_prices_may_add_up_to_the_budget_but_not_to_a_hair_more(budget, bought):
    assets = [PUMP | {"replacement_cost": price} for price in (0.1, 0.2)]
    schedule = solve(assets, [budget])
    assert schedule.replaced.sum() == bought
    assert schedule.capital[0] <= budget


def test_any_schedule_is_priced_with_its_cash_flows():
    assets, random = random_assets(1, 8), np.random.default_rng(0)
    fleet, replaced = tabled(assets, 5, INTEREST).costs, random.random((8, 5)) < 0.3
    rows = list(zip(assets, replaced.astype(int).tolist(), strict=True))
    expected = [pattern_costs(asset, 5, INTEREST)[tuple(row)] for asset, row in rows]
    assert Scheduler(fleet).extra_costs(replaced) == pytest.approx(expected, abs=1e-6)
    for at, (asset, row) in enumerate(rows):
        age, value = asset["age"], [asset["replacement_cost"], *asset["resale_values"]]
        for year, due in enumerate(row):
            assert fleet.resale_income(replaced)[at, year] == due * value[age]
            age = 1 if due else age + 1
            assert fleet.running_costs(replaced)[at, year] == asset["running_costs"][age - 1]


def test_a_lastingly_bad_unit_goes_first_unless_it_is_never_to_be_replaced():
    # A new unit costs 10 a year, and holds its worth. The present ones cost 50, 90 and 10.
    fleet = FleetCosts(
        price=np.full(3, 100.0),
        present_running=np.repeat([[50.0], [90], [10]], 3, axis=1),
        present_resale=np.zeros((3, 3)),
        present_worth=np.array([0.0, 0, 100]),
        new_running=np.full((3, 3), 10.0),
        new_resale=np.zeros((3, 3)),
        new_worth=np.full((3, 3), 100.0),
    )
    schedule = Scheduler(fleet).solve(np.full(3, 100.0))
    assert schedule.replaced.astype(int).tolist() == [[0, 1, 0], [1, 0, 0], [0, 0, 0]]
    assert (schedule.extra_cost, schedule.saving) == (40, 2 * 40 + 3 * 80)
    barred = Scheduler(replace(fleet, replaceable=np.array([True, False, True])))
    for budget in (None, np.full(3, 100.0)):
        assert barred.solve(budget).replaced.astype(int).tolist() == [[1, 0, 0], [0, 0, 0], [0, 0, 0]]
        assert barred.solve(budget).extra_cost == 0


def test_an_integer_programme_is_left_unfinished_once_its_client_has_gone():
    assets, gone = random_assets(0, 60), threading.Event()
    # With this much work allowed, the search would run for hours.
    with stopping_on(gone), pytest.raises(AbandonedError):
        solve(assets, share_of_prices(assets, 0.1, 20), work_factor=1e6, progress=lambda share: gone.set())


def test_assets_that_can_wait_for_nothing_share_the_budget_at_no_cost():
    # Each saves 50 in its last year alone, so it may go in any year, and all three want the last.
    flat = np.zeros((3, 3))
    fleet = FleetCosts(
        price=np.full(3, 10.0),
        present_running=np.tile([0.0, 0, 50], (3, 1)),
        present_resale=flat,
        present_worth=np.zeros(3),
        new_running=flat,
        new_resale=flat,
        new_worth=flat,
    )
    schedule = Scheduler(fleet).solve(np.full(3, 10.0))
    assert (schedule.capital.tolist(), schedule.extra_cost, schedule.is_proved_best) == ([10] * 3, 0, True)
