"""JSON objects as a table, so that they are read by the same rules as a file."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping
from itertools import chain, islice

import numpy as np

from wearline.errors import TooLargeError
from wearline.tables.cells import Cell, Cells
from wearline.tables.table import MAX_COLUMNS, MAX_HELD_CELLS, Table

_ROWS_PER_STEP = 500


class _Link(str):
    """The name of a linked record, which Odoo's API gives as [id, name]."""

    id: int


def table_of_records(records: Iterable[Mapping[str, object]], pointer: str, max_rows: int) -> Table:
    """The keys become headers, and the rows are numbered from 1. Errors point at `pointer`."""
    columns: dict[str, list[Cell]] = {}
    remaining, count = iter(records), 0
    while step := list(islice(remaining, _ROWS_PER_STEP)):
        names = dict.fromkeys(chain(columns, *step))
        if count + len(step) > max_rows:
            limit = "WEARLINE_MAX_ORDERS, or else WEARLINE_MAX_ROWS"
            raise TooLargeError(
                pointer, f"There are more than {max_rows:,} rows ({limit}). Send them in parts."
            )
        if len(names) > MAX_COLUMNS or len(names) * (count + len(step)) > MAX_HELD_CELLS:
            raise TooLargeError(pointer, f"The rows have {len(names):,} different keys or more. Send fewer.")
        for name in names:
            if name not in columns:
                columns[name] = [""] * count
            values = (record.get(name) for record in step)
            columns[name] += [_text(value) if type(value) is str else _cell(value) for value in values]
        count += len(step)
    headers, numbers = tuple(map(_text, columns)), np.arange(1, count + 1)
    return Table(
        headers,
        tuple(Cells.of(_named_links(one)) for one in columns.values()),
        numbers,
        decimal_point_usual=True,
    )


def _named_links(cells: list[Cell]) -> list[Cell]:
    """Two machines may both be called "Drill". They become "Drill (4)" and "Drill (7)"."""
    if _Link not in set(map(type, cells)):
        return cells
    ids = Counter(name for name, _ in {(cell, cell.id) for cell in cells if isinstance(cell, _Link)})
    return [
        (f"{cell} ({cell.id})" if ids[cell] > 1 else str(cell)) if isinstance(cell, _Link) else cell
        for cell in cells
    ]


def _cell(value: object) -> Cell:
    match value:
        case str():
            return _text(value)
        case None:
            return ""
        case bool():
            return str(value).upper()
        case int() if abs(value) < 1e30:
            return str(value)  # exact, since it may be an id
        case float() if math.isfinite(value):
            return value
        case [int() as number, str() as name] if abs(number) < 1e30:
            link = _Link(_text(name))
            link.id = number
            return link
    return "(not a plain value)"


def _text(value: str) -> str:
    # JSON can spell half a surrogate pair, which no response could encode.
    return (value if value.isascii() else value.encode(errors="replace").decode()).strip()
