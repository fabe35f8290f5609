"""Numbers as locales write them: 1,234.56, 1.234,56, 1 234,56, 1'234.56, and SAP's 12,50- for a credit."""

import math
import re
from collections.abc import Iterable, Sequence
from typing import Literal, NamedTuple

import numpy as np

from wearline.errors import InputError
from wearline.tables.cells import (
    Cell,
    Cells,
    Flags,
    Numbers,
    cell_text,
    distinct,
    is_nothing,
    quoted,
)
from wearline.tables.table import Table

DecimalMark = Literal[".", ","]
# A cell's value if the decimal mark is a point, and if it is a comma.
_Readings = tuple[float | None, float | None]

_CURRENCY = (
    r"(?:[A-Z]{0,2}[$€£¥₹₩₽₺]|kr\.?|zł|Kč|USD|EUR|GBP|CHF|JPY|CNY|INR|AUD|NZD|CAD|MXN|BRL|CLP|ZAR|SEK|NOK|DKK"
    r"|PLN|CZK|HUF|RON|TRY|AED|SAR|SGD|MYR|IDR|THB|KRW|HKD)"
)
_DECORATED = re.compile(
    rf"([-+(]?) ?(?:{_CURRENCY} ?)?([-+(]?)([0-9.,][0-9.,' ]*?(?:[eE][-+]?[0-9]+)?)(-?) ?{_CURRENCY}?(\)?)"
)
_WITH_UNIT = re.compile(r"([0-9][0-9.,' ]{0,30}?) ?(kms?|mi|miles|h|hrs?|hours|std|cycles)\.?", re.I)
_NO_CENTS = re.compile(r"(?<=[0-9])([.,])--?(?![0-9])")  # German and Swiss "120,-" is no credit
_LOOK_ALIKES = str.maketrans("\u00a0\u202f\u2009−–’０１２３４５６７８９．，－", "   --'0123456789.,-")
_MAX_LENGTH = 64


def _grammar(decimal: str, thousands: str) -> re.Pattern[str]:
    # Groups of two before the last are the Indian lakh and crore.
    grouped = rf"[1-9][0-9]{{0,2}}([{thousands}' ])(?:(?:[0-9]{{3}}\1)*|(?:[0-9]{{2}},)*)[0-9]{{3}}"
    return re.compile(rf"(?:{grouped}|[0-9]+|(?=[{decimal}][0-9]))(?:[{decimal}][0-9]*)?(?:[eE][-+]?[0-9]+)?")


_POINT, _COMMA = _grammar(".", ","), _grammar(",", ".")


class Amounts(NamedTuple):
    values: Numbers  # NaN where the cell is empty or unreadable
    unreadable: Flags


def read_amounts(
    table: Table, columns: Iterable[int], decimal_mark: DecimalMark | None = None
) -> dict[int, Amounts]:
    """The finite numbers of each column.

    "1.234" is settled by `decimal_mark`, else by the rest of its column, else by the other columns given,
    else (as a point) by the file being comma-separated. If none of them settles it, that is an error.
    """
    readings = {index: _both_readings(table.column(index)) for index in columns}
    shown = {index: _marks_shown(*pair) for index, pair in readings.items()}
    shown_anywhere = {mark for marks in shown.values() for mark in marks}
    amounts = {}
    for index, (point, comma) in readings.items():
        values = table.column(index)
        marks = {decimal_mark} if decimal_mark else shown[index] or shown_anywhere
        first, second = (comma, point) if marks == {","} else (point, comma)
        numbers = first if decimal_mark else np.where(np.isnan(first), second, first)
        unsettled = (point != comma) & ~np.isnan(point) & ~np.isnan(comma) & (len(marks) != 1)
        for at in np.flatnonzero(unsettled).tolist():
            if marks or not table.decimal_point_usual or "," in str(values[at]):
                row = table.row_numbers[at]
                raise InputError(
                    "/decimal_mark",
                    f"Row {row}, column {quoted(table.headers[index])}: "
                    f"{quoted(values[at])} can mean {point[at]:g} or {comma[at]:g}. "
                    'Set `decimal_mark` to "." for the first or "," for the second.',
                )
        unreadable = np.isnan(numbers)
        unreadable[unreadable] = [not is_nothing(cell) for cell in values.at(np.flatnonzero(unreadable))]
        amounts[index] = Amounts(numbers, unreadable)
    return amounts


def read_numbers(
    table: Table, columns: Iterable[int], decimal_mark: DecimalMark | None = None
) -> dict[int, list[Cell]]:
    """Each column's cells, with every number as a float; empty cells and other text stay as they are."""
    return {
        index: [
            cell if math.isnan(value) else value
            for cell, value in zip(table.column(index), amounts.values.tolist(), strict=True)
        ]
        for index, amounts in read_amounts(table, columns, decimal_mark).items()
    }


def without_unit(cells: Sequence[Cell]) -> Sequence[Cell]:
    """Takes the "km" off "12,345 km", unless the cells name different units."""
    if not re.search("[0-9] ?[A-Za-z]", Cells.of(cells).joined):
        return cells
    parts = {cell: match for cell in set(cells) if (match := _WITH_UNIT.fullmatch(cell_text(cell)))}
    if len({match[2].lower() for match in parts.values()}) != 1:
        return cells
    return [parts[cell][1] if cell in parts else cell for cell in cells]


def is_number(cell: Cell) -> bool:
    return not isinstance(cell, str) or _readings(cell) != (None, None)


def _both_readings(cells: Cells) -> tuple[Numbers, Numbers]:
    # These leave no doubt: without three digits after the mark, or with too many before it for a group.
    plain = cells.matching(
        r"^-?(?:[0-9]{1,30}(?:[.,](?:[0-9]{1,2}|[0-9]{4,30}))?|[0-9]{4,30}[.,][0-9]{3})$"
    ).copy()
    point = cells.text.cast(float, strict=False).to_numpy().copy()
    comma = np.where(cells.text.str.contains(".", literal=True).to_numpy(), np.nan, point)
    if len(rows := np.flatnonzero(plain & np.isnan(point))):
        comma[rows] = cells.take(rows).text.str.replace(",", ".").cast(float).to_numpy()
    plain &= ~cells.typed  # a workbook's own numbers say nothing of the decimal mark
    others, codes = distinct(cells.at(np.flatnonzero(~plain)))
    pairs = [_readings(cell) if isinstance(cell, str) else (cell, cell) for cell in others]
    point[~plain], comma[~plain] = np.array(pairs, float).reshape(-1, 2)[codes].T
    return point, comma


def _marks_shown(point: Numbers, comma: Numbers) -> set[str]:
    no_point, no_comma = np.isnan(point), np.isnan(comma)
    return {mark for mark, only in ((".", no_comma & ~no_point), (",", no_point & ~no_comma)) if only.any()}


def _readings(text: str) -> _Readings:
    if len(text) > _MAX_LENGTH:
        return None, None
    match = _DECORATED.fullmatch(_NO_CENTS.sub(r"\g<1>00", text.translate(_LOOK_ALIKES)))
    if not match:
        return None, None
    sign = match[1] + match[2] + match[4] + match[5]
    if sign not in ("", "+", "-", "()"):
        return None, None
    digits = match[3]
    bare = ("-" if sign in ("-", "()") else "") + digits.replace(" ", "").replace("'", "")
    return (
        _finite(bare.replace(",", "")) if _POINT.fullmatch(digits) else None,
        _finite(bare.replace(".", "").replace(",", ".")) if _COMMA.fullmatch(digits) else None,
    )


def _finite(text: str) -> float | None:
    try:
        value = float(text)
    except ValueError:
        return None
    return value if math.isfinite(value) else None
