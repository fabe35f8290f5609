"""Lengths of time: 9.5, 9.5 Hrs, 9:30, 9h 30m, PT9H30M, 0 days 09:30:00."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from wearline.tables.cells import Cell, Numbers, cell_text, distinct
from wearline.tables.clock import DAY, SECONDS_PER, TimeUnit
from wearline.tables.knowledge import WORDS
from wearline.tables.words import key, words_of

UNITS: dict[str, TimeUnit] = {name: unit for unit in SECONDS_PER for name in WORDS["units"][unit]}
_WITH_UNIT = re.compile(r"(.{0,40}[0-9]) ?([A-Za-zí]{1,8})\.?")
_ELAPSED = re.compile(
    r"(?:([0-9]{1,5})(?: ?d(?:ays?)?,? \+?|[ .:](?=[0-9]{2}:[0-9]{2}:)))?"
    r"([0-9]{1,6})[:h]([0-5][0-9])(?::([0-5][0-9](?:\.[0-9]{1,9})?))?"
    r"|(?=.*[dhms].*[dhms]|P.*[0-9])P?(?:([0-9]{1,5}) ?d[a-z]*,? ?)?T?"
    r"(?:([0-9]{1,6}) ?(?:h[a-z]*|std|stunden?)[.,]? ?)?"
    r"(?:([0-9]{1,6}) ?m(?:in[a-z]*)?[.,]? ?)?(?:([0-9]{1,9}(?:\.[0-9]{1,9})?) ?s[a-z]*)?",
    re.IGNORECASE,
)
# A workbook's h:mm cell of a day or more arrives as a date in early 1900.
_WORKBOOK_DAYS = re.compile(r"(?:1899-12-(3[01])|1900-([01][0-9])-([0-3][0-9]))(?:[T ]([0-9:]{5,8}))?")
_MINUTES_AND_SECONDS = re.compile(r"(?<![:a-z])m(?:m|in)?:s", re.IGNORECASE)
_PLAIN = re.compile(r"[0-9.,]*")


class Durations(NamedTuple):
    amounts: list[Cell]  # to be read as numbers
    seconds_per_unit: Numbers  # NaN where the cell names no unit


def split_units(cells: Sequence[Cell], header: str = "") -> Durations:
    """Under a header that says "mm:ss", 12:30 is twelve and a half minutes."""
    values, codes = distinct(cells)
    if _MINUTES_AND_SECONDS.search(header):
        values = list(map(_as_minutes, values))
    split = list(map(split_unit, values))
    amounts = np.array([amount for amount, _ in split], object)[codes].tolist()
    return Durations(amounts, np.array([SECONDS_PER[unit] if unit else np.nan for _, unit in split])[codes])


def _as_minutes(cell: Cell) -> Cell:
    match = re.fullmatch(r"([0-9]{1,6}):([0-5][0-9])", cell_text(cell))
    return f"{match[1]}m {match[2]}s" if match else cell


def unit_named(cell: Cell) -> TimeUnit | None:
    return UNITS.get(key(cell_text(cell)))


def split_unit(cell: Cell) -> tuple[Cell, TimeUnit | None]:
    """Takes apart ERPNext's "9.92 Hrs", and turns "9:55" and "9h 55m" into seconds."""
    if not isinstance(cell, str) or len(cell) > 50 or _PLAIN.fullmatch(cell):
        return cell, None
    if (match := _WITH_UNIT.fullmatch(cell)) and not re.search("[A-Za-z:]", match[1]):
        unit = UNITS.get(words_of(match[2].lower())[0])
        return (match[1], unit) if unit else (f"{cell}?", None)
    if match := _WORKBOOK_DAYS.fullmatch(cell):
        # Day 1 is 1 January 1900, in a calendar that has a 29 February.
        days = 0 if match[1] else sum((31, 29, 31, 30, 31, 30, 31, 31, 30, 31, 30)[: int(match[2]) - 1])
        cell = f"{days + int(match[3] or 0)} days {match[4] or '0:00'}"
    if match := _ELAPSED.fullmatch(cell):
        parts = zip(match.groups(), (DAY, 3_600, 60, 1) * 2, strict=True)
        return sum(float(part or 0) * seconds for part, seconds in parts), "seconds"
    return cell, None


def header_unit(header: str) -> TimeUnit | None:
    """The unit that a header names: "Downtime (min)", "hours_down", "DOWNHRS"."""
    words = words_of(header)
    named = [word for word in reversed(words) if word in UNITS and (len(word) > 1 or word == words[-1])]
    glued = re.findall(r"(?:hours|hrs|minutes|mins?|seconds|secs?|days|stunden|minuten)$", "".join(words))
    return next((UNITS[word] for word in (*named, *glued)), None)
