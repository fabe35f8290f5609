"""From a request, or an upload's files, to histories."""

from collections.abc import Mapping

from wearline.limits import Limits
from wearline.operations.advice.reading_schema import FileReadingFields, LogFields
from wearline.records import Histories, histories_from_file, histories_from_rows

FILES = {
    "file": "The work orders: CSV, TSV or XLSX. A register with service lives needs none.",
    "register": "The asset register, in the same formats: one row for each asset, failed or not.",
}


def read_files(files: Mapping[str, bytes], fields: FileReadingFields, limits: Limits) -> Histories:
    return histories_from_file(
        files.get("file"),
        fields.reading_options(),
        register=files.get("register"),
        max_rows=limits.max_orders,
        max_unpacked_bytes=limits.max_unpacked_bytes,
    )


def read_rows(request: LogFields, limits: Limits) -> Histories:
    orders, assets = ((row.to_row() for row in rows) for rows in (request.work_orders, request.assets))
    return histories_from_rows(
        orders if request.work_orders else None,
        request.reading_options(),
        assets=assets,
        max_rows=limits.max_orders,
    )
