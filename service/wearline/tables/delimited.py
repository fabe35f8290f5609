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
from wearline.tables.encodings import HEAD_LENGTH, certain_encoding, decode, is_mostly_utf8, likely_code_pages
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
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19]")
_PIECE_LENGTH = 1_000_000
_MAX_LINES_PER_ROW = 20
_MAX_LINES = 4_000_000
_MAX_LINE_LENGTH = 1_000_000
_REREAD_ALLOWANCE = 10_000_000


def read_delimited(content: bytes, header_score: HeaderScore, encoding: str | None, max_rows: int) -> Table:
    certain = certain_encoding(content, encoding)
    encoding = certain or _guess_code_page(content, header_score)
    blocks = decode(content, encoding)
    head = next(blocks, "")
    if len(_CONTROL.findall(head[:4096])) > len(head[:4096]) / 50:
        raise InputError("/file", "The file is neither text nor a workbook. Send CSV, TSV or XLSX.")
    if _MARKUP.match(head):
        raise InputError("/file", "The file is HTML, XML, JSON or PDF, not a table. Save it as CSV or XLSX.")
    delimiter, header = _find_layout(head[:HEAD_LENGTH], header_score)
    width, buffer = len(header.cells), io.BytesIO()
    # For Polars, a first line of our own sets the width, and keeps any file from passing for a packed one.
    buffer.writelines(map(str.encode, chain([f"{delimiter * width}\n", head], blocks)))
    utf8 = buffer.getvalue()
    # Empty lines are not rows, but they cost time and memory all the same.
    max_lines = max(min(_MAX_LINES_PER_ROW * max_rows, _MAX_LINES), 2 * max_rows, 10_000)
    if (lines := max(utf8.count(b"\n") - 1, b"\r" in utf8 and utf8.count(b"\r"))) > max_lines:
        raise TooLargeError(
            "/file", f"The file has more than {max_lines:,} lines, for {max_rows:,} rows (WEARLINE_MAX_ROWS)."
        )
    if not width:
        raise InputError("/file", "The file is empty.")
    may_be_regular = width <= MAX_COLUMNS and lines * width <= MAX_CELLS and not _SEPARATOR_LINE.match(head)
    if not (may_be_regular and (columns := _regular_columns(utf8, delimiter))):
        del buffer, utf8
        columns = columns_of(_records("".join(decode(content, encoding)), delimiter), width, max_rows)
    table = cut_table(columns, header, max_rows)
    return replace(
        table,
        encoding=encoding,
        encoding_guessed=certain is None,
        delimiter=delimiter,
        decimal_point_usual=delimiter == ",",
    )


def _regular_columns(content: bytes, delimiter: str) -> list[Cells] | None:
    """`columns_of` by Polars, for a file that follows RFC 4180 and so has only one reading. Else None."""
    field = rf'(?:"(?:[^"]|"")*"|[^"\r\n{delimiter}]*)'
    grammar = rf"\A{field}(?:(?:[{delimiter}]|\r?\n){field})*\z"
    if b'"' in content:
        if not all(pl.Series([piece.decode()]).str.contains(grammar).item() for piece in _pieces(content)):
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


def _pieces(content: bytes) -> Iterator[bytes]:
    """Cut at line ends outside quotes, so that checking the content takes no second copy of it all."""
    start, length = 0, _PIECE_LENGTH
    while start < len(content):
        end = content.find(b"\n", start + length) + 1 or len(content)
        if end < len(content) and content.count(b'"', start, end) % 2:
            length *= 2
        else:
            yield content[start:end]
            start, length = end, _PIECE_LENGTH


def _guess_code_page(content: bytes, header_score: HeaderScore) -> str:
    """The likeliest code page, unless another one spells more of the headers right."""

    def layout(code_page: str) -> Header:
        return _find_layout(content[: HEAD_LENGTH // 10].decode(code_page, "replace"), header_score)[1]

    if is_mostly_utf8(content):
        return "utf-8"  # so that decoding names the line
    code_pages = likely_code_pages(content)
    if "".join(layout(code_pages[0]).cells).isascii():
        return code_pages[0]
    return max(code_pages, key=lambda code_page: layout(code_page).score)


def _find_layout(head: str, header_score: HeaderScore) -> tuple[str, Header]:
    """The delimiter under which a header shows most clearly, and that header, which may have no cells."""
    declared = _SEPARATOR_LINE.match(head)
    layouts = [
        (delimiter, header)
        for delimiter in (
            declared[1] if declared else [one for one in _DELIMITERS if one == "," or one in head]
        )
        if (header := find_header(_records(head, delimiter), header_score))
    ]
    return max(layouts, key=lambda layout: layout[1].rank, default=(",", Header(0, 0, [])))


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
        end = text.find("\n", start + HEAD_LENGTH) + 1 or len(text)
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
