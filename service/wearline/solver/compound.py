"""Lifetimes built from Weibull distributions: with a threshold, as a mixture, or for a limited population.

Unlike the eight families, their hazards may jump or rise twice, so only solvers that search a grid take them.
Parameters may be arrays, as there.
"""

import math
from abc import abstractmethod
from dataclasses import dataclass

import numpy as np
from scipy import special

from wearline.solver.distributions import Distribution, Weibull
from wearline.solver.fleets import take
from wearline.solver.numerics import Array, Indices, Mask, Values
from wearline.solver.ranges import NOT_NEGATIVE, POSITIVE, POSITIVE_SHARE, Allowed, ranges, unchecked
from wearline.solver.roots import bracketed_newton
from wearline.solver.special import weibull_restricted_mean

# Each way of failing: the share of units that fail in it, and their lifetime.
Modes = tuple[tuple[Values, Distribution], ...]


class CompoundLifetime(Distribution):
    @property
    @abstractmethod
    def modes(self) -> Modes: ...

    def _hazard_slope(self, x: Values) -> Values:
        raise TypeError(f"This solver needs a hazard that rises at most once; a {self.family} may not.")


def modes_of(lifetime: Distribution) -> Modes:
    """Each mode's density has one peak, so its own quantiles show every bend that it adds."""
    return lifetime.modes if isinstance(lifetime, CompoundLifetime) else ((1.0, lifetime),)


@dataclass(frozen=True)
class ThresholdWeibull(CompoundLifetime):
    """The three-parameter Weibull: H = ((t − location) / scale)^shape, and 0 before `location`."""

    family = "threshold"
    _ranges = ranges(location=NOT_NEGATIVE, shape=POSITIVE, scale=POSITIVE)
    location: Values
    shape: Values
    scale: Values

    @property
    def modes(self) -> Modes:
        return ((1.0, self),)

    @property
    def log_scale(self) -> Values:
        return np.log(self.scale)

    @property
    def limit_hazard(self) -> Values:
        return self._after.limit_hazard / self.scale

    @property
    def _after(self) -> Weibull:
        """The life past the threshold, in units of the scale."""
        return unchecked(Weibull, shape=self.shape, scale=1.0)

    @property
    def _start(self) -> Values:
        return self.location / self.scale

    def _log_excess(self, x: Values) -> Values:
        return np.log(np.maximum(np.exp(x) - self._start, 0))

    def _cumulative_hazard(self, x: Values) -> Values:
        return np.exp(self.shape * self._log_excess(x))

    def _log_intensity(self, x: Values) -> Values:
        excess = self._log_excess(x)
        return np.where(excess > -np.inf, np.log(self.shape) + (self.shape - 1) * excess + x, -np.inf)

    def _inverse(self, cumulative_hazard: Values) -> Values:
        return np.logaddexp(np.log(self._start), np.log(cumulative_hazard) / self.shape)

    def _log_mean(self) -> Values:
        return np.log(self._start + self._after.mean_time)

    def _restricted_mean(self, x: Values) -> Values:
        return np.minimum(np.exp(x), self._start) + self._after.restricted_mean_at_log(self._log_excess(x))


@dataclass(frozen=True)
class WeibullMixture(CompoundLifetime):
    """S = share·S₁ + (1 − share)·S₂: each unit belongs to one of two populations."""

    family = "mixture"
    _ranges = ranges(
        share=Allowed(math.ulp(0), math.nextafter(1, 0), "between 0 and 1"), first=Weibull, second=Weibull
    )
    share: Values
    first: Weibull
    second: Weibull

    @property
    def modes(self) -> Modes:
        return (self.share, self.first), (1 - self.share, self.second)

    @property
    def log_scale(self) -> Values:
        return np.zeros_like(self.share, dtype=float)

    @property
    def limit_hazard(self) -> Values:
        return np.minimum(self.first.limit_hazard, self.second.limit_hazard)

    def _cumulative_hazard(self, x: Values) -> Values:
        one, other = self.first.cumulative_hazard_at_log(x), self.second.cumulative_hazard_at_log(x)
        failed = -self.share * np.expm1(-one) - (1 - self.share) * np.expm1(-other)
        late = -np.logaddexp(np.log(self.share) - one, np.log1p(-self.share) - other)
        return np.where(failed < 0.5, -np.log1p(-failed), late)

    def _log_intensity(self, x: Values) -> Values:
        """The modes' hazards, weighted by their shares of the survivors."""
        one, other = self.first.cumulative_hazard_at_log(x), self.second.cumulative_hazard_at_log(x)
        log_odds = special.logit(self.share) + np.nan_to_num(other - one)
        return np.logaddexp(
            special.log_expit(log_odds) + self.first.log_intensity_at_log(x),
            special.log_expit(-log_odds) + self.second.log_intensity_at_log(x),
        )

    def _inverse(self, cumulative_hazard: Values) -> Values:
        """It lies between the two modes' own."""
        first, second = self.first, self.second
        ends = first.log_time_at(cumulative_hazard), second.log_time_at(cumulative_hazard)
        columns = np.broadcast_arrays(
            *ends, cumulative_hazard, self.share, first.shape, first.scale, second.shape, second.scale
        )
        one, other, wanted, share, *parameters = (column.reshape(-1, 1) for column in columns)
        flat = WeibullMixture(share, Weibull(*parameters[:2]), Weibull(*parameters[2:]))

        def probe(rows: Indices | slice, x: Array) -> tuple[Mask, Array]:
            part = take(flat, rows)
            reached = part._cumulative_hazard(x)
            excess = np.log(reached / wanted[rows])
            return excess >= 0, -excess * reached / np.exp(part._log_intensity(x))

        low, high = np.minimum(one, other), np.maximum(one, other)
        return bracketed_newton(probe, low, high, (low + high) / 2).reshape(columns[0].shape)

    def _log_mean(self) -> Values:
        return np.log(sum(share * mode.mean_time for share, mode in self.modes))

    def _restricted_mean(self, x: Values) -> Values:
        return sum(share * mode.restricted_mean_at_log(x) for share, mode in self.modes)


@dataclass(frozen=True)
class LimitedPopulation(CompoundLifetime):
    """Only a `share` of units can fail, with a Weibull life. Below a share of 1 the mean is infinite."""

    family = "limited_population"
    _ranges = ranges(share=POSITIVE_SHARE, shape=POSITIVE, scale=POSITIVE)
    share: Values
    shape: Values
    scale: Values

    @property
    def _weak(self) -> Weibull:
        return unchecked(Weibull, shape=self.shape, scale=self.scale)

    @property
    def modes(self) -> Modes:
        return ((self.share, self._weak),)

    @property
    def log_scale(self) -> Values:
        return np.log(self.scale)

    @property
    def limit_hazard(self) -> Values:
        return np.where(self.share < 1, 0.0, self._weak.limit_hazard)

    def _cumulative_hazard(self, x: Values) -> Values:
        own = np.exp(self.shape * x)
        failed = -self.share * np.expm1(-own)
        late = -np.logaddexp(np.log(self.share) - own, np.log1p(-self.share))
        return np.where(failed < 0.5, -np.log1p(-failed), late)

    def _log_intensity(self, x: Values) -> Values:
        log_odds = np.where(self.share < 1, special.logit(self.share) - np.exp(self.shape * x), np.inf)
        return special.log_expit(log_odds) + np.log(self.shape) + self.shape * x

    def _inverse(self, cumulative_hazard: Values) -> Values:
        """Infinite where more would have to fail than can."""
        of_the_weak = np.minimum(-np.expm1(-cumulative_hazard) / self.share, 1)
        return np.log(np.where(self.share < 1, -np.log1p(-of_the_weak), cumulative_hazard)) / self.shape

    def _log_mean(self) -> Values:
        return np.where(self.share < 1, np.inf, special.gammaln(1 + 1 / self.shape))

    def _restricted_mean(self, x: Values) -> Values:
        return self.share * weibull_restricted_mean(self.shape, x) + (1 - self.share) * np.exp(x)
