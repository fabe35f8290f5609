"""Single cells, and whole columns of them as arrays."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from itertools import count
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from wearline.text import listing

# Only a workbook's number cells are floats. Its dates and times arrive as ISO 8601 text; empty is "".
Cell = str | float
Numbers = NDArray[np.float64]
Flags = NDArray[np.bool_]
Positions = NDArray[np.intp]

_Item = TypeVar("_Item", bound=Hashable)
_ERRORS = frozenset(
    [
        "#n/a",
        "#value!",
        "#ref!",
        "#div/0!",
        "#name?",
        "#num!",
        "#null!",
        "#spill!",
        "#calc!",
        "#error!",
        "#nv",
        "#wert!",
        "#bezug!",
        "#zahl!",
        "#valeur!",
        "#nom?",
        "#n/d",
        "#¡valor!",
        "#¡ref!",
        "#valor!",
    ]
)
_NOTHING = frozenset(("", "-", "--", "?", "null", "none", "nan", "nat", "n/a", "false", "\\n"))
_YES = frozenset(
    ("x", "y", "yes", "true", "t", "1", "-1", "j", "ja", "wahr", "oui", "vrai", "si", "sí", "sim")
)
_NO = frozenset(("n", "no", "false", "f", "0", "nein", "falsch", "non", "faux", "falso", "não", "nao"))
_FEW_SHAPES = 12
_MANY_CELLS = 300_000
_DIGITS_AS_ZERO = str.maketrans("123456789", "000000000")


def cell_text(cell: Cell) -> str:
    """The cell as an identifier or a code: a workbook's 1001.0 is "1001"."""
    if isinstance(cell, str):
        return cell
    return str(int(cell)) if float(cell).is_integer() and abs(cell) < 1e21 else repr(cell)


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
    return True if text in _YES or text in ("verdadero", "verdadeiro") else False if text in _NO else None


def distinct(items: Sequence[_Item]) -> tuple[list[_Item], Positions]:
    """The different items in order of appearance, and each item's place among them."""
    places: defaultdict[_Item, int] = defaultdict(count().__next__)
    codes = np.fromiter(map(places.__getitem__, items), np.intp, len(items))
    return list(places), codes


def _distinct_by_hash(cells: Sequence[str]) -> tuple[list[str], Positions]:
    """`distinct` by sorting, which stays quick where a dictionary would outgrow the processor's cache.

    Two of a million different texts share a 64-bit hash about once in 40 million tables.
    """
    hashes, places = np.unique(np.fromiter(map(hash, cells), np.int64, len(cells)), return_inverse=True)
    firsts = np.full(len(hashes), len(cells))
    np.minimum.at(firsts, places, np.arange(len(cells)))
    order = np.argsort(firsts)
    return [cells[at] for at in firsts[order].tolist()], np.argsort(order)[places]


@dataclass(frozen=True)
class Labels:
    """A column of names or codes: row r holds `names[codes[r]]`, which is "" if the cell says nothing."""

    names: list[str]
    codes: Positions

    @classmethod
    def of(cls, cells: Sequence[Cell]) -> "Labels":
        values, codes = (_distinct_by_hash if len(cells) > _MANY_CELLS else distinct)(texts_of(cells))
        names, places = distinct(list(map(_label, values)))
        return cls(names, places[codes])

    @classmethod
    def blank(cls, rows: int) -> "Labels":
        return cls([""], np.zeros(rows, np.intp))

    def __getitem__(self, chosen: Flags | Positions) -> "Labels":
        return Labels(self.names, self.codes[chosen])

    def where(self, test: Callable[[str], object]) -> Flags:
        return np.fromiter(map(bool, map(test, self.names)), bool, len(self.names))[self.codes]


def _label(text: str) -> str:
    text = text.rstrip("\x00")  # the padding of fixed-width exports
    return "" if text.lower() in _NOTHING or (text[0] == "#" and is_error(text)) else text


def read_flags(cells: Sequence[Cell]) -> tuple[Flags, Flags]:
    """The rows that say yes, and those that say no."""
    values, codes = distinct(cells)
    flags = np.array([{True: 1, False: -1, None: 0}[flag_of(value)] for value in values], np.int8)[codes]
    return flags > 0, flags < 0


class Shapes:
    """Texts grouped by their look with every digit as 0, so that a grammar runs once for each look."""

    def __init__(self, cells: Sequence[Cell]) -> None:
        self.texts, joined = joined_texts(cells)
        texts = self.texts
        if joined.count("\n") >= len(texts):
            joined = "\n".join(text.replace("\n", " ") for text in texts)
        self._letters = np.frombuffer(joined.encode("ascii", "replace") + b"\n", np.uint8)
        ends = np.flatnonzero(self._letters == ord("\n"))[: len(texts)]
        self._starts = np.append(0, ends + 1)[:-1]
        self.shapes: list[str] = []
        self.codes = np.zeros(len(texts), np.intp)
        shaped, left = joined.translate(_DIGITS_AS_ZERO), np.arange(len(texts))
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


def joined_texts(cells: Sequence[Cell]) -> tuple[Sequence[str], str]:
    """The cells as texts, and as one text with a line for each."""
    try:
        return cells, "\n".join(cells)  # type: ignore[return-value, arg-type]
    except TypeError:
        return joined_texts(list(map(cell_text, cells)))


def texts_of(cells: Sequence[Cell]) -> Sequence[str]:
    return joined_texts(cells)[0]
