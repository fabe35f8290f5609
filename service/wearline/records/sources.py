"""One log from its files or sheets, with its system recognised and its columns found."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np
import polars as pl

from wearline.cautions import reading
from wearline.errors import InputError
from wearline.records.columns import Columns, find_columns
from wearline.records.layouts import recognise
from wearline.records.options import ReadingOptions
from wearline.records.rows import Rows
from wearline.tables import Table, quoted
from wearline.tables.cells import Cells, Flags, Positions, quoted_listing
from wearline.tables.dates import month_named
from wearline.tables.knowledge import WORDS
from wearline.tables.ledger import Ledger
from wearline.tables.table import Part, check_size
from wearline.tables.words import key, words_of

_SOURCE = "Source"  # the header of an added column, with each row's file or sheet


def with_columns(table: Table, options: ReadingOptions, ledger: Ledger) -> tuple[Table, Columns]:
    table, layout = recognise(_with_whole_dates(table), "orders")
    return table, find_columns(table, layout, options, ledger)


def _with_whole_dates(table: Table) -> Table:
    """Adds a date for each year, month and day whose headers are otherwise alike."""
    found: dict[str, dict[str, int]] = {}
    for at, words in enumerate(words_of(header[:80]) for header in table.headers):
        for part in ("year", "month", "day"):
            if len(others := [word for word in words if word not in WORDS["calendar"][part]]) < len(words):
                found.setdefault(" ".join(others), {}).setdefault(part, at)
    for rest, parts in found.items():
        if len(parts) < 3 or {key(f"{rest} date"), key(f"date {rest}")} & set(map(key, table.headers)):
            continue
        year, month, day = (
            table.column(parts[part]).text.str.strip_suffix(".0") for part in ("year", "month", "day")
        )
        names = {name: str(month_named(name) or name) for name in month.unique()}
        dates = (year + "-" + month.replace(names) + "-" + day).replace("--", "")
        if 2 * dates.str.contains(r"^[0-9]{4}-[0-9]+-[0-9]+$").sum() > (dates != "").sum():
            header = " + ".join(table.headers[at] for at in parts.values())
            table = table.plus_column(header, Cells(dates), f"{rest} date")
    return table


def stacked(files: Sequence[Callable[[], Iterable[Table]]], options: ReadingOptions, max_rows: int) -> Table:
    """Each file's sheets, one below the other. Columns match by their headers, or else by what they hold."""
    tables, names, passed_over = list[Table](), list[str](), list[str]()
    for number, sheets in enumerate(files, 1):
        for place, table in enumerate(_named_errors(sheets, f"file {number}" * (len(files) > 1))):
            name = ": ".join(filter(None, [f"file {number}" * (len(files) > 1), table.sheet]))
            passed_over += () if place else table.other_sheets
            try:
                tables.append(_like(tables[0], table, options) if tables and len(table) else table)
            except InputError as error:
                if options.sheet or not place:
                    raise InputError(
                        "/sheet" if place else "/file", f"In {quoted(name)}: {error.message}"
                    ) from None
                continue
            names.append(name)
            if not len(tables[0]):  # such as a template
                tables, names = tables[-1:], names[-1:]
            check_size(sum(map(len, tables)), sum(len(one) * len(one.headers) for one in tables), max_rows)
    unread = tuple(name for name in passed_over if name not in {one.sheet for one in tables})
    first = replace(tables[0], other_sheets=unread)
    if len(tables) == 1:
        return first
    headers = {key(name) or name: name for one in reversed(tables) for name in one.headers}
    order = list(dict.fromkeys(key(name) or name for one in tables for name in one.headers))
    check_size(0, sum(map(len, tables)) * len(order), max_rows)
    own = [
        {key(name) or name: cells for name, cells in zip(one.headers, one.columns, strict=True)}
        for one in tables
    ]
    offsets = np.cumsum([0, *(one.row_numbers.max(initial=0) for one in tables)]).tolist()[:-1]
    if guessed := next((one for one in tables if one.encoding_guessed), None):
        first = replace(first, encoding=guessed.encoding, encoding_guessed=True)
    return replace(
        first,
        headers=tuple(map(headers.__getitem__, order)),
        columns=tuple(
            Cells.chained(
                [cells.get(name) or Cells.blank(len(one)) for cells, one in zip(own, tables, strict=True)]
            )
            for name in order
        ),
        row_numbers=np.concatenate([one.row_numbers + by for one, by in zip(tables, offsets, strict=True)]),
        overfull_rows=frozenset(
            row + by for one, by in zip(tables, offsets, strict=True) for row in one.overfull_rows
        ),
        decimal_point_usual=all(one.decimal_point_usual for one in tables),
        parts=tuple(map(Part, names, offsets)),
    ).plus_column(
        _SOURCE, Cells(pl.Series(names)[np.repeat(np.arange(len(names)), list(map(len, tables)))]), ""
    )


def _named_errors(sheets: Callable[[], Iterable[Table]], name: str) -> Iterator[Table]:
    try:
        yield from sheets()
    except InputError as error:
        raise type(error)(error.pointer, f"In {quoted(name)}: " * bool(name) + error.message) from None


def _like(first: Table, table: Table, options: ReadingOptions) -> Table:
    """The table under the first one's headers, where the two name a field differently."""
    if not len(first) or set(map(key, table.headers)) == set(map(key, first.headers)):
        return table
    fields = []
    for one in (first, table):
        own = {
            field: name
            for field, name in options.columns.items()
            if not isinstance(name, str) or key(name) in map(key, one.headers)
        }
        whole, columns = with_columns(one, replace(options, columns=own), Ledger())
        fields.append({field: whole.headers[at] for field, at in columns.index.items()})
    if lacking := [
        fields[0][field] for field in ("asset", "failed_at") if field in fields[0].keys() - fields[1]
    ]:
        raise InputError("/file", f"There is no column like {quoted_listing(lacking)}.")
    new = {
        name: fields[0][field]
        for field, name in fields[1].items()
        if fields[0].get(field, name) not in table.headers
    }
    return replace(table, headers=tuple(new.get(name, name) for name in table.headers))


def repeated_orders(table: Table, columns: Columns, rows: Rows, is_chosen: bool, ledger: Ledger) -> Flags:
    """The rows that a newer part has too. It may since have closed, costed or cancelled them."""
    part: Positions = np.searchsorted([one.row_offset for one in table.parts], table.row_numbers) - 1
    first, last, time = (
        np.full(len(table.parts), np.inf),
        np.full(len(table.parts), -np.inf),
        np.fmin(rows.start.seconds, rows.end.seconds),
    )
    np.fmin.at(first, part, time)
    np.fmax.at(last, part, time)
    frame = pl.DataFrame(
        {
            "newness": np.argsort(np.argsort(last, kind="stable"))[part],
            "asset": rows.asset.codes * len(rows.site.names) + rows.site.codes,
            "time": time,
            "order": (rows.code if columns.order is None else table.column(columns.order).labels).codes,
            "cost": np.nan_to_num(rows.cost.values) * (columns.order is None),
        }
    )

    def is_older(*keys: str) -> Flags:
        return frame.select(pl.col("newness") < pl.col("newness").max().over(keys)).to_series().to_numpy()

    is_unfinished = (frame["cost"].to_numpy() == 0) | rows.is_open
    repeated = is_older("asset", "time", "order", "cost") | (
        is_unfinished & is_older("asset", "time", "order")
    )
    repeated &= ~np.isnan(time)
    # Parts by period follow each other. Parts by site, machine or kind of work run side by side.
    beside = sum(
        (first[at] < time) & (time < last[at]) & (part != at) for at in range(len(first))
    ) > np.zeros(len(time))
    shared = (
        frame.filter(~repeated).select(pl.col("newness").n_unique().over("asset") > 1).to_series().to_numpy()
    )
    if 2 * (beside[~repeated] & shared).sum() > (~repeated).sum() and not any(
        table.read_as.get(at) == "" for at in columns.index.values()
    ):
        names = [one.name for one in table.parts]
        can_choose = not is_chosen and names[0] == table.sheet
        ledger.warn(
            reading.PARTS_SIDE_BY_SIDE,
            parts=quoted_listing(names),
            severity="serious" if can_choose else "check",
            send={"sheet": names} if can_choose else None,
        )
    return np.asarray(repeated)
