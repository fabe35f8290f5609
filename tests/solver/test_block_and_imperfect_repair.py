import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import special

from tests.solver.twins import IDS, TWINS
from wearline.solver import (
    BlockReplacement,
    Gamma,
    ImperfectRepair,
    InputError,
    Lognormal,
    Weibull,
    solve_block,
    solve_imperfect_repair,
)


def gamma_block_cost(shape, planned_cost, times):
    """Closed form: the sum of k gamma lives is gamma, so M(t) = Σ P(k·shape, t)."""
    return (planned_cost + special.gammainc(np.arange(1, 600)[:, None] * shape, times).sum(axis=0)) / times


def block(lifetime, planned_cost, times=None, **options):
    problem = BlockReplacement(lifetime=lifetime, planned_cost=planned_cost, failure_cost=1)
    return solve_block(problem, times, **options)


def imperfect(failures, kijima, age_factor, times=None, **options):
    problem = ImperfectRepair(
        failures=failures, planned_cost=10, repair_cost=2, kijima=kijima, age_factor=age_factor
    )
    return solve_imperfect_repair(problem, times, **options)


@pytest.mark.parametrize("shape", [0.2, 2, 60])
def test_block_curve_matches_the_gamma_series(shape):
    times = shape * np.geomspace(1e-3, 12, 40)
    assert_allclose(
        block(Gamma(shape, 1), 0.2, times).curve.cost_rate, gamma_block_cost(shape, 0.2, times), 1e-8
    )


@pytest.mark.parametrize(("shape", "planned_cost"), [(2, 0.1), (2, 0.249), (60, 0.3), (60, 0.7)])
def test_block_optimum_is_the_lowest_of_the_gamma_series_minima(shape, planned_cost):
    times = shape * np.linspace(0.05, 6, 1500)
    costs = gamma_block_cost(shape, planned_cost, times)
    optimum = block(Gamma(shape, 1), planned_cost).optimum
    assert optimum.time == pytest.approx(times[costs.argmin()], abs=times[1] - times[0])
    assert optimum.cost_rate == pytest.approx(
        gamma_block_cost(shape, planned_cost, optimum.time)[0], rel=1e-8
    )


@pytest.mark.parametrize(("shape", "planned_cost"), [(0.5, 0.01), (2, 0.251), (60, 0.8), (60, 3)])
def test_block_minima_that_lose_to_the_limit_are_not_offered(shape, planned_cost):
    assert gamma_block_cost(shape, planned_cost, shape * np.linspace(0.05, 6, 1500)).min() > 1 / shape
    solution = block(Gamma(shape, 1), planned_cost)
    assert (solution.status, solution.limit_cost_rate) == ("never_replace", pytest.approx(1 / shape))


def test_a_heavy_tail_reaches_the_renewal_theorems_asymptote():
    lifetime, time = Lognormal(0, 1), 1e5
    expected = time / lifetime.mean_time + (np.e - 2) / 2  # t/μ + (cv² − 1)/2
    assert block(lifetime, 1, [time]).curve.cost_rate[0] * time - 1 == pytest.approx(expected, abs=1e-3)


def kijima_one_by_midpoints(twin, age_factor, end, steps):
    """Independent method: failures fall on the midpoints of equal steps, each starting its own next life."""
    edges = np.linspace(0, end, steps + 1)
    failures = np.diff(twin.cdf(edges))
    for step, middle in enumerate((edges[:-1] + edges[1:]) / 2):
        age = age_factor * middle
        failed = -np.expm1(twin.logsf(age + edges[step + 1 :] - middle) - twin.logsf(age))
        failures[step] /= 1 - failed[0]
        failures[step + 1 :] += failures[step] * np.diff(failed)
    return failures.sum()


@pytest.mark.parametrize("index", [1, 5, 7, 8, 9], ids=lambda index: IDS[index])
def test_kijima_one_matches_a_midpoint_scheme(index):
    ours, twin = TWINS[index]
    end = 2 * twin.median()
    coarse, fine = (kijima_one_by_midpoints(twin, 0.4, end, steps) for steps in (150, 300))
    expected = (10 + 2 * (4 * fine - coarse) / 3) / end
    assert imperfect(ours, "I", 0.4, [end]).curve.cost_rate[0] == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize("kijima", ["I", "II"])
def test_repairs_that_are_nearly_minimal_give_the_closed_form(kijima):
    solution = imperfect(Weibull(2.5, 1000), kijima, 1 - 1e-9)
    best_time = 1000 * (10 / 3) ** 0.4
    assert solution.relative_error < (1e-7 if kijima == "I" else 1e-3)
    assert solution.optimum.cost_rate == pytest.approx(10 / 0.6 / best_time, rel=4 * solution.relative_error)


def test_kijima_two_with_nearly_perfect_repairs_gives_the_gamma_series():
    times = np.array([2.0, 5.0, 12.0])
    solution = imperfect(Gamma(3, 1), "II", 1e-9, times)
    assert solution.status == "never_replace"
    assert_allclose(
        solution.curve.cost_rate, 2 * gamma_block_cost(3, 5, times), rtol=4 * solution.relative_error
    )
    assert solution.limit_cost_rate == pytest.approx(2 / 3, rel=4 * solution.relative_error)


def test_kijima_two_steady_rate_matches_the_rayleigh_series():
    # With H = t², the squared age at failure is Σ q^(2k)·E_k for unit exponentials E_k: a sum of
    # exponentials, whose root has a closed-form mean. The mean working time is (1 − q) times that.
    means = 0.25 ** np.arange(30)
    weights = [np.prod(mean / (mean - np.delete(means, index))) for index, mean in enumerate(means)]
    mean_working = 0.5 * special.gamma(1.5) * np.dot(weights, np.sqrt(means))
    solution = imperfect(Weibull(2, 1), "II", 0.5)
    assert solution.limit_cost_rate == pytest.approx(2 / mean_working, rel=4 * solution.relative_error)
    assert solution.relative_error < 1e-3


def test_too_much_work_is_refused_with_a_remedy():
    with pytest.raises(InputError, match="earlier ages"):
        block(Weibull(200, 1), 0.5, [1e4], work_factor=0.02)
