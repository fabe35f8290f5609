"""C(T) against closed forms and independent numerical methods, a hundred times inside the promised 1e-6."""

import math

import mpmath as mp
import numpy as np
import pytest
from scipy import stats

from tests.solver.working_age import exact
from tests.solver.working_age.exact import geometric, system
from wearline.solver import distributions as families
from wearline.solver.distributions import Exponential, Gamma, Weibull
from wearline.solver.processes import (
    AlphaSeriesProcess,
    ExtremeShockProcess,
    GeometricProcess,
    PartialProductProcess,
)
from wearline.solver.working_age.policies import solve_working_age

REPAIR = geometric(5, 0.9)
REPAIR_MEANS = [5 / 0.9**k for k in range(400)]


def check(one, ages, expected, **options):
    solution = solve_working_age(one, times=ages, **options)
    losses = np.array([expected(age) for age in ages]) + one.reward_rate
    errors = np.abs((solution.curve.cost_rate + one.reward_rate) / losses - 1)
    assert errors.max() < 1e-8
    assert errors.max() <= solution.relative_error + 1e-12 < 1e-6


def uncapped(one, repair_time, repairs, age):
    cost = one.repair_cost_rate * repair_time + one.cost_per_repair * repairs + one.replacement_cost
    return float((cost - one.reward_rate * age) / (age + repair_time))


@pytest.mark.parametrize("ratio", [0.999, 0.95, 0.5, 0.01])
def test_poisson_failures_match_the_closed_form_even_where_repairs_are_huge(ratio):
    one = system(geometric(100, 1), geometric(5, ratio), cost_per_repair=7)

    def expected(age):
        repair_time = 5 * ratio / (1 - ratio) * mp.expm1(age / 100 * (1 / ratio - 1))
        return uncapped(one, repair_time, age / 100, age)

    check(one, [1e-20, 0.01, 10, 300, 2000, 30_000], expected)


def test_harmonic_working_times_match_the_closed_form_on_both_sides_of_the_critical_age():
    one = system(AlphaSeriesProcess(Exponential(100), 1), geometric(5, 0.8))

    def expected(age):
        failed = -math.expm1(-age / 100)
        return uncapped(one, 5 * failed / (1 - failed / 0.8), 0, age) if failed < 0.8 else 20

    check(one, [5, 100, 150, 161, 1e9], expected)


@pytest.mark.parametrize(
    ("working", "means", "ages"),
    [
        (geometric(100, 1.05), [100 / 1.05**k for k in range(60)], [30, 900, 2500, 1e12]),
        (geometric(100, 3), [100 / 3**k for k in range(30)], [0.5, 40, 600]),
        (geometric(100, 0.7), [100 / 0.7**k for k in range(20)], [40, 5000, 1e6]),
        (AlphaSeriesProcess(Exponential(100), 2.5), [100 / k**2.5 for k in range(1, 51)], [3, 100, 700]),
        (AlphaSeriesProcess(Exponential(100), -0.5), [100 * k**0.5 for k in range(1, 41)], [300, 9000]),
        (
            PartialProductProcess(Exponential(100), 1.1),
            [100] + [100 / 1.1**2**k for k in range(11)],
            [20, 300, 1500],
        ),
        (
            ExtremeShockProcess(Exponential(10), Exponential(10), 20, 0.9),
            [10 * math.exp(2 * 0.9**k) for k in range(25)],
            [20, 300, 1500],
        ),
    ],
)
def test_every_process_matches_sums_of_exponential_times(working, means, ages):
    one = system(working, REPAIR, cost_per_repair=40, replacement_time=12, replacement_cost_rate=3)

    def expected(age):
        return exact.cost_rate(one, exact.exponential_sums(means, age), REPAIR_MEANS, 4200)

    check(one, ages, expected, max_failures=len(means), failure_replacement_cost=4200)


def test_a_probability_of_1e_minus_40_keeps_its_digits_under_a_repair_time_of_1e40():
    one = system(geometric(100, 1.05), geometric(5, 0.2))
    means, repairs = [100 / 1.05**k for k in range(70)], [5 / mp.mpf(0.2) ** k for k in range(70)]
    assert exact.exponential_sums(means, 170)[0][-1] < 1e-35
    check(
        one,
        [100, 130, 150, 170],
        lambda age: exact.cost_rate(one, exact.exponential_sums(means, age), repairs),
        max_failures=70,
    )


@pytest.mark.parametrize("cap", [8, 14, 40])
def test_partial_product_repairs_work_under_a_cap_although_their_means_overflow(cap):
    one = system(geometric(100, 1.02), PartialProductProcess(Exponential(10), 0.98))
    means = [100 / 1.02**k for k in range(cap)]
    repairs = [10] + [10 / mp.mpf(0.98) ** 2**k for k in range(cap)]
    check(
        one,
        [2, 20, 400],
        lambda age: exact.cost_rate(one, exact.exponential_sums(means, age), repairs),
        max_failures=cap,
    )


def test_a_series_whose_terms_vanish_and_then_come_back_is_not_cut_at_the_dip():
    one = system(ExtremeShockProcess(Exponential(1), Exponential(1), 14, 0.7), geometric(1e-3, 0.5))
    age, chances = 62, [math.exp(-14 * 0.7**k) for k in range(250)]
    sums, repairs = exact.shock_sums(1, 1, chances, age), 1e-3 * 2.0 ** np.arange(250)
    terms = repairs * sums[0]
    assert terms[:8].min() < 1e-8 < 1 < terms.sum()
    check(one, [age], lambda _: exact.cost_rate(one, sums, repairs))


@pytest.mark.parametrize(("shape", "cap"), [(0.05, 400), (0.5, 150), (3, 80), (400, 40), (1e5, 40)])
def test_gamma_renewals_from_singular_to_almost_constant(shape, cap):
    one = system(GeometricProcess(Gamma(shape, 100 / shape), 1), REPAIR, cost_per_repair=15)

    def expected(age):
        sums = exact.gamma_sums(shape * np.arange(1, cap + 1), 100 / shape, age)
        return exact.cost_rate(one, sums, REPAIR_MEANS)

    check(one, [0.3, 99.9, 150, 700.5, 1200], expected, max_failures=cap)


@pytest.mark.parametrize(("shape", "ages"), [(0.1, [1e-6, 50]), (0.5, [1, 300]), (2, [40, 200]), (4, [130])])
def test_weibull_times_match_their_power_series(shape, ages):
    one = system(GeometricProcess(Weibull(shape, 100), 1.1), REPAIR)
    scales = [100 / 1.1**k for k in range(6)]

    def expected(age):
        return exact.cost_rate(one, exact.weibull_sums(shape, scales, age), REPAIR_MEANS, 9000)

    check(one, ages, expected, max_failures=6, failure_replacement_cost=9000)


@pytest.mark.parametrize(
    ("first", "same"),
    [
        (families.Rayleigh(80), stats.rayleigh(scale=80)),
        (families.PowerLaw(1e-3, 1.5), stats.weibull_min(1.5, scale=100)),
        (Weibull(60, 100), stats.weibull_min(60, scale=100)),
        (families.Lognormal(4.6, 0.005), stats.lognorm(0.005, scale=math.exp(4.6))),
        (families.Lognormal(4.6, 3), stats.lognorm(3, scale=math.exp(4.6))),
        (families.Loglogistic(1.05, 100), stats.fisk(1.05, scale=100)),
        (families.Gompertz(0.2, 0.02), stats.gompertz(0.2, scale=50)),
        (families.Gompertz(1e-9, 0.2), stats.gompertz(1e-9, scale=5)),
    ],
)
def test_the_other_families_match_adaptive_quadrature(first, same):
    one = system(GeometricProcess(first, 1.25), REPAIR)

    def expected(age):
        return exact.cost_rate(one, exact.two_sums(same, 1.25, age), REPAIR_MEANS, 9000)

    check(one, [179], expected, max_failures=2, failure_replacement_cost=9000)


@pytest.mark.parametrize("shape", [0.6, 4])
def test_shocks_at_gamma_intervals_match_a_mixture_over_the_number_of_shocks(shape):
    one = system(ExtremeShockProcess(Gamma(shape, 10 / shape), Exponential(10), 20, 0.95), REPAIR)
    chances = [math.exp(-2 * 0.95**k) for k in range(300)]

    def expected(age):
        return exact.cost_rate(one, exact.shock_sums(shape, 10 / shape, chances, age), REPAIR_MEANS)

    check(one, [4, 100, 500], expected)


def test_stages_too_short_to_matter_are_summed_up_to_a_cap_of_a_million():
    one = system(geometric(100, 1.5), geometric(1e-4, 1), cost_per_repair=1e-3)

    def expected(age):
        cdfs, working = exact.exponential_sums([100 / 1.5**k for k in range(90)], age)
        repairs = mp.fsum(cdfs) + (10**6 - 91) * cdfs[-1]
        return float((3000 + repairs * (1e-3 + 20e-4) - 10 * working) / (working + repairs * 1e-4))

    check(one, [50, 400], expected, max_failures=10**6)


@pytest.mark.parametrize("repair", [None, geometric(5, 1.2)])
def test_a_cycle_ends_when_the_working_times_run_out(repair):
    one = system(geometric(100, 1.3), repair)
    means, repairs = [100 / 1.3**k for k in range(130)], [5 / 1.2**k if repair else 0 for k in range(130)]

    def expected(age):
        return exact.cost_rate(one, exact.exponential_sums(means, age), repairs, 9000)

    check(one, [100, 400, 3000], expected, failure_replacement_cost=9000)


def test_a_life_of_infinitely_many_slowly_shrinking_stages_matches_the_theta_series():
    # The sum of exponential times with means 1/n² has survival 2·Σ (−1)^(n+1)·exp(−n²·t).
    one, n = system(AlphaSeriesProcess(Exponential(100), 2)), np.arange(1, 200)

    def expected(age):
        decays = 2 * (-1.0) ** (n + 1) * np.exp(-(n**2) * age / 100)
        sums = [1 - decays.sum()], 100 * (math.pi**2 / 6 - (decays / n**2).sum())
        return exact.cost_rate(one, sums, [], 9000)

    check(one, [30, 100, 500], expected, failure_replacement_cost=9000)
