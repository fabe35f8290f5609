"""Quadrature against multiples of one distribution, however narrow, wide or singular it is.

It runs in log time, where every density is smooth, on pieces cut both at the distribution's own quantiles
and at the edges that the caller's integrand needs.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from wearline.solver.distributions import Distribution, Gamma, Loglogistic, Lognormal, WeibullForm
from wearline.solver.numerics import Array, Values, gauss_legendre

NODES = 6
_EARLY = [-37, -31, -26, -21.5, -17.5, -14, -11.5, -9.3, -7.4, -5.8, -4.4, -3.2, -2.2, -1.4, -0.7]
_LATE = [0.9, 1.5, 2.4, 3.6, 5.2, 7.2, 9.6, 12.5, 16, 20, 25, 31, 38]
_CUMULATIVE_HAZARDS = np.concatenate([np.exp(_EARLY), _LATE, np.geomspace(46, 690, 16)])
# Where exp(−x) needs its pieces cut, in log x.
_DECAY_EDGES = np.array([-24, -16, -11, -7.5, -5, -3.2, -2, -1, -0.2, 0.5, 1.1, 1.7, 2.2, 2.7, 3.1, 3.5, 3.9])
# Up to this exponent a Laplace transform is an integral over times that the pieces resolve.
_RESOLVED_EXPONENT = 25.0


def power_at_zero(distribution: Distribution) -> float:
    """The p for which P(X ≤ t) falls like t^p as t → 0; infinite if it falls faster than any power."""
    if isinstance(distribution, WeibullForm):
        return float(distribution.power)
    if isinstance(distribution, Gamma | Loglogistic):
        return float(distribution.shape)
    return math.inf if isinstance(distribution, Lognormal) else 1.0


def log_density(distribution: Distribution, log_time: Values) -> Values:
    """The log density of log X. Gamma and lognormal have far cheaper densities than hazards."""
    x = log_time - distribution.log_scale
    if isinstance(distribution, Gamma):
        return distribution.shape * x - np.exp(x) - special.gammaln(distribution.shape)
    if isinstance(distribution, Lognormal):
        return -((x / distribution.sigma) ** 2) / 2 - math.log(distribution.sigma * math.sqrt(2 * math.pi))
    cumulative = distribution.cumulative_hazard_at_log(log_time)
    return np.where(cumulative < np.inf, distribution.log_intensity_at_log(log_time) - cumulative, -np.inf)


def log_cdf(distribution: Distribution, log_time: Values) -> Values:
    """log P(X ≤ t), even where the probability underflows."""
    if isinstance(distribution, Lognormal):
        return special.log_ndtr((log_time - distribution.mu) / distribution.sigma)
    cdf = -np.expm1(-distribution.cumulative_hazard_at_log(log_time))
    leading_term = log_density(distribution, log_time) - math.log(power_at_zero(distribution))
    return np.where(cdf > 1e-290, np.log(cdf), leading_term)


@dataclass(frozen=True)
class Pieces:
    """A rule with NODES × multiples × pieces nodes, and the mass that lies outside it."""

    log_times: Array
    log_weights: Array
    log_below: Array
    above: Array


@dataclass(frozen=True)
class Quadrature:
    distribution: Distribution
    log_quantiles: Array
    # Later times add nothing to either the probability or the mean.
    log_end: float

    @classmethod
    def of(cls, distribution: Distribution) -> "Quadrature":
        log_quantiles = distribution.log_time_at(_CUMULATIVE_HAZARDS)
        log_share = np.maximum(log_quantiles - distribution.log_mean_time, 0) - _CUMULATIVE_HAZARDS
        spent = np.flatnonzero(log_share < -37)
        if not spent.size:
            return cls(distribution, log_quantiles, math.inf)
        return cls(distribution, log_quantiles[: spent[0] + 1], float(log_quantiles[spent[0]]))

    def pieces(self, log_factors: Array, log_edges: Array) -> Pieces:
        """The rule for each factor·X, up to the last of the edges."""
        shifts = log_factors[:, None]
        own = np.minimum(self.log_quantiles + shifts, log_edges[-1])
        edges = np.sort(np.hstack([own, np.broadcast_to(log_edges, (shifts.size, log_edges.size))]))
        widths = np.diff(edges)
        at, weights = (rule[:, None, None] for rule in gauss_legendre(NODES))
        log_times = edges[:, :-1] + widths * at
        log_weights = log_density(self.distribution, log_times - shifts)
        log_weights += np.log(widths)
        log_weights += np.log(weights)
        above = np.exp(-self.distribution.cumulative_hazard_at_log(log_edges[-1] - log_factors))
        return Pieces(log_times, log_weights, log_cdf(self.distribution, edges[:, 0] - log_factors), above)

    def relative_variance(self) -> float:
        """Var X / E[X]², leaving out the last 10⁻¹¹ of the tail, so that it is always finite."""
        pieces = self.pieces(np.zeros(1), self.distribution.log_time_at(np.array([25.0])))
        deviations = np.expm1(pieces.log_times - self.distribution.log_mean_time)
        return float(np.sum(np.exp(pieces.log_weights) * deviations**2))

    def laplace_exponent(self, log_rates: Array) -> Array:
        """L(s) = −log E[exp(−s·X)], or a lower bound on it where it is very large."""
        pieces = self.pieces(log_rates, _DECAY_EDGES)
        weights, times = np.exp(pieces.log_weights), np.exp(pieces.log_times)
        lost = pieces.above - (weights * np.expm1(-times)).sum(axis=(0, 2))
        kept = np.exp(pieces.log_below) + (weights * np.exp(-times)).sum(axis=(0, 2))
        near = np.minimum(np.where(lost < 0.5, -np.log1p(-lost), -np.log(kept)), _RESOLVED_EXPONENT)
        # E[exp(−s·X)] ≤ P(s·X ≤ v) + exp(−v) for any v.
        level = 1 - log_cdf(self.distribution, -log_rates)
        far = -np.logaddexp(log_cdf(self.distribution, np.log(level) - log_rates), -level)
        return np.fmax(near, far)  # type: ignore[no-any-return]

    def laplace_slope(self, log_rates: Array) -> Array:
        """s·L′(s), which is the mean of s·X tilted by exp(−s·X)."""
        # A peaked density is tilted far into its lower tail, which needs cuts of its own.
        deep = self.distribution.log_time_at(np.exp(-np.geomspace(690, 40, 30)))
        rule = Quadrature(self.distribution, np.concatenate([deep, self.log_quantiles]), self.log_end)
        pieces = rule.pieces(log_rates, np.concatenate([_DECAY_EDGES, np.arange(4.2, 18, 0.3)]))
        log_tilted = pieces.log_weights - np.exp(pieces.log_times)
        log_total = np.logaddexp(special.logsumexp(log_tilted, axis=(0, 2)), pieces.log_below)
        return np.exp(special.logsumexp(log_tilted + pieces.log_times, axis=(0, 2)) - log_total)  # type: ignore[no-any-return]
