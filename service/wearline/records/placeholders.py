"""Ids that stand for "asset unknown", and so collect the orders of many assets."""

import re
from collections.abc import Collection
from itertools import compress

import numpy as np

from wearline.cautions import log_checks
from wearline.records.rows import Rows
from wearline.tables.cells import Cells, Flags, quoted
from wearline.tables.knowledge import PATTERNS
from wearline.tables.ledger import Ledger
from wearline.tables.words import folded, key, whole_number
from wearline.text import counted, listing

_OWNER = "(?:asset|equipment|vehicle|machine|unit|id)?"
_WORDS = re.compile(f"{_OWNER}(?:{PATTERNS['unknown_asset']}){_OWNER}")
# These may be real assets, so they must also stand out.
_NUMBERS = re.compile(r"(-1|\W+)|([^\W\d]{0,8}[ _-]?)(0+|9{3,}|0*9{4,})")
_DOUBTFUL_WORDS = re.compile(PATTERNS["doubtful_asset"])
_WORTH_A_LOOK = r"(?i)[^0-9]$|(?:^|[^0-9])0+$|999(?:[.,]0+)?$|^-1$|misc|unknown|dummy"
# Against the median of the other assets' orders. An id that continues their numbering needs more.
_OUT_OF_PATTERN, _IN_PATTERN = 2, 4
_MOST_PLACEHOLDERS = 50


def find_placeholders(rows: Rows, registered: Collection[str], ledger: Ledger) -> Flags:
    """A word like UNKNOWN always is one. A number like 0 may be a real asset, so it must also stand out."""
    names = rows.asset.names
    counts = np.bincount(rows.asset.codes[~rows.overfull], minlength=len(names))
    named = np.array(list(map(bool, names))) & (counts > 0)
    worded, numbered = np.zeros(len(names), bool), {}
    for at in np.flatnonzero(Cells.of(names).matching(_WORTH_A_LOOK)).tolist():
        worded[at] = not names[at][-1:].isdigit() and bool(_WORDS.fullmatch(key(names[at])))
        if not worded[at] and (parts := _doubtful(names[at])):
            numbered[at] = parts
    others = named & ~worded
    others[list(numbered)] = False
    if not others.any():
        return np.zeros(len(rows.number), bool)
    if numbered and not any(re.search("[0-9]", names[at]) for at in np.flatnonzero(others)):
        # Beside "Office" and "Gym", "Pool" is one more name.
        numbered = {at: parts for at, parts in numbered.items() if not names[at].isalpha()}
    found, usual = worded & named, np.median(counts[others])
    padded = Cells.of(names).matching("^0|[.,]0+$").tolist() if numbered else []
    neighbours = {*names, *(whole_number(name).lstrip("0") for name in compress(names, padded))}
    for at in sorted(numbered, key=lambda at: (-counts[at], names[at]))[:_MOST_PLACEHOLDERS]:
        prefix, digits = numbered[at]
        steps = (1, 2) if not digits.strip("0") else (-1, -2, 1)
        beside = (f"{prefix}{int(digits) + step:0{len(digits)}}" for step in steps if 0 < len(digits) < 30)
        in_pattern = any(name.lstrip("0") in neighbours for name in beside)
        # In the pattern it must also be beyond chance: three standard deviations of a Poisson count.
        least = max(_IN_PATTERN * usual, usual + 3 * usual**0.5) if in_pattern else _OUT_OF_PATTERN * usual
        found[at] = named[at] and (counts[at] >= least or _is_everywhere(rows, at))
    found[found] = [folded(names[at]) not in registered for at in np.flatnonzero(found)]
    if found.any():
        ids = listing(f"{quoted(names[at])} ({counted(counts[at], 'row')})" for at in np.flatnonzero(found))
        ledger.warn(log_checks.PLACEHOLDER_ASSET, ids=ids, send={"trust": ["placeholder_asset"]})
    return np.asarray(found[rows.asset.codes])


def _doubtful(name: str) -> tuple[str, str] | None:
    """The prefix and the digits of an id that may be a placeholder."""
    if match := _NUMBERS.fullmatch(whole_number(name)):
        return match[2] or "", match[3] or ""
    if name[:1].isalpha() and _DOUBTFUL_WORDS.fullmatch(key(name)):
        prefix = name.rstrip("0123456789")
        return prefix, name[len(prefix) :]
    return None


def _is_everywhere(rows: Rows, asset: int) -> bool:
    """One machine is not in three groups, nor installed on three dates."""
    own = rows.asset.codes == asset
    groups = np.unique(rows.group.codes[own & rows.group.filled])
    return max(len(groups), len(np.unique(rows.installed.seconds[own & rows.installed.known]))) >= 3
