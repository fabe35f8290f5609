"""Plans from work orders. The vans' true costs are closed forms: see operations/plans/plan_examples.py."""

import numpy as np
import pytest
from scipy import stats

from benchmarks import aging_fleets
from benchmarks.aging_fleets import moment
from benchmarks.plan_study import parts
from benchmarks.simulated_fleets import Fleet, Times
from tests.advice.logs import advise, by_id
from tests.planning.plans import plan, severities, simulated
from wearline.operations.plans.plan_examples import VANS
from wearline.planning.choices import oldest_first

MONEY = {"yearly_interest": 0.08, "yearly_depreciation": 0.2}
BY_BASIS = {
    "age": simulated() | MONEY,
    "usage": simulated(aging_fleets.by_meter) | {"replacement_time": 0.05, "reward_rate": 1e5},
    "failure_count": Fleet(working=Times(7000, ratio=1.08), spread=0.3).request(np.random.default_rng(1))
    | {"yearly_interest": 0.08},
    "lifetime": parts(np.random.default_rng(1)) | {"cost_per_repair": 900},
}


@pytest.fixture(scope="module")
def vans():
    return plan(VANS.request)


@pytest.mark.parametrize("basis", BY_BASIS)
def test_with_no_budget_each_asset_goes_at_a_new_year_next_to_its_advised_date(basis):
    answer = plan(BY_BASIS[basis], years=5)
    advised = {asset.id: asset for asset in advise(BY_BASIS[basis]).assets}
    assert answer.groups[0].basis == basis
    assert (answer.extra_cost, answer.total.replacements > 5) == (0, True)
    for asset in answer.assets:
        assert asset.replace_by == advised[asset.id].replace_by
        years = (asset.replace_by - answer.as_of).days / 365.25 if asset.replace_by else np.inf
        assert [*asset.replace_in, 6][0] - 1 == pytest.approx(min(years, 5), abs=0.999)
        assert asset.replace_in[:1] == [1] or asset.action != "replace_now"


def test_the_vans_plan_costs_what_their_closed_form_says(vans):
    """A van has (b² − a²) / 4 failures between ages a and b. Keeping it t > 8 years loses 250·(t − 8)²."""
    ages = np.array([asset.age for asset in vans.assets])
    nothing = next(one for one in vans.alternatives if one.name == "replace_nothing")
    assert nothing.failures == pytest.approx((((ages + 6) ** 2 - ages**2) / 4).sum(), rel=0.08)
    lost = 250 * ((ages - 2).clip(0) ** 2 - (ages - 8).clip(0) ** 2).sum()
    assert nothing.extra_cost == pytest.approx(lost, rel=0.2)
    assert vans.saving_range.low < lost - vans.extra_cost < vans.saving_range.high
    assert [asset.replace_in[0] for asset in vans.assets[:6]] == [1, 1, 2, 2, 3, 3]


def test_interest_and_resale_give_the_present_value_of_the_years_own_money():
    """Once the whole fleet is overdue at the end either way, a saving is the difference in cash."""
    request = VANS.request | {
        "years": 30,
        "yearly_interest": 0.3,
        "yearly_depreciation": 0.25,
        "budget": None,
    }
    answer = plan(request)
    mine, nothing = answer.alternatives[:2]
    discounts = 1.3 ** -np.arange(30.0)
    bought = np.array([year.capital - year.resale_income for year in answer.years])
    running = np.subtract(nothing.yearly_costs, [year.running_cost for year in answer.years])
    assert answer.total.resale_income > 0
    assert mine.yearly_costs == pytest.approx(bought + [year.running_cost for year in answer.years])
    assert answer.saving == pytest.approx(
        (running * (1 - 1 / 1.3) / np.log(1.3) - bought) @ discounts, rel=0.01
    )


def test_no_year_is_over_its_budget_and_no_other_way_within_it_is_better():
    request, budget = simulated(), [0, 150_000, 90_000, 200_000, 60_000]
    for at, asset in enumerate(request["assets"]):
        asset["replacement_cost"] = 30_000 + 1700 * at
    answer = plan(request, budget=budget)
    extra = {one.name: one.extra_cost for one in answer.alternatives}
    for year, money in zip(answer.years, budget, strict=True):
        going = [asset.replacement_cost for asset in answer.assets if year.year in asset.replace_in]
        assert (year.replacements, year.capital) == (len(going), sum(going))
        assert year.capital <= money == year.budget
    assert 0 == extra["no_budget_limit"] < answer.lower_bound <= extra["plan"] < extra["oldest_first"]
    assert answer.saving == pytest.approx(extra["replace_nothing"] - answer.extra_cost)
    curve = {point.budget: point.extra_cost for point in answer.budget_curve}
    assert (curve[0], curve[100_000]) == (extra["replace_nothing"], answer.extra_cost)
    assert list(curve.values()) == sorted(curve.values(), reverse=True)
    assert severities(answer)["budget_too_small"] == "check"


def test_oldest_first_passes_over_what_it_cannot_pay_for_and_what_is_not_due():
    price, ages, due_at, lives = np.array([[6.0, 6, 3, 1], [9, 8, 7, 20], [0, 0, 0, 2], [2, 9, 9, 9]])
    replaced = oldest_first(price, ages, due_at, lives, np.array([10.0, 6, 7]), np.full(4, -1))
    assert replaced.astype(int).tolist() == [[1, 0, 1], [0, 1, 0], [1, 0, 0], [0, 0, 1]]


def test_a_fleet_without_wear_is_forecast_within_poissons_interval_and_never_replaced():
    orders = [
        {"asset": f"A{asset}", "failed_at": moment(-(at + asset / 20) / 2)}
        for asset in range(20)
        for at in range(40)
    ]
    answer = plan(
        {"work_orders": orders, "replacement_cost": 1, "cost_per_repair": 100}, years=3, budget=1000
    )
    first = answer.years[0]
    assert (answer.total.replacements, answer.budget_curve, answer.saving_range) == (0, [], None)
    assert first.failures.mean == pytest.approx(40, rel=0.03)
    assert [first.failures.low, first.failures.high] == pytest.approx(
        stats.poisson.ppf([0.05, 0.95], 40), abs=2
    )
    assert first.repair_cost.high == pytest.approx(100 * first.failures.high)
    assert answer.summary.startswith("Replace nothing: the log shows no evidence of wear")


def test_good_and_bad_years_are_shared_by_all_groups():
    """Years alternate between 480 and 1,120 failures. Eight independent groups would give ±200."""
    rng = np.random.default_rng(0)
    orders = [
        {"asset": f"A{asset}", "group": f"G{asset % 8}", "failed_at": moment(-year - rng.random())}
        for asset in range(80)
        for year in range(12)
        for _ in range(rng.poisson(6 if year % 2 else 14))
    ]
    request = {"work_orders": orders, "replacement_cost": 1, "as_of": moment(0), "log_start": moment(-12)}
    failures = plan(request, years=1, budget=0, trust=["coverage_changes"]).years[0].failures
    assert failures.low < 480 < 1120 < failures.high


def test_an_asset_dearer_than_any_years_budget_is_named():
    assets = [asset | {"replacement_cost": 17_000} for asset in VANS.request["assets"][:1]]
    answer = plan(VANS.request, assets=assets + VANS.request["assets"][1:], budget=16_500)
    (warning,) = (one for one in answer.warnings if one.code == "dearer_than_any_budget")
    assert "van 01" in warning.message
    assert (answer.assets[0].id, answer.total.capital) == ("van 02", 6 * 16_000)


def test_silent_and_retired_assets_are_neither_replaced_nor_forecast():
    request = simulated()
    oldest, second = (
        one["asset"] for one in sorted(request["assets"], key=lambda one: one["installed_at"])[:2]
    )
    request["work_orders"] = [
        one for one in request["work_orders"] if one["asset"] != oldest or one["failed_at"] < moment(-6)
    ]
    next(one for one in request["assets"] if one["asset"] == second)["retired_at"] = moment(-0.01)
    answer = plan(request, budget=0)
    assert [(one.id, one.replace_in_without_budget) for one in answer.assets if one.silent] == [(oldest, [])]
    assert second not in {one.id for one in answer.assets}
    in_use = sum(one.yearly_failures for one in answer.assets if not one.silent)
    assert answer.years[0].failures.mean == pytest.approx(in_use + by_id(answer)[oldest].yearly_failures)
    assert by_id(answer)[oldest].yearly_failures < 0.1
    assert "silent_assets" in severities(answer)


def test_a_forecast_says_how_many_recent_failures_it_leaves_to_retired_assets():
    request = simulated()
    gone = [one["asset"] for one in request["assets"][::2]]
    recent = [one["asset"] for one in request["work_orders"] if one["failed_at"] > moment(-5)]
    answer = plan(request, retired_assets=gone, years=1)
    (message,) = (one.message for one in answer.warnings if one.code == "retired_not_planned")
    assert f"{sum(name in gone for name in recent):,} of the {len(recent):,} failures" in message
    assert "leaves out retired assets" in answer.summary
    assert "retired" not in plan(request, years=1).summary


def test_a_plan_that_saves_money_with_more_failures_says_why(vans):
    # Failures thin out with age, as 1/√t, while each costs as the age squared.
    rng = np.random.default_rng(1)
    log = [
        {"asset": f"M{n}", "installed_at": moment(-9), "failed_at": moment(age - 9), "cost": cost}
        for n in range(10)
        for age in (9 * rng.uniform(size=80) ** 2).tolist()
        for cost in [(1 + age**2) * rng.gamma(10, 10)]
    ]
    answer = plan({"work_orders": log, "as_of": moment(0), "replacement_cost": 20_000}, years=5)
    failures = {one.name: one.failures for one in answer.alternatives}
    assert failures["plan"] > failures["replace_nothing"]
    assert "plan_has_more_failures" in set(severities(answer)) - set(severities(vans))


def test_a_plan_far_past_the_ages_seen_says_so(vans):
    assert not {"plan_beyond_the_data", "life_too_short_for_plan"} & set(severities(vans))
    assert severities(plan(VANS.request, years=30, budget=0))["plan_beyond_the_data"] == "serious"
    unlimited = plan(VANS.request, years=30, budget=None)
    assert "saving_beyond_the_data" in severities(unlimited)
    assert "if wear goes on as it has" in unlimited.summary


def test_parts_with_ages_that_none_can_reach_are_forecast():
    """Lives cut off at 3 years fit a hazard so steep that survival underflows at the older ages."""
    failures = plan(parts(np.random.default_rng([1913, 11, 28]), 3), years=1, budget=0).years[0].failures
    assert 0 < failures.low < failures.mean < failures.high < 40


def test_a_life_too_short_for_whole_years_says_so():
    assert "life_too_short_for_plan" in severities(plan(Fleet().request(np.random.default_rng(1)), years=2))
