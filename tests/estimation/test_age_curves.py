"""The regression on age, against SciPy's negative binomial and a general-purpose optimiser."""

import numpy as np
import pytest
from scipy import optimize, stats
from wearline.estimation.age_cells import AGES, Calendar, Cells, maximise_each
from wearline.estimation.age_curves import fit_amounts, fit_rate

from wearline.work import Work

CALENDAR = Calendar(1.0, 12, 1)


def cells_of(rng, units, mean, year_spread=0.0):
    unit, period = np.divmod(np.arange(units * 12), 12)
    age_bin = rng.integers(0, 110, units)[unit] + 8 * period
    factors = rng.gamma(4, 0.25, units)[unit] * rng.lognormal(0, year_spread, 12)[period]
    counts = rng.poisson(factors * mean(AGES[age_bin])).astype(float)
    return Cells(unit, age_bin, period, counts, np.ones(len(unit)), CALENDAR, np.zeros(units, bool))


@pytest.mark.parametrize("known_by_failing", [False, True])
def test_the_maximum_is_that_of_a_negative_binomial_total_shared_out_by_a_multinomial(known_by_failing):
    whole = cells_of(np.random.default_rng(0), 80, lambda age: 0.1 * np.exp(age))
    keep = (whole.unit_counts > 0)[whole.unit]
    counts, ages = whole.count[keep].reshape(-1, 12), whole.age_bin[keep].reshape(-1, 12)
    unit, period = np.divmod(np.arange(counts.size), 12)
    cells = Cells(
        unit,
        ages.ravel(),
        period,
        counts.ravel(),
        1 + 0.0 * unit,
        CALENDAR,
        np.full(len(counts), known_by_failing),
    )

    def loss(point):
        means = np.exp(point[0] + point[1] * AGES[ages])
        totals = stats.nbinom(4, 4 / (4 + means.sum(axis=1)))
        shares = (counts * np.log(means / means.sum(axis=1, keepdims=True))).sum()
        seen = known_by_failing * totals.logsf(0).sum()
        return 0.005 * point[1] ** 2 - totals.logpmf(counts.sum(axis=1)).sum() - shares + seen

    shape = AGES[cells.columns[0]]
    found = maximise_each(
        cells, np.array([[1 + 0 * shape, shape, 0 * shape]]), 0.25, np.zeros((1, 3)), Work()
    )
    assert found.coefficients[0, :2] == pytest.approx(optimize.minimize(loss, [0, 0]).x, abs=2e-3)


def test_a_rate_recovers_its_curve_the_units_spread_and_the_years_spread():
    def mean(age):
        return 0.5 + 4 * np.maximum(age - 0.5, 0)

    curve = fit_rate(cells_of(np.random.default_rng(1), 2000, mean, 0.15), False, Work())
    assert np.exp(curve.log_curve[20:180]) == pytest.approx(mean(AGES[20:180]), rel=0.2)
    assert curve.level_variance == pytest.approx(0.25, rel=0.15)
    assert 0.08 < curve.noise.year_variance**0.5 < 0.22


def test_good_and_bad_years_do_not_raise_the_false_alarms():
    rng = np.random.default_rng(2)
    fits = (fit_rate(cells_of(rng, 30, lambda age: 3 + 0 * age, 0.3), False, Work()) for _ in range(150))
    assert np.mean([fit.p_rises() <= 0.05 for fit in fits]) < 0.09


def test_amounts_recover_the_mean_of_a_skewed_distribution_and_its_drift():
    rng = np.random.default_rng(3)
    grid = cells_of(rng, 1000, lambda age: age)
    means = 500 * np.exp(AGES[grid.age_bin] + 0.05 * CALENDAR.middles[grid.period])
    amounts = means * rng.lognormal(-0.5, 1, len(means)) * rng.gamma(10, 0.1, 1000)[grid.unit]
    cells = Cells(
        grid.unit, grid.age_bin, grid.period, 1 + 0 * amounts, amounts, CALENDAR, grid.known_by_failing
    )
    curve = fit_amounts(cells, True, True, Work())
    assert np.exp(curve.log_curve[40:160]) == pytest.approx(500 * np.exp(AGES[40:160]), rel=0.08)
    assert (curve.drift, curve.scatter) == pytest.approx((0.05, np.e - 1), rel=0.25)
