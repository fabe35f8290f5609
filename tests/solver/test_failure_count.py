"""Expected values come from adding the stages one by one in long doubles or mpmath, or from closed forms."""

import itertools
import math

import mpmath
import numpy as np
import pytest
from numpy.testing import assert_allclose

from wearline.solver import (
    AlphaSeriesProcess,
    DeterioratingSystem,
    Exponential,
    ExtremeShockProcess,
    GeometricProcess,
    InputError,
    PartialProductProcess,
    solve_failure_count,
)
from wearline.solver.failure_count import solve_failure_count_fleet

COSTS = {"repair_cost_rate": 20, "reward_rate": 10, "replacement_cost": 3000}


def geometric(mean, ratio):
    return GeometricProcess(Exponential(mean), ratio), lambda n: mean * np.longdouble(ratio) ** (1 - n)


def alpha(mean, exponent):
    return AlphaSeriesProcess(Exponential(mean), exponent), lambda n: mean / n**exponent


def shocks(mean, ratio):
    process = ExtremeShockProcess(Exponential(mean), Exponential(10), 20, ratio)
    return process, lambda n: mean * np.exp(2 * np.longdouble(ratio) ** (n - 1))


def brute_force(working, repair, count, cost_per_repair=0, replacement_cost=3000):
    n = np.arange(1, count + 1, dtype=np.longdouble)
    uptime, downtime = np.cumsum(working(n)), np.cumsum(repair(n)) - repair(n)
    cost = 20 * downtime + cost_per_repair * (n - 1) + replacement_cost - 10 * uptime
    return cost / (uptime + downtime)


WORKING = [
    geometric(100, 1.03),
    geometric(100, 1.00001),
    alpha(100, 0.05),
    alpha(100, 1.3),
    shocks(15, 0.9999),
]
REPAIR = [geometric(5, 0.97), geometric(5, 0.99999), alpha(5, -0.02), geometric(5, 1), shocks(1, 1)]


@pytest.mark.parametrize("cost_per_repair", [0, 150])
@pytest.mark.parametrize(("working", "repair"), list(itertools.product(WORKING, REPAIR)))
def test_optimum_range_and_curve_match_brute_force(working, repair, cost_per_repair):
    system = DeterioratingSystem(
        working=working[0], repair=repair[0], cost_per_repair=cost_per_repair, **COSTS
    )
    expected = brute_force(working[1], repair[1], 30_000, cost_per_repair)
    solution = solve_failure_count(system)
    optimum = solution.optimum
    near = np.flatnonzero(expected + 10 <= (expected.min() + 10) * 1.01) + 1
    assert optimum.n == expected.argmin() + 1
    assert optimum.cost_rate == pytest.approx(float(expected.min()), rel=1e-10)
    assert optimum.n_range[0] == near[0]
    assert min(optimum.n_range[1] or 30_000, 30_000) == near[-1]
    assert_allclose(
        solution.curve.cost_rate + 10, expected[solution.curve.at.astype(int) - 1] + 10, rtol=1e-10
    )


def test_a_later_minimum_beats_the_first():
    # Repairs start dear and shorten, so the cost rises from N = 1 before it falls far below.
    working, repair = alpha(10, 0.1), geometric(50, 1.5)
    system = DeterioratingSystem(
        working=working[0], repair=repair[0], **COSTS | {"replacement_cost": 100}, cost_per_repair=10
    )
    expected = brute_force(working[1], repair[1], 20_000, 10, 100)
    assert expected[0] < expected[1]
    assert solve_failure_count(system).optimum.n == expected.argmin() + 1 > 1000


def test_criterion_reaches_one_exactly_when_the_cost_stops_falling():
    system = DeterioratingSystem(
        working=alpha(10, 0.1)[0],
        repair=geometric(50, 1.5)[0],
        **COSTS | {"replacement_cost": 100},
        cost_per_repair=10,
        replacement_time=1,
    )
    curve = solve_failure_count(system, max_n=9000).curve
    rises = np.diff(curve.cost_rate) >= 0
    assert np.count_nonzero(np.diff(rises)) == 2
    assert np.array_equal(curve.criterion[:-1] >= 1, rises)


def test_partial_products_do_not_overflow():
    repair = PartialProductProcess(Exponential(5), 0.999)
    curve = solve_failure_count(
        DeterioratingSystem(working=geometric(100, 1)[0], repair=repair, **COSTS), 2000
    ).curve
    downtime = mpmath.mpf(0)
    for n in range(1, 41):
        expected = (20 * downtime + 3000 - 1000 * n) / (100 * n + downtime)
        assert curve.cost_rate[n - 1] == pytest.approx(float(expected), rel=1e-11, abs=1e-12)
        downtime += 5 / mpmath.mpf(0.999) ** (2 ** (n - 2) if n > 1 else 0)
    assert np.all(curve.cost_rate[40:] == 20)


def partial(mean, ratio):
    return PartialProductProcess(Exponential(mean), ratio), None


@pytest.mark.parametrize(
    ("working", "repair", "cost_per_repair", "loss_rate"),
    [
        (geometric(100, 1), geometric(5, 1), 60, (30 * 5 + 60) / 105),
        (geometric(100, 0.9), geometric(5, 1), 60, 0),
        (geometric(100, 0.9), geometric(5, 0.9), 60, 30 * 4.5 / 104.5),
        (geometric(100, 1.25), geometric(5, 2), 0, (30 * 10 + 3000) / 510),
        (geometric(100, 1.25), geometric(5, 2), 1, math.inf),
        (alpha(100, 0.5), alpha(5, 0.5), 0, 30 * 5 / 105),
        (alpha(100, 1), alpha(5, 1), 0, 30 * 5 / 105),
        (alpha(100, 2), (None,), 0, 3000 / (100 * math.pi**2 / 6)),
        (alpha(100, 0.5), geometric(5, 1), 60, 30 + 60 / 5),
        (shocks(100, 0.9), geometric(5, 1), 0, 30 * 5 / 105),
        (partial(100, 0.9), partial(5, 0.9), 0, 0),
        (partial(100, 0.9), partial(5, 0.81), 0, 30 * 5 / 105),
        (geometric(100, 0.5), partial(5, 0.999), 0, 30),
    ],
)
def test_limit_is_the_closed_form_ratio_of_the_leading_terms(working, repair, cost_per_repair, loss_rate):
    system = DeterioratingSystem(
        working=working[0], repair=repair[0], cost_per_repair=cost_per_repair, **COSTS
    )
    assert solve_failure_count(system).limit_cost_rate == pytest.approx(loss_rate - 10, rel=1e-12)


def test_stages_that_lengthen_alike_give_no_optimum_from_rounding():
    system = DeterioratingSystem(working=geometric(100, 0.9)[0], repair=geometric(5, 0.9)[0], **COSTS)
    assert solve_failure_count(system).status == "never_replace"


def test_optimum_in_the_billions_matches_the_closed_form():
    # With x = 100/√n the loss is near (kN + R) / (200·√N), which is least at N = R/k.
    system = DeterioratingSystem(working=alpha(100, 0.5)[0], cost_per_repair=1e-6, **COSTS)
    with mpmath.workdps(40):

        def loss(n):
            return (mpmath.mpf(1e-6) * (n - 1) + 3000) / (mpmath.zeta(0.5) - mpmath.zeta(0.5, n + 1))

        n = solve_failure_count(system).optimum.n
        assert loss(n - 1) > loss(n) < loss(n + 1)
    assert n == pytest.approx(3e9, rel=1e-4)


def test_an_optimum_past_any_whole_number_is_refused():
    system = DeterioratingSystem(working=alpha(100, 0.5)[0], cost_per_repair=1e-15, **COSTS)
    with pytest.raises(InputError, match="still falling"):
        solve_failure_count(system)


def test_a_fleet_equals_its_single_answers():
    systems = [
        DeterioratingSystem(working=working[0], repair=repair[0], cost_per_repair=cost, **COSTS)
        for working, repair, cost in itertools.product(
            WORKING, [*REPAIR, (None,), geometric(5, 1.2)], [0, 150]
        )
    ]
    for system, together in zip(systems, solve_failure_count_fleet(systems), strict=True):
        alone = solve_failure_count(system)
        assert (together.optimum, together.limit_cost_rate) == (alone.optimum, alone.limit_cost_rate)
