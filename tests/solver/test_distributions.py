import mpmath
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import quad

from tests.solver.twins import IDS, TWINS
from wearline.solver import Gamma, Loglogistic

SHARES = np.array([1e-9, 1e-3, 0.2, 0.5, 0.9, 0.9999])


def log_hazard_of(distribution, time):
    return distribution.log_intensity_at_log(np.log(time)) - np.log(time)


@pytest.mark.parametrize(("ours", "twin"), TWINS, ids=IDS)
class TestAgainstScipyStats:
    def test_probabilities_and_hazard(self, ours, twin):
        times = twin.ppf(SHARES)
        assert_allclose(-np.expm1(-ours.cumulative_hazard(times)), SHARES, rtol=1e-9)
        assert_allclose(np.exp(-ours.cumulative_hazard(times)), 1 - SHARES, rtol=1e-9)
        assert_allclose(np.exp(log_hazard_of(ours, times)), twin.pdf(times) / (1 - SHARES), rtol=1e-9)
        assert_allclose(np.exp(ours.log_time_at(-np.log1p(-SHARES))), times, rtol=1e-9)

    def test_means_by_quadrature(self, ours, twin):
        for time in twin.ppf(SHARES):
            expected = quad(twin.sf, 0, time, epsabs=0, epsrel=1e-12)[0]
            assert ours.restricted_mean_at_log(np.log(time)) == pytest.approx(expected, rel=1e-10)
        assert ours.mean_time == pytest.approx(quad(twin.sf, 0, np.inf, epsrel=1e-12)[0], rel=1e-9)
        assert ours.restricted_mean_at_log(600.0) == pytest.approx(ours.mean_time, rel=1e-12)

    def test_hazard_slope_by_differences(self, ours, twin):
        times, step = twin.ppf(SHARES), 1e-4
        before, after = (
            twin.logpdf(at) - twin.logsf(at) for at in (times / np.exp(step), times * np.exp(step))
        )
        assert_allclose(ours.hazard_slope_at_log(np.log(times)), (after - before) / (2 * step), atol=1e-6)


@pytest.mark.parametrize("shape", [0.05, 3.5, 2000])
def test_gamma_far_tail_matches_mpmath_where_scipy_underflows(shape):
    for time in (shape + 100 + 15 * shape**0.5, 10 * shape + 900, 1e8):
        with mpmath.workdps(40):
            tail = mpmath.gammainc(shape, time)
            cumulative = float(mpmath.loggamma(shape) - mpmath.log(tail))
            log_hazard = float((mpmath.mpf(shape) - 1) * mpmath.log(time) - time - mpmath.log(tail))
        assert Gamma(shape, 1).cumulative_hazard(time) == pytest.approx(cumulative, rel=1e-12)
        assert log_hazard_of(Gamma(shape, 1), time) == pytest.approx(log_hazard, abs=1e-11)


def test_loglogistic_mean_is_infinite_up_to_shape_one():
    assert Loglogistic(1.0, 5).mean_time == np.inf
