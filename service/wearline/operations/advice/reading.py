"""From a request, or an upload's files, to histories."""

from collections.abc import Mapping
from typing import cast

from wearline.limits import Limits
from wearline.operations.advice.reading_schema import FileReadingFields, LogFields
from wearline.records import Histories, histories_from_file, histories_from_rows
from wearline.records.reader import Records

FILES = {
    "file": "The work orders: CSV, TSV or XLSX. Repeat it for a log in several files. A register "
    "with service lives needs none.",
    "register": "The asset register, in the same formats: one row for each asset, failed or not.",
}


def read_files(files: Mapping[str, bytes], fields: FileReadingFields, limits: Limits) -> Histories:
    """Every file but the `register` is a part of the log."""
    return histories_from_file(
        [content for name, content in files.items() if name != "register"],
        fields.reading_options(),
        register=files.get("register"),
        max_rows=limits.max_orders,
        max_unpacked_bytes=limits.max_unpacked_bytes,
    )


def read_rows(request: LogFields, limits: Limits) -> Histories:
    orders, assets = cast(tuple[Records, Records], (request.work_orders or None, request.assets))
    return histories_from_rows(orders, request.reading_options(), assets=assets, max_rows=limits.max_orders)
