"""How the n-th working or repair time relates to the first.

Means and their sums are kept as logs, because they overflow early: a partial product at n ≈ 15.
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np
from scipy import special

from wearline.solver.distributions import Distribution
from wearline.solver.numerics import Values, gauss_legendre, saturating
from wearline.solver.ranges import (
    FINITE,
    POSITIVE,
    POSITIVE_SHARE,
    Checked,
    ranges,
)

# Stages up to here are added one by one. Later ones vary slowly enough, or fast enough, for a formula.
HEAD = 128

# How fast the sum of the first N means grows, as (order, rate). A greater pair outgrows a lesser one.
Growth = tuple[int, float]
BOUNDED: Growth = (0, 0.0)
_LOGARITHMIC: Growth = (1, 0.0)
_POWER, _GEOMETRIC, _DOUBLY_EXPONENTIAL = 2, 3, 4
LINEAR: Growth = (_POWER, 1.0)


class Process(Checked, ABC):
    """A sequence of independent times X₁, X₂, …"""

    @abstractmethod
    def log_mean(self, n: Values) -> Values:
        """log E[Xₙ]."""

    @abstractmethod
    def log_total_after_head(self, n: Values) -> Values:
        """log Σ E[Xₖ] over HEAD < k ≤ n, for n > HEAD."""

    @property
    @abstractmethod
    def trend(self) -> Values:
        """Positive if the times lengthen, negative if they shorten, 0 if they stay the same."""

    @abstractmethod
    def growth(self, lag: int) -> Growth:
        """How fast the sum of the first N − lag means grows with N."""

    @abstractmethod
    def log_growth_coefficient(self, lag: int) -> float:
        """The log of the constant in front of that growth: of the whole sum, if it is bounded."""


class ScaledProcess(Process):
    """A process whose n-th time is distributed as a multiple of the first."""

    first: Distribution

    @abstractmethod
    def log_factor(self, n: Values) -> Values:
        """The log of that multiple."""

    def log_mean(self, n: Values) -> Values:
        return self.first.log_mean_time + self.log_factor(n)


def _log_exprel(x: Values) -> Values:
    """log((eˣ − 1) / x), for any size of x."""
    return np.maximum(x, 0) + np.log(special.exprel(-np.abs(x)))


@dataclass(frozen=True)
class GeometricProcess(ScaledProcess):
    """Xₙ = X₁ / ratio^(n−1)."""

    first: Distribution
    ratio: Values
    _ranges = ranges(first=Distribution, ratio=POSITIVE)

    def log_factor(self, n: Values) -> Values:
        return (1 - n) * np.log(self.ratio)

    @saturating
    def log_total_after_head(self, n: Values) -> Values:
        step, count = -np.log(self.ratio), n - HEAD
        return self.log_mean(HEAD + 1) + np.log(count) + _log_exprel(step * count) - _log_exprel(step)

    @property
    def trend(self) -> Values:
        return 1 - self.ratio

    def growth(self, lag: int) -> Growth:
        if self.ratio == 1:
            return LINEAR
        return BOUNDED if self.ratio > 1 else (_GEOMETRIC, -math.log(self.ratio))

    def log_growth_coefficient(self, lag: int) -> float:
        log_first = float(self.first.log_mean_time)
        if self.ratio == 1:
            return log_first
        shift = lag * math.log(self.ratio) if self.ratio < 1 else 0.0
        return log_first + math.log(self.ratio / abs(self.ratio - 1)) + shift


@dataclass(frozen=True)
class AlphaSeriesProcess(ScaledProcess):
    """Xₙ = X₁ / n^exponent."""

    first: Distribution
    exponent: Values
    _ranges = ranges(first=Distribution, exponent=FINITE)

    def log_factor(self, n: Values) -> Values:
        return -self.exponent * np.log(n)

    @saturating
    def log_total_after_head(self, n: Values) -> Values:
        # Euler-Maclaurin: the integral from HEAD to n, and a correction at each end.
        span, power = np.log(n / HEAD), self.exponent
        log_integral = (1 - power) * np.log(HEAD) + np.log(span) + _log_exprel((1 - power) * span)

        def correction(end: Values) -> Values:
            third = power * (power + 1) * (power + 2)
            fifth = third * (power + 3) * (power + 4)
            step = 1 / end
            series = 1 / 2 - step * (power / 12 - step**2 * (third / 720 - step**2 * fifth / 30240))
            return np.exp(self.log_factor(end) - log_integral) * series

        return self.first.log_mean_time + log_integral + np.log1p(correction(n) - correction(HEAD))

    @property
    def trend(self) -> Values:
        return -self.exponent

    def growth(self, lag: int) -> Growth:
        if self.exponent == 1:
            return _LOGARITHMIC
        return BOUNDED if self.exponent > 1 else (_POWER, 1 - self.exponent)

    def log_growth_coefficient(self, lag: int) -> float:
        log_first = float(self.first.log_mean_time)
        if self.exponent > 1:
            return log_first + math.log(special.zeta(self.exponent))
        return log_first if self.exponent == 1 else log_first - math.log1p(-self.exponent)


@dataclass(frozen=True)
class PartialProductProcess(ScaledProcess):
    """Xₙ = X₁ / ratio^(2^(n−2)) for n ≥ 2. Rizwan's tables use 2^(n−1): that is `as_published`."""

    first: Distribution
    ratio: Values
    as_published: Values = False
    _ranges = ranges(first=Distribution, ratio=POSITIVE)

    def log_factor(self, n: Values) -> Values:
        # After 2^900 doublings any ratio but 1 has long since left the range of a float.
        doublings = np.minimum(n - 2.0 + self.as_published, 900)
        return np.where(n > 1, -np.exp2(doublings) * np.log(self.ratio), 0.0)

    @saturating
    def log_total_after_head(self, n: Values) -> Values:
        largest = np.maximum(self.log_mean(HEAD + 1), self.log_mean(n))
        return largest + np.where(self.ratio == 1, np.log(n - HEAD), 0.0)

    @property
    def trend(self) -> Values:
        return 1 - self.ratio

    def growth(self, lag: int) -> Growth:
        if self.ratio >= 1:
            return LINEAR if self.ratio == 1 else BOUNDED
        # Rounded, so that 0.9 squared and 0.81 tie as their user meant them to.
        rate = round(math.log(-math.log(self.ratio)) + (self.as_published - lag) * math.log(2), 11)
        return _DOUBLY_EXPONENTIAL, rate

    def log_growth_coefficient(self, lag: int) -> float:
        if self.ratio > 1:
            return float(np.logaddexp.reduce(self.log_mean(np.arange(1.0, HEAD + 1))))
        return float(self.first.log_mean_time)


@dataclass(frozen=True)
class ExtremeShockProcess(Process):
    """Xₙ ends at the first shock whose damage exceeds threshold·threshold_ratio^(n−1), with that ratio ≤ 1.

    By Wald's identity, E[Xₙ] = E[shock interval] / P(damage exceeds the n-th threshold).
    """

    shock_interval: Distribution
    damage: Distribution
    threshold: Values
    threshold_ratio: Values
    _ranges = ranges(
        shock_interval=Distribution, damage=Distribution, threshold=POSITIVE, threshold_ratio=POSITIVE_SHARE
    )

    def log_shocks_per_failure(self, n: Values) -> Values:
        """−log P(one shock ends stage n)."""
        log_threshold = np.log(self.threshold) + (n - 1) * np.log(self.threshold_ratio)
        return self.damage.cumulative_hazard_at_log(log_threshold)

    def log_mean(self, n: Values) -> Values:
        return self.shock_interval.log_mean_time + self.log_shocks_per_failure(n)

    @saturating
    def log_total_after_head(self, n: Values) -> Values:
        def harmless(stage: Values) -> Values:
            return np.expm1(self.log_shocks_per_failure(stage))

        def integral(start: Values, end: Values) -> Values:
            pairs = zip(*gauss_legendre(16), strict=True)
            return (end - start) * sum(weight * harmless(start + (end - start) * at) for at, weight in pairs)

        # Midpoint Euler-Maclaurin. By stage 10²² every falling threshold has stopped mattering.
        end = np.minimum(n + 0.5, 1e22)
        panel = (np.log(end / (HEAD + 0.5)) / math.log(1.5)).astype(int)
        edges = (HEAD + 0.5) * 1.5 ** np.arange(panel.max() + 2)
        pieces = np.atleast_2d(integral(edges[:-1], edges[1:]))
        before = np.cumsum(pieces, axis=-1) - pieces
        area = np.take_along_axis(before, np.atleast_2d(panel), axis=-1) + integral(edges[panel], end)
        slopes = harmless(n + 1) - harmless(n) - harmless(HEAD + 1) + harmless(HEAD)
        extra = np.where(self.threshold_ratio == 1, (n - HEAD) * harmless(1), area - slopes / 24)
        return self.shock_interval.log_mean_time + np.log(n - HEAD + np.maximum(extra, 0))

    @property
    def trend(self) -> Values:
        return self.threshold_ratio - 1

    def growth(self, lag: int) -> Growth:
        return LINEAR

    def log_growth_coefficient(self, lag: int) -> float:
        return float(self.log_mean(1) if self.threshold_ratio == 1 else self.shock_interval.log_mean_time)
