"""A price on each year's money, and on its failures if they have a target, which makes the assets separate.

Charge λ ≥ 0 for each unit of each limit that is used, and let every asset take its cheapest pattern. Then

    L(λ) = Σ_assets min (cost + λ·use) − λ·limits

is at most the cost of any schedule within the limits, whatever λ is. The best λ is found by column
generation (Dantzig and Wolfe): a small linear programme mixes the plans found so far, and its duals are the
next prices. A plan covers a group of like assets, so the programme does not grow with the fleet. Since any λ
gives a true bound, a sample of a large fleet may stand in for it while λ is sought.
"""

from dataclasses import dataclass, replace

import highspy
import numpy as np

from wearline.planning.allocation import Allocation
from wearline.planning.highs import add_columns, new_programme
from wearline.planning.patterns import PatternCosts, Patterns
from wearline.solver.numerics import Array, Indices
from wearline.work import checkpoint

# This sets the speed alone: more groups take fewer rounds, each with a larger programme.
_GROUPS = 32


@dataclass(frozen=True)
class MoneyPrices:
    """λ and L(λ), with the costs at those prices and their least from each year on."""

    by_limit: Array
    costs: PatternCosts
    onward: Array
    lower_bound: float

    @classmethod
    def of(cls, allocation: Allocation, by_limit: Array) -> "MoneyPrices":
        costs, charges = allocation.at_prices(by_limit)
        onward = costs.onward(charges)
        bound = (costs.first + onward).min(axis=0).sum() - by_limit @ allocation.limits
        return cls(by_limit, costs, onward, float(bound))


def pricing_rounds(limits: int) -> int:
    """The benchmark's fleets need about 20 for 10 limits, and up to 60 for 30."""
    return 20 + 3 * limits


class Market:
    """Finds prices for one fleet. It keeps its plans, so that other limits are priced in a few rounds."""

    def __init__(self, allocation: Allocation, sample: int, guess: Array | None = None) -> None:
        """About `sample` assets stand in for more. `guess` has prices to try first."""
        self._guess = np.zeros(len(allocation.limits)) if guess is None else guess
        assets, self._weights = _sample(allocation, sample)
        self._allocation = allocation.select(assets)
        costs, target, groups = self._allocation.costs, allocation.target, min(_GROUPS, len(assets))
        self._starts = np.arange(groups) * len(assets) // groups
        # Use is counted from that of the sparsest schedule, which is known for the whole fleet.
        self._sparse_use = self._allocation.use(costs.committed)
        self._sparse_total = allocation.use(allocation.costs.committed).sum(axis=1)
        sparse_costs = self._by_group(costs.cost(costs.committed))
        failures = self._sparse_total[costs.years :].max(initial=0.0)
        # HiGHS's tolerances are absolute, so a group's cost and use are brought near to 1.
        self._cost_unit = float(np.abs(sparse_costs).mean()) or float(self._weights @ costs.price) or 1.0
        self._units = np.full(len(self._guess), (failures or 1.0) / groups)
        self._units[: costs.years] = (float(self._weights @ costs.price) or 1.0) / groups / costs.years
        self._mix = new_programme(
            np.append(np.full(len(self._units), -np.inf), np.ones(groups)),
            np.ones(len(self._units) + groups),
            presolve="off",
            simplex_strategy=4,  # Primal: new columns leave the last mix feasible.
        )
        self._add(np.arange(groups), sparse_costs, np.zeros((len(self._units), groups)))
        if target:
            excess = -np.eye(len(self._units) + groups)[:, costs.years : len(self._units)]
            penalties = target.penalty * self._units[costs.years :] / self._cost_unit
            add_columns(self._mix, penalties, excess, np.full(costs.years, np.inf))

    def prices(self, limits: Array, closeness: float, stake: float = np.inf) -> Array:
        """The search ends within the share `closeness` of the cost, or of `stake` if that is less."""
        years, rows = self._allocation.costs.years, len(limits)
        allocation, room = replace(self._allocation, budget=limits[:years]), limits - self._sparse_total
        for row, most in enumerate((room / self._units).tolist()):
            self._mix.changeRowBounds(row, -np.inf, most)
        dearest = np.full(rows, allocation.target.penalty if allocation.target else np.inf)
        dearest[:years] = np.inf

        def plans_at(prices: Array) -> tuple[float, Array, Array]:
            """The bound, and each group's cost and use."""
            costs, charges = allocation.at_prices(prices)
            cost, use = self._plans(costs.cheapest(charges)[1])
            return float(cost.sum() + prices @ (use.sum(axis=1) - room)), cost, use

        best = self._guess
        bound, cost, use = plans_at(best)
        self._add(np.arange(len(cost)), cost, use)
        for _ in range(pricing_rounds(rows)):
            checkpoint()
            self._mix.run()
            # HiGHS may fail when the costs span more digits than a float holds.
            if self._mix.getModelStatus() != highspy.HighsModelStatus.kOptimal:
                break
            mixed = self._mix.getObjectiveValue() * self._cost_unit
            if mixed - bound <= closeness * min(abs(mixed), stake):
                break
            duals = np.array(self._mix.getSolution().row_dual) * self._cost_unit
            offered, group_costs = np.clip(-duals[:rows] / self._units, 0, dearest), duals[rows:]
            # The duals swing widely at first. Half way from the best prices so far is better (Wentges).
            for prices in ((best + offered) / 2, offered):
                found, cost, use = plans_at(prices)
                if found > bound:
                    bound, best = found, prices
                if len(better := np.flatnonzero(cost + offered @ use < group_costs - 1e-7 * self._cost_unit)):
                    break
            else:
                break
            self._add(better, cost[better], use[:, better])
        self._guess = best
        return best

    def _by_group(self, by_asset: Array) -> Array:
        return np.asarray(np.add.reduceat(by_asset * self._weights, self._starts, axis=-1))

    def _plans(self, patterns: Patterns) -> tuple[Array, Array]:
        use = self._allocation.use(patterns) - self._sparse_use
        return self._by_group(self._allocation.costs.cost(patterns)), self._by_group(use)

    def _add(self, groups: Indices, cost: Array, use: Array) -> None:
        entries = np.vstack([use / self._units[:, None], np.eye(len(self._starts))[:, groups]])
        add_columns(self._mix, cost / self._cost_unit, entries, np.full(len(groups), np.inf))


def _sample(allocation: Allocation, size: int) -> tuple[Indices, Array]:
    """Assets with like ones next to each other, and how many each stands for.

    They are taken at even steps down that order. Dear assets, and those with most to gain, take more room.
    """
    costs, target = allocation.costs, allocation.target
    if target:
        gains = np.maximum(target.failures.present - target.failures.new, 0).sum(axis=0)
    else:
        gains = np.maximum(costs.cost(costs.committed), 0)
    order = np.argsort(gains / (costs.price + costs.rounding), kind="stable")
    if len(order) <= size:
        return order, np.ones(len(order))
    room = sum(share / (share.sum() or 1.0) for share in (costs.price, gains)) + 1e-3 / len(order)
    chances = np.minimum(np.asarray(room)[order] * size / np.sum(room), 1.0)
    taken = np.diff(np.floor(np.cumsum(chances) + 0.5), prepend=0) > 0
    return order[taken], 1 / chances[taken]
