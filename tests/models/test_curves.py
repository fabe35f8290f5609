"""The regression on age and the fleet's level, against SciPy's optimiser and known simulated truths."""

import numpy as np
import pytest
from scipy import optimize, stats

from wearline.models import curves
from wearline.models.curves import SHARES, CurveData, extended, fit_curve
from wearline.models.fleet_level import FleetLevel

YEARS = 12


def cells_of(rng, units, mean, year_spread=0.0):
    """Units of unlike ages, whose levels are gamma with a variance of a quarter."""
    unit, year = np.divmod(np.arange(units * YEARS), YEARS)
    bins = rng.integers(0, 56, units)[unit] + 4 * year
    factors = rng.gamma(4, 0.25, units)[unit] * rng.lognormal(0, year_spread, YEARS)[year]
    counts = rng.poisson(factors * mean(SHARES[bins])).astype(float)
    return CurveData(unit, bins, year - 11.5, counts, np.ones(len(unit)), 1.0, False, 25.0)


def test_the_fit_is_the_peak_of_a_negative_binomial_total_shared_out_by_a_multinomial():
    data = cells_of(np.random.default_rng(0), 400, lambda age: 0.5 * np.exp(2 * age))
    counts, dates = data.observed.reshape(-1, YEARS), data.date - np.average(data.date, weights=data.observed)

    def loss(point):
        *terms, drift, log_shape = point
        means = np.exp((curves._TERMS @ terms)[data.bin] + drift * dates).reshape(-1, YEARS)
        shape, totals = np.exp(log_shape), means.sum(axis=1)
        fit = stats.nbinom.logpmf(counts.sum(axis=1), shape, shape / (shape + totals)).sum()
        fit += (counts * np.log(means / totals[:, None])).sum()
        return (
            ((terms / curves._PRIOR) ** 2).sum() / 2 - stats.cauchy.logpdf(drift, scale=curves._DRIFT) - fit
        )

    found, peak = fit_curve(data), optimize.minimize(loss, np.zeros(len(curves._PRIOR) + 2)).x[:-1]
    assert (np.abs(found.coefficients - peak) < 0.1 * np.sqrt(np.diag(found.covariance))).all()


def test_a_rate_recovers_its_curve_through_good_and_bad_years():
    def mean(age):
        return 0.5 + 4 * np.maximum(age - 0.5, 0)

    curve = fit_curve(cells_of(np.random.default_rng(1), 2000, mean, 0.15))
    assert curve.shape[10:90] / curve.shape[30] == pytest.approx(mean(SHARES[10:90]) / 0.5, rel=0.2)


def test_good_and_bad_years_do_not_raise_the_false_alarms():
    rng = np.random.default_rng(2)
    assert (
        np.mean([fit_curve(cells_of(rng, 30, lambda age: 3 + 0 * age, 0.3)).rises for _ in range(150)]) < 0.09
    )


def test_amounts_recover_the_mean_of_a_skewed_distribution_and_its_drift():
    rng = np.random.default_rng(3)
    grid = cells_of(rng, 1000, lambda age: age)
    means = np.exp(SHARES[grid.bin] + 0.05 * grid.date)
    amounts = means * rng.lognormal(-0.5, 1, len(means)) * rng.gamma(10, 0.1, 1000)[grid.unit]
    curve = fit_curve(CurveData(grid.unit, grid.bin, grid.date, amounts, grid.exposure, np.e - 1, True, 25.0))
    assert curve.shape[20:80] / curve.shape[50] == pytest.approx(np.exp(SHARES[20:80] - SHARES[50]), rel=0.08)
    assert curve.drift == pytest.approx(0.05, rel=0.25)


def test_past_the_data_a_rise_goes_on_straight_and_a_fall_stops():
    seen = np.array([np.arange(9.0) ** 2, 9 - np.arange(9.0)])
    assert extended(seen, np.array([1.0, 3]))[:, 9:].tolist() == [[78, 106], [1, 1]]


def level_of(counts, expected):
    edges = np.arange(-len(counts), 1) / 4
    return FleetLevel(
        edges, counts.astype(float), np.full(len(counts), expected), np.ones(len(counts)), False
    )


def test_a_fleets_level_follows_a_lasting_step_and_its_interval_holds_a_random_walk():
    rng, next_year, held = np.random.default_rng(4), np.array([0.0, 1]), []
    assert level_of(rng.poisson(np.repeat([200, 400], [32, 8])), 200.0).mean(next_year) == pytest.approx(
        2, rel=0.05
    )
    for _ in range(100):
        walk = np.exp(np.cumsum(rng.normal(0, 0.075, 44)))
        level = level_of(rng.poisson(200 * walk[:40]), 200.0)
        low, high = np.quantile(level.samples(next_year, 500, rng) * level.mean(next_year), [0.05, 0.95])
        held.append(low < walk[40:].mean() < high)
    assert 0.8 <= np.mean(held) <= 0.97
