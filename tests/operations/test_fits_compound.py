"""Lack of fit, and the lifetimes that `also` fits. A simplex search on SciPy's formulas checks each."""

import numpy as np
import pytest
from scipy import optimize, stats

from benchmarks.life_shapes_study import COMPOUND, SINGLE, WATCHES, alarm, watched, weibull

ROUTE = "/v1/fits/lifetime"
ALL = ["threshold", "mixture", "limited_population"]


def observations(data):
    rows = zip(data.time, data.failed.tolist(), data.entry, data.last_working, strict=True)
    return [dict(zip(("time", "failed", "entry", "after"), row, strict=True)) for row in rows]


def sample(draw, size=150, watch="random censoring", seed=3):
    return watched(draw, size, watch, np.random.default_rng(seed))


def fit(client, rows, **options):
    response = client.post(ROUTE, json={"observations": rows, **options})
    assert response.status_code == 200, response.text
    answer = response.json()
    return answer | {"by_code": {warning["code"]: warning for warning in answer["warnings"]}}


def parameters(name, found):
    if name != "mixture":
        return [found["location" if name == "threshold" else "share"], found["shape"], found["scale"]]
    early, late = found["components"]
    return [early["share"], early["shape"], early["scale"], late["shape"], late["scale"]]


def log_likelihood(name, values, data):
    first, shape, scale, *other = values
    parts = [(1, (shape, first, scale))] if name == "threshold" else [(first, (shape, 0, scale))]
    parts += [(1 - first, (other[0], 0, other[1]))] if other else []

    def total(function, ages):
        return sum(share * function(ages, *part) for share, part in parts)

    before, by = (total(stats.weibull_min.cdf, ages) for ages in (data.last_working, data.time))
    failing = np.where(data.in_interval, by - before, total(stats.weibull_min.pdf, data.time))
    with np.errstate(all="ignore"):
        terms = np.log(
            np.where(data.failed, failing, 1 - by) / (1 - total(stats.weibull_min.cdf, data.entry))
        )
    return np.nan_to_num(terms.sum(), nan=-np.inf)


@pytest.mark.parametrize("name", ALL)
@pytest.mark.parametrize("watch", ["random censoring", "inspections", "late entry"])
def test_each_fit_is_the_maximum_of_its_likelihood(client, name, watch):
    data = sample(COMPOUND[name], 400, watch)
    found = fit(client, observations(data), also=[name], families=["weibull"], percents=[])[name]
    values = np.array(parameters(name, found))
    assert found["maximum"] == "interior"
    assert found["log_likelihood"] == pytest.approx(log_likelihood(name, values, data), abs=1e-6)
    best = optimize.minimize(
        lambda factors: -log_likelihood(name, values * factors, data),
        np.full(len(values), 0.98),
        method="Nelder-Mead",
    )
    assert found["log_likelihood"] >= -best.fun - 1e-5


@pytest.mark.parametrize("name", ALL)
def test_a_misfit_names_a_remedy_whose_distribution_policies_take(client, name):
    rows = observations(sample(COMPOUND[name], 600))
    remedy = fit(client, rows)["by_code"]["lack_of_fit"]["remedy"]
    assert remedy["also"][0] == name
    answer = fit(client, rows, also=[name])
    found, truth = answer[name], np.quantile(COMPOUND[name](np.random.default_rng(0), 10**5), 0.1)
    assert found["beats_every_family"]
    assert f"`{name}` fits far better" in answer["summary"]
    assert found["percentiles"][0]["low"] < truth < found["percentiles"][0]["high"]
    lifetime = found["distribution"]
    assert client.post(
        "/v1/policies/age", json={"lifetime": lifetime, "planned_cost": 1, "failure_cost": 9}
    ).is_success
    assert client.post(
        "/v1/forecasts", json={"assets": [{"id": "a", "lifetime": lifetime}], "period": 30}
    ).is_success


def test_single_families_seldom_raise_an_alarm():
    alarms = [alarm(sample(draw, 60, watch)) for draw in SINGLE.values() for watch in WATCHES]
    assert sum(map(bool, alarms)) <= 0.08 * len(alarms)


def test_a_covariate_that_explains_two_populations_is_no_misfit(client):
    lives = np.random.default_rng(1).weibull(4, 80) * np.tile([10, 100], 40)
    rows = [{"time": life, "covariates": {"maker": "AB"[at % 2]}} for at, life in enumerate(lives)]
    assert "lack_of_fit" not in fit(client, rows)["by_code"]
    assert "lack_of_fit" in fit(client, [{"time": life} for life in lives])["by_code"]
    refusal = client.post(ROUTE, json={"observations": rows, "also": ["mixture"]})
    assert (refusal.status_code, refusal.json()["errors"][0]["pointer"]) == (422, "/also")


def test_a_threshold_with_no_peak_says_so_and_stays_short_of_the_first_failure(client):
    data = sample(weibull(0.7, 100, 500), 60, "complete")
    answer = fit(client, observations(data), also=["threshold"])
    assert answer["threshold"]["maximum"] == "unbounded"
    assert 499 < answer["threshold"]["location"] < data.time.min()
    assert "no_interior_maximum" in answer["by_code"]


def test_without_a_threshold_or_survivors_the_fits_are_the_plain_weibull(client):
    lives = 100 + 8 * np.log(-np.log1p(-(np.arange(30) + 0.5) / 30))  # skewed further left than any Weibull
    answer = fit(client, [{"time": life} for life in lives], also=ALL, families=["weibull"])
    for name, end in (("threshold", ("location", 0)), ("limited_population", ("share", 1))):
        assert (answer[name]["maximum"], answer[name][end[0]]) == ("plain_weibull", end[1])
        assert answer[name]["log_likelihood"] == pytest.approx(answer["fits"][0]["log_likelihood"])


def test_a_mixture_does_not_close_in_on_tied_failures(client):
    rows = [*observations(sample(weibull(2, 100), 40, "complete")), {"time": 80, "count": 4}]
    assert all(one["shape"] < 30 for one in fit(client, rows, also=["mixture"])["mixture"]["components"])


def test_too_few_failures_give_no_estimate(client):
    answer = fit(client, [{"time": 5}, {"time": 9}], also=ALL)
    assert [(answer[name]["maximum"], answer[name]["distribution"]) for name in ALL] == [
        ("degenerate", None)
    ] * 3


def test_a_percentile_that_never_comes_is_null(client):
    answer = fit(client, observations(sample(COMPOUND["limited_population"])), also=ALL[2:], percents=[90])
    assert answer["limited_population"]["percentiles"][0]["time"] is None


def test_the_plot_and_the_table_show_what_was_asked_for(client):
    table = "\n".join(["hours", *map(str, sample(COMPOUND["mixture"], 80, "complete").time)])
    for kind, word in (("image/svg+xml", ">Mixture<"), ("text/csv", ",mixture,10")):
        form = {"files": {"file": table}, "data": {"also": "mixture"}, "headers": {"Accept": kind}}
        assert word in client.post(f"{ROUTE}/upload", **form).text
