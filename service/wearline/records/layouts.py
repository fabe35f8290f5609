"""Recognises a maintenance system by a table's headers, and applies what its data file says of them.

docs/layouts.md describes those files.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal

import numpy as np

from wearline.records.report import OrderKind
from wearline.tables import Cell, Table, TimeUnit, cell_text
from wearline.tables.cells import Cells, Flags, flag_of
from wearline.tables.knowledge import LAYOUTS
from wearline.tables.words import folded, key

# Beside a log of the same system, so many of its headers make a register that system's.
_ENOUGH_HEADERS = 3


@dataclass(frozen=True)
class Layout:
    """What holds for one table, beyond the headers that its columns are read as."""

    not_data: Flags  # headings, and rows that only continue the one above
    name: str | None = None
    settling: frozenset[int] = frozenset()  # a date in these columns outranks any status
    usual_units: Mapping[int, TimeUnit] = field(default_factory=dict)
    types: Mapping[str, OrderKind] = field(default_factory=dict)


def recognise(
    table: Table, holds: Literal["orders", "assets"], beside: str | None = None
) -> tuple[Table, Layout]:
    """Of the lists that fit, that with the most columns in the table."""
    fitting = []
    for name, system in LAYOUTS.items():
        headers = [header.casefold().removeprefix(system.get("prefix", "")) for header in table.headers]
        keys = list(map(key, headers))
        for one in system.get(holds, ()):
            known = {
                key(header): column
                for column, rule in one["columns"].items()
                for header in rule.get("headers", ())
            }
            found = {at: known[header] for at, header in enumerate(keys) if header in known}
            # A need is one of the list's columns in any language, or else a header to the letter.
            has = set(found.values()) | {header for header in headers if header not in one["columns"]}
            if any(has.issuperset(map(str.casefold, needs)) for needs in one["needs"]) or (
                name == beside and len(found) >= _ENOUGH_HEADERS
            ):
                fitting.append((name, one, found))
    if not fitting:
        return table, Layout(np.zeros(len(table), bool))
    return _applied(table, *max(fitting, key=lambda fit: len(fit[2])))


def _applied(table: Table, name: str, one: Mapping[str, Any], found: dict[int, str]) -> tuple[Table, Layout]:
    rules, places = (
        {at: one["columns"][column] for at, column in found.items()},
        {v: k for k, v in found.items()},
    )
    not_data = np.zeros(len(table), bool)
    if telling := [places[column] for column in one.get("not_data", {}).get("empty", ()) if column in places]:
        not_data = table.column(0).matching(one["not_data"].get("first_cell", ""))
        not_data = not_data & ~np.any([table.labels(at).filled for at in telling], axis=0)
    for at, rule in rules.items():
        cells = table.column(at)
        if rule.get("only_flags") and any(name and flag_of(name) is None for name in cells.labels.names):
            continue
        if "codes" in rule or ("blank" in rule and cells.labels.filled.any()):
            table = table.with_column(at, _translated(cells, rule))
        table = replace(table, read_as={**table.read_as, at: rule.get("read_as", "")})
    for column, rule in one["columns"].items():
        if "made_of" in rule and places.keys() >= set(rule["made_of"]):
            parts = [table.labels(places[part]) for part in rule["made_of"]]
            texts = zip(*(map(part.names.__getitem__, part.codes.tolist()) for part in parts), strict=True)
            cells = _translated(Cells.of(["/".join(filter(None, row)) for row in texts]), rule)
            header = "/".join(table.headers[places[part]] for part in rule["made_of"])
            if cells.labels.filled.any():
                table = table.plus_column(
                    header if len(parts) > 1 else f"{header} ({column})", cells, rule["read_as"]
                )
    return table, Layout(
        not_data,
        name,
        frozenset(at for at, rule in rules.items() if rule.get("settles")),
        {at: rule["usual_unit"] for at, rule in rules.items() if "usual_unit" in rule},
        {code: kind for kind, codes in one.get("types", {}).items() for code in codes},
    )


def _translated(cells: Cells, rule: Mapping[str, Any]) -> Cells:
    meanings = {folded(code): meaning for meaning, codes in rule.get("codes", {}).items() for code in codes}
    meanings[""] = rule.get("blank", "")
    values, codes = cells.distinct
    new: list[Cell] = [
        meanings.get(folded(cell_text(value)), rule.get("other_codes", value)) for value in values
    ]
    return Cells.of(list(map(new.__getitem__, codes.tolist())))
