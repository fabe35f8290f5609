"""The assets' streams by planning year: what each is expected to bring, and what the scheduler chooses from.

A year in which a unit serves is worth g, as in the advice. So a unit's worth when the plan ends is its resale
value, plus the most that keeping it on would gain: its repair limit then.
"""

from dataclasses import dataclass

import numpy as np

from wearline.economics.decisions import FleetDecision, GroupDecision, committed_years
from wearline.economics.holding import Holding
from wearline.models.interface import LONGEST_LIFE
from wearline.planning.fleet_costs import FleetCosts, along_schedule
from wearline.solver.numerics import Array, Indices, Mask, saturating
from wearline.work import while_wanted

# After the plan, spans grow by this share. If costs rise in a line, missing the best life by half of that
# adds 0.5% to g.
_GROWTH = 0.2


@dataclass(frozen=True)
class Yearly:
    """By asset and year."""

    failures: Array
    repair_cost: Array
    downtime: Array
    running_cost: Array


@dataclass(frozen=True)
class Outlook:
    """For every asset of the log, by year if it is kept, and by year of age for its successor."""

    kept: Yearly
    new: Yearly

    @classmethod
    def of(cls, decision: FleetDecision, years: int) -> "Outlook":
        in_service = ~decision.fleet.watch.log.assets.retired
        tables = np.zeros((2, 4, len(in_service), years))
        for group in while_wanted(decision.groups):
            for own, way in zip(tables, (group.if_kept, group.if_replaced), strict=True):
                totals, running = way(np.arange(years + 1.0))
                own[:, group.group.assets] = totals.failures, totals.repair_cost, totals.downtime, running
        tables *= in_service[:, None]
        return cls(*(Yearly(*own) for own in tables))

    def under(self, replaced: Mask) -> Yearly:
        going = np.flatnonzero(replaced.any(axis=1))
        tables = {name: table.copy() for name, table in vars(self.kept).items()}
        for name, table in tables.items():
            table[going] = along_schedule(replaced[going], table[going], getattr(self.new, name)[going])
        return Yearly(**tables)


def _edges(years: int) -> Array:
    """Each year of the plan, and then ever longer spans of whole years."""
    edges = list(range(years + 1))
    while edges[-1] < LONGEST_LIFE:
        edges.append(edges[-1] + max(1, int(_GROWTH * edges[-1])))
    return np.minimum(edges, LONGEST_LIFE)


def _year_ends(holding: Holding, yearly: Array, horizon: Array, years: int) -> tuple[Array, Array, Array]:
    """Its running cost in each year, and its resale value and worth at each year's edges."""
    spans = holding.between(_edges(years))
    discounts, force = spans.discounts[:, : years + 1], holding.prices.terms.force_of_interest
    whole_years = discounts[:, :-1] * (-np.expm1(-force) / force if force else 1)
    # Once a part has failed, its successors serve out the year at g.
    spent, served = (np.diff(one[:, : years + 1]) for one in (spans.spent, spans.annuity))
    running = (spent + yearly[:, None] * (whole_years - served)) / discounts[:, 1:]
    counted = spans.cut_at(horizon).gains(yearly)
    ahead = (np.maximum.accumulate(counted[:, ::-1], axis=1)[:, ::-1] - counted)[:, : years + 1] / discounts
    resale = np.broadcast_to(spans.resale[:, : years + 1] / discounts, ahead.shape)
    return running, resale, resale + ahead


@saturating
def _group_tables(group: GroupDecision, years: int) -> dict[str, Array]:
    appraisal, prices = group.appraisal(), group.prices
    challenger = appraisal.challenger
    running, resale, worth = _year_ends(
        group.holding(), challenger.yearly_cost, np.minimum(challenger.horizon, appraisal.last_year), years
    )
    new_running, new_resale, new_worth = _year_ends(
        group.successors_holding(),
        challenger.yearly_cost,
        np.minimum(challenger.horizon, group.service_life),
        years,
    )
    # The loss while a replacement lasts falls on a new unit's first year.
    new_running[:, 0] += (prices.replacement_loss - prices.replacement_cost) * (
        1 + prices.terms.real_interest
    )
    return {
        "present_running": running,
        "present_resale": resale[:, :-1],
        # As in the advice, no unit is worth more than a new one.
        "present_worth": np.minimum(worth[:, -1], resale[:, -1] + prices.replacement_loss),
        "new_running": new_running,
        "new_resale": new_resale[:, 1:],
        "new_worth": new_worth[:, 1:],
    }


def fleet_costs(
    decision: FleetDecision, outlook: Outlook, rows: Indices, *, only_when_due: bool
) -> FleetCosts:
    """For some of the log's assets, in its order.

    With `only_when_due`, one whose price must be repaid in the payback years goes no sooner than that holds.
    """
    watch, own, years = decision.fleet.watch, decision.by_asset.take(rows), outlook.kept.failures.shape[1]
    chosen = np.isin(np.arange(len(watch.current)), rows)
    groups = [group for group in decision.groups if chosen[group.group.assets].any()]
    parts = [
        {name: table[chosen[one.group.assets]] for name, table in _group_tables(one, years).items()}
        for one in while_wanted(groups)
    ]
    order = np.argsort(np.concatenate([one.group.assets[chosen[one.group.assets]] for one in groups]))
    committed, lives = (
        committed_years(watch)[rows],
        np.nan_to_num(watch.log.assets.service_life[rows], nan=np.inf),
    )

    def whole_years(spans: Array) -> Indices:
        return np.minimum(spans, years).astype(np.intp)

    return FleetCosts(
        price=own.price,
        replaceable=None,
        **{name: np.concatenate([part[name] for part in parts])[order] for name in parts[0]},
        interest_rate=decision.terms.real_interest,
        committed_year=np.nan_to_num(committed, nan=-1).astype(np.intp),
        earliest_year=whole_years(np.where(own.has_life | (not only_when_due), 0, np.floor(own.due + 0.5))),
        latest_year=whole_years(np.where(np.isnan(committed), own.service_left, np.inf)),
        longest_life=whole_years(lives),
        present_failures=outlook.kept.failures[rows],
        new_failures=outlook.new.failures[rows],
    )
