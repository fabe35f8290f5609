"""A log's cells as arrays of values, with one entry for each row."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import tzinfo

import numpy as np

from wearline.cautions import log_checks
from wearline.errors import InputError
from wearline.records.codes import Retirement, read_retirement, status_of
from wearline.records.columns import Columns
from wearline.records.costs import add_costs
from wearline.records.options import Column, ReadingOptions
from wearline.tables import Cell, DateOrder, DecimalMark, Table, TimeUnit, cell_text, quoted
from wearline.tables.cells import (
    Flags,
    Labels,
    Numbers,
    Positions,
    distinct,
    flag_of,
    is_error,
)
from wearline.tables.clock import DAY, SECONDS_PER
from wearline.tables.contents import holds_dates_or_years, holds_flags
from wearline.tables.durations import header_unit, split_units, unit_named
from wearline.tables.ledger import Ledger
from wearline.tables.numbers import Amounts, read_amounts, without_unit
from wearline.tables.timestamps import Instants, Timestamps
from wearline.tables.words import whole_number, words_of

ONLY_ASSET = "asset"  # the id of the one machine of a log that names none
_ODD_UNITS = {"ms": 1e-3, "milliseconds": 1e-3, "months": SECONDS_PER["years"] / 12}
_LARGEST, _FEWEST_TO_JUDGE = 1e18, 10
_LONGEST_DOWNTIME = 100 * SECONDS_PER["years"]


@dataclass(frozen=True)
class Downtimes:
    amounts: Amounts
    seconds_per_unit: Numbers  # NaN for a bare number
    stated_unit: TimeUnit | None  # that of bare numbers, by the caller or the header

    @property
    def bare(self) -> Flags:
        return np.isnan(self.seconds_per_unit) & ~np.isnan(self.amounts.values)

    def seconds(self, bare_unit: TimeUnit) -> Amounts:
        """NaN for 0 too, at which sites that do not record downtime leave it."""
        amounts = np.clip(self.amounts.values, -1, _LARGEST)
        seconds = amounts * np.nan_to_num(self.seconds_per_unit, nan=SECONDS_PER[bare_unit])
        unusable = self.amounts.unreadable | (seconds < 0) | (seconds >= _LONGEST_DOWNTIME)
        seconds = seconds.round(3)
        return Amounts(np.where(unusable | (seconds == 0), np.nan, seconds), unusable)


@dataclass(frozen=True)
class Rows:
    number: Positions
    overfull: Flags
    asset: Labels
    site: Labels
    group: Labels
    component: Labels
    cause: Labels
    code: Labels
    status: Labels
    has_own_status: Flags  # a site's own, whose words do not say what it means
    is_open: Flags  # by its status, like the next three
    is_closed: Flags
    is_cancelled: Flags
    is_notice: Flags  # a control system's warning, beside others that are stops
    breakdown: Flags
    is_planned: Flags  # by its flag
    is_unplanned: Flags
    start: Instants
    start_is_fallback: Flags
    end: Instants
    installed: Instants
    retired: Retirement
    downtime: Downtimes
    cost: Amounts
    meter: Numbers
    latest: float  # of all starts and ends


def read_rows(
    table: Table, columns: Columns, options: ReadingOptions, ledger: Ledger
) -> tuple[Rows, tzinfo, DateOrder | None]:
    index = columns.index

    def labels(field: Column) -> Labels:
        return table.labels(index.get(field))

    def flagged(field: Column, answer: bool) -> Flags:
        if field not in index:
            return np.zeros(len(table), bool)
        values, codes = table.column(index[field]).distinct
        return np.array([flag_of(value) is answer for value in values], bool)[codes]

    start_at, end_at = (
        columns.moment("failed_at", "failed_time"),
        columns.moment("restored_at", "restored_time"),
    )
    retired = labels("retired")
    old = {field: index[field] for field in ("installed_at", "retired") if field in index}
    if "retired" in old and not holds_retirement_dates(retired.names):
        del old["retired"]
    moments = [start_at, end_at, *((at, None) for at in old.values()), *columns.fallback_starts]
    stamps = Timestamps(
        table, filter(None, moments), options.time_zone, options.date_order, ledger, list(old.values())
    )
    start, end = stamps.column(start_at), stamps.column(end_at)
    if start_at and not end_at and "restored_time" in index:
        end = _same_day_end(start, stamps.column((start_at[0], index["restored_time"])))
    lacks_start = ~start.filled
    if start_at and columns.fallback_starts and start.unreadable.any():
        lacks_start |= np.array(list(map(is_error, table.column(start_at[0]))))
    wanted = lacks_start
    for moment in columns.fallback_starts if wanted.any() else ():
        other = stamps.column(moment)
        start, wanted = start.unless(wanted & other.filled, other), wanted & ~other.filled
    _check_dates(table, start if start_at else end, "failed_at" if start_at else "restored_at", index)

    latest = float(np.nanmax(np.fmax(start.seconds, end.seconds), initial=0))
    dated = {field: stamps.column((at, None), latest_year=year_of(latest) + 10) for field, at in old.items()}
    status = labels("status")
    statuses = np.array(list(map(status_of, status.names)))
    is_settled = end.known & (index.get("restored_at") in columns.layout.settling)
    cancelled = labels("cancelled").where(lambda text: status_of(text) == "cancelled" or flag_of(text))
    if 2 * cancelled.sum() > len(table) >= _FEWEST_TO_JUDGE and "cancelled" not in options.columns:
        column, send = quoted(table.headers[index["cancelled"]]), {"columns": {"cancelled": None}}
        ledger.warn(
            log_checks.MOST_ORDERS_CANCELLED, column=column, share=f"{cancelled.mean():.0%}", send=send
        )
    downtime, cost = _amounts(table, columns, options, ledger)
    names_plans = columns.says("preventive", "id")
    rows = Rows(
        table.row_numbers,
        table.overfull,
        _ids(labels("asset")) if "asset" in index else replace(Labels.blank(len(table)), names=[ONLY_ASSET]),
        labels("site"),
        labels("group"),
        labels("component"),
        labels("cause"),
        labels("type"),
        status,
        (statuses == "unknown")[status.codes] & status.filled,
        (statuses == "open")[status.codes] & ~is_settled,
        (statuses == "closed")[status.codes] | is_settled,
        (statuses == "cancelled")[status.codes] | cancelled,
        (statuses == "notice")[status.codes] & ("stop" in statuses),
        flagged("breakdown", True),
        # An order that names a maintenance plan is planned. One that names none may be anything.
        labels("preventive").where(lambda name: name and flag_of(name) is not False)
        if names_plans
        else flagged("preventive", True),
        flagged("preventive", False) & (not names_plans),
        start,
        lacks_start & ~wanted,
        end,
        dated.get("installed_at") or Instants.blank(len(table)),
        read_retirement(
            table, index.get("retired"), columns.says("retired", "active status"), dated.get("retired")
        ),
        downtime,
        cost,
        read_meter(table, index.get("meter"), options.decimal_mark),
        latest,
    )
    return rows, stamps.zone, stamps.order


def year_of(seconds: float) -> int:
    return 1970 + int(seconds / SECONDS_PER["years"])


def _ids(written: Labels) -> Labels:
    """12.0 beside 12 is the same asset."""
    if not re.search(r"[.,]00?\n", "\n".join([*written.names, ""])):
        return written
    known = set(written.names)
    names, places = distinct(
        [whole if (whole := whole_number(name)) in known else name for name in written.names]
    )
    return Labels(names, places[written.codes])


def holds_retirement_dates(cells: Sequence[Cell]) -> bool:
    filled = [cell for cell in cells[:100] if cell]
    return bool(filled and not holds_flags(filled) and holds_dates_or_years(filled))


def read_meter(table: Table, column: int | None, mark: DecimalMark | None) -> Numbers:
    """NaN for 0 too, which is how systems store a reading that nobody took."""
    if column is None:
        return np.full(len(table), np.nan)
    table = table.with_column(column, without_unit(table.column(column)))
    try:
        values = read_amounts(table, [column], mark)[column].values
    except InputError:  # no meter reads to three decimals, so "12,345" has a thousands mark
        has_commas = "," in table.column(column).joined
        values = read_amounts(table, [column], "." if has_commas else ",")[column].values
    return np.where((values > 0) & (values < _LARGEST), values, np.nan)


def _same_day_end(start: Instants, end: Instants) -> Instants:
    """An end that is only a time of day lies within a day after its start."""
    seconds = np.where(end.has_time, end.seconds + DAY * (end.seconds < start.seconds), np.nan)
    return replace(end, seconds=seconds)


def _check_dates(table: Table, instants: Instants, field: str, index: Mapping[str, int]) -> None:
    """A few bad dates are skipped. When most are bad, the column or its format is misunderstood."""
    if instants.unreadable.sum() > instants.known.sum():
        at = int(np.argmax(instants.unreadable))
        parts = [field, field.replace("_at", "_time")]
        text = " ".join(cell_text(table.column(index[part])[at]) for part in parts if part in index).strip()
        raise InputError(
            f"/columns/{field}",
            f"Most cells of {quoted(table.headers[index[field]])} are not dates, such as {quoted(text)} in "
            f"row {table.row_numbers[at]}. Write them like 2025-03-31 14:30, or check `columns`, "
            "`date_order` and `time_zone`.",
        )


def _amounts(
    table: Table, columns: Columns, options: ReadingOptions, ledger: Ledger
) -> tuple[Downtimes, Amounts]:
    """Downtimes and costs are read together, since either may show the file's decimal mark."""
    at, unknown = columns.index.get("downtime"), np.full(len(table), np.nan)
    downtime = Downtimes(Amounts(unknown, np.zeros(len(table), bool)), unknown, None)
    if at is not None:
        cells, units = split_units(table.column(at), table.meaning(at))
        table = table.with_column(at, cells)
    amounts = read_amounts(table, [*([] if at is None else [at]), *columns.costs], options.decimal_mark)
    if at is not None:
        header = table.meaning(at)
        stated = options.downtime_unit or header_unit(header)
        if not stated:
            units = np.where(np.isnan(units), _other_units(table, columns, header), units)
        downtime = Downtimes(amounts[at], units, stated or columns.layout.usual_units.get(at))
        # A remark such as "(shifts)" or "(hh:mm)" speaks against hours, and no end can settle it.
        is_odd = (
            re.search(r"[(\[][^\W\d]", header) and not {"failed_at", "restored_at"} <= columns.index.keys()
        )
        if is_odd and not downtime.stated_unit and downtime.bare.any():
            ledger.warn(log_checks.DOWNTIME_UNIT_ASSUMED)
    return downtime, add_costs(table, amounts, columns.costs)


def _other_units(table: Table, columns: Columns, header: str) -> Numbers | float:
    """Seconds per unit, by a column of units or by a header's unit that is no `TimeUnit`. Else NaN."""
    if columns.downtime_units is None:
        return next((_ODD_UNITS[word] for word in words_of(header) if word in _ODD_UNITS), np.nan)
    names = table.labels(columns.downtime_units)
    seconds = [SECONDS_PER[unit] if (unit := unit_named(name)) else np.nan for name in names.names]
    return np.array(seconds, float)[names.codes]
