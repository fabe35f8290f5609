"""The whole fleet's level over the calendar: what it had in each period, over what its units account for.

That ratio wanders for good (a random walk), has good and bad spells that pass, has seasons, and has the noise
of its own count. How much of each is not assumed. Every mix on a grid is a Gaussian process, whose likelihood
is the product of its forecasts of each period from those before. So a mix is weighed by how it forecast the
log's own past, and the intervals are as wide as those errors were. This is a structural time series (Harvey
1989).
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import product

import numpy as np
from scipy import special

from wearline.solver.numerics import Array

# Standard deviations as shares of the level, with their starting weights: of the walk in a year, of the
# spells, and of the seasons.
_WALKS = {0.0: 0.25, 0.05: 0.2, 0.1: 0.2, 0.2: 0.15, 0.4: 0.12, 0.8: 0.08}
_SPELLS = {0.0: 0.5, 0.07: 0.25, 0.15: 0.15, 0.3: 0.1}
_SEASONS = {0.0: 0.5, 0.08: 0.25, 0.3: 0.25}
_VARIANCES = np.array(list(product(_WALKS, _SPELLS, _SEASONS))) ** 2
_LOG_PRIOR = np.log(list(product(_WALKS.values(), _SPELLS.values(), _SEASONS.values()))).sum(axis=1)
_SPELL_YEARS = 0.25
# A mix in which the level wanders gets this weight on the last year as it was. The mean of two forecasts is
# seldom much worse than the better one (Bates and Granger 1969).
_ON_LAST_YEAR = 0.5 * (_VARIANCES[:, :1] > 0)
# Each span is stood for by its middles at these shares, which average out the seasons of a year.
_WITHIN = (np.arange(4) + 0.5) / 4
# The variance of the level before any data: next to no knowledge.
_VAGUE = 100.0
# In sizing an interval, the mixes' own spread counts as much as the errors at this many cuts.
_CUTS_ASSUMED = 2


def _kernels(first: Array, second: Array) -> Array:
    """The covariances of the walk, spells and seasons between two sets of spans, each given by its edges."""
    one, other = ((edges[:-1, None] + np.diff(edges)[:, None] * _WITHIN).ravel() for edges in (first, second))
    apart = np.abs(one[:, None] - other)
    seasons = (2 * np.cos(2 * np.pi * apart) + np.cos(4 * np.pi * apart)) / 3
    # A walk's covariance is this plus a constant, which the vague level supplies.
    points = np.array([-apart / 2, np.exp(-apart / _SPELL_YEARS), seasons])
    return np.asarray(points.reshape(3, len(first) - 1, len(_WITHIN), -1, len(_WITHIN)).mean(axis=(2, 4)))


@dataclass(frozen=True)
class Miss:
    """Of the forecast at an earlier cut."""

    years: float  # that it was for
    log_ratio: float  # of what happened to what was forecast
    chance: float  # the variance of that from the count alone


@dataclass(frozen=True)
class FleetLevel:
    edges: Array  # of the periods, in years
    observed: Array
    expected: Array
    noise: Array  # by period: the variance of `observed` over its mean, where the level is 1
    is_amount: bool
    misses: tuple[Miss, ...] = ()

    @cached_property
    def _mean(self) -> float:
        total = self.observed.sum()
        return float(total / self.expected.sum()) if total else 1.0

    @cached_property
    def _variances(self) -> Array:
        """Of each period's ratio to the mean, by chance alone."""
        return self.noise * (self._mean if self.is_amount else 1) / (self._mean * self.expected + 1e-9) + 1e-6

    @cached_property
    def _fit(self) -> tuple[Array, Array, Array]:
        """Each mix's weight, the inverse of its covariance, and that times the ratios less 1."""
        expected = self._mean * self.expected + 1e-9
        covariance = (
            np.tensordot(_VARIANCES, _kernels(self.edges, self.edges), 1) + _VAGUE + np.diag(self._variances)
        )
        ratios, inverse = self.observed / expected - 1, np.linalg.inv(covariance)
        pulls = inverse @ ratios
        misfits = pulls @ ratios + np.linalg.slogdet(covariance)[1]
        return special.softmax(_LOG_PRIOR - misfits / 2), inverse, pulls

    def _means(self, edges: Array) -> tuple[Array, Array]:
        across = np.tensordot(_VARIANCES, _kernels(edges, self.edges), 1) + _VAGUE
        means = np.maximum(1 + (across @ self._fit[2][..., None])[..., 0], 0.01)
        last = self.edges[1:] > self.edges[-1] - 0.99
        if edges is not self.edges and self.expected[last].any():
            means += _ON_LAST_YEAR * (
                self.observed[last].sum() / self.expected[last].sum() / self._mean - means
            )
        return means, across

    def mean(self, edges: Array) -> Array:
        """In each later span."""
        return np.asarray(self._mean * self._fit[0] @ self._means(edges)[0])

    @cached_property
    def smoothed(self) -> Array:
        """In each period of the log."""
        return self.mean(self.edges)

    @property
    def freedom(self) -> float:
        """How many parameters that smoothing is worth: the trace of its hat matrix."""
        weights, inverse, _ = self._fit
        return float(len(self.observed) - weights @ np.diagonal(inverse, axis1=1, axis2=2) @ self._variances)

    def _log_covariance(self, edges: Array, means: Array, across: Array) -> Array:
        """Of the level in later spans, by mix, if it is lognormal."""
        covariance = (
            np.tensordot(_VARIANCES, _kernels(edges, edges), 1) + _VAGUE - across @ self._fit[1] @ across.mT
        )
        return np.asarray(np.log1p((covariance / (means[:, :, None] * means[:, None])).clip(-0.5)))

    def miss(self, span: Array, observed: float, expected: float) -> Miss:
        """Of its forecast for a later span."""
        forecast, half = expected * self.mean(span)[0] + self.noise[-1] / 2, self.noise[-1] / 2
        return Miss(float(np.ptp(span)), float(np.log((observed + half) / forecast)), 2 * half / forecast)

    @cached_property
    def _stretch(self) -> float:
        """The misses at the cuts, over what today's mixes would expect of such a forecast.

        Today's, since they have already learnt from each miss: those of its own date would count it twice.
        The mean is of absolute values, so that one collapse of a log does not widen every later interval.
        """
        if not self.misses:
            return 1.0
        span = self.edges[-1] + np.array([0, self.misses[-1].years])
        variance = self._fit[0] @ self._log_covariance(span, *self._means(span))[:, 0, 0]
        sizes = np.array([abs(one.log_ratio) / np.sqrt(variance + one.chance) for one in self.misses]).clip(
            max=4
        )
        return float((_CUTS_ASSUMED + sizes.sum() * np.sqrt(np.pi / 2)) / (_CUTS_ASSUMED + len(sizes)))

    def samples(self, edges: Array, count: int, rng: np.random.Generator) -> Array:
        """Of the level in each later span, over its mean."""
        weights, (means, across) = self._fit[0], self._means(edges)
        spreads, axes = np.linalg.eigh(self._stretch**2 * self._log_covariance(edges, means, across))
        roots = axes * np.sqrt(spreads.clip(0))[:, None]
        logs = np.log(means / (weights @ means)) - (roots**2).sum(axis=-1) / 2
        counts = np.diff(np.rint(np.cumsum(weights) * count), prepend=0).astype(int)
        drawn = [
            logs[mix] + rng.standard_normal((counts[mix], len(edges) - 1)) @ roots[mix].T
            for mix in np.flatnonzero(counts)
        ]
        return np.asarray(np.exp(rng.permutation(np.vstack(drawn))))
