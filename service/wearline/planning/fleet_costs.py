"""What a schedule is chosen from: each asset's costs over the planning years, whatever model gave them."""

from dataclasses import dataclass

import numpy as np

from wearline.solver.numerics import Array, Indices, Mask


@dataclass(frozen=True, kw_only=True)
class FleetCosts:
    """A row is an asset, and a table has one column for each planning year. Nothing here is discounted.

    A replacement happens at the start of a year, and running costs fall at its end. A unit's `worth` when
    the plan ends is its resale value plus its repair limit: what going on with it by the best rule saves
    against having to buy a new one then. So a plan that ends with a worn-out fleet pays for it.
    """

    price: Array
    # The unit in service: its cost in each year, its resale value at the start of each, its worth at the end.
    present_running: Array
    present_resale: Array
    present_worth: Array
    # A new unit: its cost in each year of its life, and its resale value and worth at the end of that year.
    new_running: Array
    new_resale: Array
    new_worth: Array
    interest_rate: float = 0.0
    # False for an asset that is never to be replaced; by default all may be.
    replaceable: Mask | None = None
    # The year, from 0, in which the present unit goes, neither earlier nor later; -1 for none. Its price
    # comes out of that year's budget first. The caller checks that the commitments fit the budget.
    committed_year: Indices | None = None
    # The first year, from 0, in which the present unit may go.
    earliest_year: Indices | None = None
    # Set service lives. The present unit goes by the start of `latest_year`, from 0, and a successor serves
    # at most `longest_life` whole years. In both, the plan's number of years or more means no limit.
    latest_year: Indices | None = None
    longest_life: Indices | None = None
    # Expected failures, laid out as the running costs are. Only `failure_targets` needs them.
    present_failures: Array | None = None
    new_failures: Array | None = None

    @property
    def years(self) -> int:
        return int(self.present_running.shape[1])

    def capital(self, replaced: Mask) -> Array:
        """The money spent on new units in each year of a schedule."""
        return np.asarray((self.price[:, None] * replaced).sum(axis=0))

    def running_costs(self, replaced: Mask) -> Array:
        """Each asset's running cost in each year of a schedule."""
        return along_schedule(replaced, self.present_running, self.new_running)

    def resale_income(self, replaced: Mask) -> Array:
        """What the unit that is taken out sells for, by asset and year."""
        at_year_end = along_schedule(replaced[:, :-1], self.present_resale[:, 1:], self.new_resale)
        return np.asarray(np.hstack([self.present_resale[:, :1], at_year_end]) * replaced)

    def present_cost(self, replaced: Mask) -> float:
        """Of a schedule, less what the fleet is worth at its end."""
        discounts = (1.0 + self.interest_rate) ** -np.arange(self.years + 1.0)
        bought = self.capital(replaced) - self.resale_income(replaced).sum(axis=0)
        running = self.running_costs(replaced).sum(axis=0)
        worth = along_schedule(replaced, self.present_worth[:, None], self.new_worth)[:, -1].sum()
        return float(bought @ discounts[:-1] + running @ discounts[1:] - worth * discounts[-1])


def along_schedule(replaced: Mask, present: Array, new: Array) -> Array:
    """Any yearly quantity under a schedule, from its table for the present unit and by age for a new one."""
    years = np.arange(replaced.shape[1])
    bought = np.maximum.accumulate(np.where(replaced, years, -1), axis=1)
    return np.where(bought < 0, present, np.take_along_axis(new, years - np.maximum(bought, 0), axis=1))
