"""All that the caller says about money, and what it comes to for each of a group's assets."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from wearline.errors import InputError
from wearline.models.interface import Totals
from wearline.records.arrays import Assets
from wearline.solver.numerics import Array, Indices, Values
from wearline.solver.processes import Process
from wearline.solver.system import DeterioratingSystem
from wearline.text import counted, listing


@dataclass(frozen=True, kw_only=True)
class Costs:
    """As in `DeterioratingSystem`. Without `cost_per_repair`, the log's costs are used."""

    replacement_cost: float = math.nan
    reward_rate: float = 0.0
    repair_cost_rate: float = 0.0
    cost_per_repair: float | None = None
    replacement_time: float = 0.0
    replacement_cost_rate: float = 0.0

    def system(self, working: Process, repair: Process | None, cost_per_repair: float) -> DeterioratingSystem:
        return DeterioratingSystem(
            working=working, repair=repair, **vars(self) | {"cost_per_repair": cost_per_repair}
        )


@dataclass(frozen=True)
class Quote:
    cost: float
    age_after: float | None = None  # in years, for an overhaul


@dataclass(frozen=True, kw_only=True)
class Terms:
    """The yearly rates are shares, such as 0.05. The mappings are by group, and `quotes` by asset."""

    costs: Costs
    group_costs: Mapping[str, Mapping[str, float]] = field(default_factory=dict)
    replace_with: Mapping[str, str] = field(default_factory=dict)
    new_running_costs: Mapping[str, Sequence[float]] = field(default_factory=dict)
    price_per_size: float | None = None
    least_price: float = 0.0
    interest: float = 0.0
    inflation: float | None = None
    depreciation: float | None = None
    payback_years: float = 5.0
    quotes: Mapping[str, Quote] = field(default_factory=dict)

    def costs_of(self, group: str | None) -> Costs:
        return replace(self.costs, **self.group_costs.get(group or "", {}))

    @property
    def real_interest(self) -> float:
        """Never below 0, which would make every purchase more urgent the further off its benefit is."""
        return max(0.0, (1 + self.interest) / (1 + (self.inflation or 0.0)) - 1)

    @property
    def force_of_interest(self) -> float:
        return math.log1p(self.real_interest)

    def check(self, assets: Assets) -> None:
        """That every name means something in this log."""
        groups = {name or "" for name in assets.group}
        named = [("/group_costs", name) for name in self.group_costs]
        named += [(f"/group_costs/{group}/replace_with", name) for group, name in self.replace_with.items()]
        for pointer, name in named:
            if name not in groups:
                known = listing(name or '"" (no group)' for name in sorted(groups))
                raise InputError(pointer, f"No asset is in the group {name[:60]!r}. The groups are: {known}.")
        in_service = {
            name for name, retired in zip(assets.id, assets.retired.tolist(), strict=True) if not retired
        }
        if unknown := [name for name in self.quotes if name not in in_service]:
            raise InputError("/quotes", f"No asset in service has the id {unknown[0][:60]!r}.")


@dataclass(frozen=True)
class Prices:
    """Of a group, with an entry for each of its assets. `typical` has their medians."""

    typical: Costs
    terms: Terms
    replacement_cost: Array
    reward_rate: Array
    failure_cost: Array
    yearly_cost: Array

    @classmethod
    def of(cls, terms: Terms, group: str | None, assets: Assets, rows: Indices) -> "Prices":
        costs, price = terms.costs_of(group), assets.replacement_cost[rows]
        by_size = np.maximum(assets.size[rows] * (terms.price_per_size or 0), terms.least_price)
        price = np.where(np.isnan(price) & (terms.price_per_size is not None), by_size, price)
        price = np.where(np.isnan(price), costs.replacement_cost, price)
        if len(unpriced := rows[np.isnan(price) & ~assets.retired[rows]]):
            raise InputError(
                "/replacement_cost",
                f"Field required: no register gives a {'price' if terms.price_per_size is None else 'size'} "
                f"for {counted(len(unpriced), 'asset')} "
                f"({listing((assets.id[at] for at in unpriced.tolist()), 5)})",
            )
        usual = float(np.median(price[~np.isnan(price)])) if not np.isnan(price).all() else 0.0
        reward = np.nan_to_num(assets.reward_rate[rows], nan=costs.reward_rate)
        typical = replace(costs, replacement_cost=usual, reward_rate=float(np.median(reward)))
        others = (np.nan_to_num(one[rows]) for one in (assets.failure_cost, assets.yearly_cost))
        return cls(typical, terms, np.nan_to_num(price, nan=usual), reward, *others)

    def of_typical(self) -> "Prices":
        """The same for one typical new unit."""
        figures = self.typical.replacement_cost, self.typical.reward_rate, np.median(self.failure_cost), 0.0
        return Prices(self.typical, self.terms, *np.array(figures)[:, None])

    def of_successor(self, cost_per_repair: float | None) -> "Prices":
        typical = replace(self.typical, cost_per_repair=cost_per_repair)
        return replace(self, typical=typical, yearly_cost=np.zeros(1))

    @property
    def downtime_rate(self) -> Array:
        """The loss per time unit of repair."""
        return self.reward_rate + self.typical.repair_cost_rate

    @property
    def replacement_loss(self) -> Array:
        """The price, and the loss while a replacement lasts."""
        rate = self.typical.replacement_cost_rate + self.reward_rate
        return self.replacement_cost + rate * self.typical.replacement_time

    def repair_cost(self, totals: Totals) -> Array:
        """Of the repairs themselves."""
        each = self.typical.cost_per_repair
        return totals.repair_cost if each is None else each * totals.failures

    def running_cost(self, totals: Totals, years: Values) -> Array:
        """Repairs, their downtime and consequences, planned work, and the register's yearly cost."""
        cost = self.repair_cost(totals) + totals.planned_cost
        for rates, amounts in (
            (self.downtime_rate, totals.downtime),
            (self.failure_cost, totals.failures),
            (self.yearly_cost, years),
        ):
            if rates.any() and np.any(amounts):
                cost = cost + rates[:, None] * amounts
        return np.asarray(cost)

    def resale_share(self, years: Values) -> Values:
        """The share of its price that an asset of this age sells for."""
        depreciation = self.terms.depreciation
        return 0.0 if depreciation is None or depreciation == 1 else (1 - depreciation) ** years
