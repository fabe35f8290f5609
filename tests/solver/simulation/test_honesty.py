"""The standard error is right when nothing is said, and something is said when it is not."""

import math
import tracemalloc
from dataclasses import replace

import numpy as np
import pytest

from wearline.errors import InputError
from wearline.solver import simulation
from wearline.solver.age import AgeReplacement
from wearline.solver.block import BlockReplacement
from wearline.solver.distributions import Exponential, Loglogistic, Lognormal, Weibull
from wearline.solver.minimal_repair import MinimalRepair
from wearline.solver.processes import (
    AlphaSeriesProcess,
    ExtremeShockProcess,
    GeometricProcess,
    PartialProductProcess,
)
from wearline.solver.series_system import Component, SeriesSystem
from wearline.solver.simulation import simulate_deteriorating_system
from wearline.solver.simulation.cycles import MOST_CYCLES
from wearline.solver.system import DeterioratingSystem

LAM = DeterioratingSystem(
    working=GeometricProcess(Exponential(100), 1.05),
    repair=GeometricProcess(Exponential(5), 0.95),
    repair_cost_rate=20,
    reward_rate=10,
    replacement_cost=3000,
)
HARMONIC = replace(LAM, working=AlphaSeriesProcess(Exponential(100), 1))
BEARING = AgeReplacement(lifetime=Weibull(2.5, 1000), planned_cost=1, failure_cost=5)


def codes(result):
    return [doubt.code for doubt in result.doubts]


@pytest.mark.parametrize(
    "simulate",
    [
        lambda seed: simulate_deteriorating_system(LAM, n=4, cycles=2000, seed=seed),
        lambda seed: simulation.simulate_age(
            replace(BEARING, discount_rate=0.002), 900, cycles=2000, seed=seed
        ),
    ],
)
def test_the_standard_error_is_the_scatter_between_seeds(simulate):
    results = [simulate(seed) for seed in range(400)]
    scatter = np.std([result.cost_rate for result in results])
    # The scatter of 400 values is itself known to 3.5%.
    assert np.mean([result.standard_error for result in results]) == pytest.approx(scatter, rel=0.12)
    assert not any(result.doubts for result in results)


def test_a_seed_repeats_its_answer():
    first, again, other = (
        simulate_deteriorating_system(LAM, n=5, cycles=500, seed=seed) for seed in (3, 3, 4)
    )
    assert first == again
    assert first.cost_rate != other.cost_rate


@pytest.mark.parametrize(("time", "money"), [(1e-25, 1e25), (1e25, 1e-25)])
def test_units_change_nothing(time, money):
    usual = simulation.simulate_age(BEARING, 500)
    problem = AgeReplacement(lifetime=Weibull(2.5, 1000 * time), planned_cost=money, failure_cost=5 * money)
    scaled = simulation.simulate_age(problem, 500 * time)
    assert scaled.cost_rate * time / money == pytest.approx(usual.cost_rate, rel=1e-9)
    assert scaled.standard_error * time / money == pytest.approx(usual.standard_error, rel=1e-9)
    assert scaled.doubts == ()


def test_a_divergent_policy_t_is_refused():
    with pytest.raises(InputError, match=r"/time: .* infinite at every age"):
        simulate_deteriorating_system(LAM, time=500)


def test_a_harmonic_series_loses_its_variance_and_then_its_mean():
    # With p = 1 − exp(−T/100), the variance needs p < 0.95² (T < 232.8) and the mean p < 0.95 (T < 299.6).
    assert "infinite_variance" not in codes(simulate_deteriorating_system(HARMONIC, time=230, cycles=1000))
    assert codes(simulate_deteriorating_system(HARMONIC, time=235, cycles=1000)) == ["infinite_variance"]
    with pytest.raises(InputError, match=r"infinite from age 299\.57"):
        simulate_deteriorating_system(HARMONIC, time=300)


def test_a_heavy_tail_is_doubted_unless_the_policy_cuts_it_off():
    heavy = GeometricProcess(Loglogistic(1.9, 100), 1)
    for system, choice, doubted in [
        (replace(LAM, working=heavy), {"n": 3}, True),
        (replace(LAM, working=heavy), {"n": 3, "time": 400}, False),
        (replace(LAM, repair=heavy), {"n": 3, "time": 400}, True),
        (replace(LAM, repair=heavy), {"n": 1}, False),
    ]:
        result = simulate_deteriorating_system(system, **choice, cycles=5000)
        assert codes(result) == (["infinite_variance"] if doubted else [])


def test_a_few_long_cycles_are_doubted():
    system = replace(LAM, repair=GeometricProcess(Lognormal(0, 4), 1))
    assert codes(simulate_deteriorating_system(system, n=2)) == ["few_cycles_dominate"]


def test_repairs_too_rare_to_see_and_too_long_to_ignore():
    # The 14th repair comes once in some 10¹² cycles and lasts 10⁹², so the true rate is c = 20.
    system = replace(LAM, repair=PartialProductProcess(Exponential(5), 0.95))
    result = simulate_deteriorating_system(system, n=15, time=60, cycles=1000)
    assert abs(result.cost_rate - 20) > 10 * result.standard_error
    assert codes(result) == ["rare_event"]


@pytest.mark.parametrize(
    "simulate",
    [
        lambda: simulation.simulate_age(BEARING, 1),
        lambda: simulation.simulate_age(BEARING, 20),
        lambda: simulation.simulate_age(replace(BEARING, discount_rate=1e4), 500),
        lambda: simulation.simulate_block(
            BlockReplacement(lifetime=Lognormal(0, 0.001), planned_cost=1, failure_cost=5), 2.01
        ),
        lambda: simulation.simulate_series_system(
            SeriesSystem(
                components=[
                    Component(name="common", minor_failures=Exponential(1), repair_cost=1),
                    Component(name="dear", minor_failures=Exponential(1e7), repair_cost=1e7),
                ],
                planned_cost=1,
                failure_cost=1,
            ),
            [],
            1,
        ),
        lambda: simulate_deteriorating_system(LAM, n=12, time=60, failure_replacement_cost=1e12),
        lambda: simulate_deteriorating_system(LAM, n=12, time=1e-5),
    ],
)
def test_a_rare_event_that_matters_is_doubted(simulate):
    assert codes(simulate()) == ["rare_event"]


def test_a_rare_event_that_costs_little_is_not():
    assert simulate_deteriorating_system(LAM, n=12, time=60, failure_replacement_cost=3001).doubts == ()


def test_a_certain_cost_has_no_error_and_no_doubt():
    problem = MinimalRepair(failures=Exponential(1), planned_cost=1, repair_cost=0)
    result = simulation.simulate_minimal_repair(problem, 0.3)
    assert (result.cost_rate, result.standard_error, result.doubts) == (pytest.approx(1 / 0.3), 0, ())


def test_times_beyond_a_float_are_refused():
    with pytest.raises(InputError, match="smaller n"):
        simulate_deteriorating_system(replace(LAM, repair=PartialProductProcess(Exponential(5), 0.95)), n=20)


def test_too_much_work_is_refused_and_the_remedy_works():
    with pytest.raises(InputError, match="fewer cycles"):
        simulate_deteriorating_system(LAM, n=100, cycles=100_000, work_factor=0.05)
    assert simulate_deteriorating_system(LAM, n=100, cycles=10_000, work_factor=0.05).cycles == 10_000


def test_shocks_that_are_almost_never_fatal_stop_at_the_age_limit_or_the_work_limit():
    system = replace(LAM, working=ExtremeShockProcess(Exponential(1), Exponential(1), 100, 1))
    assert simulate_deteriorating_system(system, n=2, time=10, cycles=100).cost_rate == pytest.approx(290)
    with pytest.raises(InputError, match="shocks"):
        simulate_deteriorating_system(system, n=2, work_factor=0.1)


def test_the_most_cycles_fit_in_a_hundred_megabytes():
    tracemalloc.start()
    try:
        simulation.simulate_age(replace(BEARING, discount_rate=0.001), 500, cycles=MOST_CYCLES)
        assert tracemalloc.get_traced_memory()[1] < 100 * 2**20
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(
    ("choice", "pointer"),
    [({}, "/n"), ({"n": 0}, "/n"), ({"time": math.nan}, "/time"), ({"n": 2, "cycles": 1}, "/cycles")],
)
def test_impossible_choices_are_named(choice, pointer):
    with pytest.raises(InputError) as refusal:
        simulate_deteriorating_system(LAM, **choice)
    assert refusal.value.pointer == pointer
