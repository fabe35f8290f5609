"""Dates, limits and forecasts by count, against a simulation of the true geometric processes."""

import numpy as np
import pytest

from benchmarks.simulated_fleets import Fleet
from tests.advice.logs import advise, simulated

TRUE = Fleet()


@pytest.fixture(scope="module")
def answer():
    return advise(simulated(assets=800, failures=6000))


def outages(asset, runs=2000):
    """The hours from now to each later failure, and each one's repair time."""
    rng, n = np.random.default_rng(0), asset.failures + np.arange(1, 41)
    working = TRUE.working.mean(n) * rng.weibull(1.5, (30 * runs, 40)) / 0.9027
    working = working[working[:, 0] > asset.running_for][:runs]
    repairs = TRUE.repair.mean(n)
    return np.cumsum(working + repairs, axis=1) - repairs - asset.running_for, repairs


def young(answer):
    found = [one for one in answer.assets if not one.down and one.failures < 8 and one.running_for < 1500]
    assert len(found) > 100
    return found[::20]


def test_replace_by_is_the_median_date_of_the_best_failure(answer):
    assert answer.groups[0].basis == "failure_count"
    for asset in young(answer):
        hours = outages(asset)[0][:, answer.groups[0].optimum.n - asset.failures - 1]
        due, earliest, latest = (
            (date - answer.as_of).days * 24 for date in (asset.replace_by, *asset.replace_by_interval)
        )
        assert due == pytest.approx(np.median(hours), rel=0.08, abs=24)
        assert np.mean((earliest <= hours) & (hours <= latest)) > 0.87


def test_next_years_failures_follow_the_trend(answer):
    for asset in young(answer):
        assert asset.yearly_failures == pytest.approx((outages(asset)[0] < 8766).sum(axis=1).mean(), rel=0.12)


def test_the_repair_limit_is_above_the_expected_repair_just_when_repairing_is_right(answer):
    for asset in answer.assets:
        assert (asset.repair_limit > 300 * asset.expected_next_repair_time) == (asset.action == "repair")


def test_an_asset_with_its_own_price_has_its_own_failure_to_go_at():
    request = simulated()
    due = next(asset for asset in advise(request).assets if asset.action == "replace_at_next_failure")
    answer = advise(request, assets=[{"asset": due.id, "replacement_cost": 3e6}])
    assert next(asset.action for asset in answer.assets if asset.id == due.id) == "repair"
