"""From a log's rows to its failures and replacements. Every other row is skipped with a cause."""

from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from typing import Self

import numpy as np

from wearline.cautions import log_checks, reading
from wearline.records.codes import classify_types
from wearline.records.columns import Columns
from wearline.records.options import ReadingOptions
from wearline.records.report import TypeReading
from wearline.records.rows import Rows
from wearline.tables.cells import Flags, Numbers, Positions
from wearline.tables.clock import DAY
from wearline.tables.ledger import Ledger
from wearline.tables.numbers import Amounts

# Replacements without a row: one that an install date implies, and a machine's as it renews a further part.
IMPLIED, COPIED = -1, -2
_LONG_AGAINST_MEDIAN = 20
_FEWEST_CLOSED = 3


@dataclass(frozen=True)
class Orders:
    """Times are seconds since 1970."""

    at: Positions  # the place of its row in the table, or else IMPLIED or COPIED
    asset: Positions
    start: Numbers
    end: Numbers  # NaN if unknown
    is_open: Flags
    is_failure: Flags
    is_replacement: Flags
    cost: Numbers

    def __getitem__(self, chosen: Flags | Positions) -> Self:
        if chosen.dtype == bool and chosen.all():
            return self
        places = np.flatnonzero(chosen) if chosen.dtype == bool else chosen
        return type(self)(*(getattr(self, field.name).take(places) for field in fields(self)))

    def __len__(self) -> int:
        return len(self.at)

    def __add__(self, other: Self) -> Self:
        names = (field.name for field in fields(self))
        return type(self)(*(np.concatenate([getattr(self, name), getattr(other, name)]) for name in names))

    def in_sequence(self) -> Self:
        return self[sequence_of(self.asset, self.start, self.is_replacement, self.at)]

    def without_ends(self, chosen: Flags) -> Self:
        return replace(self, end=np.where(chosen, np.nan, self.end), is_open=self.is_open & ~chosen)


def sequence_of(asset: Positions, start: Numbers, *ties: Flags | Positions) -> Positions:
    """By asset, then in time. Only the few that start within a second need the slow sort by several keys."""
    keys = (asset << 36) + start.astype(np.int64)
    order = np.argsort(keys)
    tied = np.flatnonzero(np.diff(keys[order]) == 0)
    rows = order[tied := np.union1d(tied, tied + 1)]
    order[tied] = rows[np.lexsort([key[rows] for key in (*reversed(ties), start, keys)])]
    return order


class Screen:
    """Decides what each row is. Its flags have one entry for each row."""

    def __init__(
        self,
        rows: Rows,
        columns: Columns,
        downtime: Amounts,
        left_out: Mapping[str, Flags],
        as_of: float | None,
        options: ReadingOptions,
        ledger: Ledger,
    ) -> None:
        """`left_out` has the rows that are no orders of a real asset, by cause."""
        self._rows, self._columns, self._ledger, self._downtime = rows, columns, ledger, downtime
        # An end and a duration give the start.
        derived = ~rows.start.filled & rows.end.known & ~np.isnan(downtime.values)
        if "failed_at" not in columns.index:
            derived = rows.end.known
        self.start = np.where(derived, rows.end.seconds - np.nan_to_num(downtime.values), rows.start.seconds)
        self._has_time = np.where(derived, rows.end.has_time, rows.start.has_time)
        self._dated = ~np.isnan(self.start)
        self._written = rows.start.filled | (derived if "failed_at" in columns.index else rows.end.filled)
        self._derived, self._has_code = derived, rows.code.filled
        # A column that nobody fills in says nothing: it neither opens an order nor rules one out.
        self._ends_kept, self._flags_kept = bool(rows.end.known.any()), bool(rows.breakdown.any())
        self._live = rows.asset.filled & ~rows.overfull & ~np.any([*left_out.values()], axis=0)
        self.order_types = self._classify(options)
        self._end = self._ends()
        self._last_fact = np.inf if as_of is not None else self._latest_fact()
        self._as_of = np.inf if as_of is None else as_of
        self._left = np.ones(len(rows.number), bool)
        self._skip_rows(left_out, options)

    def _classify(self, options: ReadingOptions) -> tuple[TypeReading, ...]:
        rows = self._rows
        counted = self._live & ~rows.is_cancelled & (self._has_code | self._written)
        counts = np.bincount(rows.code.codes[counted], minlength=len(rows.code.names)).tolist()
        kinds, listed = classify_types(
            {code: count for code, count in zip(rows.code.names, counts, strict=True) if count},
            options,
            self._columns.type_is_code,
            self._flags_kept or bool(rows.is_planned.any()),
            self._columns.layout.types,
            self._ledger,
        )
        self._types_kept = any(code and kind == "corrective" for code, kind in kinds.items())
        self._replacement = rows.code.where(lambda code: kinds.get(code) == "replacement")
        self._preventive = rows.code.where(lambda code: kinds.get(code) == "preventive")
        self._preventive |= rows.is_planned & ~self._replacement
        self._other = rows.code.where(lambda code: kinds.get(code) == "other") & ~self._preventive
        self._corrective = ~(self._replacement | self._preventive | self._other)
        self._untyped = self._types_kept & ~self._has_code & ~rows.is_unplanned
        return listed

    def _skip(self, cause: str, applies: Flags) -> Flags:
        skipped = self._left & applies
        self._ledger.skip(cause, self._rows.number[skipped])
        self._left &= ~skipped
        return skipped

    def _skip_rows(self, left_out: Mapping[str, Flags], options: ReadingOptions) -> None:
        rows = self._rows
        self._skip("too_many_cells", rows.overfull)
        for cause, applies in left_out.items():
            self._skip(cause, applies)
        self._skip("no_asset", ~self._live)
        self._skip("after_as_of", self.start > self._as_of)
        self.names_asset = self._left.copy()
        cancelled = self._skip("cancelled", rows.is_cancelled)
        # A site's own codes for planned work mean nothing to us, but what is no repair was planned.
        self.is_planned = self._skip("preventive", self._preventive) | self._skip("other_type", self._other)
        other_work = self.is_planned.copy()
        self._skip("unreadable_time", self._written & ~self._dated)
        self.lists_asset = (
            self._left & ~self._dated & rows.installed.known & ~self._has_code & ~rows.end.filled
        )
        self._ledger.used += int(self.lists_asset.sum())
        self._left &= ~self.lists_asset
        # Such a row, like a line of totals, names no asset unless it gives an install date.
        self.names_asset &= ~self._skip("no_failure_time", ~self._dated) | rows.installed.filled
        unflagged = self._skip("not_a_breakdown", self._corrective & self._flags_kept & ~rows.breakdown)
        self._ledger.warn(
            reading.BREAKDOWN_FLAG_USED, rows.number[unflagged], send={"columns": {"breakdown": None}}
        )
        other_work |= unflagged | self._skip("not_a_stop", self._corrective & rows.is_notice)

        # An open order's end is believed only if the log goes on after it; else it may be a forecast.
        forecast = self._left & rows.is_open & (self._end > self._last_fact)
        self._ledger.warn(log_checks.OPEN_WITH_END, rows.number[forecast])
        self._ahead = forecast | (self._end > self._as_of)
        if self._columns.says("restored_at", "estimated") and self._dated.any():
            self._ahead |= (self._end > np.nanmax(self.start)) & ~rows.is_closed
        undone = np.where(np.isnan(self._end), rows.is_open, self._ahead)
        unfinished = self._skip("replacement_not_done", self._replacement & undone)
        if not options.replaced_at_failure and not options.replacement_codes:
            of_part = self._left & self._replacement & rows.component.filled
            self._ledger.warn(reading.PART_REPLACED, rows.number[of_part])
            self.is_planned |= self._skip("part_replaced", of_part & ~rows.breakdown)
            other_work |= self.is_planned
            self._replacement &= ~of_part
            self._corrective |= of_part
        self.is_order, self._is_other_work = self._left, (other_work | unfinished) & self._dated
        self.finished_work = other_work & self._is_finished()
        self.has_reading = self.names_asset & self._dated & ~cancelled

    def orders(self, asset: Positions) -> Orders:
        rows, number, used = self._rows, self._rows.number, self.is_order
        no_downtime = np.isnan(self._downtime.values) & ~self._downtime.unreadable
        blank = no_downtime & (~rows.end.filled | self._only_planned()) & ~self._derived
        has_end_column = not self._columns.index.keys().isdisjoint(
            {"restored_at", "restored_time", "downtime"}
        )
        unended = blank & self._corrective & ~self._ahead
        is_open = unended & np.where(rows.is_open, has_end_column, self._ends_kept & ~rows.is_closed)
        is_open &= ~self._is_closing(asset)
        for kind, applies in (
            (reading.UNUSABLE_END, np.isnan(self._end) & ~blank & ~(self._derived & no_downtime)),
            (reading.MISSING_END, unended & self._ends_kept & ~is_open),
            (reading.FAILURE_TIME_FALLBACK, rows.start_is_fallback),
            (reading.BLANK_TYPE, self._untyped),
            (reading.UNREADABLE_COST, rows.cost.unreadable),
        ):
            self._ledger.warn(kind, number[used & applies])
        self._warn_of_coarse_times()
        every = Orders(
            np.arange(len(number)),
            asset,
            self.start,
            np.where(self._ahead, np.nan, self._end),
            is_open | self._ahead,
            self._corrective | rows.breakdown,
            self._replacement,
            rows.cost.values,
        )
        at = np.flatnonzero(used)
        return every[at[sequence_of(asset[at], self.start[at], self._replacement[at], at)]]

    def _is_closing(self, asset: Positions) -> Flags:
        """A site's own status closes an order if most that have it ended, or their assets failed again."""
        status, used = self._rows.status, self.is_order
        if not self._rows.has_own_status.any():
            return np.zeros(len(used), bool)
        latest = np.full(asset.max() + 1, -np.inf)
        np.maximum.at(latest, asset[used], self.start[used])
        is_over = ~np.isnan(self._end[used]) | (self.start[used] + DAY < latest[asset[used]])
        over, every = (np.bincount(status.codes[used], one, len(status.names)) for one in (is_over, None))
        return np.asarray(
            ((2 * over > every) & (over >= _FEWEST_CLOSED))[status.codes] & self._rows.has_own_status
        )

    def other_work(self, asset: Positions) -> Orders:
        """The orders that are neither failures nor finished replacements."""
        at = np.flatnonzero(self._is_other_work & (asset >= 0))
        end, no = np.where(self._ahead, np.nan, self._end)[at], np.zeros(len(at), bool)
        return Orders(
            at, asset[at], self.start[at], end, no, no, no, self._rows.cost.values[at]
        ).in_sequence()

    def other_ends(self) -> Numbers:
        """For each row, when work other than an order was finished."""
        is_real = self.finished_work & (not self._columns.says("restored_at", "basic estimated"))
        ends = np.where(is_real, self._rows.end.seconds, np.nan)
        # An alarm that was never reset does not show that the log went on.
        return np.where(are_long(ends - self.start) & (ends - self.start > 14 * DAY), np.nan, ends)

    def _is_finished(self) -> Flags:
        """Finished work shows how far the log reaches. Work that is only scheduled may lie in the future."""
        rows = self._rows
        return ~(rows.is_open | (self._ends_kept & ~rows.end.filled & ~rows.is_closed))

    def _only_planned(self) -> Flags:
        return self._rows.is_open & self._columns.says("restored_at", "basic estimated")

    def _ends(self) -> Numbers:
        """The end as logged; the downtime stands in where that is missing, planned or only a date."""
        end, downtime = self._rows.end, self._downtime.values
        logged = (end.seconds >= self.start) & ~self._derived
        is_planned = self._columns.says("restored_at", "basic estimated")
        is_exact = logged & end.has_time & self._has_time & (not is_planned)
        as_logged = np.where(logged & ~self._only_planned(), end.seconds, np.nan)
        return np.where(np.isnan(downtime) | is_exact, as_logged, self.start + downtime)

    def _latest_fact(self) -> float:
        """The last time of what has surely happened. If every order is open, the status is not kept."""
        rows = self._rows
        if rows.is_open[self._live & self._written].all():
            return np.inf
        is_other = self._preventive | self._other
        other_end = np.nan if self._columns.says("restored_at", "basic estimated") else rows.end.seconds
        facts = np.select(
            [is_other, ~rows.is_open, self._corrective],
            [
                np.where(self._is_finished(), np.fmax(self.start, other_end), np.nan),
                np.fmax(self.start, self._end),
                self.start,
            ],
            np.nan,
        )[self._live & self._dated & ~rows.is_cancelled]
        return np.inf if np.isnan(facts).all() else float(np.nanmax(facts))

    def _warn_of_coarse_times(self) -> None:
        if self._dated.any() and not self._has_time.any():
            self._ledger.warn(reading.DATES_ONLY)
        if self._columns.says("restored_at", "basic estimated"):
            self._ledger.warn(reading.PLANNED_END)


def are_long(lengths: Numbers) -> Flags:
    """Over a day, and far beyond the others."""
    known = lengths[lengths >= 0]
    return lengths > max(_LONG_AGAINST_MEDIAN * float(np.median(known)) if len(known) else 0, DAY)


def agrees(rows: Rows, downtime: Numbers) -> Flags:
    """Whether a row's downtime is the time from its start to its end, as nearly as they are written."""
    elapsed = rows.end.seconds - rows.start.seconds
    slack = np.where(rows.start.has_time & rows.end.has_time, 60, DAY)
    return np.abs(elapsed - downtime) <= np.maximum(0.25 * np.maximum(np.abs(elapsed), downtime), slack)
