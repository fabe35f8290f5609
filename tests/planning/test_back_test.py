"""The back-test. What happened is counted from the simulated orders themselves."""

import numpy as np
import pytest

from benchmarks import aging_fleets
from benchmarks.aging_fleets import moment
from benchmarks.plan_study import parts
from tests.planning.plans import plan, severities


def level(years=12, assets=20, rate=2, seed=0):
    rng = np.random.default_rng(seed)
    orders = [
        {"asset": f"A{asset}", "failed_at": moment(-years * rng.random())}
        for asset in range(assets)
        for _ in range(rng.poisson(rate * years))
    ]
    register = [{"asset": f"A{asset}", "installed_at": moment(-years)} for asset in range(assets)]
    return {"work_orders": orders, "assets": register, "as_of": moment(0), "replacement_cost": 1, "budget": 0}


def after(request, test):
    return [one for one in request["work_orders"] if one["failed_at"] > f"{test.cut_at:%Y-%m-%dT%H:%M:%S}"]


def test_the_forecast_does_not_see_what_it_is_tested_on():
    request = level()
    test = plan(request).back_test
    later = after(request, test)
    assert (test.status, test.actual, test.asset_count) == ("held", len(later), 20)
    assert test.forecast.mean == pytest.approx(40, rel=0.1)
    assert sum(one.forecast.mean for one in test.periods) == pytest.approx(test.forecast.mean)
    for order in later:
        order["asset"] = f"A{int(order['asset'][1:]) * 7 % 20}"
    assert plan(request).back_test.forecast == test.forecast


def test_a_fleet_that_changed_is_a_serious_miss():
    request = level()
    request["work_orders"] += level(years=1, rate=2.5, seed=1)["work_orders"]
    answer = plan(request, trust=["coverage_changes"])
    assert (answer.back_test.status, severities(answer)["back_test_missed"]) == ("missed", "serious")
    assert answer.back_test.actual > answer.back_test.forecast.high
    assert "the forecast missed. This may be wrong" in answer.summary


def test_retired_assets_are_scored_only_while_they_were_watched():
    request = level()
    whole, gone = plan(request).back_test.forecast.mean, {f"A{asset}" for asset in range(10)}
    request["work_orders"] = [
        one for one in request["work_orders"] if one["asset"] not in gone or one["failed_at"] < moment(-1)
    ]
    for asset in request["assets"][:10]:
        asset["retired_at"] = moment(-1)
    assert plan(request).back_test.forecast.mean == pytest.approx(whole / 2, rel=0.1)


def test_real_replacements_start_the_forecast_anew():
    """Every asset over 7 is replaced a year ago, and then fails as a new one does."""
    rng = np.random.default_rng(3)
    fleet = aging_fleets.rising(rng)
    request = fleet.request(rng)
    old = {f"A-{at:05}" for at in np.flatnonzero(fleet.ages > 7)}
    orders = [
        one for one in request["work_orders"] if one["asset"] not in old or one["failed_at"] < moment(-1)
    ]
    for asset in sorted(old):
        orders.append({"asset": asset, "failed_at": moment(-1), "type": "replacement"})
        orders += [
            {"asset": asset, "failed_at": moment(-rng.random())} for _ in range(rng.poisson(fleet.rate(0.5)))
        ]
    orders = [{"type": "corrective"} | one for one in orders]
    test = plan(request, work_orders=orders, budget=0, trust=["coverage_changes"]).back_test
    true = np.where(fleet.ages > 7, fleet.rate(0.5), fleet.rate(fleet.ages - 0.5))[fleet.ages > 2].sum()
    last_year = [one for one in test.periods if (one.ends_at - test.periods[-1].ends_at).days > -360]
    assert sum(one.forecast.mean for one in last_year) == pytest.approx(true, rel=0.2)


@pytest.mark.parametrize("replace_at", [np.inf, 3])
def test_parts_are_forecast_through_their_renewals(replace_at):
    tests = [plan(parts(np.random.default_rng(seed), replace_at), years=1).back_test for seed in range(4)]
    cuts = [cut.failures for test in tests for cut in test.cuts[-3:]]
    assert sum(one.forecast for one in cuts) == pytest.approx(sum(one.actual for one in cuts), rel=0.25)


def test_lastingly_bad_assets_are_ranked_worst():
    """Two of 20 fail five times as often, and so have 10 / 28 of the failures."""
    request = level()
    request["work_orders"] += level(assets=2, rate=8, seed=1)["work_orders"]
    test = plan(request).back_test
    on_bad = [one["asset"] in ("A0", "A1") for one in after(request, test)]
    assert (test.worst_asset_share, test.worst_failure_share) == pytest.approx((0.1, np.mean(on_bad)))


def test_a_short_log_says_so():
    answer = plan(level(years=2, assets=4))
    assert (answer.back_test.status, answer.back_test.forecast) == ("too_short", None)
    assert severities(answer)["back_test_too_short"] == "check"
