"""Read a table of lives from end to end."""

import re
from collections.abc import Mapping
from typing import get_args

import numpy as np

from wearline.cautions import life_tables, reading
from wearline.errors import InputError
from wearline.records.life_data.ages import Ages, ages_from_dates, ages_given, check_not_histories
from wearline.records.life_data.columns import find_life_columns, life_header_score
from wearline.records.life_data.model import LifeReadingOptions, LifeReport, LifeTable
from wearline.records.life_data.states import StateReading, read_states, state_of
from wearline.tables import DecimalMark, Table, read_table
from wearline.tables.cells import Flags, Labels, Numbers, cell_text, label_of, quoted, quoted_listing
from wearline.tables.columns import Finder
from wearline.tables.contents import holds_numbers
from wearline.tables.knowledge import PATTERNS
from wearline.tables.ledger import Ledger, Skip
from wearline.tables.numbers import Amounts, read_amounts
from wearline.tables.words import key
from wearline.text import counted

_SKIPS = {
    "too_many_cells": Skip("The row has more cells than the header, so they may have shifted.", True),
    "total": Skip("The row is a total or an average of the others.", reason="no_time"),
    "no_units": Skip("The row's count is 0."),
    "unreadable_count": Skip("The count is not a whole number from 1 to a billion.", True),
    "no_time": Skip("The row has no age, or lacks a date that its age needs.", True),
    "unreadable_time": Skip("An age or a date could not be read.", True),
    "no_state": Skip("The row does not say whether the unit failed.", True),
    "ended_before_log": Skip("The life ended before `log_start`."),
    "out_of_order": Skip("An age is below 0, or the row's ages or dates are out of order.", True),
    "failed_when_new": Skip("The unit failed at age 0, which no lifetime distribution can do.", True),
    "no_covariate": Skip("A covariate is missing or could not be read.", True),
}
_SUMMARY = re.compile(f"{PATTERNS['total']}|{PATTERNS['average']}")
_MOST_TOTALS = 4
_SMALLEST, _LARGEST = 1e-30, 1e30


def _states(
    finder: Finder, ages: Ages, modes: Labels, options: LifeReadingOptions, ledger: Ledger
) -> tuple[list[StateReading], Labels]:
    """The codes of the state column, if there is one, and each row's state."""
    index, table = finder.index, finder.table
    if "failed" in index:
        at = index["failed"]
        # A row of totals, or one whose cells have shifted, has no state to ask about.
        is_life = ~np.isnan(ages.time) & ~table.overfull
        cells = [cell if keep else "" for cell, keep in zip(table.column(at), is_life.tolist(), strict=True)]
        read, places = read_states(cells, table.headers[at], finder.ideas(at), options.failed_codes)
        is_empty = np.array([not one.code for one in read])[places]
        states: list[str] = [*(one.read_as for one in read), "working"]
        return read, Labels(states, np.where(is_empty & ages.open_ended, len(read), places))
    if options.failed_codes:
        raise InputError("/columns/failed", "`failed_codes` needs a column of states. Name it in `columns`.")
    working = ages.working.copy()
    if "mode" in index and "failed_at" not in index:
        working |= modes.where(lambda name: not name or state_of(name) == "working")
        if guessed := [name for name in modes.names if name and not state_of(name)]:
            ledger.warn(life_tables.REMOVALS_ARE_FAILURES, removals=f"each of {quoted_listing(guessed)}")
    if (
        "removed_at" in index
        and not {"failed_at", "mode"} & index.keys()
        and "fail" not in finder.ideas(index["removed_at"])
    ):
        ledger.warn(life_tables.REMOVALS_ARE_FAILURES, removals="every removal")
    elif not working.any() and "failed" not in finder.mapping:
        ledger.warn(life_tables.ALL_FAILED)
    return [], Labels(["failed", "working"], working.astype(np.intp))


def _covariates(
    finder: Finder, columns: Mapping[str, int], options: LifeReadingOptions
) -> tuple[dict[str, Numbers | Labels], Flags]:
    """Each covariate, and the rows that lack one."""
    found: dict[str, Numbers | Labels] = {}
    missing = np.zeros(len(finder.table), bool)
    for name, at in columns.items():
        values, codes = finder.table.column(at).distinct
        if name not in options.labels and finder.sample(at) and holds_numbers(finder.sample(at)):
            found[name] = numbers = read_amounts(finder.table, [at], options.decimal_mark)[at].values
            missing |= ~(np.abs(numbers) <= _LARGEST)
        else:
            # Here "false" and "none" are labels like any other.
            names = [
                cell_text(cell) if str(cell).lower() in ("false", "none") else label_of(cell)
                for cell in values
            ]
            found[name] = labels = Labels(names, codes)
            missing |= labels.where(lambda label: not label)
    return found, missing


def _counts(table: Table, column: int, options: LifeReadingOptions) -> Amounts:
    """Counts are whole, which settles "1,200" although not "1,000"."""
    try:
        return read_amounts(table, [column], options.decimal_mark)[column]
    except InputError:
        both = (read_amounts(table, [column], mark)[column] for mark in get_args(DecimalMark))
        whole = [one for one in both if not (np.nan_to_num(one.values) % 1).any()]
        if len(whole) != 1:
            raise
        return whole[0]


def _totals(table: Table) -> Flags:
    """The last few rows, if a word that no other row of its column has calls them so."""
    found = np.zeros(len(table), bool)
    for column in table.columns:
        for row in range(len(table))[-_MOST_TOTALS:]:
            found[row] |= (
                bool(_SUMMARY.fullmatch(key(cell_text(column[row])))) and column.count(column[row]) == 1
            )
    return found


def _texts(labels: Labels, rows: Flags) -> list[str]:
    """Labels that differ only in case are one, spelled as it first was."""
    spellings: dict[str, str] = {}
    names = [spellings.setdefault(name.strip().casefold(), name.strip()[:200]) for name in labels.names]
    return [names[code] for code in labels.codes[rows].tolist()]


def read_life_table(
    content: bytes, options: LifeReadingOptions, *, max_rows: int, max_unpacked_bytes: int
) -> LifeTable:
    """Read CSV, TSV or XLSX. Errors point at `/file`, or at the option that settles them."""
    named = list(dict.fromkeys([*options.covariates, *options.labels]))
    table = read_table(
        content,
        life_header_score([*filter(None, options.columns.values()), *named]),
        encoding=options.encoding,
        sheet=options.sheet,
        max_rows=max_rows,
        max_unpacked_bytes=max_unpacked_bytes,
    )
    if not len(table):
        raise InputError("/file", f"There are no rows below the headers {quoted_listing(table.headers)}.")
    ledger, numbers = Ledger(_SKIPS, {"columns": options.columns}), np.array(table.row_numbers)
    finder, covariate_columns = find_life_columns(table, options.columns, named, ledger)
    index, by_date = finder.index, "time" not in finder.index
    for name in () if by_date else ("as_of", "log_start"):
        if getattr(options, name):
            raise InputError(
                f"/{name}",
                "This applies to dates, but the table gives ages. To use its dates, set `time` to "
                "null in `columns`.",
            )
    ages = ages_from_dates(finder, options, ledger) if by_date else ages_given(finder, options)
    check_not_histories(finder, ages.time, ledger)
    modes = table.labels(index.get("mode"))
    codes, state = _states(finder, ages, modes, options, ledger)
    failed = state.where(lambda name: name.startswith("failed"))
    after = np.where(failed, np.where(np.isnan(ages.after), ages.time, ages.after), ages.time)
    after[state.where(lambda name: name == "failed_before")] = 0
    count, entry = np.ones(len(table)), np.nan_to_num(ages.entry)
    if "count" in index:
        count, unreadable = _counts(table, index["count"], options)
        ledger.warn(life_tables.COUNT_ASSUMED, numbers[empty := np.isnan(count) & ~unreadable])
        count = np.where(empty, 1, count)
    covariates, no_covariate = _covariates(finder, covariate_columns, options)

    all_ages = np.abs([ages.time, after, entry])
    faults = {
        "too_many_cells": table.overfull,
        "total": _totals(table),
        "no_units": count == 0,
        "unreadable_count": ~((count >= 1) & (count <= 1e9) & (count == np.round(count))),
        "unreadable_time": ages.unreadable
        | ((all_ages > _LARGEST) | (all_ages < _SMALLEST) & (all_ages > 0)).any(axis=0),
        # A failure with no end says only that it happened at some time.
        "no_time": np.isnan(ages.time) | failed & ages.open_ended,
        "no_state": state.where(lambda name: name == "unknown"),
        "ended_before_log": by_date & (entry > ages.time) & (ages.time >= 0),
        "out_of_order": (np.minimum(after, entry) < 0) | (np.maximum(after, entry) > ages.time),
        "failed_when_new": failed & (ages.time == 0),
        "no_covariate": no_covariate,
    }
    used = np.ones(len(table), bool)
    for cause, rows in faults.items():
        ledger.skip(cause, numbers[used & rows])
        used &= ~rows
    if not used.any():
        reasons = (f"{one.message} ({counted(len(one.rows), 'row')})" for one in ledger.skipped())
        raise InputError("/file", " ".join(["No row could be used.", *reasons]))
    # Rows that cannot be read are seldom a fair sample: most are failures, or most are survivors.
    if ledger.unusable > len(table) / 10:
        ledger.warn(reading.ROWS_UNUSABLE, severity="serious")
    if table.other_sheets:
        others = quoted_listing(table.other_sheets)
        ledger.warn(reading.OTHER_SHEETS, read=f"the sheet {quoted(table.sheet or '')}", others=others)
    if table.encoding_guessed and not "".join([*table.headers, *modes.names]).isascii():
        ledger.warn(reading.ENCODING_GUESSED, encoding=table.encoding, send={"encoding": table.encoding})
    report = LifeReport(
        headers=table.headers,
        columns={name: table.headers[column] for name, column in index.items()},
        rows_read=len(table),
        rows_used=int(used.sum()),
        rows_skipped=int((~used).sum()),
        skipped=ledger.skipped(),
        states=codes,
        time_unit=options.time_unit if by_date else None,
        date_order=ages.date_order,
        encoding=table.encoding,
        delimiter=table.delimiter,
        sheet=table.sheet,
        warnings=ledger.warnings(),
    )
    kept = {
        name: _texts(one, used) if isinstance(one, Labels) else one[used] for name, one in covariates.items()
    }
    return LifeTable(
        ages.time[used],
        failed[used],
        entry[used],
        count[used],
        after[used],
        _texts(modes, used),
        kept,
        report,
    )
