import math

import numpy as np
import pytest
from scipy import optimize

from tests.solver.working_age import exact
from tests.solver.working_age.exact import geometric, system
from wearline.errors import InputError
from wearline.solver.distributions import Exponential, Gamma, Lognormal, Weibull
from wearline.solver.failure_count import solve_failure_count
from wearline.solver.processes import AlphaSeriesProcess, GeometricProcess
from wearline.solver.working_age.policies import solve_age_or_count, solve_working_age

LAM = system(geometric(100, 1.05), geometric(5, 0.95))


def minimum(function, low, high):
    return optimize.minimize_scalar(function, bounds=(low, high), options={"xatol": 1e-7 * high})


def test_the_optimum_and_its_range_match_the_closed_form_for_poisson_failures():
    def repair_time(age):
        return 95 * math.expm1(age / 1900)

    def loss(age):
        return (30 * repair_time(age) + 3000) / (age + repair_time(age))

    best, found = minimum(loss, 100, 10_000), solve_working_age(system(geometric(100, 1), LAM.repair)).optimum
    length = best.x + repair_time(best.x)
    assert (found.time, found.cycle_length) == pytest.approx((best.x, length), rel=1e-6)
    assert (found.cost_rate + 10, found.availability) == pytest.approx((best.fun, best.x / length), rel=1e-7)
    assert [loss(age) / best.fun for age in found.time_range] == pytest.approx([1.01, 1.01], rel=1e-8)
    assert found.n is None


def test_the_search_stays_below_the_critical_age():
    def loss(age):
        failed = -math.expm1(-age / 100)
        repair_time = 5 * failed / (1 - failed / 0.8)
        return (30 * repair_time + 3000) / (age + repair_time)

    solution = solve_working_age(system(AlphaSeriesProcess(Exponential(100), 1), geometric(5, 0.8)))
    best = minimum(loss, 1, 160)
    assert solution.converges_below == pytest.approx(100 * math.log(5))
    assert (solution.optimum.time, solution.optimum.cost_rate + 10) == pytest.approx((best.x, best.fun))


def test_the_best_of_many_local_minima_is_found():
    # Nearly constant working times: the cost dips just before each failure.
    one, shape = system(GeometricProcess(Gamma(2000, 0.05), 1), geometric(20, 0.85)), 2000
    repairs = 20 / 0.85 ** np.arange(30)

    def cost(age):
        return exact.cost_rate(one, exact.gamma_sums(shape * np.arange(1, 31), 0.05, age), repairs)

    dips = [minimum(cost, 100 * count + 50, 100 * count + 99) for count in range(14)]
    best, found = min(dips, key=lambda dip: dip.fun), solve_working_age(one).optimum
    assert dips[0].fun > best.fun < dips[-1].fun
    assert (found.time, found.cost_rate) == pytest.approx((best.x, best.fun), rel=1e-6)


def test_a_cap_of_one_is_classic_age_replacement():
    # At the optimum, the cost rate is (R_f − R)·h(T) (Barlow and Proschan).
    one = system(GeometricProcess(Weibull(2.5, 100), 1), reward_rate=0)
    found = solve_working_age(one, max_failures=1, failure_replacement_cost=20_000).optimum
    assert found.cost_rate == pytest.approx(17_000 * 0.025 * (found.time / 100) ** 1.5, rel=1e-6)


def test_a_cap_that_comes_early_enough_needs_no_age_limit():
    solution = solve_working_age(LAM, max_failures=10)
    assert (solution.status, solution.optimum) == ("never_replace", None)
    assert solution.limit_cost_rate == pytest.approx(solve_failure_count(LAM).curve.cost_rate[9])


@pytest.mark.parametrize(
    ("one", "limit"),
    [
        (system(geometric(100, 1), geometric(5, 1)), (20 * 5 - 10 * 100) / 105),
        # A repair costs more than a replacement, but replacing a machine that does not age gains nothing.
        (system(geometric(100, 1), cost_per_repair=9000), 80),
        (system(GeometricProcess(Weibull(0.7, 100), 1), cost_per_repair=9000), 90 / math.gamma(17 / 7) - 10),
        # It ages, but too little: the renewal function stays within (1 − cv²)/2 of its slope.
        (system(GeometricProcess(Gamma(2, 50), 1), cost_per_repair=9000), 80),
        (system(geometric(100, 0.9), geometric(5, 1)), -10),
        (system(geometric(100, 1.25)), 3000 / 500 - 10),
    ],
)
def test_never_replacing_is_best_when_nothing_wears_enough(one, limit):
    solution = solve_working_age(one)
    assert (solution.status, solution.limit_cost_rate) == ("never_replace", pytest.approx(limit))
    assert solution.curve.cost_rate.min() >= limit - 1e-9


def test_a_minimum_far_beyond_the_first_windows_is_found():
    one = system(geometric(100, 1), geometric(5, 0.99998))

    def loss(age):
        repair_time = 5 * 49_999 * math.expm1(age / 100 / 49_999)
        return (30 * repair_time + 3000) / (age + repair_time)

    best, found = minimum(loss, 1e4, 1e6), solve_working_age(one, times=()).optimum
    assert best.x > 1000 * 100
    assert (found.time, found.cost_rate + 10) == (pytest.approx(best.x, rel=1e-4), pytest.approx(best.fun))


def test_age_or_count_matches_a_search_over_exact_sums():
    one = system(geometric(100, 1.3), geometric(5, 0.7), replacement_cost=1500)

    def cost(count, age):
        sums = exact.exponential_sums([100 / 1.3**k for k in range(count)], age)
        return exact.cost_rate(one, sums, [5 / 0.7**k for k in range(count)], 3000)

    bests = {count: minimum(lambda age, count=count: cost(count, age), 20, 2000) for count in range(1, 12)}
    count = min(bests, key=lambda count: bests[count].fun)
    found = solve_age_or_count(one, failure_replacement_cost=3000).optimum
    assert (found.n, found.time, found.cost_rate) == pytest.approx((count, bests[count].x, bests[count].fun))
    near = [count for count in range(1, 16) if cost(count, found.time) + 10 <= 1.01 * (found.cost_rate + 10)]
    assert found.n_range == (near[0], near[-1])


@pytest.mark.parametrize("failure_cost", [None, 2000, 3001])
def test_counting_alone_is_best_unless_planning_saves_enough(failure_cost):
    solution = solve_age_or_count(LAM, failure_replacement_cost=failure_cost)
    assert solution.optimum == solution.failure_count.optimum
    assert solution.optimum.time is None


def test_an_age_limit_alone_is_best_when_a_repair_is_always_cheaper_than_a_failure_replacement():
    one = system(GeometricProcess(Weibull(4, 100), 1), cost_per_repair=10_000)
    both = solve_age_or_count(one, failure_replacement_cost=50_000).optimum
    age_alone = solve_working_age(one).optimum
    assert (both.n, both.n_range[1]) == (None, None)
    assert (both.time, both.cost_rate) == pytest.approx((age_alone.time, age_alone.cost_rate))


@pytest.mark.parametrize(
    "costs", [{"replacement_cost": 0}, {"replacement_cost": 1, "replacement_time": 5, "reward_rate": 0}]
)
def test_a_best_age_of_zero_is_refused(costs):
    with pytest.raises(InputError, match="no best age") as refusal:
        solve_working_age(system(geometric(100, 1), LAM.repair, **costs))
    assert refusal.value.pointer == "/replacement_cost"


def test_a_free_replacement_still_has_a_best_age_if_new_machines_fail_early():
    one = system(GeometricProcess(Weibull(0.5, 100), 1), LAM.repair, replacement_cost=0)
    solution = solve_working_age(one, times=np.geomspace(1e-3, 1e4, 30))
    assert solution.optimum.cost_rate <= solution.curve.cost_rate.min()


def test_work_is_counted_and_the_allowance_can_be_raised():
    one = system(GeometricProcess(Lognormal(4.6, 0.02), 1), LAM.repair)
    with pytest.raises(InputError, match="WEARLINE_WORK_FACTOR"):
        solve_working_age(one, work_factor=0.001)
    assert solve_working_age(one, work_factor=0.2).status == "optimal"


def test_millions_of_failures_per_cycle_are_refused_before_any_work(monkeypatch):
    monkeypatch.delattr(np, "convolve")
    with pytest.raises(InputError, match="too many failures"):
        solve_working_age(system(geometric(1e-3, 1), geometric(1e-9, 1 - 1e-7), replacement_cost=1e3))


def harmonic_loss(age, ratio, price, per_repair):
    """Exponential times of mean 100/k have Fₖ(T) = qᵏ, so the repair time is a geometric series."""
    chance = -math.expm1(-age / 100)
    repair_time = 5 * chance / (1 - chance / ratio)
    return (30 * repair_time + per_repair * math.expm1(age / 100) + price) / (age + repair_time)


@pytest.mark.parametrize(
    ("ratio", "price", "per_repair", "oldest"),
    [
        (0.95, 8000, 0, 299.57),
        (0.95, 8900, 0, 299.57),
        (0.9, 6873, 0, 230.25),
        (1, 30_000, 0, 1500),
        (1, 40_000, 200, 1500),
    ],
)
def test_a_harmonic_series_is_solved_where_it_needs_very_many_stages(ratio, price, per_repair, oldest):
    one = system(
        AlphaSeriesProcess(Exponential(100), 1),
        geometric(5, ratio),
        replacement_cost=price,
        cost_per_repair=per_repair,
    )
    ages = [0.3 * oldest, 0.98 * oldest, 0.999 * oldest]
    solution = solve_working_age(one, times=ages, work_factor=0.2)
    best = minimum(lambda age: harmonic_loss(age, ratio, price, per_repair), 100, oldest)
    assert solution.optimum.time == pytest.approx(best.x, rel=1e-5)
    assert solution.optimum.cost_rate + 10 == pytest.approx(best.fun, rel=1e-9)
    assert solution.curve.cost_rate + 10 == pytest.approx(
        [harmonic_loss(age, ratio, price, per_repair) for age in ages], rel=1e-8
    )


def test_a_replacement_that_cannot_pay_off_before_the_critical_age_needs_no_series(monkeypatch):
    # Below 117, R / T is above c + r = 30, and so is the loss rate, which is a mean of the two.
    monkeypatch.delattr(np, "convolve")
    one = system(AlphaSeriesProcess(Weibull(0.5, 50), 1), geometric(5, 0.9), replacement_cost=3520)
    solution = solve_working_age(one, times=())
    assert solution.converges_below < 117
    assert (solution.status, solution.limit_cost_rate) == ("never_replace", 20)


def test_a_curve_reaches_ages_at_which_repairs_have_only_just_swamped_the_rest():
    # At these ages the repair time dwarfs all else, so the cost rate is that of repairing.
    one = system(AlphaSeriesProcess(Exponential(100), 0.95), LAM.repair)
    curve = solve_working_age(one, times=[500, 1000], work_factor=0.2).curve
    assert curve.cost_rate == pytest.approx([20, 20], rel=1e-8)


def test_a_curve_with_too_many_stages_is_refused_before_they_are_started(monkeypatch):
    one = system(AlphaSeriesProcess(Exponential(100), 0.5), geometric(5, 1 - 1e-9))
    stages, convolve = [], np.convolve
    monkeypatch.setattr(np, "convolve", lambda *pair: stages.append(1) or convolve(*pair))
    with pytest.raises(InputError, match="the curve reaches too far"):
        solve_working_age(one, times=[53_000])
    assert len(stages) < 2000
