"""Numbers as locales write them: 1,234.56, 1.234,56, 1 234,56, 1'234.56, and SAP's 12,50- for a credit."""

import math
import re
from collections.abc import Iterable
from typing import Literal

from wearline.errors import InputError
from wearline.tables.table import Cell, Table, quoted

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
_PLAIN = re.compile(r"-?[0-9]+(?:\.(?:[0-9]{1,2}|[0-9]{4,}))?")
_LOOK_ALIKES = str.maketrans("\u00a0\u202f\u2009−–’０１２３４５６７８９．，－", "   --'0123456789.,-")
_MAX_LENGTH = 64


def _grammar(decimal: str, thousands: str) -> re.Pattern[str]:
    # Groups of two before the last are the Indian lakh and crore.
    grouped = rf"[1-9][0-9]{{0,2}}([{thousands}' ])(?:(?:[0-9]{{3}}\1)*|(?:[0-9]{{2}},)*)[0-9]{{3}}"
    return re.compile(rf"(?:{grouped}|[0-9]+|(?=[{decimal}][0-9]))(?:[{decimal}][0-9]*)?(?:[eE][-+]?[0-9]+)?")


_POINT, _COMMA = _grammar(".", ","), _grammar(",", ".")


def read_numbers(
    table: Table, columns: Iterable[int], decimal_mark: DecimalMark | None = None
) -> dict[int, list[Cell]]:
    """Each column's cells, with every finite number as a float; empty cells and other text stay as they are.

    "1.234" is settled by `decimal_mark`, else by the rest of its column, else by the other columns given,
    else (as a point) by the file being comma-separated. If none of them settles it, that is an error.
    """
    cells = {index: table.column(index) for index in columns}
    readings = {
        index: {cell: _readings(cell) for cell in set(column) if isinstance(cell, str)}
        for index, column in cells.items()
    }
    shown = {index: _marks_shown(column.values()) for index, column in readings.items()}
    shown_anywhere = {mark for marks in shown.values() for mark in marks}
    numbers = {}
    for index, column in cells.items():
        marks = {decimal_mark} if decimal_mark else shown[index] or shown_anywhere
        values: dict[Cell, Cell] = {}
        unsettled = set()
        for text, (point, comma) in readings[index].items():
            if decimal_mark:
                value = point if decimal_mark == "." else comma
            elif point is None or comma is None or point == comma:
                value = comma if point is None else point
            elif len(marks) == 1:
                value = point if "." in marks else comma
            else:
                value = point
                if marks or not table.decimal_point_usual or "," in text:
                    unsettled.add(text)
            values[text] = text if value is None else value
        for number, cell in zip(table.row_numbers, column, strict=True) if unsettled else ():
            if isinstance(cell, str) and cell in unsettled:
                point, comma = readings[index][cell]
                raise InputError(
                    "/decimal_mark",
                    f"Row {number}, column {quoted(table.headers[index])}: {quoted(cell)} can mean "
                    f'{point:g} or {comma:g}. Set `decimal_mark` to "." for the first or "," for the second.',
                )
        numbers[index] = [values.get(cell, cell) for cell in column]
    return numbers


def _marks_shown(readings: Iterable[_Readings]) -> set[str]:
    return {"." if comma is None else "," for point, comma in readings if (point is None) != (comma is None)}


def _readings(text: str) -> _Readings:
    if len(text) > _MAX_LENGTH:
        return None, None
    if _PLAIN.fullmatch(text):
        return float(text), None if "." in text else float(text)
    match = _DECORATED.fullmatch(text.translate(_LOOK_ALIKES))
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
