"""Defender against challenger: the one rule that turns streams of cost into a decision.

A successor that is bought, run for T years and sold has the equivalent annual cost (Terborgh 1949)

    g(T) = (price + running costs − resale value) / (years in service),    all as present values.

Its economic life makes that least. Where nothing wears there is no such life, and T is `payback_years`.
Each year that the present asset serves is then worth g, so keeping it until t gains

    G(t) = g·(years in service) − running costs − lost resale value.

It should go when G is largest, and that largest gain is the dearest repair worth paying for. The maximum is
global, so one dear year does not end a life.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import special

from wearline.economics.holding import Holding
from wearline.models.interface import LONGEST_LIFE, TAILS, Streams
from wearline.solver.numerics import Array, Indices, Mask, Values, saturating
from wearline.solver.results import LEAST_SAVING

_NORMAL_TAIL = special.ndtri(TAILS[1])
# Gains that differ by less than this share of the price are equal, and keeping wins.
_ROUNDING = 1e-9


def _at(table: Array, columns: Indices) -> Array:
    return np.take_along_axis(
        np.broadcast_to(table, (len(columns), table.shape[1])), columns[:, None], axis=1
    )[:, 0]


def _lowest_at(streams: Streams, costs: Array) -> Array:
    """When each row's cost is least. Between dates, that is on a parabola through the lowest three."""
    best = costs.argmin(axis=1)
    near = [(best + step).clip(0, costs.shape[1] - 2) for step in (-1, 0, 1)]
    (early, middle, late), (before, least, after) = (
        [_at(one, at) for at in near] for one in (streams.ends, costs)
    )
    falling, rising = (least - before) / (middle - early), (after - least) / (late - middle)
    vertex = (early + middle) / 2 - falling / (rising - falling) * (late - early) / 2
    return np.where(np.isfinite(vertex) & (not streams.by_failure), vertex, _at(streams.ends, best))


@dataclass(frozen=True)
class Challenger:
    """By asset."""

    holding: Holding
    yearly_cost: Array  # g
    life: Array  # the years over which its price is spread
    has_life: Mask  # if not, those are the payback years
    replacing_years: float

    @classmethod
    @saturating
    def of(cls, holding: Holding, service_life: Array, replacing_years: float) -> "Challenger":
        served, repaid = (
            holding.cut_at(service_life),
            holding.cut_at(np.array([holding.prices.terms.payback_years])),
        )
        costs = served.equivalent_annual_costs(replacing_years)
        least = costs.min(axis=1)
        has_life = (least < costs[:, -1] * (1 - LEAST_SAVING)) | np.isfinite(service_life)
        yearly = np.where(has_life, least, repaid.equivalent_annual_costs(replacing_years)[:, -1])
        life = np.where(has_life, _lowest_at(served.streams, costs), holding.prices.terms.payback_years)
        return cls(served, yearly, life, has_life, replacing_years)

    @property
    def horizon(self) -> Array:
        """How far ahead the gains of keeping count."""
        return np.where(self.has_life, np.inf, self.life)

    @saturating
    def price_for(self, yearly_cost: Array) -> Array:
        """The highest price at which g is no more than this."""
        holding, prices = self.holding.cut_at(self.horizon), self.holding.prices
        others = (prices.replacement_loss - prices.replacement_cost)[:, None]
        afforded = yearly_cost[:, None] * (holding.annuity + self.replacing_years) - holding.spent - others
        return np.asarray(
            np.nan_to_num((afforded / (1 - holding.resale_shares))[:, 1:], nan=0.0, posinf=0.0)
            .max(axis=1)
            .clip(0)
        )


@dataclass(frozen=True)
class Appraisal:
    """By asset. Times are in years from now, and infinite is never."""

    defender: Holding  # cut at what is left of its service life
    challenger: Challenger
    last_year: Array  # when that ends
    next_repair: Array  # what it would cost, with its downtime
    # What is not known of log(the defender's costs / g): the standard deviation from its own level, and
    # equally likely errors from its group's wear.
    doubts: Array
    errors: Array

    @property
    def _first(self) -> int:
        """The first moment at which it can go. Where spans end at failures, that is its next."""
        return int(self.defender.streams.by_failure)

    @cached_property
    def _caution(self) -> Array:
        """Without an economic life, only its own record speaks against it, and that may have been bad luck.
        So it must still pay to replace if its costs are one standard deviation lower than they look."""
        return np.asarray(np.exp(-self.doubts * ~self.challenger.has_life)[:, None])

    def _gains(self, defender: Holding, costlier: Values) -> Array:
        gains = defender.gains(self.challenger.yearly_cost, costlier)[:, self._first :]
        return np.asarray(
            (gains - gains[:, :1]) / defender.discounts[:, self._first, None] if self._first else gains
        )

    def _best_time(self, costlier: Values) -> Array:
        gains, times = self._gains(self.defender, costlier), self.defender.times[:, self._first :]
        tie = _ROUNDING * (self.defender.prices.replacement_loss + self.challenger.yearly_cost)[:, None]
        last = gains.shape[1] - 1
        best = last - (gains >= gains.max(axis=1, keepdims=True) - tie)[:, ::-1].argmax(axis=1)
        years = _at(times, best)
        if not self._first:
            # Between dates, it goes where the yearly gain, taken as straight from span to span, crosses 0.
            spans = (best - 1).clip(0), best.clip(max=last - 1)
            lengths, rates = (
                np.diff(times),
                np.diff(gains) / np.maximum(np.diff(self.defender.annuity), 1e-300),
            )
            (early, late), (before, after) = ([_at(table, at) for at in spans] for table in (rates, lengths))
            share = (early / np.where(early > late, early - late, np.inf)).clip(0, 1)
            years = np.where(
                best > 0, years - before / 2 + share * (before + np.minimum(after, 2 * before)) / 2, 0
            )
        years = np.minimum(np.where(best == last, np.inf, years), self.last_year)
        return np.where(years < LONGEST_LIFE, years, np.inf)

    @cached_property
    @saturating
    def _mean_due(self) -> Array:
        return self._best_time(self._caution)

    @saturating
    def _due_at(self, chance: float) -> Array:
        """A quantile of that date. Where it is a failure's, it is taken to be Weibull with the same mean and
        variance, by Justus's rule for the shape."""
        streams, due = self.defender.streams, self._mean_due
        if streams.timing is None:
            return due
        power = ((streams.timing * (streams.ends <= due[:, None])).sum(axis=1) / due**2) ** (1.086 / 2)
        share = np.nan_to_num((-np.log1p(-chance)) ** power / special.gamma(1 + power), nan=1.0)
        return np.where(due < self.last_year, np.minimum(due * share, self.last_year), due)

    @cached_property
    def due(self) -> Array:
        return self._due_at(0.5)

    @saturating
    def due_interval(self) -> tuple[Array, Array]:
        """From the doubt about its costs, and about when its failures will come."""
        mean, due, (least, most) = self._mean_due, self.due, np.quantile(self.errors, TAILS)
        cheaper, dearer = (
            np.hypot(_NORMAL_TAIL * self.doubts, max(one, 0))[:, None] for one in (-least, most)
        )
        soonest = np.minimum(self._best_time(np.exp(dearer)), mean)
        latest = np.maximum(self._best_time(np.exp(-cheaper)), mean)
        early, late = (self._due_at(tail) - due for tail in TAILS)
        low, high = (due - np.hypot(mean - soonest, early)).clip(0), due + np.hypot(latest - mean, late)
        return np.where(np.isinf(due), soonest, low), np.minimum(
            np.where(np.isinf(due), np.inf, high), self.last_year
        )

    @cached_property
    @saturating
    def least_yearly_cost(self) -> Array:
        """Of keeping it for any further time. Replacing now pays if g is below this."""
        defender, first = self.defender, self._first
        costs, years = (
            one[:, first + 1 :] - one[:, first, None]
            for one in (defender.spent - defender.resale, defender.annuity)
        )
        return np.asarray(np.where(years > 0, costs / years, np.inf).min(axis=1))

    def break_even_price(self) -> Array:
        return self.challenger.price_for(self.least_yearly_cost * self._caution[:, 0])

    @saturating
    def probability(self) -> Array:
        """That replacing at the first chance pays."""
        excess = np.log(self.least_yearly_cost / self.challenger.yearly_cost)[:, None] + self.errors
        return np.asarray(np.nan_to_num(special.ndtr(excess / self.doubts[:, None])).mean(axis=1))

    @cached_property
    @saturating
    def worth_of_repair(self) -> Array:
        """What going on after a repair gains against replacing now, before that repair's cost."""
        gains = self._gains(self.defender.cut_at(self.challenger.horizon), self._caution)
        if self._first:
            return np.asarray(gains[:, 1:].max(axis=1) + self.next_repair).clip(0)
        # Left broken, it could not be sold.
        return np.asarray(gains.max(axis=1) + self.defender.resale[:, 0])

    @property
    def repair_limit(self) -> Array:
        """Nobody pays more for a repair than for a new asset."""
        return np.asarray(np.minimum(self.worth_of_repair, self.defender.prices.replacement_loss))

    @saturating
    def extra_cost_of_repair(self) -> Array:
        return (
            -self._gains(self.defender, self._caution)[:, 1]
            if self._first
            else self.next_repair - self.repair_limit
        )

    @saturating
    def worth_of_overhaul(self, row: int, like: Holding, age_after: float) -> float:
        """The same for one asset that goes on from that age as `like` does: a new one of its own level."""
        years = min(self.challenger.horizon[row], LONGEST_LIFE) * np.linspace(0, 1, 201) ** 2
        spans = like.between(age_after + years)
        spans = replace(spans, streams=replace(spans.streams, ends=years[None, 1:]), age=age_after)
        gains = spans.gains(self.challenger.yearly_cost) + spans.resale[:, :1]
        return float(min(gains[row].max(), self.defender.prices.replacement_loss[row]))
