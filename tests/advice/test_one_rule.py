"""Money decides, by one rule on every basis. Expected values are the arithmetic of steady rates."""

import numpy as np
import pytest

from benchmarks import aging_fleets as fleets
from benchmarks.not_wear import WORLDS
from benchmarks.simulated_fleets import Fleet, Times
from tests.advice.logs import ONE_BAD, advise, by_id, going, simulated, steady, warning
from tests.advice.test_by_age import simulate
from tests.planning.plans import plan

# What BAD costs a year beyond a new asset.
EXCESS = 1000 * (20 - 100 / 41)


def test_a_lastingly_bad_asset_goes_if_it_repays_its_successor_in_time():
    request = steady(ONE_BAD) | {"replacement_cost": 60_000}
    answer = advise(request)
    assert (answer.groups[0].status, going(answer)) == ("no_evidence_of_wear", {"BAD"})
    assert answer.yearly_saving == pytest.approx(EXCESS - 60_000 / 5, rel=0.2)
    assert warning(answer, "bad_actors").assets == ["BAD"]
    assert going(advise(request, payback_years=3)) == going(advise(request, replacement_cost=95_000)) == set()


def test_the_break_even_price_is_where_the_action_turns_and_allows_for_bad_luck():
    request = steady(ONE_BAD)
    price = by_id(advise(request, replacement_cost=1e6))["BAD"].break_even_price
    assert 0.75 * 5 * EXCESS < price < 5 * EXCESS
    assert [going(advise(request, replacement_cost=share * price)) for share in (0.99, 1.01)] == [
        {"BAD"},
        set(),
    ]


def test_without_wear_a_worse_asset_is_worth_a_cheaper_repair():
    assets = by_id(advise(steady(ONE_BAD), replacement_cost=200_000))
    assert assets["S0"].repair_limit == 200_000
    assert assets["BAD"].repair_limit == pytest.approx(200_000 - 5 * EXCESS, rel=0.15)


def test_slight_wear_does_not_condemn_assets_that_are_only_a_little_worse():
    """A service life spreads a price as slight wear does. 1,500 a year repays 30,000 in 20 years."""
    rates = {f"S{at}": 2 for at in range(30)} | {f"W{at}": 4 for at in range(10)}
    request = steady(rates, 15, service_life=dict.fromkeys(rates, 100)) | {"replacement_cost": 30_000}
    assert going(advise(request)) == set()
    assert going(advise(request, payback_years=60)) == {f"W{at}" for at in range(10)}


def test_one_percent_on_one_size_changes_next_to_nothing():
    request = simulated()
    register = [
        {"asset": name, "size": 100} for name in sorted({row["asset"] for row in request["work_orders"]})
    ]
    even, uneven = (
        advise(request, assets=[register[0] | {"size": size}, *register[1:]]) for size in (100, 101)
    )
    assert (uneven.groups[0].basis, uneven.groups[0].optimum.n) == ("failure_count", even.groups[0].optimum.n)
    assert uneven.yearly_saving == pytest.approx(even.yearly_saving, rel=0.02)


def test_by_count_the_advice_and_the_plan_both_use_resale():
    request = Fleet(working=Times(7000, ratio=1.08)).request(np.random.default_rng(1))
    plain, sold = (plan(request, years=5, yearly_depreciation=loss) for loss in (None, 0.25))
    assert (plain.groups[0].basis, plain.total.resale_income) == ("failure_count", 0)
    assert sold.total.resale_income > 0
    assert sold.groups[0].optimum.n < plain.groups[0].optimum.n
    assert sold.groups[0].optimum == advise(request, yearly_depreciation=0.25).groups[0].optimum


def test_by_count_an_assets_own_level_moves_its_action():
    """At one count of repairs, one that works longer between them is kept for longer."""
    answer = advise(simulated(assets=150, failures=1200, spread=0.5))
    assert answer.groups[0].basis == "failure_count"
    alike = [one for one in answer.assets if one.failures == answer.groups[0].optimum.n - 2 and not one.down]
    kept, due = (
        [one.expected_next_working_time for one in alike if (one.action == "repair") == stays]
        for stays in (True, False)
    )
    assert np.mean(kept) > 1.3 * np.mean(due)


def test_names_and_the_unit_of_time_settle_no_tie():
    request = simulated() | {"budget": 90_000, "years": 2}
    names = sorted({row["asset"] for row in request["work_orders"]})
    other = dict(zip(names, names[::-1], strict=True))
    renamed = [row | {"asset": other[row["asset"]]} for row in request["work_orders"]]
    in_days = {"time_unit": "days", "reward_rate": 2400, "repair_cost_rate": 4800}
    first, second = plan(request), plan(request, work_orders=renamed, **in_days)
    assert [(other[one.id], one.replace_in) for one in first.assets] == [
        (one.id, one.replace_in) for one in second.assets
    ]


@pytest.mark.parametrize("kind", [fleets.rising, fleets.bad_actors])
def test_a_plans_summary_actions_and_schedule_agree(kind):
    answer = plan(simulate(kind, 40)[1])
    first = [one for one in answer.assets if 1 in one.replace_in]
    assert answer.summary.startswith(f"Replace {len(first)} assets (")
    assert {one.id for one in answer.assets if one.action == "replace_now"} <= {one.id for one in first}
    assert all((one.replace_by - answer.as_of).days < 365 for one in first)


@pytest.mark.parametrize("name", WORLDS)
def test_what_only_looks_like_wear_replaces_nothing(name):
    assert going(advise(WORLDS[name](np.random.default_rng(0)))) == set()
