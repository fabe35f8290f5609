"""Each row's ages: as the table gives them, or from its dates."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import time

import numpy as np

from wearline.cautions import life_tables
from wearline.errors import InputError
from wearline.records.life_data.columns import AGE_AND_REST, OPEN_ENDS
from wearline.records.life_data.model import LifeReadingOptions
from wearline.records.life_data.states import says_still_working
from wearline.tables import DateOrder, Table
from wearline.tables.cells import Cells, Flags, Numbers, quoted
from wearline.tables.clock import SECONDS_PER
from wearline.tables.columns import Finder
from wearline.tables.ledger import Ledger
from wearline.tables.numbers import read_amounts
from wearline.tables.timestamps import Timestamps, datetime_of, instant_of


@dataclass(frozen=True)
class Ages:
    """NaN where a row gives none."""

    time: Numbers
    after: Numbers
    entry: Numbers
    unreadable: Flags
    open_ended: Flags  # the row has no end, so the unit is still working
    working: Flags  # the same, or removed with no failure date
    date_order: DateOrder | None = None


def _numbers_to_read(table: Table, columns: Sequence[int]) -> tuple[Table, Flags]:
    """Takes one unit, as in "120 h", off the cells. "120+" and an infinite age mark a survivor."""
    cleaned, working = list(table.columns), np.zeros(len(table), bool)
    parts = {
        cell: AGE_AND_REST.fullmatch(cell[:80])
        for at in columns
        for cell in set(cleaned[at])
        if isinstance(cell, str) and (cell[:1] == ">" or not cell[-1:].isdigit())
    }
    one_unit = len({match[2].lower() for match in parts.values() if match and match[2]}) <= 1
    plain = {cell: match[1] for cell, match in parts.items() if match and (one_unit or not match[2])}
    plain |= {cell: "" for cell in parts if cell.lower() in OPEN_ENDS}
    survivors = {cell for cell, age in plain.items() if not age or cell[0] == ">" or cell[-1] == "+"}
    for at in columns if plain else ():
        working |= [cell in survivors for cell in cleaned[at]]
        cleaned[at] = Cells.of([plain.get(cell, cell) for cell in cleaned[at]])  # type: ignore[arg-type]
    return replace(table, columns=tuple(cleaned)), working


def ages_given(finder: Finder, options: LifeReadingOptions) -> Ages:
    index, blank = finder.index, np.full(len(finder.table), np.nan)
    columns = [index[name] for name in ("time", "after", "entry") if name in index]
    table, working = _numbers_to_read(finder.table, columns)
    amounts = read_amounts(table, columns, options.decimal_mark)
    age, after, entry = (
        amounts[index[name]].values if name in index else blank for name in ("time", "after", "entry")
    )
    unreadable = np.any([one.unreadable for one in amounts.values()], axis=0)
    # As a pair of limits: no upper one is a survivor, and no lower one a failure at any earlier age.
    working |= np.isnan(age) & ~np.isnan(after)
    if (
        "after" in index
        and "upper" in finder.ideas(index["time"])
        and "fail" not in finder.ideas(index["time"])
    ):
        after = np.nan_to_num(after)
    return Ages(np.where(np.isnan(age), after, age), after, entry, unreadable, working, working)


def _without_remarks(table: Table, columns: Sequence[int]) -> Table:
    """ "Still running" in place of an end says what an empty cell does."""
    for at in columns:
        if remarks := set(filter(says_still_working, set(table.column(at)))):
            table = table.with_column(at, ["" if cell in remarks else cell for cell in table.column(at)])
    return table


def ages_from_dates(finder: Finder, options: LifeReadingOptions, ledger: Ledger) -> Ages:
    index = finder.index
    table = _without_remarks(
        finder.table, [index[name] for name in ("failed_at", "removed_at") if name in index]
    )
    moments = {
        name: (index[name], None) for name in ("installed_at", "failed_at", "removed_at") if name in index
    }
    stamps = Timestamps(
        table, moments.values(), None, options.date_order, ledger, [at for at, _ in moments.values()]
    )
    failure, removal = (stamps.column(moments.get(name)) for name in ("failed_at", "removed_at"))
    end = np.where(failure.known, failure.seconds, removal.seconds)
    as_of = (
        instant_of(options.as_of, stamps.zone, time.min) if options.as_of else np.nanmax(end, initial=-np.inf)
    )
    start = stamps.column(
        moments["installed_at"], datetime_of(as_of).year + 5 if np.isfinite(as_of) else 9999
    )
    unreadable, in_service = start.unreadable | failure.unreadable | removal.unreadable, np.isnan(end)
    if not options.as_of and (in_service & start.known & ~unreadable).any():
        if in_service.all():
            raise InputError("/as_of", "No unit has a removal date. Give the date up to which they have run.")
        as_of = np.nanmax(start.seconds, initial=as_of)
        ledger.warn(life_tables.AS_OF_ASSUMED, day=f"{datetime_of(as_of):%Y-%m-%d}")
    if options.as_of and (late := end > as_of + SECONDS_PER["days"]).any():
        row = table.row_numbers[int(late.argmax())]
        raise InputError("/as_of", f"Row {row} has a later date. `as_of` is the date of the export.")
    unit, blank = SECONDS_PER[options.time_unit], np.full(len(table), np.nan)
    opens = instant_of(options.log_start, stamps.zone, time.min) if options.log_start else -np.inf
    age, entry = (
        (np.where(in_service, as_of, end) - start.seconds) / unit,
        np.maximum(opens - start.seconds, 0) / unit,
    )
    return Ages(
        age,
        blank,
        entry,
        unreadable,
        in_service,
        ~failure.known if "failed_at" in index else in_service,
        stamps.order,
    )


def check_not_histories(finder: Finder, ages: Numbers, ledger: Ledger) -> None:
    """A machine's repairs, listed by its running age, look like lives and would give a wrong fit."""
    index, table = finder.index, finder.table
    if "unit" not in index or "time" not in index or "after" in index or "entry" in index:
        return
    units = table.labels(index["unit"])
    order = np.argsort(units.codes, kind="stable")
    same = np.diff(units.codes[order]) == 0
    steps = np.diff(ages[order])[same]
    # Three rising steps are one chance in 24 among separate lives.
    if "" in units.names or len(steps) < 3 or (steps < 0).any():
        return
    column = quoted(table.headers[index["unit"]])
    if "failed" in index and len(units.names) > 1:
        states, last = table.labels(index["failed"]).codes[order], np.append(~same, True)
        if len(set(states[last])) == 1 and states[last][0] not in states[~last]:
            raise InputError("/columns/unit", life_tables.REPAIR_HISTORIES.found(column=column).message)
    ledger.warn(life_tables.REPAIR_HISTORIES, column=column, send={"columns": {"unit": None}})
