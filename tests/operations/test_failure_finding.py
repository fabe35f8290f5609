"""The failure-finding policy, and the age policy's routes with a compound lifetime."""

import numpy as np
import pytest
from scipy import optimize, stats

ROUTE = "/v1/policies/failure-finding"
COSTS = {"inspection_cost": 200, "downtime_cost_rate": 50, "failure_cost": 1000}
MIXTURE = {
    "family": "mixture",
    "components": [{"share": 0.2, "shape": 0.8, "scale": 90}, {"share": 0.8, "shape": 6, "scale": 2000}],
}
LIVES = [
    ({"family": "weibull", "shape": 0.6, "scale": 900}, [(1, stats.weibull_min(0.6, scale=900))]),
    ({"family": "weibull", "shape": 40, "scale": 900}, [(1, stats.weibull_min(40, scale=900))]),
    ({"family": "gamma", "shape": 3, "scale": 500}, [(1, stats.gamma(3, scale=500))]),
    ({"family": "lognormal", "mu": 7, "sigma": 0.7}, [(1, stats.lognorm(0.7, scale=np.exp(7)))]),
    (
        {"family": "threshold", "location": 800, "shape": 1.5, "scale": 200},
        [(1, stats.weibull_min(1.5, 800, 200))],
    ),
    (MIXTURE, [(0.2, stats.weibull_min(0.8, scale=90)), (0.8, stats.weibull_min(6, scale=2000))]),
]


def solve(client, route=ROUTE, **request):
    response = client.post(route, json=request)
    assert response.status_code == 200, response.text
    return response.json()


def by_summing(parts, interval):
    """The cost rate and availability from every term of the series, with SciPy's survival."""
    tests = sum(share * life.sf(np.arange(0, life.isf(1e-13), interval)).sum() for share, life in parts)
    length, mean = tests * interval, sum(share * life.mean() for share, life in parts)
    return (200 * tests + 1000 + 50 * (length - mean)) / length, mean / length


@pytest.mark.parametrize("target", [0.5, 0.98, 0.99999])
def test_an_exponential_life_gives_the_root_of_the_closed_form(client, target):
    root = optimize.brentq(lambda x: -np.expm1(-x) / x - target, 1e-9, 10, xtol=1e-16)
    optimum = solve(client, lifetime={"family": "exponential", "mean": 50}, target_availability=target)[
        "optimum"
    ]
    assert optimum["time"] == pytest.approx(50 * root, rel=1e-7)
    assert optimum["availability"] >= target


@pytest.mark.parametrize(("lifetime", "parts"), LIVES)
def test_no_interval_of_a_dense_grid_is_cheaper_or_longer(client, lifetime, parts):
    grid = np.geomspace(30, 2500, 500)
    costs, availabilities = np.transpose([by_summing(parts, interval) for interval in grid])
    cheapest = solve(client, lifetime=lifetime, **COSTS)["optimum"]
    assert (cheapest["cost_rate"], cheapest["availability"]) == pytest.approx(
        by_summing(parts, cheapest["time"]), rel=1e-8
    )
    assert cheapest["cost_rate"] <= costs.min() * (1 + 1e-8)
    assert by_summing(parts, cheapest["time_range"]["low"])[0] == pytest.approx(1.01 * cheapest["cost_rate"])

    longest = solve(client, lifetime=lifetime, target_availability=0.93)["optimum"]
    assert by_summing(parts, longest["time"])[1] == pytest.approx(0.93, rel=1e-8)
    assert longest["time"] >= grid[availabilities >= 0.93].max()

    both = solve(client, lifetime=lifetime, target_availability=0.98, **COSTS)["optimum"]
    assert both["availability"] >= 0.98
    assert both["cost_rate"] <= costs[availabilities >= 0.98].min() * (1 + 1e-8)


def test_an_interval_that_works_only_by_matching_the_life_is_flagged(client):
    answer = solve(client, lifetime=LIVES[1][0], target_availability=0.93)
    assert answer["optimum"]["time"] > 900
    assert [one["code"] for one in answer["warnings"]] == ["shorter_interval_misses"]


def test_no_test_pays_where_being_failed_costs_little(client):
    answer = solve(client, lifetime=LIVES[2][0], **COSTS | {"downtime_cost_rate": 0.5})
    assert (answer["status"], answer["limit_cost_rate"]) == ("never_replace", 0.5)
    assert [one["code"] for one in answer["warnings"]] == ["no_test_pays"]


@pytest.mark.parametrize("lifetime", [LIVES[0][0], MIXTURE])
def test_the_simulator_agrees_on_cost_and_availability(client, lifetime):
    request = {"lifetime": lifetime, **COSTS}
    optimum = solve(client, **request)["optimum"]
    played = solve(client, "/v1/simulations", policy="failure-finding", request=request, time=optimum["time"])
    assert played["cost_rate"] == pytest.approx(optimum["cost_rate"], abs=4 * played["standard_error"])
    assert played["availability"] == pytest.approx(
        optimum["availability"], abs=4 * played["availability_error"]
    )


@pytest.mark.parametrize(
    ("fields", "pointer"),
    [
        ({}, "/target_availability"),
        ({"target_availability": 98}, "/target_availability"),
        ({"inspection_cost": 5}, "/downtime_cost_rate"),
        ({"downtime_cost_rate": 5}, "/inspection_cost"),
        ({"inspection_cost": 1e-25, "downtime_cost_rate": 5}, "/inspection_cost"),
        (
            COSTS | {"lifetime": {"family": "limited_population", "share": 0.5, "shape": 2, "scale": 9}},
            "/lifetime",
        ),
        (
            COSTS | {"lifetime": MIXTURE | {"components": MIXTURE["components"][:1] * 2}},
            "/lifetime/components",
        ),
    ],
)
def test_a_request_without_an_answer_names_the_field(client, fields, pointer):
    response = client.post(ROUTE, json={"lifetime": LIVES[2][0]} | fields)
    assert response.status_code == 422
    assert [one["pointer"] for one in response.json()["errors"]] == [pointer]


@pytest.mark.parametrize(
    ("route", "fields"), [(ROUTE, COSTS), ("/v1/policies/age", {"planned_cost": 1, "failure_cost": 4})]
)
@pytest.mark.parametrize("lives", [LIVES, LIVES[4:5] * 2])
def test_a_batch_gives_the_single_answers(client, route, fields, lives):
    requests = [{"lifetime": lifetime, **fields} for lifetime, _ in lives]
    batch = solve(client, f"{route}/batch", assets=[{"id": "any", **request} for request in requests])
    for request, result in zip(requests, batch["results"], strict=True):
        single = solve(client, route, **request)
        assert (result["optimum"], result["summary"]) == (single["optimum"], single["summary"])


def test_the_age_policy_says_why_a_limited_population_costs_nothing(client):
    lifetime = {"family": "limited_population", "share": 0.1, "shape": 2, "scale": 9}
    answer = solve(client, "/v1/policies/age", lifetime=lifetime, planned_cost=1, failure_cost=9)
    assert [one["code"] for one in answer["warnings"]] == ["some_never_fail"]


def test_a_test_that_costs_next_to_nothing_beside_a_failure_is_refused_by_name(client):
    costs = {"inspection_cost": 1e-104, "downtime_cost_rate": 1e29, "failure_cost": 1e4}
    request = {
        "lifetime": {"family": "weibull", "shape": 1.9, "scale": 7e28},
        "target_availability": 0.1,
        **costs,
    }
    response = client.post("/v1/policies/failure-finding", json=request)
    assert (response.status_code, response.json()["errors"][0]["pointer"]) == (422, "/inspection_cost")
