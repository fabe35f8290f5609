"""The three compound lifetimes and their age policy, against SciPy's Weibull distribution and quadrature."""

import numpy as np
import pytest
from scipy import integrate, stats

from wearline.errors import InputError
from wearline.solver import (
    AgeReplacement,
    MinimalRepair,
    Weibull,
    simulate_age,
    solve_age,
    solve_minimal_repair,
)
from wearline.solver.compound import LimitedPopulation, ThresholdWeibull, WeibullMixture


def weibull(shape, scale, location=0):
    return stats.weibull_min(shape, location, scale).sf


def mixture(share, first, second):
    survival = lambda age: share * weibull(*first)(age) + (1 - share) * weibull(*second)(age)  # noqa: E731
    return WeibullMixture(share, Weibull(*first), Weibull(*second)), survival


CASES = {
    "threshold": (ThresholdWeibull(400, 2.2, 300), weibull(2.2, 300, 400)),
    "threshold, then a falling hazard": (ThresholdWeibull(400, 0.7, 300), weibull(0.7, 300, 400)),
    "weak batch": mixture(0.2, (1.2, 40), (6, 900)),
    "two sharp modes": mixture(0.3, (12, 300), (15, 1000)),
    "limited": (LimitedPopulation(0.97, 5, 500), lambda age: 0.03 + 0.97 * weibull(5, 500)(age)),
}


@pytest.mark.parametrize("name", CASES)
def test_survival_hazard_inverse_and_mean_agree_with_scipy(name):
    lifetime, survival = CASES[name]
    ages = np.array([410.0, 450, 600, 880])
    hazard = lifetime.cumulative_hazard(ages)
    assert np.exp(-hazard) == pytest.approx(survival(ages), rel=1e-10)
    slope = np.log(survival(ages * (1 - 1e-6)) / survival(ages * (1 + 1e-6))) / 2e-6
    assert np.exp(lifetime.log_intensity_at_log(np.log(ages))) == pytest.approx(slope, rel=1e-5, abs=1e-9)
    assert np.exp(lifetime.log_time_at(hazard[:3])) == pytest.approx(ages[:3], rel=1e-9)
    lived = [integrate.quad(survival, 0, age, points=[300, 400])[0] for age in ages]
    assert lifetime.restricted_mean_at_log(np.log(ages)) == pytest.approx(lived, rel=1e-8)


@pytest.mark.parametrize("name", CASES)
@pytest.mark.parametrize("failure_cost", [2.5, 4, 30])
@pytest.mark.parametrize("rate", [0, 1e-3])
def test_the_age_policy_finds_the_least_cost_of_a_dense_grid(name, failure_cost, rate):
    lifetime, survival = CASES[name]
    cusp = 400 + np.geomspace(1e-6, 1, 200)
    ages = np.unique(np.concatenate([np.arange(0, 2000, 0.02), cusp, np.arange(2000, 60_000, 2)]))
    weight = survival(ages) * np.exp(-rate * ages)
    failures = np.cumsum(-np.diff(survival(ages)) * np.exp(-rate * (ages[1:] + ages[:-1]) / 2))
    cost = (failure_cost * failures + weight[1:]) / integrate.cumulative_trapezoid(weight, ages)
    problem = AgeReplacement(lifetime=lifetime, planned_cost=1, failure_cost=failure_cost, discount_rate=rate)
    solution = solve_age(problem)
    if name == "limited" and not rate:
        assert (solution.status, solution.limit_cost_rate) == ("never_replace", 0)
    elif solution.optimum is None:
        assert solution.limit_cost_rate == pytest.approx(cost.min(), rel=1e-5)
    else:
        assert solution.optimum.cost_rate == pytest.approx(cost.min(), rel=1e-5)
        assert solution.optimum.time == pytest.approx(ages[1 + cost.argmin()], rel=1e-3)
        for end in filter(None, solution.optimum.time_range):
            assert np.interp(end, ages[1:], cost) == pytest.approx(1.01 * cost.min(), rel=1e-3)


def test_the_global_minimum_moves_between_the_modes_with_the_cost_of_a_failure():
    def best(failure_cost):
        lifetime = CASES["two sharp modes"][0]
        return solve_age(AgeReplacement(lifetime=lifetime, planned_cost=1, failure_cost=failure_cost)).optimum

    assert best(30).time < 300 < 700 < best(4).time


@pytest.mark.parametrize("name", CASES)
def test_the_simulator_agrees(name):
    problem = AgeReplacement(lifetime=CASES[name][0], planned_cost=1, failure_cost=5)
    played = simulate_age(problem, 600, cycles=50_000)
    assert solve_age(problem, [600]).curve.cost_rate[0] == pytest.approx(
        played.cost_rate, abs=4 * played.standard_error
    )


@pytest.mark.parametrize(
    ("build", "pointer"),
    [
        (lambda: ThresholdWeibull(-1, 2, 3), "/location"),
        (lambda: ThresholdWeibull(1, -2, 3), "/shape"),
        (lambda: WeibullMixture(1.0, Weibull(1, 2), Weibull(3, 4)), "/share"),
        (lambda: WeibullMixture(0.5, Weibull(1, 2), 4), "/second"),
        (lambda: LimitedPopulation(0, 2, 3), "/share"),
        (lambda: LimitedPopulation(0.5, 2, float("nan")), "/scale"),
    ],
)
def test_bad_arguments_are_named(build, pointer):
    with pytest.raises(InputError) as refusal:
        build()
    assert refusal.value.pointer == pointer


def test_a_solver_that_assumes_one_rise_refuses_them():
    with pytest.raises(TypeError, match="rises at most once"):
        solve_minimal_repair(MinimalRepair(failures=CASES["weak batch"][0], planned_cost=5, repair_cost=1))
