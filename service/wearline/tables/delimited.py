"""CSV, TSV and their relatives."""

import csv
import io
import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, repeat

import polars as pl

from wearline.errors import InputError, TooLargeError
from wearline.tables.cells import Cells
from wearline.tables.encodings import certain_encoding, decode, is_mostly_utf8, likely_code_pages
from wearline.tables.table import (
    MAX_CELLS,
    MAX_COLUMNS,
    Header,
    HeaderScore,
    Table,
    columns_of,
    cut_table,
    find_header,
)

_DELIMITERS = ",;\t|"
_SEPARATOR_LINE = re.compile(r'"?sep=([^"\r\n])"?[,;\t ]*(?=[\r\n])', re.IGNORECASE)
_MARKUP = re.compile(r"\s*(<\?xml|<!doctype|<html|<table|MIME-Version:|%PDF|\{\s*\"|\[\s*\{)", re.IGNORECASE)
_LINE = re.compile(r"[^\r\n]*(?:\r\n?|\n)|[^\r\n]+")
_HEAD_LENGTH = 100_000
_MAX_LINES_PER_ROW = 20
_MAX_LINES = 4_000_000
_MAX_LINE_LENGTH = 1_000_000
_REREAD_ALLOWANCE = 10_000_000


def read_delimited(content: bytes, header_score: HeaderScore, encoding: str | None, max_rows: int) -> Table:
    certain = certain_encoding(content, encoding)
    encoding = certain or _guess_code_page(content, header_score)
    text = decode(content, encoding)
    if _MARKUP.match(text):
        raise InputError("/file", "The file is HTML, XML, JSON or PDF, not a table. Save it as CSV or XLSX.")
    # Empty lines are not rows, but they cost time and memory all the same.
    max_lines = max(min(_MAX_LINES_PER_ROW * max_rows, _MAX_LINES), 2 * max_rows, 10_000)
    if (lines := max(text.count("\n"), "\r" in text and text.count("\r"))) > max_lines:
        raise TooLargeError(
            "/file", f"The file has more than {max_lines:,} lines, for {max_rows:,} rows (WEARLINE_MAX_ROWS)."
        )
    layout = _find_layout(text[:_HEAD_LENGTH], header_score)
    if layout is None:
        raise InputError("/file", "The file is empty.")
    delimiter, header = layout
    width = len(header.cells)
    may_be_regular = width <= MAX_COLUMNS and lines * width <= MAX_CELLS and not _SEPARATOR_LINE.match(text)
    # A first line of our own sets the width, and keeps any file from passing for a packed one.
    utf8 = _as_utf8(f"{delimiter * width}\n", text) if may_be_regular else None
    del text  # which takes up to four bytes for each character
    columns = utf8 and _regular_columns(utf8, delimiter)
    del utf8
    table = cut_table(
        columns or columns_of(_records(decode(content, encoding), delimiter), width, max_rows),
        header,
        max_rows,
    )
    return replace(
        table,
        encoding=encoding,
        encoding_guessed=certain is None,
        delimiter=delimiter,
        decimal_point_usual=delimiter == ",",
    )


def _as_utf8(first_line: str, text: str) -> bytes:
    """Piece by piece, since a further copy of the whole costs as much time as parsing it."""
    content = io.BytesIO()
    content.write(first_line.encode())
    content.writelines(text[at : at + _HEAD_LENGTH].encode() for at in range(0, len(text), _HEAD_LENGTH))
    return content.getvalue()


def _regular_columns(content: bytes, delimiter: str) -> list[Cells] | None:
    """`columns_of` by Polars, for a file that follows RFC 4180 and so has only one reading. Else None."""
    field = rf'(?:"(?:[^"]|"")*"|[^"\r\n{delimiter}]*)'
    grammar = rf"\A{field}(?:(?:[{delimiter}]|\r?\n){field})*\z"
    if b'"' in content:
        if not pl.Series([content]).cast(pl.String).str.contains(grammar).item():
            return None
    elif b"\r" in content and content.count(b"\r") > content.count(b"\r\n"):
        return None
    try:
        frame = pl.read_csv(
            content, has_header=False, separator=delimiter, infer_schema=False, empty_string_is_null=False
        )
    except pl.exceptions.PolarsError:  # a row is far too long
        return None
    return [Cells(column[1:].fill_null("") if column.null_count() else column[1:]) for column in frame]


def _guess_code_page(content: bytes, header_score: HeaderScore) -> str:
    """The likeliest code page, unless another one spells more of the headers right."""

    def layout(code_page: str) -> Header:
        found = _find_layout(content[: _HEAD_LENGTH // 10].decode(code_page, "replace"), header_score)
        return found[1] if found else Header(0, 0, [])

    if is_mostly_utf8(content):
        return "utf-8"  # so that decoding names the line
    code_pages = likely_code_pages(content)
    if "".join(layout(code_pages[0]).cells).isascii():
        return code_pages[0]
    return max(code_pages, key=lambda code_page: layout(code_page).score)


def _find_layout(head: str, header_score: HeaderScore) -> tuple[str, Header] | None:
    """The delimiter under which a header shows most clearly, and that header."""
    declared = _SEPARATOR_LINE.match(head)
    layouts = [
        (delimiter, header)
        for delimiter in (
            declared[1] if declared else [one for one in _DELIMITERS if one == "," or one in head]
        )
        if (header := find_header(_records(head, delimiter), header_score))
    ]
    return max(layouts, key=lambda layout: layout[1].rank, default=None)


def _records(text: str, delimiter: str) -> Iterator[list[str]]:
    declared = _SEPARATOR_LINE.match(text)
    blocks = _blocks_of_lines(text[declared.end() if declared else 0 :].replace("\r\r\n", "\n"))
    lines = chain.from_iterable(blocks)
    if '"' in text:
        return _quoted_records(list(lines), delimiter, len(text))
    return map(str.split, lines, repeat(delimiter))


def _quoted_records(lines: list[str], delimiter: str, length: int) -> Iterator[list[str]]:
    """A stray quote spoils at most its own line, where `csv` would swallow the next ones."""
    start = width = reread = 0
    while start < len(lines):
        remaining = map(lines.__getitem__, range(start, len(lines)))
        reader = csv.reader(remaining, delimiter=delimiter, skipinitialspace=delimiter != " ", strict=True)
        good_lines = 0
        try:
            for record in reader:
                good_lines, width = reader.line_num, len(record) or width
                yield record
            return
        except csv.Error:
            broken = start + good_lines
            reread += sum(map(len, lines[broken + 1 : start + reader.line_num]))
            if reread > length + _REREAD_ALLOWANCE:
                raise InputError("/file", f"Line {broken + 1} opens a quote that never closes.") from None
            yield _split_broken_line(lines[broken].rstrip("\r\n"), delimiter, width)
            start = broken + 1


def _blocks_of_lines(text: str) -> Iterator[list[str]]:
    start = 0
    while start < len(text):
        end = text.find("\n", start + _HEAD_LENGTH) + 1 or len(text)
        block, start = text[start:end], end
        # `splitlines` is quicker, but would break at these too.
        has_others = any(mark in block for mark in "\v\f\x1c\x1d\x1e\x85\u2028\u2029")
        lines = _LINE.findall(block) if has_others else block.splitlines(keepends=True)
        if len(block) > _MAX_LINE_LENGTH and max(map(len, lines)) > _MAX_LINE_LENGTH:
            raise TooLargeError("/file", f"A line of the file has more than {_MAX_LINE_LENGTH:,} characters.")
        yield lines


def _split_broken_line(line: str, delimiter: str, width: int) -> list[str]:
    """Read backslash escapes, or text after a closing quote, if that gives a row like the one above."""
    for escape in (None, "\\"):
        try:
            record = next(csv.reader([line], delimiter=delimiter, escapechar=escape, skipinitialspace=True))
        except (csv.Error, ValueError):
            continue
        if len(record) == width:
            return record
    return [cell.strip().strip('"') for cell in line.split(delimiter)]
