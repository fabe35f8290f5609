"""A group's costs by planning year, from its model of wear.

With g the least equivalent yearly cost of a new unit, keeping a unit for a year gains g, less its running
cost and the value that it loses. The most that those gains add up to after the plan is its repair limit.

The advice's date is finer than these tables: it knows the day, and that a failure can be the moment to
replace. So where the two differ on whether a year of keeping pays, the advice holds, and that year counts as
all but even. With no budget, an asset then goes at the start of the year nearest to its date.
"""

from dataclasses import MISSING, dataclass, fields
from functools import cached_property

import numpy as np

from wearline.advice.group import GroupAdvice
from wearline.advice.model import LONGEST_LIFE
from wearline.planning.cost_tables import repair_limits
from wearline.planning.fleet_costs import FleetCosts
from wearline.solver.numerics import Array, Indices

# After the plan, spans grow by this share. If costs rise in a line, missing the best life by half of that
# adds 0.5% to g.
_GROWTH = 0.2
# A share of g that settles a tie, and is too small to show in any figure.
_ALL_BUT_EVEN = 1e-6


def edges_beyond(years: int) -> Array:
    """Each year of the plan, and then ever longer spans of whole years."""
    edges = list(range(years + 1))
    while edges[-1] < LONGEST_LIFE:
        edges.append(edges[-1] + max(1, int(_GROWTH * edges[-1])))
    return np.minimum(edges, LONGEST_LIFE)


def outlooks(group: GroupAdvice, edges: Array, rng: np.random.Generator | None = None) -> tuple[Array, Array]:
    """Failures, repair cost and downtime by asset and span: if it is kept, and for a new one."""
    longest = np.diff(edges) * group.seen.units_per_year
    present, new = (
        np.array([one.failures, one.repair_cost, np.minimum(one.downtime, longest)])
        for one in group.model.outlook(edges, rng)
    )
    return present, new


@dataclass(frozen=True)
class YearTables:
    """For some of a group's assets."""

    group: GroupAdvice
    rows: Indices
    years: int

    @cached_property
    def edges(self) -> Array:
        return edges_beyond(self.years)

    @cached_property
    def _discounts(self) -> Array:
        return np.exp(-self.group.prices.force_of_interest * self.edges)

    @cached_property
    def _annuities(self) -> Array:
        """The present value of 1 at the end of each year, by span."""
        interest = self.group.prices.terms.real_interest
        return -np.diff(self._discounts) / interest if interest > 1e-9 else np.diff(self.edges)

    @cached_property
    def _resale(self) -> tuple[Array, Array]:
        """At each edge, for the present unit and a new one. A used part sells for nothing."""
        group = self.group
        price = group.prices.replacement_cost[self.rows, None] * (group.basis != "lifetime")
        ages = -group.lives.born[group.seen.current_units[self.rows], None]
        present, new = (price * group.prices.resale_share(age + self.edges) for age in (ages, 0.0))
        return present, new

    def running(self, outlook: Array) -> Array:
        """From `outlooks`."""
        return np.asarray(
            outlook[1, self.rows] + self.group.prices.downtime_rate[self.rows, None] * outlook[2, self.rows]
        )

    def costs(self, present: Array, new: Array, due_in: Array | None = None) -> tuple[FleetCosts, Array]:
        """From running costs by span, the tables and the economic lives. `due_in` is the advice's."""
        prices, years, discounts = self.group.prices, self.years, self._discounts
        price, loss = prices.replacement_cost[self.rows], prices.replacement_loss[self.rows]
        present_resale, new_resale = self._resale
        middles = np.sqrt(discounts[1:] * discounts[:-1])
        present, new = present * middles, new * middles
        # Buying it, and the loss while that lasts, fall on a new unit's first year.
        new[:, 0] += loss - price
        spent = price[:, None] + np.cumsum(new, axis=1) - (new_resale * discounts)[:, 1:]
        rates = spent / np.cumsum(self._annuities)
        allowed = rates.min(axis=1, keepdims=True) * self._annuities
        gains = allowed - present + np.diff(present_resale * discounts)
        if due_in is not None:
            keep, least = self.edges[:-1] + 0.5 <= due_in[:, None], _ALL_BUT_EVEN * np.abs(allowed)
            advised = np.where(keep, np.maximum(gains, least), np.minimum(gains, -least))
            present, gains = present + gains - advised, advised
        limit = repair_limits(gains[:, years:], 0.0)[:, 0] / discounts[years]
        new_limits = repair_limits(allowed - new + np.diff(new_resale * discounts), 0.0)
        plan = slice(1, years + 1)
        tables = FleetCosts(
            price=price,
            present_running=present[:, :years] / discounts[plan],
            present_resale=present_resale[:, :years],
            # As in the advice, no unit is worth more than a new one.
            present_worth=present_resale[:, years] + np.minimum(limit, loss),
            new_running=new[:, :years] / discounts[plan],
            new_resale=new_resale[:, plan],
            new_worth=new_resale[:, plan] + new_limits[:, plan] / discounts[plan],
            interest_rate=prices.terms.real_interest,
        )
        return tables, self.edges[1 + rates.argmin(axis=1)]


def joined(parts: list[FleetCosts]) -> FleetCosts:
    names = (field.name for field in fields(FleetCosts) if field.default is MISSING)
    tables = {name: np.concatenate([getattr(part, name) for part in parts]) for name in names}
    return FleetCosts(**tables, interest_rate=parts[0].interest_rate)
