"""What would take an asset's place: a typical new one of some group, or one with stated costs."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from wearline.economics.prices import Prices
from wearline.models.fleet import FleetModel, GroupModel
from wearline.models.interface import LONGEST_LIFE, Streams, Totals
from wearline.solver.numerics import Array


@dataclass(frozen=True)
class Successor:
    streams: Streams
    prices: Prices
    outlook: Callable[[Array], Totals]  # between dates, if it is bought now


def _stated(costs: Sequence[float], group: GroupModel, prices: Prices) -> Successor:
    """Its failures are not stated, so each is taken to cost what one of the present assets' does."""
    ends = np.append(np.arange(1.0, len(costs) + 1), len(costs) + LONGEST_LIFE)[None]
    years = np.diff(ends, prepend=0)
    spent, given = np.append(costs, costs[-1]) * years, prices.typical.cost_per_repair
    downtime = np.nan_to_num(group.model.next_downtime) * prices.downtime_rate
    each = float(np.mean(downtime + (group.model.next_cost if given is None else given)))
    streams = Streams(ends, years, Totals(spent / (each or np.inf), spent, 0 * spent, 0 * spent))
    return Successor(streams, prices.of_successor(None), streams.between)


def _of_group(other: GroupModel, sizes: Array, prices: Prices) -> Successor:
    typical, scale = other.model.typical, (sizes / other.times.usual_size)[:, None]
    edges = np.unique([0, *np.arange(1.0, 11), *typical.ends[0, ::8], *typical.ends[0, -2:]])
    served = (
        np.diff(edges)[None] if typical.by_failure else np.diff(typical.until(edges[None], typical.served))
    )
    streams = Streams(edges[None, 1:], served, typical.between(edges).each(lambda table: table * scale))
    return Successor(
        streams, prices.of_successor(prices.terms.costs_of(other.name).cost_per_repair), streams.between
    )


def successor_of(group: GroupModel, fleet: FleetModel, prices: Prices) -> Successor:
    terms, name = prices.terms, group.name or ""
    if name in terms.new_running_costs:
        return _stated(terms.new_running_costs[name], group, prices)
    if terms.replace_with.get(name, name) != name:
        other = fleet.groups[fleet.watch.names.index(terms.replace_with[name])]
        return _of_group(other, fleet.watch.size[group.times.current], prices)
    own = prices.of_successor(prices.typical.cost_per_repair)
    return Successor(group.model.new, own, lambda edges: group.model.outlook(edges)[1])
