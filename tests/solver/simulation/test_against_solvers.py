"""Each solver's cost rate lies within four standard errors of the simulator's."""

import itertools
import math

import pytest

from wearline.solver import distributions as families
from wearline.solver import processes, simulation
from wearline.solver.age import AgeReplacement, solve_age
from wearline.solver.block import BlockReplacement, solve_block
from wearline.solver.failure_count import solve_failure_count
from wearline.solver.imperfect_repair import ImperfectRepair, solve_imperfect_repair
from wearline.solver.minimal_repair import MinimalRepair, solve_minimal_repair
from wearline.solver.series_system import Component, SeriesSystem, solve_series_system
from wearline.solver.simulation import simulate_deteriorating_system
from wearline.solver.system import DeterioratingSystem
from wearline.solver.working_age.policies import solve_age_or_count, solve_working_age

# Each has a mean near 10.
LIVES = [
    families.Exponential(10),
    families.Weibull(0.7, 8),
    families.Weibull(3, 11),
    families.PowerLaw(0.003, 2.4),
    families.Rayleigh(8),
    families.Gamma(3, 3.3),
    families.Lognormal(2.1, 0.6),
    families.Loglogistic(5, 9),
    families.Gompertz(0.1, 0.2),
]
PROCESSES = {
    "geometric": lambda first, wear: processes.GeometricProcess(first, 1.08**wear),
    "alpha_series": lambda first, wear: processes.AlphaSeriesProcess(first, 0.4 * wear),
    "partial_product": lambda first, wear: processes.PartialProductProcess(first, 1.02**wear),
    "as_published": lambda first, wear: processes.PartialProductProcess(first, 1.01**wear, True),
    "extreme_shock": lambda first, wear: processes.ExtremeShockProcess(first, first, 8, 0.9),
}
each_life = pytest.mark.parametrize("life", LIVES, ids=repr)
each_process = pytest.mark.parametrize("process", PROCESSES)
CYCLES = 30_000


def assert_agrees(result, expected, reward_rate=0, solver_error=0):
    assert result.doubts == ()
    assert result.standard_error < 0.01 * (expected + reward_rate)
    assert abs(result.cost_rate - expected) < 4 * math.hypot(result.standard_error, solver_error)


def system_of(working, repair):
    return DeterioratingSystem(
        working=working,
        repair=repair,
        repair_cost_rate=3,
        reward_rate=2,
        replacement_cost=150,
        cost_per_repair=4,
        replacement_time=5,
        replacement_cost_rate=1.5,
    )


def lengthening(first):
    return processes.GeometricProcess(first, 0.9)


@pytest.mark.parametrize(
    ("working", "repair", "life"),
    [(*pair, life) for pair, life in zip(itertools.product(PROCESSES, repeat=2), itertools.cycle(LIVES))],
    ids=str,
)
def test_failure_count(working, repair, life):
    system = system_of(PROCESSES[working](life, 1), PROCESSES[repair](life, -1))
    expected = solve_failure_count(system, max_n=7).curve.cost_rate[6]
    assert_agrees(simulate_deteriorating_system(system, n=7, cycles=CYCLES), expected, 2)


@pytest.mark.parametrize(("life", "process"), list(zip(LIVES, itertools.cycle(PROCESSES))), ids=str)
def test_working_age_with_a_cap(life, process):
    system = system_of(PROCESSES[process](life, 1), lengthening(life))
    solution = solve_working_age(system, max_failures=5, failure_replacement_cost=250, times=[45])
    result = simulate_deteriorating_system(system, n=5, time=45, failure_replacement_cost=250, cycles=CYCLES)
    assert_agrees(result, solution.curve.cost_rate[0], 2)


@each_life
def test_working_age_alone(life):
    system = system_of(processes.AlphaSeriesProcess(life, 0.25), lengthening(families.Gamma(2, 1)))
    optimum = solve_working_age(system, times=()).optimum
    result = simulate_deteriorating_system(system, time=optimum.time, cycles=CYCLES)
    assert_agrees(result, optimum.cost_rate, 2)


@each_process
def test_age_or_count(process):
    system = system_of(PROCESSES[process](families.Exponential(20), 1), lengthening(families.Rayleigh(3)))
    optimum = solve_age_or_count(system, failure_replacement_cost=250, times=()).optimum
    result = simulate_deteriorating_system(
        system, n=optimum.n, time=optimum.time, failure_replacement_cost=250, cycles=CYCLES
    )
    assert_agrees(result, optimum.cost_rate, 2)


@each_life
@pytest.mark.parametrize("discount_rate", [0, 0.08])
def test_age(life, discount_rate):
    problem = AgeReplacement(lifetime=life, planned_cost=1, failure_cost=5, discount_rate=discount_rate)
    assert_agrees(simulation.simulate_age(problem, 8), solve_age(problem, [8]).curve.cost_rate[0])


@each_life
def test_block(life):
    problem = BlockReplacement(lifetime=life, planned_cost=1, failure_cost=5)
    assert_agrees(simulation.simulate_block(problem, 17), solve_block(problem, [17]).curve.cost_rate[0])


@each_life
def test_minimal_repair(life):
    problem = MinimalRepair(failures=life, planned_cost=10, repair_cost=3)
    expected = solve_minimal_repair(problem, [22]).curve.cost_rate[0]
    assert_agrees(simulation.simulate_minimal_repair(problem, 22, cycles=CYCLES), expected)


@pytest.mark.parametrize(
    ("kijima", "life"), [*(("I", life) for life in LIVES), ("II", LIVES[2]), ("II", LIVES[5])], ids=str
)
def test_imperfect_repair(kijima, life):
    problem = ImperfectRepair(failures=life, planned_cost=10, repair_cost=3, kijima=kijima, age_factor=0.4)
    solution = solve_imperfect_repair(problem, [30], seed=1)
    expected = solution.curve.cost_rate[0]
    result = simulation.simulate_imperfect_repair(problem, 30, cycles=CYCLES)
    assert_agrees(result, expected, solver_error=solution.relative_error * expected)


@pytest.mark.parametrize("exact_renewals", [False, True])
@pytest.mark.parametrize("critical", [[], ["1"], ["0", "2"], ["0", "1", "2", "3"]], ids=str)
def test_series_system(critical, exact_renewals):
    components = [
        Component(
            name=str(index), minor_failures=minor, repair_cost=1, major_failures=major, replacement_cost=6
        )
        for index, (minor, major) in enumerate(zip(LIVES[1::2], LIVES[2::2], strict=True))
    ]
    system = SeriesSystem(
        components=components, planned_cost=20, failure_cost=35, exact_renewals=exact_renewals
    )
    expected = solve_series_system(system, {"only": critical}, [11])["only"].curve.cost_rate[0]
    assert_agrees(simulation.simulate_series_system(system, critical, 11, cycles=CYCLES), expected)
