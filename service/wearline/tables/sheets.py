"""What a report for people is made of: sheets of headings, paragraphs and tables with typed columns."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import Literal, TypeAlias

Cell: TypeAlias = str | float | date | None
# `prose` is whole sentences. It goes last, and is not printed.
Kind = Literal["name", "prose", "count", "year", "number", "money", "percent", "date"]
Look = Literal["title", "heading", "lead", "plain", "serious", "quiet"]


@dataclass(frozen=True)
class Column:
    """One of nothing but None is left out."""

    header: str
    kind: Kind
    cells: Sequence[Cell]
    fixed_decimals: int | None = None

    @property
    def is_empty(self) -> bool:
        return all(cell is None for cell in self.cells)

    @cached_property
    def decimals(self) -> int:
        """Enough for three digits of its largest figure, and for no more than cents of money."""
        if self.fixed_decimals is not None:
            return self.fixed_decimals
        largest = max((abs(cell) for cell in self.cells if isinstance(cell, int | float)), default=0)
        if self.kind == "money":
            return 2 if 0 < largest < 100 else 0
        return sum(0 < largest < 10**power for power in range(-3, 3)) if self.kind == "number" else 0


@dataclass(frozen=True)
class Paragraph:
    text: str
    look: Look = "plain"


@dataclass(frozen=True)
class SheetTable:
    columns: Sequence[Column]
    has_total: bool = False  # in its last row


@dataclass(frozen=True)
class Worksheet:
    """A sheet that is one table gets a frozen header, a filter, and the header on every printed page."""

    name: str
    blocks: Sequence[Paragraph | SheetTable]


def pick(columns: Sequence[Column], *headers: str) -> list[Column]:
    """In the order of `headers`. A unit in brackets is no part of the match."""
    return [column for header in headers for column in columns if column.header.partition(" (")[0] == header]
