"""What a log and its register say, as columns. This is all that advice sees of them.

Moments are seconds since 1970 (UTC), and durations are in the log's `time_unit`. What is unknown is NaN.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from enum import IntEnum

from wearline.records.report import ReadingReport
from wearline.tables.cells import Flags, Labels, Numbers, Positions
from wearline.tables.clock import TimeUnit

__all__ = [
    "Assets",
    "EventKind",
    "Events",
    "Failures",
    "Flags",
    "Histories",
    "Labels",
    "Numbers",
    "Positions",
    "Readings",
    "Units",
]


@dataclass(frozen=True)
class Assets:
    """Sorted by id. With `replaced_at_failure`, each component of an asset is one: "pump/seal", in "seal"."""

    id: Sequence[str]
    group: Sequence[str | None]
    down: Flags  # the last failure of its last unit is not repaired yet
    retired: Flags  # out of service for good by `as_of`
    # A register, or a row without a failure, lists it. Any other asset is known only because it has orders.
    listed: Flags
    size: Numbers  # above 0
    replacement_cost: Numbers
    reward_rate: Numbers
    in_service: Flags  # the register, or else the log's latest word on it, says that it is in use
    failure_cost: Numbers  # the consequence of one failure, on top of its repair
    yearly_cost: Numbers  # a running cost that the log lacks, and that its successor does not have
    service_life: Numbers  # in years, above 0
    replace_year: Numbers  # the calendar year to which its replacement is committed
    keep: Flags  # never to be replaced. It then has no `replace_year`


@dataclass(frozen=True)
class Units:
    """The physical units that served as each asset: at least one each, by asset, then oldest first."""

    asset: Positions
    born_at: Numbers  # when it was new, even if that was before the log
    start_known: Flags  # the log holds all its failures from new
    # It ends at its replacement or retirement, or else at `as_of`. NaN if it retired at an unknown time.
    closed_at: Numbers
    # Censored working time since the last repair or the start. 0 if it ends in an outage; NaN if the log does
    # not show when that time began.
    running_for: Numbers
    # It is known only because failures precede a later install date: no order shows its replacement.
    implied: Flags


@dataclass(frozen=True)
class Failures:
    """Outages, each of one order or several that overlap: by unit, then in time. None is before the log."""

    unit: Positions
    failed_at: Numbers
    gap: Numbers  # the working time that it ended; above 0
    # NaN if the log gives no end, if the repair is going on, or if the unit was replaced instead. 0 if the
    # order ends when it starts, as a same-day repair does in a log without times of day.
    repair_time: Numbers
    cost: Numbers  # NaN if the log gives none, the repair is going on, or the unit was replaced instead
    row: Positions  # the number of its dearest order's row, or else of its first
    component: Labels  # as that row has them, or else as the first of its orders that names one
    cause: Labels


class EventKind(IntEnum):
    FAILURE = 0
    PLANNED = 1  # or of any other type that is no repair
    REPLACEMENT = 2  # of the whole asset, whether it had failed or not
    OTHER = 3  # such as a notice, a repair that was no breakdown, or a replacement that is not finished


@dataclass(frozen=True)
class Events:
    """Every order from `starts_at` to `as_of` that was not cancelled: by asset, then in time.

    Orders that overlap stay apart here, so there may be more of kind FAILURE than there are `Failures`.
    """

    asset: Positions
    kind: Positions  # values of `EventKind`
    started_at: Numbers
    ended_at: Numbers  # NaN if the log gives no end that can be believed, or the work is going on
    cost: Numbers  # NaN if the log gives none, or the row only repeats another. A credit is negative
    row: Positions  # its number, as in the report


@dataclass(frozen=True)
class Readings:
    """Meter readings from any order and from the register: by unit, then in time.

    Slips are left out and resets are bridged, so a unit's use never falls, and it counts from when the unit
    was new.
    """

    unit: Positions
    read_at: Numbers
    use: Numbers


@dataclass(frozen=True)
class Histories:
    assets: Assets
    units: Units
    failures: Failures
    readings: Readings
    time_unit: TimeUnit
    # The log is complete from here: `log_start`, or where its coverage begins, or else its first order.
    starts_at: float
    start_given: bool  # `starts_at` is the caller's `log_start`
    as_of: datetime
    replaced_at_failure: bool  # a unit is then not split at its failures: each gap is a life
    quiet_assets_run: bool  # the caller says that no asset has left unmarked
    report: ReadingReport
    events: Events
    has_log: bool  # if not, there is only a register, and no failure says nothing
