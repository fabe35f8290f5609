"""What it costs to hold on to a unit, span by span. Rows are assets or draws."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from wearline.economics.prices import Prices
from wearline.models.interface import Streams, from_zero
from wearline.solver.numerics import Array, Values


@dataclass(frozen=True)
class Holding:
    """Present values have a column for each moment at which the unit can go: now, and at each span's end."""

    streams: Streams
    cost: Array  # of running it, undiscounted
    prices: Prices
    age: Values  # now, in years; infinite for what cannot be sold

    @classmethod
    def of(cls, streams: Streams, prices: Prices, age: Values) -> "Holding":
        cost = prices.running_cost(streams.totals, streams.served)
        if streams.by_failure and prices.failure_cost.any():
            # The failure at which it goes is not repaired, but has its consequence all the same.
            cost = cost + prices.failure_cost[:, None] * (np.arange(cost.shape[1]) == 0)
        return cls(streams, cost, prices, age)

    def cut_at(self, years: Array) -> "Holding":
        """Where no row may go on for longer than its own number of years."""
        if np.isinf(years).all():
            return self
        streams, years = self.streams, (years if np.ptp(years) else years[:1])[:, None]
        lengths = np.diff(from_zero(streams.ends))
        share = np.where(
            streams.ends <= years, 1, (1 - (streams.ends - years) / np.maximum(lengths, 1e-300)).clip(0)
        )
        cut = replace(streams, ends=np.minimum(streams.ends, years), served=streams.served * share)
        return replace(self, streams=cut, cost=self.cost * share)

    def between(self, edges: Array) -> "Holding":
        """The same in spans of the calendar."""
        served, cost = (
            np.diff(self.streams.until(edges[None], one)) for one in (self.streams.served, self.cost)
        )
        if self.streams.by_failure:
            served = np.diff(edges)[None]
        return replace(
            self,
            streams=replace(self.streams, ends=edges[None, 1:], served=served, by_failure=False),
            cost=cost,
        )

    @cached_property
    def times(self) -> Array:
        return from_zero(self.streams.ends)

    @cached_property
    def discounts(self) -> Values:
        force = self.prices.terms.force_of_interest
        return np.exp(-force * self.times) if force else np.ones((1, self.times.shape[1]))

    @cached_property
    def _spreads(self) -> Values:
        """The mean discount over each span."""
        losses = np.maximum(self.prices.terms.force_of_interest * np.diff(self.times), 1e-300)
        return (
            self.discounts[:, :-1] * -np.expm1(-losses) / losses
            if self.prices.terms.force_of_interest
            else 1.0
        )

    @cached_property
    def spent(self) -> Array:
        return from_zero(np.cumsum(self.cost * self._spreads, axis=1))

    @cached_property
    def annuity(self) -> Array:
        """Of 1 for each year in service."""
        return from_zero(np.cumsum(self.streams.served * self._spreads, axis=1))

    @cached_property
    def resale_shares(self) -> Array:
        shares = (
            self.prices.resale_share(np.reshape(self.age, (-1, 1)) + self.times) * np.isfinite(self.age).all()
        )
        return np.asarray(shares * self.discounts if np.any(shares) else np.zeros((1, self.times.shape[1])))

    @cached_property
    def resale(self) -> Array:
        shares = self.resale_shares
        return shares * self.prices.replacement_cost[:, None] if shares.any() else shares

    def gains(self, yearly: Array, costlier: Values = 1.0) -> Array:
        """Of keeping it, where each year of service is worth `yearly`. Its costs may be multiplied."""
        return np.asarray(
            yearly[:, None] * self.annuity - costlier * self.spent + (self.resale - self.resale[:, :1])
        )

    def equivalent_annual_costs(self, replacing_years: float) -> Array:
        """Of buying a new unit and keeping it until each span's end, over and over."""
        loss = self.prices.replacement_loss
        bought = (loss if np.ptp(loss) else loss[:1])[:, None] + self.spent - self.resale
        return np.asarray(bought[:, 1:] / np.maximum(self.annuity[:, 1:] + replacing_years, 1e-300))
