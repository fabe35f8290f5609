"""Puts together the account of a reading."""

from itertools import compress

import numpy as np

from wearline.records.columns import Columns
from wearline.records.fleet import Fleet, Identities
from wearline.records.orders import Screen
from wearline.records.register import Register, of_register
from wearline.records.report import ReadingReport, RegisterReport
from wearline.records.window import Window
from wearline.tables import Table, is_doubtful, quoted
from wearline.tables.cells import quoted_listing
from wearline.tables.ledger import Ledger, most_serious_first
from wearline.tables.timestamps import datetime_of
from wearline.text import counted


def report_of(
    table: Table,
    columns: Columns,
    screen: Screen,
    who: Identities,
    register: Register,
    fleet: Fleet,
    window: Window,
    date_order: str | None,
    downtime_unit: str | None,
    ledger: Ledger,
) -> ReadingReport:
    names = "".join([*who.ids, *filter(None, set(fleet.assets.group))])
    _warn_of_file(table, names, ledger)
    _warn_of_file(register.table, names, register.ledger)
    of_assets = _register_report(register, who, fleet, ledger) if register.columns else None
    warnings = [one._replace(message=of_register(one.message)) for one in register.ledger.warnings()]
    headers = {field: table.headers[column] for field, column in columns.index.items()}
    costs = tuple(table.headers[column] for column in columns.costs)
    return ReadingReport(
        headers=table.headers,
        columns=headers | ({"cost": " + ".join(costs)} if costs else {}),
        cost_columns=costs,
        rows_read=len(table),
        rows_used=ledger.used,
        merged=ledger.merged(),
        skipped=ledger.skipped(),
        order_types=screen.order_types,
        warnings=most_serious_first([*ledger.warnings(), *warnings]),
        log_start=datetime_of(window.start),
        thins_out_after=window.thins_out_after,
        asset_register=of_assets,
        date_order=date_order,
        downtime_unit=downtime_unit,
        encoding=table.encoding,
        delimiter=table.delimiter,
        sheet=table.sheet,
    )


def _register_report(register: Register, who: Identities, fleet: Fleet, ledger: Ledger) -> RegisterReport:
    in_log, in_register = (np.isin(np.arange(len(who.ids)), assets) for assets in (who.of_row, who.of_entry))
    only_in_log = tuple(compress(who.ids, (in_log & ~in_register).tolist()))
    retired = set(compress(fleet.assets.id, fleet.assets.retired.tolist()))
    # A register often leaves out what is retired, so those are no surprise.
    if missing := [name for name in only_in_log if name not in retired]:
        ledger.warn(
            "not_in_register",
            message=f"The register lacks {counted(len(missing), 'asset')} of the {in_log.sum():,} in the "
            f"log: {quoted_listing(missing, 5)}. Add them, or mark them as retired. If the two files name "
            "assets differently, choose their columns in `columns` and `register_columns`.",
            severity="serious" if 2 * len(missing) > in_log.sum() else "check",
        )
    table = register.table
    return RegisterReport(
        headers=table.headers,
        columns={field: table.headers[column] for field, column in register.columns.items()},
        rows_read=len(table),
        rows_used=register.ledger.used,
        skipped=register.ledger.skipped(),
        only_in_log=only_in_log,
        only_in_register=tuple(compress(who.ids, (in_register & ~in_log).tolist())),
    )


def _warn_of_file(table: Table, names: str, ledger: Ledger) -> None:
    if table.other_sheets:
        ledger.warn(
            "other_sheets",
            message=f"Only the sheet {quoted(table.sheet or '')} was read, although "
            f"{quoted_listing(table.other_sheets)} may hold such rows too. Choose with `sheet`.",
        )
    if table.encoding_guessed and not names.isascii():
        ledger.warn(
            "encoding_guessed",
            message=f"The file was read as {table.encoding}. If names look wrong, set `encoding`.",
            severity="check" if is_doubtful(names, table.encoding or "") else "note",
        )
