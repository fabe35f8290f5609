"""JSON objects as a table, so that they are read by the same rules as a file."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from itertools import chain, islice
from typing import Any

import numpy as np

from wearline.errors import TooLargeError
from wearline.tables.cells import Cell, Cells
from wearline.tables.table import MAX_COLUMNS, MAX_HELD_CELLS, Table, unique_names


class _Link(str):
    """The name of a linked record, given as [id, name] or as {id, display_name}."""

    id: int


def table_of_records(records: Iterable[Mapping[str, object]], pointer: str, max_rows: int) -> Table:
    """The keys become headers, and the rows are numbered from 1. Errors point at `pointer`.

    The keys of an object within a row become headers like "asset.name".
    """
    rows = list(islice(records, max_rows + 1))
    if len(rows) > max_rows:
        limit = "WEARLINE_MAX_ORDERS, or else WEARLINE_MAX_ROWS"
        raise TooLargeError(pointer, f"There are more than {max_rows:,} rows ({limit}). Send them in parts.")
    headers, columns, width = list[str](), list[Cells](), 0

    def add(objects: Sequence[Mapping[str, object]], prefix: str) -> None:
        nonlocal width
        names = dict.fromkeys(chain.from_iterable(objects))
        if (width := width + len(names)) > MAX_COLUMNS or width * len(rows) > MAX_HELD_CELLS:
            raise TooLargeError(pointer, f"The rows have {width:,} different keys or more. Send fewer.")
        for name in names:
            values: list[Any] = [one.get(name) for one in objects]
            types = set(map(type, values))
            if dict in types and not any(isinstance(_cell(value), _Link) for value in values):
                add([value if type(value) is dict else {} for value in values], f"{prefix}{name}.")
                if not any(values := [None if type(value) is dict else value for value in values]):
                    continue
            is_plain = types == {str} and "".join(values).isascii()
            headers.append(_text(prefix + name))
            columns.append(Cells.of(values if is_plain else _named_links(list(map(_cell, values)))))

    add(rows, "")
    return Table(unique_names(headers), tuple(columns), np.arange(1, len(rows) + 1), decimal_point_usual=True)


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
        case [int() as number, str() as name] | {"id": int() as number, "display_name": str() as name} if (
            abs(number) < 1e30
        ):
            link = _Link(_text(name))
            link.id = number
            return link
    return "#VALUE!"  # read as a spreadsheet's error is: unknown, and no label


def _text(value: str) -> str:
    # JSON can spell half a surrogate pair, which no response could encode.
    return (value if value.isascii() else value.encode(errors="replace").decode()).strip()
