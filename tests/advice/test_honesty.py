"""Logs that invite a confident wrong number."""

import numpy as np
import pytest

from benchmarks.simulated_fleets import Times, moment
from tests.advice.logs import COSTS, WEAR_FREE, advise, codes, orders, simulated
from wearline.errors import InputError


def test_without_wear_the_advice_is_to_keep_repairing():
    answer = advise(simulated(**WEAR_FREE))
    (group,) = answer.groups
    assert (group.status, group.optimum, group.fit.model) == ("no_evidence_of_wear", None, "renewal")
    assert answer.summary.startswith("Keep repairing")
    assert group.n_interval is None or group.n_interval[1] is None
    assert {(asset.action, asset.replace_probability < 0.05) for asset in answer.assets} == {("repair", True)}


def test_frail_assets_are_not_taken_for_wear():
    answer = advise(simulated(assets=100, failures=700, spread=0.7, **WEAR_FREE))
    assert answer.groups[0].status == "no_evidence_of_wear"
    assert "assets_differ" in codes(answer)
    times = [asset.expected_next_working_time for asset in answer.assets]
    assert max(times) > 4 * min(times)


def test_failures_from_before_the_log_do_not_pass_for_long_first_lives():
    rng = np.random.default_rng(2)
    log = [
        row for n in range(30) for row in orders(f"P{n}", rng.exponential(500, 5), installed_at=moment(-2000))
    ]
    answer = advise(COSTS, work_orders=log, cost_per_repair=900)
    assert all(asset.start_known for asset in answer.assets)
    assert answer.groups[0].wear.working_times.direction == "none"
    # Told that the log is complete, the same long first lives are real evidence.
    assert (
        advise(COSTS, work_orders=log, log_start="2019-01-01").groups[0].wear.working_times.direction
        == "shortening"
    )


def test_scrapping_after_a_quick_repeat_failure_is_not_wear():
    gaps = np.random.default_rng(5).exponential(500, 300)
    log = orders("P", gaps)
    log += [row | {"type": "replacement"} for row, gap in zip(log, gaps, strict=True) if gap < 100]
    assert advise(COSTS, work_orders=log, cost_per_repair=900).groups[0].status == "no_evidence_of_wear"


def test_a_log_without_install_dates_may_start_in_mid_life():
    unknown, known = advise(simulated(install_dates=False)), advise(simulated())
    assert "may_start_in_mid_life" in codes(unknown)
    assert "if the log misses no earlier failures" in unknown.summary
    assert codes(known) == set()
    assert "earlier failures" not in known.summary


def test_a_scrapped_asset_does_not_count_as_running_faultlessly():
    request = simulated()
    plain = advise(request).groups[0]
    log = request["work_orders"] + orders("OLD", [-40_000, *[1500] * 8], 8)
    answer = advise(request, work_orders=log)
    assert [asset.id for asset in answer.assets if asset.silent] == ["OLD"]
    (warning,) = (one for one in answer.warnings if one.code == "silent_assets")
    assert f"OLD (since {log[-1]['restored_at'][:7]}" in warning.message
    assert answer.groups[0].fit.working.first.shape == pytest.approx(plain.fit.working.first.shape, rel=0.15)


def test_a_quiet_asset_that_is_known_to_run_counts_as_running():
    request = simulated()
    log = request["work_orders"] + orders("OLD", [-40_000, *[1500] * 8], 8)
    doubted, trusted = (advise(request, work_orders=log, trust=trust) for trust in ([], ["silent_assets"]))
    assert ("silent_assets" in codes(doubted), "silent_assets" in codes(trusted)) == (True, False)
    assert not any(asset.silent for asset in trusted.assets)


def test_only_the_assets_that_stop_with_the_log_are_sent_to_its_end():
    """Three in four orders go missing from hour 40,000. P0 stops then, and OLD did years before."""
    rng, ends = (
        np.random.default_rng(1),
        {"OLD": 15_000, "P0": 40_000} | {f"P{n}": 52_000 for n in range(1, 8)},
    )
    log = [
        {"asset": name, "failed_at": moment(at)}
        for name, end in ends.items()
        for at in rng.uniform(0, end, end // 60)
        if at < 40_000 or rng.random() < 0.25
    ]
    answer = advise(COSTS, work_orders=log)
    with_the_log, earlier = (one for one in answer.warnings if one.code == "silent_assets")
    assert (with_the_log.assets, with_the_log.remedy) == (
        ["P0"],
        {"as_of": str(answer.report.thins_out_after)},
    )
    assert (earlier.assets, earlier.remedy) == (["OLD"], {"retired_assets": ["OLD"]})
    assert "silent_assets" not in codes(
        advise(COSTS, work_orders=log, **with_the_log.remedy, **earlier.remedy)
    )


def test_failures_of_earlier_units_are_not_passed_off_as_evidence():
    rng = np.random.default_rng(1)
    log = [row for n in range(20) for row in orders(f"P{n}", np.diff([0, *np.sort(rng.uniform(0, 4e4, 10))]))]
    late = moment(32_000)
    earlier = sum(row["failed_at"] < late for row in log)
    register = [{"asset": f"P{n}", "installed_at": late} for n in range(20)]
    answer = advise(COSTS, work_orders=log, assets=register)
    (message,) = (one.message for one in answer.warnings if one.code == "failures_without_ages")
    assert message.startswith(f"{earlier} of 200 failures")
    assert "failures_without_ages" not in codes(advise(COSTS, work_orders=log))


def test_without_wear_an_asset_that_costs_less_than_a_repair_is_not_said_to_be_worth_one():
    request = simulated(**WEAR_FREE) | {"cost_per_repair": 900}
    names = sorted({row["asset"] for row in request["work_orders"]})
    register = [{"asset": name, "replacement_cost": 500 if name == names[0] else 30_000} for name in names]
    answer = advise(request, assets=register)
    assert [one.id for one in answer.assets if "cheaper than a typical repair" in one.reason] == names[:1]
    assert "replacing_is_cheaper" in codes(answer) - codes(advise(request))


@pytest.mark.parametrize("gaps", [[[100]], [[900, 400, 100, 20]], [[500, 100]] * 30])
def test_few_repeat_failures_are_not_enough_data(gaps):
    answer = advise(COSTS, work_orders=[row for n, own in enumerate(gaps) for row in orders(f"P{n}", own)])
    assert (answer.groups[0].status, answer.groups[0].fit) == ("not_enough_data", None)
    assert {asset.action for asset in answer.assets} == {"not_enough_data"}


def test_one_asset_without_durations_is_advised_with_warnings():
    log = orders("P", 2000 * 0.8 ** np.arange(14) * np.resize([1.2, 0.8], 14))
    answer = advise(COSTS, work_orders=log, cost_per_repair=2000)
    assert answer.groups[0].status == "optimal"
    assert {"single_asset", "few_failures", "no_repair_durations"} <= codes(answer)
    free = advise(COSTS, work_orders=log)
    assert free.groups[0].status == "never_replace"
    assert "repairs_are_free" in codes(free)


def test_an_optimum_far_past_the_data_is_flagged():
    answer = advise(simulated(), replacement_cost=3e6)
    assert answer.groups[0].optimum.n > 1.5 * answer.groups[0].most_failures
    assert "beyond_the_data" in codes(answer)
    assert answer.groups[0].summary.startswith("Keep repairing for now")


def test_free_downtime_is_flagged():
    answer = advise(simulated(), reward_rate=0, repair_cost_rate=0, cost_per_repair=500)
    assert "downtime_is_free" in codes(answer)
    assert "with no cost given for downtime" in answer.summary


def test_a_cheap_replacement_is_pointed_out_even_without_wear():
    answer = advise(simulated(**WEAR_FREE), replacement_cost=100)
    assert answer.groups[0].optimum is None
    assert "replacing_is_cheaper" in codes(answer)


def test_improvement_is_not_wear():
    answer = advise(simulated(working=Times(1500, ratio=0.8), repair=WEAR_FREE["repair"]))
    assert answer.groups[0].status == "no_evidence_of_wear"
    assert "improving" in codes(answer)


@pytest.mark.parametrize(("repairs", "mean"), [([8, 8], 8), ([0, 24], 12)])
def test_standard_and_zero_repair_times_keep_their_mean(repairs, mean):
    rng = np.random.default_rng(3)
    log = [row for n in range(6) for row in orders(f"P{n}", rng.uniform(300, 900, 6), repairs[n % 2])]
    answer = advise(COSTS, work_orders=log)
    assert answer.assets[0].expected_next_repair_time == pytest.approx(mean)
    assert ("zero_repair_times" in codes(answer)) == (0 in repairs)


def priced(costs):
    request = simulated(install_dates=False)
    del request["cost_per_repair"]
    rows = request["work_orders"]
    return request | {"work_orders": [row | {"cost": costs(at)} for at, row in enumerate(rows)]}


def test_the_repair_cost_is_the_logs_mean_unless_given():
    # Zeros count, and a net credit is unknown. The last order is open, so its cost is not final.
    request = priced(lambda at: (0, 900, -50)[at % 3])
    answer = advise(request)
    assert answer.groups[0].cost_per_repair_source == "work_orders"
    assert answer.groups[0].costs.cost_per_repair == pytest.approx(450, rel=0.02)
    assert {"costs_may_overlap", "zero_cost", "negative_cost"} <= codes(answer)
    given = advise(request, cost_per_repair=0).groups[0]
    assert (given.costs.cost_per_repair, given.cost_per_repair_source) == (0, "request")


def test_sparse_and_rising_costs_are_flagged():
    assert {"few_costs", "repair_costs_rise"} <= codes(
        advise(priced(lambda at: None if at % 3 else 100 + at))
    )


def aging_log(age_factor):
    """Kijima I with Weibull shape 3 and scale 1,000 h; an age factor of 1 is the power law."""
    rng, log = np.random.default_rng(4), []
    for asset in range(25):
        age, gaps = 0.0, []
        for _ in range(10):
            gaps.append(1000 * ((age / 1000) ** 3 + rng.exponential()) ** (1 / 3) - age)
            age += age_factor * gaps[-1]
        own = orders(f"P{asset}", gaps, installed_at=moment(0))
        log += [*own, {"asset": f"P{asset}", "type": "replacement", "failed_at": own[-1]["failed_at"]}]
    end = max(row["failed_at"] for row in log)
    return {"work_orders": log, "replacement_cost": 16_000, "cost_per_repair": 1000, "as_of": end}


def test_a_power_law_fleet_is_told_its_age_to_replace_at():
    answer = advise(aging_log(1.0))
    policy = answer.groups[0].age_policy
    # Barlow and Hunter: T* = scale·(planned cost / ((shape − 1)·repair cost))^(1/shape).
    assert policy.time == pytest.approx(1000 * (16 / 2) ** (1 / 3), rel=0.05)
    assert answer.groups[0].basis == "age"
    assert answer.groups[0].optimum.time == pytest.approx(1000 * (16 / 2) ** (1 / 3), rel=0.07)


def test_a_power_law_fleet_is_recognised_without_install_dates():
    request = aging_log(1.0)
    log = [row | {"installed_at": None} for row in request["work_orders"]]
    policy = advise(request, work_orders=log).groups[0].age_policy
    # Barlow and Hunter, as above; the ages are now estimates.
    assert policy.time == pytest.approx(1000 * (16 / 2) ** (1 / 3), rel=0.15)


@pytest.mark.parametrize(("age_factor", "model"), [(1.0, "power_law"), (0.3, "kijima_1")])
def test_an_age_policy_is_a_request_with_the_same_answer(client, age_factor, model):
    answer = advise(aging_log(age_factor))
    policy = answer.groups[0].age_policy
    assert "age_fits_better" in codes(answer)
    request = policy.model_dump(
        include={"failures", "kijima", "age_factor", "planned_cost", "repair_cost"}, exclude_none=True
    )
    assert policy.model == model
    optimum = client.post(f"/v1/policies/{policy.policy}", json=request).json()["optimum"]
    assert optimum["time"] == pytest.approx(policy.time)


def test_naming_a_silent_asset_as_retired_settles_the_warning():
    request = simulated()
    log = request["work_orders"] + orders("OLD", [-40_000, *[1500] * 8], 8)
    answer = advise(request, work_orders=log, retired_assets=["OLD"], trust=["coverage_changes"])
    assert "silent_assets" not in codes(answer)
    assert (len(answer.assets), answer.groups[0].failures) == (25, 179)
    with pytest.raises(InputError, match="'OLF'"):
        advise(request, work_orders=log, retired_assets=["OLF"])
