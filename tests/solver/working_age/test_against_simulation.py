"""At each optimum, the solver is within four standard errors of cycles played out event by event."""

import pytest

from tests.solver.working_age.exact import geometric, system
from wearline.solver import distributions as families
from wearline.solver.processes import (
    AlphaSeriesProcess,
    ExtremeShockProcess,
    GeometricProcess,
    PartialProductProcess,
)
from wearline.solver.simulation import simulate_deteriorating_system
from wearline.solver.working_age.policies import solve_age_or_count, solve_working_age

EXTRAS = {"cost_per_repair": 60, "replacement_time": 15, "replacement_cost_rate": 4}
REPAIR = GeometricProcess(families.Gamma(3, 3), 0.9)
FIRSTS = [
    families.Exponential(100),
    families.Weibull(0.7, 100),
    families.PowerLaw(1e-6, 3),
    families.Rayleigh(80),
    families.Gamma(5, 20),
    families.Lognormal(4.4, 0.8),
    families.Loglogistic(2.5, 80),
    families.Gompertz(0.2, 0.02),
]


def check(one, optimum, failure_cost=None):
    simulated = simulate_deteriorating_system(
        one, n=optimum.n, time=optimum.time, failure_replacement_cost=failure_cost, cycles=40_000, seed=3
    )
    assert simulated.standard_error < 0.004 * (optimum.cost_rate + one.reward_rate)
    assert abs(optimum.cost_rate - simulated.cost_rate) < 4 * simulated.standard_error
    assert optimum.cycle_length == pytest.approx(simulated.cycle_length.mean, rel=0.01)


@pytest.mark.parametrize("first", FIRSTS, ids=lambda first: first.family)
def test_policy_t_for_every_family(first):
    one = system(AlphaSeriesProcess(first, 0.3), REPAIR, **EXTRAS)
    check(one, solve_working_age(one, times=()).optimum)


@pytest.mark.parametrize(
    "working",
    [
        GeometricProcess(families.Weibull(2, 110), 1.05),
        AlphaSeriesProcess(families.Lognormal(5, 0.5), 1.2),
        PartialProductProcess(families.Gamma(4, 40), 1.02),
        ExtremeShockProcess(families.Exponential(10), families.Exponential(10), 25, 0.97),
        ExtremeShockProcess(families.Weibull(2, 25), families.Lognormal(2, 0.5), 12, 0.97),
    ],
)
def test_a_cap_and_the_best_pair_for_every_process(working):
    one = system(working, REPAIR, **EXTRAS)
    capped = solve_working_age(one, max_failures=16, failure_replacement_cost=6000, times=())
    check(one, capped.optimum, 6000)
    check(one, solve_age_or_count(one, failure_replacement_cost=6000, times=()).optimum, 6000)


def test_working_times_that_run_out():
    one = system(geometric(100, 1.2), geometric(5, 1.3))
    check(one, solve_working_age(one, failure_replacement_cost=9000, times=()).optimum, 9000)
