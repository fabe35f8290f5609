"""One asset's choices. A pattern is the set of years in which it is replaced, held as an integer's bits.

A pattern is a chain of stints: the present unit serves until some year, and then each new unit until a later
one. Its cost is a sum over its stints, so the cheapest pattern is a shortest path through the years. A charge
on each purchase, such as a price on that year's money, leaves that true. So does any other measure that adds
up over stints, such as failures, or years past a service life.
Arrays here have the assets along their last axis, and every method treats all assets at once.
"""

from dataclasses import dataclass, replace
from functools import cache
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from wearline.planning.fleet_costs import FleetCosts
from wearline.solver.numerics import Array, Indices, Mask

Patterns: TypeAlias = NDArray[np.int64]

MOST_YEARS = 60
# Costs that agree to this share of an asset's size are equal, and the later replacement, or none, wins.
ROUNDING = 1e-12


def years_of(patterns: Patterns, years: int) -> Mask:
    """A row for each year."""
    octets = np.ascontiguousarray(patterns, dtype="<i8").view(np.uint8).reshape(-1, 8)
    return np.ascontiguousarray(np.unpackbits(octets, axis=1, count=years, bitorder="little").T).view(bool)


def patterns_of(replaced: Mask) -> Patterns:
    """From a row for each asset."""
    return np.asarray(replaced @ (1 << np.arange(replaced.shape[1], dtype=np.int64)))


@cache
def stint_rows(years: int) -> tuple[slice, ...]:
    """The rows of a table of stints for a unit bought in each year, by the later year in which it goes.

    The last of each keeps it to the end. The present unit's `years + 1` rows come before them all.
    """
    ends = np.cumsum(np.arange(years + 1, 0, -1)).tolist()
    return tuple(map(slice, ends[:-1], ends[1:]))


def empty_stints(years: int, assets: int) -> Array:
    return np.zeros((stint_rows(years)[-1].stop, assets))


@dataclass(frozen=True)
class PatternCosts:
    """What each stint costs, in money or by any other measure. An infinite cost bars it."""

    years: int
    price: Array
    # The purchase that is already paid for, if any. It is also the asset's sparsest pattern.
    committed: Patterns
    stints: Array
    rounding: Array

    @classmethod
    def of(cls, fleet: FleetCosts) -> "PatternCosts":
        """Present costs, less what the last unit is worth at the end."""
        years, price = fleet.years, fleet.price
        discounts = (1.0 + fleet.interest_rate) ** -np.arange(years + 1.0)[:, None]
        stints, summing = empty_stints(years, len(price)), np.tri(years) * discounts[1:, 0]
        stints[: years + 1] = -discounts * np.vstack([fleet.present_resale.T, fleet.present_worth])
        stints[1 : years + 1] += summing @ fleet.present_running.T
        owned = price + summing @ fleet.new_running.T
        sold, kept = owned - discounts[1:] * fleet.new_resale.T, owned - discounts[1:] * fleet.new_worth.T
        for year, rows in enumerate(stint_rows(years)):
            np.multiply(discounts[year], sold[: years - year], out=stints[rows])
            stints[rows.stop - 1] = discounts[year] * kept[years - year - 1]
        promised = np.full(len(price), -1) if fleet.committed_year is None else fleet.committed_year
        committed = patterns_of(promised[:, None] == np.arange(years))
        rounding = ROUNDING * years * (price + np.abs(fleet.new_running[:, 0])) + 1e-100
        return cls(years, price, committed, stints, rounding)

    @property
    def first(self) -> Array:
        """Keeping the present unit until each year. The last row keeps it to the end."""
        return self.stints[: self.years + 1]

    def unit_bought_in(self, year: int) -> Array:
        """Its cost by the later year in which it goes. The last row keeps it to the end."""
        return self.stints[stint_rows(self.years)[year]]

    def select(self, assets: Indices) -> "PatternCosts":
        stints, rounding = self.stints.take(assets, axis=1), self.rounding[assets]
        return PatternCosts(self.years, self.price[assets], self.committed[assets], stints, rounding)

    def plus(self, other: "PatternCosts", weight: float) -> "PatternCosts":
        stints, rounding = self.stints + weight * other.stints, self.rounding + weight * other.rounding
        return replace(self, stints=stints, rounding=rounding)

    def outlay(self) -> Array:
        """What a purchase takes from the budget, by year and asset."""
        return np.where(years_of(self.committed, self.years), 0.0, self.price)

    def spending(self, patterns: Patterns, assets: Indices | slice = slice(None)) -> Array:
        """By year and asset, without what is already paid for."""
        return np.asarray(years_of(patterns & ~self.committed[assets], self.years) * self.price[assets])

    def cost(self, patterns: Patterns, assets: Indices | None = None) -> Array:
        """Of one pattern for each asset, or for each entry of `assets`."""
        assets = np.arange(len(patterns)) if assets is None else assets
        # Adding the year in which a unit goes to its entry here gives the row of its stint.
        offsets = np.array([rows.stop - self.years - 1 for rows in stint_rows(self.years)])
        total, at, offset = np.zeros(len(patterns)), np.arange(len(patterns)), np.zeros_like(patterns)
        to_come = patterns | 1 << self.years
        while len(at):
            year = np.bitwise_count((to_come - 1) & ~to_come)
            total[at] += self.stints[offset + year, assets[at]]
            going = np.flatnonzero(year < self.years)
            at, offset, to_come = at[going], offsets[year[going]], (to_come & (to_come - 1))[going]
        return total

    def onward(self, charges: Array | None = None) -> Array:
        """The least cost from a purchase in each year on. The last row is the end."""
        onward = np.zeros_like(self.first)
        for year in reversed(range(self.years)):
            (self.unit_bought_in(year) + onward[year + 1 :]).min(axis=0, out=onward[year])
            if charges is not None:
                onward[year] += charges[year]
        return onward

    def least(self, charges: Array | None = None) -> Array:
        """Each asset's least cost, with a charge on each year's purchase. An infinite one bars that year."""
        return np.asarray((self.first + self.onward(charges)).min(axis=0))

    def cheapest(self, charges: Array | None = None) -> tuple[Array, Patterns]:
        """As `least`, with the patterns."""
        onward = self.onward(charges)
        least, next_year = _latest_least(self.first + onward, self.rounding)
        patterns = np.zeros(len(least), np.int64)
        for year in range(self.years):
            if len(at := (next_year == year).nonzero()[0]):
                patterns[at] |= 1 << year
                totals = self.unit_bought_in(year).take(at, axis=1) + onward[year + 1 :].take(at, axis=1)
                next_year[at] = year + 1 + _latest_least(totals, self.rounding[at])[1]
        return least, patterns

    def spread(self) -> float:
        """The most by which any two schedules differ. No stint may be barred."""
        return -float(np.sum(replace(self, stints=-self.stints).least() + self.least()))


def _latest_least(totals: Array, rounding: Array) -> tuple[Array, NDArray[np.int8]]:
    least, rows = totals.min(axis=0), np.arange(len(totals), dtype=np.int8)[:, None]
    return least, ((totals <= least + rounding) * rows).max(axis=0)
