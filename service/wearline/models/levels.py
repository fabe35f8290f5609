"""Each group's rate and each unit's own level, from a past in which old years count for less.

With Y a unit's discounted count and M what a typical unit of its group would have had,

    level = (k + Y) / (k + M)

This is Bühlmann's credibility estimate: k is how many failures it takes for a unit's own record to count as
much as its group's. Neither k nor the half-life of the past is assumed. Every pair forecasts each later
window of the log, and is weighed by how well it said who would fail.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse, special

from wearline.models.cells import Calendar
from wearline.solver.numerics import Array, Indices, Mask, Values

# In windows.
_HALF_LIVES = np.array([np.inf, 8, 4, 2, 1, 0.5])
# The first makes all units alike.
_STRENGTHS = np.array([1e9, 40, 16, 7, 3, 1.4, 0.7, 0.3])
# Half of the starting weight is on no change over time, and half on no difference between units.
_MEMORY_PRIOR, _STRENGTH_PRIOR = (
    np.log(np.append(0.5, np.full(len(grid) - 1, 0.5 / (len(grid) - 1))))
    for grid in (_HALF_LIVES, _STRENGTHS)
)
_PRIOR = _MEMORY_PRIOR[:, None] + _STRENGTH_PRIOR
# The chance that a group's constants are unlike the rest of the fleet's.
_UNLIKE = 0.1
# Jeffreys's half a failure: a group that never failed gets a low rate, but not 0.
_HALF = 0.5
# However many failures they have, a real group's total in a year is off by about the first share, and a
# unit's by the second. Without that allowance, one busy unit's odd year would outvote all the rest.
_GROUP_WANDER, _UNIT_WANDER = 0.15, 0.3
# In log score: what Akaike charges for a parameter, and odds of about 150 to 1.
_MARGIN, CLEARLY_WORSE = 1.0, 5.0


@dataclass(frozen=True)
class Scores:
    """Log scores of the forecasts so far, by group: of who failed, and of how many did."""

    shares: Array  # by half-life and strength
    totals: Array  # by half-life

    @classmethod
    def none(cls, groups: int) -> "Scores":
        return cls(np.zeros((groups, *_PRIOR.shape)), np.zeros((groups, len(_HALF_LIVES))))

    def __add__(self, other: "Scores") -> "Scores":
        return Scores(self.shares + other.shares, self.totals + other.totals)

    def or_else(self, keep: Mask, other: "Scores") -> "Scores":
        """Its own for the groups to `keep`."""
        return Scores(
            np.where(keep[:, None, None], self.shares, other.shares),
            np.where(keep[:, None], self.totals, other.totals),
        )

    def _evidence(self) -> Array:
        """By group, over all the constants: of who failed, and of how many did."""
        shares = special.logsumexp(self.shares + _PRIOR, axis=(1, 2))
        return np.array([shares, special.logsumexp(self.totals + _MEMORY_PRIOR, axis=1)])

    def beats(self, rival: "Scores") -> Mask:
        """By group. Among a few units, a small loss on who failed is chance, and flips by the month."""
        shares, totals = self._evidence() - rival._evidence()
        return np.asarray(totals + np.where(shares > -CLEARLY_WORSE, shares.clip(0), shares) > _MARGIN)

    def weights(self) -> Array:
        others = special.softmax(self.shares.sum(axis=0) - self.shares + _PRIOR, axis=(1, 2))
        prior = (1 - _UNLIKE) * others + _UNLIKE * np.exp(_PRIOR)
        return np.asarray(special.softmax(self.shares + np.log(prior), axis=(1, 2)))


@dataclass(frozen=True)
class Levels:
    """From the first periods of the cells. `exposure` holds any curve by age."""

    observed: Array
    dispersion: float
    noise: Array  # by group: the variance of what is observed, over its mean
    is_amount: bool
    group: Indices
    by_group: sparse.csr_array  # sums the units' rows
    calendar: Calendar
    exposure: Array
    # Counts and exposure that tell of a unit's own level, but not of its group's rate.
    lead_in: tuple[Values, Values] = (0.0, 0.0)

    @cached_property
    def _discounts(self) -> Array:
        ago = np.arange(self.observed.shape[1])[::-1, None] / self.calendar.window
        return np.asarray(0.5 ** (ago / _HALF_LIVES))

    @cached_property
    def _totals(self) -> tuple[Array, Array]:
        return self.by_group @ self.observed, self.by_group @ self.exposure

    def _rates(self, observed: Array, exposure: Array) -> Array:
        half = _HALF * self.dispersion
        usual = 1.0 if self.is_amount else (observed.sum(axis=0) + half) / (exposure.sum(axis=0) + 1e-9)
        return np.asarray((half + observed) / (half / usual + exposure))

    @cached_property
    def _busy(self) -> Array:
        """What each period brought the whole fleet. No unit is to blame for that."""
        observed, exposure = self._totals
        expected = self._rates(observed.sum(axis=1), exposure.sum(axis=1)) @ exposure
        return np.asarray((observed.sum(axis=0) + self.dispersion) / (expected + self.dispersion))

    @cached_property
    def _group_rates(self) -> Array:
        """By half-life."""
        observed, exposure = self._totals
        return self._rates(observed @ self._discounts, (exposure * self._busy) @ self._discounts)

    @cached_property
    def _counts(self) -> Array:
        """k + Y, by unit, half-life and strength."""
        return np.asarray(
            ((self.observed + self.lead_in[0]) @ self._discounts / self.noise[self.group, None])[..., None]
            + _STRENGTHS
        )

    @cached_property
    def _levels(self) -> Array:
        typical = (self.exposure + self.lead_in[1]) @ (self._busy[:, None] * self._discounts)
        typical *= (self._group_rates / self.noise[:, None])[self.group]
        return np.asarray(self._counts / (typical[..., None] + _STRENGTHS))

    def scored(self, observed: Array, exposure: Array, noise: Array) -> Scores:
        """On the next window's sums by unit: a multinomial log likelihood, and Student's for the total."""
        count, groups = self.by_group @ observed, len(self.noise)
        levels, seen = self._levels.reshape(len(observed), -1), np.flatnonzero(observed)
        totals = (self.by_group * exposure) @ levels + 1e-300
        own = np.zeros_like(totals)
        np.add.at(
            own, self.group[seen], observed[seen, None] * np.log(levels[seen] * (exposure[seen, None] + 1e-9))
        )
        busiest = self.by_group @ (observed * (observed - noise[self.group]).clip(0)) / (count + 1e-9)
        shares = (own - count[:, None] * np.log(totals + 1e-9)) / (noise + _UNIT_WANDER**2 * busiest)[:, None]

        forecast = (
            self._rates(*(one @ self._discounts for one in self._totals))
            * (self.by_group @ exposure)[:, None]
        )
        half = _HALF * noise[:, None]
        errors = np.log((count[:, None] + half) / (forecast + half))
        variance = 2 * half / (count[:, None] + half) + _GROUP_WANDER**2 * min(self.calendar.window_years, 1)
        return Scores(shares.reshape(groups, *_PRIOR.shape), -2.5 * np.log1p(errors**2 / (4 * variance)))

    def estimate(self, scores: Scores) -> tuple[Array, Array]:
        """Each group's rate, and each unit's level."""
        memories = special.softmax(scores.totals.sum(axis=0) + _MEMORY_PRIOR)
        return self._group_rates @ memories, np.einsum(
            "uhs,uhs->u", self._levels, scores.weights()[self.group]
        )

    def doubts(self, scores: Scores) -> Array:
        """The standard deviation of each level's logarithm."""
        weighted = self._levels * scores.weights()[self.group]
        squares = (weighted * self._levels * (1 + 1 / self._counts)).sum(axis=(1, 2))
        return np.asarray(np.sqrt(np.log(np.maximum(squares / weighted.sum(axis=(1, 2)) ** 2, 1))))
