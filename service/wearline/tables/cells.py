"""Single cells, and whole columns of them as arrays."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import count
from typing import Any, TypeVar, cast

import numpy as np
import polars as pl
from numpy.typing import NDArray

from wearline.tables.knowledge import WORDS
from wearline.text import listing

# Only a workbook's number cells are floats. Its dates and times arrive as ISO 8601 text; empty is "".
Cell = str | float
Numbers = NDArray[np.float64]
Flags = NDArray[np.bool_]
Positions = NDArray[np.intp]

_Item = TypeVar("_Item", bound=Hashable)
_ERRORS, _YES, _NO = (frozenset(WORDS["cells"][name]) for name in ("error", "yes", "no"))
_NOTHING = frozenset(("", "-", "--", "?", "null", "none", "nan", "nat", "n/a", "false", "\\n"))
_FEW_SHAPES = 12
_SPACES = str.maketrans("\u00a0\u2007\u2009\u202f\u3000", "     ", "\u200b\u2060")
DIGITS_AS_ZERO = str.maketrans("123456789", "000000000")


def cell_text(cell: Cell) -> str:
    """The cell as an identifier or a code: a workbook's 1001.0 is "1001"."""
    if isinstance(cell, str):
        return cell
    return str(int(cell)) if float(cell).is_integer() and abs(cell) < 1e21 else repr(cell)


def trimmed(texts: Iterable[str]) -> list[str]:
    """Also without the ="..." with which exports stop Excel from dropping leading zeros."""
    texts = list(map(str.strip, texts))
    if '="' not in "".join(texts):
        return texts
    return [text[2:-1] if text[:2] == '="' and text[-1] == '"' else text for text in texts]


def quoted(cell: Cell) -> str:
    """The cell as an error message shows it, cut short if it is long."""
    text = cell_text(cell)
    return repr(text if len(text) <= 60 else text[:57] + "...")


def quoted_listing(cells: Iterable[Cell], limit: int = 8) -> str:
    return listing(map(quoted, cells), limit)


def is_nothing(cell: Cell) -> bool:
    """Whether the cell is empty, or is what some export writes for empty."""
    return isinstance(cell, str) and cell.lower() in _NOTHING


def is_error(cell: Cell) -> bool:
    """Whether a spreadsheet could not work out the cell, or could not fit it ("#####")."""
    return isinstance(cell, str) and cell[:1] == "#" and (cell.lower() in _ERRORS or set(cell[2:]) == {"#"})


def flag_of(cell: Cell) -> bool | None:
    """Yes or no, in the ways that systems and languages write them; else None."""
    text = cell_text(cell).lower().removesuffix(".0").strip(".")
    return True if text in _YES else False if text in _NO else None


class Cells(Sequence[Cell]):
    """A column, held by Polars. Nothing is trimmed or made a Python object until it is asked for."""

    def __init__(self, raw: pl.Series, typed: Flags | None = None) -> None:
        """`typed` marks the cells that are a workbook's or JSON's own numbers."""
        self._raw, self.typed = raw, np.zeros(len(raw), bool) if typed is None else typed

    @classmethod
    def of(cls, cells: Sequence[Cell]) -> "Cells":
        if isinstance(cells, Cells):
            return cells
        if set(map(type, cells)) <= {str}:
            return cls(pl.Series(cells if isinstance(cells, list) else list(cells), dtype=pl.String))
        return cls(
            pl.Series(list(map(cell_text, cells))), np.array([not isinstance(one, str) for one in cells])
        )

    @classmethod
    def blank(cls, rows: int) -> "Cells":
        return cls(pl.Series([""]).new_from_index(0, rows))

    @classmethod
    def chained(cls, parts: Sequence["Cells"]) -> "Cells":
        return cls(pl.concat(one._raw for one in parts), np.concatenate([one.typed for one in parts]))

    @cached_property
    def text(self) -> pl.Series:
        """For work on the whole column."""
        text = self._raw.str.strip_chars()
        text = (
            self._raw if (text.str.len_bytes() == self._raw.str.len_bytes()).all() else text
        )  # one copy less
        return text.str.replace('(?s)^="(.*)"$', "$1") if text.str.starts_with('="').any() else text

    @cached_property
    def joined(self) -> str:
        """With a line for each cell."""
        return str(self.text.str.join("\n").item())

    @cached_property
    def distinct(self) -> tuple[list[Cell], Positions]:
        """By 64-bit hashes, which two of a million different texts share once in 40 million tables."""
        hashes = self._raw.hash().to_numpy() ^ self.typed
        order = np.argsort(hashes)
        begins = np.flatnonzero(np.diff(hashes[order], prepend=~hashes[order[:1]]))
        firsts, places = np.unique(np.minimum.reduceat(order, begins), return_inverse=True)
        values, codes = self.at(firsts), np.empty(len(self), np.intp)
        codes[order] = np.repeat(places, np.diff(begins, append=len(self)))
        if len(set(values)) == len(values):
            return values, codes
        values, places = distinct(values)  # some differed only in their padding
        return values, places[codes]

    @cached_property
    def labels(self) -> "Labels":
        values, codes = self.distinct
        names = list(map(cell_text, values)) if self.typed.any() else cast(list[str], values)
        text = "\n".join(names).lower()
        is_plain = text.isascii() and "#" not in text and "\0" not in text and names is values
        if is_plain and (_NOTHING - {""}).isdisjoint(text.split("\n")):
            return Labels(names, codes)
        names, places = distinct(list(map(label_of, names)))
        return Labels(names, places[codes])

    def take(self, rows: Positions) -> "Cells":
        """`rows` rise. A run of them shares this column's memory."""
        is_run = len(rows) and rows[-1] - rows[0] + 1 == len(rows)
        chosen = slice(int(rows[0]), int(rows[-1]) + 1) if is_run else rows
        return Cells(self._raw[chosen], self.typed[chosen])

    def at(self, rows: Positions | slice) -> list[Cell]:
        cells: list[Any] = trimmed(self._raw[rows].to_list())
        for place in np.flatnonzero(self.typed[rows]).tolist():
            cells[place] = float(cells[place])
        return cells

    def written(self, text: str) -> Flags:
        """The cells that are exactly this, before trimming."""
        return (self._raw == text).to_numpy()

    def matching(self, pattern: str) -> Flags:
        return self.text.str.contains(pattern).to_numpy()

    def __len__(self) -> int:
        return len(self.typed)

    def __getitem__(self, at: Any) -> Any:
        return self.at(at) if isinstance(at, slice) else self.at(np.array([range(len(self))[at]]))[0]

    def __iter__(self) -> Iterator[Cell]:
        return iter(self.at(slice(None)))


def distinct(items: Sequence[_Item]) -> tuple[list[_Item], Positions]:
    """The different items in order of appearance, and each item's place among them."""
    if isinstance(items, Cells):
        return cast(tuple[list[_Item], Positions], items.distinct)
    places: defaultdict[_Item, int] = defaultdict(count().__next__)
    codes = np.fromiter(map(places.__getitem__, items), np.intp, len(items))
    return list(places), codes


@dataclass(frozen=True)
class Labels:
    """A column of names or codes: row r holds `names[codes[r]]`, which is "" if the cell says nothing."""

    names: list[str]
    codes: Positions

    @classmethod
    def blank(cls, rows: int) -> "Labels":
        return cls([""], np.zeros(rows, np.intp))

    def __getitem__(self, chosen: Flags | Positions) -> "Labels":
        return Labels(self.names, self.codes[chosen])

    @property
    def filled(self) -> Flags:
        return np.asarray(self.codes != (self.names.index("") if "" in self.names else -1))

    def where(self, test: Callable[[str], object]) -> Flags:
        return np.fromiter(map(bool, map(test, self.names)), bool, len(self.names))[self.codes]


def label_of(cell: Cell) -> str:
    text = cell_text(cell).translate(_SPACES).rstrip("\x00 ")  # fixed-width exports pad with zero bytes
    return "" if text.lower() in _NOTHING or (text[0] == "#" and is_error(text)) else text


class Shapes:
    """Texts grouped by their look with every digit as 0, so that a grammar runs once for each look."""

    def __init__(self, cells: Sequence[Cell]) -> None:
        texts = Cells.of(cells)
        joined = texts.joined
        if joined.count("\n") >= len(texts):
            joined = Cells(texts.text.str.replace_all("\n", " ")).joined
        self._letters = np.frombuffer(joined.encode("ascii", "replace") + b"\n", np.uint8)
        ends = np.flatnonzero(self._letters == ord("\n"))[: len(texts)]
        self._starts = np.append(0, ends + 1)[:-1]
        self.shapes: list[str] = []
        self.codes = np.zeros(len(texts), np.intp)
        shaped, left = joined.translate(DIGITS_AS_ZERO), np.arange(len(texts))
        # Most columns have a few shapes, each of which one comparison of arrays finds.
        letters = shaped.encode() if shaped.isascii() else b""
        while letters and len(left) and len(self.shapes) < _FEW_SHAPES:
            shape = letters[self._starts[left[0]] : ends[left[0]]]
            alike = (ends - self._starts)[left] == len(shape)
            if shape:
                windows = np.ndarray(len(letters) - len(shape) + 1, f"S{len(shape)}", letters, strides=(1,))
                alike[alike] = windows[self._starts[left[alike]]] == np.array(shape, windows.dtype)
            self.codes[left[alike]], left = len(self.shapes), left[~alike]
            self.shapes.append(shape.decode())
        spans = map(slice, self._starts[left].tolist(), ends[left].tolist())
        rarer, codes = distinct(list(map(shaped.__getitem__, spans)))
        self.codes[left] = len(self.shapes) + codes
        self.shapes += rarer

    def groups(self, most: int) -> Iterable[tuple[str, Positions]]:
        """The commonest shapes, each with its rows in order."""
        counts = np.bincount(self.codes)
        narrow = self.codes.astype(np.min_scalar_type(len(counts)))  # which NumPy sorts in linear time
        order, ends = np.argsort(narrow, kind="stable"), np.cumsum(counts)
        for code in np.argsort(-counts, kind="stable")[:most]:
            yield self.shapes[code], order[ends[code] - counts[code] : ends[code]]

    def number(self, shape: str, rows: Positions, span: tuple[int, int]) -> NDArray[np.int64]:
        """The digits that these rows of one shape have within `span`, as one number each."""
        number, starts = np.zeros(len(rows), np.int64), self._starts[rows]
        for at in range(*span):
            if shape[at] == "0":
                number *= 10
                number += self._letters[at:][starts] - ord("0")
        return number
