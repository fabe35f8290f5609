"""Batches as tables: rows into requests, and results into rows."""

import re
from collections import defaultdict
from collections.abc import Iterable
from itertools import chain
from typing import Any

from wearline.cautions import reading
from wearline.errors import InputError
from wearline.limits import Limits
from wearline.operations.batch.headers import ITEM, Path, fields_by_column, fields_of, path_of, pattern_of
from wearline.operations.batch.run import Result, TableAssets, UnreadRow, models_of, most_assets
from wearline.operations.batch.schema import TableOptions
from wearline.operations.declaration import Policy
from wearline.tables import Cell, Table, cell_text, is_doubtful, quoted, read_numbers, read_table
from wearline.tables.words import TOTAL
from wearline.tables.writing import write_csv
from wearline.text import listing


def assets_from_table(
    policy: Policy[Any, Any], content: bytes, options: TableOptions, limits: Limits
) -> list[Any]:
    """Each row as the JSON that it stands for. Empty cells are fields not given."""
    known = fields_of(models_of(policy).asset)
    table = read_table(
        content,
        lambda cells: sum(pattern_of(path_of(cell)) in known for cell in cells),
        encoding=options.encoding,
        sheet=options.sheet,
        max_rows=most_assets(policy, limits),
        max_unpacked_bytes=limits.max_unpacked_bytes,
    )
    if table.other_sheets:
        sheets = ", ".join([table.sheet or "", *table.other_sheets])
        raise InputError("/sheet", f"Several sheets hold assets ({sheets}). Set `sheet` to the one to solve.")
    fields = fields_by_column(policy.name, table.headers, known)
    places, paths = list(fields), list(fields.values())
    _check_ids(table, places[paths.index(("id",))])

    kinds = [known[pattern_of(path)] for path in paths]
    columns = read_numbers(
        table, [at for at, kind in zip(places, kinds, strict=True) if kind.is_number], options.decimal_mark
    )
    for at, kind in zip(places, kinds, strict=True):
        if not kind.is_number:
            texts = map(cell_text, table.column(at))
            columns[at] = [kind.choices.get(text.lower(), text) for text in texts]
    # A number that reading left as text must not get a second reading, by other rules, from Pydantic.
    numbers = [at for at, kind in enumerate(kinds) if kind.is_number]
    has_lists = any(ITEM in pattern_of(path) for path in paths)
    series = _series_of_numbers(paths, numbers)

    def asset(row_number: int, cells: tuple[Cell, ...]) -> Any:
        name = str(cells[paths.index(("id",))])
        if row_number in table.overfull_rows:
            return UnreadRow(name, "", f"Row {row_number} has more cells than the header")
        if re.match(TOTAL, name):
            return UnreadRow(
                name, "/id", f"Row {row_number} is a total of other rows, not an asset. Remove or rename it"
            )
        for at in numbers:
            if isinstance(text := cells[at], str) and text:
                pointer = "".join(f"/{step}" for step in paths[at])
                return UnreadRow(name, pointer, f"Row {row_number}: {text[:60]!r} is not a number")
        for items in series:
            if gap := _first_gap(items, paths, cells):
                message = (
                    f"Row {row_number}: this cell is empty, but a later one is not. Enter 0 if that is meant"
                )
                return UnreadRow(name, "".join(f"/{step}" for step in gap), message)
        nested = _nest(paths, cells)
        return _with_lists(nested) if has_lists else nested

    rows = zip(*(columns[at] for at in places), strict=True)
    assets = TableAssets(map(asset, table.row_numbers, rows))
    if extra := [quoted(header) for at, header in enumerate(table.headers) if at not in fields]:
        assets.warnings = [reading.IGNORED_COLUMNS.found(policy=policy.name, columns=listing(extra))]
    return assets


def results_as_csv(chunks: Iterable[list[Result]], policy: Policy[Any, Any]) -> bytes:
    """One row per result. Nested fields get dotted headers; warnings and errors share a cell each."""
    paths = [path for path in fields_of(models_of(policy).result) if ITEM not in path]

    def row(fields: Result) -> list[Any]:
        warnings = " ".join(warning["code"] for warning in fields["warnings"])
        errors = "; ".join(f"{error['pointer']}: {error['message']}" for error in fields["errors"])
        return [*(_value_at(fields, path) for path in paths), warnings, errors]

    header = [*(".".join(map(str, path)) for path in paths), "warnings", "errors"]
    return write_csv(chain([header], map(row, chain.from_iterable(chunks))))


def _value_at(fields: Any, path: Path) -> Any:
    for step in path:
        fields = None if fields is None else fields[step]
    return fields


def _check_ids(table: Table, column: int) -> None:
    """Results are matched to assets by id, so a misread one is worse than a refusal."""
    if not (table.encoding and table.encoding_guessed):
        return
    ids = list(map(cell_text, table.column(column)))
    if not is_doubtful("\n".join(ids), table.encoding):
        return
    for row_number, name in zip(table.row_numbers, ids, strict=True):
        if is_doubtful(name, table.encoding):
            raise InputError(
                "/encoding",
                f"The file does not say how it is encoded. As {table.encoding}, the id in row {row_number} "
                f"reads {quoted(name)}, which may be wrong. Set `encoding`, or save the file as UTF-8.",
            )


def _series_of_numbers(paths: list[Path], numbers: list[int]) -> list[list[int]]:
    """The columns of each list in which a number's place has a meaning, such as costs by age, in order."""
    lists: defaultdict[Path, dict[int, int]] = defaultdict(dict)
    for at in numbers:
        *name, item = paths[at]
        if isinstance(item, int) and name[0] != "curve":
            lists[tuple(name)][item] = at
    for list_name, items in lists.items():
        # A planner numbers years from 1, and a programmer from 0.
        if missing := set(range(1, max(items))) - set(items):
            header = ".".join(map(str, (*list_name, min(missing))))
            raise InputError("/file", f"The column {header} is missing, although a later one is there")
    return [[items[item] for item in sorted(items)] for items in lists.values()]


def _first_gap(items: list[int], paths: list[Path], cells: tuple[Cell, ...]) -> Path | None:
    """Closing a gap would move every later figure to another period."""
    empty = [cells[at] == "" for at in items]
    if True in empty and False in empty[empty.index(True) :]:
        return paths[items[empty.index(True)]]
    return None


def _nest(paths: list[Path], cells: tuple[Cell, ...]) -> dict[Any, Any]:
    root: dict[Any, Any] = {}
    for path, cell in zip(paths, cells, strict=True):
        if cell != "":
            parent = root
            for step in path[:-1]:
                parent = parent.setdefault(step, {})
            parent[path[-1]] = cell
    return root


def _with_lists(node: Any) -> Any:
    if not isinstance(node, dict):
        return node
    if node and isinstance(next(iter(node)), int):
        return [_with_lists(node[index]) for index in sorted(node)]
    return {key: _with_lists(value) for key, value in node.items()}
