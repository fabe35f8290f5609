"""The patterns that come nearest to each asset's cheapest, once money has its prices.

A pattern's margin is its cost, with charges, above the asset's cheapest. Patterns are grown one replacement
at a time, and a beginning has the margin of its best ending. So dropping all but the best beginnings loses
none of the best patterns, and the 2^years patterns are never all listed.
"""

import numpy as np

from wearline.planning.allocation import Allocation
from wearline.planning.patterns import PatternCosts, Patterns, stint_rows, years_of
from wearline.solver.numerics import Array, Indices, Mask

# So many more are listed than wanted, since most turn out wasteful when the margins are wide.
_SURPLUS = 20


def runners_up(
    allocation: Allocation, prices: Array, within: float, most: int
) -> tuple[Indices, Patterns, float]:
    """Assets and patterns: about one for each asset, and the `most` others with the least margins.

    Also a margin, at most `within`, that every useful pattern left out reaches.
    """
    costs, charges = allocation.at_prices(prices)
    count = len(costs.price)
    assets, patterns, margins, within = _least_margins(costs, charges, within, count + _SURPLUS * most)
    useful = np.flatnonzero(~_is_wasteful(allocation, assets, patterns))
    best, within = _smallest(margins[useful], count + most, within)
    return assets[useful[best]], patterns[useful[best]], within


def _least_margins(
    costs: PatternCosts, charges: Array, within: float, most: int
) -> tuple[Indices, Patterns, Array, float]:
    onward, end = costs.onward(charges), costs.years
    starts = np.array([rows.start for rows in stint_rows(end)])
    assets, patterns = np.arange(len(costs.price)), np.zeros(len(costs.price), np.int64)
    # For each beginning, the margin by the year of its next replacement. The last row has none.
    margins = costs.first + onward
    margins -= margins.min(axis=0)
    whole = assets[:0], patterns[:0], np.empty(0)
    while len(assets):
        year, parent = np.nonzero((margins <= within) & np.isfinite(margins))
        grown = assets[parent], patterns[parent] | np.where(year < end, 1 << year, 0), margins[year, parent]
        year = np.append(np.full(len(whole[0]), end), year)
        assets, patterns, margin = (np.append(old, new) for old, new in zip(whole, grown, strict=True))
        best, within = _smallest(margin, most, within)
        ended, going = best[year[best] == end], best[year[best] < end]
        whole = assets[ended], patterns[ended], margin[ended]
        assets, patterns, year = assets[going], patterns[going], year[going]
        held = np.arange(end + 1)[:, None] - year - 1
        totals = np.where(held < 0, np.inf, costs.stints[starts[year] + held, assets] + onward[:, assets])
        margins = margin[going] + (totals - totals.min(axis=0))
    return *whole, within


def _smallest(margins: Array, most: int, within: float) -> tuple[Indices, float]:
    """The places of the smallest, and `within` lowered to the least of the others."""
    order = np.argsort(margins, kind="stable")
    return order[:most], float(margins[order[most:]].min(initial=within))


def _is_wasteful(allocation: Allocation, assets: Indices, patterns: Patterns) -> Mask:
    """A pattern is in no best schedule if dropping a replacement costs less and uses no more of any limit."""
    costs = allocation.costs
    year, at = np.nonzero(years_of(patterns, costs.years))
    sparser = patterns[at] ^ (1 << year)
    wasteful = costs.cost(patterns, assets)[at] - costs.cost(sparser, assets[at]) > costs.rounding[assets[at]]
    if allocation.target:
        along = allocation.target.failures.along
        wasteful &= np.all(along(sparser, assets[at]) <= along(patterns, assets)[:, at], axis=0)
    return np.isin(np.arange(len(assets)), at[wasteful])
