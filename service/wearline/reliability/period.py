"""The part of a log that a report covers. Times are in the log's `time_unit`, from the period's start."""

from dataclasses import dataclass

import numpy as np

from wearline.records.arrays import EventKind, Histories, Labels
from wearline.solver.numerics import Array, Indices
from wearline.tables.clock import SECONDS_PER


@dataclass(frozen=True)
class Spans:
    """Stretches of time, each of one asset."""

    asset: Indices
    start: Array
    end: Array

    @property
    def length(self) -> Array:
        return self.end - self.start

    def between(self, edges: Array) -> Array:
        """Their total length between each edge and the next."""

        def time_since(moments: Array) -> Array:
            moments = np.sort(moments)
            passed = np.searchsorted(moments, edges)
            return np.asarray(passed * edges - np.append(0, moments.cumsum())[passed])

        return np.maximum(np.diff(time_since(self.start) - time_since(self.end)), 0)


@dataclass(frozen=True)
class Stoppages:
    """The failures in the period. What the log does not give is NaN."""

    asset: Indices
    at: Array
    repair_time: Array  # of a repair that is finished
    downtime: Array  # up to the period's end, if it is not
    cost: Array
    component: Labels
    cause: Labels


@dataclass(frozen=True)
class Spending:
    asset: Indices
    at: Array
    cost: Array


@dataclass(frozen=True)
class Period:
    starts_at: float  # in seconds since 1970
    seconds_per_unit: float
    length: float
    service: Spans  # one for each asset, in order
    outages: Spans  # also of failures before the period that reach into it
    failures: Stoppages
    planned: Spending
    has_durations: bool
    has_costs: bool

    def moment(self, time: float) -> float:
        return self.starts_at + time * self.seconds_per_unit

    def clock(self, moments: Array) -> Array:
        return (moments - self.starts_at) / self.seconds_per_unit

    @classmethod
    def of(cls, log: Histories, since: float) -> "Period":
        unit, as_of = SECONDS_PER[log.time_unit], log.as_of.timestamp()
        failures, events = log.failures, log.events
        asset, restored = log.units.asset[failures.unit], _restored_at(log)

        def clock(moments: Array) -> Array:
            return np.asarray((moments.clip(since, as_of) - since) / unit)

        entered, left = _service(log, asset, np.fmax(restored, failures.failed_at))
        stopped, restarted = clock(failures.failed_at), clock(restored)
        inside, known = failures.failed_at >= since, ~np.isnan(restored)
        planned = (events.kind == EventKind.PLANNED) & (events.started_at >= since) & ~np.isnan(events.cost)
        return cls(
            since,
            unit,
            (as_of - since) / unit,
            Spans(np.arange(len(entered)), clock(entered), clock(left)),
            Spans(asset[known], stopped[known], restarted[known]),
            Stoppages(
                asset[inside],
                stopped[inside],
                failures.repair_time[inside],
                (restarted - stopped)[inside],
                failures.cost[inside],
                failures.component[inside],
                failures.cause[inside],
            ),
            Spending(events.asset[planned], clock(events.started_at[planned]), events.cost[planned]),
            has_durations=bool((failures.repair_time > 0).any()),
            has_costs=not np.isnan(events.cost).all(),
        )


def _restored_at(log: Histories) -> Array:
    """When each failure's downtime ended: at its repair, at its successor's start, or not yet."""
    failures, units = log.failures, log.units
    restored = failures.failed_at + failures.repair_time * SECONDS_PER[log.time_unit]
    is_last = np.diff(failures.unit, append=-1) != 0
    has_successor = np.diff(units.asset, append=-1) == 0
    successor_at = np.where(has_successor, np.roll(units.born_at, -1), np.nan)[failures.unit]
    replaced = is_last & (units.closed_at[failures.unit] == failures.failed_at)
    is_down = is_last & (log.assets.down[units.asset] & ~has_successor)[failures.unit]
    restored = np.where(replaced & np.isnan(restored), successor_at, restored)
    return np.where(is_down, log.as_of.timestamp(), restored)


def _service(log: Histories, failed: Indices, down_until: Array) -> tuple[Array, Array]:
    """When each asset entered service and left it. One that left at an unknown time did at its last order."""
    units = log.units
    entered = np.nan_to_num(units.born_at[np.diff(units.asset, prepend=-1) != 0], nan=-np.inf)
    left = units.closed_at[np.diff(units.asset, append=-1) != 0]
    if np.isnan(left).any():
        last_seen = entered.copy()
        np.maximum.at(last_seen, log.events.asset, log.events.started_at)
        np.maximum.at(last_seen, failed, down_until)
        left = np.where(np.isnan(left), last_seen, left)
    return entered, np.maximum(left, entered)
