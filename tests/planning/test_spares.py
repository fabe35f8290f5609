"""The stock of spares, against closed forms and an independent simulation."""

import numpy as np
import pytest
from scipy import stats

from tests.planning.simulated_parts import forecast_of, simulate
from wearline.planning.parts import Parts
from wearline.planning.spares import coming_demand, enough_for
from wearline.solver import Exponential, Gamma, Weibull
from wearline.solver.fleets import stack
from wearline.work import Work


def stock(rows, lead_time, level):
    with np.errstate(all="ignore"):
        return enough_for([(1, coming_demand([stack(rows)], lead_time, Work()))], level)


@pytest.mark.parametrize("level", [0.5, 0.95, 0.999999])
@pytest.mark.parametrize(("count", "lead_time"), [(1, 0.01), (40, 0.5), (2, 60), (9000, 1), (1_000_000, 0.5)])
def test_a_constant_hazard_needs_poissons_percentile(count, lead_time, level):
    demand = stats.poisson(count * lead_time / 5)
    found = stock([Parts(lifetime=Exponential(5), age=2, count=count)], lead_time, level)
    assert found.units == demand.ppf(level)
    assert found.chance == pytest.approx(demand.cdf(found.units), abs=2e-4)
    assert found.mean_demand == pytest.approx(demand.mean(), rel=1e-6)


def test_a_new_gamma_unit_fails_at_every_third_poisson_stage():
    found = stock([Parts(lifetime=Gamma(3, 1))], 20, 0.9)
    assert found.units == stats.poisson.ppf(0.9, 20) // 3
    assert found.chance == pytest.approx(stats.poisson.cdf(3 * found.units + 2, 20), abs=1e-4)


def test_worn_units_that_cannot_fail_twice_are_binomial():
    demand = stats.binom(50, 1 - np.exp(0.9**8 - 1))
    found = stock([Parts(lifetime=Weibull(8, 10), age=9, count=25)] * 2, 1, 0.95)
    assert (found.units, found.chance) == pytest.approx((demand.ppf(0.95), demand.cdf(found.units)), abs=1e-6)


@pytest.mark.parametrize(("lead_time", "units"), [(0.5, 7), (2, 7), (2.1, 14), (9, 35)])
def test_planned_replacements_take_spares_too(lead_time, units):
    overdue = Parts(lifetime=Exponential(1e9), age=5, replace_at=2, count=7)
    assert stock([overdue], lead_time, 0.99).units == units


@pytest.mark.parametrize("lead_time", [0.8, 9])
def test_a_mixed_fleet_agrees_with_simulation(lead_time):
    rows = [
        {"lifetime": "weibull", "age": 6.5, "replace_at": 7.1, "count": 6},
        {"lifetime": "infant deaths", "age": 0.2, "count": 3},
        {"lifetime": "gamma", "age": 5, "replace_at": 3.7, "count": 4},
    ]
    found = forecast_of(rows, 1, 1, lead_time=lead_time, service_level=0.9).stock
    demand = simulate(rows, lead_time, 1, 60_000)[:2, :, 0].sum(axis=0)
    assert found.units == np.quantile(demand, 0.9, method="inverted_cdf")
    assert found.chance == pytest.approx(np.mean(demand <= found.units), abs=0.005)
    assert found.mean_demand == pytest.approx(demand.mean(), rel=0.003)
