"""What an owner has settled beforehand: assets to keep, replacements promised, and set service lives."""

from dataclasses import dataclass, replace

import numpy as np

from wearline.planning.fleet_costs import FleetCosts
from wearline.planning.patterns import PatternCosts, Patterns, empty_stints, stint_rows, years_of
from wearline.solver.numerics import Array, Mask

# Whole years are exact, but adding their penalty to a cost rounds off about this share of it.
_ROUNDING = 1e-15


@dataclass(frozen=True)
class ScheduleRules:
    # By year in which the present unit would go, or for keeping it to the end, and by asset.
    barred: Mask
    # Years past a service life. None if no life ends within the plan.
    overdue: PatternCosts | None

    @classmethod
    def of(cls, fleet: FleetCosts, money: PatternCosts) -> "ScheduleRules":
        years, count = fleet.years, len(fleet.price)
        barred = np.zeros((years + 1, count), bool)
        if fleet.replaceable is not None:
            barred[:-1] = ~fleet.replaceable
        if fleet.earliest_year is not None:
            barred[:-1] |= np.arange(years)[:, None] < fleet.earliest_year
        barred = np.where(money.committed != 0, ~years_of(money.committed, years + 1), barred)
        latest, longest = (
            np.full(count, years) if limit is None else np.clip(limit, least, years)
            for limit, least in ((fleet.latest_year, 0), (fleet.longest_life, 1))
        )
        if not (limited := np.minimum(latest, longest) < years).any():
            return cls(barred, None)
        stints, served = empty_stints(years, count), np.arange(years + 1)[:, None]
        stints[: years + 1] = np.maximum(served - latest, 0)
        for year, rows in enumerate(stint_rows(years)):
            stints[rows] = np.maximum(served[1 : years + 1 - year] - longest, 0)
        return cls(barred, replace(money, stints=stints, rounding=np.where(limited, _ROUNDING * years, 0.0)))

    def imposed_on(self, costs: PatternCosts, other_spread: float = 0.0) -> PatternCosts:
        """One overdue year then outweighs any difference in `costs`, and `other_spread` on top of that."""
        if self.overdue is not None:
            costs = costs.plus(self.overdue, 2 * (costs.spread() + other_spread) or 1.0)
        if self.barred.any():
            costs = replace(costs, stints=costs.stints.copy())
            costs.first[self.barred] = np.inf
        return costs

    def overdue_years(self, patterns: Patterns) -> Array:
        return np.zeros(len(patterns)) if self.overdue is None else self.overdue.cost(patterns)
