"""Whether each unit had failed: from words, from flags under a header that settles them, or as told."""

import re
import unicodedata
from collections.abc import Collection, Sequence
from typing import Literal, NamedTuple

import numpy as np

from wearline.errors import InputError
from wearline.tables.cells import (
    Cell,
    Positions,
    cell_text,
    distinct,
    flag_of,
    is_error,
    is_nothing,
    quoted,
    quoted_listing,
)
from wearline.tables.knowledge import WORDS
from wearline.tables.words import NEGATION, key, words_of

State = Literal["failed", "failed_before", "working", "unknown"]

_LETTERS: dict[str, State] = {
    "f": "failed",
    "s": "working",
    "c": "working",
    "l": "failed_before",
    "i": "failed",
}
_STATES: tuple[State, ...] = ("failed_before", "failed", "working")
_STILL_WORKING = re.compile(
    r"(?:still )?(?:running|working|operating|active|installed|fitted|in (?:service|use|operation|betrieb))"
    r"|not (?:failed|removed)|en servic(?:e|io)",
    re.IGNORECASE,
)
_LEFT_CENSORED = frozenset(("left", "censored", "censor", "cens", "censoring", "failed", "failure"))
_LEGEND = re.compile(r"\b([01]) ?[=:] ?([A-Za-z ]+)")
_NEGATED = re.compile(rf"\b(?:{NEGATION}|out|free|\w+n t)\b")


class StateReading(NamedTuple):
    code: str
    read_as: State
    rows: int


def state_of(cell: Cell) -> State | None:
    """What a word or letter says by itself."""
    words = words_of(cell_text(cell)[:80])
    if len(words) == 1 and words[0] in _LETTERS:
        return _LETTERS[words[0]]
    if key(cell_text(cell)) == "runout":
        return "working"
    found = [state for state in _STATES if not set(words).isdisjoint(WORDS["life_states"][state])]
    if "left" in words and not _LEFT_CENSORED.issuperset(words):  # "left bearing failed", "left in service"
        found.remove("failed_before")
    if _NEGATED.search(" ".join(words)):
        # "Not failed" is clear. "Not running" and "out of service" need not be failures.
        return "working" if found == ["failed"] else None
    # "Left censored" and "interval censored" are failures, but "failed in service" is one too.
    return found[0] if found and (len(found) == 1 or "preventive" not in words) else None


def says_still_working(cell: Cell) -> bool:
    """A planned removal is no failure either, but it ended the life at some time."""
    return isinstance(cell, str) and bool(_STILL_WORKING.fullmatch(cell))


def heads_survivors(header: str) -> bool:
    return says_still_working(" ".join(words_of(header)).removeprefix("is "))


def holds_states(cells: Collection[Cell]) -> bool:
    filled = [cell for cell in cells if cell != ""]
    return 0 < len(filled) <= 20 and 2 * sum(
        flag_of(cell) is not None or bool(state_of(cell)) for cell in filled
    ) > len(filled)


def _code(cell: Cell) -> str:
    """So that "F", "f" and 1, "1.0" compare as equal, but -1 and 1 do not."""
    text = unicodedata.normalize("NFKC", cell_text(cell)).casefold().strip()
    try:
        return f"{float(text.replace(',', '.')):g}"
    except ValueError:
        return text


def _is_blank(cell: Cell) -> bool:
    return is_error(cell) or (is_nothing(cell) and flag_of(cell) is None)


def _ask(header: str, filled: Sequence[Cell], problem: str) -> InputError:
    message = (
        f"{problem} The column {quoted(header)} holds {quoted_listing(filled)}. List those that mean "
        "a failure "
        "in `failed_codes`; the others then mean that the unit was still working."
    )
    return InputError("/failed_codes", message)


def _yes_is_a_failure(header: str, ideas: Collection[str]) -> bool | None:
    """By the header's own key, as in "status (1 = failed)", or else by its words."""
    if legend := _LEGEND.findall(header):
        said = {(digit == "1") == (state == "failed") for digit, word in legend if (state := state_of(word))}
        said = said or {
            (digit == "1") == (flag_of(word.strip()) == ("fail" in ideas))
            for digit, word in legend
            if flag_of(word.strip()) is not None and {"fail", "survive"}.intersection(ideas)
        }
        return said.pop() if len(said) == 1 else None
    if heads_survivors(header):
        return False
    if "fail" in ideas and _NEGATED.search(" ".join(words_of(header))):
        return None  # "No failure" turns it round, but "No. failed" does not
    return "fail" in ideas if ("fail" in ideas) != ("survive" in ideas) else None


def _meanings(
    filled: Sequence[Cell], header: str, ideas: Collection[str], failed_codes: Sequence[str]
) -> dict[Cell, State]:
    codes = set(map(_code, filled))
    if failed_codes:
        if not codes & (asked := set(map(_code, failed_codes))):
            raise _ask(header, filled, "No row has any of these codes.")
        return {cell: "failed" if _code(cell) in asked else "working" for cell in filled}
    flags = {cell: flag_of(_code(cell)) for cell in filled}
    # "F" is a failure beside "S", and false beside "T". -1 is true only where there is no 1.
    if None not in flags.values() and codes != {"f"} and not {"1", "-1"} <= codes:
        if (yes_fails := _yes_is_a_failure(header, ideas)) is None:
            raise _ask(
                header, filled, "The header does not say whether a yes or 1 is a failure or a survivor."
            )
        return {cell: "failed" if flag == yes_fails else "working" for cell, flag in flags.items()}
    known = {cell: state for cell in filled if (state := state_of(cell))}
    if unknown := [cell for cell in filled if cell not in known]:
        raise _ask(header, filled, f"It is not clear whether {quoted(unknown[0])} is a failure.")
    return known


def read_states(
    cells: Sequence[Cell], header: str, ideas: Collection[str], failed_codes: Sequence[str]
) -> tuple[list[StateReading], Positions]:
    """How each different cell was read, and each row's place among them. `ideas` are the header's."""
    values, places = distinct(cells)
    filled = [value for value in values if not _is_blank(value)]
    meanings = _meanings(filled, header, ideas, failed_codes) if filled else {}
    # Where only one kind is marked, as with an X, an empty cell is the other kind.
    kinds = set(meanings.values()) or {"failed" if "fail" in ideas else "working"}
    is_flag = all(flag_of(_code(cell)) is not False or _code(cell) == "f" for cell in filled)
    empty: State = (
        "unknown" if len(kinds) > 1 or not is_flag else "failed" if kinds == {"working"} else "working"
    )
    states = (meanings.get(value, "unknown" if is_error(value) else empty) for value in values)
    return list(map(StateReading, map(cell_text, values), states, np.bincount(places).tolist())), places
