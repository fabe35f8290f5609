"""Wear by age and use. True values come from the simulator's own curves, or from closed forms."""

from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from benchmarks import aging_fleets as fleets
from benchmarks.aging_fleets import AGES, AgingFleet, moment
from benchmarks.aging_study import true_life, waste
from tests.advice.logs import advise, codes
from wearline.errors import InputError


def simulate(kind, assets=200, seed=0, **changes):
    rng = np.random.default_rng(seed)
    fleet = replace(kind(rng, assets), **changes)
    return fleet, fleet.request(rng)


def linear(rng, assets):
    """A running cost of 2,000·age a year, so the life is √(2·64,000 / 2,000) = 8, at 16,000 a year."""
    ones = np.ones(assets)
    return AgingFleet(
        lambda age: age, lambda age: 2000 + 0 * age, 64_000, rng.uniform(1, 12, assets), ones, ones
    )


@pytest.fixture(scope="module")
def request_of_linear():
    return simulate(linear)[1] | {"cost_per_repair": 2000}


@pytest.fixture(scope="module")
def answer(request_of_linear):
    return advise(request_of_linear)


@pytest.mark.parametrize("name", fleets.WEARING)
def test_each_kind_of_wear_gets_its_life_and_wastes_little(name):
    fleet, request = simulate(fleets.WEARING[name])
    answer = advise(request)
    (group,) = answer.groups
    assert group.basis == ("usage" if fleet.has_meters else "age")
    assert group.optimum.time == pytest.approx(true_life(fleet), rel=0.12)
    assert group.n_interval[0] <= group.optimum.n <= group.n_interval[1]
    assert waste(fleet, answer) < (3 if "worse" in name else 1)


def test_the_life_and_each_assets_figures_match_the_closed_form(answer):
    (group,) = answer.groups
    assert (group.optimum.time, group.optimum.cost_rate) == pytest.approx((8, 16_000), rel=0.04)
    assert group.optimum.n == pytest.approx(8**2 / 2, abs=3)
    for asset in answer.assets:
        left = max(8 - asset.age, 0)
        assert (asset.replace_by - answer.as_of).days / 365.25 == pytest.approx(left, abs=0.7)
        assert asset.yearly_cost == pytest.approx(2000 * (asset.age + 0.5), rel=0.12)
        # ∫ (16,000 − 2,000·age) over the years left.
        assert asset.repair_limit == pytest.approx(1000 * left**2, rel=0.1, abs=2000)


def test_actions_dates_and_the_saving_agree(answer):
    saving = 0
    for asset in answer.assets:
        earliest, latest = asset.replace_by_interval
        assert answer.as_of <= earliest <= asset.replace_by <= latest
        assert (asset.action == "replace_now") == (asset.repair_limit == 0)
        assert (asset.action == "repair") == (asset.repair_limit >= 2000) == (asset.extra_cost_of_repair <= 0)
        if asset.action != "repair":
            saving += max(asset.yearly_cost - answer.groups[0].optimum.cost_rate, 0)
    assert answer.yearly_saving == pytest.approx(saving, rel=0.01)
    assert {asset.action for asset in answer.assets} == {"replace_now", "replace_at_next_failure", "repair"}
    assert answer.summary.startswith("Of 200 assets, replace ")


def test_interest_and_resale_move_the_life_as_a_table_of_equivalent_costs_does():
    options = {"cost_per_repair": 2000, "yearly_interest": 0.1, "yearly_depreciation": 0.2}
    optimum = advise(simulate(linear, 600)[1], **options).groups[0].optimum
    discount = 1.1**-AGES
    paid = 64_000 + fleets.total(2000 * AGES * discount) - 64_000 * 0.8**AGES * discount
    costs = paid[1:] / fleets.total(discount)[1:]
    assert optimum.cost_rate == pytest.approx(costs.min(), rel=0.02)
    assert np.interp(optimum.time, AGES[1:], costs) == pytest.approx(costs.min(), rel=0.002)


def test_the_unit_of_time_changes_only_the_units(request_of_linear, answer):
    in_days = advise(request_of_linear, time_unit="days")
    assert in_days.summary == answer.summary
    assert in_days.groups[0].optimum.time == pytest.approx(365.25 * answer.groups[0].optimum.time)
    assert [one.replace_by for one in in_days.assets] == [one.replace_by for one in answer.assets]


def test_the_register_wins_over_group_costs_and_they_over_the_flat_fields(request_of_linear):
    assets = [row | {"group": "pumps"} for row in request_of_linear["assets"]]
    assets[0]["replacement_cost"] = 144_000
    answer = advise(request_of_linear, assets=assets, group_costs={"pumps": {"replacement_cost": 16_000}})
    own = next(asset for asset in answer.assets if asset.id == assets[0]["asset"])
    # The life goes with the root of the price.
    assert answer.groups[0].optimum.time == pytest.approx(4, rel=0.06)
    assert own.age + (own.replace_by - answer.as_of).days / 365.25 == pytest.approx(12, rel=0.1)


def test_a_price_by_size_settles_the_warning_about_one_price(request_of_linear):
    assets = [row | {"size": 2 + at % 2 / 100} for at, row in enumerate(request_of_linear["assets"])]
    unlike = [row | {"size": 2 + at % 2} for at, row in enumerate(assets)]
    assert "one_price_for_all_sizes" in codes(advise(request_of_linear, assets=unlike))
    assert "one_price_for_all_sizes" not in codes(
        advise(request_of_linear, assets=unlike, replacement_cost_per_size=8000)
    )
    answer = advise(request_of_linear, assets=assets, replacement_cost_per_size=8000)
    assert {round(asset.replacement_cost) for asset in answer.assets} == {16_000, 16_080}
    assert answer.groups[0].optimum.time == pytest.approx(4, rel=0.06)


def test_costs_for_a_group_that_is_not_there_are_refused(request_of_linear):
    with pytest.raises(InputError, match="'pumsp'") as error:
        advise(request_of_linear, group_costs={"pumsp": {"replacement_cost": 1}})
    assert error.value.pointer == "/group_costs"


def test_a_life_beyond_the_ages_seen_is_said_to_be_so(request_of_linear):
    answer = advise(request_of_linear, replacement_cost=900_000)
    assert answer.groups[0].optimum.time == pytest.approx(30, rel=0.1)
    assert "beyond the oldest seen" in answer.summary
    assert "beyond_the_data" in codes(answer)
    assert "none has yet been seen at" in answer.assets[0].reason
    absurd = advise(request_of_linear, replacement_cost=1e25)
    assert (absurd.groups[0].status, absurd.assets[0].replace_by) == ("never_replace", None)


def test_bad_actors_get_a_high_index_and_an_earlier_date():
    fleet, request = simulate(fleets.bad_actors)
    assets = sorted(advise(request).assets, key=lambda asset: asset.id)
    indices = np.array([asset.cost_index for asset in assets])
    bad, old = fleet.levels > 1, fleet.ages > 6
    assert indices[bad & old].mean() == pytest.approx(3 / fleet.levels.mean(), rel=0.15)
    assert indices[~bad & old].mean() == pytest.approx(0.8 / fleet.levels.mean(), rel=0.15)
    assert np.abs(np.log(indices[fleet.ages < 1.5])).mean() < np.abs(np.log(indices[old])).mean()
    assert all(asset.action == "replace_now" for asset, due in zip(assets, bad & old, strict=True) if due)


def test_by_usage_the_optimum_is_a_meter_reading():
    fleet, request = simulate(fleets.by_meter)
    optimum = advise(request).groups[0].optimum
    hours = true_life(fleet) * np.median(fleet.uses) * fleets.TYPICAL_HOURS
    assert optimum.meter == pytest.approx(hours, rel=0.08)


def test_a_meter_is_not_the_basis_when_wear_follows_the_calendar():
    fleet, request = simulate(fleets.rising)
    paces = np.random.default_rng(1).uniform(500, 5000, len(fleet.ages))
    rows = zip(request["assets"], (paces * fleet.ages).tolist(), strict=True)
    assert advise(request, assets=[row | {"meter": meter} for row, meter in rows]).groups[0].basis == "age"


def test_inflation_is_told_from_age_where_assets_differ_in_age():
    answer = advise(simulate(fleets.no_wear, inflation=0.06, log_years=100)[1])
    assert answer.groups[0].status == "no_evidence_of_wear"
    assert answer.groups[0].cost_drift == pytest.approx(0.06, abs=0.02)
    assert {(asset.action, asset.replace_by) for asset in answer.assets} == {("repair", None)}
    cost_per_failure = np.mean([asset.yearly_cost / asset.yearly_failures for asset in answer.assets])
    assert cost_per_failure == pytest.approx(3000, rel=0.08)


def test_assets_of_one_age_need_the_inflation_to_be_given():
    _, request = simulate(fleets.no_wear, inflation=0.06, log_years=100, ages=np.full(200, 10.0))
    assert advise(request, yearly_inflation=0.06).groups[0].status == "no_evidence_of_wear"
    _, request = simulate(fleets.no_wear, inflation=0.11, log_years=100, ages=np.full(200, 10.0))
    doubtful = advise(request)
    assert (doubtful.warnings[0].code, doubtful.warnings[0].severity) == ("age_or_inflation", "serious")
    assert "This may be wrong" in doubtful.summary
    assert advise(request, yearly_inflation=0.11).groups[0].status == "no_evidence_of_wear"


def test_failures_that_rise_over_the_calendar_at_every_age_are_not_wear():
    _, request = simulate(fleets.no_wear, log_years=6, ages=np.linspace(6, 20, 200), gap_shape=1)
    rng = np.random.default_rng(2)
    kept = [
        row for row in request["work_orders"] if rng.random() < 1.15 ** (int(row["failed_at"][:4]) - 2025)
    ]
    answer = advise(request, work_orders=kept)
    assert answer.groups[0].status == "no_evidence_of_wear"
    assert "failures_drift" in codes(answer)


def test_old_assets_that_were_built_worse_but_do_not_worsen_are_not_wear():
    ages = np.linspace(8, 40, 200)
    answer = advise(
        simulate(fleets.no_wear, log_years=8, ages=ages, levels=np.exp(ages / 15 - 2), gap_shape=1)[1]
    )
    assert answer.groups[0].status == "no_evidence_of_wear"
    assert "failures_drift" in codes(answer)


def test_regular_gaps_from_new_are_not_wear():
    _, request = simulate(fleets.no_wear, 1000, gap_shape=4, log_years=100, ages=np.linspace(2, 5, 1000))
    assert advise(request).groups[0].status == "no_evidence_of_wear"


def rare(assets=3000):
    """0.05 failures a year per unit of size, over a log of 8 years."""
    rng = np.random.default_rng(3)
    sizes, ages = rng.choice([0.5, 2.0], assets), rng.uniform(10, 60, assets)
    fleet = AgingFleet(
        lambda age: 0.05 + 0 * age, lambda age: 1000 + 0 * age, 1e6, ages * 0.9, sizes, 1 + 0 * ages, 8
    )
    return fleet, fleet.request(rng)


def test_assets_that_never_failed_count_and_size_scales_failures():
    fleet, request = rare()
    register = [
        row | {"size": size} for row, size in zip(request["assets"], fleet.levels.tolist(), strict=True)
    ]
    assets = sorted(advise(request, assets=register).assets, key=lambda asset: asset.id)
    assert [asset.yearly_failures for asset in assets] == pytest.approx(0.05 * fleet.levels, rel=0.25)
    assert sum(asset.yearly_failures for asset in assets) == pytest.approx(
        0.05 * fleet.levels.sum(), rel=0.07
    )


def test_assets_known_only_by_failing_do_not_raise_the_rate():
    fleet, request = rare()
    installed = {row["asset"]: row["installed_at"] for row in request.pop("assets")}
    orders = [row | {"installed_at": installed[row["asset"]]} for row in request["work_orders"]]
    answer = advise(request, work_orders=orders)
    true = np.mean([0.05 * fleet.levels[int(asset.id[2:])] for asset in answer.assets])
    assert len(orders) / 8 / len(answer.assets) > 1.8 * true
    assert np.mean([asset.yearly_failures for asset in answer.assets]) == pytest.approx(true, rel=0.2)


def test_assets_that_are_each_known_by_one_failure_are_not_enough_data():
    orders = [{"asset": f"M{n}", "installed_at": "1970", "failed_at": moment(-n / 4)} for n in range(30)]
    answer = advise({"work_orders": orders, "replacement_cost": 9000, "cost_per_repair": 900})
    assert answer.groups[0].status == "not_enough_data"


def test_removed_assets_outside_the_register_do_not_raise_the_rate():
    _, request = rare()
    removed = [
        {"asset": f"OLD-{n}", "failed_at": moment(-7 + n % 5 + k / 4), "retired": "yes"}
        for n in range(200)
        for k in range(3)
    ]
    plain, mixed = (
        advise(request, work_orders=request["work_orders"] + more).assets for more in ([], removed)
    )
    assert sum(one.yearly_failures for one in mixed) == pytest.approx(
        sum(one.yearly_failures for one in plain), rel=0.02
    )


def test_without_install_dates_age_runs_from_the_first_order_and_the_answer_says_so():
    fleet, request = simulate(fleets.dearer, 40)
    del request["assets"]
    answer = advise(request, yearly_inflation=0)
    assert answer.groups[0].optimum.time == pytest.approx(true_life(fleet), rel=0.15)
    assert "from the first order" in answer.summary
    assert {asset.age for asset in answer.assets} == {None}


def test_downtime_that_rises_with_age_is_wear():
    fleet, request = simulate(fleets.no_wear, rate=lambda age: 2 + 0 * age, levels=np.ones(200), log_years=4)
    rng, orders = np.random.default_rng(4), []
    for row in request["work_orders"]:
        years_ago = (fleets.NOW - fleets.datetime.fromisoformat(row["failed_at"])).days / 365.25
        orders.append(
            row | {"downtime": f"{(fleet.ages[int(row['asset'][2:])] - years_ago) * rng.gamma(4, 1):.2f} h"}
        )
    answer = advise(request, work_orders=orders, time_unit="hours", reward_rate=250, replacement_cost=64_000)
    assert answer.groups[0].wear.signs == ["downtime"]
    # 2 failures a year, of 4·age hours at 250: the same 2,000·age as above.
    assert answer.groups[0].optimum.time / 8766 == pytest.approx(8, rel=0.1)


def test_spent_is_what_was_booked_whatever_the_inflation():
    _, request = simulate(fleets.dearer, 12)
    for asset in advise(request, yearly_inflation=0.05).assets:
        booked = sum(row["cost"] for row in request["work_orders"] if row["asset"] == asset.id)
        assert asset.spent == pytest.approx(booked) == sum(year["cost"] for year in asset.history)
        years = Counter(
            int(row["failed_at"][:4]) for row in request["work_orders"] if row["asset"] == asset.id
        )
        assert {year["year"]: year["failures"] for year in asset.history} == years
