"""Logs that could fool the models by age. True values are the simulator's."""

import numpy as np
import pytest

from benchmarks import aging_fleets as fleets
from benchmarks.aging_fleets import moment
from benchmarks.aging_study import true_life
from tests.advice.logs import advise, codes
from tests.advice.test_by_age import linear, simulate


def born(request):
    return {row["asset"]: row["installed_at"] for row in request["assets"]}


def test_assets_whose_orders_are_booked_at_nothing_only_dilute_the_costs():
    _, request = simulate(linear, 60)
    orders = [row | {"cost": 0} if row["asset"].endswith("0") else row for row in request["work_orders"]]
    booked = np.mean([row["cost"] > 0 for row in orders])
    assert advise(request, work_orders=orders).groups[0].optimum.time == pytest.approx(
        8 / booked**0.5, rel=0.07
    )


def test_a_warranty_is_not_wear():
    _, request = simulate(fleets.no_wear, 60, log_years=100)
    installed = born(request)
    orders = [
        row | {"cost": 0} if int(row["failed_at"][:4]) - int(installed[row["asset"]][:4]) < 2 else row
        for row in request["work_orders"]
    ]
    assert advise(request, work_orders=orders).groups[0].status == "no_evidence_of_wear"


def test_one_crash_does_not_condemn_a_young_asset():
    _, request = simulate(linear, 60)
    request["assets"].append({"asset": "NEW", "installed_at": moment(-0.9)})
    request["work_orders"].append({"asset": "NEW", "failed_at": moment(-0.1), "cost": 250_000})
    new = next(asset for asset in advise(request).assets if asset.id == "NEW")
    assert (new.action, new.cost_index) == ("repair", pytest.approx(1, abs=0.3))


@pytest.mark.parametrize("teething", [2, 6])
def test_teething_troubles_do_not_hide_wear(teething):
    def rate(age):
        return 1 + teething / (1 + age) ** 2 + 0.25 * np.maximum(age - 8, 0) ** 2

    fleet, request = simulate(fleets.rising, 100, rate=rate)
    assert advise(request).groups[0].optimum.time == pytest.approx(true_life(fleet), rel=0.1)


def test_with_resale_a_young_asset_is_worth_repairing_and_an_absurd_life_is_doubted():
    _, request = simulate(linear, 60)
    for asset in advise(request, yearly_depreciation=0.4).assets:
        assert asset.repair_limit >= 64_000 * 0.6**asset.age * (1 - 1e-9)
        assert (asset.replace_probability > 0.5) == (asset.action == "replace_now")
    assert advise(request, yearly_depreciation=0.01).warnings[0].code == "resale_too_high"


def test_older_builds_that_are_dearer_do_not_wear():
    def advised(seed):
        _, request = simulate(fleets.no_wear, 100, seed, log_years=8)
        factors = {asset: 1.1 ** (2025 - int(date[:4])) for asset, date in born(request).items()}
        orders = [row | {"cost": row["cost"] * factors[row["asset"]]} for row in request["work_orders"]]
        return advise(request, work_orders=orders)

    answers = list(map(advised, range(6)))
    # At the 5% level, two false alarms in six have a chance of 3%.
    assert sum(answer.groups[0].wear.found for answer in answers) <= 1
    assert all("failures_drift" in codes(answer) for answer in answers)


def test_a_meter_that_shows_no_pace_is_reported():
    _, request = simulate(linear, 20)
    register = [{"asset": row["asset"], "meter": 1000 + at} for at, row in enumerate(request["assets"])]
    assert "meter_not_used" in codes(advise(request, assets=register))


@pytest.mark.parametrize("kind", [fleets.rising, fleets.bad_actors])
def test_old_assets_that_were_scrapped_unmarked_do_not_hide_the_wear(kind):
    """All go between the ages of 7 and 12, and the register still lists them."""
    rng = np.random.default_rng(7)
    fleet = kind(rng)
    scrapped_at = rng.uniform(7, 12, len(fleet.ages))
    ages = [own[own < end] for own, end in zip(fleet.failure_ages(rng), scrapped_at, strict=True)]
    answer = advise(fleet.request(rng, ages))
    assert answer.groups[0].optimum.time == pytest.approx(true_life(fleet), rel=0.1)
    silent = [int(asset.id.removeprefix("A-")) for asset in answer.assets if asset.silent]
    assert len(silent) >= 5
    assert (scrapped_at < fleet.ages)[silent].all()
