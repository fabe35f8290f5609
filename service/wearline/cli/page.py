"""Sentences and tables for a terminal or a pipe.

Rich's own tables crop names and numbers to fit, and are slow over a large batch. These never crop.
"""

import sys
import textwrap
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from rich.cells import cell_len
from rich.color import ColorSystem
from rich.console import Console
from rich.style import Style

from wearline.cautions.kind import Caution
from wearline.cli.files import write_output
from wearline.operations.shared.wording import figure
from wearline.tables import sheets
from wearline.text import plain_text

_WIDEST_PROSE = 100


@dataclass(frozen=True)
class PrintedColumn:
    """A cell is text, a number or None. A column of nothing but None is left out."""

    header: str
    cells: Sequence[Any]
    numeric: bool = True


def shown(value: Any) -> str:
    if value is None:
        return ""
    if isinstance(value, int | float):
        return f"{value:,}" if isinstance(value, int) else figure(value)
    return plain_text(value)


class Page:
    """Collects paragraphs. All text passes through `plain_text`, and none is read as markup."""

    def __init__(self) -> None:
        console = Console()
        self._styled = console.color_system is not None and not (console.no_color or console.legacy_windows)
        self._width = max(20, min(console.width, _WIDEST_PROSE)) if console.is_terminal else None
        self._paragraphs: list[str] = []

    def say(self, *sentences: str, style: str = "") -> None:
        """Wrapped on a terminal. In a pipe each sentence keeps to one line, for grep."""
        lines = list(map(plain_text, sentences))
        if width := self._width:
            lines = [part for line in lines for part in textwrap.wrap(line, width, break_on_hyphens=False)]
        self._add(self._paint(line, style) for line in lines)

    def warn(self, warnings: Iterable[Caution]) -> None:
        self.say(*(f"Warning: {warning.message}" for warning in warnings), style="yellow")

    def facts(self, facts: dict[str, Any]) -> None:
        known = {name: shown(value) for name, value in facts.items() if value is not None}
        width = max(map(len, known), default=0)
        self._add(f"{name:{width}}  {value}" for name, value in known.items())

    def table(self, columns: Sequence[PrintedColumn], styles: Sequence[str] = ()) -> None:
        """`styles` has one for each row, if any."""
        filled = [_padded(column) for column in columns if any(cell is not None for cell in column.cells)]
        lines = ["  ".join(row).rstrip() for row in zip(*filled, strict=True)]
        looks = ["bold", "dim", *(styles or [""] * len(lines))]
        self._add(map(self._paint, lines, looks))

    def typed_table(self, columns: Sequence[sheets.Column], styles: Sequence[str] = ()) -> None:
        self.table(
            [PrintedColumn(one.header, _texts(one), one.kind not in ("name", "prose")) for one in columns],
            styles,
        )

    def show(self) -> None:
        write_output("\n\n".join(self._paragraphs) + "\n")

    def _add(self, lines: Iterable[str]) -> None:
        if paragraph := "\n".join(lines):
            self._paragraphs.append(paragraph)

    def _paint(self, line: str, style: str) -> str:
        if not (style and self._styled):
            return line
        return Style.parse(style).render(line, color_system=ColorSystem.STANDARD)


def _texts(column: sheets.Column) -> list[str | None]:
    form = {"date": "", "year": "d", "percent": ".0%"}.get(column.kind, f",.{column.decimals}f")
    return [cell if cell is None or isinstance(cell, str) else format(cell, form) for cell in column.cells]


def _padded(column: PrintedColumn) -> list[str]:
    """The header, a rule and the cells, all of one width."""
    texts = [column.header, *map(shown, column.cells)]
    lengths = [len(text) if text.isascii() else cell_len(text) for text in texts]
    width = max(lengths)
    header, *cells = (
        " " * (width - length) + text if column.numeric else text + " " * (width - length)
        for text, length in zip(texts, lengths, strict=True)
    )
    return [header, ("-" if column.header else " ") * width, *cells]


def warn_on_stderr(warnings: Iterable[Caution]) -> None:
    """A CSV table has no place for them, and they must not go unseen."""
    for warning in warnings:
        serious = "serious: " * (warning.severity == "serious")
        print(f"wearline: warning: {serious}{plain_text(warning.message)}", file=sys.stderr)
