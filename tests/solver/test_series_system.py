"""Expected values come from the paper's equations by adaptive quadrature, or from closed forms."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import quad

from tests.solver.twins import IDS, TWINS
from wearline.solver import (
    AgeReplacement,
    Component,
    Exponential,
    Gamma,
    Gompertz,
    InputError,
    Loglogistic,
    SeriesSystem,
    Weibull,
    solve_age,
    solve_series_system,
)


def solve(components, critical, times=None, planned_cost=10, failure_cost=50, **more):
    system = SeriesSystem(components=components, planned_cost=planned_cost, failure_cost=failure_cost, **more)
    return solve_series_system(system, {"only": critical}, times)["only"]


@pytest.mark.parametrize("index", range(len(TWINS)), ids=IDS)
def test_every_family_in_every_role(index):
    (major, major_twin), (minor, minor_twin) = TWINS[index], TWINS[(index + 5) % len(TWINS)]
    times = np.minimum(major_twin.ppf([0.01, 0.5, 0.99]), minor_twin.isf(1e-100))

    def cost(time):
        def charged(at):
            return 2 * np.exp(minor_twin.logpdf(at) - minor_twin.logsf(at)) * major_twin.sf(at)

        repairs, length = (
            quad(part, 0, time, epsabs=0, epsrel=1e-11)[0] for part in (charged, major_twin.sf)
        )
        return (50 * major_twin.cdf(time) + 10 * major_twin.sf(time) + repairs) / length

    parts = [
        Component(name="a", major_failures=major),
        Component(name="b", minor_failures=minor, repair_cost=2),
    ]
    assert_allclose(solve(parts, ["a"], times).curve.cost_rate, [cost(time) for time in times], rtol=1e-9)


@pytest.mark.parametrize(("lifetime", "_"), TWINS, ids=IDS)
def test_one_critical_component_is_age_replacement(lifetime, _):
    series = solve([Component(name="a", major_failures=lifetime)], ["a"])
    age = solve_age(AgeReplacement(lifetime=lifetime, planned_cost=10, failure_cost=50))
    assert (series.status, series.limit_cost_rate) == (
        age.status,
        pytest.approx(age.limit_cost_rate, rel=1e-10),
    )
    if age.optimum:
        found, expected = (
            (one.time, one.cost_rate, one.cycle_length, *one.time_range)
            for one in (series.optimum, age.optimum)
        )
        assert found == pytest.approx(expected, rel=1e-8)


def test_without_critical_components_it_is_minimal_repair_in_closed_form():
    parts = [
        Component(name="a", minor_failures=Weibull(2, 10), repair_cost=1),
        Component(name="b", major_failures=Weibull(2, 5), replacement_cost=3),
    ]
    assert solve(parts, []).optimum.time == pytest.approx(math.sqrt(10 / (1 / 100 + 3 / 25)), rel=1e-10)


def test_the_second_of_two_minima_wins():
    # A burst of early failures around t = 1 makes a first minimum; wear-out makes a lower one far later.
    parts = [
        Component(name="burst", minor_failures=Loglogistic(20, 1), repair_cost=3),
        Component(name="wear", major_failures=Weibull(4, 300)),
    ]
    times = np.geomspace(0.3, 1000, 3000)
    solution = solve(parts, ["wear"], times, failure_cost=5000)
    costs = solution.curve.cost_rate
    assert np.count_nonzero((costs[1:-1] < costs[:-2]) & (costs[1:-1] < costs[2:])) == 2
    assert solution.optimum.time == pytest.approx(times[costs.argmin()], rel=3e-3)
    assert solution.optimum.time > 50


@pytest.mark.parametrize(
    ("critical", "minor", "limit"),
    [
        (Exponential(4), Weibull(3, 2), (50 + 6 * 8) / 4),
        (Exponential(1), Gompertz(1, 0.5), 50 + 1),
        (Exponential(1), Gompertz(1, 1.5), math.inf),
        (Loglogistic(2, 1), Weibull(2, 1), math.inf),
        (Loglogistic(1.01, 1), Exponential(2), 50 * math.sin(math.pi / 1.01) / (math.pi / 1.01) + 0.5),
    ],
)
def test_limit_is_the_closed_form_or_infinite(critical, minor, limit):
    parts = [Component(name="a", major_failures=critical, minor_failures=minor, repair_cost=1)]
    assert solve(parts, ["a"]).limit_cost_rate == pytest.approx(limit, rel=1e-10)


def test_exact_renewals_charge_the_renewal_density():
    # For a gamma life with shape 2 and scale 1, that density is (1 − e^(−2t)) / 2.
    parts = [
        Component(name="frame", major_failures=Weibull(3, 8)),
        Component(name="belt", major_failures=Gamma(2, 1), replacement_cost=4),
    ]

    def cost(time):
        def survival(at):
            return math.exp(-((at / 8) ** 3))

        belts = quad(lambda at: -2 * math.expm1(-2 * at) * survival(at), 0, time, epsrel=1e-12)[0]
        return (50 - 40 * survival(time) + belts) / quad(survival, 0, time, epsrel=1e-12)[0]

    solution = solve(parts, ["frame"], [0.5, 3, 20], exact_renewals=True)
    assert_allclose(solution.curve.cost_rate, [cost(0.5), cost(3), cost(20)], rtol=1e-8)
    assert solution.optimum.cost_rate == pytest.approx(cost(solution.optimum.time), rel=1e-8)


def test_a_system_that_cannot_fail_is_never_replaced():
    solution = solve([Component(name="a")], ["a"])
    assert (solution.status, solution.limit_cost_rate) == ("never_replace", 0)


def test_an_unknown_component_is_refused():
    with pytest.raises(InputError, match="no component named 'b'"):
        solve([Component(name="a")], ["b"])
