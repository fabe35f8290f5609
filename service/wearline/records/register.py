"""An asset register: one row for each asset, whether it has failed or not."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import get_args

import numpy as np

from wearline.cautions import log_checks, reading
from wearline.errors import InputError
from wearline.records.codes import Retirement
from wearline.records.costs import warn_of_thousands
from wearline.records.layouts import recognise
from wearline.records.options import ReadingOptions, RegisterColumn
from wearline.records.register_columns import find_register_columns, retirement_by
from wearline.records.rows import holds_retirement_dates, read_meter, year_of
from wearline.records.skips import REGISTER_SKIPS, ledger_for
from wearline.tables import DateOrder, Table, TimeUnit
from wearline.tables.cells import Cells, Flags, Labels, Numbers, Positions, flag_of, quoted
from wearline.tables.clock import SECONDS_PER
from wearline.tables.columns import UnsettledColumnsError
from wearline.tables.durations import header_unit, split_units
from wearline.tables.knowledge import WORDS
from wearline.tables.ledger import Ledger
from wearline.tables.numbers import read_amounts
from wearline.tables.timestamps import Instants, Timestamps
from wearline.tables.words import TOTAL, bare_ids, folded, words_of

_OLDEST = 150  # years
_LARGEST = 1e18
_FIGURES = (
    "size",
    "replacement_cost",
    "reward_rate",
    "failure_cost",
    "yearly_cost",
    "service_life",
    "replace_year",
)


@dataclass(frozen=True)
class Register:
    """One entry for each row. What is unknown is NaN."""

    table: Table
    columns: dict[str, int]
    ledger: Ledger
    used: Flags
    asset: Labels  # spelled as in the log, where only its padding differs
    site: Labels
    group: Labels
    installed: Instants
    age: Numbers  # seconds
    retired: Retirement
    meter: Numbers
    figures: dict[str, Numbers]  # by their names in `Assets`
    keep: Flags
    layout: str | None = None

    @classmethod
    def empty(cls) -> "Register":
        none, no, blank = np.empty(0), np.empty(0, bool), Labels.blank(0)
        parts = blank, blank, blank, Instants.blank(0), none, Retirement(no, no, none, no), none
        return cls(Table.empty(), {}, Ledger(), no, *parts, dict.fromkeys(_FIGURES, none), no)

    @property
    def install_is_rough(self) -> Flags:
        whole_years: Flags = self.age % SECONDS_PER["years"] == 0
        return self.installed.year_only | (~self.installed.known & whole_years)

    def installed_by(self, as_of: float) -> Numbers:
        return np.where(self.installed.known, self.installed.seconds, as_of - self.age)

    def in_service_by(self, as_of: float) -> "Register":
        later = self.used & (self.installed.seconds > as_of)
        self.ledger.skip("after_as_of", self.table.row_numbers[later])
        return replace(self, used=self.used & ~later)

    def entry_of(self, asset: Positions, count: int) -> Positions:
        """Each asset's row, or -1. Of several, that of the unit in service, or else of the newest."""
        rows = np.flatnonzero(self.used)
        newness = np.nan_to_num(self.installed_by(0), nan=-np.inf)[rows]
        rows = rows[np.lexsort((-rows, newness, ~self.retired.is_retired[rows], asset[rows]))]
        is_last = np.diff(asset[rows], append=-1) != 0
        entry = np.full(count, -1)
        entry[asset[rows[is_last]]] = rows[is_last]
        self.ledger.used = int(is_last.sum())
        if not is_last.all():
            self.ledger.skip("repeated_asset", self.table.row_numbers[rows[~is_last]])
            self.ledger.warn(reading.REPEATED_ASSETS, self.table.row_numbers[rows[~is_last]])
        return entry


@contextmanager
def about_the_register(pointer: str) -> Iterator[None]:
    """Points the table reader's errors at the register and its own options."""
    try:
        yield
    except UnsettledColumnsError:
        raise
    except InputError as error:
        moved = {"/file": pointer, "/encoding": "/register_encoding", "/sheet": "/register_sheet"}
        raise type(error)(moved.get(error.pointer, error.pointer), of_register(error.message)) from None


def of_register(message: str) -> str:
    return "In the register: " + re.sub(r"`(encoding|sheet)`", r"`register_\1`", message)


def read_register(
    table: Table,
    log_ids: Sequence[str],
    log_order: DateOrder | None,
    latest: float,
    options: ReadingOptions,
    log_layout: str | None = None,
) -> Register:
    """`latest` is the log's last time, which tells 1965 from 2065."""
    if not len(table):
        raise InputError("/file", "There are no assets.")
    ledger, number = ledger_for(options, REGISTER_SKIPS), table.row_numbers
    table, layout = recognise(table, "assets", log_layout)
    finder = find_register_columns(table, log_ids, options)
    found = finder.finish(ledger)
    index = {field: found[field] for field in get_args(RegisterColumn) if field in found}

    def labels(field: RegisterColumn) -> Labels:
        return table.labels(index.get(field))

    dates = {field: index[field] for field in ("installed_at", "retired_at") if field in index}
    if "retired" in index and holds_retirement_dates(labels("retired").names):
        dates.setdefault("retired_at", index["retired"])
    instants = _dates(table, dates, log_order, year_of(latest), options, ledger)
    ledger.warn(reading.UNREADABLE_INSTALL_DATE, number[instants["installed_at"].unreadable])
    retired = retirement_by(
        finder, index.get("retired"), instants["retired_at"] if "retired_at" in dates else None
    )
    if index.get("retired_at") in layout.settling:
        dated = ~np.isnan(retired.at)
        retired = retired.with_retired(dated)
    if (disputed := retired.is_in_use & (retired.at < latest)).any():
        ledger.warn(log_checks.RETIREMENT_DISAGREES, number[disputed])
        # A flag that is set for every asset is not kept up. Beside any other, the date may be a plan.
        if all(map(flag_of, labels("retired").names)):
            retired = retired.with_retired(disputed)

    asset, overfull = labels("asset"), table.overfull
    ledger.skip("too_many_cells", number[overfull])
    nameless = ~asset.filled | _is_footer(table, table.column(index["asset"]), log_ids)
    ledger.skip("not_data", number[layout.not_data & ~overfull])
    ledger.skip("no_asset", number[nameless & ~overfull & ~layout.not_data])
    numbers = _numbers(table, index, options, ledger)
    return Register(
        table,
        index,
        ledger,
        ~nameless & ~overfull & ~layout.not_data,
        replace(asset, names=_as_in_log(asset.names, log_ids)),
        labels("site"),
        labels("group"),
        instants["installed_at"],
        numbers["age"],
        retired,
        read_meter(table, index.get("meter"), options.decimal_mark),
        {field: numbers[field] for field in _FIGURES},
        _kept(labels("keep"), numbers["replace_year"], number),
        layout.name,
    )


def _kept(cells: Labels, replace_year: Numbers, number: Positions) -> Flags:
    keep = cells.where(flag_of)
    for at in np.flatnonzero(cells.where(lambda text: text and flag_of(text) is None))[:1]:
        cell = quoted(cells.names[cells.codes[at]])
        raise InputError("/file", f"Row {number[at]}: `keep` is {cell}. Write yes or no, or leave it empty.")
    for at in np.flatnonzero(keep & ~np.isnan(replace_year))[:1]:
        raise InputError(
            "/file", f"Row {number[at]} has both `keep` and a `replace_year`. Clear one of them."
        )
    return keep


def _is_footer(table: Table, ids: Cells, log_ids: Sequence[str]) -> Flags:
    """A total; or a sentence, a heading or a ruled line with nothing beside it."""
    rows, known = (
        np.flatnonzero(ids.matching(r"^(?:[\W_]+$|(?:\S+ ){3}|[^:]*: |.* \([0-9]+\)$)")),
        set(log_ids),
    )
    rows = rows[np.array([name not in known for name in ids.at(rows)], bool)]
    footer = ids.matching(TOTAL).copy()
    if len(rows) and len(table.columns) > 1:
        texts = (column.take(rows).text for column in table.columns)
        footer[rows] |= np.all([(text == "") | (text == ids.take(rows).text) for text in texts], axis=0)
    return footer


def _as_in_log(names: Sequence[str], log_ids: Sequence[str]) -> list[str]:
    """SAP pads ids with zeros, and spreadsheets strip them. Where that leaves no doubt, they match."""
    lacking = sorted(set(log_ids).difference(names, [""]))
    if not lacking:
        return list(names)
    spelled, bare, wanted = list(names), bare_ids(names), dict(zip(bare_ids(lacking), lacking, strict=True))
    if places := [at for at, one in enumerate(bare) if one in wanted]:
        in_log = Counter(bare_ids(list(set(map(folded, log_ids)))))
        in_register = Counter(one for one, _ in {(bare[at], folded(names[at])) for at in places})
        for at in places:
            if in_log[bare[at]] == 1 == in_register[bare[at]]:
                spelled[at] = wanted[bare[at]]
    return spelled


def _dates(
    table: Table,
    columns: dict[str, int],
    log_order: DateOrder | None,
    year: int,
    options: ReadingOptions,
    ledger: Ledger,
) -> dict[str, Instants]:
    """The register's own dates settle their order if they can, since it may come from another system."""
    table = replace(table, date_order=table.date_order or options.date_order or log_order)
    moments, old = [(column, None) for column in columns.values()], list(columns.values())
    try:
        stamps = Timestamps(table, moments, options.time_zone, None, ledger, old)
    except InputError:
        stamps = Timestamps(table, moments, options.time_zone, options.date_order, ledger, old)
    return {
        field: stamps.column((columns[field], None) if field in columns else None, year + ahead)
        for field, ahead in (("installed_at", 10), ("retired_at", 100))
    }


def _numbers(
    table: Table, index: dict[str, int], options: ReadingOptions, ledger: Ledger
) -> dict[str, Numbers]:
    fields, units = ("age", *_FIGURES), {}
    for field in index.keys() & {"replacement_cost", "failure_cost", "yearly_cost"}:
        warn_of_thousands(table.headers[index[field]], ledger)
    for field in index.keys() & {"age", "service_life"}:
        cells, units[field] = split_units(table.column(index[field]))
        table = table.with_column(index[field], cells)
    amounts = read_amounts(table, [index[field] for field in fields if field in index], options.decimal_mark)
    numbers = {field: np.full(len(table), np.nan) for field in fields}
    for field in filter(index.__contains__, fields):
        values, unreadable = amounts[index[field]]
        # Systems store a size or a price that nobody entered as 0.
        bad = (
            unreadable
            | (values < 0)
            | (values >= _LARGEST)
            | ((values == 0) & (field in ("size", "replacement_cost", "service_life", "replace_year")))
        )
        if field == "replace_year":  # a commitment must not be dropped
            for at in np.flatnonzero(unreadable | ((values > 0) & ~np.isin(values, range(1900, 2200))))[:1]:
                cell = quoted(table.column(index[field])[at])
                raise InputError(
                    "/file", f"Row {table.row_numbers[at]}: `replace_year` is {cell}, not a year like 2030."
                )
        ledger.warn(reading.UNREADABLE_NUMBER, table.row_numbers[bad])
        numbers[field] = np.where(bad, np.nan, values)
    if "service_life" in index:
        usual = _unit_of_header(table.headers[index["service_life"]]) or SECONDS_PER["years"]
        lives = numbers["service_life"] * (
            np.nan_to_num(units["service_life"], nan=usual) / SECONDS_PER["years"]
        )
        ledger.warn(reading.UNREADABLE_NUMBER, table.row_numbers[lives > 2 * _OLDEST])
        numbers["service_life"] = np.where(lives > 2 * _OLDEST, np.nan, lives)
    if "age" in index:
        ages = numbers["age"] * np.nan_to_num(
            units["age"], nan=_seconds_per_age(table, index["age"], numbers["age"], options, ledger)
        )
        ledger.warn(reading.UNREADABLE_NUMBER, table.row_numbers[ages > _OLDEST * SECONDS_PER["years"]])
        numbers["age"] = np.where(ages > _OLDEST * SECONDS_PER["years"], np.nan, ages)
    return numbers


def _unit_of_header(header: str) -> float | None:
    """In seconds."""
    if not set(WORDS["calendar"]["months"]).isdisjoint(words_of(header)):
        return SECONDS_PER["years"] / 12
    return SECONDS_PER[unit] if (unit := header_unit(header)) else None


def _seconds_per_age(
    table: Table, column: int, ages: Numbers, options: ReadingOptions, ledger: Ledger
) -> float:
    if seconds := _unit_of_header(table.headers[column]):
        return seconds
    unit: TimeUnit = "years" if np.nanmax(ages, initial=0) <= _OLDEST else options.time_unit
    if options.time_unit != "years":
        ledger.warn(reading.AGE_UNIT_ASSUMED, unit=unit)
    return SECONDS_PER[unit]
