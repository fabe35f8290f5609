"""Each asset's decision and record as the fields of an answer."""

from itertools import pairwise
from typing import Any

import numpy as np

from wearline.economics.decisions import ACTIONS, FleetDecision
from wearline.models.watch import Watch
from wearline.operations.advice.phrases import dates, named
from wearline.operations.advice.reasons import Reasons
from wearline.operations.advice.trust import LastYearsFailures
from wearline.solver.numerics import Array, Mask


def _numbers(column: Array) -> list[float | None]:
    return list(np.where(np.isfinite(column), column.astype(object), None))  # type: ignore[call-overload]


def _histories(watch: Watch) -> list[list[dict[str, Any]]]:
    """Of each asset, over all the units that have served as it."""
    failures = watch.log.failures
    asset, year = (
        watch.log.units.asset[failures.unit],
        failures.failed_at.astype("M8[s]").astype("M8[Y]").astype(int),
    )
    starts = np.flatnonzero(np.diff(asset, prepend=-1) | np.diff(year, prepend=-1))
    counts, priced = np.diff(starts, append=len(asset)), np.add.reduceat(~np.isnan(failures.cost), starts)
    costs = _numbers(np.where(priced, np.add.reduceat(np.nan_to_num(failures.cost), starts), np.nan))
    years = zip((year[starts] + 1970).tolist(), counts.tolist(), costs, strict=True)
    rows = [{"year": year, "failures": count, "cost": cost} for year, count, cost in years]
    return [
        rows[first:last]
        for first, last in pairwise(
            np.searchsorted(asset[starts], np.arange(len(watch.current) + 1)).tolist()
        )
    ]


def _spent(watch: Watch) -> Array:
    """By unit, as booked."""
    unit, paid, count = watch.log.failures.unit, watch.log.failures.cost, len(watch.group)
    priced = np.bincount(unit[~np.isnan(paid)], minlength=count) > 0
    unknown = ~priced & ((watch.failures > 0) | (watch.per_group(priced) == 0)[watch.group])
    return np.where(unknown, np.nan, np.bincount(unit, np.nan_to_num(paid), count))


def asset_fields(
    decision: FleetDecision, last_year: LastYearsFailures | None, safe: Mask
) -> list[dict[str, Any]]:
    """Of those in service, most urgent first. `safe` is by asset of the log."""
    fleet, own = decision.fleet, decision.in_service
    watch, log, at = fleet.watch, fleet.watch.log, own.asset
    unit, histories, unknown = watch.current[at], _histories(watch), np.full(len(watch.current), np.nan)
    is_part = np.array([bool(group.model.renewals) for group in fleet.groups])[watch.group[unit]]
    has_age = np.where(is_part, ~np.isnan(log.units.running_for[unit]), watch.dated[unit])
    figures = {
        "running_for": log.units.running_for[unit],
        "expected_next_working_time": fleet.by_asset(lambda model: model.next_working)[at],
        "expected_next_repair_time": fleet.by_asset(lambda model: model.next_downtime)[at],
        "age": np.where(
            has_age, fleet.by_asset(lambda model: model.ages)[at] * watch.time_units_per_year, np.nan
        ),
        "spent": _spent(watch)[unit],
        "size": log.assets.size[at],
        "last_year_failures": (last_year.counts if last_year else unknown)[at],
        "last_year_cost": (last_year.costs if last_year else unknown)[at],
        "replace_probability": own.probability,
        "replacement_cost": own.price,
        **{
            name: getattr(own, name)
            for name in (
                "extra_cost_of_repair",
                "yearly_failures",
                "yearly_cost",
                "cost_index",
                "repair_limit",
                "yearly_cost_if_replaced",
                "break_even_price",
            )
        },
    }
    ends = zip(dates(log.as_of, own.soonest, np.floor), dates(log.as_of, own.latest, np.ceil), strict=True)
    columns: dict[str, list[Any]] = {
        "id": named(log.assets.id, at),
        "group": [watch.names[group] for group in watch.group[unit].tolist()],
        "action": [ACTIONS[action] for action in own.action.tolist()],
        "failures": watch.failures[unit].tolist(),
        "down": log.assets.down[at].tolist(),
        "start_known": log.units.start_known[unit].tolist(),
        "silent": fleet.silent[at].tolist(),
        "safe_to_act": safe[at].tolist(),
        "replace_by": dates(log.as_of, own.due),
        "replace_by_interval": [pair if pair[0] else None for pair in ends],
        "history": [histories[asset] for asset in at.tolist()],
        "quote": [
            None if margin is None else {"worth_it": margin > 0, "margin": margin}
            for margin in _numbers(own.quote_margin)
        ],
        **{name: _numbers(column) for name, column in figures.items()},
    }
    rows = [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
    for row, reason in zip(rows, Reasons(decision).of(rows), strict=True):
        row["reason"] = reason
    return rows
