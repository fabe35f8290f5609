"""The forecast's means and ranges, against closed forms and an independent simulation."""

import numpy as np
import pytest
from scipy import stats

from tests.planning.simulated_parts import LIFETIMES, forecast_of, simulate
from wearline.planning.forecast import forecast
from wearline.planning.parts import FirstLives, Parts
from wearline.planning.renewal_means import renewal_means
from wearline.solver import Exponential, Gamma, Weibull
from wearline.solver.fleets import stack
from wearline.work import TooMuchWorkError, Work

COSTS = {"planned_cost": 100, "failure_cost": 730}


@pytest.mark.parametrize("lifetime", LIFETIMES)
@pytest.mark.parametrize(
    "state",
    [{}, {"age": 4.1}, {"age": 1.3, "replace_at": 4.87}, {"age": 5.2, "replace_at": 3.71}],
    ids=["new", "mid-life", "planned", "overdue"],
)
def test_the_means_agree_with_simulation(lifetime, state):
    rows, paths = [{"lifetime": lifetime, **state, **COSTS}], 40_000
    played = simulate(rows, 2, 7, paths)
    # The second term allows for an event too rare to have been drawn.
    allowed = 4.5 * played.std(axis=1) / paths**0.5 + np.array([[1], [1], [730]]) * 5 / paths
    assert np.all(np.abs(forecast_of(rows, 2, 7).mean - played.mean(axis=1)) <= allowed)


@pytest.mark.parametrize("rows", [1, 500], ids=["fine grid", "coarsest grid"])
def test_two_stage_lives_have_their_closed_form(rows):
    # A gamma life of shape 2 is two exponential stages. At age a it is in the first with chance 1/(1 + a).
    ages, time = np.linspace(0, 9, rows), np.arange(11.0)
    result = forecast([Parts(lifetime=Gamma(2, 1), age=age) for age in ages], 1, 10, Work())
    renewals = time / 2 + (1 - 2 / (1 + ages[:, None])) * -np.expm1(-2 * time) / 4
    assert result.mean[0, :-1] == pytest.approx(np.diff(renewals).sum(axis=0), rel=5e-4)
    assert result.row_means[0] == pytest.approx(renewals[:, -1], rel=5e-4)


def test_a_large_fleets_coarse_grids_keep_their_stated_error():
    random = np.random.default_rng(0)
    rows = [
        Parts(lifetime=Weibull(shape, scale), age=scale * worn, replace_at=0.7 * scale)
        for shape, scale, worn in random.uniform([1.5, 8, 0], [4, 25, 0.6], (140, 3))
    ]
    together = renewal_means(FirstLives.of(stack(rows), 30), 1, 30, Work())
    assert together.relative_error <= 1e-3
    for at, row in enumerate(rows):
        # A lone row gets a far finer grid.
        alone = renewal_means(FirstLives.of(stack([row]), 30), 1, 30, Work())
        assert together.failures[at] == pytest.approx(alone.failures[0], abs=1e-3 * alone.failures.max())
        assert together.planned[at] == pytest.approx(alone.planned[0], abs=1e-3 * alone.failures.max())


def test_a_unit_far_past_its_life_fails_at_once_and_then_is_new():
    old, new = (forecast([Parts(lifetime=Weibull(3, 10), age=age)], 2, 8, Work()) for age in (900, 0))
    assert old.mean[0, :-1] == pytest.approx(new.mean[0, :-1] + np.eye(8)[0], abs=1e-3)
    assert (old.implausibly_old[0], new.implausibly_old[0]) == (True, False)


def test_a_replacement_on_a_boundary_is_in_the_later_period_whatever_the_rounding():
    result = forecast([Parts(lifetime=Exponential(1e12), age=0.1, replace_at=0.3)], 0.1, 11, Work())
    expected = [0, 0, 1, 0, 0, 1, 0, 0, 1, 0, 0, 3]
    assert result.mean[1] == pytest.approx(expected, abs=1e-9)
    assert result.low[1].tolist() == result.high[1].tolist() == expected


@pytest.mark.parametrize(("count", "mean"), [(40, 5), (5000, 9000), (5000, 50), (1_000_000, 1e6), (3, 0.002)])
def test_a_constant_hazard_has_poissons_percentiles(count, mean):
    result = forecast([Parts(lifetime=Exponential(mean), age=3, count=count)], 0.5, 4, Work())
    expected = count / mean * np.array([0.5] * 4 + [2])
    assert result.mean[0] == pytest.approx(expected, rel=1e-5)
    for end, level in ((result.low, 0.05), (result.high, 0.95)):
        # A sampled standard deviation is good to about 1%.
        assert np.all(np.abs(end[0] - stats.poisson.ppf(level, expected)) <= 1 + 0.06 * expected**0.5)


FLEETS = {
    "one unit": [{"lifetime": "weibull", "age": 6, "replace_at": 8.3, **COSTS}],
    "small": [{"lifetime": name, "age": 2, "count": 4, "replace_at": 6.9, **COSTS} for name in LIFETIMES],
    "large": [
        {"lifetime": "weibull", "age": 5, "count": 300, "replace_at": 7.7, **COSTS},
        {"lifetime": "lognormal", "count": 150, "failure_cost": 410},
    ],
    "one far dearer": [
        {"lifetime": "exponential", "count": 400, "failure_cost": 10},
        {"lifetime": "weibull", "age": 3, "count": 2, "failure_cost": 50_000},
    ],
}


@pytest.mark.parametrize("rows", FLEETS.values(), ids=FLEETS)
def test_the_ranges_are_the_percentiles_of_a_simulation(rows):
    result, played = forecast_of(rows, 2, 5), simulate(rows, 2, 5, 6000)
    # Rounding a count may move a limit by one step, but not past the 2.5th or the 7.5th percentile.
    step = np.array([[1], [1], [0]]) * (len(rows) == 2)
    for end, levels in ((result.low, [0.025, 0.075]), (result.high, [0.925, 0.975])):
        least, most = np.quantile(played, levels, axis=1, method="inverted_cdf")
        assert np.all((least - step <= end) & (end <= most + step))
    inside = (result.low[:, None] <= played) & (played <= result.high[:, None])
    assert inside.mean(axis=1).min() >= 0.88


@pytest.mark.parametrize(
    ("rows", "period"),
    [
        ([{"lifetime": "weibull", "count": 600, **COSTS}], 0.3),
        ([{"lifetime": "clockwork", "count": 600, "age": 3, "replace_at": 4.4, **COSTS}], 0.5),
        (
            [
                {"lifetime": "weibull", "count": 300, "age": 0.5, "replace_at": 1.6, **COSTS},
                {"lifetime": "gamma", "count": 300, "failure_cost": 260},
            ],
            0.15,
        ),
    ],
)
def test_a_large_fleets_ranges_hold_where_its_events_are_rare(rows, period):
    result, played = forecast_of(rows, period, 12), simulate(rows, period, 12, 3000)
    inside = (result.low[:, None] <= played) & (played <= result.high[:, None])
    assert inside.mean(axis=1).min() >= 0.88


def test_rows_of_several_families_keep_their_order():
    rows = [
        {"lifetime": name, "age": 3, "count": 2, **COSTS}
        for name in ("weibull", "gamma", "weibull", "no mean")
    ]
    rows[2] |= {"replace_at": 2}
    result = forecast_of(rows, 3, 4)
    assert (
        pytest.approx(np.array([forecast_of([row], 3, 4).mean[:, -1] for row in rows]), 1e-3)
        == result.row_means.T
    )
    assert result.overdue.tolist() == [False, False, True, False]


def test_a_life_far_shorter_than_the_period_is_refused_before_any_work():
    work = Work()
    with pytest.raises(TooMuchWorkError, match="lifetimes' unit"):
        forecast([Parts(lifetime=Weibull(3, 2))], 8760, 30 * 12, work)
    assert work.left == Work().left
