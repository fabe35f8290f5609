"""A good schedule from the prices: fill each year's budget in turn, and price the years after it.

An asset's gain from being replaced this year is measured against its best later choice at those prices. So
one that does not fit is only put off, and no year can run over.
"""

import numpy as np

from wearline.planning.allocation import Allocation
from wearline.planning.money_prices import MoneyPrices
from wearline.planning.patterns import Patterns
from wearline.solver.numerics import Array, Indices
from wearline.work import checkpoint

# The part-fillings that a knapsack keeps, and the rounds of spending what is left. They trade speed against
# the start that the integer programme gets.
_MOST_FILLINGS = 2000
_FILLING_ROUNDS = 20
# A year's price on failures is sought among powers of 2 up to this far on each side, in so many halvings.
_OCTAVES, _HALVINGS = 32.0, 14


def fill_year_by_year(allocation: Allocation, prices: MoneyPrices, care: int) -> Patterns:
    """In each year, `care` assets on each side of the greedy cut are tried in every combination."""
    costs, onward, target = prices.costs, prices.onward, allocation.target
    patterns, serving = np.zeros(len(costs.price), np.int64), costs.first.copy()
    for year, money in enumerate(allocation.budget.tolist()):
        checkpoint()
        # `serving` is the cost of the unit in service by the year in which it goes.
        fresh, promised = costs.unit_bought_in(year), costs.committed == 1 << year
        later = (serving[year + 1 :] + onward[year + 1 :]).min(axis=0)
        gains = later - serving[year] - (fresh + onward[year + 1 :]).min(axis=0) - costs.rounding
        patterns[promised] |= 1 << year
        able = np.flatnonzero((costs.price <= money) & np.isfinite(gains))
        if target is None:
            chosen = able[_knapsack(gains[able], costs.price[able], money, care)]
        else:
            failures = target.failures.along(patterns)[year]
            prevented, rate = (failures - target.failures.new[0])[able], prices.by_limit[costs.years + year]
            needed = failures.sum() - target.most[year]
            chosen = able[_meeting(gains[able], costs.price[able], money, prevented, rate, needed, care)]
        patterns[chosen] |= 1 << year
        bought = np.append(chosen, np.flatnonzero(promised))
        serving[year + 1 :, bought] = fresh[:, bought]
    return patterns


def spend_what_is_left(allocation: Allocation, patterns: Patterns) -> Patterns:
    """Moves assets to cheaper patterns that what is left of the limits allows, the largest gain first."""
    patterns, costs = patterns.copy(), allocation.costs
    left = allocation.limits - allocation.use(patterns).sum(axis=1)
    for _ in range(_FILLING_ROUNDS):
        money = np.maximum(left[: costs.years], 0)
        # With its other purchases kept, any other asset has nothing that it could do.
        assets = np.flatnonzero((costs.price <= money.max()) | (patterns != 0))
        some, held = allocation.select(assets), patterns[assets]
        allowed = some.costs.outlay() <= money[:, None] + some.costs.spending(held)
        least, wanted = some.costs.cheapest(np.where(allowed, 0.0, np.inf))
        gains, changes = some.costs.cost(held) - least, some.use(wanted) - some.use(held)
        movers = np.flatnonzero((gains > some.costs.rounding) & (wanted != held))
        movers, moved = movers[np.argsort(-gains[movers], kind="stable")], False
        while len(movers := movers[np.all(changes[:, movers] <= np.maximum(left, 0)[:, None], axis=0)]):
            # As many as fit one after another move at once.
            added = np.cumsum(changes[:, movers], axis=1)
            fitting = np.logical_and.accumulate(np.all(added <= np.maximum(left, 0)[:, None], axis=0))
            patterns[assets[movers[fitting]]] = wanted[movers[fitting]]
            left, movers, moved = left - added[:, fitting.sum() - 1], movers[~fitting], True
        if not moved:
            break
    return patterns


def _meeting(
    gains: Array, prices: Array, money: float, prevented: Array, rate: float, needed: float, care: int
) -> Indices:
    """The filling at the least price on this year's failures that prevents `needed`, or else the most.

    `gains` include the price `rate`.
    """
    unpriced = gains - rate * prevented
    useful = np.flatnonzero((unpriced > 0) | (prevented > 0))
    unpriced, prices, prevented = unpriced[useful], prices[useful], prevented[useful]
    if prevented[chosen := _knapsack(unpriced, prices, money)].sum() >= needed:
        return useful[chosen]
    if prevented[chosen := _knapsack(prevented, prices, money, care)].sum() < needed:
        return useful[chosen]
    low, high, typical = -_OCTAVES, _OCTAVES, rate or np.abs(unpriced).sum() / np.abs(prevented).sum()
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        tried = _knapsack(unpriced + typical * 2**middle * prevented, prices, money)
        if prevented[tried].sum() >= needed:
            chosen, high = tried, middle
        else:
            low = middle
    # Like assets all become worth it at the same price, though only some of them may be needed.
    losing = chosen[(unpriced[chosen] < 0) & (prevented[chosen] > 0)]
    losing = losing[np.argsort(unpriced[losing] / prevented[losing], kind="stable")]
    spare = losing[np.cumsum(prevented[losing]) <= prevented[chosen].sum() - needed]
    return useful[np.setdiff1d(chosen, spare)]


def _knapsack(gains: Array, prices: Array, money: float, care: int = 0) -> Indices:
    """The best gains for their price, with those near the cut chosen by dynamic programming."""
    order = np.flatnonzero(gains > 0)
    if prices[order].sum() <= money:
        return order
    order = order[np.argsort(prices[order] / gains[order], kind="stable")]
    cut = int(np.searchsorted(np.cumsum(prices[order]), money, side="right"))
    sure, doubted, rest = np.split(order, [max(cut - care, 0), cut + care])
    spent, gained, taken = np.array([prices[sure].sum()]), np.zeros(1), np.zeros(1, np.int64)
    for bit, item in enumerate(doubted.tolist()):
        spent = np.concatenate([spent, spent + prices[item]])
        gained = np.concatenate([gained, gained + gains[item]])
        taken = np.concatenate([taken, taken | 1 << bit])
        # A filling is worth keeping only if it gains more than every cheaper one.
        useful = spent.argsort(kind="stable")[: max(np.count_nonzero(spent <= money), 1)]
        record = np.maximum.accumulate(gained[useful])
        useful = useful[np.concatenate([[True], record[1:] > record[:-1]])]
        useful = useful[:: -(1 + len(useful) // _MOST_FILLINGS)][::-1]
        spent, gained, taken = spent[useful], gained[useful], taken[useful]
    chosen, left = [sure, doubted[(taken[-1] >> np.arange(len(doubted))) & 1 == 1]], money - spent[-1]
    while len(rest := rest[prices[rest] <= left]):
        fitting = np.cumsum(prices[rest]) <= left
        chosen.append(rest[fitting])
        left, rest = left - prices[rest[fitting]].sum(), rest[~fitting]
    return np.concatenate(chosen)
