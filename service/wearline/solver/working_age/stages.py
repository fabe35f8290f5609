"""Every working process in one form: stage n is a multiple of one distribution, or a run of shocks."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from wearline.solver.distributions import Distribution, Gamma, WeibullForm
from wearline.solver.numerics import Array
from wearline.solver.processes import AlphaSeriesProcess, ExtremeShockProcess, Process, ScaledProcess
from wearline.solver.working_age.quadrature import Quadrature, log_cdf, power_at_zero


@dataclass(frozen=True)
class Stages:
    process: Process

    @cached_property
    def base(self) -> Distribution:
        if isinstance(self.process, ExtremeShockProcess):
            return self.process.shock_interval
        assert isinstance(self.process, ScaledProcess)
        return self.process.first

    @cached_property
    def quadrature(self) -> Quadrature:
        return Quadrature.of(self.base)

    @cached_property
    def compound(self) -> bool:
        """Whether a stage is no multiple of the base. A run of exponential shock intervals is exponential."""
        return isinstance(self.process, ExtremeShockProcess) and not self.exponential

    @property
    def exponential(self) -> bool:
        return isinstance(self.base, WeibullForm | Gamma) and power_at_zero(self.base) == 1

    @property
    def never_ages(self) -> bool:
        """Whether a stage in progress always has at least its whole mean still to run."""
        return isinstance(self.base, WeibullForm | Gamma) and power_at_zero(self.base) <= 1

    def log_factor(self, n: Array) -> Array:
        """The log of the mean of stage n over the mean of the base."""
        if isinstance(self.process, ScaledProcess):
            return np.asarray(self.process.log_factor(n))
        assert isinstance(self.process, ExtremeShockProcess)
        return np.asarray(self.process.log_shocks_per_failure(n))

    def rest_after(self, count: float) -> Quadrature:
        """All the later stages of an α-series with α > 1, as one gamma time with their mean and variance."""
        assert isinstance(self.process, AlphaSeriesProcess)
        mean, squares = special.zeta(self.process.exponent * np.array([1, 2]), count + 1)
        shape = float(np.clip(mean**2 / squares / self.quadrature.relative_variance(), 0.05, 1e7))
        return Quadrature.of(Gamma(shape, self.base.mean_time * mean / shape))

    def log_cdf_floors(self, n: Array, log_time: float) -> Array:
        """Lower bounds on log Fₙ(t): the chance that every one of the n stages is under t/n."""
        longest = np.maximum(self.log_factor(n), self.log_factor(np.ones(1)))
        if self.compound:
            return n * (log_cdf(self.base, log_time - np.log(n)) - longest)  # type: ignore[no-any-return]
        return n * log_cdf(self.base, log_time - np.log(n) - longest)  # type: ignore[no-any-return]

    def log_first_cdf(self, log_time: float) -> float:
        """log P(X₁ ≤ t), or a lower bound on it for a run of shocks."""
        return float(self.log_cdf_floors(np.ones(1), log_time)[0])

    def laplace_exponents(self, n: Array, log_rates: Array) -> Array:
        """About −log E[exp(−s·Xₙ)], or less, with one row per stage and one column per rate s."""
        log_factors = self.log_factor(n)[:, None]
        if not self.compound:
            return self._base_exponent(log_rates + log_factors)
        exponent = self._base_exponent(log_rates)
        return np.logaddexp(0, exponent + np.log(-np.expm1(-exponent)) + log_factors)

    @cached_property
    def _exponent_table(self) -> tuple[Array, Array]:
        log_mean = float(self.base.log_mean_time)
        log_median = float(self.base.log_time_at(np.log(2.0)))
        centre = np.linspace(-log_mean - 5, -log_median + 5, 41 + 2 * int(abs(log_mean - log_median)))
        outwards = np.geomspace(0.5, 30, 12)
        farther = np.geomspace(45, 1e18, 24)
        log_rates = np.concatenate(
            [centre[0] - outwards[::-1], centre, centre[-1] + outwards, centre[-1] + farther]
        )
        return log_rates, np.log(self.quadrature.laplace_exponent(log_rates))

    def _base_exponent(self, log_rates: Array) -> Array:
        base = self.base
        if isinstance(base, Gamma) or (isinstance(base, WeibullForm) and base.power == 1):
            return power_at_zero(base) * np.logaddexp(0, log_rates + base.log_scale)  # type: ignore[no-any-return]
        known, logs = self._exponent_table
        exponents: Array = np.exp(np.interp(log_rates, known, logs) + np.minimum(log_rates - known[0], 0))
        # Far out it is linear or convex in log s, where a chord of its log would be far too low.
        far = log_rates > known[-25]
        exponents[far] = np.interp(log_rates[far], known, np.exp(logs))
        return exponents
