"""The decision for each asset of a fleet, at one set of prices."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from datetime import UTC, datetime
from functools import cached_property, partial
from typing import Literal, get_args

import numpy as np

from wearline.economics.appraisal import Appraisal, Challenger
from wearline.economics.holding import Holding
from wearline.economics.policy import TypicalPolicy, typical_policy
from wearline.economics.prices import Prices, Terms
from wearline.economics.successor import Successor, successor_of
from wearline.models.fleet import FleetModel, GroupModel
from wearline.models.interface import DRAWS, NEXT_YEAR, Model, Streams, Totals
from wearline.models.watch import Watch
from wearline.solver.numerics import Array, Indices, Mask, saturating
from wearline.work import while_wanted

# Most urgent first.
Action = Literal["replace_now", "replace_at_next_failure", "repair", "not_enough_data"]
ACTIONS: tuple[Action, ...] = get_args(Action)
NOW, AT_NEXT_FAILURE, REPAIR, NOT_ENOUGH_DATA = range(len(ACTIONS))
GroupStatus = Literal["optimal", "never_replace", "no_evidence_of_wear", "not_enough_data"]


@dataclass(frozen=True)
class AssetDecisions:
    """Columns. Spans of time are in years, infinite is never, and a figure that cannot be given is NaN."""

    asset: Indices  # its place in the log
    action: Indices  # in `ACTIONS`
    due: Array
    soonest: Array
    latest: Array
    probability: Array
    repair_limit: Array
    extra_cost_of_repair: Array
    break_even_price: Array
    quote_margin: Array
    price: Array
    # In the next year, if it is kept.
    yearly_failures: Array
    yearly_cost: Array
    cost_index: Array
    # Of its successor: the equivalent annual cost, and the years over which that spreads the price.
    yearly_cost_if_replaced: Array
    life: Array
    has_life: Mask
    yearly_saving: Array
    service_left: Array
    is_cheaper_than_repair: Mask  # although it is never due

    def take(self, rows: Indices) -> "AssetDecisions":
        return AssetDecisions(**{name: column[rows] for name, column in vars(self).items()})


def committed_years(watch: Watch) -> Array:
    """By asset: the plan year, from 0, that holds the middle of its committed calendar year; or NaN."""
    log = watch.log
    middle = watch.years(datetime(log.as_of.year, 7, 1, tzinfo=UTC).timestamp())
    return np.asarray(np.floor(middle + log.assets.replace_year - log.as_of.year).clip(0))


@dataclass(frozen=True)
class GroupDecision:
    group: GroupModel
    prices: Prices
    successor: Successor

    @property
    def model(self) -> Model:
        return self.group.model

    @property
    def _watch(self) -> Watch:
        return self.group.times.watch

    @property
    def replacing_years(self) -> float:
        return self.prices.typical.replacement_time / self._watch.time_units_per_year

    def _holding(self, streams: Streams, prices: Prices, age: Array | float) -> Holding:
        """A used part sells for nothing."""
        return Holding.of(streams, prices, np.inf if self.model.renewals else age)

    def holding(self) -> Holding:
        return self._holding(self.model.kept, self.prices, self.model.ages)

    def _defender(self, streams: Streams, age: Array | float, since: float = 0) -> Holding:
        """A bad record is trusted to last for the payback years. Then the asset is taken to be like the rest.

        Otherwise the slightest wear, by spreading a successor's price over decades, would condemn every asset
        that is a little worse than its like.
        """
        usual = replace(streams, totals=streams.totals / self.model.levels.each(lambda one: one.clip(1)))
        own, like = (self._holding(one, self.prices, age) for one in (streams, usual))
        until = np.array([since + self.prices.terms.payback_years])
        return replace(own, cost=like.cost + replace(own, cost=own.cost - like.cost).cut_at(until).cost)

    def successors_holding(self) -> Holding:
        return self._holding(self.successor.streams, self.successor.prices, 0.0)

    @cached_property
    def policy(self) -> TypicalPolicy | None:
        """None without wear."""
        if not self.model.signs:
            return None
        return typical_policy(
            self._holding(self.model.drawn(DRAWS), self.prices.of_typical(), 0.0), self.replacing_years
        )

    @property
    def status(self) -> GroupStatus:
        if self.policy:
            return "optimal" if self.policy.life else "never_replace"
        return "no_evidence_of_wear" if self.group.p_values else "not_enough_data"

    @cached_property
    def service_life(self) -> Array:
        return np.nan_to_num(self._watch.log.assets.service_life[self.group.assets], nan=np.inf)

    def appraisal(self) -> Appraisal:
        """Made anew at each call, since its tables would take much memory."""
        model, prices, dated = self.model, self.prices, self._watch.dated[self.group.times.current]
        challenger = Challenger.of(self.successors_holding(), self.service_life, self.replacing_years)
        left = np.where(dated, self.service_life - model.ages, np.inf).clip(0)
        each = model.next_cost if prices.typical.cost_per_repair is None else prices.typical.cost_per_repair
        fades = challenger.has_life.any() and not all(
            np.allclose(one, 1) for one in vars(model.levels).values()
        )
        defender = self._defender(model.kept, model.ages) if fades else self.holding()
        doubts = model.doubts
        if prices.yearly_cost.any():
            # A stated cost owes nothing to luck.
            doubts = doubts * (1 - prices.yearly_cost / np.maximum(self._next_year[1][:, 0], 1e-300))
        return Appraisal(
            defender.cut_at(left),
            challenger,
            left,
            each + prices.downtime_rate * np.nan_to_num(model.next_downtime),
            doubts.clip(0),
            self.policy.errors if self.policy else np.zeros(1),
        )

    def _priced(self, totals: Totals, prices: Prices, edges: Array) -> tuple[Totals, Array]:
        """A part that fails is bought anew, and that is part of the cost of its repair."""
        bought = prices.replacement_loss[:, None] * totals.failures if self.model.renewals else 0.0
        costed = replace(totals, repair_cost=prices.repair_cost(totals) + bought)
        whole = partial(np.broadcast_to, shape=(len(self.group.assets), len(edges) - 1))
        return costed.each(whole), whole(prices.running_cost(totals, np.diff(edges)) + bought)

    def if_kept(self, edges: Array) -> tuple[Totals, Array]:
        """Between dates: the totals, with repairs at these prices; and all running costs."""
        return self._priced(self.model.outlook(edges)[0], self.prices, edges)

    @cached_property
    def _next_year(self) -> tuple[Totals, Array]:
        return self._priced(self.model.next_year, self.prices, NEXT_YEAR)

    def if_replaced(self, edges: Array) -> tuple[Totals, Array]:
        return self._priced(self.successor.outlook(edges), self.successor.prices, edges)

    def _cost_index(self) -> Array:
        year, levels = self.model.next_year, self.model.levels
        own, typical = (self.prices.running_cost(one, 0.0)[:, 0] for one in (year, year / levels))
        return np.where(typical > 0, own / typical, levels.failures[:, 0])

    def _quote_margins(self, appraisal: Appraisal, limits: Array) -> Array:
        ids, quotes, margins = (
            self._watch.log.assets.id,
            self.prices.terms.quotes,
            np.full(len(limits), np.nan),
        )
        for row, quote in (
            (row, quotes.get(ids[at])) for row, at in enumerate(self.group.assets.tolist() if quotes else [])
        ):
            if quote and quote.age_after is not None:
                # An overhaul turns back its age. It does not make a bad asset a good one.
                new = replace(self.model.new, totals=self.model.new.totals * self.model.levels)
                like = self._defender(new, 0.0, quote.age_after)
                margins[row] = appraisal.worth_of_overhaul(row, like, quote.age_after) - quote.cost
            elif quote:
                margins[row] = limits[row] - quote.cost
        return margins

    @saturating
    def decide(self) -> AssetDecisions:
        appraisal, watch, rows, is_part = (
            self.appraisal(),
            self._watch,
            self.group.assets,
            bool(self.model.renewals),
        )
        assets, (year, running) = watch.log.assets, self._next_year
        # A part that is down has failed, and any other has no repair to weigh.
        failed = assets.down[rows] & is_part
        limits = np.where(failed, 0, appraisal.repair_limit)
        not_worth_repair = (appraisal.next_repair > limits) & np.isfinite(appraisal.due) & (not is_part)
        now = (appraisal.due == 0) | failed | (not_worth_repair & assets.down[rows])
        soonest, latest = appraisal.due_interval()
        due, soonest = np.where(now, 0, appraisal.due), np.where(now, 0, soonest)

        # What the owner has settled stands, whatever it costs.
        settled = np.where(assets.keep[rows], np.inf, committed_years(watch)[rows])
        is_free = np.isnan(settled)
        due, soonest, latest = (
            np.where(is_free, one, settled) for one in (due, soonest, np.where(failed, 0, latest))
        )
        known = bool(self.group.p_values) | np.isfinite(due)
        action = np.select(
            [due == 0, not_worth_repair & is_free, known], [NOW, AT_NEXT_FAILURE, REPAIR], NOT_ENOUGH_DATA
        )
        challenger, unknown = appraisal.challenger, np.where(known, 1.0, np.nan)
        saving = (running[:, 0] - challenger.yearly_cost).clip(0)
        return AssetDecisions(
            asset=rows,
            action=action,
            due=due,
            soonest=soonest,
            latest=latest,
            probability=np.where(failed, 1, appraisal.probability()) * unknown,
            repair_limit=limits * unknown,
            extra_cost_of_repair=np.where(
                np.isfinite(appraisal.due) & (not is_part), appraisal.extra_cost_of_repair(), np.nan
            ),
            break_even_price=appraisal.break_even_price()
            * np.where(appraisal.last_year > 0, unknown, np.nan),
            quote_margin=self._quote_margins(appraisal, limits),
            price=self.prices.replacement_cost,
            yearly_failures=year.failures[:, 0],
            yearly_cost=running[:, 0],
            cost_index=self._cost_index(),
            yearly_cost_if_replaced=challenger.yearly_cost,
            life=challenger.life,
            has_life=challenger.has_life,
            # Parts save by the rule for all of them, whichever are due today.
            yearly_saving=saving * (np.isfinite(due) if is_part else action < REPAIR),
            service_left=appraisal.last_year,
            is_cheaper_than_repair=(appraisal.next_repair > self.prices.replacement_loss)
            & np.isinf(due)
            & (not is_part),
        )


@dataclass(frozen=True)
class FleetDecision:
    fleet: FleetModel
    terms: Terms
    groups: list[GroupDecision]
    by_asset: AssetDecisions  # in the order of the log, with the retired ones

    @cached_property
    def in_service(self) -> AssetDecisions:
        """Most urgent first. Money settles the order, and the id only an exact tie."""
        whole = self.by_asset
        going = whole.action < REPAIR
        keys = (
            whole.action,
            self.fleet.silent,
            np.where(going, -whole.yearly_saving, whole.due),
            -np.nan_to_num(whole.probability),
            -whole.yearly_cost,
        )
        order = np.lexsort(keys[::-1])
        return whole.take(order[~self.fleet.watch.log.assets.retired[order]])

    @property
    def yearly_saving(self) -> float:
        return float(self.in_service.yearly_saving.sum())


def prices_of(watch: Watch, terms: Terms) -> list[Prices]:
    """By group. It refuses terms that do not fit the log, and so is worth calling before any fit."""
    terms.check(watch.log.assets)
    return [
        Prices.of(terms, name, watch.log.assets, rows)
        for name, rows in zip(watch.names, watch.assets_of, strict=True)
    ]


def decide(fleet: FleetModel, prices: Sequence[Prices]) -> FleetDecision:
    groups = [
        GroupDecision(group, own, successor_of(group, fleet, own))
        for group, own in zip(fleet.groups, prices, strict=True)
    ]
    parts = [group.decide() for group in while_wanted(groups)]
    whole = AssetDecisions(
        **{
            one.name: np.concatenate([getattr(part, one.name) for part in parts])
            for one in fields(AssetDecisions)
        }
    )
    return FleetDecision(fleet, prices[0].terms, groups, whole.take(np.argsort(whole.asset)))
