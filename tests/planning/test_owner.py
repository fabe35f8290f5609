"""The owner's options, from request to answer. Expected values are the arithmetic of steady rates."""

from itertools import combinations

import pytest

from benchmarks.aging_fleets import moment
from tests.advice.logs import ONE_BAD, advise, by_id, codes, going, steady, warning
from tests.advice.test_by_age import linear, simulate
from tests.planning.plans import plan

LIKE = {f"P{at}": 4 for at in range(20)}
PUMPS = steady(LIKE, group=dict.fromkeys(LIKE, "pumps")) | {"replacement_cost": 12_000}
# Breaks a year and metres. Iron breaks once in 100 metres, and plastic once in 1,000.
METRES = {f"I{at}": 100 * at for at in range(1, 8)} | {f"V{at}": 1000 for at in range(8)}
BREAKS = {name: metres / (100 if name < "V" else 1000) for name, metres in METRES.items()}
MAINS = steady(
    BREAKS, 10, size=METRES, group={name: "iron" if name < "V" else "plastic" for name in METRES}
) | {
    "replacement_cost_per_size": 200,
    "min_replacement_cost": 50_000,
    "group_costs": {"iron": {"replace_with": "plastic"}},
    "years": 1,
}


def planned(answer):
    return {asset.id: asset.replace_in for asset in answer.assets if asset.replace_in}


@pytest.mark.parametrize(("costs", "yearly", "goes"), [([600], 3000, True), ([0, 0, 3000], 4200, False)])
def test_a_stated_successor_costs_its_price_and_its_running_costs_over_the_payback_years(costs, yearly, goes):
    """The pumps cost 4,000 a year."""
    answer = advise(PUMPS, group_costs={"pumps": {"new_running_costs": costs}})
    assert answer.assets[0].yearly_cost_if_replaced == pytest.approx(yearly)
    assert going(answer) == (set(LIKE) if goes else set())
    assert "a successor at the stated costs" in answer.assets[0].reason


def test_a_log_without_groups_can_state_its_successor():
    answer = advise(steady(LIKE), replacement_cost=12_000, group_costs={"": {"new_running_costs": [600]}})
    assert going(answer) == set(LIKE)


def test_a_named_successor_has_its_groups_rate_at_the_assets_own_size_and_a_job_has_a_least_price():
    assets = by_id(plan(MAINS))
    assert (assets["I1"].replacement_cost, assets["I7"].replacement_cost) == (50_000, 140_000)
    assert assets["I7"].yearly_cost_if_replaced == pytest.approx(140_000 / 5 + 700, rel=0.002)
    assert "a new one in plastic" in assets["I7"].reason


def every_choice():
    """The price of relaying each set of iron pipes, and the breaks that are then left."""
    iron = [name for name in METRES if name < "V"]
    for chosen in (one for count in range(8) for one in combinations(iron, count)):
        price = sum(max(200 * METRES[name], 50_000) for name in chosen)
        yield price, sum(BREAKS.values()) - sum(0.9 * BREAKS[name] for name in chosen)


@pytest.mark.parametrize("budget", [50_000, 130_000, 310_000])
def test_a_budget_buys_the_fewest_failures_of_any_choice(budget):
    answer = plan(MAINS, budget=budget, objective="fewest_failures")
    fewest = min(left for price, left in every_choice() if price <= budget)
    by_way = {one.name: one.failures for one in answer.alternatives}
    assert answer.total.capital <= budget
    assert (answer.total.failures.mean, answer.failures_bound) == pytest.approx((fewest, fewest), rel=0.02)
    assert by_way["plan"] <= by_way["oldest_first"] < by_way["replace_nothing"]
    curve = [point.failures for point in answer.budget_curve]
    assert curve == sorted(curve, reverse=True)
    assert "to prevent failures" in answer.assets[0].reason


@pytest.mark.parametrize("target", [34.7, 29.3, 20.3])
def test_a_target_is_met_by_the_cheapest_choice(target):
    answer = plan(MAINS, max_failures=target)
    assert answer.total.capital == min(price for price, left in every_choice() if left <= target)
    assert (answer.years[0].failures.mean <= target, answer.safe_to_act) == (True, True)


def test_a_target_out_of_reach_gives_the_closest_plan_and_one_that_can_be_met():
    answer = plan(MAINS, max_failures=20, budget=140_000)
    assert (answer.total.capital, answer.safe_to_act) == (140_000, False)
    assert plan(MAINS, budget=140_000, **warning(answer, "target_missed").remedy).safe_to_act


def test_a_failures_consequence_and_a_running_cost_that_the_log_lacks_both_count():
    request = steady(ONE_BAD, failure_cost={"BAD": 9000}, yearly_cost={"S0": 50_000})
    answer = advise(request, replacement_cost=200_000)
    assets = by_id(answer)
    assert going(answer) == {"BAD", "S0"}
    assert assets["BAD"].yearly_cost == pytest.approx(10_000 * assets["BAD"].yearly_failures, rel=0.001)
    assert assets["S0"].yearly_cost == pytest.approx(52_000, rel=0.01)
    # The successor's failures have the same consequence, but it has no such running cost.
    assert assets["BAD"].yearly_cost_if_replaced == pytest.approx(40_000 + 10_000 * 100 / 41, rel=0.01)
    assert assets["S0"].yearly_cost_if_replaced == pytest.approx(40_000 + 1000 * 100 / 41, rel=0.01)


@pytest.mark.parametrize("code", ["preventive", "ZM07"])
def test_planned_work_is_left_out_with_a_warning_or_counted(code):
    orders = [one | {"type": "corrective"} for one in PUMPS["work_orders"]]
    orders += [one | {"type": code} for one in steady(dict.fromkeys(LIKE, 3), cost=500)["work_orders"]]
    plain = advise(PUMPS, work_orders=orders)
    counted = advise(PUMPS, work_orders=orders, **warning(plain, "planned_cost_left_out").remedy)
    assert plain.last_year.planned_cost == 20 * 1500
    assert [one.assets[0].yearly_cost for one in (plain, counted)] == pytest.approx([4000, 5500], rel=0.02)
    assert "planned_cost_left_out" not in codes(counted)


def test_a_repair_and_an_overhaul_are_worth_what_the_rest_of_the_life_saves():
    """At 2,000·age a year against 16,000, going on from an age a until 8 gains 1,000·(8 − a)²."""
    _, request = simulate(linear, 300)
    young, old = (min(advise(request).assets, key=lambda one: abs(one.age - age)) for age in (4, 11))
    quotes = {young.id: {"cost": 10_000}, old.id: {"cost": 45_000, "age_after": 2}}
    answer = advise(request, cost_per_repair=2000, quotes=quotes)
    assets = by_id(answer)
    assert answer.summary.startswith(f"Take the quoted work on {young.id}: it beats replacing now")
    assert f"Decline the quoted work on {old.id}" in answer.summary
    assert assets[young.id].quote.margin == pytest.approx(1000 * (8 - young.age) ** 2 - 10_000, abs=1500)
    assert assets[old.id].quote.margin == pytest.approx(36_000 - 45_000, abs=2500)
    assert (assets[young.id].quote.worth_it, assets[old.id].quote.worth_it) == (True, False)


def test_a_commitment_is_paid_first_and_a_kept_asset_never_goes():
    rates = ONE_BAD | {"WORSE": 30, "WORST": 40}
    request = steady(rates, keep={"WORST": "yes"}, replace_year={"S3": 2026})
    answer = plan(request, replacement_cost=30_000, budget=30_000, years=4)
    assert planned(answer) == {"S3": [1], "WORSE": [2], "BAD": [3]}
    assert "says to keep it" in by_id(answer)["WORST"].reason
    assert "commits its replacement to 2026" in by_id(answer)["S3"].reason


LIVES = [
    {"asset": name, "installed_at": moment(-age), "service_life": life, "replacement_cost": 9000}
    for name, age, life in (("overdue", 16, 10), ("soon", 1.5, 4), ("young", 1, 20))
]


def test_a_register_with_lives_needs_no_log():
    answer = plan({"assets": LIVES, "as_of": moment(0)}, years=8)
    assert (planned(answer), answer.safe_to_act) == ({"overdue": [1], "soon": [3, 7]}, True)
    assert [point.replacements for point in answer.budget_curve][-2:] == [0, 3]
    short = plan({"assets": LIVES, "as_of": moment(0)}, budget=[0, 9000, 9000])
    assert warning(short, "service_lives_missed").assets == ["overdue"]
    undated = [*LIVES, LIVES[0] | {"asset": "ageless", "installed_at": None}]
    assert warning(plan({"assets": undated, "as_of": moment(0)}), "service_life_unused").assets == ["ageless"]


def test_each_scenario_is_the_plan_that_its_own_request_would_get():
    changes = [
        {"budget": 130_000, "objective": "fewest_failures"},
        {"max_failures": 29.3},
        {"replacement_cost_per_size": 20, "min_replacement_cost": 0},
    ]
    answer = plan(MAINS, scenarios=[{"name": str(at), **one} for at, one in enumerate(changes)])
    for scenario, own in zip(answer.scenarios, (plan(MAINS, **one) for one in changes), strict=True):
        assert (scenario.years, scenario.total, scenario.saving) == (own.years, own.total, own.saving)
        assert {one.id: one.replace_in for one in scenario.assets} == planned(own) != {}


@pytest.mark.parametrize(
    ("changes", "named"),
    [
        (steady(LIKE, keep={"P0": "yes"}, replace_year={"P0": 2027}), ["keep", "replace_year", "Row 1"]),
        (steady(LIKE, replace_year={"P0": 2027}) | {"budget": 5000}, ["budget", "replace_year", "P0"]),
        ({"group_costs": {"pumps": {"replace_with": "gold"}}}, ["replace_with", "gold", "pumps"]),
        (
            {"group_costs": {"pumps": {"replace_with": "pumps", "new_running_costs": [1]}}},
            ["replace_with", "new_running_costs"],
        ),
        ({"objective": "fewest_failures"}, ["objective", "budget"]),
        ({"objective": "fewest_failures", "budget": 1, "max_failures": 1}, ["objective", "max_failures"]),
        ({"quotes": {"P99": {"cost": 1}}}, ["quotes", "P99"]),
        ({"scenarios": [{"name": "a", "objective": "fewest_failures"}]}, ["/scenarios/0/budget"]),
        ({"replacement_cost": None}, ["replacement_cost", "P0"]),
    ],
)
def test_options_that_contradict_each_other_are_refused_by_name(client, changes, named):
    response = client.post("/v1/plans", json=PUMPS | changes)
    assert response.status_code == 422
    assert [name for name in named if name not in response.text] == []
