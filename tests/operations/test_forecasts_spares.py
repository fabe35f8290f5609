"""Forecasts from life data and compound lifetimes, and the standing pool."""

import numpy as np
import pytest
from scipy import stats

from benchmarks.life_shapes_study import COMPOUND

SEALS = {"observations": [{"time": 4000}, {"time": 9000}, {"time": 17000}], "families": ["exponential"]}
MIXTURE = {
    "family": "mixture",
    "components": [{"share": 0.25, "shape": 1.2, "scale": 10}, {"share": 0.75, "shape": 4, "scale": 100}],
}
LIFETIMES = {
    "mixture": MIXTURE,
    "threshold": {"family": "threshold", "location": 200, "shape": 1.6, "scale": 100},
    "limited_population": {"family": "limited_population", "share": 0.4, "shape": 2, "scale": 30},
}


def forecast(client, *assets, **fields):
    rows = [{"id": f"row {at}", **asset} for at, asset in enumerate(assets)]
    response = client.post("/v1/forecasts", json={"assets": rows, **fields})
    assert response.status_code == 200, response.text
    answer = response.json()
    return answer | {"by_code": {warning["code"]: warning for warning in answer["warnings"]}}


@pytest.mark.parametrize("level", [0.8, 0.95, 0.995])
@pytest.mark.parametrize("count", [4, 100, 50_000])
def test_an_exponential_fit_gives_the_negative_binomial_prediction(client, count, level):
    """The rate is gamma with shape 3, given 30,000 hours, so the demand is negative binomial."""
    answer = forecast(
        client, {"count": count}, life_data=SEALS, period=1500, periods=2, lead_time=1500, service_level=level
    )
    demand, total = (stats.nbinom(3, 30_000 / (30_000 + hours * count)) for hours in (1500, 3000))
    assert demand.cdf(answer["stock"]) == pytest.approx(answer["stock_service_level"], abs=0.1 * (1 - level))
    assert answer["stock"] == pytest.approx(demand.ppf(level), rel=0.03)
    assert answer["pool_stock"] == pytest.approx(demand.ppf(level) + 1, rel=0.03)
    failures = answer["total"]["failures"]
    assert [failures["low"], failures["high"]] == pytest.approx(total.ppf([0.05, 0.95]), rel=0.05, abs=1)
    assert failures["mean"] == pytest.approx(total.mean())
    assert answer["fitted_lifetime"] == {"family": "exponential", "mean": pytest.approx(10_000)}
    assert answer["by_code"]["few_failures"]["assets"] == ["row 0"]


def test_no_failure_and_a_known_shape_give_the_geometric_prediction(client):
    life_data = {"observations": [{"time": 1000, "failed": False, "count": 5}], "shape": 1}
    answer = forecast(client, {"count": 20}, life_data=life_data, lead_time=500)
    assert answer["stock"] == stats.nbinom.ppf(0.95, 1, 5000 / 15_000)
    assert "lower_bound" in answer["by_code"]


def test_a_row_with_its_own_lifetime_keeps_it(client):
    known = {"lifetime": {"family": "exponential", "mean": 100}, "count": 7}
    answer = forecast(client, {"count": 10}, known, life_data=SEALS, period=1000, periods=1, lead_time=1000)
    assert [row["failures"] for row in answer["assets"]] == pytest.approx([1, 70])
    both = np.convolve(stats.nbinom.pmf(np.arange(200), 3, 0.75), stats.poisson.pmf(np.arange(200), 70))
    assert answer["stock"] == np.searchsorted(both.cumsum(), 0.95)


def test_a_misfit_in_the_life_data_is_passed_on_and_its_remedy_changes_the_lifetime(client):
    lives = COMPOUND["mixture"](np.random.default_rng(1), 120)
    answer = forecast(client, {"count": 30}, life_data={"observations": [{"time": life} for life in lives]})
    again = forecast(client, {"count": 30}, **answer["by_code"]["lack_of_fit"]["remedy"])
    assert again["fitted_lifetime"]["family"] == "mixture"
    assert "lack_of_fit" not in again["by_code"]


@pytest.mark.parametrize("name", LIFETIMES)
def test_a_compound_lifetime_agrees_with_a_simulation(client, name):
    answer = forecast(
        client, {"lifetime": LIFETIMES[name], "age": 12, "count": 8}, period=300, periods=1, lead_time=300
    )
    random = np.random.default_rng(2)
    first = COMPOUND[name](random, 400_000)
    first = first[first > 12][:160_000] - 12
    dates = np.column_stack([first, *(COMPOUND[name](random, len(first)) for _ in range(20))]).cumsum(axis=1)
    counts = (dates < 300).sum(axis=1).reshape(-1, 8).sum(axis=1)
    failures = answer["total"]["failures"]
    assert failures["mean"] == pytest.approx(counts.mean(), abs=4 * stats.sem(counts))
    assert [failures["low"], failures["high"]] == pytest.approx(np.quantile(counts, [0.05, 0.95]), abs=1)
    assert answer["stock_service_level"] == pytest.approx(np.mean(counts <= answer["stock"]), abs=0.006)
    assert (answer["pool_stock"] is None) == (name == "limited_population")


@pytest.mark.parametrize(("count", "lead_time"), [(1, 0.01), (20, 0.75), (3, 40), (100_000, 0.5)])
def test_a_pool_for_a_constant_hazard_follows_palms_theorem(client, count, lead_time):
    answer = forecast(
        client, {"lifetime": {"family": "exponential", "mean": 5}, "count": count}, lead_time=lead_time
    )
    on_order = stats.poisson(count * lead_time / 5)
    assert answer["pool_stock"] == on_order.ppf(0.95) + 1
    assert answer["fill_rate"] == pytest.approx(on_order.cdf(answer["pool_stock"] - 1), abs=2e-4)


def test_a_pool_for_parts_that_wear_agrees_with_a_long_simulation(client):
    kinds = [(3, 10, 8, 4), (0.7, 30, None, 2)]  # shape, scale, planned age and count
    rows = (
        {"lifetime": {"family": "weibull", "shape": shape, "scale": scale}, "replace_at": age, "count": count}
        for shape, scale, age, count in kinds
    )
    answer, random = forecast(client, *rows, lead_time=9, service_level=0.9), np.random.default_rng(3)
    dates = np.sort(
        np.concatenate(
            [
                np.minimum(scale * random.weibull(shape, 120_000), age or np.inf).cumsum()
                for shape, scale, age, count in kinds
                for _ in range(count)
            ]
        )
    )
    dates = dates[dates < 800_000]
    on_order = np.arange(len(dates)) - np.searchsorted(dates, dates - 9)
    assert answer["pool_stock"] == np.quantile(on_order, 0.9, method="inverted_cdf") + 1
    assert answer["fill_rate"] == pytest.approx(np.mean(on_order < answer["pool_stock"]), abs=0.003)


def test_units_that_come_due_together_are_pointed_out(client):
    row = {"lifetime": {"family": "weibull", "shape": 4, "scale": 20}, "replace_at": 5, "count": 50}
    assert forecast(client, row, lead_time=0.2)["by_code"]["due_together"]["assets"] == ["row 0"]


@pytest.mark.parametrize(
    ("asset", "life_data", "pointer"),
    [
        ({}, None, "/assets/0/lifetime"),
        ({"lifetime": MIXTURE}, SEALS, "/life_data"),
        ({}, {"observations": [{"time": 0}]}, "/life_data/observations/0/time"),
        ({}, {"observations": [{"time": 5, "failed": False}]}, "/life_data/observations"),
        ({}, {"observations": [{"time": 5}], "families": ["gamma"]}, "/life_data/observations"),
    ],
)
def test_life_data_that_give_no_forecast_name_the_field(client, asset, life_data, pointer):
    response = client.post("/v1/forecasts", json={"assets": [{"id": "a", **asset}], "life_data": life_data})
    assert response.status_code == 422
    assert [one["pointer"] for one in response.json()["errors"]] == [pointer]
