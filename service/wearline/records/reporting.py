"""Puts together the account of a reading."""

from collections import defaultdict
from functools import partial
from itertools import compress

import numpy as np

from wearline.cautions import reading
from wearline.cautions.kind import by_severity
from wearline.records.columns import Columns
from wearline.records.fleet import Fleet, Identities
from wearline.records.orders import Screen
from wearline.records.register import Register, of_register
from wearline.records.report import ReadingReport, RegisterReading
from wearline.records.window import Window
from wearline.tables import Table, is_doubtful
from wearline.tables.cells import Positions, quoted_listing
from wearline.tables.ledger import Ledger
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
    machine_of: Positions | None = None,
) -> ReadingReport:
    names = "".join([*who.ids, *filter(None, set(fleet.assets.group))])
    _warn_of_file(table, names, ledger)
    _warn_of_file(register.table, names, register.ledger, "register_")
    of_assets = _register_report(register, who, fleet, ledger) if register.columns else None
    warnings = [
        *ledger.warnings(partial(_assets_of, table, who.of_row, who.ids), table.row_name),
        *(
            one.model_copy(update={"message": of_register(one.message)})
            for one in register.ledger.warnings(partial(_assets_of, register.table, who.of_entry, who.ids))
        ),
    ]
    if machine_of is not None:  # a warning about a machine concerns its parts
        parts = defaultdict[str, list[str]](list)
        for name, machine in zip(fleet.assets.id, machine_of.tolist(), strict=True):
            parts[who.ids[machine]].append(name)
        warnings = [
            one.model_copy(update={"assets": [part for name in one.assets for part in parts[name]]})
            for one in warnings
        ]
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
        warnings=tuple(by_severity(warnings)),
        log_start=datetime_of(window.start),
        thins_out_after=window.thins_out_after,
        asset_register=of_assets,
        date_order=date_order,
        downtime_unit=downtime_unit,
        encoding=table.encoding,
        delimiter=table.delimiter,
        sheet=table.sheet,
        layout=columns.layout.name or register.layout,
        parts=table.parts,
    )


def _assets_of(table: Table, asset: Positions, ids: list[str], rows: Positions) -> list[str]:
    return [ids[at] for at in np.unique(asset[np.searchsorted(table.row_numbers, rows)]).tolist() if at >= 0]


def _register_report(register: Register, who: Identities, fleet: Fleet, ledger: Ledger) -> RegisterReading:
    in_log, in_register = (np.isin(np.arange(len(who.ids)), assets) for assets in (who.of_row, who.of_entry))
    only_in_log = tuple(compress(who.ids, (in_log & ~in_register).tolist()))
    retired = set(compress(fleet.assets.id, fleet.assets.retired.tolist()))
    # A register often leaves out what is retired, so those are no surprise.
    if missing := [name for name in only_in_log if name not in retired]:
        is_most = 2 * len(missing) > in_log.sum()
        ledger.warn(
            reading.NOT_IN_REGISTER,
            count=counted(len(missing), "asset"),
            total=f"{in_log.sum():,}",
            ids=quoted_listing(missing, 5),
            severity="serious" if is_most else "check",
            assets=() if is_most else missing,
        )
    table = register.table
    return RegisterReading(
        headers=table.headers,
        columns={field: table.headers[column] for field, column in register.columns.items()},
        rows_read=len(table),
        rows_used=register.ledger.used,
        skipped=register.ledger.skipped(),
        only_in_log=only_in_log,
        only_in_register=tuple(compress(who.ids, (in_register & ~in_log).tolist())),
    )


def _warn_of_file(table: Table, names: str, ledger: Ledger, prefix: str = "") -> None:
    if table.other_sheets:
        ledger.warn(
            reading.OTHER_SHEETS,
            read=quoted_listing([part.name for part in table.parts] or [table.sheet or ""]),
            others=quoted_listing(table.other_sheets),
        )
    if table.encoding_guessed and not names.isascii():
        ledger.warn(
            reading.ENCODING_GUESSED,
            encoding=table.encoding,
            severity="check" if is_doubtful(names, table.encoding or "") else "note",
            send={f"{prefix}encoding": table.encoding},
        )
