"""The eight lifetime distributions.

Each is a scale family, written once in standard log time x = log(t / scale). That keeps results
independent of the unit of time, and keeps tails that span hundreds of decades within a float.
Parameters may be arrays, one entry per asset; they broadcast against the times.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from scipy import special

from wearline.solver.numerics import Values, gauss_legendre, saturating
from wearline.solver.ranges import (
    FINITE,
    POSITIVE,
    Checked,
    ranges,
)
from wearline.solver.special import (
    gamma_hazards,
    gamma_log_time,
    scaled_exponential_integral,
    weibull_restricted_mean,
)


class Distribution(Checked, ABC):
    """A distribution on t > 0 with hazard h, cumulative hazard H and survival S = exp(−H)."""

    family: ClassVar[str]

    @property
    @abstractmethod
    def log_scale(self) -> Values:
        """The log of the time that x is measured from."""

    @property
    @abstractmethod
    def limit_hazard(self) -> Values:
        """h(t) as t grows without bound."""

    @abstractmethod
    def _cumulative_hazard(self, x: Values) -> Values: ...

    @abstractmethod
    def _log_intensity(self, x: Values) -> Values: ...

    @abstractmethod
    def _hazard_slope(self, x: Values) -> Values: ...

    @abstractmethod
    def _inverse(self, cumulative_hazard: Values) -> Values: ...

    @abstractmethod
    def _log_mean(self) -> Values: ...

    @abstractmethod
    def _restricted_mean(self, x: Values) -> Values: ...

    @saturating
    def cumulative_hazard_at_log(self, log_time: Values) -> Values:
        """H(t), from log t."""
        return self._cumulative_hazard(log_time - self.log_scale)

    @saturating
    def log_intensity_at_log(self, log_time: Values) -> Values:
        """log(t·h(t)), from log t: the log of the hazard per unit of log time."""
        return self._log_intensity(log_time - self.log_scale)

    @saturating
    def hazard_slope_at_log(self, log_time: Values) -> Values:
        """d log h / d log t, from log t. In every family it changes sign at most once, from + to −."""
        return self._hazard_slope(log_time - self.log_scale)

    @saturating
    def log_time_at(self, cumulative_hazard: Values) -> Values:
        """The log t at which H(t) has the given value."""
        return self._inverse(cumulative_hazard) + self.log_scale

    @saturating
    def restricted_mean_at_log(self, log_time: Values) -> Values:
        """E[min(X, t)] = ∫₀ᵗ S, from log t. The mean must be finite."""
        return np.exp(self.log_scale) * self._restricted_mean(log_time - self.log_scale)

    @property
    def log_mean_time(self) -> Values:
        """log E[X]."""
        return self.log_scale + self._log_mean()

    @property
    def mean_time(self) -> Values:
        """E[X]."""
        return np.exp(self.log_mean_time)

    @saturating
    def cumulative_hazard(self, time: Values) -> Values:
        """H(t)."""
        return self.cumulative_hazard_at_log(np.log(time))


class WeibullForm(Distribution):
    """H = (t / scale)^power, which four of the families spell in different ways."""

    @property
    @abstractmethod
    def power(self) -> Values:
        """The Weibull shape."""

    @property
    def limit_hazard(self) -> Values:
        return np.where(self.power > 1, np.inf, np.where(self.power == 1, np.exp(-self.log_scale), 0.0))

    def _cumulative_hazard(self, x: Values) -> Values:
        return np.exp(self.power * x)

    def _log_intensity(self, x: Values) -> Values:
        return np.log(self.power) + self.power * x

    def _hazard_slope(self, x: Values) -> Values:
        return self.power - 1 + np.zeros_like(x)

    def _inverse(self, cumulative_hazard: Values) -> Values:
        return np.log(cumulative_hazard) / self.power

    def _log_mean(self) -> Values:
        return special.gammaln(1 + 1 / self.power)

    def _restricted_mean(self, x: Values) -> Values:
        return weibull_restricted_mean(self.power, x)


@dataclass(frozen=True)
class Exponential(WeibullForm):
    """H = t / mean."""

    family = "exponential"
    mean: Values
    _ranges = ranges(mean=POSITIVE)

    @property
    def power(self) -> Values:
        return 1.0

    @property
    def log_scale(self) -> Values:
        return np.log(self.mean)


@dataclass(frozen=True)
class Weibull(WeibullForm):
    """H = (t / scale)^shape."""

    family = "weibull"
    shape: Values
    scale: Values
    _ranges = ranges(shape=POSITIVE, scale=POSITIVE)

    @property
    def power(self) -> Values:
        return self.shape

    @property
    def log_scale(self) -> Values:
        return np.log(self.scale)


@dataclass(frozen=True)
class PowerLaw(WeibullForm):
    """H = coefficient·t^exponent."""

    family = "power_law"
    coefficient: Values
    exponent: Values
    _ranges = ranges(coefficient=POSITIVE, exponent=POSITIVE)

    @property
    def power(self) -> Values:
        return self.exponent

    @property
    def log_scale(self) -> Values:
        return -np.log(self.coefficient) / self.exponent


@dataclass(frozen=True)
class Rayleigh(WeibullForm):
    """H = t² / (2·scale²); the mean is scale·√(π/2)."""

    family = "rayleigh"
    scale: Values
    _ranges = ranges(scale=POSITIVE)

    @property
    def power(self) -> Values:
        return 2.0

    @property
    def log_scale(self) -> Values:
        return np.log(self.scale * 2**0.5)


@dataclass(frozen=True)
class Gamma(Distribution):
    """Density proportional to t^(shape − 1)·exp(−t / scale)."""

    family = "gamma"
    shape: Values
    scale: Values
    _ranges = ranges(shape=POSITIVE, scale=POSITIVE)

    @property
    def log_scale(self) -> Values:
        return np.log(self.scale)

    @property
    def limit_hazard(self) -> Values:
        return 1 / self.scale

    def _cumulative_hazard(self, x: Values) -> Values:
        return gamma_hazards(self.shape, x)[0]

    def _log_intensity(self, x: Values) -> Values:
        return gamma_hazards(self.shape, x)[1]

    def _hazard_slope(self, x: Values) -> Values:
        time = np.exp(x)
        exact = self.shape - 1 - time + np.exp(self._log_intensity(x))
        # Far out, that difference is rounding; its leading term is not.
        return np.where((time > 1e4 * self.shape) | (self.shape == 1), (self.shape - 1) / time, exact)

    def _inverse(self, cumulative_hazard: Values) -> Values:
        return gamma_log_time(self.shape, cumulative_hazard)

    def _log_mean(self) -> Values:
        return np.log(self.shape)

    def _restricted_mean(self, x: Values) -> Values:
        time = np.exp(np.minimum(x, 700))
        failed_part = self.shape * special.gammainc(self.shape + 1, time)
        return failed_part + time * special.gammaincc(self.shape, time)


@dataclass(frozen=True)
class Lognormal(Distribution):
    """log t is normal, with mean mu and standard deviation sigma."""

    family = "lognormal"
    mu: Values
    sigma: Values
    _ranges = ranges(mu=FINITE, sigma=POSITIVE)

    @property
    def log_scale(self) -> Values:
        return self.mu

    @property
    def limit_hazard(self) -> Values:
        return np.zeros_like(self.mu, dtype=float)

    def _cumulative_hazard(self, x: Values) -> Values:
        return -special.log_ndtr(-x / self.sigma)

    def _log_intensity(self, x: Values) -> Values:
        z = x / self.sigma
        early = -(z**2) / 2 - special.log_ndtr(-z)
        late = -np.log(special.erfcx(z / 2**0.5) / 2)
        return np.where(z < 0, early, late) - np.log(self.sigma * (2 * np.pi) ** 0.5)

    def _hazard_slope(self, x: Values) -> Values:
        return np.exp(self._log_intensity(x)) - x / self.sigma**2 - 1

    def _inverse(self, cumulative_hazard: Values) -> Values:
        return -self.sigma * special.ndtri_exp(-cumulative_hazard)

    def _log_mean(self) -> Values:
        return self.sigma**2 / 2

    def _restricted_mean(self, x: Values) -> Values:
        z = np.minimum(x / self.sigma, 60)
        failed_part = np.exp(self._log_mean() + special.log_ndtr(z - self.sigma))
        return failed_part + np.exp(z * self.sigma + special.log_ndtr(-z))


@dataclass(frozen=True)
class Loglogistic(Distribution):
    """S = 1 / (1 + (t / scale)^shape). The mean is infinite unless shape > 1."""

    family = "loglogistic"
    shape: Values
    scale: Values
    _ranges = ranges(shape=POSITIVE, scale=POSITIVE)

    @property
    def log_scale(self) -> Values:
        return np.log(self.scale)

    @property
    def limit_hazard(self) -> Values:
        return np.zeros_like(self.scale, dtype=float)

    def _cumulative_hazard(self, x: Values) -> Values:
        return np.logaddexp(0, self.shape * x)

    def _log_intensity(self, x: Values) -> Values:
        return np.log(self.shape) + special.log_expit(self.shape * x)

    def _hazard_slope(self, x: Values) -> Values:
        return self.shape * special.expit(-self.shape * x) - 1

    def _inverse(self, cumulative_hazard: Values) -> Values:
        return (cumulative_hazard + np.log(-np.expm1(-cumulative_hazard))) / self.shape

    def _log_mean(self) -> Values:
        return np.where(self.shape > 1, -np.log(np.sinc(1 / np.maximum(self.shape, 1))), np.inf)

    def _restricted_mean(self, x: Values) -> Values:
        first, second, odds = 1 / self.shape, 1 - 1 / self.shape, self.shape * x
        mean = np.exp(self._log_mean())
        early = np.where(odds < -40, np.exp(x), mean * special.betainc(first, second, special.expit(odds)))
        late = mean * (1 - special.betainc(second, first, special.expit(-odds)))
        far = mean - np.exp(x - odds) / (self.shape - 1)
        return np.where(odds < 0, early, np.where(odds < 40, late, far))


@dataclass(frozen=True)
class Gompertz(Distribution):
    """H = shape·(exp(rate·t) − 1)."""

    family = "gompertz"
    shape: Values
    rate: Values
    _ranges = ranges(shape=POSITIVE, rate=POSITIVE)

    @property
    def log_scale(self) -> Values:
        return -np.log(self.rate)

    @property
    def limit_hazard(self) -> Values:
        return np.full_like(self.rate, np.inf, dtype=float)

    def _cumulative_hazard(self, x: Values) -> Values:
        return self.shape * np.expm1(np.exp(x))

    def _log_intensity(self, x: Values) -> Values:
        return np.log(self.shape) + x + np.exp(x)

    def _hazard_slope(self, x: Values) -> Values:
        return np.exp(x)

    def _inverse(self, cumulative_hazard: Values) -> Values:
        return np.log(np.log1p(cumulative_hazard / self.shape))

    @saturating
    def _log_mean(self) -> Values:
        return np.log(scaled_exponential_integral(self.shape))

    def _restricted_mean(self, x: Values) -> Values:
        time, cumulative = np.exp(x), np.minimum(self._cumulative_hazard(x), 1000)
        beyond = np.exp(-cumulative) * scaled_exponential_integral(self.shape + cumulative)
        # The closed form cancels early in life, where a short quadrature is exact instead.
        early = time * sum(
            weight * np.exp(-self.shape * np.expm1(time * node))
            for node, weight in zip(*gauss_legendre(10), strict=True)
        )
        late = scaled_exponential_integral(self.shape) - beyond
        return np.where((time < 0.5) & (cumulative < 0.5), early, late)


FAMILIES: dict[str, type[Distribution]] = {
    kind.family: kind
    for kind in (Exponential, Weibull, PowerLaw, Rayleigh, Gamma, Lognormal, Loglogistic, Gompertz)
}
