"""The policy and the actions, on simulated fleets. True values come from Lam's formula in the simulator."""

import numpy as np
import pytest

from benchmarks.simulated_fleets import Fleet, Times
from tests.advice.logs import advise, codes, orders, simulated
from wearline.errors import InputError
from wearline.limits import Limits


@pytest.fixture(scope="module")
def answer():
    return advise(simulated())


@pytest.mark.parametrize(
    "fleet",
    [
        {},
        {"spread": 0.5, "install_dates": False},
        {
            "working": Times(1500, "lognormal", 0.6, exponent=0.4),
            "repair": Times(8, "weibull", 2, exponent=-0.5),
        },
    ],
)
def test_a_large_log_gives_the_true_optimum(fleet):
    losses = Fleet(**fleet).losses()
    (group,) = advise(simulated(assets=400, failures=3000, **fleet)).groups
    assert losses[group.optimum.n - 1] < 1.002 * losses.min()
    assert group.optimum.cost_rate + 100 == pytest.approx(losses.min(), rel=0.05)
    assert group.n_interval[0] <= losses.argmin() + 1 <= group.n_interval[1]
    assert group.age_policy is None


def test_the_fit_and_costs_give_the_same_optimum_as_a_policy_request(client, answer):
    group = answer.groups[0].model_dump()
    request = {"working": group["fit"]["working"], "repair": group["fit"]["repair"], **group["costs"]}
    optimum = client.post("/v1/policies/failure-count", json=request).json()["optimum"]
    assert optimum.pop("n_range") == group["optimum"].pop("n_range")
    assert optimum | {"meter": None} == {
        name: value and pytest.approx(value, rel=1e-12) for name, value in group["optimum"].items()
    }


def test_actions_costs_and_probabilities_agree(answer):
    group = answer.groups[0]
    best_loss, (low, high) = group.optimum.cost_rate + 100, group.n_interval
    for asset in answer.assets:
        n = asset.failures + (not asset.down)
        due = "replace_now" if asset.down else "replace_at_next_failure"
        assert asset.action == (due if n >= group.optimum.n else "repair")
        assert (asset.extra_cost_of_repair > 0) == (asset.action != "repair")
        repair, working = asset.expected_next_repair_time, asset.expected_next_working_time
        assert asset.extra_cost_of_repair == pytest.approx(300 * repair - best_loss * (working + repair))
        assert (
            asset.replace_probability >= 0.95 if n >= high else n >= low or asset.replace_probability < 0.05
        )


def test_the_most_urgent_come_first(answer):
    order = ["replace_now", "replace_at_next_failure", "repair"]
    keys = [
        (order.index(asset.action), 0 if asset.action != "repair" else asset.replace_by)
        for asset in answer.assets
    ]
    assert keys == sorted(keys)
    going = [asset.yearly_cost for asset in answer.assets if asset.action == "replace_at_next_failure"]
    assert going == sorted(going, reverse=True)
    assert len({rank for rank, _ in keys}) > 1


def test_being_down_decides_between_now_and_later():
    request = simulated(install_dates=False)
    worst = next(asset for asset in advise(request).assets if not asset.down)
    last = [order for order in request["work_orders"] if order["asset"] == worst.id][-1]
    assert worst.action == "replace_at_next_failure"
    del last["restored_at"]
    now = next(asset for asset in advise(request).assets if asset.id == worst.id)
    assert (now.action, now.failures) == ("replace_now", worst.failures)


def test_the_unit_of_time_and_the_order_of_rows_change_nothing(answer):
    request = simulated()
    rates = {"reward_rate": 2400, "repair_cost_rate": 4800}
    in_days = advise(request, time_unit="days", work_orders=request["work_orders"][::-1], **rates)
    assert in_days.summary == answer.summary
    assert in_days.groups[0].optimum.cost_rate == pytest.approx(24 * answer.groups[0].optimum.cost_rate)
    assert [(one.id, one.replace_probability) for one in in_days.assets] == [
        (one.id, pytest.approx(one.replace_probability, rel=1e-9)) for one in answer.assets
    ]


def test_the_seed_moves_only_the_draws(answer):
    assert advise(simulated()) == answer
    other = advise(simulated(), seed=1)
    assert other.groups[0].optimum == answer.groups[0].optimum
    assert other.assets != answer.assets


def test_a_group_is_advised_as_if_it_were_alone():
    request = simulated(install_dates=False)
    pumps = [order | {"group": "pumps"} for order in request["work_orders"]]
    both = advise(request, work_orders=pumps + orders("F-1", [900, 700], 3, group="fans"))
    assert [(group.group, group.status) for group in both.groups] == [
        ("fans", "not_enough_data"),
        ("pumps", "optimal"),
    ]
    assert both.groups[1].model_copy(update={"group": None}) == advise(request).groups[0]
    assert (both.assets[-1].id, both.assets[-1].action) == ("F-1", "not_enough_data")
    assert {"one_set_of_costs", "may_start_in_mid_life"} <= codes(both)


def test_a_replacement_restarts_the_count():
    request = simulated(assets=5, failures=150)
    answer = advise(request)
    assert answer.groups[0].most_failures == 20
    replaced = sum(order.get("type") == "replacement" for order in request["work_orders"])
    assert sum(asset.failures for asset in answer.assets) == 150 - 20 * replaced < 150


def test_the_plots_follow_the_data(answer):
    fit = answer.groups[0].fit
    for points in (fit.working_times, fit.repair_times):
        assert all(
            point.observed == pytest.approx(point.fitted, rel=0.4) for point in points if point.count > 15
        )
    middle = len(fit.curve) // 2
    assert fit.curve[middle].failures == pytest.approx(fit.mean_cumulative_failures[middle].failures, rel=0.2)
    assert np.argmin([point.cost_rate for point in answer.groups[0].curve]) + 1 == answer.groups[0].optimum.n


def test_work_is_counted():
    with pytest.raises(InputError, match="WEARLINE_WORK_FACTOR") as error:
        advise(simulated(), Limits(work_factor=0.0001))
    assert error.value.pointer == "/work_orders"
