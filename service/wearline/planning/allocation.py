"""What every optimiser solves: a pattern for each asset, at the least cost, within limits that they share."""

from dataclasses import dataclass, replace

import numpy as np

from wearline.planning.patterns import PatternCosts, Patterns, empty_stints, stint_rows, years_of
from wearline.solver.numerics import Array, Indices


@dataclass(frozen=True)
class FailureTables:
    """Expected failures, with a column for each asset: the present unit's by year, and a new one's by age."""

    present: Array
    new: Array

    def select(self, assets: Indices) -> "FailureTables":
        return FailureTables(self.present.take(assets, axis=1), self.new.take(assets, axis=1))

    def along(self, patterns: Patterns, assets: Indices | None = None) -> Array:
        """By year, for one pattern for each asset, or for each entry of `assets`."""
        assets = np.arange(len(patterns)) if assets is None else assets
        failures, at = self.present.take(assets, axis=1), np.flatnonzero(patterns)
        years = np.arange(len(failures))[:, None]
        bought = np.maximum.accumulate(np.where(years_of(patterns[at], len(years)), years, -1))
        renewed = self.new[years - np.maximum(bought, 0), assets[at]]
        failures[:, at] = np.where(bought < 0, failures[:, at], renewed)
        return failures

    def stints(self, weights: Array) -> Array:
        """The failures in each stint, with a weight on each year's."""
        years = len(weights)
        stints, summing = empty_stints(*self.present.shape), np.tri(years) * weights
        np.matmul(summing, self.present, out=stints[1 : years + 1])
        for year, rows in enumerate(stint_rows(years)):
            np.matmul(summing[year:, year:], self.new[: years - year], out=stints[rows])
        return stints


@dataclass(frozen=True)
class FailureTarget:
    """Each failure above a year's `most` costs `penalty`, so that there is always a closest schedule."""

    failures: FailureTables
    most: Array
    penalty: float
    # Whether the costs hold a still larger penalty, which can be worth missing the target to avoid.
    is_outranked: bool


@dataclass(frozen=True)
class Allocation:
    """The limits are each year's money, and then, with a target, each year's failures."""

    costs: PatternCosts
    budget: Array
    target: FailureTarget | None = None

    @property
    def limits(self) -> Array:
        return self.budget if self.target is None else np.append(self.budget, self.target.most)

    def select(self, assets: Indices) -> "Allocation":
        """Some of the assets, under the same limits."""
        target = self.target and replace(self.target, failures=self.target.failures.select(assets))
        return Allocation(self.costs.select(assets), self.budget, target)

    def use(self, patterns: Patterns, assets: Indices | None = None) -> Array:
        """By limit, for one pattern for each asset, or for each entry of `assets`."""
        spending = self.costs.spending(patterns, slice(None) if assets is None else assets)
        if self.target is None:
            return spending
        return np.vstack([spending, self.target.failures.along(patterns, assets)])

    def excess(self, patterns: Patterns) -> Array:
        """Each year's failures above the target."""
        if self.target is None:
            return np.zeros(self.costs.years)
        return np.asarray(np.maximum(self.target.failures.along(patterns).sum(axis=1) - self.target.most, 0))

    def value(self, patterns: Patterns) -> float:
        """The cost, with the penalty."""
        penalty = self.target.penalty * self.excess(patterns).sum() if self.target else 0.0
        return float(self.costs.cost(patterns).sum() + penalty)

    def at_prices(self, prices: Array) -> tuple[PatternCosts, Array]:
        """With a price on each limit: the stints with their failures priced, and the charges on purchases.

        The charges bar a year whose whole budget cannot buy the asset.
        """
        costs, outlay = self.costs, self.costs.outlay()
        charges = np.where(outlay <= self.budget[:, None], prices[: costs.years, None] * outlay, np.inf)
        if self.target is not None:
            stints = self.target.failures.stints(prices[costs.years :])
            costs = replace(costs, stints=np.add(stints, costs.stints, out=stints))
        return costs, charges
