"""Tell a file's format by its content, since names and media types of uploads are often wrong."""

from collections.abc import Iterator, Sequence
from typing import Any

from wearline.errors import InputError
from wearline.tables.delimited import read_delimited
from wearline.tables.table import HeaderScore, Table
from wearline.tables.workbook import read_workbook


def read_table(
    content: bytes, header_score: HeaderScore, *, sheet: str | None = None, **options: Any
) -> Table:
    """The first of `read_tables`."""
    return next(read_tables(content, header_score, sheets=[sheet] if sheet else (), **options))


def read_tables(
    content: bytes,
    header_score: HeaderScore,
    *,
    encoding: str | None = None,
    sheets: Sequence[str] = (),
    max_rows: int = 100_000,
    max_unpacked_bytes: int = 200_000_000,
) -> Iterator[Table]:
    """Read CSV or TSV, or the sheets of an XLSX workbook that are alike.

    `header_score` is given the cells of each early row, and says how many of them it knows as headers (or
    just True or False). The best row is the header. If no row scores, the likeliest is taken all the same, so
    that the caller can list its headers in an error.
    """
    if content.startswith(b"PK\x03\x04"):
        return read_workbook(content, header_score, sheets, max_rows, max_unpacked_bytes)
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(
            "/file", "The file is an old XLS workbook or has a password. Save it as plain XLSX or as CSV."
        )
    return iter([read_delimited(content, header_score, encoding, max_rows)])
