"""The simulator alone, against results worked out on paper. No solver is called."""

import math

import numpy as np
import pytest
from scipy import special

from wearline.solver import simulation
from wearline.solver.age import AgeReplacement
from wearline.solver.block import BlockReplacement
from wearline.solver.distributions import Exponential, Gamma, Weibull
from wearline.solver.imperfect_repair import ImperfectRepair
from wearline.solver.minimal_repair import MinimalRepair
from wearline.solver.processes import AlphaSeriesProcess, ExtremeShockProcess, GeometricProcess
from wearline.solver.series_system import Component, SeriesSystem
from wearline.solver.simulation import simulate_deteriorating_system
from wearline.solver.system import DeterioratingSystem

C, REWARD, R = 20, 10, 3000


def assert_agrees(result, expected):
    assert result.doubts == ()
    assert result.standard_error < 0.02 * abs(expected)
    assert abs(result.cost_rate - expected) < 4 * result.standard_error


def lam(working, repair_ratio=0.95):
    repair = GeometricProcess(Exponential(5), repair_ratio)
    return DeterioratingSystem(
        working=working, repair=repair, repair_cost_rate=C, reward_rate=REWARD, replacement_cost=R
    )


def lams_rate(working_time, repair_time):
    return (C * repair_time + R - REWARD * working_time) / (working_time + repair_time)


def test_policy_n_is_a_ratio_of_geometric_sums():
    working, repair = 100 * np.sum(1.05 ** -np.arange(15.0)), 5 * np.sum(0.95 ** -np.arange(14.0))
    result = simulate_deteriorating_system(lam(GeometricProcess(Exponential(100), 1.05)), n=15)
    assert_agrees(result, lams_rate(working, repair))


@pytest.mark.parametrize(
    "poisson",
    [
        GeometricProcess(Exponential(100), 1),
        # One shock in five is fatal, which thins a Poisson process.
        ExtremeShockProcess(Exponential(20), Exponential(1), math.log(5), 1),
    ],
)
def test_policy_t_with_poisson_failures(poisson):
    # Σ Fₖ(T)/b^(k−1) = b/(1−b)·(exp((T/λ)(1/b − 1)) − 1)
    repair = 5 * 0.95 / 0.05 * math.expm1(8 * (1 / 0.95 - 1))
    assert_agrees(
        simulate_deteriorating_system(lam(poisson), time=800, cycles=30_000), lams_rate(800, repair)
    )


def test_policy_t_with_a_harmonic_series():
    # Fₖ(T) = p^k with p = 1 − exp(−T/λ), so the series is geometric.
    p = -math.expm1(-0.8)
    result = simulate_deteriorating_system(lam(AlphaSeriesProcess(Exponential(100), 1)), time=80)
    assert_agrees(result, lams_rate(80, 5 * p / (1 - p / 0.95)))


def test_working_times_that_run_out_end_the_cycle_at_the_price_of_a_failure():
    system = lam(GeometricProcess(Exponential(100), 2), repair_ratio=1.25)
    result = simulate_deteriorating_system(system, time=1e6, failure_replacement_cost=R + 450, cycles=20_000)
    assert_agrees(result, lams_rate(200, 25) + 450 / 225)


@pytest.mark.parametrize("discount_rate", [0, 0.3])
def test_age_replacement_of_an_exponential_life(discount_rate):
    # Discounting acts as a second hazard that costs nothing.
    total = 1 / 4 + discount_rate
    exposure = -math.expm1(-3 * total) / total
    problem = AgeReplacement(
        lifetime=Exponential(4), planned_cost=2, failure_cost=9, discount_rate=discount_rate
    )
    result = simulation.simulate_age(problem, 3)
    assert_agrees(result, 9 / 4 + 2 * math.exp(-3 * total) / exposure)
    assert (result.cycle_cost.p25, result.cycle_cost.p75, result.cycle_length.p95) == (2, 9, 3)


def test_quantiles_of_an_exponential_life():
    problem = AgeReplacement(lifetime=Exponential(4), planned_cost=2, failure_cost=9)
    spread = simulation.simulate_age(problem, 1000, cycles=1_000_000).cycle_length
    found = [spread.p05, spread.p25, spread.p50, spread.p75, spread.p95, spread.p99, spread.mean]
    assert found == pytest.approx([*-4 * np.log([0.95, 0.75, 0.5, 0.25, 0.05, 0.01]), 4], rel=0.02)


def erlang_renewals(time):
    return time / 2 - 1 / 4 + math.exp(-2 * time) / 4


def test_block_replacement_of_an_erlang_life():
    problem = BlockReplacement(lifetime=Gamma(2, 1), planned_cost=1, failure_cost=6)
    assert_agrees(simulation.simulate_block(problem, 3), (1 + 6 * erlang_renewals(3)) / 3)


def test_minimal_repairs_are_a_poisson_count():
    problem = MinimalRepair(failures=Weibull(2, 10), planned_cost=10, repair_cost=2)
    result = simulation.simulate_minimal_repair(problem, 30)
    assert_agrees(result, (10 + 2 * 9) / 30)
    assert result.standard_error == pytest.approx(2 * 3 / 30 / math.sqrt(result.cycles), rel=0.02)


@pytest.mark.parametrize("kijima", ["I", "II"])
@pytest.mark.parametrize(("age_factor", "failures"), [(0, erlang_renewals(3)), (1, 3 - math.log(4))])
def test_kijima_runs_from_renewal_to_minimal_repair(kijima, age_factor, failures):
    problem = ImperfectRepair(
        failures=Gamma(2, 1), planned_cost=1, repair_cost=6, kijima=kijima, age_factor=age_factor
    )
    assert_agrees(simulation.simulate_imperfect_repair(problem, 3), (1 + 6 * failures) / 3)


def test_a_series_system_with_one_quadratic_and_one_constant_hazard():
    components = [
        Component(name="shaft", major_failures=Weibull(2, 1)),
        Component(name="seal", major_failures=Exponential(0.5), replacement_cost=3),
    ]
    system = SeriesSystem(components=components, planned_cost=4, failure_cost=10)
    ending, length = 10 - 6 / math.e, math.sqrt(math.pi) / 2 * special.erf(1)
    assert_agrees(simulation.simulate_series_system(system, ["shaft"], 1), ending / length + 3 / 0.5)
