"""XLSX workbooks."""

import datetime
import math
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from wearline.errors import InputError, TooLargeError
from wearline.tables.cells import Cell, quoted
from wearline.tables.table import Header, HeaderScore, Table, columns_of, cut_table, find_header
from wearline.tables.xlsx_limits import checked_workbook

_MAX_SHEETS = 50
_HALF_SECOND = datetime.timedelta(milliseconds=500)


def read_workbook(
    content: bytes, header_score: HeaderScore, sheet: str | None, max_rows: int, max_unpacked_bytes: int
) -> Table:
    """The sheet named, or else the first visible one whose header is recognised best."""
    checked = checked_workbook(content, max_unpacked_bytes)
    with _damage_reported():
        workbook = CalamineWorkbook.from_filelike(checked)
    best: tuple[Header, CalamineSheet] | None = None
    scores = {}
    for name in _sheet_names(workbook, sheet):
        with _damage_reported():
            cells = workbook.get_sheet_by_name(name)
        if header := find_header(_rows(cells), header_score):
            scores[name] = header.score
            if best is None or (header.score, len(header.cells) > 1) > (
                best[0].score,
                len(best[0].cells) > 1,
            ):
                best = header, cells
    if best is None:
        raise InputError(
            "/file", f"The sheet {quoted(sheet)} is empty." if sheet else "The workbook is empty."
        )
    header, cells = best
    others = tuple(name for name, score in scores.items() if name != cells.name and score == header.score > 0)
    return replace(
        cut_table(columns_of(_rows(cells), len(header.cells), max_rows), header, max_rows),
        sheet=cells.name,
        other_sheets=others,
    )


@contextmanager
def _damage_reported() -> Iterator[None]:
    try:
        yield
    except BaseException as error:
        # A panic in the Rust reader arrives as a BaseException whose class cannot be imported.
        if not isinstance(error, Exception) and type(error).__name__ != "PanicException":
            raise
        raise InputError("/file", "The workbook is damaged. Save it again as XLSX or CSV.") from None


def _sheet_names(workbook: CalamineWorkbook, wanted: str | None) -> list[str]:
    sheets = [sheet for sheet in workbook.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    if wanted:
        for sheet in sheets:
            if sheet.name.strip().casefold() == wanted.strip().casefold():
                return [sheet.name]
        names = ", ".join(quoted(sheet.name) for sheet in sheets[:_MAX_SHEETS])
        raise InputError("/sheet", f"There is no sheet {quoted(wanted)}. The workbook has {names}.")
    if len(sheets) > _MAX_SHEETS:
        raise TooLargeError(
            "/sheet", f"The workbook has more than {_MAX_SHEETS} sheets. Name one in `sheet`."
        )
    return [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible]


def _rows(sheet: CalamineSheet) -> Iterator[list[Cell]]:
    if sheet.start is None:
        return
    with _damage_reported():
        for row in sheet.iter_rows():
            yield [_cell(value) for value in row]


def _cell(value: object) -> Cell:
    if isinstance(value, str):
        return unicodedata.normalize("NFC", value.strip())
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        return float(value) if math.isfinite(value) else str(value)
    if isinstance(value, datetime.datetime):
        # Excel holds a time as a fraction of a day, so 08:00 may come back as 07:59:59.999.
        return (value + _HALF_SECOND if value.year < 9999 else value).isoformat(timespec="seconds")
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(round(abs(value.total_seconds())), 60)
        return f"{'-' if value.days < 0 else ''}{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    return str(value)
