"""The one XLSX writer. Text is always text, never a formula or a link, and equal sheets give equal bytes."""

import io
import math
from collections.abc import Sequence
from datetime import date, datetime
from typing import Any

from xlsxwriter import Workbook

from wearline.tables.sheets import Cell, Column, Look, Paragraph, SheetTable, Worksheet
from wearline.text import plain_text

_BLUE = "#0b62a4"
_LOOKS: dict[Look, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 18, "font_color": _BLUE},
    "heading": {"bold": True, "font_size": 13, "font_color": _BLUE},
    "lead": {"bold": True, "font_size": 12},
    "plain": {},
    "serious": {"bold": True, "font_color": "#b42318", "bg_color": "#fdecea"},
    "quiet": {"font_color": "#52606d"},
}
_HEADER = {"bold": True, "font_color": "white", "bg_color": _BLUE, "text_wrap": True, "valign": "bottom"}
_CELL = {"indent": 1, "bottom": 1, "bottom_color": "#d9dee3"}
_NUMBER_FORMATS = {"year": "0", "percent": "0%", "date": "yyyy-mm-dd"}
# Widths are in characters of the default font, and heights in points.
_NARROWEST, _WIDEST, _LEAST_PAGE, _PORTRAIT = 9, 64, 100, 125
_FONT_SIZE, _LEADING = 11, 1.4
_A4 = 9


def write_workbook(sheets: Sequence[Worksheet]) -> bytes:
    content = io.BytesIO()
    with Workbook(content, {"in_memory": True}) as book:
        # The time of writing would make equal answers differ.
        book.set_properties({"created": datetime(2000, 1, 1)})
        for sheet in sheets:
            _SheetWriter(book, sheet).write()
    return content.getvalue()


def _is_text(column: Column) -> bool:
    return column.kind in ("name", "prose")


def _width(column: Column) -> int:
    def length(cell: Cell) -> int:
        if isinstance(cell, str):
            return len(cell)
        return 10 if isinstance(cell, date) else len(f"{cell or 0:,.{column.decimals}f}")

    # A header may take two lines, and leaves room for a filter's button.
    header = max(*map(len, column.header.split()), len(column.header) // 2 + 2) + 1
    return min(max(_NARROWEST, header + 2, max(map(length, column.cells)) + 3), _WIDEST)


def _height(text: str, width: float, size: float = _FONT_SIZE) -> float:
    """Spreadsheets do not fit a merged cell's height to its text."""
    return math.ceil(len(text) * size / _FONT_SIZE / width or 1) * size * _LEADING


class _SheetWriter:
    def __init__(self, book: Any, sheet: Worksheet) -> None:
        self._book, self._sheet, self._row = book, book.add_worksheet(sheet.name), 0
        self._blocks = [
            SheetTable([one for one in block.columns if not one.is_empty], block.has_total)
            if isinstance(block, SheetTable)
            else block
            for block in sheet.blocks
        ]
        tables = [list(map(_width, block.columns)) for block in self._blocks if isinstance(block, SheetTable)]
        count = max(map(len, tables), default=0)
        self._widths = [max(table[at] for table in tables if at < len(table)) for at in range(count)]
        if (spare := _LEAST_PAGE - sum(self._widths)) > 0:
            self._widths.append(spare)

    def write(self) -> None:
        sheet = self._sheet
        for at, width in enumerate(self._widths):
            sheet.set_column(at, at, width)
        for block in self._blocks:
            if isinstance(block, Paragraph):
                self._paragraph(block)
            elif block.columns:
                self._table(block)
        (first, *others) = self._blocks
        if isinstance(first, SheetTable) and first.columns and not others:
            sheet.freeze_panes(1, 1)
            sheet.autofilter(0, 0, self._row - 1, len(first.columns) - 1)
            sheet.repeat_rows(0)
            # With sentences in it, the page would shrink until nothing could be read.
            sheet.print_area(0, 0, self._row - 1, sum(one.kind != "prose" for one in first.columns) - 1)
        if sum(self._widths) > _PORTRAIT:
            sheet.set_landscape()
        sheet.hide_gridlines(2)
        sheet.set_paper(_A4)
        sheet.set_margins(0.5, 0.5, 0.6, 0.7)
        sheet.fit_to_pages(1, 0)
        sheet.set_footer("&L&A&RPage &P of &N")

    def _paragraph(self, paragraph: Paragraph) -> None:
        look = _LOOKS[paragraph.look]
        style = self._book.add_format({"text_wrap": True, "valign": "top"} | look)
        self._row += paragraph.look == "heading" and self._row > 0
        if len(self._widths) > 1:
            self._sheet.merge_range(self._row, 0, self._row, len(self._widths) - 1, "", style)
        self._write(0, paragraph.text, style)
        # Bold letters are a tenth wider.
        width = sum(self._widths) / (1.1 if look.get("bold") else 1)
        self._sheet.set_row(self._row, _height(paragraph.text, width, look.get("font_size", _FONT_SIZE)) + 4)
        self._row += 1

    def _style(self, column: Column, **more: Any) -> Any:
        digits = "#,##0" + f".{'0' * column.decimals}".rstrip(".")
        if _is_text(column):
            own = {"num_format": "@", "align": "left"}
        else:
            own = {"num_format": _NUMBER_FORMATS.get(column.kind, digits), "align": "right"}
        return self._book.add_format(_CELL | own | more)

    def _table(self, table: SheetTable) -> None:
        columns = table.columns
        for at, column in enumerate(columns):
            self._write(at, column.header, self._style(column, **_HEADER))
        heights = (_height(one.header, width - 3) for one, width in zip(columns, self._widths, strict=False))
        self._sheet.set_row(self._row, max(heights) + 3)
        plain, bold = ([self._style(column, bold=bold) for column in columns] for bold in (False, True))
        last = self._row + len(columns[0].cells)
        for row in zip(*(column.cells for column in columns), strict=True):
            self._row += 1
            styles = bold if table.has_total and self._row == last else plain
            for at, cell in enumerate(row):
                self._write(at, cell, styles[at])
        self._row += 1

    def _write(self, column: int, cell: Cell, style: Any) -> None:
        sheet, row = self._sheet, self._row
        if cell is None:
            sheet.write_blank(row, column, None, style)
        elif isinstance(cell, date):
            sheet.write_datetime(row, column, cell, style)
        elif not isinstance(cell, str):
            sheet.write_number(row, column, cell, style)
        elif cell.startswith("<r>"):
            # XlsxWriter takes such a string for its own XML, unless it comes in pieces.
            sheet.write_rich_string(row, column, "<", "r", plain_text(cell[2:]), style)
        else:
            sheet.write_string(row, column, plain_text(cell), style)
