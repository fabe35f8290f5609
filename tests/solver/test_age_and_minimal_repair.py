"""Expected values come from closed forms, or from scipy.stats with adaptive quadrature."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import quad
from scipy.optimize import brentq

from tests.solver.twins import IDS, TWINS
from wearline.solver import (
    AgeReplacement,
    Exponential,
    Gamma,
    Loglogistic,
    Lognormal,
    MinimalRepair,
    Weibull,
    solve_age,
    solve_minimal_repair,
)
from wearline.solver.age import age_optima
from wearline.solver.fleets import stack


def age(lifetime, failure_cost=5, planned_cost=1, **more):
    return AgeReplacement(lifetime=lifetime, planned_cost=planned_cost, failure_cost=failure_cost, **more)


def cost_by_quadrature(twin, time, discount):
    def integral(function):
        return quad(lambda at: function(at) * np.exp(-discount * at), 0, time, epsabs=0, epsrel=1e-12)[0]

    return (8 * integral(twin.pdf) + twin.sf(time) * np.exp(-discount * time)) / integral(twin.sf)


def check_against(solution, cost, times):
    assert_allclose(solution.curve.cost_rate, [cost(time) for time in times], rtol=1e-9)
    if (optimum := solution.optimum) is None:
        assert solution.curve.cost_rate.min() > solution.limit_cost_rate * (1 - 1e-6)
        return
    assert optimum.cost_rate == pytest.approx(cost(optimum.time), rel=1e-9)
    assert cost(optimum.time * 0.999) > optimum.cost_rate < cost(optimum.time * 1.001)
    assert optimum.cost_rate <= solution.curve.cost_rate.min()
    for end in filter(None, optimum.time_range):
        assert cost(end) == pytest.approx(1.01 * optimum.cost_rate, rel=1e-9)


@pytest.mark.parametrize("discount", [0, 0.02])
@pytest.mark.parametrize(("ours", "twin"), TWINS, ids=IDS)
def test_age_for_every_family(ours, twin, discount):
    times = twin.ppf([0.01, 0.3, 0.99])
    solution = solve_age(age(ours, 8, discount_rate=discount), times)
    check_against(solution, lambda time: cost_by_quadrature(twin, time, discount), times)
    assert solution.limit_cost_rate == pytest.approx(cost_by_quadrature(twin, twin.isf(1e-14), discount))


@pytest.mark.parametrize(("ours", "twin"), TWINS, ids=IDS)
def test_minimal_repair_for_every_family(ours, twin):
    times = twin.ppf([0.01, 0.3, 0.99])
    solution = solve_minimal_repair(MinimalRepair(failures=ours, planned_cost=3, repair_cost=2), times)
    check_against(solution, lambda time: (3 - 2 * twin.logsf(time)) / time, times)


@pytest.mark.parametrize("shape", [1.0001, 1.5, 50])
@pytest.mark.parametrize("planned_cost", [1e-9, 10, 1e9])
def test_minimal_repair_matches_barlow_and_hunters_closed_form(shape, planned_cost):
    problem = MinimalRepair(failures=Weibull(shape, 700), planned_cost=planned_cost, repair_cost=2)
    expected = 700 * (planned_cost / (2 * (shape - 1))) ** (1 / shape)
    assert solve_minimal_repair(problem).optimum.time == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize(
    "problem",
    [
        age(Exponential(1000)),
        age(Weibull(1, 1000)),
        age(Weibull(0.8, 1000)),
        age(Gamma(0.5, 1000)),
        age(Weibull(2.5, 1000), planned_cost=5),
        age(Weibull(2.5, 1000), planned_cost=6),
        age(Weibull(1.01, 1000)),  # The first-order condition has a root at 2.7e12, which saves nothing.
        age(Lognormal(5, 0.9), planned_cost=0.6),  # A local minimum that loses to the limit.
        age(Gamma(2, 1000), failure_cost=1.9),  # The hazard levels off too low.
    ],
)
def test_no_age_is_invented_where_none_pays(problem):
    solution = solve_age(problem)
    assert (solution.status, solution.optimum) == ("never_replace", None)
    assert solution.limit_cost_rate == pytest.approx(problem.failure_cost / problem.lifetime.mean_time)


@pytest.mark.parametrize("failures", [Exponential(9), Weibull(0.9, 9), Lognormal(2, 0.1), Loglogistic(9, 9)])
def test_minimal_repair_needs_a_hazard_that_keeps_rising(failures):
    problem = MinimalRepair(failures=failures, planned_cost=1, repair_cost=50)
    assert solve_minimal_repair(problem).status == "never_replace"


def weibull_root(shape, cost_ratio):
    """T* at scale 1, from the first-order condition with adaptive quadrature."""

    def condition(time):
        uptime = quad(lambda at: np.exp(-(at**shape)), 0, time, epsabs=0, epsrel=1e-13)[0]
        return (shape * time ** (shape - 1) * uptime + np.expm1(-(time**shape))) * (cost_ratio - 1) - 1

    return brentq(condition, 1e-9, 10, xtol=1e-18, rtol=1e-14)


@pytest.mark.parametrize("scale", [1e-3, 1, 1e9])
@pytest.mark.parametrize("failure_cost", [5, 1e6])
def test_age_is_right_at_any_scale_and_cost_ratio(scale, failure_cost):
    optimum = solve_age(age(Weibull(2.5, scale), failure_cost)).optimum
    assert optimum.time == pytest.approx(scale * weibull_root(2.5, failure_cost), rel=1e-10)


def test_every_answer_in_a_large_fleet_meets_the_first_order_condition():
    # At the optimum C(T*) = (c_f − c_p)·h(T*). Assets without an optimum, mixed in, disturb no other.
    random = np.random.default_rng(1)
    shapes, scales, ratios = random.uniform([1.5, 500, 3], [4, 5000, 20], (10_000, 3)).T
    shapes[::100] = 0.7
    found = age_optima(
        stack([age(Weibull(*row[:2]), row[2]) for row in zip(shapes, scales, ratios, strict=True)])
    )
    wears = shapes > 1
    assert np.array_equal(np.isfinite(found.time), wears)
    time, cost = found.time[wears], found.cost_rate[wears]
    hazard = shapes[wears] / time * (time / scales[wears]) ** shapes[wears]
    assert_allclose(cost, (ratios[wears] - 1) * hazard, rtol=1e-10)


def test_near_optimal_range_ends_at_a_hump_that_later_falls_back():
    # The limit is within 1% of this optimum, but the cost passes above that level in between.
    solution = solve_age(age(Lognormal(5, 0.9), planned_cost=0.58))
    optimum = solution.optimum
    assert solution.limit_cost_rate < 1.01 * optimum.cost_rate
    at_end = solve_age(age(Lognormal(5, 0.9), planned_cost=0.58), [optimum.time_range[1]]).curve.cost_rate
    assert at_end[0] == pytest.approx(1.01 * optimum.cost_rate, rel=1e-9)
